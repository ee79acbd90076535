//! A graph with its solution, for Graphviz.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use symbreak::Item;
use symbreak::stream::Name;

use crate::session::Session;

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

pub fn write(session: &dyn Session, out: &mut dyn Write) -> io::Result<()> {
    let ids: HashMap<Name, usize> = session.vertices().zip(0..).collect();
    let (mut classes, mut pivots) =
        (HashMap::<usize, usize>::new(), HashMap::<usize, usize>::new());
    let mut chosen: HashSet<(usize, usize)> = HashSet::new();
    for item in session.items().map(|item| item.map(|name| ids[&name])) {
        match item {
            Item::Member(v) | Item::Covering(v) => classes.extend([(v, 0)]),
            Item::Color(v, color) => classes.extend([(v, color as usize)]),
            Item::Cluster(v, pivot) => {
                let next: usize = pivots.len();
                classes.insert(v, *pivots.entry(pivot).or_insert(next));
            }
            Item::Pair(u, v) => {
                classes.extend([(u, 0), (v, 0)]);
                chosen.extend([(u, v), (v, u)]);
            }
            Item::Arc(from, to) => chosen.extend([(from, to)]),
            _ => {}
        }
    }
    writeln!(out, "graph {{\n  outputorder=edgesfirst;\n  node [style=filled, fillcolor=white];")?;
    for (id, name) in session.vertices().enumerate() {
        let color = classes.get(&id).map(|&class| format!(", fillcolor={}", fill(class)));
        writeln!(out, "  {id} [label={}{}];", quoted(&name), color.unwrap_or_default())?;
    }
    for (u, v) in session.edges().map(|(u, v)| (ids[&u], ids[&v])) {
        const BOLD: &str = "color=\"#1f5fbf\", penwidth=2.5";
        match (chosen.contains(&(u, v)), chosen.contains(&(v, u))) {
            (true, _) if session.is_directed() => {
                writeln!(out, "  {u} -- {v} [dir=forward, {BOLD}];")
            }
            _ if session.is_directed() => writeln!(out, "  {u} -- {v} [dir=forward, color=gray];"),
            (true, true) => writeln!(out, "  {u} -- {v} [{BOLD}];"),
            (true, false) => writeln!(out, "  {u} -- {v} [dir=forward];"),
            (false, true) => writeln!(out, "  {v} -- {u} [dir=forward];"),
            (false, false) => writeln!(out, "  {u} -- {v} [color=gray];"),
        }?;
    }
    writeln!(out, "}}")
}
