//! The text that `tsharden explain` and docs/rules.md show for a rule or a flag.

#[derive(Debug)]
pub struct Explanation {
    pub summary: &'static str,
    pub why: &'static str,
    pub flagged: &'static str,
    pub instead: &'static str,
}
