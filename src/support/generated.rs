//! What the tests of generated files share, here and under `tests`.

/// Under `scripts/regenerate`, the file is written instead.
#[track_caller]
pub fn assert_generated(file: &str, current: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if std::env::var_os("TSHARDEN_REGENERATE").is_some() {
        std::fs::write(&path, current).unwrap();
    }
    assert!(std::fs::read_to_string(path).is_ok_and(|text| text == current), "{file} is stale; run scripts/regenerate");
}
