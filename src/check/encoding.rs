//! `text-encoding`: UTF-8 or Latin-1 sent as it is. The upper half of a ROM is text too, so a run of high
//! codes counts only if it makes more sense in the host's encoding.

use super::{Check, Draft, End, Findings, Step};
use crate::chip::Rom;
use crate::emulator::{Action, Pointer};
use crate::rule::Rule;
use crate::units::Time;

const LONGEST_RUN: usize = 96;

#[derive(Clone, Default)]
pub struct Encoding {
    /// Codes from 0x80 up, with the time of the first and the character before them.
    run: Vec<u8>,
    start: Time,
    before: u8,
    rom: Option<Rom>,
    utf8: Option<Suspicion>,
    latin1: Option<Suspicion>,
    /// Runs of several high codes that are not UTF-8, which shows that the firmware knows its ROM.
    native_runs: u64,
}

#[derive(Clone)]
struct Suspicion {
    time: Time,
    meant: char,
    sent: Vec<u8>,
    count: u64,
}

/// Characters that firmware is likely to have in a string literal.
const fn is_likely(character: char) -> bool {
    matches!(character, '\u{a0}'..='\u{17f}' | '\u{386}'..='\u{3ce}' | '\u{401}'..='\u{491}' | '\u{2010}'..='\u{2665}' | '\u{3041}'..='\u{30fc}' | '\u{ff61}'..='\u{ff9f}')
}

impl Encoding {
    fn meant_as_utf8(&self, rom: Rom, after: u8) -> Option<char> {
        let text = std::str::from_utf8(&self.run).ok().filter(|text| text.chars().all(is_likely))?;
        let shown = || self.run.iter().map(|&code| rom.character(code));
        let reads_as_russian = rom.has_cyrillic_text() && shown().all(|c| matches!(c, 'а'..='я' | 'ё'));
        let stands_alone = !self.before.is_ascii_alphanumeric() && !after.is_ascii_alphanumeric();
        let reads_as_kana =
            stands_alone && shown().all(|c| matches!(c, 'ｦ'..='ﾝ')) && !text.contains(['°', 'µ', '±']);
        text.chars().next().filter(|_| !reads_as_russian && !reads_as_kana)
    }

    fn meant_as_latin1(&self, rom: Rom, after: u8) -> Option<char> {
        let [code] = self.run[..] else { return None };
        let (meant, shown) = (char::from(code), rom.character(code));
        let follows_number = self.before.is_ascii_digit() || self.before == b' ';
        let is_symbol = follows_number
            && ((meant == '°' && b"CF".contains(&after)) || (meant == 'µ' && b"sAVFgm".contains(&after)));
        // A letter of the ROM's own between two letters is meant; β stands in for ß.
        let shows_letter = matches!(shown, 'a'..='z' | '\u{c0}'..='\u{17f}' | '\u{401}'..='\u{491}' | 'β' | '\u{fffd}')
            && shown.is_alphabetic();
        let is_in_word = meant.is_alphabetic()
            && code >= 0xC0
            && self.before.is_ascii_alphabetic()
            && after.is_ascii_lowercase()
            && !shows_letter;
        (rom.code(meant) != Some(code) && (is_symbol || is_in_word)).then_some(meant)
    }

    fn end_run(&mut self, after: u8) {
        if let Some(rom) = self.rom.take() {
            let found = [self.meant_as_utf8(rom, after), self.meant_as_latin1(rom, after)];
            self.native_runs += u64::from(found[0].is_none() && self.run.len() > 1);
            for (meant, suspicion) in found.into_iter().zip([&mut self.utf8, &mut self.latin1]) {
                let Some(meant) = meant else { continue };
                let sent = || self.run[..meant.len_utf8().min(self.run.len())].to_vec();
                suspicion
                    .get_or_insert_with(|| Suspicion { time: self.start, meant, sent: sent(), count: 0 })
                    .count += 1;
            }
            self.run.clear();
        }
        self.before = after;
    }
}

impl Check for Encoding {
    #[inline]
    fn step(&mut self, step: &Step, _: &mut Findings) {
        match (step.action, step.pointer) {
            (Action::Write(Some(code @ 0x80..)), Pointer::Ddram(_)) if self.run.len() < LONGEST_RUN => {
                if self.rom.replace(step.display.rom()).is_none() {
                    self.start = step.transfer.end;
                }
                self.run.push(code);
            }
            (Action::Write(code), _) => self.end_run(code.unwrap_or(0)),
            (Action::Instruction(_), _) => self.end_run(0),
            _ => {}
        }
    }

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        self.end_run(0);
        let rom = end.display.rom();
        for (kind, encoding, suspicion) in [(0, "UTF-8", &self.utf8), (1, "Latin-1", &self.latin1)] {
            let Some(Suspicion { time, meant, sent, count }) =
                suspicion.as_ref().filter(|suspicion| suspicion.count >= self.native_runs)
            else {
                continue;
            };
            findings.add(Draft::new(Rule::TextEncoding, *time).kind(kind).times(*count), || {
                let codes: Vec<String> = sent.iter().map(|code| format!("0x{code:02X}")).collect();
                let shown: String = sent.iter().map(|&code| rom.character(code)).collect();
                let name = rom.name().to_uppercase();
                let help = match rom.code(*meant) {
                    Some(code) => format!("send 0x{code:02X}, which is '{meant}' in ROM {name}"),
                    None => format!("ROM {name} has no '{meant}': define it as a user glyph"),
                };
                (
                    format!(
                        "'{meant}' is sent as {encoding} ({}), which shows as \"{shown}\"",
                        codes.join(" ")
                    ),
                    help,
                )
            });
        }
    }
}
