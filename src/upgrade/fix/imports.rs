//! Removes the imports of types that only the removed hatches named.

use oxc_ast::ast::*;

use crate::edit::Change;
use crate::support::words::occurrences;
use crate::syntax::{Language, with_program};
use crate::tree::text;
use crate::tsconfig::Flag;
use crate::upgrade::rewrite::nodes::{each_node, range_of};
use crate::upgrade::rewrite::text::without;
use crate::upgrade::rewrite::{Job, Proposal, Splice, Stage};

pub fn unused_since(job: Job, stage: &Stage, change: &Change) -> Vec<Proposal> {
    let Some((source, language)) = stage.source(&change.path).zip(Language::of(&change.path)) else {
        return Vec::new();
    };
    let (before, text) = (text::decode(&change.before), &*source.text);
    let project = job.file(&change.path).and_then(|file| file.project()).map(|project| &job.report.projects[project]);
    // Elsewhere the compiler had dropped an import that only types used.
    let keeps_imports = project.is_none_or(|it| {
        it.flags.as_read(Flag::VERBATIM_MODULE_SYNTAX)
            || ["preserveValueImports", "importsNotUsedAsValues"].iter().any(|name| it.config.option(name).is_some())
    });
    let is_unused = |it: &ImportDeclarationSpecifier| {
        let name = it.local().name.as_str();
        occurrences(text, name).count() == occurrences(&text[range_of(it)], name).count()
            && occurrences(&before, name).count() > occurrences(text, name).count()
    };
    let of_import = |import: &ImportDeclaration| {
        let (all, is_erased) = (import.specifiers.as_ref()?, import.import_kind.is_type() || !keeps_imports);
        let is_named = |it: &ImportDeclarationSpecifier| matches!(it, ImportDeclarationSpecifier::ImportSpecifier(_));
        let goes = |it: &ImportDeclarationSpecifier| is_erased && is_unused(it);
        let Some(last_kept) = all.iter().rposition(|it| !goes(it)) else {
            return (!all.is_empty()).then(|| vec![without(text, range_of(import))]);
        };
        let earlier = all[..=last_kept].windows(2).filter(|pair| goes(&pair[0]) && is_named(&pair[0]));
        let earlier = earlier.map(|pair| Splice::remove(range_of(&pair[0]).start..range_of(&pair[1]).start));
        let later = all.last().filter(|_| last_kept + 1 < all.len() && is_named(&all[last_kept]));
        let splices: Vec<Splice> = earlier
            .chain(later.map(|last| Splice::remove(range_of(&all[last_kept]).end..range_of(last).end)))
            .collect();
        let has_comment = splices.iter().any(|splice| text[splice.range.clone()].contains('/'));
        (!splices.is_empty() && !has_comment).then_some(splices)
    };
    let in_program = |program: &Program| {
        let mut proposals = Vec::new();
        each_node(program, |node, _| {
            let proposal =
                |splices| Proposal { alters_syntax: true, ..Proposal::new(&change.path, splices, range_of(&node)) };
            proposals.extend(node.as_import_declaration().and_then(of_import).map(proposal));
        });
        proposals
    };
    with_program(text, language, in_program).unwrap_or_default()
}
