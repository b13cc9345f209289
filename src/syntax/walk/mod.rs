//! Walks a file's syntax tree once. It tracks scopes and names, and emits nodes to the listener.

mod typed_values;
mod visit;

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};
use oxc_syntax::scope::ScopeFlags;

use super::assertion::{self, AssertedType, Assertion};
use super::component::Layout;
use super::cursor::Cursor;
use super::jsdoc::JsDoc;
use super::language::Language;
use super::node::{Listener, Node};
use super::values::Values;
use super::{exports, modules};
use typed_values::Locals;

pub fn walk<'a>(
    program: &Program<'a>,
    language: Language,
    component: Option<&Layout>,
    cursor: &mut Cursor<'a>,
    listener: &mut impl Listener,
) {
    let jsdoc = (language == Language::JavaScript).then(|| JsDoc::read(cursor, &program.comments));
    cursor.binder.names.is_script = component.is_none() && !program.body.iter().any(modules::makes_module);
    let mut walker = Walker {
        tracks_values: listener.wants_declarations(),
        cursor,
        listener,
        jsdoc,
        function: None,
        locals: Locals::default(),
        signature: None,
        is_in_markup: false,
        constraint_depth: 0,
        inner_assertion: Span::default(),
        last_identifier: u32::MAX,
        last_label: "",
    };
    walker.enter_scope(ScopeFlags::Top, &program.scope_id);
    for statement in &program.body {
        walker.is_in_markup = component.is_some_and(|layout| layout.is_markup(statement.span().start as usize));
        walker.visit_statement(statement);
    }
    walker.leave_scope();
    let jsdoc = walker.jsdoc;
    if listener.wants_declarations() {
        exports::emit(program, cursor, listener);
    }
    jsdoc.inspect(|jsdoc| jsdoc.emit_anys(cursor, listener));
    let bound = cursor.binder.finish(cursor.lines, &mut cursor.scopes);
    for global in &bound.globals {
        cursor.scopes.return_to(global.scope);
        listener.on_node(Node::GlobalType { name: &global.name, span: global.span }, cursor);
    }
    listener.resolve_names(&bound.target_of);
    cursor.summary.types = bound.names;
}

/// The function that the walk is in.
#[derive(Clone, Copy)]
struct Enclosing<'a> {
    parameters: &'a FormalParameters<'a>,
    return_type: Option<&'a TSTypeAnnotation<'a>>,
    result: Option<&'a Expression<'a>>,
}

struct Walker<'c, 'a, L> {
    cursor: &'c mut Cursor<'a>,
    listener: &'c mut L,
    tracks_values: bool,
    /// The JSDoc types. Only JavaScript files have them.
    jsdoc: Option<JsDoc<'a>>,
    function: Option<Enclosing<'a>>,
    locals: Locals<'a>,
    /// The last function without a body, which the next one may implement.
    signature: Option<(&'a str, &'a Function<'a>)>,
    is_in_markup: bool,
    constraint_depth: u32,
    /// The inner half of the last double assertion, which must not be emitted again.
    inner_assertion: Span,
    /// The start of the last identifier. A shorthand such as `{ a }` is two nodes at one offset, and counts once.
    last_identifier: u32,
    /// The last name that a type could be annotating, which tells one `any` from another.
    last_label: &'a str,
}

impl<'a, L: Listener> Walker<'_, 'a, L> {
    /// Passes a node to the listener. Inlining lets each call site keep only the rules for its kind of node. A debug
    /// build would only get larger stack frames from it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn emit(&mut self, node: Node<'_, 'a>) {
        self.listener.on_node(node, self.cursor);
    }

    fn track(&mut self, update: impl FnOnce(&mut Values<'a>)) {
        if self.tracks_values && !self.cursor.is_ambient() {
            update(&mut self.cursor.values);
        }
    }

    fn ambient(&mut self, is_ambient: bool, walk: impl FnOnce(&mut Self)) {
        self.cursor.ambient_depth += u32::from(is_ambient);
        walk(self);
        self.cursor.ambient_depth -= u32::from(is_ambient);
    }

    fn count(&mut self, identifier: Span) {
        self.cursor.summary.identifiers += u32::from(identifier.start != self.last_identifier && !self.is_in_markup);
        self.last_identifier = identifier.start;
    }

    fn named(&mut self, name: Option<&'a str>, span: Span, walk: impl FnOnce(&mut Self)) {
        name.inspect(|name| self.cursor.scopes.enter(name, span, self.cursor.summary.identifiers));
        walk(self);
        name.inspect(|_| self.cursor.scopes.leave(self.cursor.summary.identifiers));
    }

    fn key_name(&self, key: &PropertyKey<'a>) -> &'a str {
        self.cursor.source(key.span()).trim_matches(['"', '\''])
    }

    fn in_function(&mut self, function: Enclosing<'a>, walk: impl FnOnce(&mut Self)) {
        let (outer, locals) = (self.function.replace(function), self.locals.enter_function());
        walk(self);
        self.locals.leave_function(locals);
        self.function = outer;
    }

    fn visit_constraint(&mut self, constraint: &TSType<'a>) {
        self.constraint_depth += 1;
        self.visit_ts_type(constraint);
        self.constraint_depth -= 1;
    }

    fn use_name(&mut self, name: &TSTypeName<'a>, assertion: Option<(u32, bool)>) {
        if let Some(reference) = self.cursor.binder.refer(name, self.cursor.text) {
            self.cursor.binder.note_use(reference, name.span(), self.cursor.scopes.current(), assertion);
        }
    }

    fn visit_assertion(&mut self, span: Span, highlight: Span, operand: &Expression<'a>, target: &TSType<'a>) {
        let skip_wrappers = assertion::skip_wrappers(operand);
        let inner = assertion::as_assertion(skip_wrappers);
        let assertion = Assertion {
            start: span.start,
            highlight,
            operand: self.cursor.source(operand.span()),
            target: self.cursor.source(target.span()),
            asserted: AssertedType::of(target),
            inner: inner.map(|(_, target)| AssertedType::of(target)),
            reads_external_data: assertion::reads_external_data(skip_wrappers),
        };
        if self.inner_assertion != span {
            self.emit(Node::Assertion(&assertion));
            self.inner_assertion =
                inner.filter(|_| assertion.is_double()).map_or(self.inner_assertion, |(span, _)| span);
        }
        let constructs = self.may_construct(span, skip_wrappers, assertion.target);
        self.visit_expression(operand);
        match target.without_parenthesized() {
            TSType::TSAnyKeyword(_) => {}
            TSType::TSTypeReference(reference) => {
                self.use_name(&reference.type_name, Some((highlight.start, constructs)));
                walk::walk_ts_type_reference(self, reference);
            }
            other => self.visit_ts_type(other),
        }
    }

    /// Checks whether the function returns this assertion, and either asserts a parameter or asserts to its return
    /// type.
    fn may_construct(&self, span: Span, operand: &Expression<'a>, target: &str) -> bool {
        let Some(function) =
            self.function.filter(|f| f.result.is_some_and(|result| assertion::is_result(result, span)))
        else {
            return false;
        };
        let is_operand = |parameter: &FormalParameter| {
            parameter.pattern.get_identifier_name().is_some_and(|name| operand.is_specific_id(name.as_str()))
        };
        function.parameters.items.iter().take(8).any(is_operand)
            || function
                .return_type
                .is_some_and(|declared| self.cursor.source(declared.type_annotation.span()) == target)
    }
}
