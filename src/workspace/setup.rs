//! The commands that bring a missing config or package into being.

use super::compiler::lockfile_name;
use crate::tree::path;
use crate::tsconfig::{Gap, Packages};

/// Folders that a framework generates, each with the package that does it and its command.
const GENERATORS: [(&str, &str, &str); 5] = [
    (".nuxt", "nuxt", "nuxt prepare"),
    (".svelte-kit", "@sveltejs/kit", "svelte-kit sync"),
    (".nitro", "nitropack", "nitro prepare"),
    (".wxt", "wxt", "wxt prepare"),
    (".quasar", "quasar", "quasar prepare"),
];

/// The folder of the app whose framework writes `file`, with that framework's package and command.
fn generator(file: &str) -> Option<(&str, &'static str, &'static str)> {
    path::ancestors(file).find_map(|above| {
        let (_, package, command) = GENERATORS.iter().find(|(name, ..)| *name == path::name_of(above))?;
        Some((path::folder_of(above), *package, *command))
    })
}

/// For the user to run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SetupCommand {
    pub command: String,
    pub folder: String,
}

impl SetupCommand {
    /// For a gap in the config that lies in `folder`.
    pub fn for_gap(packages: &Packages, gap: &Gap, folder: &str) -> Option<Self> {
        match generator(&gap.wanted).filter(|_| !gap.is_broken) {
            Some((app, _, command)) => {
                // Under Plug'n'Play, npx finds nothing.
                let runner = if Installer::of(packages, app).manager == "yarn" { "yarn" } else { "npx" };
                Some(Self { command: format!("{runner} {command}"), folder: app.to_owned() })
            }
            None => Self::install_for(packages, gap, folder),
        }
    }

    /// The install that brings the missing config, or the framework that generates it.
    pub fn install_for(packages: &Packages, gap: &Gap, folder: &str) -> Option<Self> {
        let (folder, is_needed) = match generator(&gap.wanted) {
            Some((app, package, _)) => (app, packages.installed(package, app).is_none()),
            None => (folder, !path::is_absolute(&gap.wanted) || path::in_node_modules(&gap.wanted)),
        };
        (is_needed && !gap.is_broken).then(|| Installer::of(packages, folder).install())
    }
}

/// The package manager that serves a folder.
pub struct Installer {
    manager: &'static str,
    folder: String,
}

impl Installer {
    pub fn of(packages: &Packages, folder: &str) -> Self {
        let in_folder = |above: &str| {
            let manifest = packages.manifest(above);
            let named =
                manifest.as_ref().and_then(|manifest| manifest.json["packageManager"].as_str()).unwrap_or_default();
            let by_file = [("bun.lockb", "bun"), ("pnpm-workspace.yaml", "pnpm")];
            let manager = lockfile_name(packages, above)
                .or_else(|| by_file.into_iter().find(|(name, _)| packages.tree.has_entry(above, name)))
                .map(|(_, manager)| manager)
                .or_else(|| ["pnpm", "yarn", "bun", "npm"].into_iter().find(|manager| named.starts_with(manager)))?;
            Some(Self { manager, folder: above.to_owned() })
        };
        packages.folders_up(folder).find_map(in_folder).unwrap_or_else(|| {
            let nearest = || Some(packages.nearest_manifest(folder)?.folder.clone());
            let folder = packages.workspace_root(folder).or_else(nearest).unwrap_or_else(|| folder.to_owned());
            Self { manager: "npm", folder }
        })
    }

    pub fn install(&self) -> SetupCommand {
        SetupCommand { command: format!("{} install", self.manager), folder: self.folder.clone() }
    }

    /// Adds development dependencies.
    pub fn add(&self, names: &str) -> SetupCommand {
        let verb = if self.manager == "npm" { "install" } else { "add" };
        SetupCommand { command: format!("{} {verb} -D {names}", self.manager), folder: self.folder.clone() }
    }
}
