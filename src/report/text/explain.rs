//! Prints one topic of `explain`, or the list of all topics.

use super::page::{BAD, BOLD, DIM, GOOD, PLAIN, Page, left};
use crate::report::content::explain::Topic;

pub fn write(page: &mut Page, topics: &[Topic]) {
    match topics {
        [single] => explain(page, single),
        all => index(page, all),
    }
}

fn explain(page: &mut Page, topic: &Topic) {
    page.put(BOLD, topic.name).put(PLAIN, ": ").flow(topic.name.len() + 2, 2, PLAIN, topic.text.summary);
    page.paragraph(0, DIM, &topic.facts).gap().lines(2, PLAIN, topic.formula.lines());
    page.gap().paragraph(0, PLAIN, topic.text.why);
    for ((title, code), style) in topic.examples().zip([BAD, GOOD]) {
        page.heading(title).lines(2, style, code.lines());
    }
}

fn index(page: &mut Page, topics: &[Topic]) {
    for section in topics.chunk_by(|a, b| a.section == b.section) {
        let rows = section.iter().map(|topic| vec![left(PLAIN, topic.name), left(DIM, topic.text.summary)]);
        page.titled_table(section[0].section, rows);
    }
    page.gap().hint("To read about one", "tsharden explain NAME");
}
