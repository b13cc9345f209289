//! The versions that a lockfile pins. Lockfiles are large, so only the wanted packages are kept.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;

use crate::tree::text;
use crate::tsconfig::{Packages, Version};

/// The names of lockfiles, each with its package manager, in the order in which they are tried.
const NAMES: [(&str, &str); 6] = [
    ("pnpm-lock.yaml", "pnpm"),
    ("bun.lock", "bun"),
    ("yarn.lock", "yarn"),
    ("npm-shrinkwrap.json", "npm"),
    ("package-lock.json", "npm"),
    ("bun.lockb", "bun"),
];

/// A filter on a package's real name. It never sees an alias.
pub type Wanted = fn(&str) -> bool;

#[derive(Debug, PartialEq)]
pub struct LockedPackage {
    /// The name that the package is installed under, which may be an alias.
    pub name: String,
    pub package: String,
    pub version: String,
    pub dependent: Dependent,
}

/// The package that a locked version is installed for.
#[derive(Debug, PartialEq)]
pub enum Dependent {
    /// The package in this folder, relative to the lockfile, and those below it.
    Folder(String),
    /// The workspace package of this name.
    Package(String),
    /// The installed package of this name.
    DependencyOf(String),
    /// Any package that asks for this range.
    Range(String),
    /// A package that the lockfile does not name.
    Indirect,
}

/// Finds the lockfile in `folder` and its package manager. If there are several, `packageManager` decides.
pub fn in_folder(packages: &Packages, folder: &str) -> Option<(&'static str, &'static str)> {
    let mut present = NAMES.into_iter().filter(|(name, _)| packages.tree.has_entry(folder, name));
    let first = present.clone().next()?;
    let manifest = packages.manifest(folder);
    let named = manifest.as_ref().and_then(|manifest| manifest.json["packageManager"].as_str()).unwrap_or_default();
    Some(present.find(|(_, manager)| named.starts_with(manager)).unwrap_or(first))
}

pub fn parse(file_name: &str, bytes: &[u8], wanted: Wanted) -> Result<Vec<LockedPackage>, String> {
    let mut pins = LockfileParser { wanted, found: Vec::new() };
    match file_name {
        "pnpm-lock.yaml" => pins.pnpm(&text::decode(bytes)),
        "bun.lock" => pins.bun(&text::decode(bytes)),
        "bun.lockb" => pins.bun_binary(bytes),
        "yarn.lock" => pins.yarn(&text::decode(bytes)),
        _ => pins.npm(&text::decode(bytes)).map_err(|error| error.to_string())?,
    }
    Ok(pins.found)
}

/// Splits `name@rest`. The name may have a scope.
pub fn split_at_version(text: &str) -> Option<(&str, &str)> {
    let (at, _) = text.match_indices('@').find(|(at, _)| *at > 0)?;
    Some((&text[..at], &text[at + 1..]))
}

/// Splits `typescript@5.9.3`, `npm:typescript@5.9.3` or `/typescript/4.9.5` into the package and the rest.
fn split_release(reference: &str) -> Option<(&str, &str)> {
    let reference = reference.trim_start_matches("npm:").trim_start_matches('/');
    let after_scope = if reference.starts_with('@') { reference.find('/')? + 1 } else { 0 };
    let end = after_scope + reference[after_scope..].find(['@', '/'])?;
    (!reference.starts_with(|first: char| first.is_ascii_digit())).then(|| (&reference[..end], &reference[end + 1..]))
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

struct LockfileParser {
    wanted: Wanted,
    found: Vec<LockedPackage>,
}

impl LockfileParser {
    fn add(&mut self, name: &str, (package, rest): (&str, &str), dependent: impl FnOnce() -> Dependent) {
        if (self.wanted)(package)
            && let Some(version) = rest.split(['(', '_']).next().filter(|version| Version::parse(version).is_some())
        {
            self.found.push(LockedPackage {
                name: name.into(),
                package: package.into(),
                version: version.into(),
                dependent: dependent(),
            });
        }
    }

    /// Adds a locked package. `resolved` is a version, or for an alias a package with its version.
    fn add_resolved(&mut self, name: &str, resolved: &str, dependent: impl FnOnce() -> Dependent) {
        self.add(name, split_release(resolved).unwrap_or((name, resolved)), dependent);
    }

    fn npm(&mut self, text: &str) -> serde_json::Result<()> {
        #[derive(Deserialize)]
        struct Lock<'a> {
            #[serde(default, borrow)]
            packages: BTreeMap<Cow<'a, str>, Package<'a>>,
            #[serde(default, borrow)]
            dependencies: BTreeMap<Cow<'a, str>, Package<'a>>,
        }
        #[derive(Deserialize)]
        struct Package<'a> {
            #[serde(default, borrow)]
            name: Cow<'a, str>,
            #[serde(default, borrow)]
            version: Cow<'a, str>,
        }
        let lock: Lock = serde_json::from_str(text)?;
        for (install_path, package) in &lock.packages {
            if let Some((folder, name)) = install_path.rsplit_once("node_modules/") {
                let real_name = if package.name.is_empty() { name } else { &package.name };
                self.add(name, (real_name, &package.version), || {
                    Dependent::Folder(folder.trim_end_matches('/').into())
                });
            }
        }
        for (name, package) in &lock.dependencies {
            self.add_resolved(name, &package.version, || Dependent::Folder(String::new()));
        }
        Ok(())
    }

    /// Reads pnpm's lockfile by its indentation. A YAML parser would take longer on a large one than the whole audit
    /// does.
    fn pnpm(&mut self, text: &str) {
        let mut keys: Vec<(usize, &str)> = Vec::new();
        for line in text.lines() {
            let content = line.trim_start_matches(' ');
            let indent = line.len() - content.len();
            let is_in_bulk = matches!(keys.first(), Some((_, "packages" | "snapshots")));
            let may_lead_to_compiler = || content.starts_with("typescript:") || content.ends_with("ependencies:");
            if content.is_empty() || (is_in_bulk && indent > 2 && !may_lead_to_compiler()) {
                continue;
            }
            let Some((key, value)) =
                content.trim_end().strip_suffix(':').zip(Some("")).or_else(|| content.split_once(": "))
            else {
                continue;
            };
            keys.truncate(keys.partition_point(|(outer, _)| *outer < indent));
            keys.push((indent, unquoted(key)));
            let (folder, rest) = match keys.as_slice() {
                [(_, "packages"), (_, release)] => {
                    split_release(release).into_iter().for_each(|it| self.add(it.0, it, || Dependent::Indirect));
                    continue;
                }
                [(_, "packages" | "snapshots"), (_, release), (_, "dependencies"), (_, name)] => {
                    let dependent = || Dependent::DependencyOf(split_release(release).unwrap_or_default().0.to_owned());
                    self.add_resolved(name, unquoted(value), dependent);
                    continue;
                }
                [(_, "importers"), (_, folder), rest @ ..] => (if *folder == "." { "" } else { folder }, rest),
                whole => ("", whole),
            };
            if let [(_, "dependencies" | "devDependencies" | "optionalDependencies"), (_, name), inner @ ..] = rest
                && matches!(inner, [] | [(_, "version")])
            {
                self.add_resolved(name, unquoted(value), || Dependent::Folder(folder.to_owned()));
            }
        }
    }

    /// Reads Yarn's lockfile. In Classic and Berry, a line of `name@range` keys has the version indented below it.
    fn yarn(&mut self, text: &str) {
        let mut header = "";
        for line in text.lines() {
            if !line.starts_with(' ') {
                header = line.trim_end().trim_end_matches(':');
            } else if let Some(version) = line.strip_prefix("  version") {
                let version = unquoted(version.trim_start_matches(':'));
                for (name, range) in header.split(',').filter_map(|key| split_at_version(unquoted(key))) {
                    let alias = range.strip_prefix("npm:").and_then(split_at_version);
                    let dependent = || Dependent::Range(range.trim_start_matches("npm:").to_owned());
                    self.add(name, (alias.map_or(name, |(package, _)| package), version), dependent);
                }
            }
        }
    }

    /// Reads Bun's text lockfile. Each package is `"key": ["name@version", …]`, and a nested key starts with its
    /// parent's name.
    fn bun(&mut self, text: &str) {
        let entry_at = |at: usize| {
            let key = text[..at].trim_end().strip_suffix(':')?.trim_end().strip_suffix('"')?.rsplit('"').next()?;
            Some((key, split_release(text[at + 1..].trim_start().strip_prefix('"')?.split('"').next()?)?))
        };
        for (key, release) in memchr::memchr_iter(b'[', text.as_bytes()).filter_map(entry_at) {
            let dependent_end = key
                .rfind("/@")
                .filter(|at| key[*at..].matches('/').count() == 2)
                .or_else(|| key.rfind('/').filter(|at| !key.starts_with('@') || key[..*at].contains('/')));
            match dependent_end {
                Some(end) => self.add(&key[end + 1..], release, || Dependent::Package(key[..end].to_owned())),
                None => self.add(key, release, || Dependent::Folder(String::new())),
            }
        }
    }

    /// Reads Bun's binary lockfile. Its tables vary by version, but its strings always include each
    /// `…/name/-/name-version.tgz`.
    fn bun_binary(&mut self, bytes: &[u8]) {
        const LONGEST_NAME: usize = 214;
        for at in memchr::memmem::find_iter(bytes, "/-/") {
            let before = String::from_utf8_lossy(&bytes[at.saturating_sub(LONGEST_NAME)..at]);
            let after = String::from_utf8_lossy(&bytes[at + 3..bytes.len().min(at + 2 * LONGEST_NAME)]);
            let Some((address, name)) = before.rsplit_once('/') else { continue };
            let scope = address.rsplit('/').next().filter(|scope| scope.starts_with('@'));
            let package = scope.map_or_else(|| name.to_owned(), |scope| format!("{scope}/{name}"));
            let file = after.split_once(".tgz").and_then(|(file, _)| file.rsplit('/').next());
            if let Some(version) = file.and_then(|file| file.strip_prefix(name)?.strip_prefix('-')) {
                self.add(&package, (&package, version), || Dependent::Indirect);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_compiler(name: &str) -> bool {
        ["typescript", "@typescript/typescript6", "@typescript/native-preview"].contains(&name)
    }

    fn pins(file_name: &str, text: &str) -> Vec<String> {
        let describe =
            |pin: LockedPackage| format!("{} {} {:?}", pin.name, pin.version, pin.dependent).replace('"', "");
        parse(file_name, text.as_bytes(), is_compiler).unwrap().into_iter().map(describe).collect()
    }

    #[test]
    fn npm_versions_1_and_3() {
        let new = r#"{"packages": {"": {}, "node_modules/typescript": {"version": "5.4.5"},
            "node_modules/typescript-eslint": {"version": "8.0.0"},
            "apps/a/node_modules/ts7": {"name": "typescript", "version": "7.0.2"}}}"#;
        assert_eq!(pins("package-lock.json", new), ["ts7 7.0.2 Folder(apps/a)", "typescript 5.4.5 Folder()"]);
        let old =
            r#"{"dependencies": {"typescript": {"version": "4.1.6"}, "ts": {"version": "npm:typescript@4.9.5"}}}"#;
        assert_eq!(pins("package-lock.json", old), ["ts 4.9.5 Folder()", "typescript 4.1.6 Folder()"]);
    }

    #[test]
    fn pnpm_versions_5_and_9() {
        let old = "specifiers:\n  typescript: ^4.0.0\ndevDependencies:\n  typescript: 4.9.5\npackages:\n  /typescript/3.9.1:\n";
        assert_eq!(pins("pnpm-lock.yaml", old), ["typescript 4.9.5 Folder()", "typescript 3.9.1 Indirect"]);
        let new = "importers:\r\n\r\n  apps/a:\r\n    devDependencies:\r\n      typescript:\r\n        specifier: 'catalog:'\r\n        \
                   version: '@typescript/typescript6@6.0.1'\r\n      vue:\r\n        version: 3.5.0(typescript@5.0.2)\r\n";
        assert_eq!(pins("pnpm-lock.yaml", new), ["typescript 6.0.1 Folder(apps/a)"]);
    }

    #[test]
    fn yarn_classic_and_berry() {
        let classic = "typescript@^5.0.0, \"typescript@>=4 <6\":\n  version \"5.1.6\"\n\ntypescript-eslint@^8:\n  version \"8.1.0\"\n";
        assert_eq!(pins("yarn.lock", classic), ["typescript 5.1.6 Range(^5.0.0)", "typescript 5.1.6 Range(>=4 <6)"]);
        let berry = "\"ts7@npm:typescript@^7\":\n  version: 7.0.2\n\"typescript@npm:~5.8\":\n  version: 5.8.3\n";
        assert_eq!(pins("yarn.lock", berry), ["ts7 7.0.2 Range(typescript@^7)", "typescript 5.8.3 Range(~5.8)"]);
    }

    #[test]
    fn bun_keys_name_their_parent() {
        let text = r#"{"packages": {"typescript": ["typescript@5.9.2", ""], "@acme/web/typescript": ["typescript@6.0.3"],
            "@typescript/native-preview": ["@typescript/native-preview@7.0.0-dev.1"], "@typescript/vfs": ["@typescript/vfs@1.6.0"],}}"#;
        let expected = [
            "typescript 5.9.2 Folder()",
            "typescript 6.0.3 Package(@acme/web)",
            "@typescript/native-preview 7.0.0-dev.1 Folder()",
        ];
        assert_eq!(pins("bun.lock", text), expected);
    }

    #[test]
    fn a_rig_names_its_own_compiler() {
        let text = "snapshots:\n  '@acme/rig@2.0.0(jest@29.0.0)':\n    dependencies:\n      typescript: 5.4.5\n";
        assert_eq!(pins("pnpm-lock.yaml", text), ["typescript 5.4.5 DependencyOf(@acme/rig)"]);
    }

    #[test]
    fn buns_binary_lockfile_has_the_tarballs_in_one_run_of_text() {
        let text = "\0\u{1}tschttps://r.test/typescript/-/typescript-5.9.3.tgz\
                    https://r.test/@acme/typescript/-/typescript-1.0.0.tgznpm:typescript@~4.9.0\
                    https://r.test/npm/@typescript/typescript6/-/typescript6-6.0.1.tgz\0";
        assert_eq!(pins("bun.lockb", text), ["typescript 5.9.3 Indirect", "@typescript/typescript6 6.0.1 Indirect"]);
    }

    const PIECES: &str = "typescript¦@typescript/¦typescript6¦@¦5.9.3¦^¦npm:¦/¦\"¦'¦:¦: ¦,¦[¦]¦{¦}¦(¦\n¦\n  ¦\n    ¦\r¦ ¦é¦\
                          importers:¦packages:¦devDependencies:¦version¦\n  version ¦\": [\"typescript@";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn a_pinned_version_stands_in_the_text(text in crate::support::soup(PIECES, 20)) {
            for (name, _) in NAMES {
                assert!(parse(name, text.as_bytes(), is_compiler).into_iter().flatten().all(|pin| text.contains(&pin.version)), "{name}");
            }
        }
    }
}
