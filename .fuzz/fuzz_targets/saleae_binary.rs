#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("digital_0.bin"), bytes).unwrap();
    lcdscope::fuzzing::folder(folder.path());
});
