//! The page of a history: the score and each kind of hatch across releases.

use maud::{Markup, html};

use super::parts::{Document, grade_chip, hero, list, table, visible};
use crate::history::Point;
use crate::report::content::History;
use crate::report::content::history::{Row, overall};
use crate::rules::Rule;
use crate::support::words::{capitalised, count, grouped};

pub fn render(history @ &History { name, timeline, noun, .. }: &History) -> String {
    let points = &timeline.points;
    let mut page = Document::default();
    page.section("Score", None, scores(points, noun));
    let scales = "The number of each kind in source files. Each chart has its own scale, which starts at 0.";
    let by_flag = timeline.marked_flags().iter().map(|flag| trend(flag.name(), points, |point| point.markers_of(flag)));
    page.section(
        "Markers",
        Some("The number of markers that `tsharden adopt` left for each flag."),
        list("multiples", by_flag.flatten()),
    );
    let by_rule = Rule::all().filter_map(|rule| trend(rule.id(), points, |point| point.hatches[rule.index()].0));
    page.section("Hatches by kind", Some(scales), list("multiples", by_rule));
    page.section(&format!("{}s", capitalised(noun)), None, rows(&history.rows(), noun));
    let opening = history.latest().map(|(point, scores)| {
        let facts = [format!("At {}, with {} of source", point.name, count(point.lines as usize, "line"))];
        let config_high = scores.config + 2.0 * (scores.max - scores.total);
        hero(scores, config_high.min(100.0), history.expectation(), facts.into_iter().chain(overall(timeline)))
    });
    page.finish(name, &history.subtitle(), opening.unwrap_or_default())
}

/// Draws a path in a box of 100 by 100. A release without a value breaks the line.
fn line(class: &str, points: &[Point], height_of: impl Fn(&Point) -> Option<f64>) -> Markup {
    let mut is_drawing = false;
    let steps = points.iter().enumerate().filter_map(|(index, point)| {
        let (height, x) = (height_of(point), 100.0 * (index as f64 + 0.5) / points.len() as f64);
        let verb = if std::mem::replace(&mut is_drawing, height.is_some()) { 'L' } else { 'M' };
        // The step of no length makes a lone point show as a dot.
        height.map(|height| format!("{verb}{x:.2} {:.2}h0", 100.0 - height))
    });
    html! { path class=(class) d=(steps.collect::<String>()) {} }
}

fn svg(label: &str, content: Markup) -> Markup {
    html! { svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label=(visible(label)) { (content) } }
}

fn scores(points: &[Point], noun: &'static str) -> Markup {
    let [first, .., last] = points else { return html! {} };
    let thresholds = [(0, "0"), (45, "D 45"), (60, "C 60"), (75, "B 75"), (90, "A 90")];
    let (width, marks) = (100.0 / points.len() as f64, points.len().min(5));
    let chart = html! {
        @for (score, _) in thresholds { path.grid d={ "M0 " (100 - score) "H100" } {} }
        (line("config", points, |point| Some(point.scores?.config)))
        (line("code", points, |point| Some(point.scores?.code)))
        (line("score", points, |point| Some(point.scores?.total)))
        @for (index, [name, date, grade, score, change, cause]) in points.iter().map(|it| Row::of(it, noun).cells()).enumerate() {
            rect x=(format!("{:.3}", index as f64 * width)) width=(format!("{width:.3}")) height="100" {
                title { (visible(format!("{name} {date}: {grade} {score} {change} {cause}"))) }
            }
        }
    };
    let label = format!("The score from {} to {}; the table of {noun}s has the figures", first.name, last.name);
    html! {
        .card {
            .chart { @for (score, label) in thresholds { span style={ "bottom:" (score) "%" } { (label) } } (svg(&label, chart)) }
            .axis { @for mark in 0..marks { span { (visible(&points[mark * (points.len() - 1) / (marks - 1)].name)) } } }
            (list("legend", ["score", "config", "code"].map(|class| html! { i.stroke.(class) {} " " (class) })))
        }
    }
}

/// Draws a small chart of one count, unless the count is always 0.
fn trend(name: &str, points: &[Point], number: impl Fn(&Point) -> usize) -> Option<Markup> {
    let graded = points.iter().filter(|point| point.scores.is_some());
    let most = graded.clone().map(&number).max().filter(|most| *most > 0)?;
    let [first, last] = [graded.clone().next()?, graded.clone().next_back()?].map(|point| grouped(number(point)));
    let trend = format!("{first} → {last}, at most {}", grouped(most));
    let path = line("score", points, |point| point.scores.map(|_| 100.0 * number(point) as f64 / most as f64));
    let chart = svg(&format!("{name}: {trend}"), html! { path.grid d="M0 100H100" {} (path) });
    Some(html! { b { (name) } small { (trend) } (chart) })
}

fn rows(rows: &[Row], noun: &str) -> Markup {
    let trend = |point: &Point| match point.change {
        Some(change) if change > 0.0 => "up",
        Some(change) if change < 0.0 => "down",
        _ => "level",
    };
    let head =
        html! { th { (capitalised(noun)) } th { "Date" } th { "Score" } th { "Change" } th.words { "Main cause" } };
    let rows = html! {
        @for row @ Row { point, .. } in rows.iter().rev() {
            @let [name, date, _, score, change, cause] = row.cells().map(visible);
            tr {
                th scope="row" { (name) }
                td { (date) }
                td { (score) "\u{a0}" @if let Some(scores) = point.scores { (grade_chip(scores)) } }
                td class=(trend(point)) { (change) }
                td.words { (cause) }
            }
        }
    };
    table(&format!("{}s", capitalised(noun)), "numbers", head, rows)
}
