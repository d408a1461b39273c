//! `report`: analyses the captures and writes the document.

use std::path::{Path, PathBuf};

use super::arguments::ReportArguments;
use super::compliance::exit_for;
use super::{Console, Failure, extension};
use crate::analysis::Results;
use crate::analysis::swap::Part;
use crate::capture::Source;
use crate::error::{Result, error};
use crate::report::document::{Details, Document, Evidence};
use crate::report::{datasheet, words};
use crate::text::printable;

impl ReportArguments {
    /// The file's, with the options laid over them. A module that the file names also sets the limits.
    fn take_details(&mut self) -> Result<Details> {
        let mut details = self.details.as_deref().map(Details::load).transpose()?.unwrap_or_default();
        let texts = [
            (&mut details.title, &mut self.title),
            (&mut details.product, &mut self.product),
            (&mut details.firmware, &mut self.firmware),
            (&mut details.instrument, &mut self.instrument),
            (&mut details.date, &mut self.date),
            (&mut details.signed_by, &mut self.signed_by),
        ];
        for (from_file, given) in texts {
            *from_file = given.take().or(from_file.take());
        }
        details.notes.append(&mut self.note);
        details.measured.extend(self.measured.drain(..));
        details.all_controllers |= self.all_controllers;
        match &mut self.input.setup.module {
            Some(_) => details.module = None,
            none => *none = details.module.as_ref().and_then(|name| name.parse().ok()),
        }
        Ok(details)
    }

    /// Each name with the folder that a profile's path is relative to.
    fn other_parts<'a>(&'a self, details: &'a Details) -> impl Iterator<Item = (&'a String, &'a Path)> {
        let folder = self.details.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let from_file = details.with.iter().map(move |name| (name, folder));
        from_file.chain(self.with.iter().map(|name| (name, Path::new(""))))
    }
}

pub fn run(mut arguments: ReportArguments, console: &mut Console) -> Result<(), Failure> {
    let details = arguments.take_details()?;
    let ReportArguments { input, output, .. } = &arguments;
    let is_html = match extension(output).as_str() {
        "html" | "htm" => true,
        "md" => false,
        _ => return Err(error!("name the report FILE.html or FILE.md").into()),
    };
    let parts: Vec<Part> = arguments
        .other_parts(&details)
        .map(|(name, folder)| Part::named(name, folder))
        .collect::<Result<_>>()?;
    let captures = input.examine(input.stored()?)?;
    let named = names(&input.captures).into_iter().zip(&captures);
    let evidence = named.map(|(name, examined)| Evidence::new(name, examined)).collect::<Result<Vec<_>>>()?;
    let document = Document::new(&details, &evidence, &parts)?;
    let text = if is_html { document.html()? } else { document.markdown()? };

    let mut inputs = input.each()?[0].files();
    input.captures.iter().chain(&arguments.details).for_each(|path| inputs.add(path));
    arguments.other_parts(&details).for_each(|(name, folder)| inputs.add(&folder.join(name)));
    inputs.save(output, text.as_bytes())?;

    let results: Vec<&Results> = captures.iter().map(|examined| &examined.results).collect();
    let standing = document.conclusion.standing;
    let (name, tally) = (printable(&output.display().to_string()), words::tally_of_all(&results));
    console.finish(
        &format!("wrote {name}: {tally}\n{}.\n", datasheet::headline(standing)),
        exit_for(&results, standing, arguments.require),
    )
}

/// The files' names, with as many of their folders as it takes to tell them apart.
fn names(paths: &[PathBuf]) -> Vec<String> {
    let tail = |path: &Path, parts: usize| -> PathBuf {
        path.iter().skip(path.iter().count().saturating_sub(parts)).collect()
    };
    let name = |path: &PathBuf| {
        let is_unique = |&parts: &usize| {
            paths.iter().all(|other| other == path || tail(other, parts) != tail(path, parts))
        };
        let parts = (1..path.iter().count()).find(is_unique).unwrap_or(usize::MAX);
        Source::from_argument(&tail(path, parts)).name()
    };
    paths.iter().map(name).collect()
}
