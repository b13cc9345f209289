//! Renders the result of `plan` for a pull request or an issue.

use super::writer::{self as markdown, Markdown};
use crate::report::content::plan::{COLUMNS, cells};
use crate::report::content::{Roadmap, patch, phrases};

impl Roadmap<'_> {
    pub(super) fn markdown(&self) -> String {
        let mut text = Markdown::new(&format!("Flags to turn on for preset {}", self.report.preset.name));
        text.paragraph(&format!("The score is {} ({}).", phrases::score(self.score), phrases::grades(self.score)));
        text.table(
            &COLUMNS,
            "lrrrrr",
            self.plan.prices.iter().map(|price| cells(price).map(|cell| markdown::escape(&cell)).to_vec()),
        );
        text.list(
            self.notes()
                .into_iter()
                .chain((self.plan.runs > 0).then(|| format!("Measured with {}.", self.measured_with())))
                .chain(self.unmeasured().iter().map(|line| format!("Not measured: {line}"))),
        );
        text.list(
            patch::left_out_lines(&self.plan.left_out, self.report, self.view)
                .iter()
                .map(|(what, why)| format!("Left out: {what}: {why}")),
        );
        for price in self.plan.prices.iter().filter(|price| self.has_details && !price.errors.is_empty()) {
            let rows = price.errors.iter().map(|(error, _)| {
                vec![
                    markdown::code(&self.error_line(error)),
                    markdown::escape(&error.code.to_string()),
                    markdown::escape(error.headline()),
                ]
            });
            text.heading(price.flag.name()).table(&["Place", "Code", "Message"], "lll", rows);
        }
        text.finish()
    }
}
