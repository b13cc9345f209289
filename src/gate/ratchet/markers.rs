//! Finds the errors that a marker hides but does not name.
//!
//! A `@ts-expect-error` hides every error on its line. So the compiler runs with the markers disabled, and the errors
//! under each marker are compared with the codes in `tsharden(flag): TS2532, TS2345`.

use std::collections::BTreeMap;

use crate::audit::Report;
use crate::compiler::Diagnostic;
use crate::gate::AuditedTree;
use crate::syntax::{Language, Layout};
use crate::tree::lines::Lines;

/// The compiler reports one mistake under several codes, as with `rows[0].a` and `row.a`. The first stands for all.
const EQUIVALENT_CODES: [&[&str]; 2] = [
    &["TS2532", "TS2531", "TS2533", "TS18047", "TS18048", "TS18049"], // The value may be null or undefined.
    &["TS2571", "TS18046"],                                           // The value is of type `unknown`.
];

/// The errors under each marker, by the marker's index among the hatches.
pub(super) type Hidden = BTreeMap<usize, Vec<Diagnostic>>;

/// The markers of one tree.
pub(super) struct Markers<'a> {
    report: &'a Report,
    /// The files that have markers, by path.
    files: BTreeMap<&'a str, MarkedFile>,
}

struct MarkedFile {
    /// The text with each marker disabled. No offset differs from the original.
    text: String,
    markers: Vec<Marker>,
}

struct Marker {
    /// The index among the hatches.
    hatch: usize,
    line: u32,
    /// The offset after the `-->` of a marker in a Vue template.
    template_offset: Option<usize>,
    codes: Vec<String>,
}

impl<'a> Markers<'a> {
    /// Reads the markers of the files that some config checks.
    pub fn read(AuditedTree { tree, report, .. }: AuditedTree<'a>) -> Self {
        let hatches: Vec<_> = report.findings.iter().enumerate().filter(|(_, hatch)| !hatch.marks.is_empty()).collect();
        let mut files = BTreeMap::new();
        for of_file in hatches.chunk_by(|a, b| a.1.file == b.1.file) {
            let file = report.file_of(of_file[0].1);
            let Some(original) = file.project().and_then(|_| tree.read_text(&file.path).ok()) else { continue };
            let (lines, mut text, mut markers) = (Lines::new(&original), original.clone(), Vec::new());
            for (hatch, finding) in of_file {
                let start = lines.offset(finding.range.start);
                let Some(comment) = original[start..].strip_prefix('@') else { continue };
                text.replace_range(start..=start, "_");
                let end = comment.starts_with("vue").then(|| comment.find("-->")).flatten();
                let template_offset = end.map(|end| start + "@".len() + end + "-->".len());
                markers.push(Marker {
                    hatch: *hatch,
                    line: finding.line(),
                    template_offset,
                    codes: named_codes(comment),
                });
            }
            files.insert(&*file.path, MarkedFile { text, markers });
        }
        Self { report, files }
    }

    pub fn count(&self) -> usize {
        self.files.values().map(|file| file.markers.len()).sum()
    }

    pub fn hatches(&self) -> impl Iterator<Item = usize> {
        self.files.values().flat_map(|file| &file.markers).map(|marker| marker.hatch)
    }

    /// Returns the contents of the marked files, with their markers disabled.
    pub fn disabled(&self) -> BTreeMap<String, Vec<u8>> {
        self.files.iter().map(|(path, file)| ((*path).to_owned(), file.text.clone().into_bytes())).collect()
    }

    /// Splits sorted errors into those that the user's compiler shows and those that a marker hides.
    pub fn split(&self, errors: &[Diagnostic]) -> (Vec<Diagnostic>, Hidden) {
        let (mut visible, mut hidden) = (Vec::new(), Hidden::new());
        for of_file in errors.chunk_by(|a, b| a.file == b.file) {
            let Some(file) = self.files.get(&*of_file[0].file) else {
                visible.extend_from_slice(of_file);
                continue;
            };
            let lines = Lines::new(&file.text);
            let layout =
                (Language::of(&of_file[0].file) == Some(Language::Vue)).then(|| Layout::of(&file.text, Language::Vue));
            for error in of_file {
                let in_template = || file.marker_before_node(layout.as_ref()?, lines.offset(error.position));
                match in_template().or_else(|| file.marker_above(&lines, error.position.line)) {
                    Some(marker) => hidden.entry(marker.hatch).or_default().push(error.clone()),
                    None => visible.push(error.clone()),
                }
            }
        }
        (visible, hidden)
    }

    /// Returns the errors under a marker that it does not excuse.
    ///
    /// For each code, a marker excuses as many errors as it names, or as many as it hid `before` the change. Beyond
    /// those, only errors that are `new` count.
    pub fn unexcused<'e>(
        &self,
        hatch: usize,
        errors: &'e [Diagnostic],
        before: &[Diagnostic],
        is_new: &dyn Fn(&Diagnostic) -> bool,
    ) -> Vec<&'e Diagnostic> {
        let file = self.files.get(&*self.report.file_of(&self.report.findings[hatch]).path);
        let marker = file.and_then(|file| file.markers.iter().find(|marker| marker.hatch == hatch));
        let code_of = |error: &Diagnostic| canonical(&error.code.to_string());
        let mut by_code: BTreeMap<String, Vec<&Diagnostic>> = BTreeMap::new();
        errors.iter().for_each(|error| by_code.entry(code_of(error)).or_default().push(error));
        let beyond_the_excused = |(code, errors): (String, Vec<&'e Diagnostic>)| {
            let named = marker.iter().flat_map(|marker| &marker.codes).filter(|named| **named == code).count();
            let excused = named.max(before.iter().filter(|error| code_of(error) == code).count());
            let excess = errors.len().saturating_sub(excused);
            errors.into_iter().rev().filter(|error| is_new(error)).take(excess)
        };
        let mut unexcused: Vec<&Diagnostic> = by_code.into_iter().flat_map(beyond_the_excused).collect();
        unexcused.sort();
        unexcused
    }
}

impl MarkedFile {
    /// Looks for a marker as the compiler does: upwards from the error, past blank lines and `//` lines.
    fn marker_above(&self, lines: &Lines, error_line: u32) -> Option<&Marker> {
        for line in (1..error_line).rev() {
            let from = self.markers.partition_point(|marker| marker.line < line);
            let mut on_line = self.markers[from..].iter().take_while(|marker| marker.line == line);
            if let Some(marker) = on_line.find(|marker| marker.template_offset.is_none()) {
                return Some(marker);
            }
            lines.text_of(line).map(str::trim).filter(|text| text.is_empty() || text.starts_with("//"))?;
        }
        None
    }

    /// In a Vue template, a marker covers the opening tag or the run of text that follows it.
    fn marker_before_node(&self, layout: &Layout, offset: usize) -> Option<&Marker> {
        let node = layout.template_node_at(offset)?;
        let precedes =
            |end: usize| end <= node.range.start && self.text[end..node.joined_start.max(end)].trim().is_empty();
        self.markers.iter().rfind(|marker| marker.template_offset.is_some_and(precedes))
    }
}

/// Reads the codes from `… tsharden(flag): TS2532, TS2532 Object is possibly 'undefined'.`
fn named_codes(comment: &str) -> Vec<String> {
    let line = comment.lines().next().unwrap_or_default();
    let list = line.split_once(')').and_then(|(_, rest)| rest.strip_prefix(':')).unwrap_or_default();
    let mut codes = Vec::new();
    for word in list.split_whitespace() {
        let code = word.split(|letter: char| !letter.is_ascii_alphanumeric()).next().unwrap_or_default();
        codes.push(canonical(code));
        if !word.ends_with(',') {
            break;
        }
    }
    codes
}

fn canonical(code: &str) -> String {
    EQUIVALENT_CODES.iter().find(|codes| codes.contains(&code)).map_or(code, |codes| codes[0]).to_owned()
}

#[test]
fn the_codes_end_where_the_message_starts() {
    let codes = |rest: &str| named_codes(&format!("ts-expect-error tsharden(a, b){rest}\nf(): TS9"));
    assert_eq!(codes(": TS1, TS1, TS2 Type 'A', TS3 (b): TS4"), ["TS1", "TS1", "TS2"]);
    assert_eq!(codes(": TS1, TS18048*/}"), ["TS1", "TS2532"]);
    assert!(codes("").is_empty());
}
