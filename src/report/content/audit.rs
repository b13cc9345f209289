//! An audit, and how much of it was asked for.

use super::selection::Selection;
use super::view::View;
use crate::audit::{Report, Request};
use crate::score::Score;

#[derive(Clone, Copy)]
pub struct Audit<'a> {
    pub report: &'a Report,
    pub request: &'a Request,
    pub view: &'a View<'a>,
    pub selection: &'a Selection,
    pub score: Score,
    pub lists_findings: bool,
    pub lists_unchecked: bool,
    /// Lists are not cut short.
    pub shows_all: bool,
}
