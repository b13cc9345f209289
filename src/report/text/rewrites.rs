//! The summaries of `adopt` and `fix`, for stderr.

use super::page::{BOLD, COMMAND, Cell, DIM, GOOD, PLAIN, Page, WARN, left, right};
use super::patch;
use crate::edit::Change;
use crate::report::content::patch::warnings;
use crate::report::content::{Adopted, Delivery, Removals, View, default_branch, phrases, rewrites};
use crate::score::Score;
use crate::support::words::{count, grouped};
use crate::upgrade::adopt::{Repair, Tally};

pub fn adopted(page: &mut Page, &Adopted { adoption, report, view, delivery }: &Adopted) {
    let config = &adoption.patch;
    headline(
        page,
        &config.changes,
        delivery,
        if config.left_out.is_empty() { "the flags are on" } else { "no flag can come on" },
    );
    let has_non_null = adoption.flags.values().any(|tally| tally.non_null > 0);
    let columns = if has_non_null { 4 } else { 3 };
    let (costly, free): (Vec<_>, Vec<_>) =
        adoption.flags.iter().partition(|(_, tally)| tally.errors > 0 || tally.markers > 0);
    let numbers = |it: &Tally| [it.errors, it.repairs, it.markers, it.non_null][..columns].to_vec();
    table(
        page,
        &["errors", "repairs", "markers", "`!`"][..columns],
        costly.iter().map(|(flag, tally)| (flag.name(), numbers(tally))),
    );
    if !free.is_empty() {
        let names: Vec<&str> = free.iter().map(|(flag, _)| flag.name()).collect();
        page.indent(2).flow(2, 4, DIM, &format!("Free: {}", names.join(", ")));
    }
    let repairs = |test: fn(Repair) -> bool| {
        let chosen = adoption.repairs.iter().filter(|(repair, _)| test(**repair));
        chosen.map(|(repair, number)| format!("{} {}", grouped(*number), repair.name())).collect::<Vec<_>>().join(", ")
    };
    let kinds = [
        ("Repairs of types only", repairs(|it| !it.alters_syntax())),
        ("Repairs that respell code", repairs(Repair::alters_syntax)),
    ];
    for (title, list) in kinds.iter().filter(|(_, list)| !list.is_empty()) {
        page.indent(2).flow(2, 4, DIM, &format!("{title}: {list}"));
    }
    scores(page, report.score, config.score_after.filter(|_| !config.changes.is_empty()));
    for warning in
        warnings(config, view).into_iter().chain(rewrites::unresolved_imports(&adoption.unresolved_imports, view))
    {
        page.put(WARN.bold(), "warning: ").flow(9, 2, PLAIN, &warning);
    }
    patch::left_out(page, &config.left_out, report, view);
    next_step(page, &config.changes, delivery, view, ("Remove what is needless", view.command("fix", &["--write"])));
}

pub fn removals(page: &mut Page, &Removals { fixed, top, report, view, delivery }: &Removals) {
    headline(page, &fixed.changes, delivery, "no hatch is proven needless");
    let rows = fixed.rules.iter().map(|(rule, it)| (rule.id(), vec![it.before, it.fixed, it.needed, it.after]));
    table(
        page,
        &["before", "fixed", "needed", "after"],
        rows.filter(|(_, numbers)| numbers[1] + numbers[2] > 0 || numbers[0] != numbers[3]),
    );
    scores(page, report.score, fixed.score_after.filter(|_| !fixed.changes.is_empty()));
    for warning in
        rewrites::stop(fixed, view).into_iter().chain(rewrites::unresolved_imports(&fixed.unresolved_imports, view))
    {
        page.put(WARN.bold(), "warning: ").flow(9, 2, PLAIN, &warning);
    }
    let untried: Vec<_> = fixed
        .untried
        .iter()
        .map(|(why, number)| vec![right(PLAIN, grouped(*number)), left(DIM, rewrites::untried(why, view))])
        .collect();
    if !untried.is_empty() {
        page.heading("Not tried").table(2, &untried);
    }
    page.section("Enums that stay", &fixed.kept_enums, |page, it| {
        let sentence =
            format!("{} {}: {}", view.at_line(&it.file, Some(it.line)), it.name, rewrites::hindrance(&it.why, view));
        page.indent(2).flow(2, 4, PLAIN, &sentence);
    });
    next_step(
        page,
        &fixed.changes,
        delivery,
        view,
        ("Hold the line", view.command("check", &["--base", &default_branch(top)])),
    );
}

fn headline(page: &mut Page, changes: &[Change], delivery: &Delivery, why_none: &str) {
    let text = match (changes.len(), delivery.is_written) {
        (0, _) => format!("Nothing to change: {why_none}."),
        (files, true) => format!("Changed {}", count(files, "file")),
        (files, false) => format!("The patch changes {}", count(files, "file")),
    };
    page.paragraph(0, BOLD, text);
}

fn table<'a>(page: &mut Page, titles: &[&str], rows: impl Iterator<Item = (&'a str, Vec<usize>)>) {
    let number = |number: usize| right(if number == 0 { DIM } else { PLAIN }, grouped(number));
    let rows: Vec<Vec<Cell>> = rows
        .map(|(name, numbers)| [left(PLAIN, name)].into_iter().chain(numbers.into_iter().map(number)).collect())
        .collect();
    if !rows.is_empty() {
        let head = [left(PLAIN, "")].into_iter().chain(titles.iter().map(|title| right(DIM, title))).collect();
        page.table(2, &[vec![head], rows].concat());
    }
}

fn scores(page: &mut Page, before: Option<Score>, after: Option<Score>) {
    let shown = |score| format!("{} ({})", phrases::score(score), phrases::grades(score));
    let both: Vec<String> = before.into_iter().chain(after).map(shown).collect();
    page.paragraph(2, GOOD, format!("Score: {}", both.join(" → ")));
}

fn next_step(page: &mut Page, changes: &[Change], delivery: &Delivery, view: &View, (title, command): (&str, String)) {
    if delivery.is_written || changes.is_empty() {
        page.gap().put(DIM, format!("{title}: ")).put(COMMAND, command).end();
    } else {
        let place = if delivery.folder == view.folder {
            String::new()
        } else {
            format!(" in {}", view.short_path(&delivery.folder))
        };
        page.gap().paragraph(0, DIM, format!("Apply it with --write, or with `git apply`{place}."));
    }
}
