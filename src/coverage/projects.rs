//! Measures each project's source files, and traces an imported `any` into the project that it comes from.

use std::collections::{BTreeMap, BTreeSet};

use super::script::{self, Answer, Declaration, Question};
use super::sources::{CauseId, Sources};
use super::{Coverage, ProjectCoverage, SkipReason, Tally};
use crate::audit::Report;
use crate::compiler::{Checks, Mirror, NotMeasured};
use crate::syntax::Language;
use crate::tree::path;
use crate::workspace::Role;

/// Maps a declaration in a project's source to the causes that other projects traced to its declaration file.
type Exported = BTreeMap<Declaration, Vec<CauseId>>;

pub fn measure(report: &Report, checks: &Checks) -> Coverage {
    let mut coverage = Coverage::default();
    let mut files_of: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (at, file) in report.files.iter().enumerate().filter(|(_, file)| file.is_source()) {
        match file.project() {
            _ if Language::of(&file.path).is_some_and(Language::is_component) => {
                coverage.left_out.push((at, SkipReason::Component));
            }
            Some(project) => files_of.entry(project).or_default().push(at),
            None => coverage.left_out.push((at, SkipReason::Unchecked)),
        }
    }
    let mut sources = Sources::default();
    for (project, answer) in ask_all(report, checks, &files_of, &mut sources) {
        let tally = answer.map(|answer| add(&mut coverage, &mut sources, project, &files_of[&project], answer));
        coverage.projects.push(ProjectCoverage { project, tally });
    }
    coverage.files.sort_by_key(|(file, _)| *file);
    coverage.left_out.sort_by_key(|(file, _)| *file);
    Coverage { sources: sources.ranked(), ..coverage }
}

/// Measures all projects. Each is measured after the projects that import it, so that it can explain the `any` that
/// they got from it.
fn ask_all(
    report: &Report,
    checks: &Checks,
    files_of: &BTreeMap<usize, Vec<usize>>,
    sources: &mut Sources,
) -> BTreeMap<usize, Result<Answer, NotMeasured>> {
    let config = |project: usize| report.projects[project].path();
    let edited = report.files.iter().filter(|file| file.role != Role::Generated);
    let edited: Vec<&str> = edited.map(|file| file.path.as_str()).collect();
    let mut pending: BTreeSet<usize> = files_of.keys().copied().collect();
    let mut exported: BTreeMap<usize, Exported> = BTreeMap::new();
    let mut answers = BTreeMap::new();
    while !pending.is_empty() {
        let needed: BTreeSet<&str> = pending.iter().flat_map(|project| checks.upstream_of(config(*project))).collect();
        let mut ready: Vec<usize> = pending.extract_if(.., |project| !needed.contains(config(*project))).collect();
        if ready.is_empty() {
            // The remaining projects import each other in a cycle.
            ready.extend(std::mem::take(&mut pending));
        }
        ready.sort_by_key(|project| std::cmp::Reverse(files_of[project].len()));
        let asked = ready.into_iter().map(|project| (project, exported.remove(&project).unwrap_or_default()));
        let answered = checks.in_turns(asked.collect(), |(project, wanted): (usize, Exported)| {
            let question = |mirror: &Mirror| Question {
                root: mirror.path(&report.root),
                files: files_of[&project].iter().map(|file| mirror.path(&report.files[*file].path)).collect(),
                edited: edited.iter().map(|file| mirror.path(file)).collect(),
                exported: wanted.keys().map(|it| Declaration { file: mirror.path(&it.file), ..it.clone() }).collect(),
            };
            let answer = script::ask(checks, config(project), question);
            (project, wanted, answer)
        });
        for (project, wanted, answer) in answered {
            if let Ok(answer) = &answer {
                for (users, cause) in wanted.into_values().zip(&answer.exported) {
                    cause.iter().for_each(|cause| sources.redirect(&users, (project, *cause)));
                }
                let upstream = checks.upstream_of(config(project));
                let builders = pending.iter().filter(|other| upstream.contains(&config(**other)));
                let candidates: Vec<usize> = builders.flat_map(|builder| files_of[builder].iter().copied()).collect();
                note_exported(report, &candidates, project, answer, &mut exported);
            }
            answers.insert(project, answer);
        }
    }
    answers
}

/// Records the causes that come from another project's declarations. `candidates` are the files whose declarations the
/// project may have read.
fn note_exported(
    report: &Report,
    candidates: &[usize],
    project: usize,
    answer: &Answer,
    exported: &mut BTreeMap<usize, Exported>,
) {
    let mut source_of = BTreeMap::new();
    for (at, declared) in answer.causes.iter().enumerate().filter_map(|(at, it)| Some((at, it.declared.as_ref()?))) {
        let source = *source_of.entry(&declared.file).or_insert_with(|| {
            let files = candidates.iter().map(|file| &report.files[*file]);
            let rated = files.filter_map(|file| {
                Some((similarity(&declared.file, &file.path, report.projects[file.project()?].folder())?, file))
            });
            rated.max_by_key(|(similarity, _)| *similarity).map(|(_, file)| file)
        });
        if let Some((builder, file)) = source.and_then(|file| Some((file.project()?, file.path.clone()))) {
            let declaration = Declaration { file, names: declared.names.clone() };
            exported.entry(builder).or_default().entry(declaration).or_default().push((project, at));
        }
    }
}

/// Rates how likely it is that a declaration file was built from a source of the project in `folder`. Build output
/// repeats the end of its source's path, and is near its project.
fn similarity(declaration: &str, source: &str, folder: &str) -> Option<(usize, usize, std::cmp::Reverse<usize>)> {
    let stem = [".d.ts", ".d.mts", ".d.cts"].iter().find_map(|ending| declaration.strip_suffix(ending))?;
    let ends = path::segments(stem).rev().zip(path::segments(source.rsplit_once('.')?.0).rev());
    let shared_end = ends.take_while(|(a, b)| a == b).count();
    let shared_start = path::common_folder(folder, declaration);
    let is_installed = path::below(shared_start, declaration).is_none_or(path::in_node_modules);
    (shared_end > 0 && !is_installed).then_some((shared_start.len(), shared_end, std::cmp::Reverse(source.len())))
}

/// Adds a project's answer to the coverage, and returns the project's counts.
fn add(coverage: &mut Coverage, sources: &mut Sources, project: usize, files: &[usize], answer: Answer) -> Tally {
    let mut total = Tally::default();
    sources.add_causes(project, answer.causes);
    for (file, counted) in files.iter().copied().zip(answer.files) {
        let Some(counted) = counted else {
            coverage.left_out.push((file, SkipReason::Unchecked));
            continue;
        };
        let (any, unresolved) = (counted.any.len(), counted.unresolved.len());
        let tally = Tally { identifiers: counted.identifiers, any, unresolved };
        counted.any.iter().chain(&counted.unresolved).for_each(|reached| sources.add_affected(project, file, reached));
        coverage.files.push((file, tally));
        total += tally;
    }
    coverage.total += total;
    total
}
