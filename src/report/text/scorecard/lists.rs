//! The scorecard's lists, such as missing flags and worst files.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::super::page::{BAD, Cell, DIM, PLAIN, WARN, left, range_style, right};
use super::{List, Topic};
use crate::audit::{Cause, HeavyFile, MissingFlag, Report, RuleTotal};
use crate::report::content::{Audit, View, advice, phrases};
use crate::support::words::{count, grouped};
use crate::tree::path;
use crate::tsconfig::Flag;
use crate::workspace::Role;

/// Builds all lists, each with at most `most` rows.
pub fn all(audit: &Audit, most: usize) -> Vec<List> {
    let lists = Lists { report: audit.report, shown: audit.shown(), view: audit.view, most };
    let design = advice::design_summary(audit.report).map(|summary| format!("{summary}; see --advice"));
    let all = [
        lists.projects(),
        lists.flags(),
        Some(lists.hatches()),
        phrases::markers(audit.report).map(|markers| List::new(Topic::Markers, "Markers left", markers)),
        lists.worst_files(),
        lists.unknowns(),
        lists.unchecked(),
        lists.problems(),
        lists.safety_net(),
        design.map(|summary| List::new(Topic::Design, "Type design", summary)),
    ];
    lists.caveats().into_iter().chain(super::types::lists(audit, most)).chain(all.into_iter().flatten()).collect()
}

struct Lists<'a> {
    report: &'a Report,
    /// The report to show, which has the expected grade.
    shown: &'a Report,
    view: &'a View<'a>,
    most: usize,
}

impl Lists<'_> {
    fn shows_all(&self) -> bool {
        self.most == usize::MAX
    }

    fn filled(&self, list: List, rows: impl ExactSizeIterator<Item = Vec<Cell>>) -> Option<List> {
        (rows.len() > 0).then(|| list.with_rows(self.most, rows))
    }

    fn caveats(&self) -> Option<List> {
        let unread = self.report.problems.iter().filter(|problem| problem.loses_code).count();
        let unread =
            (unread > 0).then(|| format!("Incomplete: {} not counted exactly; see Problems", count(unread, "file")));
        let caveats = phrases::caveats(self.shown, self.view).into_iter().map(|caveat| left(PLAIN, caveat));
        let cells: Vec<Cell> = unread.map(|line| left(WARN, line)).into_iter().chain(caveats).collect();
        self.filled(List::new(Topic::Caveats, "", ""), cells.into_iter().map(|cell| vec![cell]))
    }

    fn unknowns(&self) -> Option<List> {
        let unknowns = if self.shows_all() { &self.report.unknowns } else { &self.shown.unknowns };
        let rows = unknowns.iter().map(|it| vec![left(WARN, phrases::unknown_with_setup(it, self.view))]);
        let in_brief = Some(format!("{} not read", count(unknowns.len(), "config")));
        self.filled(List { in_brief, ..List::new(Topic::Unknowns, "Incomplete: some flags are unknown", "") }, rows)
    }

    fn projects(&self) -> Option<List> {
        let projects = Some(self.shown.costliest_projects()).filter(|projects| projects.len() > 1)?;
        let mut by_grade: BTreeMap<String, usize> = BTreeMap::new();
        projects.iter().for_each(|it| *by_grade.entry(phrases::grades(it.score)).or_default() += 1);
        let spread: Vec<String> = by_grade.iter().map(|(grade, number)| format!("{number} {grade}")).collect();
        let rows = projects.iter().map(|it| {
            let (low, high) = (it.score.total(), it.score.max());
            vec![
                right(PLAIN, phrases::signed(-it.cost)),
                left(range_style(low, high), phrases::grade_sign(low, high).to_string()),
                right(PLAIN, phrases::score(it.score)),
                right(DIM, count(it.source_files, "file")),
                left(PLAIN, self.view.short_path(it.project.path())),
            ]
        });
        self.filled(List::new(Topic::Projects, "Projects, by points lost", spread.join(", ")), rows)
    }

    fn flags(&self) -> Option<List> {
        let mut missing = self.shown.missing_flags();
        if missing.is_empty() {
            let is_sure = self.shown.unknowns.is_empty() && self.shown.main_project().is_some();
            return is_sure.then(|| List::praise(Topic::Flags, "Every flag of the preset is on."));
        }
        let mut sizes = vec![0; self.shown.projects.len()];
        self.shown.scored().for_each(|(graded, _)| sizes[graded.project] = graded.source.identifiers);
        let cost = |flags: &[Flag], one: &MissingFlag| {
            let points: u64 = flags.iter().map(|flag| u64::from(flag.points())).sum();
            let size: u64 = one.projects().map(|project| sizes[project]).sum();
            Reverse((one.declined.is_none(), one.flag.is_penalty(), points * size))
        };
        let strict = (!self.shows_all()).then(|| self.take_strict_members(&mut missing)).flatten();
        let row = |one: &MissingFlag| {
            let is_trap = one.causes.keys().any(|cause| matches!(cause, Cause::Written(_) | Cause::Inert));
            let note = phrases::missing(one, self.shown, self.view, if self.shows_all() { usize::MAX } else { 1 });
            let style = if is_trap && one.declined.is_none() { WARN } else { DIM };
            vec![left(PLAIN, one.flag.name()), right(PLAIN, phrases::points(one.flag)), left(style, note)]
        };
        let strict = strict.map(|(members, leader, row)| (cost(&members, &leader), row));
        let mut rows: Vec<_> =
            strict.into_iter().chain(missing.iter().map(|it| (cost(&[it.flag], it), row(it)))).collect();
        rows.sort_by_key(|(cost, _)| *cost);
        let gist = format!("config points, out of {}", self.shown.preset.total_points());
        let in_brief = Some(count(rows.len(), "flag"));
        self.filled(
            List { in_brief, ..List::new(Topic::Flags, "Missing flags", gist) },
            rows.into_iter().map(|(_, row)| row),
        )
    }

    /// Combines the flags that are missing only because `strict` is off. Returns those flags, the first of them, and
    /// their row.
    fn take_strict_members(&self, missing: &mut Vec<MissingFlag>) -> Option<(Vec<Flag>, MissingFlag, Vec<Cell>)> {
        let is_member = |one: &MissingFlag| one.flag.is_strict_member() && one.declined.is_none();
        let follows_strict = |cause: &Cause| matches!(cause, Cause::NotSet | Cause::StrictOff(_));
        let leader = missing.iter().find(|one| is_member(one) && one.causes.keys().all(follows_strict))?;
        let (causes, note) = (leader.causes.clone(), phrases::missing(leader, self.shown, self.view, 1));
        let is_alike = |one: &MissingFlag| is_member(one) && one.causes == causes;
        let members: Vec<_> = missing.iter().filter(|one| is_alike(one)).map(|one| one.flag).collect();
        if members.len() <= 3 {
            return None;
        }
        let leader = missing.extract_if(.., |one| is_alike(one)).reduce(|first, _| first)?;
        let points: u32 = members.iter().map(|flag| u32::from(flag.points())).sum();
        let name = format!("strict ({} flags)", members.len());
        Some((members, leader, vec![left(PLAIN, name), right(PLAIN, points.to_string()), left(DIM, note)]))
    }

    fn hatches(&self) -> List {
        let kinds = self.shown.heaviest_kinds();
        if kinds.is_empty() {
            return List::praise(Topic::Hatches, "No escape hatches.");
        }
        let accepted = self.shown.findings_in(Role::Source).filter(|finding| finding.accepted.is_some()).count();
        let accepted = if accepted > 0 { format!(", {} accepted", grouped(accepted)) } else { String::new() };
        let gist = format!(
            "{} in source{accepted}; the worst kinds come first",
            grouped(kinds.iter().map(|kind| kind.in_source).sum())
        );
        let number = |style, number: usize| right(if number == 0 { DIM } else { style }, grouped(number));
        let cells =
            |kind: &RuleTotal| [left(PLAIN, kind.rule.id()), number(PLAIN, kind.in_source), number(DIM, kind.in_tests)];
        let entries_in_a_row = if kinds.len() > 2 { 2 } else { 1 };
        let titles = [left(DIM, "kind"), right(DIM, "source"), right(DIM, "tests")];
        let titles = titles.iter().cycle().take(3 * entries_in_a_row).cloned().collect();
        let rows = kinds.chunks(entries_in_a_row).map(|kinds| kinds.iter().flat_map(cells).collect());
        let list = List::new(Topic::Hatches, "Escape hatches", gist).with_rows(self.most, rows);
        let heaviest = kinds.iter().take(2).filter(|kind| kind.in_source > 0);
        let in_brief =
            heaviest.map(|it| format!("{} {}", grouped(it.in_source), it.rule.id())).reduce(|a, b| a + ", " + &b);
        List { in_brief, column_titles: Some(titles), entries: kinds.len(), entries_in_a_row, ..list }
    }

    fn worst_files(&self) -> Option<List> {
        let row = |file: &HeavyFile| {
            let place = self.view.at_line(&self.shown.file_of(file.heaviest).path, Some(file.heaviest.line()));
            vec![
                left(PLAIN, format!("weight {}", grouped(file.weight.ceil() as usize))),
                left(DIM, count(file.hatches, "hatch")),
                left(PLAIN, place),
            ]
        };
        let files = self.shown.heaviest_files();
        let rows = files.iter().take(if self.shows_all() { 10 } else { 3 }).map(row);
        self.filled(List::new(Topic::Files, "Worst files", "each with the line of its worst hatch"), rows)
    }

    fn unchecked(&self) -> Option<List> {
        let mut files: Vec<_> = self.shown.unchecked().filter(|file| file.role != Role::Generated).collect();
        files.sort_by_key(|file| (file.role, Reverse(file.scan.syntax.identifiers)));
        let source = files.iter().filter(|file| file.is_source()).count();
        let gist = format!("{} source, {} test; no config checks them", grouped(source), grouped(files.len() - source));
        let rows =
            files.iter().map(|it| vec![left(if it.is_source() { PLAIN } else { DIM }, self.view.short_path(&it.path))]);
        self.filled(List::new(Topic::Unchecked, "Unchecked files", gist), rows)
    }

    fn problems(&self) -> Option<List> {
        let mut problems: Vec<_> =
            self.report.problems.iter().filter(|it| self.shows_all() || !it.is_missing_config).collect();
        let is_peripheral =
            |file: &str| path::below(&self.report.root, file).is_some_and(|below| Role::of_path(below) != Role::Source);
        problems.sort_by_cached_key(|problem| (!problem.loses_code, is_peripheral(&problem.path)));
        let rows = problems.iter().map(|it| vec![left(if it.loses_code { BAD } else { PLAIN }, self.view.problem(it))]);
        self.filled(List::new(Topic::Problems, "Problems", grouped(problems.len())), rows)
    }

    fn safety_net(&self) -> Option<List> {
        // Each rule gets its turn before any has a second row.
        let by_rule = advice::safety_net(self.report).collect::<Vec<_>>();
        let mut ranked: Vec<_> =
            by_rule.chunk_by(|a, b| a.rule == b.rule).flat_map(|all| all.iter().enumerate()).collect();
        ranked.sort_by_key(|(turn, _)| *turn);
        let rows = ranked.iter().map(|(_, one)| vec![left(PLAIN, advice::sentence(one, self.view))]);
        self.filled(List::new(Topic::SafetyNet, "Safety net", count(ranked.len(), "warning")), rows)
    }
}
