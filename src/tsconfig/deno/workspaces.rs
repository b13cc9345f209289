//! Finds the `deno.json` files that apply to a folder, and decides whether Deno reads a tsconfig there.

use std::sync::Arc;

use serde_json::Value;

use crate::support::Memo;
use crate::tree::path;
use crate::tsconfig::config::Deno;
use crate::tsconfig::document::{Document, Documents, strings};
use crate::tsconfig::members::Globs;
use crate::tsconfig::packages::Packages;

/// The names of Deno's config. If both exist, Deno reads the first.
const NAMES: [&str; 2] = ["deno.json", "deno.jsonc"];

/// The lockfiles of Node's package managers.
const NODE_LOCKFILES: [&str; 5] = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

pub fn is_deno_config(file: &str) -> bool {
    NAMES.contains(&path::name_of(file))
}

struct Layer {
    file: String,
    document: Arc<Document>,
}

impl Layer {
    fn folder(&self) -> &str {
        path::folder_of(&self.file)
    }

    fn value(&self, key: &str) -> &Value {
        self.document.get(key).map_or(&Value::Null, |property| &property.value)
    }

    /// Checks for `compilerOptions`. Even an empty object makes Deno ignore every tsconfig.
    fn has_options(&self) -> bool {
        !self.value("compilerOptions").is_null()
    }

    fn excludes(&self) -> impl Iterator<Item = (String, bool)> {
        let vendored = (*self.value("vendor") == true).then_some("vendor");
        vendored.into_iter().chain(strings(self.value("exclude"))).map(|written| {
            let kept = written.strip_prefix('!');
            (path::join(self.folder(), kept.unwrap_or(written)), kept.is_none())
        })
    }

    /// Converts the entries of `imports` that lead to files to the form of `paths`.
    fn aliases(&self) -> impl Iterator<Item = (String, Value)> {
        let imports = self.value("imports").as_object().into_iter().flatten();
        imports.filter_map(|(key, target)| {
            let target = path::join(self.folder(), target.as_str().filter(|target| path::is_relative(target))?);
            Some(match key.ends_with('/') {
                true => (format!("{key}*"), path::child(&target, "*").into()),
                false => (key.clone(), target.into()),
            })
        })
    }

    fn exports(&self) -> Vec<(String, Value)> {
        let Some(name) = self.value("name").as_str() else { return Vec::new() };
        let entry = |key: &str, target: &Value| {
            Some((format!("{name}{}", key.strip_prefix('.')?), path::join(self.folder(), target.as_str()?).into()))
        };
        match self.value("exports") {
            Value::Object(all) => all.iter().filter_map(|(key, target)| entry(key, target)).collect(),
            single => Vec::from_iter(entry(".", single)),
        }
    }
}

pub struct Workspaces<'l> {
    pub packages: &'l Packages<'l>,
    pub documents: &'l Documents,
    /// The member folders, keyed by the root's config.
    pub members: &'l Memo<String, Arc<[String]>>,
}

impl Workspaces<'_> {
    /// Returns the config of the workspace that has `folder` as a member.
    pub fn root_of(&self, folder: &str) -> Option<String> {
        self.root(folder).map(|root| root.file)
    }

    /// Returns Deno's settings for `file`, or `None` for a tsconfig that `tsc` reads.
    pub fn deno_settings(&self, file: &str) -> Option<Deno> {
        let folder = path::folder_of(file);
        let layers: Vec<Layer> = self.root(folder).into_iter().chain(self.layer(folder)).collect();
        let (root, own) = (layers.first()?, layers.last()?);
        let with_options = layers.iter().rfind(|layer| layer.has_options());
        let overridden_by = if is_deno_config(file) {
            Some(own).filter(|own| own.folder() == folder && own.file != file)
        } else if self.has_compiler(folder, &layers) {
            return None;
        } else {
            with_options
        };
        let members = self.members(root);
        let below = members.iter().map(String::as_str).filter(|_| root.folder() == folder);
        let mut tsconfigs = [folder, root.folder()].into_iter().chain(below).map(|it| path::child(it, "tsconfig.json"));
        let may_displace = is_deno_config(file) && with_options.is_none();
        let exports = members.iter().filter_map(|member| self.layer(member)).flat_map(|member| member.exports());
        // Files that a member excludes do not belong to the root either.
        let own_members = members.iter().filter(|_| root.folder() == folder).filter_map(|member| self.layer(member));
        let by_members: Vec<_> = own_members.flat_map(|member| member.excludes().collect::<Vec<_>>()).collect();
        Some(Deno {
            root: root.folder().to_owned(),
            has_options: with_options.is_some(),
            overridden_by: overridden_by.map(|layer| layer.file.clone()),
            would_override: tsconfigs.find(|tsconfig| may_displace && self.packages.tree.is_file(tsconfig)),
            excludes: layers.iter().flat_map(Layer::excludes).chain(by_members).collect(),
            aliases: exports.chain(own.exports()).chain(layers.iter().flat_map(Layer::aliases)).collect(),
        })
    }

    fn layer(&self, folder: &str) -> Option<Layer> {
        let name = NAMES.iter().find(|name| self.packages.tree.has_entry(folder, name))?;
        let file = path::child(folder, name);
        Some(Layer { document: self.documents.get(self.packages.tree, &file).ok()?, file })
    }

    fn root(&self, folder: &str) -> Option<Layer> {
        let mut above = self.packages.folders_up(folder).skip(1).filter_map(|above| self.layer(above));
        above.find(|root| self.members(root).iter().any(|member| member == folder))
    }

    /// Lists the member folders from `workspace`, and from `workspaces` in the package.json beside it.
    fn members(&self, root: &Layer) -> Arc<[String]> {
        self.members.get_or(&root.file, || {
            let (tree, manifest) = (self.packages.tree, self.packages.manifest(root.folder()));
            let (own, npm) =
                (root.value("workspace"), manifest.as_ref().map_or(&Value::Null, |it| &it.json["workspaces"]));
            let lists = [own, &own["members"], npm, &npm["packages"]];
            let patterns: Vec<String> = lists.into_iter().flat_map(strings).map(str::to_owned).collect();
            let is_package =
                |folder: &String| NAMES.iter().chain(&["package.json"]).any(|it| tree.has_entry(folder, it));
            Globs::new(&patterns).folders(tree, root.folder()).into_iter().filter(is_package).collect()
        })
    }

    /// Checks whether the package uses `tsc`. Many Node packages have a `deno.json` only for publishing.
    fn has_compiler(&self, folder: &str, layers: &[Layer]) -> bool {
        let imports = layers.iter().filter_map(|layer| layer.value("imports").as_object()).flatten();
        let mut imported = imports.filter_map(|(_, target)| target.as_str()?.strip_prefix("npm:")?.split('@').next());
        let is_package = self.packages.manifest(folder).is_some();
        let mut manifests = self.packages.manifests_up(folder).take_while(|manifest| {
            is_package || layers.iter().any(|layer| path::contains(layer.folder(), &manifest.folder))
        });
        imported.any(|name| name == "typescript")
            || manifests.any(|manifest| {
                let has = |name: &str| self.packages.tree.has_entry(&manifest.folder, name);
                ["typescript", "@typescript/native-preview"].iter().any(|name| manifest.dependency(name).is_some())
                    || (NODE_LOCKFILES.into_iter().any(has)
                        && !has("deno.lock")
                        && manifest.dependency("deno").is_none())
            })
    }
}
