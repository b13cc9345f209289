//! Lists the declarations of published packages whose type a repair changes. Their users will see the change.

use oxc_ast::AstKind;
use oxc_ast::ast::*;

use crate::edit::nodes::{each_node, range_of};
use crate::support::words::is_listed;
use crate::syntax::{Language, with_program};
use crate::tree::lines::Lines;
use crate::tree::path;
use crate::trial::{Engine, Fix, FixKind};

/// These folders at the top of a package hold code that its users do not import.
const UNSHIPPED_FOLDERS: &str = "bench benchmark benchmarks demo demos docs example examples sample samples scripts";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Declaration {
    pub file: String,
    pub line: u32,
    /// The name with those of the declarations around it, such as `Cart.total`.
    pub name: String,
}

pub fn declarations(engine: &Engine, fixes: &[&Fix]) -> Vec<Declaration> {
    let mut found = Vec::new();
    for (file, own) in Fix::by_file(fixes).into_iter().filter(|(file, _)| is_seen_by_users(engine, file)) {
        let offsets = Vec::from_iter(own.iter().filter(|fix| fix.kind == FixKind::Type).map(|fix| fix.target));
        let Some((source, language)) = engine.source(file).zip(Language::of(file)).filter(|_| !offsets.is_empty())
        else {
            continue;
        };
        let (mut names, lines) = (vec![Some(Vec::new()); offsets.len()], Lines::new(source.text()));
        let _ = with_program(source.text(), language, |program| {
            let has_export_list = program.body.iter().any(|it| matches!(it, Statement::ExportNamedDeclaration(_)));
            each_node(program, |node, ancestors| {
                let range = range_of(&node);
                let is_local = ancestors.len() == 1
                    && !has_export_list
                    && matches!(node, AstKind::Function(_) | AstKind::VariableDeclaration(_));
                for (_, path) in
                    offsets.iter().zip(&mut names).filter(|(at, _)| range.start < **at && **at <= range.end)
                {
                    path.take_if(|_| is_local || is_private(node));
                    path.iter_mut().for_each(|path| path.extend(name_of(node)));
                }
            });
        });
        let visible = offsets.iter().zip(names).filter_map(|(at, path)| Some((lines.line(*at), path?.join("."))));
        found.extend(visible.map(|(line, name)| Declaration { file: file.to_owned(), line, name }));
    }
    found.sort();
    found.dedup_by(|a, b| (&a.file, &a.name) == (&b.file, &b.name));
    found
}

pub fn is_seen_by_users(engine: &Engine, file: &str) -> bool {
    let is_aside = |below: &str| path::segments(below).next().is_some_and(|top| is_listed(top, UNSHIPPED_FOLDERS));
    engine.publisher(file).is_some_and(|package| !path::below(&package.folder, file).is_some_and(is_aside))
}

fn is_private(node: AstKind) -> bool {
    match node {
        AstKind::MethodDefinition(MethodDefinition { accessibility, key, .. })
        | AstKind::PropertyDefinition(PropertyDefinition { accessibility, key, .. }) => {
            *accessibility == Some(TSAccessibility::Private) || key.is_private_identifier()
        }
        other => matches!(other, AstKind::FunctionBody(_)),
    }
}

fn name_of(node: AstKind) -> Option<String> {
    match node {
        AstKind::Class(Class { id: Some(id), .. })
        | AstKind::Function(Function { id: Some(id), .. })
        | AstKind::TSInterfaceDeclaration(TSInterfaceDeclaration { id, .. })
        | AstKind::TSTypeAliasDeclaration(TSTypeAliasDeclaration { id, .. }) => Some(id.name.to_string()),
        AstKind::MethodDefinition(MethodDefinition { key, .. })
        | AstKind::PropertyDefinition(PropertyDefinition { key, .. })
        | AstKind::TSMethodSignature(TSMethodSignature { key, .. })
        | AstKind::TSPropertySignature(TSPropertySignature { key, .. }) => key.static_name().map(Into::into),
        AstKind::VariableDeclarator(it) => it.id.get_identifier_name().map(|name| name.to_string()),
        _ => None,
    }
}
