//! Types that a framework generates. Without them much is `any` and no error says so, so every edit would look safe.

use super::ConfigContext;
use crate::compiler::NotMeasured;
use crate::compiler::executable::Executable;
use crate::compiler::graph::Node;
use crate::compiler::job::Job;
use crate::tree::path;
use crate::tsconfig::{Packages, Version};

/// A generator that works offline, so that it can run in the mirror.
struct Generator {
    package: &'static str,
    /// The first release that has the command.
    since: Version,
    arguments: &'static [&'static str],
    /// The generator runs only in a package that has one of these paths. Libraries that merely use the framework have
    /// none.
    application_files: &'static str,
    output: &'static str,
    description: &'static str,
}

const GENERATORS: [Generator; 2] = [
    Generator {
        package: "next",
        since: Version(15, 5),
        arguments: &["typegen"],
        application_files: "app pages src/app src/pages",
        output: ".next/types",
        description: "Next.js's route types",
    },
    Generator {
        package: "@react-router/dev",
        since: Version(7, 0),
        arguments: &["typegen"],
        application_files: "app/routes.ts src/routes.ts",
        output: ".react-router/types",
        description: "React Router's route types",
    },
];

/// Next.js writes this file at each start, and most repositories ignore it.
const NEXT_ENV: (&str, &str) =
    ("next-env.d.ts", "/// <reference types=\"next\" />\n/// <reference types=\"next/image-types/global\" />\n");

/// Runs the generators of the config's package, once for each mirror.
pub(super) fn generate(job: &Job) -> Result<(), NotMeasured> {
    let (installed, home) = (job.tools.installed, &job.node.package);
    let has = |file: &str| installed.tree.kind(&path::join(home, file)).is_some();
    for generator in GENERATORS.iter().filter(|it| it.application_files.split(' ').any(has)) {
        let is_declared = installed.manifest(home).is_some_and(|own| own.dependency(generator.package).is_some());
        let Some(package) = installed.resolve(generator.package, home).filter(|_| is_declared) else { continue };
        if generator.package == "next" && !has(NEXT_ENV.0) {
            job.mirror.add(&path::child(home, NEXT_ENV.0), NEXT_ENV.1.as_bytes())?;
        }
        let version = package.version().and_then(Version::parse);
        let Some((name, program)) =
            Executable::of_package(&package, installed).filter(|_| version >= Some(generator.since))
        else {
            continue;
        };
        let mut command = job.start(&program, job.node()?)?;
        command.current_dir(job.package_folder()).args(generator.arguments);
        // Outside CI, Next.js installs the type packages that it misses.
        command.envs([("CI", "1"), ("NEXT_TELEMETRY_DISABLED", "1")]);
        match job.prepare(generator.package, command, |_| false) {
            Err(NotMeasured::Crashed { .. }) if has(generator.output) => {}
            Err(NotMeasured::Crashed { .. }) => {
                let command = in_folder(job.tools.here, home, &format!("npx {name} {}", generator.arguments.join(" ")));
                return Err(NotMeasured::NotGenerated { what: generator.description, command });
            }
            done => done?,
        }
    }
    Ok(())
}

/// Fails if the config reads a Prisma client that is not generated. That takes a download, so it is left to the user.
pub(super) fn require_prisma_client(context: &ConfigContext) -> Result<(), NotMeasured> {
    let (node, installed) = (context.node, context.tools.installed);
    let outputs = prisma_outputs(installed, node);
    let is_missing = match context.package("@prisma/client") {
        None => false,
        Some(_) if !outputs.is_empty() => outputs.iter().any(|folder| !installed.tree.is_folder(folder)),
        Some(client) => node.packages.contains("@prisma/client") && !has_default_client(installed, &client.folder),
    };
    if is_missing {
        let command = in_folder(context.tools.here, &node.package, "npx prisma generate");
        return Err(NotMeasured::NotGenerated { what: "the Prisma client's types", command });
    }
    Ok(())
}

/// Gives the folders that the package's schema has its clients written to.
fn prisma_outputs(installed: &Packages, node: &Node) -> Vec<String> {
    let folders = [".", "prisma", "prisma/schema", "src/prisma"].map(|folder| path::join(&node.package, folder));
    let schemas = folders.iter().flat_map(|it| installed.tree.entries_named(it, &|name| name.ends_with(".prisma")));
    let of_schema = |schema: String| {
        let text = installed.tree.read_text(&schema).unwrap_or_default();
        let blocks = text.split('}').filter(|block| block.contains("\"prisma-client"));
        let output = |line: &str| Some(line.trim_start().strip_prefix("output")?.split('"').nth(1)?.to_owned());
        blocks.flat_map(str::lines).filter_map(output).map(|it| path::join(path::folder_of(&schema), &it)).collect()
    };
    schemas.flat_map(|schema| -> Vec<String> { of_schema(schema) }).collect()
}

/// Prisma's install script leaves a placeholder in which the client is `any`.
fn has_default_client(installed: &Packages, client: &str) -> bool {
    let real = installed.tree.real_path(client).unwrap_or_else(|| client.to_owned());
    let homes = path::ancestors(&real).chain(path::ancestors(client));
    let mut found =
        homes.map(|it| path::join(it, "node_modules/.prisma/client")).filter(|it| installed.tree.is_folder(it));
    let Some(folder) = found.next() else { return false };
    let read = |name: &str| installed.tree.read_text(&path::child(&folder, name)).ok();
    // Once it is generated, `default.d.ts` only exports `index.d.ts` again.
    let types = read("default.d.ts").filter(|text| text.contains("PrismaClient")).or_else(|| read("index.d.ts"));
    types.is_some_and(|text| !text.contains("PrismaClient: any"))
}

/// Formats a command in backticks, so that it works for a user who is in `here`.
pub(super) fn in_folder(here: &str, folder: &str, command: &str) -> String {
    match path::relative(here, folder) {
        _ if folder == here => format!("`{command}`"),
        way => format!("`cd {} && {command}`", crate::support::words::shell_word(&way)),
    }
}
