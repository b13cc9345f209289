//! Renders the result of `plan` for a pull request or an issue.

use super::writer::{Markdown, code, escape};
use crate::report::content::plan::{COLUMNS, cells};
use crate::report::content::{Roadmap, patch, phrases};

pub fn render(roadmap @ &Roadmap { plan, report, view, score, has_details }: &Roadmap) -> String {
    let mut text = Markdown::new(&format!("Flags to turn on for preset {}", report.preset.name));
    text.paragraph(&format!("The score is {}.", phrases::with_grade(score.into())));
    text.table(COLUMNS, "lrrrrr", plan.prices.iter().map(|price| cells(price).map(|cell| escape(&cell))));
    let unmeasured = roadmap.unmeasured().into_iter().map(|line| format!("Not measured: {line}"));
    text.list(roadmap.notes().into_iter().chain(roadmap.measured_with()).chain(unmeasured));
    let left_out = patch::left_out_lines(&plan.left_out, report, view);
    text.list(left_out.iter().map(|(what, why)| format!("Left out: {what}: {why}")));
    for price in plan.prices.iter().filter(|_| has_details) {
        let rows = price.errors.iter().map(|(error, _)| {
            [code(&roadmap.error_line(error)), escape(&error.code.to_string()), escape(error.headline())]
        });
        text.titled_table(price.flag.name(), ["Place", "Code", "Message"], "lll", rows);
    }
    text.finish()
}
