//! Finds a module's top-level functions and exported types.

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::function::{Callable, TopLevelFunction};
use super::node::{Listener, Node};

struct Module<'r, 'a, L> {
    cursor: &'r mut Cursor<'a>,
    listener: &'r mut L,
    comments: &'r [Comment],
    /// The local names in `export { … }` and `export default name`.
    listed: FxHashSet<&'a str>,
    /// The name of the previous function, if that was an overload signature.
    overloaded: Option<&'a str>,
}

pub fn emit<'a>(program: &Program<'a>, cursor: &mut Cursor<'a>, listener: &mut impl Listener) {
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
    Module { cursor, listener, comments: &program.comments, listed, overloaded: None }.statements(&program.body, true);
}

impl<'a, L: Listener> Module<'_, 'a, L> {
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
                    function.into_iter().for_each(|function| self.function(function, true, is_top));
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
                self.function(function, is_exported, is_top);
            }
            Declaration::VariableDeclaration(all) => {
                for it in &all.declarations {
                    let Some((name, value)) = it.id.get_identifier_name().zip(it.init.as_ref()) else { continue };
                    let Some(function) = function_value(name.as_str(), it.id.span(), value) else { continue };
                    let function = TopLevelFunction { has_other_signature: it.type_annotation.is_some(), ..function };
                    self.function(function, has_keyword || self.listed.contains(name.as_str()), is_top);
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
        let has_other_signature = self.overloaded == Some(name) || (it.body.is_none() && !it.declare);
        self.overloaded = it.body.is_none().then_some(name);
        TopLevelFunction { has_other_signature, ..unexported(Callable::of_function(name, it), name_span) }
    }

    fn exported_type(&mut self, id: &BindingIdentifier, start: u32) {
        let earlier = &self.comments[..self.comments.partition_point(|comment| comment.span.end <= start)];
        let source = |span| self.cursor.source(span);
        let mut next = start;
        let mut attached = earlier.iter().rev().take_while(|comment| {
            source(Span::new(comment.span.end, std::mem::replace(&mut next, comment.span.start)))
                .trim_start()
                .is_empty()
        });
        let is_documented = attached.any(|comment| source(comment.span).starts_with("/**"));
        self.listener.on_node(Node::ExportedType { name: id.span, is_documented }, self.cursor);
    }

    fn function(&mut self, function: TopLevelFunction<'_, 'a>, is_exported: bool, is_top: bool) {
        let function = TopLevelFunction { is_exported, is_in_namespace: !is_top, ..function };
        self.listener.on_node(Node::TopLevelFunction(&function), self.cursor);
    }
}

fn unexported<'r, 'a>(callable: Callable<'r, 'a>, name_span: Span) -> TopLevelFunction<'r, 'a> {
    TopLevelFunction { callable, name_span, is_exported: false, is_in_namespace: false, has_other_signature: false }
}

fn function_value<'r, 'a>(
    name: &'a str,
    name_span: Span,
    value: &'r Expression<'a>,
) -> Option<TopLevelFunction<'r, 'a>> {
    match value {
        Expression::FunctionExpression(it) => Some(unexported(Callable::of_function(name, it), name_span)),
        Expression::ArrowFunctionExpression(it) => Some(unexported(Callable::of_arrow(name, it), name_span)),
        _ => None,
    }
}
