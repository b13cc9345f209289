//! `plan`, against one compiler run for each flag.

use crate::Result;
use crate::measure::{Job, in_sequence};
use crate::scenarios::{Bench, items};
use crate::table::Table;

impl Bench<'_> {
    pub fn plan(&self, table: &mut Table) -> Result<()> {
        let (rxjs, tsc) = (self.layouts.corpus()?.join("rxjs"), self.tools.join("node_modules/typescript/bin/tsc"));
        for preset in ["strict", "strictest"] {
            let plan = self.tsharden(&rxjs, "plan --preset").and(preset).and("--tsc").and(&tsc);
            let planned = plan.json()?;
            let flags: Vec<&str> = items(&planned["flags"]).filter_map(|flag| flag["name"].as_str()).collect();
            let compile = Job::new(&rxjs, &tsc, "-p .").exiting_with(&[0, 1, 2]);
            let with =
                |flag: &&str| compile.clone().and(format!("--{flag}")).and((!flag.starts_with("allow")).to_string());
            let (ours, by_loop) = (plan.time()?, in_sequence(flags.iter().map(with).chain([compile.clone()]))?);
            table.run(&format!("`tsharden plan --preset {preset}` on rxjs, {} flags", flags.len()), ours);
            table.run("tsc once, then once for each of those flags", by_loop);
            table.ratio(&format!("Plan ÷ loop, `{preset}`"), ours, by_loop, 1.0);
        }
        Ok(())
    }
}
