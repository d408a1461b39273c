//! Channels in volts, from any format. A reader gives their readings, and `digitise` adds the logic levels,
//! edges and stays.

mod channel;
mod digitiser;
mod floats;
mod probe;
mod shapes;
mod stays;
mod survey;

pub use channel::{AnalogChannel, header_of_one};
pub use digitiser::{Reopen, digitise};
pub use floats::{Block, ReadBlock, open_floats};
pub use shapes::{Edge, Reading, Shapes, Stay};
