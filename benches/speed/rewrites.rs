//! `adopt` and `fix`, against one plain type check of the same project.

use std::path::{Path, PathBuf};

use crate::measure::{Job, Sample, medians};
use crate::scenarios::{Benchmark, items};
use crate::table::Table;
use crate::{Result, layouts};

const LINES_PER_FILE: usize = 50;

impl Benchmark<'_> {
    pub fn adopt(&self, table: &mut Table) -> Result<()> {
        let rxjs = self.layouts.corpus()?.join("rxjs");
        let many = self.rxjs_with("errors", 4_900, |at| match at % 4 {
            0 => format!("export const a{at} = (rows: string[]) => rows[0].length;"),
            1 => format!("export const a{at} = (rows: number[]): number => rows[1];"),
            2 => format!("export class A{at} extends Error {{ message = ''; }}"),
            _ => format!("export const a{at} = (size?: number): {{ size?: number }} => ({{ size }});"),
        })?;
        for folder in [rxjs, many] {
            let (document, ours) = self.rewrite(&folder, "adopt")?;
            let errors: u64 = items(&document["flags"]).filter_map(|flag| flag["errors"].as_u64()).sum();
            self.compare(table, &format!("`adopt` with {errors} errors"), &folder, ours, 20.0)?;
        }
        Ok(())
    }

    pub fn fix(&self, table: &mut Table) -> Result<()> {
        let rxjs = self.layouts.corpus()?.join("rxjs");
        let (_, ours) = self.rewrite(&rxjs, "fix")?;
        self.compare(table, "`fix` on rxjs", &rxjs, ours, 30.0)?;

        // With the native compiler, each trial is a run that the document counts.
        let runs = |hatches: usize| -> Result<f64> {
            let folder = self.layouts.root.join(format!("hatches-{hatches}"));
            write_lines(&folder, hatches, |at| {
                let value = format!("export const a{at} = (value: any) => value;");
                if at % 3 == 0 { value } else { format!("{value}\nexport const b{at} = a{at}(1).size;") }
            })?;
            layouts::write(&folder.join("tsconfig.json"), r#"{ "compilerOptions": { "strict": true, "types": [] } }"#)?;
            let native = self.tools.join("node_modules/typescript-7.1");
            Ok(self.tsharden(&folder, "fix --tsc").and(native).json()?["runs"].as_f64().ok_or("no count of runs")?)
        };
        let (few, many) = (runs(100)?, runs(10_000)?);
        // The logarithm of 10,000 is twice that of 100.
        table.figure(&format!("Checks of `fix` for 10,000 hatches ({many}) ÷ for 100 ({few})"), many / few, 2.0);
        Ok(())
    }

    fn rewrite(&self, folder: &Path, command: &str) -> Result<(serde_json::Value, Sample)> {
        let saved = tempfile::NamedTempFile::new()?;
        let job = self.tsharden(folder, &format!("{command} --format json --tsc")).and(self.classic_tsc());
        let sample = job.and("--output").and(saved.path()).time()?;
        let document: serde_json::Value = serde_json::from_slice(&std::fs::read(saved.path())?)?;
        if items(&document["files"]).count() < 2 {
            return Err(format!("`{command}` changed no source in {}", folder.display()).into());
        }
        Ok((document, sample))
    }

    fn compare(&self, table: &mut Table, name: &str, folder: &Path, ours: Sample, limit: f64) -> Result<()> {
        let [plain] = medians(3, [Job::new(folder, self.classic_tsc(), "-p .").exiting_with(&[0, 1, 2])])?;
        table.run(name, ours);
        table.run("One type check of that project", plain);
        table.ratio(&format!("{name} ÷ one type check"), ours, plain, limit);
        table.figure(
            &format!("{name}, memory of its largest process ÷ the checker's"),
            ours.megabytes / plain.megabytes,
            1.5,
        );
        Ok(())
    }

    fn classic_tsc(&self) -> PathBuf {
        self.tools.join("node_modules/typescript/bin/tsc")
    }

    fn rxjs_with(&self, name: &str, count: usize, line: fn(usize) -> String) -> Result<PathBuf> {
        self.layouts.once(&format!("rxjs-with-{name}"), |folder| {
            layouts::link_all(&self.layouts.corpus()?.join("rxjs"), folder)?;
            write_lines(&folder.join("src/added"), count, line)
        })
    }
}

fn write_lines(folder: &Path, count: usize, line: fn(usize) -> String) -> Result<()> {
    (0..count).step_by(LINES_PER_FILE).try_for_each(|first| {
        let text: String = (first..count.min(first + LINES_PER_FILE)).map(|at| line(at) + "\n").collect();
        layouts::write(&folder.join(format!("part{first}.ts")), &text)
    })
}
