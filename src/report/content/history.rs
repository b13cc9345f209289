//! The rows and sentences of `history`.

use super::phrases;
use crate::history::{Point, Scores, Timeline};
use crate::support::words::{capitalised, count, difference, grouped};

pub struct History<'a> {
    pub name: &'a str,
    /// The word for one point, such as "release" or "month".
    pub noun: &'static str,
    pub timeline: &'a Timeline,
    pub shows_all: bool,
}

/// A row shows one release, or the last of several releases with the same results.
pub struct Row<'a> {
    pub point: &'a Point,
    /// The number of releases that the row stands for.
    pub releases: usize,
    noun: &'static str,
    earlier_markers: Option<usize>,
}

impl<'a> History<'a> {
    pub fn columns(&self) -> [String; 6] {
        [self.noun, "date", "grade", "score", "change", "main cause"].map(capitalised)
    }

    /// Returns a line such as "12 releases · preset strict".
    pub fn subtitle(&self) -> String {
        let points = &self.timeline.points;
        format!("{} · preset {}", count(points.len(), self.noun), points.last().map_or("", |point| &point.preset.name))
    }

    /// Returns the rows, oldest first.
    pub fn rows(&self) -> Vec<Row<'a>> {
        let points = &self.timeline.points;
        let mut rows: Vec<Row> = Vec::new();
        let mut was_unchanged = false;
        for (index, point) in points.iter().enumerate() {
            let earlier = index.checked_sub(1).map(|before| &points[before]);
            let is_unchanged = !self.shows_all && earlier.is_some_and(|earlier| has_same_results(earlier, point));
            let folded = rows.pop_if(|_| is_unchanged && was_unchanged).map_or(0, |row| row.releases);
            rows.push(Row {
                point,
                releases: folded + 1,
                noun: self.noun,
                earlier_markers: earlier.map(|it| it.markers),
            });
            was_unchanged = is_unchanged;
        }
        rows
    }

    /// Returns the last release that has a grade.
    pub fn latest(&self) -> Option<(&'a Point, Scores)> {
        self.timeline.points.iter().rev().find_map(|point| Some((point, point.scores?)))
    }

    pub fn has_range(&self) -> bool {
        self.timeline.points.iter().any(|point| point.scores.is_some_and(|scores| scores.max > scores.total))
    }

    pub fn expectation(&self) -> Option<String> {
        let expected = self.timeline.points.iter().filter(|point| point.is_expected).count();
        let how_to_confirm = "To confirm one, install its dependencies and run tsharden audit.";
        let points = count(expected, self.noun);
        (expected > 0).then(|| {
            format!("The expected grade is shown for {points}, because a base config is missing. {how_to_confirm}")
        })
    }

    /// Returns a line such as "Markers for noImplicitAny: 38 at v2.0.0, 12 at v2.4.0" for each flag, from its peak to
    /// now.
    pub fn markers(&self) -> Vec<String> {
        let points = &self.timeline.points;
        let trend = |flag: crate::tsconfig::Flag| {
            let (peak, last) = (points.iter().rev().max_by_key(|point| point.markers_of(flag))?, points.last()?);
            let at = |point: &Point| format!("{} at {}", grouped(point.markers_of(flag)), point.name);
            let since = if std::ptr::eq(peak, last) { String::new() } else { at(peak) + ", " };
            Some(format!("Markers for {}: {since}{}", flag.name(), at(last)))
        };
        self.timeline.marked_flags().iter().filter_map(trend).collect()
    }
}

fn has_same_results(earlier: &Point, point: &Point) -> bool {
    let bounds = |point: &Point| point.scores.map(|scores| (scores.total, scores.max));
    let compares = point.change.is_some() || point.scores.is_none();
    compares && bounds(earlier) == bounds(point) && earlier.markers_by_flag == point.markers_by_flag
}

impl<'a> Row<'a> {
    pub fn of(point: &'a Point, noun: &'static str) -> Self {
        Self { point, releases: 1, noun, earlier_markers: None }
    }

    pub fn cells(&self) -> [String; 6] {
        let point = self.point;
        let date = point.release.as_ref().map_or("", |release| release.date.split('T').next().unwrap_or_default());
        let markers = self.earlier_markers.filter(|earlier| *earlier != point.markers);
        let markers = markers.map(|earlier| format!("{} markers", difference(earlier, point.markers)));
        let cause = match (point.scores, self.releases) {
            (None, 1) => "no grade: no TypeScript source".to_owned(),
            (None, releases) => format!("no grade for {}", count(releases, self.noun)),
            (Some(_), 1) => match markers {
                Some(markers) if !point.cause.is_empty() => format!("{}; {markers}", point.cause),
                markers => markers.unwrap_or_else(|| point.cause.clone()),
            },
            (Some(_), releases) => format!("no change for {}", count(releases, self.noun)),
        };
        [
            point.name.clone(),
            date.to_owned(),
            point.scores.map_or('-', |scores| phrases::grade_sign(scores.total, scores.max)).to_string(),
            point.scores.map_or("-".to_owned(), |scores| phrases::range(scores.total, scores.max)),
            point.change.filter(|_| self.releases == 1).map(phrases::signed).unwrap_or_default(),
            cause,
        ]
    }
}

/// Returns a line such as "From 41.0 at v1.0.0 to 78.4 at v4.2.0: +37.4".
pub fn overall(timeline: &Timeline) -> Option<String> {
    let mut graded = timeline.points.iter().filter_map(|point| Some((point.scores?.total, &point.name)));
    let ((from, first), (to, last)) = (graded.next()?, graded.next_back()?);
    (!timeline.is_mixed())
        .then(|| format!("From {from:.1} at {first} to {to:.1} at {last}: {}", phrases::signed(to - from)))
}
