//! Annotations are messages at locations in files. The GitHub, GitLab and SARIF formats all render them.

mod annotation;
mod gather;

pub use annotation::{Annotation, Annotations, Level, Subject};
pub use gather::{of_audit, of_check};
