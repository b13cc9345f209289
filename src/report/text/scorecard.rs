//! The default output: an audit on about one screen.

use std::collections::BTreeMap;

use super::page::{BAD, BOLD, COMMAND, Cell, DIM, GOOD, PLAIN, Page, WARN, grade_style, left, right};
use crate::audit::{Cause, HeavyFile, Kind, Report};
use crate::report::content::{View, advice, phrases};
use crate::rules::Advice;
use crate::score::Score;
use crate::support::words::{count, grouped};
use crate::tree::path;
use crate::tsconfig::Flag;
use crate::workspace::Role;

const BAR_CELLS: usize = 30;

pub struct Scorecard<'a> {
    pub report: &'a Report,
    pub view: &'a View<'a>,
    /// Lists are not cut short.
    pub shows_all: bool,
}

impl Scorecard<'_> {
    pub fn write(&self, page: &mut Page, score: Score) {
        self.head(page, score);
        self.unknowns(page);
        let mut is_cut = self.projects(page);
        self.flags(page);
        self.hatches(page);
        self.worst_files(page);
        is_cut |= self.unchecked(page);
        is_cut |= self.problems(page);
        is_cut |= self.advice(page);
        self.steps(page);
        if is_cut {
            page.gap().put(DIM, "Lists in full: ").put(COMMAND, self.view.command("audit", &["--all"])).end();
        }
    }

    fn limit(&self, usual: usize) -> usize {
        if self.shows_all { usize::MAX } else { usual }
    }

    /// Writes the first rows. Returns whether some were left out.
    fn list(&self, page: &mut Page, mut rows: Vec<Vec<Cell>>, usual: usize) -> bool {
        let left_out = rows.len().saturating_sub(self.limit(usual));
        // A line about one more row saves nothing.
        if left_out > 1 {
            rows.truncate(usual);
        }
        page.table(2, &rows);
        if left_out > 1 {
            page.paragraph(2, DIM, format!("and {} more", grouped(left_out)));
        }
        left_out > 1
    }

    fn head(&self, page: &mut Page, score: Score) {
        let (report, view) = (self.report, self.view);
        let revision = view.revision.map(|revision| format!(" at {revision}")).unwrap_or_default();
        page.put(BOLD, format!("{}{revision}", path::name_of(&report.root)))
            .put(DIM, format!(" · preset {}", report.preset.name))
            .end();
        let style = grade_style(score.grade());
        let cells = |value: f64| (value / 100.0 * BAR_CELLS as f64).round() as usize;
        let (sure, possible) = (cells(score.total()), cells(score.max()));
        page.gap()
            .indent(2)
            .put(style.bold(), format!("Grade {}  {}", phrases::grades(score), phrases::score(score)))
            .indent(2);
        page.put(style, "█".repeat(sure) + &"▒".repeat(possible - sure)).put(DIM, "░".repeat(BAR_CELLS - possible));
        if score.is_range() {
            page.end();
        }
        page.indent(2).put(PLAIN, phrases::halves(score)).end().gap();
        for line in [phrases::sizes(report)].into_iter().chain(phrases::compilers(report, view)) {
            page.paragraph(2, DIM, line);
        }
        for caveat in phrases::caveats(report, view) {
            page.paragraph(2, PLAIN, caveat);
        }
        let unread = report.problems.iter().filter(|problem| problem.loses_code).count();
        if unread > 0 {
            page.paragraph(2, WARN, format!("Incomplete: {} not counted exactly; see Problems", count(unread, "file")));
        }
    }

    fn unknowns(&self, page: &mut Page) {
        let unknowns = &self.report.unknowns;
        if unknowns.is_empty() {
            return;
        }
        page.heading("Incomplete: some flags are unknown");
        let mut shown: Vec<_> = unknowns.iter().take(self.limit(3)).collect();
        shown.sort_by_key(|unknown| unknowns.iter().position(|first| first.setup == unknown.setup));
        for (index, unknown) in shown.iter().enumerate() {
            page.indent(2).flow(2, 4, WARN, &phrases::unknown(unknown, self.view));
            let is_last_with_setup = shown.get(index + 1).is_none_or(|next| next.setup != unknown.setup);
            if let Some(setup) = unknown.setup.as_ref().filter(|_| is_last_with_setup) {
                page.put(DIM, "    settle it with ").put(COMMAND, phrases::setup(setup, self.view)).end();
            }
        }
        if unknowns.len() > shown.len() {
            page.paragraph(2, DIM, format!("and {} more", unknowns.len() - shown.len()));
        }
    }

    fn projects(&self, page: &mut Page) -> bool {
        let scored = self.report.worst_projects();
        if scored.len() < 2 {
            return false;
        }
        let mut by_grade: BTreeMap<char, usize> = BTreeMap::new();
        scored.iter().for_each(|(score, ..)| *by_grade.entry(score.grade()).or_default() += 1);
        let spread: Vec<String> = by_grade.iter().map(|(grade, number)| format!("{number} {grade}")).collect();
        page.gap().put(BOLD, "Projects, worst first").put(DIM, format!("  {}", spread.join(" · "))).end();
        let rows = scored.iter().map(|(score, graded, project)| {
            vec![
                left(grade_style(score.grade()), score.grade().to_string()),
                right(PLAIN, phrases::score(*score)),
                right(DIM, count(graded.source.files as usize, "file")),
                left(PLAIN, self.view.short_path(project.path())),
            ]
        });
        self.list(page, rows.collect(), 6)
    }

    fn flags(&self, page: &mut Page) {
        let mut missing = self.report.missing_flags();
        if missing.is_empty() {
            if self.report.unknowns.is_empty() && self.report.scored().count() > 0 {
                page.gap().paragraph(0, GOOD, "Every flag of the preset is on.");
            }
            return;
        }
        let row = |name: &str, points: String, style, note: String| {
            vec![left(PLAIN, name), right(PLAIN, points), left(style, note)]
        };
        let mut rows = Vec::new();
        // Members that are missing only because `strict` is make one row.
        let follows_strict = |cause: &Cause| matches!(cause, Cause::NotSet | Cause::StrictOff(_));
        let leader = missing.iter().position(|one| {
            one.flag.is_strict_member() && one.declined.is_none() && one.causes.keys().all(follows_strict)
        });
        if let Some(leader) = leader.filter(|_| !self.shows_all) {
            let (causes, note) =
                (missing[leader].causes.clone(), phrases::missing(&missing[leader], self.report, self.view, 1));
            let is_alike = |one: &crate::audit::MissingFlag| {
                one.flag.is_strict_member() && one.declined.is_none() && one.causes == causes
            };
            let members: Vec<Flag> = missing.iter().filter(|one| is_alike(one)).map(|one| one.flag).collect();
            if members.len() > 3 {
                missing.retain(|one| !is_alike(one));
                let points: u32 = members.iter().map(|flag| u32::from(flag.points())).sum();
                rows.push(row(
                    "strict",
                    points.to_string(),
                    DIM,
                    format!(
                        "{note}; stands for {}",
                        crate::support::words::some_of(&members.iter().map(|flag| flag.name()).collect::<Vec<_>>(), 2)
                    ),
                ));
            }
        }
        for one in &missing {
            let is_trap = one.declined.is_none()
                && one.causes.keys().any(|cause| matches!(cause, Cause::Written(_) | Cause::Inert));
            let note = phrases::missing(one, self.report, self.view, self.limit(1));
            rows.push(row(one.flag.name(), phrases::points(one.flag), if is_trap { WARN } else { DIM }, note));
        }
        page.gap()
            .put(BOLD, "Missing flags")
            .put(DIM, format!("  points of {}", self.report.preset.total_points()))
            .end()
            .table(2, &rows);
    }

    fn hatches(&self, page: &mut Page) {
        let kinds = self.report.heaviest_kinds();
        if kinds.is_empty() {
            page.gap().paragraph(0, GOOD, "No escape hatches.");
            return;
        }
        let accepted = self.report.findings_in(Role::Source).filter(|finding| finding.accepted.as_deref().is_some());
        let accepted =
            Some(accepted.count()).filter(|number| *number > 0).map(|number| format!(", {} accepted", grouped(number)));
        let total = grouped(kinds.iter().map(|kind| kind.in_source).sum());
        page.gap()
            .put(BOLD, "Escape hatches")
            .put(DIM, format!("  {total} in source{}, heaviest kind first", accepted.unwrap_or_default()))
            .end();
        let number = |style, number: usize| if number == 0 { right(DIM, "0") } else { right(style, grouped(number)) };
        let cells = |kind: &Kind, indent: &str| {
            [
                left(PLAIN, format!("{indent}{}", kind.rule.id())),
                number(PLAIN, kind.in_source),
                number(DIM, kind.in_tests),
            ]
        };
        let (first, second) = kinds.split_at(if kinds.len() > 3 { kinds.len().div_ceil(2) } else { kinds.len() });
        let titles = [left(PLAIN, ""), right(DIM, "source"), right(DIM, "tests")];
        let mut rows =
            vec![titles.iter().cycle().take(if second.is_empty() { 3 } else { 6 }).cloned().collect::<Vec<_>>()];
        for (index, kind) in first.iter().enumerate() {
            rows.push(
                cells(kind, "")
                    .into_iter()
                    .chain(second.get(index).into_iter().flat_map(|kind| cells(kind, "  ")))
                    .collect(),
            );
        }
        page.table(2, &rows);
    }

    fn worst_files(&self, page: &mut Page) {
        let row = |file: &HeavyFile| {
            let place =
                self.view.at_line(&self.report.file_of(file.heaviest).path, Some(file.heaviest.range.start.line));
            vec![
                right(PLAIN, grouped(file.weight.ceil() as usize)),
                right(DIM, grouped(file.hatches)),
                left(PLAIN, place),
            ]
        };
        let rows: Vec<_> =
            self.report.heaviest_files().iter().take(if self.shows_all { 10 } else { 3 }).map(row).collect();
        if !rows.is_empty() {
            page.gap().put(BOLD, "Worst files").put(DIM, "  weight, hatches").end().table(2, &rows);
        }
    }

    fn unchecked(&self, page: &mut Page) -> bool {
        let mut files: Vec<_> = self.report.unchecked().collect();
        let source = files.iter().filter(|file| file.is_source()).count();
        files.retain(|file| file.role != Role::Generated);
        if files.is_empty() {
            return false;
        }
        files.sort_by_key(|file| (file.role, std::cmp::Reverse(file.scan.syntax.identifiers)));
        let sizes =
            format!("  {} source, {} test; no config checks them", grouped(source), grouped(files.len() - source));
        page.gap().put(BOLD, "Unchecked files").put(DIM, sizes).end();
        let rows = files
            .iter()
            .map(|file| vec![left(if file.is_source() { PLAIN } else { DIM }, self.view.short_path(&file.path))]);
        self.list(page, rows.collect(), 3)
    }

    fn problems(&self, page: &mut Page) -> bool {
        let mut problems: Vec<_> =
            self.report.problems.iter().filter(|problem| self.shows_all || !problem.is_gap).collect();
        if problems.is_empty() {
            return false;
        }
        let is_peripheral =
            |file: &str| path::below(&self.report.root, file).is_some_and(|below| Role::of_path(below) != Role::Source);
        problems.sort_by_key(|problem| (!problem.loses_code, is_peripheral(&problem.path)));
        let urgent = problems.iter().filter(|problem| problem.loses_code).count();
        let rows = problems.iter().map(|problem| {
            let text = self.view.problem(problem);
            vec![left(if problem.loses_code { BAD } else { PLAIN }, text)]
        });
        page.heading("Problems");
        self.list(page, rows.collect(), urgent.clamp(3, 20))
    }

    fn advice(&self, page: &mut Page) -> bool {
        let row =
            |one: &Advice| vec![left(PLAIN, format!("{}: {}", advice::place(&one.location, self.view), one.message()))];
        // Each rule gets its turn before any has a second row.
        let by_rule = advice::safety_net(self.report).collect::<Vec<_>>();
        let mut ranked: Vec<_> =
            by_rule.chunk_by(|a, b| a.rule == b.rule).flat_map(|all| all.iter().enumerate()).collect();
        ranked.sort_by_key(|(turn, _)| *turn);
        let rows: Vec<_> = ranked.into_iter().map(|(_, one)| row(one)).collect();
        let is_cut = !rows.is_empty() && self.list(page.heading("Safety net"), rows, 3);
        if let Some(summary) = advice::design_summary(self.report) {
            page.gap().put(BOLD, "Type design").indent(2).flow(13, 2, PLAIN, &format!("{summary}; see --advice"));
        }
        is_cut
    }

    fn steps(&self, page: &mut Page) {
        let steps = self.report.steps();
        if !steps.is_empty() {
            page.heading("Next steps");
        }
        for step in steps.iter().take(self.limit(3)) {
            let (title, command) = phrases::step(step, self.report, self.view);
            page.put(GOOD, format!("{:>7}  ", phrases::signed(step.gain)))
                .flow(9, 9, PLAIN, &title)
                .indent(9)
                .put(COMMAND, command)
                .end();
        }
    }
}
