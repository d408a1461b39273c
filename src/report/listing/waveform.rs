//! `decode --format vcd`: the display's lines, with each instruction as a string signal above them.

use std::collections::VecDeque;
use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use crate::analysis::Operation;
use crate::capture::Sample;
use crate::pin::PinMap;
use crate::setup::Setup;
use crate::units::{Span, Time};

/// Samples wait for the instruction that they spell, but not for ever.
const MOST_WAITING: usize = 1 << 20;
const STRINGS: [&str; 2] = ["instruction", "finding"];

pub struct Annotated {
    pins: PinMap,
    range: (Time, Time),
    waiting: VecDeque<Sample>,
    written: Option<Sample>,
    /// VCD has no negative times, so a capture that starts before zero is moved.
    offset: Option<Span>,
    now: Option<u64>,
}

fn identifier(index: usize) -> IdCode {
    (0..index).fold(IdCode::FIRST, |code, _| code.next())
}

/// A VCD string ends at white space, and viewers read backslashes as escapes.
fn one_word(text: &str) -> String {
    text.replace("' '", "space").replace('\\', "backslash").replace(' ', "_")
}

impl Annotated {
    pub fn new(setup: &Setup, range: (Time, Time)) -> Self {
        Self {
            pins: setup.wiring.pins,
            range,
            waiting: VecDeque::new(),
            written: None,
            offset: None,
            now: None,
        }
    }

    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer::new(out);
        writer.version("lcdscope")?;
        writer.timescale(1, TimescaleUnit::PS)?;
        writer.add_module("display")?;
        for (index, name) in STRINGS.into_iter().enumerate() {
            writer.var_def(VarType::String, 1, identifier(index), name, None)?;
        }
        for (index, (role, _)) in self.pins.iter().enumerate() {
            writer.var_def(
                VarType::Wire,
                1,
                identifier(STRINGS.len() + index),
                &role.name().to_uppercase(),
                None,
            )?;
        }
        writer.upscope()?;
        writer.enddefinitions()
    }

    pub fn add_samples(&mut self, samples: &[Sample], out: &mut dyn Write) -> io::Result<()> {
        self.waiting.extend(samples.iter().filter(|sample| sample.time <= self.range.1));
        // Of what precedes the range, only the last levels matter.
        let early = self.waiting.partition_point(|sample| sample.time <= self.range.0);
        self.waiting.drain(..early.saturating_sub(1));
        match self.waiting.len().checked_sub(MOST_WAITING) {
            Some(excess) => self.write_until(self.waiting[excess].time, out),
            None => Ok(()),
        }
    }

    pub fn add_operation(&mut self, operation: &Operation, out: &mut dyn Write) -> io::Result<()> {
        self.write_until(operation.transfer.start, out)?;
        let mut writer = Writer::new(out);
        self.advance(operation.transfer.start, &mut writer)?;
        let findings: Vec<&str> = operation.marks.iter().map(|mark| mark.rule.name).collect();
        writer.change_string(identifier(0), &one_word(&operation.text()))?;
        writer.change_string(
            identifier(1),
            &if findings.is_empty() { "-".to_owned() } else { findings.join(",") },
        )
    }

    pub fn write_until(&mut self, time: Time, out: &mut dyn Write) -> io::Result<()> {
        let (mut writer, pins) = (Writer::new(out), self.pins);
        while let Some(sample) = self.waiting.pop_front_if(|sample| sample.time <= time) {
            let changed =
                self.written.replace(sample).map_or(u64::MAX, |before| sample.changes_from(&before));
            for (index, (_, line)) in pins.iter().enumerate().filter(|(_, (_, line))| line.is_set(changed)) {
                self.advance(sample.time, &mut writer)?;
                writer.change_scalar(identifier(STRINGS.len() + index), sample.vcd_value(line))?;
            }
        }
        Ok(())
    }

    fn advance(&mut self, time: Time, writer: &mut Writer<&mut dyn Write>) -> io::Result<()> {
        let offset = *self.offset.get_or_insert((Time::ZERO - time).max(Span::ZERO));
        let ticks = u64::try_from((time - Time::ZERO + offset).ps()).ok();
        match ticks.filter(|_| ticks > self.now) {
            Some(ticks) => writer.timestamp(*self.now.insert(ticks)),
            None => Ok(()),
        }
    }
}
