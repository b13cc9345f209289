//! The visitor methods of the walk.

use std::cell::Cell;

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};
use oxc_syntax::scope::{ScopeFlags, ScopeId};

use super::{Enclosing, Walker};
use crate::syntax::function::Callable;
use crate::syntax::node::{Listener, Node};
use crate::syntax::simple_type::annotated;
use crate::syntax::values::Values;
use crate::syntax::{alias_kind, modules};

fn defines_scope(value: &Expression) -> bool {
    let value = value.get_inner_expression();
    value.is_function() || matches!(value, Expression::ClassExpression(_))
}

impl<'a, L: Listener> Visit<'a> for Walker<'_, 'a, L> {
    fn enter_scope(&mut self, flags: ScopeFlags, _: &Cell<Option<ScopeId>>) {
        self.track(Values::enter_scope);
        if !flags.is_top() {
            self.cursor.binder.enter_block();
        }
    }

    fn leave_scope(&mut self) {
        self.track(Values::leave_scope);
        self.cursor.binder.leave_block();
    }

    // Size

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.locals.note_read(it.name.as_str());
        self.count(it.span);
    }

    fn visit_binding_identifier(&mut self, it: &BindingIdentifier<'a>) {
        self.track(|values| values.bind(it.name.as_str()));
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

    // Expressions and statements

    fn visit_ts_as_expression(&mut self, it: &TSAsExpression<'a>) {
        let gap = Span::new(it.expression.span().end, it.type_annotation.span().start);
        let keyword = gap.start + self.cursor.source(gap).rfind("as").unwrap_or(0) as u32;
        self.visit_assertion(it.span, Span::new(keyword, it.span.end), &it.expression, &it.type_annotation);
    }

    fn visit_ts_type_assertion(&mut self, it: &TSTypeAssertion<'a>) {
        let highlight = Span::new(it.span.start, it.expression.span().start);
        self.visit_assertion(it.span, highlight, &it.expression, &it.type_annotation);
    }

    fn visit_parenthesized_expression(&mut self, it: &ParenthesizedExpression<'a>) {
        if let Some(cast) = self.jsdoc.as_mut().and_then(|jsdoc| jsdoc.cast(self.cursor, it)) {
            self.emit(Node::Assertion(&cast));
        }
        self.visit_expression(&it.expression);
    }

    fn visit_ts_non_null_expression(&mut self, it: &TSNonNullExpression<'a>) {
        self.emit(Node::NonNull { span: it.span, highlight: Span::sized(it.span.end - 1, 1) });
        self.visit_expression(&it.expression);
    }

    fn visit_binary_expression(&mut self, it: &BinaryExpression<'a>) {
        self.emit(Node::Binary(it));
        walk::walk_binary_expression(self, it);
    }

    fn visit_switch_statement(&mut self, it: &SwitchStatement<'a>) {
        self.emit(Node::Switch(it));
        walk::walk_switch_statement(self, it);
    }

    fn visit_return_statement(&mut self, it: &ReturnStatement<'a>) {
        let result = self.alloc(it).argument.as_ref();
        if let Some(function) = &mut self.function {
            function.result = result;
        }
        self.emit_typed_value(result, self.function.and_then(|it| it.return_type).map(|it| &it.type_annotation));
        walk::walk_return_statement(self, it);
    }

    fn visit_assignment_expression(&mut self, it: &AssignmentExpression<'a>) {
        self.walk_assignment(self.alloc(it));
    }

    // Values

    fn visit_variable_declaration(&mut self, it: &VariableDeclaration<'a>) {
        walk::walk_variable_declaration(self, it);
        self.note_variables(self.alloc(it));
    }

    fn visit_variable_declarator(&mut self, it: &VariableDeclarator<'a>) {
        let is_named = self.cursor.binder.is_top_level() || it.init.as_ref().is_some_and(defines_scope);
        let name = it.id.get_identifier_name().filter(|_| is_named).map(|name| name.as_str());
        self.named(name, it.span, |walker| {
            walker.emit(Node::Variable(it));
            walker.emit_typed_value(it.init.as_ref(), annotated(&it.type_annotation));
            walk::walk_variable_declarator(walker, it);
        });
        if let Some(written) = annotated(&self.alloc(it).type_annotation) {
            self.track(|values| values.annotate(&it.id, written, it.init.is_some()));
        }
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        let it = self.alloc(it);
        let name = it.id.as_ref().map(|id| id.name.as_str());
        let name = name.filter(|name| it.is_declaration() || *name != self.cursor.scope_name());
        let function = Enclosing { parameters: &it.params, return_type: it.return_type.as_deref(), result: None };
        self.named(name, it.span, |walker| {
            let name = walker.cursor.scope_name();
            let earlier = std::mem::replace(&mut walker.signature, it.body.is_none().then_some((name, it)));
            let overload = earlier.filter(|earlier| earlier.0 == name && it.body.is_some()).map(|earlier| earlier.1);
            walker.emit(Node::Function(&Callable { overload, ..Callable::of_function(name, it) }));
            walker.in_function(function, |walker| walk::walk_function(walker, it, flags));
        });
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        let it = self.alloc(it);
        let result = it.body.as_expression();
        let function = Enclosing { parameters: &it.params, return_type: it.return_type.as_deref(), result };
        self.emit(Node::Function(&Callable::of_arrow(self.cursor.scope_name(), it)));
        self.in_function(function, |walker| {
            walker.emit_typed_value(result, annotated(&it.return_type));
            walk::walk_arrow_function_expression(walker, it);
        });
    }

    fn visit_formal_parameters(&mut self, it: &FormalParameters<'a>) {
        walk::walk_formal_parameters(self, it);
        for parameter in &self.alloc(it).items {
            if let Some(written) = annotated(&parameter.type_annotation) {
                self.emit_typed_value(parameter.initializer.as_deref(), Some(written));
                self.track(|values| values.annotate(&parameter.pattern, written, false));
            }
        }
        self.emit(Node::Parameters(it));
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        let (it, name) = (self.alloc(it), it.id.as_ref().map(|id| id.name.as_str()));
        name.filter(|_| it.is_declaration()).inspect(|name| self.cursor.binder.declare(name));
        self.cursor.values.classes.push(it);
        self.emit(Node::Class(it));
        self.named(name, it.span, |walker| walk::walk_class(walker, it));
        self.cursor.values.classes.pop();
    }

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |walker| walk::walk_method_definition(walker, it));
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |walker| {
            let is_decorated = !it.decorators.is_empty();
            walker.emit(Node::Field { key: it.key.span(), is_definite: it.definite, is_decorated });
            walker.emit_typed_value(it.value.as_ref(), annotated(&it.type_annotation));
            walk::walk_property_definition(walker, it);
        });
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        self.named(Some(self.key_name(&it.key)), it.span, |walker| {
            let is_decorated = !it.decorators.is_empty();
            walker.emit(Node::Field { key: it.key.span(), is_definite: it.definite, is_decorated });
            walk::walk_accessor_property(walker, it);
        });
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        let name = defines_scope(&it.value).then(|| self.key_name(&it.key));
        self.named(name, it.span, |walker| walk::walk_object_property(walker, it));
    }

    // Declared types

    fn visit_ts_enum_declaration(&mut self, it: &TSEnumDeclaration<'a>) {
        self.cursor.binder.declare(it.id.name.as_str());
        self.emit(Node::Enum { head: Span::new(it.span.start, it.id.span.end), declaration: Some(it) });
        walk::walk_ts_enum_declaration(self, it);
    }

    fn visit_ts_type_alias_declaration(&mut self, it: &TSTypeAliasDeclaration<'a>) {
        let (name, mut alias_kind) = (it.id.name.as_str(), None);
        self.cursor.binder.declare(name);
        self.visit_binding_identifier(&it.id);
        self.named(Some(name), it.span, |walker| {
            walker.cursor.binder.enter_block();
            it.type_parameters.as_ref().inspect(|parameters| walker.visit_ts_type_parameter_declaration(parameters));
            walker.visit_ts_type(&it.type_annotation);
            alias_kind =
                alias_kind::of(&it.type_annotation, &mut |name| walker.cursor.binder.refer(name, walker.cursor.text));
            walker.emit(Node::Alias(it));
            walker.cursor.binder.leave_block();
        });
        if let Some(alias_kind) = alias_kind {
            self.cursor.binder.declare_alias(name, alias_kind);
        }
    }

    fn visit_ts_interface_declaration(&mut self, it: &TSInterfaceDeclaration<'a>) {
        // At the top of a script, an interface adds to the global type of its name and hides nothing.
        if !(self.cursor.binder.is_top_level() && self.cursor.binder.names.is_script) {
            self.cursor.binder.declare(it.id.name.as_str());
        }
        self.named(Some(it.id.name.as_str()), it.span, |walker| {
            walker.emit(Node::Members { members: &it.body.body, span: it.id.span });
            walker.emit(Node::Interface(it));
            walk::walk_ts_interface_declaration(walker, it);
        });
    }

    fn visit_ts_namespace_declaration(&mut self, it: &TSNamespaceDeclaration<'a>) {
        self.visit_binding_identifier(&it.id);
        self.cursor.binder.enter_namespace(Some(it.id.name.as_str()));
        self.named(Some(it.id.name.as_str()), it.span, |walker| {
            walker.ambient(it.declare, |walker| walker.visit_ts_namespace_declaration_body(&it.body));
        });
        self.cursor.binder.leave_block();
    }

    fn visit_ts_global_declaration(&mut self, it: &TSGlobalDeclaration<'a>) {
        self.cursor.binder.enter_namespace(None);
        self.ambient(true, |walker| walker.visit_ts_module_block(&it.body));
        self.cursor.binder.leave_block();
    }

    fn visit_ts_external_module_declaration(&mut self, it: &TSExternalModuleDeclaration<'a>) {
        self.emit(Node::ExternalModule(it));
        self.ambient(true, |walker| walk::walk_ts_external_module_declaration(walker, it));
    }

    // Written types

    fn visit_ts_any_keyword(&mut self, it: &TSAnyKeyword) {
        // The name of the scope itself is left out, so that renaming a function does not change its `any`.
        let label = Some(self.last_label).filter(|label| *label != self.cursor.scope_name()).unwrap_or_default();
        self.emit(Node::Any { span: it.span, is_constraint: self.constraint_depth > 0, label });
    }

    fn visit_ts_type_parameter_declaration(&mut self, it: &TSTypeParameterDeclaration<'a>) {
        it.params.iter().for_each(|parameter| self.cursor.binder.declare_parameter(parameter.name.name.as_str()));
        walk::walk_ts_type_parameter_declaration(self, it);
    }

    fn visit_ts_type_parameter(&mut self, it: &TSTypeParameter<'a>) {
        self.visit_binding_identifier(&it.name);
        it.constraint.as_ref().inspect(|constraint| self.visit_constraint(constraint));
        it.default.as_ref().inspect(|default| self.visit_ts_type(default));
    }

    fn visit_ts_infer_type(&mut self, it: &TSInferType<'a>) {
        self.cursor.binder.declare_inferred(it.type_parameter.name.name.as_str());
        walk::walk_ts_infer_type(self, it);
    }

    fn visit_ts_mapped_type(&mut self, it: &TSMappedType<'a>) {
        self.cursor.binder.enter_block();
        self.cursor.binder.declare_parameter(it.key.name.as_str());
        walk::walk_ts_mapped_type(self, it);
        self.cursor.binder.leave_block();
    }

    fn visit_ts_conditional_type(&mut self, it: &TSConditionalType<'a>) {
        self.visit_ts_type(&it.check_type);
        let outer = self.cursor.binder.enter_condition();
        self.visit_constraint(&it.extends_type);
        self.visit_ts_type(&it.true_type);
        self.cursor.binder.leave_condition(outer);
        self.visit_ts_type(&it.false_type);
    }

    fn visit_ts_type_reference(&mut self, it: &TSTypeReference<'a>) {
        self.emit(Node::TypeReference(it));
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

    fn visit_ts_type_literal(&mut self, it: &TSTypeLiteral<'a>) {
        self.emit(Node::Members { members: &it.members, span: it.span });
        walk::walk_ts_type_literal(self, it);
    }

    fn visit_ts_indexed_access_type(&mut self, it: &TSIndexedAccessType<'a>) {
        self.emit(Node::IndexedAccess(it));
        walk::walk_ts_indexed_access_type(self, it);
    }

    // Modules

    fn visit_module_declaration(&mut self, it: &ModuleDeclaration<'a>) {
        modules::bind(it, self.cursor);
        walk::walk_module_declaration(self, it);
    }

    fn visit_ts_import_equals_declaration(&mut self, it: &TSImportEqualsDeclaration<'a>) {
        modules::bind_import_equals(it, self.cursor);
        walk::walk_ts_import_equals_declaration(self, it);
    }

    fn visit_ts_import_type(&mut self, it: &TSImportType<'a>) {
        let import = self.cursor.import(it.source.value.as_str());
        if let Some(span) = it.qualifier.as_ref().map(GetSpan::span) {
            let reference = self.cursor.binder.refer_to_import(import, self.cursor.source(span));
            self.cursor.binder.note_use(reference, span, self.cursor.scopes.current(), None);
        }
        walk::walk_ts_import_type(self, it);
    }

    fn visit_import_expression(&mut self, it: &ImportExpression<'a>) {
        if let Some(specifier) = modules::literal_specifier(&it.source) {
            self.cursor.import(specifier);
        }
        walk::walk_import_expression(self, it);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        // The compiler follows `require` only in JavaScript.
        if self.jsdoc.is_some()
            && let Some(specifier) = it.common_js_require()
        {
            self.cursor.import(specifier.value.as_str());
        }
        walk::walk_call_expression(self, it);
    }
}
