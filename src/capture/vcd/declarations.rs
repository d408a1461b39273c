//! The part of a VCD before `$enddefinitions`. Unknown keywords, scope kinds and variable kinds are
//! passed over, because every simulator has some of its own.

use std::sync::Arc;

use nom::character::complete::{char, i32 as integer, space0};
use nom::combinator::{all_consuming, opt};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::signals::Signals;
use crate::capture::input::Input;
use crate::capture::{Channel, ChannelId, Channels, limits};
use crate::error::{Result, bail, error};
use crate::setup::{NibbleState, START_COMMENT};
use crate::text::{decode, printable, quote};
use crate::units::{Decimal, Frequency, Tick, time_unit_exponent};

/// Kinds of variable that are not wires.
const WITHOUT_LEVELS: [&str; 7] =
    ["real", "realtime", "shortreal", "string", "event", "parameter", "real_parameter"];
/// HDL simulators, as they call themselves after `$version`, in lower case.
const SIMULATORS: [&str; 18] = [
    "icarus",
    "ghdl",
    "verilat",
    "modelsim",
    "questa",
    "nvc",
    "riviera",
    "active-hdl",
    "systemc",
    "myhdl",
    "vcs",
    "xmsim",
    "ncsim",
    "xcelium",
    "xsim",
    "isim",
    "vivado",
    "amaranth",
];
/// What keeping a string costs besides its text.
const OVERHEAD_BYTES: usize = 32;
/// Enough for any declaration; the rest of a long comment is not kept.
const MOST_WORDS_KEPT: usize = 64;

#[derive(Default)]
pub struct Declarations {
    pub timescale: Option<Tick>,
    pub sample_rate: Option<Frequency>,
    pub is_from_simulator: bool,
    pub start: Option<NibbleState>,
    pub channels: Channels,
    pub signals: Signals,
    scopes: Vec<Arc<str>>,
    bytes_kept: usize,
    name_bytes: usize,
}

pub fn read(input: &mut Input) -> Result<Declarations> {
    let mut declared = Declarations::default();
    loop {
        let keyword = word(input)?;
        // Migen leaves `$enddefinitions` out.
        if keyword == b"$dumpvars" && declared.channels.len() > 0 {
            return Ok(declared);
        }
        if !keyword.starts_with(b"$") || keyword == b"$end" {
            continue;
        }
        let words = words_until_end(input)?;
        match &keyword[..] {
            b"$enddefinitions" if declared.channels.len() == 0 => bail!("the VCD declares no logic signals"),
            b"$enddefinitions" => return Ok(declared),
            b"$timescale" => declared.timescale = Some(timescale(&decode(&words.concat()))?),
            b"$comment"
                if let [key, state] = &words[..]
                    && key == START_COMMENT.as_bytes() =>
            {
                declared.start = Some(decode(state).parse()?);
            }
            b"$comment" => declared.sample_rate = declared.sample_rate.or_else(|| acquisition_rate(&words)),
            b"$version" => declared.is_from_simulator = names_a_simulator(&decode(&words.join(&b' '))),
            b"$scope" => declared.enter_scope(words.get(1).or(words.first()).map_or(&[], Vec::as_slice))?,
            b"$upscope" => declared.leave_scope(),
            b"$var" => declared.add_variable(&words)?,
            _ => {}
        }
    }
}

fn word(input: &mut Input) -> Result<Vec<u8>> {
    loop {
        let rest = input.pending().trim_ascii_start();
        let (blank, length) =
            (input.pending().len() - rest.len(), rest.iter().position(u8::is_ascii_whitespace));
        let word = length
            .or((input.has_ended() && !rest.is_empty()).then_some(rest.len()))
            .map(|n| rest[..n].to_vec());
        input.consume(blank + word.as_ref().map_or(0, Vec::len));
        match word {
            Some(word) => return Ok(word),
            None if input.has_ended() => bail!("the VCD ends before $enddefinitions, so it has no samples"),
            None => drop(input.refill()?),
        }
    }
}

fn words_until_end(input: &mut Input) -> Result<Vec<Vec<u8>>> {
    let mut words = Vec::new();
    loop {
        let word = word(input)?;
        let before_end = word.strip_suffix(b"$end");
        let kept = before_end.unwrap_or(&word);
        if !kept.is_empty() && words.len() < MOST_WORDS_KEPT {
            words.push(kept[..kept.len().min(limits::NAME_BYTES + 1)].to_vec());
        }
        if before_end.is_some() {
            return Ok(words);
        }
    }
}

fn timescale(text: &str) -> Result<Tick> {
    let parse = || {
        let (number, unit) = Decimal::with_unit(text)?;
        let femtoseconds = number.scaled(time_unit_exponent(unit)? + 3)?;
        Some(Tick::new(u64::try_from(femtoseconds).ok().filter(|&length| length > 0)?, 1000))
    };
    parse().ok_or_else(|| error!("the $timescale {} is not a time such as 1 ns", quote(text)))
}

pub fn names_a_simulator(version: &str) -> bool {
    let text = version.to_lowercase();
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    words.any(|word| SIMULATORS.iter().any(|name| word.starts_with(name)))
}

/// sigrok and DSView write "Acquisition with 6/8 channels at 500 kHz".
fn acquisition_rate(words: &[Vec<u8>]) -> Option<Frequency> {
    let text = decode(&words.join(&b' '));
    text.strip_prefix("Acquisition with")?.split_once(" at ")?.1.parse().ok()
}

/// `[7:0]` or `[3]`, as its left and right index.
fn bit_range(text: &str) -> IResult<&str, (i32, i32)> {
    let index = || delimited(space0, integer, space0);
    let range = delimited(char('['), (index(), opt(preceded(char(':'), index()))), char(']'));
    all_consuming(range).map(|(left, right)| (left, right.unwrap_or(left))).parse(text)
}

/// Splits a reference into its name and the indices of its leftmost and rightmost bit.
fn split_reference(reference: &str, width: usize) -> (&str, Option<(i32, i32)>) {
    let stated = reference
        .rfind('[')
        .and_then(|at| Some((reference[..at].trim_end(), bit_range(&reference[at..]).ok()?.1)));
    match stated {
        Some((name, (left, right))) if left.abs_diff(right) as usize == width - 1 => {
            (name, Some((left, right)))
        }
        _ => (reference, (width > 1).then_some((width as i32 - 1, 0))),
    }
}

impl Declarations {
    fn keep(&mut self, text: &str) -> Result<Arc<str>> {
        self.bytes_kept += text.len() + OVERHEAD_BYTES;
        limits::check("the size of the declarations in bytes", self.bytes_kept, limits::DECLARATION_BYTES)?;
        Ok(text.into())
    }

    pub fn leave_scope(&mut self) {
        self.scopes.pop();
    }

    pub fn enter_scope(&mut self, name: &[u8]) -> Result<()> {
        limits::check("the depth of scopes", self.scopes.len() + 1, limits::SCOPE_DEPTH)?;
        let name = checked_name(name)?;
        let path = self.scopes.last().map_or_else(|| name.clone(), |outer| format!("{outer}.{name}"));
        let path = self.keep(&path)?;
        self.scopes.push(path);
        Ok(())
    }

    fn add_variable(&mut self, words: &[Vec<u8>]) -> Result<()> {
        let [kind, width, identifier, reference @ ..] = words else {
            bail!("a $var needs a kind, a width, an identifier and a name")
        };
        let Ok(width) = decode(width).parse::<usize>() else {
            bail!("the width {} of a $var is not a number", quote(width))
        };
        let has_levels = !WITHOUT_LEVELS.contains(&decode(kind).as_str());
        self.declare(identifier, if has_levels { width } else { 0 }, &reference.join(&b' '))
    }

    /// A variable that is no wire has the width zero.
    pub fn declare(&mut self, identifier: &[u8], width: usize, reference: &[u8]) -> Result<()> {
        self.keep(&checked_name(identifier)?)?;
        if width == 0 {
            self.signals.declare(identifier, 0, ChannelId(0));
            return Ok(());
        }
        limits::check("the width of a vector", width, limits::VECTOR_BITS)?;
        limits::check("the number of signal bits", self.channels.len() + width, limits::VCD_CHANNELS)?;
        let reference = checked_name(reference)?;
        let (name, range) = split_reference(&reference, width);
        let (name, scope) = (
            Arc::<str>::from(name.trim_start_matches('\\')),
            self.scopes.last().cloned().unwrap_or_default(),
        );
        // The bits share their strings, but a listing spells each one out.
        self.name_bytes = self.name_bytes.saturating_add((name.len() + scope.len()).saturating_mul(width));
        limits::check("the size of the full names in bytes", self.name_bytes, limits::FULL_NAME_BYTES)?;
        let original = self.signals.declare(identifier, width, ChannelId(self.channels.len()));
        self.channels.0.extend((0..width).map(|position| Channel {
            name: name.clone(),
            scope: scope.clone(),
            bit: range.map(|(left, right)| right + position as i32 * if left < right { -1 } else { 1 }),
            vector_width: width,
            alias_of: original.map(|first| ChannelId(first.0 + position)),
        }));
        Ok(())
    }
}

fn checked_name(name: &[u8]) -> Result<String> {
    limits::check("the length of a name in bytes", name.len(), limits::NAME_BYTES)?;
    Ok(printable(&decode(name)))
}
