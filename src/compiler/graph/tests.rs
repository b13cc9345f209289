use std::fs;

use super::*;
use crate::tree::Disk;

/// Writes the files, and gives the graph of the folder `repo` among them. A text of `-> target` makes a link.
fn graph_of(files: &[(&str, &str)]) -> (String, Graph) {
    let temporary = tempfile::tempdir().unwrap();
    let folder = path::from_os(&temporary.path().canonicalize().unwrap()).unwrap();
    for (file, text) in files {
        let file = path::join(&folder, file);
        fs::create_dir_all(path::folder_of(&file)).unwrap();
        match text.strip_prefix("-> ") {
            #[cfg(unix)]
            Some(target) => std::os::unix::fs::symlink(path::join(&folder, target), file).unwrap(),
            _ => fs::write(file, text).unwrap(),
        }
    }
    let (root, disk) = (path::child(&folder, "repo"), Disk::default());
    let (targets, top, patterns) = (vec![root.clone()], root.clone(), Arc::default());
    let scope = Scope { root, targets, top, project: None, typescript: None, patterns, has_design: false };
    (folder, Graph::new(&Loader::new(&disk, &scope.top), &scope))
}

#[cfg(unix)]
#[test]
fn a_copy_of_a_workspace_package_resolves_to_its_source() {
    const LIB: &str = r#"{ "name": "@a/lib", "version": "1.0.0", "main": "index.ts" }"#;
    for (specifier, installed_in, is_copy) in [
        ("workspace:*", "node_modules/.pnpm/@a+lib@file+lib", true),
        ("^1.0.0", "node_modules/.pnpm/@a+lib@file+lib", true),
        ("^1.0.0", "node_modules/.pnpm/file+lib", true),
        ("file:../lib", ".", true),
        ("^1.0.0", "node_modules/.pnpm/@a+lib@1.0.0", false),
        ("file:../lib.tgz", ".", false),
    ] {
        let copy = format!("repo/{installed_in}/node_modules/@a/lib");
        let (folder, graph) = graph_of(&[
            ("repo/package.json", r#"{ "workspaces": ["lib", "web"] }"#),
            ("repo/lib/package.json", LIB),
            ("repo/lib/tsconfig.json", "{}"),
            ("repo/lib/index.ts", "export {};"),
            ("repo/web/package.json", &format!(r#"{{ "dependencies": {{ "@a/lib": "{specifier}" }} }}"#)),
            ("repo/web/tsconfig.json", "{}"),
            ("repo/web/main.ts", "import '@a/lib';"),
            ("repo/web/node_modules/@a/lib", &format!("-> {copy}")),
            (&format!("{copy}/package.json"), LIB),
        ]);
        let reads_source = graph.nodes[1].files.contains(&format!("{folder}/repo/lib/index.ts"));
        assert_eq!(reads_source, is_copy, "{specifier} in {installed_in}");
    }
}

#[test]
fn sources_outside_the_workspace_are_listed() {
    let config = r#"{ "compilerOptions": { "paths": { "@/*": ["../shared/*"] } }, "include": [".", "../listed"] }"#;
    let (folder, graph) = graph_of(&[
        ("repo/tsconfig.json", config),
        ("repo/a.ts", "import '../shared/near.js'; import '@/aliased'; import '../shared/types';"),
        ("listed/a.ts", ""),
        ("shared/near.ts", "import './far';"),
        ("shared/far/index.ts", ""),
        ("shared/aliased.ts", ""),
        ("shared/types.d.ts", ""),
        ("shared/unused.ts", ""),
    ]);
    let found = Vec::from_iter(graph.nodes[0].outside_sources.iter().map(|file| path::relative(&folder, file)));
    assert_eq!(found, ["listed/a.ts", "shared/aliased.ts", "shared/far/index.ts", "shared/near.ts"]);
}

#[test]
fn root_files_leave_out_imports_and_references() {
    let (folder, graph) = graph_of(&[
        ("repo/tsconfig.json", r#"{ "files": ["a.ts"], "include": ["src"], "references": [{ "path": "lib" }] }"#),
        ("repo/a.ts", "import './imported'; import './lib/c';"),
        ("repo/imported.ts", ""),
        ("repo/src/b.ts", ""),
        ("repo/src/View.vue", "<script lang='ts'>let a;</script>"),
        ("repo/lib/tsconfig.json", r#"{ "compilerOptions": { "composite": true } }"#),
        ("repo/lib/c.ts", "export {};"),
    ]);
    let roots = |at: usize| Vec::from_iter(graph.nodes[at].root_files.iter().map(|file| path::relative(&folder, file)));
    assert_eq!(roots(0), ["repo/lib/c.ts"]);
    assert_eq!(roots(1), ["repo/a.ts", "repo/src/b.ts"]);
}
