//! Reads the table that scripts/record-bases writes. Each line covers consecutive releases that have the same configs.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use nodejs_semver::Version;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use crate::workspace::declared::DeclaredDependency;

const TABLE: &str = include_str!("../../../presets/bases.jsonl");

/// The table's lines for each package, oldest first. A line starts with its package's name, and is parsed only when it
/// is needed.
static LINES: LazyLock<FxHashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut by_package: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (package, line) in TABLE.lines().filter_map(|line| Some((line.split('"').nth(3)?, line))) {
        by_package.entry(package).or_default().push(line);
    }
    by_package
});

/// Configs by their paths in the package, or in the app that they are generated for.
pub type Files = BTreeMap<String, Value>;

#[derive(Deserialize)]
struct Releases {
    from: String,
    to: String,
}

#[derive(Deserialize)]
struct Row {
    facts: Recording,
}

/// The recorded configs of a release. Only Nuxt uses the fields other than `files`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Recording {
    pub files: Files,
    /// The files that are generated with `srcDir: "app"`.
    pub in_source_folder: Files,
    /// The files that are generated with an `app` folder, and with `future.compatibilityVersion` set to the next major
    /// version.
    pub as_next_major: Files,
    /// The files that `typescript.strict` affects.
    pub follow_strict: Vec<String>,
    /// The flags that each other file inherits from `typescript.tsConfig`.
    pub passed_on: BTreeMap<String, Vec<String>>,
    pub keys: Vec<Key>,
}

/// A key of nuxt.config that holds part of a tsconfig, with the files that each part affects.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Key {
    pub key: String,
    pub compiler_options: Vec<String>,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
}

pub fn has(package: &str) -> bool {
    LINES.contains_key(package)
}

pub fn exactly(package: &str, version: &str) -> Option<Recording> {
    let version = Version::parse(version).ok()?;
    let is_among =
        |from: &str, to: &str| Some((Version::parse(from).ok()?..=Version::parse(to).ok()?).contains(&version));
    last_that(package, |releases| is_among(&releases.from, &releases.to) == Some(true)).map(|(_, facts)| facts)
}

/// Returns the newest recorded release in a range, as a version and its recording.
pub fn newest(package: &str, declared: &DeclaredDependency) -> Option<(String, Recording)> {
    let (Releases { from, to }, facts) =
        last_that(package, |it| declared.allows_any(&format!(">={} <={}", it.from, it.to)))?;
    let lowest = declared.range()?.min_version()?.to_string();
    Some(([to, from].into_iter().find(|version| declared.allows_version(version)).unwrap_or(lowest), facts))
}

fn last_that(package: &str, test: impl Fn(&Releases) -> bool) -> Option<(Releases, Recording)> {
    LINES.get(package)?.iter().rev().find_map(|line| {
        let releases = serde_json::from_str(line).ok().filter(&test)?;
        Some((releases, serde_json::from_str::<Row>(line).ok()?.facts))
    })
}

#[test]
fn every_line_is_found_by_its_first_and_last_release() {
    assert_eq!(LINES.values().map(Vec::len).sum::<usize>(), TABLE.lines().count());
    for (package, line) in LINES.iter().flat_map(|(package, lines)| lines.iter().map(move |line| (package, line))) {
        let (releases, row): (Releases, Row) =
            (serde_json::from_str(line).unwrap(), serde_json::from_str(line).unwrap());
        assert!(!row.facts.files.is_empty(), "{package} {}", releases.to);
        assert!(!line.contains("\"/"), "{package} {} has an absolute path", releases.to);
        for version in [releases.from, releases.to] {
            assert_eq!(exactly(package, &version).unwrap().files, row.facts.files, "{package} {version}");
        }
    }
}
