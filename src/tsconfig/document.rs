//! JSON with comments, as strictly as the compiler reads it, with the place of every key.

use jsonc_parser::ast;
use jsonc_parser::{CollectOptions, ParseOptions};
use serde_json::Value;

use crate::tree::lines::Lines;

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
    /// For a top-level object value, its own keys with their lines.
    pub children: Vec<Property>,
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub line: u32,
    pub message: String,
}

impl Document {
    /// An empty or comment-only text is an empty object.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let lines = Lines::new(text);
        let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &SYNTAX).map_err(|error| {
            SyntaxError { line: lines.line(error.range().start), message: error.kind().to_string().to_lowercase() }
        })?;
        match parsed.value {
            None => Ok(Self::default()),
            Some(ast::Value::Object(root)) => Ok(Self { properties: properties(&root, &lines, true) }),
            Some(_) => Err(SyntaxError { line: 1, message: "the top level must be an object".to_owned() }),
        }
    }

    /// The last of a repeated key wins.
    pub fn get(&self, name: &str) -> Option<&Property> {
        self.properties.iter().rfind(|property| property.name == name)
    }

    /// Repeated `compilerOptions` objects merge.
    pub fn compiler_options(&self) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(|property| property.name == "compilerOptions").flat_map(|all| &all.children)
    }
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

/// The strings of an array, or a lone string.
pub fn strings(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_str)
}
