//! The page of one audit.

use maud::{Markup, html};

use super::parts::{Document, hero, list, prose, table, visible};
use super::{advice, findings, map, matrix, types};
use crate::audit::{Report, Request, RuleTotal};
use crate::report::content::{Audit, View, phrases};
use crate::support::words::{capitalised, count, grouped};
use crate::tree::path;
use crate::upgrade::{Choice, patch};

pub fn render(audit @ &Audit { report, request, view, selection, .. }: &Audit) -> String {
    let (shown, score) = (audit.shown(), audit.shown_score());
    // The page may be shared, so its paths and commands start from the audited folder.
    let view = &View { options: view.options.clone(), revision: view.revision, ..View::plain(view.tree, &report.root) };
    let mut page = Document::default();
    let unknowns = shown.unknowns.iter().map(|unknown| prose(phrases::unknown_with_setup(unknown, view)));
    let why_range = "Some configs could not be read, so the score is a range.";
    page.section("Unknown", Some(why_range), list("card rows alert", unknowns));
    let reach =
        "These are the causes of `any`, ranked by how many identifiers each affects. This does not affect the score.";
    page.section("Type coverage", Some(reach), types::render(audit, view));
    page.section("Safety net", None, advice::safety_net(report, view));
    let projects = count(shown.scored().count(), "project")
        + ", with the state of each flag. The worst for the score comes first.";
    page.section("Flags", Some(&projects), matrix::render(shown, view));
    let density = "Larger tiles have more code, and darker ones more hatch weight per 1,000 identifiers. Click a tile \
                   to see its findings.";
    page.section("Map", Some(density), map::render(report));
    page.section("Hatches", None, kinds(&report.heaviest_kinds()));
    let debt = "`tsharden adopt` added these `@ts-expect-error` comments. The compiler reports each one when its error \
                is gone.";
    let markers = report.markers().into_iter().map(|(flag, left)| html! { b { (grouped(left)) } (flag.name()) });
    page.section("Markers", Some(debt), list("figures", markers));
    page.section("Findings", None, findings::render(report, view, selection));
    page.section(
        "Type design",
        Some("Advice does not affect the score."),
        advice::type_design(report, view, selection),
    );
    let apply =
        "This patch may cause errors. `tsharden plan` counts them, and `tsharden adopt` repairs or suppresses them.";
    page.section("Patch", Some(apply), config_patch(report, request, view));
    page.section("Problems", None, problems(report, view));
    let subtitle =
        view.revision.map(|revision| format!("at {revision} · ")).unwrap_or_default() + "preset " + &report.preset.name;
    let hero = hero(score.into(), score.config.high, audit.expectation(), audit.facts(view));
    let opening = html! { .opening { (hero) (steps(&audit.steps(view))) } };
    page.finish(path::name_of(&report.root), &subtitle, opening)
}

fn steps(steps: &[phrases::NextStep]) -> Markup {
    html! {
        .steps.card {
            h2 { "Next steps" }
            ol {
                @for step in steps {
                    li {
                        div { (visible(&step.title)) code { (visible(&step.command)) } }
                        @if let Some(gain) = &step.gain { b.gain { (gain) } }
                    }
                }
            }
        }
    }
}

fn kinds(kinds: &[RuleTotal]) -> Markup {
    let Some(heaviest) = kinds.first() else { return html! { p.card { "No escape hatches." } } };
    let head = html! { th { "Rule" } th { "Source" } th { "Tests" } th { "Weight" } td {} th.words { "Instead" } };
    let rows = html! {
        @for RuleTotal { rule, in_source, in_tests, weight } in kinds {
            tr {
                th scope="row" { a href="#findings" data-rule=(rule.id()) { (rule.id()) } }
                td { (grouped(*in_source)) }
                td { (grouped(*in_tests)) }
                td { (grouped(weight.ceil() as usize)) }
                td.bar { i style=(format!("width:{:.1}%", 100.0 * weight / heaviest.weight.max(1.0))) {} }
                td.words { (prose(capitalised(rule.definition().remedy))) }
            }
        }
    };
    table("Hatches by kind", "numbers", head, rows)
}

/// Renders the diff that `fix-config` would print.
fn config_patch(report: &Report, request: &Request, view: &View) -> Markup {
    let diff = patch::to_preset(view.tree, request, report, Choice::of_preset(&report.preset)).diff(&report.root);
    let classes = [("+++", "file"), ("---", "file"), ("+", "added"), ("-", "removed"), ("@@", "hunk")];
    html! {
        @if !diff.is_empty() {
            pre.frame.diff tabindex="0" role="region" aria-label="Patch" {
                @for line in String::from_utf8_lossy(&diff).lines() {
                    @let class = classes.iter().find(|(start, _)| line.starts_with(start)).map_or("same", |it| it.1);
                    span class=(class) { (visible(line.replace('\t', "    "))) "\n" }
                }
            }
        }
    }
}

fn problems(report: &Report, view: &View) -> Markup {
    let unchecked: Vec<String> = report.as_expected().unchecked().map(|file| visible(view.path(&file.path))).collect();
    let title = format!("{} that no config checks", count(unchecked.len(), "file"));
    let unchecked =
        (!unchecked.is_empty()).then(|| html! { details { summary { (title) } (list("paths", unchecked)) } });
    let problems =
        report.problems.iter().filter(|problem| !problem.is_missing_config).map(|problem| prose(view.problem(problem)));
    list("card rows", unchecked.into_iter().chain(problems))
}
