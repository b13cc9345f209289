//! The `tsharden check` command.

mod sides;

use std::io::Write;

use sides::{CommitRange, LoadedBase, Sides};

use super::compilers::Compilers;
use super::options::{Chosen, formats};
use super::output::{Output, Verdict};
use super::snapshots::is_saved_report;
use super::target::{Audited, working_folder};
use crate::audit::{Report, audit};
use crate::gate::{AuditedTree, Base, Gate};
use crate::history::{Repository, Snapshot};
use crate::report::FORMATS;
use crate::report::content::{Changes, Check, check, phrases};
use crate::rules::{Rule, Scanner};
use crate::support::words::shell_word;
use crate::support::{Error, Result};
use crate::tree::{Disk, Tree};
use crate::tsconfig::{Flag, FlagSet};

/// Fail if a change adds hatches or weakens type checking
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden check --base origin/main
  tsharden check --base HEAD           check only the uncommitted work
  tsharden check --staged              check what you are about to commit
  tsharden check --base origin/main --markers
  tsharden check --base origin/main --ratchet noUncheckedIndexedAccess
  tsharden check --base origin/main --fail-on as-any,ts-ignore
  tsharden check --base origin/main --format github")]
pub struct Arguments {
    /// The branch or revision that the change started from, or a saved report
    #[arg(long, value_name = "OLD")]
    base: Option<String>,
    /// Check the staged changes instead of the working tree, by default against HEAD
    #[arg(long)]
    staged: bool,
    #[command(flatten)]
    audited: Audited,
    /// Fail on new hatches of these rules only [default: rules of weight 1 or more, and disguised casts]
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    fail_on: Vec<String>,
    /// Run the project's compiler with these flags on, and fail on new errors
    #[arg(long, value_name = "FLAGS", value_delimiter = ',')]
    ratchet: Vec<String>,
    /// Run the project's compiler, and fail on a new error that a marker hides but does not name. --ratchet does this too
    #[arg(long)]
    markers: bool,
    /// Do not run the compiler, even if tsharden.json asks for it
    #[arg(long, conflicts_with_all = ["ratchet", "markers"])]
    no_ratchet: bool,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.check))]
    format: Chosen<fn(&Check, bool) -> String>,
    /// Also append the result to this file, as Markdown
    #[arg(long, value_name = "FILE")]
    summary: Option<String>,
    #[command(flatten)]
    compilers: Compilers,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let chosen: Vec<Rule> = arguments.fail_on.iter().map(|id| Rule::parse(id)).collect::<Result<_>>()?;
    let named: FlagSet = arguments.ratchet.iter().map(|name| Flag::parse(name)).collect::<Result<_>>()?;
    let (disk, here, base) = (Disk::default(), working_folder()?, arguments.base.as_deref());
    let sides =
        Sides { base, is_staged: arguments.staged, range: base.is_none().then(CommitRange::of_environment).flatten() };
    let saved = base.filter(|base| is_saved_report(&disk, &here, base));
    let repository = repository_of(&arguments.audited, &disk, &here, saved.is_some() && !arguments.staged)?;
    if let Some(repository) = repository.as_ref().filter(|_| base.is_none() && !arguments.staged) {
        return Err(missing_base(repository));
    }
    let own_tree = repository.as_ref().map(|it| sides.new_tree(it, &disk)).transpose()?.flatten();
    let tree = own_tree.as_deref().unwrap_or(&disk);
    let target = arguments.audited.resolve_in(tree, tree)?;

    // The new side goes first: a base then needs to read only the files that differ.
    let scanner = if saved.is_some() { Scanner::default() } else { Scanner::caching() };
    let history = repository.as_ref().filter(|_| saved.is_none());
    let (report, bases) = std::thread::scope(|threads| {
        let git = threads.spawn(|| history.map_or(Ok(Vec::new()), |repository| sides.bases(repository)));
        (audit(tree, &scanner, &target.request), git.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let earlier: Vec<LoadedBase> = match history {
        Some(it) => {
            bases?.into_iter().map(|base| LoadedBase::at(base, it, &disk, &scanner, &target)).collect::<Result<_>>()?
        }
        None => vec![LoadedBase::saved(&disk, &target, saved.unwrap_or_default())?],
    };
    // A hook also sees the commits that come before any TypeScript.
    if earlier[0].snapshot.scores.is_none() && !arguments.staged {
        report.require_score(&target.shown())?;
    }
    let (new, view, scope) = (Snapshot::of(sides.new_name(), &report), &target.view(tree), &target.request.scope);
    output.warn_of(report.problems.iter().filter(|problem| problem.loses_code), view);

    let fail_on = Some(&chosen[..]).filter(|rules| !rules.is_empty()).or(report.settings.fail_on.as_deref());
    let runs_compiler =
        !arguments.no_ratchet && (arguments.markers || !named.is_empty() || report.settings.runs_compiler());
    let now = AuditedTree { tree, scope, report: &report };
    let mut gates = earlier.iter().map(|earlier| {
        let base = earlier.base(scope);
        let mut gate = Gate::new(&base, now, &new, fail_on);
        if runs_compiler {
            run_compiler(arguments, &disk, &mut gate, named | report.settings.ratchet, &base, now)?;
        }
        Ok::<_, Error>(gate)
    });
    let Some(mut gate) = gates.next().transpose()? else { unreachable!("there is always a base") };
    while let Some(other) = (!gate.has_passed()).then(|| gates.next()).flatten() {
        gate.keep_shared_with(&other?);
    }
    repository.iter().try_for_each(|repository| repository.objects.verify())?;

    gate.comparison.mismatch().iter().for_each(|mismatch| output.warn(mismatch));
    let changes = Changes { comparison: &gate.comparison, root: &report.root, view };
    let result = Check { gate: &gate, changes: &changes };
    output.show(arguments.format.render, &result)?;
    arguments.summary.iter().try_for_each(|file| append_summary(file, &result))?;
    let verdict = match () {
        () if gate.has_failed() => Ok(Verdict::Failed),
        () if gate.is_undecided() => Err(undecided(&result, &report)),
        () => Ok(Verdict::Passed),
    };
    // The process ends next, and freeing each file's scan first would only make the user wait.
    drop(gate);
    std::mem::forget((report, earlier, new, scanner));
    verdict
}

/// Opens the repository that contains the audited folder. A comparison with a saved report needs none.
fn repository_of(audited: &Audited, disk: &Disk, here: &str, is_optional: bool) -> Result<Option<Repository>> {
    let named = audited.first_named(here);
    match Repository::holding(&disk.real_path(&named).unwrap_or(named)) {
        Ok(repository) => Ok(Some(repository)),
        Err(_) if is_optional => Ok(None),
        // If the path is mistyped, that is the more useful error.
        Err(error) => audited.resolve(disk).and(Err(error)),
    }
}

/// Suggests the command as it was typed, with a base added.
fn missing_base(repository: &Repository) -> Error {
    let typed: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let (options, paths) = typed.split_at(typed.iter().position(|word| word == "--").unwrap_or(typed.len()));
    let with = |added: &[&str]| {
        let words =
            options.iter().map(String::as_str).chain(added.iter().copied()).chain(paths.iter().map(String::as_str));
        format!("tsharden {}", words.map(shell_word).collect::<Vec<_>>().join(" "))
    };
    let staged = format!("To check what you are about to commit, run `{}`.", with(&["--staged"]));
    let next_step = match repository.default_branch() {
        Some(branch) => format!("Run `{}`. {staged}", with(&["--base", &branch])),
        None => format!("Name the branch that you merge into with --base. {staged}"),
    };
    Error::new("check needs a base to compare with", next_step)
}

fn run_compiler(
    arguments: &Arguments,
    disk: &Disk,
    gate: &mut Gate,
    flags: FlagSet,
    base: &Base,
    now: AuditedTree,
) -> Result<()> {
    let before = base.audited.ok_or_else(|| {
        let cause = "the compiler needs the code of the base, which a saved report does not have";
        Error::new(cause, "Name a revision with --base, or pass --no-ratchet.")
    })?;
    let mut target = arguments.audited.resolve_in(now.tree, now.tree)?;
    arguments.compilers.with_tools(disk, &mut target, |_, tools| {
        gate.run_compiler(flags, tools, before, now);
        Ok(())
    })
}

fn append_summary(file: &str, result: &Check) -> Result<()> {
    let render = FORMATS.iter().find(|format| format.name == "markdown").and_then(|format| format.check);
    let text = render.map(|render| render(result, false)).unwrap_or_default();
    let written =
        std::fs::File::options().create(true).append(true).open(file).and_then(|mut it| it.write_all(text.as_bytes()));
    written.map_err(|error| Error::new(format!("cannot write {file}"), "Check the path of --summary.").because(error))
}

fn undecided(Check { gate, changes }: &Check, report: &Report) -> Error {
    if let Some(why) = check::unmeasured(gate, changes).first() {
        return Error::new(
            format!("the compiler could not check {why}"),
            "Fix that and check again, or pass --no-ratchet to check without the compiler.",
        );
    }
    let setup = report.unknowns.iter().find_map(|unknown| unknown.setup.as_ref());
    let next_step = setup.map_or("Fix the problems listed above".to_owned(), |setup| {
        format!("Run `{}`", phrases::setup(setup, changes.view))
    });
    Error::new("cannot tell whether anything got worse", format!("{next_step}, and check again."))
}
