//! Gathers what a walk finds into a [`FileScan`].

use compact_str::CompactString;
use oxc_span::Span;

use super::component::Scripts;
use super::scopes::Scopes;
use super::{FileScan, Hatch, Outline, Rule, Signature, comments, header, signature};
use crate::tree::lines::Lines;

pub struct Collector<'a> {
    pub text: &'a str,
    pub lines: &'a Lines<'a>,
    pub scopes: Scopes<'a>,
    pub scan: FileScan,
    scripts: &'a Scripts,
    is_brief: bool,
}

/// A hatch as a walk sees it.
pub struct Sighting<'a> {
    pub rule: Rule,
    /// What to underline.
    pub span: Span,
    /// The start of the whole expression.
    pub start: u32,
    /// The code that tells it from other hatches of its rule.
    pub subject: [&'a str; 2],
}

impl<'a> Sighting<'a> {
    pub fn new(rule: Rule, span: Span, subject: &'a str) -> Self {
        Self { rule, span, start: span.start, subject: [subject, ""] }
    }
}

impl<'a> Collector<'a> {
    pub fn new(text: &'a str, lines: &'a Lines<'a>, scripts: &'a Scripts, is_brief: bool) -> Self {
        let imports = scripts.sources.iter().map(|source| source.as_str().into()).collect();
        let scan = FileScan { lines: lines.count(), imports, ..FileScan::default() };
        Self { text, lines, scopes: Scopes::new(), scan, scripts, is_brief }
    }

    pub fn is_component(&self) -> bool {
        self.scripts.blocks.first().is_some_and(|block| block.start > 0)
    }

    pub fn source(&self, span: Span) -> &'a str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// Returns the hatch's index.
    pub fn record(&mut self, sighting: Sighting) -> u32 {
        self.record_in(self.scopes.current(), sighting)
    }

    pub fn record_in(&mut self, scope: u32, sighting: Sighting) -> u32 {
        let position = self.lines.position(sighting.span.start as usize);
        let end = self.lines.position(sighting.span.end as usize);
        let signature = (!self.is_brief).then(|| Signature {
            code: signature::hash(&sighting.subject),
            line: signature::hash(&[self.lines.text_of(position.line).unwrap_or_default()]),
        });
        self.scan.hatches.push(Hatch {
            rule: sighting.rule,
            weight: sighting.rule.weight(),
            position,
            width: if end.line == position.line { end.column.saturating_sub(position.column) } else { u32::MAX },
            first_line: self.lines.line(sighting.start as usize),
            scope: self.scopes.list(scope),
            signature: signature.unwrap_or_default(),
        });
        self.scan.hatches.len() as u32 - 1
    }

    /// Returns the import's index.
    pub fn import(&mut self, specifier: &str) -> u32 {
        self.scan.imports.push(specifier.into());
        self.scan.imports.len() as u32 - 1
    }

    pub fn finish(mut self, all_comments: impl Iterator<Item = Span>) -> FileScan {
        all_comments.for_each(|comment| comments::read(&mut self, comment));
        let mut pragma = Span::default();
        for block in &self.scripts.blocks {
            let (found, at) = header::read(self.text, block.clone());
            self.scan.header.is_generated |= found.is_generated;
            if found.check.is_some() {
                (self.scan.header.check, pragma) = (found.check, Span::new(at.start as u32, at.end as u32));
            }
            for comment in header::leading_comments(&self.text[..block.end], block.start) {
                self.scan.imports.extend(comments::referenced_file(&self.text[comment]).map(CompactString::from));
            }
        }
        if self.scan.header.check == Some(false) {
            self.record(Sighting::new(Rule::TsNocheck, pragma, ""));
        }
        self.scan.hatches.shrink_to_fit();
        let outline = if self.is_brief { Outline::default() } else { self.scopes.outline() };
        FileScan { scopes: self.scopes.finish(), outline, ..self.scan }
    }
}
