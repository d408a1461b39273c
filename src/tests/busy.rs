//! What ends a controller's busy time, and what does not.

use super::*;

#[test]
fn a_data_read_has_to_wait_and_does_not_end_the_wait() {
    let outcome = check("init; clear; wait 100us; read; wait 100us; text \"A\"", "");
    assert_eq!((outcome.rules(), outcome.findings[0].count), (vec!["busy-write"], 2));
    assert!(outcome.says("a data read comes 10"), "{:?}", outcome.findings);

    let script = |pace| format!("init; text \"Hello\"; goto 1 1; pace {pace}; read; read; read");
    assert_eq!(check(&script("10us"), "").rules(), ["busy-write"]);
    assert_eq!(check(&script("60us"), "").rules(), [""; 0]);
}

/// The script's data reads become polls with the same answers.
fn with_reads_as_polls(script: &str, words: &str) -> Outcome {
    let mut waveform = synth(script);
    let (rs, rw) = (waveform.mask("RS"), waveform.mask("RW"));
    waveform.samples.iter_mut().filter(|sample| sample.high & rw != 0).for_each(|it| it.high &= !rs);
    read(vcd(&waveform), words).unwrap()
}

#[test]
fn a_write_straight_after_a_poll_that_said_busy_is_lost() {
    let rules = |answer, wait| {
        let script = format!("init; text \"A\"; read {answer}; wait {wait}; text \"B\"");
        with_reads_as_polls(&script, "").rules()
    };
    assert_eq!(rules("0x81", "3us"), ["busy-write"]);
    assert_eq!(rules("0x81", "100us"), [""; 0]);
    assert_eq!(rules("0x01", "3us"), [""; 0]);
}

#[test]
fn a_poll_between_the_first_function_sets_does_not_end_the_wait() {
    let rules = |next| {
        let rest = "command 0x0C 0x01 0x06; text \"Hello\"";
        let script =
            format!("bus parallel8; command 0x38; wait 2us; read 0; wait 2us; command {next}; {rest}");
        with_reads_as_polls(&script, "controller=wh1602a").rules()
    };
    assert_eq!((rules("0x38"), rules("0x08")), (vec!["busy-write"], vec![]));
}
