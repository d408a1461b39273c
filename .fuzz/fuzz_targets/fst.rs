#![no_main]

use std::sync::Once;

// The start makes any input an FST file.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static HOOK: Once = Once::new();
    HOOK.call_once(lcdscope::fuzzing::hide_panics_of_the_fst_crate);
    lcdscope::fuzzing::capture(&[&[0][..], &329u64.to_be_bytes(), bytes.get(9..).unwrap_or_default()].concat());
});
