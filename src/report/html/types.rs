//! The type coverage section. Each cause expands to the locations that it affects.

use maud::{Markup, html};

use super::parts::{list, prose, table, visible};
use crate::coverage::{Source, Tally};
use crate::report::content::excerpt::{Excerpt, FileRange, excerpts};
use crate::report::content::{Audit, View};
use crate::support::words::{capitalised, count, grouped};

/// The most causes that the page lists, so that it stays quick to open. The JSON has all of them.
const MAX_CAUSES: usize = 200;
const MAX_PLACES: usize = 100;
const MAX_FILES: usize = 200;
const CAUSES_IN_VIEW: usize = 8;
const LETTERS: usize = 100;

pub fn render(audit: &Audit, view: &View) -> Markup {
    let Some(types) = audit.types() else { return html! {} };
    let (total, sources) = (types.coverage.total, &types.coverage.sources);
    let figures = [
        (total.to_string(), "of identifiers are not any".to_owned()),
        (grouped(total.any), format!("any of {}", grouped(total.identifiers))),
        (grouped(sources.len()), if sources.len() == 1 { "cause" } else { "causes" }.to_owned()),
    ];
    let figures = figures.iter().filter(|_| types.coverage.percentage().is_some());
    let shown = &sources[..sources.len().min(MAX_CAUSES)];
    let causes = shown.iter().zip(types.excerpts(shown, view, LETTERS));
    let causes = causes.map(|(source, line)| cause(source, line, types.affected_by(source).take(MAX_PLACES), view));
    let mut causes: Vec<Markup> = causes.chain(more(sources.len() - shown.len(), "cause")).collect();
    if causes.len() > CAUSES_IN_VIEW + 1 {
        let (title, rest) = (grouped(sources.len() - CAUSES_IN_VIEW), causes.split_off(CAUSES_IN_VIEW));
        causes.push(html! { details { summary { (title) " more" } (list("rows", rest)) } });
    }
    let (files, projects) = (types.files(), types.projects());
    html! {
        (list("card rows alert", types.failures(view).iter().map(|it| prose(format!("Not measured: {it}")))))
        (list("figures", figures.map(|(figure, noun)| html! { b { (figure) } (noun) })))
        (list("legend", types.caveats().iter().map(|caveat| capitalised(caveat))))
        (list("card rows causes", causes))
        (tallies("Project", &projects, view))
        @if !files.is_empty() {
            details.card {
                summary { (count(files.len(), "file")) " with an any" }
                (tallies("File", &files[..files.len().min(MAX_FILES)], view))
                @if let Some(note) = more(files.len().saturating_sub(MAX_FILES), "file") { (note) }
            }
        }
    }
}

fn cause<'a>(
    source: &Source,
    line: Option<Excerpt>,
    places: impl Iterator<Item = FileRange<'a>>,
    view: &View,
) -> Markup {
    let file_ranges: Vec<FileRange> = places.collect();
    // One row for each line, however many identifiers it has.
    let lines = file_ranges.chunk_by(|a, b| (a.file, a.range.start.line) == (b.file, b.range.start.line));
    let firsts: Vec<FileRange> = lines.map(|line| line[0]).collect();
    let places = firsts.iter().zip(excerpts(view.tree, &firsts, LETTERS)).map(|(file_range, excerpt)| {
        let Excerpt { before, marked, after } = excerpt.unwrap_or_default();
        html! { (place(file_range.file, file_range.range.start.line, view)) " " code { (before) mark { (marked) } (after) } }
    });
    html! {
        details {
            summary {
                span.tally title="The number of identifiers that it affects" { (grouped(source.reach())) } " "
                b { (visible(&source.name)) } " " (place(&source.path, source.range.start.line, view))
                small { (source.kind.name()) " · " (prose(capitalised(&source.remedy()))) }
            }
            @if let Some(line) = line { p.note { "The cause: " code { (line.text()) } } }
            (list("places", places.chain(more(source.reach() - file_ranges.len(), "place"))))
        }
    }
}

fn place(file: &str, line: u32, view: &View) -> Markup {
    html! { span.place { (visible(view.path(file))) ":" (line) } }
}

fn more(number: usize, noun: &str) -> Option<Markup> {
    (number > 0).then(|| html! { small { "Use --format json to see another " (count(number, noun)) "." } })
}

fn tallies(title: &str, rows: &[(&str, Tally)], view: &View) -> Markup {
    let head = html! { th { (title) } th { "Coverage" } th { "Any" } th { "Identifiers" } };
    let body = html! {
        @for (path, tally) in rows {
            tr {
                th scope="row" { (visible(view.path(path))) }
                td { (tally) } td { (grouped(tally.any)) } td { (grouped(tally.identifiers)) }
            }
        }
    };
    html! { @if !rows.is_empty() { (table(&format!("Type coverage by {}", title.to_lowercase()), "numbers", head, body)) } }
}
