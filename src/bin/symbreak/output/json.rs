//! JSON objects whose fields keep their order, and whose numbers keep all their digits.

use std::fmt;

use serde::Serialize;

#[derive(Default)]
pub struct Object(Vec<String>);

impl Object {
    pub fn with(self, name: &str, value: impl Serialize) -> Self {
        self.with_text(name, serde_json::to_string(&value).expect("plain data is JSON"))
    }

    /// The value prints as JSON: it is a number or an object.
    pub fn with_text(mut self, name: &str, value: impl fmt::Display) -> Self {
        self.0.push(format!("\"{name}\":{value}"));
        self
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0.join(","))
    }
}

pub fn array(objects: impl Iterator<Item = Object>) -> String {
    format!("[{}]", objects.map(|object| object.to_string()).collect::<Vec<String>>().join(","))
}
