//! Finds the flags that would change what a project's code does. Such a flag is never free.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::{Goals, Reason};
use crate::compiler::{Trial, side_by_side};
use crate::support::words::{is_listed, occurrences};
use crate::syntax::is_declaration_file;
use crate::trial::proofs::differing_files;
use crate::trial::{Engine, Overlay};
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::{File, Project};

/// These tools compile with a config's options even if it says `noEmit`.
const COMPILING_TOOLS: &str = "ts-node ts-jest ts-loader @nestjs/cli @angular/core @rollup/plugin-typescript \
    rollup-plugin-typescript2 gulp-typescript tsup @swc/core";

/// Leaves out each wanted flag that changes the JavaScript or stops ts-jest's checks, unless it is `allowed`.
/// A second call looks only at the projects that were added since.
pub fn leave_out_changes(engine: &Engine, goals: &mut Goals, allowed: FlagSet) {
    let added = goals.wanted.iter().filter(|(index, _)| !goals.emit_compared.contains_key(index));
    let added = Vec::from_iter(added.map(|(index, flags)| (*index, *flags - allowed)));
    goals.emit_compared.extend(added.iter().copied());
    let wanted = added.into_iter().flat_map(|(index, flags)| flags.iter().map(move |flag| (index, flag)));
    let reason = |(index, flag): (usize, Flag)| {
        let config = engine.report.projects[index].path();
        let reason = if flag == Flag::ISOLATED_MODULES && engine.checks.relies_on_ts_jest(config) {
            Reason::StopsTsJest
        } else {
            changes_javascript(engine, index, flag, &Overlay::default()).then_some(Reason::ChangesEmit)?
        };
        Some((index, flag, reason))
    };
    for (index, flag, reason) in engine.checks.in_turns(wanted.collect(), reason).into_iter().flatten() {
        goals.leave_out(index, flag, reason);
        goals.drop_inert(index, &engine.report.projects[index].flags);
    }
}

/// Compares what a project emits from these sources with and without a flag.
///
/// A file in which the flag causes an error is left out, since it will be edited. A project that cannot be measured
/// gets no flag anyway.
pub fn changes_javascript(engine: &Engine, index: usize, flag: Flag, sources: &Overlay) -> bool {
    let project = &engine.report.projects[index];
    if flag == Flag::VERBATIM_MODULE_SYNTAX {
        return true;
    }
    let Some(only) = files_at_risk(engine, index, flag).filter(|_| is_compiled(engine, project)) else { return false };
    let (config, today) = (project.path(), Trial { edits: sources.contents(), only: Some(only), ..Trial::default() });
    let raised = Trial { flags: [(config.to_owned(), FlagSet::of(flag))].into(), ..today.clone() };
    let [Ok(before), Ok(after)] = &side_by_side(&[&today, &raised], |it| engine.checks.javascript(it, config))[..]
    else {
        return false;
    };
    let differing = differing_files(before, after);
    if differing.is_empty() || flag != Flag::ISOLATED_MODULES {
        return !differing.is_empty();
    }
    let errors = engine
        .checks
        .check_one(&Trial { only: None, ..raised }, config)
        .map(|it| it.errors.clone())
        .unwrap_or_default();
    let is_about_types = |code: u32| matches!(code, 1205 | 1272 | 1448);
    let will_be_edited = |file: &str| errors.iter().any(|it| it.file == file && is_about_types(it.code.number()));
    differing.into_iter().any(|file| !will_be_edited(file))
}

/// Gives the files whose JavaScript a flag can change, or `None` if there is none.
fn files_at_risk(engine: &Engine, index: usize, flag: Flag) -> Option<BTreeSet<String>> {
    let config = &engine.report.projects[index].config;
    if !is_listed(flag.name(), "isolatedModules alwaysStrict strictNullChecks") {
        return None;
    }
    // A side config, such as one for a production build, compiles files that another config governs.
    let is_own = |file: &&File| file.project() == Some(index) || engine.checks.sees(&config.path, &file.path);
    let own = engine.report.files.iter().filter(|file| !is_declaration_file(&file.path)).filter(is_own);
    let has_metadata = config.boolean("emitDecoratorMetadata") == Some(true);
    let const_enums = LazyCell::new(|| const_enums(engine));
    let names_one = |file: &File| {
        let is_in = |text: &str| const_enums.iter().any(|name| occurrences(text, name).next().is_some());
        engine.source(&file.path).is_some_and(|source| is_in(source.text()))
    };
    let at_risk = own.filter(|file| match flag.name() {
        "isolatedModules" => file.scan.syntax.types.is_script || has_metadata || names_one(file),
        // A module is in strict mode already. A test runner treats its files as modules.
        "alwaysStrict" => file.scan.syntax.types.is_script && file.is_source(),
        _ => has_metadata,
    });
    Some(at_risk.map(|file| file.path.clone()).collect()).filter(|files: &BTreeSet<String>| !files.is_empty())
}

/// Gives the name of every `const enum` in the repository.
fn const_enums(engine: &Engine) -> BTreeSet<String> {
    let in_file = |file: &File| {
        let source = engine.source(&file.path)?;
        let declarations = source.text().split("const enum ").skip(1);
        let names = declarations.filter_map(|rest| rest.trim_start().split([' ', '{', '\r', '\n']).next());
        Some(Vec::from_iter(names.map(str::to_owned)))
    };
    engine.report.files.iter().filter_map(in_file).flatten().collect()
}

fn is_compiled(engine: &Engine, project: &Project) -> bool {
    let emits =
        |it: &Project| ["noEmit", "emitDeclarationOnly"].iter().all(|name| it.config.boolean(name) != Some(true));
    let extending = engine.checks.configs_extending(project.path());
    let has_tool = |manifest: std::sync::Arc<crate::tsconfig::Manifest>| {
        let names = ["dependencies", "devDependencies"].iter().filter_map(|key| manifest.json[key].as_object());
        names.flat_map(|all| all.keys()).any(|name| is_listed(name, COMPILING_TOOLS))
    };
    emits(project)
        || engine.report.projects.iter().any(|other| extending.contains(&other.path()) && emits(other))
        || engine.loader.packages.manifests_up(project.folder()).any(has_tool)
}
