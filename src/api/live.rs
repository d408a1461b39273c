//! Detection and analysis for a program that gets an analyzer's signals piece by piece.

use std::ops::Range;

use super::analysis::Analysis;
use super::frames::SpiFrame;
use super::operations::{Operation, Queue};
use super::options::Options;
use super::second_look::SecondLook;
use crate::analysis::{Next, Tracker};
use crate::capture::{Batch, Content, Ending, FrameClock, Header, Sample};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::pin::Line;
use crate::rules::Policy;
use crate::setup::Detail;
use crate::units::{Span, Time};

/// Unless the traffic pauses, the first search waits for so many changes: a start-up and a screen or two.
const CHANGES_AT_ONCE: usize = 4096;
/// A pause starts a search only if the traffic has grown by one part in so many, or a bus with no display
/// would be searched after every frame.
const GROWTH_BETWEEN_SEARCHES: u64 = 16;
/// A decoder's frames place the latching edge to about one I2C bit.
const FRAME_RESOLUTION: Span = Span::from_us(10);

/// Finds and analyses displays in signals that are pushed into it, as `lcdscope watch` does.
///
/// An [`Analyzer`](crate::Analyzer) is told its setup, and this one detects it. Its memory does not grow if
/// the operations are taken. Times are nanoseconds, and must not go back.
///
/// Near the start, the setup is detected again as more is known. That can change the results, but an
/// operation that has been taken does not come again.
///
/// ```
/// use lcdscope::{LiveAnalyzer, Options};
///
/// let mut analyzer = LiveAnalyzer::of_i2c(&Options::new())?;
/// let mut now = 5e7;
/// for frame in [&[0x78, 0x00, 0x38, 0x0C, 0x01][..], b"\x78\x40Hello"] {
///     analyzer.begin_frame(now)?;
///     for &byte in frame {
///         analyzer.push_i2c_byte(now..now + 9e4, byte, true)?;
///         now += 9e4;
///     }
///     analyzer.end_frame(now)?;
///     now += 5e6;
/// }
/// analyzer.pause(now)?;
/// assert_eq!(analyzer.take_operations()?[2].text(), "Clear display");
/// assert_eq!(analyzer.analysis()?.screen().rows()[0].trim_end(), "Hello");
/// # Ok::<(), lcdscope::Error>(())
/// ```
pub struct LiveAnalyzer {
    tracker: Tracker,
    /// Until the start is over.
    second_look: Option<SecondLook>,
    policy: Policy,
    input: Input,
    /// What the tracker has not had yet.
    batch: Batch,
    queue: Queue,
    /// The end of the last operation that was taken.
    taken_until: Time,
    /// What `taken_until` was at the last second look, which has decoded those operations again.
    repeats_until: Time,
    clock: FrameClock,
    now: Time,
    /// Changes and parts of frames so far, and their count at the last search.
    pushed: u64,
    searched_at: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Levels { lines: u64, last: Sample },
    I2c,
    Spi,
    Finished,
}

impl LiveAnalyzer {
    /// For the levels of these channels. Names such as `RS` or `SCL` help, as in a file.
    ///
    /// # Errors
    /// If there are not 1 to 64 channels, or the options contradict them.
    pub fn of_levels(channels: &[impl AsRef<str>], options: &Options) -> Result<Self, Error> {
        if !(1..=Line::COUNT).contains(&channels.len()) {
            bail!("an analyzer takes 1 to {} channels, not {}", Line::COUNT, channels.len());
        }
        let header = Header { channels: channels.iter().map(AsRef::as_ref).collect(), ..Header::default() };
        let lines = u64::MAX >> (Line::COUNT - channels.len());
        Self::new(header, Input::Levels { lines, last: Sample::BLANK }, options)
    }

    /// For decoded I2C frames.
    ///
    /// # Errors
    /// If the options contradict each other.
    pub fn of_i2c(options: &Options) -> Result<Self, Error> {
        Self::new(header_of_frames(&["SCL", "SDA"]), Input::I2c, options)
    }

    /// For decoded SPI frames. `has_rs` says that their words come with the level of an RS line.
    ///
    /// # Errors
    /// If the options contradict each other.
    pub fn of_spi(has_rs: bool, options: &Options) -> Result<Self, Error> {
        let fourth = if has_rs { "RS" } else { "MISO" };
        Self::new(header_of_frames(&["SCK", "MOSI", "CS", fourth]), Input::Spi, options)
    }

    fn new(header: Header, input: Input, options: &Options) -> Result<Self> {
        let second_look = SecondLook::new(header, options.0.clone());
        let (tracker, queue) = second_look.fresh_tracker()?;
        Ok(Self {
            tracker,
            second_look: Some(second_look),
            policy: options.0.policy.clone(),
            input,
            batch: Batch::default(),
            queue,
            taken_until: Time::LONG_AGO,
            repeats_until: Time::LONG_AGO,
            clock: FrameClock::START,
            now: Time::LONG_AGO,
            pushed: 0,
            searched_at: 0,
        })
    }

    /// The levels from this time on. Bit n is channel n.
    ///
    /// # Errors
    /// If the time is not later than that of the last levels, or a bit has no channel.
    pub fn push_levels(&mut self, time_ns: f64, high: u64) -> Result<(), Error> {
        let Input::Levels { lines, last } = self.input else { return Err(self.takes_no("levels")) };
        let sample = Sample { time: self.checked(time_ns)?, high, unknown: !lines };
        if high & !lines != 0 {
            bail!("0x{high:X} has more bits than the {} channels", lines.count_ones());
        } else if sample.time == last.time {
            bail!("the levels at {} have been given already", last.time);
        }
        self.now = sample.time;
        if sample.changes_from(&last) == 0 {
            return Ok(());
        }
        self.input = Input::Levels { lines, last: sample };
        self.batch.samples.push(sample);
        self.count_one()
    }

    /// A START, or chip select becoming active.
    ///
    /// # Errors
    /// If time goes back, or the analyzer takes no frames.
    pub fn begin_frame(&mut self, time_ns: f64) -> Result<(), Error> {
        self.push_part(time_ns..time_ns, Content::Begin)
    }

    /// A STOP, or chip select becoming inactive.
    ///
    /// # Errors
    /// The same as for [`begin_frame`](Self::begin_frame).
    pub fn end_frame(&mut self, time_ns: f64) -> Result<(), Error> {
        self.push_part(time_ns..time_ns, Content::End)
    }

    /// A byte as it is on the wire. The first of a frame holds the address and the read bit.
    ///
    /// # Errors
    /// If time goes back, or the analyzer is not for I2C.
    pub fn push_i2c_byte(&mut self, during_ns: Range<f64>, value: u8, acked: bool) -> Result<(), Error> {
        self.push_part(during_ns, Content::I2cByte { value, acked })
    }

    /// A word of 1 to 16 bits, with the level of RS and what MISO carries.
    ///
    /// # Errors
    /// If time goes back, the word does not fit, or the analyzer is not for SPI.
    pub fn push_spi_word(
        &mut self,
        during_ns: Range<f64>,
        (bits, word): (u8, u16),
        rs: bool,
        reply: Option<u8>,
    ) -> Result<(), Error> {
        let words = [word];
        let frame = SpiFrame::words(bits, &words).rs(rs).replies(reply.as_slice());
        frame.contents()?.into_iter().try_for_each(|content| self.push_part(during_ns.clone(), content))
    }

    fn push_part(&mut self, during_ns: Range<f64>, content: Content) -> Result<()> {
        match (self.input, content) {
            (Input::I2c, Content::SpiWord(_)) => return Err(self.takes_no("SPI words")),
            (Input::Spi, Content::I2cByte { .. }) => return Err(self.takes_no("I2C bytes")),
            (Input::I2c | Input::Spi, _) => {}
            _ => return Err(self.takes_no("frames")),
        }
        let (start, end) = (self.checked(during_ns.start)?, time_of(during_ns.end)?);
        if end < start {
            bail!("the byte or word ends at {end}, before it starts at {start}");
        }
        // A decoder may let a byte overlap what follows it.
        self.now = start;
        self.batch.parts.push(self.clock.part(start, end - start.max(self.clock.now), content));
        self.count_one()
    }

    /// Nothing has changed up to this time, so what is held as lookahead is carried out. A lost nibble is
    /// placed more exactly if this is not called within a text.
    ///
    /// # Errors
    /// If time goes back, or the options do not fit the display that is found.
    pub fn pause(&mut self, time_ns: f64) -> Result<(), Error> {
        self.now = self.checked(time_ns)?;
        if self.pushed - self.searched_at > self.searched_at / GROWTH_BETWEEN_SEARCHES {
            self.searched_at = self.pushed;
            self.hand_over(Next::Pause)?;
        }
        self.catch_up()?;
        self.tracker.rest_until(self.now, &mut self.queue);
        Ok(())
    }

    /// The signals end at this time.
    ///
    /// # Errors
    /// If time goes back, or there is no display traffic.
    pub fn finish(&mut self, time_ns: f64) -> Result<(), Error> {
        let time = self.checked(time_ns)?.max(self.clock.now);
        self.input = Input::Finished;
        self.hand_over(Next::End(Ending { time, ..Ending::default() }))
    }

    /// The operations since the last call, in order of time.
    ///
    /// # Errors
    /// If the options do not fit a display that is found.
    pub fn take_operations(&mut self) -> Result<Vec<Operation>, Error> {
        self.catch_up()?;
        let ready = &mut self.queue.ready;
        ready.retain(|it| it.index != 0 || it.transfer.end > self.repeats_until);
        self.taken_until = ready.back().map_or(self.taken_until, |last| last.transfer.end);
        Ok(ready.drain(..).map(Operation).collect())
    }

    /// The results up to the last of those operations, as if the signals ended there.
    ///
    /// # Errors
    /// If no display has been found yet.
    pub fn analysis(&self) -> Result<Analysis, Error> {
        if !self.tracker.has_a_display() {
            return Err(error!("no display traffic has been found yet").of_kind(ErrorKind::NoDisplay));
        }
        Ok(Analysis::new(&self.tracker.results(), &self.policy))
    }

    fn count_one(&mut self) -> Result<()> {
        self.pushed += 1;
        if self.batch.signals().len() < CHANGES_AT_ONCE { Ok(()) } else { self.hand_over(Next::More) }
    }

    /// Until there is a display, signals wait, so that it is chosen on as many as possible.
    fn catch_up(&mut self) -> Result<()> {
        let is_behind = self.tracker.has_a_display() && self.batch.signals().len() > 0;
        if is_behind { self.hand_over(Next::More) } else { Ok(()) }
    }

    fn hand_over(&mut self, next: Next) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        let renewed = self.second_look.as_mut().and_then(|look| look.take(&batch, &next, &self.tracker));
        self.second_look.take_if(|look| look.has_seen_enough());
        match renewed {
            Some((tracker, queue)) => {
                (self.tracker, self.queue, self.repeats_until) = (tracker, queue, self.taken_until);
                Ok(())
            }
            None => self.tracker.take(&batch, next, &mut self.queue).map(drop),
        }
    }

    fn checked(&self, time_ns: f64) -> Result<Time> {
        let time = time_of(time_ns)?;
        if self.input == Input::Finished {
            return Err(self.takes_no("more signals"));
        } else if time < self.now {
            bail!("time goes back from {} to {time}", self.now);
        }
        Ok(time)
    }

    fn takes_no(&self, what: &str) -> Error {
        let reason = match self.input {
            Input::Levels { .. } => "is for levels",
            Input::I2c => "is for I2C",
            Input::Spi => "is for SPI",
            Input::Finished => "has finished",
        };
        error!("this analyzer {reason}, so it takes no {what}")
    }
}

fn header_of_frames(channels: &[&str]) -> Header {
    let channels = channels.iter().collect();
    Header { channels, period: Some(FRAME_RESOLUTION), detail: Detail::Decoded, ..Header::default() }
}

fn time_of(nanoseconds: f64) -> Result<Time> {
    let picoseconds = nanoseconds.is_finite().then(|| (nanoseconds * 1e3).round() as i128);
    picoseconds.and_then(Time::from_ps).ok_or_else(Time::out_of_range)
}
