//! Times `check` against an audit, and its two uses of the compiler against a type check.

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
        self.markers(table)
    }

    /// A new error under a marker is the slowest case, since the base is then compiled too.
    fn markers(&self, table: &mut Table) -> Result<()> {
        let tsc = self.tools.join("node_modules/typescript/bin/tsc");
        let folder = self.layouts.once("marked", |folder| {
            layouts::link_all(&self.layouts.corpus()?.join("rxjs"), folder)?;
            self.tsharden(folder, "adopt --only noUncheckedIndexedAccess --write --tsc").and(&tsc).output()?;
            let marker = "// @ts-expect-error tsharden(noUncheckedIndexedAccess): TS2532";
            let added = format!("export const added = (rows: string[]) =>\n  {marker}\n  rows[0].length;\n");
            layouts::write(&folder.join("src/added.ts"), &added)?;
            ["init -q", "add .", COMMIT].iter().try_for_each(|it| Job::new(folder, "git", it).output().map(drop))?;
            layouts::write(&folder.join("src/added.ts"), &added.replace("length", "size"))
        })?;
        let check = |options: &str| self.tsharden(&folder, &format!("check --base HEAD {options} --tsc")).and(&tsc);
        let passing = check("--staged --markers");
        let [failing, with_ratchet] =
            ["--markers", "--ratchet exactOptionalPropertyTypes"].map(|options| check(options).exiting_with(&[1]));
        let verdict = failing.json()?;
        if items(&verdict["losses"]).count() != 1 {
            return Err(format!("the check did not find just the one hidden error in {}", folder.display()).into());
        }
        let plain = Job::new(&folder, &tsc, "-p .").exiting_with(&[0, 1, 2]);
        let [plain, passing, failing, with_ratchet] = medians(3, [plain, passing, failing, with_ratchet])?;
        table.run(&format!("`tsharden check --markers` on rxjs, {} markers", verdict["markers"]["count"]), passing);
        table.ratio("Marker check that passes ÷ one type check", passing, plain, 2.5);
        table.ratio("Marker check that fails ÷ one type check", failing, plain, 2.5);
        table.ratio("Marker check with a ratchet ÷ one type check", with_ratchet, plain, 2.5);
        Ok(())
    }
}
