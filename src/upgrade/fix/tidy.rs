//! Removes what was there only for the sake of a removed hatch: an import of a type, or a lint comment.

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use rayon::prelude::*;

use crate::edit::lines::removal_of;
use crate::edit::nodes::{each_node, range_of};
use crate::edit::{Edit, lint_comments};
use crate::support::words::{is_listed, occurrences};
use crate::syntax::Language;
use crate::trial::{Engine, Fix, FixKind, Overlay};
use crate::tsconfig::Flag;

/// JSX is compiled to uses of these names.
const JSX_FACTORIES: &str = "React h jsx createElement Fragment";

/// Gives the files with the fixes applied and tidied.
pub fn render(engine: &Engine, fixes: &[&Fix]) -> Overlay {
    let of_file = |(file, own): (&str, Vec<&Fix>)| {
        let edits: Vec<&Edit> = own.iter().flat_map(|fix| &fix.edits).collect();
        let further = |program: &Program| {
            [lint_comments::remove_stale(program, &edits), unused_imports(engine, file, program, &edits)].concat()
        };
        let further = engine.with_program(file, further).filter(|further| !further.is_empty())?;
        Some(Fix::new(file, FixKind::Inert, further, 0..0))
    };
    let further: Vec<Fix> = Fix::by_file(fixes).into_par_iter().filter_map(of_file).collect();
    engine.apply(&Overlay::default(), &Vec::from_iter(fixes.iter().copied().chain(&further)))
}

fn unused_imports(engine: &Engine, file: &str, program: &Program, edits: &[&Edit]) -> Vec<Edit> {
    let (text, edited) = (program.source_text, Edit::apply(program.source_text, edits.iter().copied()));
    // Elsewhere the compiler had dropped an import that only types used. A template can use a name in another spelling.
    let keeps_imports = !matches!(Language::of(file), Some(Language::TypeScript | Language::Tsx))
        || engine.project_of(file).is_none_or(|it| {
            it.flags.as_read(Flag::VERBATIM_MODULE_SYNTAX)
                || ["preserveValueImports", "importsNotUsedAsValues"]
                    .iter()
                    .any(|name| it.config.option(name).is_some())
        });
    let mut has_jsx = false;
    each_node(program, |node, _| has_jsx |= matches!(node, AstKind::JSXElement(_) | AstKind::JSXFragment(_)));
    let is_unused = |it: &ImportDeclarationSpecifier| {
        let (name, left) = (it.local().name.as_str(), occurrences(&edited, it.local().name.as_str()).count());
        left == occurrences(&text[range_of(it)], name).count()
            && occurrences(text, name).count() > left
            && !(has_jsx && is_listed(name, JSX_FACTORIES))
    };
    // Without its last import or export, a file is no module.
    let mut declarations = program.body.iter().filter(|it| it.is_module_declaration()).count();
    let mut found = Vec::new();
    for statement in &program.body {
        let Statement::ImportDeclaration(import) = statement else { continue };
        let Some(all) = import.specifiers.as_ref().filter(|all| !all.is_empty()) else { continue };
        let is_erased = import.import_kind.is_type() || !keeps_imports;
        let is_named = |it: &ImportDeclarationSpecifier| matches!(it, ImportDeclarationSpecifier::ImportSpecifier(_));
        let says_type = |it: &ImportDeclarationSpecifier| matches!(it, ImportDeclarationSpecifier::ImportSpecifier(it) if it.import_kind.is_type());
        let goes = |it: &ImportDeclarationSpecifier| (is_erased || says_type(it)) && is_unused(it);
        let Some(last_kept) = all.iter().rposition(|it| !goes(it)) else {
            if is_erased && declarations > 1 {
                declarations -= 1;
                found.push(removal_of(text, range_of(statement)));
            }
            continue;
        };
        let earlier = all[..=last_kept].windows(2).filter(|pair| goes(&pair[0]) && is_named(&pair[0]));
        let earlier = earlier.map(|pair| range_of(&pair[0]).start..range_of(&pair[1]).start);
        let later = all.last().filter(|_| last_kept + 1 < all.len() && is_named(&all[last_kept]));
        let ranges = earlier.chain(later.map(|last| range_of(&all[last_kept]).end..range_of(last).end));
        found.extend(ranges.filter(|range| !text[range.clone()].contains('/')).map(Edit::remove));
    }
    found
}
