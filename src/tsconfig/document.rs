//! Parses JSON with comments as strictly as the compiler does, and keeps the line of every key.

use std::sync::Arc;

use jsonc_parser::ast;
use jsonc_parser::{CollectOptions, ParseOptions};
use serde_json::Value;

use crate::support::{Memo, words};
use crate::tree::lines::Lines;
use crate::tree::{Tree, path};

pub const SYNTAX: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: true,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: true,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: true,
};

/// A top-level object. Repeated keys are all kept, in order.
#[derive(Debug, Default)]
pub struct Document {
    pub properties: Vec<Property>,
}

#[derive(Debug)]
pub struct Property {
    pub name: String,
    pub line: u32,
    pub value: Value,
    /// The properties of the value, if it is an object at the top level.
    pub children: Vec<Property>,
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub line: u32,
    pub message: String,
}

impl Document {
    /// Parses a config. A text that is empty or has only comments is an empty object.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        Self::parse_as(text, &SYNTAX)
    }

    fn parse_as(text: &str, syntax: &ParseOptions) -> Result<Self, SyntaxError> {
        let lines = Lines::new(text);
        let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), syntax).map_err(|error| {
            SyntaxError { line: lines.line(error.range().start), message: error.kind().to_string().to_lowercase() }
        })?;
        match parsed.value {
            None => Ok(Self::default()),
            Some(ast::Value::Object(root)) => Ok(Self { properties: properties(&root, &lines, true) }),
            Some(_) => Err(SyntaxError { line: 1, message: "the top level must be an object".to_owned() }),
        }
    }

    /// Returns a top-level property. If the key is repeated, the last one wins.
    pub fn get(&self, name: &str) -> Option<&Property> {
        self.properties.iter().rfind(|property| property.name == name)
    }

    /// Iterates over the compiler options. Repeated `compilerOptions` objects are merged.
    pub fn compiler_options(&self) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(|property| property.name == "compilerOptions").flat_map(|all| &all.children)
    }
}

/// A cache of parsed configs, so that each is parsed once however many projects share it.
#[derive(Default)]
pub struct Documents(Memo<String, Result<Arc<Document>, SyntaxError>>);

impl Documents {
    pub fn get(&self, tree: &dyn Tree, file: &str) -> Result<Arc<Document>, SyntaxError> {
        self.0.get_or(file, || {
            let text = tree.read_text(file).map_err(|error| SyntaxError {
                line: 1,
                message: format!("cannot be read: {} (TS5083)", words::io_cause(&error)),
            })?;
            // Deno also takes bare keys and single quotes.
            let syntax = if path::name_of(file).starts_with("deno.json") { ParseOptions::default() } else { SYNTAX };
            Document::parse_as(&text, &syntax).map(Arc::new).map_err(|error| SyntaxError {
                message: format!("syntax error: {}; fix the JSON", error.message),
                ..error
            })
        })
    }
}

/// Parses another tool's JSON settings, which may have comments.
pub fn lenient(text: &str) -> Result<Value, String> {
    let document = Document::parse_as(text, &ParseOptions::default());
    let properties = document.map_err(|error| format!("{} on line {}", error.message, error.line))?.properties;
    Ok(properties.into_iter().map(|property| (property.name, property.value)).collect())
}

/// Reads a file with [`lenient`]. It returns `None` if the file is missing or malformed.
pub fn read_lenient(tree: &dyn Tree, file: &str) -> Option<Value> {
    lenient(&tree.read_text(file).ok()?).ok()
}

fn properties(object: &ast::Object, lines: &Lines, with_children: bool) -> Vec<Property> {
    let convert = |property: &ast::ObjectProp| Property {
        name: property.name.as_str().to_owned(),
        line: lines.line(property.range.start),
        value: property.value.clone().into(),
        children: match &property.value {
            ast::Value::Object(inner) if with_children => properties(inner, lines, false),
            _ => Vec::new(),
        },
    };
    object.properties.iter().map(convert).collect()
}

/// Iterates over the strings of an array, or over a single string.
pub fn strings(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_str)
}
