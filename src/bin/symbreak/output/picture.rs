//! Draws the file of `--picture`: one update of a small message-passing network, as SVG.
//!
//! The picture is a grid of *frames*. The first frame shows the network before the update, and each
//! further frame shows a round in which anything happened. A node is filled according to its
//! *label*, the number that stands for its part of the solution: its colour, its mate, and so on.
//! Nodes are identified by their *slots*, their indices in the graph's arrays. Lengths are in
//! pixels.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;
use symbreak::{Item, Vertex};

use super::trace::{EdgeUpdate, UpdateTrace};
use crate::failure::Failure;
use crate::session::Owner;

/// The most nodes that are drawn. With more nodes, the edges and arrows cannot be told apart.
const MAX_NODES: usize = 24;
/// The most rounds that are drawn, which keeps the file small. The title counts the other rounds.
const MAX_ROUNDS: usize = 100;
/// The frames in a full row of the grid.
const FRAMES_PER_ROW: usize = 4;
/// The picture is at least this many frames wide, so that the title fits.
const MIN_FRAMES_PER_ROW: usize = 2;
/// The height of the title above the frames.
const TITLE_HEIGHT: f64 = 30.0;
/// The side of a frame grows by this much with each node, so that the nodes do not crowd.
const FRAME_SIDE_PER_NODE: f64 = 26.0;
/// The shortest side of a frame, which leaves room for the text on the arrows.
const MIN_FRAME_SIDE: f64 = 240.0;
/// The gap between the circle of nodes and the sides of a frame.
const FRAME_MARGIN: f64 = 30.0;
/// How far the circle of nodes lies below the middle of a frame, to clear the frame's caption.
const CAPTION_OFFSET: f64 = 8.0;
/// The radius of the disc of a node.
const NODE_RADIUS: f64 = 12.0;
/// How much of the way to the receiver an arrow covers. Just under half leaves room for a reply.
const ARROW_LENGTH: f64 = 0.48;
/// How much of the way to the receiver lies before the text that names the kind of a message.
const ARROW_TEXT_POSITION: f64 = 0.32;
/// The hue of class 0, a light blue, in degrees.
const FIRST_HUE: u64 = 209;
/// The golden angle in degrees. Steps of this size keep any few hues apart.
const HUE_STEP: u64 = 137;
/// The colour of messages, and of the ring around a node whose label has changed.
const RED: &str = "#c62828";
/// The style of an edge of the graph.
const EDGE_STYLE: &str = "stroke='#aaa'";
/// The style of an edge that the update has removed.
const REMOVED_EDGE_STYLE: &str = "stroke='#aaa' stroke-dasharray='3 4'";

/// A position `[x, y]` within a frame, where y grows downwards.
type Point = [f64; 2];

/// A node as it is drawn.
struct Node {
    /// The input's name for the node.
    name: Name,
    /// The centre of the node's disc.
    position: Point,
    /// The node's label in the round that is being drawn. A node without a label is white.
    label: Option<u32>,
}

/// The network as a frame shows it. The labels move on from round to round.
struct Scene {
    /// The nodes, which lie on a circle in the order of their slots.
    nodes: BTreeMap<Slot, Node>,
    /// The ends of each edge, and the style of its line.
    edges: Vec<([Slot; 2], &'static str)>,
    /// The side of a frame, which is a square.
    frame_side: f64,
    /// Whether the solution is a matching, so that a node's label is the slot of its mate.
    is_matching: bool,
}

/// Returns the picture of the update that `trace` records. `owner` holds the network as that update
/// has left it. Fails if no update was traced, or if the network is too large.
pub fn draw(owner: &Owner, trace: &UpdateTrace) -> Result<String, Failure> {
    if trace.number == 0 {
        return Err(Failure::at("--picture", "no update came after the network had started"));
    }
    let mut scene = Scene::before_update(owner, trace)?;
    let rounds: Vec<&[Record]> =
        trace.records.chunk_by(|a, b| round_of(a) == round_of(b)).collect();
    let mut frames: Vec<String> = vec![scene.play_round("before", &[])];
    for records in rounds.iter().take(MAX_ROUNDS) {
        let caption: String = format!("round {}", round_of(&records[0]));
        frames.push(scene.play_round(&caption, records));
    }
    let title: String = title(owner, trace, rounds.len());
    Ok(arrange_frames(&title, &frames, scene.frame_side))
}

/// Returns the round in which a message was sent or a label was changed.
fn round_of(record: &Record) -> u64 {
    match *record {
        Record::Message { round, .. } | Record::Label { round, .. } => round,
        _ => 0,
    }
}

/// Returns the title of the picture: the engine, the update, and how many rounds are left out.
fn title(owner: &Owner, trace: &UpdateTrace, round_count: usize) -> String {
    let engine: &str = owner.dynamic().engines().entry().name();
    let mut title: String = format!("{engine}, update {}", trace.number);
    if let Some(EdgeUpdate { is_insertion, ends: [a, b] }) = &trace.edge_update {
        let sign: char = if *is_insertion { '+' } else { '-' };
        title += &format!(": {sign} {a} {b}");
    } else if let Some((_, name)) = &trace.removed_node {
        title += &format!(": - {name}");
    }
    if round_count > MAX_ROUNDS {
        title += &format!(" (without the last {} rounds)", round_count - MAX_ROUNDS);
    }
    title
}

/// Returns the whole SVG document, with the frames in a grid below the title.
fn arrange_frames(title: &str, frames: &[String], frame_side: f64) -> String {
    let columns: usize = frames.len().clamp(MIN_FRAMES_PER_ROW, FRAMES_PER_ROW);
    let rows: usize = frames.len().div_ceil(FRAMES_PER_ROW);
    let width: f64 = frame_side * columns as f64;
    let height: f64 = TITLE_HEIGHT + frame_side * rows as f64;
    // The marker `tip` is the arrowhead that all messages share.
    let mut svg: String = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' \
         font-family='sans-serif' font-size='11' text-anchor='middle'>\n\
         <marker id='tip' viewBox='0 0 6 6' refX='5' refY='3' markerWidth='5' markerHeight='5' \
         orient='auto'><path d='M0 0L6 3L0 6z' fill='{RED}'/></marker>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='10' y='20' font-size='14' text-anchor='start'>{}</text>\n",
        escape_xml(title)
    );
    for (i, frame) in frames.iter().enumerate() {
        let x: f64 = frame_side * (i % FRAMES_PER_ROW) as f64;
        let y: f64 = TITLE_HEIGHT + frame_side * (i / FRAMES_PER_ROW) as f64;
        svg += &format!("<g transform='translate({x} {y})'>\n{frame}</g>\n");
    }
    svg + "</svg>\n"
}

impl Scene {
    /// Returns the scene of the first frame: the graph after the update, together with what the
    /// update has removed, and with the labels from before the update.
    fn before_update(owner: &Owner, trace: &UpdateTrace) -> Result<Self, Failure> {
        let graph = owner.dynamic().graph();
        let count: usize = graph.vertex_count() + usize::from(trace.removed_node.is_some());
        if count > MAX_NODES {
            let cause = format!("the network has {count} nodes; the limit is {MAX_NODES}");
            return Err(Failure::at("--picture", cause));
        }

        let mut nodes: BTreeMap<Slot, Node> = BTreeMap::new();
        for v in graph.vertices() {
            let label: Option<u32> = current_label(owner, v);
            nodes.insert(v.slot(), Node { name: owner.name(v), position: [0.0; 2], label });
        }
        if let Some((slot, name)) = &trace.removed_node {
            nodes.insert(*slot, Node { name: name.clone(), position: [0.0; 2], label: None });
        }
        let frame_side: f64 = (FRAME_SIDE_PER_NODE * count as f64).max(MIN_FRAME_SIDE);
        for (i, node) in nodes.values_mut().enumerate() {
            node.position = position_on_circle(i, count, frame_side);
        }
        // Undoing the changes, newest first, leaves each node with its label from before the
        // update.
        for record in trace.records.iter().rev() {
            if let Record::Label { node: slot, before, .. } = *record
                && let Some(node) = nodes.get_mut(&slot)
            {
                node.label = before;
            }
        }

        let mut edges: Vec<([Slot; 2], &'static str)> = Vec::new();
        for (u, v) in graph.edges() {
            edges.push(([u.slot(), v.slot()], EDGE_STYLE));
        }
        for &ends in &trace.removed_edges {
            edges.push((ends, REMOVED_EDGE_STYLE));
        }
        let is_matching: bool = owner.dynamic().engines().entry().problem() == "matching";
        Ok(Self { nodes, edges, frame_side, is_matching })
    }

    /// Applies the label changes among the `records` of one round. Returns the frame for the round,
    /// which shows the messages of the round and the labels after the round.
    fn play_round(&mut self, caption: &str, records: &[Record]) -> String {
        let mut arrows = String::new();
        let mut changed: Vec<Slot> = Vec::new();
        for record in records {
            match *record {
                Record::Message { from, to, kind, .. } => {
                    arrows += &self.draw_message(from, to, kind);
                }
                Record::Label { node: slot, after, .. } => {
                    if let Some(node) = self.nodes.get_mut(&slot) {
                        node.label = after;
                    }
                    changed.push(slot);
                }
                _ => {}
            }
        }

        let side: f64 = self.frame_side;
        let mut svg: String = format!(
            "<rect width='{side}' height='{side}' fill='none' stroke='#ddd'/>\n\
             <text x='8' y='16' text-anchor='start'>{caption}</text>\n"
        );
        // SVG paints in order, so the nodes come last, to cover the ends of the lines.
        for ([u, v], style) in &self.edges {
            svg += &draw_line(self.nodes[u].position, self.nodes[v].position, style);
        }
        svg += &arrows;
        for (slot, node) in &self.nodes {
            svg += &self.draw_node(*slot, node, changed.contains(slot));
        }
        svg
    }

    /// Draws a node as a disc with its name. The disc has a red ring if the label `has_changed`.
    fn draw_node(&self, slot: Slot, node: &Node, has_changed: bool) -> String {
        let fill: String = match node.label {
            // Two mates get the same colour, which is that of the smaller of their slots.
            Some(mate) if self.is_matching => fill_color(mate.min(slot.number())),
            Some(label) => fill_color(label),
            None => "white".into(),
        };
        let stroke: String =
            if has_changed { format!("'{RED}' stroke-width='3'") } else { "'#444'".into() };
        let [x, y] = node.position;
        // Text is placed by its baseline, which must lie a little below the centre.
        let baseline: f64 = y + 4.0;
        format!(
            "<circle cx='{x:.1}' cy='{y:.1}' r='{NODE_RADIUS}' fill='{fill}' stroke={stroke}/>\n\
             <text x='{x:.1}' y='{baseline:.1}'>{}</text>\n",
            escape_xml(&node.name.to_string())
        )
    }

    /// Draws a message as an arrow from its sender towards its receiver, marked with its `kind`.
    fn draw_message(&self, from: Option<Slot>, to: Option<Slot>, kind: &str) -> String {
        let start: Point = self.position_of(from);
        let end: Point = self.position_of(to);
        let style: String = format!("stroke='{RED}' stroke-width='1.5' marker-end='url(#tip)'");
        let arrow: String = draw_line(start, interpolate(start, end, ARROW_LENGTH), &style);
        let [x, y] = interpolate(start, end, ARROW_TEXT_POSITION);
        let baseline: f64 = y - 3.0;
        format!("{arrow}<text x='{x:.1}' y='{baseline:.1}' font-size='9'>{kind}</text>\n")
    }

    /// Returns the position of a sender or a receiver. The token that estimates the number of edges
    /// comes from and goes to no particular node, and is drawn in the middle of the frame.
    fn position_of(&self, slot: Option<Slot>) -> Point {
        match slot.and_then(|slot| self.nodes.get(&slot)) {
            Some(node) => node.position,
            None => [self.frame_side / 2.0; 2],
        }
    }
}

/// Returns the label that the network gives `v` now, by working back from the solution.
fn current_label(owner: &Owner, v: Vertex) -> Option<u32> {
    let Ok(Some(item)) = owner.dynamic().item_at(v) else { return None };
    match item {
        Item::Pair(_, other) | Item::Cluster(_, other) => Some(other.slot().number()),
        Item::Color(_, color) => Some(color),
        // All members of an independent set or a cover have the same label.
        _ => Some(0),
    }
}

/// Returns the position of node `index` of `count` nodes on a circle, clockwise from the top.
fn position_on_circle(index: usize, count: usize, frame_side: f64) -> Point {
    let middle: f64 = frame_side / 2.0;
    let radius: f64 = middle - FRAME_MARGIN;
    let (sine, cosine) = (TAU * index as f64 / count as f64).sin_cos();
    [middle + radius * sine, middle + CAPTION_OFFSET - radius * cosine]
}

/// Returns the point at `fraction` of the way from the first point to the second point.
fn interpolate([x1, y1]: Point, [x2, y2]: Point, fraction: f64) -> Point {
    [x1 + (x2 - x1) * fraction, y1 + (y2 - y1) * fraction]
}

/// Draws a straight line between two points. `style` holds the line's SVG attributes.
fn draw_line([x1, y1]: Point, [x2, y2]: Point, style: &str) -> String {
    format!("<path d='M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}' {style}/>\n")
}

/// Returns the pale colour of the nodes of one class.
fn fill_color(class: u32) -> String {
    let hue: u64 = (FIRST_HUE + HUE_STEP * u64::from(class)) % 360;
    format!("hsl({hue},70%,78%)")
}

/// Escapes `text` for XML. Control characters become spaces, since XML cannot hold most of them.
fn escape_xml(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ")
}
