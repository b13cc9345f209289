//! Topics as docs/rules.md shows them.

use crate::report::content::explain::Topic;
use crate::support::words;

impl Topic {
    pub(in crate::report) fn markdown(&self) -> String {
        let summary = words::capitalised(self.text.summary);
        let mut text = format!("### {}\n\n{summary}. {}\n\n", self.name, self.facts);
        if !self.formula.is_empty() {
            text += &format!("```text\n{}\n```\n\n", self.formula);
        }
        let wrapping = textwrap::Options::new(120).word_splitter(textwrap::WordSplitter::NoHyphenation);
        text += &format!("{}\n", textwrap::fill(self.text.why, wrapping));
        self.examples().fold(text, |text, (title, code)| format!("{text}\n{title}:\n\n```ts\n{code}\n```\n"))
    }
}

pub fn render(topics: &[Topic]) -> String {
    if let [single] = topics {
        return single.markdown();
    }
    let mut text = "# Rules and flags\n\nThis page is the output of `tsharden explain --format markdown`.\n".to_owned();
    for section in topics.chunk_by(|a, b| a.section == b.section) {
        text += &format!("\n## {}\n", section[0].section);
        section.iter().for_each(|topic| text += &format!("\n{}", topic.markdown()));
    }
    text
}
