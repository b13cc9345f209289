//! Finds the compiler that a project has installed, and builds its command line.

use std::path::Path;
use std::process::Command;

use super::process::Runner;
use crate::support::{Error, Result};
use crate::tree::path;
use crate::tsconfig::{Config, FlagSet, Manifest, Packages, Version};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Checker {
    pub name: String,
    /// The version of TypeScript behind it.
    pub exact: String,
    pub version: Version,
    program: String,
    needs_node: bool,
}

impl Checker {
    /// `package` is the name that the project's compiler is installed under.
    pub fn installed(packages: &Packages, folder: &str, package: &str, has_vue: bool) -> Option<Self> {
        let find = |name: &str| installed_package(packages, folder, name);
        if let Some((vue, typescript)) = has_vue.then(|| find("vue-tsc").zip(find("typescript"))).flatten() {
            return Self::of_package(&vue, typescript.json["version"].as_str()?, packages);
        }
        let manifest = find(package).or_else(|| find("typescript")).or_else(|| find("@typescript/native-preview"))?;
        Self::of_package(&manifest, manifest.json["version"].as_str()?, packages)
    }

    fn of_package(manifest: &Manifest, exact: &str, packages: &Packages) -> Option<Self> {
        let bin = &manifest.json["bin"];
        let mut entries =
            bin.as_object().into_iter().flatten().filter_map(|(name, file)| Some((name.as_str(), file.as_str()?)));
        let (name, script) =
            entries.find(|(name, _)| !name.contains("server")).or(manifest.name().zip(bin.as_str()))?;
        let native = native_binary(manifest, name, packages);
        let needs_node = native.is_none();
        let program = native.unwrap_or_else(|| path::join(&manifest.folder, script));
        Some(Self {
            name: name.to_owned(),
            exact: exact.to_owned(),
            version: Version::parse(exact)?,
            program,
            needs_node,
        })
    }

    /// What `--tsc` names: a program, a script for Node, or a package's folder.
    pub fn named(written: &str, absolute: &str, packages: &Packages, runner: &Runner) -> Result<Self> {
        let unusable = |cause: String| {
            Error::new(format!("--tsc {written}: {cause}"), "Name a compiler, such as node_modules/typescript/bin/tsc.")
        };
        if let Some(manifest) = packages.manifest(absolute) {
            let checker =
                manifest.json["version"].as_str().and_then(|exact| Self::of_package(&manifest, exact, packages));
            return checker.ok_or_else(|| unusable("that package has no compiler".to_owned()));
        }
        let is_file = packages.tree.is_file(absolute);
        let start = packages.tree.read_up_to(absolute, 1 << 16).unwrap_or_default();
        let first_line = start.split(|byte| *byte == b'\n').next().unwrap_or_default();
        let is_script = absolute.ends_with("js")
            || (first_line.starts_with(b"#!") && first_line.trim_ascii_end().ends_with(b"node"));
        let program = if is_file || written.contains('/') { absolute } else { written }.to_owned();
        let name = path::name_of(&program).to_owned();
        let unversioned =
            Self { name, exact: String::new(), version: Version::ASSUMED, program, needs_node: is_file && is_script };
        let mut command = unversioned.command();
        command.arg("--version");
        let answer = runner.run(command).map_err(unusable)?.stdout;
        let exact = answer.split_whitespace().find(|word| word.contains('.') && Version::parse(word).is_some());
        let found = exact
            .and_then(|exact| Some(Self { exact: exact.to_owned(), version: Version::parse(exact)?, ..unversioned }));
        found.ok_or_else(|| unusable("it does not answer --version as a TypeScript compiler does".to_owned()))
    }

    pub fn checks_vue(&self) -> bool {
        self.name.contains("vue")
    }

    fn command(&self) -> Command {
        let mut command = Command::new(if self.needs_node { "node" } else { &self.program });
        command.args(self.needs_node.then_some(&self.program));
        command
    }

    /// A check that writes nothing into the project, and lists its files so that an empty one can be told.
    pub fn check(&self, config: &Config, raised: FlagSet, build_info: &Path) -> Command {
        let mut command = self.command();
        command.current_dir(config.folder()).args(["-p", &config.path, "--noEmit", "--pretty", "false", "--listFiles"]);
        command.args(["--incremental", "--emitDeclarationOnly", "false", "--tsBuildInfoFile"]).arg(build_info);
        let disturbing = ["explainFiles", "traceResolution", "diagnostics", "extendedDiagnostics", "noCheck"];
        for (names, value) in [(&disturbing[..], "false"), (&["generateTrace", "generateCpuProfile"], "null")] {
            for name in names.iter().filter(|name| config.option(name).is_some()) {
                command.args([&format!("--{name}"), value]);
            }
        }
        // A deprecated option would otherwise hide every type error.
        match self.version {
            Version(5, 0..=5) => command.args(["--ignoreDeprecations", "5.0"]),
            Version(6, _) => command.args(["--ignoreDeprecations", "6.0"]),
            _ => &mut command,
        };
        for flag in raised.iter() {
            command.args([format!("--{}", flag.name()), flag.row().safe_value.to_string()]);
        }
        command
    }
}

/// As Node finds it, which does not stop at the repository's top.
fn installed_package(packages: &Packages, folder: &str, name: &str) -> Option<std::sync::Arc<Manifest>> {
    path::ancestors(folder).find_map(|above| packages.manifest(&path::join(&path::child(above, "node_modules"), name)))
}

/// From 7 on, the package's script only launches a binary from a package for the platform.
fn native_binary(manifest: &Manifest, name: &str, packages: &Packages) -> Option<String> {
    let platform = std::env::consts::OS.replace("macos", "darwin").replace("windows", "win32");
    let arch = std::env::consts::ARCH.replace("x86_64", "x64").replace("aarch64", "arm64");
    let ending = format!("-{platform}-{arch}");
    let package =
        manifest.json["optionalDependencies"].as_object()?.keys().find(|package| package.ends_with(&ending))?;
    let holder = installed_package(packages, &packages.tree.real_path(&manifest.folder)?, package)?;
    let binary = path::join(&holder.folder, &format!("lib/{name}{}", std::env::consts::EXE_SUFFIX));
    packages.tree.is_file(&binary).then_some(binary)
}
