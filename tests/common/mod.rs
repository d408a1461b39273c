//! Runs the built binary as a user would.

#![allow(dead_code, reason = "each test file uses its own part of this")]

use std::path::{Path, PathBuf};

use assert_cmd::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lcdscope");

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

pub fn run_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let output = Command::new(BINARY)
        .current_dir(folder)
        .env_remove("CLICOLOR_FORCE")
        .args(arguments)
        .write_stdin(input)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// From the project's root, with the arguments split at spaces.
pub fn run(arguments: &str) -> Run {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), &arguments.split(' ').collect::<Vec<_>>(), b"")
}

/// A scratch folder to run in.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Statements may be separated by `;`.
    pub fn synth(&self, name: &str, script: &str) {
        let run = run_in(self.0.path(), &["synth", "-", "-o", name], script.replace("; ", "\n").as_bytes());
        assert_eq!(run.status, 0, "{}", run.err);
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.run_with(&arguments.split(' ').collect::<Vec<_>>(), b"")
    }

    pub fn run_with(&self, arguments: &[&str], input: &[u8]) -> Run {
        run_in(self.0.path(), arguments, input)
    }
}
