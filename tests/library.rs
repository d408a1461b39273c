//! The public library: a pushed analyzer agrees with a file, and misuse gets an error.

use std::time::Duration;

use lcdscope::*;

const CAPTURE: &str = "captures/busy-after-clear.csv";

fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}

fn rules(findings: &[Finding]) -> Vec<&'static str> {
    findings.iter().map(Finding::rule).collect()
}

fn analyzer(options: Options) -> Analyzer {
    Analyzer::with_operations(&Setup::new(&options).unwrap()).unwrap()
}

/// RS, a nibble, and the microseconds to wait after it: a start-up by the datasheet, then text.
fn nibbles(after_clear: u64, text: &str) -> Vec<(bool, u8, u64)> {
    let mut nibbles = vec![(false, 3, 5000), (false, 3, 200), (false, 3, 200), (false, 2, 200)];
    let instructions = [(0x28, 100), (0x0C, 100), (0x06, 100), (0x01, after_clear)];
    let bytes = instructions.map(|(byte, wait)| (false, byte, wait));
    for (rs, byte, wait) in bytes.into_iter().chain(text.bytes().map(|byte| (true, byte, 100))) {
        nibbles.extend([(rs, byte >> 4, 0), (rs, byte & 15, wait)]);
    }
    nibbles
}

fn strobe(analyzer: &mut Analyzer, nibbles: &[(bool, u8, u64)], mut after_each: impl FnMut(&Analyzer)) {
    let mut now = 50_000;
    for &(rs, nibble, wait) in nibbles {
        // One call for each pin, all at the same time.
        for (bit, pin) in [Pin::D4, Pin::D5, Pin::D6, Pin::D7].into_iter().enumerate() {
            analyzer.push_levels(us(now), &[(pin, nibble >> bit & 1 == 1), (Pin::Rs, rs)]).unwrap();
        }
        analyzer.push_levels(us(now + 1), &[(Pin::E, true)]).unwrap();
        analyzer.push_levels(us(now + 2), &[(Pin::E, false)]).unwrap();
        after_each(analyzer);
        now += 3 + wait;
    }
}

#[test]
fn results_come_at_any_moment_and_asking_changes_nothing() {
    let (mut asked, mut left_alone) = (analyzer(Options::new()), analyzer(Options::new()));
    let mut rows = Vec::new();
    strobe(&mut asked, &nibbles(3000, "abc"), |analyzer| {
        assert_eq!(rules(&analyzer.findings()), [""; 0], "{:?}", analyzer.operations().last());
        rows.push(analyzer.screen().rows()[0].trim_end().to_owned());
    });
    strobe(&mut left_alone, &nibbles(3000, "abc"), |_| {});
    assert_eq!(rows[rows.len() - 6..], ["", "a", "a", "ab", "ab", "abc"]);
    assert_eq!(format!("{:?}", asked.operations()), format!("{:?}", left_alone.operations()));
    assert_eq!(asked.operations().last().unwrap().position(), Some((0, 2)));
}

#[test]
fn faults_are_found_in_pushed_levels() {
    let found = |options: Options, nibbles: &[(bool, u8, u64)]| {
        let mut analyzer = analyzer(options);
        strobe(&mut analyzer, nibbles, |_| {});
        rules(&analyzer.findings())
    };
    assert_eq!(found(Options::new(), &nibbles(100, "abc")), ["busy-write"]);
    assert_eq!(found(Options::new().power_on(us(45_000)).unwrap(), &nibbles(3000, "a")), ["power-on-wait"]);
    assert_eq!(found(Options::new(), &nibbles(3000, "abc")[3..]), ["init-missing"]);
}

#[test]
fn running_traffic_is_not_blamed_for_what_came_before() {
    let mut analyzer = Analyzer::new(&Setup::new(&Options::new()).unwrap().already_running()).unwrap();
    strobe(&mut analyzer, &nibbles(3000, "\x01bc")[8..], |_| {});
    assert_eq!((rules(&analyzer.findings()), &analyzer.screen().rows()[0][..5]), (vec![], "①bc"));
}

#[test]
fn frames_reach_the_display_through_every_kind_of_backpack() {
    let mut pcf8574 = analyzer(Options::new().bus("pcf8574".parse().unwrap()));
    let hc595 = Options::new().with("bus", "hc595").unwrap();
    let mut hc595 = analyzer(hc595.with("backpack", "rs=0,e=2,d4=4,d5=5,d6=6,d7=7").unwrap());
    let mut now = 50_000;
    for (rs, nibble, wait) in nibbles(3000, "abc") {
        let levels = nibble << 4 | 0x08 | u8::from(rs);
        let bytes = [levels, levels | 0x04, levels];
        pcf8574.push_i2c(us(now)..us(now + 360), I2cFrame::write(0x27, &bytes)).unwrap();
        for (at, byte) in (now..).step_by(120).zip(bytes) {
            hc595.push_spi(us(at)..us(at + 10), SpiFrame::new(&[byte])).unwrap();
        }
        now += 400 + wait;
    }
    for analysis in [pcf8574.analysis(), hc595.analysis()] {
        assert_eq!((analysis.screen().rows()[0].trim_end(), rules(analysis.findings())), ("abc", vec![]));
        let width = analysis.timing().iter().find(|row| row.name() == "pulse-width").unwrap();
        assert_eq!(width.verdict(), Verdict::NotMeasurable);
    }
    pcf8574.push_i2c(us(now)..us(now + 90), I2cFrame::write(0x27, &[8]).unanswered()).unwrap();
    assert_eq!(rules(&pcf8574.findings()), ["i2c-nack"]);
}

#[test]
fn words_of_nine_bits_carry_rs() {
    let mut analyzer = analyzer(Options::new().bus(Bus::Spi3).controller("aip31068").unwrap());
    let words = [0x38, 0x0C, 0x01, 0x06, 0x100 | u16::from(b'A')];
    analyzer.push_spi(us(50_000)..us(70_000), SpiFrame::words(9, &words)).unwrap();
    assert_eq!(analyzer.screen().rows()[0].trim_end(), "A");
}

#[test]
fn impossible_signals_are_refused_by_name() {
    let refusal = |result: Result<(), Error>| {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        error.to_string()
    };
    let mut pins = analyzer(Options::new());
    pins.push_levels(us(5), &[(Pin::Rs, true)]).unwrap();
    assert!(refusal(pins.push_levels(us(4), &[])).contains("time goes back"));
    assert!(refusal(pins.push_levels(us(6), &[(Pin::D0, true)])).contains("no D0 pin"));
    assert!(refusal(pins.push_levels(Duration::MAX, &[])).contains("days"));
    assert!(refusal(pins.push_i2c(us(6)..us(7), I2cFrame::write(0x27, &[]))).contains("no I2C"));
    assert!(refusal(pins.push_spi(us(6)..us(7), SpiFrame::new(&[]))).contains("no SPI"));

    let mut i2c = analyzer(Options::new().bus(Bus::I2c));
    assert!(refusal(i2c.push_i2c(us(1)..us(2), I2cFrame::write(0xFE, &[]))).contains("7-bit"));
    assert!(refusal(i2c.push_i2c(us(2)..us(1), I2cFrame::write(0x3C, &[]))).contains("before it starts"));
    i2c.push_i2c(us(1)..us(2), I2cFrame::write(0x3C, &[])).unwrap();
    assert!(refusal(i2c.push_levels(us(3), &[(Pin::Scl, false)])).contains("frames"));

    let mut spi = analyzer(Options::new().bus(Bus::Spi3));
    assert!(refusal(spi.push_spi(us(1)..us(2), SpiFrame::words(9, &[0x200]))).contains("9 bits"));
    assert!(refusal(spi.push_spi(us(1)..us(2), SpiFrame::new(&[1, 2]).replies(&[0]))).contains("replies"));
}

#[test]
fn errors_have_kinds() {
    let kind = |text: &'static str, options: Options| {
        Capture::from_reader(text.as_bytes()).analyze(&options).unwrap_err().kind()
    };
    let idle = "Time [s],A,B\n0,0,0\n1,1,0\n2,0,1\n";
    assert_eq!(kind("Dear reader,\n", Options::new()), ErrorKind::InvalidInput);
    assert_eq!(kind(idle, Options::new()), ErrorKind::NoDisplay);
    assert_eq!(kind(idle, Options::new().pin(Pin::E, "C")), ErrorKind::InvalidOption);
    for refused in [Options::new().size(3, 9), Options::new().address(0x80), Options::new().vdd(f32::NAN)] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::InvalidOption);
    }
    assert!(Options::new().controller("hd44780nonsense").is_err());
}

#[test]
fn the_operations_of_a_stream_are_those_of_the_file() {
    let texts = |capture: Capture| -> Vec<String> {
        capture.operations(&Options::new()).unwrap().map(|it| it.unwrap().text().to_owned()).collect()
    };
    let from_file = texts(Capture::open(CAPTURE));
    assert!(from_file.len() > 15);
    assert_eq!(texts(Capture::from_reader(std::fs::File::open(CAPTURE).unwrap())), from_file);
    let mut operations = Capture::open(CAPTURE).operations(&Options::new()).unwrap();
    let time = operations.analysis().findings()[0].time_ns();
    let marked =
        operations.find(|it| it.as_ref().unwrap().violations().any(|(rule, _)| rule == "busy-write"));
    let marked = marked.unwrap().unwrap();
    assert!((marked.start_ns()..=marked.end_ns()).contains(&time));
}
