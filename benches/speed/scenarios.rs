//! What is compared with what, and the target for each ratio.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::layouts::{self, Layouts, PROJECTS, Split};
use crate::measure::{Job, in_sequence, medians};
use crate::table::Table;
use crate::{Options, Result};

const SETTINGS_SCHEMA: &str = include_str!("../../schema/tsharden.schema.json");

pub struct Benchmark<'a> {
    pub options: &'a Options,
    pub layouts: Layouts,
    pub binary: PathBuf,
    pub tools: PathBuf,
}

impl<'a> Benchmark<'a> {
    pub fn prepare(options: &'a Options) -> Result<Self> {
        let tools = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/tools");
        Job::new(&tools, "npm", "install --silent --ignore-scripts --no-audit --no-fund --no-save").output()?;
        fs::create_dir_all(&options.inputs)?;
        let layouts = Layouts { root: options.inputs.canonicalize()? };
        Ok(Self { options, layouts, binary: options.binary.canonicalize()?, tools })
    }

    pub fn field(&self, table: &mut Table) -> Result<()> {
        let corpus = self.layouts.corpus()?;
        let schema: Value = serde_json::from_str(SETTINGS_SCHEMA)?;
        let rules: Vec<&str> =
            items(&schema["properties"]["advice"]["propertyNames"]["enum"]).filter_map(Value::as_str).collect();
        let oxlint = "--silent -A all -D no-explicit-any -D no-non-null-assertion -D ban-ts-comment";
        let biome = "lint --reporter=summary --only=noExplicitAny --only=noNonNullAssertion --only=noTsIgnore";
        let [ours, plain, floor, oxlint, biome] = medians(
            self.options.runs,
            [
                self.audit_of(&corpus, 1)?,
                self.audit_of(&self.layouts.without_advice(&rules)?, 1)?,
                Job::new(&corpus, std::env::current_exe()?, "--floor"),
                self.tool(&corpus, "oxlint", oxlint).exiting_with(&[1]),
                self.tool(&corpus, "biome", biome).exiting_with(&[0, 1]),
            ],
        )?;
        table.run("`tsharden audit`", ours);
        table.run("`tsharden audit`, all advice off", plain);
        table.run("The floor: read and parse", floor);
        table.run("oxlint, 3 rules", oxlint);
        table.run("Biome, 3 rules", biome);
        if self.options.slow {
            let eslint = self.tool(&corpus, "eslint", "--config").and(self.tools.join("eslint.config.js"));
            table.run("typescript-eslint, 3 rules", eslint.exiting_with(&[1]).time()?);
            let packages = fs::read_dir(&corpus)?.collect::<std::io::Result<Vec<_>>>()?;
            let each = packages.iter().map(|package| self.tool(&package.path(), "type-coverage", ""));
            table.run("type-coverage, package by package", in_sequence(each)?);
        }
        table.ratio("Audit ÷ oxlint", ours, oxlint, 0.45);
        table.ratio("Audit ÷ floor", ours, floor, 1.5);
        table.ratio("Audit ÷ audit without advice", ours, plain, 1.15);
        table.memory("Audit", ours, 80.0);
        Ok(())
    }

    pub fn scale(&self, table: &mut Table) -> Result<()> {
        let jobs = [self.audit_of(&self.layouts.copies(1)?, 1)?, self.audit_of(&self.layouts.copies(10)?, 10)?];
        let [one, ten] = medians(self.options.runs, jobs)?;
        table.run("Audit of 10 copies", ten);
        table.ratio("10 copies ÷ 1 copy", ten, one, 11.0);
        table.memory("Audit of 10 copies", ten, 400.0);
        Ok(())
    }

    pub fn projects(&self, table: &mut Table) -> Result<()> {
        let audit = |split| self.audit_of(&self.layouts.split(split)?, 1);
        let jobs = [audit(Split::OneProject)?, audit(Split::Packages)?, audit(Split::Overlapping)?];
        let [one, packages, overlapping] = medians(self.options.runs, jobs)?;
        for (name, sample) in [("packages", packages), ("configs that each list every file", overlapping)] {
            table.run(&format!("Audit of {PROJECTS} {name}"), sample);
            table.ratio(&format!("{PROJECTS} {name} ÷ 1 project"), sample, one, 1.5);
        }
        Ok(())
    }

    pub fn clutter(&self, table: &mut Table) -> Result<()> {
        let audit = |name, clutter| self.audit_of(&self.layouts.repository(name, clutter)?, 1);
        let [tidy, cluttered] = medians(self.options.runs, [audit("tidy", 0)?, audit("cluttered", 10)?])?;
        table.run("Audit beside 10 copies in node_modules and 10 ignored", cluttered);
        table.ratio("With that clutter ÷ without", cluttered, tidy, 1.05);
        Ok(())
    }

    /// Every line and every function's name differs, so that only the loosest passes can pair the hatches.
    pub fn diff(&self, table: &mut Table) -> Result<()> {
        let diff_of = |findings: usize| -> Result<Job> {
            let folder = self.layouts.root.join(format!("diff-{findings}"));
            fs::create_dir_all(&folder)?;
            for side in ["old", "new"] {
                let code: String =
                    (0..findings).map(|at| format!("function {side}{at}() {{ return a as any; }}\n")).collect();
                layouts::write(&folder.join("a.ts"), &code)?;
                self.tsharden(&folder, &format!("audit --format json -o {side}.json")).output()?;
            }
            Ok(self.tsharden(&folder, "diff old.json new.json"))
        };
        let [few, many] = medians(self.options.runs, [diff_of(10_000)?, diff_of(100_000)?])?;
        table.run("`tsharden diff` of two reports of 100,000 findings", many);
        table.ratio("100,000 findings ÷ 10,000", many, few, 12.0);
        Ok(())
    }

    pub fn history(&self, table: &mut Table) -> Result<()> {
        let clone = self.layouts.clone_of(&self.options.releases_of)?;
        let history = self.tsharden(&clone, "history --all");
        let listed = history.json()?;
        let commits: Vec<&str> = items(&listed["releases"]).filter_map(|release| release["commit"].as_str()).collect();
        let [ours] = medians(3, [history])?;
        // A release from before TypeScript has no grade, which is exit code 2.
        let audit = self.tsharden(&clone, "audit").exiting_with(&[0, 2]);
        let visit = |commit: &&str| [Job::new(&clone, "git", "checkout -q --detach").and(commit), audit.clone()];
        let by_checkout = in_sequence(commits.iter().flat_map(visit))?;
        table.run(&format!("`tsharden history --all`, {} releases", commits.len()), ours);
        table.run("A checkout and an audit of each release", by_checkout);
        table.ratio("History ÷ checkouts", ours, by_checkout, 0.2);
        table.memory("History", ours, 500.0);
        Ok(())
    }

    /// An audit that left files out would be quick for the wrong reason.
    pub fn audit_of(&self, folder: &Path, copies: usize) -> Result<Job> {
        let audit = self.tsharden(folder, "audit");
        // Asked from a file, since a large answer in this process would count towards each child's peak memory.
        let saved = tempfile::NamedTempFile::new()?;
        audit.clone().and("--format=json").and("--output").and(saved.path()).output()?;
        let report: Listed = serde_json::from_reader(std::io::BufReader::new(fs::File::open(saved.path())?))?;
        let expected = layouts::typescript_files(&self.layouts.corpus()?)?.len() * copies;
        if report.files.len() != expected {
            return Err(format!("{}: {} files audited of {expected}", folder.display(), report.files.len()).into());
        }
        Ok(audit)
    }

    pub fn tsharden(&self, folder: &Path, arguments: &str) -> Job {
        Job::new(folder, &self.binary, arguments)
    }

    pub fn tool(&self, folder: &Path, name: &str, arguments: &str) -> Job {
        Job::new(folder, self.tools.join("node_modules/.bin").join(name), arguments)
    }
}

#[derive(serde::Deserialize)]
struct Listed {
    files: Vec<serde::de::IgnoredAny>,
}

pub fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
