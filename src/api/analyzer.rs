//! The engine, for a program that has the signals itself.

use std::ops::Range;
use std::time::Duration;

use super::analysis::DisplayAnalysis;
use super::frames::{I2cFrame, SpiFrame};
use super::operations::Operation;
use super::setup::Setup;
use crate::bus::Stop;
use crate::capture::{Content, FrameClock, FramePart, Level, Sample, Signals};
use crate::emulator::Screen;
use crate::engine::{self, Listener, Wants};
use crate::error::{Error, Result, bail, error};
use crate::pin::Role as Pin;
use crate::rules::Finding;
use crate::setup::Detail;
use crate::units::{Span, Time};

/// These rest high until they are first set. The other pins rest low.
const IDLE_HIGH: [Pin; 6] = [Pin::Wr, Pin::Rd, Pin::Cs, Pin::Scl, Pin::Sda, Pin::Vdd];

/// Analyses one display from signals that are pushed into it, with no file, thread or detection.
///
/// Push either pin levels or whole frames, in order of time. The results can be asked for at any moment,
/// and asking does not change them. Frames have no edges, so their bit timing is not measurable.
///
/// ```
/// use std::time::Duration;
/// use lcdscope::{Analyzer, Bus, I2cFrame, Options, Setup};
///
/// let setup = Setup::new(&Options::new().bus(Bus::I2c).controller("rw1063")?.address(0x3C)?)?;
/// let mut analyzer = Analyzer::with_operations(&setup)?;
/// let us = Duration::from_micros;
///
/// // Function Set, Display On and Clear; then text, without waiting for Clear.
/// analyzer.push_i2c(us(50_000)..us(50_450), I2cFrame::write(0x3C, &[0x00, 0x38, 0x0C, 0x01]))?;
/// analyzer.push_i2c(us(50_460)..us(50_820), I2cFrame::write(0x3C, b"\x40Hi"))?;
///
/// assert_eq!(analyzer.screen().rows()[0].trim_end(), "Hi");
/// assert_eq!(analyzer.findings()[0].rule(), "busy-write");
/// assert_eq!(analyzer.take_operations()[2].text(), "Clear display");
/// assert!(analyzer.take_operations().is_empty());
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Analyzer {
    setup: Setup,
    engine: engine::Analyzer,
    kept: Kept,
    input: Input,
    now: Time,
}

#[derive(Clone)]
enum Input {
    Nothing,
    /// The latest levels, which wait because more pins may change at the same time.
    Levels(Sample),
    Frames(FrameClock),
}

#[derive(Clone)]
struct Kept {
    wants: Wants,
    operations: Vec<Operation>,
}

impl Listener for Kept {
    fn operation(&mut self, operation: &engine::Operation) {
        self.operations.push(Operation(operation.owned()));
    }
}

impl Analyzer {
    /// An analyzer whose memory does not grow with the traffic. It keeps no operations.
    ///
    /// # Errors
    /// If the controller's profile names an unknown instruction set.
    pub fn new(setup: &Setup) -> Result<Self, Error> {
        Self::wanting(setup.clone(), Wants::default(), Detail::Logic)
    }

    /// An analyzer that also keeps every operation.
    ///
    /// # Errors
    /// The same as for [`new`](Self::new).
    pub fn with_operations(setup: &Setup) -> Result<Self, Error> {
        Self::wanting(setup.clone(), Wants::OPERATIONS, Detail::Logic)
    }

    fn wanting(mut setup: Setup, wants: Wants, detail: Detail) -> Result<Self> {
        setup.inner.recording.detail = detail;
        let engine = engine::Analyzer::new(setup.inner.clone(), 0, &setup.policy, wants, Time::ZERO);
        Ok(Self {
            engine: engine.map_err(Error::in_options)?,
            kept: Kept { wants, operations: Vec::new() },
            input: Input::Nothing,
            now: Time::ZERO,
            setup,
        })
    }

    /// Sets pins high (`true`) or low. The others keep their levels.
    ///
    /// Until they are first set, WR, RD, CS, SCL, SDA and VDD are high, and the other pins are low.
    ///
    /// ```
    /// use std::time::Duration;
    /// use lcdscope::{Analyzer, Options, Pin, Setup};
    ///
    /// let mut analyzer = Analyzer::new(&Setup::new(&Options::new())?)?;
    /// let ns = Duration::from_nanos;
    /// analyzer.push_levels(ns(1000), &[(Pin::D4, true), (Pin::D5, true), (Pin::E, true)])?;
    /// analyzer.push_levels(ns(1100), &[(Pin::E, false)])?;
    /// assert_eq!(analyzer.findings()[0].rule(), "pulse-width");
    /// # Ok::<(), lcdscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If time goes back, the bus has no such pin, or frames have been pushed. Nothing is changed then.
    pub fn push_levels(&mut self, time: Duration, levels: &[(Pin, bool)]) -> Result<(), Error> {
        let (time, wiring) = (self.checked(time)?, &self.setup.inner.wiring);
        let before = match self.input {
            Input::Nothing => Sample::known(Time::ZERO, wiring.pins.only(&IDLE_HIGH).used()),
            Input::Levels(sample) => sample,
            Input::Frames(_) => bail!("this analyzer has been given frames, so it cannot take levels"),
        };
        let mut sample = Sample { time, ..before };
        for &(pin, high) in levels {
            let missing = || error!("this setup ({}) has no {} pin", wiring.title(), pin.label());
            sample.set(wiring.pins[pin].ok_or_else(missing)?.mask(), Level::of(high));
        }
        if time > before.time {
            self.engine.push(Signals { samples: &[before], parts: &[] }, &mut self.kept);
        }
        (self.input, self.now) = (Input::Levels(sample), time);
        Ok(())
    }

    /// Takes an I2C frame, whose bytes share the time evenly.
    ///
    /// # Errors
    /// If time goes back, the bus is not I2C, or levels have been pushed. Nothing is changed then.
    pub fn push_i2c(&mut self, during: Range<Duration>, frame: I2cFrame) -> Result<(), Error> {
        if !self.setup.bus().is_i2c() {
            bail!("this setup ({}) takes no I2C frames", self.setup.bus().title());
        }
        self.push_frame(during, frame.contents()?)
    }

    /// Takes an SPI frame, whose words share the time evenly.
    ///
    /// # Errors
    /// If time goes back, the bus is not SPI, or levels have been pushed. Nothing is changed then.
    pub fn push_spi(&mut self, during: Range<Duration>, frame: SpiFrame) -> Result<(), Error> {
        if self.setup.channel(Pin::Sck).is_none() {
            bail!("this setup ({}) takes no SPI frames", self.setup.bus().title());
        }
        self.push_frame(during, frame.contents()?)
    }

    fn push_frame(&mut self, during: Range<Duration>, contents: Vec<Content>) -> Result<()> {
        let (start, end) = (self.checked(during.start)?, Time::after(during.end)?);
        if end < start {
            bail!("the frame ends at {end}, before it starts at {start}");
        }
        let mut clock = match &self.input {
            Input::Nothing => {
                *self = Self::wanting(self.setup.clone(), self.kept.wants, Detail::Decoded)?;
                FrameClock::START
            }
            Input::Frames(clock) => clock.clone(),
            Input::Levels(_) => bail!("this analyzer has been given levels, so it cannot take frames"),
        };
        let length = (end - start) / contents.len().max(1) as i64;
        let mut parts: Vec<FramePart> = vec![clock.part(start, Span::ZERO, Content::Begin)];
        let starts = (0..).map(|index| start + length * index);
        parts.extend(starts.zip(contents).map(|(time, content)| clock.part(time, length, content)));
        parts.push(clock.part(end, Span::ZERO, Content::End));
        self.engine.push(Signals { samples: &[], parts: &parts }, &mut self.kept);
        (self.input, self.now) = (Input::Frames(clock), end);
        Ok(())
    }

    fn checked(&self, time: Duration) -> Result<Time> {
        let time = Time::after(time)?;
        if time < self.now {
            bail!("time goes back from {} to {time}", self.now);
        }
        Ok(time)
    }

    /// A copy of the engine that has carried out everything, as if the signals ended here.
    fn finished(&self, listener: &mut dyn Listener) -> engine::Analyzer {
        let mut engine = self.engine.clone();
        if let Input::Levels(sample) = self.input {
            engine.push(Signals { samples: &[sample], parts: &[] }, listener);
        }
        engine.flush(Stop::End(self.now), listener);
        engine
    }

    /// All results so far. Half a byte at the end is not a fault, because its other half may follow.
    pub fn analysis(&self) -> DisplayAnalysis {
        let outcome = self.finished(&mut engine::Unobserved).outcome(self.now, None);
        DisplayAnalysis::new(outcome, &self.setup.policy)
    }

    /// The screen now.
    pub fn screen(&self) -> Screen {
        self.analysis().screen().clone()
    }

    /// The findings so far. Those that spoil the screen come first.
    pub fn findings(&self) -> Vec<Finding> {
        self.analysis().findings().to_vec()
    }

    /// The operations so far. There are none unless the analyzer was made
    /// [`with_operations`](Self::with_operations).
    pub fn operations(&self) -> Vec<Operation> {
        let mut kept = self.kept.clone();
        self.finished(&mut kept);
        kept.operations
    }

    /// Removes and gives the operations that are complete, so that memory does not grow. The last few are
    /// held as lookahead, and only [`operations`](Self::operations) shows them.
    pub fn take_operations(&mut self) -> Vec<Operation> {
        std::mem::take(&mut self.kept.operations)
    }
}
