//! Turns paths and flags into a request, which has the folder, the settings and the preset.

use globset::GlobBuilder;

use super::options::Grading;
use crate::audit::{Request, Settings};
use crate::report::content::View;
use crate::support::{Error, Result};
use crate::tree::{Disk, Kind, Tree, git, path};
use crate::tsconfig::{Loader, Preset};
use crate::workspace::{Scope, is_config_name, load_project};

/// The options that choose what to audit.
#[derive(clap::Args, Default)]
pub struct Audited {
    /// Folders, or quoted glob patterns [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<String>,
    /// Use only the files of this tsconfig and of its references
    #[arg(long, short, value_name = "FILE")]
    pub project: Option<String>,
    #[command(flatten)]
    pub grading: Grading,
}

pub struct Target {
    /// The working folder.
    pub here: String,
    pub request: Request,
    repeated_targets: Vec<String>,
    repeated_options: Vec<String>,
}

impl Audited {
    pub fn resolve(&self, disk: &Disk) -> Result<Target> {
        self.resolve_in(disk, disk)
    }

    /// Returns the first path or else the config, as an absolute path. It tells which repository to open.
    pub fn first_named(&self, here: &str) -> String {
        absolute(here, self.paths.first().or(self.project.as_ref()).map_or(".", String::as_str))
    }

    /// Builds the target. It looks for the paths in `tree`, and for the settings and the preset in `present`.
    pub fn resolve_in(&self, tree: &dyn Tree, present: &dyn Tree) -> Result<Target> {
        let (paths, project, grading) = (&self.paths, self.project.as_deref(), &self.grading);
        let here = working_folder()?;
        let mut targets = Vec::new();
        for written in paths {
            targets.extend(expand(tree, &here, written)?);
        }
        let mut project = project.map(|written| find_config(tree, &here, written)).transpose()?;
        if let [single] = &targets[..]
            && project.is_none()
            && is_config_name(path::name_of(single))
            && tree.is_file(single)
        {
            project = targets.pop();
        }
        if targets.is_empty() {
            targets
                .push(project.as_deref().map_or_else(|| here.clone(), |config| folder_of_project(tree, &here, config)));
        }
        targets.sort();
        let all = targets.clone();
        targets.retain(|target| !all.iter().any(|other| other != target && path::contains(other, target)));
        targets.dedup();
        let folders =
            targets.iter().map(|target| if tree.is_folder(target) { target } else { path::folder_of(target) });
        let root = folders.reduce(|a, b| path::common_folder(a, b)).unwrap_or(&here).to_owned();
        let top = top_of(&root);

        let nearest =
            project.as_deref().map(path::folder_of).filter(|folder| path::contains(&root, folder)).unwrap_or(&root);
        let settings = Settings::find(present, nearest, &top, &|file| path::shortest(&here, file))?;
        let preset = choose_preset(present, &here, grading, &settings)?;
        let typescript = grading.typescript.clone();
        let argument = |file: &String| View::plain(present, &here).argument(file);
        let named =
            targets.iter().filter(|target| **target != here && (project.is_none() || !paths.is_empty())).map(argument);
        let repeated_targets =
            named.chain(project.iter().flat_map(|config| ["--project".to_owned(), argument(config)])).collect();
        let options = [("--preset", &grading.preset), ("--typescript", &grading.typescript)];
        let repeated_options =
            options.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value.clone()?])).flatten().collect();
        let scope =
            Scope { root, targets, top, project, typescript, patterns: settings.patterns.clone(), has_design: false };
        Ok(Target { here, request: Request::new(scope, preset, settings), repeated_targets, repeated_options })
    }
}

impl Target {
    pub fn view<'a>(&'a self, tree: &'a dyn Tree) -> View<'a> {
        View {
            targets: self.repeated_targets.clone(),
            options: self.repeated_options.clone(),
            ..View::plain(tree, &self.here)
        }
    }

    /// Formats the audited folder for a message.
    pub fn shown(&self) -> String {
        let scope = &self.request.scope;
        let named = scope.project.as_ref().unwrap_or(&scope.root);
        if *named == self.here { named.clone() } else { path::shortest(&self.here, named) }
    }
}

pub fn working_folder() -> Result<String> {
    let folder = std::env::current_dir().and_then(std::fs::canonicalize);
    let unusable = Error::new("cannot use the working folder", "Change to another folder.");
    let not_unicode = || std::io::Error::other("its name is not Unicode");
    folder.and_then(|folder| path::from_os(&folder).ok_or_else(not_unicode)).map_err(|error| unusable.because(error))
}

/// Returns the repository's top folder, or the root of the file system if there is no repository.
fn top_of(folder: &str) -> String {
    git::top_folder(folder).or(path::ancestors(folder).last()).unwrap_or(folder).to_owned()
}

pub fn absolute(here: &str, written: &str) -> String {
    path::join(here, &if cfg!(windows) { written.replace('\\', "/") } else { written.to_owned() })
}

fn choose_preset(tree: &dyn Tree, here: &str, grading: &Grading, settings: &Settings) -> Result<Preset> {
    match (&grading.preset, settings.preset.as_ref().zip(settings.file.as_ref())) {
        (None, Some((name, file))) => {
            Preset::find(tree, name, path::folder_of(file)).map_err(|error| error.within(path::shortest(here, file)))
        }
        (chosen, _) => Preset::find(tree, chosen.as_deref().unwrap_or(Preset::DEFAULT), here),
    }
}

/// Finds a config from its file or its folder. Like the compiler, it does not resolve a link to the config.
fn find_config(tree: &dyn Tree, here: &str, written: &str) -> Result<String> {
    let named = absolute(here, written);
    let in_folder = ["tsconfig.json", "jsconfig.json", "deno.json", "deno.jsonc"].map(|name| path::child(&named, name));
    let found = [named].into_iter().chain(in_folder).find(|file| tree.is_file(file)).ok_or_else(|| {
        let next_step = "Name a tsconfig file, or a folder that holds a tsconfig.json.";
        Error::new(format!("there is no config at {written}"), next_step)
    })?;
    Ok(tree
        .real_path(path::folder_of(&found))
        .map_or(found.clone(), |folder| path::child(&folder, path::name_of(&found))))
}

/// Returns the folder to audit for `--project`. It starts from the working folder if that contains the config, and
/// widens it to contain everything that the config lists or references.
fn folder_of_project(tree: &dyn Tree, here: &str, config: &str) -> String {
    let top = top_of(path::folder_of(config));
    let project = load_project(&Loader::new(tree, &top), config, None);
    let references = project.config.references.iter().map(|reference| path::folder_of(reference));
    let folders = project
        .roots
        .folders()
        .chain(references)
        .filter(|folder| path::contains(&top, folder) && !path::in_node_modules(folder));
    let start = if path::contains(here, config) && path::contains(&top, here) { here } else { project.folder() };
    folders.filter(|folder| tree.is_folder(folder)).fold(start, |a, b| path::common_folder(a, b)).to_owned()
}

/// Expands one argument to real paths. The argument is a glob only if no file has that exact name.
fn expand(tree: &dyn Tree, here: &str, written: &str) -> Result<Vec<String>> {
    let named = absolute(here, written);
    if let Some(real) = tree.real_path(&named) {
        return Ok(vec![real]);
    }
    let Some(wildcard) = named.find(['*', '?', '[', '{']).filter(|_| written.contains(['*', '?', '[', '{'])) else {
        return Err(Error::new(format!("there is no folder or file {written}"), "Check the path."));
    };
    let wildcard = wildcard.max(path::common_folder(here, &named).len() + 1).min(named.len() - 1);
    let start = path::folder_of(&named[..named.ceil_char_boundary(wildcard + 1)]);
    let pattern = path::below(start, &named).unwrap_or_default();
    let glob = GlobBuilder::new(pattern).literal_separator(true).build();
    let matcher = glob
        .map_err(|error| Error::new(format!("{written}: {}", error.kind()), "Check the pattern."))?
        .compile_matcher();
    let depth = if pattern.contains("**") { usize::MAX } else { pattern.split('/').count() };
    let matches = crate::tree::find(tree, start, depth, &|below, kind| {
        matcher.is_match(below) && (kind != Kind::File || crate::syntax::Language::of(below).is_some())
    });
    let found: Vec<String> = matches.iter().filter_map(|found| tree.real_path(found)).collect();
    if found.is_empty() {
        return Err(Error::new(
            format!("nothing matches {written}"),
            "Patterns start from the working folder, as in 'packages/*'.",
        ));
    }
    Ok(found)
}
