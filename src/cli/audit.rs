//! The `tsharden audit` command.

mod types;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::target::{Audited, Target, working_folder};
use crate::audit::{Report, audit};
use crate::coverage::Coverage;
use crate::history::Repository;
use crate::report::content::{Audit, Selection, View, phrases};
use crate::rules::Scanner;
use crate::support::{Error, Result, words};
use crate::tree::{Disk, Tree, path};
use crate::workspace::Role;

/// Grade a repository (the default command)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden audit                       grade this folder
  tsharden audit 'packages/*'          several folders
  tsharden audit --rule as-any         every `as any`, with its line
  tsharden audit --advice              advice on types, scripts and CI
  tsharden audit --types               type coverage, and the causes of `any`
  tsharden audit --min-score 75        exit 1 below a B
  tsharden audit --rev v2.0.0          an old release, with no checkout
  tsharden audit --format html -o report.html")]
pub struct Arguments {
    #[command(flatten)]
    pub audited: Audited,
    /// Grade this git revision instead of the working tree
    #[arg(long, value_name = "REF")]
    rev: Option<String>,
    /// List every finding with its source line
    #[arg(long)]
    details: bool,
    /// List only the findings or the advice of these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    rule: Vec<String>,
    /// List only the findings in these kinds of files
    #[arg(long, value_name = "ROLE", value_delimiter = ',', value_parser = role())]
    role: Vec<Role>,
    /// Show all advice on type design and on how type checks are run
    #[arg(long)]
    advice: bool,

    /// List the files that no config checks
    #[arg(long)]
    unchecked: bool,
    /// Show the scorecard's lists in full
    #[arg(long)]
    all: bool,
    /// Exit 1 if the score is below N
    #[arg(long, value_name = "N", value_parser = score_limit, allow_negative_numbers = true)]
    min_score: Option<f64>,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.audit))]
    format: Chosen<fn(&Audit, bool) -> String>,
    #[command(flatten)]
    types: types::Arguments,
}

fn role() -> impl TypedValueParser<Value = Role> {
    let named = |name: String| Role::ALL.into_iter().find(|role| role.name() == name).ok_or("no such role");
    PossibleValuesParser::new(Role::ALL.map(Role::name)).try_map(named)
}

fn score_limit(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|limit| (0.0..=100.0).contains(limit)).ok_or("write a number from 0 to 100")
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let selection = Selection::new(&arguments.rule, &arguments.role, arguments.advice)?;
    let scanner = if arguments.format.format.has_signatures { Scanner::default() } else { Scanner::brief() };
    let disk = Disk::default();
    let Some(name) = &arguments.rev else {
        let mut target = arguments.audited.resolve(&disk)?;
        target.request.add_advice();
        let report = audit(&disk, &scanner, &target.request);
        let coverage = arguments.types.measure(&disk, &disk, &mut target, &report);
        return present(arguments, &selection, report, coverage, &target, target.view(&disk), output);
    };
    let named = arguments.audited.first_named(&working_folder()?);
    let repository =
        Repository::holding(&path::ancestors(&named).find_map(|above| disk.real_path(above)).unwrap_or_default())?;
    let revision = repository.revision(&disk, repository.commit(name)?)?;
    let at_revision = |error: Error| error.within(format!("at {name}"));
    let mut target = arguments.audited.resolve_in(&revision, &disk).map_err(at_revision)?;
    target.request.scope.top = repository.top().to_owned();
    target.request.add_advice();
    let report = audit(&revision, &scanner, &target.request);
    let coverage = arguments.types.measure(&revision, &disk, &mut target, &report);
    repository.objects.verify()?;
    let view = View { revision: Some(name), ..target.view(&revision) };
    present(arguments, &selection, report, coverage, &target, view, output)
}

fn present(
    arguments: &Arguments,
    selection: &Selection,
    report: Report,
    coverage: Option<Result<Coverage>>,
    target: &Target,
    view: View,
    output: &Output,
) -> Result<Verdict> {
    let shows_scorecard = arguments.format.format.is_for_terminal
        && !selection.is_narrowed()
        && !arguments.unchecked
        && !selection.has_all_advice;
    if !shows_scorecard || report.score.is_none() {
        output.warn_of(report.problems.iter().filter(|problem| problem.loses_code || report.score.is_none()), &view);
    }
    let score = report.require_score(&target.shown())?;
    let audit = Audit {
        report: &report,
        request: &target.request,
        view: &view,
        selection,
        score,
        coverage: coverage.as_ref().and_then(|measured| measured.as_ref().ok()),
        lists_findings: arguments.details,
        lists_unchecked: arguments.unchecked,
        shows_all: arguments.all,
    };
    output.show(arguments.format.render, &audit)?;
    let verdict = gate(arguments.min_score.or(report.settings.min_score), &audit, output);
    let of_types = arguments.types.gate(&audit, output);
    // The process ends next, and freeing each file's scan first would only make the user wait.
    std::mem::forget(report);
    coverage.transpose()?;
    Ok(if [of_types?, verdict?].contains(&Verdict::Failed) { Verdict::Failed } else { Verdict::Passed })
}

fn gate(limit: Option<f64>, &Audit { report, score, view, .. }: &Audit, output: &Output) -> Result<Verdict> {
    let Some(limit) = limit.filter(|limit| *limit > 0.0) else { return Ok(Verdict::Passed) };
    if score.total() >= limit {
        return require_every_source("score", limit, report, view).map(|()| Verdict::Passed);
    }
    if score.max() < limit {
        output.fail(format!("the score, {}, is below the minimum of {limit}", phrases::score(score)));
        return Ok(Verdict::Failed);
    }
    let setup = report.unknowns.iter().find_map(|unknown| unknown.setup.as_ref());
    Err(Error::new(
        format!("cannot tell whether the score reaches {limit}: it is {}", phrases::score(score)),
        setup.map_or("Restore or fix the config that could not be read.".to_owned(), |setup| {
            format!("Run `{}` first, so that every config can be read.", phrases::setup(setup, view))
        }),
    ))
}

/// Fails if a source file was not counted, because it could have any number of hatches or `any` identifiers.
fn require_every_source(figure: &str, limit: f64, report: &Report, view: &View) -> Result<()> {
    let is_uncounted_source = |file: &&String| {
        let role =
            report.settings.patterns.role(file).unwrap_or_else(|| Role::of_path(&path::relative(&report.root, file)));
        role == Role::Source && report.files.binary_search_by(|listed| listed.path.cmp(file)).is_err()
    };
    let lost = report.problems.iter().filter(|problem| problem.loses_code).map(|problem| &problem.path);
    let lost: Vec<String> = lost.filter(is_uncounted_source).map(|file| view.short_path(file)).collect();
    if lost.is_empty() {
        return Ok(());
    }
    Err(Error::new(
        format!("cannot tell whether the {figure} reaches {limit}: it leaves out {}", words::some_of(&lost, 3)),
        "Fix the problem that is reported for it, or add it to `ignore` in tsharden.json.",
    ))
}
