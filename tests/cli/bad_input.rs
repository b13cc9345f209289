//! Bad input and a failing machine get a clear error, and never a wrong grade or a crash.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;

use crate::harness::{BINARY, Ended, Repo, STRICT, rows, run};

/// Root may read and write anything, so permissions are tested as another user.
fn run_unprivileged(repo: &Repo, arguments: &str) -> Ended {
    if repo.path("..").metadata().unwrap().uid() != 0 {
        return repo.run(arguments);
    }
    repo.shell("cp $TSHARDEN ../tsharden && chmod 755 .. && chown -R 65534 .").exits(0);
    run(repo.command(repo.path("../tsharden")).uid(65534).env("HOME", &repo.root).args(arguments.split(' ')))
}

fn chmod(repo: &Repo, path: &str, mode: u32) {
    std::fs::set_permissions(repo.path(path), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn without_something_to_grade_there_is_no_grade() {
    let repo = Repo::strict(&[("a.test.ts", ""), ("b.js", "")]);
    for (arguments, message) in [
        ("audit nowhere", "there is no folder or file nowhere"),
        ("histroy", "Did you mean `tsharden history`?"),
        ("audit", "only 1 test file and 1 unchecked JavaScript file"),
        ("audit --frmat json", "--format"),
        ("audit --preset stricter", "Did you mean"),
        ("audit --typescript next", "write a version"),
        ("config -p nowhere.json", "there is no config at nowhere.json"),
    ] {
        assert_eq!(repo.run(arguments).exits(2).says(message).stdout, "");
    }
}

#[test]
fn unreadable_files_and_folders_are_named_and_the_audit_goes_on() {
    let repo = Repo::strict(&[("a.ts", "let a;"), ("secret.ts", "let b: any;"), ("vault/c.ts", "")]);
    chmod(&repo, "secret.ts", 0o000);
    chmod(&repo, "vault", 0o000);
    let report = run_unprivileged(&repo, "audit --format json").exits(0).says("permission denied").json();
    chmod(&repo, "vault", 0o755);
    assert_eq!(rows(&report["problems"], "path"), ["secret.ts", "vault"]);
    assert_eq!((&report["complete"], rows(&report["files"], "path")), (&false.into(), vec!["a.ts".to_owned()]));
}

#[test]
fn videos_pipes_and_link_loops_are_named_or_passed() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.write("clip.ts", [0x47, 0x40, 0x00, 0x10, 0xFF].repeat(500)).link("loop", ".").link("self.ts", "self.ts");
    repo.shell("mkfifo pipe.ts").exits(0);
    let report = repo.audit();
    assert_eq!(rows(&report["files"], "path"), ["a.ts"]);
    assert_eq!(rows(&report["problems"], "path"), ["clip.ts", "pipe.ts", "self.ts"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let repo = Repo::strict(&[]);
    repo.commit().write("a\x1b[2J\n.ts", "let a: any = '\x1b]0;x\x07\u{9b}\u{202e}';");
    for arguments in ["audit", "audit --details", "audit --format json", "config", "check --base HEAD", "diff HEAD"] {
        let outcome = repo.run(arguments).exits(arguments.starts_with("check").into()).says("[2J");
        assert!(!outcome.words().contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{arguments}");
    }
}

/// Under a cap on the address space and on processor time.
fn audit_capped(name: &str, code: &str) -> serde_json::Value {
    let repo = Repo::strict(&[("fine.ts", "let a;"), (name, code)]);
    repo.shell("ulimit -v 4000000 -t 120; $TSHARDEN --format json").exits(0).json()
}

#[test]
fn past_a_limit_a_file_is_refused_by_name() {
    let nested = |open: &str, close: &str| format!("a = {}1{};", open.repeat(100_000), close.repeat(100_000));
    for (code, cause) in [
        (nested("(", ")"), "nest more than 1,000 deep"),
        (nested("[", "]"), "nest more than 1,000 deep"),
        (nested("`${", "}`"), "nest more than 1,000 deep"),
        (format!("let a: {}B{};", "A<".repeat(100_000), ">".repeat(100_000)), "nest more than 1,000 deep"),
        (format!("a = {}1;", "1+".repeat(300_000)), "more than 500,000 tokens"),
        ("a;".repeat(9 << 20), "larger than the limit of 16 MiB"),
    ] {
        let problems = rows(&audit_capped("big.ts", &code)["problems"], "path message");
        assert!(problems[0].starts_with("big.ts") && problems[0].contains(cause), "{problems:?}");
    }
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    for (start, link, end) in [
        ("a = ", "1+", "b!;"),
        ("a!", ".then()", ";"),
        ("a = ", "!", "b!;"),
        ("a = ", "b=>", "b!;"),
        ("a = ", "b?c:", "b!;"),
        ("", "if(a);else ", "b!;"),
        ("let a: any", "[]", ";"),
        ("let a: ", "keyof ", "any;"),
    ] {
        let report = audit_capped("big.ts", &[start, &link.repeat(100_000), end].concat());
        assert_eq!(rows(&report["findings"], "path").len() + rows(&report["problems"], "path").len(), 1, "{link}");
    }
}

/// The cap on processor time stands far above what linear work needs, and below what quadratic work would.
#[test]
fn garbage_that_repeats_ends_with_a_result() {
    for (name, text, problems) in [
        ("big.ts", "{/**".repeat(400_000), 1),
        ("big.ts", format!("let a{}", " as B".repeat(100_000)), 1),
        ("big.ts", format!("let a;\n{}", "namespace N{type A=B}: any as B".repeat(60_000)), 1),
        ("package.json", format!(r#"{{ "scripts": {{ "a": "{}" }} }}"#, "tsc && ".repeat(30_000)), 0),
    ] {
        assert_eq!(rows(&audit_capped(name, &text)["problems"], "path").len(), problems, "{}", &text[..20]);
    }
}

#[test]
fn deep_json_and_yaml_do_not_overflow_the_stack() {
    let deep = format!("{{\"a\": {}{}}}", "[".repeat(100_000), "]".repeat(100_000));
    for name in ["tsconfig.json", "package.json", "package-lock.json", "pnpm-workspace.yaml", ".eslintrc.json"] {
        assert_eq!(rows(&audit_capped(name, &deep)["files"], "path"), ["fine.ts"], "{name}");
    }
}

#[test]
fn yaml_that_would_exhaust_the_stack_or_the_memory_is_named() {
    let level = |at: usize| format!("a{at}: &a{at} [{}]\n", format!("*a{}, ", at - 1).repeat(9));
    for text in [format!("a0: &a0 x\n{}", (1..30).map(level).collect::<String>()), "- ".repeat(1_000_000)] {
        let repo = Repo::strict(&[
            ("a.ts", "import type { A } from 'b'; let aId: A, userId: A;"),
            ("pnpm-workspace.yaml", &text),
        ]);
        repo.write("tsconfig.json", r#"{ "extends": "base/tsconfig.json" }"#);
        repo.shell("ulimit -v 4000000 -t 60; $TSHARDEN").exits(0).says("pnpm-workspace.yaml").says("expand too far");
    }
}

#[test]
fn a_full_disk_leaves_files_whole() {
    let config = format!("{STRICT}\n// {}", "x".repeat(4_000));
    let repo = Repo::new(&[("tsconfig.json", &config), ("a.ts", "let a;"), ("report.json", "earlier")]);
    // A limit on file size fails a write halfway, as a full disk does.
    let capped = |arguments: &str| repo.shell(&format!("trap '' XFSZ; ulimit -f 1; $TSHARDEN {arguments}"));
    capped("fix-config --write").exits(2).says("cannot write tsconfig.json").says("No file was changed");
    capped("audit --format json -o report.json").exits(2).says("cannot write report.json");
    assert_eq!([repo.read("tsconfig.json"), repo.read("report.json")], [config, "earlier".to_owned()]);
    assert_eq!(repo.shell("ls -A").exits(0).stdout, "a.ts\nreport.json\ntsconfig.json\n");
}

#[test]
fn one_read_only_folder_stops_the_whole_patch() {
    let repo = Repo::new(&[("a/tsconfig.json", "{}"), ("a/a.ts", ""), ("b/tsconfig.json", "{}"), ("b/b.ts", "")]);
    chmod(&repo, "b", 0o555);
    run_unprivileged(&repo, "fix-config --write").exits(2).says("b/tsconfig.json").says("No file was changed");
    run_unprivileged(&repo, "audit -o b/report.txt").exits(2).says("cannot write b/report.txt");
    chmod(&repo, "b", 0o755);
    assert_eq!(repo.read("a/tsconfig.json"), "{}");
}

#[test]
fn a_git_that_dies_halfway_gives_no_grade() {
    let repo = Repo::strict(&[("a.ts", &"let a: any;\n".repeat(500))]);
    let dying = r#"PATH=${PATH#*:}
        case "$*" in *cat-file*) head -n 1 | git "$@" | head -c 70;; *) exec git "$@";; esac"#;
    repo.commit().script("../bin/git", dying);
    let outcome = repo.shell("PATH=$PWD/../bin:$PATH $TSHARDEN audit --rev HEAD");
    assert_eq!(outcome.exits(2).says("git stopped halfway").stdout, "");
}

#[test]
fn files_that_vanish_during_a_run_are_named_or_absent() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    (0..2_000).for_each(|number| _ = repo.write(&format!("src/{}/{number}.ts", number % 50), "let a: any;"));
    let report = std::thread::scope(|scope| {
        scope.spawn(|| std::fs::remove_dir_all(repo.path("src")).unwrap());
        run(repo.command(BINARY).args(["--format", "json"])).exits(0).json()
    });
    let problems = rows(&report["problems"], "message");
    assert_eq!(rows(&report["findings"], "path").len() + 1, rows(&report["files"], "path").len());
    assert_eq!(report["complete"], problems.is_empty());
    assert!(problems.iter().all(|message| message.contains("run again")), "{problems:?}");
}

#[test]
fn a_stray_character_between_statements_hides_nothing() {
    for stray in ["\0", "\x1b", "½", "✅", "“a”"] {
        let report = Repo::strict(&[("a.ts", &format!("let a: any;\n{stray}\nlet b: any;\n"))]).audit();
        assert_eq!(rows(&report["findings"], "line"), ["1", "3"], "{stray:?}");
        assert_eq!(rows(&report["problems"], "path line"), ["a.ts 2"], "{stray:?}");
        assert_eq!(report["complete"], false);
    }
}

#[test]
fn an_unreadable_workspace_or_workflow_file_is_named() {
    let files = ["pnpm-workspace.yaml", ".github/workflows/ci.yml", "eslint.config.js"];
    let repo = Repo::new(&[("tsconfig.json", r#"{ "extends": "base" }"#), ("a.ts", "let a;")]);
    files.iter().for_each(|file| _ = repo.write(file, "").shell(&format!("chmod 0 {file}")).exits(0));
    let problems = rows(&run_unprivileged(&repo, "audit --format json").exits(0).json()["problems"], "path message");
    for file in files {
        assert!(problems.contains(&format!("{file} skipped: permission denied; fix the file")), "{problems:?}");
    }
}

#[test]
fn verbose_logs_each_program_with_its_time() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.install("typescript-7")
        .commit()
        .run("--verbose diff HEAD")
        .exits(0)
        .says(" s] git -C")
        .says("cat-file --batch");
    repo.run("plan --verbose").exits(0).says(" s] worker: check all files with tsc");
    assert_eq!(repo.run("diff HEAD").exits(0).stderr, "");
}

#[cfg(target_os = "linux")]
#[test]
fn output_replaces_a_regular_file_wherever_it_lies_and_appends_to_a_stream() {
    let (repo, folder) = (Repo::strict(&[("a.ts", "let a;")]), tempfile::tempdir_in("/dev/shm").unwrap());
    let (file, badge) = (folder.path().join("badge.svg"), repo.run("audit --format badge").exits(0).stdout);
    (0..2).for_each(|_| _ = repo.run(&format!("audit --format badge -o {}", file.display())).exits(0));
    assert_eq!(std::fs::read_to_string(file).unwrap(), badge);
    repo.write("log", "first\n").shell("$TSHARDEN --format badge -o /dev/stdout >>log").exits(0);
    assert_eq!(repo.read("log"), format!("first\n{badge}"));
}

#[test]
fn min_score_does_not_pass_on_a_score_that_leaves_a_source_file_out() {
    let deep = format!("type Deep = {}any{}", "Array<".repeat(5_000), ">".repeat(5_000));
    for refused in [deep.as_bytes(), b"l\0e\0t\0 \0a\0:\0 \0a\0n\0y\0;\0"] {
        let repo = Repo::strict(&[("a.ts", "let a;")]);
        repo.write("b.test.ts", refused).run("audit --min-score 50").exits(0);
        repo.write("b.ts", refused).run("audit --min-score 50").exits(2).says("it leaves out b.ts");
        repo.write("tsharden.json", r#"{ "ignore": ["b.ts"] }"#).run("audit --min-score 50").exits(0);
    }
}
