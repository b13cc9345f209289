//! Looks up the revisions of a git repository, and opens each as a tree.

use crate::support::words::shell_word;
use crate::support::{Error, Result};
use crate::tree::{Disk, ObjectId, Objects, Revision, Sparse, git, path};

const FETCH_ALL: &str = "Run `git fetch --unshallow --tags`; in GitHub Actions, check out with `fetch-depth: 0`.";
const USUAL_BRANCHES: [&str; 6] = ["main", "master", "trunk", "develop", "dev", "canary"];

pub struct Repository {
    pub objects: Objects,
    head: Option<ObjectId>,
    is_shallow: bool,
}

impl Repository {
    /// Opens the repository that contains `target`. The path need not exist any more.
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

    /// Returns the advice to fetch more history if the clone is shallow, and `otherwise` if it is not.
    pub(super) fn deepen_or(&self, otherwise: &str) -> String {
        if self.is_shallow { format!("This clone is shallow. {FETCH_ALL}") } else { otherwise.to_owned() }
    }

    pub fn commit(&self, name: &str) -> Result<ObjectId> {
        let unknown = || {
            let advice = "Check the name, or fetch it; in GitHub Actions, check out with `fetch-depth: 0`.";
            Error::new(format!("git cannot find the revision `{name}`"), self.deepen_or(advice))
        };
        if name.starts_with('-') {
            return Err(unknown());
        }
        let named = self.object(&["rev-parse", "--verify", "--quiet", name])?.ok_or_else(unknown)?;
        self.object(&["rev-parse", "--verify", "--quiet", &format!("{named}^{{commit}}")])?.ok_or_else(unknown)
    }

    /// Returns the merge base of `name` and the working tree. During a merge, the working tree includes the merged
    /// branch.
    pub fn merge_base(&self, name: &str) -> Result<ObjectId> {
        let base = self.commit(name)?;
        let commits: Vec<String> = [base].into_iter().chain(self.parents()).map(|commit| commit.to_string()).collect();
        let arguments: Vec<&str> = ["merge-base"].into_iter().chain(commits.iter().map(String::as_str)).collect();
        let found = if self.head.is_some() { self.object(&arguments)? } else { None };
        found.ok_or_else(|| {
            let advice = "Name a branch that this one came from; in GitHub Actions, check out with `fetch-depth: 0`.";
            Error::new(format!("`{name}` and HEAD have no merge base"), self.deepen_or(advice))
        })
    }

    /// Guesses the branch that pull requests are merged into. It is the remote's default branch if git knows that.
    pub fn default_branch(&self) -> Option<String> {
        let format = "--format=%(refname) %(symref:short)";
        let listed = git::stdout(self.top(), &["for-each-ref", format, "refs/remotes", "refs/heads"]).ok()?;
        let refs: Vec<(&str, &str)> = listed.lines().filter_map(|line| line.split_once(' ')).collect();
        let target_of = |wanted: &str| refs.iter().find(|(name, _)| *name == wanted).map(|(_, target)| *target);
        let mut remotes: Vec<&str> =
            refs.iter().filter_map(|(name, _)| name.strip_prefix("refs/remotes/")?.split('/').next()).collect();
        remotes.sort_by_key(|remote| *remote != "origin");
        remotes.dedup();
        let of_remote = |remote: &&str| {
            let target = target_of(&format!("refs/remotes/{remote}/HEAD")).filter(|target| !target.is_empty());
            let mut usual = USUAL_BRANCHES.iter().map(|branch| format!("{remote}/{branch}"));
            target
                .map(str::to_owned)
                .or_else(|| usual.find(|name| target_of(&format!("refs/remotes/{name}")).is_some()))
        };
        let local: Vec<&str> = refs.iter().filter_map(|(name, _)| name.strip_prefix("refs/heads/")).collect();
        let only_one = local.first().copied().filter(|_| local.len() == 1);
        let of_local = USUAL_BRANCHES.into_iter().find(|branch| local.contains(branch)).or(only_one);
        remotes.iter().find_map(of_remote).or(of_local.map(str::to_owned))
    }

    /// Returns the merge base of two revisions.
    pub fn merge_base_of(&self, from: &str, to: ObjectId) -> Result<ObjectId> {
        let found = self.object(&["merge-base", &self.commit(from)?.to_string(), &to.to_string()])?;
        let advice = || self.deepen_or("Name a branch that it came from.");
        found.ok_or_else(|| Error::new(format!("`{from}` and {to} have no merge base"), advice()))
    }

    /// Returns the parents of the next commit. The first commit has none, and a merge has several.
    pub fn parents(&self) -> Vec<ObjectId> {
        let recorded = std::fs::read_to_string(path::child(&git::own_folder(self.top()), "MERGE_HEAD"));
        // A merge without conflicts runs its hook before it writes that file, and names its sides in variables.
        let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        let announced: Vec<ObjectId> =
            names.filter_map(|name| ObjectId::parse(name.strip_prefix("GITHEAD_")?)).collect();
        let merged = recorded.map_or(announced, |text| text.lines().filter_map(ObjectId::parse).collect());
        self.head.into_iter().chain(merged.into_iter().filter(|side| Some(*side) != self.head)).collect()
    }

    /// Opens a sparse checkout, including the files that are not on disk. Returns `None` if the checkout is not sparse.
    pub fn sparse<'a>(&'a self, disk: &'a Disk) -> Result<Option<Sparse<'a>>> {
        if !git::config(self.top()).is_sparse {
            return Ok(None);
        }
        self.prefetch(self.head.as_slice());
        Sparse::open(&self.objects, disk).map(Some)
    }

    /// In a partial clone, fetches the files of these commits in one batch.
    pub fn prefetch(&self, commits: &[ObjectId]) {
        self.objects.fetch_files_of(commits);
    }

    /// Fails if `base` needs a commit of a submodule that is not fetched, unless the submodule is still at that commit.
    pub fn require_submodules(&self, base: &Revision) -> Result<()> {
        for (folder, commit) in base.unread_submodules() {
            let below = path::relative(self.top(), &folder);
            let staged = self.object(&["rev-parse", "--verify", "--quiet", &format!(":{below}")])?;
            let is_there = std::path::Path::new(&folder).join(".git").exists();
            if is_there || staged.is_some_and(|staged| staged != commit) {
                let (word, init) = (shell_word(&below), if is_there { "" } else { "git submodule update --init && " });
                let next_step = format!("In {}, run `{init}git -C {word} fetch origin {commit}`.", self.top());
                return Err(Error::new(
                    format!("the submodule {below} does not have the commit that the base uses"),
                    next_step,
                ));
            }
        }
        Ok(())
    }

    /// Runs a git command that prints one object id. Git exits with 1 if there is no such object.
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
