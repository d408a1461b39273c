//! Fits the habits and the weights of the judge to captures with known answers, and checks the fit on
//! drivers that it has not seen.

mod cases;
mod counting;
mod readings;
mod verdict;
mod weights;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use strum::VariantArray;

use super::candidate::Candidate;
use super::judge::{Clue, Content, Counts, Fitted, Habits, Model, Weights};
use crate::error::{Result, bail, error};
use cases::Case;
use readings::{Reading, readings};
use verdict::{Verdict, table};
use weights::Example;

/// Captures without a display have no driver, so they are left out in this many parts.
const PARTS_WITHOUT_DISPLAY: usize = 5;

/// Which readings are found depends on the numbers, so each round searches again with the last round's.
const ROUNDS: usize = 4;

/// What is left out together: for each capture, its readings from all rounds.
#[derive(Default)]
struct Group<'a>(Vec<(&'a Case, Vec<Reading>)>);

/// Writes the fitted numbers to `output`, and gives a table of the check.
pub fn fit_detection(lists: &[PathBuf], output: &Path) -> Result<String> {
    let cases: Vec<Vec<Case>> = lists.iter().map(|list| cases::read(list)).collect::<Result<_>>()?;
    let mut groups: BTreeMap<String, Group> = BTreeMap::new();
    for (at, case) in cases.iter().flatten().enumerate() {
        let part = format!("no display {}", 1 + at % PARTS_WITHOUT_DISPLAY);
        let name = if case.answer.is_some() { case.driver.clone() } else { part };
        groups.entry(name).or_default().0.push((case, Vec::new()));
    }
    let (names, mut groups): (Vec<String>, Vec<Group>) = groups.into_iter().unzip();
    let (mut fitted, mut examples) =
        (Fitted { weights: weights::fit(&[]), counts: Counts::default() }, Vec::new());
    for _ in 0..ROUNDS {
        let model = Box::leak(Box::new(Model::new(&fitted)));
        groups.iter_mut().try_for_each(|group| group.search(model))?;
        examples = judged_by_the_others(&groups);
        fitted = Fitted { weights: weights_without(&examples, None), counts: counts_without(&groups, None) };
    }
    if fitted.counts.bytes.is_empty() {
        bail!("the lists name no capture that can be read rightly");
    }
    Clue::VARIANTS.iter().for_each(|&clue| counting::round(&mut fitted.weights[clue]));
    let text = serde_json::to_string_pretty(&fitted).map_err(|error| error!("{error}"))?;
    std::fs::write(output, text + "\n").map_err(|error| error!("{}: {error}", output.display()))?;
    let check = |at: usize| {
        let weights = weights_without(&examples, Some(at));
        let mut verdicts: Vec<Verdict> =
            examples[at].iter().map(|example| Verdict::of(example, &weights)).collect();
        verdicts.resize(groups[at].0.len(), Verdict::Missed);
        (names[at].clone(), verdicts)
    };
    Ok(table(&(0..groups.len()).into_par_iter().map(check).collect::<Vec<_>>()))
}

fn without<T>(all: &[T], left_out: Option<usize>) -> impl Iterator<Item = &T> {
    all.iter().enumerate().filter(move |&(at, _)| Some(at) != left_out).map(|(_, kept)| kept)
}

fn counts_without(groups: &[Group], left_out: Option<usize>) -> Counts {
    counting::count(without(groups, left_out).map(Group::right_readings))
}

fn weights_without(examples: &[Vec<Example>], left_out: Option<usize>) -> Weights {
    weights::fit(&without(examples, left_out).flatten().collect::<Vec<_>>())
}

/// Each group's examples under the habits of the other groups, as a new driver will be judged.
fn judged_by_the_others(groups: &[Group]) -> Vec<Vec<Example>> {
    let judge =
        |(at, group): (usize, &Group)| group.examples(&Habits::new(&counts_without(groups, Some(at))));
    groups.par_iter().enumerate().map(judge).collect()
}

impl Group<'_> {
    fn search(&mut self, model: &'static Model) -> Result<()> {
        self.0.par_iter_mut().try_for_each(|(case, known)| {
            for reading in readings(case, model).map_err(|error| error.in_file(case.capture.display()))? {
                if known.iter().all(|it| it.candidate.wiring != reading.candidate.wiring) {
                    known.push(reading);
                }
            }
            Ok(())
        })
    }

    fn right_readings(&self) -> Vec<&Candidate> {
        let right =
            self.0.iter().filter_map(|(_, readings)| readings.iter().find(|reading| reading.is_right));
        right.map(|reading| &reading.candidate).collect()
    }

    /// Without the captures of a display whose right reading was never found.
    fn examples(&self, habits: &Habits) -> Vec<Example> {
        let judge = |Reading { candidate, is_right }: &Reading| {
            (
                Content::of(&candidate.transfers, candidate.stage, habits).laid_over(candidate.clues()),
                *is_right,
            )
        };
        let example = |(case, readings): &(&Case, Vec<Reading>)| {
            Some(Example(readings.iter().map(judge).collect()))
                .filter(|it| it.has_display() == case.answer.is_some())
        };
        self.0.iter().filter_map(example).collect()
    }
}
