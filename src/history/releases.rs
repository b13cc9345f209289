//! Chooses the revisions of a history: release tags in version order, or one commit for each week or month.

use std::collections::BTreeMap;

use globset::Glob;
use nodejs_semver::Version;

use super::Repository;
use crate::support::{Error, Result};
use crate::tree::{ObjectId, git};

#[derive(Clone, Debug)]
pub struct Release {
    pub name: String,
    pub commit: ObjectId,
    /// The commit's date, in ISO 8601.
    pub date: String,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Period {
    Week,
    Month,
}

impl Period {
    /// Returns the word for one point of a history. Without a period, the points are releases.
    pub fn noun(period: Option<Self>) -> &'static str {
        match period {
            Some(Self::Week) => "week",
            Some(Self::Month) => "month",
            None => "release",
        }
    }
}

pub struct Selector<'a> {
    pub pattern: Option<&'a str>,
    pub has_prereleases: bool,
    pub has_all_series: bool,
    pub period: Option<Period>,
    /// The date or version to start at.
    pub since: Option<&'a str>,
    /// The name of the audited package, whose series comes first.
    pub package: Option<&'a str>,
}

#[derive(Clone)]
struct Tag {
    release: Release,
    /// The text before the version. It is empty for `v1.2.3`, and `pkg` for `pkg@1.2.3`.
    series: String,
    version: Option<Version>,
}

impl Selector<'_> {
    /// Returns the chosen revisions, oldest first.
    pub fn select(&self, repository: &Repository) -> Result<Vec<Release>> {
        let mut tags = match self.period {
            Some(period) => periodic(repository, period)?,
            None => self.choose(repository, read_tags(repository)?)?,
        };
        if let Some(since) = self.since {
            let is_date = since.len() >= 4
                && since.split('-').all(|part| matches!(part.len(), 2 | 4) && part.parse::<u32>().is_ok());
            let version =
                split_version(since).or_else(|| split_version(&format!("{since}.0")).map(|(_, version)| ("", version)));
            let named = tags.iter().position(|tag| tag.release.name == since);
            match (named, version) {
                (Some(first), _) => drop(tags.drain(..first)),
                _ if is_date => tags.retain(|tag| tag.release.date.as_str() >= since),
                (_, Some((_, first))) if self.period.is_none() => {
                    tags.retain(|tag| tag.version.as_ref().is_some_and(|version| *version >= first))
                }
                _ => {
                    return Err(Error::new(
                        format!("--since {since} is neither a date nor a release"),
                        "Write it as 2025-01-31 or as v2.0.0.",
                    ));
                }
            }
            if tags.is_empty() {
                let noun = if self.period.is_some() { "commit" } else { "release" };
                return Err(Error::new(format!("there is no {noun} since {since}"), "Give --since an earlier value."));
            }
        }
        Ok(tags.into_iter().map(|tag| tag.release).collect())
    }

    fn choose(&self, repository: &Repository, mut tags: Vec<Tag>) -> Result<Vec<Tag>> {
        match self.pattern {
            Some(pattern) => {
                let glob = Glob::new(pattern)
                    .map_err(|error| Error::new(format!("--tags {pattern}: {}", error.kind()), "Write it as 'v2.*'."));
                let matcher = glob?.compile_matcher();
                tags.retain(|tag| matcher.is_match(&tag.release.name));
            }
            None => tags.retain(|tag| tag.version.is_some()),
        }
        let is_stable = |tag: &Tag| !tag.version.as_ref().is_some_and(Version::is_prerelease);
        if !self.has_prereleases && tags.iter().any(is_stable) {
            tags.retain(is_stable);
        }
        if tags.is_empty() {
            let kind = self
                .pattern
                .map_or("release tag such as v1.2.3".to_owned(), |pattern| format!("tag that matches {pattern}"));
            let advice = repository.deepen_or("Fetch the tags, choose some with --tags PATTERN, or use --every month.");
            return Err(Error::new(format!("the repository has no {kind}"), advice));
        }
        tags.sort_by(|a, b| {
            (&a.version, &a.release.date, &a.release.name).cmp(&(&b.version, &b.release.date, &b.release.name))
        });
        tags.dedup_by(|a, b| {
            a.version.is_some()
                && (&a.series, &a.version, a.release.commit) == (&b.series, &b.version, b.release.commit)
        });
        let mut by_series: BTreeMap<String, Vec<Tag>> = BTreeMap::new();
        tags.into_iter().for_each(|tag| by_series.entry(tag.series.clone()).or_default().push(tag));
        if self.pattern.is_some() || self.has_all_series {
            return Ok(interleave(by_series.into_values().collect()));
        }
        Ok(main_series(by_series, self.package, repository.name()))
    }
}

/// Prefers the audited package's own series, then the plain `v1.2.3` series unless it is very short, and then the
/// longest.
fn main_series(mut by_series: BTreeMap<String, Vec<Tag>>, package: Option<&str>, repository: &str) -> Vec<Tag> {
    let longest = by_series.values().map(Vec::len).max().unwrap_or(0);
    let unscoped = package.and_then(|name| name.rsplit('/').next());
    let plain = by_series.get("").filter(|plain| plain.len() * 4 >= longest).map(|_| "");
    let preferred =
        [package, unscoped, plain, Some(repository)].into_iter().flatten().find(|name| by_series.contains_key(*name));
    let longest = || by_series.iter().rev().max_by_key(|(_, tags)| tags.len()).map(|(name, _)| name.clone());
    let chosen =
        preferred.map(str::to_owned).or_else(longest).and_then(|name| by_series.remove(&name)).unwrap_or_default();
    // A project that changed its way of tagging keeps its earlier releases.
    let came_before = |plain: &Vec<Tag>| {
        plain
            .last()
            .zip(chosen.first())
            .is_some_and(|(last, first)| last.version < first.version && last.release.date <= first.release.date)
    };
    [by_series.remove("").filter(came_before).unwrap_or_default(), chosen].concat()
}

/// Merges series by date, and keeps each in its version order.
fn interleave(mut all: Vec<Vec<Tag>>) -> Vec<Tag> {
    all.iter_mut().for_each(|series| series.reverse());
    let next = || {
        all.iter_mut()
            .filter(|series| !series.is_empty())
            .min_by_key(|series| series.last().map(|tag| tag.release.date.clone()))?
            .pop()
    };
    std::iter::from_fn(next).collect()
}

/// Splits a tag such as `v1.2.3`, `1.2`, `pkg@1.2.3-rc.1` or `pkg-v1.2.3` into its series and its version.
fn split_version(name: &str) -> Option<(&str, Version)> {
    let starts = [0].into_iter().chain(name.match_indices(['@', '/', '-', '_']).map(|(at, _)| at + 1));
    starts.into_iter().find_map(|start| {
        let text = name[start..].strip_prefix(['v', 'V']).unwrap_or(&name[start..]);
        let (numbers, rest) = text.split_at(text.find(['-', '+']).unwrap_or(text.len()));
        let parts: Vec<u32> = numbers.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let (major, minor, patch) = match parts[..] {
            [major, minor] => (major, minor, 0),
            [major, minor, patch] => (major, minor, patch),
            _ => return None,
        };
        Some((&name[..start.saturating_sub(1)], Version::parse(format!("{major}.{minor}.{patch}{rest}")).ok()?))
    })
}

fn read_tags(repository: &Repository) -> Result<Vec<Tag>> {
    // The starred fields describe the object that an annotated tag points to.
    let format = "--format=%(refname:strip=2) %(objectname) %(committerdate:iso-strict) %(*objectname) %(*committerdate:iso-strict) %(*objecttype)";
    let listed = git::stdout(repository.top(), &["for-each-ref", format, "refs/tags"])?;
    let tag = |line: &str| {
        let (name, commit, date) = match line.split(' ').collect::<Vec<_>>()[..] {
            [name, _, _, commit, date, "commit"] | [name, commit, date, "", "", ""] => {
                (name, ObjectId::parse(commit)?, date.to_owned())
            }
            [name, _, _, _, _, "tag"] => {
                let commit = repository.commit(&format!("refs/tags/{name}")).ok()?;
                let date = git::stdout(
                    repository.top(),
                    &["log", "-1", "--no-show-signature", "--format=%cI", &commit.to_string(), "--"],
                )
                .ok()?;
                (name, commit, date.trim().to_owned())
            }
            _ => return None,
        };
        let (series, version) = split_version(name).unzip();
        let release = Release { name: name.to_owned(), commit, date };
        (!release.date.is_empty()).then(|| Tag { release, series: series.unwrap_or_default().to_owned(), version })
    };
    Ok(listed.lines().filter_map(tag).collect())
}

/// Returns the last commit of each period on the current branch.
fn periodic(repository: &Repository, period: Period) -> Result<Vec<Tag>> {
    let naming = match period {
        Period::Week => "--date=format:%G-W%V",
        Period::Month => "--date=format:%Y-%m",
    };
    let head = repository.commit("HEAD")?.to_string();
    let log = git::stdout(
        repository.top(),
        &["log", "--first-parent", "--no-show-signature", naming, "--format=%cd %H %cI", &head, "--"],
    )?;
    let mut last_of_period = BTreeMap::new();
    for line in log.lines() {
        if let [name, commit, date] = line.split(' ').collect::<Vec<_>>()[..]
            && let Some(commit) = ObjectId::parse(commit)
        {
            last_of_period.entry(name).or_insert_with(|| Release {
                name: name.to_owned(),
                commit,
                date: date.to_owned(),
            });
        }
    }
    Ok(last_of_period.into_values().map(|release| Tag { release, series: String::new(), version: None }).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_a_tag_into_series_and_version() {
        let split = |name| split_version(name).map(|(series, version)| format!("{series} {version}"));
        assert_eq!(split("v1.10.0").as_deref(), Some(" 1.10.0"));
        assert_eq!(split("@acme/core@2.0.0-rc.1").as_deref(), Some("@acme/core 2.0.0-rc.1"));
        assert_eq!(split("create-app-v3.1").as_deref(), Some("create-app 3.1.0"));
        assert_eq!([split("v2"), split("latest"), split("1.2.3.4")], [None, None, None]);
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn a_series_is_the_start_of_its_tag(name in crate::support::soup("v¦1¦.¦1.2.3¦0¦-¦+¦@¦/¦_¦rc¦é¦99999999999999999999", 8)) {
            assert!(split_version(&name).is_none_or(|(series, _)| name.starts_with(series) && series != name));
        }
    }
}
