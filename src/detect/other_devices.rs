//! Recognises graphic displays by their commands. They have RS and a bus like a character display's, and the
//! columns of their fonts look like letters. The PCF2119 is a character controller with other instructions.

use crate::bus::{Traffic, Transfer};
use crate::chip::{Address, Bus};
use crate::setup::Wiring;

/// Half a page of the narrowest of them.
const LEAST_COLUMNS: usize = 32;

/// Some instructions in a row, and how many data bytes follow them.
struct Burst {
    commands: Vec<u8>,
    data: usize,
}

const PCF2119: &str = "a PCF2119, whose instructions and characters are not an HD44780's";

type Sign = fn(&[Burst]) -> bool;

const DEVICES: [(&str, Sign); 6] = [
    (PCF2119, sets_up_a_pcf2119),
    ("a graphic OLED such as the SSD1306 or SH1106", sets_up_an_oled),
    ("a graphic display such as the SSD1306, SH1106 or ST7565", draws_pages),
    ("a graphic LCD with the KS0108", draws_half_pages),
    ("a Nokia 5110 LCD with the PCD8544", sets_up_a_pcd8544),
    ("a colour display such as the ST7735 or ILI9341", draws_a_window),
];

/// `transfers` are the traffic's, without the settings of a controller that is recognised.
pub fn recognise(wiring: &Wiring, transfers: &[Transfer], traffic: &Traffic) -> Option<&'static str> {
    // No other controller answers there, and a backpack's bytes are no control bytes.
    let is_at_a_pcf2119 = wiring.bus == Bus::I2c && matches!(wiring.address, Some(Address(0x3A | 0x3B)));
    if is_at_a_pcf2119 && traffic.faults.is_empty() && transfers.iter().any(|transfer| transfer.rs) {
        return Some(PCF2119);
    } else if wiring.has_start_bytes() {
        return None;
    }
    let mut bursts: Vec<Burst> = Vec::new();
    for write in transfers.iter().filter(|transfer| !transfer.read && !transfer.is_nibble()) {
        match (bursts.last_mut(), write.rs) {
            (Some(burst), true) => burst.data += 1,
            (Some(burst), false) if burst.data == 0 => burst.commands.extend(write.byte),
            (_, false) => bursts.push(Burst { commands: write.byte.into_iter().collect(), data: 0 }),
            (None, true) => {}
        }
    }
    DEVICES.iter().find(|(_, is_shown_by)| is_shown_by(&bursts)).map(|&(name, _)| name)
}

/// Function Set with H=1, the multiplier and the voltage, and the same Function Set with H=0.
fn sets_up_a_pcf2119(bursts: &[Burst]) -> bool {
    /// Screen, mirroring, icons, temperature, multiplier and two voltages.
    const MOST_SETTINGS: usize = 7;
    let has_the_settings = |commands: &[u8]| {
        let [first @ (0x21 | 0x25 | 0x31 | 0x35), rest @ ..] = commands else { return false };
        let Some(end) = rest.iter().take(MOST_SETTINGS + 1).position(|&command| command == first - 1) else {
            return false;
        };
        rest[..end].iter().any(|command| matches!(command, 0x40..=0x43))
            && rest[..end].iter().any(|&command| command >= 0x80)
    };
    bursts
        .iter()
        .any(|Burst { commands, .. }| (0..commands.len()).any(|at| has_the_settings(&commands[at..])))
}

/// Display off or on, with three of: clock, multiplex ratio, offset, charge pump, pins, precharge and VCOMH.
fn sets_up_an_oled(bursts: &[Burst]) -> bool {
    const SETTINGS: [u8; 7] = [0xD5, 0xA8, 0xD3, 0x8D, 0xDA, 0xD9, 0xDB];
    bursts.iter().any(|Burst { commands, .. }| {
        let settings = SETTINGS.iter().filter(|setting| commands.contains(setting)).count();
        settings >= 3 && commands.iter().any(|command| matches!(command, 0xAE | 0xAF))
    })
}

/// The last few commands before each long run of data.
fn before_pictures(bursts: &[Burst], count: usize) -> impl Iterator<Item = &[u8]> {
    let pictures = bursts.iter().filter(|burst| burst.data >= LEAST_COLUMNS);
    pictures.map(move |burst| &burst.commands[burst.commands.len().saturating_sub(count)..])
}

/// A page and the two halves of a column, in any order; or a range of columns and one of pages.
fn draws_pages(bursts: &[Burst]) -> bool {
    let sets_a_page = |commands: &[u8]| {
        [0xB0, 0x00, 0x10].iter().all(|&kind| commands.iter().any(|command| command & 0xF0 == kind))
    };
    let sets_ranges = |commands: &[u8]| {
        matches!(commands, [0x21, _, 0x3F..=0xFF, 0x22, ..=7, _] | [0x22, ..=7, _, 0x21, _, 0x3F..=0xFF])
    };
    before_pictures(bursts, 3).any(sets_a_page) || before_pictures(bursts, 6).any(sets_ranges)
}

/// A page and a column, twice. To a character display the page would be an address that does not exist.
fn draws_half_pages(bursts: &[Burst]) -> bool {
    let sets_a_page =
        |commands: &&[u8]| matches!(commands, [0xB8..=0xBF, 0x40..=0x7F] | [0x40..=0x7F, 0xB8..=0xBF]);
    before_pictures(bursts, 2).filter(sets_a_page).count() >= 2
}

/// The extended instructions, with contrast and bias, and back to the basic ones.
fn sets_up_a_pcd8544(bursts: &[Burst]) -> bool {
    /// Contrast, temperature coefficient and bias, and one to spare.
    const MOST_SETTINGS: usize = 4;
    bursts.iter().flat_map(|burst| burst.commands.split(|&command| command == 0x21).skip(1)).any(|after| {
        let Some(end) = after.iter().take(MOST_SETTINGS + 1).position(|command| command & !2 == 0x20) else {
            return false;
        };
        after[..end].iter().any(|&command| command >= 0x80)
            && after[..end].iter().any(|command| command & 0xF8 == 0x10)
    })
}

/// Columns and rows with four bytes each, and then Memory Write.
fn draws_a_window(bursts: &[Burst]) -> bool {
    let is = |burst: &Burst, command: u8| burst.commands.last() == Some(&command);
    bursts.windows(3).any(|it| {
        is(&it[0], 0x2A) && is(&it[1], 0x2B) && is(&it[2], 0x2C) && it[0].data == 4 && it[1].data == 4
    })
}
