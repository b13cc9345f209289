//! `audit --types`.
