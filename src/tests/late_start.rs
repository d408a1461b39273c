//! A capture that starts in the middle of the traffic raises no false alarm.

use super::*;

#[test]
fn a_start_between_the_nibbles_of_a_bar_graph_loses_no_alignment() {
    let bar = format!("data{} 1 32; goto 2 1; text \"R\"; data 5 5 2", " 5".repeat(17));
    let waveform = synth(&format!("size 20x4; command 0x80; pace 1us; set cycle-time 100us; {bar}"));
    assert_eq!(read(vcd(&waveform.since_edge("E", 6)), "").unwrap().rules(), [""; 0]);
}

#[test]
fn a_start_inside_a_reset_sequence_does_not_shorten_its_first_wait() {
    let start = |wait| {
        let reset = format!("command 0x38; wait {wait}; command 0x38; wait 200us; command 0x38 0x38");
        synth(&format!("bus parallel8; {reset}; command 0x0C 0x01 0x06; text \"Hi\""))
    };
    assert_eq!(read(vcd(&start("5ms").since_edge("E", 2)), "").unwrap().rules(), [""; 0]);
    assert_eq!(read(vcd(&start("1ms").since_edge("E", 0)), "").unwrap().rules(), ["init-wait"]);
}

#[test]
fn a_ws0010_that_is_already_drawing_is_recognised() {
    let columns = " 0x3E 0x51 0x49 0x45 0x3E 0 0x42 0x7F 0x40".repeat(2);
    let script = format!(
        "bus parallel8; controller ws0010; command 0x80 0x40; data{columns}; command 0x80 0x41; data{columns}"
    );
    for words in ["", "controller=ws0010"] {
        let outcome = check(&script, words);
        assert_eq!((outcome.setup.chip.profile.name.as_str(), outcome.rules()), ("ws0010", vec![]));
        assert!(outcome.screen.pixels().is_some());
    }
}

#[test]
fn findings_that_vanish_on_a_ws0010_say_so() {
    let remarks =
        |start| check(&format!("bus parallel8; {start}; pace 10us; text \"Volume 12\""), "").remarks;
    assert!(remarks("command 0x80").iter().any(|remark| remark.contains("--controller ws0010")));
    assert!(remarks("init").is_empty());
}
