//! `audit --types`, against type-coverage on the same files.

use crate::Result;
use crate::measure::{Job, medians};
use crate::scenarios::Benchmark;
use crate::table::Table;

/// The packages of the corpus that ship no tests, which type-coverage would count too. Each with its number of runs.
const PACKAGES: [(&str, u16); 2] = [("rxjs", 5), ("effect", 1)];
const MOST_POINTS_APART: f64 = 0.5;

impl Benchmark<'_> {
    pub fn types(&self, table: &mut Table) -> Result<()> {
        for (package, runs) in PACKAGES {
            let folder = self.layouts.corpus()?.join(package);
            let with = |compiler: &str| {
                self.tsharden(&folder, "audit --types --tsc").and(self.tools.join("node_modules").join(compiler))
            };
            let (classic, native) = (with("typescript"), with("typescript-7.1"));
            let other = self.tool(&folder, "type-coverage", "");
            let figures = [percentage(&classic)?, percentage(&native)?, percentage(&other)?];
            if figures.iter().any(|figure| (figure - figures[2]).abs() > MOST_POINTS_APART) {
                return Err(format!("{package}: the coverages differ: {figures:?}").into());
            }
            let [classic, native, other] = medians(runs.min(self.options.runs), [classic, native, other])?;
            table.run(&format!("`tsharden audit --types` on {package}, TypeScript 5.9"), classic);
            table.run("The same with TypeScript 7.1", native);
            table.run("type-coverage, TypeScript 5.9", other);
            table.ratio(&format!("Types with 5.9 ÷ type-coverage, {package}"), classic, other, 1.0);
            table.ratio(&format!("Types with 7.1 ÷ type-coverage, {package}"), native, other, 0.5);
            let memory = classic.megabytes / other.megabytes;
            table.figure(&format!("Memory of types with 5.9 ÷ type-coverage, {package}"), memory, 1.0);
        }
        Ok(())
    }
}

/// The first with decimals that the job prints.
fn percentage(job: &Job) -> Result<f64> {
    let printed = job.output()?;
    let found =
        printed.split_whitespace().find_map(|word| word.strip_suffix('%').filter(|it| it.contains('.'))?.parse().ok());
    Ok(found.ok_or_else(|| format!("no percentage in {printed}"))?)
}
