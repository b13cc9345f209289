//! Finds the commands that install or generate a missing config or package.

use super::lockfile;
use crate::tree::path;
use crate::tsconfig::{Packages, UnresolvedConfig, split_specifier};

/// Folders that a framework generates, each with the package that does it and its command.
const GENERATORS: [(&str, &str, &str); 6] = [
    (".nuxt", "nuxt", "nuxt prepare"),
    (".svelte-kit", "@sveltejs/kit", "svelte-kit sync"),
    ("node_modules/$app", "@sveltejs/kit", "svelte-kit sync"),
    (".nitro", "nitropack", "nitro prepare"),
    (".wxt", "wxt", "wxt prepare"),
    (".quasar", "quasar", "quasar prepare"),
];

/// The package that a missing config comes from.
pub(super) struct Provider {
    pub name: String,
    /// The app that the config is generated for, or the folder that the package is looked up from.
    pub folder: String,
    /// The command that generates the config, or `None` if the package ships it.
    pub command: Option<&'static str>,
}

impl Provider {
    /// Finds the package that provides what a config in `folder` is missing.
    pub fn of(packages: &Packages, unresolved: &UnresolvedConfig, folder: &str) -> Option<Self> {
        if unresolved.is_broken {
            return None;
        }
        let file = match path::is_absolute(&unresolved.wanted) {
            true => unresolved.wanted.clone(),
            false => format!("{}/node_modules/{}", packages.package_folder(folder), unresolved.wanted),
        };
        let generated = GENERATORS.iter().find_map(|(output, name, command)| {
            let (app, _) = file.rsplit_once(&format!("/{output}/"))?;
            Some(Self { name: (*name).to_owned(), folder: app.to_owned(), command: Some(command) })
        });
        generated.or_else(|| {
            let (parent, specifier) = file.rsplit_once("/node_modules/")?;
            Some(Self { name: split_specifier(specifier).0.to_owned(), folder: parent.to_owned(), command: None })
        })
    }
}

/// A command for the user to run, and the folder to run it in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SetupCommand {
    pub command: String,
    pub folder: String,
}

impl SetupCommand {
    /// Returns the command that provides what the config in `folder` is missing, once [`Self::install_for`] has been
    /// run.
    pub fn to_resolve(packages: &Packages, unresolved: &UnresolvedConfig, folder: &str) -> Option<Self> {
        let Provider { folder: app, command: Some(command), .. } = Provider::of(packages, unresolved, folder)? else {
            return Self::install_for(packages, unresolved, folder);
        };
        // Under Plug'n'Play, npx finds nothing.
        let runner = if Installer::of(packages, &app).manager == "yarn" { "yarn" } else { "npx" };
        Some(Self { command: format!("{runner} {command}"), folder: app })
    }

    /// Returns the install that provides the missing config, or the framework that generates it.
    pub fn install_for(packages: &Packages, unresolved: &UnresolvedConfig, folder: &str) -> Option<Self> {
        let provider = Provider::of(packages, unresolved, folder)?;
        if provider.command.is_some() && packages.installed(&provider.name, &provider.folder).is_some() {
            return None;
        }
        Some(Installer::for_package(packages, &provider.name, &provider.folder).install())
    }
}

/// The package manager of a folder.
pub struct Installer {
    pub(super) manager: &'static str,
    folder: String,
}

impl Installer {
    pub fn of(packages: &Packages, folder: &str) -> Self {
        packages.folders_up(folder).find_map(|above| Self::named_for(packages, above)).unwrap_or_else(|| {
            let folder = packages.workspace_root(folder).unwrap_or_else(|| packages.package_folder(folder));
            Self { manager: "npm", folder }
        })
    }

    /// Finds the installer for a package. An example or a template outside the workspace needs an install of its own.
    pub fn for_package(packages: &Packages, name: &str, folder: &str) -> Self {
        let served = Self::of(packages, folder);
        let requester = packages.manifests_up(folder).find(|it| it.dependency(name).is_some());
        let standalone_root = requester.map(|requester| packages.install_root(&requester.folder).0);
        let standalone_root =
            standalone_root.filter(|root| path::below(&served.folder, root).is_some_and(|below| !below.is_empty()));
        standalone_root.map_or(served, |folder| Self { manager: "npm", folder })
    }

    /// Finds the package manager that the files directly in this folder indicate.
    pub(super) fn named_for(packages: &Packages, folder: &str) -> Option<Self> {
        let manifest = packages.manifest(folder);
        let named = manifest.as_ref().and_then(|manifest| manifest.json["packageManager"].as_str()).unwrap_or_default();
        let by_file =
            [("rush.json", "rush"), ("pnpm-workspace.yaml", "pnpm"), (".yarnrc.yml", "yarn"), ("deno.lock", "deno")];
        let manager = lockfile::in_folder(packages, folder)
            .or_else(|| by_file.into_iter().find(|(name, _)| packages.tree.has_entry(folder, name)))
            .map(|(_, manager)| manager)
            .or_else(|| ["pnpm", "yarn", "bun", "npm"].into_iter().find(|manager| named.starts_with(manager)))?;
        Some(Self { manager, folder: folder.to_owned() })
    }

    pub fn install(&self) -> SetupCommand {
        SetupCommand { command: format!("{} install", self.manager), folder: self.folder.clone() }
    }

    /// Gives the command line that runs a package script.
    pub fn run(&self, script: &str) -> String {
        match self.manager {
            "deno" => format!("deno task {script}"),
            "rush" => format!("rushx {script}"),
            manager => format!("{manager} run {script}"),
        }
    }

    /// Adds development dependencies.
    pub fn add(&self, names: &str) -> SetupCommand {
        let each = |prefix: &str| names.split(' ').map(|name| format!(" {prefix}{name}")).collect::<String>();
        let command = match self.manager {
            "npm" => format!("npm install -D {names}"),
            "rush" => format!("rush add --dev{}", each("-p ")),
            "deno" => format!("deno add -D{}", each("npm:")),
            other => format!("{other} add -D {names}"),
        };
        SetupCommand { command, folder: self.folder.clone() }
    }
}
