//! PNG and GIF.

use std::io::{self, Write};

use super::dots::{BEZEL, DOT};
use super::{Dots, Ink, Look};
use crate::emulator::{Cursor, Screen};
use crate::units::{Span, Time};

/// Viewers do not honour shorter delays, and nobody wants to watch longer ones.
const FRAME_TIMES: (Span, Span) = (Span::from_ms(40), Span::from_ms(3000));

/// The backlit colours, then the unlit ones.
fn palette(look: Look) -> Vec<u8> {
    [true, false]
        .into_iter()
        .flat_map(|is_backlit| look.palette(is_backlit))
        .flat_map(|colour| colour.to_be_bytes().into_iter().skip(1))
        .collect()
}

/// The displays stand one above the other, each as wide as the widest.
fn size_of(screens: &[Screen]) -> (usize, usize) {
    let sizes = screens.iter().map(|screen| Dots::of(screen).size());
    sizes.fold((0, 0), |(width, height), (across, down)| (width.max(across), height + down))
}

fn pixels(screens: &[Screen], (width, height): (usize, usize)) -> Vec<u8> {
    let (mut pixels, mut top) = (vec![Ink::Bezel as u8; width * height], 0);
    for dots in screens.iter().map(Dots::of) {
        let index = |ink: Ink| ink as u8 + if dots.is_backlit { 0 } else { Ink::Lit as u8 + 1 };
        let mut fill = |x: usize, y: usize, across: usize, down: usize, ink: Ink| {
            (top + y..top + y + down).for_each(|row| pixels[row * width + x..][..across].fill(index(ink)));
        };
        let (across, down) = dots.size();
        fill(BEZEL, BEZEL, across - 2 * BEZEL, down - 2 * BEZEL, Ink::Glass);
        dots.squares().for_each(|(x, y, ink)| fill(x, y, DOT, DOT, ink));
        top += down;
    }
    pixels
}

pub fn png(screens: &[Screen], look: Look, out: impl Write) -> io::Result<()> {
    let (width, height) = size_of(screens);
    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette(look));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels(screens, (width, height)))?;
    Ok(writer.finish()?)
}

/// Each screen stays for as long as it did on the glass, within `FRAME_TIMES`.
pub fn gif(frames: &[(Time, Vec<Screen>)], look: Look, out: impl Write) -> io::Result<()> {
    let size = frames
        .iter()
        .map(|(_, screens)| size_of(screens))
        .fold((1, 1), |most, size| (most.0.max(size.0), most.1.max(size.1)));
    let (width, height) = (size.0 as u16, size.1 as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &palette(look)).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
    for (index, (time, screens)) in frames.iter().enumerate() {
        let stay = frames
            .get(index + 1)
            .map_or(FRAME_TIMES.1, |(next, _)| *next - *time)
            .clamp(FRAME_TIMES.0, FRAME_TIMES.1);
        let blinking = screens.iter().find(|screen| screen.cursor.is_some_and(|cursor| cursor.blink));
        let phases = blinking.map_or(1, |screen| (stay.ps() / screen.blink.phase.ps()).max(1));
        for phase in 0..phases {
            let shown: Vec<Screen> =
                screens.iter().map(|screen| in_blink_phase(screen, phase % 2 == 1)).collect();
            let delay = ((stay / phases).ps() / Span::from_ms(10).ps()) as u16;
            let frame = gif::Frame {
                delay,
                ..gif::Frame::from_indexed_pixels(width, height, pixels(&shown, size), None)
            };
            encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

fn in_blink_phase(screen: &Screen, is_dark: bool) -> Screen {
    let cursor = screen.cursor.map(|cursor| Cursor { blink: cursor.blink && is_dark, ..cursor });
    Screen { cursor: cursor.filter(|cursor| cursor.blink || cursor.underline), ..screen.clone() }
}
