//! Finds the lint configs that turn off the rules against hatches.

use std::collections::BTreeMap;

use super::{Advice, Context, Definition, Location, Rules, tool_configs};
use crate::support::Explanation;
use crate::syntax::Literal;
use crate::tree::lines::Position;

pub const RULES: Rules = Rules { definitions: &[LINT_ALLOWS_HATCHES], review };

const LINT_ALLOWS_HATCHES: Definition = Definition {
    id: "lint-allows-hatches",
    text: Explanation {
        summary: "a lint config that allows `any`, `!` or `@ts-ignore`",
        why: "With these rules off, nothing points at a new hatch in review. ESLint, oxlint and Biome \
              configs are read as syntax. Exceptions for tests or for particular files are not reported.",
        flagged: "// .oxlintrc.json\n{ \"rules\": { \"typescript/no-explicit-any\": \"off\" } }",
        instead: "// .oxlintrc.json\n{ \"rules\": { \"typescript/no-explicit-any\": \"error\" } }",
    },
};

/// Each entry has a rule of ESLint, oxlint or Biome, and the hatch that it forbids.
const LINT_RULES: [(&str, &str); 7] = [
    ("no-explicit-any", "`any`"),
    ("noExplicitAny", "`any`"),
    ("no-non-null-assertion", "`!`"),
    ("noNonNullAssertion", "`!`"),
    ("ban-ts-comment", "`@ts-ignore`"),
    ("ban-ts-ignore", "`@ts-ignore`"),
    ("noTsIgnore", "`@ts-ignore`"),
];
const CONFIGS: [&str; 7] =
    ["eslint.config.", ".eslintrc", ".oxlintrc", "oxlint.config.", "biome.json", "package.json", "xo.config."];

fn review(context: &Context) -> Vec<Advice> {
    let is_config = |name: &str| CONFIGS.iter().any(|start| name.starts_with(start));
    let configs = tool_configs::read(context, is_config, &LINT_RULES.map(|(rule, _)| rule));
    configs.iter().flat_map(|(file, literals)| of_config(file, literals)).collect()
}

fn of_config(file: &str, literals: &[Literal]) -> Vec<Advice> {
    // As in the linters, the last setting wins.
    let mut turned_off = BTreeMap::new();
    for literal in literals {
        let Some((rule, hatch, is_off)) = setting(literal) else { continue };
        match (is_off, literal.files.as_deref().is_none_or(covers_all_source)) {
            (true, true) => drop(turned_off.insert(hatch, (rule, literal.position))),
            (false, is_general) if is_general || !literal.files.as_deref().is_some_and(is_about_tests) => {
                turned_off.remove(hatch);
            }
            _ => {}
        }
    }
    let advise = |(hatch, (rule, position)): (&str, (&str, Position))| {
        let (fault, remedy) =
            (format!("`{rule}` lets every {hatch} pass"), "turn it on, or gate new ones with `tsharden check`");
        Advice::new(&LINT_ALLOWS_HATCHES, Location::new(file, position), fault, remedy)
    };
    turned_off.into_iter().map(advise).collect()
}

/// Returns the lint rule that a literal sets, the rule's hatch, and whether the setting allows that hatch.
fn setting(literal: &Literal) -> Option<(&'static str, &'static str, bool)> {
    let named = |key: &str| LINT_RULES.into_iter().find(|(rule, _)| key.rsplit('/').next() == Some(rule));
    let is_off = matches!(&*literal.value, "off" | "0" | "allow");
    let ((rule, hatch), is_off) = match &literal.keys[..] {
        [.., rule, option] if option == "level" => (named(rule)?, is_off),
        [.., rule, option] if option == "ts-ignore" => (named(rule)?, literal.value == "false"),
        [.., rule] => (named(rule)?, is_off),
        [] => return None,
    };
    Some((rule, hatch, is_off))
}

fn is_about_tests(files: &str) -> bool {
    ["test", "spec", "e2e"].iter().any(|word| files.contains(word))
}

/// Whether one of the patterns is for TypeScript files in general.
fn covers_all_source(files: &str) -> bool {
    files.split(['"', '\'', '`']).any(|pattern| {
        let rest = ["./", "packages/", "*/", "**/", "src/", "**/"]
            .iter()
            .fold(pattern, |rest, folder| rest.strip_prefix(folder).unwrap_or(rest));
        let is_any_name = rest
            .strip_prefix("*.")
            .is_some_and(|ending| !ending.contains('.') && ending.replace("tsx", "").contains("ts"));
        is_any_name || matches!(rest, "*" | "**")
    })
}

#[test]
fn only_patterns_for_typescript_in_general_cover_all_source() {
    assert!(["['**/*.ts']", "['src/**/*.{ts,tsx}']", "'**'"].into_iter().all(covers_all_source));
    assert!(!["['**/*.test.ts']", "['**/*.tsx']", "['scripts/*.ts']"].into_iter().any(covers_all_source));
}
