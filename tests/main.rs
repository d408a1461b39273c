//! The command and the library as a user runs them. One binary holds them all, so they are linked once.

#[cfg(feature = "cli")]
mod agreement;
#[cfg(feature = "cli")]
mod captures;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod common;
#[cfg(feature = "cli")]
mod compare;
#[cfg(feature = "cli")]
mod document;
mod drivers;
#[cfg(feature = "cli")]
mod escaping;
mod faulty_drivers;
mod layers;
mod library;
#[cfg(feature = "cli")]
mod live_values;
#[cfg(feature = "cli")]
mod manual;
#[cfg(feature = "cli")]
mod outputs;
#[cfg(feature = "cli")]
mod regression;
#[cfg(feature = "cli")]
mod several;
#[cfg(feature = "cli")]
mod shown;
#[cfg(feature = "cli")]
mod sketches;
#[cfg(feature = "cli")]
mod snapshots;
#[cfg(feature = "cli")]
mod verdicts;
mod virtual_display;
