//! A treemap of the source: folders sized by code and shaded by hatch density.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::parts::{list, visible};
use crate::audit::Report;

use crate::support::words::count;
use crate::tree::path;

const MAX_TILES: usize = 48;
/// The map's width divided by its height. The layout uses it to keep tiles nearly square.
const ASPECT: f64 = 2.4;
/// The densities from which each darker shade starts.
const SHADES: [f64; 4] = [5.0, 15.0, 30.0, 60.0];

struct Source<'a> {
    path: &'a str,
    identifiers: u64,
    weight: f64,
}

struct Tile<'a> {
    /// The path of a file, or of a folder with its trailing slash.
    prefix: &'a str,
    /// Whether the tile has only the files directly in the folder.
    is_shallow: bool,
    files: Vec<&'a Source<'a>>,
}

impl<'a> Tile<'a> {
    fn size(&self) -> u64 {
        self.files.iter().map(|file| file.identifiers).sum()
    }

    /// Splits a tile into its subfolders and its own files. A folder without subfolders is split into single files.
    fn parts(&self) -> Vec<Self> {
        let folder_of = |file: &Source<'a>| {
            file.path[self.prefix.len()..].find('/').map(|at| &file.path[..=self.prefix.len() + at])
        };
        let has_folders = self.files.iter().any(|file| folder_of(file).is_some());
        let mut parts: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for file in &self.files {
            parts
                .entry(folder_of(file).unwrap_or(if has_folders { self.prefix } else { file.path }))
                .or_default()
                .push(*file);
        }
        parts.into_iter().map(|(prefix, files)| Self { prefix, is_shallow: prefix == self.prefix, files }).collect()
    }
}

/// Splits the largest tile that can be split without making too many.
fn tiles<'a>(sources: &'a [Source<'a>]) -> Vec<Tile<'a>> {
    let (mut open, mut closed) =
        (vec![Tile { prefix: "", is_shallow: false, files: sources.iter().collect() }], Vec::new());
    let whole = open[0].size();
    while let Some(tile) = open.pop() {
        let is_file = !tile.prefix.is_empty() && !tile.prefix.ends_with('/');
        let parts = if is_file || tile.size() * 16 < whole { Vec::new() } else { tile.parts() };
        // A folder with half the code must be split for the map to say anything, even into many.
        let fits =
            open.len() + closed.len() + parts.len() <= MAX_TILES || (tile.size() * 2 > whole && parts.len() < 400);
        if !parts.is_empty() && fits {
            open.extend(parts)
        } else {
            closed.push(tile)
        }
        open.sort_by_cached_key(Tile::size);
    }
    closed.sort_by_cached_key(|tile| std::cmp::Reverse(tile.size()));
    closed
}

/// Left, top, width and height.
type Area = [f64; 4];

/// Lays out tiles by repeatedly splitting the list in half by size, and the area along its longer side. `sizes` must be
/// sorted, largest first.
fn lay_out(sizes: &[f64], [left, top, width, height]: Area, areas: &mut Vec<Area>) {
    if sizes.len() < 2 {
        return areas.push([left, top, width, height]);
    }
    let total: f64 = sizes.iter().sum();
    let (mut cut, mut first) = (1, sizes[0]);
    while cut + 1 < sizes.len() && first + sizes[cut] / 2.0 < total / 2.0 {
        first += sizes[cut];
        cut += 1;
    }
    let share = first / total;
    let (one, other) = match width * ASPECT > height {
        true => ([left, top, width * share, height], [left + width * share, top, width * (1.0 - share), height]),
        false => ([left, top, width, height * share], [left, top + height * share, width, height * (1.0 - share)]),
    };
    lay_out(&sizes[..cut], one, areas);
    lay_out(&sizes[cut..], other, areas);
}

pub fn render(report: &Report) -> Markup {
    let mut weights = vec![0.0; report.files.len()];
    report.findings.iter().for_each(|finding| weights[finding.file] += f64::from(finding.weight));
    let files =
        report.files.iter().zip(weights).filter(|(file, _)| file.is_source() && file.scan.syntax.identifiers > 0);
    let sources: Vec<Source> = files
        .filter_map(|(file, weight)| {
            Some(Source {
                path: path::below(&report.root, &file.path)?,
                identifiers: file.scan.syntax.identifiers.into(),
                weight,
            })
        })
        .collect();
    if sources.is_empty() {
        return html! {};
    }
    let (tiles, mut areas) = (tiles(&sources), Vec::new());
    lay_out(&tiles.iter().map(|tile| tile.size() as f64).collect::<Vec<_>>(), [0.0, 0.0, 100.0, 100.0], &mut areas);
    let legend = (0..=SHADES.len()).map(|shade| {
        let label = SHADES
            .get(shade)
            .map_or(format!("{} and more", SHADES[SHADES.len() - 1]), |limit| format!("under {limit}"));
        html! { b.sign.(format!("shade-{shade}")) {} " " (label) }
    });
    html! { .map { @for placed in tiles.iter().zip(areas) { (link(placed)) } } (list("legend", legend)) }
}

fn link((tile, [left, top, width, height]): (&Tile, Area)) -> Markup {
    // This omits the score's minimum size, which would make every small folder look pale.
    let density = 1_000.0 * tile.files.iter().map(|file| file.weight).sum::<f64>() / tile.size().max(1) as f64;
    let shade = SHADES.iter().filter(|from| density >= **from).count();
    let name = if tile.is_shallow || tile.prefix.is_empty() {
        format!("{}*", tile.prefix)
    } else {
        tile.prefix.trim_end_matches('/').to_owned()
    };
    let (folders, last) = name.split_at(name.trim_end_matches("/*").rfind('/').map_or(0, |slash| slash + 1));
    let label = visible(format!("{name}: {}, density {density:.1}", count(tile.files.len(), "file")));
    let style = format!("left:{left:.2}%;top:{top:.2}%;width:{width:.2}%;height:{height:.2}%");
    html! {
        a href="#findings" class={ "shade-" (shade) } data-path=(visible(tile.prefix)) title=(label) aria-label=(label) style=(style) {
            span { b { (format!("{density:.0}")) } " " (visible(last)) small { (visible(folders)) } }
        }
    }
}
