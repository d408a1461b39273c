//! A display's finished screens with their live values masked, and the assertions on them.

use super::assertions::Watch;
use super::frames::{Frame, Frames, Last, Reason, Sight};
use super::looks::looks;
use super::mask::Mask;
use crate::analysis::{Examined, Observer};
use crate::emulator::{Display, UNKNOWN_CELL};
use crate::engine::{Change, Listener, Operation};
use crate::error::{Result, bail};
use crate::units::Time;

/// A half-drawn screen is compared with this many earlier ones, which covers the pages of a menu.
const SCREENS_REMEMBERED: usize = 32;
/// About as many as the largest snapshot holds.
const MOST_SCREENS: usize = 300_000;

#[derive(Debug, Clone)]
pub struct Shown {
    pub time: Time,
    pub is_lit: bool,
    pub lines: Vec<String>,
    pub masked: Vec<String>,
    /// Glyphs, the cursor and the like.
    pub looks: Vec<String>,
}

impl Shown {
    fn of(frame: &Frame, mask: &Mask, sight: Sight) -> Self {
        let mut screen = frame.screen.clone();
        if let Some(rest) = frame.at_rest {
            (screen.cursor, screen.backlight) = (rest.cursor, rest.backlight);
        }
        let screen = if sight == Sight::Shown { screen.into_seen() } else { screen };
        let lines = screen.lines();
        let masked = mask.rows(&lines);
        let looks =
            if sight == Sight::Shown { looks(&screen, &masked, frame.at_rest.is_some()) } else { Vec::new() };
        Self { time: frame.time, is_lit: frame.is_lit(), lines, masked, looks }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.is_lit, &self.masked, &self.looks) == (other.is_lit, &other.masked, &other.looks)
    }
}

pub struct Screens {
    /// Successive screens that are alike count as one.
    pub shown: Vec<Shown>,
    /// The last finished screen, with its own values.
    pub last: Option<Shown>,
}

/// Replays one display. `watch` sees every finished screen.
pub fn screens_of(
    examined: &Examined,
    index: usize,
    mask: &Mask,
    sight: Sight,
    watch: &mut Watch,
) -> Result<Screens> {
    let power_on = examined.results.displays[index].setup.recording.power_on;
    let list = List { mask, sight, watch, shown: Vec::new(), last: None, origin: power_on };
    let mut collector = Collector { frames: Frames::new(sight), list };
    examined.replay_one(index, &mut collector)?;
    if collector.has_enough() {
        bail!(
            "there are more than {MOST_SCREENS} different screens: mask the values, or record a shorter trace"
        );
    }
    let Collector { frames, mut list } = collector;
    let last = frames.finish(examined.results.capture.end, &mut |frame, reason| list.add(frame, reason));
    if let Some(last) = last.filter(|last| !list.is_half_drawn(last)) {
        list.add(&last.frame, Reason::Paused);
        list.keep(&last.frame);
    }
    Ok(Screens { shown: list.shown, last: list.last })
}

struct Collector<'a, 'b> {
    frames: Frames,
    list: List<'a, 'b>,
}

struct List<'a, 'b> {
    mask: &'a Mask,
    sight: Sight,
    watch: &'a mut Watch<'b>,
    shown: Vec<Shown>,
    last: Option<Shown>,
    /// The last power-on, or else the first write.
    origin: Option<Time>,
}

impl List<'_, '_> {
    fn add(&mut self, frame: &Frame, reason: Reason) {
        if frame.is_lit() && !frame.screen.is_blank() {
            self.watch.see(frame, self.origin.unwrap_or(frame.time));
            if reason == Reason::Replaced {
                self.keep(frame);
            }
        } else if !frame.is_lit() && self.sight == Sight::Shown && !self.shown.is_empty() {
            self.keep(frame);
        }
    }

    fn keep(&mut self, frame: &Frame) {
        let screen = Shown::of(frame, self.mask, self.sight);
        // A capture that starts in the middle of a screen has only part of it.
        if let [first] = &self.shown[..]
            && unknown_cells(first) > unknown_cells(&screen)
        {
            self.shown.clear();
        }
        if self.shown.last().is_none_or(|last| !last.is_like(&screen)) {
            self.shown.push(screen.clone());
        }
        self.last = Some(screen);
    }

    /// The capture ends while the firmware draws one of its earlier screens again.
    fn is_half_drawn(&self, Last { frame, may_be_half_drawn, cursor }: &Last) -> bool {
        let Some(before) = self.last.as_ref().filter(|_| *may_be_half_drawn && frame.is_lit()) else {
            return false;
        };
        let now = Shown::of(frame, self.mask, self.sight);
        let is_on_the_way_to = |target: &Shown| {
            (0..now.lines.len().min(target.lines.len())).all(|row| match *cursor {
                Some((cursor_row, column)) if cursor_row == row => {
                    let written: String = now.lines[row].chars().take(column + 1).collect();
                    self.mask.may_become(&written, &target.lines[row])
                }
                _ => {
                    Some(&now.masked[row]) == before.masked.get(row)
                        || self.mask.is_part_of(&now.lines[row], &target.lines[row])
                }
            })
        };
        let earlier = || self.shown.iter().rev().take(SCREENS_REMEMBERED);
        earlier().all(|target| !target.is_like(&now)) && earlier().any(is_on_the_way_to)
    }
}

fn unknown_cells(screen: &Shown) -> usize {
    screen.lines.iter().map(|line| line.matches(UNKNOWN_CELL).count()).sum()
}

impl Listener for Collector<'_, '_> {
    fn operation(&mut self, operation: &Operation) {
        if !operation.is_noise && !operation.transfer.read {
            self.list.origin.get_or_insert(operation.transfer.start);
        }
        self.frames.follow(operation, &mut |frame, reason| self.list.add(frame, reason));
    }

    fn display_changes(&mut self, time: Time, change: Change, sent: &Display, shown: &Display) {
        let screen = self.list.sight.of(sent, shown);
        let report = &mut |frame: &Frame, reason| self.list.add(frame, reason);
        match screen.backlight {
            Some(_) => self.frames.light(time, screen.backlight, report),
            None => self.frames.change(time, screen, report),
        }
        if change == Change::PowerOn {
            self.list.origin = Some(time);
        }
    }
}

impl Observer for Collector<'_, '_> {
    fn has_enough(&self) -> bool {
        self.list.shown.len() > MOST_SCREENS
    }
}
