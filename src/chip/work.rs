//! The kinds of work that keep a controller busy.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::{deserialize_from_str, spelled_by_name};

/// What keeps the controller busy; each kind has its own execution time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Work {
    Clear,
    Home,
    Instruction,
    Data,
}

spelled_by_name!(Work, "kind of work");
deserialize_from_str!(Work);

impl Work {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Clear => "Clear display",
            Self::Home => "Return home",
            Self::Instruction => "Other instructions",
            Self::Data => "RAM write or read",
        }
    }
}
