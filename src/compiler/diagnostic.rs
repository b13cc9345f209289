//! One error of a checker.

use std::fmt;

use crate::tree::lines::Position;
use crate::tsconfig::Flag;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Code {
    TypeScript(u32),
    /// As its checker writes it, such as `NG8002`.
    Other(String),
}

impl Code {
    /// A language server gives TypeScript's codes as numbers, and a framework's own as names or not at all.
    pub(super) fn of_language_server(code: Option<&serde_json::Value>, framework: &str) -> Self {
        let number = code.and_then(|code| u32::try_from(code.as_u64()?).ok());
        let named = || Self::Other(code.and_then(|code| code.as_str()).unwrap_or(framework).to_owned());
        number.map_or_else(named, Self::TypeScript)
    }

    pub fn typescript(&self) -> Option<u32> {
        if let Self::TypeScript(number) = self { Some(*number) } else { None }
    }

    /// Its digits, or 0 for a code that is a name.
    pub fn number(&self) -> u32 {
        match self {
            Self::TypeScript(number) => *number,
            Self::Other(text) => text.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TypeScript(number) => write!(formatter, "TS{number}"),
            Self::Other(text) => formatter.write_str(text),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    pub file: String,
    /// From 1, with columns in UTF-16 units.
    pub position: Position,
    pub code: Code,
    /// Tells apart errors of one code at one place, whose wording a flag may change.
    pub ordinal: u32,
    /// With its continuation lines.
    pub message: String,
}

impl Diagnostic {
    pub fn key(&self) -> (&str, Position, &Code, u32) {
        (&self.file, self.position, &self.code, self.ordinal)
    }

    /// Whether a sorted list has an error with the same key.
    pub fn is_among(&self, sorted: &[Self]) -> bool {
        sorted.binary_search_by(|other| other.key().cmp(&self.key())).is_ok()
    }

    /// Whether the error is of a kind that the flag causes. It only decides which runs are worth making.
    pub fn looks_like(&self, flag: Flag) -> bool {
        let mentions = |words: &[&str]| words.iter().any(|word| self.message.contains(word));
        let has_code = |flag: Flag| flag.error_codes().contains(&self.code.number());
        // The other errors of these flags have general codes, so only the message points to the flag.
        has_code(flag)
            || match flag.name() {
                "strict" => Flag::all().any(|member| member.is_strict_member() && self.looks_like(member)),
                "strictNullChecks" => mentions(&["undefined", "null", "never"]),
                "noUncheckedIndexedAccess" => mentions(&["undefined"]) && !mentions(&["exactOptionalPropertyTypes"]),
                "useUnknownInCatchVariables" => mentions(&["unknown", "'{}'"]),
                "strictFunctionTypes" => mentions(&["Types of parameters"]),
                "noImplicitAny" => mentions(&["implicitly"]) && !Flag::all().any(has_code),
                "noUnusedLocals" | "noUnusedParameters" => mentions(&["is never read", "but never used", "are unused"]),
                name => !flag.only_adds_errors() && mentions(&[name]),
            }
    }

    pub fn headline(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }

    /// What such an import names is `any`, so errors in its uses vanish.
    pub fn is_unresolved_import(&self) -> bool {
        self.is_unbuilt_import() || matches!(self.code, Code::TypeScript(2307 | 2792))
    }

    /// Such an error shows only where declarations are made, and keeps those of its file from being written.
    pub fn is_about_declarations(&self) -> bool {
        matches!(self.code.typescript(), Some(2527 | 2742 | 2883 | 4000..=4103 | 4118 | 5088 | 7056 | 9000..=9999))
    }

    pub fn is_unbuilt_import(&self) -> bool {
        self.code == Code::TypeScript(6305)
    }
}

/// Sorts errors, and numbers those that share a place and a code.
pub(super) fn put_in_order(errors: &mut [Diagnostic]) {
    errors.sort();
    for same in errors.chunk_by_mut(|a, b| (&a.file, a.position, &a.code) == (&b.file, b.position, &b.code)) {
        same.iter_mut().zip(0..).for_each(|(error, ordinal)| error.ordinal = ordinal);
    }
}
