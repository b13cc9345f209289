//! A history for a spreadsheet: the fields of its JSON, with a column for each rule and each marked flag.

use serde_json::Value;

use super::content::History;
use super::format::Format;
use super::json::v1::history::Release;
use crate::support::words::printable;

pub const FORMAT: Format = Format { history: Some(|it, _| render(it)), ..Format::named("csv") };

fn render(history: &History) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, release) in Release::all(history.timeline).into_iter().enumerate() {
        let row = columns(serde_json::to_value(release).unwrap_or_default());
        // Writing to memory cannot fail.
        if index == 0 {
            let _ = writer.write_record(row.iter().map(|(name, _)| name));
        }
        let _ = writer.write_record(row.iter().map(|(_, value)| cell(value)));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn columns(object: Value) -> Vec<(String, Value)> {
    let Value::Object(fields) = object else { return Vec::new() };
    fields
        .into_iter()
        .flat_map(|(name, value)| if value.is_object() { columns(value) } else { vec![(name, value)] })
        .collect()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run text that starts like a formula.
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{}", printable(text)),
        Value::String(text) => printable(text).into_owned(),
        other => other.to_string(),
    }
}
