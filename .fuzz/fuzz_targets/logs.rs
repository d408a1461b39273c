#![no_main]

// The first byte chooses the kind of log.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let starts = ["# tracer: nop\n", "time,address,data\n", "address,data\n", "1-2 i2c-1: Address write: 27\n"];
    if let Some((kind, rest)) = bytes.split_first() {
        lcdscope::fuzzing::capture(&[starts[usize::from(*kind) % starts.len()].as_bytes(), rest].concat());
    }
});
