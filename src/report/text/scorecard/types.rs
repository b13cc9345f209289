//! The scorecard's lists about type coverage and the largest causes of `any`.

use super::super::page::{DIM, PLAIN, left, right};
use super::{List, Topic};
use crate::coverage::{Source, Tally};
use crate::report::content::Audit;
use crate::support::words::{count, grouped};

/// Builds the lists about type coverage, each with at most `most` rows.
pub fn lists(audit: &Audit, most: usize) -> Vec<List> {
    let (Some(types), view) = (audit.types(), audit.view) else { return Vec::new() };
    let cause = |source: &Source| {
        let place = view.at_line(&source.path, Some(source.range.start.line));
        let text = format!("{place} {}: {}", source.name, source.remedy());
        vec![right(PLAIN, grouped(source.reach())), left(PLAIN, text)]
    };
    let found = Some(types.coverage.sources.len()).filter(|found| *found > 0).map(|found| count(found, "cause"));
    let gist: Vec<String> = [types.headline()].into_iter().chain(types.caveats()).chain(found).collect();
    let causes = List::new(Topic::Types, "Type coverage", gist.join(" · "));
    let column_titles = Some(vec![right(DIM, "affects"), left(DIM, "cause")]);
    let causes = List { column_titles, ..causes }.with_rows(most, types.coverage.sources.iter().map(cause));
    let project = |(config, tally): (&str, Tally)| {
        let any = format!("{} any", grouped(tally.any));
        vec![right(PLAIN, tally.to_string()), right(DIM, any), left(PLAIN, view.short_path(config))]
    };
    let projects = List::new(Topic::TypesByProject, "Type coverage by project", "lowest first");
    let projects = projects.with_rows(most, types.projects().into_iter().map(project));
    [causes].into_iter().chain(Some(projects).filter(|list| list.entries > 0)).collect()
}
