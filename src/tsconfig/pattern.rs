//! Matches `include` and `exclude` patterns. They are not ordinary globs, since only `*`, `?` and `**` are special. In
//! `include`, wildcards skip hidden names, package folders and minified files.

use std::borrow::Cow;

use super::Version;
use crate::tree::path;

const PACKAGE_FOLDERS: [&str; 3] = ["node_modules", "bower_components", "jspm_packages"];
const MINIFIED: &str = ".min.js";

/// Returns the reason if the compiler rejects a pattern.
pub fn syntax_error(written: &str, is_include: bool) -> Option<&'static str> {
    let written = written.replace('\\', "/");
    if is_include && path::segments(&written).next_back() == Some("**") {
        return Some("ends in `**` (TS5010); end it in `**/*`");
    }
    let goes_up = path::segments(&written).skip_while(|segment| *segment != "**").any(|segment| segment == "..");
    goes_up.then_some("has `..` after `**` (TS5065); remove one of them")
}

#[derive(Debug)]
pub struct Pattern {
    /// The leading segments, which have no wildcard.
    prefix: String,
    rest: Vec<String>,
    is_include: bool,
    /// The prefix in lower case, if case is ignored. `rest` is then in lower case too.
    lower_prefix: Option<String>,
    version: Version,
}

/// The result of matching a path against a pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Fails,
    Partial,
    Complete,
}

impl Pattern {
    /// Compiles a pattern. `absolute` must be normalised.
    pub fn new(absolute: &str, is_include: bool, version: Version) -> Self {
        let is_folder = !path::name_of(absolute).contains(['.', '*', '?']);
        let whole = if is_folder { path::child(absolute, "**/*") } else { absolute.to_owned() };
        let prefix = path::folder_of(&whole[..whole.find(['*', '?']).map_or(whole.len(), |at| at + 1)]);
        let rest = path::segments(&whole[prefix.len()..]).map(str::to_owned).collect();
        Self { prefix: prefix.to_owned(), rest, is_include, lower_prefix: None, version }
    }

    pub fn ignoring_case(mut self, ignores_case: bool) -> Self {
        if ignores_case {
            self.lower_prefix = Some(self.prefix.to_lowercase());
            self.rest.iter_mut().for_each(|segment| *segment = segment.to_lowercase());
        }
        self
    }

    /// Returns the prefix and `target`, both in lower case if case is ignored.
    fn comparable<'t>(&self, target: &'t str) -> (&str, Cow<'t, str>) {
        match &self.lower_prefix {
            Some(prefix) => (prefix, target.to_lowercase().into()),
            None => (&self.prefix, target.into()),
        }
    }

    /// Returns the folder that contains all matches.
    pub fn base(&self) -> &str {
        &self.prefix
    }

    pub fn names_json(&self) -> bool {
        self.rest.last().is_some_and(|last| last.ends_with(".json"))
    }

    /// Checks whether a path matches. An `exclude` also matches everything below a match.
    pub fn matches(&self, target: &str) -> bool {
        let (prefix, target) = self.comparable(target);
        path::below(prefix, &target).is_some_and(|below| self.progress(below, true) == Progress::Complete)
    }

    /// Checks whether the compiler's walk enters `folder` for this `include`.
    pub fn enters(&self, folder: &str) -> bool {
        let (prefix, folder) = self.comparable(folder);
        match path::below(prefix, &folder) {
            Some(below) => self.progress(below, false) != Progress::Fails,
            None => path::contains(&folder, prefix),
        }
    }

    fn progress(&self, below: &str, ends_in_file: bool) -> Progress {
        let mut states = States::start(self.rest.len(), |at| self.rest[at] == "**");
        let mut names = path::segments(below).peekable();
        while let Some(name) = names.next() {
            if !self.is_include && states.progress() == Progress::Complete {
                break;
            }
            let is_file = ends_in_file && names.peek().is_none();
            states.advance(|at| self.segment_matches(&self.rest[at], name, is_file));
        }
        states.progress()
    }

    fn segment_matches(&self, segment: &str, name: &str, is_file: bool) -> bool {
        if !segment.contains(['*', '?']) {
            return segment == name;
        }
        if !self.is_include {
            return self.wildcards_match(segment, name, false);
        }
        let is_native = self.version >= Version(7, 0);
        let is_minified = is_file && name.ends_with(MINIFIED);
        let hides = name.starts_with('.') && (segment == "**" || (is_native && segment.starts_with(['*', '?'])));
        if PACKAGE_FOLDERS.contains(&name) || hides || (is_native && is_minified && !segment.contains(".min.")) {
            return false;
        }
        self.wildcards_match(segment, name, is_minified && !is_native)
    }

    fn wildcards_match(&self, segment: &str, name: &str, guards_minified: bool) -> bool {
        let guards_first = self.is_include && name.starts_with('.');
        let suffix = segment.trim_start_matches('*');
        if !guards_first && !guards_minified && suffix.len() < segment.len() && !suffix.contains(['*', '?']) {
            return name.ends_with(suffix);
        }
        let (pattern, characters) = (self.units(segment), self.units(name));
        let (star, question) = (u32::from('*'), u32::from('?'));
        let mut states = States::start(pattern.len(), |at| pattern[at] == star);
        for (position, &character) in characters.iter().enumerate() {
            states.advance(|at| {
                let is_wild = pattern[at] == star || pattern[at] == question;
                let takes_leading_dot = guards_first && position == 0 && at == 0;
                let takes_min = guards_minified && pattern[at] == star && position + MINIFIED.len() == characters.len();
                if is_wild { !takes_leading_dot && !takes_min } else { pattern[at] == character }
            });
        }
        states.progress() == Progress::Complete
    }

    /// Splits text into the units that `?` matches. These are UTF-16 units up to TypeScript 6.0, and characters in 7.
    fn units(&self, text: &str) -> Vec<u32> {
        if self.version >= Version(7, 0) {
            text.chars().map(u32::from).collect()
        } else {
            text.encode_utf16().map(u32::from).collect()
        }
    }
}

/// The set of pattern positions that a match may have reached. Tracking them all at once avoids backtracking.
struct States<R> {
    live: Vec<bool>,
    repeats: R,
}

impl<R: Fn(usize) -> bool> States<R> {
    fn start(length: usize, repeats: R) -> Self {
        let mut states = Self { live: vec![false; length + 1], repeats };
        states.live[0] = true;
        states.skip_repeats();
        states
    }

    fn advance(&mut self, accepts: impl Fn(usize) -> bool) {
        let end = self.live.len() - 1;
        self.live[end] = false;
        for at in (0..end).rev() {
            if std::mem::take(&mut self.live[at]) && accepts(at) {
                self.live[at + usize::from(!(self.repeats)(at))] = true;
            }
        }
        self.skip_repeats();
    }

    fn skip_repeats(&mut self) {
        for at in 0..self.live.len() - 1 {
            self.live[at + 1] |= self.live[at] && (self.repeats)(at);
        }
    }

    fn progress(&self) -> Progress {
        match self.live.iter().rposition(|live| *live) {
            None => Progress::Fails,
            Some(at) if at + 1 == self.live.len() => Progress::Complete,
            Some(_) => Progress::Partial,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_differences_in_7() {
        for (pattern, file, in_6, in_7) in [
            ("/p/*.a.ts", "/p/.a.ts", true, false),
            ("/p/*.*.js", "/p/b.min.js", true, false),
            ("/p/?.ts", "/p/😀.ts", false, true),
            ("/p/*.min.js", "/p/b.min.js", true, true),
            ("/p/*.js", "/p/b.min.js", false, false),
        ] {
            let matches = |major| Pattern::new(pattern, true, Version(major, 0)).matches(file);
            assert_eq!((matches(6), matches(7)), (in_6, in_7), "{pattern} on {file}");
        }
    }

    #[test]
    fn many_wildcards_do_not_backtrack() {
        let pattern = format!("/{}{}b", "**/a/".repeat(40), "*a".repeat(40));
        let file = format!("/{}{}", "a/".repeat(100), "a".repeat(200));
        assert!(!Pattern::new(&pattern, true, Version::ASSUMED).matches(&file));
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(500))]

        #[test]
        fn the_walk_reaches_every_match((written, file, version) in pattern_and_match()) {
            let [include, exclude] = [true, false].map(|is_include| Pattern::new(&written, is_include, version));
            assert!(exclude.matches(&file), "what a pattern includes, it can exclude");
            assert!(path::ancestors(path::folder_of(&file)).all(|folder| include.enters(folder)));
        }
    }

    /// Generates an `include` pattern, a file that it matches, and the compiler's version.
    fn pattern_and_match() -> impl proptest::strategy::Strategy<Value = (String, String, Version)> {
        use proptest::strategy::Strategy;

        use crate::support::soup;
        let patterns = soup("a¦b¦.¦*¦**¦?¦/¦/¦.ts¦.min.js¦😀¦node_modules¦[", 8);
        let names = soup("a¦b¦.¦/¦.ts¦.min.js¦😀¦node_modules¦[", 3);
        (patterns, names, 5..8_u16).prop_filter_map("no match", |(written, name, major)| {
            let file = written.replace('*', &name).replace('?', "a");
            let [written, file] = [written, file].map(|relative| path::join("/p", &format!("./{relative}")));
            let version = Version(major, 0);
            Pattern::new(&written, true, version).matches(&file).then_some((written, file, version))
        })
    }
}
