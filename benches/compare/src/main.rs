//! Times `lcdscope check` beside tools that only read the same file, and prints the ratios.
//!
//! With a folder as its argument, a file there that is named like a workload, such as `parallel.vcd`, takes
//! the place of the synthetic one. With `--quick`, only the first table is measured.

mod measure;
mod references;
mod workload;

use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Usage, side_by_side};
use workload::{Format, Traffic};

/// The traffic, its format, and the program that it is compared with.
const WORKLOADS: [(&str, Format, &str); 9] = [
    ("parallel", Format::Vcd, "wellen"),
    ("i2c", Format::Vcd, "wellen"),
    ("faulty", Format::Vcd, "wellen"),
    ("parallel", Format::Csv, "csv"),
    ("i2c", Format::Csv, "csv"),
    ("i2c", Format::ScopeCsv, "csv"),
    ("parallel", Format::Sigrok, "inflate"),
    ("parallel", Format::Saleae, "inflate"),
    ("parallel", Format::Fst, "wellen"),
];

struct Bench {
    root: PathBuf,
    lcdscope: PathBuf,
    given: Option<PathBuf>,
    scratch: tempfile::TempDir,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let lcdscope = root.join("target/release/lcdscope");
    // A child inherits the peak memory of its parent, so whatever takes much of it is a process of its own.
    match &arguments[..] {
        [flag, name, file] if flag == "--reference" => return references::run(name, Path::new(file)),
        [flag, number, scale, file] if flag == "--write" => {
            let (traffic, format, _) = WORKLOADS[number.parse::<usize>().expect("a workload")];
            let (traffic, scale) = (Traffic::new(&lcdscope, traffic), scale.parse().expect("a scale"));
            return traffic.write(format, Path::new(file), scale).expect("room for the workload");
        }
        _ => {}
    }
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "--target-dir", "target"])
        .current_dir(&root)
        .status();
    assert!(built.is_ok_and(|status| status.success()), "lcdscope does not build");
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let given = arguments.iter().find(|&argument| argument != "--quick").map(PathBuf::from);
    let bench = Bench { lcdscope, root, given, scratch };
    bench.against_aims();
    if !arguments.iter().any(|argument| argument == "--quick") {
        bench.run();
    }
}

fn words<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(str::to_owned).into()
}

fn this_program() -> String {
    std::env::current_exe().expect("its own path").display().to_string()
}

fn title(workload: usize) -> String {
    let (traffic, format, _) = WORKLOADS[workload];
    format!("{traffic}.{}", format.extension())
}

impl Bench {
    /// The ratios that the project has aims for, with the peak memory of `check`.
    fn against_aims(&self) {
        println!("| workload | compared with | ratio | peak memory |\n|---|---|--:|--:|");
        // The scratch folder holds one workload at a time, so the healthy one is copied elsewhere.
        let (healthy, folder) = (self.capture(0), tempfile::tempdir().expect("a scratch folder"));
        let kept = folder.path().join(title(0)).display().to_string();
        std::fs::copy(healthy, &kept).expect("room for the workload");
        for workload in [0, 1, 2, 5, 7] {
            let capture = self.capture(workload);
            let (name, other) = match WORKLOADS[workload] {
                ("faulty", ..) | (_, Format::Saleae, _) => ("check of parallel.vcd", self.check(&kept)),
                (_, Format::Vcd, _) => ("wc -l", words(["wc", "-l", &capture])),
                (.., reference) => (reference, words([&this_program(), "--reference", reference, &capture])),
            };
            let [ours, theirs] = side_by_side([&self.check(&capture), &other], 7);
            let ratio = ours.seconds / theirs.seconds;
            println!("| {} | {name} | {ratio:.1} | {:.0} MB |", title(workload), ours.megabytes);
        }
    }

    fn run(&self) {
        println!("\n| workload | lcdscope | reference | ratio |\n|---|--:|--:|--:|");
        (0..WORKLOADS.len()).for_each(|workload| self.against_references(workload));
        self.listing();
        self.against_sigrok();
        println!("\n| workload | peak memory | at ten times the size | time at ten times the size |");
        println!("|---|--:|--:|--:|");
        (0..WORKLOADS.len()).for_each(|workload| self.scaling(workload));
        let hello = self.root.join("captures/hello.csv").display().to_string();
        let [small] = side_by_side([&self.check(&hello)], 21);
        println!("\ncaptures/hello.csv: {:.1} ms", small.seconds * 1e3);
    }

    fn capture(&self, workload: usize) -> String {
        let given = self.given.as_ref().map(|folder| folder.join(title(workload)));
        match given.filter(|path| path.exists()) {
            Some(path) => path.display().to_string(),
            None => self.synthetic(workload, 1),
        }
    }

    /// Each replaces the last, so that the scratch folder stays small.
    fn synthetic(&self, workload: usize, scale: u64) -> String {
        for old in std::fs::read_dir(self.scratch.path()).expect("the scratch folder").flatten() {
            std::fs::remove_file(old.path()).expect("an old workload");
        }
        let path = self.scratch.path().join(title(workload)).display().to_string();
        let arguments = ["--write", &workload.to_string(), &scale.to_string(), &path];
        let written = Command::new(this_program()).args(arguments).status();
        assert!(written.is_ok_and(|status| status.success()), "{path} cannot be written");
        path
    }

    fn check(&self, capture: &str) -> Vec<String> {
        words([&self.lcdscope.display().to_string(), "check", capture])
    }

    fn against_references(&self, workload: usize) {
        let ((_, format, reference), capture) = (WORKLOADS[workload], self.capture(workload));
        let other = words([&this_program(), "--reference", reference, &capture]);
        let [ours, theirs, counting] =
            side_by_side([&self.check(&capture), &other, &words(["wc", "-l", &capture])], 11)
                .map(|usage| usage.seconds);
        let megabytes = std::fs::metadata(&capture).expect("the workload").len() as f64 / 1e6;
        let row = |name: &str, seconds: f64| {
            let (title, ratio) = (title(workload), ours / seconds);
            println!("| {title}, {megabytes:.1} MB | {ours:.3} s | {name} {seconds:.3} s | {ratio:.2} |");
        };
        row(reference, theirs);
        if matches!(format, Format::Vcd | Format::Csv | Format::ScopeCsv) {
            row("wc -l", counting);
        }
    }

    fn listing(&self) {
        let check = self.check(&self.capture(0));
        let decode = words([&check[0], "decode", &check[2], "--format", "jsonl"]);
        let [listed, checked] = side_by_side([&decode, &check], 7).map(|usage| usage.seconds);
        let ratio = listed / checked;
        println!("| {} as JSON lines | {listed:.3} s | check {checked:.3} s | {ratio:.1} |", title(0));
    }

    fn against_sigrok(&self) {
        if Command::new("sigrok-cli").arg("--version").output().is_err() {
            return println!("| {} | | sigrok-cli is not installed | |", title(1));
        }
        let (capture, decoder) = (self.capture(1), "i2c:scl=SCL:sda=SDA");
        let sigrok =
            words(["sigrok-cli", "-I", "vcd", "-i", &capture, "-P", decoder, "-A", "i2c=data-write"]);
        let [ours] = side_by_side([&self.check(&capture)], 5).map(|usage| usage.seconds);
        let [theirs] = side_by_side([&sigrok], 1).map(|usage| usage.seconds);
        println!(
            "| {} | {ours:.3} s | sigrok-cli {theirs:.1} s | {:.0} times faster |",
            title(1),
            theirs / ours
        );
    }

    fn scaling(&self, workload: usize) {
        let [small, large]: [Usage; 2] =
            [1, 10].map(|scale| side_by_side([&self.check(&self.synthetic(workload, scale))], 3)[0]);
        let (title, ratio) = (title(workload), large.seconds / small.seconds);
        println!("| {title} | {:.0} MB | {:.0} MB | {ratio:.1} |", small.megabytes, large.megabytes);
    }
}
