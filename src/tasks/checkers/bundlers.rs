//! Bundlers that check types only with a plugin or a setting. We do not know which files they check.

use super::{Checker, Invocation, Setting, values_of, webpack};
use crate::tasks::TypeCheck;
use crate::tsconfig::Packages;

pub const CHECKER: Checker = Checker {
    commands: &["vite build", "rsbuild build", "rollup", "parcel build", "tsup", "nuxt build", "nuxi build"],
    read,
    ..Checker::DEFAULT
};

/// Each bundler with the packages that make it check.
const PLUGINS: [(&str, &[&str]); 4] = [
    ("vite build", &["vite-plugin-checker"]),
    ("rsbuild build", &["@rsbuild/plugin-type-check"]),
    ("rollup", &["@rollup/plugin-typescript", "rollup-plugin-typescript2", "rollup-plugin-ts"]),
    ("parcel build", &["@parcel/validator-typescript"]),
];
/// Each bundler with the start of its config's name, and the key that makes it check when it is `true`.
const SETTINGS: [(&str, &str, &str); 3] = [
    ("tsup", "tsup.config.", "dts"),
    ("nuxt build", "nuxt.config.", "typeCheck"),
    ("nuxi build", "nuxt.config.", "typeCheck"),
];
/// These packages run a check from code or from commands of their own, which we cannot read.
const PRESETS: [&str; 10] = [
    "fork-ts-checker-webpack-plugin",
    "ts-checker-rspack-plugin",
    "gulp-typescript",
    "@nx/js",
    "@nrwl/js",
    "@nx/vite",
    "projen",
    "@backstage/cli",
    "@theia/ext-scripts",
    "kcd-scripts",
];

/// Settings that the audit reports although they belong to no [`Checker`]. The tsconfig's is that of ts-node.
pub(super) const OTHER_SWITCHES: &[Setting] = &{
    let [transpile_only, happy_pack, rspack] = webpack::SWITCHES;
    let ts_node = Setting::new("tsconfig.json", "transpileOnly", "true");
    [transpile_only, happy_pack, rspack, ts_node, Setting::new("nuxt.config.", "typeCheck", "false")]
};
pub(super) const OTHER_COMMAND_SWITCHES: &[&str] = &["--transpileOnly", "TS_NODE_TRANSPILE_ONLY=true"];

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let (packages, name) = (invocation.packages, invocation.check.checker);
    let Some(folder) = invocation.folder() else { return Vec::new() };
    let mut plugins = PLUGINS.iter().filter(|(bundler, _)| *bundler == name).flat_map(|(_, plugins)| *plugins);
    let has_plugin = plugins.any(|plugin| packages.has_dependency(plugin, folder));
    let checks = has_plugin || SETTINGS.iter().any(|setting| setting.0 == name && is_set(packages, folder, setting));
    Vec::from_iter(checks.then(|| invocation.check_of(None)))
}

fn is_set(packages: &Packages, folder: &str, (_, config, key): &(&str, &str, &str)) -> bool {
    values_of(packages, folder, config, key).iter().any(|(_, literal)| matches!(&*literal.value, "true" | "build"))
}

/// Whether the package in `folder` has a plugin, preset or setting that checks types. A command that we cannot follow may use it.
pub fn has_checking_plugin(packages: &Packages, folder: &str) -> bool {
    let mut names = PLUGINS.iter().flat_map(|(_, plugins)| *plugins).chain(&PRESETS);
    packages.manifest(folder).is_some_and(|manifest| names.any(|name| manifest.dependency(name).is_some()))
        || SETTINGS.iter().any(|setting| is_set(packages, folder, setting))
}
