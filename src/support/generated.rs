//! A test helper for generated files. The integration tests include it too.

/// Asserts that `file` has the content `current`. Under `scripts/regenerate`, it writes the file instead.
#[track_caller]
pub fn assert_generated(file: &str, current: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if std::env::var_os("TSHARDEN_REGENERATE").is_some() {
        std::fs::write(&path, current).unwrap();
    }
    assert!(std::fs::read_to_string(path).is_ok_and(|text| text == current), "{file} is stale; run scripts/regenerate");
}
