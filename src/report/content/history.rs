//! The rows and sentences of `history`.

use super::phrases;
use crate::history::{Point, Timeline};
use crate::score::grade;

pub struct History<'a> {
    pub name: &'a str,
    pub timeline: &'a Timeline,
    pub shows_all: bool,
}

pub const COLUMNS: [&str; 6] = ["Release", "Date", "Grade", "Score", "Change", "Main cause"];

pub fn cells(point: &Point) -> [String; 6] {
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
pub fn overall(timeline: &Timeline) -> Option<String> {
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
