//! An audit as markdown, for a pull-request comment or a job summary.

use super::writer::{Markdown, code, escape};
use crate::report::content::excerpt::{TERMINAL_WIDTH, excerpts, file_ranges};
use crate::report::content::{Audit, advice, phrases};
use crate::support::words::grouped;
use crate::workspace::Role;

const CAUSES_SHOWN: usize = 10;

pub fn render(audit @ &Audit { report, view, selection, lists_findings, .. }: &Audit) -> String {
    let score = audit.shown_score();
    let mut text = Markdown::new(&format!("tsharden: grade {}, {}", phrases::grades(score), phrases::score(score)));
    text.paragraph(&format!("{} · preset {}", phrases::halves(score), report.preset.name));
    audit.expectation().inspect(|line| _ = text.paragraph(line));
    text.list(audit.facts(view));
    if !selection.is_narrowed() {
        overview(&mut text, audit);
    }
    type_coverage(&mut text, audit);
    let advised = selection.brief_advice(report).map(|one| advice::sentence(one, view));
    let design = advice::design_summary(report).filter(|_| !selection.has_all_advice && !selection.is_narrowed());
    text.titled_list("Advice", advised.chain(design.map(|summary| format!("Type design: {summary}"))));
    if lists_findings || selection.is_narrowed() {
        let findings = selection.of(report, &[Role::Source]);
        let lines = excerpts(view.tree, &file_ranges(report, &findings), TERMINAL_WIDTH);
        let rows = findings.iter().zip(lines).map(|(finding, excerpt)| {
            let place = view.at_line(&report.file_of(finding).path, Some(finding.line()));
            [code(&place), finding.rule.id().to_owned(), code(&excerpt.unwrap_or_default().text())]
        });
        text.titled_table("Findings", ["Place", "Rule", "Code"], "lll", rows);
    }
    text.finish()
}

fn type_coverage(text: &mut Markdown, audit: &Audit) {
    let (Some(types), view) = (audit.types(), audit.view) else { return };
    text.heading("Type coverage").paragraph(&types.headline());
    text.list(types.caveats().into_iter().chain(types.failures(view)));
    let most = if audit.shows_all || audit.lists_findings { usize::MAX } else { CAUSES_SHOWN };
    let causes = types.coverage.sources.iter().take(most).map(|source| {
        let place = view.at_line(&source.path, Some(source.range.start.line));
        [grouped(source.reach()), code(&place), code(&source.name), escape(&source.remedy().replace('`', ""))]
    });
    text.table(["Affects", "Place", "Cause", "What to do"], "rlll", causes);
    let projects = types.projects().into_iter();
    let projects = projects.map(|(config, it)| [code(&view.short_path(config)), it.to_string(), grouped(it.any)]);
    text.table(["Project", "Coverage", "Any"], "lrr", projects);
}

fn overview(text: &mut Markdown, audit: &Audit) {
    let (report, view) = (audit.shown(), audit.view);
    text.titled_list("Incomplete", report.unknowns.iter().map(|unknown| phrases::unknown_with_setup(unknown, view)));
    let steps = audit.steps(view).into_iter();
    let steps = steps.map(|step| [escape(&step.title), code(&step.command), step.gain.unwrap_or_default()]);
    text.titled_table("Next steps", ["Step", "Command", "Points"], "llr", steps);
    let flags = report.missing_flags().into_iter().map(|missing| {
        let note = phrases::missing(&missing, report, view, 2);
        [missing.flag.name().to_owned(), phrases::points(missing.flag), escape(&note)]
    });
    text.titled_table("Missing flags", ["Flag", "Points", "Where"], "lrl", flags);
    let kinds = report.heaviest_kinds().into_iter();
    let kinds = kinds.map(|kind| [kind.rule.id().to_owned(), grouped(kind.in_source), grouped(kind.in_tests)]);
    text.titled_table("Escape hatches", ["Rule", "Source", "Tests"], "lrr", kinds);
    let markers = report.markers().into_iter().map(|(flag, left)| [flag.name().to_owned(), grouped(left)]);
    text.titled_table("Markers left", ["Flag", "Markers"], "lr", markers);
    let files = report.heaviest_files().into_iter().take(5).map(|file| {
        let place = view.at_line(&report.file_of(file.heaviest).path, Some(file.heaviest.range.start.line));
        [code(&place), grouped(file.weight.ceil() as usize), grouped(file.hatches)]
    });
    text.titled_table("Worst files", ["File", "Weight", "Hatches"], "lrr", files);
    let projects = report.costliest_projects().into_iter().filter(|_| report.scored().nth(1).is_some());
    let projects = projects.map(|it| {
        let path = code(&view.short_path(it.project.path()));
        [path, phrases::grades(it.score), phrases::score(it.score), grouped(it.source_files), format!("{:.1}", it.cost)]
    });
    text.titled_table("Projects", ["Project", "Grade", "Score", "Files", "Points lost"], "llrrr", projects);
    let unchecked = report.unchecked().filter(|file| file.is_source());
    text.titled_list("Unchecked source files", unchecked.map(|file| view.short_path(&file.path)));
    let problems = audit.report.problems.iter().filter(|problem| !problem.is_missing_config);
    text.titled_list("Problems", problems.map(|problem| view.problem(problem)));
}
