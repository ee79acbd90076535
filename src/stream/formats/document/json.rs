//! Node-link JSON. The parser limits nesting by itself.

use serde_json::{Map, Value};

use super::{Document, Element};
use crate::stream::{Name, ReadError};

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn element(object: &Map<String, Value>) -> Element {
    let mut element = Element::default();
    for (key, value) in object.iter().filter(|(_, value)| !value.is_null()) {
        // After a simulation, D3 has put the nodes themselves at the ends.
        let inner =
            value.get("id").or(value.get("index")).filter(|_| key == "source" || key == "target");
        element.set(key, &text(inner.unwrap_or(value)));
    }
    element
}

pub(super) fn read(all: &str) -> Result<Document, ReadError> {
    let root: Value = serde_json::from_str(all).map_err(|error| {
        ReadError::new(Some(error.line() as u64), format!("the JSON is not valid: {error}"))
    })?;
    let graph: &Value =
        root.get("graph").filter(|inner| inner["nodes"].is_array()).unwrap_or(&root);
    let links: Option<&Vec<Value>> =
        graph["links"].as_array().or(graph["edges"].as_array()).or(root.as_array());
    let links = links.ok_or_else(|| {
        ReadError::new(None, "the file is JSON, but has no list of `links` or `edges`; export it as node-link data, or as CSV")
    })?;
    let nodes: &[Value] = graph["nodes"].as_array().map_or(&[], Vec::as_slice);
    let place = |kind: &str, i: usize, error: ReadError| {
        ReadError::new(None, format!("{kind} {}: {error}", i + 1))
    };

    // Where the ids cannot be meant, a link names the position of a node.
    let is_id = |id: &Value| {
        id.is_number() || id.as_str().is_some_and(|id| Name::from(id).number().is_some())
    };
    let by_position: bool = !nodes.is_empty()
        && !nodes.iter().any(|node| is_id(node.get("id").unwrap_or(node)))
        && links.iter().all(|link| {
            link["source"].is_u64()
                || link["source"].get("id").is_none() && link["source"]["index"].is_u64()
        });
    let mut document = Document {
        is_directed: graph["directed"] == true,
        has_hyperedges: graph["hyperedges"].is_array(),
        ..Document::default()
    };
    for (i, node) in nodes.iter().enumerate() {
        let mut node: Element = node.as_object().map_or_else(
            || Element { id: Some(text(node)[..].into()), ..Element::default() },
            element,
        );
        if by_position {
            node.label = node.id.replace((i as u64).into()).or(node.label);
        } else {
            node.id = node.id.or(node.label.take());
            node.label = None;
        }
        document.add_node(node).map_err(|error| place("node", i, error))?;
    }
    for (i, link) in links.iter().enumerate() {
        let link: Element = link.as_object().map(element).unwrap_or_default();
        let is_beyond =
            |end: &Name| end.number().is_none_or(|position| position >= nodes.len() as u64);
        if by_position && link.ends.iter().flatten().any(is_beyond) {
            return Err(place(
                "link",
                i,
                ReadError::new(None, format!("expected positions below {}", nodes.len())),
            ));
        }
        document.add_edge(link).map_err(|error| place("link", i, error))?;
    }
    Ok(document)
}
