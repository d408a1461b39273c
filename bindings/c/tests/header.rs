//! The header is kept in the repository, so that building needs no generator.

#[test]
fn the_header_matches_the_library() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/lib.rs")
        .generate()
        .unwrap()
        .write(&mut generated);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write("include/lcdscope.h", &generated).unwrap();
    }
    assert!(std::fs::read("include/lcdscope.h").unwrap() == generated, "run with UPDATE_HEADER=1");
}
