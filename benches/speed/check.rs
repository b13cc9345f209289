//! The gate against an audit, and its ratchet against a type check.

use std::fs;

use crate::measure::{Job, medians};
use crate::scenarios::{Benchmark, items};
use crate::table::Table;
use crate::{Result, layouts};

const COMMIT: &str = "-c user.name=bench -c user.email=bench@example.invalid -c commit.gpgsign=false commit -qm base";

impl Benchmark<'_> {
    pub fn check(&self, table: &mut Table) -> Result<()> {
        let folder = self.layouts.repository("changed", 0)?;
        for file in ["rxjs/src/index.ts", "effect/src/Effect.ts", "zod/src/v4/core/util.ts"] {
            let original = fs::read_to_string(self.layouts.corpus()?.join(file))?;
            layouts::write(&folder.join(file), &(original + "\nexport const added = 1 as any;\n"))?;
        }
        Job::new(&folder, "git", "add --update").output()?;
        let [check, staged] =
            ["check --base HEAD", "check --staged"].map(|it| self.tsharden(&folder, it).exiting_with(&[1]));
        let [audit, check, staged] = medians(self.options.runs, [self.audit_of(&folder, 1)?, check, staged])?;
        table.run("`tsharden check`, 3 files changed", check);
        table.run("`tsharden check --staged`, 3 files changed", staged);
        table.ratio("Check ÷ audit", check, audit, 1.5);
        table.ratio("Staged check ÷ audit", staged, audit, 1.5);
        Ok(())
    }

    pub fn ratchet(&self, table: &mut Table) -> Result<()> {
        let folder = self.layouts.once("ratcheted", |folder| {
            layouts::link_all(&self.layouts.corpus()?.join("rxjs"), folder)?;
            ["init -q", "add .", COMMIT].iter().try_for_each(|it| Job::new(folder, "git", it).output().map(drop))?;
            let index = folder.join("src/index.ts");
            let added = "\nexport const added = (rows: string[]) => rows[0].length;\n";
            layouts::write(&index, &(fs::read_to_string(&index)? + added))
        })?;
        let tsc = self.tools.join("node_modules/typescript/bin/tsc");
        let ratchet = self.tsharden(&folder, "check --base HEAD --ratchet noUncheckedIndexedAccess --tsc").and(&tsc);
        let (ratchet, plain) = (ratchet.exiting_with(&[1]), Job::new(&folder, &tsc, "-p .").exiting_with(&[0, 1, 2]));
        let verdict = ratchet.json()?;
        if items(&verdict["losses"]).count() != 1 {
            return Err(format!("the ratchet did not find just the one new error in {}", folder.display()).into());
        }
        let [plain, ratchet] = medians(3, [plain, ratchet])?;
        table.run(&format!("`tsharden check --ratchet` on rxjs, {} errors left", verdict["ratchet"]["left"]), ratchet);
        table.ratio("Ratchet ÷ one type check", ratchet, plain, 2.5);
        table.figure(
            "Ratchet, memory of its largest process ÷ the checker's",
            ratchet.megabytes / plain.megabytes,
            1.5,
        );
        Ok(())
    }
}
