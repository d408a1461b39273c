//! Dispatch, and the commands that need no file of their own.

use std::io::Write;
use std::path::Path;

use clap::CommandFactory;

use super::arguments::{Arguments, Command, ExplainFormat, Format, Input, ProfileFormat, WaveformFormat};
use super::progress::with_bar;
use super::{
    Console, Exit, Failure, check, compliance, extension, inputs_of, report, save, screen, test, watch,
};
use crate::analysis::swap::Part;
use crate::analysis::{Examined, examine};
use crate::capture::{Source, summarise};
use crate::chip::{Module, Profile};
use crate::emulator::family_of;
use crate::engine::Unobserved;
use crate::error::{Error, Result, error, unreadable};
use crate::files::read_document;
use crate::output::Inputs;
use crate::regress::{Mask, compare};
use crate::report::json;
use crate::setup::SampleRate;
use crate::synth::Script;
use crate::terminal::listing::{self, Listing, Request};
use crate::terminal::{comparison, profiles, rules, summary};
use crate::units::{Frequency, Time};

impl Input {
    pub(super) fn files(&self) -> Inputs {
        inputs_of(&self.capture, &self.setup.settings().options)
    }

    pub(super) fn source(&self) -> Source {
        Source::from_argument(&self.capture)
    }

    /// Reads the capture to its end. Unless `source` is stored, a pipe cannot be replayed afterwards.
    pub(super) fn examine(&self, source: Source) -> Result<Examined> {
        let settings = self.setup.settings();
        let reading = settings.reading();
        with_bar(&self.capture, &reading.progress, || examine(source, &settings, &reading, &mut Unobserved))
    }
}

pub fn run(command: Command, console: &mut Console) -> Result<(), Failure> {
    match command {
        Command::Check { format, expect, input } => check::run(&input, format, &expect, console),
        Command::Decode { format, from, to, wires, input } => {
            let (from, to) = (from.unwrap_or(Time::LONG_AGO), to.unwrap_or(Time::NEVER));
            decode(&input, Request { format, from, to, with_wires: wires }, console)
        }
        Command::Sketch(arguments) => super::sketch::run(&arguments, console),
        Command::Screen(arguments) => screen::run(&arguments, console),
        Command::Timing { format, all_controllers, require, input } => {
            compliance::timing(&input, format, all_controllers, require, console)
        }
        Command::Info { format, input } => info(&input, format, console),
        Command::Test(arguments) => test::run(&arguments, console),
        Command::Diff { a, b, screens, mask, format, setup } => {
            if a == Path::new("-") && a == b {
                return Err(error!("only one of the two captures can come from standard input").into());
            }
            let mask = (screens || !mask.is_empty()).then_some(Mask(mask));
            let result = compare(
                [Source::from_argument(&a), Source::from_argument(&b)],
                &setup.settings(),
                mask.as_ref(),
            )?;
            let text = if format == Format::Json {
                json::document(comparison::diff_json(&result))
            } else {
                comparison::diff(&result)
            };
            console.finish(&text, Exit::failing_if(!result.is_same()))
        }
        Command::Compare { with, with_rom, with_size, format, input } => {
            let mut part = Part::named(&with, Path::new(""))?;
            (part.rom, part.size) = (with_rom, with_size.or(part.size));
            compliance::compare(&input, &part, format, console)
        }
        Command::Report(arguments) => report::run(*arguments, console),
        Command::Watch { input } => watch::run(&input, console),
        Command::Synth { script, output, format, sample_rate } => {
            synth(&script, output.as_deref(), format, sample_rate, console)
        }
        Command::Explain { rule, format } => {
            let text = match (format, rule) {
                (ExplainFormat::Json, _) => json::document(rules::as_json(rule)),
                (ExplainFormat::Markdown, _) => rules::markdown(rule),
                (ExplainFormat::Text, Some(rule)) => rules::explain(rule),
                (ExplainFormat::Text, None) => rules::overview(),
            };
            console.finish(&text, Exit::Clean)
        }
        Command::Profiles { name, format } => {
            console.finish(&describe_profiles(name.as_deref(), format)?, Exit::Clean)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lcdscope", &mut script);
            Ok(console.out.write_all(&script)?)
        }
        Command::Man { output: None } => {
            Ok(clap_mangen::Man::new(Arguments::command()).render(&mut console.out)?)
        }
        Command::Man { output: Some(folder) } => write_manual(&folder),
    }
}

/// The exit status and the findings are those of the whole capture, whatever range is listed.
fn decode(input: &Input, request: Request, console: &mut Console) -> Result<(), Failure> {
    if request.from > request.to {
        return Err(error!("--from is later than --to").into());
    }
    if request.format != listing::Format::Text {
        console.write_as_it_is();
    }
    let source = input.source();
    let results = if source.path().is_some() {
        let examined = input.examine(source)?;
        console.exit = Exit::failing_if(examined.results.has_errors());
        let mut listing = Listing::new(&mut console.out, request, true);
        let replayed = examined.replay(&mut listing);
        listing.finish()?;
        replayed?;
        examined.results
    } else {
        // A pipe may never end, so its rows are written as they come.
        let (settings, mut listing) =
            (input.setup.settings(), Listing::new(&mut console.out, request, false));
        let examined = examine(source, &settings, &settings.reading(), &mut listing);
        listing.finish()?;
        examined?.results
    };
    let text = if request.format == listing::Format::Text {
        format!("\n{}", summary::brief(&results))
    } else {
        String::new()
    };
    console.finish(&text, Exit::failing_if(results.has_errors()))
}

fn info(input: &Input, format: Format, console: &mut Console) -> Result<(), Failure> {
    let (source, reading) = (Source::from_argument(&input.capture), input.setup.settings().reading());
    let name = source.name();
    let mut summary =
        with_bar(&input.capture, &reading.progress, || source.open(&reading).and_then(summarise))
            .map_err(|error| error.in_file(&name))?;
    if let Some(rate) = reading.sample_rate {
        (summary.period, summary.header.period) = (Some(rate.period()), Some(rate.period()));
    }
    console.finish(
        &if format == Format::Json { json::info(&summary) } else { summary::info(&name, &summary) },
        Exit::Clean,
    )
}

fn synth(
    path: &Path,
    output: Option<&Path>,
    format: Option<WaveformFormat>,
    rate: Option<Frequency>,
    console: &mut Console,
) -> Result<(), Failure> {
    let text = if path == Path::new("-") {
        std::io::read_to_string(std::io::stdin()).map_err(unreadable)?
    } else {
        read_document(path)?
    };
    let in_script = |error: Error| error.in_file(path.display());
    let mut script = Script::parse(&text, path.parent().unwrap_or(Path::new(""))).map_err(in_script)?;
    script.options.sample_rate = rate.map(SampleRate::Rate).or(script.options.sample_rate);
    let waveform = script.run().map_err(in_script)?;
    let format = match (format, output.map(extension).as_deref()) {
        (Some(format), _) => format,
        (None, Some("csv")) => WaveformFormat::Csv,
        (None, Some("vcd") | None) => WaveformFormat::Vcd,
        (None, Some(_)) => {
            return Err(error!("name the output FILE.vcd or FILE.csv, or give --format").into());
        }
    };
    let write = |out: &mut dyn Write| {
        if matches!(format, WaveformFormat::Csv) { waveform.write_csv(out) } else { waveform.write_vcd(out) }
    };
    match output {
        Some(output) => save(output, &inputs_of(path, &script.options), |file| write(file)),
        None => Ok(write(&mut console.out)?),
    }
}

fn describe_profiles(name: Option<&str>, format: ProfileFormat) -> Result<String> {
    let module = name.filter(|name| !Path::new(name).is_file()).and_then(|name| name.parse::<Module>().ok());
    let controller = module.as_ref().map(|module| module.controller.as_str()).or(name);
    let profile = controller.map(|name| Profile::load(name, Path::new(""))).transpose()?;
    if let Some(profile) = &profile {
        family_of(profile)?;
    }
    Ok(match (format, profile) {
        (ProfileFormat::Json, profile) => json::document(profiles::as_json(
            &profile.map_or_else(Profile::all, |profile| Ok(vec![profile]))?,
        )?),
        (ProfileFormat::Toml, _) => controller
            .and_then(Profile::built_in_text)
            .ok_or_else(|| error!("--format toml needs the name of a built-in controller"))?
            .to_owned(),
        (ProfileFormat::Text, Some(profile)) => profiles::describe(&profile),
        (ProfileFormat::Text, None) => profiles::overview()?,
    })
}

/// A page for the program and one for each command.
fn write_manual(folder: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)?;
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    for command in std::iter::once(&program).chain(program.get_subcommands()) {
        let page = clap_mangen::Man::new(command.clone());
        save(&folder.join(page.get_filename()), &Inputs::default(), |file| page.render(file))?;
    }
    Ok(())
}
