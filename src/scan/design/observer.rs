//! What the walk tells the type-design checks, and which check hears of which node.

use compact_str::CompactString;
use oxc_ast::ast::*;
use oxc_span::Span;

use super::bindings::Bindings;
use super::form::{self, Form};
use super::generics::Callable;
use super::{Design, Note, Purpose, Question, brands, concepts, derived, exports, generics, states};
use crate::advice::AdviceRule;
use crate::scan::collector::Collector;
use crate::scan::names::Binder;
use crate::tree::lines::Position;

#[derive(Default)]
pub struct Observer<'a> {
    pub design: Design,
    pub bindings: Bindings<'a>,
    /// Inside `declare module` and the like, which describe the code of others.
    pub ambient_depth: u32,
}

pub struct Context<'c, 'a> {
    pub collector: &'c Collector<'a>,
    pub binder: &'c mut Binder<'a>,
    pub design: &'c mut Design,
    pub bindings: &'c mut Bindings<'a>,
}

impl<'a> Context<'_, 'a> {
    pub(super) fn position(&self, span: Span) -> Position {
        self.collector.lines.position(span.start as usize)
    }

    /// Source text for a message: on one line, and short.
    pub(super) fn quote(&self, span: Span) -> String {
        let source = self.collector.source(span);
        let kept = &source[..source.floor_char_boundary(100)];
        kept.split_whitespace().collect::<Vec<_>>().join(" ") + if kept.len() < source.len() { "…" } else { "" }
    }

    pub(super) fn note(&mut self, rule: AdviceRule, span: Span, fault: String, remedy: impl Into<String>) {
        self.design.notes.push(Note { rule, position: self.position(span), fault, remedy: remedy.into() });
    }

    pub(super) fn ask(&mut self, form: Form, member: Option<&str>, span: Span, purpose: Purpose) {
        if !matches!(form, Form::Other) {
            let (member, position) = (member.map(CompactString::from), self.position(span));
            self.design.questions.push(Question { form, member, position, purpose });
        }
    }

    pub fn program(&mut self, it: &Program<'a>) {
        exports::check(self, it);
    }

    /// To be called while the alias's type parameters are in scope. Its form is for [`Self::declare`].
    pub fn alias(&mut self, it: &TSTypeAliasDeclaration<'a>) -> Form {
        brands::check(self, it);
        Form::of(&it.type_annotation, self)
    }

    pub fn interface(&mut self, it: &TSInterfaceDeclaration<'a>) {
        self.members(&it.body.body, it.id.span);
        self.binder.enter_block();
        for parameter in it.type_parameters.iter().flat_map(|all| &all.params) {
            self.binder.declare_parameter(parameter.name.name.as_str());
        }
        let form = Form::of_interface(it, self);
        self.binder.leave_block();
        self.declare(&it.id, form);
    }

    pub fn enumeration(&mut self, it: &TSEnumDeclaration<'a>) {
        self.declare(&it.id, Form::of_enum(it));
    }

    pub fn declare(&mut self, id: &BindingIdentifier<'a>, form: Form) {
        self.design.named_types += 1;
        let may_be_object = |part: &&Form| matches!(part, Form::Object(..) | Form::Named(_));
        if matches!(&form, Form::Union(parts) if parts.iter().filter(may_be_object).count() > 1) {
            let itself = Form::Named(self.binder.refer_by_name(id.name.as_str()));
            self.ask(itself, None, id.span, Purpose::Union);
        }
        // Declarations that merge are not pieced together.
        let name = self.binder.full_name(id.name.as_str());
        self.design.types.entry(name).and_modify(|earlier| *earlier = Form::Other).or_insert(form);
    }

    /// `span` is where to point at the type as a whole.
    pub fn members(&mut self, members: &[TSSignature<'a>], span: Span) {
        states::check_optional(self, members, span);
        for (name, property, written) in form::properties(members) {
            concepts::check(self, name, written, property.span, concepts::Holder::Type(span));
        }
        for member in members {
            if let TSSignature::TSMethodSignature(it) = member {
                let name = form::key_name(&it.key).unwrap_or_default();
                generics::check(self, &Callable::new(name, &it.type_parameters, &it.params, &it.return_type));
            }
        }
    }

    pub fn enter_class(&mut self, it: &'a Class<'a>) {
        self.bindings.classes.push(it);
        for element in &it.body.body {
            if let ClassElement::PropertyDefinition(field) = element
                && let Some((name, written)) = form::key_name(&field.key).zip(form::annotated(&field.type_annotation))
            {
                concepts::check(self, name, written, field.span, concepts::Holder::Type(it.span));
            }
        }
    }

    pub fn function(&mut self, it: &Function<'a>) {
        if it.type_parameters.is_some() && !it.declare {
            let name = self.collector.scopes.current_name();
            generics::check(self, &Callable::new(name, &it.type_parameters, &it.params, &it.return_type));
        }
    }

    pub fn arrow(&mut self, it: &ArrowFunctionExpression<'a>) {
        if it.type_parameters.is_some() {
            let name = self.collector.scopes.current_name();
            generics::check(self, &Callable::new(name, &it.type_parameters, &it.params, &it.return_type));
        }
    }

    /// To be called after the parameters were walked.
    pub fn parameters(&mut self, it: &'a FormalParameters<'a>) {
        for parameter in &it.items {
            let Some(written) = form::annotated(&parameter.type_annotation) else { continue };
            self.bindings.annotate(&parameter.pattern, written, false);
            if let Some(name) = parameter.pattern.get_identifier_name() {
                concepts::check(self, name.as_str(), written, parameter.span, concepts::Holder::Signature(it.span));
            }
        }
    }

    /// To be called after the declarator was walked.
    pub fn variable(&mut self, it: &'a VariableDeclarator<'a>) {
        if let Some(written) = form::annotated(&it.type_annotation) {
            self.bindings.annotate(&it.id, written, it.init.is_some());
        }
    }

    pub fn comparison(&mut self, it: &BinaryExpression<'a>) {
        states::check_comparison(self, it);
    }

    pub fn switch(&mut self, it: &SwitchStatement<'a>) {
        states::check_switch(self, it);
    }

    pub fn type_reference(&mut self, it: &TSTypeReference<'a>) {
        derived::check_result(self, it);
    }

    pub fn indexed_access(&mut self, it: &TSIndexedAccessType<'a>) {
        derived::check_parameter(self, it);
    }
}
