//! Lists the hatches that `fix` may try, each with its candidates. To add a fix, give its rule an arm in [`of_file`].

use oxc_ast::ast::Program;
use rayon::prelude::*;

use super::candidate::{Choices, Untried, range_of_finding};
use super::views::Views;
use super::{Options, directives, enums, expressions, nocheck};
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE, TS_NOCHECK};
use crate::rules::hatches::enums::ENUM;
use crate::rules::hatches::strict_opt_out::STRICT_OPT_OUT;
use crate::rules::hatches::{Definition, any, any_alias, assertions, loose_types, non_null};
use crate::rules::{Finding, Rule};
use crate::syntax::is_declaration_file;
use crate::tree::lines::Lines;
use crate::trial::Engine;
use crate::workspace::{File, Role};

const DEFAULT_RULES: [&Definition; 14] = [
    &any::EXPLICIT_ANY,
    &any::CONSTRAINT_ANY,
    &assertions::AS_ANY,
    &assertions::AS_NEVER,
    &assertions::DOUBLE_ASSERTION,
    &assertions::UNVALIDATED_CAST,
    &assertions::TYPE_ASSERTION,
    &non_null::NON_NULL_ASSERTION,
    &TS_IGNORE,
    &TS_EXPECT_ERROR,
    &TS_NOCHECK,
    &STRICT_OPT_OUT,
    &any_alias::ANY_ALIAS,
    &loose_types::BOXED_TYPE,
];

pub fn is_default_rule(rule: Rule) -> bool {
    DEFAULT_RULES.iter().any(|definition| rule.is(definition))
}

/// Enums must be asked for, since emitted code changes.
pub fn can_fix(rule: Rule) -> bool {
    is_default_rule(rule) || rule.is(&ENUM)
}

pub struct Hatch<'a> {
    pub finding: &'a Finding,
    pub choices: Choices,
}

/// Gives the files that people wrote, each with its findings of the wanted rules.
pub fn wanted<'a>(engine: &Engine<'a>, options: &Options) -> Vec<(&'a File, Vec<&'a Finding>)> {
    let of_file = |findings: &'a [Finding]| {
        let own = Vec::from_iter(findings.iter().filter(|finding| options.rules.contains(&finding.rule)));
        Some((engine.report.file_of(own.first()?), own)).filter(|(file, _)| file.role != Role::Generated)
    };
    engine.report.findings.chunk_by(|a, b| a.file == b.file).filter_map(of_file).collect()
}

/// Gives the hatches in the order of their files, and the enums that must stay.
pub fn gather<'a>(views: &Views, files: &[(&File, Vec<&'a Finding>)]) -> (Vec<Hatch<'a>>, Vec<enums::KeptEnum>) {
    let obstacles = Vec::from_iter(files.iter().map(|(file, _)| obstacle(views, file)));
    let open = files.iter().zip(&obstacles).filter(|(_, obstacle)| obstacle.is_none());
    let pragmas =
        open.flat_map(|((file, all), _)| all.iter().filter(|it| it.rule.is(&TS_NOCHECK)).map(|it| (*file, *it)));
    let nocheck = nocheck::Errors::without(views, &Vec::from_iter(pragmas));
    let of_one = |((file, findings), obstacle): (&(&File, Vec<&'a Finding>), &Option<Untried>)| {
        let mut kept = Vec::new();
        let in_program = |program: &Program| of_file(views, file, program, findings, &nocheck, &mut kept);
        let choices = if obstacle.is_none() { views.engine.with_program(&file.path, in_program) } else { None };
        let untried = || Err(obstacle.clone().unwrap_or(Untried::Unchecked));
        let choices = choices.into_iter().flatten().chain(std::iter::repeat_with(untried));
        let hatch = |(finding, choices): (&&'a Finding, Choices)| Hatch {
            finding,
            choices: if finding.accepted.is_some() { Err(Untried::Accepted) } else { choices },
        };
        (Vec::from_iter(findings.iter().zip(choices).map(hatch)), kept)
    };
    let (hatches, kept): (Vec<Vec<_>>, Vec<Vec<_>>) = files.par_iter().zip(&obstacles).map(of_one).unzip();
    (hatches.into_iter().flatten().collect(), kept.into_iter().flatten().collect())
}

fn of_file(
    views: &Views,
    file: &File,
    program: &Program,
    findings: &[&Finding],
    nocheck: &nocheck::Errors,
    kept_enums: &mut Vec<enums::KeptEnum>,
) -> Vec<Choices> {
    let (engine, path, lines) = (views.engine, &*file.path, Lines::new(program.source_text));
    let ranges = Vec::from_iter(findings.iter().map(|finding| (finding.rule, range_of_finding(&lines, finding))));
    let mut in_code = expressions::choices(engine, path, program, &ranges, views.protection_of(path));
    let of_finding = |(finding, (rule, range)): (&&Finding, (Rule, std::ops::Range<usize>))| match () {
        () if finding.accepted.is_some() => Err(Untried::Accepted),
        () if rule.is(&TS_IGNORE) || rule.is(&TS_EXPECT_ERROR) => {
            directives::choices(engine, path, program, rule, range)
        }
        () if rule.is(&STRICT_OPT_OUT) => directives::strict_opt_out(engine, path, program, range),
        () if rule.is(&TS_NOCHECK) => nocheck.choices(engine, path, finding),
        () if rule.is(&ENUM) => enums::choices(engine, file, program, range.start, kept_enums),
        () => in_code.remove(&range.start).unwrap_or(Err(Untried::NoEdit)),
    };
    findings.iter().zip(ranges).map(of_finding).collect()
}

/// Tells why the compiler can prove nothing about a file.
fn obstacle(views: &Views, file: &File) -> Option<Untried> {
    let (engine, path) = (views.engine, &*file.path);
    let Some(own) = engine.config_of(path).filter(|_| engine.is_editable(path) && !is_declaration_file(path)) else {
        return Some(Untried::Unchecked);
    };
    let mut unmeasured = engine
        .configs_reached_by(path)
        .into_iter()
        .filter_map(|it| Some((it, views.baselines.get(it)?.clone().err()?)));
    if let Some((config, why)) = unmeasured.find(|(config, why)| *config == own || !why.is_broken_already()) {
        return Some(Untried::NotMeasured { config: config.to_owned(), why });
    }
    let checked = views.baselines.get(own)?.as_ref().ok()?;
    if checked.errors.iter().any(|error| error.file == path && error.is_unresolved_import()) {
        return Some(Untried::UnresolvedImport);
    }
    checked.files.as_ref().is_some_and(|files| files.binary_search(&file.path).is_err()).then_some(Untried::Unchecked)
}
