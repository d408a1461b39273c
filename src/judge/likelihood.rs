//! How likely some accesses are if the wires have certain faults. Several words that firmware may have meant
//! give the same word on such wires, so a few guesses at what it meant are followed side by side.

use std::collections::{BTreeMap, BTreeSet};

use super::access::{Accesses, Word};
use super::faults::LineFault;
use super::forecast::{Chances, Write};
use super::kind::{Kind, Target, Width};
use super::words;

/// Enough for each word that a line of a 4-bit bus hides, in text and in a glyph.
const MOST_GUESSES: usize = 6;
/// A guess that is so much less likely than the best is dropped.
const HOPELESS: f32 = 1e-4;
/// The share of captures that begin inside a glyph.
const STARTS_IN_A_GLYPH: f32 = 0.05;
/// A status read with any address, and one with the address that the writes have led to.
const CHANCE_OF_A_STATUS: f32 = 1.0 / 1024.0;
const CHANCE_OF_THE_RIGHT_STATUS: f32 = 1.0 / 16.0;
/// Few programs read their text back, and they write an address first.
const STARTS_READING: f32 = 1.0 / 32.0;
const ONLY_READS: f32 = 1.0 / 16384.0;
/// Text that follows a glyph with no address is a common mistake, and says little about the wires.
const FORGETS_THE_ADDRESS: f32 = 1.0 / 128.0;
/// A test of the font sends each code in turn. This is the chance that one begins, and that it goes on.
const COUNTS_ON: [f32; 2] = [0.01, 0.5];
/// Firmware repeats itself. These shares of what comes after a fault has begun are expected to be words from
/// before it, and to be words that followed the same word then.
const REPEATS_A_WORD: f32 = 0.3;
const REPEATS_A_PAIR: f32 = 0.3;
/// The RAM of an HD44780. Firmware that sends more text with no instruction overwrites its own.
const CELLS: usize = 80;
/// Bits against that. Programs that only echo their input do it, but hardly one that places its text.
const ENDLESS_TEXT: f32 = 5.0;
const ENDLESS_AFTER_PLACED_TEXT: f32 = 18.0;
const SET_ADDRESS: u8 = 0x80;
/// So many new pairs of words settle any question that more of them could.
const MOST_NEWS: usize = 400;

/// One access that is news.
#[derive(Debug, Clone, Copy)]
pub struct Surprise {
    /// The logarithm of its probability.
    pub bits: f32,
    /// Less than 1 for a word that has come before, in another place.
    pub weight: f32,
    /// It is a write with RS high.
    pub is_data: bool,
    /// It is best read as a character or a row of dots that has a use, and as no known passage.
    pub is_plain_text: bool,
    /// It is best read as the address of a cell.
    pub is_place: bool,
}

pub struct Reading {
    pub surprises: Vec<Surprise>,
    /// The likeliest word for each access from the onset on.
    pub meant: Vec<Word>,
    /// The onset follows an address, and some text before that.
    has_placed_text: bool,
}

impl Reading {
    /// Bits for what no single access shows: the common words that it spells, less any endless text.
    pub fn as_a_whole(&self) -> f32 {
        let is_endless = self
            .meant
            .split(|word| !word.rs() && !word.is_read())
            .any(|run| run.iter().filter(|word| word.rs()).count() > CELLS);
        let cost = if self.has_placed_text { ENDLESS_AFTER_PLACED_TEXT } else { ENDLESS_TEXT };
        words::worth(self.meant.iter().copied()) - if is_endless { cost } else { 0.0 }
    }

    /// Bits for it against random accesses.
    pub fn worth(&self) -> f32 {
        /// A byte and RS.
        const RANDOM: f32 = 9.0;
        self.surprises.iter().map(|it| it.weight * (it.bits + RANDOM)).sum::<f32>() + self.as_a_whole()
    }
}

/// What firmware may have meant so far.
#[derive(Clone, Copy)]
struct Guess {
    chance: f32,
    target: Target,
    /// The last word that was no status read, and its kind.
    last: Option<(Word, Kind)>,
    /// That word is the character after the one before it.
    is_counting: bool,
    /// The latest word of all.
    word: Word,
}

impl Guess {
    /// With this word added, and how much less likely the word is than its kind says.
    fn after(&self, word: Word, width: Width) -> (Self, f32) {
        if word.is_status() {
            return (Self { word, target: self.target.after_status(word.byte()), ..*self }, 1.0);
        }
        let leaves_glyph = word.rs() && matches!(self.target, Target::GlyphRow(_)) && word.byte() >= 0x20;
        let (target, doubt) =
            if leaves_glyph { (Target::Unknown, FORGETS_THE_ADDRESS) } else { (self.target, 1.0) };
        let turn = match self.last {
            None if word.is_read() => ONLY_READS,
            Some((last, _)) if word.is_read() && !last.is_read() => STARTS_READING,
            _ => 1.0,
        };
        let last = Some((word, Kind::of(word.rs(), word.byte(), target, width)));
        let is_counting = word.rs() && self.last.is_some_and(|(last, _)| last.index() + 1 == word.index());
        (
            Self { target: target.after(word.rs(), word.byte()), last, word, is_counting, ..*self },
            doubt * turn,
        )
    }

    fn kind(&self) -> Option<Kind> {
        self.last.map(|(_, kind)| kind)
    }

    fn write(&self) -> Option<Write> {
        self.last.map(|(word, kind)| Write { kind, byte: word.byte() })
    }
}

/// Tells what is new: any device repeats itself, so a repeat proves nothing.
#[derive(Default)]
struct News {
    pairs: BTreeSet<(Option<Word>, Word)>,
    /// In how many different places each word has come.
    places: BTreeMap<Word, u32>,
    /// The last word that was no status read.
    last: Option<Word>,
}

impl News {
    /// How much the word counts, if it is news.
    fn take(&mut self, word: Word) -> Option<f32> {
        let before = if word.is_status() { self.last } else { self.last.replace(word) };
        self.pairs.insert((before, word)).then(|| {
            let places = self.places.entry(word).or_default();
            *places += 1;
            1.0 / *places as f32
        })
    }

    /// The probability of a word if only these pairs ever came, and if only these words did.
    fn chances(&self, before: Option<Word>, word: Word) -> [f32; 2] {
        let Some(&places) = self.places.get(&word) else { return [0.0; 2] };
        let followers =
            || self.pairs.range((before, Word::new(false, false, 0))..).take_while(|it| it.0 == before);
        let as_pair =
            if self.pairs.contains(&(before, word)) { 1.0 / followers().count() as f32 } else { 0.0 };
        [as_pair, places as f32 / self.pairs.len() as f32]
    }
}

/// The judge's state at the access with which a fault is thought to begin.
pub struct Onset<'a> {
    accesses: &'a Accesses,
    at: usize,
    chances: Chances,
    guesses: Vec<Guess>,
    earlier: News,
    /// For each access from there on, how much it counts.
    weights: Vec<Option<f32>>,
}

impl<'a> Onset<'a> {
    pub fn new(accesses: &'a Accesses, at: usize) -> Self {
        let first = Guess {
            chance: 1.0,
            target: Target::Unknown,
            last: None,
            is_counting: false,
            word: Word::new(false, false, 0),
        };
        let (mut guess, mut chances, mut earlier) = (first, Chances::default(), News::default());
        for access in accesses.list[..at].iter().filter(|access| !access.is_opaque) {
            let before = guess.kind();
            guess = guess.after(access.word, accesses.width).0;
            if let (Some(_), Some(kind), false) =
                (earlier.take(access.word), guess.kind(), access.word.is_status())
            {
                chances.learn(kind, before);
            }
        }
        chances.loosen();
        let in_a_glyph = Guess { chance: STARTS_IN_A_GLYPH, target: Target::GlyphRow(0), ..guess };
        let guesses = if guess.target == Target::Unknown { vec![guess, in_a_glyph] } else { vec![guess] };
        let mut later = News::default();
        let weights = accesses.list[at..].iter().map(|access| {
            if access.is_opaque || later.pairs.len() >= MOST_NEWS { None } else { later.take(access.word) }
        });
        Self { accesses, at, chances, guesses, earlier, weights: weights.collect() }
    }

    pub fn read(&self, faults: &[LineFault]) -> Reading {
        let mut last_meant: Vec<Word> = Word::all().collect();
        let (mut chances, mut guesses, mut next) = (self.chances.clone(), self.guesses.clone(), Vec::new());
        // Where the controller is, which goes by what it gets and not by what is meant.
        let mut counter = guesses[0].target;
        let follows_an_address =
            self.guesses[0].last.is_some_and(|(word, _)| !word.rs() && word.byte() >= SET_ADDRESS);
        let has_placed_text = follows_an_address && self.earlier.places.keys().any(|word| word.rs());
        let mut reading = Reading { surprises: Vec::new(), meant: Vec::new(), has_placed_text };
        for (access, weight) in self.accesses.list[self.at..].iter().zip(&self.weights) {
            let seen = access.word;
            if let &Some(weight) = weight {
                let before = guesses[0];
                for word in LineFault::sources(faults, seen) {
                    let answers = |target: Target| LineFault::may_answer(faults, target, seen);
                    for guess in &guesses {
                        let is_right = word.is_status() && (answers(guess.target) || answers(counter));
                        merge(&mut next, self.extend(guess, word, is_right, &chances));
                    }
                }
                let bits = advance(&mut guesses, &mut next);
                let (best, kind) = (guesses[0].word, guesses[0].kind());
                let is_recalled =
                    best != seen && self.earlier.pairs.contains(&(before.last.map(|it| it.0), best));
                let is_plain_text = best.rs() && kind.is_some_and(|kind| !kind.is_odd()) && !is_recalled;
                reading.surprises.push(Surprise {
                    bits,
                    weight,
                    is_data: seen.rs() && !seen.is_read(),
                    is_plain_text,
                    is_place: !best.is_status() && kind.is_some_and(Kind::is_place),
                });
                kind.filter(|_| !best.is_status())
                    .into_iter()
                    .for_each(|kind| chances.learn(kind, before.kind()));
                last_meant[seen.index()] = best;
            } else if !access.is_opaque {
                for guess in &mut guesses {
                    *guess = guess.after(last_meant[seen.index()], self.accesses.width).0;
                }
            }
            counter = if seen.is_status() {
                counter.after_status(seen.byte())
            } else {
                counter.after(seen.rs(), seen.byte())
            };
            reading.meant.push(last_meant[seen.index()]);
        }
        reading
    }

    fn extend(&self, guess: &Guess, word: Word, is_right_status: bool, chances: &Chances) -> Guess {
        let (next, doubt) = guess.after(word, self.accesses.width);
        let by_habit = match next.write() {
            Some(write) if !word.is_status() => {
                let counts = COUNTS_ON[usize::from(guess.is_counting)];
                doubt
                    * ((1.0 - counts) * chances.of(write, guess.kind())
                        + if next.is_counting { counts } else { 0.0 })
            }
            _ if is_right_status => CHANCE_OF_THE_RIGHT_STATUS,
            _ => CHANCE_OF_A_STATUS,
        };
        let chance = if self.earlier.pairs.is_empty() {
            by_habit
        } else {
            let [as_pair, as_word] = self.earlier.chances(guess.last.map(|it| it.0), word);
            REPEATS_A_PAIR * as_pair
                + REPEATS_A_WORD * as_word
                + (1.0 - REPEATS_A_PAIR - REPEATS_A_WORD) * by_habit
        };
        Guess { chance: guess.chance * chance, ..next }
    }
}

fn merge(guesses: &mut Vec<Guess>, new: Guess) {
    match guesses.iter_mut().find(|it| (it.word, it.target) == (new.word, new.target)) {
        Some(same) => same.chance += new.chance,
        None => guesses.push(new),
    }
}

/// Replaces the guesses by the best of the `next` ones, and gives the bits of all those together.
fn advance(guesses: &mut Vec<Guess>, next: &mut Vec<Guess>) -> f32 {
    let sum = |guesses: &[Guess]| guesses.iter().map(|guess| guess.chance).sum::<f32>();
    let (before, total) = (sum(guesses), sum(next));
    next.sort_unstable_by(|a, b| b.chance.total_cmp(&a.chance));
    next.truncate(MOST_GUESSES);
    next.retain(|guess| guess.chance >= total * HOPELESS);
    let kept = sum(next);
    guesses.clear();
    guesses.extend(next.drain(..).map(|guess| Guess { chance: guess.chance / kept, ..guess }));
    (total / before).log2()
}
