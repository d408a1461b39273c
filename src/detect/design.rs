//! Searches a simulator's dump. One bus shows up in many scopes and registers, and the display sees the
//! outermost of them.

use super::candidate::{Candidate, rank};
use super::evidence::Evidence;
use super::parallel;
use super::search::{by_search, has_pins};
use super::selection::{Scope, Selection};
use crate::pin::{Line, PinMap, Role};

/// A test bench, the design, and a few modules. Each gets a whole search.
const MOST_SCOPES: usize = 6;
/// The two lines of I2C.
const LEAST_LINES: usize = 2;

/// The readings of the outermost scope that has a believable one. If none has, those of all lines together.
pub fn search(
    evidence: &Evidence,
    selection: &Selection,
    is_believed: impl Fn(&Candidate) -> bool,
) -> Vec<Candidate> {
    let (given, lines) = (&selection.given, selection.signal_lines());
    let has_traffic = |scope: &&Scope| evidence.busy(scope.lines, 2).len() >= LEAST_LINES;
    let mut unbelieved = Vec::new();
    for scope in selection.scopes.iter().filter(has_traffic).take(MOST_SCOPES) {
        let lines = scope.lines & lines | given.used();
        let named = selection.named.iter().find(|pins| pins.used() & !lines == 0 && *pins != given);
        let mut found = on_vectors(evidence, scope, lines, named.unwrap_or(given));
        found.retain(|found| has_pins(&found.wiring, given));
        if !found.iter().any(&is_believed) {
            found.extend(by_search(evidence, lines, given, named));
        }
        if found.iter().any(&is_believed) {
            rank(&mut found);
            return found;
        }
        unbelieved.append(&mut found);
    }
    if selection.scopes.len() > 1 {
        unbelieved.extend(by_search(evidence, lines, given, selection.partly_named()));
    }
    rank(&mut unbelieved);
    unbelieved
}

/// The readings whose data lines are one vector, in order.
fn on_vectors(evidence: &Evidence, scope: &Scope, lines: u64, named: &PinMap) -> Vec<Candidate> {
    let controls = named.only(&[Role::Rs, Role::Rw, Role::E, Role::E2, Role::Wr, Role::Rd]);
    let mut found = Vec::new();
    for vector in &scope.vectors {
        let buses: &[(&[Role], &[Line])] = match vector.len() {
            4 => &[(&Role::HIGH_NIBBLE, vector)],
            8 => &[(&Role::DATA, vector), (&Role::HIGH_NIBBLE, &vector[4..])],
            _ => &[],
        };
        for (roles, data) in
            buses.iter().filter(|(_, data)| data.iter().all(|line| !line.is_set(controls.used())))
        {
            let fixed = roles.iter().zip(*data).fold(controls, |pins, (&role, &line)| pins.with(role, line));
            // The rest of the vector cannot be this bus's controls or data.
            let others = vector.iter().fold(lines, |lines, line| lines & !line.mask());
            found.extend(parallel::search_widths(
                evidence,
                others | fixed.used(),
                &fixed,
                &[data.len() == 4],
            ));
        }
    }
    found
}
