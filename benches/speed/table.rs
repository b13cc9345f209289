//! The results, as two Markdown tables.

use std::fmt;

use crate::measure::Sample;

#[derive(Default)]
pub struct Table {
    runs: Vec<String>,
    targets: Vec<String>,
}

impl Table {
    pub fn run(&mut self, name: &str, sample: Sample) {
        let row = format!("| {name} | {:.3} s | {:.0} MB |", sample.seconds, sample.megabytes);
        eprintln!("{row}");
        self.runs.push(row);
    }

    pub fn ratio(&mut self, name: &str, ours: Sample, other: Sample, limit: f64) {
        self.figure(name, ours.seconds / other.seconds, limit);
    }

    pub fn figure(&mut self, name: &str, ratio: f64, limit: f64) {
        self.target(name, format!("{ratio:.2}"), format!("at most {limit}"), ratio <= limit);
    }

    pub fn memory(&mut self, name: &str, ours: Sample, limit: f64) {
        self.target(name, format!("{:.0} MB", ours.megabytes), format!("under {limit} MB"), ours.megabytes < limit);
    }

    fn target(&mut self, name: &str, measured: String, target: String, is_met: bool) {
        self.targets.push(format!("| {name} | {measured} | {target} | {} |", if is_met { "yes" } else { "no" }));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "\n| Run | Time | Peak memory |\n| --- | ---: | ---: |\n{}", self.runs.join("\n"))?;
        writeln!(out, "\n| Measure | Result | Target | Met |\n| --- | ---: | --- | --- |\n{}", self.targets.join("\n"))
    }
}
