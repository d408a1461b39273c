//! The answers that the browser viewer shows, as data. `viewer/data.js` has their types.

mod art;
mod cells;
mod excerpt;
mod replay;
mod scenes;
mod selection;
mod spots;
mod summary;
mod survey;
mod traces;

pub use replay::Replay;
pub use scenes::scenes;
pub use summary::{finding, setup_parts, summary};

pub const STYLE: &str =
    concat!(include_str!("../../../viewer/theme.css"), include_str!("../../../viewer/viewer.css"));

/// Each comes after those that it imports.
const MODULES: [&str; 15] = [
    include_str!("../../../viewer/dom.js"),
    include_str!("../../../viewer/numbers.js"),
    include_str!("../../../viewer/pen.js"),
    include_str!("../../../viewer/excerpt.js"),
    include_str!("../../../viewer/glass.js"),
    include_str!("../../../viewer/scenes.js"),
    include_str!("../../../viewer/cells.js"),
    include_str!("../../../viewer/list.js"),
    include_str!("../../../viewer/timeline.js"),
    include_str!("../../../viewer/lanes.js"),
    include_str!("../../../viewer/waveform.js"),
    include_str!("../../../viewer/controls.js"),
    include_str!("../../../viewer/viewer.js"),
    include_str!("../../../viewer/histogram.js"),
    include_str!("../../../viewer/report.js"),
];

/// The report's modules as one, which then needs none of their imports.
pub fn script() -> String {
    let without_imports =
        |module: &'static str| module.rsplit_once(".js\";").map_or(module, |(_, code)| code);
    MODULES.map(without_imports).concat()
}
