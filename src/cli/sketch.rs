//! `sketch`: what `check` says of an Arduino sketch's traffic.

use super::arguments::SketchArguments;
use super::{Console, Failure, check, inputs_of, tell};
use crate::error::error;
use crate::sketch::{Analysed, Project, analyse};
use crate::text::{decode, printable};
use crate::units::Span;

pub fn run(arguments: &SketchArguments, console: &mut Console) -> Result<(), Failure> {
    let SketchArguments { sketch, library, duration, .. } = arguments;
    if *duration <= Span::ZERO {
        return Err(error!("--for must be longer than zero").into());
    }
    let (name, settings) = (printable(&sketch.display().to_string()), arguments.setup.settings());
    let program = Project { sketch, libraries: library }.build();
    let analysed = program.and_then(|program| analyse(&program, &name, *duration, &settings));
    let Analysed { examined, vcd, printed, crash } = analysed.map_err(|error| error.in_file(&name))?;
    if arguments.serial {
        decode(&printed).lines().for_each(|line| tell(&printable(line)));
    }
    if let Some(path) = &arguments.save {
        inputs_of(sketch, &settings.options).save(path, &vcd)?;
    }
    let mut examined = examined?;
    arguments.expect.iter().try_for_each(|text| examined.expect(text))?;
    check::print(&examined.results, arguments.format, console)?;
    crash.map_or(Ok(()), |crash| Err(crash.into()))
}
