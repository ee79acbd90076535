//! The *reader*: the thread that reads a process's input and is the only one to know its keys.
//!
//! A *key* is the caller's name for a vertex. The reader translates the updates into changes by
//! node id for the workers, and at the end translates the ids in the solution back into keys.

use std::hash::Hash;

use super::channels::{ReaderEnd, malformed_packet};
use super::directory::KeyDirectory;
use super::ids::IdAllocator;
use super::job::{Job, KeyCodec};
use super::message_batch::Change;
use super::outcome::{ClusterError, Figures, Outcome, WorkerResult};
use super::rows::{RowKind, RowSource, Rows};
use crate::Item;
use crate::graph::Slot;
use crate::network::Wire;

/// The number of changes that fill a message batch, and of the rows or keys that the processes
/// exchange at a time. Larger blocks need fewer synchronizations and more memory.
const BLOCK_SIZE: usize = 1 << 15;
/// The number of rows that are read at a time when this process stores all keys. Their look-ups
/// are enough to overlap their cache misses, and few enough to stay in the cache.
const LOOKUP_GROUP_SIZE: usize = 64;
/// One row yields at most this many changes: two new nodes and their edge.
const MAX_CHANGES_PER_ROW: usize = 3;

/// The digest for an exchange of input parts. The parts differ between the processes, so the
/// digest only confirms that all processes are at the same stage.
const MERGE_PARTS_DIGEST: u64 = 1;
/// The digest for an exchange of the solution's keys, which also confirms only the stage.
const FETCH_KEYS_DIGEST: u64 = 2;

/// The state of the reader thread.
pub(super) struct InputReader<K> {
    /// This process's input.
    source: RowSource<K>,
    /// The map from keys to node ids.
    pub(super) directory: KeyDirectory<K>,
    /// How keys travel between processes. It is `None` if this process stores all keys.
    codec: Option<KeyCodec<K>>,
    /// Whether `source` is only this process's part of the stream.
    is_part: bool,
    /// Gives out the node ids, and holds the changes that have not been sent yet.
    ids: IdAllocator,
    /// The channels to the workers, and through them to the readers of other processes.
    channels: ReaderEnd,
}

impl<K: Hash + Eq> InputReader<K> {
    /// A reader that has read nothing of `job` yet.
    pub(super) fn new(job: Job<K>, ids: IdAllocator, channels: ReaderEnd) -> Self {
        let Job { source, weight_of, numbering, codec, is_part } = job;
        // A lone process has nobody to share the keys with.
        let codec: Option<KeyCodec<K>> = if channels.process_count > 1 { codec } else { None };
        let directory = if codec.is_some() {
            KeyDirectory::new(numbering, weight_of, channels.process, channels.process_count)
        } else {
            KeyDirectory::new(numbering, weight_of, 0, 1)
        };
        Self { source, directory, codec, is_part, ids, channels }
    }

    /// Sends the whole input to the workers, and returns their result with keys for its vertices.
    /// Fails if the input is faulty or the workers stop.
    pub(super) fn run(&mut self) -> Result<Outcome<K>, ClusterError> {
        self.create_numbered_vertices()?;
        let mut rows = Rows { kinds: Vec::new(), keys: Vec::new() };
        while self.read_rows(&mut rows)? {
            self.directory.resolve(&mut rows, &mut self.ids, &self.channels)?;
            self.flush_if_at_least(BLOCK_SIZE)?;
        }
        self.flush_if_at_least(1)?;

        let WorkerResult { figures, mut items } = self.channels.collect_results()?;
        let figures: Figures = self.add_input_figures(figures);
        // The workers' results arrive in any order, and the output must not depend on that.
        items.sort_unstable();
        let keys: Vec<(Slot, K)> = self.keys_of(&vertices_in(&items))?;
        self.channels.send_end_marker()?;
        Ok(Outcome { figures, items, keys })
    }

    /// Creates the vertices whose keys are their own ids. They must come before all other
    /// vertices, because ids are given out in rising order.
    fn create_numbered_vertices(&mut self) -> Result<(), ClusterError> {
        while let Some(key) = self.directory.numbered_key(self.ids.figures.vertices) {
            self.ids
                .create_node(self.directory.attributes_of(&key))
                .map_err(|error| ClusterError::Refused { update: 0, error })?;
            self.flush_if_at_least(BLOCK_SIZE)?;
        }
        Ok(())
    }

    /// Completes the workers' figures with the counts that only the reader knows.
    fn add_input_figures(&self, from_workers: Figures) -> Figures {
        let from_input: Figures = self.ids.figures;
        Figures {
            updates: from_input.updates,
            self_loops: from_input.self_loops,
            // The reader has counted the skipped updates that the keys alone reveal, and the
            // workers have counted those that depend on the edges.
            duplicates: from_input.duplicates + from_workers.duplicates,
            absent: from_input.absent + from_workers.absent,
            vertices: from_input.vertices,
            ..from_workers
        }
    }

    /// Sends the pending changes to the workers if there are at least `count` of them.
    fn flush_if_at_least(&mut self, count: usize) -> Result<(), ClusterError> {
        if self.ids.changes.len() < count {
            return Ok(());
        }
        // The last group of rows may overfill a batch, which should not cost a reallocation.
        let next: Vec<Change> =
            Vec::with_capacity(BLOCK_SIZE + MAX_CHANGES_PER_ROW * LOOKUP_GROUP_SIZE);
        self.channels.send_changes(std::mem::replace(&mut self.ids.changes, next))
    }

    /// Fills the empty `rows` with the next rows of the stream, which are the same in every
    /// process. Returns `false` at the end of the stream.
    fn read_rows(&mut self, rows: &mut Rows<K>) -> Result<bool, ClusterError> {
        match &self.codec {
            None => self.source.read(rows, LOOKUP_GROUP_SIZE)?,
            Some(_) if !self.is_part => self.source.read(rows, BLOCK_SIZE)?,
            Some(codec) => {
                self.source.read(rows, BLOCK_SIZE.div_ceil(self.channels.process_count))?;
                self.merge_parts(rows, codec)?;
            }
        }
        Ok(!rows.kinds.is_empty())
    }

    /// Replaces the rows from this process's part with the rows from the parts of all processes,
    /// in the order of the processes.
    fn merge_parts(&self, rows: &mut Rows<K>, codec: &KeyCodec<K>) -> Result<(), ClusterError> {
        let mut own_part: Vec<u8> = Vec::new();
        std::mem::take(&mut rows.kinds).write(&mut own_part);
        for key in rows.keys.drain(..) {
            (codec.write)(&key, &mut own_part);
        }
        for packet in self.channels.all_gather(MERGE_PARTS_DIGEST, own_part)? {
            let mut packet: &[u8] = &packet;
            let kinds: Vec<RowKind> = Wire::read(&mut packet).ok_or_else(malformed_packet)?;
            let key_count: usize = kinds.iter().map(|kind| kind.key_count()).sum();
            for _ in 0..key_count {
                rows.keys.push((codec.read)(&mut packet).ok_or_else(malformed_packet)?);
            }
            rows.kinds.extend(kinds);
        }
        Ok(())
    }

    /// Returns the key of each of the sorted `ids`, sorted by id. This empties the directory.
    fn keys_of(&mut self, ids: &[Slot]) -> Result<Vec<(Slot, K)>, ClusterError> {
        // The numbered vertices have the lowest ids, so they form a prefix of `ids`.
        let mut keys: Vec<(Slot, K)> =
            ids.iter().map_while(|&v| Some((v, self.directory.numbered_key(v.index())?))).collect();
        let wanted: &[Slot] = &ids[keys.len()..];
        let stored: Vec<(Slot, K)> = self.directory.take_keys();
        match &self.codec {
            None => {
                keys.extend(stored.into_iter().filter(|(v, _)| wanted.binary_search(v).is_ok()))
            }
            Some(codec) => {
                self.fetch_keys(wanted, &stored, codec, &mut keys)?;
                keys.sort_unstable_by_key(|&(v, _)| v);
            }
        }
        Ok(keys)
    }

    /// Appends the keys of the `wanted` ids to `keys`, and serves the other processes' requests
    /// from the keys that are `stored` here.
    ///
    /// An id does not tell which process stores its key. So each process sends its request to all
    /// processes, one block of ids at a time.
    fn fetch_keys(
        &self,
        wanted: &[Slot],
        stored: &[(Slot, K)],
        codec: &KeyCodec<K>,
        keys: &mut Vec<(Slot, K)>,
    ) -> Result<(), ClusterError> {
        let mut blocks = wanted.chunks(BLOCK_SIZE);
        loop {
            let mut request: Vec<u8> = Vec::new();
            for v in blocks.next().unwrap_or_default() {
                v.write(&mut request);
            }
            let requests: Vec<Vec<u8>> = self.channels.all_gather(FETCH_KEYS_DIGEST, request)?;
            // A process that has all its keys must go on serving until all processes have theirs.
            if requests.iter().all(Vec::is_empty) {
                return Ok(());
            }
            let responses: Vec<Vec<u8>> =
                requests.iter().map(|request| serve_request(request, stored, codec)).collect();
            for response in self.channels.all_to_all(FETCH_KEYS_DIGEST, responses)? {
                let mut response: &[u8] = &response;
                while let Some(v) = Slot::read(&mut response) {
                    keys.push((v, (codec.read)(&mut response).ok_or_else(malformed_packet)?));
                }
            }
        }
    }
}

/// Encodes the id and the key of each requested id that is among the sorted `stored` keys.
fn serve_request<K>(mut request: &[u8], stored: &[(Slot, K)], codec: &KeyCodec<K>) -> Vec<u8> {
    let mut response: Vec<u8> = Vec::new();
    while let Some(v) = Slot::read(&mut request) {
        if let Ok(position) = stored.binary_search_by_key(&v, |&(id, _)| id) {
            let (_, key) = &stored[position];
            v.write(&mut response);
            (codec.write)(key, &mut response);
        }
    }
    response
}

/// The ids of all vertices that occur in `items`, sorted and without repeats.
fn vertices_in(items: &[Item<Slot>]) -> Vec<Slot> {
    let mut vertices: Vec<Slot> = Vec::new();
    for item in items {
        // `Item::map` is the only method that visits the vertices of every kind of item.
        _ = item.map(|v| vertices.push(v));
    }
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}
