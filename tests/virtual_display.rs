//! The virtual display, driven pin by pin and byte by byte.

use std::time::Duration;

use embedded_hal::spi::{Operation, SpiDevice};
use lcdscope::{Bus, ErrorKind, Finding, NibbleState, Options, Pin, Simulation, SpiFormat, VirtualDisplay};

const DATA: [Pin; 4] = [Pin::D4, Pin::D5, Pin::D6, Pin::D7];

/// A small driver for four data lines.
struct Driver {
    display: VirtualDisplay,
    /// How long it holds E high by a delay of its own.
    pulse: Duration,
}

impl Driver {
    fn new(simulation: Simulation) -> Self {
        Self { display: VirtualDisplay::with(&Options::new(), simulation).unwrap(), pulse: Duration::ZERO }
    }

    fn set(&self, pin: Pin, is_high: bool) {
        self.display.set_pin(pin, is_high).unwrap();
    }

    fn wait(&self, microseconds: u64) {
        self.display.sleep(Duration::from_micros(microseconds)).unwrap();
    }

    /// Gives what the data lines carry while E is high.
    fn strobe(&self, nibble: u8) -> u8 {
        (0..4).for_each(|bit| self.set(DATA[bit], nibble >> bit & 1 == 1));
        self.set(Pin::E, true);
        self.display.sleep(self.pulse).unwrap();
        let seen = (0..4).map(|bit| u8::from(self.display.get_pin(DATA[bit]).unwrap()) << bit).sum();
        self.set(Pin::E, false);
        seen
    }

    fn access(&self, rs: bool, is_read: bool, byte: u8) -> u8 {
        self.set(Pin::Rs, rs);
        self.set(Pin::Rw, is_read);
        self.strobe(byte >> 4) << 4 | self.strobe(byte & 15)
    }

    /// Gives the number of polls that said "busy".
    fn write(&self, rs: bool, bytes: &[u8]) -> usize {
        let write = |&byte: &u8| {
            self.access(rs, false, byte);
            (0..).take_while(|_| self.access(false, true, 0) & 0x80 != 0).count()
        };
        bytes.iter().map(write).sum()
    }

    fn reset(&self, nibbles: &[u8]) {
        for &nibble in nibbles {
            self.strobe(nibble);
            self.wait(5000);
        }
    }

    fn start(&self) {
        self.reset(&RESET);
        self.write(false, &[0x28, 0x0C, 0x06, 0x01]);
    }

    fn first_row(&self) -> String {
        self.display.screen().rows()[0].trim_end().to_owned()
    }

    fn rules(&self) -> Vec<&'static str> {
        self.display.findings().iter().map(Finding::rule).collect()
    }
}

const RESET: [u8; 4] = [3, 3, 3, 2];

#[test]
fn it_is_busy_for_as_long_as_its_oscillator_says_and_answers_reads() {
    let time_to_clear = |simulation| {
        let driver = Driver::new(simulation);
        driver.start();
        driver.write(true, b"Polled");
        assert_eq!(driver.access(false, true, 0), 6);
        driver.write(false, &[0x81]);
        assert_eq!(
            (driver.access(true, true, 0), driver.first_row().as_str(), driver.rules()),
            (b'o', "Polled", vec![])
        );
        driver.wait(100);
        let before = driver.display.now();
        assert!(driver.write(false, &[0x01]) > 10);
        (driver.display.now() - before).as_micros() / 100
    };
    assert_eq!([Simulation::new(), Simulation::new().slowest_oscillator()].map(time_to_clear), [15, 21]);
}

#[test]
fn an_assumed_cost_is_no_fault_but_a_delay_that_is_too_short_is() {
    let rules = |pulse_ns| {
        let driver = Driver {
            pulse: Duration::from_nanos(pulse_ns),
            ..Driver::new(Simulation::new().pin_cost(Duration::ZERO))
        };
        driver.start();
        driver.write(true, b"Fast");
        assert_eq!(driver.first_row(), "Fast");
        driver.rules()
    };
    assert_eq!((rules(0), rules(600)), (vec![], vec![]));
    assert!(rules(100).contains(&"pulse-width"));
}

#[test]
fn a_busy_write_is_a_finding_and_is_lost_only_on_request() {
    for (simulation, row) in [(Simulation::new(), "Hi"), (Simulation::new().lose_busy_writes(), "i")] {
        let driver = Driver::new(simulation);
        driver.start();
        driver.access(false, false, 0x01);
        driver.write(true, b"Hi");
        assert_eq!((driver.first_row().as_str(), driver.rules()), (row, vec!["busy-write"]));
    }
}

#[test]
fn a_short_reset_sequence_works_only_from_power_on() {
    let works = |nibbles: &[u8], state| {
        let driver = Driver::new(Simulation::new().start_in(state));
        driver.reset(nibbles);
        for (rs, byte) in [(false, 0x28), (false, 0x0C), (false, 0x01), (true, b'A')] {
            driver.access(rs, false, byte);
            driver.wait(3000);
        }
        driver.first_row() == "A"
    };
    assert_eq!(NibbleState::ALL.map(|state| works(&RESET, state)), [true; 3]);
    assert_eq!(NibbleState::ALL.map(|state| works(&[2], state))[..2], [true, false]);
}

#[test]
fn the_power_on_wait_is_judged_if_its_time_is_given() {
    let options = Options::new().power_on(Duration::ZERO).unwrap();
    let driver = Driver { display: VirtualDisplay::new(&options).unwrap(), pulse: Duration::ZERO };
    driver.start();
    assert_eq!(driver.rules(), ["power-on-wait"]);
}

#[test]
fn an_spi_expander_gives_its_registers_back() {
    let display = VirtualDisplay::new(&Options::new().with("bus", "mcp23s17").unwrap()).unwrap();
    assert_eq!(display.spi_transfer(&[0x41, 0x00, 0, 0]).unwrap()[2..], [0xFF, 0xFF]);
    display.spi_transfer(&[0x40, 0x0C, 0x12, 0x34]).unwrap();
    let mut pull_ups = [0; 2];
    display
        .spi()
        .transaction(&mut [Operation::Write(&[0x41, 0x0C]), Operation::Read(&mut pull_ups)])
        .unwrap();
    assert_eq!(pull_ups, [0x12, 0x34]);
}

#[test]
fn a_ws0010_answers_on_its_serial_bus() {
    let display = VirtualDisplay::new(&Options::new().bus(Bus::Spi3).controller("ws0010").unwrap()).unwrap();
    let frame = |word: u32, clocks: u32| {
        display.set_pin(Pin::Cs, false).unwrap();
        let clock = |answer: u32, bit: u32| {
            for (pin, level) in [(Pin::Sck, false), (Pin::Mosi, word >> bit & 1 == 1), (Pin::Sck, true)] {
                display.set_pin(pin, level).unwrap();
            }
            answer << 1 | u32::from(display.get_pin(Pin::Miso).unwrap())
        };
        let answer = (0..clocks).rev().fold(0, clock);
        display.set_pin(Pin::Cs, true).unwrap();
        answer
    };
    frame(0x001, 10);
    assert_eq!(frame(0x100 << 8, 18), 0x80);
    display.sleep(Duration::from_millis(7)).unwrap();
    frame(0x200 | u32::from(b'A'), 10);
    assert_eq!(frame(0x100 << 8, 18), 0x01);
}

#[test]
fn a_wrong_call_is_an_error_that_names_the_cause() {
    let display = VirtualDisplay::new(&Options::new().with("bus", "pcf8574").unwrap()).unwrap();
    let unanswered = display.i2c_write(0x3F, &[0]).unwrap_err();
    assert!(unanswered.kind() == ErrorKind::NoAnswer && unanswered.to_string().contains("is at 0x27"));
    assert!(display.set_pin(Pin::E, true).unwrap_err().to_string().contains("no E pin"));
    assert!(display.spi_transfer(&[0]).unwrap_err().to_string().contains("not on SPI"));
    assert!(display.sleep(Duration::MAX).unwrap_err().to_string().contains("40 days"));
    assert!(
        VirtualDisplay::with(&Options::new().bus(Bus::I2c), Simulation::new().start_in(NibbleState::FourBit))
            .is_err()
    );
}

#[cfg(feature = "cli")]
#[test]
fn a_failing_test_leaves_its_report_and_a_passing_one_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (name, expected) in [("pass.html", "Hi"), ("fail.html", "Ho")] {
        let path = folder.path().join(name);
        let test = move || {
            let driver = Driver::new(Simulation::new());
            let _guard = driver.display.save_on_panic(path);
            driver.start();
            driver.write(true, b"Hi");
            assert_eq!(driver.first_row(), expected);
        };
        assert_eq!(std::thread::spawn(test).join().is_ok(), expected == "Hi");
    }
    assert!(std::fs::read_to_string(folder.path().join("fail.html")).unwrap().contains("Write 'H'"));
    assert!(!folder.path().join("pass.html").exists());
}

#[test]
fn a_us2066_answers_a_status_read_on_i2c() {
    let options = Options::new().with("controller", "us2066").unwrap().with("bus", "i2c").unwrap();
    let display = VirtualDisplay::new(&options).unwrap();
    let mut status = [0xFF];
    display.i2c_write(0x3C, &[0x00, 0x0C, 0xA0]).unwrap();
    display.i2c_write(0x3C, b"\x40Pump").unwrap();
    display.i2c_write(0x3C, &[0x00]).unwrap();
    display.i2c_read(0x3C, &mut status).unwrap();
    assert_eq!((status, display.screen().rows()[1].trim_end()), ([0x24], "Pump"));
    assert!(display.findings().iter().all(|finding| finding.rule() != "unsupported"));
}

#[test]
fn reads_in_a_row_are_one_read_on_the_wire() {
    use embedded_hal::i2c::{I2c, Operation::Read};
    let recorded = |operations: &mut [embedded_hal::i2c::Operation]| {
        let display = VirtualDisplay::new(&Options::new().with("bus", "pcf8574").unwrap()).unwrap();
        display.i2c().transaction(0x27, operations).unwrap();
        let folder = tempfile::tempdir().unwrap();
        display.save(folder.path().join("reads.vcd")).unwrap();
        std::fs::read(folder.path().join("reads.vcd")).unwrap()
    };
    assert_eq!(recorded(&mut [Read(&mut [0]), Read(&mut [0; 2])]), recorded(&mut [Read(&mut [0; 3])]));
}

fn rules_of(findings: &[Finding]) -> Vec<&'static str> {
    findings.iter().map(Finding::rule).collect()
}

#[test]
fn the_analysis_knows_the_state_that_the_display_starts_in() {
    // From 8-bit mode these are four nibbles. In 4-bit mode they are two Return Homes with no wait.
    let findings_from = |state| {
        let driver = Driver::new(Simulation::new().start_in(state));
        for byte in [0x03, 0x02, 0x28, 0x0C, 0x06] {
            for nibble in [byte >> 4, byte & 15] {
                driver.strobe(nibble);
                driver.wait(600);
            }
        }
        driver.write(true, b"Hi");
        let saved = tempfile::Builder::new().suffix(".vcd").tempfile().unwrap();
        driver.display.save(saved.path()).unwrap();
        let (own, again) =
            (driver.display.findings(), lcdscope::Capture::open(saved.path()).analyze(&Options::new()));
        assert_eq!(rules_of(&own), rules_of(again.unwrap().findings()));
        own
    };
    assert!(!rules_of(&findings_from(NibbleState::EightBit)).contains(&"busy-write"));
    assert!(rules_of(&findings_from(NibbleState::FourBit)).contains(&"busy-write"));
}

#[test]
fn glyphs_that_are_loaded_before_the_initialisation_are_a_finding() {
    let driver = Driver::new(Simulation::new());
    for (rs, byte) in [(false, 0x40)].into_iter().chain([(true, 0x1F); 8]) {
        driver.access(rs, false, byte);
        driver.wait(100);
    }
    driver.set(Pin::Rs, false);
    driver.reset(&[3, 3, 3, 2]);
    driver.write(false, &[0x28, 0x0C, 0x06, 0x01]);
    assert!(rules_of(&driver.display.findings()).contains(&"init-missing"));
}

/// One I2C transfer, pin by pin. Gives each byte as it is on SDA, and whether it is acknowledged.
fn bit_banged(display: &VirtualDisplay, bytes: &[u8]) -> Vec<(u8, bool)> {
    let set = |pin, is_high| display.set_pin(pin, is_high).unwrap();
    let clock = |bit: bool| {
        set(Pin::Sda, bit);
        set(Pin::Scl, true);
        let level = display.get_pin(Pin::Sda).unwrap();
        set(Pin::Scl, false);
        level
    };
    [Pin::Sda, Pin::Scl].into_iter().for_each(|pin| set(pin, false));
    let exchange = |byte: &u8| {
        ((0..8).rev().map(|bit| u8::from(clock(byte >> bit & 1 == 1)) << bit).sum(), !clock(true))
    };
    let seen = bytes.iter().map(exchange).collect();
    [(Pin::Sda, false), (Pin::Scl, true), (Pin::Sda, true)]
        .into_iter()
        .for_each(|(pin, level)| set(pin, level));
    seen
}

#[test]
fn i2c_can_be_driven_pin_by_pin() {
    let options = Options::new().with("bus", "pcf8574").unwrap();
    let display = VirtualDisplay::with(&options, Simulation::new().backlight_transistor()).unwrap();
    let nibbles =
        [3, 3, 3, 2, 2, 8, 0, 0xC, 0, 6, 0, 1].map(|nibble| nibble << 4).into_iter().chain([0x41, 0x81]);
    for pins in nibbles.map(|pins| pins | 8) {
        assert!(
            bit_banged(&display, &[0x27 << 1, pins, pins | 4, pins]).iter().all(|&(_, is_taken)| is_taken)
        );
        display.sleep(Duration::from_millis(5)).unwrap();
    }
    assert_eq!(
        bit_banged(&display, &[0x27 << 1 | 1, 0xFF])[1],
        (0x81, false),
        "the backlight's transistor holds its pin low"
    );
    assert_eq!((display.screen().rows()[0].trim_end(), display.findings().len()), ("H", 0));
    assert!(!bit_banged(&display, &[0x62 << 1])[0].1);
}

#[test]
fn another_device_only_acknowledges() {
    let display = VirtualDisplay::new(&Options::new().bus(Bus::I2c).controller("aip31068").unwrap()).unwrap();
    assert_eq!(display.i2c_write(0x62, &[0, 1]).unwrap_err().kind(), ErrorKind::NoAnswer);
    display.add_i2c_device(0x62).unwrap();
    display.i2c_write(0x62, b"\x40Hi").unwrap();
    assert_eq!(display.screen().rows()[0].trim_end(), "");
    assert!(display.add_i2c_device(0x3E).is_err());
}

#[test]
fn spi_has_four_modes_and_two_bit_orders() {
    for (mode, fault) in [(0, None), (1, Some("spi-data-setup")), (2, Some("spi-data-hold")), (3, None)] {
        let display =
            VirtualDisplay::new(&Options::new().bus(Bus::Spi4).controller("rw1063").unwrap()).unwrap();
        display.set_spi_format(SpiFormat::mode(mode).unwrap().lowest_bit_first(true)).unwrap();
        for (rs, byte) in [(false, 0x38), (false, 0x0C), (false, 0x01), (false, 0x06), (true, b'H')] {
            display.set_pin(Pin::Rs, rs).unwrap();
            display.spi_transfer(&[byte.reverse_bits()]).unwrap();
            display.sleep(Duration::from_millis(20)).unwrap();
        }
        assert_eq!(display.screen().rows()[0].trim_end(), "H", "mode {mode}");
        assert_eq!(rules_of(&display.findings()), Vec::from_iter(fault), "mode {mode}");
    }
}

#[test]
fn looking_at_it_before_the_first_write_changes_nothing() {
    let display = VirtualDisplay::new(&Options::new().bus(Bus::I2c).controller("aip31068").unwrap()).unwrap();
    assert!(display.findings().is_empty());
    display.i2c_write(0x3E, &[0x00, 0x38, 0x0C, 0x06, 0x01]).unwrap();
    display.i2c_write(0x3E, b"\x40Too soon").unwrap();
    assert_eq!(rules_of(&display.findings()), ["busy-write"]);
}

#[test]
fn a_strobe_while_the_pins_are_set_up_is_noise() {
    let driver = Driver::new(Simulation::new());
    driver.set(Pin::Rs, true);
    driver.strobe(15);
    driver.set(Pin::Rs, false);
    driver.wait(50_000);
    driver.reset(&[3, 3, 3, 2]);
    driver.write(false, &[0x28, 0x0C, 0x06, 0x01]);
    driver.write(true, b"Hi");
    assert_eq!(driver.rules(), [""; 0]);
}
