//! Takes intervals, transfers and the emulator's state; gives findings and the timing table. Each rule, or
//! each timing table, is one file with its name, severity, explanation, example and check.

mod backlight_off;
mod bridged_lines;
mod busy_margin;
mod busy_write;
mod capture_gap;
mod common;
mod control_byte;
mod display_off;
mod edge_time;
mod fast_write;
mod glitch;
mod glyph_address;
mod hidden_text;
mod i2c_nack;
mod i2c_timing;
mod init_missing;
mod init_wait;
mod input_level;
mod inspector;
mod instruction_table;
mod invalid_address;
mod line_mode;
mod line_watch;
mod missing_text;
mod nibble_desync;
mod parallel_timing;
mod power_on_wait;
mod read_mismatch;
mod registry;
mod row_overflow;
mod select_level;
mod short_frame;
mod spi_timing;
mod stale_text;
mod start_byte;
mod stuck_line;
mod supply;
mod swapped_lines;
mod text_encoding;
mod text_in_cgram;
mod truncated;
mod undefined_glyph;
mod undersampled;
mod undriven_data;
mod unknown_level;
mod unsupported;

pub use bridged_lines::RULE as BRIDGED_LINES;
pub use busy_write::RULE as BUSY_WRITE;
#[cfg(feature = "reports")]
pub use common::Words;
#[cfg(feature = "cli")]
pub use common::{Denial, Example};
pub use common::{
    Draft, Finding, Gaps, Gauges, Kind, LevelDoubt, LevelRow, Lighting, Mark, Policy, Repeats, Row, Rule,
    Severity, Silence, Straps, Verdict, WaitRow, Waits, Weight, Whole,
};
#[cfg(feature = "reports")]
pub use common::{ExecutionRow, Level, Measured, Quoted};
pub use control_byte::RULE as CONTROL_BYTE;
pub use glitch::RULE as GLITCH;
pub use i2c_nack::RULE as I2C_NACK;
#[cfg(feature = "cli")]
pub use init_wait::is_of_a_later_release;
pub use inspector::{Carried, Inspector};
#[cfg(feature = "reports")]
pub use missing_text::missing_text;
pub use nibble_desync::RULE as NIBBLE_DESYNC;
#[cfg(feature = "cli")]
pub use registry::all_rules;
pub use registry::{denial_named, rule_named};
pub use start_byte::BIT_ORDER;
pub use stuck_line::RULE as STUCK_LINE;
pub use swapped_lines::RULE as SWAPPED_LINES;
pub use undersampled::{RULE as UNDERSAMPLED, hides_strobes};
#[cfg(feature = "cli")]
pub use {capture_gap::RULE as CAPTURE_GAP, truncated::RULE as TRUNCATED};
