//! petgraph's `GraphMap` holding the changing graph, and its DSATUR on the final one.

use std::path::Path;
use std::time::{Duration, Instant};

use petgraph::graphmap::UnGraphMap;
use symbreak::Update;
use symbreak::stream::{Name, ReadError, ReadOptions, Reader};

use crate::Outcome;

/// Makes the benchmark act as one of these peers, in a process of its own so that its memory is its own.
pub const GRAPH_MAP: &str = "--be-graph-map";
pub const DSATUR: &str = "--be-dsatur";

/// Prints the seconds spent in updates.
pub fn graph_map(file: &Path) -> Outcome<()> {
    println!("time {}", replay(file)?.1.as_secs_f64());
    Ok(())
}

/// Prints the seconds for one colouring, and its colours.
pub fn dsatur(file: &Path) -> Outcome<()> {
    let (graph, start) = (replay(file)?.0.into_graph::<u32>(), Instant::now());
    let colors: usize = petgraph::algo::dsatur_coloring(&graph).1;
    println!("time {}\ncolors {colors}", start.elapsed().as_secs_f64());
    Ok(())
}

fn replay(file: &Path) -> Outcome<(UnGraphMap<u32, ()>, Duration)> {
    let mut reader = Reader::open(file, &ReadOptions::default())?;
    let vertices: usize = reader.declared_vertices().ok_or("the peers read only .seq files")?;
    let mut graph: UnGraphMap<u32, ()> = UnGraphMap::new();
    for v in 0..vertices as u32 {
        graph.add_node(v);
    }
    let id = |name: Name| name.number().unwrap_or_default() as u32;
    let mut time = Duration::ZERO;
    loop {
        let block = reader.by_ref().take(4096).map(|update| Ok(update?.map(id)));
        let block: Vec<Update<u32>> = block.collect::<Result<_, ReadError>>()?;
        if block.is_empty() {
            return Ok((graph, time));
        }
        let start = Instant::now();
        for update in block {
            match update {
                Update::InsertEdge(u, v) => graph.add_edge(u, v, ()),
                Update::RemoveEdge(u, v) => graph.remove_edge(u, v),
                _ => None,
            };
        }
        time += start.elapsed();
    }
}
