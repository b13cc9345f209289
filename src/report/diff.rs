//! What changed between two revisions or saved reports.

use std::collections::BTreeMap;

use super::changes::Changes;
use super::json;
use super::markdown::{self, Markdown};
use super::page::{BAD, BOLD, DIM, GOOD, PLAIN, Page, WARN, change_style, left, right};
use crate::history::Snapshot;
use crate::rules::Finding;
use crate::rules::Rule;
use crate::support::words::{difference, grouped};
use crate::workspace::Role;

const LISTED: usize = 8;
const COLUMNS: [&str; 5] = ["Rule", "Added", "Removed", "Added in tests", "Removed in tests"];

fn title(changes: &Changes) -> String {
    format!("{} → {}", changes.comparison.old.name, changes.comparison.new.name)
}

fn in_role<'a>(snapshot: &Snapshot, hatches: &[&'a Finding], role: Role) -> Vec<&'a Finding> {
    hatches.iter().copied().filter(|hatch| snapshot.file_of(hatch).role == role).collect()
}

fn by_rule(changes: &Changes) -> Vec<[String; 5]> {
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

/// The figures of the inventory that moved: each with its name, and its value before and after.
fn inventory_rows(changes: &Changes) -> Vec<[String; 4]> {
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

/// Each list of sentences, with its title and whether it is good news.
fn lists(changes: &Changes) -> [(&'static str, bool, Vec<String>); 4] {
    let (comparison, flags) = (changes.comparison, &changes.comparison.flags);
    [
        ("Flags strengthened", true, changes.flag_sentences(&flags.strengthened, true)),
        ("Flags weakened", false, changes.flag_sentences(&flags.weakened, false)),
        (
            "Flags that may be weakened, through a base that is missing",
            false,
            changes.flag_sentences(&flags.in_doubt, false),
        ),
        ("No longer checked", false, comparison.unchecked.iter().map(|file| changes.shown(file)).collect()),
    ]
}

pub fn write(page: &mut Page, changes: &Changes, has_details: bool) {
    let comparison = changes.comparison;
    let most = if has_details { usize::MAX } else { LISTED };
    let more = |page: &mut Page, all: usize| {
        if all > most {
            page.paragraph(2, DIM, format!("and {} more, which --details lists", grouped(all - most)));
        }
    };
    let style = comparison.score_change().map_or(WARN, change_style);
    page.put(BOLD, title(changes)).end().gap().paragraph(
        2,
        if style == DIM { BOLD } else { style.bold() },
        changes.score_line(),
    );
    if let Some((old, new)) = comparison.old.scores.zip(comparison.new.scores) {
        page.paragraph(
            2,
            DIM,
            format!("config {:.1} → {:.1} · code {:.1} → {:.1}", old.config, new.config, old.code, new.code),
        );
    }
    for (title, is_good, sentences) in lists(changes) {
        page.section(title, sentences.iter().take(most), |page, sentence| {
            _ = page.indent(2).flow(2, 4, if is_good { GOOD } else { BAD }, sentence)
        });
        more(page, sentences.len());
    }
    let rows = by_rule(changes);
    if rows.is_empty() {
        page.gap().paragraph(0, PLAIN, "No hatch was added or removed.");
    } else {
        let row = |[rule, numbers @ ..]: [String; 5], styles: [anstyle::Style; 4]| {
            [left(PLAIN, rule)]
                .into_iter()
                .chain(styles.into_iter().zip(numbers).map(|(style, number)| right(style, number)))
                .collect()
        };
        let mut titles = COLUMNS.map(str::to_lowercase);
        titles[0].clear();
        let rows = rows.into_iter().map(|cells| row(cells, [BAD, GOOD, DIM, DIM]));
        page.heading("Escape hatches").table(2, &[row(titles, [DIM; 4])].into_iter().chain(rows).collect::<Vec<_>>());
    }
    let row = |[name, before, after, change]: [String; 4]| {
        vec![left(PLAIN, name), right(DIM, before), left(DIM, "→"), right(PLAIN, after), right(BOLD, change)]
    };
    let figures: Vec<_> = inventory_rows(changes).into_iter().map(row).collect();
    if !figures.is_empty() {
        page.heading("Type design").table(2, &figures);
    }
    for (title, snapshot, hatches) in [
        ("Added in source", comparison.new, &comparison.added),
        ("Removed from source", comparison.old, &comparison.removed),
    ] {
        let mut hatches = in_role(snapshot, hatches, Role::Source);
        if hatches.len() > most {
            hatches.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        }
        let row = |hatch: &&Finding| {
            vec![
                left(PLAIN, hatch.rule.id()),
                left(PLAIN, format!("{}:{}", changes.shown(&snapshot.file_of(hatch).path), hatch.range.start.line)),
            ]
        };
        match hatches.as_slice() {
            [] => {}
            all if has_details && std::ptr::eq(snapshot, comparison.new) => changes.quote_all(page.heading(title), all),
            all => more(page.heading(title).table(2, &all.iter().take(most).map(row).collect::<Vec<_>>()), all.len()),
        }
    }
}

pub fn as_markdown(changes: &Changes) -> String {
    let mut text = Markdown::new(&format!("tsharden: {}", title(changes)));
    text.paragraph(&changes.score_line());
    for (title, _, sentences) in lists(changes) {
        text.titled_list(title, sentences);
    }
    text.table(&COLUMNS, "lrrrr", by_rule(changes).into_iter().map(Vec::from));
    let figures = inventory_rows(changes).into_iter().map(|row| row.map(|cell| markdown::escape(&cell)).to_vec());
    text.table(&["Type design", "Before", "After", "Change"], "lrrr", figures);
    let added = in_role(changes.comparison.new, &changes.comparison.added, Role::Source);
    if !added.is_empty() {
        changes.hatch_table(text.heading("Added in source"), &added);
    }
    text.finish()
}

pub fn as_json(changes: &Changes) -> String {
    let mut document = changes.json();
    document["inventory"] =
        changes.inventories().map(|(old, new)| serde_json::json!({ "old": old, "new": new })).into();
    json::render(&document)
}
