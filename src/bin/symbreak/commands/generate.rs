//! The `generate` command, which writes a synthetic stream of updates.

use std::io::{self, BufWriter};

use symbreak::stream::Workload;

use crate::failure::Failure;

/// Writes a stream of the kind `workload` to standard output, in the `.seq` format. The graph of
/// the stream grows to about `edges` edges.
pub fn generate(workload: Workload, edges: usize, seed: u64) -> Result<(), Failure> {
    let out = BufWriter::new(io::stdout().lock());
    workload.generate(edges, seed).write_seq(out).map_err(Failure::writing_stdout)
}
