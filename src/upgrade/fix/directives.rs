//! Removes `@ts-ignore`, `@ts-expect-error` and `@ts-strict-ignore`, or turns `@ts-ignore` into `@ts-expect-error`.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;

use super::candidate::{Batch, Candidate, Choices, Untried};
use crate::edit::Edit;
use crate::edit::comments::{comment_at, remove_comment};
use crate::edit::lines::{line_around, line_covered_by, removal_of};
use crate::edit::nodes::{each_node, range_of};
use crate::rules::Rule;
use crate::rules::hatches::directives::TS_IGNORE;
use crate::syntax::Language;
use crate::tree::path;
use crate::trial::{Engine, Fix, FixKind};
use crate::tsconfig::{Flag, split_specifier};
use crate::workspace::Role;

pub fn choices(engine: &Engine, file: &str, program: &Program, rule: Rule, range: Range<usize>) -> Choices {
    let (text, covered) = (program.source_text, line_covered_by(program.source_text, range.start));
    let mut to_expect_error = None;
    if rule.is(&TS_IGNORE) {
        // The compiler copies JSDoc into declarations, where the directive goes on working.
        let is_jsdoc = comment_at(program, range.start).is_some_and(|comment| text[comment].starts_with("/**"));
        if engine.is_shipped_as_source(file) || (is_jsdoc && engine.publisher(file).is_some()) {
            return Err(Untried::NeededByUsers);
        }
        let specifiers = covered.as_ref().map(|line| specifiers_in(program, line)).unwrap_or_default();
        if !specifiers.iter().all(|it| always_resolves(engine, file, it)) {
            return Err(Untried::DependsOnBuild);
        }
        to_expect_error = text[range.clone()]
            .ends_with("ignore")
            .then(|| Edit::replace(range.end - "ignore".len()..range.end, "expect-error"));
    }
    let statement = line_around(text, range.start).start..covered.map_or(range.end, |line| line.end + 1);
    let candidate = |edit: Edit| {
        let fix = Fix { target: range.start, ..Fix::new(file, FixKind::Inert, vec![edit], statement.clone()) };
        Candidate { fix, batch: Batch::Directive, probe: None }
    };
    Ok(remove_comment(program, range.start).into_iter().chain(to_expect_error).map(candidate).collect())
}

/// The comment of typescript-strict-plugin does nothing once the whole project has `strict`.
pub fn strict_opt_out(engine: &Engine, file: &str, program: &Program, range: Range<usize>) -> Choices {
    let (text, project) = (program.source_text, engine.project_of(file).ok_or(Untried::Unchecked)?);
    let mut members = Flag::all().filter(|flag| flag.is_strict_member() && flag.exists_in(project.flags.version));
    if !text[range.clone()].contains("strict-ignore") || !members.all(|flag| project.flags.as_read(flag)) {
        return Err(Untried::NoEdit);
    }
    let comment = program.comments.iter().map(|it| range_of(&it.span)).find(|it| it.contains(&range.start));
    let edit = removal_of(text, range_to_remove(text, comment.ok_or(Untried::NoEdit)?, range.clone()));
    let fix = Fix { target: range.start, ..Fix::new(file, FixKind::Inert, vec![edit], range) };
    Ok(vec![Candidate { fix, batch: Batch::Rewrite, probe: None }])
}

/// Gives the whole comment if it says nothing else, the directive's line if that lies inside it, and else the directive.
fn range_to_remove(text: &str, comment: Range<usize>, directive: Range<usize>) -> Range<usize> {
    let lines_with_words = text[comment.clone()].lines().filter(|line| line.contains(char::is_alphanumeric)).count();
    let line = line_around(text, directive.start);
    if lines_with_words <= 1 {
        comment
    } else if comment.start < line.start && line.end < comment.end {
        line.end - text[line.clone()].trim_start().len()..line.end
    } else {
        directive
    }
}

fn specifiers_in<'a>(program: &Program<'a>, line: &Range<usize>) -> Vec<&'a str> {
    let mut found = Vec::new();
    each_node(program, |node, ancestors| {
        let (AstKind::StringLiteral(literal), Some(parent)) = (node, ancestors.last()) else { return };
        let is_specifier = match parent {
            AstKind::CallExpression(call) => call.is_require_call(),
            AstKind::ImportExpression(_) | AstKind::TSImportType(_) | AstKind::TSExternalModuleReference(_) => true,
            AstKind::ImportDeclaration(_) | AstKind::ExportFromDeclaration(_) | AstKind::ExportAllDeclaration(_) => {
                true
            }
            _ => false,
        };
        let statement = range_of(parent);
        if is_specifier && statement.start <= line.end && line.start < statement.end {
            found.push(literal.value.as_str());
        }
    });
    found
}

/// Whether an import leads to the same types in a fresh clone as after a build.
fn always_resolves(engine: &Engine, file: &str, specifier: &str) -> bool {
    let (packages, folder) = (&engine.loader.packages, path::folder_of(file));
    if specifier.starts_with('.') {
        let written = path::join(folder, specifier);
        let stem = Language::of(&written).and(written.rsplit_once('.')).map_or(&*written, |(stem, _)| stem);
        let is_source =
            |ending: &str| engine.file(&format!("{stem}{ending}")).is_some_and(|it| it.role != Role::Generated);
        return [".ts", ".tsx", ".mts", ".cts", "/index.ts", "/index.tsx"].into_iter().any(is_source);
    }
    let name = split_specifier(specifier).0;
    let is_in = |key: &str| packages.manifests_up(folder).any(|manifest| manifest.json[key].get(name).is_some());
    let is_optional = is_in("optionalDependencies") || is_in("peerDependenciesMeta");
    let is_installed = is_in("dependencies") || is_in("devDependencies");
    specifier.starts_with("node:")
        || (is_installed && !is_optional && packages.workspace_package(name, folder).is_none())
}
