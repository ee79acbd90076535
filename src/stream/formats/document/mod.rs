//! The formats that list nodes and edges with attributes. Each is read as a whole, into a [`Document`].

mod gml;
#[cfg(feature = "formats")]
mod json;
mod pajek;
#[cfg(feature = "formats")]
mod xml;

use hashbrown::{HashMap, HashSet};

use super::words::{is_time, weight_rank, word};
use super::{Body, Header};
use crate::Update;
use crate::stream::text::Lines;
use crate::stream::{Format, Name, ReadError, ReadOptions};

/// How deep elements, lists and objects may lie within each other.
const MAX_DEPTH: usize = 128;

pub(super) fn read(
    lines: &mut Lines<'_>,
    header: &mut Header,
    options: &ReadOptions,
) -> Result<Body, ReadError> {
    let document: Document = match header.format {
        Format::Pajek => pajek::read(lines, header)?,
        Format::Gml => gml::read(Text::rest_of(lines)?)?,
        #[cfg(feature = "formats")]
        Format::Json => json::read(&lines.rest()?)?,
        #[cfg(feature = "formats")]
        _ => xml::read(Text::rest_of(lines)?, header)?,
        #[cfg(not(feature = "formats"))]
        _ => return Err(ReadError::needs("formats", "XML or JSON")),
    };
    document.finish(lines, header, options)
}

/// A whole text, in which positions that never fall are turned into lines.
struct Text {
    all: String,
    /// A position, and its line.
    counted: std::cell::Cell<(usize, u64)>,
}

impl Text {
    fn rest_of(lines: &mut Lines<'_>) -> Result<Self, ReadError> {
        Ok(Self { counted: (0, lines.number() + 1).into(), all: lines.rest()? })
    }

    fn line_at(&self, position: usize) -> Option<u64> {
        let ((before, line), bytes) = (self.counted.get(), self.all.as_bytes());
        let ends_line =
            |&i: &usize| bytes[i] == b'\n' || bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n');
        let position: usize = position.clamp(before, bytes.len());
        self.counted.set((position, line + (before..position).filter(ends_line).count() as u64));
        Some(self.counted.get().1)
    }
}

/// A node or an edge, while its attributes come in.
#[derive(Clone, Default)]
struct Element {
    line: Option<u64>,
    id: Option<Name>,
    ends: [Option<Name>; 2],
    is_directed: Option<bool>,
    label: Option<Name>,
    /// The rank of the attribute's name, and its value.
    weight: Option<(usize, Name)>,
    has_time: bool,
}

impl Element {
    fn at(line: Option<u64>) -> Self {
        Self { line, ..Self::default() }
    }

    /// An attribute that may be part of the format.
    fn set(&mut self, key: &str, value: &str) {
        match key {
            "id" => self.id = Some(value.into()),
            "source" => self.ends[0] = Some(value.into()),
            "target" => self.ends[1] = Some(value.into()),
            _ => self.describe(key, value),
        }
    }

    /// An attribute that its author has named.
    fn describe(&mut self, key: &str, value: &str) {
        let key: String = word(key.as_bytes());
        if key == "label" || key == "name" && self.label.is_none() {
            self.label = Some(value.into());
        }
        self.has_time |= is_time(&key) || key == "start" || key == "end";
        if let Some(rank) =
            weight_rank(&key).filter(|&rank| self.weight.as_ref().is_none_or(|best| rank <= best.0))
        {
            self.weight = Some((rank, value.trim().into()));
        }
    }
}

struct Edge {
    line: Option<u64>,
    ends: [Name; 2],
    is_directed: Option<bool>,
    weight: Option<(usize, Name)>,
}

#[derive(Default)]
struct Document {
    /// Each with its label and its weight.
    nodes: Vec<(Name, Option<Name>, Option<u64>)>,
    edges: Vec<Edge>,
    /// For the edges that do not say.
    is_directed: bool,
    has_times: bool,
    has_hyperedges: bool,
}

fn is_valid(name: &Name) -> bool {
    let text: String = name.to_string();
    !text.is_empty() && !text.chars().any(|c| c.is_ascii_control() && !c.is_ascii_whitespace())
}

impl Document {
    fn add_node(&mut self, node: Element) -> Result<(), ReadError> {
        let id = node
            .id
            .filter(is_valid)
            .ok_or_else(|| ReadError::new(node.line, "expected a node with an id"))?;
        let weight = node.weight.filter(|weight| weight.0 == 0);
        let weight: Option<u64> =
            weight.and_then(|weight| super::whole_weight(weight.1.to_string().as_bytes()));
        self.nodes.push((id, node.label.filter(is_valid), weight));
        Ok(())
    }

    fn add_edge(&mut self, edge: Element) -> Result<(), ReadError> {
        let Element { line, is_directed, weight, .. } = edge;
        let [Some(u), Some(v)] = edge.ends.map(|end| end.filter(is_valid)) else {
            return Err(ReadError::new(line, "expected an edge with a source and a target"));
        };
        self.has_times |= edge.has_time;
        self.edges.push(Edge { line, ends: [u, v], is_directed, weight });
        Ok(())
    }

    /// The name of each id: its label if those tell all vertices apart.
    fn names(
        &self,
        lines: &Lines<'_>,
        header: &mut Header,
    ) -> Result<HashMap<Name, Name>, ReadError> {
        let mut names: HashMap<Name, Name> = HashMap::new();
        for (id, label, _) in &self.nodes {
            if names.insert(id.clone(), label.as_ref().unwrap_or(id).clone()).is_some() {
                return Err(ReadError::new(None, format!("two nodes have the id {id:?}")));
            }
        }
        let mut ends =
            self.edges.iter().flat_map(|edge| edge.ends.iter().map(|end| (edge.line, end)));
        let stray = ends.find(|(_, end)| !names.contains_key(*end));
        if let Some((line, end)) = stray.filter(|_| !names.is_empty()) {
            lines.warn(
                "stray",
                ReadError::new(
                    line,
                    format!("an edge names {end:?}, which is not among the nodes"),
                ),
            );
        }
        let labels: HashSet<&Name> = self.nodes.iter().filter_map(|node| node.1.as_ref()).collect();
        if stray.is_some() || labels.is_empty() || labels.len() < names.len() {
            return Ok(HashMap::new());
        }
        header.notes.push("names from the labels".into());
        Ok(names)
    }

    fn finish(
        self,
        lines: &Lines<'_>,
        header: &mut Header,
        options: &ReadOptions,
    ) -> Result<Body, ReadError> {
        if self.nodes.is_empty() && self.edges.is_empty() && header.format != Format::Pajek {
            super::refuse_empty(options)?;
        }
        for (kind, is_left_out) in [("times", self.has_times), ("hyperedges", self.has_hyperedges)]
        {
            if is_left_out {
                lines.warn(kind, format_args!("the file's {kind} are left out"));
            }
        }
        let names: HashMap<Name, Name> = self.names(lines, header)?;
        let name = |id: Name| names.get(&id).cloned().unwrap_or(id);
        header.listed = self.nodes.iter().map(|node| name(node.0.clone())).collect();
        header.weights = self
            .nodes
            .into_iter()
            .filter_map(|(id, _, weight)| Some((name(id), weight?)))
            .collect();

        let rank: Option<usize> =
            self.edges.iter().filter_map(|edge| Some(edge.weight.as_ref()?.0)).min();
        let source: Option<String> =
            rank.map(|rank| format!("the attribute {:?}", super::words::WEIGHTS[rank]));
        let is_weighted: bool =
            header.note_weights(lines, options.wants_weights, source.as_deref());
        let mut updates: Vec<Update<Name>> = Vec::new();
        for Edge { line, ends, is_directed, weight } in self.edges {
            let text = weight
                .filter(|weight| is_weighted && Some(weight.0) == rank)
                .map(|weight| weight.1.to_string());
            let (weight, [u, v]) = (
                text.map(|text| lines.weight_at(line, text.as_bytes())).transpose()?,
                ends.map(name),
            );
            let is_two_arcs: bool =
                options.is_directed && !is_directed.unwrap_or(self.is_directed) && u != v;
            let reverse: Option<Update<Name>> =
                is_two_arcs.then(|| Update::insertion(v.clone(), u.clone(), weight));
            updates.extend([Update::insertion(u, v, weight)].into_iter().chain(reverse));
        }
        Ok(Body::Listed(updates.into_iter()))
    }
}
