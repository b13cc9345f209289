//! Advice on type design.

use crate::harness::{Repo, rows, score};

/// The messages of one rule for a project of these files.
fn messages(rule: &str, files: &[(&str, &str)]) -> Vec<String> {
    rows(&Repo::strict(files).json(&format!("audit --rule {rule}"))["advice"], "message")
}

/// Each flagged sample must get a message with its text, and each clean one none.
#[track_caller]
fn check(rule: &str, flagged: &[(&str, &str)], clean: &[&str]) {
    for (code, text) in flagged {
        let found = messages(rule, &[("a.ts", code)]);
        assert!(found.iter().any(|message| message.contains(text)), "{code}\n{found:?}");
    }
    for code in clean {
        assert_eq!(messages(rule, &[("a.ts", code)]), [""; 0], "{code}");
    }
}

#[test]
fn every_rule_flags_its_example_and_not_its_remedy() {
    let topics = Repo::new(&[]).json("explain");
    let of_design: Vec<_> =
        topics["topics"].as_array().unwrap().iter().filter(|it| it["kind"] == "Type design").collect();
    assert_eq!(of_design.len(), 10);
    for topic in of_design {
        let [rule, flagged, instead] = ["name", "flagged", "instead"].map(|field| topic[field].as_str().unwrap());
        check(rule, &[(flagged, "")], &[instead]);
    }
}

#[test]
fn unbranded_id() {
    let aliased = "type Id = string; function f(userId: Id, orderId: Id) {} interface A { oldUserId: string }";
    check(
        "unbranded-id",
        &[
            (aliased, "`userId` is a plain `string` in 2 places"),
            (aliased, "const orderId = (id: string): OrderId => id as OrderId"),
        ],
        &[
            "function f(userId: string) {}",
            "function f(fromUserId: string, toUserId: string) {}",
            "function f(createdByAdminId: string, deletedByAdminId: string, adminId: string) {}",
            "function f(userId: string, orderId: number) {}",
            "function f<Id>(userId: Id, orderId: Id) {}",
            "function f(timerId: number, intervalId: number) {}",
            "declare module 'x' { function f(userId: string, orderId: string): void }",
        ],
    );
}

#[test]
fn weak_brand() {
    let twins = "type A = string & { __brand: 'A' }; type B = string & { __brand: 'A' };";
    check(
        "weak-brand",
        &[(twins, "`B` has the same tag as `A`")],
        &[
            "type A = string & { __brand: 'A' }; type B = number & { __brand: 'A' };",
            "type Loose = string & { _?: never };",
            "type Flavor<T> = string & { __flavor?: T };",
        ],
    );
}

#[test]
fn stringly_state() {
    let switched = "function f(user: { role: string }) { switch (user.role) { case 'admin': case 'guest': } }";
    check(
        "stringly-state",
        &[(switched, r#"type Role = "admin" | "guest""#)],
        &[
            "const f = (status: string) => status === 'new';",
            "const f = (columnType: string) => columnType === 'integer' || columnType === 'bigint';",
            "const f = (name: string) => name === 'a' || name === 'b';",
            "const f = (contentType: string) => contentType === 'json' || contentType === 'xml';",
            "const f = (status: string) => (status: unknown) => status === 'a' || status === 'b';",
        ],
    );
}

#[test]
fn optional_state() {
    check(
        "optional-state",
        &[(
            "interface A { status: 'a' | 'b'; data: string | null; error: Error | null }",
            "`status` is declared beside",
        )],
        &[
            "interface A { data?: string; error?: Error }",
            "type A = { status: 'done'; data?: string; error?: never };",
            "interface BaseResult { status: 'a' | 'b'; data?: string; error?: Error }",
        ],
    );
}

#[test]
fn non_exhaustive_switch() {
    let tagged = "type S = { kind: 'a' } | { kind: 'b' }; function f(s: S) { switch (s.kind) { case 'a': } }";
    check(
        "non-exhaustive-switch",
        &[(tagged, r#"misses "b""#), ("enum E { A, B } function f(e: E) { switch (e) { case E.A: } }", "misses B")],
        &[
            "function f(a: 'a' | 'b') { switch (a) { case 'a': default: } }",
            "function f(a: 'a' | 'b') {\nif (a === 'b') return;\nswitch (a) { case 'a': } }",
            "function f(a: 'a' | Other) { switch (a) { case 'a': } }",
        ],
    );
}

#[test]
fn derived_type() {
    check(
        "derived-type",
        &[
            ("function f(a: A, b: B) {} let b: Parameters<typeof f>[1];", "write `B`"),
            ("function f(): Promise<A> {} let a: Awaited<ReturnType<typeof f>>;", "write `A`"),
        ],
        &[
            "function f() { return 1 } let a: ReturnType<typeof f>;",
            "function f<T>(a: T): T {} let a: ReturnType<typeof f>;",
            "function f(a?: A) {} let a: Parameters<typeof f>[0];",
            "let timer: ReturnType<typeof setTimeout>;",
        ],
    );
}

#[test]
fn missing_return_type() {
    check(
        "missing-return-type",
        &[("const f = () => { g();\nreturn 1 }; export { f };", "`f` is exported")],
        &[
            "function f() { g();\nreturn 1 }",
            "export const f = (a: number) => a + 1;",
            "export function Card() { g();\nreturn null }",
            "export const f: Handler = () => { g();\nreturn 1 };",
        ],
    );
}

#[test]
fn single_use_generic() {
    check(
        "single-use-generic",
        &[("function f<T extends string>(a: T): void {}", "write `string` in its place")],
        &[
            "function f<T>(a: T): T {}",
            "function f<T>(a: T, b: T): void {}",
            "function f<T>(a: T) { return a }",
            "function f<T>(): Set<T> {}",
            "function f<T, K extends keyof T>(a: T, b: K): T[K] {}",
        ],
    );
}

#[test]
fn boolean_parameters() {
    check(
        "boolean-parameters",
        &[("export const f = (force = false, quiet?: boolean) => 1;", "{ force, quiet }")],
        &[
            "function f(force: boolean, quiet: boolean) {}",
            "export function f(name: string, force: boolean) {}",
            "export function xor(left: boolean, right: boolean): boolean {}",
        ],
    );
}

#[test]
fn undocumented_type_is_one_figure() {
    let code = "export type A = 1;\n// Not a doc.\nexport interface B {}\n/** Doc. */\nexport type C = 1;\ntype D = 1;";
    assert_eq!(
        messages("undocumented-type", &[("a.ts", code)]),
        ["no doc comment on 2 of 3 exported types; start with the types that are used most"]
    );
}

#[test]
fn types_are_followed_into_other_files_and_only_source_is_judged() {
    let user = "import type { Light } from './all'; function f(light: Light) { switch (light) { case 'red': } }";
    let files = [
        ("light.ts", "export type Light = 'red' | 'green';"),
        ("all.ts", "export * from './light';"),
        ("a.ts", user),
        ("a.test.ts", user),
        ("a.gen.ts", user),
    ];
    assert_eq!(messages("non-exhaustive-switch", &files).len(), 1);
}

#[test]
fn the_settings_turn_a_rule_off_and_the_score_stays() {
    let repo = Repo::fixture();
    let before = repo.audit();
    repo.write("tsharden.json", r#"{ "advice": { "unbranded-id": false, "empty-typecheck": false } }"#);
    let mut expected = rows(&before["advice"], "rule");
    expected.retain(|rule| rule != "unbranded-id" && rule != "empty-typecheck");
    assert_eq!((rows(&repo.audit()["advice"], "rule"), score(&repo.audit())), (expected, score(&before)));
}

#[test]
fn diff_shows_what_a_round_of_type_work_achieved() {
    let repo = Repo::strict(&[("a.ts", "function f(userId: string, orderId: string) {}")]);
    repo.run("audit --advice").exits(0).says("0 brands").says("1 place userId string");
    repo.commit()
        .write("a.ts", "type UserId = string & { __brand: 'U' }; function f(userId: UserId, orderId: string) {}");
    repo.run("diff HEAD").exits(0).says("brands 0 → 1 +1").says("userId as a primitive 1 → 0 -1");
}
