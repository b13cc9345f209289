//! Tracks the named declarations around a position, such as `Cart.total`.

use std::sync::Arc;

use oxc_span::Span;

use super::outline::Outline;

/// The length limit for a full name. Without it, deep nesting would take quadratic time.
const MAX_NAME_BYTES: usize = 200;

struct Scope<'a> {
    name: &'a str,
    span: Span,
    parent: u32,
    /// The index of its full name in `listed`, once that has been built.
    listed_at: Option<u32>,
    /// The number of identifiers in the scope. Until the walk leaves the scope, it holds the file's count at entry.
    identifiers: u32,
}

pub struct Scopes<'a> {
    /// All scopes, sorted by start. The first is the file itself.
    all: Vec<Scope<'a>>,
    current: u32,
    listed: Vec<Arc<str>>,
}

impl<'a> Scopes<'a> {
    pub fn new() -> Self {
        let file = Scope { name: "", span: Span::new(0, u32::MAX), parent: 0, listed_at: Some(0), identifiers: 0 };
        Self { all: vec![file], current: 0, listed: vec!["".into()] }
    }

    pub fn current(&self) -> u32 {
        self.current
    }

    pub fn current_name(&self) -> &'a str {
        self.all[self.current as usize].name
    }

    pub fn enter(&mut self, name: &'a str, span: Span, identifiers: u32) {
        self.all.push(Scope { name, span, parent: self.current, listed_at: None, identifiers });
        self.current = self.all.len() as u32 - 1;
    }

    pub fn leave(&mut self, identifiers: u32) {
        let scope = &mut self.all[self.current as usize];
        (self.current, scope.identifiers) = (scope.parent, identifiers - scope.identifiers);
    }

    /// Moves to the scope that contains `offset`. Comments need this, because the walk does not visit them.
    pub fn move_to(&mut self, offset: u32) {
        let mut id = self.all.partition_point(|scope| scope.span.start <= offset).saturating_sub(1);
        while self.all[id].span.end <= offset {
            id = self.all[id].parent as usize;
        }
        self.current = id as u32;
    }

    /// Moves back to an earlier scope, for nodes that are emitted after the walk.
    pub fn return_to(&mut self, id: u32) {
        self.current = id;
    }

    pub fn current_full_name(&mut self) -> Arc<str> {
        let index = self.list(self.current);
        self.listed[index as usize].clone()
    }

    /// Returns the index of a scope's full name in the result of [`Self::finish`].
    pub fn list(&mut self, id: u32) -> u32 {
        let Scope { name, parent, listed_at, .. } = self.all[id as usize];
        if let Some(index) = listed_at {
            return index;
        }
        let mut index = self.list(parent);
        let outer = &self.listed[index as usize];
        if outer.len() < MAX_NAME_BYTES {
            let name = &name[..name.floor_char_boundary(MAX_NAME_BYTES)];
            self.listed.push(if outer.is_empty() { name.into() } else { [outer, ".", name].concat().into() });
            index = self.listed.len() as u32 - 1;
        }
        self.all[id as usize].listed_at = Some(index);
        index
    }

    pub fn outline(&self) -> Outline {
        let mut scopes = vec![(Outline::TOP_LEVEL, Span::default(), 0); self.all.len()];
        for (id, scope) in self.all.iter().enumerate().skip(1) {
            scopes[id] = (Outline::hash(scopes[scope.parent as usize].0, scope.name), scope.span, scope.identifiers);
        }
        Outline::new(&scopes[1..])
    }

    pub fn finish(self) -> Vec<Arc<str>> {
        self.listed
    }
}
