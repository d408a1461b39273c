//! Published drivers, unchanged, against the virtual display: directly, and through a saved VCD with detection.

use hd44780_driver::HD44780;
use i2c_character_display::{
    AdafruitLCDBackpack, CharacterDisplayAIP31068, CharacterDisplayPCF8574T, CharacterDisplayST7032i,
    LcdDisplayType,
};
use lcd_lcm1602_i2c::{async_lcd, sync_lcd};
use lcdscope::{Capture, Finding, NibbleState, Options, Pin, Screen, Simulation, VirtualDisplay};

fn display(settings: &[(&str, &str)], simulation: Simulation) -> VirtualDisplay {
    let options =
        settings.iter().fold(Options::new(), |options, (name, value)| options.with(name, value).unwrap());
    VirtualDisplay::with(&options, simulation).unwrap()
}

fn text(screen: &Screen) -> String {
    screen.rows().iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("|")
}

fn rules(findings: &[Finding]) -> Vec<&'static str> {
    let mut rules: Vec<_> = findings.iter().map(Finding::rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The display shows the two rows with these findings, and so does its VCD when it is read with no options.
#[track_caller]
fn assert_shows_the_rows(display: &VirtualDisplay, expected: &[&str]) {
    assert_eq!(
        (text(&display.screen()).as_str(), rules(&display.findings())),
        ("Tank level 87|Pump running", expected.to_vec())
    );
    let folder = tempfile::tempdir().unwrap();
    display.save(folder.path().join("run.vcd")).unwrap();
    let detected = Capture::open(folder.path().join("run.vcd")).analyze(&Options::new()).unwrap();
    assert_eq!(detected.setup().bus(), display.analysis().setup().bus());
    assert_eq!(
        (text(detected.screen()), rules(detected.findings())),
        (text(&display.screen()), expected.to_vec())
    );
}

macro_rules! write_with_hd44780_driver {
    ($lcd:expr, $delay:expr) => {
        let mut lcd = $lcd.unwrap();
        lcd.clear($delay).unwrap();
        lcd.write_str("Tank level 87", $delay).unwrap();
        lcd.set_cursor_pos(0x40, $delay).unwrap();
        lcd.write_str("Pump running", $delay).unwrap();
    };
}

fn hd44780_driver_on_four_lines(simulation: Simulation) -> VirtualDisplay {
    let display = display(&[], simulation);
    let ([rs, e, d4, d5, d6, d7], delay) = (
        [Pin::Rs, Pin::E, Pin::D4, Pin::D5, Pin::D6, Pin::D7].map(|pin| display.pin(pin)),
        &mut display.delay(),
    );
    write_with_hd44780_driver!(HD44780::new_4bit(rs, e, d4, d5, d6, d7, delay), delay);
    display
}

#[test]
fn hd44780_driver_waits_too_little_in_its_reset_sequence() {
    assert_shows_the_rows(&hd44780_driver_on_four_lines(Simulation::new()), &["busy-margin", "init-wait"]);
}

#[test]
fn hd44780_driver_starts_from_every_nibble_state() {
    for state in NibbleState::ALL {
        let display = hd44780_driver_on_four_lines(Simulation::new().start_in(state).lose_busy_writes());
        assert_eq!(text(&display.screen()), "Tank level 87|Pump running", "{state:?}");
    }
}

#[test]
fn hd44780_driver_loses_a_write_on_the_slowest_controller() {
    let display = hd44780_driver_on_four_lines(Simulation::new().slowest_oscillator().lose_busy_writes());
    assert!(rules(&display.findings()).contains(&"busy-write"));
    assert_ne!(text(&display.screen()), "Tank level 87|Pump running");
}

#[test]
fn hd44780_driver_on_eight_lines() {
    let display = display(&[("bus", "parallel8")], Simulation::new());
    let pins = [Pin::Rs, Pin::E, Pin::D0, Pin::D1, Pin::D2, Pin::D3, Pin::D4, Pin::D5, Pin::D6, Pin::D7];
    let ([rs, e, d0, d1, d2, d3, d4, d5, d6, d7], delay) =
        (pins.map(|pin| display.pin(pin)), &mut display.delay());
    write_with_hd44780_driver!(HD44780::new_8bit(rs, e, d0, d1, d2, d3, d4, d5, d6, d7, delay), delay);
    assert_shows_the_rows(&display, &["busy-margin"]);
}

#[test]
fn hd44780_driver_on_a_backpack() {
    let display = display(&[("bus", "pcf8574")], Simulation::new());
    let delay = &mut display.delay();
    write_with_hd44780_driver!(HD44780::new_i2c(display.i2c(), 0x27, delay), delay);
    assert_shows_the_rows(&display, &["init-wait"]);
}

#[test]
fn lcd_lcm1602_i2c_blocking_and_async() {
    let [blocking, awaited] = [(); 2].map(|()| display(&[("bus", "pcf8574")], Simulation::new()));
    let (mut i2c, mut delay) = (blocking.i2c(), blocking.delay());
    let mut lcd = sync_lcd::Lcd::new(&mut i2c, &mut delay).with_address(0x27).with_rows(2).init().unwrap();
    lcd.write_str("Tank level 87").unwrap();
    lcd.set_cursor(1, 0).unwrap();
    lcd.write_str("Pump running").unwrap();
    // It lowers RS in the same write as E.
    assert_shows_the_rows(&blocking, &["address-hold"]);

    let (mut i2c, mut delay) = (awaited.i2c(), awaited.delay());
    pollster::block_on(async {
        let mut lcd =
            async_lcd::Lcd::new(&mut i2c, &mut delay).with_address(0x27).with_rows(2).init().await.unwrap();
        lcd.write_str("Tank level 87").await.unwrap();
        lcd.set_cursor(1, 0).await.unwrap();
        lcd.write_str("Pump running").await.unwrap();
    });
    assert_shows_the_rows(&awaited, &["address-hold"]);
}

/// It raises E together with RS, and its initialisation sends Home straight after Clear.
const OF_ITS_BACKPACKS: &[&str] = &["address-setup", "busy-write"];

/// Gives the display and the driver.
macro_rules! run_i2c_character_display {
    ($driver:ident, $settings:expr) => {{
        let display = display($settings, Simulation::new());
        let mut lcd = $driver::new(display.i2c(), LcdDisplayType::Lcd16x2, display.delay());
        lcd.init().unwrap();
        lcd.print("Tank level 87").unwrap().set_cursor(0, 1).unwrap().print("Pump running").unwrap();
        (display, lcd)
    }};
}

#[test]
fn i2c_character_display_reads_back_through_a_pcf8574() {
    let (display, mut lcd) = run_i2c_character_display!(CharacterDisplayPCF8574T, &[("bus", "pcf8574")]);
    assert_shows_the_rows(&display, OF_ITS_BACKPACKS);
    assert_eq!(lcd.read_address_counter().unwrap(), 0x4C);
    let mut word = [0; 5];
    lcd.set_cursor(5, 0).unwrap().read_device_data(&mut word).unwrap();
    assert_eq!(&word, b"level");
}

#[test]
fn i2c_character_display_on_an_mcp23008() {
    let (display, _) = run_i2c_character_display!(AdafruitLCDBackpack, &[("bus", "mcp23008")]);
    assert_shows_the_rows(&display, OF_ITS_BACKPACKS);
}

#[test]
fn i2c_character_display_on_controllers_with_their_own_i2c() {
    let (display, _) = run_i2c_character_display!(CharacterDisplayAIP31068, &[("controller", "aip31068")]);
    // It waits the nominal 1.53 ms for Clear.
    assert_shows_the_rows(&display, &["busy-margin"]);
    let (display, _) =
        run_i2c_character_display!(CharacterDisplayST7032i, &[("bus", "i2c"), ("controller", "st7032")]);
    assert_shows_the_rows(&display, &[]);
}

/// The display has no reset pin to move.
struct Unconnected;

impl embedded_hal::digital::ErrorType for Unconnected {
    type Error = <lcdscope::VirtualPin as embedded_hal::digital::ErrorType>::Error;
}

impl embedded_hal::digital::OutputPin for Unconnected {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

#[test]
fn the_st7920_crate_draws_its_diagonal() {
    let display = display(&[("controller", "st7920"), ("bus", "spi3")], Simulation::new());
    let mut driver = st7920::ST7920::new(display.spi(), Unconnected, Some(display.pin(Pin::Cs)), false);
    driver.init(&mut display.delay()).unwrap();
    (0..64).for_each(|y| driver.set_pixel(2 * y, y, 1));
    driver.flush(&mut display.delay()).unwrap();

    let diagonal: Vec<String> = (0..64).map(|y| format!("{:.<128}", ".".repeat(2 * y) + "#")).collect();
    let folder = tempfile::tempdir().unwrap();
    display.save(folder.path().join("run.vcd")).unwrap();
    let detected = Capture::open(folder.path().join("run.vcd")).analyze(&Options::new()).unwrap();
    for (screen, findings) in
        [(&display.screen(), &display.findings()[..]), (detected.screen(), detected.findings())]
    {
        assert_eq!((screen.pixels().unwrap(), rules(findings)), (diagonal.clone(), vec!["fast-write"]));
    }
}
