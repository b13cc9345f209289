//! `tsharden audit`

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::args::{Format, formats};
use super::target::{Audited, Target, absolute, working_folder};
use super::{Output, Verdict};
use crate::audit::{Report, audit};
use crate::history::Repository;
use crate::report::details::{self, Selection};
use crate::report::page::Page;
use crate::report::scorecard::Scorecard;
use crate::report::{View, advice, badge, ci, html, json, phrases, summary};
use crate::rules::Scanner;
use crate::score::Score;
use crate::support::{Error, Result};
use crate::tree::{Disk, Tree, path};
use crate::upgrade::{Choice, patch};
use crate::workspace::Role;

/// Grade a repository (what a bare `tsharden` does)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden audit                       the scorecard of this folder
  tsharden audit 'packages/*'          several folders
  tsharden audit --rule as-any         every `as any`, with its line
  tsharden audit --advice              type design and the safety net
  tsharden audit --min-score 75        exit 1 below a B
  tsharden audit --rev v2.0.0          an old release, with no checkout
  tsharden audit --format html -o report.html")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Grade this git revision instead of the working tree
    #[arg(long, value_name = "REF")]
    rev: Option<String>,
    /// List every finding with its source line
    #[arg(long)]
    details: bool,
    /// List only the findings or the advice of these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    rule: Vec<String>,
    /// List only the findings in files of these roles
    #[arg(long, value_name = "ROLE", value_delimiter = ',', value_parser = role())]
    role: Vec<Role>,
    /// Show the inventory of types, and all advice on type design and the safety net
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
    /// The form of the result
    #[arg(long, default_value = "text", value_parser = formats("text json markdown html github gitlab sarif badge"))]
    format: Format,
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
    let is_for_reading = matches!(arguments.format, Format::Text | Format::Markdown | Format::Html | Format::Badge);
    let scanner = if is_for_reading { Scanner::brief() } else { Scanner::default() };
    let disk = Disk::default();
    let Some(name) = &arguments.rev else {
        let mut target = arguments.audited.resolve(&disk)?;
        target.request.add_advice();
        let report = audit(&disk, &scanner, &target.request);
        return present(arguments, &selection, report, &target, target.view(&disk), output);
    };
    let first = arguments.audited.paths.first().or(arguments.audited.project.as_ref());
    let named = absolute(&working_folder()?, first.map_or(".", String::as_str));
    let repository =
        Repository::holding(&path::ancestors(&named).find_map(|above| disk.real_path(above)).unwrap_or_default())?;
    let revision = repository.revision(&disk, repository.commit(name)?)?;
    let at_revision = |error: Error| error.within(format!("at {name}"));
    let mut target = arguments.audited.resolve_in(&revision, &disk).map_err(at_revision)?;
    target.request.scope.top = repository.top().to_owned();
    target.request.add_advice();
    let report = audit(&revision, &scanner, &target.request);
    repository.objects.verify()?;
    present(arguments, &selection, report, &target, View { revision: Some(name), ..target.view(&revision) }, output)
}

fn present(
    arguments: &Arguments,
    selection: &Selection,
    report: Report,
    target: &Target,
    view: View,
    output: &Output,
) -> Result<Verdict> {
    let shows_scorecard = arguments.format == Format::Text
        && !selection.is_narrowed()
        && !arguments.unchecked
        && !selection.has_all_advice;
    if !shows_scorecard || report.score.is_none() {
        output.warn_of(report.problems.iter().filter(|problem| problem.loses_code || report.score.is_none()), &view);
    }
    let score = report.require_score(&target.shown())?;
    output.result(match arguments.format {
        Format::Json => json::audit(&report, &view, selection, score),
        Format::Markdown => summary::render(&report, &view, selection, score, arguments.details),
        Format::Html => html::audit::render(&report, &view, selection, score, &patch_text(&report, target, &view)?),
        Format::Badge => badge::render(Some(score.into())),
        Format::Github | Format::Gitlab | Format::Sarif => {
            arguments.format.notices(&ci::of_audit(&report, &view, selection, score))
        }
        _ => output.text(|page| write_text(page, arguments, &report, &view, selection, score)),
    })?;
    let verdict = gate(arguments.min_score.or(report.settings.min_score), &report, score, &view, output);
    // The process ends next, and freeing each file's scan first would only make the user wait.
    std::mem::forget(report);
    verdict
}

fn patch_text(report: &Report, target: &Target, view: &View) -> Result<String> {
    let patch = patch::to_preset(view.tree, &target.request, report, Choice::new(&report.preset, &[])?);
    Ok(String::from_utf8_lossy(&patch.diff(&report.root)).into_owned())
}

fn write_text(
    page: &mut Page,
    arguments: &Arguments,
    report: &Report,
    view: &View,
    selection: &Selection,
    score: Score,
) {
    if arguments.details || selection.is_narrowed() {
        details::findings(page, report, view, selection);
    }
    if selection.has_all_advice {
        advice::write(page, report, view, selection);
    }
    if arguments.unchecked {
        details::unchecked(page, report, view);
    }
    if selection.is_narrowed() {
        details::summary(page.gap(), report, selection, score);
    } else if arguments.unchecked || selection.has_all_advice {
        details::grade_line(page, score);
    } else {
        Scorecard { report, view, shows_all: arguments.all || arguments.details }.write(page, score);
    }
}

fn gate(limit: Option<f64>, report: &Report, score: Score, view: &View, output: &Output) -> Result<Verdict> {
    let Some(limit) = limit.filter(|limit| score.total() < *limit) else { return Ok(Verdict::Passed) };
    if score.max() < limit {
        output.fail(format!("the score, {}, is below the minimum of {limit}", phrases::score(score)));
        return Ok(Verdict::Failed);
    }
    let setup = report.unknowns.iter().find_map(|unknown| unknown.setup.as_ref());
    Err(Error::new(
        format!("cannot tell whether the score reaches {limit}: it is {}", phrases::score(score)),
        setup.map_or("Restore or repair the config that could not be read.".to_owned(), |setup| {
            format!("Run `{}` first, so that every config can be read.", phrases::setup(setup, view))
        }),
    ))
}
