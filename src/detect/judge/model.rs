//! The fitted numbers. docs/detection.md says how they are made.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::clues::Weights;
use super::habits::{Counts, Habits};
use crate::error::{Result, error};

pub struct Model {
    pub habits: Habits,
    pub weights: Weights,
}

/// As the file has them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fitted {
    pub weights: Weights,
    pub counts: Counts,
}

impl Model {
    pub fn new(fitted: &Fitted) -> Self {
        Self { habits: Habits::new(&fitted.counts), weights: fitted.weights }
    }

    pub fn built_in() -> Result<&'static Self> {
        static MODEL: LazyLock<Result<Model>> = LazyLock::new(|| {
            let fitted = serde_json::from_str(include_str!("../../../data/detection.json"));
            fitted.map(|fitted| Model::new(&fitted)).map_err(|error| error!("data/detection.json: {error}"))
        });
        MODEL.as_ref().map_err(Clone::clone)
    }
}
