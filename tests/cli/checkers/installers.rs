//! Checkers that do not lie in a plain `node_modules`.

use serde_json::json;

use super::{FREE, HEAD, config, installed, plain_config};
use crate::harness::{Repo, rows, tool};

const FIRST: &str = "export const first: number = [1][0];";

/// Installs with the real Yarn, from archives of packages that are here already.
fn yarn_install(repo: &Repo, packages: &[(&str, std::path::PathBuf)]) {
    for (name, folder) in packages {
        let pack = format!("tar -cf - -C {folder:?} --transform 's,^[.],package,' . | gzip -1 > ../{name}.tgz");
        repo.shell(&pack).exits(0);
    }
    let settings = "enableGlobalCache: true\nenableNetwork: false\nenableTelemetry: false\n\
        enableImmutableInstalls: false\nglobalFolder: ../yarn\n";
    repo.write(".yarnrc.yml", settings).write("yarn.lock", "").own("yarn install").exits(0);
}

#[test]
fn under_plug_n_play_the_compiler_and_the_workspace_come_from_the_map() {
    let root = json!({ "workspaces": ["lib", "app"], "devDependencies": {
        "typescript": "file:../typescript.tgz", "@tsconfig/node20": "file:../base.tgz",
    } });
    let repo = Repo::new(&[
        ("package.json", &root.to_string()),
        ("base.json", r#"{ "extends": "@tsconfig/node20/tsconfig.json", "compilerOptions": { "lib": ["es5"] } }"#),
        ("lib/package.json", r#"{ "name": "lib", "types": "dist/index.d.ts" }"#),
        ("lib/tsconfig.json", r#"{ "extends": "../base.json", "compilerOptions": { "outDir": "dist" } }"#),
        ("lib/src/index.ts", HEAD),
        ("app/package.json", r#"{ "dependencies": { "lib": "workspace:*" } }"#),
        ("app/tsconfig.json", r#"{ "extends": "../base.json" }"#),
        ("app/main.ts", "import { head } from 'lib';\nexport const size = head([]).length;"),
    ]);
    yarn_install(&repo, &[("typescript", tool("typescript")), ("base", installed("@tsconfig/node20"))]);
    assert_eq!(repo.costs(), ["app/main.ts"]);
}

/// A stand-in, since a real checker would need dozens of archives. Like those, it has a dependency and a peer.
#[test]
fn under_plug_n_play_a_checker_finds_its_dependencies_and_its_peers() {
    let checker = json!({ "name": "vue-tsc", "version": "3.0.0", "bin": "bin.js",
        "dependencies": { "hook": "file:../hook.tgz" }, "peerDependencies": { "typescript": "*" } });
    let root = json!({ "scripts": { "check": "vue-tsc" }, "resolutions": { "hook": "file:../hook.tgz" },
        "devDependencies": { "typescript": "file:../typescript.tgz", "vue-tsc": "file:../checker.tgz" } });
    let repo = Repo::new(&[
        ("../checker/package.json", &checker.to_string()),
        ("../checker/bin.js", "require('hook'); require('typescript/lib/tsc.js');"),
        ("../hook/package.json", r#"{ "name": "hook", "version": "1.0.0", "dependencies": { "tslib": "*" } }"#),
        ("../hook/index.js", "require('tslib');"),
        ("package.json", &root.to_string().replace("\"hook\":", "\"tslib\":\"file:../tslib.tgz\",\"hook\":")),
        ("tsconfig.json", &plain_config()),
        ("src/a.ts", FIRST),
    ]);
    let own = ["checker", "hook"].map(|name| (name, repo.path("..").join(name)));
    yarn_install(&repo, &[&own[..], &[("typescript", tool("typescript")), ("tslib", installed("tslib"))]].concat());
    assert_eq!(rows(&repo.price()["projects"], "checker newErrors"), ["vue-tsc 1"]);
}

#[test]
fn under_rush_the_compiler_comes_from_the_rig() {
    let projects = json!({ "projects": [
        { "packageName": "app", "projectFolder": "apps/app" }, { "packageName": "rig", "projectFolder": "rigs/rig" },
    ] });
    let base = config(json!({ "moduleResolution": "node" }), json!({}));
    let repo = Repo::new(&[
        ("rush.json", &projects.to_string()),
        (".gitignore", "node_modules\ncommon/temp\n"),
        ("rigs/rig/package.json", r#"{ "name": "rig", "dependencies": { "typescript": "~4.9.5" } }"#),
        ("rigs/rig/base.json", &base),
        ("apps/app/package.json", r#"{ "name": "app", "devDependencies": { "rig": "workspace:*" } }"#),
        ("apps/app/config/rig.json", r#"{ "rigPackageName": "rig" }"#),
        ("apps/app/tsconfig.json", r#"{ "extends": "./node_modules/rig/base.json", "include": ["src"] }"#),
        ("apps/app/src/a.ts", FIRST),
    ]);
    repo.commit().run("plan").exits(2).says("rush install");
    let store = "common/temp/node_modules/.pnpm/typescript@4.9.5/node_modules/typescript";
    repo.link(store, tool("typescript-4")).link("rigs/rig/node_modules/typescript", repo.path(store));
    repo.link("apps/app/node_modules/rig", "../../../rigs/rig");
    assert_eq!(rows(&repo.price()["projects"], "checkerVersion newErrors"), ["4.9.5 1"]);
    repo.take_free();
    assert_eq!(repo.flags_of("apps/app/tsconfig.json"), [FREE]);
    repo.tsc("typescript-4", "-p apps/app --noEmit").exits(0);
}

#[test]
fn packages_in_the_store_of_pnpm_or_bun_keep_their_own_dependencies() {
    for store in ["node_modules/.pnpm", "node_modules/.bun"] {
        let repo = Repo::new(&[
            ("tsconfig.json", &plain_config()),
            ("src/a.ts", "import { rows } from 'outer';\nexport const size = rows[0].length;"),
            (&format!("{store}/outer@1/node_modules/outer/index.d.ts"), "export * from 'inner';"),
            (&format!("{store}/inner@1/node_modules/inner/index.d.ts"), "export declare const rows: string[];"),
        ]);
        repo.link(&format!("{store}/outer@1/node_modules/inner"), "../../inner@1/node_modules/inner");
        repo.link("node_modules/outer", repo.path(&format!("{store}/outer@1/node_modules/outer")));
        assert_eq!(repo.install("typescript").costs(), ["src/a.ts"], "{store}");
    }
}
