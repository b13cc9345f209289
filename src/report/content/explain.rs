//! What a rule, a flag or the score means. The terminal and docs/rules.md show the same text.

use super::phrases;
use crate::rules::{AdviceRule, Rule};
use crate::score;
use crate::support::{Error, Explanation, Result, words};
use crate::tsconfig::{Effect, Flag, Preset, Version};

const SCORE: Explanation = Explanation {
    summary: "how the grade is computed",
    why: "Size is measured in identifiers, because formatting, comments and long strings do not change their number. \
          Only source files are scored. A file that no config checks, or that has `@ts-nocheck`, earns no config \
          points. A flag earns nothing if the compiler is too old for it, or if it needs strictNullChecks and that is \
          off. If a config cannot be read, the flags that it could set are unknown, and the score is a range.",
    flagged: "",
    instead: "",
};

pub struct Topic {
    pub name: &'static str,
    pub section: &'static str,
    /// The topic's weight or points, and the presets that have it.
    pub facts: String,
    pub formula: &'static str,
    pub text: &'static Explanation,
}

pub fn topics() -> Vec<Topic> {
    let topic = |section, name, facts, text| Topic { name, section, facts, formula: "", text };
    let score = Topic {
        formula: score::EXPLANATION,
        ..topic("Score", "score", format!("Formula {}.", score::FORMULA_VERSION), &SCORE)
    };
    let rules = Rule::all().map(|rule| topic("Escape hatches", rule.id(), rule_facts(rule), &rule.definition().text));
    let flags = Flag::all().map(|flag| topic("Compiler flags", flag.name(), flag_facts(flag), &flag.row().text));
    let advice = AdviceRule::all().map(|rule| {
        let section = if rule.is_type_design() { "Type design" } else { "Safety net" };
        topic(section, rule.id(), "This is advice, and does not affect the score.".to_owned(), &rule.definition().text)
    });
    [score].into_iter().chain(rules).chain(advice).chain(flags).collect()
}

pub fn find(name: &str) -> Result<Topic> {
    let wanted = name.trim_start_matches(['@', '-']);
    let guess = || words::did_you_mean(wanted, topics().iter().map(|topic| topic.name));
    let found = topics().into_iter().find(|topic| topic.name.eq_ignore_ascii_case(wanted));
    found.ok_or_else(|| {
        Error::new(format!("there is no rule or flag named `{name}`"), guess() + "`tsharden explain` lists them.")
    })
}

fn rule_facts(rule: Rule) -> String {
    let variant = rule.definition().variant.map(|(weight, case)| format!(", or {weight} {case}"));
    format!("Weight {}{}.", rule.weight(), variant.unwrap_or_default())
}

fn flag_facts(flag: Flag) -> String {
    let row = flag.row();
    let presets: Vec<String> =
        Preset::built_in().filter(|preset| preset.flags.contains(flag)).map(|preset| preset.name).collect();
    let mut facts = match row.effect {
        Effect::Earns(points) => {
            format!(
                "{} when {}, in {}.",
                words::count(points.into(), "point"),
                phrases::on_or_off(row.safe_value),
                presets.join(", ")
            )
        }
        Effect::Costs(points) => format!("Costs {points} points under any preset."),
        Effect::ZeroesScore => "Makes the config score 0.".to_owned(),
        Effect::Unscored => "No points of its own.".to_owned(),
    };
    if row.since >= Version(4, 0) {
        facts += &format!(" Since TypeScript {}.", row.since);
    }
    if let Some(until) = row.until {
        facts += &format!(" No effect from TypeScript {until}.");
    }
    if row.needs_null_checks {
        facts += " Needs strictNullChecks.";
    }
    facts
}

impl Topic {
    pub fn examples(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        [("Flagged", self.text.flagged), ("Instead", self.text.instead)]
            .into_iter()
            .filter(|(_, code)| !code.is_empty())
    }
}
