//! Whether the reader of components is linear, on sound markup and on markup that never closes.

use std::fs;

use crate::measure::{Job, medians};
use crate::scenarios::Benchmark;
use crate::table::Table;
use crate::{Result, layouts};

/// A line of Vue, of Svelte and of Astro.
type Lines = [&'static str; 3];

const SOUND: Lines = [
    r#"<li v-for="row in rows" :title="(row as any).title" @click="pick(row)">{{ row!.name }}</li>"#,
    "{#each rows as row}<li title={(row as any).title}>{row!.name}</li>{/each}",
    "{rows.map((row: any) => <li title={row.title}>{row!.name}</li>)}",
];
const UNCLOSED: Lines =
    [r#"<li :title="row.title>{{ row.name </li"#, r#"<li title="{`${row.name"#, "{rows.map((row) => <li>{row"];

const FILES_OF_A_KIND: usize = 100;
const USUAL_LINES: usize = 200;

impl Benchmark<'_> {
    pub fn components(&self, table: &mut Table) -> Result<()> {
        for (name, lines) in [("sound", SOUND), ("unclosed", UNCLOSED)] {
            let jobs =
                [self.audit_of_markup(name, lines, USUAL_LINES)?, self.audit_of_markup(name, lines, 10 * USUAL_LINES)?];
            let [usual, long] = medians(self.options.runs, jobs)?;
            table.ratio(&format!("Components of {name} markup, 10 times as long ÷ usual"), long, usual, 12.0);
        }
        Ok(())
    }

    fn audit_of_markup(&self, name: &str, lines: Lines, count: usize) -> Result<Job> {
        let folder = self.layouts.root.join(format!("components-{name}-{count}"));
        fs::create_dir_all(&folder)?;
        layouts::write(&folder.join("tsconfig.json"), "{}")?;
        let [vue, svelte, astro] = lines.map(|line| format!("{line}\n").repeat(count));
        let script = "<script lang=\"ts\">let rows;</script>\n";
        for (extension, text) in [
            ("vue", format!("{script}<template>{vue}</template>")),
            ("svelte", format!("{script}{svelte}")),
            ("astro", format!("---\nlet rows;\n---\n{astro}")),
        ] {
            (0..FILES_OF_A_KIND).try_for_each(|at| layouts::write(&folder.join(format!("{at}.{extension}")), &text))?;
        }
        Ok(self.tsharden(&folder, "audit"))
    }
}
