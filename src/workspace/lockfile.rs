//! The compilers that a lockfile pins. Lockfiles are large, so only what names a compiler is kept.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;

use crate::tsconfig::Version;

/// In the order in which they are tried, each with its package manager.
pub const NAMES: [(&str, &str); 5] = [
    ("pnpm-lock.yaml", "pnpm"),
    ("bun.lock", "bun"),
    ("yarn.lock", "yarn"),
    ("npm-shrinkwrap.json", "npm"),
    ("package-lock.json", "npm"),
];

/// The packages that are a TypeScript compiler.
pub const COMPILERS: [&str; 3] = ["typescript", "@typescript/typescript6", "@typescript/native-preview"];

#[derive(Debug, PartialEq)]
pub struct Pin {
    /// The name under which it is installed, which may be an alias.
    pub name: String,
    pub version: String,
    pub holder: Holder,
}

/// Who gets a pinned version.
#[derive(Debug, PartialEq)]
pub enum Holder {
    /// The package in this folder, relative to the lockfile, and those below it.
    Folder(String),
    /// The workspace package of this name.
    Package(String),
    /// Whoever asks for this range.
    Range(String),
    /// Some dependency of a dependency.
    Indirect,
}

pub fn parse(file_name: &str, text: &str) -> Result<Vec<Pin>, String> {
    let mut pins = match file_name {
        "pnpm-lock.yaml" => pnpm(text),
        "bun.lock" => bun(text),
        "yarn.lock" => yarn(text),
        _ => npm(text).map_err(|error| error.to_string())?,
    };
    pins.retain(|pin| Version::parse(&pin.version).is_some());
    Ok(pins)
}

/// `name@rest`, where the name may have a scope.
pub fn split_at_version(text: &str) -> Option<(&str, &str)> {
    let (at, _) = text.match_indices('@').find(|(at, _)| *at > 0)?;
    Some((&text[..at], &text[at + 1..]))
}

/// The version in `typescript@5.9.3`, `npm:typescript@5.9.3` or `/typescript/4.9.5`.
fn compiler_version(reference: &str) -> Option<&str> {
    let reference = reference.trim_start_matches("npm:").trim_start_matches('/');
    COMPILERS.iter().find_map(|compiler| reference.strip_prefix(compiler)?.strip_prefix(['@', '/']))
}

/// A dependency's version, if it is a compiler by its own name or by what it is an alias of.
fn pin(name: &str, resolved: &str, holder: Holder) -> Option<Pin> {
    let version = compiler_version(resolved).or(COMPILERS.contains(&name).then_some(resolved))?;
    Some(Pin { name: name.to_owned(), version: version.split(['(', '_']).next()?.to_owned(), holder })
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

fn npm(text: &str) -> serde_json::Result<Vec<Pin>> {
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
    let installed = lock.packages.iter().filter_map(|(place, package)| {
        let (folder, name) = place.rsplit_once("node_modules/")?;
        let real_name = if package.name.is_empty() { name } else { &package.name };
        let holder = || Holder::Folder(folder.trim_end_matches('/').to_owned());
        COMPILERS.contains(&real_name).then(|| pin(name, &format!("{real_name}@{}", package.version), holder()))?
    });
    let in_version_1 = lock
        .dependencies
        .iter()
        .filter_map(|(name, package)| pin(name, &package.version, Holder::Folder(String::new())));
    Ok(installed.chain(in_version_1).collect())
}

/// Read by indentation: a YAML parser would take longer over a large lockfile than the whole audit does.
fn pnpm(text: &str) -> Vec<Pin> {
    let mut pins = Vec::new();
    let mut keys: Vec<(usize, &str)> = Vec::new();
    for line in text.lines() {
        let content = line.trim_start_matches(' ');
        let indent = line.len() - content.len();
        let is_in_bulk = matches!(keys.first(), Some((_, "packages" | "snapshots")));
        if content.is_empty() || (is_in_bulk && indent > 0 && (indent > 2 || !content.contains("typescript"))) {
            continue;
        }
        let Some((key, value)) = content.split_once(": ").or(content.trim_end().strip_suffix(':').zip(Some(""))) else {
            continue;
        };
        keys.truncate(keys.partition_point(|(outer, _)| *outer < indent));
        keys.push((indent, unquoted(key)));
        let (folder, rest) = match keys.as_slice() {
            [(_, "packages"), (_, package)] => {
                pins.extend(pin("typescript", package, Holder::Indirect).filter(|_| !package.contains("@typescript/")));
                continue;
            }
            [(_, "importers"), (_, folder), rest @ ..] => (if *folder == "." { "" } else { folder }, rest),
            whole => ("", whole),
        };
        if let [(_, "dependencies" | "devDependencies" | "optionalDependencies"), (_, name), inner @ ..] = rest
            && matches!(inner, [] | [(_, "version")])
            && (name.contains("typescript") || value.contains("typescript"))
        {
            pins.extend(pin(name, unquoted(value), Holder::Folder(folder.to_owned())));
        }
    }
    pins
}

/// Classic and Berry both have a line of `name@range` keys, and the version indented below it.
fn yarn(text: &str) -> Vec<Pin> {
    let mut pins = Vec::new();
    let mut header = "";
    for line in text.lines() {
        if !line.starts_with(' ') {
            header = if line.contains("typescript") { line.trim_end().trim_end_matches(':') } else { "" };
        } else if let Some(version) = line.strip_prefix("  version").filter(|_| !header.is_empty()) {
            let version = unquoted(version.trim_start_matches(':'));
            for (name, range) in header.split(',').filter_map(|key| split_at_version(unquoted(key))) {
                let name_in_alias = compiler_version(range).map(|_| "typescript");
                let holder = Holder::Range(range.trim_start_matches("npm:").to_owned());
                pins.extend(pin(name, &format!("{}@{version}", name_in_alias.unwrap_or(name)), holder));
            }
        }
    }
    pins
}

/// Each package is `"key": ["name@version", …]`, where the key of a nested one starts with its holder's name.
fn bun(text: &str) -> Vec<Pin> {
    let entry_at = |at: usize| {
        let before = text[..at].trim_end().strip_suffix('[')?.trim_end().strip_suffix(':')?.trim_end();
        let key = before.strip_suffix('"')?.rsplit('"').next()?;
        let resolved = text[at + 1..].split('"').next()?;
        let holder_end = key
            .rfind("/@")
            .filter(|at| key[*at..].matches('/').count() == 2)
            .or_else(|| key.rfind('/').filter(|at| !key.starts_with('@') || key[..*at].contains('/')));
        match holder_end {
            Some(end) => pin(&key[end + 1..], resolved, Holder::Package(key[..end].to_owned())),
            None => pin(key, resolved, Holder::Folder(String::new())),
        }
    };
    let starts = ["\"typescript@", "\"@typescript/"].map(|start| memchr::memmem::find_iter(text.as_bytes(), start));
    starts.into_iter().flatten().filter_map(entry_at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pins(file_name: &str, text: &str) -> Vec<String> {
        let describe = |pin: Pin| format!("{} {} {:?}", pin.name, pin.version, pin.holder).replace('"', "");
        parse(file_name, text).unwrap().into_iter().map(describe).collect()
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
    fn bun_keys_name_their_holder() {
        let text = r#"{"packages": {"typescript": ["typescript@5.9.2", ""], "@acme/web/typescript": ["typescript@6.0.3"],
            "@typescript/native-preview": ["@typescript/native-preview@7.0.0-dev.1"], "@typescript/vfs": ["@typescript/vfs@1.6.0"],}}"#;
        let expected = [
            "typescript 5.9.2 Folder()",
            "typescript 6.0.3 Package(@acme/web)",
            "@typescript/native-preview 7.0.0-dev.1 Folder()",
        ];
        assert_eq!(pins("bun.lock", text), expected);
    }

    const PIECES: &str = "typescript¦@typescript/¦typescript6¦@¦5.9.3¦^¦npm:¦/¦\"¦'¦:¦: ¦,¦[¦]¦{¦}¦(¦\n¦\n  ¦\n    ¦\r¦ ¦é¦\
                          importers:¦packages:¦devDependencies:¦version¦\n  version ¦\": [\"typescript@";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn a_pinned_version_stands_in_the_text(text in crate::support::soup(PIECES, 20)) {
            for (name, _) in NAMES {
                assert!(parse(name, &text).into_iter().flatten().all(|pin| text.contains(&pin.version)), "{name}");
            }
        }
    }
}
