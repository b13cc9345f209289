//! Which findings and which advice to list.

use crate::audit::Report;
use crate::rules::{Advice, AdviceRule, Finding, Rule};
use crate::support::Result;
use crate::workspace::Role;

/// The findings to list. No rules means all rules, and no roles means the format's default roles.
#[derive(Clone, Default)]
pub struct Selection {
    pub rules: Vec<Rule>,
    pub roles: Vec<Role>,
    pub advice: Vec<AdviceRule>,
    /// Whether to list all advice on type design, which most formats only summarise.
    pub has_all_advice: bool,
}

impl Selection {
    /// Builds a selection. `ids` can name hatch rules and advice rules.
    pub fn new(ids: &[String], roles: &[Role], has_all_advice: bool) -> Result<Self> {
        let advice: Vec<_> = ids.iter().filter_map(|id| AdviceRule::named(id)).collect();
        let rules = ids.iter().filter(|id| AdviceRule::named(id).is_none()).map(|id| Rule::parse(id));
        Ok(Self {
            rules: rules.collect::<Result<_>>()?,
            roles: roles.to_vec(),
            has_all_advice: has_all_advice || !advice.is_empty(),
            advice,
        })
    }

    pub fn is_narrowed(&self) -> bool {
        !self.rules.is_empty() || !self.roles.is_empty()
    }

    /// Lists the safety net's advice, and any other advice that the user asked for.
    pub fn brief_advice<'a>(&self, report: &'a Report) -> impl Iterator<Item = &'a Advice> {
        report.advice.iter().filter(|advice| match self.advice.is_empty() {
            true => self.has_all_advice || (!advice.rule.is_type_design() && !self.is_narrowed()),
            false => self.advice.contains(&advice.rule),
        })
    }

    pub fn of<'a>(&self, report: &'a Report, usual_roles: &[Role]) -> Vec<&'a Finding> {
        let roles = if self.roles.is_empty() { usual_roles } else { &self.roles };
        let is_selected = |finding: &&Finding| {
            (self.rules.is_empty() || self.rules.contains(&finding.rule))
                && roles.contains(&report.file_of(finding).role)
        };
        report.findings.iter().filter(is_selected).collect()
    }
}
