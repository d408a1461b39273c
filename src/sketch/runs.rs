//! A sketch's traffic depends on what answers it. So it is run until what answers is what its traffic is meant for.

use std::io::Cursor;

use super::compiler::Program;
use super::process::{self, End, Run};
use crate::analysis::{Examined, Settings};
use crate::capture::{Source, Store};
use crate::chip::Bus;
use crate::engine::Outcome;
use crate::error::{Error, ErrorKind, Result, error};
use crate::pin::Role;
use crate::text::listed;
use crate::units::Span;
use crate::virtual_display::{Board, Guess, Questions};

const LIMITS: &str =
    "a run on a PC cannot show your wiring, timing to the nanosecond, or the overflow of a 16-bit int";
const NO_INPUT: &str = "which this run does not give it";
const ANY_ADDRESS: &str =
    "this run answers at the address that the sketch uses: give your module's as --address";

pub struct Analysed {
    pub examined: Result<Examined>,
    pub vcd: Vec<u8>,
    /// On its serial port.
    pub printed: Vec<u8>,
    pub crash: Option<Error>,
}

struct Attempt {
    guess: Guess,
    names: Vec<String>,
    questions: Questions,
    run: Run,
    vcd: Vec<u8>,
    examined: Result<Examined>,
}

pub fn analyse(program: &Program, name: &str, duration: Span, settings: &Settings) -> Result<Analysed> {
    let attempt = |guess: Guess| {
        let mut board = Board::new(&settings.options, &guess)?;
        let run = process::run(program, duration, &mut board)?;
        let (vcd, names, questions) = (board.vcd()?, board.names.clone(), board.questions);
        let source = Source::Bare { name: name.to_owned(), store: Store::new(Cursor::new(vcd.clone())) };
        let examined = Examined::stored(source, settings, &settings.reading());
        Ok::<_, Error>(Attempt { guess, names, questions, run, vcd, examined })
    };
    let buses = i2c_buses(settings);
    let first = Guess {
        i2c: buses[0],
        answers_every_scan: false,
        floats_high: false,
        displays: Vec::new(),
        names: Vec::new(),
    };
    let mut best = attempt(first)?;
    for guess in best.other_guesses(&buses) {
        if best.fits() {
            break;
        }
        let other = attempt(guess)?;
        if other.fits() || (best.examined.is_err() && other.examined.is_ok()) {
            best = other;
        }
    }
    if let Some(guess) = best.with_its_displays() {
        best = attempt(guess)?;
    }
    Ok(best.into_analysed(name, settings))
}

/// The usual one is first.
fn i2c_buses(settings: &Settings) -> Vec<Bus> {
    let mut buses: Vec<Bus> = Bus::all().into_iter().filter(|bus| bus.is_i2c()).collect();
    buses.sort_by_key(|&bus| (Some(bus) != settings.options.bus, !bus.is_expander()));
    buses
}

impl Attempt {
    fn displays(&self) -> impl Iterator<Item = &Outcome> {
        self.examined.iter().flat_map(|examined| &examined.results.displays)
    }

    /// It has reached a display, and has had no answer from a chip of another kind.
    fn fits(&self) -> bool {
        let is_misled = |display: &Outcome| {
            let wiring = &display.setup.wiring;
            let is_read =
                wiring.address.is_some_and(|address| self.questions.read_addresses.contains(address));
            is_read && wiring.bus != self.guess.i2c
        };
        self.displays().any(|display| display.counts.transfers > 0) && !self.displays().any(is_misled)
    }

    fn other_guesses(&self, buses: &[Bus]) -> Vec<Guess> {
        let has_asked =
            self.questions.has_scanned_in_vain || self.questions.read_addresses.iter().next().is_some();
        let on_i2c = buses.iter().filter(|_| has_asked);
        let on_i2c = on_i2c.map(|&i2c| Guess { i2c, answers_every_scan: true, ..self.guess.clone() });
        let pulled_up =
            self.questions.has_read_a_pin.then(|| Guess { floats_high: true, ..self.guess.clone() });
        on_i2c.chain(pulled_up).collect()
    }

    /// A driver that reads the display, or drives I2C pin by pin, needs the display's own answers.
    fn with_its_displays(&self) -> Option<Guess> {
        let is_bit_banged = |display: &Outcome| {
            display.setup.wiring.pins[Role::Scl]
                .is_some_and(|line| self.names[line.index()] != Role::Scl.label())
        };
        self.displays().any(|display| display.counts.reads > 0 || is_bit_banged(display)).then(|| Guess {
            floats_high: self.guess.floats_high || self.displays().any(is_bit_banged),
            displays: self.displays().map(|display| display.setup.clone()).collect(),
            names: self.names.clone(),
            ..self.guess.clone()
        })
    }

    fn into_analysed(self, name: &str, settings: &Settings) -> Analysed {
        let has_any_address =
            settings.options.address.is_none() && self.displays().any(|it| it.setup.wiring.bus.is_i2c());
        let Self { run, vcd, examined, .. } = self;
        let stop = why_it_stopped(&run.end);
        let undriven = (!run.undriven.is_empty()).then(|| {
            format!(
                "digitalWrite does nothing on pin {}, which is an input: call pinMode first",
                listed(&run.undriven)
            )
        });
        let causes = stop.iter().chain(&undriven);
        let examined = match examined {
            Ok(mut examined) => {
                let results = &mut examined.results;
                results.capture.format = "sketch on a virtual clock".to_owned();
                results
                    .remarks
                    .extend(causes.cloned().chain(has_any_address.then(|| ANY_ADDRESS.to_owned())));
                results.remarks.push(LIMITS.to_owned());
                if stop.is_some() {
                    results.displays[0].caveat = Some("the sketch has stopped early");
                }
                Ok(examined)
            }
            Err(refusal) if refusal.kind() == ErrorKind::NoDisplay => {
                let polled = match &run.end {
                    End::Finished(Some(input)) => {
                        Some(format!("the sketch asks for input on {input}, {NO_INPUT}"))
                    }
                    _ => None,
                };
                let causes: Vec<&str> = causes.chain(&polled).map(String::as_str).collect();
                let explained = error!("no display traffic found: {}", causes.join("; ")).in_file(name);
                Err(if causes.is_empty() { refusal } else { explained })
            }
            Err(refusal) => Err(refusal),
        };
        let crash =
            stop.filter(|_| matches!(run.end, End::Crashed(..))).map(|it| Error::new(it).in_file(name));
        Analysed { examined, vcd, printed: run.printed, crash }
    }
}

fn why_it_stopped(end: &End) -> Option<String> {
    Some(match end {
        End::Finished(_) => return None,
        End::WaitsFor(input, since) => {
            format!("from {since} on, the sketch waits for input on {input}, {NO_INPUT}")
        }
        End::Spins(since) => format!(
            "at {since} the sketch starts to spin for ever, in a loop that calls nothing: no interrupt comes in \
             this run"
        ),
        End::TooLong(time) => {
            format!("the run ends at {time}, because it has as many changes as can be recorded")
        }
        End::Crashed(status, time) => {
            format!("the sketch crashes at {time} ({status}): look for a wrong pointer, index or division")
        }
    })
}
