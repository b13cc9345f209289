//! What the configs of builds and test runners say about type checking.

use super::Site;
use super::commands::Command;
use crate::advice::{Advice, AdviceRule, Location};
use crate::scan::{Language, Literal, literals};
use crate::tree::lines::Position;
use crate::tree::path;

/// A setting that makes a tool pass over type errors.
pub struct Switch {
    pub advice: Advice,
    /// The build that would check without it.
    pub disarms: &'static str,
    pub is_always_wrong: bool,
}

/// The start of a config's name, a key and its value, and the build that this disarms.
const SWITCHES: [(&str, &str, &str, &str); 9] = [
    ("next.config.", "ignoreBuildErrors", "true", "next build"),
    ("webpack.", "transpileOnly", "true", ""),
    ("webpack.", "happyPackMode", "true", ""),
    ("rspack.", "transpileOnly", "true", ""),
    ("tsconfig.json", "transpileOnly", "true", ""),
    ("jest.config.", "diagnostics", "false", ""),
    ("jest.config.", "isolatedModules", "true", ""),
    ("nest-cli.json", "builder", "swc", "nest build"),
    ("nuxt.config.", "typeCheck", "false", ""),
];
const COMMAND_SWITCHES: [(&str, &str); 4] = [
    ("--transpile-only", ""),
    ("--transpileOnly", ""),
    ("TS_NODE_TRANSPILE_ONLY=true", ""),
    ("TSC_COMPILE_ON_ERROR=true", "react-scripts build"),
];
/// The start of a config's name, and a key that makes the tool check when it is true.
const CHECKS: [(&str, &str); 3] =
    [("tsup.config.", "dts"), ("nuxt.config.", "typeCheck"), ("nest-cli.json", "typeCheck")];

/// Each config with its literal settings. One that does not have one of the `words` is not parsed.
pub fn read(site: &Site, is_named: impl Fn(&str) -> bool, words: &[&str]) -> Vec<(String, Vec<Literal>)> {
    let parse = |file: String| {
        let text =
            site.packages.tree.read_text(&file).ok().filter(|text| words.iter().any(|word| text.contains(word)))?;
        let found = if is_yaml(&file, &text) { yaml_literals(&text) } else { literals(&text, Language::of(&file))? };
        Some((file, found))
    };
    site.folders.iter().flat_map(|folder| site.files_in(folder, &is_named)).filter_map(parse).collect()
}

fn settings(site: &Site, name: &str, key: &str, value: &str) -> Vec<Location> {
    let is_it = |literal: &Literal| literal.keys.last().is_some_and(|last| last == key) && literal.value == value;
    let configs = read(site, |file| file.starts_with(name), &[key]);
    let of_config =
        |(file, found): &(String, Vec<Literal>)| Some(Location::new(file, found.iter().find(|it| is_it(it))?.position));
    configs.iter().filter_map(of_config).collect()
}

pub fn switches(site: &Site, commands: &[Command]) -> Vec<Switch> {
    let switch = |location: Location, written: String, disarms: &'static str| {
        let is_always_wrong = path::name_of(&location.path).starts_with("next.");
        let (fault, remedy) = match is_always_wrong {
            true => (format!("with `{written}` the build ships type errors"), "remove it"),
            false => (format!("`{written}` skips type checking, and nothing else checks"), "run `tsc --noEmit` in CI"),
        };
        Switch {
            advice: Advice::new(AdviceRule::BuildIgnoresErrors, location, fault, remedy),
            disarms,
            is_always_wrong,
        }
    };
    let mut found = Vec::new();
    for (name, key, value, disarms) in SWITCHES {
        let locations = settings(site, name, key, value).into_iter();
        found.extend(locations.map(|location| switch(location, format!("{key}: {value}"), disarms)));
    }
    for (word, disarms) in COMMAND_SWITCHES {
        let users = commands.iter().filter(|command| command.text.contains(word));
        found.extend(users.map(|command| switch(command.location.clone(), word.to_owned(), disarms)));
    }
    found
}

pub fn has_checking_build(site: &Site) -> bool {
    CHECKS.iter().any(|(name, key)| !settings(site, name, key, "true").is_empty())
}

fn is_yaml(file: &str, text: &str) -> bool {
    file.ends_with("ml") || (file.ends_with("rc") && !text.trim_start().starts_with(['{', '/']))
}

/// The settings before any `overrides` in an `.eslintrc` that is YAML.
fn yaml_literals(text: &str) -> Vec<Literal> {
    let literal = |(line, number): (&str, u32)| {
        let (key, value) =
            line.split(" #").next()?.rsplit_once(": ").filter(|_| !line.trim_start().starts_with('#'))?;
        let bare = |text: &str| text.trim_matches([' ', '"', '\'', '[', ']']).to_owned();
        Some(Literal {
            keys: vec![bare(key)],
            value: bare(value),
            position: Position { line: number, column: 1 },
            files: None,
        })
    };
    let general = text.lines().zip(1..).take_while(|(line, _)| !line.starts_with("overrides"));
    general.filter_map(literal).collect()
}
