//! petgraph's `GraphMap` holding the changing graph, with no solution on top.

use std::path::Path;
use std::time::{Duration, Instant};

use petgraph::graphmap::UnGraphMap;
use symbreak::Update;
use symbreak::stream::{Name, ReadError, ReadOptions, Reader};

use crate::Outcome;

/// Makes the benchmark act as this peer, in a process of its own so that its memory is its own.
pub const FLAG: &str = "--be-graph-map";

/// Prints the seconds spent in updates.
pub fn replay(file: &Path) -> Outcome<()> {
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
            println!("{}", time.as_secs_f64());
            return Ok(());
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
