//! Fits `data/detection.json` to captures with known answers. docs/detection.md says how to run it.

use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [output, lists @ ..] = &paths[..] else {
        eprintln!("usage: fit_detection OUTPUT.json LIST.json...");
        return ExitCode::from(2);
    };
    match lcdscope::fit_detection(lists, output) {
        Ok(table) => {
            print!("{table}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
