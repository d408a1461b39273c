//! Takes finished results and lays them out. Nothing here decides anything.

pub mod ci;
pub mod comparison;
pub mod datasheet;
pub mod document;
pub mod glass;
pub mod json;
pub mod judgements;
pub mod listing;
pub mod picture;
pub mod profiles;
pub mod rules;
pub mod setup;
pub mod style;
pub mod summary;
