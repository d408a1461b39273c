#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lcdscope_fuzz::archive(
    &["metadata", "logic-1-1", "logic-1-2"],
    bytes
));
