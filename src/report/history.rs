//! The score across releases: a chart and a table, or the same rows as JSON, CSV or markdown.

use serde_json::{Map, Value, json};

use super::markdown::{self, Markdown};
use super::page::{BOLD, DIM, PLAIN, Page, WIDTH, change_style, grade_style, left, right};
use super::{json, phrases};
use crate::history::{Point, SCHEMA_VERSION, Timeline};
use crate::rules::Rule;
use crate::score::grade;
use crate::support::words::{count, printable};

const CHART_ROWS: usize = 8;
const CHART_COLUMNS: usize = WIDTH - 8;
const LATEST: usize = 12;
const COLUMNS: [&str; 6] = ["Release", "Date", "Grade", "Score", "Change", "Main cause"];

pub(super) fn cells(point: &Point) -> [String; 6] {
    let date = point.release.as_ref().map_or("", |release| release.date.split('T').next().unwrap_or_default());
    [
        point.name.clone(),
        date.to_owned(),
        point.scores.map_or("-".to_owned(), |scores| grade(scores.total).to_string()),
        point.scores.map_or("-".to_owned(), |scores| phrases::range(scores.total, scores.max)),
        point.change.map(phrases::signed).unwrap_or_default(),
        if point.scores.is_some() { point.cause.clone() } else { "no grade: no TypeScript source".to_owned() },
    ]
}

/// "From 41.0 (v1.0.0) to 78.4 (v4.2.0), +37.4".
pub(super) fn overall(timeline: &Timeline) -> Option<String> {
    let mut graded = timeline.points.iter().filter_map(|point| Some((point.scores?.total, &point.name)));
    let (first, last) = (graded.next()?, graded.next_back()?);
    let sentence = format!(
        "From {:.1} at {} to {:.1} at {}: {}",
        first.0,
        first.1,
        last.0,
        last.1,
        phrases::signed(last.0 - first.0)
    );
    (!timeline.is_mixed()).then_some(sentence)
}

pub fn write(page: &mut Page, name: &str, timeline: &Timeline, shows_all: bool) {
    let points = &timeline.points;
    let preset = points.last().map_or("", |point| &point.preset.name);
    page.put(BOLD, name).put(DIM, format!(" · {} · preset {preset}", count(points.len(), "release"))).end().gap();
    chart(page, points);
    let shown = &points[if shows_all { 0 } else { points.len().saturating_sub(LATEST) }..];
    let row = |[name, date, grade, score, change, cause]: [String; 6],
               [plain, of_grade, of_change]: [anstyle::Style; 3]| {
        vec![
            left(plain, name),
            left(DIM, date),
            left(of_grade, grade),
            right(plain, score),
            right(of_change, change),
            left(plain, cause),
        ]
    };
    let styles = |point: &Point| {
        [
            PLAIN,
            point.scores.map_or(DIM, |scores| grade_style(grade(scores.total))),
            change_style(point.change.unwrap_or(0.0)),
        ]
    };
    let rows = shown.iter().map(|point| row(cells(point), styles(point)));
    page.gap()
        .table(2, &[row(COLUMNS.map(str::to_lowercase), [DIM; 3])].into_iter().chain(rows).collect::<Vec<_>>())
        .gap();
    overall(timeline).into_iter().for_each(|sentence| _ = page.paragraph(2, PLAIN, sentence));
    let mut earlier_moves: Vec<_> =
        points[..points.len() - shown.len()].iter().filter_map(|point| Some((point.change?, point))).collect();
    earlier_moves.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let moves = earlier_moves.iter().take(3).filter(|(change, _)| change.abs() >= 1.0);
    let moves: Vec<_> = moves
        .map(|(change, point)| {
            vec![
                left(PLAIN, &point.name),
                right(change_style(*change), phrases::signed(*change)),
                left(PLAIN, &point.cause),
            ]
        })
        .collect();
    if !moves.is_empty() {
        page.heading("Largest earlier changes").table(2, &moves);
    }
    if points.iter().any(|point| point.scores.is_some_and(|scores| scores.max > scores.total)) {
        page.gap().paragraph(0, DIM, "Where a config was missing, the score is a range, and its lower end is charted.");
    }
}

/// Bars of eighth blocks. Many releases share a column, which then shows the last of them.
fn chart(page: &mut Page, points: &[Point]) {
    let graded = points.iter().filter_map(|point| Some(point.scores?.total));
    let (Some(lowest), Some(highest), [first, .., last]) =
        (graded.clone().reduce(f64::min), graded.reduce(f64::max), points)
    else {
        return;
    };
    let (bottom, top) = ((((lowest - 1.0) / 10.0).floor() * 10.0).max(0.0), ((highest / 10.0).ceil() * 10.0).max(10.0));
    let (columns, each) = (points.len().min(CHART_COLUMNS), (CHART_COLUMNS / points.len()).clamp(1, 6));
    let samples: Vec<Option<f64>> = (1..=columns)
        .map(|column| points[column * points.len() / columns - 1].scores.map(|scores| scores.total))
        .collect();
    for row in (0..CHART_ROWS).rev() {
        let label = if row + 1 == CHART_ROWS { format!("{top:.0} ┤") } else { "│".to_owned() };
        page.put(DIM, format!("{label:>7}"));
        for sample in &samples {
            let eighths = sample.map_or(0, |score| {
                (((score - bottom) / (top - bottom) * (8 * CHART_ROWS) as f64).round() as usize).max(1)
            });
            let block = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"][eighths.saturating_sub(8 * row).min(8)];
            let spacing = usize::from(each > 2);
            page.put(sample.map_or(PLAIN, |score| grade_style(grade(score))), block.repeat(each - spacing))
                .indent(spacing);
        }
        page.end();
    }
    page.put(DIM, format!("{bottom:>5.0} └{}", "─".repeat(columns * each))).end();
    let room = (columns * each).saturating_sub(first.name.chars().count() + last.name.chars().count());
    page.indent(7).put(DIM, &first.name).indent(room.max(2)).put(DIM, &last.name).end();
}

pub fn as_markdown(name: &str, timeline: &Timeline) -> String {
    let mut text = Markdown::new(&format!("tsharden history of {name}"));
    overall(timeline).into_iter().for_each(|sentence| _ = text.paragraph(&sentence));
    // Newest first, so that the oldest are the ones to go if the table must be cut.
    let rows = timeline.points.iter().rev().map(|point| cells(point).map(|cell| markdown::escape(&cell)).to_vec());
    text.table(&COLUMNS, "lllrrl", rows);
    text.finish()
}

fn counts(point: &Point) -> impl Iterator<Item = (&'static str, usize)> {
    Rule::all().map(Rule::id).zip(point.hatches.iter().map(|(number, _)| *number))
}

fn fields(point: &Point) -> Value {
    let (release, scores) = (point.release.as_ref(), point.scores);
    json!({
        "name": point.name,
        "commit": release.map(|release| release.commit.to_string()),
        "date": release.map(|release| &release.date),
        "score": scores.map(|scores| scores.total),
        "grade": scores.map(|scores| grade(scores.total)),
        "configScore": scores.map(|scores| scores.config),
        "codeScore": scores.map(|scores| scores.code),
        "maxScore": scores.map(|scores| scores.max),
        "complete": point.is_complete,
        "preset": point.preset.name,
        "formulaVersion": point.formula,
        "change": point.change,
        "cause": Some(&point.cause).filter(|cause| !cause.is_empty()),
        "lines": point.lines,
    })
}

pub fn as_json(timeline: &Timeline) -> String {
    let release = |point: &Point| {
        let mut entry = fields(point);
        entry["counts"] = counts(point).collect();
        entry
    };
    json::render(
        &json!({ "schemaVersion": SCHEMA_VERSION, "releases": timeline.points.iter().map(release).collect::<Value>() }),
    )
}

pub fn as_csv(timeline: &Timeline) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        // A spreadsheet would run text that starts like a formula.
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{}", printable(text)),
        Value::String(text) => printable(text).into_owned(),
        other => other.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, point) in timeline.points.iter().enumerate() {
        let mut row: Map<String, Value> = fields(point).as_object().cloned().unwrap_or_default();
        row.extend(counts(point).map(|(rule, number)| (rule.to_owned(), number.into())));
        // Writing to memory cannot fail.
        if index == 0 {
            let _ = writer.write_record(row.keys());
        }
        let _ = writer.write_record(row.values().map(cell));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
