//! Finds a project's checker, runs it on a tree, and reads its diagnostics.
