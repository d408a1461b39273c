//! The writes that set each cell: the answer to "why does this cell show that?".

use std::collections::VecDeque;
use std::rc::Rc;

use crate::emulator::{Action, Instruction, Pointer};
use crate::engine::Operation;
use crate::units::Time;

/// For each address. That is what a terminal shows without scrolling. Earlier writes are only counted.
pub const MOST_WRITES_KEPT: usize = 20;
/// Of one controller's display RAM.
const ADDRESSES: usize = 128;

pub struct Event {
    pub time: Time,
    pub text: String,
}

#[derive(Clone)]
pub struct CellWrite {
    /// Among the writes to its address, from 1.
    pub number: u64,
    pub event: Rc<Event>,
    /// The instruction that led the address counter here.
    pub aim: Option<Rc<Event>>,
}

/// The latest writes to every address of a display.
#[derive(Default)]
pub struct Ledger([Unit; 2]);

struct Unit {
    /// The instruction that last set the address counter.
    aim: Option<Rc<Event>>,
    addresses: Vec<VecDeque<CellWrite>>,
}

impl Default for Unit {
    fn default() -> Self {
        Self { aim: None, addresses: vec![VecDeque::new(); ADDRESSES] }
    }
}

impl Ledger {
    pub fn follow(&mut self, operation: &Operation) {
        use Instruction::{Clear, Home, SetDdramAddress, SetTextWord, ShiftCursor};
        let Unit { aim, addresses } = &mut self.0[usize::from(operation.transfer.unit)];
        match (operation.action, operation.pointer) {
            (Action::Write(_), Pointer::Ddram(address)) => {
                add(&mut addresses[usize::from(address)], event(operation), aim.clone());
            }
            (Action::Instruction(Clear), _) => {
                let clear = aim.insert(event(operation));
                addresses.iter_mut().for_each(|writes| add(writes, clear.clone(), None));
            }
            (Action::Instruction(Home | SetDdramAddress(_) | SetTextWord(_) | ShiftCursor(_)), _) => {
                *aim = Some(event(operation));
            }
            _ => {}
        }
    }

    /// The latest is last.
    pub fn writes(&self, (unit, address): (u8, u8)) -> &VecDeque<CellWrite> {
        &self.0[usize::from(unit)].addresses[usize::from(address)]
    }
}

fn event(operation: &Operation) -> Rc<Event> {
    let mut text = operation.text();
    text.extend(operation.marks.iter().map(|mark| format!("; {mark}")));
    Rc::new(Event { time: operation.transfer.end, text })
}

fn add(writes: &mut VecDeque<CellWrite>, event: Rc<Event>, aim: Option<Rc<Event>>) {
    let number = writes.back().map_or(1, |last| last.number + 1);
    if writes.len() == MOST_WRITES_KEPT {
        writes.pop_front();
    }
    writes.push_back(CellWrite { number, event, aim });
}
