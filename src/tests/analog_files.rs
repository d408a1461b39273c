//! Volts in the analyzers' and oscilloscopes' own files, alone and beside logic channels.

use super::encoders::{RATE, saleae, saleae_binary, saleae_names, sigrok, zip};
use super::volts::{BURST, PINS, SCOPE, Scope};
use super::*;
use crate::capture::Store;
use crate::report::json;

const SCRIPT: &str =
    "sample-rate 2MHz; set pulse-width 10us; set address-setup 4us; pace 200us; init; text \"Volts\"";
const MODULE: &str = "module=weh002002a vdd=5";
const AT_3V3: Scope = Scope { high: 3.3, ramp_ns: 500, step_ns: 1_000_000_000 / RATE, ..SCOPE };

fn floats(waveform: &Waveform, line: usize) -> Vec<u8> {
    AT_3V3.rows(waveform).iter().flat_map(|(_, volts)| volts[line].to_le_bytes()).collect()
}

fn assert_is_too_low(outcome: &Outcome) {
    assert!(
        outcome.text().starts_with("Volts") && outcome.rules().contains(&"input-level"),
        "{:?}",
        outcome.findings
    );
    assert!(outcome.says("3.3 V"));
}

/// The same files give the same result in memory, in whatever order they come.
fn in_folder(files: impl IntoIterator<Item = (String, Vec<u8>)>, words: &str) -> Outcome {
    let (folder, mut in_memory) = (tempfile::tempdir().unwrap(), Vec::new());
    for (name, bytes) in files {
        std::fs::write(folder.path().join(&name), &bytes).unwrap();
        in_memory.insert(0, (name.into(), Store::new(Cursor::new(bytes))));
    }
    let [bare] = Source::from_files(in_memory).try_into().ok().unwrap();
    let mut from_disk = results(Source::Path(folder.path().to_owned()), words).unwrap();
    assert_eq!(json::check(&results(bare, words).unwrap()), json::check(&from_disk));
    from_disk.displays.remove(0)
}

#[test]
fn a_sigrok_session_may_have_a_pin_in_volts_instead_or_as_well() {
    let waveform = synth(SCRIPT);
    let strobe = waveform.names.iter().position(|name| name == "E").unwrap();
    for logic_name in ["E", "unused"] {
        let mut logic = waveform.clone();
        logic.names[strobe] = logic_name.to_owned();
        let mut members = sigrok(&logic, 1);
        members[1].1.extend(b"analog9=E\n");
        let volts = floats(&waveform, strobe);
        members.extend(
            volts
                .chunks(100_000)
                .zip(1..)
                .map(|(block, number)| (format!("analog-1-9-{number}"), block.to_vec())),
        );
        assert_is_too_low(&read(zip(&members), &format!("{MODULE} {PINS}")).unwrap());
    }
}

#[test]
fn a_binary_export_has_its_analog_channels_in_both_versions() {
    let waveform = synth(SCRIPT);
    for version in [0u32, 1] {
        let volts = floats(&waveform, 0);
        let rate = match version {
            0 => [0f64.to_le_bytes(), (4 * RATE).to_le_bytes()].concat(),
            _ => [1u64.to_le_bytes(), [0; 8], [0; 8], (4.0 * RATE as f64).to_le_bytes()].concat(),
        };
        let sizes = [4, volts.len() as u64 / 4].map(u64::to_le_bytes).concat();
        let analog =
            [&b"<SALEAE>"[..], &version.to_le_bytes(), &1u32.to_le_bytes(), &rate, &sizes, &volts].concat();
        let digital =
            (0..7).map(|line| (format!("digital_{line}.bin"), saleae_binary(&waveform, line, version)));
        assert_is_too_low(&in_folder(digital.chain([("analog_0.bin".to_owned(), analog)]), MODULE));
    }
}

/// Codes for -8 V to 12 V, in two chunks. It starts `early` samples before the digital channels.
fn saleae_analog(volts: impl Iterator<Item = f32>, early: u64) -> Vec<u8> {
    let words = |words: &[u64]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let lead_in = std::iter::repeat_n(0.0, early as usize);
    let codes: Vec<i16> =
        lead_in.chain(volts).map(|it| ((it + 8.0) / 20.0 * 4095.0 - 2048.0) as i16).collect();
    let (rate, started_ms) = (RATE as f64, early as f64 * -1e3 / RATE as f64);
    let mut bytes = [&b"<SALEAE>"[..], &[3, 0, 0, 0, 101, 0, 0, 0, 1], &rate.to_le_bytes(), &[0; 8]].concat();
    bytes.extend([&started_ms.to_le_bytes()[..], &[0, 0], &words(&[2])].concat());
    let half = codes.len().div_ceil(2);
    for (chunk, first) in codes.chunks(half).zip([0, half as u64]) {
        bytes.extend(words(&[first, first + chunk.len() as u64, chunk.len() as u64]));
        bytes.extend(chunk.iter().flat_map(|code| code.to_le_bytes()));
        bytes.extend([vec![7; 12], words(&[2, 2]), vec![7; 8], words(&[1]), vec![7; 4]].concat());
    }
    bytes
}

fn sal_with_volts_on_rs(calibration: &str, damage: fn(&mut Vec<u8>)) -> Vec<u8> {
    let waveform = synth(SCRIPT);
    let mut members = saleae(&waveform, 3, &format!("{}{calibration}", saleae_names(&waveform)));
    let mut analog = saleae_analog(AT_3V3.rows(&waveform).iter().map(|(_, volts)| volts[0]), 5000);
    damage(&mut analog);
    members.push(("analog-0.bin".to_owned(), analog));
    zip(&members)
}

const CALIBRATION: &str = r#", "legacyDeviceCalibration":
    {"fullScaleVoltageRanges": [{"minimumVoltage": -8, "maximumVoltage": 12}]}"#;

#[test]
fn a_sal_has_its_analog_channels_calibrated_and_in_step_with_the_digital_ones() {
    let outcome = read(sal_with_volts_on_rs(CALIBRATION, |_| ()), MODULE).unwrap();
    assert_is_too_low(&outcome);
    let first_high = synth(SCRIPT).samples.iter().find(|sample| sample.high & 1 == 1).unwrap().time;
    let finding = outcome.findings.iter().find(|finding| finding.rule() == "input-level").unwrap();
    assert!((finding.time_ns() - first_high.ns()).abs() < 20_000.0, "{finding:?}");
}

#[test]
fn volts_are_not_guessed_in_a_sal_with_no_calibration() {
    let results = results(source(sal_with_volts_on_rs("", |_| ())), MODULE).unwrap();
    assert!(results.remarks[0].contains("no calibration for 1 of its analog channels"));
    assert!(!results.first().rules().contains(&"input-level"));
}

#[test]
fn a_damaged_analog_channel_of_a_sal_is_refused() {
    let cut = sal_with_volts_on_rs(CALIBRATION, |bytes| bytes.truncate(bytes.len() - 2));
    assert!(refusal(cut, MODULE).contains("cut off"));
    let wrong_length = sal_with_volts_on_rs(CALIBRATION, |bytes| bytes[67] ^= 1);
    assert!(refusal(wrong_length, MODULE).contains("bounds do not fit"));
}

#[test]
fn a_folder_joins_digital_csv_with_analog_csv() {
    let waveform = synth(SCRIPT);
    let slower = Scope { step_ns: 4000, ..AT_3V3 };
    let rows = slower
        .rows(&waveform)
        .into_iter()
        .map(|(time, volts)| format!("{:.9},{:.3},5.004\n", time.ns() / 1e9, volts[0]));
    let analog = format!("Time [s],RS,VDD\n{}", rows.collect::<String>());
    let files = [("digital.csv", csv(&waveform)), ("analog.csv", analog)];
    let outcome =
        in_folder(files.map(|(name, text)| (name.to_owned(), text.into_bytes())), "module=weh002002a");
    assert_is_too_low(&outcome);
    assert_eq!(outcome.setup.recording.period.to_string(), "500 ns");
}

#[test]
fn millivolts_are_scaled() {
    let in_millivolts = Scope { high: 3300.0, ..SCOPE }.csv(BURST).replace(",Volt", ",(mV)");
    assert_is_too_low(&read(in_millivolts, &format!("{MODULE} {PINS}")).unwrap());
}

#[test]
fn tektronix_channels_are_read_side_by_side_or_from_a_file_each() {
    let waveform = synth(BURST);
    let rows = Scope { high: 3.3, ..SCOPE }.rows(&waveform);
    let channel = |line: usize| {
        let source = format!("Source,{}", waveform.names[line]);
        let settings =
            ["Record Length,2.500000e+03", "Sample Interval,2.000000e-09", ",", &source, "Vertical Units,V"];
        let row = |(index, (time, volts)): (usize, &(Time, Vec<f32>))| {
            format!(
                "{},,{:16.12},{:10.5},",
                settings.get(index).unwrap_or(&","),
                time.ns() / 1e9,
                volts[line]
            )
        };
        rows.iter().enumerate().map(row).collect::<Vec<_>>()
    };
    let channels: Vec<Vec<String>> = (0..waveform.names.len()).map(channel).collect();
    let joined =
        |row: usize| channels.iter().map(|lines| lines[row].as_str()).collect::<Vec<_>>().join(",") + "\n";
    let words = format!("{MODULE} {PINS}");
    assert_is_too_low(&read((0..rows.len()).map(joined).collect::<String>(), &words).unwrap());
    let files = channels
        .iter()
        .zip(1..)
        .map(|(lines, number)| (format!("F0000CH{number}.CSV"), lines.join("\r\n").into_bytes()));
    assert_is_too_low(&in_folder(files, &words));
}

#[test]
fn a_spreadsheets_error_in_a_row_of_volts_is_no_comment() {
    let damaged = SCOPE.csv(BURST).replacen("0.000000010,", "#DIV/0!,", 1);
    assert!(refusal(damaged, PINS).contains("\"#DIV/0!\" is not a time"));
}
