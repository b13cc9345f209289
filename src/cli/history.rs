//! The `tsharden history` command.

use std::num::NonZeroUsize;
use std::time::Duration;

use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::snapshots::is_saved_report;
use super::target::{Audited, absolute, working_folder};
use crate::history::{Period, Point, Repository, Selector, Snapshot, Timeline};
use crate::report::content::History;
use crate::report::json::saved;
use crate::support::{Error, Progress, Result};
use crate::tree::{Disk, path};
use crate::tsconfig::Loader;

/// Show how the grade changed across releases, weeks, months or saved reports
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden history                     release tags such as v1.2.3
  tsharden history --tags 'core@*' packages/core
  tsharden history --every month --since 2025-01-01
  tsharden history --format csv -o scores.csv
  tsharden history march.json april.json   saved reports, in this order")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Grade the tags that match this pattern, instead of the main series
    #[arg(long, value_name = "PATTERN")]
    tags: Option<String>,
    /// Start at this date or version
    #[arg(long, value_name = "DATE|VERSION")]
    since: Option<String>,
    /// Grade only the latest N
    #[arg(long, value_name = "N")]
    last: Option<NonZeroUsize>,
    /// Include pre-releases
    #[arg(long)]
    pre: bool,
    /// Include every series of tags and all pre-releases, and show every row
    #[arg(long)]
    all: bool,
    /// Grade the last commit of each week or month, instead of tags
    #[arg(long, value_name = "PERIOD", conflicts_with_all = ["tags", "pre"])]
    every: Option<Period>,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.history))]
    format: Chosen<fn(&History, bool) -> String>,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let (disk, here) = (Disk::default(), working_folder()?);
    let is_saved = arguments.audited.paths.iter().any(|written| is_saved_report(&disk, &here, written));
    let (name, timeline) =
        if is_saved { of_reports(arguments, &disk, &here)? } else { of_repository(arguments, &disk)? };
    if timeline.is_mixed() {
        output.warn("the reports have different presets or formulas, so some of their scores cannot be compared");
    }
    let noun = if is_saved { "report" } else { Period::noun(arguments.every) };
    output.show(
        arguments.format.render,
        &History { name: &name, noun, timeline: &timeline, shows_all: arguments.all || arguments.last.is_some() },
    )?;
    Ok(Verdict::Passed)
}

fn latest<T>(mut all: Vec<T>, arguments: &Arguments) -> Vec<T> {
    all.split_off(arguments.last.map_or(0, |last| all.len().saturating_sub(last.get())))
}

fn of_reports(arguments: &Arguments, disk: &Disk, here: &str) -> Result<(String, Timeline)> {
    if arguments.tags.is_some()
        || arguments.since.is_some()
        || arguments.every.is_some()
        || arguments.audited.grading.preset.is_some()
    {
        let cause = "--tags, --since, --every and --preset need a repository, and these are saved reports";
        return Err(Error::new(cause, "Name just the reports that you want, oldest first."));
    }
    let point = |written: &String| {
        let (snapshot, expected) = saved::read(disk, &absolute(here, written), written, here)?;
        let name = path::name_of(written).trim_end_matches(".json").to_owned();
        Ok(Point::of_saved(&Snapshot { name, ..snapshot }, expected))
    };
    let points = arguments.audited.paths.iter().map(point).collect::<Result<_>>()?;
    Ok(("saved reports".to_owned(), Timeline::new(latest(points, arguments))))
}

fn of_repository(arguments: &Arguments, disk: &Disk) -> Result<(String, Timeline)> {
    let mut target = arguments.audited.resolve(disk)?;
    let scope = &mut target.request.scope;
    let repository = Repository::holding(&scope.root)?;
    scope.top = repository.top().to_owned();
    let manifest = Loader::new(disk, &scope.top).packages.nearest_manifest(&scope.root);
    let selector = Selector {
        pattern: arguments.tags.as_deref(),
        has_prereleases: arguments.pre || arguments.all,
        has_all_series: arguments.all,
        period: arguments.every,
        since: arguments.since.as_deref(),
        package: manifest.as_ref().and_then(|manifest| manifest.name()),
    };
    let releases = latest(selector.select(&repository)?, arguments);
    let progress = Progress::new(Duration::from_secs(1));
    let timeline =
        Timeline::of_releases(&repository, disk, &target.request, releases, Period::noun(arguments.every), &progress);
    progress.clear();
    Ok((path::name_of(&target.request.scope.root).to_owned(), timeline?))
}
