//! Lines of CSV that a spreadsheet cannot take for formulas.

use std::fmt::Write;

use serde_json::Value;

pub(super) struct Line(pub(super) String);

impl Line {
    /// Always quoted. What a spreadsheet would run gets an apostrophe before it.
    pub(super) fn text(&mut self, text: &str) {
        let is_formula = !text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
            && text.trim_start().starts_with(['=', '+', '-', '@'])
            && text.parse::<f64>().is_err();
        self.0 += if is_formula { "\"'" } else { "\"" };
        if text.contains('"') {
            self.0 += &text.replace('"', "\"\"")
        } else {
            self.0 += text
        }
        self.0 += "\",";
    }

    pub(super) fn value(&mut self, value: &Value) {
        match value {
            Value::Null => self.0.push(','),
            Value::String(text) => self.text(text),
            Value::Array(_) | Value::Object(_) => self.text(&value.to_string()),
            // Writing to a string cannot fail.
            other => _ = write!(self.0, "{other},"),
        }
    }

    pub(super) fn json(&mut self, json: &str) {
        match json.as_bytes().first() {
            Some(b'"') if !json.contains('\\') => self.text(&json[1..json.len() - 1]),
            Some(b'"') => self.text(&serde_json::from_str::<String>(json).unwrap_or_default()),
            Some(b'[' | b'{') => self.text(json),
            Some(b'n') => self.0.push(','),
            _ => self.0.extend([json, ","]),
        }
    }

    pub(super) fn end(mut self) -> String {
        self.0.pop();
        self.0 + "\r\n"
    }
}

pub(crate) fn csv_line(row: &[Value]) -> String {
    let mut line = Line(String::new());
    row.iter().for_each(|value| line.value(value));
    line.end()
}
