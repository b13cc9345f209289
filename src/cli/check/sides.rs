//! Loads the two sides that `check` compares: the change and its base.

use std::sync::Arc;

use super::super::snapshots::read_report;
use super::super::target::Target;
use crate::audit::{Report, Settings, audit};
use crate::gate::{AuditedTree, Base};
use crate::history::{Repository, Snapshot};
use crate::rules::Scanner;
use crate::support::Result;
use crate::tree::{Disk, ObjectId, Revision, Tree, path};
use crate::tsconfig::Preset;
use crate::workspace::Scope;

/// The commits that pre-commit hands to its hooks for `run --from-ref` and before a push.
pub struct CommitRange {
    from: String,
    to: String,
}

impl CommitRange {
    pub fn of_environment() -> Option<Self> {
        let [from, to] = ["PRE_COMMIT_FROM_REF", "PRE_COMMIT_TO_REF"].map(|name| std::env::var(name).ok());
        Some(Self { from: from.filter(|it| !it.is_empty())?, to: to.filter(|it| !it.is_empty())? })
    }
}

/// The two sides, as the command line names them.
pub struct Sides<'a> {
    pub base: Option<&'a str>,
    pub is_staged: bool,
    pub range: Option<CommitRange>,
}

impl Sides<'_> {
    pub fn new_name(&self) -> &str {
        self.range.as_ref().map_or(if self.is_staged { "the index" } else { "the working tree" }, |it| &it.to)
    }

    /// Opens the files of the change. Returns `None` if they are simply the files on disk.
    pub fn new_tree<'t>(&self, repository: &'t Repository, disk: &'t Disk) -> Result<Option<Box<dyn Tree + 't>>> {
        Ok(Some(match (&self.range, self.is_staged, repository.sparse(disk)?) {
            (Some(range), ..) => Box::new(repository.revision(disk, repository.commit(&range.to)?)?.prefer_disk()),
            (None, true, _) => Box::new(Revision::staged(&repository.objects, disk)?),
            (None, false, Some(sparse)) => Box::new(sparse),
            (None, false, None) => return Ok(None),
        }))
    }

    /// Returns each base's name and commit. A merge has several bases, and the first commit's base has no commit.
    pub fn bases(&self, repository: &Repository) -> Result<Vec<(&str, Option<ObjectId>)>> {
        if let Some(CommitRange { from, to }) = &self.range {
            return Ok(vec![(from, Some(repository.merge_base_of(from, repository.commit(to)?)?))]);
        }
        Ok(match (self.base, repository.parents()) {
            (Some(name), _) => vec![(name, Some(repository.merge_base(name)?))],
            (None, parents) if parents.is_empty() => vec![("the start", None)],
            (None, parents) => parents.into_iter().map(|parent| ("HEAD", Some(parent))).collect(),
        })
    }
}

/// A base that owns its files and its audit.
pub struct LoadedBase<'a> {
    pub snapshot: Snapshot,
    preset: Option<Preset>,
    audited: Option<(Revision<'a>, Report)>,
}

impl<'a> LoadedBase<'a> {
    pub fn saved(disk: &Disk, target: &Target, written: &str) -> Result<Self> {
        let snapshot = read_report(disk, target, written)?;
        Ok(Self { preset: Some(snapshot.preset.clone()), snapshot, audited: None })
    }

    /// Audits a revision. It is graded with today's settings, and keeps its own settings for comparison.
    pub fn at(
        (name, commit): (&str, Option<ObjectId>),
        repository: &'a Repository,
        disk: &'a Disk,
        scanner: &Scanner,
        target: &Target,
    ) -> Result<Self> {
        let (request, scope) = (&target.request, &target.request.scope);
        let revision = match commit {
            Some(commit) => repository.revision(disk, commit)?.prefer_disk(),
            None => Revision::empty(&repository.objects, disk),
        };
        let report = audit(&revision, scanner, request);
        if !report.unknowns.is_empty() {
            repository.require_submodules(&revision)?;
        }
        // If the base had broken settings or no code, today's settings stand in. Fixing them must not fail the check.
        let found = Settings::find(&revision, &scope.root, &scope.top, &str::to_owned).ok();
        let as_now = || Settings { accepted: Vec::new(), ..Settings::clone(&request.settings) };
        let settings = Arc::new(found.filter(|_| !report.files.is_empty()).unwrap_or_else(as_now));
        let holder = settings.file.as_deref().map_or(&*scope.root, path::folder_of);
        let preset = Preset::find(&revision, settings.preset.as_deref().unwrap_or(Preset::DEFAULT), holder).ok();
        Ok(Self {
            snapshot: Snapshot { settings, ..Snapshot::of(name, &report) },
            preset,
            audited: Some((revision, report)),
        })
    }

    pub fn base<'b>(&'b self, scope: &'b Scope) -> Base<'b> {
        let audited = self.audited.as_ref().map(|(tree, report)| AuditedTree { tree, scope, report });
        Base { snapshot: &self.snapshot, preset: self.preset.as_ref(), audited }
    }
}
