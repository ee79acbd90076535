//! GraphML and GEXF. No entity that a file defines is ever expanded.

use hashbrown::HashMap;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{Document, Element, MAX_DEPTH, Text};
use crate::stream::formats::Header;
use crate::stream::{Format, ReadError};

/// An element that is still open.
enum Open {
    Node(Element),
    Edge(Element),
    /// Whether its edges are directed.
    Graph(bool),
    /// The declaration of the attribute of this name, and whether it is for edges.
    Key(String, bool),
    /// The value of the attribute of this name, or else a default, as far as it has come.
    Value(Option<String>, String),
    /// GEXF's declarations, and whether they are for edges.
    Keys(bool),
    Other,
}

#[derive(Default)]
struct Parser {
    document: Document,
    open: Vec<Open>,
    /// The name of each attribute, by whether it is for edges and by its id.
    keys: HashMap<(bool, String), String>,
    /// A node and an edge with just the defaults.
    blanks: [Element; 2],
    graphs: usize,
}

type Attributes = Vec<(String, String)>;

fn attributes(tag: &BytesStart<'_>) -> Result<Attributes, String> {
    let mut all: Attributes = Vec::new();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| error.to_string())?;
        let value = unescape(&attribute.value)
            .map_err(|error| format!("{error}; a file's own entities are not expanded"))?;
        all.push((attribute.key.0.into(), value.into()));
    }
    Ok(all)
}

pub(super) fn read(text: Text, header: &mut Header) -> Result<Document, ReadError> {
    let (mut reader, mut parser) = (quick_xml::Reader::from_str(&text.all), Parser::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let line: Option<u64> = text.line_at(reader.buffer_position() as usize);
        let fault = |cause: String| ReadError::new(line, cause);
        match (
            reader.read_event().map_err(|error| fault(error.to_string()))?,
            parser.open.last_mut(),
        ) {
            (Event::Start(tag), None) => {
                header.format = match tag.local_name().as_ref() {
                    "graphml" => Format::GraphMl,
                    "gexf" => Format::Gexf,
                    _ => return Err(fault("the file is XML or HTML, but neither GraphML nor GEXF; export its edges as CSV".into())),
                };
                parser.open.push(Open::Other);
            }
            (Event::Start(tag), _) => {
                let entered = attributes(&tag)
                    .and_then(|all| parser.enter(tag.local_name().as_ref(), &all, line));
                parser.open.push(entered.map_err(fault)?);
            }
            (Event::End(_), _) => parser.leave()?,
            (Event::Text(part), Some(Open::Value(_, value))) => value.push_str(&part.into_inner()),
            (Event::CData(part), Some(Open::Value(_, value))) => value.push_str(&part.into_inner()),
            (Event::GeneralRef(name), open) => {
                let reference: String = format!("&{};", name.into_inner());
                let part = unescape(&reference)
                    .map_err(|_| fault(format!("the entity {reference} is not expanded")))?;
                if let Some(Open::Value(_, value)) = open {
                    value.push_str(&part);
                }
            }
            (Event::Eof, None) => return Ok(parser.document),
            (Event::Eof, _) => return Err(fault("the XML ends early".into())),
            _ => {}
        }
    }
}

impl Parser {
    /// The innermost node or edge, and whether it is an edge.
    fn element(&mut self) -> Option<(&mut Element, bool)> {
        self.open.iter_mut().rev().find_map(|open| match open {
            Open::Node(node) => Some((node, false)),
            Open::Edge(edge) => Some((edge, true)),
            _ => None,
        })
    }

    /// The name of the attribute that has this id here. An id that was never declared is its own name.
    fn name_of(&mut self, id: &str) -> String {
        let is_edge: bool = self.element().is_some_and(|element| element.1);
        self.keys.get(&(is_edge, id.to_string())).cloned().unwrap_or(id.into())
    }

    fn enter(&mut self, name: &str, all: &Attributes, line: Option<u64>) -> Result<Open, String> {
        if self.open.len() == MAX_DEPTH {
            return Err(format!("elements lie more than {MAX_DEPTH} deep"));
        }
        let get = |key: &str| all.iter().find(|own| own.0 == key).map(|own| &own.1[..]);
        let with_all = |blank: &Element| {
            let mut element = Element { line, ..blank.clone() };
            all.iter().for_each(|(key, value)| element.set(key, value));
            element
        };
        Ok(match (name, self.open.last()) {
            _ if self.open.iter().any(|open| matches!(open, Open::Value(..))) => Open::Other,
            ("graph", _) => {
                self.graphs += usize::from(self.open.len() == 1);
                if self.graphs > 1 {
                    return Err("the file has more than one graph".into());
                }
                Open::Graph(get("edgedefault").or(get("defaultedgetype")) == Some("directed"))
            }
            ("node", _) => Open::Node(with_all(&self.blanks[0])),
            ("edge", _) => {
                let usual = self.open.iter().rev().find_map(|open| {
                    if let Open::Graph(usual) = open { Some(*usual) } else { None }
                });
                let own = get("directed")
                    .or(get("type"))
                    .map(|own| ["true", "1", "directed"].contains(&own));
                Open::Edge(Element { is_directed: own.or(usual), ..with_all(&self.blanks[1]) })
            }
            ("attributes", _) => Open::Keys(get("class") == Some("edge")),
            ("key" | "attribute", outer) => {
                let domain: &str = match outer {
                    Some(Open::Keys(for_edges)) => ["node", "edge"][usize::from(*for_edges)],
                    _ => get("for").unwrap_or("all"),
                };
                let id: &str = get("id").unwrap_or_default();
                let name: &str = get("attr.name").or(get("title")).unwrap_or(id);
                for (for_edges, own) in [(false, "node"), (true, "edge")] {
                    if domain == own || domain == "all" {
                        self.keys.insert((for_edges, id.into()), name.into());
                    }
                }
                if domain == "graph" {
                    Open::Other
                } else {
                    Open::Key(name.into(), domain != "node")
                }
            }
            ("default", Some(Open::Key(..))) => Open::Value(None, String::new()),
            ("data" | "attvalue", _) => {
                self.document.has_times |= get("start").or(get("timestamp")).is_some();
                let name: String =
                    self.name_of(get("key").or(get("for")).or(get("id")).unwrap_or_default());
                Open::Value(Some(name), get("value").unwrap_or_default().into())
            }
            _ => {
                self.document.has_times |= name == "spell" || name == "slice";
                self.document.has_hyperedges |= name == "hyperedge";
                Open::Other
            }
        })
    }

    fn leave(&mut self) -> Result<(), ReadError> {
        match (self.open.pop(), self.open.last()) {
            (Some(Open::Node(node)), _) => self.document.add_node(node)?,
            (Some(Open::Edge(edge)), _) => self.document.add_edge(edge)?,
            (Some(Open::Value(None, value)), Some(Open::Key(name, for_edges))) => {
                self.blanks[usize::from(*for_edges)].describe(name, &value);
            }
            // That of a nested graph is not that of the node around it.
            (
                Some(Open::Value(Some(name), value)),
                Some(Open::Node(_) | Open::Edge(_) | Open::Other),
            ) => {
                self.element().into_iter().for_each(|(element, _)| element.describe(&name, &value));
            }
            _ => {}
        }
        Ok(())
    }
}
