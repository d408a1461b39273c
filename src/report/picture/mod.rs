//! The glass drawn dot by dot, as PNG, SVG or animated GIF.

mod dots;
mod font;
mod raster;

pub use dots::{Cell, Dots};
pub use raster::{gif, png};

use crate::emulator::Screen;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Look {
    /// Dark dots on a yellow-green backlight
    Lcd,
    /// White dots on a blue backlight
    Blue,
    /// Glowing dots on black
    Oled,
}

/// What a pixel shows; also its index in a palette.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Bezel,
    Glass,
    Clear,
    /// Never set by the capture.
    Unknown,
    /// Set, but the display is off.
    Faint,
    Lit,
}

pub type Palette = [u32; 6];

impl Look {
    pub const fn of(screen: &Screen) -> Self {
        if screen.is_oled { Self::Oled } else { Self::Lcd }
    }

    /// A colour for each `Ink`.
    pub const fn palette(self, is_backlit: bool) -> Palette {
        match (self, is_backlit) {
            (Self::Lcd, true) => [0x1C1F1D, 0xA9C83C, 0x9DBB37, 0x7F9A3C, 0x86A233, 0x1B2A12],
            (Self::Lcd, false) => [0x1C1F1D, 0x66744A, 0x5F6C45, 0x525D40, 0x4F5B39, 0x1B2214],
            (Self::Blue, true) => [0x16181F, 0x1F4BE0, 0x1A40C6, 0x4465D0, 0x3F66E6, 0xEAF2FF],
            (Self::Blue, false) => [0x16181F, 0x101C4A, 0x0E1840, 0x1C2956, 0x17255C, 0x34457F],
            (Self::Oled, _) => [0x25262A, 0x050608, 0x0E1217, 0x2B3540, 0x153244, 0x59D2FF],
        }
    }
}

pub fn svg(screen: &Screen, look: Look) -> String {
    let dots = Dots::of(screen);
    let ((width, height), palette) = (dots.size(), look.palette(dots.is_backlit));
    let colour = |ink: Ink| format!("#{:06X}", palette[ink as usize]);
    let path = |ink: Ink| {
        let squares: String = dots
            .squares()
            .filter(|square| square.2 == ink)
            .map(|(x, y, _)| format!("M{x} {y}h{0}v{0}h-{0}z", dots::DOT))
            .collect();
        if squares.is_empty() {
            squares
        } else {
            format!("<path fill=\"{}\" d=\"{squares}\"/>\n", colour(ink))
        }
    };
    let title = screen.rows().join("\n").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let (bezel, inner_width, inner_height) = (dots::BEZEL, width - 2 * dots::BEZEL, height - 2 * dots::BEZEL);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">\n\
         <title>{title}</title>\n<rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{}\"/>\n\
         <rect x=\"{bezel}\" y=\"{bezel}\" width=\"{inner_width}\" height=\"{inner_height}\" rx=\"3\" fill=\"{}\"/>\n{}</svg>\n",
        colour(Ink::Bezel),
        colour(Ink::Glass),
        [Ink::Clear, Ink::Unknown, Ink::Faint, Ink::Lit].map(path).concat()
    )
}
