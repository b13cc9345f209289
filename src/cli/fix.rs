//! `tsharden fix`

use std::time::{Duration, Instant};

use super::editing::Editing;
use super::options::{Chosen, formats, seconds};
use super::output::{Output, Verdict};
use super::target::Audited;
use crate::report::content::Removals;
use crate::rules::Rule;
use crate::support::{Error, Result};
use crate::tree::Disk;
use crate::trial::{SkipReason, Stop};
use crate::upgrade::fix::{self, Fixed, Options, Untried};

/// Remove the hatches that the project's compiler proves needless
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden fix | less                  see the patch
  tsharden fix --write --verify 'npm test'
  tsharden fix --rule ts-expect-error --write   remove only needless markers
  tsharden fix --rule enum --write     changes emitted code, so only on request")]
pub struct Arguments {
    #[command(flatten)]
    audited: Audited,
    /// Try only the hatches of these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    rule: Vec<String>,
    /// Exit 1 if there is something to remove
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Let the declarations of published packages change
    #[arg(long)]
    change_declarations: bool,
    /// Start no trial after this time, and offer what is proven by then
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// The form of the summary
    #[arg(long, default_value = "text", value_parser = formats(|format| format.fix))]
    format: Chosen<fn(&Removals, bool) -> String>,
    #[command(flatten)]
    editing: Editing,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let options = Options {
        rules: rules(&arguments.rule)?,
        may_change_declarations: arguments.change_declarations,
        is_written: arguments.editing.write,
        deadline: arguments.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
    };
    let disk = Disk::default();
    let mut target = arguments.audited.resolve(&disk)?;
    let (report, fixed) =
        arguments.editing.with_engine(&disk, &mut target, output, |engine| Ok(fix::fix(engine, &options)))?;
    let (view, Chosen { format, render }) = (&target.view(&disk), arguments.format);
    let delivery =
        &arguments.editing.deliver(&fixed.changes, format.is_for_terminal, &report, &target, view, output)?;
    output.summarise(format, render, &Removals { fixed: &fixed, delivery })?;
    verdict(&fixed, arguments.check)
}

fn rules(ids: &[String]) -> Result<Vec<Rule>> {
    let fixable = |id: &String| {
        let rule = Rule::parse(id)?;
        let known = || Rule::all().filter(|rule| fix::can_fix(*rule)).map(Rule::id).collect::<Vec<_>>().join(", ");
        let refusal = || Error::new(format!("`fix` has no edit for {id}"), format!("It has one for {}.", known()));
        fix::can_fix(rule).then_some(rule).ok_or_else(refusal)
    };
    if ids.is_empty() {
        Ok(Rule::all().filter(|rule| fix::is_default_rule(*rule)).collect())
    } else {
        ids.iter().map(fixable).collect()
    }
}

fn verdict(fixed: &Fixed, is_check: bool) -> Result<Verdict> {
    if !fixed.changes.is_empty() {
        return Ok(if is_check { Verdict::Failed } else { Verdict::Passed });
    }
    let was_any_tried = fixed.rules.values().any(|tally| tally.needed > 0);
    let is_unmeasured = fixed.untried.keys().any(|why| matches!(why, Untried::NotMeasured { .. }))
        || fixed.skipped.iter().any(|it| matches!(it.reason, SkipReason::NotMeasured { .. }));
    let is_open = match fixed.stop {
        Some(Stop::NotMeasured { .. }) => true,
        Some(Stop::OutOfTime) => is_check,
        None => is_unmeasured && (is_check || !was_any_tried),
    };
    if is_open {
        return Err(Error::new(
            "cannot tell whether a hatch is needless",
            "Fix the problem that the summary names, and run the command again.",
        ));
    }
    Ok(Verdict::Passed)
}
