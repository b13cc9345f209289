//! An audit as markdown, for a pull-request comment or a job summary.

use super::writer::{Markdown, code, escape};
use crate::audit::Report;
use crate::report::content::excerpt::{TERMINAL_LETTERS, excerpts, spots};
use crate::report::content::{Audit, View, advice, phrases};
use crate::support::words::grouped;
use crate::workspace::Role;

pub fn render(&Audit { report, view, selection, score, lists_findings, .. }: &Audit) -> String {
    let mut text = Markdown::new(&format!("tsharden: grade {}, {}", phrases::grades(score), phrases::score(score)));
    text.paragraph(&format!("{} · preset {}", phrases::halves(score), report.preset.name));
    text.list(
        [phrases::sizes(report)]
            .into_iter()
            .chain(phrases::compilers(report, view))
            .chain(phrases::caveats(report, view)),
    );
    if !selection.is_narrowed() {
        overview(&mut text, report, view);
    }
    let advised =
        selection.brief_advice(report).map(|one| format!("{}: {}", advice::place(&one.location, view), one.message()));
    let design = advice::design_summary(report).filter(|_| !selection.has_all_advice && !selection.is_narrowed());
    text.titled_list("Advice", advised.chain(design.map(|summary| format!("Type design: {summary}"))).collect());
    if lists_findings || selection.is_narrowed() {
        let findings = selection.of(report, &[Role::Source]);
        let rows = findings.iter().zip(excerpts(view.tree, &spots(report, &findings), TERMINAL_LETTERS)).map(
            |(finding, excerpt)| {
                let place = view.at_line(&report.file_of(finding).path, Some(finding.range.start.line));
                vec![code(&place), finding.rule.id().to_owned(), code(&excerpt.unwrap_or_default().text())]
            },
        );
        text.titled_table("Findings", &["Place", "Rule", "Code"], "lll", rows.collect());
    }
    text.finish()
}

fn overview(text: &mut Markdown, report: &Report, view: &View) {
    text.titled_list(
        "Incomplete",
        report.unknowns.iter().map(|unknown| phrases::unknown_with_setup(unknown, view)).collect(),
    );
    let steps = report.steps().into_iter().take(3).map(|step| {
        let (title, command) = phrases::step(&step, report, view);
        vec![phrases::signed(step.gain), escape(&title), code(&command)]
    });
    text.titled_table("Next steps", &["Points", "Step", "Command"], "rll", steps.collect());
    let flags = report.missing_flags().into_iter().map(|missing| {
        vec![
            missing.flag.name().to_owned(),
            phrases::points(missing.flag),
            escape(&phrases::missing(&missing, report, view, 2)),
        ]
    });
    text.titled_table("Missing flags", &["Flag", "Points", "Where"], "lrl", flags.collect());
    let kinds = report.heaviest_kinds().into_iter();
    let kinds = kinds.map(|kind| vec![kind.rule.id().to_owned(), grouped(kind.in_source), grouped(kind.in_tests)]);
    text.titled_table("Escape hatches", &["Rule", "Source", "Tests"], "lrr", kinds.collect());
    let files = report.heaviest_files().into_iter().take(5).map(|file| {
        let place = view.at_line(&report.file_of(file.heaviest).path, Some(file.heaviest.range.start.line));
        vec![code(&place), grouped(file.weight.ceil() as usize), grouped(file.hatches)]
    });
    text.titled_table("Worst files", &["File", "Weight", "Hatches"], "lrr", files.collect());
    let projects = report.worst_projects().into_iter().filter(|_| report.scored().nth(1).is_some()).map(
        |(score, graded, project)| {
            vec![
                code(&view.short_path(project.path())),
                phrases::grades(score),
                phrases::score(score),
                grouped(graded.source.files as usize),
            ]
        },
    );
    text.titled_table("Projects, worst first", &["Project", "Grade", "Score", "Files"], "llrr", projects.collect());
    text.titled_list(
        "Unchecked source files",
        report.unchecked().filter(|file| file.is_source()).map(|file| view.short_path(&file.path)).collect(),
    );
    text.titled_list(
        "Problems",
        report.problems.iter().filter(|problem| !problem.is_gap).map(|problem| view.problem(problem)).collect(),
    );
}
