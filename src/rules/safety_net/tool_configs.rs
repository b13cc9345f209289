//! What the configs of builds and test runners say about type checking.

use super::site::Site;
use crate::rules::Location;
use crate::syntax::{Language, Literal, literals};
use crate::tree::lines::Position;

/// Each config with its literal settings. One that does not have one of the `words` is not parsed.
pub fn read(site: &Site, is_named: impl Fn(&str) -> bool, words: &[&str]) -> Vec<(String, Vec<Literal>)> {
    let parse = |file: String| {
        let text = site.packages.read_or_report(&file).filter(|text| words.iter().any(|word| text.contains(word)))?;
        let found = if is_yaml(&file, &text) { yaml_literals(&text) } else { literals(&text, Language::of(&file))? };
        Some((file, found))
    };
    site.folders
        .iter()
        .flat_map(|folder| site.packages.tree.entries_named(folder, &is_named))
        .filter_map(parse)
        .collect()
}

/// Where the configs whose names start with `name` give `key` this value.
pub fn settings(site: &Site, name: &str, key: &str, value: &str) -> Vec<Location> {
    let is_it = |literal: &Literal| literal.keys.last().is_some_and(|last| last == key) && literal.value == value;
    let configs = read(site, |file| file.starts_with(name), &[key]);
    let of_config =
        |(file, found): &(String, Vec<Literal>)| Some(Location::new(file, found.iter().find(|it| is_it(it))?.position));
    configs.iter().filter_map(of_config).collect()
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
