#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lcdscope::fuzzing::capture(&[b"$comment $end\n", bytes].concat()));
