//! Messages at places in files, of which the formats of CI services are views.

mod annotation;
mod gather;

pub use annotation::{Annotation, Annotations, Level, Subject};
pub use gather::{of_audit, of_check};
