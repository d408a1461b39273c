//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use regex::Regex;

use super::setup::SetupArguments;
use crate::chip::Position;
use crate::error::{Result, bail};
use crate::regress::pattern;
use crate::report::listing;
use crate::report::picture::Look;
use crate::rules::{Rule, rule_named};
use crate::text::quote;
use crate::units::{Frequency, Time};

const EXIT_STATUS: &str =
    "Exit status: 0 no error finding, 1 at least one, 2 the capture could not be analysed.";

/// Reads a logic capture of an HD44780-family display and tells what was sent, what the screen shows, and
/// what is wrong
#[derive(Parser)]
#[command(name = "lcdscope", version, override_usage = "lcdscope [COMMAND] <CAPTURE> [OPTIONS]")]
#[command(after_help = EXIT_STATUS, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the setup, the screen, the findings and a timing summary (the default)
    Check {
        #[arg(long, default_value = "text")]
        format: CheckFormat,
        /// Fail unless this text is on the screen at some time, and say where it went; may be repeated
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
        expect: Vec<String>,
        #[command(flatten)]
        input: Captures,
    },
    /// List every instruction with its meaning
    Decode {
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
    /// Judge every row of the datasheet: timing, start-up waits and levels
    Timing {
        #[arg(long, default_value = "text")]
        format: Format,
        /// Also judge against every controller and supply that speaks this bus
        #[arg(long)]
        all_controllers: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Show a capture's format, duration, resolution and channels
    Info {
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        input: Input,
    },
    /// Test recorded traces against their snapshots
    Test {
        #[arg(long, value_name = "FILE", default_value = "lcdscope.toml")]
        config: PathBuf,
        /// Write the snapshots instead of comparing with them
        #[arg(long)]
        bless: bool,
        /// Also write the results as JUnit XML
        #[arg(long, value_name = "FILE")]
        junit: Option<PathBuf>,
    },
    /// Compare two captures by meaning; exit 1 if instructions or findings differ
    Diff {
        a: PathBuf,
        b: PathBuf,
        /// Compare the finished screens, and not the instructions
        #[arg(long, alias = "screens-only")]
        screens: bool,
        /// Leave what this regular expression matches out of the screens; implies --screens; may be repeated
        #[arg(long, value_name = "PATTERN", value_parser = pattern, allow_hyphen_values = true)]
        mask: Vec<Regex>,
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        setup: SetupArguments,
    },
    /// Write a compliance report from one or more captures of a board; the HTML form is also a debugger
    Report {
        /// FILE.html or FILE.md
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// The heading, such as the board's name [default: the captures' names]
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        title: Option<String>,
        /// A line under the heading, such as the firmware's version or the operator; may be repeated
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        note: Vec<String>,
        #[command(flatten)]
        input: Captures,
    },
    /// Follow a growing file or a pipe and redraw the screen as it changes
    Watch {
        #[command(flatten)]
        input: Input,
    },
    /// Make a synthetic capture from a script
    #[command(after_help = include_str!("synth_help.txt"))]
    Synth {
        /// The script, or - for standard input
        script: PathBuf,
        /// FILE.vcd or FILE.csv [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// [default: from the file's extension, else vcd]
        #[arg(long)]
        format: Option<WaveformFormat>,
        /// Sample at this rate, whatever the script says
        #[arg(long, value_name = "RATE")]
        sample_rate: Option<Frequency>,
    },
    /// Explain a rule, or list them all
    Explain {
        #[arg(value_parser = rule_named)]
        rule: Option<&'static Rule>,
        #[arg(long, default_value = "text")]
        format: ExplainFormat,
    },
    /// Show a controller's datasheet limits, or list the controllers, modules and backpacks
    Profiles {
        /// A controller, a module, or a TOML profile
        name: Option<String>,
        #[arg(long, default_value = "text")]
        format: ProfileFormat,
    },
    /// Print a shell completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write one for every command into a folder
    Man {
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
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// The screen at this time instead of at the end
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub at: Option<Time>,
    /// Every finished screen, with its time
    #[arg(long, conflicts_with = "at")]
    pub history: bool,
    /// List the writes that set this cell, counted from 1
    #[arg(long, value_name = "ROW,COLUMN", value_parser = cell, conflicts_with_all = ["history", "output"])]
    pub why: Option<Position>,
    /// Draw it as FILE.png, FILE.svg or an animated FILE.gif
    #[arg(short, long, value_name = "FILE", conflicts_with = "format")]
    pub output: Option<PathBuf>,
    /// The picture's colours [default: oled for a WS0010, else lcd]
    #[arg(long, requires = "output")]
    pub look: Option<Look>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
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
