//! One update of a small network as SVG, with a frame for each round in which anything happens.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use symbreak::Item;
use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;

use super::Episode;
use crate::failure::Failure;
use crate::session::Owner;

const MAX_NODES: usize = 24;
const MAX_FRAMES: usize = 100;
const COLUMNS: usize = 4;
const NODE_RADIUS: f64 = 12.0;
const RED: &str = "#c62828";

type Point = [f64; 2];

struct Node {
    name: Name,
    at: Point,
    label: Option<u32>,
}

/// The nodes lie on a circle.
struct Scene {
    nodes: BTreeMap<Slot, Node>,
    /// Each with the style of its line.
    edges: Vec<([Slot; 2], &'static str)>,
    /// The side of a frame.
    size: f64,
    /// A label names a mate.
    has_pairs: bool,
}

pub fn draw(owner: &Owner, episode: &Episode) -> Result<String, Failure> {
    if episode.update == 0 {
        return Err(Failure::at("--picture", "no update came after the network had started"));
    }
    let mut scene: Scene = Scene::before(owner, episode)?;
    let round = |record: &Record| match *record {
        Record::Message { round, .. } | Record::Label { round, .. } => round,
        _ => 0,
    };
    let rounds: Vec<&[Record]> = episode.records.chunk_by(|a, b| round(a) == round(b)).collect();
    let mut frames: Vec<String> = vec![scene.frame("before", &[])];
    for records in rounds.iter().take(MAX_FRAMES) {
        frames.push(scene.frame(&format!("round {}", round(&records[0])), records));
    }
    let mut title: String =
        format!("{}, update {}", owner.dynamic().engines().entry().name(), episode.update);
    match (&episode.edge, &episode.removed) {
        (Some((is_insertion, [a, b])), _) => {
            title += &format!(": {} {a} {b}", if *is_insertion { '+' } else { '-' })
        }
        (_, Some((_, name))) => title += &format!(": - {name}"),
        _ => {}
    }
    if rounds.len() > MAX_FRAMES {
        title += &format!(" (without the last {} rounds)", rounds.len() - MAX_FRAMES);
    }
    let width: f64 = scene.size * frames.len().clamp(2, COLUMNS) as f64;
    let height: f64 = 30.0 + scene.size * frames.len().div_ceil(COLUMNS) as f64;
    let mut svg: String = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' \
         font-family='sans-serif' font-size='11' text-anchor='middle'>\n\
         <marker id='tip' viewBox='0 0 6 6' refX='5' refY='3' markerWidth='5' markerHeight='5' orient='auto'>\
         <path d='M0 0L6 3L0 6z' fill='{RED}'/></marker>\n<rect width='100%' height='100%' fill='white'/>\n\
         <text x='10' y='20' font-size='14' text-anchor='start'>{}</text>\n",
        escaped(&title)
    );
    for (i, frame) in frames.iter().enumerate() {
        let (x, y) = (scene.size * (i % COLUMNS) as f64, 30.0 + scene.size * (i / COLUMNS) as f64);
        svg += &format!("<g transform='translate({x} {y})'>\n{frame}</g>\n");
    }
    Ok(svg + "</svg>\n")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ")
}

fn line([x1, y1]: Point, [x2, y2]: Point, style: &str) -> String {
    format!("<path d='M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}' {style}/>\n")
}

impl Scene {
    /// The graph after the update, with the labels from before it.
    fn before(owner: &Owner, episode: &Episode) -> Result<Self, Failure> {
        let (solved, graph) = (owner.dynamic(), owner.dynamic().graph());
        let count: usize = graph.vertex_count() + episode.removed.iter().len();
        if count > MAX_NODES {
            return Err(Failure::at(
                "--picture",
                format_args!("the network has {count} nodes; the limit is {MAX_NODES}"),
            ));
        }
        let label = |v| match solved.item_at(v).ok()?? {
            Item::Pair(_, other) | Item::Cluster(_, other) => Some(other.slot().number()),
            Item::Color(_, color) => Some(color),
            _ => Some(0),
        };
        let present = graph
            .vertices()
            .map(|v| (v.slot(), Node { name: owner.name(v), at: [0.0; 2], label: label(v) }));
        let removed =
            episode.removed.clone().map(|(v, name)| (v, Node { name, at: [0.0; 2], label: None }));
        let mut nodes: BTreeMap<Slot, Node> = present.chain(removed).collect();
        let size: f64 = (26.0 * count as f64).max(240.0);
        for (i, node) in nodes.values_mut().enumerate() {
            let (sine, cosine) = (TAU * i as f64 / count as f64).sin_cos();
            node.at = [
                size / 2.0 + (size / 2.0 - 30.0) * sine,
                size / 2.0 + 8.0 - (size / 2.0 - 30.0) * cosine,
            ];
        }
        for record in episode.records.iter().rev() {
            if let Record::Label { node, before, .. } = *record {
                nodes.entry(node).and_modify(|node| node.label = before);
            }
        }
        let kept = graph.edges().map(|(u, v)| ([u.slot(), v.slot()], "stroke='#aaa'"));
        let lost =
            episode.lost_edges.iter().map(|&ends| (ends, "stroke='#aaa' stroke-dasharray='3 4'"));
        let edges = kept.chain(lost).collect();
        Ok(Self { nodes, edges, size, has_pairs: solved.engines().entry().problem() == "matching" })
    }

    /// Draws what is sent in one round, and the labels after it. A node that has changed gets a red ring.
    fn frame(&mut self, title: &str, records: &[Record]) -> String {
        let (mut arrows, mut changed) = (String::new(), Vec::<Slot>::new());
        for record in records {
            match *record {
                Record::Message { from, to, kind, .. } => arrows += &self.arrow(from, to, kind),
                Record::Label { node, after, .. } => {
                    self.nodes.entry(node).and_modify(|node| node.label = after);
                    changed.push(node);
                }
                _ => {}
            }
        }
        let mut svg: String = format!(
            "<rect width='{0}' height='{0}' fill='none' stroke='#ddd'/>\n<text x='8' y='16' text-anchor='start'>{title}</text>\n",
            self.size
        );
        self.edges
            .iter()
            .for_each(|([u, v], style)| svg += &line(self.nodes[u].at, self.nodes[v].at, style));
        svg += &arrows;
        for (v, Node { name, at: [x, y], label }) in &self.nodes {
            let class: Option<u32> =
                label.map(|label| if self.has_pairs { label.min(v.number()) } else { label });
            let fill = class.map_or("white".into(), |class| {
                format!("hsl({},70%,78%)", (209 + 137 * u64::from(class)) % 360)
            });
            let ring: String = if changed.contains(v) {
                format!("'{RED}' stroke-width='3'")
            } else {
                "'#444'".into()
            };
            svg += &format!(
                "<circle cx='{x:.1}' cy='{y:.1}' r='{NODE_RADIUS}' fill='{fill}' stroke={ring}/>\n"
            );
            svg += &format!(
                "<text x='{x:.1}' y='{:.1}'>{}</text>\n",
                y + 4.0,
                escaped(&name.to_string())
            );
        }
        svg
    }

    /// It goes half of the way, so that there is room for one that comes back. The token is in the middle.
    fn arrow(&self, from: Option<Slot>, to: Option<Slot>, kind: &str) -> String {
        let at = |v: Option<Slot>| {
            v.and_then(|v| self.nodes.get(&v)).map_or([self.size / 2.0; 2], |node| node.at)
        };
        let ([x, y], [to_x, to_y]) = (at(from), at(to));
        let part = |share: f64| [x + (to_x - x) * share, y + (to_y - y) * share];
        let [text_x, text_y] = part(0.32);
        line(
            [x, y],
            part(0.48),
            &format!("stroke='{RED}' stroke-width='1.5' marker-end='url(#tip)'"),
        ) + &format!("<text x='{text_x:.1}' y='{:.1}' font-size='9'>{kind}</text>\n", text_y - 3.0)
    }
}
