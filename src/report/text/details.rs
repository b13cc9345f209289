//! Findings with their source lines, and the files that no config checks.

use owo_colors::Style;
use textwrap::core::display_width;

use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN, WIDTH, left, range_style, right};
use crate::audit::Report;
use crate::report::content::excerpt::{Excerpt, TERMINAL_WIDTH, excerpts, file_ranges};
use crate::report::content::{Audit, Selection, View, phrases};
use crate::rules::Rule;
use crate::support::words::{count, grouped};
use crate::tree::lines::Position;
use crate::workspace::Role;

/// Prints a location, its label and its source line.
pub fn quote(page: &mut Page, file: &str, position: Position, labels: &[(Style, &str)], excerpt: Option<&Excerpt>) {
    let place = format!("{file}:{}:{}", position.line, position.column);
    let mut column = place.chars().count();
    page.gap().put(BOLD, place);
    for (style, label) in labels.iter().filter(|(_, label)| !label.is_empty()) {
        column += 2 + label.chars().count();
        if column > WIDTH {
            column = 2 + label.chars().count();
            page.end();
        }
        page.indent(2).put(*style, label);
    }
    page.end();
    excerpt.inspect(|excerpt| draw(page, excerpt, position.line));
}

pub fn in_scope(scope: &str) -> String {
    if scope.is_empty() { String::new() } else { format!("in {scope}") }
}

/// Prints the causes of `any`. The largest comes last, so that it stays on the screen.
pub fn causes(page: &mut Page, audit: &Audit) {
    let (Some(types), view) = (audit.types(), audit.view) else { return };
    let sources = &types.coverage.sources;
    for (source, excerpt) in sources.iter().zip(types.excerpts(sources, view, TERMINAL_WIDTH)).rev() {
        let reach = format!("affects {}", grouped(source.reach()));
        let labels = [(WARN, source.kind.name()), (DIM, &reach)];
        quote(page, &view.short_path(&source.path), source.range.start, &labels, excerpt.as_ref());
        page.paragraph(9, PLAIN, format!("{}: {}", source.name, source.remedy()));
    }
    page.gap();
}

pub fn findings(page: &mut Page, report: &Report, view: &View, selection: &Selection) {
    let mut findings = selection.of(report, &[Role::Source, Role::Test]);
    // Source comes last, where a terminal leaves it on the screen.
    findings.sort_by_key(|finding| report.file_of(finding).is_source());
    for (finding, excerpt) in findings.iter().zip(excerpts(view.tree, &file_ranges(report, &findings), TERMINAL_WIDTH))
    {
        let (file, scope) = (report.file_of(finding), in_scope(&finding.scope));
        let role = if file.is_source() { String::new() } else { format!("({})", file.role.name()) };
        let labels = [(WARN, finding.rule.id()), (DIM, &scope), (DIM, &role)];
        quote(page, &view.short_path(&file.path), finding.range.start, &labels, excerpt.as_ref());
        if let Some(reason) = finding.accepted.as_deref() {
            page.paragraph(9, GOOD, format!("accepted: {reason}"));
        } else if finding.constructs_brand() {
            page.paragraph(9, GOOD, "this creates a branded type, so it does not affect the score");
        }
    }
    page.gap();
}

/// Ends a filtered list with the number of findings and what to write instead.
pub fn summary(page: &mut Page, report: &Report, selection: &Selection) {
    let findings = selection.of(report, &[Role::Source, Role::Test]);
    let rules = Rule::all()
        .filter(|rule| selection.rules.contains(rule) || findings.iter().any(|finding| finding.rule == *rule));
    for rule in rules {
        let in_role = |role: Role| {
            let number =
                findings.iter().filter(|finding| finding.rule == rule && report.file_of(finding).role == role).count();
            (number > 0).then(|| format!("{} in {} files", grouped(number), role.name()))
        };
        let counts: Vec<String> = Role::ALL.into_iter().filter_map(in_role).collect();
        page.put(BOLD, rule.id())
            .put(PLAIN, format!(": {}", if counts.is_empty() { "none".to_owned() } else { counts.join(", ") }))
            .end();
        if !counts.is_empty() {
            page.paragraph(2, PLAIN, format!("Instead: {}.", rule.definition().remedy));
            page.indent(2).put(COMMAND, format!("tsharden explain {}", rule.id())).end();
        }
    }
}

pub fn grade_line(page: &mut Page, audit: &Audit) {
    let score = audit.shown_score();
    page.gap().put(range_style(score.total(), score.max()).bold(), phrases::grade_and_score(score.into()));
    page.indent(2).put(DIM, phrases::halves(score)).end();
    audit.expectation().inspect(|line| _ = page.paragraph(0, DIM, line));
}

pub fn unchecked(page: &mut Page, report: &Report, view: &View) {
    let row =
        |path: &str, lines: u32| vec![right(DIM, count(lines as usize, "line")), left(PLAIN, view.short_path(path))];
    let javascript = report.left_out.javascript.iter().map(|(path, lines)| row(path, *lines));
    page.titled_table("Unchecked JavaScript, which is not graded", javascript);
    for role in Role::ALL.into_iter().rev() {
        let files = report.unchecked().filter(|file| file.role == role);
        let number = count(files.clone().count(), &format!("{} file", role.name()));
        let rows = files.map(|file| row(&file.path, file.scan.syntax.lines));
        page.titled_table(format!("{number} that no config lists or imports"), rows);
    }
    match report.unchecked().next() {
        Some(_) => {
            page.gap().paragraph(0, PLAIN, "Add them to `include` in a tsconfig, or add a tsconfig to their folder.")
        }
        None => page.gap().paragraph(0, GOOD, "No TypeScript file is unchecked."),
    };
}

/// Prints a source line, with carets below the range.
fn draw(page: &mut Page, Excerpt { before, marked, after }: &Excerpt, line: u32) {
    page.put(DIM, format!("{line:>6} │ ")).put(PLAIN, before).put(WARN, marked).put(PLAIN, after).end();
    let carets = "^".repeat(display_width(marked).max(1));
    page.put(DIM, "       │ ").indent(display_width(before)).put(WARN, carets).end();
}
