#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lcdscope_fuzz::archive(
    &["meta.json", "digital-0.bin", "digital-1.bin"],
    bytes
));
