//! Given the strobe, finds RS, R/W and the order of the data lines by the bytes that they would give.

use super::strobed::{PAIRED, Strobed, Writes};
use crate::pin::{Line, PinMap, Role};

/// Eight data lines and two controls, and four strangers that move in step with them.
pub const MOST_BUS_LINES: usize = 14;
/// Every order of four out of this many lines is tried.
const MOST_NIBBLE_LINES: usize = 8;
/// Refining costs thousands of scores, so only the best choices of RS and R/W get it.
const CONTROL_CHOICES_REFINED: usize = 4;
/// See `Strobed::detachment`.
const DETACHED: f32 = 0.1;
/// Bits for each burst of reads that an R/W line explains.
const READ_PRIOR: f32 = 6.0;
/// So few reads may all be of data.
const FEW_READS: usize = 8;
/// Probes are usually clipped on in order.
const IN_ORDER_PRIOR: f32 = 4.0;

/// The lines that move in step with the strobe, closest first. The fifth closest must be on the bus, so it
/// shows how loosely this firmware keeps step.
pub fn attached_lines(strobed: &Strobed, lines: u64) -> Vec<Line> {
    let mut ranked: Vec<(f32, Line)> =
        Line::each(lines & strobed.varying()).map(|line| (strobed.detachment(line), line)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let loosest = ranked.get(4).map_or(1.0, |(detachment, _)| (4.0 * detachment).max(DETACHED));
    ranked
        .into_iter()
        .take_while(|(detachment, _)| *detachment <= loosest)
        .map(|(_, line)| line)
        .take(MOST_BUS_LINES)
        .collect()
}

pub struct Search<'a> {
    strobed: &'a Strobed<'a>,
    /// The lines that may be RS, R/W or data, likeliest first.
    pool: Vec<Line>,
    fixed: PinMap,
    is_nibbles: bool,
}

/// The two best orders of the data lines met so far.
#[derive(Default)]
struct BestOrders(Vec<(f32, Vec<Line>)>);

impl BestOrders {
    fn offer(&mut self, writes: &Writes, order: &[Line]) -> f32 {
        let merit = writes.score(order).total() + order_prior(order);
        if self.0.get(1).is_none_or(|(second, _)| merit > *second)
            && self.0.iter().all(|(_, known)| known != order)
        {
            self.0.push((merit, order.to_vec()));
            self.0.sort_by(|a, b| b.0.total_cmp(&a.0));
            self.0.truncate(2);
        }
        merit
    }

    fn best(&self) -> f32 {
        self.0.first().map_or(f32::MIN, |(merit, _)| *merit)
    }
}

fn order_prior(order: &[Line]) -> f32 {
    let steps_by = |step: isize| {
        order.windows(2).all(|pair| pair[1].index() as isize - pair[0].index() as isize == step)
    };
    if steps_by(1) {
        IN_ORDER_PRIOR
    } else if steps_by(-1) {
        IN_ORDER_PRIOR / 2.0
    } else {
        0.0
    }
}

impl<'a> Search<'a> {
    pub fn new(
        strobed: &'a Strobed<'a>,
        attached: &[Line],
        lines: u64,
        fixed: PinMap,
        is_nibbles: bool,
    ) -> Self {
        let lines = lines & !fixed.used();
        let mut pool: Vec<Line> = attached.iter().copied().filter(|line| line.is_set(lines)).collect();
        // Plain text with no address instruction never raises D7, so one idle line may fill a gap.
        let open_roles = Role::DATA.iter().chain(&[Role::Rs]).filter(|&&role| fixed[role].is_none()).count();
        if !is_nibbles && pool.len() < open_roles {
            pool.extend(Line::each(lines & !strobed.varying() & !strobed.words[0]).next());
        }
        Self { strobed, pool, fixed, is_nibbles }
    }

    const fn data_roles(&self) -> &'static [Role] {
        if self.is_nibbles { &Role::HIGH_NIBBLE } else { &Role::DATA }
    }

    fn open_data_roles(&self) -> usize {
        self.data_roles().iter().filter(|&&role| self.fixed[role].is_none()).count()
    }

    fn control_choices(&self) -> Vec<(Line, Option<Line>)> {
        let is_paired = |line: &Line| {
            line.is_set(self.strobed.varying())
                && self.strobed.is_steady(*line)
                && (!self.is_nibbles || self.strobed.evenness(*line) >= PAIRED)
        };
        let controls = self.pool.iter().copied().filter(is_paired);
        let rs_lines: Vec<Line> =
            self.fixed[Role::Rs].map_or_else(|| controls.clone().collect(), |line| vec![line]);
        let mut choices = Vec::new();
        for rs in rs_lines {
            // Nearly all reads are of the busy flag.
            let polls = |rw: &Line| {
                let reads = self.strobed.words.iter().filter(|&&word| rw.is_set(word));
                *rw != rs
                    && (self.is_nibbles
                        || reads.clone().count() <= FEW_READS
                        || 2 * reads.clone().filter(|&&word| !rs.is_set(word)).count() >= reads.count())
            };
            choices.push((rs, self.fixed[Role::Rw]));
            if self.fixed[Role::Rw].is_none() && self.fixed[Role::Wr].is_none() {
                choices.extend(controls.clone().filter(polls).map(|rw| (rs, Some(rw))));
            }
        }
        choices
    }

    /// Pin maps with their merit and prior.
    pub fn run(&self) -> Vec<(PinMap, f32, f32)> {
        let mut trials: Vec<(PinMap, Writes, Vec<Line>, BestOrders)> = Vec::new();
        for (rs, rw) in self.control_choices() {
            let spare: Vec<Line> =
                self.pool.iter().copied().filter(|&line| line != rs && Some(line) != rw).collect();
            if spare.len() < self.open_data_roles() {
                continue;
            }
            let data_lines = spare.iter().fold(self.fixed.used(), |mask, line| mask | line.mask());
            let (writes, mut best_orders) =
                (Writes::new(self.strobed, rs, rw, self.is_nibbles, data_lines), BestOrders::default());
            self.climb(&writes, self.by_frequency(&writes, &spare), &spare, &mut best_orders);
            trials.push((self.fixed.with(Role::Rs, rs).with(Role::Rw, rw), writes, spare, best_orders));
        }
        let explains_every_line = self.pool.len() == self.data_roles().len() + 2;
        let reads_prior = |pins: &PinMap| {
            let data =
                self.pool.iter().fold(self.fixed.only(&Role::DATA).used(), |mask, line| mask | line.mask());
            pins[Role::Rw].map_or(0.0, |rw| {
                READ_PRIOR
                    * (self.strobed.answered_reads(rw, data).min(10) + usize::from(explains_every_line))
                        as f32
            })
        };
        trials.sort_by_cached_key(|(pins, .., best_orders)| -(best_orders.best() + reads_prior(pins)) as i64);
        trials.truncate(CONTROL_CHOICES_REFINED);
        let mut found = Vec::new();
        for (pins, writes, spare, mut best_orders) in trials {
            self.refine(&writes, &spare, &mut best_orders);
            let (controls, reads) = (pins.only(&[Role::Rs, Role::Rw, Role::E, Role::Wr]), reads_prior(&pins));
            for (merit, order) in best_orders.0 {
                let pins = self
                    .data_roles()
                    .iter()
                    .zip(&order)
                    .fold(controls, |pins, (&role, &line)| pins.with(role, line));
                found.push((pins, merit + reads, order_prior(&order) + reads));
            }
        }
        found
    }

    /// Fills the open data roles from `lines`, lowest bit first.
    fn filled(&self, mut lines: impl Iterator<Item = Line>) -> Option<Vec<Line>> {
        self.data_roles().iter().map(|&role| self.fixed[role].or_else(|| lines.next())).collect()
    }

    /// In text, D7 is the line that is high least, and D5 and D6 the ones that are high most.
    fn by_frequency(&self, writes: &Writes, spare: &[Line]) -> Option<Vec<Line>> {
        let mut lines: Vec<Line> = spare.iter().copied().take(writes.width()).collect();
        lines.sort_by_key(|&line| writes.high_in_text(line));
        lines.rotate_left(usize::from(!spare.is_empty()));
        if lines.len() == 8 {
            lines.swap(5, 6);
        }
        self.filled(lines.into_iter())
    }

    fn refine(&self, writes: &Writes, spare: &[Line], best_orders: &mut BestOrders) {
        let open = self.open_data_roles();
        if open <= 4 {
            self.try_every_order(
                writes,
                &spare[..spare.len().min(MOST_NIBBLE_LINES)],
                &mut Vec::new(),
                open,
                best_orders,
            );
            return;
        }
        let mut sorted = spare.to_vec();
        sorted.sort();
        for window in sorted.windows(open) {
            for order in [self.filled(window.iter().copied()), self.filled(window.iter().rev().copied())]
                .into_iter()
                .flatten()
            {
                best_orders.offer(writes, &order);
            }
        }
        // Rotating parts of the best order moves three lines or more at once, which no single swap can.
        for (from, to) in [(0, 3), (0, 4), (1, 4), (0, 5), (2, 5), (3, 7), (0, 8)] {
            for turn in [1, 2] {
                let Some((_, best)) = best_orders.0.first() else { return };
                let mut lines: Vec<Line> =
                    best.iter().copied().filter(|line| self.fixed.role_of(*line).is_none()).collect();
                lines.get_mut(from..to).into_iter().for_each(|part| part.rotate_left(turn));
                self.climb(writes, self.filled(lines.into_iter()), spare, best_orders);
            }
        }
    }

    fn try_every_order(
        &self,
        writes: &Writes,
        spare: &[Line],
        chosen: &mut Vec<Line>,
        open: usize,
        best_orders: &mut BestOrders,
    ) {
        if chosen.len() == open {
            if let Some(order) = self.filled(chosen.iter().copied()) {
                best_orders.offer(writes, &order);
            }
            return;
        }
        for &line in spare {
            if !chosen.contains(&line) {
                chosen.push(line);
                self.try_every_order(writes, spare, chosen, open, best_orders);
                chosen.pop();
            }
        }
    }

    /// Swaps one line into another's place for as long as that helps.
    fn climb(&self, writes: &Writes, start: Option<Vec<Line>>, spare: &[Line], best_orders: &mut BestOrders) {
        let Some(mut order) = start else { return };
        let (mut merit, mut improved) = (best_orders.offer(writes, &order), true);
        while std::mem::take(&mut improved) {
            for slot in (0..order.len()).rev().filter(|&slot| self.fixed[self.data_roles()[slot]].is_none()) {
                for &line in spare {
                    let mut other = order.clone();
                    match order.iter().position(|&placed| placed == line) {
                        Some(its_slot) if its_slot >= slot => continue,
                        Some(its_slot) => other.swap(slot, its_slot),
                        None => other[slot] = line,
                    }
                    let other_merit = best_orders.offer(writes, &other);
                    if other_merit > merit {
                        (order, merit, improved) = (other, other_merit, true);
                    }
                }
            }
        }
    }
}
