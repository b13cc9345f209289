//! A git repository: its revisions by name, each as a tree.

use crate::support::{Error, Result};
use crate::tree::{Disk, ObjectId, Objects, Revision, git, path};

const FETCH_ALL: &str = "Run `git fetch --unshallow --tags`; in GitHub Actions, check out with `fetch-depth: 0`.";

pub struct Repository {
    pub objects: Objects,
    head: Option<ObjectId>,
    is_shallow: bool,
}

impl Repository {
    /// The repository that holds `target`, which need not exist any more.
    pub fn holding(target: &str) -> Result<Self> {
        let is_bare = |folder: &&str| {
            ["HEAD", "objects", "refs"].iter().all(|name| std::path::Path::new(folder).join(name).exists())
        };
        let top = Some(target).filter(is_bare).or_else(|| git::top_folder(target)).ok_or_else(|| {
            let next_step = "Run it in a clone, or compare reports saved with `tsharden audit --format json`.";
            Error::new(format!("{target} is not in a git repository"), next_step)
        })?;
        // This fails quietly, after its first answer, when there is no commit yet.
        let output = git::run(top, &["rev-parse", "--is-shallow-repository", "--verify", "--quiet", "HEAD"])?;
        let answer = String::from_utf8_lossy(&output.stdout);
        let mut lines = answer.lines();
        let is_shallow = lines.next().ok_or_else(|| git::failure(&output))? == "true";
        Ok(Self { objects: Objects::new(top), head: lines.next().and_then(ObjectId::parse), is_shallow })
    }

    pub fn top(&self) -> &str {
        self.objects.top()
    }

    pub fn name(&self) -> &str {
        path::name_of(self.top()).trim_end_matches(".git")
    }

    /// The advice for a history that lacks something.
    pub(super) fn deepen_or(&self, otherwise: &str) -> String {
        if self.is_shallow { format!("This clone is shallow. {FETCH_ALL}") } else { otherwise.to_owned() }
    }

    pub fn commit(&self, name: &str) -> Result<ObjectId> {
        let unknown = || {
            let advice = "Check the name, or fetch it; in GitHub Actions, check out with `fetch-depth: 0`.";
            Error::new(format!("git knows no revision `{name}`"), self.deepen_or(advice))
        };
        if name.starts_with('-') {
            return Err(unknown());
        }
        let named = self.object(&["rev-parse", "--verify", "--quiet", name])?.ok_or_else(unknown)?;
        self.object(&["rev-parse", "--verify", "--quiet", &format!("{named}^{{commit}}")])?.ok_or_else(unknown)
    }

    /// Where the working tree left `name`. During a merge, the side being merged counts as part of the working tree.
    pub fn merge_base(&self, name: &str) -> Result<ObjectId> {
        let base = self.commit(name)?;
        let merging = self.object(&["rev-parse", "--verify", "--quiet", "MERGE_HEAD"])?;
        let commits: Vec<String> = [Some(base), self.head, merging].iter().flatten().map(ToString::to_string).collect();
        let arguments: Vec<&str> = ["merge-base"].into_iter().chain(commits.iter().map(String::as_str)).collect();
        let found = if self.head.is_some() { self.object(&arguments)? } else { None };
        found.ok_or_else(|| {
            let advice = "Name a branch that this one came from; in GitHub Actions, check out with `fetch-depth: 0`.";
            Error::new(format!("`{name}` and HEAD have no merge base"), self.deepen_or(advice))
        })
    }

    /// The one object that a command names. Git says "none" with exit code 1.
    fn object(&self, arguments: &[&str]) -> Result<Option<ObjectId>> {
        let output = git::run(self.top(), arguments)?;
        match output.status.code() {
            Some(0) => Ok(ObjectId::parse(String::from_utf8_lossy(&output.stdout).trim())),
            Some(1) => Ok(None),
            _ => Err(git::failure(&output)),
        }
    }

    pub fn revision<'a>(&'a self, disk: &'a Disk, commit: ObjectId) -> Result<Revision<'a>> {
        Revision::open(&self.objects, disk, commit, self.head == Some(commit))
    }
}
