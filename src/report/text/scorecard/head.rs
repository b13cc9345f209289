//! The top of the scorecard: the grade, and what was scored.

use super::super::page::{BOLD, DIM, PLAIN, Page, WARN, WIDTH, elided, range_style};
use crate::report::content::{Audit, phrases};
use crate::score::Score;
use crate::tree::path;

const BAR_CELLS: usize = 20;

pub struct Head {
    name: String,
    preset: String,
    score: Score,
    expectation: Option<String>,
    facts: Vec<String>,
}

impl Head {
    pub fn of(audit: &Audit) -> Self {
        let (report, view) = (audit.shown(), audit.view);
        let revision = view.revision.map(|revision| format!(" at {revision}")).unwrap_or_default();
        let facts = [phrases::sizes(report)].into_iter().chain(phrases::compilers(report, view));
        Self {
            name: format!("{}{revision}", path::name_of(&report.root)),
            preset: report.preset.name.clone(),
            score: audit.shown_score(),
            expectation: audit.expectation(),
            facts: facts.chain(audit.stand_ins().filter(|_| audit.shows_all)).collect(),
        }
    }

    pub fn write(&self, page: &mut Page) {
        let (score, style) = (self.score, range_style(self.score.total(), self.score.max()));
        let [name, preset] = [(&self.name, WIDTH / 2), (&self.preset, WIDTH / 3)]
            .map(|(text, room)| elided(&crate::support::words::printable(text), room));
        page.put(BOLD, name).put(DIM, format!(" · preset {preset}")).end().gap();
        let cells = |value: f64| (value / 100.0 * BAR_CELLS as f64).round() as usize;
        let (sure, possible) = (cells(score.total()), cells(score.max()));
        let (grade, halves) = (phrases::grade_and_score(score.into()), phrases::halves(score));
        page.indent(2).put(style.bold(), &grade);
        page.indent(2).put(style, "█".repeat(sure) + &"▒".repeat(possible - sure));
        page.put(DIM, "░".repeat(BAR_CELLS - possible));
        if grade.len() + BAR_CELLS + halves.chars().count() + 6 > WIDTH {
            page.end();
        }
        page.indent(2).put(PLAIN, halves).end();
        self.expectation.iter().for_each(|line| _ = page.paragraph(2, WARN, line));
        self.facts.iter().for_each(|line| _ = page.paragraph(2, DIM, line));
    }
}
