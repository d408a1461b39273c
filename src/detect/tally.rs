//! Counts what a serial bus writes to each address.

use std::collections::BTreeMap;

use crate::bus::ByteEvent;
use crate::chip::Address;

#[derive(Default, Clone)]
pub struct Tally {
    pub bytes: usize,
    pub unanswered: usize,
    /// How many frames begin with each byte.
    first_bytes: BTreeMap<u8, usize>,
}

impl Tally {
    fn frames_to(&self, registers: &[u8]) -> usize {
        registers.iter().filter_map(|register| self.first_bytes.get(register)).sum()
    }

    pub fn ever_names(&self, registers: &[u8]) -> bool {
        self.frames_to(registers) > 0
    }

    /// Most frames begin with the number of one of these registers.
    pub fn mostly_names(&self, registers: &[u8]) -> bool {
        2 * self.frames_to(registers) > self.first_bytes.values().sum()
    }
}

pub fn tally(events: &[ByteEvent]) -> BTreeMap<Address, Tally> {
    let mut tallies: BTreeMap<Address, Tally> = BTreeMap::new();
    let (mut written_to, mut is_first) = (None, false);
    for event in events {
        match (*event, written_to) {
            (ByteEvent::Frame { address, read, acked, .. }, _) => {
                (written_to, is_first) = ((!read).then_some(address), true);
                tallies.entry(address).or_default().unanswered += usize::from(!acked && !read);
            }
            (ByteEvent::Byte { byte, .. }, Some(address)) => {
                let tally = tallies.entry(address).or_default();
                tally.bytes += 1;
                if std::mem::take(&mut is_first) {
                    *tally.first_bytes.entry(byte).or_default() += 1;
                }
            }
            (ByteEvent::Byte { .. }, None) => {}
        }
    }
    tallies
}
