//! The command that brings a missing config into being.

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

/// The command, and the folder to run it in, for a gap in the config that lies in `folder`.
pub fn cure(packages: &Packages, gap: &Gap, folder: &str) -> Option<(String, String)> {
    if gap.is_broken {
        return None;
    }
    for above in path::ancestors(&gap.wanted) {
        if let Some((_, command)) = GENERATORS.iter().find(|(name, _)| *name == path::name_of(above)) {
            return Some(((*command).to_owned(), path::folder_of(above).to_owned()));
        }
    }
    (!path::is_absolute(&gap.wanted) || path::in_node_modules(&gap.wanted)).then(|| install_command(packages, folder))
}

/// The package manager's install command, and the folder to run it in.
pub fn install_command(packages: &Packages, folder: &str) -> (String, String) {
    let in_folder = |above: &str| {
        let manifest = packages.manifest(above);
        let named = manifest.as_ref().and_then(|manifest| manifest.json["packageManager"].as_str()).unwrap_or_default();
        let by_file = [("bun.lockb", "bun"), ("pnpm-workspace.yaml", "pnpm")];
        let manager = lockfile_name(packages, above)
            .or_else(|| by_file.into_iter().find(|(name, _)| packages.tree.has_entry(above, name)))
            .map(|(_, manager)| manager)
            .or_else(|| ["pnpm", "yarn", "bun", "npm"].into_iter().find(|manager| named.starts_with(manager)))?;
        Some((format!("{manager} install"), above.to_owned()))
    };
    packages.folders_up(folder).find_map(in_folder).unwrap_or_else(|| {
        let nearest = || Some(packages.nearest_manifest(folder)?.folder.clone());
        (
            "npm install".to_owned(),
            packages.workspace_root(folder).or_else(nearest).unwrap_or_else(|| folder.to_owned()),
        )
    })
}
