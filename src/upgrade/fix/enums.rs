//! Turns an enum into a constant object and a union of the same name, where the program cannot tell.

use oxc_ast::AstKind;
use oxc_ast::ast::*;

use super::candidate::{Batch, Candidate, Choices, Untried};
use crate::edit::Edit;
use crate::edit::lines::{indent_at, newline_at};
use crate::edit::nodes::{each_node, range_of};
use crate::support::words::occurrences;
use crate::syntax::{Language, with_program};
use crate::tree::lines::Lines;
use crate::trial::{Engine, Fix, FixKind};
use crate::workspace::File;

pub struct KeptEnum {
    pub file: String,
    pub offset: usize,
    pub line: u32,
    pub name: String,
    pub why: EnumObstacle,
}

#[derive(Clone)]
pub enum EnumObstacle {
    Ambient,
    Merged,
    Computed,
    /// The use lies in this file, on this line. Only an enum with numbers has the reverse entries that these would miss.
    ReverseLookup(String, u32),
    Iterated(String, u32),
}

struct Rewrite {
    edits: Vec<Edit>,
    has_numbers: bool,
    is_exported: bool,
}

/// An enum that must stay has no candidate, and is added to `kept`.
pub fn choices(engine: &Engine, file: &File, program: &Program, start: usize, kept: &mut Vec<KeptEnum>) -> Choices {
    let (name, rewrite) = rewrite_at(program, start).ok_or(Untried::NoEdit)?;
    let judged = rewrite.and_then(|rewrite| {
        // Scripts share their names, and any module can add to an exported one.
        let is_shared = rewrite.is_exported || file.scan.syntax.types.is_script;
        let mut others = engine.report.files.iter().filter(|other| is_shared || other.path == file.path);
        let obstacle = others.find_map(|it| use_in(engine, &it.path, &name, rewrite.has_numbers, it.path == file.path));
        obstacle.map_or(Ok(rewrite.edits), Err)
    });
    match judged {
        Ok(edits) => {
            let fix = Fix::new(&file.path, FixKind::Code, edits, start..start + 1);
            Ok(vec![Candidate { fix, batch: Batch::Rewrite, probe: None }])
        }
        Err(why) => {
            let line = engine.line_of(&file.path, start);
            kept.push(KeptEnum { file: file.path.clone(), offset: start, line, name, why });
            Ok(Vec::new())
        }
    }
}

fn rewrite_at(program: &Program, start: usize) -> Option<(String, Result<Rewrite, EnumObstacle>)> {
    let mut found = None;
    each_node(program, |node, ancestors| match node {
        AstKind::TSEnumDeclaration(it) if range_of(it).start == start => {
            found = Some((it.id.name.to_string(), rewrite(program, it, ancestors)))
        }
        _ => {}
    });
    found
}

fn rewrite(program: &Program, it: &TSEnumDeclaration, ancestors: &[AstKind]) -> Result<Rewrite, EnumObstacle> {
    let is_ambient =
        |kind: &AstKind| is_augmentation(kind) || matches!(kind, AstKind::TSNamespaceDeclaration(it) if it.declare);
    if it.declare || ancestors.iter().any(is_ambient) {
        return Err(EnumObstacle::Ambient);
    }
    let (text, name, whole) = (program.source_text, it.id.name.as_str(), range_of(it));
    let mut edits = vec![Edit::replace(whole.start..range_of(&it.id).end, format!("const {name} ="))];
    let (mut next, mut has_numbers) = (Some(0.0), false);
    for member in &it.body.members {
        let (key, number) = (range_of(&member.id), member.initializer.as_ref().map_or(next, number_of));
        let is_text = member.initializer.as_ref().is_some_and(Expression::is_string_literal);
        // In an object, that key sets the prototype.
        if !(is_text || number.is_some()) || member.id.static_name() == "__proto__" {
            return Err(EnumObstacle::Computed);
        }
        edits.push(match &member.initializer {
            Some(value) => Edit::replace(key.end..range_of(value).start, ": "),
            None => Edit::insert(key.end, format!(": {}", number.unwrap_or_default())),
        });
        (next, has_numbers) = (number.map(|number| number + 1.0), has_numbers || number.is_some());
    }
    let has_keyword = matches!(ancestors.last(), Some(AstKind::ExportDeclaration(_)));
    let (export, semicolon) = (if has_keyword { "export " } else { "" }, if text.contains(';') { ";" } else { "" });
    let next_line = [newline_at(text, whole.end), indent_at(text, whole.start)].concat();
    let ending = if text[whole.end..].starts_with(';') { "" } else { semicolon };
    edits.push(Edit::insert(
        whole.end,
        format!(" as const{semicolon}{next_line}{export}type {name} = (typeof {name})[keyof typeof {name}]{ending}"),
    ));
    let mut is_exported = has_keyword;
    each_node(program, |node, _| match node {
        AstKind::TSTypeReference(TSTypeReference { type_name: TSTypeName::QualifiedName(member), span, .. })
            if &text[range_of(&member.left)] == name =>
        {
            edits.push(Edit::insert(span.start as usize, "typeof "));
        }
        AstKind::ExportSpecifier(specifier) => is_exported |= specifier.local.name() == name,
        AstKind::ExportDefaultDeclaration(it) => is_exported |= &text[range_of(&it.declaration)] == name,
        _ => {}
    });
    Ok(Rewrite { edits, has_numbers, is_exported })
}

/// Whether a node is `declare module "a"` or `declare global`.
fn is_augmentation(node: &AstKind) -> bool {
    matches!(node, AstKind::TSExternalModuleDeclaration(_) | AstKind::TSGlobalDeclaration(_))
}

fn number_of(value: &Expression) -> Option<f64> {
    match value {
        Expression::NumericLiteral(it) => Some(it.value),
        Expression::UnaryExpression(it)
            if it.operator == UnaryOperator::UnaryNegation && it.argument.is_number_literal() =>
        {
            Some(-number_of(&it.argument)?)
        }
        _ => None,
    }
}

/// Goes by the name alone, so another thing of that name errs on the safe side.
fn use_in(engine: &Engine, file: &str, name: &str, has_numbers: bool, declares_it: bool) -> Option<EnumObstacle> {
    let source = engine.source(file).filter(|source| occurrences(source.text(), name).next().is_some())?;
    let lines = Lines::new(source.text());
    let in_program = |program: &Program| {
        let (mut names, mut declarations, mut found) = (vec![name], 0, None);
        each_node(program, |node, ancestors| {
            let is_augmenting = || ancestors.iter().any(is_augmentation);
            let is_it = match node {
                AstKind::TSEnumDeclaration(TSEnumDeclaration { id, .. })
                | AstKind::TSNamespaceDeclaration(TSNamespaceDeclaration { id, .. }) => {
                    let is_script = !program.body.iter().any(Statement::is_module_declaration);
                    declarations += usize::from(id.name == name && (declares_it || is_script || is_augmenting()));
                    false
                }
                AstKind::ImportSpecifier(it) if it.imported.name() == name => {
                    names.push(it.local.name.as_str());
                    false
                }
                AstKind::IdentifierReference(it) => names.contains(&it.name.as_str()),
                AstKind::StaticMemberExpression(it) => it.property.name == name,
                _ => false,
            };
            let line = || lines.line(range_of(&node).start);
            let obstacle = match ancestors.last() {
                _ if !has_numbers => None,
                // Under another name, its uses can no longer be followed.
                Some(AstKind::ExportSpecifier(it)) if it.local.name() == name && it.exported.name() != name => {
                    Some(EnumObstacle::Iterated(file.to_owned(), line()))
                }
                _ if !is_it => None,
                Some(AstKind::ComputedMemberExpression(it)) if range_of(&it.object) == range_of(&node) => {
                    (!it.expression.is_string_literal()).then(|| EnumObstacle::ReverseLookup(file.to_owned(), line()))
                }
                Some(
                    AstKind::StaticMemberExpression(_)
                    | AstKind::ExportSpecifier(_)
                    | AstKind::TSTypeReference(_)
                    | AstKind::TSQualifiedName(_)
                    | AstKind::TSTypeQuery(_),
                ) => None,
                _ => Some(EnumObstacle::Iterated(file.to_owned(), line())),
            };
            found = found.take().or(obstacle);
        });
        (declarations > usize::from(declares_it)).then_some(EnumObstacle::Merged).or(found)
    };
    with_program(source.text(), Language::of(file)?, in_program)
        .unwrap_or_else(|_| has_numbers.then(|| EnumObstacle::Iterated(file.to_owned(), 1)))
}
