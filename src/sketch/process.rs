//! Runs the compiled sketch, and is the board at the other end of its pipes. `stand-ins/sketch_main.cpp` has the
//! messages.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::str::{FromStr, SplitWhitespace};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::compiler::Program;
use crate::error::{Error, Result, error, io_cause};
use crate::units::{Span, Time};
use crate::virtual_display::{Board, I2cPart, SpiFormat};

/// Starts a message. Whatever else the sketch prints is its serial output.
const MARK: u8 = 0x1F;
/// A PC computes in this time what an Uno does in ten minutes.
const PATIENCE: Duration = Duration::from_secs(2);
/// More than a serial port carries in a minute.
const MOST_PRINTED: usize = 1 << 20;
/// The lines rest for so long after a sketch has stopped, which ends every byte and shows the last screen.
const REST: Span = Span::from_ms(100);

pub enum End {
    /// With the input that it has asked for since its last output.
    Finished(Option<String>),
    /// It has done nothing since then but ask for this input.
    WaitsFor(String, Time),
    Spins(Time),
    TooLong(Time),
    Crashed(String, Time),
}

pub struct Run {
    pub end: End,
    pub printed: Vec<u8>,
    /// Pins that it writes to although it has never made them outputs.
    pub undriven: Vec<u8>,
}

struct Message<'a>(SplitWhitespace<'a>);

impl Message<'_> {
    fn next<T: FromStr>(&mut self) -> Result<T> {
        self.0.next().and_then(|word| word.parse().ok()).ok_or_else(garbled)
    }

    fn span(&mut self) -> Result<Span> {
        Ok(Time::after(Duration::from_nanos(self.next()?))? - Time::ZERO)
    }

    fn bytes(&mut self) -> Result<Vec<u8>> {
        self.0.by_ref().map(|word| word.parse::<u8>().map_err(|_| garbled())).collect()
    }
}

fn garbled() -> Error {
    error!("the sketch has damaged the stand-ins' memory: look for a write beyond the end of an array")
}

pub fn run(program: &Program, duration: Span, board: &mut Board) -> Result<Run> {
    let mut command = Command::new(&program.path);
    command.current_dir(&program.folder).env("LCDSCOPE_RUN_NS", (duration.ps() / 1000).to_string());
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child =
        spawned.map_err(|cause| error!("the compiled sketch cannot be started: {}", io_cause(&cause)))?;
    let pipes = child.stdout.take().zip(child.stdin.take());
    let (messages, replies) = pipes.ok_or_else(|| error!("the compiled sketch has no pipes"))?;

    let (child, has_spoken) = (Mutex::new(child), AtomicBool::new(false));
    let mut run = Run { end: End::Finished(None), printed: Vec::new(), undriven: Vec::new() };
    let (end, has_spun) = std::thread::scope(|scope| {
        let (is_running, stop) = mpsc::channel::<()>();
        let (child, has_spoken) = (&child, &has_spoken);
        let watchdog = scope.spawn(move || {
            while stop.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                if !has_spoken.swap(false, Ordering::Relaxed) {
                    kill(child);
                    return true;
                }
            }
            false
        });
        let end = run.serve(BufReader::new(messages), replies, board, has_spoken);
        drop(is_running);
        (end, watchdog.join().unwrap_or(false))
    });
    let status = kill(&child);
    run.end = match end? {
        Some(end) => end,
        None if has_spun => End::Spins(board.now()),
        None => End::Crashed(status, board.now()),
    };
    if matches!(run.end, End::Spins(_)) {
        board.pass(REST, Span::ZERO);
    }
    Ok(run)
}

/// Says how it has ended, which it may have done by itself.
fn kill(child: &Mutex<Child>) -> String {
    let Ok(mut child) = child.lock() else { return String::new() };
    let _ = child.kill();
    child.wait().map_or_else(|cause| io_cause(&cause), |status| status.to_string())
}

impl Run {
    /// `None` if its pipe closes before it has said why.
    fn serve(
        &mut self,
        mut messages: impl BufRead,
        mut replies: impl Write,
        board: &mut Board,
        has_spoken: &AtomicBool,
    ) -> Result<Option<End>> {
        let mut line = Vec::new();
        while !board.is_full() {
            line.clear();
            if messages.by_ref().take(MOST_PRINTED as u64).read_until(b'\n', &mut line).unwrap_or(0) == 0 {
                return Ok(None);
            }
            let (printed, message) = line.split_at(memchr::memchr(MARK, &line).unwrap_or(line.len()));
            self.printed.extend(printed.iter().take(MOST_PRINTED - self.printed.len()));
            let [MARK, message @ .., b'\n'] = message else { continue };
            has_spoken.store(true, Ordering::Relaxed);
            let mut message = Message(str::from_utf8(message).map_err(|_| garbled())?.split_whitespace());
            board.pass(message.span()?, message.span()?);
            match message.next::<char>()? {
                'e' => return ending(message).map(Some),
                'u' => self.undriven.push(message.next()?),
                kind => {
                    let Some(answer) = carry_out(kind, message, board)? else { continue };
                    let words: String = answer.iter().map(|byte| format!(" {byte}")).collect();
                    // If the sketch has gone, the next read says so.
                    let _ = replies.write_all(
                        format!("{} {}{words}\n", board.now().ps() / 1000, answer.len()).as_bytes(),
                    );
                }
            }
        }
        Ok(Some(End::TooLong(board.now())))
    }
}

fn ending(mut message: Message) -> Result<End> {
    let (is_stuck, since) = (message.next::<u8>()? == 1, Time::ZERO + message.span()?);
    let input = Some(message.0.collect::<Vec<_>>().join(" ")).filter(|input| !input.is_empty());
    Ok(match input {
        Some(input) if is_stuck => End::WaitsFor(input, since),
        input => End::Finished(input),
    })
}

/// Gives the answer, if the message asks for one.
fn carry_out(kind: char, mut message: Message, board: &mut Board) -> Result<Option<Vec<u8>>> {
    Ok(match kind {
        't' => None,
        '0' | '1' | 'z' => {
            board.set_pin(message.next()?, (kind != 'z').then_some(kind == '1'))?;
            None
        }
        '?' => Some(board.get_pin(message.next()?)?.map(u8::from).into_iter().collect()),
        'w' | 'r' => {
            let (address, byte_cost, mut bytes) = (message.next()?, message.span()?, message.bytes()?);
            let part = if kind == 'w' { I2cPart::Write(&bytes) } else { I2cPart::Read(&mut bytes) };
            let is_answered = board.i2c(address, part, byte_cost)?;
            Some([u8::from(is_answered)].into_iter().chain(bytes).collect())
        }
        's' => {
            let format = SpiFormat::mode(message.next()?)?.lowest_bit_first(message.next::<u8>()? == 1);
            let (byte_cost, mut bytes) = (message.span()?, message.bytes()?);
            board.spi(&mut bytes, format, byte_cost)?;
            Some(bytes)
        }
        _ => return Err(garbled()),
    })
}
