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

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn bytes_come_back(writes in prop::collection::vec(write(), 1..40), rate in select(vec!["2MHz", "4MHz", "12MHz", "24MHz", "100MHz", "1GHz"]), as_csv: bool) {
        for (bus, settings, _) in INTERFACES {
            let statements: String = writes.iter().map(|(rs, byte)| format!("{} {byte}\n", if *rs { "data" } else { "command" })).collect();
            let waveform = synth(&format!("{settings}\nsample-rate {rate}\ninit\n{statements}"));
            let bytes = if as_csv { csv(&waveform).into_bytes() } else { vcd(&waveform) };
            let given = settings.split("; ").filter(|setting| setting.contains(' ')).map(|setting| setting.replace(' ', "=")).collect::<Vec<_>>().join(" ");
            // Random instructions may well look like another family's.
            let family = if ["parallel4", "parallel8", "pcf8574", "mcp23008", "mcp23017", "mcp23s17", "hc595"].contains(&bus) { "controller=hd44780" } else { "" };
            let (outcome, log) = decode(source(bytes), &format!("{family} {given}")).unwrap();
            prop_assert_eq!(outcome.setup.wiring.bus.name(), bus);
            prop_assert!(log.writes.ends_with(&writes), "{settings}: {:02X?}", log.writes);
            prop_assert!(!outcome.has_errors(), "{settings}: {:?}", outcome.findings);
        }
    }
}
