//! GTKWave's FST: the content of a VCD in compressed blocks, which are read one at a time.

mod blocks;
mod changes;
mod guard;

use std::io::BufReader;

use fst_reader::{FstHierarchyEntry, FstVarType};

pub use blocks::recognises;
#[cfg(feature = "reports")]
pub use guard::cause_of_a_panic;
#[cfg(feature = "cli")]
pub use guard::hide_panics_of_the_fst_crate;

use super::vcd::{Declarations, names_a_simulator};
use super::{ChannelId, Header, Means, Opened, Store};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::units::{Span, Tick};
use blocks::damaged;
use changes::{Changes, Dump, Fst, Identifier};
use guard::guarded;

pub fn open(file: Store, means: Means) -> Result<Opened> {
    let file = blocks::unwrapped(&file, means)?;
    blocks::check(&file)?;
    guarded("declarations", || read_declarations(file, means))
}

fn read_declarations(file: Store, means: Means) -> Result<Opened> {
    let mut fst = Fst::open(BufReader::new(file)).map_err(damaged)?;
    let (mut declared, mut handles, mut outcome) = (Declarations::default(), 0, Ok(()));
    let read = fst.read_hierarchy(|entry| {
        if outcome.is_ok() {
            outcome = declare(entry, &mut declared, &mut handles);
        }
    });
    read.map_err(damaged).and(outcome)?;
    let Declarations { channels, mut signals, .. } = declared;
    if channels.len() == 0 {
        bail!("the FST file declares no logic signals");
    }
    signals.select(&(0..channels.len().min(Line::COUNT)).map(ChannelId).collect::<Vec<_>>());

    let facts = fst.get_header();
    let Some(tick) = tick(facts.timescale_exponent) else {
        bail!("the timescale of 1e{} s is not between 1 fs and 100 s", facts.timescale_exponent)
    };
    // A simulator does not sample, so its times are exact. A converted file keeps the name of its source.
    let period = names_a_simulator(&facts.version).then_some(Span::ZERO);
    let header = Header { format: "FST".to_owned(), channels, period, ..Header::default() };
    Ok(Opened { header, reader: Box::new(Changes::new(Dump::new(fst, signals, handles, tick), means)) })
}

fn declare(entry: FstHierarchyEntry, declared: &mut Declarations, handles: &mut usize) -> Result<()> {
    match entry {
        FstHierarchyEntry::Scope { name, .. } => declared.enter_scope(name.as_bytes())?,
        FstHierarchyEntry::UpScope => declared.leave_scope(),
        FstHierarchyEntry::Var { tpe, name, length, handle, is_alias, .. } => {
            use FstVarType::{Event, GenericString, Parameter};
            let has_levels = !tpe.is_real() && !matches!(tpe, Event | GenericString | Parameter);
            let width = if has_levels { length as usize } else { 0 };
            declared.declare(Identifier::of(&handle).bytes(), width, name.as_bytes())?;
            *handles += usize::from(!is_alias);
        }
        _ => {}
    }
    Ok(())
}

fn tick(exponent: i8) -> Option<Tick> {
    let femtoseconds = 10u64.checked_pow(u32::try_from(i32::from(exponent) + 15).ok()?)?;
    (exponent <= 2).then(|| Tick::new(femtoseconds, 1000))
}
