//! A graph with its solution, for Graphviz.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use symbreak::catalog::AnyEngine;
use symbreak::stream::Name;
use symbreak::{Dynamic, Item, Vertex};

pub const MAX_VERTICES: usize = 10_000;

/// A string in which Graphviz finds no escape and no entity.
fn quoted(name: &Name) -> String {
    let text: String =
        name.to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace(['\n', '\r'], "\\n"))
}

/// Steps of the golden angle keep any few hues apart.
fn fill(class: usize) -> String {
    format!("\"{:.3} 0.45 0.97\"", (0.58 + class as f64 * 0.381_966) % 1.0)
}

pub fn write(
    solved: &Dynamic<AnyEngine>,
    name_of: &dyn Fn(Vertex) -> Name,
    out: &mut dyn Write,
) -> io::Result<()> {
    let graph = solved.graph();
    let ids: HashMap<Vertex, usize> = graph.vertices().zip(0..).collect();
    let (mut classes, mut pivots) =
        (HashMap::<usize, usize>::new(), HashMap::<usize, usize>::new());
    let mut chosen: HashSet<(usize, usize)> = HashSet::new();
    for item in solved.items().map(|item| item.map(|v| ids[&v])) {
        match item {
            Item::Member(v) | Item::Covering(v) => classes.extend([(v, 0)]),
            Item::Color(v, class) | Item::InCluster(v, class) => {
                classes.extend([(v, class as usize)])
            }
            Item::Cluster(v, pivot) => {
                let next: usize = pivots.len();
                classes.insert(v, *pivots.entry(pivot).or_insert(next));
            }
            Item::Pair(u, v) => {
                classes.extend([(u, 0), (v, 0)]);
                chosen.extend([(u, v), (v, u)]);
            }
            Item::Arc(from, to) | Item::Flow(from, to, _) => chosen.extend([(from, to)]),
            _ => {}
        }
    }
    writeln!(out, "graph {{\n  outputorder=edgesfirst;\n  node [style=filled, fillcolor=white];")?;
    for (id, v) in graph.vertices().enumerate() {
        let color = classes.get(&id).map(|&class| format!(", fillcolor={}", fill(class)));
        writeln!(out, "  {id} [label={}{}];", quoted(&name_of(v)), color.unwrap_or_default())?;
    }
    for (u, v) in graph.edges().map(|(u, v)| (ids[&u], ids[&v])) {
        const BOLD: &str = "color=\"#1f5fbf\", penwidth=2.5";
        match (chosen.contains(&(u, v)), chosen.contains(&(v, u))) {
            (true, _) if graph.is_directed() => {
                writeln!(out, "  {u} -- {v} [dir=forward, {BOLD}];")
            }
            _ if graph.is_directed() => writeln!(out, "  {u} -- {v} [dir=forward, color=gray];"),
            (true, true) => writeln!(out, "  {u} -- {v} [{BOLD}];"),
            (true, false) => writeln!(out, "  {u} -- {v} [dir=forward];"),
            (false, true) => writeln!(out, "  {v} -- {u} [dir=forward];"),
            (false, false) => writeln!(out, "  {u} -- {v} [color=gray];"),
        }?;
    }
    writeln!(out, "}}")
}
