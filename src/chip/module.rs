//! Modules: a controller with a glass and a ROM.

use std::str::FromStr;

use serde::Deserialize;

use super::{Glass, Rom};
use crate::error::{Error, Result, error};
use crate::text::{listed, quote};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Module {
    pub name: String,
    pub controller: String,
    pub size: Glass,
    pub rom: Option<Rom>,
}

impl Module {
    pub fn all() -> Result<Vec<Self>> {
        #[derive(Deserialize)]
        struct File {
            module: Vec<Module>,
        }
        const TEXT: &str = include_str!("../../data/modules.toml");
        toml::from_str(TEXT).map(|file: File| file.module).map_err(|error| Error::from_toml(&error, TEXT))
    }
}

impl FromStr for Module {
    type Err = Error;

    fn from_str(part_number: &str) -> Result<Self> {
        let (all, wanted) = (Self::all()?, part_number.trim().to_lowercase());
        let names = listed(all.iter().map(|module| &module.name));
        let found = all.into_iter().find(|module| wanted.starts_with(&module.name));
        found.ok_or_else(|| {
            error!(
                "{} is not a known module; choose from {names}, or give --controller and --size",
                quote(part_number)
            )
        })
    }
}
