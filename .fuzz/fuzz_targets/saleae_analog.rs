#![no_main]

// The metadata and the start make any input an analog channel of a .sal.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let meta = br#"{"data": {"legacyDevice": {"isSimulation": true, "deviceType": "Logic8"}}}@@"#;
    let start = b"<SALEAE>\x03\0\0\0\x65\0\0\0\x01";
    let members = [&meta[..], start, &1e6f64.to_le_bytes(), bytes].concat();
    lcdscope_fuzz::archive(&["meta.json", "analog-0.bin"], &members);
});
