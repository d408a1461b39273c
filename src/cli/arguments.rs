//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use regex::Regex;

use super::setup::SetupArguments;
use crate::chip::{Glass, Position, Rom};
use crate::error::{Result, bail};
use crate::regress::pattern;
use crate::report::picture::Look;
use crate::rules::{Rule, rule_named};
use crate::terminal::listing;
use crate::text::quote;
use crate::units::{Frequency, Span, Time};

const AFTER_HELP: &str = "\
Examples:
  lcdscope capture.sal                         show the screen and what is wrong
  lcdscope decode capture.sal                  list the instructions
  lcdscope report capture.sal -o report.html   write a compliance report

Exit status: 0 if no error is found, 1 if an error is found, 2 if the capture cannot be analysed.";

/// Reads a logic capture of an HD44780-family display. Shows what was sent, what is on the screen, and what
/// is wrong
#[derive(Parser)]
#[command(name = "lcdscope", version, override_usage = "lcdscope [COMMAND] <CAPTURE> [OPTIONS]")]
#[command(after_help = AFTER_HELP, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the screen and what is wrong. This is the default command
    Check {
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: CheckFormat,
        /// Fail if this text is never on the screen, and say why. Can be repeated
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
        expect: Vec<String>,
        #[command(flatten)]
        input: Captures,
    },
    /// Run an Arduino sketch on this computer, and check its traffic. This needs a C++ compiler and no hardware
    Sketch(SketchArguments),
    /// List every instruction with its meaning
    Decode {
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: listing::Format,
        /// Start at this time, such as 120ms
        #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
        from: Option<Time>,
        /// Stop at this time
        #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
        to: Option<Time>,
        /// Show the strobes or frames under each instruction
        #[arg(long)]
        wires: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Show the screen, as text or as a picture
    Screen(ScreenArguments),
    /// Compare the capture with every limit in the datasheet: timing, start-up waits and voltages
    Timing {
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: Format,
        /// Also replay it on every other controller that has this bus, at each supply voltage
        #[arg(long)]
        all_controllers: bool,
        /// Exit with status 1 unless the verdict is at least this
        #[arg(long, value_name = "VERDICT")]
        require: Option<Required>,
        #[command(flatten)]
        input: Input,
    },
    /// Show a capture's format, length, sample rate and channels
    Info {
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        input: Input,
    },
    /// Run the tests in lcdscope.toml: compare recorded captures with their saved results
    Test(TestArguments),
    /// Compare what two captures send. The exit status is 1 if instructions or findings differ
    Diff {
        /// The first capture
        a: PathBuf,
        /// The second capture
        b: PathBuf,
        /// Compare the screens instead of the instructions
        #[arg(long, alias = "screens-only")]
        screens: bool,
        /// Compare the screens, but ignore text that matches this regular expression. Can be repeated
        #[arg(long, value_name = "PATTERN", value_parser = pattern, allow_hyphen_values = true)]
        mask: Vec<Regex>,
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        setup: SetupArguments,
    },
    /// Replay the captures on another module or controller, and show what would change. The exit status is 1 if
    /// it does not show the same
    Compare {
        /// The other module's part number, its controller, or a TOML profile
        #[arg(long, value_name = "MODULE")]
        with: String,
        /// Its character ROM [default: the module's, or the controller's usual one]
        #[arg(long, value_name = "ROM")]
        with_rom: Option<Rom>,
        /// Its size [default: the module's, or the present one]
        #[arg(long, value_name = "SIZE")]
        with_size: Option<Glass>,
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        input: Captures,
    },
    /// Write a compliance report from one or more captures of a board
    Report(Box<ReportArguments>),
    /// Show the screen live, from a pipe or from a file that is still being written
    Watch {
        #[command(flatten)]
        input: Input,
    },
    /// Make a synthetic capture from a script
    #[command(after_help = include_str!("synth_help.txt"))]
    Synth {
        /// The script, or - for standard input
        script: PathBuf,
        /// The capture to write: FILE.vcd or FILE.csv [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// The format of the capture [default: from the file's extension, otherwise vcd]
        #[arg(long)]
        format: Option<WaveformFormat>,
        /// Use this sample rate instead of the script's
        #[arg(long, value_name = "RATE")]
        sample_rate: Option<Frequency>,
    },
    /// Explain a rule, or list them all
    Explain {
        /// The name in a finding, such as busy-write
        #[arg(value_parser = rule_named)]
        rule: Option<&'static Rule>,
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: ExplainFormat,
    },
    /// Show a controller's datasheet limits, or list the controllers, modules and backpacks
    Profiles {
        /// A controller, a module, or a TOML profile
        name: Option<String>,
        /// The format of the output
        #[arg(long, default_value = "text")]
        format: ProfileFormat,
    },
    /// Print a shell completion script
    Completions {
        /// The shell that you use
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man {
        /// Write one page for each command into this folder
        #[arg(short, long, value_name = "FOLDER")]
        output: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Input {
    /// A .sal, .sr, .dsl, VCD, FST or CSV file, a Saleae export folder, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath, help_heading = None::<&str>)]
    pub capture: PathBuf,
    #[command(flatten)]
    pub setup: SetupArguments,
}

#[derive(Args)]
pub struct Captures {
    /// One or more .sal, .sr, .dsl, VCD, FST or CSV files or Saleae export folders, or - for standard input
    #[arg(required = true, value_name = "CAPTURE", value_hint = ValueHint::AnyPath, help_heading = None::<&str>)]
    pub captures: Vec<PathBuf>,
    #[command(flatten)]
    pub setup: SetupArguments,
}

impl Captures {
    pub fn each(&self) -> Result<Vec<Input>> {
        if self.captures.iter().filter(|capture| capture.as_os_str() == "-").count() > 1 {
            bail!("only one of the captures can come from standard input");
        }
        Ok(self
            .captures
            .iter()
            .map(|capture| Input { capture: capture.clone(), setup: self.setup.clone() })
            .collect())
    }
}

#[derive(Args)]
pub struct ScreenArguments {
    /// The format of the output
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Show the screen at this time, such as 120ms [default: at the end]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub at: Option<Time>,
    /// Show every screen that the firmware draws, with its time
    #[arg(long, conflicts_with = "at")]
    pub history: bool,
    /// Show what a controller makes of the wires, and not what was sent: without the writes that it loses
    #[arg(long, conflicts_with = "why")]
    pub shown: bool,
    /// Start the history at this time
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, requires = "history")]
    pub from: Option<Time>,
    /// End the history at this time
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, requires = "history")]
    pub to: Option<Time>,
    /// Leave a screen out of the history if only text that matches this regular expression has changed, such as '\d+'
    #[arg(long, value_name = "REGEX", value_parser = pattern, requires = "history")]
    pub mask: Vec<Regex>,
    /// List the writes to one cell. The top left cell is 1,1
    #[arg(long, value_name = "ROW,COLUMN", value_parser = cell, conflicts_with_all = ["history", "output"])]
    pub why: Option<Position>,
    /// Save a picture: FILE.png, FILE.svg or an animated FILE.gif
    #[arg(short, long, value_name = "FILE", conflicts_with = "format")]
    pub output: Option<PathBuf>,
    /// The picture's colours [default: oled for a WS0010, otherwise lcd]
    #[arg(long, requires = "output")]
    pub look: Option<Look>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct TestArguments {
    /// Run or bless only these: a trace's `name`, or its capture's path or file name [default: all]
    #[arg(value_name = "TRACE")]
    pub traces: Vec<String>,
    /// The file that lists the captures
    #[arg(long, value_name = "FILE", default_value = "lcdscope.toml")]
    pub config: PathBuf,
    /// Save the present results as the correct ones (the snapshots)
    #[arg(long)]
    pub bless: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Where to save the expected and the actual screen of each failure
    /// [default: lcdscope-failures, beside the configuration]
    #[arg(long, value_name = "FOLDER")]
    pub pictures: Option<PathBuf>,
}

const TESTED: &str = "What was tested";

#[derive(Args)]
pub struct ReportArguments {
    /// The report to write: FILE.html (with waveforms, and ready to print) or FILE.md
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Exit with status 1 unless the verdict is at least this
    #[arg(long, value_name = "VERDICT")]
    pub require: Option<Required>,
    /// Also say whether this other module or controller would show the same. Can be repeated
    #[arg(long, value_name = "MODULE")]
    pub with: Vec<String>,
    /// Also list every other controller that has this bus
    #[arg(long)]
    pub all_controllers: bool,
    /// A TOML file with any of the options under this heading, `module` and `with`. Options override it
    #[arg(long, value_name = "FILE", help_heading = TESTED)]
    pub details: Option<PathBuf>,
    /// The heading [default: the product, or the captures' names]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = TESTED)]
    pub title: Option<String>,
    /// The board or device, with its revision
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = TESTED)]
    pub product: Option<String>,
    /// The firmware's version
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = TESTED)]
    pub firmware: Option<String>,
    /// The analyzer or oscilloscope
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = TESTED)]
    pub instrument: Option<String>,
    /// The day of the test. lcdscope does not fill it in, so the same inputs give the same file
    #[arg(long, value_name = "TEXT", help_heading = TESTED)]
    pub date: Option<String>,
    /// The person who signs the report
    #[arg(long, value_name = "NAME", help_heading = TESTED)]
    pub signed_by: Option<String>,
    /// Any other line. Can be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = TESTED)]
    pub note: Vec<String>,
    /// A value measured by hand, such as contrast=4.3V. `lcdscope timing` lists the names. Can be repeated
    #[arg(long, value_name = "ROW=VALUE", value_parser = measurement, help_heading = TESTED)]
    pub measured: Vec<(String, String)>,
    #[command(flatten)]
    pub input: Captures,
}

fn measurement(text: &str) -> Result<(String, String)> {
    match text.split_once('=') {
        Some((row, value)) => Ok((row.trim().to_lowercase(), value.to_owned())),
        None => bail!("{} is not a row and its value, such as contrast=4.3V", quote(text)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Required {
    /// Every row passes, and no question is open
    Passes,
    /// Nothing fails
    PassesSoFar,
}

#[derive(Args)]
pub struct SketchArguments {
    /// The sketch's .ino file, or its folder
    pub sketch: PathBuf,
    /// A library's folder, or a folder of libraries. Those that the Arduino IDE has installed are found without
    /// this. Can be repeated
    #[arg(long, value_name = "DIR")]
    pub library: Vec<PathBuf>,
    /// How long it runs on the virtual clock
    #[arg(long = "for", value_name = "TIME", default_value = "5s")]
    pub duration: Span,
    /// The format of the output
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
    /// Fail if this text is never on the screen, and say why. Can be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub expect: Vec<String>,
    /// Show what it prints to Serial, on standard error
    #[arg(long)]
    pub serial: bool,
    /// Save its traffic as a VCD, for the other commands and the web page
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub setup: SetupArguments,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
    Junit,
    Github,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExplainFormat {
    Text,
    Json,
    Markdown,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ProfileFormat {
    Text,
    Json,
    Toml,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum WaveformFormat {
    Vcd,
    Csv,
}

/// Reads `ROW,COLUMN`, counted from 1.
fn cell(text: &str) -> Result<Position> {
    let index = |number: &str| number.trim().parse::<u8>().ok()?.checked_sub(1);
    match text.split_once(',').and_then(|(row, column)| index(row).zip(index(column))) {
        Some((row, column)) => Ok(Position { row, column }),
        None => bail!("{} is not a row and a column, counted from 1, such as 2,5", quote(text)),
    }
}
