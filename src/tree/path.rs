//! Handles paths as the compiler does. They are strings with forward slashes, and are normalised without the disk.

use std::ops::Range;
use std::path::Path;

/// Returns the length of the leading `/`, or on Windows of `C:/` or `//`. It is 0 for a relative path.
fn root_length(path: &str) -> usize {
    match path.as_bytes() {
        [b'/', b'/', ..] if cfg!(windows) => 2,
        [b'/', ..] => 1,
        [drive, b':', b'/', ..] if cfg!(windows) && drive.is_ascii_alphabetic() => 3,
        _ => 0,
    }
}

pub fn is_absolute(path: &str) -> bool {
    root_length(path) > 0
}

/// Checks whether a specifier is `.` or `..`, or starts with `./` or `../`.
pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split('/').next(), Some("." | ".."))
}

pub fn from_os(path: &Path) -> Option<String> {
    let text = path.to_str()?;
    if cfg!(windows) {
        let plain = text.replacen(r"\\?\UNC\", r"\\", 1);
        return Some(plain.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    Some(text.to_owned())
}

/// Resolves `target` against `folder`, and removes `.` and `..`.
pub fn join(folder: &str, target: &str) -> String {
    let (start, rest) = if is_absolute(target) { target.split_at(root_length(target)) } else { (folder, target) };
    let mut joined = String::with_capacity(start.len() + rest.len() + 8);
    joined.push_str(start);
    for segment in segments(rest) {
        match segment {
            "." => {}
            ".." => joined.truncate(folder_of(&joined).len()),
            name => push(&mut joined, name),
        }
    }
    joined
}

/// Appends `name` to `folder` without normalising it.
pub fn child(folder: &str, name: &str) -> String {
    let mut joined = String::with_capacity(folder.len() + name.len() + 1);
    joined.push_str(folder);
    push(&mut joined, name);
    joined
}

fn push(path: &mut String, name: &str) {
    if !path.is_empty() && !path.ends_with('/') {
        path.push('/');
    }
    path.push_str(name);
}

pub fn segments(path: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    path.split('/').filter(|segment| !segment.is_empty())
}

/// Returns the parent of `path`. The root is its own parent.
pub fn folder_of(path: &str) -> &str {
    &path[..last_slash(path).unwrap_or(0).max(root_length(path))]
}

pub fn name_of(path: &str) -> &str {
    &path[last_slash(path).map_or(0, |slash| slash + 1)..]
}

fn last_slash(path: &str) -> Option<usize> {
    memchr::memrchr(b'/', path.as_bytes())
}

/// Iterates over `folder` and each folder above it.
pub fn ancestors(folder: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::successors(Some(folder), |current| Some(folder_of(current)).filter(|above| above.len() < current.len()))
}

/// Iterates over `folder` and each folder above it, up to and including `top`.
pub fn ancestors_within<'a>(folder: &'a str, top: &str) -> impl Iterator<Item = &'a str> + Clone {
    let shortest = if contains(top, folder) { top.len() } else { 0 };
    ancestors(folder).take_while(move |ancestor| ancestor.len() >= shortest)
}

/// Returns the part of `path` below `folder`. It is empty for the folder itself, and `None` for a path outside it.
pub fn below<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    let rest = path.strip_prefix(folder)?;
    if rest.is_empty() || folder.ends_with('/') { Some(rest) } else { rest.strip_prefix('/') }
}

pub fn contains(folder: &str, path: &str) -> bool {
    below(folder, path).is_some()
}

/// Returns the indices of the items below `folder`, in a list that is sorted by path.
pub fn range_below<T>(folder: &str, sorted: &[T], path_of: impl Fn(&T) -> &str) -> Range<usize> {
    let inside = child(folder, "");
    let first = sorted.partition_point(|item| *path_of(item) < *inside);
    first..first + sorted[first..].partition_point(|item| path_of(item).starts_with(&inside))
}

pub fn common_folder<'a>(a: &'a str, b: &str) -> &'a str {
    ancestors(a).find(|ancestor| contains(ancestor, b)).unwrap_or(a)
}

/// Returns the relative path from `folder` to `path`, with `..` where needed.
pub fn relative(folder: &str, path: &str) -> String {
    for (steps_up, ancestor) in ancestors(folder).enumerate() {
        if let Some(rest) = below(ancestor, path) {
            let relative_path = "../".repeat(steps_up) + rest;
            return if relative_path.is_empty() {
                ".".to_owned()
            } else {
                relative_path.trim_end_matches('/').to_owned()
            };
        }
    }
    path.to_owned()
}

/// Returns the relative path from `folder`, or the absolute path if the relative one goes far up and is longer.
pub fn shortest(folder: &str, path: &str) -> String {
    let relative_path = relative(folder, path);
    if relative_path.starts_with("../../") && relative_path.len() > path.len() {
        path.to_owned()
    } else {
        relative_path
    }
}

pub fn in_node_modules(path: &str) -> bool {
    segments(path).any(|segment| segment == "node_modules")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_and_normalises() {
        assert_eq!(join("/a/b", "../c/./d//e/"), "/a/c/d/e");
        assert_eq!(join("/a", "../../.."), "/");
        assert_eq!(join("/a", "/x/../y"), "/y");
    }

    #[test]
    fn a_shared_prefix_is_not_a_shared_folder() {
        assert!(!contains("/a/b", "/a/bc"));
        assert_eq!(common_folder("/a/b", "/a/bc"), "/a");
        assert_eq!(relative("/a/b", "/a/bc/d"), "../bc/d");
        assert_eq!(relative("/a/b", "/a"), "..");
        assert_eq!(relative("/", "/a"), "a");
    }

    #[test]
    fn ancestors_stop_at_the_top() {
        assert_eq!(ancestors("/a/b").collect::<Vec<_>>(), ["/a/b", "/a", "/"]);
        assert_eq!(ancestors_within("/a/b/c", "/a/b").collect::<Vec<_>>(), ["/a/b/c", "/a/b"]);
    }
}
