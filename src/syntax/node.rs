//! The nodes that a walk passes to its listener.

use oxc_ast::ast::*;
use oxc_span::Span;

use super::assertion::Assertion;
use super::comments::Comment;
use super::cursor::Cursor;
use super::function::{Callable, TopLevelFunction};

/// A construct that rules can check. Variants that hold no AST node also come from JSDoc and the fallback parser.
#[derive(Clone, Copy)]
pub enum Node<'r, 'a> {
    /// An `any` type that is not an assertion's whole target. `label` is the name that it annotates.
    Any {
        span: Span,
        is_constraint: bool,
        label: &'a str,
    },
    /// A type assertion. For `a as unknown as T`, only the outer assertion is emitted.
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
    /// A value that gets a declared type without an assertion, as an initialiser, an assigned value or a return value.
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
    /// A type alias. It is emitted while its type parameters are in scope.
    Alias(&'r TSTypeAliasDeclaration<'a>),
    Interface(&'r TSInterfaceDeclaration<'a>),
    /// The members of an interface or an object type. `span` is where to report the type as a whole.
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
    /// A top-level function. It is emitted only if the listener [wants declarations](Listener::wants_declarations).
    TopLevelFunction(&'r TopLevelFunction<'r, 'a>),
    /// An exported type. It is emitted only if the listener [wants declarations](Listener::wants_declarations).
    ExportedType {
        name: Span,
        is_documented: bool,
    },
}

pub trait Listener {
    fn on_node<'a>(&mut self, node: Node<'_, 'a>, cursor: &mut Cursor<'a>);

    /// Returns whether the walk should also track exports and the declared types of values, which takes extra time.
    fn wants_declarations(&self) -> bool;

    /// Receives the target of each handle from the cursor's binder. It is called after the walk.
    fn resolve_names(&mut self, target_of: &[Option<u32>]);
}
