//! How a checker is started: as a script for Node, or as a program of its own.

use std::process::Command;
use std::sync::LazyLock;

use crate::tree::{Disk, Tree, path};
use crate::tsconfig::{Manifest, Packages};

/// What Windows adds to a program's name. There, a file in `.bin` without one is a script for another shell.
const EXTENSIONS: &[&str] = if cfg!(windows) { &[".exe", ".cmd", ".bat"] } else { &[] };

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Executable {
    Script(String),
    Binary(String),
}

impl Executable {
    /// Gives a package's command and its name. Bypassing `node_modules/.bin` avoids its shims, which differ by system and installer.
    pub fn of_package(manifest: &Manifest, packages: &Packages) -> Option<(String, Self)> {
        let bin = &manifest.json["bin"];
        let mut entries =
            bin.as_object().into_iter().flatten().filter_map(|(name, file)| Some((name.as_str(), file.as_str()?)));
        // Language servers, such as `tsserver`, are skipped.
        let (name, script) =
            entries.find(|(name, _)| !name.contains("server")).or(manifest.name().zip(bin.as_str()))?;
        let script = || Self::Script(path::join(&manifest.folder, script));
        Some((name.to_owned(), platform_binary(manifest, name, packages).map_or_else(script, Self::Binary)))
    }

    pub fn of_file(tree: &dyn Tree, file: &str) -> Option<Self> {
        let file = with_extension(tree, file, EXTENSIONS)?;
        let start = tree.read_up_to(&file, 1 << 16).unwrap_or_default();
        let first_line = start.split(|byte| *byte == b'\n').next().unwrap_or_default();
        let is_script =
            file.ends_with("js") || (first_line.starts_with(b"#!") && first_line.trim_ascii_end().ends_with(b"node"));
        Some(if is_script { Self::Script(file) } else { Self::Binary(file) })
    }

    pub fn on_path(tree: &dyn Tree, name: &str) -> Option<Self> {
        let folders = std::env::var_os("PATH")?;
        let folders = std::env::split_paths(&folders).filter_map(|folder| path::from_os(&folder));
        let mut absolute = folders.filter(|folder| path::is_absolute(folder));
        absolute.find_map(|folder| Self::of_file(tree, &path::child(&folder, name)))
    }

    pub fn command(&self) -> Command {
        match self {
            Self::Binary(file) => Command::new(file),
            Self::Script(file) => {
                let mut command = runtime();
                command.arg(file);
                command
            }
        }
    }
}

/// Node, or Bun on a machine that has only that.
pub fn runtime() -> Command {
    static FOUND: LazyLock<Option<Executable>> =
        LazyLock::new(|| ["node", "bun"].iter().find_map(|name| Executable::on_path(&Disk::default(), name)));
    // By its path, since Windows finds a version manager's `node.cmd` in no other way.
    Command::new(FOUND.as_ref().map_or("node", |(Executable::Binary(file) | Executable::Script(file))| file))
}

pub fn is_bun() -> bool {
    std::path::Path::new(runtime().get_program()).file_stem().is_some_and(|name| name == "bun")
}

fn with_extension(tree: &dyn Tree, file: &str, extensions: &[&str]) -> Option<String> {
    extensions.iter().chain(&[""]).map(|extension| format!("{file}{extension}")).find(|file| tree.is_file(file))
}

/// The scripts of TypeScript 7 and of Deno only launch a binary from a package for the platform.
fn platform_binary(manifest: &Manifest, name: &str, packages: &Packages) -> Option<String> {
    let platform = std::env::consts::OS.replace("macos", "darwin").replace("windows", "win32");
    let arch = std::env::consts::ARCH.replace("x86_64", "x64").replace("aarch64", "arm64");
    let ending = format!("{platform}-{arch}");
    let real = packages.tree.real_path(&manifest.folder)?;
    let optional = manifest.json["optionalDependencies"].as_object()?.keys();
    let mut platform_packages = optional.filter(|package| package.trim_end_matches("-glibc").ends_with(&ending));
    let platform_package = platform_packages.find_map(|package| packages.resolve(package, &real))?;
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let places = [format!("lib/{file}"), file].map(|place| path::join(&platform_package.folder, &place));
    places.into_iter().find(|binary| packages.tree.is_file(binary))
}

#[test]
fn a_cmd_script_is_taken_before_the_shell_script_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let plain = path::child(&path::from_os(folder.path()).unwrap(), "tsc");
    let (disk, cmd) = (Disk::default(), format!("{plain}.cmd"));
    [&plain, &cmd].iter().for_each(|file| std::fs::write(file, "").unwrap());
    assert_eq!(with_extension(&disk, &plain, &[".exe", ".cmd"]), Some(cmd.clone()));
    assert_eq!(with_extension(&disk, &cmd, &[".exe", ".cmd"]), Some(cmd));
    assert_eq!(with_extension(&disk, &plain, &[]), Some(plain));
}
