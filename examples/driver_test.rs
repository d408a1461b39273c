//! A driver's unit test with no hardware. Run it with `cargo test --example driver_test`.

use hd44780_driver::HD44780;
use lcdscope::{Options, Pin, Severity, VirtualDisplay};

fn greet() -> Result<VirtualDisplay, lcdscope::Error> {
    let display = VirtualDisplay::new(&Options::new().size(16, 2)?)?;
    let [rs, e, d4, d5, d6, d7] =
        [Pin::Rs, Pin::E, Pin::D4, Pin::D5, Pin::D6, Pin::D7].map(|pin| display.pin(pin));
    let mut delay = display.delay();

    let mut lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).expect("the driver starts");
    lcd.write_str("Hello", &mut delay).expect("the driver writes");
    Ok(display)
}

#[test]
fn the_greeting_is_shown_with_no_error() -> Result<(), lcdscope::Error> {
    let display = greet()?;
    let _guard = display.save_on_panic("greeting.vcd");
    assert_eq!(display.screen().rows()[0].trim_end(), "Hello");
    assert!(display.findings().iter().all(|finding| finding.severity() != Severity::Error));
    Ok(())
}

fn main() -> Result<(), lcdscope::Error> {
    let display = greet()?;
    display.screen().rows().iter().for_each(|row| println!("|{row}|"));
    for finding in display.findings().iter().filter(|finding| finding.severity() != Severity::Note) {
        println!("{}[{}]: {}", finding.severity(), finding.rule(), finding.message());
    }
    Ok(())
}
