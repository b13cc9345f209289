//! Config layouts to test with: the recorded ones, and random ones.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::harness::{COMPILERS, Repo};

#[derive(Debug, Deserialize)]
pub struct Layout {
    pub name: String,
    pub files: BTreeMap<String, String>,
    #[serde(default)]
    pub symlinks: BTreeMap<String, String>,
    pub project: String,
    pub typescript: String,
    /// What the real compiler gave.
    pub expect: Value,
}

impl Layout {
    pub fn recorded() -> Vec<Self> {
        serde_json::from_str(include_str!("../cases/tsconfig-layouts.json")).unwrap()
    }

    pub fn write(&self) -> Repo {
        let repo = Repo::new(&[]);
        self.files.iter().for_each(|(path, content)| _ = repo.write(path, content));
        self.symlinks.iter().for_each(|(path, target)| _ = repo.link(path, target));
        repo
    }

    pub fn compiler(&self) -> &'static str {
        COMPILERS.iter().find(|(version, _)| *version == self.typescript).unwrap().1
    }

    pub fn arguments(&self) -> String {
        format!("--typescript {}", self.typescript)
    }

    fn random(files: BTreeMap<String, String>, project: &str, typescript: &str) -> Self {
        let (project, typescript) = (project.to_owned(), typescript.to_owned());
        Self { name: "random".to_owned(), files, symlinks: BTreeMap::new(), project, typescript, expect: Value::Null }
    }
}

fn path(folders: &'static [&'static str], names: &'static [&'static str]) -> impl Strategy<Value = String> {
    (prop::collection::vec(select(folders), 0..3), select(names))
        .prop_map(|(folders, name)| [folders, vec![name]].concat().join("/"))
}

fn version() -> impl Strategy<Value = &'static str> {
    select(COMPILERS.map(|(version, _)| version).to_vec())
}

/// A project and its base, with patterns and file names that are chosen to collide.
pub fn with_random_patterns() -> impl Strategy<Value = Layout> {
    const FOLDERS: &[&str] = &["src", "src", "lib", ".hidden", "api.v2", "node_modules", "out", "a[1]"];
    const FILES: &[&str] = &[
        "a.ts",
        "a.tsx",
        "a.d.ts",
        "a.js",
        "b.mts",
        "b.d.mts",
        "b.mjs",
        "c.cts",
        "c.d.cts",
        ".d.ts",
        ".e.ts",
        "f.min.js",
        "g.test.ts",
    ];
    const WILD_FOLDERS: &[&str] = &["**", "**", "*", "src", "lib", ".hidden", "s?c", ".", "node_modules", "a[1]"];
    const WILD_FILES: &[&str] =
        &["*", "*", "*.ts", "*.js", "?.ts", "a.*", "*.test.ts", "src", "api.v2", "a.d.ts", ".*"];
    let patterns = |start: &'static [&'static str]| {
        let pattern =
            (select(start), path(WILD_FOLDERS, WILD_FILES)).prop_map(|(start, rest)| start.to_owned() + &rest);
        prop::option::weighted(0.6, prop::collection::vec(pattern, 0..3))
    };
    let config = |start: &'static [&'static str]| {
        (patterns(start), patterns(start), any::<[bool; 2]>()).prop_map(move |(include, exclude, [reads_js, emits])| {
            let mut config = json!({ "compilerOptions": { "noResolve": true, "noLib": true } });
            for (name, list) in [("include", include), ("exclude", exclude)] {
                list.into_iter().for_each(|list| config[name] = json!(list));
            }
            if reads_js {
                config["compilerOptions"]["allowJs"] = true.into();
            }
            if emits {
                config["compilerOptions"]["outDir"] = format!("{}out", start[0]).into();
            }
            config
        })
    };
    let files = prop::collection::vec(path(FOLDERS, FILES), 10..40);
    (files, config(&["", "./"]), config(&["../", "${configDir}/"]), version()).prop_map(
        |(names, mut own, base, version)| {
            own["extends"] = "./config/base.json".into();
            let mut files: BTreeMap<_, _> = names.into_iter().map(|name| (name, String::new())).collect();
            files.insert("tsconfig.json".to_owned(), own.to_string());
            files.insert("config/base.json".to_owned(), base.to_string());
            Layout::random(files, "tsconfig.json", version)
        },
    )
}

/// Three projects over two bases, with flags set at random in each file and in a random style.
pub fn with_random_flags() -> impl Strategy<Value = Layout> {
    const FLAGS: &[&str] = &[
        "strict",
        "strictNullChecks",
        "noImplicitAny",
        "noImplicitThis",
        "noUncheckedIndexedAccess",
        "noImplicitReturns",
        "noImplicitOverride",
        "allowUnreachableCode",
        "isolatedModules",
    ];
    let config = |bases: &'static [&'static str]| {
        let value = select(vec![json!(true), json!(false), json!(false), Value::Null]);
        let options = (subsequence(FLAGS, 0..4), prop::collection::vec(value, 4));
        (options, select(bases), any::<[bool; 4]>()).prop_map(|((names, values), base, style)| {
            let options: Map<_, _> = names.into_iter().map(str::to_owned).zip(values).collect();
            let mut config = Map::new();
            config.extend((!base.is_empty()).then(|| ("extends".to_owned(), base.into())));
            config.extend((!options.is_empty()).then(|| ("compilerOptions".to_owned(), options.into())));
            styled(&config.into(), style)
        })
    };
    const OF_PROJECTS: &[&str] = &["", "../base.json", "../base.json", "../middle.json"];
    const OF_LAST: &[&str] = &["../base.json", "../middle.json", "../a/tsconfig.json"];
    let configs = [config(&[""]), config(&["./base.json"]), config(OF_PROJECTS), config(OF_PROJECTS), config(OF_LAST)];
    (configs, version()).prop_map(|(texts, version)| {
        let names = ["base.json", "middle.json", "a/tsconfig.json", "b/tsconfig.json", "c/tsconfig.json"];
        let mut files: BTreeMap<_, _> = names.map(str::to_owned).into_iter().zip(texts).collect();
        files.extend(["a", "b", "c"].map(|name| (format!("{name}/index.ts"), "export const a = 1;\n".to_owned())));
        Layout::random(files, "c/tsconfig.json", version)
    })
}

fn styled(config: &Value, [is_compact, has_comments, has_tabs, has_crlf]: [bool; 4]) -> String {
    let mut text = if is_compact { config.to_string() } else { format!("{config:#}\n") };
    if has_comments {
        text = text.replace("false\n", "false, // keep 1\n").replace("{\n", "{\n  /* keep 2 */\n");
        text = format!("// keep 3\n{}", text.replace("true,\n", "true, /* keep 4 */\n"));
    }
    text = if has_tabs { text.replace("  ", "\t") } else { text };
    if has_crlf { format!("\u{feff}{}", text.replace('\n', "\r\n")) } else { text }
}
