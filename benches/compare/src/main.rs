//! Times `lcdscope check` beside tools that only read the same file, and prints the ratios.
//!
//! With a folder as its argument, it uses any `parallel.vcd`, `i2c.vcd`, `parallel.csv` and `i2c.csv`
//! there in place of its own synthetic workloads.

mod measure;
mod references;
mod workload;

use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Usage, side_by_side};
use workload::Traffic;

const MEGABYTE: u64 = 1_000_000;

struct Bench {
    root: PathBuf,
    lcdscope: PathBuf,
    given: Option<PathBuf>,
    scratch: tempfile::TempDir,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, name, file] = &arguments[..]
        && flag == "--reference"
    {
        return references::run(name, Path::new(file));
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "--target-dir", "target"])
        .current_dir(&root)
        .status();
    assert!(built.is_ok_and(|status| status.success()), "lcdscope does not build");
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let bench = Bench {
        lcdscope: root.join("target/release/lcdscope"),
        root,
        given: arguments.first().map(PathBuf::from),
        scratch,
    };
    println!("| workload | lcdscope | reference | ratio |\n|---|--:|--:|--:|");
    for (bus, extension, reference) in [
        ("parallel", "vcd", "wellen"),
        ("i2c", "vcd", "wellen"),
        ("parallel", "csv", "csv"),
        ("i2c", "csv", "csv"),
        ("parallel", "sr", "inflate"),
    ] {
        bench.against_reference(bus, extension, reference);
    }
    bench.listing();
    bench.against_sigrok();
    println!(
        "\n| workload | peak memory at 200 MB | at 2 GB | time at 2 GB / at 200 MB |\n|---|--:|--:|--:|"
    );
    for (bus, extension) in [("parallel", "vcd"), ("i2c", "csv"), ("faulty", "vcd")] {
        bench.scaling(bus, extension);
    }
    let [small] = side_by_side([&bench.check(&bench.root.join("captures/hello.csv"))], 21);
    println!("\ncaptures/hello.csv: {:.1} ms", small.seconds * 1e3);
}

impl Bench {
    fn workload(&self, bus: &str, extension: &str, megabytes: u64) -> PathBuf {
        let given = self.given.as_ref().map(|folder| folder.join(format!("{bus}.{extension}")));
        given
            .filter(|path| path.exists() && megabytes == 200)
            .unwrap_or_else(|| self.synthetic(bus, extension, megabytes))
    }

    /// Each replaces the last, so that the scratch folder stays small.
    fn synthetic(&self, bus: &str, extension: &str, megabytes: u64) -> PathBuf {
        let path = self.scratch.path().join(format!("workload.{extension}"));
        Traffic::new(&self.lcdscope, bus).write(&path, megabytes * MEGABYTE).expect("room for the workload");
        path
    }

    fn check(&self, capture: &Path) -> Vec<String> {
        vec![self.lcdscope.display().to_string(), "check".to_owned(), capture.display().to_string()]
    }

    fn against_reference(&self, bus: &str, extension: &str, reference: &str) {
        let (capture, this) =
            (self.workload(bus, extension, 200), std::env::current_exe().expect("its own path"));
        let other = [&this.display().to_string(), "--reference", reference, &capture.display().to_string()]
            .map(str::to_owned);
        let count_lines = ["wc", "-l", &capture.display().to_string()].map(str::to_owned);
        let [ours, theirs, counting] =
            side_by_side([&self.check(&capture), &other, &count_lines], 7).map(|usage| usage.seconds);
        let row = |name: &str, seconds: f64| {
            println!(
                "| 200 MB .{extension}, {bus} | {ours:.3} s | {name} {seconds:.3} s | {:.2} |",
                ours / seconds
            );
        };
        row(reference, theirs);
        if extension != "sr" {
            row("wc -l", counting);
        }
    }

    fn listing(&self) {
        let check = self.check(&self.workload("parallel", "vcd", 200));
        let decode = [&check[0], "decode", &check[2], "--format", "jsonl"].map(str::to_owned);
        let [listed, checked] = side_by_side([&decode, &check], 5).map(|usage| usage.seconds);
        println!(
            "| the parallel .vcd as JSON lines | {listed:.3} s | check {checked:.3} s | {:.1} |",
            listed / checked
        );
    }

    fn against_sigrok(&self) {
        if Command::new("sigrok-cli").arg("--version").output().is_err() {
            return println!("| I2C VCD | | sigrok-cli is not installed | |");
        }
        let capture = self.workload("i2c", "vcd", 200);
        let sigrok = [
            "sigrok-cli",
            "-I",
            "vcd",
            "-i",
            &capture.display().to_string(),
            "-P",
            "i2c:scl=SCL:sda=SDA",
            "-A",
            "i2c=data-write",
        ]
        .map(str::to_owned);
        let [ours] = side_by_side([&self.check(&capture)], 5);
        let [theirs] = side_by_side([&sigrok], 1);
        println!(
            "| 200 MB .vcd, i2c | {:.3} s | sigrok-cli {:.1} s | {:.0} times faster |",
            ours.seconds,
            theirs.seconds,
            theirs.seconds / ours.seconds
        );
    }

    fn scaling(&self, bus: &str, extension: &str) {
        let [small, large]: [Usage; 2] = [200, 2000]
            .map(|megabytes| side_by_side([&self.check(&self.synthetic(bus, extension, megabytes))], 3)[0]);
        println!(
            "| .{extension}, {bus} | {:.0} MB | {:.0} MB | {:.1} |",
            small.megabytes,
            large.megabytes,
            large.seconds / small.seconds
        );
    }
}
