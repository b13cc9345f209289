//! Runs every rule over one file, as a pure function of its bytes and its extension.

use super::Finding;
use super::accepts::{self, Accept};
use super::design::{self, Design};
use super::hatches::{self, Recorder, SpecialTypeUse};
use crate::syntax::{self, Cursor, Language, Listener, Node, Script, Summary};
use crate::tree::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    Header,
    Hatches,
    /// The scan finds hatches, and also collects facts about type design.
    Design,
}

#[derive(Debug, Default)]
pub struct FileScan {
    pub syntax: Summary,
    /// The facts about type design. They are present only at [`Depth::Design`].
    pub design: Option<Box<Design>>,
    findings: Vec<Finding>,
    accepts: Vec<Accept>,
}

impl FileScan {
    /// Scans a file. With `skips_signatures` it computes no signatures and no outline, so it cannot be compared with
    /// another scan.
    pub fn of(bytes: &[u8], language: Language, depth: Depth, skips_signatures: bool) -> Self {
        if depth == Depth::Header {
            return syntax::read_header(bytes).into();
        }
        let listener_for = |script: Language| {
            let has_design = depth == Depth::Design && matches!(script, Language::TypeScript | Language::Tsx);
            Rules { scan: Self { design: has_design.then(Box::default), ..Self::default() }, skips_signatures }
        };
        let (mut syntax, rules) = syntax::read(bytes, language, !skips_signatures, listener_for);
        let mut scan = rules.map(|rules| rules.scan).unwrap_or_default();
        scan.findings.sort_by_key(|finding| (finding.range.start, finding.rule));
        scan.findings.shrink_to_fit();
        // A template with hatches is code, and is graded even without a script.
        if syntax.script == Script::None && !scan.findings.is_empty() {
            syntax.script = Script::TypeScript;
        }
        scan.accepts.sort_by_key(Accept::line);
        Self { design: scan.design.filter(|_| syntax.error.is_none()), syntax, ..scan }
    }

    /// Returns the findings sorted by position, after applying the resolved type names and the `tsharden-accept`
    /// comments.
    pub fn findings(&self, file: &str, special_type_uses: &[SpecialTypeUse]) -> (Vec<Finding>, Vec<Problem>) {
        let mut findings = self.findings.clone();
        hatches::check_special_types(special_type_uses, &self.syntax, &mut findings);
        findings.iter_mut().for_each(|finding| finding.part = self.syntax.part_at(finding.range.start));
        let problems = accepts::apply(&self.accepts, file, &mut findings);
        (findings, problems)
    }
}

impl From<Summary> for FileScan {
    fn from(syntax: Summary) -> Self {
        Self { syntax, ..Self::default() }
    }
}

struct Rules {
    scan: FileScan,
    skips_signatures: bool,
}

impl Listener for Rules {
    /// Runs the rules on a node. It is inlined, so that each call site keeps only the rules for its kind of node.
    #[inline(always)]
    fn on_node<'a>(&mut self, node: Node<'_, 'a>, cursor: &mut Cursor<'a>) {
        hatches::check(
            node,
            &mut Recorder { cursor, findings: &mut self.scan.findings, skips_signatures: self.skips_signatures },
        );
        if let Node::Comment(comment) = node {
            self.scan.accepts.extend(accepts::read(comment, cursor));
        }
        if let Some(design) = self.scan.design.as_deref_mut().filter(|_| !cursor.is_ambient()) {
            design::check(node, &mut design::Context { cursor, design });
        }
    }

    fn wants_declarations(&self) -> bool {
        self.scan.design.is_some()
    }

    fn resolve_names(&mut self, target_of: &[Option<u32>]) {
        self.scan.design.iter_mut().for_each(|design| design.resolve_names(target_of));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::ScanError;
    use crate::tree::lines::Lines;

    const CODE: &str = "let a¦: any¦ as any¦ as B¦!¦;¦;¦\n¦\n¦\r¦\u{2028}¦ ¦é¦😀¦(¦)¦{¦}¦<¦>¦'¦`¦${¦=¦=>¦,¦f(a)¦enum E {}¦\
        type A<T> = ¦interface I ¦export ¦function f<T>(userId: string): T ¦class C ¦namespace N ¦declare module 'a'¦\
        import type { B } from './b';¦switch (a) { case 'a': }¦a.kind === 'b'¦ReturnType<typeof f>¦string & { __brand?: 'A' }¦\
        //¦///¦/*¦/**¦*/¦*¦@ts-ignore¦@ts-expect-error¦@ts-nocheck¦@ts-check¦tsharden-accept ¦as-any: ¦@type {¦@param {¦any¦\
        /** @type {any} */ (a)¦<reference path=¦#!¦<script lang=ts>¦</script>¦---\n";

    const STRAYS: &str = "let a = 1¦f()¦'use strict'¦;¦;¦\n¦\n¦ ¦/* a */¦// a\n¦#!¦\0¦\x1b¦½¦✅¦“¦\u{200b}¦\u{fffd}¦\\¦\\u¦#¦@¦\
        1_¦0x¦1e¦1a¦08n¦'¦`¦`${¦/¦/a/¦/*¦<!--¦-->¦<<<<<<< a¦=======¦{¦}";

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(500))]

        #[test]
        fn the_end_of_a_file_is_counted_or_the_file_is_named(start in crate::support::soup(STRAYS, 6)) {
            let text = start + "\n;let last: any;";
            let scanned = FileScan::of(text.as_bytes(), Language::TypeScript, Depth::Hatches, false);
            let is_counted = scanned.findings.iter().any(|hatch| hatch.range.start.line == scanned.syntax.lines);
            assert!(is_counted || scanned.syntax.error.is_some());
        }

        #[test]
        fn any_text_scans_and_its_hatches_lie_inside_it(text in crate::support::soup(CODE, 14)) {
            use Language::*;
            for language in [TypeScript, Tsx, Declarations, JavaScript, Vue, Svelte, Astro] {
                let scanned = FileScan::of(text.as_bytes(), language, Depth::Design, false);
                assert!(!matches!(&scanned.syntax.error, Some(ScanError::Crashed(_))), "{language:?}");
                for hatch in &scanned.findings {
                    let line = Lines::new(&text).text_of(hatch.range.start.line).unwrap();
                    assert!(hatch.range.start.column as usize <= line.encode_utf16().count() + 1, "{hatch:?}");
                }
            }
        }
    }
}
