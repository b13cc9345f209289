//! Each project's own checker, in any layout.
