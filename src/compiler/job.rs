//! One run of one checker on one config in a mirror: what a checker is given, and what it gives back.

use std::collections::BTreeSet;
use std::process::Command;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::api::{WORKER, entry_point};
use super::canary::Canary;
use super::declarations::Emit;
use super::executable::{Executable, runtime};
use super::graph::Node;
use super::process::Finished;
use super::worker::{Task, Worker};
use super::{Checker, Diagnostic, Mirror, NotMeasured, Tools};
use crate::support::{lock, log, words};
use crate::tree::path;
use crate::tsconfig::{Config, FlagSet};

#[derive(Clone)]
pub(super) struct Job<'a> {
    pub checker: &'a Checker,
    pub node: &'a Node,
    pub config: &'a Config,
    /// A checker that takes no flags finds them in the mirror's config.
    pub raised: FlagSet,
    /// These flags are turned off.
    pub lowered: FlagSet,
    /// A worker checks only these files, if they are given.
    pub only: Option<&'a BTreeSet<String>>,
    /// The checker runs as a process of its own, even if it has a worker.
    pub is_cold: bool,
    pub canary: Option<&'a Canary>,
    pub emit: Option<&'a Emit>,
    /// A new file outside the project, for a config that asks to record its build.
    pub build_info: String,
    pub mirror: &'a Mirror,
    pub tools: &'a Tools<'a>,
    /// Paths are shown from here.
    pub root: &'a str,
}

/// What a checker reported. Its paths are the mirror's.
pub(super) struct Reading {
    pub errors: Vec<Diagnostic>,
    pub files: Option<Vec<String>>,
}

impl Job<'_> {
    /// The config's folder in the mirror, where commands start.
    pub fn folder(&self) -> String {
        self.mirror.path(self.config.folder())
    }

    pub fn config_path(&self) -> String {
        self.mirror.path(&self.config.path)
    }

    /// The folder of the config's package in the mirror, where a framework's own config lies.
    pub fn package_folder(&self) -> String {
        self.mirror.path(&self.node.package)
    }

    /// Gives a command for Node, with Yarn's Plug'n'Play where the project has it.
    pub fn node(&self) -> Result<Command, NotMeasured> {
        if self.pnp_file().is_some() { self.node_in_mirror() } else { self.plain_node() }
    }

    fn plain_node(&self) -> Result<Command, NotMeasured> {
        let (mut command, preload) = (runtime(), self.tools.runner.script("cjs", include_str!("jit.cjs"))?);
        command.current_dir(self.folder()).args(["--require", &preload]);
        Ok(command)
    }

    /// Gives a Node under which the compiler takes installed packages to lie in the mirror.
    pub fn node_in_mirror(&self) -> Result<Command, NotMeasured> {
        let mut command = self.plain_node()?;
        let preload = self.tools.runner.script("cjs", include_str!("mirror/real-paths.cjs"))?;
        command.args(["--require", &preload]).env("TSHARDEN_MIRROR", self.mirror.prefix());
        if let Some(pnp) = self.pnp_file() {
            command.arg("--require").arg(self.mirror.path(&pnp)).env("TSHARDEN_PNP", "1");
            let loader = path::child(path::folder_of(&pnp), ".pnp.loader.mjs");
            if self.tools.installed.tree.is_file(&loader) {
                command.args(["--no-warnings", "--experimental-loader", &file_url(&self.mirror.path(&loader))]);
            }
        }
        Ok(command)
    }

    fn pnp_file(&self) -> Option<String> {
        self.tools.installed.pnp_file(self.config.folder())
    }

    /// Starts `program`, in `node` if it is a script.
    pub fn start(&self, program: &Executable, mut node: Command) -> Result<Command, NotMeasured> {
        match program {
            Executable::Script(script) => _ = node.arg(self.as_loaded(script)?),
            Executable::Binary(_) => node = program.command(),
        }
        node.current_dir(self.folder());
        Ok(node)
    }

    /// The checker's package, for a script of ours to load.
    pub fn checker_folder(&self) -> Result<String, NotMeasured> {
        let manifest = path::child(self.checker.folder.as_deref().unwrap_or_default(), "package.json");
        Ok(path::folder_of(&self.as_loaded(&manifest)?).to_owned())
    }

    /// The path from which an installed file finds its dependencies. Only Plug'n'Play has one of its own.
    fn as_loaded(&self, file: &str) -> Result<String, NotMeasured> {
        let (installed, runner) = (self.tools.installed, self.tools.runner);
        let request = file.rsplit_once("/node_modules/").map(|(_, request)| request);
        // The compiler depends on nothing, and `--tsc` may name another than the project's.
        let request = request.filter(|request| !request.starts_with("typescript/"));
        let Some((pnp, request)) = self.pnp_file().zip(request) else {
            return Ok(file.to_owned());
        };
        self.mirror.loaded_paths.get_or(&(self.node.package.clone(), file.to_owned()), || {
            let mut command = runtime();
            command.arg(runner.script("cjs", include_str!("mirror/pnp-path.cjs"))?);
            command.arg(self.mirror.path(&pnp)).arg(request);
            command.args(installed.manifests_up(self.config.folder()).map(|it| self.mirror.path(&it.folder)));
            let printed = runner.run(command)?.stdout;
            Ok(printed.lines().next_back().and_then(|it| path::from_os(it.as_ref())).unwrap_or_else(|| file.to_owned()))
        })
    }

    /// Gives the flags of the trial as compiler options.
    pub fn flag_options(&self) -> impl Iterator<Item = (&'static str, Value)> {
        super::checkers::flag_options(self.raised, self.lowered.filter(|flag| flag.exists_in(self.checker.version)))
    }

    /// Has a command that is like tsc check the config with these options.
    pub fn add_options(&self, command: &mut Command, options: &[(&str, Value)]) -> Result<(), NotMeasured> {
        let config = if self.checker.test_files.is_empty() { self.config_path() } else { self.derived_config(&[])? };
        command.args(["-p", &config, "--pretty", "false"]);
        // No config may say so, but 4.9 obeys one that does.
        command.args(["--watch", "false", "--listFilesOnly", "false"]);
        for (name, value) in options {
            command.arg(format!("--{name}")).arg(value.as_str().map_or_else(|| value.to_string(), str::to_owned));
        }
        Ok(())
    }

    /// Writes a config beside the real one that adds these options, and the checker's test files. Gives its path.
    fn derived_config(&self, options: &[(&str, Value)]) -> Result<String, NotMeasured> {
        let mirrored = |file: &String| Value::from(self.mirror.path(file));
        let references = self.config.references.iter().map(|config| serde_json::json!({ "path": mirrored(config) }));
        let mut derived = serde_json::json!({
            "extends": self.config_path(),
            "compilerOptions": Value::from_iter(options.iter().cloned()),
            "references": Value::from_iter(references),
            // A worker keeps the results of each checker apart.
            "checker": self.checker.name,
        });
        if self.node.usage.checkers.contains("ts-jest") {
            // `api/classic/iterations.mjs` says what this is for.
            derived["checksFilesInAnyOrder"] = true.into();
        }
        if !self.checker.test_files.is_empty() {
            derived["files"] = BTreeSet::from_iter(self.node.root_files.iter().chain(&self.checker.test_files))
                .into_iter()
                .map(mirrored)
                .collect();
            if self.config.list("files").is_none() && self.config.list("include").is_none() {
                derived["include"] = ["**/*"].into();
            }
        }
        let text = derived.to_string();
        let name = format!(".tsharden-{:x}.json", xxhash_rust::xxh3::xxh3_64(text.as_bytes()));
        let file = path::child(self.config.folder(), &name);
        self.mirror.add(&file, text.as_bytes()).map(|()| self.mirror.path(&file))
    }

    /// Gives the mirror's paths of the files to check, or `None` for all.
    pub fn selection(&self) -> Option<Vec<String>> {
        let files = self.only?.iter().chain(self.canary.map(|canary| &canary.file));
        Some(files.map(|file| self.mirror.path(file)).collect())
    }

    /// Has the mirror's worker for this compiler do a task, and starts that worker if need be.
    pub fn request<Answer: DeserializeOwned>(&self, task: &Task) -> Result<Answer, NotMeasured> {
        let missing = || NotMeasured::NoApi(format!("{} comes without a typescript package", self.checker.name));
        let (typescript, runner) = (self.checker.typescript.as_ref().ok_or_else(missing)?, self.tools.runner);
        let config = match self.config.deno {
            Some(_) => self.config_path(),
            None => self.derived_config(&super::checkers::options(self))?,
        };
        runner.counted(&self.label(), || {
            let _timed = log::step(|| format!("worker: {} {}", task.describe(), self.label()));
            let mut workers = lock(&self.mirror.workers);
            let mut worker = match workers.remove(typescript) {
                Some(worker) => worker,
                None => {
                    let mut command = self.node_in_mirror()?;
                    command.arg(entry_point(runner, WORKER)?).arg(typescript);
                    Worker::start(runner, self.mirror, command)?
                }
            };
            let answer = worker.request(runner, self.mirror, &config, task)?;
            workers.insert(typescript.clone(), worker);
            answer
        })
    }

    /// Runs a checker as a process of its own. The mirror's paths are left in its stdout.
    pub fn run(&self, command: Command) -> Result<Finished, NotMeasured> {
        let mut finished = self.tools.runner.counted(&self.label(), || self.tools.runner.run(command))?;
        finished.stderr = self.mirror.real_text(&finished.stderr);
        Ok(finished)
    }

    fn label(&self) -> String {
        let with = match self.raised.names() {
            names if names.is_empty() => String::new(),
            names => format!(" with {}", words::some_of(&names, 2)),
        };
        format!("{} on {}{with}", self.checker.name, path::relative(self.root, &self.config.path))
    }

    /// Has a framework generate its files in the package's folder: once for each mirror, and when an input changes.
    pub fn prepare(&self, name: &'static str, command: Command, is_input: fn(&str) -> bool) -> Result<(), NotMeasured> {
        self.mirror.prepare(name, &self.node.package, is_input, || {
            // Next.js rewrites the config to its liking.
            let config = std::fs::read(self.config_path());
            let mut finished = self.tools.runner.run(command)?;
            let _ = config.and_then(|bytes| std::fs::write(self.config_path(), bytes));
            finished.stderr = self.mirror.real_text(&finished.stderr);
            if finished.status.success() { Ok(()) } else { Err(finished.failure()) }
        })
    }

    /// Fails on an error in a config, because a checker that goes on past one has read that config only in part.
    pub fn without_file_list(&self, errors: Vec<Diagnostic>) -> Result<Reading, NotMeasured> {
        match errors.iter().find(|error| error.file.ends_with(".json")) {
            Some(error) => Err(NotMeasured::OptionError(self.describe(error))),
            None => Ok(Reading { errors, files: None }),
        }
    }

    pub fn describe(&self, error: &Diagnostic) -> String {
        let file = path::relative(self.root, &self.mirror.real(&error.file));
        format!("{file}:{}: {}: {}", error.position.line, error.code, self.mirror.real_text(error.headline()))
    }
}

fn file_url(file: &str) -> String {
    let escaped = file.replace('%', "%25").replace('#', "%23").replace('?', "%3F");
    format!("file:///{}", escaped.trim_start_matches('/'))
}
