//! The C library. It uses only lcdscope's public API. `include/lcdscope.h` is generated from the comments here.

// What a caller must ensure is the same everywhere: pointers that are not null are valid. The header says so once.
#![allow(clippy::missing_safety_doc)]

mod boundary;
mod display;
mod options;
mod results;
