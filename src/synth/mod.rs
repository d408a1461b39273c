//! Takes a short script; gives a synthetic waveform.

mod firmware;
mod link;
mod output;
mod parallel;
mod script;
mod serial;
mod timeline;

pub use output::Waveform;
pub use script::Script;

use crate::error::Result;

impl Script {
    pub fn run(&self) -> Result<Waveform> {
        let mut firmware = firmware::Firmware::new(self)?;
        for (line, statement) in &self.statements {
            firmware.run(statement).map_err(|error| error.at_line(*line))?;
        }
        firmware.finish()
    }
}
