//! Writes the file of `--dot`: a graph with its solution, in the DOT language of Graphviz.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use symbreak::catalog::AnyEngine;
use symbreak::stream::Name;
use symbreak::{Dynamic, Item, Vertex};

/// The most vertices that `--dot` draws. A larger graph is slow to lay out, and unreadable.
pub const MAX_VERTICES: usize = 10_000;
/// The style of a matched edge, and of an arc that carries flow.
const BOLD: &str = "color=\"#1f5fbf\", penwidth=2.5";
/// The hue of class 0, a light blue, as a fraction of the colour wheel.
const FIRST_HUE: f64 = 0.58;
/// The golden angle as a fraction of the colour wheel. Steps of this size keep any few hues apart.
const HUE_STEP: f64 = 0.381_966;

/// The parts of the graph that the solution marks. A vertex is given by its id in the drawing.
#[derive(Default)]
struct Highlights {
    /// The class of each vertex that is filled with a colour. Each class has its own hue.
    classes: HashMap<usize, usize>,
    /// The arcs of the solution. A matched edge is present in both directions.
    arcs: HashSet<(usize, usize)>,
}

impl Highlights {
    /// Collects the marks for the items of a solution.
    fn from_items(items: impl Iterator<Item = Item<usize>>) -> Self {
        let mut highlights = Self::default();
        // A cluster that is named after one of its vertices, the pivot, gets the next free class.
        let mut class_of_pivot: HashMap<usize, usize> = HashMap::new();
        for item in items {
            match item {
                Item::Member(v) | Item::Covering(v) => {
                    highlights.classes.insert(v, 0);
                }
                Item::Color(v, class) | Item::InCluster(v, class) => {
                    highlights.classes.insert(v, class as usize);
                }
                Item::Cluster(v, pivot) => {
                    let next_class: usize = class_of_pivot.len();
                    let class: usize = *class_of_pivot.entry(pivot).or_insert(next_class);
                    highlights.classes.insert(v, class);
                }
                Item::Pair(u, v) => {
                    highlights.classes.extend([(u, 0), (v, 0)]);
                    highlights.arcs.extend([(u, v), (v, u)]);
                }
                Item::Arc(from, to) | Item::Flow(from, to, _) => {
                    highlights.arcs.insert((from, to));
                }
                _ => {}
            }
        }
        highlights
    }
}

/// Writes the graph and the solution of `dynamic`, with the label `name_of(v)` on each vertex `v`.
pub fn write(
    dynamic: &Dynamic<AnyEngine>,
    name_of: &dyn Fn(Vertex) -> Name,
    out: &mut dyn Write,
) -> io::Result<()> {
    let graph = dynamic.graph();
    // Vertices go by numbers, so that each name has to be escaped only once, in its label.
    let ids: HashMap<Vertex, usize> = graph.vertices().zip(0..).collect();
    let highlights = Highlights::from_items(dynamic.items().map(|item| item.map(|v| ids[&v])));

    writeln!(out, "graph {{\n  outputorder=edgesfirst;\n  node [style=filled, fillcolor=white];")?;
    for (id, v) in graph.vertices().enumerate() {
        let label: String = quote(&name_of(v));
        match highlights.classes.get(&id) {
            Some(&class) => {
                writeln!(out, "  {id} [label={label}, fillcolor={}];", fill_color(class))?;
            }
            None => writeln!(out, "  {id} [label={label}];")?,
        }
    }
    for (u, v) in graph.edges() {
        write_edge(ids[&u], ids[&v], graph.is_directed(), &highlights, out)?;
    }
    writeln!(out, "}}")
}

/// Writes the edge between the ids `u` and `v`, or the arc from `u` to `v` if `is_directed` is set.
fn write_edge(
    u: usize,
    v: usize,
    is_directed: bool,
    highlights: &Highlights,
    out: &mut dyn Write,
) -> io::Result<()> {
    let has_forward: bool = highlights.arcs.contains(&(u, v));
    if is_directed {
        let style: &str = if has_forward { BOLD } else { "color=gray" };
        return writeln!(out, "  {u} -- {v} [dir=forward, {style}];");
    }
    // Both directions mean a matched edge, and one direction means an edge of an orientation.
    let has_backward: bool = highlights.arcs.contains(&(v, u));
    match (has_forward, has_backward) {
        (true, true) => writeln!(out, "  {u} -- {v} [{BOLD}];"),
        (true, false) => writeln!(out, "  {u} -- {v} [dir=forward];"),
        (false, true) => writeln!(out, "  {v} -- {u} [dir=forward];"),
        (false, false) => writeln!(out, "  {u} -- {v} [color=gray];"),
    }
}

/// Quotes a name so that Graphviz shows it as it is, and finds no escape or HTML entity in it.
fn quote(name: &Name) -> String {
    let escaped: String = name
        .to_string()
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(['\n', '\r'], "\\n");
    format!("\"{escaped}\"")
}

/// Returns the pale colour of a class, as a quoted triple of hue, saturation and value.
fn fill_color(class: usize) -> String {
    let hue: f64 = (FIRST_HUE + class as f64 * HUE_STEP) % 1.0;
    format!("\"{hue:.3} 0.45 0.97\"")
}
