//! The `generate` command: a stream in the `.seq` format.

use std::io::{self, BufWriter};

use symbreak::stream::Workload;

use crate::failure::Failure;

pub fn generate(workload: Workload, edges: usize, seed: u64) -> Result<(), Failure> {
    let out = BufWriter::new(io::stdout().lock());
    workload.generate(edges, seed).write_seq(out).map_err(Failure::stdout)
}
