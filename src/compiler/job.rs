//! One run of one checker on one config in a mirror: what a checker is given, and what it gives back.

use std::process::Command;

use super::declarations::Emit;
use super::graph::Node;
use super::process::Finished;
use super::program::{Program, runtime};
use super::{Checker, Diagnostic, Mirror, NotMeasured, Tools};
use crate::support::words;
use crate::tree::path;
use crate::tsconfig::{Config, FlagSet};

#[derive(Clone)]
pub(super) struct Job<'a> {
    pub checker: &'a Checker,
    pub node: &'a Node,
    pub config: &'a Config,
    /// A checker that takes no flags finds them in the mirror's config.
    pub raised: FlagSet,
    pub emit: Option<&'a Emit>,
    /// A new file outside the project, for a config that asks to record its build.
    pub build_info: String,
    pub mirror: &'a Mirror,
    pub tools: &'a Tools<'a>,
    /// Paths are shown from here.
    pub root: &'a str,
}

/// Its paths are the mirror's.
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

    /// Node, with Yarn's Plug'n'Play where the project has it.
    pub fn node(&self) -> Result<Command, NotMeasured> {
        if self.pnp_file().is_some() {
            return self.node_in_mirror();
        }
        let mut command = runtime();
        command.current_dir(self.folder());
        Ok(command)
    }

    /// The same, under which the compiler takes installed packages to lie in the mirror.
    pub fn node_in_mirror(&self) -> Result<Command, NotMeasured> {
        let mut command = runtime();
        let preload = self.tools.runner.script("cjs", include_str!("mirror/real-paths.cjs"))?;
        command.current_dir(self.folder()).args(["--require", &preload]).env("TSHARDEN_MIRROR", self.mirror.prefix());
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
    pub fn start(&self, program: &Program, mut node: Command) -> Result<Command, NotMeasured> {
        match program {
            Program::Script(script) => _ = node.arg(self.as_loaded(script)?),
            Program::Binary(_) => node = program.command(),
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

    /// A run that counts, with the mirror's paths left in its output.
    pub fn run(&self, command: Command) -> Result<Finished, NotMeasured> {
        let with = match self.raised.names() {
            names if names.is_empty() => String::new(),
            names => format!(" with {}", words::some_of(&names, 2)),
        };
        let label = format!("{} on {}{with}", self.checker.name, path::relative(self.root, &self.config.path));
        let mut finished = self.tools.runner.compile(command, &label)?;
        finished.stderr = self.mirror.real_text(&finished.stderr);
        Ok(finished)
    }

    /// Has a framework generate its files in the package's folder: once for each mirror, and when an input changes.
    pub fn prepare(&self, command: Command, is_input: fn(&str) -> bool) -> Result<(), NotMeasured> {
        self.mirror.prepare(&self.node.package, is_input, || {
            let mut finished = self.tools.runner.run(command)?;
            finished.stderr = self.mirror.real_text(&finished.stderr);
            if finished.status.success() { Ok(()) } else { Err(finished.failure()) }
        })
    }

    /// For a checker that goes on past an error in a config, whose counts are then for a config read in part.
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
