//! What a mirror holds: copies of the repository's files, and links to installed packages and to what lies outside.

use std::path::Path;
use std::sync::OnceLock;
use std::{fs, io};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Mirror, failure, link};
use crate::compiler::{NotMeasured, Runner};
use crate::syntax::Language;
use crate::tree::{Disk, Kind, Tree, path, walk};
use crate::tsconfig::Packages;

/// Generated code lies in folders that git ignores, so such a folder is copied whole up to this many entries.
const MOST_IGNORED_ENTRIES: usize = 3_000;
/// In a larger ignored folder, only the code is copied. Above this many entries, the folder is assumed to be a cache
/// and is left out.
const MOST_SEARCHED_ENTRIES: usize = 50_000;
const MOST_CODE_BYTES: u64 = 1 << 30;
/// A larger file is assumed to be a video or an archive, which no checker reads. An empty file replaces it.
const MOST_ASSET_BYTES: u64 = 16 << 20;
/// Package managers keep the installed packages in these, and `node_modules` only links to them.
const STORES: [&str; 5] = [".pnpm", ".store", ".bun", ".deno", ".yarn"];
/// Tools write into these, so the mirror starts without them.
const CACHES: [&str; 9] = [
    ".bin",
    ".cache",
    ".vite",
    ".vite-temp",
    ".astro",
    ".tmp",
    ".svelte-check",
    ".svelte2tsx-language-server-files",
    ".vue-global-types",
];
/// Frameworks generate these anew, so they are copied whatever their size.
const GENERATED: [&str; 2] = [".astro", ".svelte-kit"];

pub struct Original<'a> {
    tree: &'a dyn Tree,
    /// The disk, which has the installed packages and generated files that a revision lacks.
    disk: &'a dyn Tree,
    installed: &'a Packages<'a>,
    pub(super) runner: &'a Runner<'a>,
    /// The folders that are copied. None lies in another.
    pub roots: Vec<String>,
    /// The roots, and folders within them that are copied even if git ignores them.
    named: Vec<String>,
    unignored: OnceLock<FxHashSet<String>>,
    /// Whether the mirror's file system treats `a.ts` and `A.ts` as one file.
    merges_names: bool,
}

impl<'a> Original<'a> {
    pub fn new(tree: &'a dyn Tree, installed: &'a Packages<'a>, runner: &'a Runner<'a>, named: Vec<String>) -> Self {
        let is_outermost = |one: &&String| !named.iter().any(|other| other != *one && path::contains(other, one));
        let roots = named.iter().filter(is_outermost).cloned().collect();
        let merges_names = Disk::ignores_case(path::folder_of(runner.scratch()));
        Self { tree, disk: installed.tree, installed, runner, roots, named, unignored: OnceLock::new(), merges_names }
    }

    pub(super) fn fill(&self, mirror: &Mirror) -> Result<(), NotMeasured> {
        // Not inside the parallel copy, where waiting for it could block the threads that it needs.
        self.unignored();
        for root in &self.roots {
            fs::create_dir_all(mirror.path(root)).map_err(|error| failure(root, &error))?;
        }
        self.roots.iter().try_for_each(|root| self.copy_folder(mirror, self.tree, root, false))?;
        self.link_surroundings(mirror);
        Ok(())
    }

    pub fn holds(&self, file: &str) -> bool {
        self.roots.iter().any(|root| path::contains(root, file))
    }

    /// Links to what lies beside the roots and above them, so that paths which lead out of the repository still work.
    pub(super) fn link_surroundings(&self, mirror: &Mirror) {
        let above: FxHashSet<&str> = self.roots.iter().flat_map(|root| path::ancestors(root).skip(1)).collect();
        for folder in above {
            for child in self.disk.entries_named(folder, &|_| true) {
                // It fails for the folders that lead to a root, which are there already.
                let _ = link(Path::new(&child), Path::new(&mirror.path(&child)));
            }
        }
    }

    /// Returns the workspace folder of a package that is installed as a copy, as pnpm's injected dependencies are.
    pub(super) fn workspace_source(&self, place: &str) -> Option<String> {
        let (parent, name) = place.rsplit_once("/node_modules/")?;
        let is_package = name.matches('/').count() == usize::from(name.starts_with('@')) && !name.starts_with('.');
        let is_dependency = is_package && !path::in_node_modules(parent);
        is_dependency.then(|| self.installed.source_of_copy(name, parent)).flatten().filter(|it| self.holds(it))
    }

    /// Returns the files on disk that git does not ignore, and their folders.
    fn unignored(&self) -> &FxHashSet<String> {
        self.unignored.get_or_init(|| {
            let listing = walk(self.disk, &self.named, &|_| true);
            let mut all = FxHashSet::default();
            for file in listing.files.iter().chain(listing.aliases.iter().map(|(link, _)| link)) {
                path::ancestors(file).take_while(|above| all.insert((*above).to_owned())).for_each(drop);
            }
            all
        })
    }

    fn copy_folder(&self, mirror: &Mirror, tree: &dyn Tree, folder: &str, only_code: bool) -> Result<(), NotMeasured> {
        self.runner.check_signal()?;
        fs::create_dir_all(mirror.path(folder)).map_err(|error| failure(folder, &error))?;
        let own = tree.list(folder).unwrap_or_default();
        let on_disk = self.disk.list(folder).unwrap_or_default();
        let is_from_current_install = |name: &str| {
            own.binary_search_by(|entry| (*entry.name).cmp(name)).is_err()
                && !self.unignored().contains(&path::child(folder, name))
        };
        let borrowed =
            on_disk.iter().filter(|entry| is_from_current_install(&entry.name)).map(|entry| (self.disk, entry));
        let entries: Vec<_> = own.iter().map(|entry| (tree, entry)).chain(borrowed).collect();
        if let Some(twin) =
            self.merges_names.then(|| case_duplicate_in(entries.iter().map(|(_, it)| &*it.name))).flatten()
        {
            let cause = "another name there differs only in case, which that folder ignores".to_owned();
            return Err(NotMeasured::NoMirror { file: path::child(folder, twin), cause });
        }
        entries.into_par_iter().try_for_each(|(tree, entry)| {
            let child = path::child(folder, &entry.name);
            let done = match (&*entry.name, entry.kind) {
                (".git", _) | (_, Kind::Special | Kind::NonUnicodeName) => Ok(()),
                _ if child == self.runner.scratch() => Ok(()),
                ("node_modules", _) => self.link_packages(mirror, &child),
                (_, Kind::File) if only_code && !is_code(&child) => Ok(()),
                (_, Kind::File) => self.copy_file(mirror, tree, &child),
                (_, Kind::Link) => tree.real_path(&child).map_or(Ok(()), |real| self.link_to(mirror, &real, &child)),
                ("cache" | "unplugged", _) if path::name_of(folder) == ".yarn" => {
                    link(Path::new(&child), Path::new(&mirror.path(&child)))
                }
                (".yarn", _) => return self.copy_folder(mirror, tree, &child, false),
                _ if only_code => return self.copy_folder(mirror, tree, &child, true),
                _ => match self.ignored_entries(tree, &child) {
                    count @ ..=MOST_SEARCHED_ENTRIES => {
                        return self.copy_folder(mirror, tree, &child, count > MOST_IGNORED_ENTRIES);
                    }
                    _ => Ok(()),
                },
            };
            done.map_err(|error| failure(&child, &error))
        })
    }

    /// Counts what a folder that git ignores holds, up to just over the limit. Any other folder counts as 0.
    fn ignored_entries(&self, tree: &dyn Tree, folder: &str) -> usize {
        let is_generated = || path::segments(folder).any(|name| GENERATED.contains(&name));
        if self.unignored().contains(folder) || !self.disk.is_folder(folder) || is_generated() {
            return 0;
        }
        let (mut pending, mut count) = (vec![folder.to_owned()], 0);
        while let Some(current) = pending.pop().filter(|_| count <= MOST_SEARCHED_ENTRIES) {
            let entries = tree.list(&current).unwrap_or_default();
            count += entries.len();
            let folders = entries.iter().filter(|entry| entry.kind == Kind::Folder && &*entry.name != "node_modules");
            pending.extend(folders.map(|entry| path::child(&current, &entry.name)));
        }
        count
    }

    fn copy_file(&self, mirror: &Mirror, tree: &dyn Tree, file: &str) -> io::Result<()> {
        match tree.read_up_to(file, if is_code(file) { MOST_CODE_BYTES } else { MOST_ASSET_BYTES }) {
            Ok(bytes) => self.write(mirror, file, &bytes),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => self.write(mirror, file, b""),
            // Through a link, a checker fails on an unreadable file as it does in the project.
            Err(_) if self.disk.is_file(file) => link(Path::new(file), Path::new(&mirror.path(file))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(error) => Err(error),
        }
    }

    pub(super) fn restore(&self, mirror: &Mirror, file: &str) -> io::Result<()> {
        let is_from_current_install = !self.tree.is_file(file) && !self.unignored().contains(file);
        self.copy_file(mirror, if is_from_current_install { self.disk } else { self.tree }, file)
    }

    /// Writes a file into the mirror. Absolute paths in a config are rewritten, since they would lead back into the
    /// project.
    pub(super) fn write(&self, mirror: &Mirror, file: &str, bytes: &[u8]) -> io::Result<()> {
        match str::from_utf8(bytes).ok().filter(|_| is_config(file)) {
            Some(text) => {
                let redirect = |text: String, root: &String| {
                    text.replace(&format!("\"{root}/"), &format!("\"{}/", mirror.path(root)))
                        .replace(&format!("\"{root}\""), &format!("\"{}\"", mirror.path(root)))
                };
                fs::write(mirror.path(file), self.roots.iter().fold(text.to_owned(), redirect))
            }
            None => fs::write(mirror.path(file), bytes),
        }
    }

    /// Links each installed package separately, so that workspace packages can point into the mirror.
    fn link_packages(&self, mirror: &Mirror, folder: &str) -> io::Result<()> {
        let Ok(entries) = self.disk.list(folder) else { return Ok(()) };
        fs::create_dir(mirror.path(folder))?;
        for entry in entries.iter().filter(|entry| !CACHES.contains(&&*entry.name)) {
            let child = path::child(folder, &entry.name);
            if let Some(source) = self.workspace_source(&child) {
                self.link_to(mirror, &source, &child)?;
                continue;
            }
            // No package has such a name: a tool generates it, and may write there again.
            let is_generated = entry.name.starts_with(['$', '.']) && !STORES.contains(&&*entry.name);
            match entry.kind {
                _ if entry.name.starts_with('@') => self.link_packages(mirror, &child)?,
                Kind::Folder if is_generated => {
                    let copied = self.copy_folder(mirror, self.disk, &child, false);
                    copied.map_err(|why| io::Error::other(why.to_string()))?;
                }
                Kind::File => self.copy_file(mirror, self.disk, &child)?,
                Kind::Link => self.link_to(mirror, self.disk.real_path(&child).as_ref().unwrap_or(&child), &child)?,
                Kind::Folder => link(Path::new(&child), Path::new(&mirror.path(&child)))?,
                _ => {}
            }
        }
        Ok(())
    }

    fn link_to(&self, mirror: &Mirror, real: &str, place: &str) -> io::Result<()> {
        let is_own =
            self.roots.iter().filter_map(|root| path::below(root, real)).any(|way| !path::in_node_modules(way));
        let target = if is_own { mirror.path(real) } else { real.to_owned() };
        link(Path::new(&target), Path::new(&mirror.path(place)))
    }
}

fn is_code(file: &str) -> bool {
    Language::of(file).is_some() || [".json", ".jsonc", ".html", "/deno.lock"].iter().any(|end| file.ends_with(end))
}

pub(super) fn is_config(file: &str) -> bool {
    file.ends_with(".json") && path::name_of(file).contains("config")
}

/// Gives a name that differs from an earlier one only in case.
fn case_duplicate_in<'n>(mut names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let mut seen = FxHashSet::default();
    names.find(|name| !seen.insert(name.to_lowercase()))
}

#[test]
fn names_that_differ_only_in_case_are_twins() {
    assert_eq!(case_duplicate_in(["Ärger.ts", "b.ts", "ärger.ts"].into_iter()), Some("ärger.ts"));
    assert_eq!(case_duplicate_in(["a.ts", "a.tsx"].into_iter()), None);
}
