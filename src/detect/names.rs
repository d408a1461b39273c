//! Reads pin roles from channel names.

use std::collections::BTreeMap;

use crate::capture::{Channel, ChannelId, Channels};
use crate::pin::{PinMap, Role};

/// Words that say whose pin it is, or its direction, and not which.
const DISPLAY_WORDS: [&str; 7] = ["lcd", "lcm", "clcd", "oled", "display", "disp", "hd44780"];
const FILLER_WORDS: [&str; 15] =
    ["pin", "o", "i", "io", "out", "in", "n", "sig", "signal", "i2c", "iic", "twi", "spi", "reg", "bus"];
/// A design passes one bus through many scopes, and each set is decoded in turn.
const MOST_PIN_SETS: usize = 8;

/// The role that a name stands for, and whether the name mentions a display.
fn role_of(channel: &Channel) -> Option<(Role, bool)> {
    if channel.vector_width > Role::DATA.len() {
        return None;
    }
    let lower = channel.name.to_lowercase().replace("r/w", "rw").replace("d/c", "dc");
    let words: Vec<&str> = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLER_WORDS.contains(word))
        .collect();
    let joined = words.concat();
    let display_at = DISPLAY_WORDS.iter().find_map(|word| Some((joined.find(word)?, word.len())));
    let stem = match display_at {
        Some((at, length)) if at + length < joined.len() => {
            joined[at + length..].trim_start_matches(|c: char| c.is_ascii_digit())
        }
        Some((at, _)) => &joined[..at],
        None => &joined,
    };
    // A path as Vivado writes it, or a name with a note such as "RS (PB0)".
    let parts = lower.rsplit(['/', '|', '.', '(', ')']).map(|part| part.replace([' ', '_'], ""));
    let role = role_of_stem(stem, channel)
        .or_else(|| parts.filter(|part| *part != joined).find_map(|part| role_of_stem(&part, channel)))?;
    Some((role, display_at.is_some()))
}

fn role_of_stem(stem: &str, channel: &Channel) -> Option<Role> {
    let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = stem[letters.len()..].parse::<i32>().ok().or(channel.bit);
    if let ("d" | "db" | "dat" | "data", Some(number)) = (letters, number) {
        return Role::DATA.get(usize::try_from(number).ok()?).copied();
    }
    let role = match stem {
        "rs" | "dc" | "regsel" | "registerselect" => Role::Rs,
        "rw" | "rnw" | "rwb" | "readwrite" => Role::Rw,
        "e" | "en" | "ena" | "enable" | "e1" | "en1" | "enable1" => Role::E,
        "e2" | "en2" | "enable2" => Role::E2,
        "wr" | "nwr" | "wrb" | "wrn" => Role::Wr,
        "rd" | "nrd" | "rdb" | "rdn" => Role::Rd,
        "cs" | "ncs" | "csb" | "csn" | "ss" | "nss" => Role::Cs,
        "scl" => Role::Scl,
        "sda" => Role::Sda,
        "sck" | "sclk" | "srclk" | "shcp" => Role::Sck,
        "mosi" | "sdi" | "sid" | "si" | "copi" | "din" | "ser" => Role::Mosi,
        "miso" | "sdo" | "cipo" => Role::Miso,
        "latch" | "lat" | "rclk" | "stcp" => Role::Latch,
        "vdd" | "vcc" => Role::Vdd,
        _ => return None,
    };
    (channel.vector_width == 1).then_some(role)
}

/// The pins that each scope names, best first, with `given` laid over them.
pub fn pin_sets(channels: &Channels, given: &PinMap<ChannelId>) -> Vec<PinMap<ChannelId>> {
    let mut scopes: BTreeMap<&str, Vec<(Role, bool, ChannelId)>> = BTreeMap::new();
    for (id, channel) in channels.iter().filter(|(id, _)| given.role_of(channels.wire(*id)).is_none()) {
        if let Some((role, names_display)) = role_of(channel) {
            scopes.entry(&channel.scope).or_default().push((role, names_display, id));
        }
    }
    let everywhere: Vec<_> = scopes.values().flatten().copied().collect();
    let mut sets: Vec<PinMap<ChannelId>> = Vec::new();
    for named in scopes.into_values().chain([everywhere]) {
        let mut pins = PinMap::default();
        // A name that mentions the display beats one that does not; otherwise the first wins.
        for mentions_display in [true, false] {
            for &(role, _, id) in
                named.iter().filter(|(_, names_display, _)| *names_display == mentions_display)
            {
                pins[role].get_or_insert(id);
            }
        }
        let mut pins: PinMap<ChannelId> =
            trusted_data_names(pins).iter().map(|(role, id)| (role, channels.wire(id))).collect();
        given.iter().for_each(|(role, id)| pins[role] = Some(id));
        if !sets.iter().take(1000).any(|set| *set == pins) {
            sets.push(pins);
        }
    }
    sets.sort_by_key(|pins| std::cmp::Reverse((is_whole_bus(pins), pins.iter().count())));
    sets.truncate(MOST_PIN_SETS);
    sets
}

/// Analyzers call their own channels D0 to D7, so data names count only as a full set beside RS or a strobe.
fn trusted_data_names(pins: PinMap<ChannelId>) -> PinMap<ChannelId> {
    let has_control = [Role::Rs, Role::E, Role::Wr].iter().any(|&role| pins[role].is_some());
    let is_own_number = |role: Role| pins[role] == Some(ChannelId(role as usize - Role::D0 as usize));
    let data_count = pins.only(&Role::DATA).iter().count();
    let is_full_set = data_count == 8
        || (data_count == 4 && pins.has(&Role::LOW_NIBBLE))
        || (pins.has(&Role::HIGH_NIBBLE)
            && (data_count == 4 || !Role::HIGH_NIBBLE.into_iter().all(is_own_number)));
    if has_control && is_full_set { on_upper_lines(pins) } else { pins.without(&Role::DATA) }
}

/// Four data lines are DB4 to DB7, even where they are called 0 to 3.
pub fn on_upper_lines(pins: PinMap<ChannelId>) -> PinMap<ChannelId> {
    if !pins.has(&Role::LOW_NIBBLE) || pins.only(&Role::HIGH_NIBBLE).iter().next().is_some() {
        return pins;
    }
    let moved = Role::HIGH_NIBBLE.into_iter().zip(Role::LOW_NIBBLE);
    moved.fold(pins.without(&Role::DATA), |moved, (upper, lower)| moved.with(upper, pins[lower]))
}

pub fn is_whole_bus<T: Copy + PartialEq>(pins: &PinMap<T>) -> bool {
    let has_strobe = pins[Role::E].is_some() || pins[Role::Wr].is_some();
    (has_strobe && pins.has(&[Role::Rs]) && pins.has(&Role::HIGH_NIBBLE))
        || pins.has(&[Role::Scl, Role::Sda])
        || pins.has(&[Role::Sck, Role::Mosi])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roles(names: &[&str]) -> Vec<(Role, usize)> {
        let sets = pin_sets(&names.iter().collect(), &PinMap::default());
        sets[0].iter().map(|(role, id)| (role, id.0)).collect()
    }

    #[test]
    fn usual_prefixes_and_spellings() {
        let found = roles(&["LCD_RS", "lcd R/W", "o_lcd_en", "DB4", "lcd.d5", "LCDData6", "D7 (PD7)"]);
        assert_eq!(
            found,
            [Role::Rs, Role::Rw, Role::E, Role::D4, Role::D5, Role::D6, Role::D7]
                .into_iter()
                .zip(0..)
                .collect::<Vec<_>>()
        );
    }

    #[test]
    fn four_lines_numbered_from_zero_are_the_upper_ones() {
        assert_eq!(roles(&["Data0", "Data1", "Data2", "Data3", "RS"])[1], (Role::D4, 0));
    }

    #[test]
    fn an_analyzers_own_names_mean_nothing() {
        assert_eq!(roles(&["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"]), []);
        assert_eq!(roles(&["RS", "E", "D2", "D3", "D4", "D5", "D6", "D7"]), [(Role::Rs, 0), (Role::E, 1)]);
    }
}
