//! Takes levels, or frames that an analyzer has decoded; gives transfers, measured intervals and broken
//! frames. The decoders stack: a transport → an expander's pins → strobes → nibble pairs.

mod alignment;
mod bytes;
mod conditions;
mod control_byte;
mod decoder;
mod expander;
mod i2c;
mod i2c_frames;
mod interface;
mod line_record;
mod link;
mod logged_bytes;
mod meter;
mod nibbles;
mod port;
mod shift_register;
mod spi;
mod spi_registers;
mod spi_words;
mod spikes;
mod start_byte;
mod strobes;
mod traffic;

pub use bytes::ByteEvent;
pub use conditions::{Conditions, I2C_FILTER_TIME, Stop};
pub use decoder::Decoder;
#[cfg(feature = "cli")]
pub use expander::{Expander, Message};
pub use expander::{ExpanderPins, model_of};
pub use interface::Interface;
pub use line_record::LineRecord;
pub use link::ByteLink;
pub use meter::{Harmless, Meter, Unmetered};
pub use spikes::SpikeFilter;
#[cfg(feature = "cli")]
pub use start_byte::{padded_halves, start_byte};
pub use strobes::GLITCH_WIDTH;
pub use traffic::{Fault, Form, Traffic, Transfer, Wire};
