//! The commands that bring a missing config or package into being.

use super::compiler::lockfile_name;
use crate::tree::path;
use crate::tsconfig::{Gap, Packages};

/// Folders that a framework generates, and the command that does it.
const GENERATORS: [(&str, &str); 5] = [
    (".nuxt", "npx nuxt prepare"),
    (".svelte-kit", "npx svelte-kit sync"),
    (".nitro", "npx nitro prepare"),
    (".wxt", "npx wxt prepare"),
    (".quasar", "npx quasar prepare"),
];

/// For the user to run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SetupCommand {
    pub command: String,
    pub folder: String,
}

impl SetupCommand {
    /// For a gap in the config that lies in `folder`.
    pub fn for_gap(packages: &Packages, gap: &Gap, folder: &str) -> Option<Self> {
        if gap.is_broken {
            return None;
        }
        for above in path::ancestors(&gap.wanted) {
            if let Some((_, command)) = GENERATORS.iter().find(|(name, _)| *name == path::name_of(above)) {
                return Some(Self { command: (*command).to_owned(), folder: path::folder_of(above).to_owned() });
            }
        }
        let is_installed = !path::is_absolute(&gap.wanted) || path::in_node_modules(&gap.wanted);
        is_installed.then(|| Installer::of(packages, folder).install())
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
