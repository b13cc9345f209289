//! The repairs that the syntax at an error settles. Each states what is true of the code already.

use std::collections::BTreeMap;
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};
use rayon::prelude::*;

use crate::support::words::occurrences;
use crate::syntax::{Language, with_program};
use crate::upgrade::rewrite::nodes::{each_node, range_of, statement_around};
use crate::upgrade::rewrite::text::{indent_at, indent_step, line_start, newline_at, starts_its_line, usual_quote};
use crate::upgrade::rewrite::{ErrorPlace, Errors, Proposal, Splice, Stage, comments};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Repair {
    Override,
    OrUndefined,
    ParameterType,
    TypeOnly,
    NeedlessDirective,
    ReturnUndefined,
    Brackets,
    Underscore,
}

impl Repair {
    pub fn name(self) -> &'static str {
        match self {
            Self::Override => "override",
            Self::OrUndefined => "| undefined",

            Self::ParameterType => "parameter type",
            Self::TypeOnly => "import type",
            Self::NeedlessDirective => "needless directive",
            Self::ReturnUndefined => "return undefined",
            Self::Brackets => "a[\"b\"]",
            Self::Underscore => "_unused",
        }
    }

    /// The stripped syntax tree differs, though not what the program does.
    pub fn alters_syntax(self) -> bool {
        matches!(self, Self::ReturnUndefined | Self::Brackets | Self::Underscore)
    }
}

pub struct Offer {
    pub proposal: Proposal,
    pub repair: Repair,
    /// At least one.
    pub mends: Vec<ErrorPlace>,
}

impl Offer {
    pub fn new(
        file: &str,
        repair: Repair,
        splices: Vec<Splice>,
        statement: Range<usize>,
        mends: Vec<ErrorPlace>,
    ) -> Self {
        let proposal = Proposal { alters_syntax: repair.alters_syntax(), ..Proposal::new(file, splices, statement) };
        Self { proposal, repair, mends }
    }
}

pub fn offers(stage: &Stage, errors: &Errors) -> Vec<Offer> {
    let places: Vec<&ErrorPlace> = errors.keys().collect();
    let of_file = |places: &[&ErrorPlace]| {
        let file = &places[0].file;
        let (source, language) = stage.source(file).zip(Language::of(file))?;
        let mut at: BTreeMap<usize, Vec<&ErrorPlace>> = BTreeMap::new();
        places.iter().for_each(|place| at.entry(place.offset).or_default().push(place));
        let errors = FileErrors { text: &source.text, at, quote: usual_quote(&source.text) };
        let in_program = |program: &Program| {
            let mut offers = Vec::new();
            each_node(program, |node, ancestors| {
                let Some((repair, splices, mends)) = errors.repair(node, ancestors) else { return };
                offers.push(Offer::new(file, repair, splices, statement_around(node, ancestors), mends));
            });
            for place in places.iter().filter(|place| place.number() == Some(2578)) {
                let removal = comments::remove_directive(program, place.offset);
                let offer = |splices| {
                    Offer::new(
                        file,
                        Repair::NeedlessDirective,
                        splices,
                        place.offset..place.offset,
                        vec![(*place).clone()],
                    )
                };
                offers.extend(removal.map(offer));
            }
            offers
        };
        let mut offers = with_program(&source.text, language, in_program).ok()?;
        offers.retain(|it| {
            language != Language::JavaScript || it.repair.alters_syntax() || it.repair == Repair::NeedlessDirective
        });
        Some(offers)
    };
    places.par_chunk_by(|a, b| a.file == b.file).filter_map(of_file).flatten().collect()
}

type Found = (Repair, Vec<Splice>, Vec<ErrorPlace>);

const NEEDS_OVERRIDE: &[u32] = &[4114, 4115, 4116];
const IMPORTS_A_TYPE: &[u32] = &[1444, 1446, 1484, 1485];
const EXPORTS_A_TYPE: &[u32] = &[1205, 1448];
const LACKS_A_RETURN: &[u32] = &[7030];

struct FileErrors<'a> {
    text: &'a str,
    at: BTreeMap<usize, Vec<&'a ErrorPlace>>,
    quote: char,
}

impl FileErrors<'_> {
    fn at(&self, node: &impl GetSpan, codes: &[u32]) -> Option<ErrorPlace> {
        let mut errors = self.at.get(&range_of(node).start)?.iter();
        errors.find(|place| place.number().is_some_and(|code| codes.contains(&code))).map(|place| (*place).clone())
    }

    fn repair(&self, node: AstKind, ancestors: &[AstKind]) -> Option<Found> {
        let one = |repair, splice, error| Some((repair, vec![splice], vec![error]));
        match node {
            AstKind::MethodDefinition(it) => {
                self.add_override(it.span, &it.decorators, &it.key, self.at(&it.key, NEEDS_OVERRIDE)?)
            }
            AstKind::AccessorProperty(it) => {
                self.add_override(it.span, &it.decorators, &it.key, self.at(&it.key, NEEDS_OVERRIDE)?)
            }
            AstKind::PropertyDefinition(it) => match self.at(&it.key, NEEDS_OVERRIDE) {
                Some(error) => self.add_override(it.span, &it.decorators, &it.key, error),
                None => unset_field(it, self.at(&it.key, &[2564])?),
            },
            AstKind::FormalParameter(it) if it.has_modifier() => {
                self.add_override(it.span, &it.decorators, &it.pattern, self.at(it, NEEDS_OVERRIDE)?)
            }
            AstKind::FormalParameter(it) => {
                let (error, name) = (self.at(&it.pattern, &[6133])?, it.pattern.get_identifier_name()?);
                let function = &self.text[range_of(ancestors.iter().nth_back(1)?)];
                let is_free = occurrences(function, &name).count() == 1
                    && occurrences(function, &format!("_{name}")).count() == 0;
                one(Repair::Underscore, Splice::insert(range_of(&it.pattern).start, "_"), error).filter(|_| is_free)
            }
            AstKind::StaticMemberExpression(it) => {
                let (error, name, quote) =
                    (self.at(&it.property, &[4111])?, range_of(&it.property), self.quote_at(it.span.start as usize));
                let dot = self.text[..name.start].trim_end().strip_suffix('.')?.len();
                let start = if it.optional { name.start } else { dot };
                one(
                    Repair::Brackets,
                    Splice::replace(start..name.end, format!("[{quote}{}{quote}]", &self.text[name])),
                    error,
                )
            }
            AstKind::ReturnStatement(it) if it.argument.is_none() => {
                let error = self.at(it, LACKS_A_RETURN)?;
                one(
                    Repair::ReturnUndefined,
                    Splice::insert(it.span.start as usize + "return".len(), " undefined"),
                    error,
                )
            }
            AstKind::FunctionBody(it) => {
                one(Repair::ReturnUndefined, self.final_return(it)?, self.open_end(ancestors)?)
            }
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

    /// `override` stands after these modifiers, and before all others.
    fn add_override(
        &self,
        member: Span,
        decorators: &[Decorator],
        name: &impl GetSpan,
        error: ErrorPlace,
    ) -> Option<Found> {
        let head = &self.text[decorators.last().map_or(member.start, |it| it.span.end) as usize..range_of(name).start];
        let mut rest = head.trim_start();
        while let Some(word) =
            ["public", "protected", "private", "static", "abstract"].iter().find(|word| rest.starts_with(**word))
        {
            rest = rest[word.len()..].trim_start();
        }
        Some((Repair::Override, vec![Splice::insert(range_of(name).start - rest.len(), "override ")], vec![error]))
    }

    /// The error for a function whose end can be reached stands at its result, its name or its start.
    fn open_end(&self, ancestors: &[AstKind]) -> Option<ErrorPlace> {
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
        let places =
            [result.as_ref().map(|it| it.type_annotation.span()), name, given_name, Some(ancestors.last()?.span())];
        places.iter().flatten().find_map(|place| self.at(place, LACKS_A_RETURN))
    }

    fn final_return(&self, body: &FunctionBody) -> Option<Splice> {
        let (text, last, brace) = (self.text, range_of(body.statements.last()?), body.span.end as usize - 1);
        let semicolon = if text[range_of(body)].contains(';') { ";" } else { "" };
        if !starts_its_line(text, brace) {
            let separator =
                if text[last.clone()].ends_with(';') || text[last.clone()].ends_with('}') { "" } else { ";" };
            return Some(Splice::insert(last.end, format!("{separator} return undefined{semicolon}")));
        }
        let deeper = [indent_at(text, brace), indent_step(text, brace)].concat();
        let indent = if starts_its_line(text, last.start) { indent_at(text, last.start) } else { &deeper };
        Some(Splice::insert(
            line_start(text, brace),
            format!("{indent}return undefined{semicolon}{}", newline_at(text, brace)),
        ))
    }

    /// Each specifier with whether it stands in braces, and whether it says `type`. If all are types the statement
    /// says so, since `import { type A }` would load a module that was not loaded before.
    fn type_only(&self, after_keyword: usize, specifiers: Vec<(Span, bool, bool)>, codes: &[u32]) -> Option<Found> {
        let errors: Vec<Option<ErrorPlace>> = specifiers.iter().map(|(span, ..)| self.at(span, codes)).collect();
        let all = specifiers.iter().zip(&errors);
        let is_one_kind = specifiers.len() == 1 || specifiers.iter().all(|(_, is_named, _)| *is_named);
        let splices: Vec<Splice> =
            if is_one_kind && all.clone().all(|((.., says_type), error)| *says_type || error.is_some()) {
                let own_word = |span: &Span| {
                    Splice::remove(
                        span.start as usize
                            ..self.text.len() - self.text[span.start as usize + "type".len()..].trim_start().len(),
                    )
                };
                let own_words = specifiers.iter().filter(|(.., says_type)| *says_type).map(|(span, ..)| own_word(span));
                [Splice::insert(after_keyword, " type")].into_iter().chain(own_words).collect()
            } else {
                let named = all.filter(|((_, is_named, _), error)| *is_named && error.is_some());
                named.map(|((span, ..), _)| Splice::insert(span.start as usize, "type ")).collect()
            };
        let mends: Vec<ErrorPlace> = errors.into_iter().flatten().collect();
        (!mends.is_empty() && !splices.is_empty()).then_some((Repair::TypeOnly, splices, mends))
    }
}

/// Not for a decorated field: a framework fills that, and may record its type.
fn unset_field(field: &PropertyDefinition, error: ErrorPlace) -> Option<Found> {
    let written = &field.type_annotation.as_ref().filter(|_| field.decorators.is_empty())?.type_annotation;
    let is_loose =
        matches!(written, TSType::TSFunctionType(_) | TSType::TSConstructorType(_) | TSType::TSConditionalType(_));
    Some((Repair::OrUndefined, or_undefined(range_of(written), is_loose), vec![error]))
}

pub fn or_undefined(written: Range<usize>, needs_parentheses: bool) -> Vec<Splice> {
    match needs_parentheses {
        true => vec![Splice::insert(written.start, "("), Splice::insert(written.end, ") | undefined")],
        false => vec![Splice::insert(written.end, " | undefined")],
    }
}
