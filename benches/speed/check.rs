//! The gate, against an audit.

use std::fs;

use crate::measure::medians;
use crate::scenarios::Bench;
use crate::table::Table;
use crate::{Result, layouts};

impl Bench<'_> {
    pub fn check(&self, table: &mut Table) -> Result<()> {
        let folder = self.layouts.repository("changed", 0)?;
        for file in ["rxjs/src/index.ts", "effect/src/Effect.ts", "zod/src/v4/core/util.ts"] {
            let original = fs::read_to_string(self.layouts.corpus()?.join(file))?;
            layouts::write(&folder.join(file), &(original + "\nexport const added = 1 as any;\n"))?;
        }
        let check = self.tsharden(&folder, "check --base HEAD").exiting_with(&[1]);
        let [audit, check] = medians(self.options.runs, [self.audit_of(&folder, 1)?, check])?;
        table.run("`tsharden check`, 3 files changed", check);
        table.ratio("Check ÷ audit", check, audit, 1.5);
        Ok(())
    }
}
