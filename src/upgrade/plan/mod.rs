//! Counts the errors that each missing flag would cause, with the project's own checker.

mod pricing;
mod project_runs;
mod roadmap;

use std::collections::BTreeMap;
use std::sync::Arc;

use pricing::Prices;
pub use pricing::prerequisites;
pub use project_runs::{ProjectRuns, changes_types, hides_errors};
pub use roadmap::{Plan, Price, existing_errors};

use super::goals::unmeasured_downstream;
use super::{Choice, Goals, Reason};
use crate::audit::Report;
use crate::compiler::{Checks, NotMeasured, Trial};
use crate::support::Result;
use crate::trial::{new_errors, require_compiler};
use crate::tsconfig::{Flag, FlagSet};

pub struct Measured<'a> {
    pub runs: ProjectRuns<'a>,
    pub prices: Prices,
}

/// Counts the errors of every wanted flag, by project index. It fails only if no project has a compiler.
pub fn measure<'a>(report: &'a Report, checks: &'a Checks<'a>, goals: &Goals) -> Result<BTreeMap<usize, Measured<'a>>> {
    let mut sizes: BTreeMap<usize, u64> = BTreeMap::new();
    for (file, project) in report.files.iter().filter_map(|file| Some((file, file.project()?))) {
        if !goals.of_project(project).is_empty() {
            *sizes.entry(project).or_default() += u64::from(file.scan.syntax.identifiers);
        }
    }
    let path = |project: usize| report.projects[project].path();
    require_compiler(checks, sizes.keys().map(|project| path(*project)))?;
    let priceable = |project: usize| match checks.checker(path(project)) {
        Ok(checker) => goals.of_project(project).filter(|flag| flag.exists_in(checker.version)),
        Err(_) => FlagSet::default(),
    };
    let wanted: BTreeMap<&str, FlagSet> = sizes.keys().map(|project| (path(*project), priceable(*project))).collect();
    let mut largest_first = Vec::from_iter(sizes);
    largest_first.sort_by_key(|(_, size)| std::cmp::Reverse(*size));
    let measure_one = |(index, size): (usize, u64)| {
        let (config, known) = (path(index), priceable(index));
        let runs = ProjectRuns::new(checks, config, &wanted);
        let mut prices = pricing::price(&runs, &report.projects[index].flags, known, size);
        let reason =
            checks.checker(config).map_or_else(|why| why, |it| NotMeasured::LacksFlag { typescript: it.exact.clone() });
        prices.extend((goals.of_project(index) - known).iter().map(|flag| (flag, Err(reason.clone()))));
        (index, Measured { runs, prices })
    };
    let mut measured = checks.in_turns(largest_first, measure_one).into_iter().collect();
    add_errors_downstream(report, checks, &wanted, &mut measured);
    Ok(measured)
}

/// Drops the flags that are already on. If a base is generated only in the mirror, the audit could not know that they
/// are.
pub fn leave_out_flags_in_force(report: &Report, checks: &Checks, goals: &mut Goals, choice: Choice) {
    for (index, wanted) in goals.wanted.clone() {
        let project = &report.projects[index];
        let in_force = (wanted - choice.named) & project.flags.safe_as_read();
        if !in_force.is_empty() && checks.checker(project.path()).is_ok() {
            goals.leave_out_all(index, in_force, &Reason::Unknown);
        }
    }
}

/// Adds the errors that changed declarations cause in other projects, even those that already have the flag or do not
/// get it.
fn add_errors_downstream(
    report: &Report,
    checks: &Checks,
    wanted: &BTreeMap<&str, FlagSet>,
    measured: &mut BTreeMap<usize, Measured>,
) {
    let wants = |config: &str, flag: Flag| wanted.get(config).is_some_and(|flags| flags.contains(flag));
    let costs = checks.in_turns(Flag::all().filter(|flag| changes_types(*flag)).collect(), |flag| {
        let is_source = |(index, one): &(&usize, &Measured)| {
            let downstream = checks.downstream_of(report.projects[**index].path());
            one.prices.get(&flag).is_some_and(|price| price.is_ok()) && downstream.iter().any(|it| !wants(it, flag))
        };
        let sources: Vec<usize> = measured.iter().filter(is_source).map(|(index, _)| *index).collect();
        let trial = |own: FlagSet| {
            let flags = sources.iter().map(|index| &report.projects[*index]).map(|project| {
                (project.path().to_owned(), (prerequisites(&project.flags, flag) - FlagSet::of(Flag::NO_CHECK)) | own)
            });
            Trial { flags: flags.collect(), ..Trial::default() }
        };
        let (with, without) = (trial(FlagSet::of(flag)), trial(FlagSet::default()));
        let mut costs = Vec::new();
        for (config, after) in checks.check_affected(&with, &[]).into_iter().filter(|(it, _)| !wants(it, flag)) {
            let cost = new_errors(&after, || checks.check_one(&without, &config));
            let upstream = checks.upstream_of(&config);
            let is_cause = |index: &&usize| {
                let source = report.projects[**index].path();
                upstream.contains(&source) && !checks.declares_alike(source, &with, &without)
            };
            let cost = cost.map_err(|cause| unmeasured_downstream(report, &config, cause));
            if cost != Ok(Vec::new()) {
                costs.extend(sources.iter().filter(is_cause).map(|index| (*index, flag, cost.clone())));
            }
        }
        costs
    });
    for (index, flag, cost) in costs.into_iter().flatten() {
        if let Some(price) = measured.get_mut(&index).and_then(|one| one.prices.get_mut(&flag)) {
            *price = match (price.clone(), cost) {
                (Ok(own), Ok(more)) => Ok(Arc::new([&own[..], &more].concat())),
                (Err(why), _) | (_, Err(why)) => Err(why),
            };
        }
    }
}
