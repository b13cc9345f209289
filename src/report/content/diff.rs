//! The rows and sentences of `diff`.

use std::collections::BTreeMap;

use super::changes::{Changes, IN_DOUBT};
use crate::history::Snapshot;
use crate::rules::{Finding, Rule};
use crate::support::words::{difference, grouped};
use crate::workspace::Role;

pub struct Diff<'a> {
    pub changes: &'a Changes<'a>,
    pub has_details: bool,
}

pub const COLUMNS: [&str; 5] = ["Rule", "Added", "Removed", "Added in tests", "Removed in tests"];

pub fn title(changes: &Changes) -> String {
    format!("{} → {}", changes.comparison.old.name, changes.comparison.new.name)
}

pub fn in_role<'a>(snapshot: &Snapshot, hatches: &[&'a Finding], role: Role) -> Vec<&'a Finding> {
    hatches.iter().copied().filter(|hatch| snapshot.file_of(hatch).role == role).collect()
}

pub fn by_rule(changes: &Changes) -> Vec<[String; 5]> {
    let comparison = changes.comparison;
    let sides = [Role::Source, Role::Test].map(|role| {
        [in_role(comparison.new, &comparison.added, role), in_role(comparison.old, &comparison.removed, role)]
    });
    let row = |rule: Rule| {
        let [[added, removed], [added_in_tests, removed_in_tests]] = sides.each_ref().map(|pair| {
            [("+", &pair[0]), ("-", &pair[1])].map(|(sign, hatches)| {
                match hatches.iter().filter(|hatch| hatch.rule == rule).count() {
                    0 => String::new(),
                    number => format!("{sign}{}", grouped(number)),
                }
            })
        });
        Some([rule.id().to_owned(), added, removed, added_in_tests, removed_in_tests])
            .filter(|row| row[1..].iter().any(|cell| !cell.is_empty()))
    };
    Rule::all().filter_map(row).collect()
}

/// Lists the inventory's counts that changed, each with its name and its value before and after.
pub fn inventory_rows(changes: &Changes) -> Vec<[String; 4]> {
    let Some((old, new)) = changes.inventories() else { return Vec::new() };
    let mut concepts: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
    for (side, inventory) in [old, new].into_iter().enumerate() {
        inventory.primitives.iter().for_each(|it| concepts.entry(&it.concept).or_default()[side] += it.places);
    }
    let mut concepts: Vec<_> =
        concepts.into_iter().map(|(name, places)| (format!("{name} as a primitive"), places)).collect();
    concepts.sort_by_key(|(_, [before, after])| std::cmp::Reverse(before.abs_diff(*after)));
    let figures =
        old.figures().into_iter().zip(new.figures()).map(|(old, new)| (format!("{}s", old.0), [old.1, new.1]));
    let moved = figures.chain(concepts.into_iter().take(3)).filter(|(_, [before, after])| before != after);
    moved.map(|(name, [before, after])| [name, grouped(before), grouped(after), difference(before, after)]).collect()
}

/// Returns each list of changes, with its title and whether it is an improvement.
pub fn lists(changes: &Changes) -> [(&'static str, bool, Vec<String>); 4] {
    let (comparison, flags) = (changes.comparison, &changes.comparison.flags);
    [
        ("Flags strengthened", true, changes.flag_sentences(&flags.strengthened, true)),
        ("Flags weakened", false, changes.flag_sentences(&flags.weakened, false)),
        (IN_DOUBT, false, changes.flag_sentences(&flags.in_doubt, false)),
        ("No longer checked", false, comparison.unchecked.iter().map(|file| changes.shown(file)).collect()),
    ]
}

/// Compares the type coverage. It returns `None` if neither side has any.
pub fn coverage_line(changes: &Changes) -> Option<String> {
    let (old, new) = (changes.comparison.old, changes.comparison.new);
    let lacking = |side: &Snapshot| {
        let how_to_fix = "Save it with `tsharden audit --types --format json`.";
        format!(
            "Type coverage cannot be compared, because {} does not have it for every project. {how_to_fix}",
            side.name
        )
    };
    match (old.coverage, new.coverage) {
        (Some(old), Some(new)) => {
            let any = format!("any {} → {}", grouped(old.any), grouped(new.any));
            Some(format!("Type coverage {old} → {new} ({:+.2}) · {any}", new.change_from(old)))
        }
        (None, None) => None,
        (None, _) => Some(lacking(old)),
        (_, None) => Some(lacking(new)),
    }
}
