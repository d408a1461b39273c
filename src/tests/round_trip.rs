//! `synth`, then `decode`, gives the bytes back on every bus at any adequate sample rate.

use proptest::prelude::*;
use proptest::sample::select;

use super::programs::INTERFACES;
use super::*;

/// Any data, and any instruction but those that change the interface or the instruction table.
fn write() -> impl Strategy<Value = (bool, u8)> {
    prop_oneof![
        any::<u8>().prop_map(|byte| (true, byte)),
        prop_oneof![1..0x20u8, 0x40..=0xFFu8].prop_map(|byte| (false, byte))
    ]
}

fn statement(&(rs, byte): &(bool, u8)) -> String {
    format!("{} {byte}\n", if rs { "data" } else { "command" })
}

/// A script's settings as options. Random instructions may well look like another family's.
fn as_options(bus: &str, settings: &str) -> String {
    let is_hd44780 = !["i8080", "i2c", "spi3", "spi4"].contains(&bus);
    let with_values = settings.split("; ").filter(|setting| setting.contains(' '));
    let given: Vec<String> = with_values.map(|setting| setting.replace(' ', "=")).collect();
    format!("{} {}", if is_hd44780 { "controller=hd44780" } else { "" }, given.join(" "))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn bytes_come_back(
        writes in prop::collection::vec(write(), 1..40),
        rate in select(vec!["2MHz", "4MHz", "12MHz", "24MHz", "100MHz", "1GHz"]),
        as_csv: bool,
    ) {
        for (bus, settings, _) in INTERFACES {
            let statements: String = writes.iter().map(statement).collect();
            let waveform = synth(&format!("{settings}\nsample-rate {rate}\ninit\n{statements}"));
            let bytes = if as_csv { csv(&waveform).into_bytes() } else { vcd(&waveform) };
            let (outcome, log) = decode(source(bytes), &as_options(bus, settings)).unwrap();
            prop_assert_eq!(outcome.setup.wiring.bus.name(), bus);
            prop_assert!(log.writes.ends_with(&writes), "{settings}: {:02X?}", log.writes);
            prop_assert!(!outcome.has_errors(), "{settings}: {:?}", outcome.findings);
        }
    }
}
