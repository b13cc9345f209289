//! The gate's verdict in words.

use super::changes::Changes;
use crate::history::Gate;
use crate::support::words::count;

pub struct Check<'a> {
    pub gate: &'a Gate<'a>,
    pub changes: &'a Changes<'a>,
}

pub fn verdict(gate: &Gate) -> String {
    let comparison = &gate.comparison;
    let base = &comparison.old.name;
    let counts = [
        (gate.hatches.len(), "new hatch", ""),
        (
            comparison
                .flags
                .weakened
                .iter()
                .map(|change| change.flag)
                .collect::<crate::tsconfig::FlagSet>()
                .iter()
                .count(),
            "weakened flag",
            "",
        ),
        (comparison.unchecked.len(), "file", " no longer checked"),
        (gate.loosened.len(), "loosened setting", ""),
    ];
    let failures: Vec<String> = counts
        .iter()
        .filter(|(number, ..)| *number > 0)
        .map(|(number, noun, rest)| count(*number, noun) + rest)
        .collect();
    match () {
        () if gate.has_failed() => format!("Failed: {} since {base}", failures.join(", ")),
        () if gate.is_undecided() => format!("Undecided: not everything could be compared with {base}"),
        () => format!("Passed: nothing got worse since {base}"),
    }
}

pub fn lists(gate: &Gate, changes: &Changes) -> [(&'static str, Vec<String>); 5] {
    let comparison = &gate.comparison;
    [
        ("Flags weakened", changes.flag_sentences(&comparison.flags.weakened, false)),
        (
            "No longer checked: add them to a tsconfig again",
            comparison.unchecked.iter().map(|file| changes.shown(file)).collect(),
        ),
        ("tsharden.json leaves more out", gate.loosened.clone()),
        (
            "Flags that may be weakened, through a base that is missing",
            changes.flag_sentences(&comparison.flags.in_doubt, false),
        ),
        ("Not read", gate.unread.iter().map(|file| changes.view.short_path(file)).collect()),
    ]
}

pub fn how_to_accept(gate: &Gate) -> Option<String> {
    Some(format!("// tsharden-accept {}: the reason", gate.hatches.first()?.rule.id()))
}
