//! A clean run proves something only if every checker really looked, at the real types, in a mirror that leaks nothing.

use super::{CLASSIC, QUICK, config, project, strict};
use crate::harness::{Repo, tool};

const NEEDED: &str = "export const name = (user?: { name: string }) => user!.name;\n";

#[test]
fn a_compiler_that_stops_before_the_types_proves_nothing() {
    let import = "import rates from './rates.json' assert { type: 'json' };\nexport default rates;\n";
    let repo = project(
        QUICK,
        r#""strict": true, "resolveJsonModule": true"#,
        &[("a.ts", NEEDED), ("b.ts", import), ("rates.json", "{}")],
    );
    for command in ["fix", "fix-config --free", "adopt"] {
        assert_eq!(repo.run(command).exits(2).says("not measured").stdout, "", "{command}");
    }
}

#[test]
fn a_second_compiler_under_an_alias_has_a_say() {
    let manifest = r#"{ "private": true, "scripts": { "check": "tsc", "check:oldest": "node node_modules/oldest/bin/tsc" },
        "devDependencies": { "typescript": "5.9", "oldest": "npm:typescript@4.9" } }"#;
    let options = r#"{ "compilerOptions": { "strict": true, "target": "esnext", "types": [], "noEmit": true } }"#;
    let code = "export const sorted = (rows: string[]): string[] =>\n  // @ts-ignore\n  rows!.toSorted();\nexport const size = (text: string) => text!.length;\n";
    let repo = Repo::new(&[("package.json", manifest), ("tsconfig.json", options), ("a.ts", code)]);
    repo.install(CLASSIC).link("node_modules/oldest", tool("typescript-4")).run("fix --write").exits(0);
    assert_eq!(repo.read("a.ts"), code.replace("text!", "text"));
}

#[test]
fn a_client_that_is_not_generated_is_named_with_its_command() {
    let code =
        "import { PrismaClient } from '@prisma/client';\nexport const name = new PrismaClient().users[0]!.name;\n";
    let repo = strict(
        QUICK,
        &[("a.ts", code), ("package.json", r#"{ "private": true, "dependencies": { "@prisma/client": "6" } }"#)],
    );
    repo.write("prisma/schema.prisma", "generator client {\n  provider = \"prisma-client-js\"\n}\n");
    repo.write(
        "node_modules/@prisma/client/package.json",
        r#"{ "name": "@prisma/client", "version": "6.0.0", "types": "default.d.ts" }"#,
    );
    repo.write("node_modules/@prisma/client/default.d.ts", "export * from '.prisma/client/default';\n");
    repo.write("node_modules/.prisma/client/default.d.ts", "export declare const PrismaClient: any\n");
    assert_eq!(repo.run("fix").exits(2).says("prisma generate").stdout, "");
}

#[test]
fn nothing_that_the_compiler_writes_reaches_the_project() {
    let options = config(r#""strict": true, "declaration": true, "rootDir": "src", "outDir": "dist""#);
    let repo = Repo::new(&[
        ("app/tsconfig.json", &options),
        ("app/src/a.ts", "import { cents } from '../../shared/money';\nexport const price = cents!;\n"),
        ("shared/money.ts", "export const cents = 100;\n"),
    ]);
    repo.install(CLASSIC).commit();
    for command in ["plan", "fix"] {
        assert!(repo.run_in("app", command).exits_one_of(&[0, 2]).words().contains("tsc on tsconfig.json"));
        assert_eq!(repo.git("status --porcelain"), "", "{command}");
    }
}

#[test]
#[cfg(unix)]
fn only_its_owner_can_read_the_mirror() {
    let repo = strict(QUICK, &[("a.ts", NEEDED)]);
    let mode = "ls -ld $(pwd | grep -o '^.*/tsharden-[^/]*'); false";
    repo.shell(&format!("umask 022; $TSHARDEN fix --verify \"{}\"", mode.replace('$', "\\$")))
        .exits(2)
        .says("drwx------");
}

#[test]
fn declaration_errors_do_not_count_in_a_project_that_nobody_imports() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }"#),
        ("tsconfig.app.json", &config(r#""strict": true, "noEmit": true"#)),
        ("cart.ts", "interface Line { price: number }\nexport const lines = (): Line[] => [];\n"),
        (
            "store.ts",
            "import { lines } from './cart';\nexport const store = { lines: lines(), count: lines().length as number };\n",
        ),
    ]);
    repo.install(QUICK).run("plan").exits(0).omits("has already");
    repo.run("fix").exits(0).says("count: lines().length }");
}
