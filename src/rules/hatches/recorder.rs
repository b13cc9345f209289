//! The context through which a hatch rule records its findings.

use oxc_span::Span;

use crate::rules::signature::{self, Signature};
use crate::rules::{Finding, Rule};
use crate::syntax::{Comment, Cursor};

const MAX_NODE_BYTES: usize = 200;

pub struct Recorder<'c, 'a> {
    pub cursor: &'c mut Cursor<'a>,
    pub(in crate::rules) findings: &'c mut Vec<Finding>,
    pub(in crate::rules) skips_signatures: bool,
}

impl Recorder<'_, '_> {
    pub fn record(&mut self, rule: impl Into<Rule>, span: Span) -> &mut Finding {
        self.record_in(rule, span, span.start, &[self.cursor.source(span)])
    }

    /// Records a finding that underlines `highlight`, in an expression that begins at `start`. `subject` is the code
    /// that its signature is computed from.
    pub fn record_in(&mut self, rule: impl Into<Rule>, highlight: Span, start: u32, subject: &[&str]) -> &mut Finding {
        let (range, lines) = (self.cursor.range(highlight), self.cursor.lines);
        let signature = (!self.skips_signatures).then(|| Signature {
            code: signature::hash(subject),
            line: signature::hash(&[lines.text_of(range.start.line).unwrap_or_default()]),
        });
        let finding = Finding::new(rule.into(), range, self.cursor.scope(), signature.unwrap_or_default());
        self.findings.push_mut(Finding { first_line: lines.line(start as usize), ..finding })
    }

    /// Records a comment directive. Its signature comes from the code that it covers.
    pub fn record_directive(&mut self, rule: impl Into<Rule>, comment: &Comment, word: Span) -> &mut Finding {
        let lines = self.cursor.lines;
        let next = lines.line(comment.span.end as usize) + 1;
        let mut following = (next..next + 8).filter_map(|line| lines.text_of(line)).map(str::trim_start);
        let covered = following.find(|line| !line.is_empty() && !line.starts_with("//")).unwrap_or_default();
        // In a template it covers the next node, which may be on its own line.
        let node = comment.is_in_template.then(|| {
            let rest = self.cursor.text[comment.span.end as usize..].trim_start_matches("-->").trim_start();
            rest[..rest.floor_char_boundary(MAX_NODE_BYTES)].split('>').next().unwrap_or_default()
        });
        self.record_in(rule, word, comment.span.start, &[node.unwrap_or(covered)])
    }
}
