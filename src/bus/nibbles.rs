//! Takes the strobes of a 4-bit bus; emits bytes, following Function Set in and out of 8-bit mode.
//!
//! Strobes are held until RS or R/W changes. Such a run must hold whole bytes, so an odd one shows that the
//! alignment was lost, and `alignment` finds where.

use super::alignment::{self, Aligner, Ends, ORPHAN_COST};
use super::{Fault, Form, Stop, Transfer};
use crate::setup::NibbleState;
use crate::units::{Span, Time};

/// Strobes looked at before deciding what state the capture starts in: an initialisation and some text.
const OPENING: usize = 48;
/// An opening of nothing but polls, or of one long run, is not held for longer than this.
const LONGEST_OPENING: usize = 32 * OPENING;
/// Floating lines give a few stray strobes before a reset sequence. More than this is traffic.
const MOST_NOISE: usize = 8;
/// More data nibbles than this among those strays are text.
const MOST_NOISE_TEXT: usize = 3;
/// Longer than the 160 strobes of a whole screen, so that ordinary runs are judged whole.
const LONGEST_RUN: usize = 512;
/// When a run is too long to hold, two rows of text stay behind as context.
const KEPT_OF_LONG_RUN: usize = 64;
/// No driver pauses this long inside a byte.
const FINISHED_AFTER: Span = Span::from_ms(50);
const RESET: [u8; 4] = [3, 3, 3, 2];
/// The same sent as whole bytes, as RPLCD does. In 4-bit mode it would be four Return Homes, which nobody
/// means.
const PADDED_RESET: [u8; 8] = [0, 3, 0, 3, 0, 3, 0, 2];
const WS0010_SYNC: [u8; 6] = [0, 0, 0, 0, 0, 2];

#[derive(Clone)]
pub struct Pairing {
    /// The first strobes, until the starting state is decided.
    opening: Option<Vec<Transfer>>,
    /// The controller has just been powered, and has had no reset nibble since.
    cold: bool,
    warm_start: Option<NibbleState>,
    eight_bit: bool,
    /// The capture began between two nibbles.
    starts_halfway: bool,
    run: Vec<Transfer>,
    /// Glitches within the run, to be emitted in their place.
    spikes: Vec<Transfer>,
    aligner: Aligner,
}

fn starts_with(strobes: &[Transfer], pattern: &[u8]) -> bool {
    strobes.len() >= pattern.len()
        && strobes
            .iter()
            .zip(pattern)
            .all(|(strobe, &value)| strobe.is_instruction_write() && strobe.nibble() == Some(value))
}

impl Pairing {
    pub fn new(cold: bool, start: Option<NibbleState>) -> Self {
        Self {
            opening: Some(Vec::new()),
            cold,
            warm_start: start.filter(|&state| state != NibbleState::EightBit),
            eight_bit: true,
            starts_halfway: false,
            run: Vec::new(),
            spikes: Vec::new(),
            aligner: Aligner::default(),
        }
    }

    pub fn earliest_held(&self) -> Option<Time> {
        self.opening.iter().flatten().chain(&self.run).chain(&self.spikes).map(|strobe| strobe.end).min()
    }

    /// The same as pushing each, but strobes that only lengthen the run are copied together.
    pub fn push_all(
        &mut self,
        mut strobes: &[Transfer],
        out: &mut Vec<Transfer>,
        faults: &mut Vec<(Time, Fault)>,
    ) {
        while let Some(&strobe) = strobes.split_off_first() {
            self.push(strobe, out, faults);
            if let Some(&Transfer { rs, read, .. }) = self.run.first() {
                let goes_on =
                    |next: &&Transfer| (next.rs, next.read) == (rs, read) && next.form != Form::Spike;
                let count = strobes.iter().take(LONGEST_RUN - self.run.len()).take_while(goes_on).count();
                self.run.extend_from_slice(&strobes[..count]);
                strobes = &strobes[count..];
            }
        }
    }

    #[inline]
    pub fn push(&mut self, strobe: Transfer, out: &mut Vec<Transfer>, faults: &mut Vec<(Time, Fault)>) {
        if let Some(opening) = &mut self.opening {
            opening.push(strobe);
            if opening.len().is_multiple_of(OPENING) {
                self.review_opening(out, faults);
            }
        } else if strobe.form == Form::Spike && self.spikes.len() < LONGEST_RUN {
            self.spikes.push(strobe);
        } else if strobe.form == Form::Spike {
            out.push(strobe);
        } else {
            if self.run.first().is_some_and(|first| (first.rs, first.read) != (strobe.rs, strobe.read)) {
                self.settle(self.run.len(), Ends::AtByte, out, faults);
            } else if self.run.len() == LONGEST_RUN {
                self.settle(LONGEST_RUN - KEPT_OF_LONG_RUN, Ends::Anywhere, out, faults);
            }
            self.run.push(strobe);
        }
    }

    pub fn flush(&mut self, stop: Stop, out: &mut Vec<Transfer>, faults: &mut Vec<(Time, Fault)>) {
        let is_end = stop != Stop::Pause;
        if is_end || self.opening.as_ref().is_some_and(|opening| opening.iter().any(|strobe| strobe.rs)) {
            self.decide_start(out, faults);
        }
        if is_end || self.run.len().is_multiple_of(2) {
            let has_finished = match (stop, self.run.last()) {
                (Stop::End(end), Some(last)) => end - last.end > FINISHED_AFTER,
                _ => false,
            };
            self.settle(
                self.run.len(),
                if has_finished { Ends::AtByte } else { Ends::Anywhere },
                out,
                faults,
            );
        }
        if is_end {
            out.extend(self.run.drain(..).map(|strobe| Transfer { form: Form::Torn, ..strobe }));
            out.append(&mut self.spikes);
        }
    }

    /// Polls say nothing about the starting state, and one long run little, so the opening grows past them.
    fn review_opening(&mut self, out: &mut Vec<Transfer>, faults: &mut Vec<(Time, Fault)>) {
        let Some(opening) = &mut self.opening else { return };
        let writes = || opening.iter().filter(|strobe| !strobe.read);
        let is_telling = writes().count() >= OPENING / 2
            && writes().any(|strobe| strobe.rs)
            && writes().any(|strobe| !strobe.rs);
        if opening.len() >= LONGEST_OPENING && writes().next().is_none() {
            out.extend(opening.as_chunks::<2>().0.iter().map(|[upper, lower]| upper.paired_with(lower)));
            opening.clear();
        } else if is_telling || opening.len() >= 2 * LONGEST_OPENING {
            self.decide_start(out, faults);
        }
    }

    /// Tries each state that the controller may have been in and keeps the one that fits best.
    fn decide_start(&mut self, out: &mut Vec<Transfer>, faults: &mut Vec<(Time, Fault)>) {
        let Some(opening) = self.opening.take() else { return };
        let is_text = |noise: &[Transfer]| {
            noise.iter().filter(|strobe| strobe.rs && !strobe.read).count() > MOST_NOISE_TEXT
        };
        let reset_at = (0..opening.len().min(MOST_NOISE + 1))
            .find(|&at| starts_with(&opening[at..], &RESET) && !is_text(&opening[..at]));
        let noise = reset_at.unwrap_or(0);
        out.extend(opening[..noise].iter().map(|&strobe| Transfer { form: Form::Lone, ..strobe }));
        let has_no_reset = reset_at.is_none() && !starts_with(&opening, &PADDED_RESET);
        if let Some(state) = self.warm_start.filter(|_| has_no_reset) {
            (self.eight_bit, self.starts_halfway) = (false, state == NibbleState::HalfByte);
        } else if has_no_reset && !self.cold {
            let misfit = |&(eight_bit, starts_halfway): &(bool, bool)| {
                let mut trial = Self { opening: None, eight_bit, starts_halfway, ..Self::new(false, None) };
                let (mut transfers, mut faults) = (Vec::new(), Vec::new());
                opening.iter().for_each(|&strobe| trial.push(strobe, &mut transfers, &mut faults));
                trial.flush(Stop::Cut, &mut transfers, &mut faults);
                alignment::misfit(&transfers, &opening) + ORPHAN_COST / 2 * faults.len() as u32
            };
            (self.eight_bit, self.starts_halfway) = [(true, false), (false, false), (false, true)]
                .into_iter()
                .min_by_key(misfit)
                .unwrap_or((true, false));
        }
        opening[noise..].iter().for_each(|&strobe| self.push(strobe, out, faults));
    }

    /// Emits the first `count` strobes of the run, less one that may still get its partner.
    fn settle(&mut self, count: usize, ends: Ends, out: &mut Vec<Transfer>, faults: &mut Vec<(Time, Fault)>) {
        let (run, first_emitted) = (std::mem::take(&mut self.run), out.len());
        let mut rest = &run[..count];
        while let Some(first) = rest.first() {
            let taken = if std::mem::take(&mut self.starts_halfway) {
                out.push(Transfer { form: Form::Torn, ..*first });
                1
            } else if self.eight_bit {
                self.take_in_eight_bit_mode(rest, out, faults)
            } else if first.is_instruction_write() {
                self.take_instructions(rest, ends, out)
            } else {
                self.aligner.pair_up(rest, ends, out)
            };
            if taken == 0 && ends == Ends::Anywhere && rest.len() == 1 {
                break;
            }
            rest = &rest[taken..];
        }
        let used = count - rest.len();
        self.run = run;
        self.run.drain(..used);
        if !self.spikes.is_empty() {
            out.append(&mut self.spikes);
            out[first_emitted..].sort_by_key(|transfer| transfer.end);
        }
    }

    fn take_in_eight_bit_mode(
        &mut self,
        run: &[Transfer],
        out: &mut Vec<Transfer>,
        faults: &mut Vec<(Time, Fault)>,
    ) -> usize {
        let first = run[0];
        // The ST7066U and WH1602A flows go from 8-bit mode straight to Function Set in pairs, sent twice.
        // They begin with a 3. Straight after power-on, the first 2 is a whole instruction.
        let repeats_function_set = match run {
            [_, second, ..] => second
                .nibble()
                .is_some_and(|format| format & 3 != 2 && starts_with(run, &[2, format, 2, format])),
            _ => false,
        };
        if repeats_function_set && !self.cold {
            self.eight_bit = false;
            return 0;
        } else if first.rs && !first.read && run.len() > 1 {
            faults.push((first.end, Fault::LeftInEightBitMode));
            self.eight_bit = false;
            return 0;
        }
        self.eight_bit = !starts_with(run, &[2]);
        self.cold &= !starts_with(run, &[3]);
        let is_sync = first.nibble() == Some(0)
            && (starts_with(run, &[0, 0]) || out.last().is_some_and(|last| last.form == Form::Sync));
        out.push(Transfer {
            form: if is_sync && first.is_instruction_write() { Form::Sync } else { Form::Lone },
            ..first
        });
        1
    }

    /// Pairs instructions up to the next point where one of them changes the interface.
    fn take_instructions(&mut self, run: &[Transfer], ends: Ends, out: &mut Vec<Transfer>) -> usize {
        let returns_to_four_bit =
            |at: usize| run[at..].iter().skip(2).take(4).any(|strobe| strobe.nibble() == Some(2));
        let selects_eight_bit = |at: usize| {
            at.is_multiple_of(2)
                && at + 1 < run.len()
                && run[at].nibble() == Some(3)
                && (returns_to_four_bit(at) || run.len().is_multiple_of(2))
        };
        let is_sync = |at: usize| starts_with(&run[at..], &WS0010_SYNC);
        let Some(at) = (0..run.len())
            .find(|&at| starts_with(&run[at..], &RESET) || selects_eight_bit(at) || is_sync(at))
        else {
            return self.aligner.pair_up(run, ends, out);
        };
        let paired = self.aligner.pair_up(&run[..at], Ends::Anywhere, out);
        out.extend(run[paired..at].iter().map(|&strobe| Transfer { form: Form::Torn, ..strobe }));
        // A reset explains a byte that was cut off just before it.
        let mut half_way = paired < at;
        if let Some(last) = out.last_mut()
            && last.form == Form::Orphan
            && (starts_with(&run[at..], &RESET) || is_sync(at))
        {
            last.form = Form::Torn;
            half_way = true;
        }
        if is_sync(at) {
            out.extend(run[at..at + 4].iter().map(|&strobe| Transfer { form: Form::Sync, ..strobe }));
            out.push(run[at + 4].paired_with(&run[at + 5]));
            return at + WS0010_SYNC.len();
        }
        self.eight_bit = true;
        if half_way {
            return at;
        }
        out.push(run[at].paired_with(&run[at + 1]));
        at + 2
    }
}
