//! Finds the settings that TypeScript 7 rejects.

use super::{Advice, Context, Definition, Location, ProjectFacts, Rules};
use crate::support::Explanation;
use crate::tsconfig::{Flag, Origin, Setting, Version, dropped_in_7, is_deno_config};

pub const RULES: Rules = Rules { definitions: &[UPGRADE_BLOCKER], review };

const UPGRADE_BLOCKER: Definition = Definition {
    id: "upgrade-blocker",
    text: Explanation {
        summary: "a setting that TypeScript 7 rejects or reads otherwise",
        why: "TypeScript 6 deprecates several options and values, and 7 refuses to load them. From 6, a \
              config that does not mention `strict` has it on.",
        flagged: "// tsconfig.json\n\
                  { \"compilerOptions\": { \"strict\": true, \"moduleResolution\": \"node\" } }",
        instead: "// tsconfig.json\n\
                  { \"compilerOptions\": { \"strict\": true, \"moduleResolution\": \"bundler\" } }",
    },
};

/// Each entry has an option, the values that TypeScript 7 rejects, and what to do instead. No values means all values.
const REJECTED: [(&str, &[&str], &str); 9] = [
    ("baseUrl", &[], "remove it, and start each `paths` target with its folder"),
    ("outFile", &[], "emit modules, and join them with a bundler"),
    ("downlevelIteration", &[], "remove it; from target es2015 it does nothing"),
    ("target", &["es3", "es5"], "use es2015 or later"),
    ("module", &["amd", "umd", "system", "none"], "use esnext, preserve, nodenext or commonjs"),
    ("moduleResolution", &["node", "node10", "classic"], "use bundler or nodenext"),
    ("esModuleInterop", &["false"], "remove it; it is always on"),
    ("allowSyntheticDefaultImports", &["false"], "remove it; it is always on"),
    ("alwaysStrict", &["false"], "remove it; it is always on"),
];

fn review(context: &Context) -> Vec<Advice> {
    context.projects.iter().filter(|project| project.checks_source).flat_map(of_project).collect()
}

fn of_project(project: &ProjectFacts) -> Vec<Advice> {
    let config = &project.config;
    let written =
        |name: &str| config.option(name).filter(|setting| !setting.is_uncertain && !is_deno_config(&config.path));
    let advise = |setting: &Setting, what: String, remedy: &str| {
        let location = Location::on_line(&setting.location.file, setting.location.line);
        Advice::new(&UPGRADE_BLOCKER, location, format!("TypeScript 7 rejects `{what}`"), remedy)
    };
    let rejected = REJECTED.iter().filter_map(|(name, values, remedy)| {
        let setting = written(name)?;
        let value = config.choice(name).unwrap_or_else(|| setting.value.to_string());
        let what = if values.is_empty() { (*name).to_owned() } else { format!("{name}: {value}") };
        (values.is_empty() || values.contains(&&*value)).then(|| advise(setting, what, remedy))
    });
    let dropped = dropped_in_7().filter_map(|name| {
        let is_about_imports = name.contains("mports");
        let remedy = if is_about_imports { "use verbatimModuleSyntax" } else { "remove it" };
        Some(advise(written(name)?, name.to_owned(), remedy))
    });
    rejected.chain(dropped).chain(relies_on_loose_default(project)).collect()
}

fn relies_on_loose_default(project: &ProjectFacts) -> Option<Advice> {
    let flags = &project.flags;
    let would_come_on = |flag: Flag| {
        flag.follows_strict(Version(6, 0)) && flags.value(flag) == Some(false) && *flags.origin(flag) == Origin::Default
    };
    Flag::all().any(would_come_on).then(|| {
        Advice::new(
            &UPGRADE_BLOCKER,
            Location::on_line(&project.config.path, 1),
            "`strict` is not set, and comes on by default in TypeScript 6",
            "turn it on now, or write `\"strict\": false`",
        )
    })
}
