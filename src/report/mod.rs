//! Takes finished results and lays them out as JSON, documents and pictures. Nothing here decides anything.

pub mod datasheet;
pub mod document;
pub mod glass;
pub mod json;
pub mod picture;
pub mod setup;
pub mod swap;
pub mod table;
pub mod viewer;
pub mod words;
