//! Options as one text, such as "bus=pcf8574; size=20x4".

use std::ffi::c_char;
use std::time::Duration;

use lcdscope::{Options, Simulation};

use crate::boundary::{Failure, text_at};

/// Each name with its value, which is empty if there is none. A null pointer has no options.
pub unsafe fn pairs_at<'a>(options: *const c_char) -> Result<Vec<(&'a str, &'a str)>, Failure> {
    // SAFETY: the caller gives a C string.
    let text = if options.is_null() { "" } else { unsafe { text_at(options, "options") }? };
    let pairs =
        text.split(';').filter(|it| !it.trim().is_empty()).map(|it| it.split_once('=').unwrap_or((it, "")));
    Ok(pairs.map(|(name, value)| (name.trim(), value.trim())).collect())
}

pub fn for_a_capture(pairs: &[(&str, &str)]) -> Result<Options, Failure> {
    Ok(pairs.iter().try_fold(Options::new(), |options, (name, value)| options.with(name, value))?)
}

pub fn for_a_display(pairs: &[(&str, &str)]) -> Result<(Options, Simulation), Failure> {
    let (mut options, mut simulation) = (Options::new(), Simulation::new().backlight_transistor());
    for &(name, value) in pairs {
        match (name, value) {
            ("lose-busy-writes", "") => simulation = simulation.lose_busy_writes(),
            ("slowest-oscillator", "") => simulation = simulation.slowest_oscillator(),
            ("start-in", _) => simulation = simulation.start_in(value.parse().map_err(Failure::argument)?),
            ("pin-cost-ns", _) => {
                let wrong =
                    |_| Failure::argument(format_args!("pin-cost-ns is a whole number, and not {value:?}"));
                simulation = simulation.pin_cost(Duration::from_nanos(value.parse().map_err(wrong)?));
            }
            _ => options = options.with(name, value)?,
        }
    }
    Ok((options, simulation))
}
