//! Prints one topic of `explain`, or the list of all topics.

use super::page::{BAD, BOLD, COMMAND, DIM, GOOD, PLAIN, Page, left};
use crate::report::content::explain::Topic;

pub fn write(page: &mut Page, topics: &[Topic]) {
    match topics {
        [single] => single.write(page),
        all => index(page, all),
    }
}

impl Topic {
    fn write(&self, page: &mut Page) {
        page.put(BOLD, self.name).put(PLAIN, ": ").flow(self.name.len() + 2, 2, PLAIN, self.text.summary);
        page.paragraph(0, DIM, &self.facts).gap();
        self.formula.lines().for_each(|line| _ = page.indent(2).put(PLAIN, line).end());
        page.gap().paragraph(0, PLAIN, self.text.why);
        for ((title, code), style) in self.examples().zip([BAD, GOOD]) {
            page.heading(title);
            code.lines().for_each(|line| _ = page.indent(2).put(style, line).end());
        }
    }
}

fn index(page: &mut Page, topics: &[Topic]) {
    for section in topics.chunk_by(|a, b| a.section == b.section) {
        let rows: Vec<_> =
            section.iter().map(|topic| vec![left(PLAIN, topic.name), left(DIM, topic.text.summary)]).collect();
        page.heading(section[0].section).table(2, &rows);
    }
    page.gap().put(DIM, "To read about one: ").put(COMMAND, "tsharden explain NAME").end();
}
