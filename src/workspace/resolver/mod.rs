//! Resolves imports to the repository's own files, with nothing installed and nothing built.
//!
//! [`Resolver`] finds the source behind an import. [`TargetResolver`] builds on it, and also tells whether a checker
//! reads that source or its build output.
//!
//! Where resolution modes differ, the resolver takes what any of them would find: a project that compiles has only
//! imports that resolve.

mod lookup;
mod module_paths;
mod outputs;
mod targets;

pub use lookup::Resolver;
pub use module_paths::{candidates, declaration_of, javascript_of, local_paths};
pub use targets::{Target, TargetResolver};
