//! A module's interface: the functions and types that it exports.

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashSet;

use super::generics::Callable;
use super::{Context, derived, form};
use crate::advice::AdviceRule;

pub struct TopLevelFunction<'r, 'a> {
    pub callable: Callable<'r, 'a>,
    pub is_overloaded: bool,
    /// Its variable has a type, which speaks for it.
    pub has_declared_type: bool,
    name_span: Span,
    body: Body<'r, 'a>,
}

enum Body<'r, 'a> {
    Expression(&'r Expression<'a>),
    Statements(&'r [Statement<'a>]),
    None,
}

struct Module<'r, 'c, 'a> {
    context: &'r mut Context<'c, 'a>,
    comments: &'r [Comment],
    /// What `export { … }` and `export default name` name.
    listed: FxHashSet<&'a str>,
    /// The function whose overloads came just before.
    overloaded: &'a str,
}

pub fn check<'a>(context: &mut Context<'_, 'a>, program: &Program<'a>) {
    let mut listed = FxHashSet::default();
    for statement in &program.body {
        match statement {
            Statement::ExportNamedDeclaration(it) => {
                listed.extend(it.specifiers.iter().map(|it| it.local.name().as_str()))
            }
            Statement::ExportDefaultDeclaration(it) => {
                let value = it.declaration.as_expression().and_then(Expression::get_identifier_reference);
                listed.extend(value.map(|it| it.name.as_str()));
            }
            _ => {}
        }
    }
    Module { context, comments: &program.comments, listed, overloaded: "" }.statements(&program.body, true);
}

impl<'a> Module<'_, '_, 'a> {
    fn statements(&mut self, statements: &[Statement<'a>], is_top: bool) {
        for statement in statements {
            let start = statement.span().start;
            match (statement, statement.as_declaration()) {
                (Statement::ExportDeclaration(it), _) => self.declaration(&it.declaration, start, true, is_top),
                (Statement::ExportDefaultDeclaration(it), _) => {
                    let function = match &it.declaration {
                        ExportDefaultDeclarationKind::FunctionDeclaration(it) => Some(self.declared_function(it)),
                        ExportDefaultDeclarationKind::TSInterfaceDeclaration(it) => {
                            self.exported_type(&it.id, start);
                            None
                        }
                        other => other.as_expression().and_then(|value| function_value("default", value.span(), value)),
                    };
                    function.into_iter().for_each(|function| self.function(&function, true, is_top));
                }
                (_, Some(declaration)) if is_top => self.declaration(declaration, start, false, true),
                _ => {}
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration<'a>, start: u32, has_keyword: bool, is_top: bool) {
        let is_exported = has_keyword || declaration.id().is_some_and(|id| self.listed.contains(id.name.as_str()));
        match declaration {
            Declaration::FunctionDeclaration(it) => {
                let function = self.declared_function(it);
                self.function(&function, is_exported, is_top);
            }
            Declaration::VariableDeclaration(all) => {
                for it in &all.declarations {
                    let Some((name, value)) = it.id.get_identifier_name().zip(it.init.as_ref()) else { continue };
                    let Some(function) = function_value(name.as_str(), it.id.span(), value) else { continue };
                    let function = TopLevelFunction { has_declared_type: it.type_annotation.is_some(), ..function };
                    self.function(&function, has_keyword || self.listed.contains(name.as_str()), is_top);
                }
            }
            Declaration::TSTypeAliasDeclaration(it) if is_exported => self.exported_type(&it.id, start),
            Declaration::TSInterfaceDeclaration(it) if is_exported => self.exported_type(&it.id, start),
            Declaration::TSNamespaceDeclaration(it) if is_exported && !it.declare => {
                if let TSNamespaceDeclarationBody::TSModuleBlock(block) = &it.body {
                    self.statements(&block.body, false);
                }
            }
            _ => {}
        }
    }

    fn declared_function<'r>(&mut self, it: &'r Function<'a>) -> TopLevelFunction<'r, 'a> {
        let (name, name_span) = it.id.as_ref().map_or(("default", it.span), |id| (id.name.as_str(), id.span));
        let is_overloaded = name == self.overloaded || (it.body.is_none() && !it.declare);
        self.overloaded = if it.body.is_none() { name } else { "" };
        TopLevelFunction { is_overloaded, ..of_function(name, name_span, it) }
    }

    fn exported_type(&mut self, id: &BindingIdentifier, start: u32) {
        let earlier = &self.comments[..self.comments.partition_point(|comment| comment.span.end <= start)];
        let source = |span| self.context.collector.source(span);
        let mut next = start;
        let mut attached = earlier.iter().rev().take_while(|comment| {
            source(Span::new(comment.span.end, std::mem::replace(&mut next, comment.span.start)))
                .trim_start()
                .is_empty()
        });
        if !attached.any(|comment| source(comment.span).starts_with("/**")) {
            self.context.design.undocumented.push(self.context.position(id.span));
        }
        self.context.design.exported_types += 1;
    }

    fn function(&mut self, function: &TopLevelFunction, is_exported: bool, is_top: bool) {
        if is_top {
            derived::record(self.context, function, is_exported);
        }
        if is_exported && !function.is_overloaded && !function.has_declared_type {
            check_result(self.context, function);
            check_flags(self.context, function);
        }
    }
}

fn of_function<'r, 'a>(name: &'a str, name_span: Span, it: &'r Function<'a>) -> TopLevelFunction<'r, 'a> {
    let callable = Callable::new(name, &it.type_parameters, &it.params, &it.return_type);
    let body = it.body.as_ref().map_or(Body::None, |body| Body::Statements(&body.statements));
    TopLevelFunction { callable, is_overloaded: false, has_declared_type: false, name_span, body }
}

fn function_value<'r, 'a>(
    name: &'a str,
    name_span: Span,
    value: &'r Expression<'a>,
) -> Option<TopLevelFunction<'r, 'a>> {
    match value {
        Expression::FunctionExpression(it) => Some(of_function(name, name_span, it)),
        Expression::ArrowFunctionExpression(it) => {
            let body = match &it.body {
                ArrowFunctionBody::FunctionBody(body) => Body::Statements(&body.statements),
                other => Body::Expression(other.as_expression()?),
            };
            let callable = Callable::new(name, &it.type_parameters, &it.params, &it.return_type);
            Some(TopLevelFunction { callable, is_overloaded: false, has_declared_type: false, name_span, body })
        }
        _ => None,
    }
}

fn check_result(context: &mut Context, function: &TopLevelFunction) {
    let name = function.callable.name;
    let (only, result) = match function.body {
        Body::None | Body::Statements([]) => return,
        _ if function.callable.result.is_some() => return,
        Body::Expression(value) => (Some(value.span()), Some(value)),
        Body::Statements([rest @ .., last]) => {
            let result = if let Statement::ReturnStatement(it) = last { it.argument.as_ref() } else { None };
            (rest.is_empty().then(|| last.span()), result)
        }
    };
    let is_one_liner = only.is_some_and(|span| !context.collector.source(span).contains(['\n', '\r']));
    let is_component = name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
    let renders = result.is_some_and(|value| value.without_parentheses().is_jsx());
    // `as const`, `satisfies` and assertions say what the result is.
    let is_spelled_out = only.and(result).is_some_and(|value| value.without_parentheses().is_typescript_syntax());
    if !(is_one_liner || is_component || renders || is_spelled_out) {
        let fault = format!("`{name}` is exported with no return type");
        context.note(AdviceRule::MissingReturnType, function.name_span, fault, "declare what it returns");
    }
}

fn check_flags(context: &mut Context, function: &TopLevelFunction) {
    let is_boolean = |written: &TSType| matches!(form::without_nullish(written), TSType::TSBooleanKeyword(_));
    let is_flag = |it: &&FormalParameter| match form::annotated(&it.type_annotation) {
        Some(written) => is_boolean(written),
        None => matches!(it.initializer.as_deref(), Some(Expression::BooleanLiteral(_))),
    };
    let Callable { name, parameters, result, .. } = function.callable;
    let names = parameters.items.iter().filter(is_flag).filter_map(|it| it.pattern.get_identifier_name());
    // In a function of booleans to a boolean they are data, and not modes.
    let flags: Vec<&str> = names.map(|name| name.as_str()).filter(|name| name.len() > 1 && *name != "value").collect();
    let is_logic = flags.len() == parameters.items.len() && result.is_some_and(is_boolean);
    if flags.len() > 1 && !is_logic {
        let fault = format!("`{name}` takes {} boolean flags", flags.len());
        let remedy = format!("take an object, `{{ {} }}`, so that calls name them", flags.join(", "));
        context.note(AdviceRule::BooleanParameters, function.name_span, fault, remedy);
    }
}
