//! The score across releases: a chart and a table.

use owo_colors::Style;

use super::page::{BOLD, DIM, PLAIN, Page, WARN, WIDTH, change_style, left, range_style, right};
use crate::history::Point;
use crate::report::content::history::overall;
use crate::report::content::{History, phrases};

const CHART_ROWS: usize = 8;
const CHART_COLUMNS: usize = WIDTH - 8;
const LATEST: usize = 12;

pub fn write(page: &mut Page, history @ &History { name, timeline, shows_all, .. }: &History) {
    let points = &timeline.points;
    page.put(BOLD, name).put(DIM, format!(" · {}", history.subtitle())).end().gap();
    if let Some((point, scores)) = history.latest() {
        page.indent(2).put(range_style(scores.total, scores.max).bold(), phrases::grade_and_score(scores));
        page.put(DIM, format!("  at {}", point.name)).end();
    }
    history.expectation().inspect(|line| _ = page.paragraph(2, WARN, line));
    chart(page.gap(), points);
    let rows = history.rows();
    let (earlier, shown) = rows.split_at(if shows_all { 0 } else { rows.len().saturating_sub(LATEST) });
    let row = |[name, date, grade, score, change, cause]: [String; 6], [plain, of_grade, of_change]: [Style; 3]| {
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
        let of_grade = point.scores.map_or(DIM, |scores| range_style(scores.total, scores.max));
        [PLAIN, of_grade, change_style(point.change.unwrap_or(0.0))]
    };
    let rows = shown.iter().map(|it| row(it.cells(), styles(it.point)));
    let titles = row(history.columns().map(|it| it.to_lowercase()), [DIM; 3]);
    page.gap().table([titles].into_iter().chain(rows)).gap();
    overall(timeline).into_iter().chain(history.markers()).for_each(|sentence| _ = page.paragraph(2, PLAIN, sentence));
    let mut earlier_moves: Vec<_> = earlier.iter().filter_map(|row| Some((row.point.change?, row.point))).collect();
    earlier_moves.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let moves = earlier_moves.iter().take(3).filter(|(change, _)| change.abs() >= 1.0);
    let moves = moves.map(|&(change, point)| {
        vec![left(PLAIN, &point.name), right(change_style(change), phrases::signed(change)), left(PLAIN, &point.cause)]
    });
    page.titled_table("Largest earlier changes", moves);
    if history.has_range() {
        page.gap().paragraph(0, DIM, "A score is a range where a config was missing. The chart shows the lower end.");
    }
}

/// Draws bars with block characters. If several releases share a column, it shows the last of them.
fn chart(page: &mut Page, points: &[Point]) {
    let graded = points.iter().filter_map(|point| Some(point.scores?.total));
    let (Some(lowest), Some(highest), [first, .., last]) =
        (graded.clone().reduce(f64::min), graded.reduce(f64::max), points)
    else {
        return;
    };
    let (bottom, top) = ((((lowest - 1.0) / 10.0).floor() * 10.0).max(0.0), ((highest / 10.0).ceil() * 10.0).max(10.0));
    let (columns, each) = (points.len().min(CHART_COLUMNS), (CHART_COLUMNS / points.len()).clamp(1, 6));
    let samples: Vec<_> = (1..=columns).map(|column| points[column * points.len() / columns - 1].scores).collect();
    for row in (0..CHART_ROWS).rev() {
        let label = if row + 1 == CHART_ROWS { format!("{top:.0} ┤") } else { "│".to_owned() };
        page.put(DIM, format!("{label:>7}"));
        for sample in &samples {
            let eighths = sample.map_or(0, |score| {
                (((score.total - bottom) / (top - bottom) * (8 * CHART_ROWS) as f64).round() as usize).max(1)
            });
            let block = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"][eighths.saturating_sub(8 * row).min(8)];
            let spacing = usize::from(each > 2);
            page.put(sample.map_or(PLAIN, |score| range_style(score.total, score.max)), block.repeat(each - spacing))
                .indent(spacing);
        }
        page.end();
    }
    page.put(DIM, format!("{bottom:>5.0} └{}", "─".repeat(columns * each))).end();
    let room = (columns * each).saturating_sub(first.name.chars().count() + last.name.chars().count());
    page.indent(7).put(DIM, &first.name).indent(room.max(2)).put(DIM, &last.name).end();
}
