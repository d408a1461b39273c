//! `screen`: at the end, at a time, through its history, or as a picture.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;

use super::arguments::{Format, ScreenArguments};
use super::{Console, Exit, Failure, extension, save, tell};
use crate::analysis::{Observer, Operation, Outcome, Unobserved};
use crate::capture::Header;
use crate::emulator::{Display, Screen};
use crate::error::error;
use crate::report::frames::{Frames, VISIBLE_PAUSE};
use crate::report::picture::{self, Look};
use crate::report::{glass, json};
use crate::setup::Setup;
use crate::units::Time;

const MOST_GIF_FRAMES: usize = 2000;

/// Keeps the display as it is at one time.
struct Moment {
    time: Time,
    display: Option<Display>,
}

impl Observer for Moment {
    fn begin(&mut self, setup: &Setup, _: &Header) {
        self.display = Display::new(setup).ok();
    }

    fn operation(&mut self, operation: &Operation) {
        self.display_changes(operation.transfer.end, operation.display);
    }

    fn display_changes(&mut self, time: Time, display: &Display) {
        if let Some(kept) = self.display.as_mut().filter(|_| time <= self.time) {
            kept.clone_from(display);
        }
    }
}

/// Hands each finished screen up to `until` to `take`, which says whether it wants more.
struct History<F> {
    frames: Frames,
    until: Time,
    take: F,
    wants_more: bool,
}

impl<F: FnMut(Time, Screen) -> bool> History<F> {
    const fn new(until: Time, take: F) -> Self {
        Self { frames: Frames::new(Some(VISIBLE_PAUSE)), until, take, wants_more: true }
    }

    fn pass_on(&mut self, frame: Option<(Time, Screen)>) {
        if let Some((time, screen)) = frame.filter(|_| self.wants_more) {
            self.wants_more = (self.take)(time, screen);
        }
    }

    fn finish(mut self) {
        let last = std::mem::replace(&mut self.frames, Frames::new(None)).last();
        self.pass_on(last);
    }
}

impl<F: FnMut(Time, Screen) -> bool> Observer for History<F> {
    fn operation(&mut self, operation: &Operation) {
        if operation.transfer.end <= self.until {
            let frame = self.frames.follow(operation);
            self.pass_on(frame);
        }
    }

    fn display_changes(&mut self, time: Time, display: &Display) {
        if time <= self.until {
            let frame = self.frames.observe(time, display, false);
            self.pass_on(frame);
        }
    }

    fn has_enough(&self) -> bool {
        !self.wants_more
    }
}

pub fn run(arguments: &ScreenArguments, console: &mut Console) -> Result<(), Failure> {
    let outcome = match arguments.output.as_deref().map(|path| (path, extension(path))) {
        Some((path, kind)) if kind == "gif" => animate(arguments, path)?,
        Some(_) if arguments.history => {
            return Err(error!("the history can only be drawn as FILE.gif").into());
        }
        Some((path, kind)) if kind == "png" || kind == "svg" => {
            let (screen, outcome) = one_screen(arguments)?;
            let look = look(arguments, &outcome);
            save(path, &arguments.input.files(), |file| {
                if kind == "png" {
                    picture::png(&screen, look, file)
                } else {
                    file.write_all(picture::svg(&screen, look).as_bytes())
                }
            })?;
            outcome
        }
        Some(_) => return Err(error!("name the picture FILE.png, FILE.svg or FILE.gif").into()),
        None if arguments.history => list_history(arguments, &mut console.out)?,
        None => {
            let (screen, outcome) = one_screen(arguments)?;
            let text = if arguments.format == Format::Json {
                json::document(json!({ "screen": json::screen(&screen) }))
            } else {
                glass::side_by_side(&[("", &screen)])
            };
            console.finish(&text, Exit::failing_if(outcome.has_errors()))?;
            outcome
        }
    };
    console.finish("", Exit::failing_if(outcome.has_errors()))?;
    console.out.flush()?;
    if outcome.has_errors() {
        tell(&format!(
            "the capture has errors ({}), so the real glass may differ: see `lcdscope check`",
            outcome.findings[0].rule
        ));
    }
    Ok(())
}

fn look(arguments: &ScreenArguments, outcome: &Outcome) -> Look {
    arguments.look.unwrap_or(Look::of(&outcome.screen))
}

fn one_screen(arguments: &ScreenArguments) -> Result<(Screen, Outcome), Failure> {
    let mut moment = arguments.at.map(|time| Moment { time, display: None });
    let outcome = arguments.input.analyse(moment.as_mut().map_or(&mut Unobserved, |moment| moment))?;
    let at_moment = moment.and_then(|moment| moment.display).map(|mut display| {
        display.set_glass(outcome.setup.glass);
        display.screen()
    });
    Ok((at_moment.unwrap_or_else(|| outcome.screen.clone()), outcome))
}

fn list_history(arguments: &ScreenArguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let (mut written, mut count): (io::Result<()>, u64) = (Ok(()), 0);
    let mut history = History::new(Time::NEVER, |time, screen| {
        written = match arguments.format {
            Format::Text => out.write_all(glass::side_by_side(&[(&time.to_string(), &screen)]).as_bytes()),
            Format::Json => {
                let opening = if count == 0 {
                    format!("{{\"schema\": {}, \"history\": [", json::SCHEMA)
                } else {
                    ",".to_owned()
                };
                write!(
                    out,
                    "{opening}\n{}",
                    json!({ "time_ns": json::time(time), "screen": json::screen(&screen) })
                )
            }
        };
        count += 1;
        written.is_ok()
    });
    let outcome = arguments.input.analyse_streaming(&mut history);
    history.finish();
    written?;
    let outcome = outcome?;
    if arguments.format == Format::Json {
        out.write_all(
            if count == 0 { json::document(json!({ "history": [] })) } else { "\n]}\n".to_owned() }
                .as_bytes(),
        )?;
    }
    Ok(outcome)
}

fn animate(arguments: &ScreenArguments, path: &Path) -> Result<Outcome, Failure> {
    let (mut frames, mut left_out) = (Vec::new(), 0u64);
    let mut history = History::new(arguments.at.unwrap_or(Time::NEVER), |time, screen| {
        // Past the limit, only the final screen is kept.
        if frames.len() == MOST_GIF_FRAMES {
            frames.pop();
            left_out += 1;
        }
        frames.push((time, screen));
        true
    });
    let outcome = arguments.input.analyse(&mut history)?;
    history.finish();
    if frames.is_empty() {
        frames.push((Time::ZERO, Display::new(&outcome.setup)?.screen()));
    } else if left_out > 0 {
        tell(&format!(
            "note: the animation holds {MOST_GIF_FRAMES} screens and leaves out the {left_out} before the last"
        ));
    }
    save(path, &arguments.input.files(), |file| picture::gif(&frames, look(arguments, &outcome), file))?;
    Ok(outcome)
}
