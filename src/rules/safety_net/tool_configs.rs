//! Reads the literal settings in tools' configs.

use super::context::Context;
use crate::syntax::{Language, Literal, literals};
use crate::tree::lines::Position;

/// Gives each config with its literal settings. It skips a config that has none of the `words`.
pub fn read(context: &Context, is_named: impl Fn(&str) -> bool, words: &[&str]) -> Vec<(String, Vec<Literal>)> {
    let parse = |file: String| {
        let text =
            context.packages.read_or_report(&file).filter(|text| words.iter().any(|word| text.contains(word)))?;
        let found = if is_yaml(&file, &text) { yaml_literals(&text) } else { literals(&text, Language::of(&file))? };
        Some((file, found))
    };
    context
        .folders
        .iter()
        .flat_map(|folder| context.packages.tree.entries_named(folder, &is_named))
        .filter_map(parse)
        .collect()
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
