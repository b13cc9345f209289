//! `nest build`. It reads tsconfig.build.json if there is one, and its swc builder checks types only if asked to.

use serde_json::Value;

use super::{Checker, Invocation};
use crate::tasks::TypeCheck;
use crate::tasks::arguments::{has_option, operands, option};
use crate::tree::path;
use crate::tsconfig::document;

pub const CHECKER: Checker = Checker { commands: &["nest build"], read, ..Checker::DEFAULT };

const CONFIGS: [&str; 2] = ["nest-cli.json", ".nest-cli.json"];
const OPTIONS_WITH_VALUE: &str = "-c --config -p --path -b --builder --webpackPath";

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let (tree, arguments) = (invocation.packages.tree, invocation.arguments());
    let Some(folder) = invocation.folder() else { return vec![invocation.check_of(None)] };
    let default = || CONFIGS.into_iter().find(|name| tree.has_entry(folder, name));
    let file = path::join(folder, option(arguments, "-c --config").or_else(default).unwrap_or(CONFIGS[0]));
    let config = document::read_lenient(tree, &file).unwrap_or_default();
    let mut projects = match has_option(arguments, "--all") {
        true => config["projects"].as_object().into_iter().flatten().map(|(name, _)| &**name).collect(),
        false => operands(arguments, OPTIONS_WITH_VALUE).into_iter().skip(1).collect::<Vec<_>>(),
    };
    projects.extend(projects.is_empty().then_some(""));
    projects.into_iter().map(|project| of_project(invocation, folder, &file, &config, project)).collect()
}

/// The command line overrules a project's `compilerOptions`, and those overrule the shared ones.
fn of_project(invocation: &Invocation, folder: &str, file: &str, config: &Value, project: &str) -> TypeCheck {
    let arguments = invocation.arguments();
    if project.contains('$') {
        return invocation.check_of(None);
    }
    let setting =
        |key: &str| config["projects"][project]["compilerOptions"].get(key).unwrap_or(&config["compilerOptions"][key]);
    let has_build_config = invocation.packages.tree.has_entry(folder, "tsconfig.build.json");
    let builder = setting("builder");
    let tsconfig = option(arguments, "-p --path")
        .or(setting("tsConfigPath").as_str())
        .or(builder["options"]["configPath"].as_str().filter(|_| builder["type"] == "tsc"))
        .unwrap_or(if has_build_config { "tsconfig.build.json" } else { "tsconfig.json" });
    let uses_webpack =
        !has_option(arguments, "--tsc") && (has_option(arguments, "--webpack") || *setting("webpack") == true);
    let checks_anyway = uses_webpack || has_option(arguments, "--type-check") || *setting("typeCheck") == true;
    let switch = match option(arguments, "-b --builder") {
        _ if checks_anyway => None,
        Some(named) => (named == "swc").then(|| invocation.switch("--builder swc")),
        None => (*builder == "swc" || builder["type"] == "swc")
            .then(|| invocation.switch_in(file, "\"builder\"", "builder: swc")),
    };
    TypeCheck { skipped_by: switch, ..invocation.check_of(Some(tsconfig)) }
}
