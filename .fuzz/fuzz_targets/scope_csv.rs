#![no_main]

// The header and the first rows make any input an oscilloscope's CSV.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let start = "Time (s),CH1 (V),CH2 (V)\n-3e-3,0.02,3.3\n-2e-3,3.28,3.3\n-1e-3,3.3,0.04\n";
    lcdscope::fuzzing::capture(&[start.as_bytes(), bytes].concat());
});
