//! Proves that the project's checkers report no new error, and the declarations of published files stay the same.

use std::collections::BTreeSet;

use super::{Render, declarations, unproven};
use crate::compiler::Trial;
use crate::trial::{Blame, Comparison, Failure, Failures, Fix, Proof, SkipReason, Stop};

pub struct Types<'a> {
    pub comparison: &'a Comparison<'a>,
    /// The comparison's own trial, or one with another focus.
    pub trial: Trial,
    pub render: &'a Render<'a>,
    pub blame: Blame,
}

impl<'a> Types<'a> {
    /// Declarations are compared if the comparison's trial wants them.
    pub fn new(comparison: &'a Comparison<'a>, render: &'a Render<'a>) -> Self {
        Self { comparison, trial: comparison.trial.clone(), render, blame: Blame::Anywhere }
    }
}

impl Proof for Types<'_> {
    fn blame(&self) -> Blame {
        self.blame
    }

    fn failures(&self, fixes: &[&Fix], earlier: Option<&Failures>) -> Result<Failures, Stop> {
        let (comparison, overlay) = (self.comparison, (self.render)(fixes));
        let files: Option<BTreeSet<String>> = earlier.map(|it| it.keys().map(|id| id.file.clone()).collect());
        let compared = match earlier.zip(files.clone()) {
            Some((earlier, files)) => {
                let configs: BTreeSet<&str> = earlier.values().flat_map(|it| &it.configs).map(String::as_str).collect();
                let warm = Trial { is_cold: false, ..self.trial.clone() };
                comparison.run_on(&overlay, &warm, &Vec::from_iter(configs), files)
            }
            None => comparison.run_as(&overlay, &self.trial),
        };
        let mut failures = Failures::new();
        for (config, why) in compared.unmeasured {
            if comparison.baselines(&[&config], false)[&config].is_ok() {
                return Err(Stop::NotMeasured { config, why });
            }
            for (id, failure) in unproven(comparison.engine, fixes, &config, &why) {
                failures.insert(id, Failure { configs: vec![config.clone()], ..failure });
            }
        }
        let failure = |configs| Failure { configs, ..Failure::new(SkipReason::NewError) };
        failures.extend(compared.new.into_iter().map(|(id, error)| (id, failure(error.configs))));
        if self.trial.wants_declarations {
            failures.extend(declarations::changes(comparison, &compared.results, files.as_ref()));
        }
        Ok(failures)
    }
}
