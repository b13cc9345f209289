//! The repairs that need no type information. Each states what is true of the code already.
//!
//! To add one, give it a [`Repair`] constant and an arm in [`FileErrors::repair`].

use std::collections::{BTreeMap, BTreeSet};

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};
use rayon::prelude::*;

use super::assertions::tests_of;
use super::offer::{OR_UNDEFINED, Offer, Repair, TYPE_ONLY, widen};
use crate::edit::Edit;
use crate::edit::lines::{indent_at, indent_step, line_start, newline_at, starts_its_line, usual_quote};
use crate::edit::nodes::{each_node, name_span, range_of, statement_around};
use crate::support::words::occurrences;
use crate::syntax::Language;
use crate::trial::{Engine, ErrorId, Errors, FixKind};

const OVERRIDE: Repair = Repair { name: "override", description: "added `override`", kind: FixKind::Inert };
const RETURN_UNDEFINED: Repair =
    Repair { name: "return undefined", description: "added `return undefined`", kind: FixKind::Code };
const BRACKETS: Repair = Repair { name: "a[\"b\"]", description: "changed `a.b` to `a[\"b\"]`", kind: FixKind::Code };
const UNDERSCORE: Repair =
    Repair { name: "_unused", description: "put `_` before an unused parameter", kind: FixKind::Code };

pub fn offers(engine: &Engine, errors: &Errors) -> Vec<Offer> {
    let of_file = |ids: &[&ErrorId]| {
        let file = &ids[0].file;
        let in_program = |program: &Program| {
            let (errors, mut offers) = (FileErrors::new(program, ids), Vec::new());
            each_node(program, |node, ancestors| {
                let Some((repair, edits, ids)) = errors.repair(node, ancestors) else { return };
                offers.push(Offer::repair(file, repair, edits, statement_around(node, ancestors), ids));
            });
            offers
        };
        let mut offers = engine.with_program(file, in_program)?;
        let takes_types = Language::of(file) != Some(Language::JavaScript);
        offers.retain(|it| takes_types || it.repair.is_some_and(Repair::respells_code));
        Some(offers)
    };
    Vec::from_iter(errors.keys()).par_chunk_by(|a, b| a.file == b.file).filter_map(of_file).flatten().collect()
}

type Found = (Repair, Vec<Edit>, Vec<ErrorId>);

const NEEDS_OVERRIDE: &[u32] = &[4114, 4115, 4116];
const IMPORTS_A_TYPE: &[u32] = &[1444, 1446, 1484, 1485];
const EXPORTS_A_TYPE: &[u32] = &[1205, 1448];
const TYPE_IN_DECORATED_SIGNATURE: u32 = 1272;
const LACKS_A_RETURN: &[u32] = &[7030];

struct FileErrors<'a> {
    text: &'a str,
    at: BTreeMap<usize, Vec<&'a ErrorId>>,
    /// By the start of an import specifier, an error in a decorated signature that names it.
    in_signatures: BTreeMap<usize, &'a ErrorId>,
    /// The names that the file declares and that exist at run time.
    local_names: BTreeSet<String>,
    quote: char,
}

impl<'a> FileErrors<'a> {
    fn new(program: &Program<'a>, ids: &[&'a ErrorId]) -> Self {
        let text = program.source_text;
        let (at, in_signatures, local_names) = Default::default();
        let mut errors = Self { text, at, in_signatures, local_names, quote: usual_quote(text) };
        ids.iter().for_each(|id| errors.at.entry(id.offset).or_default().push(id));
        each_node(program, |node, ancestors| {
            let (AstKind::BindingIdentifier(name), Some(parent)) = (node, ancestors.last()) else { return };
            if !ancestors.iter().any(|it| matches!(it, AstKind::VariableDeclaration(it) if it.declare)) {
                errors.local_names.insert(name.name.to_string());
            }
            let names_it = |id: &&&ErrorId| {
                id.number() == Some(TYPE_IN_DECORATED_SIGNATURE)
                    && occurrences(&text[id.offset..], &name.name).next() == Some(0)
            };
            if matches!(ancestors.get(1), Some(AstKind::ImportDeclaration(_))) {
                errors.in_signatures.extend(ids.iter().find(names_it).map(|id| (range_of(parent).start, *id)));
            }
        });
        errors
    }

    /// A bundler replaces `process.env.NAME`, and members of other globals, as text.
    fn may_be_replaced(&self, object: &Expression) -> bool {
        match object.get_inner_expression() {
            Expression::Identifier(root) => root.name == "process" || !self.local_names.contains(root.name.as_str()),
            Expression::StaticMemberExpression(it) => self.may_be_replaced(&it.object),
            other => &self.text[range_of(other)] == "import.meta",
        }
    }

    fn at(&self, node: &impl GetSpan, codes: &[u32]) -> Option<ErrorId> {
        let mut errors = self.at.get(&range_of(node).start)?.iter();
        errors.find(|id| id.number().is_some_and(|code| codes.contains(&code))).map(|id| (*id).clone())
    }

    fn repair(&self, node: AstKind, ancestors: &[AstKind]) -> Option<Found> {
        let one = |repair, edit, error| Some((repair, vec![edit], vec![error]));
        match node {
            AstKind::MethodDefinition(MethodDefinition { span, decorators, key, .. })
            | AstKind::AccessorProperty(AccessorProperty { span, decorators, key, .. }) => {
                self.add_override(*span, decorators, key, self.at(&name_span(self.text, key), NEEDS_OVERRIDE)?)
            }
            AstKind::PropertyDefinition(it) => match self.at(&name_span(self.text, &it.key), NEEDS_OVERRIDE) {
                Some(error) => self.add_override(it.span, &it.decorators, &it.key, error),
                None => self.unset_field(it, ancestors),
            },
            AstKind::FormalParameter(it) if it.has_modifier() => {
                self.add_override(it.span, &it.decorators, &it.pattern, self.at(it, NEEDS_OVERRIDE)?)
            }
            AstKind::FormalParameter(it) => {
                let (error, name) = (self.at(&it.pattern, &[6133])?, it.pattern.get_identifier_name()?);
                let function = &self.text[range_of(ancestors.iter().nth_back(1)?)];
                let is_free = occurrences(function, &name).count() == 1
                    && occurrences(function, &format!("_{name}")).count() == 0;
                one(UNDERSCORE, Edit::insert(range_of(&it.pattern).start, "_"), error).filter(|_| is_free)
            }
            AstKind::StaticMemberExpression(it) => {
                let error = self.at(&it.property, &[4111]).filter(|_| !self.may_be_replaced(&it.object))?;
                let (name, quote) = (range_of(&it.property), self.quote_at(it.span.start as usize));
                let dot = self.text[..name.start].trim_end().strip_suffix('.')?.len();
                let start = if it.optional { name.start } else { dot };
                one(BRACKETS, Edit::replace(start..name.end, format!("[{quote}{}{quote}]", &self.text[name])), error)
            }
            AstKind::ReturnStatement(it) if it.argument.is_none() => {
                let error = self.at(it, LACKS_A_RETURN)?;
                one(RETURN_UNDEFINED, Edit::insert(it.span.start as usize + "return".len(), " undefined"), error)
            }
            AstKind::FunctionBody(it) => one(RETURN_UNDEFINED, self.final_return(it)?, self.open_end(ancestors)?),
            AstKind::ImportDeclaration(it) => {
                let specifiers = it.specifiers.iter().flatten().map(|it| match it {
                    ImportDeclarationSpecifier::ImportSpecifier(named) => {
                        (it.span(), true, named.import_kind.is_type())
                    }
                    _ => (it.span(), false, false),
                });
                self.type_only(it.span.start as usize + "import".len(), specifiers.collect(), IMPORTS_A_TYPE)
            }
            AstKind::ExportNamedDeclaration(ExportNamedDeclaration { span, specifiers, .. })
            | AstKind::ExportFromDeclaration(ExportFromDeclaration { span, specifiers, .. }) => {
                let specifiers = specifiers.iter().map(|it| (it.span, true, it.export_kind.is_type()));
                self.type_only(span.start as usize + "export".len(), specifiers.collect(), EXPORTS_A_TYPE)
            }
            _ => None,
        }
    }

    /// Inside a quoted attribute of a template, the other quote is the only one.
    fn quote_at(&self, offset: usize) -> char {
        let before = &self.text[line_start(self.text, offset)..offset];
        if before.rfind('"').is_some_and(|at| before[..at].ends_with('=')) { '\'' } else { self.quote }
    }

    /// `override` goes after the accessibility, `static` and `abstract`, and before other modifiers.
    fn add_override(
        &self,
        member: Span,
        decorators: &[Decorator],
        name: &impl GetSpan,
        error: ErrorId,
    ) -> Option<Found> {
        let head = &self.text[decorators.last().map_or(member.start, |it| it.span.end) as usize..range_of(name).start];
        let mut rest = head.trim_start();
        while let Some(word) =
            ["public", "protected", "private", "static", "abstract"].iter().find(|word| rest.starts_with(**word))
        {
            rest = rest[word.len()..].trim_start();
        }
        Some((OVERRIDE, vec![Edit::insert(range_of(name).start - rest.len(), "override ")], vec![error]))
    }

    /// The error for a function whose end can be reached stands at its result, its name or its start.
    fn open_end(&self, ancestors: &[AstKind]) -> Option<ErrorId> {
        let (result, name) = match ancestors.last()? {
            AstKind::Function(it) => (&it.return_type, it.id.as_ref().map(|id| id.span)),
            AstKind::ArrowFunctionExpression(it) => (&it.return_type, None),
            _ => return None,
        };
        let given_name = match ancestors.iter().nth_back(1) {
            Some(AstKind::MethodDefinition(it)) => Some(it.key.span()),
            Some(AstKind::ObjectProperty(it)) => Some(it.key.span()),
            Some(AstKind::VariableDeclarator(it)) => Some(it.id.span()),
            _ => None,
        };
        let spans =
            [result.as_ref().map(|it| it.type_annotation.span()), name, given_name, Some(ancestors.last()?.span())];
        spans.iter().flatten().find_map(|span| self.at(span, LACKS_A_RETURN))
    }

    fn final_return(&self, body: &FunctionBody) -> Option<Edit> {
        let (text, last, brace) = (self.text, range_of(body.statements.last()?), body.span.end as usize - 1);
        let semicolon = if text[range_of(body)].contains(';') { ";" } else { "" };
        if !starts_its_line(text, brace) {
            let separator =
                if text[last.clone()].ends_with(';') || text[last.clone()].ends_with('}') { "" } else { ";" };
            return Some(Edit::insert(last.end, format!("{separator} return undefined{semicolon}")));
        }
        let deeper = [indent_at(text, brace), indent_step(text, brace)].concat();
        let indent = if starts_its_line(text, last.start) { indent_at(text, last.start) } else { &deeper };
        Some(Edit::insert(
            line_start(text, brace),
            format!("{indent}return undefined{semicolon}{}", newline_at(text, brace)),
        ))
    }

    /// Each specifier with whether it stands in braces, and whether it says `type`. If all are types the statement
    /// says so, since `import { type A }` would load a module that was not loaded before.
    fn type_only(&self, after_keyword: usize, specifiers: Vec<(Span, bool, bool)>, codes: &[u32]) -> Option<Found> {
        let in_signature = |span: &Span| self.in_signatures.get(&range_of(span).start).map(|id| (*id).clone());
        let errors = Vec::from_iter(specifiers.iter().map(|(span, ..)| self.at(span, codes).or(in_signature(span))));
        let all = specifiers.iter().zip(&errors);
        let is_one_kind = specifiers.len() == 1 || specifiers.iter().all(|(_, is_named, _)| *is_named);
        let are_all_types = all.clone().all(|((.., says_type), error)| *says_type || error.is_some());
        let edits: Vec<Edit> = if is_one_kind && are_all_types {
            let own_words = specifiers.iter().filter(|(.., says_type)| *says_type).map(|(span, ..)| {
                let rest = self.text[span.start as usize + "type".len()..].trim_start();
                Edit::remove(span.start as usize..self.text.len() - rest.len())
            });
            [Edit::insert(after_keyword, " type")].into_iter().chain(own_words).collect()
        } else {
            let named = all.filter(|((_, is_named, _), error)| *is_named && error.is_some());
            named.map(|((span, ..), _)| Edit::insert(span.start as usize, "type ")).collect()
        };
        let fixed: Vec<ErrorId> = errors.into_iter().flatten().collect();
        (!fixed.is_empty() && !edits.is_empty()).then_some((TYPE_ONLY, edits, fixed))
    }

    /// A field may be `undefined` where its class expects that. A decorator may record the type, so it must stay.
    fn unset_field(&self, field: &PropertyDefinition, ancestors: &[AstKind]) -> Option<Found> {
        let error = self.at(&field.key, &[2564])?;
        let written = &field.type_annotation.as_ref().filter(|_| field.decorators.is_empty())?.type_annotation;
        let (class, member) =
            (&self.text[range_of(ancestors.last()?)], format!("this.{}", &self.text[range_of(&field.key)]));
        let needs_parentheses =
            matches!(written, TSType::TSFunctionType(_) | TSType::TSConstructorType(_) | TSType::TSConditionalType(_));
        let is_expected = tests_of(class, &member) > 0 || class.contains(&format!("{member} = undefined"));
        is_expected.then(|| (OR_UNDEFINED, widen(range_of(written), "undefined", needs_parentheses), vec![error]))
    }
}
