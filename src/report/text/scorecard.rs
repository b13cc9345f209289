//! The scorecard, which is the default output. It fits the grade, the main problems and the next steps on one screen.

mod head;
mod lists;
mod steps;
mod types;

use super::page::{BOLD, Cell, DIM, GOOD, PLAIN, Page};
use crate::report::content::Audit;
use crate::support::words::grouped;

const SCREEN_LINES: usize = 40;
const ALL: &str = "--all";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Topic {
    Caveats,
    Types,
    TypesByProject,
    Unknowns,
    Projects,
    Flags,
    Hatches,
    Markers,
    Files,
    Unchecked,
    Problems,
    SafetyNet,
    Design,
}

/// No list starts with more rows than this.
const MAX_ROWS: usize = 8;

/// The row limits to apply to the lists, in this order, until the scorecard fits.
#[rustfmt::skip]
const CUTS: &[(Topic, usize)] = {
    use Topic::*;
    &[
        (Types, 5), (TypesByProject, 3),
        (Unchecked, 3), (SafetyNet, 3), (Unknowns, 3), (Projects, 6), (Problems, 5), (Hatches, 4), (Files, 0),
        (SafetyNet, 2), (Unchecked, 1), (Projects, 4), (Problems, 3), (Hatches, 3), (SafetyNet, 1), (Flags, 5),
        (Hatches, 2), (Projects, 3), (Unknowns, 1), (Problems, 1), (Unchecked, 0), (SafetyNet, 0), (Flags, 3),
        (TypesByProject, 0),
        (Unknowns, 0), (Problems, 0), (Hatches, 0), (Caveats, 2), (Flags, 2), (Projects, 2), (Flags, 1),
        (Projects, 0), (Flags, 0), (Caveats, 1), (Types, 4), (Types, 3), (Types, 1), (Types, 0),
    ]
};

/// A heading with a summary, and rows that can be left out.
struct List {
    topic: Topic,
    title: &'static str,
    gist: String,
    /// The text to add to the heading if no row is shown.
    in_brief: Option<String>,
    column_titles: Option<Vec<Cell>>,
    rows: Vec<Vec<Cell>>,
    /// The number of entries, including those without a row.
    entries: usize,
    entries_in_a_row: usize,
    /// Whether the list only says that nothing is wrong.
    is_good_news: bool,
}

impl List {
    fn new(topic: Topic, title: &'static str, gist: impl Into<String>) -> Self {
        let (gist, rows) = (gist.into(), Vec::new());
        Self {
            topic,
            title,
            gist,
            in_brief: None,
            column_titles: None,
            rows,
            entries: 0,
            entries_in_a_row: 1,
            is_good_news: false,
        }
    }

    fn praise(topic: Topic, title: &'static str) -> Self {
        Self { is_good_news: true, ..Self::new(topic, title, "") }
    }

    fn with_rows(self, most: usize, rows: impl ExactSizeIterator<Item = Vec<Cell>>) -> Self {
        Self { entries: rows.len(), rows: rows.take(most).collect(), ..self }
    }

    fn left_out(&self) -> usize {
        self.entries.saturating_sub(self.rows.len() * self.entries_in_a_row)
    }

    fn is_changed_by(&self, cut @ (topic, rows): (Topic, usize)) -> bool {
        self.topic == topic && (self.rows.len() > rows || removes_heading(cut))
    }

    fn write(&self, page: &mut Page) {
        if !self.title.is_empty() {
            let more = (self.left_out() > 0).then(|| format!("{} not shown", grouped(self.left_out())));
            let more = if self.rows.is_empty() { self.in_brief.clone() } else { more };
            let gist: Vec<String> = [self.gist.clone()].into_iter().filter(|it| !it.is_empty()).chain(more).collect();
            let style = if self.rows.is_empty() { PLAIN } else { DIM };
            page.put(if self.is_good_news { GOOD } else { BOLD }, self.title).indent(2);
            page.flow(self.title.len() + 2, 2, style, &gist.join(" · "));
        }
        let titles = self.column_titles.iter().filter(|_| !self.rows.is_empty());
        page.table(titles.chain(&self.rows).cloned());
    }
}

/// Whether a cut removes the whole list. The worst file, for one, needs no heading because a next step names it.
fn removes_heading(cut: (Topic, usize)) -> bool {
    matches!(cut, (Topic::Files | Topic::TypesByProject, 0))
}

pub fn write(page: &mut Page, audit: &Audit) {
    let is_fitted = !audit.shows_all && !audit.lists_findings;
    let head = head::Head::of(audit);
    let mut lists = lists::all(audit, if is_fitted { MAX_ROWS } else { usize::MAX });
    let mut steps = audit.steps(audit.view);
    let mut cuts = CUTS.iter().filter(|_| is_fitted);
    let asked: &[&str] = if audit.coverage.is_some() { &["--types", ALL] } else { &[ALL] };
    let (mut is_cut, mut in_full) = (false, audit.view.command("audit", asked));
    loop {
        is_cut |= lists.iter().any(|list| list.left_out() > 0);

        let write = |page: &mut Page| {
            page.is_fitted = is_fitted;
            head.write(page);
            write_lists(page, &lists);
            if is_cut {
                steps::write_in_full(page, &in_full);
            }
            steps::write(page, &steps);
        };
        if !is_fitted || Page::written(false, write).lines().count() <= SCREEN_LINES {
            return write(page);
        }
        is_cut = true;
        // Laying out the page is slow, so cuts that would change nothing are skipped.
        match cuts.find(|cut| lists.iter().any(|list| list.is_changed_by(**cut))) {
            Some(cut) if removes_heading(*cut) => lists.retain(|list| list.topic != cut.0),
            Some((topic, rows)) => {
                lists.iter_mut().filter(|it| it.topic == *topic).for_each(|it| it.rows.truncate(*rows))
            }
            // Only commands that repeat very long paths get this far.
            None if steps.pop().is_some() => {}
            None if in_full != ALL => in_full = ALL.to_owned(),
            None => _ = lists.pop(),
        }
    }
}

/// Writes the lists. There is no empty line between lists that have only a heading.
fn write_lists(page: &mut Page, lists: &[List]) {
    let mut follows_heading = false;
    for list in lists {
        if list.topic != Topic::Caveats && !(follows_heading && list.rows.is_empty()) {
            page.gap();
        }
        list.write(page);
        follows_heading = list.rows.is_empty();
    }
}
