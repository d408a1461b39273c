//! Reads one capture on two parts side by side, and compares what an eye would see.

use std::collections::{BTreeMap, VecDeque};
use std::mem::discriminant;

use crate::analysis::{Examined, Observer, Pass, Results};
use crate::chip::Position;
use crate::emulator::{Action, Display, Instruction, Screen};
use crate::engine::{Change, Listener, Operation, Unobserved, VISIBLE_PAUSE};
use crate::error::Result;
use crate::setup::Setup;
use crate::units::{Span, Time};

/// What differs between the present part and the other one. Each pair is in that order.
#[derive(Default)]
pub struct Sights {
    /// The screens were compared.
    pub is_taken: bool,
    /// Some cell has another code, for long enough to be seen.
    pub has_other_cells: bool,
    pub characters: BTreeMap<u8, Character>,
    pub instructions: BTreeMap<u8, Meaning>,
    /// The address at which each row begins, at the end.
    pub row_addresses: Option<[Vec<Option<u8>>; 2]>,
    /// The different screens that stand longest, or else the last ones.
    pub screens: Option<(Time, [Screen; 2])>,
    /// How much those screens tell: whether they differ, and for how long.
    weight: (bool, Span),
    pub(super) starts_follower: bool,
}

/// What each ROM draws for one code.
pub type Character = [char; 2];
/// What each controller makes of one byte.
pub type Meaning = [String; 2];

/// The display after a transfer, or after a change of its supply.
struct Moment {
    time: Time,
    screen: Screen,
    write: Option<(u8, Action)>,
}

#[derive(Default)]
struct Moments {
    waiting: VecDeque<Moment>,
    row_addresses: Vec<Option<u8>>,
}

impl Observer for Moments {}

impl Listener for Moments {
    fn operation(&mut self, operation: &Operation) {
        let transfer = operation.transfer;
        if transfer.read {
            return;
        } else if !transfer.rs {
            self.row_addresses = operation.display.row_addresses();
        }
        let write = transfer.byte.filter(|_| !operation.is_noise && !transfer.is_nibble());
        let (screen, write) =
            (operation.shown.screen().into_seen(), write.map(|byte| (byte, operation.action)));
        self.waiting.push_back(Moment { time: transfer.end, screen, write });
    }

    fn display_changes(&mut self, time: Time, _: Change, _: &Display, shown: &Display) {
        self.waiting.push_back(Moment { time, screen: shown.screen().into_seen(), write: None });
    }
}

/// One part's pass, read as far as it is asked for.
struct Side {
    pass: Pass,
    moments: Moments,
    screen: Option<Screen>,
}

impl Side {
    fn new(examined: &Examined, display: usize, setup: Setup) -> Result<Self> {
        let mut moments = Moments::default();
        Ok(Self { pass: examined.reopen_as(display, setup, &mut moments)?, moments, screen: None })
    }

    fn next_time(&mut self) -> Result<Time> {
        while self.moments.waiting.is_empty() && self.pass.step(&mut self.moments)? {}
        Ok(self.moments.waiting.front().map_or(Time::NEVER, |moment| moment.time))
    }

    /// Moves on if its next moment is at this time, and gives what is written then.
    fn advance(&mut self, time: Time) -> Option<(u8, Action)> {
        let moment = self.moments.waiting.pop_front_if(|moment| moment.time == time)?;
        self.screen = Some(moment.screen);
        moment.write
    }
}

/// The results of one display under another `setup`. With `looks_at_screens`, it adds to the `sights`.
pub fn on_another_part(
    examined: &Examined,
    display: usize,
    setup: Setup,
    looks_at_screens: bool,
    sights: &mut Sights,
) -> Result<Results> {
    if !looks_at_screens {
        return examined.reopen_as(display, setup, &mut Unobserved)?.complete(&mut Unobserved);
    }
    let own_setup = examined.results.displays[display].setup.clone();
    let (mut own, mut other) =
        (Side::new(examined, display, own_setup)?, Side::new(examined, display, setup)?);
    let mut differs_since: Option<Time> = None;
    let mut now = own.next_time()?.min(other.next_time()?);
    while now != Time::NEVER {
        if let (Some(one), Some(another)) = (own.advance(now), other.advance(now)) {
            sights.compare_writes(one, another);
        }
        let next = own.next_time()?.min(other.next_time()?);
        if let (Some(one), Some(another)) = (&own.screen, &other.screen) {
            let is_last = next == Time::NEVER;
            let difference = Difference::of(one, another);
            differs_since = difference.has_other_cells.then(|| differs_since.unwrap_or(now));
            let is_seen = differs_since.is_some_and(|since| is_last || next - since >= VISIBLE_PAUSE);
            sights.has_other_cells |= is_seen;
            let stands =
                if is_last { (examined.results.capture.end - now).max(VISIBLE_PAUSE) } else { next - now };
            let weight = (is_seen || !difference.characters.is_empty(), stands);
            if (weight.0 && weight > sights.weight) || (is_last && !sights.weight.0) {
                (sights.screens, sights.weight) = (Some((now, [one.clone(), another.clone()])), weight);
            }
            sights.characters.extend(difference.characters);
        }
        now = next;
    }
    sights.is_taken = true;
    let rows = [own.moments.row_addresses, other.moments.row_addresses];
    if rows[0].iter().zip(&rows[1]).any(|(one, another)| one != another) {
        sights.row_addresses = Some(rows);
    }
    Ok(other.pass.tracker.results())
}

impl Sights {
    fn compare_writes(&mut self, (byte, own): (u8, Action), (other_byte, other): (u8, Action)) {
        self.starts_follower |= matches!(other, Action::Instruction(Instruction::Follower { on: true, .. }));
        let may_differ = match (own, other) {
            (Action::Instruction(Instruction::Own { .. }), _) => true,
            // What the fields of one instruction change shows on the screen.
            (Action::Instruction(one), Action::Instruction(another)) => {
                discriminant(&one) != discriminant(&another)
            }
            _ => discriminant(&own) != discriminant(&other),
        };
        if may_differ && byte == other_byte && !self.instructions.contains_key(&byte) {
            let meanings = [own, other].map(|action| match action {
                Action::Instruction(instruction) => instruction.to_string(),
                _ => "Write to RAM".to_owned(),
            });
            self.instructions.extend((meanings[0] != meanings[1]).then_some((byte, meanings)));
        }
    }
}

#[derive(Default)]
struct Difference {
    has_other_cells: bool,
    characters: Vec<(u8, Character)>,
}

impl Difference {
    /// A cell that only the larger glass has must be blank. One that the capture never set may be anything.
    fn of(own: &Screen, other: &Screen) -> Self {
        let mut difference = Self::default();
        let (rows, columns) =
            (own.glass.rows.max(other.glass.rows), own.glass.columns.max(other.glass.columns));
        for position in (0..rows).flat_map(|row| (0..columns).map(move |column| Position { row, column })) {
            let (Some(code), Some(other_code)) = (own.code_at(position), other.code_at(position)) else {
                continue;
            };
            let characters = [own, other].map(|screen| screen.character(Some(code)));
            if code != other_code {
                difference.has_other_cells = true;
            } else if characters[0] != characters[1]
                || (characters[0] == char::REPLACEMENT_CHARACTER && own.rom != other.rom)
            {
                difference.characters.push((code, characters));
            }
        }
        let shapes = |screen: &Screen| {
            (screen.graphic.is_some(), screen.tall_rows, screen.reversed_rows, screen.icons, screen.turn)
        };
        let dots = |screen: &Screen| screen.words.as_ref().is_some_and(|words| words.dots.is_some());
        let is_known = |screen: &Screen| screen.glyphs.iter().flatten().all(Option::is_some);
        let has_other_glyphs =
            own.glyphs.len() == other.glyphs.len() && own.glyphs != other.glyphs && is_known(own);
        difference.has_other_cells |=
            shapes(own) != shapes(other) || dots(own) != dots(other) || has_other_glyphs;
        difference
    }
}
