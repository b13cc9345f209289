//! The one walk over a file's syntax tree.

use std::cell::Cell;

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};
use oxc_syntax::scope::{ScopeFlags, ScopeId};

use super::assertion::{self, Asserted};
use super::collector::{Collector, Sighting};
use super::design::{Context, Observer};
use super::jsdoc::JsDoc;
use super::names::Binder;
use super::{Depth, Language, Rule, modules, shape};

/// The function that the walk is in.
#[derive(Clone, Copy)]
struct Enclosing<'a> {
    parameters: &'a FormalParameters<'a>,
    return_type: Option<&'a TSTypeAnnotation<'a>>,
    result: Option<&'a Expression<'a>>,
}

pub struct Visitor<'c, 'a> {
    collector: &'c mut Collector<'a>,
    binder: Binder<'a>,
    /// Present in JavaScript files.
    jsdoc: Option<JsDoc<'a>>,
    /// Present where type design is wanted.
    observer: Option<Observer<'a>>,
    function: Option<Enclosing<'a>>,
    constraint_depth: u32,
    /// The inner half of a double assertion, which the outer half accounts for.
    claimed: Span,
    /// A shorthand such as `{ a }` is two nodes at one place, and counts once.
    last_identifier: u32,
    /// The last name that a type could be annotating, which tells one `any` from another.
    last_label: &'a str,
}

impl<'c, 'a> Visitor<'c, 'a> {
    pub fn new(collector: &'c mut Collector<'a>, program: &Program<'a>, language: Language, depth: Depth) -> Self {
        let is_designed = depth == Depth::Design && matches!(language, Language::TypeScript | Language::Tsx);
        let jsdoc = (language == Language::JavaScript).then(|| JsDoc::read(collector, &program.comments));
        let mut binder = Binder::new();
        binder.names.is_script = !collector.is_component() && !program.body.iter().any(modules::makes_module);
        let claimed = Span::default();
        Self {
            collector,
            binder,
            jsdoc,
            observer: is_designed.then(Observer::default),
            function: None,
            constraint_depth: 0,
            claimed,
            last_identifier: u32::MAX,
            last_label: "",
        }
    }

    pub fn walk(mut self, program: &Program<'a>) {
        self.visit_program(program);
        self.observe(|context| context.program(program));
        self.collector.scan.design = self.observer.map(|observer| Box::new(observer.design));
        if let Some(jsdoc) = &self.jsdoc {
            jsdoc.record_anys(self.collector);
        }
        self.collector.scan.types = self.binder.finish(self.collector);
    }

    fn observe<T>(&mut self, tell: impl FnOnce(&mut Context<'_, 'a>) -> T) -> Option<T> {
        let Observer { design, bindings, .. } =
            self.observer.as_mut().filter(|observer| observer.ambient_depth == 0)?;
        Some(tell(&mut Context { collector: self.collector, binder: &mut self.binder, design, bindings }))
    }

    fn ambient(&mut self, is_ambient: bool, walk: impl FnOnce(&mut Self)) {
        self.observer.iter_mut().for_each(|observer| observer.ambient_depth += u32::from(is_ambient));
        walk(self);
        self.observer.iter_mut().for_each(|observer| observer.ambient_depth -= u32::from(is_ambient));
    }

    fn count(&mut self, identifier: Span) {
        self.collector.scan.identifiers += u32::from(identifier.start != self.last_identifier);
        self.last_identifier = identifier.start;
    }

    fn record(&mut self, rule: Rule, span: Span) {
        self.collector.record(Sighting::new(rule, span, self.collector.source(span)));
    }

    fn named(&mut self, name: Option<&'a str>, span: Span, walk: impl FnOnce(&mut Self)) {
        name.inspect(|name| self.collector.scopes.enter(name, span, self.collector.scan.identifiers));
        walk(self);
        name.inspect(|_| self.collector.scopes.leave(self.collector.scan.identifiers));
    }

    fn key_name(&self, key: &PropertyKey<'a>) -> &'a str {
        self.collector.source(key.span()).trim_matches(['"', '\''])
    }

    fn in_function(&mut self, function: Enclosing<'a>, walk: impl FnOnce(&mut Self)) {
        let outer = self.function.replace(function);
        walk(self);
        self.function = outer;
    }

    fn visit_constraint(&mut self, constraint: &TSType<'a>) {
        self.constraint_depth += 1;
        self.visit_ts_type(constraint);
        self.constraint_depth -= 1;
    }

    fn use_name(&mut self, name: &TSTypeName<'a>, assertion: Option<(u32, bool)>) {
        if let Some(reference) = self.binder.refer(name, self.collector.text) {
            self.binder.note_use(reference, name.span(), self.collector.scopes.current(), assertion);
        }
    }

    /// `marker` is the `as T` or `<T>`.
    fn visit_assertion(&mut self, span: Span, marker: Span, operand: &Expression<'a>, target: &TSType<'a>) {
        let (bare, asserted) = (assertion::bare(operand), Asserted::of(target));
        let inner = assertion::as_assertion(bare);
        let is_claimed = self.claimed == span;
        let rule = asserted.rule(inner.map(|(_, target)| Asserted::of(target)), assertion::reads_outside_data(bare));
        let hatch = rule.filter(|_| !is_claimed).map(|rule| {
            let subject = [self.collector.source(operand.span()), self.collector.source(target.span())];
            let hatch = self.collector.record(Sighting { rule, span: marker, start: span.start, subject });
            (hatch, self.may_construct(span, bare, target))
        });
        if let Some((inner_span, _)) = inner.filter(|_| hatch.is_some() && rule == Some(Rule::DoubleAssertion)) {
            self.claimed = inner_span;
        }
        self.visit_expression(operand);
        match target.without_parenthesized() {
            TSType::TSAnyKeyword(_) => {}
            TSType::TSTypeReference(reference) => {
                self.use_name(&reference.type_name, hatch);
                walk::walk_ts_type_reference(self, reference);
            }
            other => self.visit_ts_type(other),
        }
    }

    /// Whether the function returns this assertion, of a parameter or to its declared return type.
    fn may_construct(&self, span: Span, operand: &Expression<'a>, target: &TSType<'a>) -> bool {
        let Some(function) =
            self.function.filter(|f| f.result.is_some_and(|result| assertion::is_result(result, span)))
        else {
            return false;
        };
        let is_operand = |parameter: &FormalParameter| {
            parameter.pattern.get_identifier_name().is_some_and(|name| operand.is_specific_id(name.as_str()))
        };
        let target = self.collector.source(target.span());
        function.parameters.items.iter().take(8).any(is_operand)
            || function
                .return_type
                .is_some_and(|declared| self.collector.source(declared.type_annotation.span()) == target)
    }

    fn check_definite(&mut self, is_definite: bool, name: Span) {
        if is_definite {
            self.record(Rule::DefiniteAssignment, name);
        }
    }
}

fn defines_scope(value: &Expression) -> bool {
    let value = value.get_inner_expression();
    value.is_function() || matches!(value, Expression::ClassExpression(_))
}

impl<'a> Visit<'a> for Visitor<'_, 'a> {
    fn enter_scope(&mut self, flags: ScopeFlags, _: &Cell<Option<ScopeId>>) {
        self.observe(|context| context.bindings.enter_scope());
        if !flags.is_top() {
            self.binder.enter_block();
        }
    }

    fn leave_scope(&mut self) {
        self.observe(|context| context.bindings.leave_scope());
        self.binder.leave_block();
    }

    // Size

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.count(it.span);
    }

    fn visit_binding_identifier(&mut self, it: &BindingIdentifier<'a>) {
        self.observe(|context| context.bindings.bind(it.name.as_str()));
        self.count(it.span);
        self.last_label = it.name.as_str();
    }

    fn visit_identifier_name(&mut self, it: &IdentifierName<'a>) {
        self.count(it.span);
        self.last_label = it.name.as_str();
    }

    fn visit_private_identifier(&mut self, it: &PrivateIdentifier<'a>) {
        self.count(it.span);
        self.last_label = it.name.as_str();
    }

    fn visit_label_identifier(&mut self, it: &LabelIdentifier<'a>) {
        self.count(it.span);
    }

    fn visit_jsx_identifier(&mut self, it: &JSXIdentifier<'a>) {
        self.count(it.span);
    }

    /// Formatters turn `<a></a>` into `<a />`, which must not change the size.
    fn visit_jsx_closing_element(&mut self, _: &JSXClosingElement<'a>) {}

    // Hatches

    fn visit_ts_any_keyword(&mut self, it: &TSAnyKeyword) {
        let rule = if self.constraint_depth > 0 { Rule::ConstraintAny } else { Rule::ExplicitAny };
        // The name of the scope itself is left out, so that renaming a function does not change its `any`.
        let label = Some(self.last_label).filter(|label| *label != self.collector.scopes.current_name());
        self.collector.record(Sighting::new(rule, it.span, label.unwrap_or_default()));
    }

    fn visit_ts_as_expression(&mut self, it: &TSAsExpression<'a>) {
        let gap = Span::new(it.expression.span().end, it.type_annotation.span().start);
        let keyword = gap.start + self.collector.source(gap).rfind("as").unwrap_or(0) as u32;
        self.visit_assertion(it.span, Span::new(keyword, it.span.end), &it.expression, &it.type_annotation);
    }

    fn visit_ts_type_assertion(&mut self, it: &TSTypeAssertion<'a>) {
        let marker = Span::new(it.span.start, it.expression.span().start);
        self.visit_assertion(it.span, marker, &it.expression, &it.type_annotation);
    }

    fn visit_parenthesized_expression(&mut self, it: &ParenthesizedExpression<'a>) {
        if let Some(jsdoc) = &mut self.jsdoc {
            jsdoc.check_cast(self.collector, it);
        }
        self.visit_expression(&it.expression);
    }

    fn visit_ts_non_null_expression(&mut self, it: &TSNonNullExpression<'a>) {
        let sighting =
            Sighting::new(Rule::NonNullAssertion, Span::sized(it.span.end - 1, 1), self.collector.source(it.span));
        self.collector.record(Sighting { start: it.span.start, ..sighting });
        self.visit_expression(&it.expression);
    }

    fn visit_ts_enum_declaration(&mut self, it: &TSEnumDeclaration<'a>) {
        self.record(Rule::Enum, Span::new(it.span.start, it.id.span.end));
        self.binder.declare(it.id.name.as_str());
        self.observe(|context| context.enumeration(it));
        walk::walk_ts_enum_declaration(self, it);
    }

    fn visit_ts_external_module_declaration(&mut self, it: &TSExternalModuleDeclaration<'a>) {
        if it.body.is_none() && assertion::names_package(it.id.value.as_str()) {
            self.record(Rule::UntypedModule, Span::new(it.span.start, it.id.span.end));
        }
        self.ambient(true, |visitor| walk::walk_ts_external_module_declaration(visitor, it));
    }

    // Scopes

    fn visit_variable_declarator(&mut self, it: &VariableDeclarator<'a>) {
        let is_named = self.binder.is_top_level() || it.init.as_ref().is_some_and(defines_scope);
        let name = it.id.get_identifier_name().filter(|_| is_named).map(|name| name.as_str());
        self.named(name, it.span, |visitor| {
            visitor.check_definite(it.definite, it.id.span());
            walk::walk_variable_declarator(visitor, it);
        });
        let it = self.alloc(it);
        self.observe(|context| context.variable(it));
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        let it = self.alloc(it);
        let name = it.id.as_ref().map(|id| id.name.as_str());
        let name = name.filter(|name| it.is_declaration() || *name != self.collector.scopes.current_name());
        let function = Enclosing { parameters: &it.params, return_type: it.return_type.as_deref(), result: None };
        self.named(name, it.span, |visitor| {
            visitor.observe(|context| context.function(it));
            visitor.in_function(function, |visitor| walk::walk_function(visitor, it, flags));
        });
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        let it = self.alloc(it);
        let result = it.body.as_expression();
        let function = Enclosing { parameters: &it.params, return_type: it.return_type.as_deref(), result };
        self.observe(|context| context.arrow(it));
        self.in_function(function, |visitor| walk::walk_arrow_function_expression(visitor, it));
    }

    fn visit_return_statement(&mut self, it: &ReturnStatement<'a>) {
        let result = self.alloc(it).argument.as_ref();
        if let Some(function) = &mut self.function {
            function.result = result;
        }
        walk::walk_return_statement(self, it);
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        let name = it.id.as_ref().map(|id| id.name.as_str());
        name.filter(|_| it.is_declaration()).inspect(|name| self.binder.declare(name));
        let it = self.alloc(it);
        self.observe(|context| context.enter_class(it));
        self.named(name, it.span, |visitor| walk::walk_class(visitor, it));
        self.observe(|context| context.bindings.classes.pop());
    }

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |visitor| walk::walk_method_definition(visitor, it));
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |visitor| {
            visitor.check_definite(it.definite && it.decorators.is_empty(), it.key.span());
            walk::walk_property_definition(visitor, it);
        });
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |visitor| {
            visitor.check_definite(it.definite && it.decorators.is_empty(), it.key.span());
            walk::walk_accessor_property(visitor, it);
        });
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        let name = defines_scope(&it.value).then(|| self.key_name(&it.key));
        self.named(name, it.span, |visitor| walk::walk_object_property(visitor, it));
    }

    // Type names

    fn visit_ts_type_alias_declaration(&mut self, it: &TSTypeAliasDeclaration<'a>) {
        let name = it.id.name.as_str();
        self.binder.declare(name);
        self.visit_binding_identifier(&it.id);
        self.collector.scopes.enter(name, it.span, self.collector.scan.identifiers);
        self.binder.enter_block();
        it.type_parameters.as_ref().inspect(|parameters| self.visit_ts_type_parameter_declaration(parameters));
        self.visit_ts_type(&it.type_annotation);
        let shape = shape::of(&it.type_annotation, &mut |name| self.binder.refer(name, self.collector.text));
        let form = self.observe(|context| context.alias(it));
        self.binder.leave_block();
        self.collector.scopes.leave(self.collector.scan.identifiers);
        form.and_then(|form| self.observe(|context| context.declare(&it.id, form)));
        if let Some(shape) = shape {
            self.binder.declare_shape(name, shape);
        }
    }

    fn visit_ts_interface_declaration(&mut self, it: &TSInterfaceDeclaration<'a>) {
        // At the top of a script, an interface adds to the global type of its name and hides nothing.
        if !(self.binder.is_top_level() && self.binder.names.is_script) {
            self.binder.declare(it.id.name.as_str());
        }
        self.named(Some(it.id.name.as_str()), it.span, |visitor| {
            visitor.observe(|context| context.interface(it));
            walk::walk_ts_interface_declaration(visitor, it);
        });
    }

    fn visit_ts_namespace_declaration(&mut self, it: &TSNamespaceDeclaration<'a>) {
        self.visit_binding_identifier(&it.id);
        self.binder.enter_namespace(Some(it.id.name.as_str()));
        self.named(Some(it.id.name.as_str()), it.span, |visitor| {
            visitor.ambient(it.declare, |visitor| visitor.visit_ts_namespace_declaration_body(&it.body));
        });
        self.binder.leave_block();
    }

    fn visit_ts_global_declaration(&mut self, it: &TSGlobalDeclaration<'a>) {
        self.binder.enter_namespace(None);
        self.ambient(true, |visitor| visitor.visit_ts_module_block(&it.body));
        self.binder.leave_block();
    }

    fn visit_ts_type_parameter_declaration(&mut self, it: &TSTypeParameterDeclaration<'a>) {
        it.params.iter().for_each(|parameter| self.binder.declare_parameter(parameter.name.name.as_str()));
        walk::walk_ts_type_parameter_declaration(self, it);
    }

    fn visit_ts_type_parameter(&mut self, it: &TSTypeParameter<'a>) {
        self.visit_binding_identifier(&it.name);
        it.constraint.as_ref().inspect(|constraint| self.visit_constraint(constraint));
        it.default.as_ref().inspect(|default| self.visit_ts_type(default));
    }

    fn visit_ts_infer_type(&mut self, it: &TSInferType<'a>) {
        self.binder.declare_inferred(it.type_parameter.name.name.as_str());
        walk::walk_ts_infer_type(self, it);
    }

    fn visit_ts_mapped_type(&mut self, it: &TSMappedType<'a>) {
        self.binder.enter_block();
        self.binder.declare_parameter(it.key.name.as_str());
        walk::walk_ts_mapped_type(self, it);
        self.binder.leave_block();
    }

    fn visit_ts_conditional_type(&mut self, it: &TSConditionalType<'a>) {
        self.visit_ts_type(&it.check_type);
        let outer = self.binder.enter_condition();
        self.visit_constraint(&it.extends_type);
        self.visit_ts_type(&it.true_type);
        self.binder.leave_condition(outer);
        self.visit_ts_type(&it.false_type);
    }

    fn visit_ts_type_reference(&mut self, it: &TSTypeReference<'a>) {
        self.observe(|context| context.type_reference(it));
        self.use_name(&it.type_name, None);
        walk::walk_ts_type_reference(self, it);
    }

    fn visit_ts_interface_heritage(&mut self, it: &TSInterfaceHeritage<'a>) {
        self.use_name(&it.type_name, None);
        walk::walk_ts_interface_heritage(self, it);
    }

    fn visit_ts_class_implements(&mut self, it: &TSClassImplements<'a>) {
        self.use_name(&it.expression, None);
        walk::walk_ts_class_implements(self, it);
    }

    // Type design

    fn visit_formal_parameters(&mut self, it: &FormalParameters<'a>) {
        walk::walk_formal_parameters(self, it);
        let it = self.alloc(it);
        self.observe(|context| context.parameters(it));
    }

    fn visit_ts_type_literal(&mut self, it: &TSTypeLiteral<'a>) {
        self.observe(|context| context.members(&it.members, it.span));
        walk::walk_ts_type_literal(self, it);
    }

    fn visit_ts_indexed_access_type(&mut self, it: &TSIndexedAccessType<'a>) {
        self.observe(|context| context.indexed_access(it));
        walk::walk_ts_indexed_access_type(self, it);
    }

    fn visit_binary_expression(&mut self, it: &BinaryExpression<'a>) {
        self.observe(|context| context.comparison(it));
        walk::walk_binary_expression(self, it);
    }

    fn visit_switch_statement(&mut self, it: &SwitchStatement<'a>) {
        self.observe(|context| context.switch(it));
        walk::walk_switch_statement(self, it);
    }

    // Modules

    fn visit_module_declaration(&mut self, it: &ModuleDeclaration<'a>) {
        modules::bind(it, self.collector, &mut self.binder);
        walk::walk_module_declaration(self, it);
    }

    fn visit_ts_import_equals_declaration(&mut self, it: &TSImportEqualsDeclaration<'a>) {
        modules::bind_import_equals(it, self.collector, &mut self.binder);
        walk::walk_ts_import_equals_declaration(self, it);
    }

    fn visit_ts_import_type(&mut self, it: &TSImportType<'a>) {
        let import = self.collector.import(it.source.value.as_str());
        if let Some(span) = it.qualifier.as_ref().map(GetSpan::span) {
            let reference = self.binder.refer_to_import(import, self.collector.source(span));
            self.binder.note_use(reference, span, self.collector.scopes.current(), None);
        }
        walk::walk_ts_import_type(self, it);
    }

    fn visit_import_expression(&mut self, it: &ImportExpression<'a>) {
        if let Some(specifier) = modules::literal_specifier(&it.source) {
            self.collector.import(specifier);
        }
        walk::walk_import_expression(self, it);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        // The compiler follows `require` only in JavaScript.
        if self.jsdoc.is_some()
            && let Some(specifier) = it.common_js_require()
        {
            self.collector.import(specifier.value.as_str());
        }
        walk::walk_call_expression(self, it);
    }
}
