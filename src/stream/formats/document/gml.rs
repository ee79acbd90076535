//! GML: keys, each with a number, a string or a list in brackets.

use super::{Document, Element, MAX_DEPTH, Text};
use crate::stream::ReadError;

/// Takes the next word, bracket or quoted string off `rest`. A string that is never closed ends without its quote.
fn token<'t>(rest: &mut &'t str) -> Option<&'t str> {
    *rest = rest.trim_start();
    while rest.starts_with('#') {
        *rest = rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..].trim_start();
    }
    let length: Option<usize> = match rest.chars().next()? {
        '[' | ']' => Some(1),
        '"' => rest[1..].find('"').map(|inner| inner + 2),
        _ => rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)),
    };
    let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
    *rest = after;
    Some(token)
}

/// GML writes other characters than ASCII as HTML does. An entity that is not known stays as it is.
fn unescape(text: &str) -> String {
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(
            name.strip_prefix("#x").map_or(name.strip_prefix('#')?.parse().ok(), |hex| {
                u32::from_str_radix(hex, 16).ok()
            })?,
        ),
    };
    let mut parts = text.split('&');
    let first: String = parts.next().unwrap_or_default().into();
    parts.fold(first, |all, part| {
        match part.split_once(';').and_then(|(name, after)| Some((character(name)?, after))) {
            Some((character, after)) => all + character.encode_utf8(&mut [0; 4]) + after,
            None => all + "&" + part,
        }
    })
}

pub(super) fn read(text: Text) -> Result<Document, ReadError> {
    let (mut rest, mut document, mut element) =
        (&text.all[..], Document::default(), Element::default());
    // The keys of the open lists.
    let (mut path, mut graphs): (Vec<&str>, usize) = (Vec::new(), 0);
    while let Some(key) = token(&mut rest) {
        let line: Option<u64> = text.line_at(text.all.len() - rest.len());
        if key == "]" {
            match path[..] {
                [] => return Err(ReadError::new(line, "a bracket closes no list")),
                ["graph", "node"] => document.add_node(std::mem::take(&mut element))?,
                ["graph", "edge"] => document.add_edge(std::mem::take(&mut element))?,
                _ => {}
            }
            path.pop();
            continue;
        }
        let is_key: bool = key.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let Some(value) = token(&mut rest).filter(|&value| is_key && value != "]") else {
            let shown: String = key.chars().take(60).collect();
            return Err(ReadError::new(
                line,
                format!("expected a key and its value, found {shown:?}"),
            ));
        };
        let plain: &str = match value.strip_prefix('"') {
            Some(inner) => inner
                .strip_suffix('"')
                .ok_or_else(|| ReadError::new(line, "a quote is never closed"))?,
            None => value,
        };
        match (&path[..], key, value) {
            (_, _, "[") if path.len() == MAX_DEPTH => {
                return Err(ReadError::new(line, format!("lists lie more than {MAX_DEPTH} deep")));
            }
            ([], "graph", "[") if graphs == 1 => {
                return Err(ReadError::new(line, "the file has more than one graph"));
            }
            ([], "graph", "[") => graphs += 1,
            (["graph"], _, "[") => element = Element::at(line),
            (["graph"], "directed", _) => document.is_directed = plain == "1",
            (["graph", "node" | "edge"], ..) if value != "[" => element.set(key, &unescape(plain)),
            _ => {}
        }
        path.extend((value == "[").then_some(key));
    }
    match path.last() {
        Some(key) => Err(ReadError::new(
            text.line_at(text.all.len()),
            format!("the file ends within the list {key:?}"),
        )),
        None => Ok(document),
    }
}
