//! The text behind `tsharden explain` and docs/rules.md.

#[derive(Debug)]
pub struct Explanation {
    pub summary: &'static str,
    pub why: &'static str,
    pub flagged: &'static str,
    pub instead: &'static str,
}
