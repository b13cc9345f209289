//! The `tsharden config` command.

use super::options::{Chosen, Grading, formats};
use super::output::{Output, Verdict};
use super::target::Audited;
use crate::report::content::{ConfigReport, View, phrases};
use crate::support::{Error, Result};
use crate::tree::{Disk, Problem};
use crate::tsconfig::{ConfigLine, Diagnostic, Loader};
use crate::workspace::{Project, SetupCommand, load_project};

/// Show a tsconfig's effective flags, and where each one is set
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden config                      ./tsconfig.json
  tsharden config -p tsconfig.app.json
  tsharden config --typescript 7.0     as TypeScript 7 would read it")]
pub struct Arguments {
    /// The config, or its folder [default: .]
    #[arg(long, short, value_name = "FILE")]
    project: Option<String>,
    #[arg(hide = true, conflicts_with = "project")]
    file: Option<String>,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.config))]
    format: Chosen<fn(&ConfigReport, bool) -> String>,
    #[command(flatten)]
    grading: Grading,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let disk = Disk::default();
    let named = arguments.project.as_deref().or(arguments.file.as_deref()).unwrap_or(".");
    let target = Audited { paths: Vec::new(), project: Some(named.to_owned()), grading: arguments.grading.clone() }
        .resolve(&disk)?;
    let (scope, view) = (&target.request.scope, target.view(&disk));
    let loader = Loader::new(&disk, &scope.top);
    let project = load_project(&loader, scope.project.as_deref().unwrap_or_default(), scope.typescript.as_deref());
    let files = project.roots.enumerate(&disk);

    let mut diagnostics = project.config.diagnostics.clone();
    diagnostics.extend(no_inputs(&project, &files));
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|diagnostic| diagnostic.is_error);
    let others: Vec<Problem> =
        warnings.iter().chain(errors.iter().skip(1)).map(|diagnostic| diagnostic.to_problem()).collect();
    output.warn_of(others.iter().chain(&loader.packages.problems()), &view);
    // If the only error is a base that is not installed, the config's own settings are still worth showing.
    if errors.is_empty()
        || (!project.config.unresolved.is_empty()
            && project.config.unresolved.iter().all(|unresolved| !unresolved.is_broken))
    {
        let problems: Vec<Problem> = diagnostics.iter().map(Diagnostic::to_problem).collect();
        let sheet = ConfigReport {
            project: &project,
            files: &files,
            preset: &target.request.preset,
            problems: &problems,
            view: &view,
        };
        output.show(arguments.format.render, &sheet)?;
    }
    errors.first().map_or(Ok(Verdict::Passed), |error| Err(cannot_load(error, &project, &loader, &view)))
}

fn no_inputs(project: &Project, files: &[String]) -> Option<Diagnostic> {
    let config = &project.config;
    let is_deliberate = config.list("files").is_some() || config.has_references_key || !config.unresolved.is_empty();
    let location =
        config.list("include").map_or(ConfigLine { file: config.path.clone(), line: 1 }, |list| list.location.clone());
    (files.is_empty() && !is_deliberate)
        .then(|| Diagnostic::new(location, true, "no input files were found (TS18003); check `include` and `exclude`"))
}

fn cannot_load(error: &Diagnostic, project: &Project, loader: &Loader, view: &View) -> Error {
    let setup = project
        .config
        .unresolved
        .iter()
        .find_map(|unresolved| SetupCommand::to_resolve(&loader.packages, unresolved, project.folder()));
    let file = view.short_path(project.path());
    Error::new(
        format!("{}: {}", view.place(&error.location), error.message),
        match setup {
            Some(setup) => format!("The compiler cannot load {file} as it is. Run `{}`.", phrases::setup(&setup, view)),
            None => format!("TypeScript {} cannot load {file} until that is fixed.", project.compiler.exact),
        },
    )
}
