//! The named declarations of a file with their extents, for places that only a checker knows of.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashMap;

use crate::syntax::{Language, with_program};

/// Deeper names tell nothing more apart, and would make a deep file cost its depth squared.
const MAX_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Scopes {
    /// By start, each with its full name.
    all: Vec<(Range<usize>, String)>,
    by_name: FxHashMap<String, Vec<Range<usize>>>,
    open: Vec<(Span, String)>,
}

impl Scopes {
    /// A file that cannot be parsed, such as a template, is all one scope.
    pub fn of(file: &str, text: &str) -> Self {
        let read = |language| {
            with_program(text, language, |program| {
                let mut scopes = Self::default();
                scopes.visit_program(program);
                scopes
            })
        };
        let mut scopes = Language::of(file).and_then(|language| read(language).ok()).unwrap_or_default();
        scopes.all.sort_by_key(|(extent, _)| extent.start);
        scopes.by_name.entry(String::new()).or_default().push(0..text.len());
        scopes
    }

    pub fn at(&self, offset: usize) -> &str {
        let started = &self.all[..self.all.partition_point(|(extent, _)| extent.start <= offset)];
        started.iter().rfind(|(extent, _)| extent.contains(&offset)).map_or("", |(_, name)| name)
    }

    /// Several for overloads and accessors, and none if there is no such scope.
    pub fn extents(&self, name: &str) -> &[Range<usize>] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }
}

impl<'a> Visit<'a> for Scopes {
    fn enter_node(&mut self, node: AstKind<'a>) {
        let name = match node {
            AstKind::Function(it) => it.name().map(|name| name.to_string()),
            AstKind::Class(it) => it.name().map(|name| name.to_string()),
            AstKind::MethodDefinition(it) => it.key.name().map(Into::into),
            AstKind::PropertyDefinition(it) => it.key.name().map(Into::into),
            AstKind::ObjectProperty(it) if it.value.is_function() => it.key.name().map(Into::into),
            AstKind::VariableDeclarator(it)
                if self.open.is_empty() || it.init.as_ref().is_some_and(|it| it.is_function()) =>
            {
                it.id.get_identifier_name().map(|name| name.to_string())
            }
            _ => None,
        };
        if let Some(name) = name.filter(|_| self.open.len() < MAX_DEPTH) {
            let (span, name) =
                (node.span(), self.open.last().map_or(name.clone(), |(_, outer)| format!("{outer}.{name}")));
            let extent = span.start as usize..span.end as usize;
            self.by_name.entry(name.clone()).or_default().push(extent.clone());
            self.all.push((extent, name.clone()));
            self.open.push((span, name));
        }
    }

    fn leave_node(&mut self, node: AstKind<'a>) {
        self.open.pop_if(|(span, _)| *span == node.span());
    }
}
