//! The commands, their machine-readable output and their exit statuses.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use crate::common::{BINARY, Bench, run};
use serde_json::json;

const FAULTY: &str = "captures/busy-after-clear.csv";

#[test]
fn exit_statuses() {
    let statuses = [
        "captures/hello.csv",
        FAULTY,
        "missing.vcd",
        "check Cargo.toml",
        "check captures/hello.csv --size 99x9",
        "chek x.vcd",
    ]
    .map(|arguments| run(arguments).status);
    assert_eq!(statuses, [0, 1, 2, 2, 2, 2]);
    assert_eq!(run(&format!("{FAULTY} --allow busy-write")).status, 0);
    assert!(run("missing.vcd").err.contains("missing.vcd: cannot be read"));
    assert!(!run(FAULTY).out.contains('\x1b'));
}

#[test]
fn the_json_keys_of_check() {
    let report = run(&format!("check {FAULTY} --format json")).json();
    let (setup, finding) = (&report["setup"], &report["findings"][0]);
    assert_eq!(
        json!([
            report["schema"],
            setup["bus"],
            setup["controller"],
            setup["size"],
            setup["pins"]["e"],
            setup["resolution_ns"]
        ]),
        json!([1, "parallel4", "hd44780", "16x2", "E", 41.667])
    );
    assert_eq!(
        json!([
            report["screen"]["codes"][0][9],
            report["screen"]["display_on"],
            report["screen_if_dropped"]["rows"][0]
        ]),
        json!([0xDF, true, "mp 21.5°C       "])
    );
    assert_eq!(
        json!([finding["rule"], finding["severity"], finding["count"], finding["time_ns"]]),
        json!(["busy-write", "error", 2, 160_066_667])
    );
    let row = &report["timing"][1];
    assert_eq!(
        json!([row["rule"], row["verdict"], row["limit_ns"], row["worst_ns"], row["count"]]),
        json!(["pulse-width", "pass", 230, 1000, 80])
    );
}

#[test]
fn decode_formats_and_ranges() {
    let rows = run(&format!("decode {FAULTY} --format jsonl --from 160ms --to 160.1ms --wires")).out;
    let row: serde_json::Value = serde_json::from_str(&rows).unwrap();
    assert_eq!(
        json!([row["rs"], row["rw"], row["byte"], row["text"], row["findings"]]),
        json!([1, 0, 84, "Write 'T': row 1, column 1", ["busy-write"]])
    );
    assert_eq!(row["wires"].as_array().unwrap().len(), 2);
    assert!(
        run(&format!("decode {FAULTY} --format csv"))
            .out
            .contains(",1,0,0x54,\"Write 'T': row 1, column 1\",1,1,busy-write\n")
    );
    assert!(run("decode captures/wh2004a2-healthy.vcd --wires").out.contains("control byte 0x40: Co=0 A0=1"));
}

#[test]
fn decoded_vcd_has_string_signals_and_can_be_analysed_again() {
    let text = run(&format!("decode {FAULTY} --format vcd")).out;
    let mut parser = vcd::Parser::new(text.as_bytes());
    parser.parse_header().unwrap();
    let strings: Vec<String> = parser
        .filter_map(|command| {
            if let vcd::Command::ChangeString(_, text) = command.unwrap() { Some(text) } else { None }
        })
        .collect();
    assert!(strings.contains(&"Clear_display".to_owned()) && strings.contains(&"busy-write".to_owned()));
    assert_eq!(
        Bench::new().run_with(&["screen", "-"], text.as_bytes()).out,
        run(&format!("screen {FAULTY}")).out
    );
}

#[test]
fn the_screen_at_a_time_and_through_its_history() {
    assert_eq!(
        run(&format!("screen {FAULTY} --at 100ms --format json")).json()["screen"]["rows"][0],
        "Starting        "
    );
    assert_eq!(
        run(&format!("screen {FAULTY} --at 0s --format json")).json()["screen"]["codes"][0][0],
        json!(null)
    );
    let history = run(&format!("screen {FAULTY} --history --format json")).json();
    let first_rows: Vec<&str> = history["history"]
        .as_array()
        .unwrap()
        .iter()
        .map(|frame| frame["screen"]["rows"][0].as_str().unwrap().trim_end())
        .collect();
    assert_eq!(first_rows, ["Starting", "Temp 21.5°C"]);
}

#[test]
fn pictures_show_the_dots() {
    let bench = Bench::new();
    bench.synth(
        "a.vcd",
        "bus pcf8574; init; glyph 0 16 0 0 0 0 0 0 0; goto 1 1; text \"⓪\"; wait 100ms; \
        backlight off; text \" second frame\"",
    );
    assert_eq!(
        ["a.png --at 150ms", "a.svg", "a.gif"]
            .map(|output| bench.run(&format!("screen a.vcd -o {output}")).status),
        [0; 3]
    );
    let mut png = png::Decoder::new(BufReader::new(std::fs::File::open(bench.path("a.png")).unwrap()))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; png.output_buffer_size().unwrap()];
    let width = png.next_frame(&mut pixels).unwrap().width as usize;
    let first_dot = pixels[23 * width + 23];
    assert_eq!(pixels.iter().filter(|&&pixel| pixel == first_dot).count(), 25);
    assert_eq!(
        gif::Decoder::new(std::fs::File::open(bench.path("a.gif")).unwrap()).unwrap().into_iter().count(),
        2
    );
    assert_eq!(bench.run("screen a.vcd -o a.bmp").status, 2);
}

#[test]
fn info_counts_edges() {
    let info = run(&format!("info {FAULTY} --format json")).json();
    assert_eq!(
        json!([info["format"], info["channels"][2], info["resolution_ns"]]),
        json!(["Saleae CSV", { "name": "E", "edges": 160 }, 41.667])
    );
}

#[test]
fn a_users_profile_starts_as_a_copy_of_a_built_in_one() {
    let bench = Bench::new();
    bench.synth("a.vcd", "init; text \"Hi\"");
    bench.write(
        "slow.toml",
        &run("profiles hd44780 --format toml")
            .out
            .replace("pulse-width = \"230ns\"", "pulse-width = { limit = \"2us\", source = \"bench\" }"),
    );
    let report = bench.run("check a.vcd --controller slow.toml --format json").json();
    assert_eq!(
        json!([report["findings"][0]["rule"], report["timing"][1]["source"]]),
        json!(["pulse-width", "bench"])
    );
    assert!(bench.run("profiles slow.toml").out.contains("min 2 us"));
}

#[test]
fn junit_never_passes_what_was_not_measured() {
    let xml = run(&format!("check {FAULTY} --format junit")).out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let outcome = |name| {
        document
            .descendants()
            .find(|node| node.attribute("name") == Some(name))
            .unwrap()
            .first_element_child()
            .map(|child| child.tag_name().name())
    };
    assert_eq!(
        [outcome("busy-write"), outcome("edge-time"), outcome("pulse-width")],
        [Some("failure"), Some("skipped"), None]
    );
}

#[test]
fn help_material_comes_from_the_definitions() {
    assert!(run("completions bash").out.contains("--all-controllers"));
    assert!(run("man").out.contains(".TH lcdscope"));
    assert!(run("explain busy-write").out.contains("wait 1.4ms"));
    assert!(run("timing captures/hello.csv --all-controllers").out.contains("KS0066U"));
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let bench = Bench::new();
    bench.synth("long.vcd", &format!("init\n{}", "text \"Some more text\"\n".repeat(1500)));
    let mut child = Command::new(BINARY)
        .arg("decode")
        .arg(bench.path("long.vcd"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

/// Starts `watch`, and returns it with a function that reads its output up to a line with some text.
fn watch(capture: &str) -> (std::process::Child, impl FnMut(&str) + use<>) {
    let mut child = Command::new(BINARY)
        .args(["watch", capture])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (sender, lines) = std::sync::mpsc::channel();
    let output = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || output.lines().map(Result::unwrap).try_for_each(|line| sender.send(line)));
    // The limit only turns a hang into a failure.
    let read_until = move |wanted: &str| {
        while !lines.recv_timeout(std::time::Duration::from_secs(60)).unwrap().contains(wanted) {}
    };
    (child, read_until)
}

#[test]
fn watch_shows_a_pipe_that_stays_open() {
    let bench = Bench::new();
    for name in ["a.vcd", "a.csv"] {
        bench.synth(name, "init; text \"Live text\"");
        let capture = bench.read(name);
        let (mut child, mut read_until) = watch("-");
        let without_end_mark = &capture[..capture.trim_end().rfind('\n').unwrap() + 1];
        child.stdin.as_mut().unwrap().write_all(without_end_mark.as_bytes()).unwrap();
        read_until("│Live text ");
        drop(child.stdin.take());
        read_until("No fault found");
        assert_eq!(child.wait().unwrap().code(), Some(0));
    }
}

#[cfg(unix)]
#[test]
fn watch_follows_a_growing_file_until_interrupted() {
    let bench = Bench::new();
    bench.synth("whole.vcd", "init; text \"First\"; wait 1000ms; clear; wait 1ms; text \"Second\"");
    let capture = bench.read("whole.vcd");
    let (first, second) = capture.split_at(capture.find("#105").unwrap());
    bench.write("growing.vcd", first);
    let (mut child, mut read_until) = watch(bench.path("growing.vcd").to_str().unwrap());
    read_until("│First ");
    std::fs::OpenOptions::new()
        .append(true)
        .open(bench.path("growing.vcd"))
        .unwrap()
        .write_all(second.as_bytes())
        .unwrap();
    read_until("│Second ");
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    read_until("1 error, 0 warnings");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn why_names_the_instruction_that_aims_at_a_word_of_an_st7920() {
    let bench = Bench::new();
    bench.synth("a.vcd", "controller st7920; bus parallel8; init; goto 2 3; text \"Word\"");
    let why = bench.run("screen a.vcd --controller st7920 --why 2,4").out;
    assert!(why.contains("Write 'o': row 2, column 4\n") && why.contains("after Set DDRAM"), "{why}");
}

#[test]
fn expect_and_why_explain_legal_traffic() {
    let bench = Bench::new();
    bench.synth("a.vcd", "init; goto 2 1; text \"Full\"; goto 2 2; text \"a\"");
    assert_eq!(bench.run("check a.vcd --expect Fall").status, 0);
    let run = bench.run("a.vcd --expect Fall --expect Full");
    assert!(run.status == 1 && run.out.contains("\"Full\" is never on the screen"), "{}", run.out);
    let why = bench.run("screen a.vcd --why 2,2").out;
    assert!(
        why.contains("set 3 times")
            && why.contains("Write 'a': row 2, column 2\n")
            && why.contains("after Set DDRAM address 0x41"),
        "{why}"
    );
    for cell in ["3,1", "0,1", "2"] {
        assert_eq!(bench.run(&format!("screen a.vcd --why {cell}")).status, 2, "{cell}");
    }
}
