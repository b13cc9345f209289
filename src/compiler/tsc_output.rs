//! Reads output in tsc's form, and tells a count from a run that never got as far as the types.

use super::job::{Job, Reading};
use super::process::{Finished, shortened};
use super::{Code, Diagnostic, NotMeasured};
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::Flag;

/// These errors are reported while a config is read, and hide no other.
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

#[derive(Default)]
struct Output<'a> {
    errors: Vec<Diagnostic>,
    /// The code and message of each error that has no place.
    placeless: Vec<(Code, &'a str)>,
    files: Vec<String>,
    unknown: Vec<&'a str>,
}

/// Reads a run that had `--listFiles`.
pub(super) fn read(finished: &Finished, job: &Job) -> Result<Reading, NotMeasured> {
    let Output { errors, placeless, files, unknown } = parse(&finished.stdout, &job.folder());
    if let Some((code, message)) = placeless.first() {
        let is_empty = matches!(code, Code::TypeScript(18003));
        return Err(if is_empty {
            NotMeasured::NoFiles
        } else {
            NotMeasured::OptionError(format!("{code}: {}", job.mirror.real_text(message)))
        });
    }
    if errors.iter().any(|error| rejects_new_flag(error, job)) {
        return Err(NotMeasured::LacksFlag { typescript: job.checker.exact.clone() });
    }
    let has_errors = !errors.is_empty();
    let errors = unmasked(errors, job)?;
    // The files are listed last, so without them the errors may be cut short.
    let is_whole = has_errors && !files.is_empty() && finished.fatal_line().is_none();
    let is_orderly = finished.status.success() || (is_whole && matches!(finished.status.code(), Some(1 | 2)));
    if !is_orderly {
        return Err(finished.failure());
    }
    let is_own = |file: &String| {
        let real = job.mirror.real(file);
        let is_installed = path::in_node_modules(path::below(job.config.folder(), &real).unwrap_or(&real));
        let is_built_in = path::name_of(file).starts_with("lib.") && file.ends_with(".d.ts") && real == *file;
        !is_installed && !is_built_in
    };
    let files: Vec<String> = files.into_iter().filter(is_own).collect();
    // Plugins may chatter, but an error in another form must not pass for none.
    match unknown.iter().find(|line| files.is_empty() || line.to_ascii_lowercase().contains("error")) {
        Some(line) => Err(NotMeasured::UnknownOutput(shortened(line))),
        None if files.is_empty() && errors.is_empty() => Err(NotMeasured::NoFiles),
        None => Ok(Reading { errors, files: Some(files) }),
    }
}

/// Whether an edit gave the config a flag that the installed compiler does not know, as after a stale install.
fn rejects_new_flag(error: &Diagnostic, job: &Job) -> bool {
    let option = error.message.split('\'').nth(1).filter(|_| matches!(error.code, Code::TypeScript(5023 | 5025)));
    option.is_some_and(|name| Flag::named(name).is_some() && !job.config.options.contains_key(name))
}

/// Gives the errors in sources, unless they are all of a kind after which the compiler stops.
fn unmasked(mut errors: Vec<Diagnostic>, job: &Job) -> Result<Vec<Diagnostic>, NotMeasured> {
    let is_among =
        |codes: &[u32], error: &Diagnostic| error.code.typescript().is_some_and(|code| codes.contains(&code));
    let is_about_setup = |error: &Diagnostic| error.file.ends_with(".json") && error.code != Code::TypeScript(6307);
    errors.retain(|error| !is_among(&LOAD_ERRORS, error));
    // The program's own errors may point at an import, and end the run as an option's do.
    let stops_program = |error: &Diagnostic| is_about_setup(error) || is_among(&[6059], error);
    if errors.iter().all(|error| stops_program(error) || is_among(SYNTAX_ERRORS, error))
        && let Some(error) = errors.first()
    {
        let reason = if stops_program(error) { NotMeasured::OptionError } else { NotMeasured::SyntaxError };
        return Err(reason(job.describe(error)));
    }
    errors.retain(|error| !is_about_setup(error));
    Ok(errors)
}

fn parse<'a>(text: &'a str, folder: &str) -> Output<'a> {
    let mut output = Output::default();
    let mut is_in_error = false;
    for line in text.lines().filter(|line| !line.is_empty()) {
        if line.starts_with(' ') {
            if let Some(error) = output.errors.last_mut().filter(|_| is_in_error) {
                error.message.extend(["\n", line]);
            }
            continue;
        }
        is_in_error = false;
        match parse_error(line) {
            Some((Some((file, position)), code, message)) => {
                let (file, message) = (path::join(folder, file), message.to_owned());
                output.errors.push(Diagnostic { file, position, code, ordinal: 0, message });
                is_in_error = true;
            }
            Some((None, code, message)) => output.placeless.push((code, message)),
            None if path::is_absolute(line) => output.files.push(line.to_owned()),
            None => output.unknown.push(line),
        }
    }
    output
}

type Location<'a> = (&'a str, Position);

/// `path(line,column): error TSnnnn: text`, where the path may hold anything, or the same with no place.
fn parse_error(line: &str) -> Option<(Option<Location<'_>>, Code, &str)> {
    line.match_indices("error ").find_map(|(at, marker)| {
        let (code, message) = line[at + marker.len()..].split_once(": ")?;
        let code = match code.split_at_checked(2).map(|(letters, digits)| (letters, digits.parse()))? {
            ("TS", Ok(number)) => Code::TypeScript(number),
            ("NG", Ok(_)) => Code::Other(code.to_owned()),
            _ => return None,
        };
        if at == 0 {
            return Some((None, code, message));
        }
        let (file, numbers) = line[..at].strip_suffix("): ")?.rsplit_once('(')?;
        let (line, column) = numbers.split_once(',')?;
        Some((Some((file, Position { line: line.parse().ok()?, column: column.parse().ok()? })), code, message))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_paths_with_spaces_and_parentheses() {
        let text = "app/(shop)/a (1,2).ts(3,14): error TS2322: Type 'x(1,1): error TS1: y'.\n  More.\r\nerror TS5052: No.\n  Why.\n/p/a.ts\nHello\n";
        let Output { errors, placeless, files, unknown } = parse(text, "/p");
        let position = Position { line: 3, column: 14 };
        assert_eq!(errors.len(), 1);
        assert_eq!(errors[0].key(), ("/p/app/(shop)/a (1,2).ts", position, &Code::TypeScript(2322), 0));
        assert_eq!(errors[0].message, "Type 'x(1,1): error TS1: y'.\n  More.");
        assert_eq!(placeless, [(Code::TypeScript(5052), "No.")]);
        assert_eq!((files, unknown), (vec!["/p/a.ts".to_owned()], vec!["Hello"]));
    }

    proptest::proptest! {
        #![proptest_config(crate::support::seeded(1000))]

        #[test]
        fn an_error_is_read_whatever_its_file_and_the_noise_around_it(
            name in crate::support::soup("a¦(¦)¦1,2¦: ¦error TS¦é¦ ", 6),
            noise in crate::support::soup("error TS¦2322¦99999999999¦: ¦(¦1,2¦): ¦\n¦\r¦ ¦é¦/¦..", 12),
        ) {
            let errors = parse(&format!("{noise}\nx{name}.ts(3,4): error TS7006: {noise}"), "/p").errors;
            let expected = (&*format!("/p/x{name}.ts"), Position { line: 3, column: 4 }, &Code::TypeScript(7006), 0);
            assert!(errors.iter().any(|error| error.key() == expected), "{errors:?}");
        }
    }
}
