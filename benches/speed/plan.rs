//! `plan`, against one compiler run for each flag, and its set-up against one type check.

use std::path::Path;
use std::process::Command;

use crate::measure::{Job, Sample, in_sequence};
use crate::scenarios::{Benchmark, items};
use crate::table::Table;
use crate::{Result, layouts};

/// How the lines of `--verbose` for the work before the first run begin.
const SET_UP: [&str; 2] = ["follow the imports", "mirror "];

impl Benchmark<'_> {
    pub fn plan(&self, table: &mut Table) -> Result<()> {
        let (rxjs, tsc) = (self.layouts.corpus()?.join("rxjs"), self.tools.join("node_modules/typescript/bin/tsc"));
        for (preset, limit) in [("strict", 0.6), ("strictest", 0.4)] {
            let plan = self.tsharden(&rxjs, "plan --preset").and(preset).and("--tsc").and(&tsc);
            let planned = plan.json()?;
            let flags: Vec<&str> = items(&planned["flags"]).filter_map(|flag| flag["name"].as_str()).collect();
            let compile = Job::new(&rxjs, &tsc, "-p .").exiting_with(&[0, 1, 2]);
            let with =
                |flag: &&str| compile.clone().and(format!("--{flag}")).and((!flag.starts_with("allow")).to_string());
            let (ours, by_loop) = (plan.time()?, in_sequence(flags.iter().map(with).chain([compile.clone()]))?);
            table.run(&format!("`tsharden plan --preset {preset}` on rxjs, {} flags", flags.len()), ours);
            table.run("tsc once, then once for each of those flags", by_loop);
            table.ratio(&format!("Plan ÷ loop, `{preset}`"), ours, by_loop, limit);
        }
        self.mirror(table, &tsc)
    }

    /// Two copies of the corpus as one project, and a third in node_modules.
    fn mirror(&self, table: &mut Table, tsc: &Path) -> Result<()> {
        let corpus = self.layouts.corpus()?;
        let folder = self.layouts.once("mirrored", |folder| {
            let copy = |place: &&str| layouts::link_all(&corpus, &folder.join(place));
            ["src/one", "src/two", "node_modules/three"].iter().try_for_each(copy)?;
            Ok(std::fs::copy(corpus.join("rxjs/tsconfig.json"), folder.join("tsconfig.json")).map(drop)?)
        })?;
        let check = Job::new(&folder, tsc, "-p .").exiting_with(&[0, 1, 2]).time()?;

        // Only what comes before the first run counts, so the runs are cut short.
        let mut plan = Command::new(&self.binary);
        plan.args("plan --verbose --project tsconfig.json --only noImplicitOverride --timeout 1 --tsc".split(' '));
        let log = String::from_utf8(plan.arg(tsc).current_dir(&folder).output()?.stderr)?;
        let time_of = |step: &&str| {
            let mut lines = log.lines().filter_map(|line| line.strip_prefix('[')?.split_once(" s] "));
            let seconds = lines.find(|(_, what)| what.starts_with(step)).and_then(|(time, _)| time.parse::<f64>().ok());
            seconds.ok_or_else(|| format!("`plan --verbose` did not log `{step}`:\n{log}"))
        };
        let seconds = SET_UP.iter().map(time_of).sum::<std::result::Result<f64, _>>()?;
        let files = layouts::typescript_files(&folder.join("src"))?.len();
        table.run(&format!("One type check of {files} files"), check);
        table.ratio("Setting up their mirror ÷ that check", Sample { seconds, ..Sample::default() }, check, 0.2);
        Ok(())
    }
}
