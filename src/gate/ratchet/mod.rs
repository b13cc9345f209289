//! Flags that stay off, and under which no new error gets in: the checker runs with them on both sides.

mod errors;

use std::collections::BTreeMap;

use super::{AuditedTree, Detail, Gate, Loss};
use crate::audit::settings::LossKind;
use crate::compiler::{Checks, Diagnostic, NotMeasured, Tools, Trial, side_by_side};
use crate::history::Texts;
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::{Project, is_fixture};

/// A run without the flags is made if one error in this many looks unrelated to them.
const STRANGERS_WORTH_A_RUN: usize = 5;

pub struct Ratchet {
    pub flags: FlagSet,
    /// Those that every project has on already.
    pub on: FlagSet,
    /// Those that are off, and would bring no error.
    pub free: FlagSet,
    /// The errors that the flags bring, the new ones too. `None` if not every project was measured.
    pub left: Option<usize>,
    /// A few of those look as if they were there without the flags too.
    pub is_upper_bound: bool,
    pub fixed: usize,
    pub unmeasured: Vec<Unmeasured>,
}

pub struct Unmeasured {
    pub config: String,
    pub is_at_base: bool,
    pub why: NotMeasured,
}

/// The errors of one tree, sorted, and each once however many configs report it.
#[derive(Default)]
struct Errors {
    all: Vec<Diagnostic>,
    unmeasured: Vec<(String, NotMeasured)>,
}

struct Side<'a> {
    checks: Checks<'a>,
    /// Those that lack one of the flags.
    projects: Vec<&'a Project>,
}

impl Gate<'_> {
    pub fn apply_ratchet(&mut self, flags: FlagSet, tools: &Tools, before: AuditedTree, now: AuditedTree) {
        let measure = |audited: &AuditedTree| {
            let side = Side::new(*audited, tools, flags);
            let errors = side.errors(flags);
            // Only today's code can show that a flag is free, and the mirror of the base can go.
            let outlook = std::ptr::eq(audited.report, now.report).then(|| side.outlook(flags, &errors));
            (errors, outlook)
        };
        let mut measured = side_by_side(&[now, before], measure).into_iter();
        let ((is, outlook), (was, _)) = (measured.next().unwrap_or_default(), measured.next().unwrap_or_default());
        let Outlook { on, free, unrelated, is_upper_bound } = outlook.unwrap_or_default();

        let is_ours = |error: &&Diagnostic| now.scope.holds(&error.file) && !now.scope.patterns.ignores(&error.file);
        let [old, new] = [&was, &is].map(|errors| errors.all.iter().filter(is_ours).collect::<Vec<_>>());
        let texts = Texts { root: &now.report.root, old: Some(before.tree), new: Some(now.tree) };
        let [fixed, added] = errors::unpaired(&self.comparison, &texts, [&old, &new]);
        let fixed = fixed.len();
        let left = new.iter().filter(|error| !contains(&unrelated, error)).count();
        let of_side = |errors: &Errors, is_at_base| {
            let one = move |(config, why): &(String, NotMeasured)| Unmeasured {
                config: config.clone(),
                is_at_base,
                why: why.clone(),
            };
            errors.unmeasured.iter().map(one).collect::<Vec<_>>()
        };
        let mut unmeasured = of_side(&is, false);
        // An error may have been there all along in a project that could not be measured at the base.
        let (in_doubt, added): (Vec<_>, Vec<_>) = added.into_iter().partition(|error| {
            let project = self.comparison.new.find(&path::relative(texts.root, &error.file));
            let project = project.and_then(|file| self.comparison.earlier(file)?.project);
            let config = project.map(|at| before.report.projects[at].path());
            was.unmeasured.iter().any(|(unknown, _)| config.is_none_or(|config| config == unknown))
        });
        unmeasured.extend(of_side(&was, true).into_iter().filter(|_| !in_doubt.is_empty()));
        let is_whole = is.unmeasured.is_empty();
        let (left, fixed) = (is_whole.then_some(left), if is_whole { fixed } else { 0 });
        self.ratchet = Some(Ratchet { flags, on, free, left, is_upper_bound, fixed, unmeasured });
        let loss = |error: &Diagnostic| Loss {
            kind: LossKind::NewError,
            path: error.file.clone(),
            line: Some(error.position.line),
            detail: Detail::Error(error.clone()),
        };
        self.add(added.into_iter().map(loss).collect());
    }
}

#[derive(Default)]
struct Outlook {
    on: FlagSet,
    free: FlagSet,
    /// The errors that are there without the flags, if there was cause to look.
    unrelated: Vec<Diagnostic>,
    is_upper_bound: bool,
}

impl<'a> Side<'a> {
    fn new(audited: AuditedTree<'a>, tools: &'a Tools<'a>, flags: FlagSet) -> Self {
        let report = audited.report;
        let mut projects: Vec<&Project> = report.graded.iter().map(|graded| &report.projects[graded.project]).collect();
        projects.retain(|it| {
            !raised(it, flags).is_empty() && !path::below(&report.root, it.path()).is_some_and(is_fixture)
        });
        Self { checks: Checks::new(audited.tree, audited.scope, tools), projects }
    }

    fn errors(&self, flags: FlagSet) -> Errors {
        let by_config: BTreeMap<String, FlagSet> =
            self.projects.iter().map(|project| (project.path().to_owned(), raised(project, flags))).collect();
        let configs: Vec<&str> = self.projects.iter().map(|project| project.path()).collect();
        let mut errors = Errors::default();
        for (config, outcome) in self.checks.check(&Trial { flags: by_config, ..Trial::default() }, &configs) {
            match outcome {
                Ok(checked) => errors.all.extend_from_slice(&checked.errors),
                Err(why) => errors.unmeasured.push((config, why)),
            }
        }
        errors.all.sort_by(|a, b| a.key().cmp(&b.key()));
        errors.all.dedup_by(|a, b| a.key() == b.key());
        errors
    }

    /// Further runs are made only where the errors at hand suggest that they would tell something.
    fn outlook(&self, flags: FlagSet, errors: &Errors) -> Outlook {
        let on = flags.filter(|flag| self.projects.iter().all(|project| raised(project, FlagSet::of(flag)).is_empty()));
        let off = flags - on;
        if !errors.unmeasured.is_empty() || errors.all.is_empty() {
            return Outlook { on, free: off.filter(|_| errors.unmeasured.is_empty()), ..Outlook::default() };
        }
        let strangers = errors.all.iter().filter(|error| !off.iter().any(|flag| looks_like(flag, error))).count();
        let suspects = off.filter(|flag| !errors.all.iter().any(|error| looks_like(flag, error)));
        let has_cause =
            strangers > 0 && (!suspects.is_empty() || strangers * STRANGERS_WORTH_A_RUN >= errors.all.len());
        let unrelated = if has_cause { self.errors(FlagSet::default()).all } else { Vec::new() };
        let brings_none =
            |errors: &Errors| errors.unmeasured.is_empty() && errors.all.iter().all(|it| contains(&unrelated, it));
        let free = if brings_none(errors) {
            off
        } else {
            suspects.filter(|flag| brings_none(&self.errors(FlagSet::of(flag))))
        };
        Outlook { on, free, unrelated, is_upper_bound: strangers > 0 && !has_cause }
    }
}

fn contains(sorted: &[Diagnostic], error: &Diagnostic) -> bool {
    sorted.binary_search_by(|other| other.key().cmp(&error.key())).is_ok()
}

/// What a project lacks of the flags. `strict` stands for its members, and strictNullChecks comes along where needed.
fn raised(project: &Project, flags: FlagSet) -> FlagSet {
    let version = project.flags.version;
    let members =
        FlagSet::matching(|it| flags.contains(Flag::STRICT) && it.is_strict_member() && it.exists_in(version));
    let needed =
        FlagSet::of(Flag::STRICT_NULL_CHECKS).filter(|_| flags.iter().any(|flag| flag.row().needs_null_checks));
    ((flags - FlagSet::of(Flag::STRICT)) | members | needed) - project.flags.surely_safe()
}

/// Whether an error is of the kind that a flag brings. It only decides which runs are worth making.
fn looks_like(flag: Flag, error: &Diagnostic) -> bool {
    let mentions = |words: &[&str]| words.iter().any(|word| error.message.contains(word));
    let has_code = |flag: Flag| flag.error_codes().contains(&error.code.number());
    // The other errors of these flags have general codes, so only the message points to the flag.
    has_code(flag)
        || match flag.name() {
            "strict" => Flag::all().any(|member| member.is_strict_member() && looks_like(member, error)),
            "strictNullChecks" => mentions(&["undefined", "null", "never"]),
            "noUncheckedIndexedAccess" => mentions(&["undefined"]) && !mentions(&["exactOptionalPropertyTypes"]),
            "useUnknownInCatchVariables" => mentions(&["unknown", "'{}'"]),
            "strictFunctionTypes" => mentions(&["Types of parameters"]),
            "noImplicitAny" => mentions(&["implicitly"]) && !Flag::all().any(has_code),
            "noUnusedLocals" | "noUnusedParameters" => mentions(&["is never read", "but never used", "are unused"]),
            name => !flag.only_adds_errors() && mentions(&[name]),
        }
}
