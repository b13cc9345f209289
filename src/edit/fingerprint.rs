//! Proves that two texts are one program: with types and comments stripped, their syntax trees are the same.

use std::hash::Hash;

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::GetSpan;
use xxhash_rust::xxh3::Xxh3;

use crate::syntax::{Language, with_program};

/// Returns a hash that is equal for equal programs, or `None` if the text does not parse.
pub fn fingerprint(text: &str, language: Language) -> Option<u128> {
    let of_program = |program: &Program| {
        let mut stripped = Stripped { text, hasher: Xxh3::new() };
        stripped.visit_program(program);
        stripped.hasher.digest128()
    };
    with_program(text, language, of_program).ok()
}

struct Stripped<'t> {
    text: &'t str,
    hasher: Xxh3,
}

/// Whether a node only wraps a value, and leaves no trace in the emitted code.
fn is_wrapper(node: AstKind) -> bool {
    use AstKind::*;
    matches!(
        node,
        ParenthesizedExpression(_)
            | TSAsExpression(_)
            | TSSatisfiesExpression(_)
            | TSNonNullExpression(_)
            | TSTypeAssertion(_)
    )
}

/// Normalises JSX text. JSX drops the whitespace around line breaks, and joins the lines with one space.
fn as_jsx_reads(text: &str) -> String {
    let lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let trimmed = lines.iter().enumerate().map(|(index, line)| {
        let line = if index > 0 { line.trim_start_matches([' ', '\t']) } else { line };
        if index + 1 < lines.len() { line.trim_end_matches([' ', '\t']) } else { line }
    });
    trimmed.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

impl<'a> Visit<'a> for Stripped<'_> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        use AstKind::*;

        if is_wrapper(node) {
            return;
        }
        let hasher = &mut self.hasher;
        (node.ty() as u16).hash(hasher);
        match node {
            IdentifierReference(it) => it.name.as_str().hash(hasher),
            BindingIdentifier(it) => it.name.as_str().hash(hasher),
            IdentifierName(_) | LabelIdentifier(_) | PrivateIdentifier(_) | JSXIdentifier(_) | BooleanLiteral(_)
            | NumericLiteral(_) | BigIntLiteral(_) | StringLiteral(_) | RegExpLiteral(_) | Hashbang(_) => {
                self.text.get(node.span().start as usize..node.span().end as usize).hash(hasher)
            }
            TemplateElement(it) => it.value.raw.as_str().hash(hasher),
            BinaryExpression(it) => it.operator.as_str().hash(hasher),
            LogicalExpression(it) => it.operator.as_str().hash(hasher),
            UnaryExpression(it) => it.operator.as_str().hash(hasher),
            AssignmentExpression(it) => it.operator.as_str().hash(hasher),
            UpdateExpression(it) => (it.operator.as_str(), it.prefix).hash(hasher),
            StaticMemberExpression(it) => it.optional.hash(hasher),
            ComputedMemberExpression(it) => it.optional.hash(hasher),
            PrivateFieldExpression(it) => it.optional.hash(hasher),
            CallExpression(it) => it.optional.hash(hasher),
            YieldExpression(it) => it.delegate.hash(hasher),
            ForOfStatement(it) => it.r#await.hash(hasher),
            VariableDeclaration(it) => (it.kind.as_str(), it.declare).hash(hasher),
            Function(it) => (it.r#async, it.generator).hash(hasher),
            ArrowFunctionExpression(it) => it.r#async.hash(hasher),
            // A modifier makes a parameter a field as well.
            FormalParameter(it) => it.has_modifier().hash(hasher),
            MethodDefinition(it) => (it.kind as u8, it.r#static, it.computed).hash(hasher),
            PropertyDefinition(it) => (it.r#static, it.computed, it.declare).hash(hasher),
            ObjectProperty(it) => (it.kind as u8, it.computed).hash(hasher),
            _ => {}
        }
    }

    fn leave_node(&mut self, node: AstKind<'a>) {
        if !is_wrapper(node) {
            u16::MAX.hash(&mut self.hasher);
        }
    }

    fn visit_jsx_child(&mut self, it: &JSXChild<'a>) {
        match it {
            JSXChild::Text(text) => match as_jsx_reads(text.value.as_str()).as_str() {
                "" => {}
                read => read.hash(&mut self.hasher),
            },
            JSXChild::ExpressionContainer(it) if matches!(it.expression, JSXExpression::EmptyExpression(_)) => {}
            other => walk::walk_jsx_child(self, other),
        }
    }

    fn visit_import_declaration(&mut self, it: &ImportDeclaration<'a>) {
        if !it.import_kind.is_type() {
            walk::walk_import_declaration(self, it);
        }
    }

    fn visit_import_specifier(&mut self, it: &ImportSpecifier<'a>) {
        if !it.import_kind.is_type() {
            walk::walk_import_specifier(self, it);
        }
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}

    fn visit_ts_type_annotation(&mut self, _: &TSTypeAnnotation<'a>) {}

    fn visit_ts_type_parameter_declaration(&mut self, _: &TSTypeParameterDeclaration<'a>) {}

    fn visit_ts_type_parameter_instantiation(&mut self, _: &TSTypeParameterInstantiation<'a>) {}

    fn visit_ts_interface_declaration(&mut self, _: &TSInterfaceDeclaration<'a>) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    fn are_same(one: &str, other: &str) -> bool {
        let [one, other] = [one, other].map(|text| fingerprint(text, Language::Tsx).unwrap());
        one == other
    }

    #[test]
    fn types_comments_and_layout_do_not_count() {
        assert!(are_same("(a as any).b!.c(<p>\n  x\n</p>)", "a.b.c(\n// m\n<p>\n{/* m */}\n x\n</p>)"));
        assert!(are_same("class A extends B { c(d) {} }", "class A extends B { override c<T>(d: T): void {} }"));
        assert!(are_same("`a ${b}`", "`a ${\n// m\nb}`"));
    }

    #[test]
    fn whatever_changes_the_program_does() {
        for (one, other) in [
            ("<p>a\nb</p>", "<p>a\n{/* m */}\nb</p>"),
            ("<p>\n<b/></p>", "<p>\n// m\n<b/></p>"),
            ("`a\n${b}`", "`a\n// m\n${b}`"),
            ("function f() { return a }", "function f() { return // m\na }"),
            ("(a?.b as any).c", "a?.b.c"),
            ("new (a() as any)()", "new a()()"),
            ("(a + b as any) * c", "a + b * c"),
            ("class A { constructor(b) {} }", "class A { constructor(override b) {} }"),
        ] {
            assert!(!are_same(one, other), "{other}");
        }
    }
}
