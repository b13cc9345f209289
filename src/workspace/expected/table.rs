//! What real releases set, as scripts/record-bases wrote it down. Each line is a run of releases that agree.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use nodejs_semver::Version;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use crate::workspace::declared::DeclaredDependency;

const TABLE: &str = include_str!("../../../presets/bases.jsonl");

/// Each package's lines, oldest first. A line starts with its package's name, and is parsed only when it is needed.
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

/// All but `files` are Nuxt's.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Recording {
    pub files: Files,
    /// With `srcDir: "app"`.
    pub in_source_folder: Files,
    /// With an `app` folder, and the next major version as `future.compatibilityVersion`.
    pub as_next_major: Files,
    /// The files that `typescript.strict` reaches.
    pub follow_strict: Vec<String>,
    /// The flags that other files take over from `typescript.tsConfig`, by file.
    pub passed_on: BTreeMap<String, Vec<String>>,
    pub keys: Vec<Key>,
}

/// A key of nuxt.config that holds part of a tsconfig, with the files that each of its parts reaches.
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

/// The facts of the newest recorded release in a range, and a version that has them.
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
