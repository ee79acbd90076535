//! Builds JSON objects whose fields keep their order, and whose numbers keep all their digits.
//!
//! `serde_json::Value` would sort the fields, and cannot hold a total of 128 bits exactly.

use std::fmt;

use serde::Serialize;

/// A JSON object that prints on one line.
#[derive(Default)]
pub struct Object {
    /// The text `"name":value` of each field.
    fields: Vec<String>,
}

impl Object {
    /// Appends a field with `value` in its JSON form. The `name` must need no escaping.
    pub fn with(self, name: &str, value: impl Serialize) -> Self {
        self.with_raw(name, serde_json::to_string(&value).expect("plain data is JSON"))
    }

    /// Appends a field whose `value` already prints as JSON, such as a number or another object.
    pub fn with_raw(mut self, name: &str, value: impl fmt::Display) -> Self {
        self.fields.push(format!("\"{name}\":{value}"));
        self
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.fields.join(","))
    }
}

/// Returns the text of a JSON array of these objects.
pub fn array(objects: impl Iterator<Item = Object>) -> String {
    let elements: Vec<String> = objects.map(|object| object.to_string()).collect();
    format!("[{}]", elements.join(","))
}
