//! The page of a history: the score and each kind of hatch across releases.

use super::{Document, each, grade_chip, hero, list, table, text};
use crate::history::{Point, Timeline};
use crate::report::history::{cells, overall};
use crate::rules::Rule;
use crate::support::words::{count, grouped};

pub fn render(name: &str, timeline: &Timeline) -> String {
    let points = &timeline.points;
    let mut page = Document::default();
    page.section("Score", "", scores(points));
    page.section(
        "Hatches by kind",
        "Their number in source files. Each chart has a scale of its own, from 0.",
        kinds(points),
    );
    page.section("Releases", "", releases(points));
    let latest = points.iter().rev().find_map(|point| Some((point, point.scores?)));
    let opening = latest.map(|(point, scores)| {
        let facts = [format!("At {}, with {} of source", point.name, count(point.lines as usize, "line"))];
        let config_high = scores.config + 2.0 * (scores.max - scores.total);
        hero(scores, config_high.min(100.0), &list("facts", facts.into_iter().chain(overall(timeline)).map(text)))
    });
    let preset = points.last().map_or("", |point| &point.preset.name);
    page.finish(name, &format!("{} · preset {preset}", count(points.len(), "release")), &opening.unwrap_or_default())
}

/// A path in a box of 100 by 100. A release without a value breaks the line.
fn line(class: &str, points: &[Point], height_of: impl Fn(&Point) -> Option<f64>) -> String {
    let mut is_drawing = false;
    let steps = each(points.iter().enumerate(), |(index, point)| {
        let (height, x) = (height_of(point), 100.0 * (index as f64 + 0.5) / points.len() as f64);
        let verb = if std::mem::replace(&mut is_drawing, height.is_some()) { 'L' } else { 'M' };
        // The step of no length makes a lone point show as a dot.
        height.map(|height| format!("{verb}{x:.2} {:.2}h0", 100.0 - height)).unwrap_or_default()
    });
    format!("<path class='{class}' d='{steps}'/>")
}

fn svg(label: &str, content: &str) -> String {
    format!(
        "<svg viewBox='0 0 100 100' preserveAspectRatio='none' role='img' aria-label='{}'>{content}</svg>",
        text(label)
    )
}

fn scores(points: &[Point]) -> String {
    let [first, .., last] = points else { return String::new() };
    let thresholds = [(0, "0"), (45, "D 45"), (60, "C 60"), (75, "B 75"), (90, "A 90")];
    let grid = each(thresholds, |(score, _)| format!("<path class='grid' d='M0 {}H100'/>", 100 - score));
    let labels = each(thresholds, |(score, label)| format!("<span style='bottom:{score}%'>{label}</span>"));
    let lines = line("config", points, |point| Some(point.scores?.config))
        + &line("code", points, |point| Some(point.scores?.code))
        + &line("score", points, |point| Some(point.scores?.total));
    let width = 100.0 / points.len() as f64;
    let tips = each(points.iter().enumerate(), |(index, point)| {
        let [name, date, grade, score, change, cause] = cells(point);
        let tip = text(format!("{name} {date}: {grade} {score} {change} {cause}"));
        format!("<rect x='{:.3}' width='{width:.3}' height='100'><title>{tip}</title></rect>", index as f64 * width)
    });
    let marks = points.len().min(5);
    let names =
        each(0..marks, |mark| format!("<span>{}</span>", text(&points[mark * (points.len() - 1) / (marks - 1)].name)));
    let legend = ["score", "config", "code"].map(|class| format!("<i class='stroke {class}'></i> {class}"));
    let chart = svg(
        &format!("The score from {} to {}; the table of releases has the figures", first.name, last.name),
        &(grid + &lines + &tips),
    );
    format!(
        "<div class='card'><div class='chart'>{labels}{chart}</div><div class='axis'>{names}</div>{}</div>",
        list("legend", legend)
    )
}

fn kinds(points: &[Point]) -> String {
    let graded = points.iter().filter(|point| point.scores.is_some());
    let chart = |rule: Rule| {
        let number = |point: &Point| point.hatches[rule.index()].0;
        let most = graded.clone().map(number).max().filter(|most| *most > 0)?;
        let [first, last] = [graded.clone().next()?, graded.clone().next_back()?].map(|point| grouped(number(point)));
        let course = format!("{first} → {last}, at most {}", grouped(most));
        let path = line("score", points, |point| point.scores.map(|_| 100.0 * number(point) as f64 / most as f64));
        let chart = svg(&format!("{}: {course}", rule.id()), &format!("<path class='grid' d='M0 100H100'/>{path}"));
        Some(format!("<b>{}</b><small>{course}</small>{chart}", rule.id()))
    };
    list("multiples", Rule::all().filter_map(chart))
}

fn releases(points: &[Point]) -> String {
    let rows = each(points.iter().rev(), |point| {
        let [name, date, _, score, change, cause] = cells(point).map(text);
        let chip = point.scores.map(|scores| grade_chip(scores.total)).unwrap_or_default();
        let trend = match point.change {
            Some(change) if change > 0.0 => "up",
            Some(change) if change < 0.0 => "down",
            _ => "level",
        };
        format!(
            "<tr><th scope='row'>{name}</th><td>{date}</td><td>{score}&nbsp;{chip}</td><td class='{trend}'>{change}</td><td class='words'>{cause}</td></tr>"
        )
    });
    table(
        "Releases",
        "numbers",
        "<th>Release</th><th>Date</th><th>Score</th><th>Change</th><th class='words'>Main cause</th>",
        &rows,
    )
}
