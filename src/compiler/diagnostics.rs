//! Reads a compiler's output, and tells a count from a run that never got as far as the types.

use super::process::Finished;
use crate::tree::lines::Position;
use crate::tree::path;

/// Reported while a config is read. They hide nothing.
const LOAD_ERRORS: [u32; 7] = [5023, 5024, 5025, 6046, 6114, 6258, 6266];

/// What the scanner and the parser report, and what the program reports about TypeScript syntax in JavaScript.
const SYNTAX_ERRORS: &[u32] = &[
    1002, 1003, 1005, 1007, 1010, 1011, 1012, 1034, 1068, 1069, 1084, 1109, 1110, 1121, 1124, 1125, 1126, 1127, 1128,
    1129, 1130, 1131, 1132, 1134, 1135, 1136, 1137, 1138, 1139, 1140, 1142, 1144, 1145, 1146, 1160, 1161, 1177, 1178,
    1179, 1180, 1181, 1185, 1198, 1199, 1206, 1209, 1228, 1260, 1351, 1352, 1353, 1357, 1359, 1381, 1382, 1385, 1386,
    1387, 1388, 1389, 1390, 1433, 1434, 1435, 1436, 1437, 1438, 1439, 1440, 1441, 1442, 1443, 1453, 1472, 1477, 1478,
    1486, 1487, 1488, 1489, 1490, 2427, 2457, 2458, 2657, 2754, 2809, 2819, 6188, 6189, 8002, 8003, 8004, 8005, 8006,
    8008, 8009, 8010, 8011, 8012, 8013, 8016, 8017, 8037, 8038, 17002, 17006, 17007, 17008, 17014, 17015, 17021, 18009,
    18016, 18026, 18029, 18030,
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    /// Absolute, or empty for an error with no place.
    pub file: String,
    pub position: Position,
    pub code: u32,
    /// Tells apart errors of one code at one place, whose wording a flag may change.
    pub ordinal: u32,
    pub message: String,
}

impl Diagnostic {
    pub fn key(&self) -> (&str, Position, u32, u32) {
        (&self.file, self.position, self.code, self.ordinal)
    }

    fn is_about_setup(&self) -> bool {
        self.file.is_empty() || (self.file.ends_with(".json") && self.code != 6307)
    }
}

/// The sorted errors in the sources, or why the run measured nothing. `folder` is where the compiler ran.
pub fn read(finished: &Finished, folder: &str, root: &str) -> Result<Vec<Diagnostic>, String> {
    let (mut errors, lists_own_file) = parse(&finished.stdout, folder);
    let is_load_error = |error: &Diagnostic| LOAD_ERRORS.contains(&error.code) && !error.file.is_empty();
    let has_errors = !errors.is_empty();
    errors.retain(|error| !is_load_error(error));
    if errors.iter().all(|error| error.is_about_setup() || SYNTAX_ERRORS.contains(&error.code))
        && let Some(error) = errors.first()
    {
        let kind = if error.is_about_setup() { "an option" } else { "a syntax" };
        let place = if error.file.is_empty() {
            String::new()
        } else {
            format!("{}:{}: ", path::relative(root, &error.file), error.position.line)
        };
        return Err(format!("{kind} error hides the type errors: {place}TS{}: {}", error.code, error.message));
    }
    let is_orderly = finished.status.success() || (has_errors && matches!(finished.status.code(), Some(1 | 2)));
    let mut complaints = finished.stderr.lines().map(str::trim).filter(|line| !line.is_empty());
    let fatal =
        complaints.clone().find(|line| line.starts_with("panic") || line.contains("Error: ") || line.contains("ERROR"));
    if !is_orderly || (fatal.is_some() && !finished.status.success()) {
        let last_words =
            fatal.or(complaints.next_back()).map(|line| format!(": {}", &line[..line.floor_char_boundary(200)]));
        return Err(format!("the compiler crashed ({}){}", finished.status, last_words.unwrap_or_default()));
    }
    errors.retain(|error| !error.is_about_setup());
    if lists_own_file || !errors.is_empty() {
        Ok(errors)
    } else {
        Err("the compiler checked no file of the project".to_owned())
    }
}

/// The errors, and whether the list of files has one that is not a library's.
fn parse(output: &str, folder: &str) -> (Vec<Diagnostic>, bool) {
    let mut errors = Vec::new();
    let mut lists_own_file = false;
    for line in output.lines().filter(|line| !line.starts_with(' ')) {
        match parse_error(line, folder) {
            Some(error) => errors.push(error),
            None => {
                let is_library = path::name_of(line).starts_with("lib.")
                    || (path::in_node_modules(line) && !path::contains(folder, line));
                lists_own_file |= path::is_absolute(line)
                    && !is_library
                    && !path::below(folder, line).is_some_and(path::in_node_modules);
            }
        }
    }
    errors.sort();
    for at in 1..errors.len() {
        let (previous, error) = (errors[at - 1].key(), errors[at].key());
        errors[at].ordinal =
            if (previous.0, previous.1, previous.2) == (error.0, error.1, error.2) { previous.3 + 1 } else { 0 };
    }
    (errors, lists_own_file)
}

/// `path(line,column): error TSnnnn: text`, where the path may hold anything, or the same with no place.
fn parse_error(line: &str, folder: &str) -> Option<Diagnostic> {
    line.match_indices("error TS").find_map(|(at, marker)| {
        let (code, message) = line[at + marker.len()..].split_once(": ")?;
        let (file, position) = match &line[..at] {
            "" => (String::new(), Position::default()),
            place => {
                let (file, numbers) = place.strip_suffix("): ")?.rsplit_once('(')?;
                let (line, column) = numbers.split_once(',')?;
                (path::join(folder, file), Position { line: line.parse().ok()?, column: column.parse().ok()? })
            }
        };
        Some(Diagnostic { file, position, code: code.parse().ok()?, ordinal: 0, message: message.to_owned() })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_paths_with_spaces_and_parentheses() {
        let output = "app/(shop)/a (1,2).ts(3,14): error TS2322: Type 'x(1,1): error TS1: y'.\n  More.\r\nerror TS5052: No.\n/lib.es5.d.ts\n";
        let (errors, lists_own_file) = parse(output, "/p");
        let keys: Vec<_> = errors.iter().map(Diagnostic::key).collect();
        assert_eq!(
            keys,
            [
                ("", Position::default(), 5052, 0),
                ("/p/app/(shop)/a (1,2).ts", Position { line: 3, column: 14 }, 2322, 0)
            ]
        );
        assert!(!lists_own_file && parse("/p/a.ts\n", "/p").1);
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn an_error_is_read_whatever_its_file_and_the_noise_around_it(
            name in crate::support::soup("a¦(¦)¦1,2¦: ¦error TS¦é¦ ", 6),
            noise in crate::support::soup("error TS¦2322¦99999999999¦: ¦(¦1,2¦): ¦\n¦\r¦ ¦é¦/¦..", 12),
        ) {
            let (errors, _) = parse(&format!("{noise}\nx{name}.ts(3,4): error TS7006: {noise}"), "/p");
            let expected = (&*format!("/p/x{name}.ts"), Position { line: 3, column: 4 }, 7006, 0);
            assert!(errors.iter().any(|error| error.key() == expected), "{errors:?}");
        }
    }
}
