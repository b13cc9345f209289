//! Reads the literal settings in a tool's JavaScript or JSON config, without running it.

use oxc_allocator::Allocator;
use oxc_ast::ast::{Expression, ObjectExpression, ObjectPropertyKind};
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::{Language, limits, parse};
use crate::tree::lines::{Lines, Position};

/// A `key: value` pair whose value is a literal, or an array that starts with a literal.
#[derive(Debug)]
pub struct Literal {
    /// The path of keys from the outermost object to this value.
    pub keys: Vec<String>,
    pub value: String,
    pub position: Position,
    /// The source text of `files` in the nearest enclosing object that has it.
    pub files: Option<String>,
}

const MAX_CONFIG_BYTES: usize = 256 << 10;
const MAX_KEYS: usize = 16;

/// Lists the literal settings, or returns `None` if the text cannot be parsed.
pub fn literals(text: &str, language: Option<Language>) -> Option<Vec<Literal>> {
    let (code, shift) = if language.is_some() { (text.to_owned(), 0) } else { (format!("({text}\n)"), 1) };
    if code.len() > MAX_CONFIG_BYTES || limits::exceeded(&code).is_some() {
        return None;
    }
    limits::with_stack_for(code.len(), || {
        let arena = Allocator::default();
        let parsed = parse::parse(&arena, &code, language.unwrap_or(Language::JavaScript));
        let lines = Lines::new(text);
        let mut reader = Reader { code: &code, lines, shift, keys: Vec::new(), files: None, found: Vec::new() };
        reader.visit_program(&parsed.program);
        (!parsed.panicked).then_some(reader.found)
    })
    .ok()?
}

struct Reader<'t> {
    code: &'t str,
    lines: Lines<'t>,
    shift: usize,
    keys: Vec<String>,
    files: Option<&'t str>,
    found: Vec<Literal>,
}

impl<'a> Visit<'a> for Reader<'_> {
    fn visit_object_expression(&mut self, it: &ObjectExpression<'a>) {
        let properties = it.properties.iter().filter_map(|property| match property {
            ObjectPropertyKind::ObjectProperty(property) => Some((property.key.static_name()?, property)),
            ObjectPropertyKind::SpreadProperty(_) => None,
        });
        let own_files = properties.clone().find(|(key, _)| matches!(&**key, "files" | "include" | "includes"));
        let own_files = own_files.filter(|(_, files)| !matches!(files.value, Expression::ObjectExpression(_)));
        let outer_files = self.files;
        self.files = own_files.map(|(_, files)| files.value.span().source_text(self.code)).or(outer_files);
        for (key, property) in properties.filter(|_| self.keys.len() < MAX_KEYS).collect::<Vec<_>>() {
            self.keys.push(key.into_owned());
            let value = match property.value.get_inner_expression() {
                Expression::ArrayExpression(list) => list.elements.first().and_then(|first| first.as_expression()),
                other => Some(other),
            };
            if let Some(value) = value.filter(|value| value.is_literal()) {
                self.found.push(Literal {
                    keys: self.keys.clone(),
                    value: value.span().source_text(self.code).trim_matches(['"', '\'']).to_owned(),
                    position: self.lines.position(property.span.start as usize - self.shift),
                    files: self.files.map(|files| files[..files.floor_char_boundary(1_000)].to_owned()),
                });
            }
            self.visit_expression(&property.value);
            self.keys.pop();
        }
        for property in &it.properties {
            if let ObjectPropertyKind::SpreadProperty(spread) = property {
                self.visit_expression(&spread.argument);
            }
        }
        self.files = outer_files;
    }
}
