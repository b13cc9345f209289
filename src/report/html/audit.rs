//! The page of one audit.

use super::{Document, advice, each, findings, hero, list, map, matrix, prose, table, text};
use crate::audit::{Kind, Report};
use crate::report::details::Selection;
use crate::report::{View, phrases};
use crate::score::Score;
use crate::support::words::{capitalised, count, grouped};
use crate::tree::path;

/// `patch` is the diff that `fix-config` would print.
pub fn render(report: &Report, view: &View, selection: &Selection, score: Score, patch: &str) -> String {
    // The page travels, so its paths and commands start from the audited folder.
    let view = &View { options: view.options.clone(), revision: view.revision, ..View::plain(view.tree, &report.root) };
    let facts = [phrases::sizes(report)]
        .into_iter()
        .chain(phrases::compilers(report, view))
        .chain(phrases::caveats(report, view));
    let hero = hero(score.into(), score.config.high, &list("facts", facts.map(text)));

    let mut page = Document::default();
    let unknowns = report.unknowns.iter().map(|unknown| prose(phrases::unknown_with_cure(unknown, view)));
    page.section(
        "Unknown",
        "Some configs could not be read, so the score is a range.",
        list("card rows alert", unknowns),
    );
    page.section("Safety net", "", advice::safety_net(report, view));
    let projects = count(report.scored().count(), "project");
    page.section(
        "Flags",
        &format!("{projects}, worst first, against the flags of the preset."),
        matrix::render(report, view),
    );
    let density =
        "Area is code, and darker is more hatch weight per 1,000 identifiers. Choose a folder for its findings.";
    page.section("Map", density, map::render(report));
    page.section("Hatches", "", kinds(&report.heaviest_kinds()));
    page.section("Findings", "", findings::render(report, view, selection));
    page.section("Type design", "Advice does not move the score.", advice::type_design(report, view, selection));
    let apply = "`tsharden fix-config --write` applies it, and `tsharden plan` counts the errors that it brings.";
    page.section("Patch", apply, diff(patch));
    page.section("Problems", "", problems(report, view));

    let subtitle =
        view.revision.map(|revision| format!("at {revision} · ")).unwrap_or_default() + "preset " + &report.preset.name;
    page.finish(
        path::name_of(&report.root),
        &subtitle,
        &format!("<div class='opening'>{hero}{}</div>", steps(report, view)),
    )
}

fn steps(report: &Report, view: &View) -> String {
    let steps = each(report.steps().iter().take(3), |step| {
        let (title, command) = phrases::step(step, report, view);
        let gain = phrases::signed(step.gain);
        format!("<li><b class='gain'>{gain}</b><div>{}<code>{}</code></div></li>", text(title), text(command))
    });
    let body = if steps.is_empty() {
        "<p>No single step would raise the score.</p>".to_owned()
    } else {
        format!("<ol>{steps}</ol>")
    };
    format!("<div class='steps card'><h2>Next steps</h2>{body}</div>")
}

fn kinds(kinds: &[Kind]) -> String {
    let Some(heaviest) = kinds.first() else { return "<p class='card'>No escape hatches.</p>".to_owned() };
    let rows = each(kinds, |Kind { rule, in_source, in_tests, weight }| {
        format!(
            "<tr><th scope='row'><a href='#findings' data-rule='{id}'>{id}</a></th><td>{}</td><td>{}</td><td>{}</td>\
             <td class='bar'><i style='width:{:.1}%'></i></td><td class='words'>{}</td></tr>",
            grouped(*in_source),
            grouped(*in_tests),
            grouped(weight.ceil() as usize),
            100.0 * weight / heaviest.weight.max(1.0),
            prose(capitalised(rule.definition().remedy)),
            id = rule.id(),
        )
    });
    let head = "<th>Rule</th><th>Source</th><th>Tests</th><th>Weight</th><td></td><th class='words'>Instead</th>";
    table("Hatches by kind", "numbers", head, &rows)
}

fn diff(patch: &str) -> String {
    let lines = each(patch.lines(), |line| {
        let classes = [("+++", "file"), ("---", "file"), ("+", "added"), ("-", "removed"), ("@@", "hunk")];
        let class = classes.iter().find(|(start, _)| line.starts_with(start)).map_or("same", |(_, class)| class);
        format!("<span class='{class}'>{}\n</span>", text(line.replace('\t', "    ")))
    });
    if lines.is_empty() {
        lines
    } else {
        format!("<pre class='frame diff' tabindex='0' role='region' aria-label='Patch'>{lines}</pre>")
    }
}

fn problems(report: &Report, view: &View) -> String {
    let unchecked: Vec<String> = report.unchecked().map(|file| text(view.path(&file.path))).collect();
    let title = format!("{} that no config checks", count(unchecked.len(), "file"));
    let unchecked = (!unchecked.is_empty())
        .then(|| format!("<details><summary>{title}</summary>{}</details>", list("paths", unchecked)));
    let problems = report.problems.iter().filter(|problem| !problem.is_gap).map(|problem| prose(view.problem(problem)));
    list("card rows", unchecked.into_iter().chain(problems))
}
