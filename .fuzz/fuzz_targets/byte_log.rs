#![no_main]

// The first byte chooses a log of bytes with or without times.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let starts = ["rs,data\n0,0x38\n", "time_us,rs,data\n50000,0,0x38\n"];
    if let Some((kind, rest)) = bytes.split_first() {
        lcdscope::fuzzing::capture(&[starts[usize::from(*kind) % starts.len()].as_bytes(), rest].concat());
    }
});
