//! A function without a name is a scope of its own.

use super::{changed, check};
use crate::harness::rows;

/// Each has two callbacks, whose bodies are `FIRST` and `SECOND`.
const SHAPES: [&str; 9] = [
    "route('/greet', (body) => {\nFIRST\n});\nroute('/pay', (body) => {\nSECOND\n});",
    "app.use(function (body) {\nFIRST\n});\napp.use(function (body) {\nSECOND\n});",
    "app.get('/a', guard(async (body) => {\nFIRST\n})).get('/b', guard(async (body) => {\nSECOND\n}));",
    "(() => {\nFIRST\n})();\n(() => {\nSECOND\n})();",
    "exports.greet = (body) => {\nFIRST\n};\nexports.pay = (body) => {\nSECOND\n};",
    "export const api = router({\ngreet: query((body) => {\nFIRST\n}),\npay: query((body) => {\nSECOND\n}),\n});",
    "export function register(app) {\napp.get('/a', (body) => {\nFIRST\n});\napp.get('/b', (body) => {\nSECOND\n});\n}",
    "export function Page() {\nuseEffect(() => {\nFIRST\n});\nuseEffect(() => {\nSECOND\n});\n}",
    "FIRST\nroute('/pay', (body) => {\nSECOND\n});",
];

fn filled(shape: &str, first: &str, second: &str) -> String {
    shape.replace("FIRST", first).replace("SECOND", second)
}

#[test]
fn removing_a_hatch_from_one_callback_pays_for_none_in_another() {
    for shape in SHAPES {
        let before = filled(shape, "greet((body as any).name);", "charge(body.card);");
        for added in ["charge((body as any).card);", "charge(body.card as any);", "charge(body!.card);"] {
            let after = filled(shape, "greet(body.name);", added);
            let result = changed(&[("a.ts", &before)], &[("a.ts", &after)]).run("check --base main --format json");
            let line = after.lines().position(|line| line == added).unwrap() + 1;
            assert_eq!(rows(&result.exits(1).json()["failing"], "line"), [line.to_string()], "{after}");
        }
    }
}

#[test]
fn a_hatch_stays_the_same_when_its_callback_is_edited_or_gets_a_neighbour() {
    for shape in SHAPES {
        let before = filled(shape, "log(body as any);\ngreet(name);", "log(body as any);\ncharge(card);");
        let edited = filled(shape, "warn(body.user as any);\ngreet(name);", "log(body as any);\ncharge(card);");
        let shifted = format!("app.use(function (body) {{\ncompress(body);\n}});\n{edited}");
        check(&[("a.ts", &before)], &[("a.ts", &shifted)]).exits(0);
    }
}

#[test]
fn a_callback_may_be_renamed_moved_wrapped_extracted_or_narrowed() {
    let (greet, pay) = ("route('/greet', (body: any) => {\n  send(body.name);\n});\n", "route('/pay', () => {});\n");
    for after in [
        format!("{pay}{}", greet.replace("body", "input")),
        format!("{}{pay}", greet.replace("/greet", "/hello").replace("body", "input")),
        format!("{}{pay}", greet.replace("(body: any)", "guard(async (body: any, reply)").replace("})", "}))")),
        format!("function greet(body: any) {{\n  send(body.name);\n}}\nroute('/greet', greet);\n{pay}"),
        format!("export function register() {{\n{greet}{pay}}}"),
        format!("{}{pay}", greet.replace(": any", "?: Body").replace("body.", "body!.")),
    ] {
        check(&[("a.ts", &format!("{greet}{pay}"))], &[("a.ts", &after)]).exits(0);
    }
}

#[test]
fn a_small_callback_is_a_part_of_its_function() {
    let function = |body: &str| format!("export function total(rows) {{\n  {body}\n}}");
    for (before, after) in [
        ("rows.forEach((row) => add(row as any));", "for (const item of rows) add(item as any);"),
        ("return rows.filter((row) => row as any).length;", "return rows.reduce((sum, it) => sum + (it.n as any), 0);"),
        ("const rate = table as any;\n  rows.map((row) => row * rate);", "rows.map((row) => row * (table as any));"),
    ] {
        check(&[("a.ts", &function(before))], &[("a.ts", &function(after))]).exits(0);
    }
}
