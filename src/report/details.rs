//! Findings with their source lines, and the files that no config checks.

use anstyle::Style;

use super::excerpt::{Excerpt, Spot, TERMINAL_LETTERS, excerpts};
use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN, WIDTH, grade_style, left, right};
use super::{View, phrases};
use crate::audit::Report;
use crate::rules::Finding;
use crate::rules::Rule;
use crate::rules::{Advice, AdviceRule};
use crate::score::Score;
use crate::support::Result;
use crate::support::words::{count, grouped};
use crate::tree::lines::Position;
use crate::workspace::Role;

/// Which findings to list. An empty list of rules means all, and an empty list of roles the format's usual ones.
#[derive(Clone, Default)]
pub struct Selection {
    pub rules: Vec<Rule>,
    pub roles: Vec<Role>,
    pub advice: Vec<AdviceRule>,
    /// Type design is wanted in full, where a format usually only sums it up.
    pub has_all_advice: bool,
}

impl Selection {
    /// `ids` name hatches or advice.
    pub fn new(ids: &[String], roles: &[Role], has_all_advice: bool) -> Result<Self> {
        let advice: Vec<_> = ids.iter().filter_map(|id| AdviceRule::named(id)).collect();
        let rules = ids.iter().filter(|id| AdviceRule::named(id).is_none()).map(|id| Rule::parse(id));
        Ok(Self {
            rules: rules.collect::<Result<_>>()?,
            roles: roles.to_vec(),
            has_all_advice: has_all_advice || !advice.is_empty(),
            advice,
        })
    }

    pub fn is_narrowed(&self) -> bool {
        !self.rules.is_empty() || !self.roles.is_empty()
    }

    /// The safety net, and whatever else was asked for.
    pub fn brief_advice<'a>(&self, report: &'a Report) -> impl Iterator<Item = &'a Advice> {
        report.advice.iter().filter(|advice| match self.advice.is_empty() {
            true => self.has_all_advice || (!advice.rule.is_type_design() && !self.is_narrowed()),
            false => self.advice.contains(&advice.rule),
        })
    }

    pub fn of<'a>(&self, report: &'a Report, usual_roles: &[Role]) -> Vec<&'a Finding> {
        let roles = if self.roles.is_empty() { usual_roles } else { &self.roles };
        let is_selected = |finding: &&Finding| {
            (self.rules.is_empty() || self.rules.contains(&finding.rule))
                && roles.contains(&report.file_of(finding).role)
        };
        report.findings.iter().filter(is_selected).collect()
    }
}

pub(super) fn spots<'a>(report: &'a Report, findings: &[&Finding]) -> Vec<Spot<'a>> {
    let spot = |finding: &&Finding| Spot { file: &report.file_of(finding).path, range: finding.range };
    findings.iter().map(spot).collect()
}

/// A place, what is there, and its source line.
pub(super) fn quote(
    page: &mut Page,
    file: &str,
    position: Position,
    labels: &[(Style, &str)],
    excerpt: Option<&Excerpt>,
) {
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
    excerpt.inspect(|excerpt| excerpt.draw(page, position.line));
}

pub(super) fn in_scope(scope: &str) -> String {
    if scope.is_empty() { String::new() } else { format!("in {scope}") }
}

pub fn findings(page: &mut Page, report: &Report, view: &View, selection: &Selection) {
    let mut findings = selection.of(report, &[Role::Source, Role::Test]);
    // Source comes last, where a terminal leaves it on the screen.
    findings.sort_by_key(|finding| report.file_of(finding).is_source());
    for (finding, excerpt) in findings.iter().zip(excerpts(view.tree, &spots(report, &findings), TERMINAL_LETTERS)) {
        let (file, scope) = (report.file_of(finding), in_scope(&finding.scope));
        let role = if file.is_source() { String::new() } else { format!("({})", file.role.name()) };
        let labels = [(WARN, finding.rule.id()), (DIM, &scope), (DIM, &role)];
        quote(page, &view.short_path(&file.path), finding.range.start, &labels, excerpt.as_ref());
        if let Some(reason) = finding.accepted.as_deref() {
            page.paragraph(9, GOOD, format!("accepted: {reason}"));
        } else if finding.weight == 0.0 {
            page.paragraph(9, GOOD, "a brand's constructor, which weighs nothing");
        }
    }
    page.gap();
}

/// Closes a narrowed list: how many there were, and what to write instead.
pub fn summary(page: &mut Page, report: &Report, selection: &Selection, score: Score) {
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
    grade_line(page, score);
}

pub fn grade_line(page: &mut Page, score: Score) {
    page.gap()
        .put(grade_style(score.grade()).bold(), format!("Grade {}  {}", phrases::grades(score), phrases::score(score)));
    page.indent(2).put(DIM, phrases::halves(score)).end();
}

pub fn unchecked(page: &mut Page, report: &Report, view: &View) {
    let row =
        |path: &str, lines: u32| vec![right(DIM, count(lines as usize, "line")), left(PLAIN, view.short_path(path))];
    let javascript: Vec<_> = report.left_out.javascript.iter().map(|(path, lines)| row(path, *lines)).collect();
    if !javascript.is_empty() {
        page.heading("JavaScript that no compiler checks, and that is not graded").table(2, &javascript);
    }
    for role in Role::ALL.into_iter().rev() {
        let rows: Vec<_> = report
            .unchecked()
            .filter(|file| file.role == role)
            .map(|file| row(&file.path, file.scan.syntax.lines))
            .collect();
        if !rows.is_empty() {
            page.heading(format!(
                "{} that no config lists or imports",
                count(rows.len(), &format!("{} file", role.name()))
            ))
            .table(2, &rows);
        }
    }
    match report.unchecked().next() {
        Some(_) => {
            page.gap().paragraph(0, PLAIN, "Add them to `include` in a tsconfig, or give their folder one of its own.")
        }
        None => page.gap().paragraph(0, GOOD, "No TypeScript file is unchecked."),
    };
}
