//! The summaries of `adopt` and `fix`, for stderr.

use super::page::{BOLD, Cell, DIM, PLAIN, Page, left, right};
use super::patch;
use crate::report::content::patch::warnings;
use crate::report::content::plan::unresolved_imports;
use crate::report::content::{Adopted, Delivery, Removals, default_branch, rewrites};
use crate::support::words::{count, grouped};
use crate::tsconfig::FlagSet;
use crate::upgrade::Reason;
use crate::upgrade::adopt::{Adoption, Tally};

/// The summary lists this many causes, and this many published declarations.
const MOST_CAUSES: usize = 5;
const MOST_DECLARATIONS: usize = 10;

pub fn adopted(page: &mut Page, &Adopted { adoption, only, delivery }: &Adopted) {
    let Delivery { report, view, top, .. } = *delivery;
    let Adoption { patch, work, is_repairs_only, .. } = adoption;
    let why_none = match () {
        () if *is_repairs_only && !work.flags.is_empty() => "no error has a repair",
        () if *is_repairs_only => "the flags are on already, or cause no error",
        () if patch.left_out.is_empty() => "the flags are on",
        () => "no flag can be turned on",
    };
    headline(page, delivery, why_none);
    let (costly, free): (Vec<_>, Vec<_>) =
        work.flags.iter().partition(|(_, tally)| tally.errors > 0 || tally.markers > 0);
    if *is_repairs_only {
        let rows = costly.iter().map(|(flag, it)| (flag.name(), vec![it.errors, it.remaining, it.repairs]));
        table(page, &["errors before", "errors after", "repairs"], rows);
    } else {
        let columns = if work.flags.values().any(|tally| tally.non_null > 0) { 4 } else { 3 };
        let numbers = |it: &Tally| [it.errors, it.repairs, it.markers, it.non_null][..columns].to_vec();
        let rows = costly.iter().map(|(flag, it)| (flag.name(), numbers(it)));
        table(page, &["errors", "repairs", "markers", "`!`"][..columns], rows);
    }
    if !free.is_empty() && !is_repairs_only {
        let names: Vec<&str> = free.iter().map(|(flag, _)| flag.name()).collect();
        page.item(DIM, format!("Turned on with no new errors: {}", names.join(", ")));
    }
    let mut repairs = Vec::from_iter(&work.repairs);
    repairs.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    let repairs = Vec::from_iter(
        repairs.iter().map(|(repair, number)| format!("{} ({})", repair.description, grouped(**number))),
    );
    if !repairs.is_empty() {
        page.item(DIM, format!("Repairs: {}", repairs.join(", ")));
    }
    if work.repairs.keys().any(|repair| repair.respells_code()) {
        page.item(DIM, "Some repairs change the JavaScript, but not what it does.");
    }
    patch::scores(page, delivery, patch.score_after);
    let unresolved = unresolved_imports(&work.unresolved_imports, view);
    patch::warn(page, warnings(patch, view).into_iter().chain(unresolved).chain(adoption.warnings.clone()));
    let causes = work.causes.iter().take(MOST_CAUSES).map(|it| rewrites::cause(it, view));
    let fate = if *is_repairs_only { "left" } else { "suppressed" };
    page.list(&format!("Main causes of the errors that are {fate}"), PLAIN, causes);
    let published = work.published.iter().map(|it| format!("{} in {}", it.name, view.at_line(&it.file, Some(it.line))));
    page.list(
        "Published types that change, which the package's users will see",
        PLAIN,
        published.take(MOST_DECLARATIONS),
    );
    if let rest @ 1.. = work.published.len().saturating_sub(MOST_DECLARATIONS) {
        page.item(PLAIN, format!("and {} more; --format json lists all", grouped(rest)));
    }
    page.list("Edits left out", PLAIN, rewrites::skipped_lines(&work.skipped, view));
    patch::left_out(page, &patch.left_out, report, view);
    let stuck = patch.left_out.iter().filter(|(_, reason)| matches!(reason, Reason::Unmarkable(_)));
    if let stuck @ [_, ..] = &stuck.map(|((_, flag), _)| *flag).collect::<FlagSet>().names()[..] {
        let command = view.command("check", &["--base", &default_branch(top), "--ratchet", &stuck.join(",")]);
        page.gap().hint("To stop new errors of those flags in CI", command);
    }
    if let Some(hint) = work.non_null_hint {
        let markers = count(work.flags.values().map(|tally| tally.markers).sum(), "marker");
        let (assertions, left) = (grouped(hint.assertions), count(hint.markers, "marker"));
        let text = format!("This patch has {markers}. With --non-null it would have {left} and {assertions} `!`.");
        page.gap().paragraph(0, PLAIN, text);
    }
    if !work.missing_types.is_empty() {
        let names = Vec::from_iter(work.missing_types.iter().map(String::as_str)).join(" ");
        page.gap().paragraph(0, PLAIN, format!("Some modules have no types. These packages may have them: {names}"));
    }
    patch::how_to_apply(page, delivery, true);
    if delivery.is_written || patch.changes.is_empty() {
        let (title, command) = match *is_repairs_only && !patch.changes.is_empty() {
            true if only.is_empty() => ("Turn the flags on next", view.command("adopt", &["--write"])),
            true => ("Turn the flags on next", view.command("adopt", &["--only", &only.join(","), "--write"])),
            false if *is_repairs_only => ("Turn on the flags that are missing", view.command("adopt", &["--write"])),
            false => ("Remove needless hatches", view.command("fix", &["--write"])),
        };
        page.gap().hint(title, command);
        if work.flags.values().any(|tally| tally.markers > 0) {
            let command = view.command("check", &["--base", &default_branch(top), "--markers"]);
            page.hint("Catch new errors under markers in CI", command);
        }
    }
}

pub fn removals(page: &mut Page, &Removals { fixed, delivery }: &Removals) {
    let Delivery { view, top, .. } = *delivery;
    let tried = fixed.rules.iter().filter(|(_, it)| it.fixed + it.needed + it.skipped > 0);
    let rows = Vec::from_iter(tried.map(|(rule, it)| (rule.id(), vec![it.before, it.fixed, it.needed, it.skipped])));
    headline(page, delivery, if rows.is_empty() { "there is no hatch to try" } else { "no hatch is proven needless" });
    table(page, &["found", "fixed", "needed", "skipped"], rows.into_iter());
    if fixed.rules.values().any(|tally| tally.needed > 0) {
        page.item(DIM, "needed: removing the hatch causes an error or loosens a type");
    }
    let added = fixed
        .rules
        .iter()
        .filter_map(|(rule, it)| Some((rule, (it.after + it.fixed).checked_sub(it.before).filter(|it| *it > 0)?)));
    let added = Vec::from_iter(added.map(|(rule, number)| format!("{} {}", grouped(number), rule.id())));
    if !added.is_empty() {
        page.item(DIM, format!("Some fixes leave a milder hatch: {}", added.join(", ")));
    }
    patch::scores(page, delivery, fixed.score_after);
    let unresolved = unresolved_imports(&fixed.unresolved_imports, view);
    patch::warn(page, rewrites::stop(fixed, view).into_iter().chain(unresolved).chain(fixed.warnings.clone()));
    let untried = fixed.untried.iter().map(|(why, places)| {
        let (example, (file, line)) = (if places.len() > 1 { "such as " } else { "" }, &places[0]);
        format!(
            "{} {} ({example}{})",
            count(places.len(), "hatch"),
            rewrites::untried(why, view),
            view.at_line(file, Some(*line))
        )
    });
    page.list("Skipped", PLAIN, untried.chain(rewrites::skipped_lines(&fixed.skipped, view)));
    let kept = fixed.kept_enums.iter().map(|it| {
        format!("{} {}: {}", view.at_line(&it.file, Some(it.line)), it.name, rewrites::enum_obstacle(&it.why, view))
    });
    page.list("Enums that stay", PLAIN, kept);
    patch::how_to_apply(page, delivery, true);
    if delivery.is_written || fixed.changes.is_empty() {
        page.gap().hint("Stop new hatches in CI", view.command("check", &["--base", &default_branch(top)]));
    }
}

fn headline(page: &mut Page, delivery: &Delivery, why_none: &str) {
    let text =
        if delivery.changes.is_empty() { format!("Nothing to change: {why_none}.") } else { delivery.headline() };
    page.paragraph(0, BOLD, text);
}

fn table<'a>(page: &mut Page, titles: &[&str], rows: impl Iterator<Item = (&'a str, Vec<usize>)>) {
    let number = |number: usize| right(if number == 0 { DIM } else { PLAIN }, grouped(number));
    let rows: Vec<Vec<Cell>> = rows
        .map(|(name, numbers)| [left(PLAIN, name)].into_iter().chain(numbers.into_iter().map(number)).collect())
        .collect();
    if !rows.is_empty() {
        let head = [left(PLAIN, "")].into_iter().chain(titles.iter().map(|title| right(DIM, title))).collect();
        page.table([head].into_iter().chain(rows));
    }
}
