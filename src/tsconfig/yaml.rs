//! The YAML settings of package managers, as JSON.

use rustc_hash::FxHashMap;
use serde_json::Value;
use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

pub fn parse(text: &str) -> Result<Value, String> {
    check_size(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    Ok(documents.first().map_or(Value::Null, |document| to_json(document, 0)))
}

/// The loader recurses and copies each alias, so a short text could exhaust the stack or the memory.
fn check_size(text: &str) -> Result<(), String> {
    const MAX_NESTING: usize = 100;
    const MAX_BYTES: usize = 8 << 20;
    const NODE_BYTES: usize = 64;
    let mut parser = Parser::new_from_str(text);
    let (mut bytes, mut open, mut anchored) = (0, Vec::new(), FxHashMap::default());
    loop {
        let finished = match parser.next_token().map_err(|error| error.to_string())?.0 {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, bytes));
                None
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop(),
            Event::Scalar(value, _, anchor, _) => {
                bytes += value.len();
                Some((anchor, bytes - value.len()))
            }
            Event::Alias(anchor) => {
                bytes += anchored.get(&anchor).unwrap_or(&0);
                None
            }
            _ => None,
        };
        bytes += NODE_BYTES;
        anchored.extend(finished.map(|(anchor, start)| (anchor, bytes - start)));
        if bytes > MAX_BYTES || open.len() > MAX_NESTING {
            return Err("it nests too deeply, or its aliases expand too far".to_owned());
        }
    }
}

/// Patterns and ranges are text even where YAML takes them for numbers, and lie at most three levels down.
fn to_json(yaml: &Yaml, depth: usize) -> Value {
    match yaml {
        Yaml::String(text) | Yaml::Real(text) => text.as_str().into(),
        Yaml::Integer(number) => number.to_string().into(),
        Yaml::Array(items) if depth < 3 => items.iter().map(|item| to_json(item, depth + 1)).collect(),
        Yaml::Hash(map) if depth < 3 => {
            map.iter().filter_map(|(key, value)| Some((key.as_str()?, to_json(value, depth + 1)))).collect()
        }
        _ => Value::Null,
    }
}
