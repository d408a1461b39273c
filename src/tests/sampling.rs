//! A sample rate that is too low is blamed on the analyzer, and only if it is.

use super::*;

fn rows(settings: &str) -> String {
    let row = |(row, text)| format!("goto {row} 1; text \"{text}\"");
    let rows = [(1, "Bed 60 of 60"), (2, "Nozzle 201"), (1, "Bed 59 of 60"), (2, "Nozzle 204")].map(row);
    format!("init; {settings}; {}", rows.join("; "))
}

#[test]
fn strobes_of_mixed_width_that_get_lost_are_undersampled() {
    let mixed = "set pulse-width 2500ns; text \"Printing the first layer\"; set pulse-width 600ns";
    assert_eq!(check(&format!("sample-rate 1MHz; {}", rows(mixed)), "").rules(), ["undersampled"]);
}

#[test]
fn one_lost_nibble_among_short_strobes_is_the_boards() {
    let mixed = "set pulse-width 1000ns; text \"Printing the\"; set pulse-width 2500ns; \
                 fault drop-strobe; text \"layer\"";
    let script = format!("sample-rate 1MHz; set pulse-width 2500ns; set cycle-time 5us; {}", rows(mixed));
    assert_eq!(check(&script, "").rules(), ["nibble-desync"]);
}

#[test]
fn a_clock_that_gets_lost_on_i2c_is_blamed_on_the_sample_rate() {
    let script = format!("bus pcf8574; sample-rate 150kHz; {}", rows("home"));
    assert!(refusal(vcd(&synth(&script)), "").contains("capture at a higher sample rate"));
}

#[test]
fn eight_lines_with_strobes_of_one_sample_are_not_declared_sound() {
    let doubt = |width| {
        let script = format!("bus parallel8; sample-rate 1MHz; set pulse-width {width}; {}", rows("home"));
        results(source(vcd(&synth(&script))), "").unwrap().doubt()
    };
    assert!(doubt("1us").is_some() && doubt("2us").is_none());
}
