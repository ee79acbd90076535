//! METIS: line i lists the neighbours of vertex i. An edge is yielded at its smaller end, and must be
//! listed at the other too, which is what tells a stray blank line from an isolated vertex.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::{Header, Next, Vertices, checked_id};
use crate::random::mix;
use crate::stream::name::parse_number;
use crate::stream::text::{Lines, Sample};
use crate::stream::time::parse_decimal;
use crate::stream::{Format, ReadError};
use crate::{Update, Weight};

pub(crate) struct Metis {
    vertices: u64,
    declared_edges: u64,
    /// How many fields come before the neighbours, and which of them is the weight.
    leading: usize,
    weight_at: Option<usize>,
    has_edge_weights: bool,
    reads_edge_weights: bool,

    /// The vertex whose line was read last.
    vertex: u64,
    edges: u64,
    ready: VecDeque<(u32, u32, Option<Weight>)>,
    /// For each later vertex, the sum of the hashes of those that have listed it, with their weights.
    listed_by: HashMap<u32, u64>,
}

impl Metis {
    pub(super) fn open(
        lines: &mut Lines<'_>,
        header: &mut Header,
        wants_weights: bool,
    ) -> Result<Self, ReadError> {
        let mut metis = Self::read_size_line(lines, header)?;
        metis.reads_edge_weights = header.note_weights(
            lines,
            wants_weights,
            metis.has_edge_weights.then_some("the lists"),
        );
        // The weights are spread over the whole file, and are wanted before its first edge.
        while metis.weight_at.is_some() && metis.vertex < metis.vertices {
            let Some(weight) = metis.read_vertex(lines)? else { break };
            header.weigh(lines, metis.vertex, weight);
        }
        Ok(metis)
    }

    /// Whether the sample reads as METIS without a fault.
    pub(super) fn fits(sample: &Sample) -> bool {
        let mut lines: Lines<'_> = sample.lines();
        let mut attempt = || -> Result<bool, ReadError> {
            let mut metis = Self::read_size_line(&mut lines, &mut Header::new(Format::Metis))?;
            while metis.read_vertex(&mut lines)?.is_some() {}
            Ok(!sample.is_all
                || metis.finish(&lines).is_ok() && metis.edges == metis.declared_edges)
        };
        attempt().unwrap_or(false)
    }

    fn read_size_line(lines: &mut Lines<'_>, header: &mut Header) -> Result<Self, ReadError> {
        let numbers: Option<Vec<u64>> = lines.advance_to_data()?.then(|| lines.numbers()).flatten();
        let (vertices, declared_edges, flags, weights) = match numbers.unwrap_or_default()[..] {
            [n, m] => (n, m, 0, 1),
            [n, m, flags] => (n, m, flags, 1),
            [n, m, flags, weights @ 0..=1024] => (n, m, flags, weights.max(1) as usize),
            _ => (0, 0, u64::MAX, 0),
        };
        let digits: [u64; 3] = [flags / 100, flags / 10 % 10, flags % 10];
        let [sizes @ 0..=1, weighs @ 0..=1, edge_weights @ 0..=1] = digits else {
            return Err(lines.error("expected the METIS header `n m [fmt [ncon]]`"));
        };
        header.declare(Vertices::FromOne(vertices), lines.number())?;
        header.is_symmetric = true;
        if weighs == 1 && weights > 1 {
            header.notes.push(format!("the first of {weights} weights for each vertex"));
        }
        Ok(Self {
            vertices,
            declared_edges,
            leading: sizes as usize + weighs as usize * weights,
            weight_at: (weighs == 1).then_some(sizes as usize),
            has_edge_weights: edge_weights == 1,
            reads_edge_weights: false,
            vertex: 0,
            edges: 0,
            ready: VecDeque::new(),
            listed_by: HashMap::new(),
        })
    }

    pub(super) fn next(&mut self, lines: &mut Lines<'_>) -> Next {
        while self.ready.is_empty() {
            if self.read_vertex(lines)?.is_none() {
                return self.finish(lines).map(|()| None);
            }
        }
        Ok(self.ready.pop_front().map(|(u, v, weight)| {
            Update::insertion(u64::from(u).into(), u64::from(v).into(), weight)
        }))
    }

    /// Returns the vertex's weight, or `None` at the end of the file.
    fn read_vertex(&mut self, lines: &mut Lines<'_>) -> Result<Option<u64>, ReadError> {
        if self.vertex == self.vertices && lines.advance_to_data()? {
            return Err(
                lines.error(format_args!("expected no more than {} vertices", self.vertices))
            );
        }
        loop {
            match lines.advance_to_any()? {
                false => return Ok(None),
                true if lines.is_comment() => {}
                true => break,
            }
        }
        self.vertex += 1;
        let (own, mut fields, mut weight) = (self.vertex as u32, lines.fields(), 1);
        for i in 0..self.leading {
            let number: Option<u64> = fields.next().and_then(parse_number);
            let number: u64 = number
                .ok_or_else(|| lines.error("expected the size or weight that `fmt` announces"))?;
            weight = if self.weight_at == Some(i) { number } else { weight };
        }
        let mut earlier: u64 = 0;
        while let Some(field) = fields.next() {
            let neighbor = checked_id(lines, parse_number(field), self.vertices)? as u32;
            let field: Option<&[u8]> =
                self.has_edge_weights.then(|| fields.next().unwrap_or_default());
            if field.is_some_and(|field| parse_decimal(field).is_none()) {
                return Err(lines.error("expected a weight after each neighbour"));
            }
            let weight = field
                .filter(|_| self.reads_edge_weights)
                .map(|field| lines.weight(field))
                .transpose()?;
            let hash = |lister: u32| {
                mix(u64::from(lister) ^ mix(weight.map_or(0, Weight::millionths) as u64))
            };
            if neighbor < own {
                earlier = earlier.wrapping_add(hash(neighbor));
                continue;
            }
            self.ready.push_back((own, neighbor, weight));
            if neighbor > own {
                let sum: &mut u64 = self.listed_by.entry(neighbor).or_default();
                (*sum, self.edges) = (sum.wrapping_add(hash(own)), self.edges + 1);
            }
        }
        if self.listed_by.remove(&own).unwrap_or(0) != earlier {
            let alike: &str = if self.reads_edge_weights { ", with the same weights" } else { "" };
            return Err(lines.error(format_args!(
                "expected vertex {own} to list just those earlier ones that list it{alike} (a blank line is a vertex)"
            )));
        }
        Ok(Some(weight))
    }

    /// Editors drop the blank lines of isolated vertices at the end.
    fn finish(&self, lines: &Lines<'_>) -> Result<(), ReadError> {
        let Self { vertex, vertices, edges, declared_edges, .. } = self;
        let is_whole: bool =
            self.listed_by.is_empty() && edges == declared_edges && self.leading == 0;
        if vertex < vertices && !is_whole {
            let message = format!("the file ends after {vertex} of the {vertices} vertices");
            return Err(ReadError::new(Some(lines.number()), message));
        }
        if edges != declared_edges {
            lines.warn(
                "count",
                format_args!("the header declares {declared_edges} edges, and there are {edges}"),
            );
        }
        Ok(())
    }
}
