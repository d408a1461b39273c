#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| lcdscope::fuzzing::stored_file(text));
