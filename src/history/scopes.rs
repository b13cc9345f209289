//! Tells which function a finding is in, in terms that hold for both sides of a comparison.
//!
//! A declaration such as `Cart.total` is known by its name. A callback has no name, so the callbacks of an edited
//! file's two versions are paired first, and each pair gets a number.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::{Argument, Expression};
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::similarity::{best_pairs, share_in_both};
use super::tokens::{key_of_all, names, tokens};
use crate::syntax::{Language, Outline, with_program};

/// Callbacks that are nested deeper count as part of the one around them. This keeps deep files cheap.
const MAX_DEPTH: usize = 8;
/// The number of enclosing nodes that a callback's label is read from.
const MAX_LABEL_NODES: usize = 16;
/// With more pairs of edited callbacks than this, they are paired only by label and order.
const MAX_PAIRS: usize = 100_000;
/// Two callbacks with different labels are the same one if this share of their names is in both.
const MIN_SHARED_NAMES: f64 = 0.5;

/// The function that a hatch or an error is in.
#[derive(Clone, Default)]
pub struct Scope {
    /// A number for the file that is the same on both sides. It is `None` for a hatch in a new file.
    pub file: Option<usize>,
    /// The hash of the enclosing declaration's full name, or [`Outline::TOP_LEVEL`].
    pub name: u32,
    /// The numbers of the enclosing callbacks, outermost first.
    pub callbacks: Vec<usize>,
    /// Whether the other side lacks this declaration or this callback.
    pub is_unpaired: bool,
}

impl Scope {
    pub fn is_named(&self) -> bool {
        self.name != Outline::TOP_LEVEL
    }

    /// Returns false for two callbacks side by side, and for a callback and the top level of its file.
    ///
    /// A callback inside a function counts as a part of that function, since code moves in and out of loops and maps.
    pub fn shares_callback_with(&self, other: &Self) -> bool {
        let is_top_level = |scope: &Self| !scope.is_named() && scope.callbacks.is_empty();
        let is_in_callback = |scope: &Self| !scope.is_named() && !scope.callbacks.is_empty();
        let crosses_top_level =
            (is_top_level(self) && is_in_callback(other)) || (is_in_callback(self) && is_top_level(other));
        self.file != other.file
            || (!crosses_top_level && self.callbacks.iter().zip(&other.callbacks).all(|(a, b)| a == b))
    }
}

/// The callbacks of one file's two versions. Side 0 is the old version, and side 1 the new one.
#[derive(Default)]
pub struct Callbacks {
    /// Each side is sorted by start.
    sides: [Vec<Callback>; 2],
}

struct Callback {
    extent: Range<usize>,
    /// The index of the callback around it.
    parent: Option<usize>,
    /// The hash of the calls and keys that lead to it, such as `get` and `"/pay"` in `app.get("/pay", …)`.
    label: u64,
    /// Whether it is a function in its own right: it is in no other function, or a string names it.
    is_handler: bool,
    /// Its index on the other side.
    partner: Option<usize>,
}

impl Callbacks {
    /// `files` and `texts` are the old and the new version. If either cannot be parsed, no callback is told apart.
    pub fn pair(files: [&str; 2], texts: [&str; 2]) -> Self {
        let Some((old, new)) = find(files[0], texts[0]).zip(find(files[1], texts[1])) else { return Self::default() };
        let mut callbacks = Self { sides: [old, new] };
        let code = |side: usize, callback: &Callback| texts[side].get(callback.extent.clone()).unwrap_or_default();
        callbacks.pair_by(|side, callback| (callback.label, key_of_all(&tokens(code(side, callback)))));
        let [old, new] = [0, 1].map(|side| callbacks.unpaired(side).collect::<Vec<_>>());
        if old.len() * new.len() > MAX_PAIRS {
            callbacks.pair_by(|_, callback| callback.label);
            return callbacks;
        }
        let [old_facts, new_facts] = [(0, &old), (1, &new)].map(|(side, indices)| {
            let edited = indices.iter().map(|at| &callbacks.sides[side][*at]);
            edited.map(|it| (it.label, names(code(side, it)), tokens(code(side, it)).len())).collect::<Vec<_>>()
        });
        let mut candidates = Vec::new();
        for (was, (old_label, old_names, old_size)) in old_facts.iter().enumerate() {
            for (is, (label, names, size)) in new_facts.iter().enumerate() {
                let shared = share_in_both(old_names, names);
                // A callback of the same size may have had its parameters renamed.
                if label == old_label || shared >= MIN_SHARED_NAMES || (size == old_size && shared > 0.0) {
                    candidates.push((shared + f64::from(u8::from(label == old_label)), was, is));
                }
            }
        }
        for (was, is) in best_pairs(candidates, old.len(), new.len()) {
            callbacks.link(old[was], new[is]);
        }
        callbacks
    }

    /// Adds the callbacks around `offset` to a scope.
    pub fn refine(&self, side: usize, offset: usize, scope: &mut Scope) {
        let number = |at: usize| match (side, self.sides[side][at].partner) {
            (0, _) => at,
            (_, partner) => partner.unwrap_or(self.sides[0].len() + at),
        };
        scope.callbacks = self.around(side, offset).map(number).collect();
        scope.callbacks.reverse();
        scope.is_unpaired |= self.around(side, offset).next().is_some_and(|at| self.sides[side][at].partner.is_none());
    }

    /// The old and the new extent of the innermost callback around `offset`. A side that lacks it has an empty range.
    pub fn extents(&self, side: usize, offset: usize) -> Option<[Range<usize>; 2]> {
        let own = &self.sides[side][self.around(side, offset).next()?];
        let mut extents = [own.extent.clone(), own.partner.map_or(0..0, |at| self.sides[1 - side][at].extent.clone())];
        extents.rotate_left(side);
        Some(extents)
    }

    /// Lists the callbacks around `offset`, innermost first. It leaves out a small one that only this side has, since
    /// that is most often a rewritten loop.
    fn around(&self, side: usize, offset: usize) -> impl Iterator<Item = usize> {
        let all = &self.sides[side];
        let last_started = all.partition_point(|callback| callback.extent.start <= offset).checked_sub(1);
        std::iter::successors(last_started, |at| all[*at].parent)
            .filter(move |at| all[*at].extent.contains(&offset) && (all[*at].is_handler || all[*at].partner.is_some()))
    }

    fn unpaired(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.sides[side].len()).filter(move |at| self.sides[side][*at].partner.is_none())
    }

    /// Pairs the unpaired callbacks that have the same key, in order.
    fn pair_by<K: Eq + std::hash::Hash>(&mut self, key: impl Fn(usize, &Callback) -> K) {
        let mut groups: FxHashMap<K, [Vec<usize>; 2]> = FxHashMap::default();
        for side in 0..2 {
            self.unpaired(side)
                .for_each(|at| groups.entry(key(side, &self.sides[side][at])).or_default()[side].push(at));
        }
        for [old, new] in groups.into_values() {
            old.into_iter().zip(new).for_each(|(was, is)| self.link(was, is));
        }
    }

    fn link(&mut self, old: usize, new: usize) {
        (self.sides[0][old].partner, self.sides[1][new].partner) = (Some(new), Some(old));
    }
}

fn find(file: &str, text: &str) -> Option<Vec<Callback>> {
    let found = with_program(text, Language::of(file)?, |program| {
        let mut finder = Finder { text, ancestors: Vec::new(), open: Vec::new(), functions: 0, found: Vec::new() };
        finder.visit_program(program);
        finder.found
    });
    found.ok()
}

struct Finder<'t, 'a> {
    text: &'t str,
    ancestors: Vec<AstKind<'a>>,
    /// The indices of the callbacks that the walk is in.
    open: Vec<usize>,
    /// The number of functions that the walk is in, with or without a name.
    functions: usize,
    found: Vec<Callback>,
}

fn is_function(node: AstKind) -> bool {
    matches!(node, AstKind::Function(_) | AstKind::ArrowFunctionExpression(_))
}

impl Finder<'_, '_> {
    /// Whether a function is the value of a variable, a method or a property, or has a name of its own.
    fn is_named(&self, function: AstKind) -> bool {
        use AstKind::{MethodDefinition, ObjectProperty, PropertyDefinition, VariableDeclarator};
        matches!(function, AstKind::Function(it) if it.id.is_some())
            || matches!(
                self.ancestors.last(),
                Some(VariableDeclarator(_) | MethodDefinition(_) | PropertyDefinition(_) | ObjectProperty(_))
            )
    }

    fn add(&mut self, span: Span) {
        let (mut label, mut has_string) = (0, false);
        let mut add = |word: &str| label = xxh3_64_with_seed(word.as_bytes(), label);
        let source = |span: Span| self.text.get(span.start as usize..span.end as usize).unwrap_or_default();
        for node in self.ancestors.iter().rev().take(MAX_LABEL_NODES).take_while(|node| !is_function(**node)) {
            match node {
                // In `app.get("/a", first).get("/b", second)`, the second call says nothing about `first`.
                AstKind::CallExpression(call) if !call.callee.span().contains_inclusive(span) => {
                    add(call.callee_name().unwrap_or_default());
                    if let Some(Expression::StringLiteral(_) | Expression::TemplateLiteral(_)) =
                        call.arguments.first().and_then(Argument::as_expression)
                    {
                        add(source(call.arguments[0].span()).trim_matches(['"', '\'', '`']));
                        has_string = true;
                    }
                }
                AstKind::ObjectProperty(property) => add(source(property.key.span()).trim_matches(['"', '\''])),
                AstKind::JSXAttribute(attribute) => add(source(attribute.name.span())),
                AstKind::AssignmentExpression(assignment) => add(source(assignment.left.span())),
                _ => {}
            }
        }
        let (extent, parent) = (span.start as usize..span.end as usize, self.open.last().copied());
        self.open.push(self.found.len());
        self.found.push(Callback {
            extent,
            parent,
            label,
            is_handler: has_string || self.functions == 0,
            partner: None,
        });
    }
}

impl<'a> Visit<'a> for Finder<'_, 'a> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        if is_function(node) {
            if !self.is_named(node) && self.open.len() < MAX_DEPTH {
                self.add(node.span());
            }
            self.functions += 1;
        }
        self.ancestors.push(node);
    }

    fn leave_node(&mut self, node: AstKind<'a>) {
        self.ancestors.pop();
        if is_function(node) {
            self.functions -= 1;
            self.open.pop_if(|at| self.found[*at].extent.start == node.span().start as usize);
        }
    }
}
