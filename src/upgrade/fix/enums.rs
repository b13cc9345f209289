//! Turns an enum into a constant object and a union of the same name, where the program cannot tell.

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use rayon::prelude::*;

use super::candidates::Candidate;
use crate::rules::Finding;
use crate::support::words::occurrences;
use crate::syntax::{Language, with_program};
use crate::tree::lines::Lines;
use crate::upgrade::rewrite::nodes::{each_node, range_of};
use crate::upgrade::rewrite::text::{indent_at, newline_at};
use crate::upgrade::rewrite::{Job, Proposal, Splice, Stage};
use crate::workspace::File;

pub struct KeptEnum {
    pub file: String,
    pub line: u32,
    pub name: String,
    pub why: Hindrance,
}

#[derive(Clone)]
pub enum Hindrance {
    Ambient,
    Merged,
    Computed,
    /// In this file, on this line. Only an enum with numbers has the reverse entries that these would miss.
    ReverseLookup(String, u32),
    Iterated(String, u32),
}

struct Rewrite {
    splices: Vec<Splice>,
    has_numbers: bool,
    is_exported: bool,
}

pub fn candidates(job: Job, stage: &Stage, enums: &[(&File, &Finding)], kept: &mut Vec<KeptEnum>) -> Vec<Candidate> {
    let of_enum = |(file, finding): &(&File, &Finding)| {
        let source = stage.source(&file.path)?;
        let start = Lines::new(&source.text).offset(finding.range.start);
        let (name, rewrite) =
            with_program(&source.text, Language::of(&file.path)?, |program| rewrite_at(program, start)).ok()??;
        let judged = rewrite.and_then(|rewrite| {
            // Scripts share their names, and any module can add to an exported one.
            let is_shared = rewrite.is_exported || file.scan.syntax.types.is_script;
            let mut others = job.report.files.iter().filter(|other| is_shared || other.path == file.path);
            let hindrance = others
                .find_map(|other| use_in(stage, &other.path, &name, rewrite.has_numbers, other.path == file.path));
            hindrance.map_or(Ok(rewrite.splices), Err)
        });
        Some(match judged {
            Ok(splices) => Ok(Candidate::new(
                Proposal { alters_syntax: true, ..Proposal::new(&file.path, splices, start..start + 1) },
                finding.rule,
            )),
            Err(why) => Err(KeptEnum { file: file.path.clone(), line: finding.line(), name, why }),
        })
    };
    let judged: Vec<Result<Candidate, KeptEnum>> = enums.par_iter().filter_map(of_enum).collect();
    judged.into_iter().filter_map(|one| one.map_err(|why| kept.push(why)).ok()).collect()
}

fn rewrite_at(program: &Program, start: usize) -> Option<(String, Result<Rewrite, Hindrance>)> {
    let mut found = None;
    each_node(program, |node, ancestors| match node {
        AstKind::TSEnumDeclaration(it) if range_of(it).start == start => {
            found = Some((it.id.name.to_string(), rewrite(program, it, ancestors)))
        }
        _ => {}
    });
    found
}

fn rewrite(program: &Program, it: &TSEnumDeclaration, ancestors: &[AstKind]) -> Result<Rewrite, Hindrance> {
    let is_ambient = |kind: &AstKind| match kind {
        AstKind::TSNamespaceDeclaration(it) => it.declare,
        other => matches!(other, AstKind::TSExternalModuleDeclaration(_) | AstKind::TSGlobalDeclaration(_)),
    };
    if it.declare || ancestors.iter().any(is_ambient) {
        return Err(Hindrance::Ambient);
    }
    let (text, name, whole) = (program.source_text, it.id.name.as_str(), range_of(it));
    let mut splices = vec![Splice::replace(whole.start..range_of(&it.id).end, format!("const {name} ="))];
    let (mut next, mut has_numbers) = (Some(0.0), false);
    for member in &it.body.members {
        let (key, number) = (range_of(&member.id), member.initializer.as_ref().map_or(next, number_of));
        let is_text = member.initializer.as_ref().is_some_and(Expression::is_string_literal);
        // In an object, that key sets the prototype.
        if !(is_text || number.is_some()) || member.id.static_name() == "__proto__" {
            return Err(Hindrance::Computed);
        }
        splices.push(match &member.initializer {
            Some(value) => Splice::replace(key.end..range_of(value).start, ": "),
            None => Splice::insert(key.end, format!(": {}", number.unwrap_or_default())),
        });
        (next, has_numbers) = (number.map(|number| number + 1.0), has_numbers || number.is_some());
    }
    let has_keyword = matches!(ancestors.last(), Some(AstKind::ExportDeclaration(_)));
    let (export, semicolon) = (if has_keyword { "export " } else { "" }, if text.contains(';') { ";" } else { "" });
    let next_line = [newline_at(text, whole.end), indent_at(text, whole.start)].concat();
    let ending = if text[whole.end..].starts_with(';') { "" } else { semicolon };
    splices.push(Splice::insert(
        whole.end,
        format!(" as const{semicolon}{next_line}{export}type {name} = (typeof {name})[keyof typeof {name}]{ending}"),
    ));
    let mut is_exported = has_keyword;
    each_node(program, |node, _| match node {
        AstKind::TSTypeReference(TSTypeReference { type_name: TSTypeName::QualifiedName(member), span, .. })
            if &text[range_of(&member.left)] == name =>
        {
            splices.push(Splice::insert(span.start as usize, "typeof "));
        }
        AstKind::ExportSpecifier(specifier) => is_exported |= specifier.local.name() == name,
        AstKind::ExportDefaultDeclaration(it) => is_exported |= &text[range_of(&it.declaration)] == name,
        _ => {}
    });
    Ok(Rewrite { splices, has_numbers, is_exported })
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
fn use_in(stage: &Stage, file: &str, name: &str, has_numbers: bool, declares_it: bool) -> Option<Hindrance> {
    let source = stage.source(file).filter(|source| occurrences(&source.text, name).next().is_some())?;
    let place = |node: AstKind| (file.to_owned(), Lines::new(&source.text).line(range_of(&node).start));
    let in_program = |program: &Program| {
        let (mut names, mut declarations, mut found) = (vec![name], 0, None);
        each_node(program, |node, ancestors| {
            let is_augmenting = || {
                ancestors
                    .iter()
                    .any(|it| matches!(it, AstKind::TSExternalModuleDeclaration(_) | AstKind::TSGlobalDeclaration(_)))
            };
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
            let hindrance = match ancestors.last() {
                _ if !has_numbers => None,
                // Under another name, its uses can no longer be followed.
                Some(AstKind::ExportSpecifier(it)) if it.local.name() == name && it.exported.name() != name => {
                    Some(Hindrance::Iterated as fn(_, _) -> _)
                }
                _ if !is_it => None,
                Some(AstKind::ComputedMemberExpression(it)) if range_of(&it.object) == range_of(&node) => {
                    (!it.expression.is_string_literal()).then_some(Hindrance::ReverseLookup as fn(_, _) -> _)
                }
                Some(
                    AstKind::StaticMemberExpression(_)
                    | AstKind::ExportSpecifier(_)
                    | AstKind::TSTypeReference(_)
                    | AstKind::TSQualifiedName(_)
                    | AstKind::TSTypeQuery(_),
                ) => None,
                _ => Some(Hindrance::Iterated as fn(_, _) -> _),
            };
            found = found.take().or_else(|| hindrance.map(|make| make(place(node).0, place(node).1)));
        });
        (declarations > usize::from(declares_it)).then_some(Hindrance::Merged).or(found)
    };
    with_program(&source.text, Language::of(file)?, in_program)
        .unwrap_or_else(|_| has_numbers.then(|| Hindrance::Iterated(file.to_owned(), 1)))
}
