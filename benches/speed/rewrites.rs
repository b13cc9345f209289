//! `adopt` and `fix`, against one plain type check of the same project.

use std::path::{Path, PathBuf};

use crate::measure::{Job, Sample, medians};
use crate::scenarios::{Benchmark, items};
use crate::table::Table;
use crate::{Result, layouts};

const LINES_PER_FILE: usize = 50;
const APPLICATION_COMMIT: &str = "9620f159";

impl Benchmark<'_> {
    pub fn adopt(&self, table: &mut Table) -> Result<()> {
        let rxjs = self.layouts.corpus()?.join("rxjs");
        let many = self.rxjs_with("errors", 4_900, |at| match at % 4 {
            0 => format!("export const a{at} = (rows: string[]) => rows[0].length;"),
            1 => format!("export const a{at} = (rows: number[]): number => rows[1];"),
            2 => format!("export class A{at} extends Error {{ message = ''; }}"),
            _ => format!("export const a{at} = (size?: number): {{ size?: number }} => ({{ size }});"),
        })?;
        for (name, folder) in
            [("rxjs", rxjs), ("rxjs with more code", many), ("rxjs with `strict: false`", self.loose_rxjs()?)]
        {
            let (document, samples) = self.rewrite(&folder, "adopt", |job| self.beside_check(&folder, job))?;
            let errors: u64 = items(&document["flags"]).filter_map(|flag| flag["errors"].as_u64()).sum();
            compare(table, &format!("`adopt` on {name}, {errors} errors"), samples, 10.0);
        }
        Ok(())
    }

    pub fn fix(&self, table: &mut Table) -> Result<()> {
        let rxjs = self.layouts.corpus()?.join("rxjs");
        let (_, samples) = self.rewrite(&rxjs, "fix", |job| self.beside_check(&rxjs, job))?;
        compare(table, "`fix` on rxjs", samples, 15.0);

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

    /// Each line has a null that passes through three written types.
    pub fn inference(&self, table: &mut Table) -> Result<()> {
        let adopt = |errors: usize| -> Result<Sample> {
            let folder = self.layouts.root.join(format!("nulls-{errors}"));
            write_lines(&folder, errors, |at| {
                let find = format!("function find{at}(): Date {{ return null; }}");
                format!(
                    "{find}\nconst a{at}: Date = find{at}();\nexport const b{at} = ((it: Date) => it?.getTime())(a{at});"
                )
            })?;
            layouts::write(
                &folder.join("tsconfig.json"),
                r#"{ "compilerOptions": { "strict": false, "types": [] } }"#,
            )?;
            Ok(self.rewrite(&folder, "adopt --only strictNullChecks", |job| job.time())?.1)
        };
        let (few, many) = (adopt(500)?, adopt(5_000)?);
        table.ratio("Inferring null for 5,000 errors ÷ for 500", many, few, 10.0);
        table.figure("Its memory for 5,000 errors ÷ for 500", many.megabytes / few.megabytes, 10.0);
        Ok(())
    }

    /// Its dependencies have heavy types, and its Prettier and ESLint run too.
    pub fn application(&self, table: &mut Table, url: &str) -> Result<()> {
        let folder = self.layouts.clone_of(url)?;
        Job::new(&folder, "git", "checkout -q").and(APPLICATION_COMMIT).output()?;
        if !folder.join("node_modules/.package-lock.json").exists() {
            Job::new(&folder, "npm", "ci --ignore-scripts --no-audit --no-fund").output()?;
        }
        for (command, limit) in [("adopt", 10.0), ("fix", 15.0)] {
            let job = self.tsharden(&folder, &format!("{command} --tsc")).and(self.classic_tsc());
            compare(table, &format!("`{command}` on the NestJS application"), self.beside_check(&folder, job)?, limit);
        }
        Ok(())
    }

    /// Without `| null` and `| undefined`, the code reads as if it had never had strictNullChecks.
    fn loose_rxjs(&self) -> Result<PathBuf> {
        self.layouts.once("rxjs-loose", |folder| {
            let rxjs = self.layouts.corpus()?.join("rxjs");
            for file in layouts::typescript_files(&rxjs)? {
                let text = std::fs::read_to_string(&file)?.replace(" | null", "").replace(" | undefined", "");
                layouts::write(&folder.join(file.strip_prefix(&rxjs)?), &text)?;
            }
            let config = std::fs::read_to_string(rxjs.join("tsconfig.json"))?;
            layouts::write(&folder.join("tsconfig.json"), &config.replace(r#""strict": true"#, r#""strict": false"#))
        })
    }

    fn rewrite<T>(
        &self,
        folder: &Path,
        command: &str,
        time: impl FnOnce(Job) -> Result<T>,
    ) -> Result<(serde_json::Value, T)> {
        let saved = tempfile::NamedTempFile::new()?;
        let job = self.tsharden(folder, &format!("{command} --format json --tsc")).and(self.classic_tsc());
        let timed = time(job.and("--output").and(saved.path()))?;
        let document: serde_json::Value = serde_json::from_slice(&std::fs::read(saved.path())?)?;
        if items(&document["files"]).count() < 2 {
            return Err(format!("`{command}` changed no source in {}", folder.display()).into());
        }
        Ok((document, timed))
    }

    /// A machine's speed drifts over minutes, so the command and the type check take turns.
    fn beside_check(&self, folder: &Path, ours: Job) -> Result<[Sample; 2]> {
        let check = Job::new(folder, self.classic_tsc(), "-p . --noEmit --incremental false").exiting_with(&[0, 1, 2]);
        medians(3, [ours, check])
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

fn compare(table: &mut Table, name: &str, [ours, check]: [Sample; 2], limit: f64) {
    table.run(name, ours);
    table.run("One type check of that project", check);
    table.ratio(&format!("{name} ÷ one type check"), ours, check, limit);
    let memory = ours.megabytes / check.megabytes;
    table.figure(&format!("{name}, memory of its largest process ÷ the checker's"), memory, 1.5);
}

fn write_lines(folder: &Path, count: usize, line: fn(usize) -> String) -> Result<()> {
    (0..count).step_by(LINES_PER_FILE).try_for_each(|first| {
        let text: String = (first..count.min(first + LINES_PER_FILE)).map(|at| line(at) + "\n").collect();
        layouts::write(&folder.join(format!("part{first}.ts")), &text)
    })
}
