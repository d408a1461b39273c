//! Random valid firmware, and the ways an analyzer may record it.

use proptest::prelude::*;
use proptest::sample::select;

use crate::capture::{Level, Sample};
use crate::pin::Line;
use crate::synth::Waveform;
use crate::units::{Span, Time};

/// Each interface: the bus it should be detected as, its script settings, and whether it can be polled.
pub const INTERFACES: [(&str, &str, bool); 19] = [
    ("parallel4", "bus parallel4", true),
    ("parallel4", "bus parallel4; no-rw", false),
    ("parallel4", "bus parallel4; controller ws0010", true),
    ("parallel8", "bus parallel8", true),
    ("parallel8", "bus parallel8; no-rw", false),
    ("i8080", "bus i8080", true),
    ("i8080", "bus i8080; four-lines", true),
    ("i2c", "bus i2c", false),
    ("i2c", "bus i2c; controller st7032", false),
    ("spi4", "bus spi4", false),
    ("spi4", "bus spi4; controller st7036; clock-idles-low", false),
    ("spi3", "bus spi3", true),
    ("spi3", "bus spi3; controller aip31068", false),
    ("pcf8574", "bus pcf8574", true),
    ("pcf8574", "bus pcf8574; backpack mjkdz; address 0x3F", true),
    ("mcp23008", "bus mcp23008", false),
    ("mcp23017", "bus mcp23017", true),
    ("mcp23s17", "bus mcp23s17", true),
    ("hc595", "bus hc595", false),
];

const WORDS: &str = "Temp Speed alarm Menu battery OK ERROR Set point kWh rpm Hello world Input level Pump \
    ON OFF Time Date \
                     Press START volume Channel WiFi connected 12:45 3.3V 100% -7.5 2026 0x1F Ch1 Mode: \
                     ready > Back Zähler 21°C";

fn phrase() -> impl Strategy<Value = String> {
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    prop::collection::vec(select(words), 2..5).prop_map(|words| words.join(" "))
}

/// An initialisation and a few screens of text on a 16x2 or 20x4, with glyphs, cursor modes and polls.
pub fn program(settings: &'static str, can_poll: bool) -> impl Strategy<Value = String> {
    let extra = select(vec![
        "",
        "",
        "clear",
        "home",
        "command 0x0E",
        "command 0x0F",
        "glyph 1 4 14 31 4 4 4 4 0",
        "wait 30ms",
    ]);
    let line = (extra, 0..4u8, 0..3usize, phrase());
    (select(vec![(16, 2), (20, 4)]), any::<bool>(), prop::collection::vec(line, 2..7)).prop_map(
        move |((columns, rows), polls, lines)| {
            let poll = if polls && can_poll { "poll\n" } else { "" };
            let draw = |(extra, row, indent, text): &(&str, u8, usize, String)| {
                let text: String = text.chars().take(columns - indent).collect();
                format!("{extra}\n{poll}goto {} {}\n{poll}text \"{text}\"\n", row % rows + 1, indent + 1)
            };
            format!("{settings}\nsize {columns}x{rows}\ninit\n{}", lines.iter().map(draw).collect::<String>())
        },
    )
}

/// Adds an idle line and two unrelated ones, puts the probes in the order of `ranks`, and drops the names.
pub fn anonymised(waveform: &Waveform, ranks: &[u32], noise: &[u32]) -> Waveform {
    let count = waveform.names.len();
    let mut events: Vec<(Time, Option<u64>, usize)> =
        waveform.samples.iter().map(|sample| (sample.time, Some(sample.high), 0)).collect();
    let duration = waveform.end - Time::ZERO;
    let square_wave = (1..200).map(|n| (duration / 200 * n, count + 1));
    let random_edges = noise.iter().map(|&share| (duration / 65_536 * i64::from(share % 65_536), count + 2));
    events.extend(
        square_wave
            .chain(random_edges)
            .map(|(at, line)| (Time::ZERO + Span::from_ns(at.ps() / 1000), None, line)),
    );
    events.sort_by_key(|(time, ..)| *time);
    let mut order: Vec<usize> = (0..count + 3).collect();
    order.sort_by_key(|&line| ranks[line]);
    let (mut display, mut others, mut samples) = (waveform.samples[0].high, 0u64, Vec::<Sample>::new());
    for (time, levels, toggled) in events {
        (display, others) = levels.map_or((display, others ^ 1 << toggled), |levels| (levels, others));
        let mut sample = Sample::known(time, 0);
        order.iter().enumerate().for_each(|(to, &from)| {
            sample.set(Line::new(to).mask(), Level::of((display | others) >> from & 1 == 1))
        });
        samples.pop_if(|last| last.time == time);
        samples.push(sample);
    }
    Waveform {
        names: (0..order.len()).map(|n| format!("Channel {n}")).collect(),
        samples,
        ..waveform.clone()
    }
}

/// The same waveform from its `skip`th change on.
pub fn joined_late(waveform: &Waveform, skip: usize) -> Waveform {
    Waveform { samples: waveform.samples[skip..].to_vec(), ..waveform.clone() }
}
