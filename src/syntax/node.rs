//! What a walk tells its listener.

use oxc_ast::ast::*;
use oxc_span::Span;

use super::assertion::Assertion;
use super::comments::Comment;
use super::cursor::Cursor;
use super::function::{Callable, TopLevelFunction};

/// Those without a syntax tree in them also come from JSDoc, and from files with syntax errors.
#[derive(Clone, Copy)]
pub enum Node<'r, 'a> {
    /// `any` as a type, but not as an assertion's whole target. `label` is the name that it annotates.
    Any {
        span: Span,
        is_constraint: bool,
        label: &'a str,
    },
    /// Of `a as unknown as T`, only the outer one.
    Assertion(&'r Assertion<'a>),
    NonNull {
        span: Span,
        highlight: Span,
    },
    Comment(&'r Comment<'a>),
    /// The `@ts-nocheck` that the compiler obeys.
    NoCheck(Span),
    /// A type name that nothing in the file declares or imports.
    GlobalType {
        name: &'r str,
        span: Span,
    },
    Enum {
        head: Span,
        declaration: Option<&'r TSEnumDeclaration<'a>>,
    },
    ExternalModule(&'r TSExternalModuleDeclaration<'a>),
    Variable(&'r VariableDeclarator<'a>),
    /// A value that takes a written type without an assertion: as an initial value, by assignment or as a result.
    TypedValue {
        value: &'r Expression<'a>,
        declared: &'r TSType<'a>,
    },
    /// A property or an accessor of a class.
    Field {
        key: Span,
        is_definite: bool,
        is_decorated: bool,
    },
    Class(&'r Class<'a>),
    /// Heard while its type parameters are in scope.
    Alias(&'r TSTypeAliasDeclaration<'a>),
    Interface(&'r TSInterfaceDeclaration<'a>),
    /// Of an interface or an object type. `span` is where to point at the type as a whole.
    Members {
        members: &'r [TSSignature<'a>],
        span: Span,
    },
    Function(&'r Callable<'r, 'a>),
    Parameters(&'r FormalParameters<'a>),
    TypeReference(&'r TSTypeReference<'a>),
    IndexedAccess(&'r TSIndexedAccessType<'a>),
    Binary(&'r BinaryExpression<'a>),
    Switch(&'r SwitchStatement<'a>),
    /// Only for a listener that [wants declarations](Listener::wants_declarations).
    TopLevelFunction(&'r TopLevelFunction<'r, 'a>),
    /// Likewise.
    ExportedType {
        name: Span,
        is_documented: bool,
    },
}

pub trait Listener {
    fn on_node<'a>(&mut self, node: Node<'_, 'a>, cursor: &mut Cursor<'a>);

    /// Whether to pay for a module's exports and for the declared types of values.
    fn wants_declarations(&self) -> bool;

    /// After the walk: the target that each handle from the cursor's binder turned out to have.
    fn resolve_names(&mut self, target_of: &[Option<u32>]);
}
