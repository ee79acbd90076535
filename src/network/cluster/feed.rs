//! The thread that reads a process's input. It hands changes by id to the workers, and names their results.

use std::hash::Hash;

use super::directory::Directory;
use super::ids::Ids;
use super::job::{Codec, Job, Kind, Rows, Source};
use super::outcome::{ClusterError, Figures, Outcome, Part};
use super::parcel::{Crew, unreadable};
use crate::graph::Slot;
use crate::network::Wire;

/// The changes in a parcel, and the rows or keys that processes agree on at a time.
const BLOCK: usize = 1 << 15;
const LOOKED_UP_TOGETHER: usize = 64;

/// The digests of what is not to be compared.
const POOLING: u64 = 1;
const NAMING: u64 = 2;

pub(super) struct Feeder<K> {
    source: Source<K>,
    pub(super) directory: Directory<K>,
    codec: Option<Codec<K>>,
    is_part: bool,
    ids: Ids,
    crew: Crew,
}

impl<K: Hash + Eq> Feeder<K> {
    pub(super) fn new(job: Job<K>, ids: Ids, crew: Crew) -> Self {
        let Job { source, weight, numbering, codec, is_part } = job;
        let codec: Option<Codec<K>> = codec.filter(|_| crew.processes > 1);
        let share: [usize; 2] =
            if codec.is_some() { [crew.process, crew.processes] } else { [0, 1] };
        Self {
            source,
            directory: Directory::new(numbering, weight, share),
            codec,
            is_part,
            ids,
            crew,
        }
    }

    /// Runs until the result is named, or no worker listens.
    pub(super) fn run(&mut self) -> Result<Outcome<K>, ClusterError> {
        while let Some(key) = self.directory.numbered_key(self.ids.figures.vertices) {
            let created = self.ids.create(self.directory.birth(&key));
            created.map_err(|error| ClusterError::Refused { update: 0, error })?;
            self.send_from(BLOCK)?;
        }
        let mut rows = Rows { kinds: Vec::new(), keys: Vec::new() };
        while self.read(&mut rows)? {
            self.directory.resolve(&mut rows, &mut self.ids, &self.crew)?;
            self.send_from(BLOCK)?;
        }
        self.send_from(1)?;
        let (Part { figures: run, mut items }, read) = (self.crew.conclude()?, self.ids.figures);
        let figures = Figures {
            updates: read.updates,
            self_loops: read.self_loops,
            duplicates: read.duplicates + run.duplicates,
            absent: read.absent + run.absent,
            vertices: read.vertices,
            ..run
        };
        items.sort_unstable();
        let mut named: Vec<Slot> = Vec::new();
        items.iter().for_each(|item| _ = item.map(|v| named.push(v)));
        named.sort_unstable();
        named.dedup();
        let keys: Vec<(Slot, K)> = self.keys_of(&named)?;
        self.crew.send(Vec::new())?;
        Ok(Outcome { figures, items, keys })
    }

    /// Hands the changes over if there are at least this many.
    fn send_from(&mut self, count: usize) -> Result<(), ClusterError> {
        if self.ids.changes.len() < count {
            return Ok(());
        }
        let next = Vec::with_capacity(BLOCK + 3 * LOOKED_UP_TOGETHER);
        self.crew.send(std::mem::replace(&mut self.ids.changes, next))
    }

    /// The next rows, which are the same in every process. Returns whether there are any.
    fn read(&mut self, rows: &mut Rows<K>) -> Result<bool, ClusterError> {
        match &self.codec {
            None => self.source.read(rows, LOOKED_UP_TOGETHER)?,
            Some(_) if !self.is_part => self.source.read(rows, BLOCK)?,
            Some(codec) => {
                self.source.read(rows, BLOCK.div_ceil(self.crew.processes))?;
                let mut own: Vec<u8> = Vec::new();
                std::mem::take(&mut rows.kinds).write(&mut own);
                rows.keys.drain(..).for_each(|key| (codec.write)(&key, &mut own));
                for packet in self.crew.gather(POOLING, own)? {
                    let mut packet: &[u8] = &packet;
                    let kinds: Vec<Kind> = Wire::read(&mut packet).ok_or_else(unreadable)?;
                    for _ in 0..kinds.iter().map(|kind| kind.key_count()).sum() {
                        rows.keys.push((codec.read)(&mut packet).ok_or_else(unreadable)?);
                    }
                    rows.kinds.extend(kinds);
                }
            }
        }
        Ok(!rows.kinds.is_empty())
    }

    /// The keys of these ids, which rise. Each process asks all others for a block of them at a time.
    fn keys_of(&mut self, ids: &[Slot]) -> Result<Vec<(Slot, K)>, ClusterError> {
        let numbered =
            ids.iter().map_while(|&v| Some((v, self.directory.numbered_key(v.index())?)));
        let mut keys: Vec<(Slot, K)> = numbered.collect();
        let (wanted, own) = (&ids[keys.len()..], self.directory.take_keys());
        let Some(codec) = &self.codec else {
            keys.extend(own.into_iter().filter(|(v, _)| wanted.binary_search(v).is_ok()));
            return Ok(keys);
        };
        let mut blocks = wanted.chunks(BLOCK);
        loop {
            let mut question: Vec<u8> = Vec::new();
            blocks.next().unwrap_or_default().iter().for_each(|v| v.write(&mut question));
            let questions: Vec<Vec<u8>> = self.crew.gather(NAMING, question)?;
            if questions.iter().all(Vec::is_empty) {
                keys.sort_unstable_by_key(|entry| entry.0);
                return Ok(keys);
            }
            let answer = |question: &Vec<u8>| {
                let (mut question, mut packet) = (&question[..], Vec::new());
                let asked = std::iter::from_fn(|| Slot::read(&mut question));
                for at in asked.filter_map(|v| own.binary_search_by_key(&v, |entry| entry.0).ok()) {
                    own[at].0.write(&mut packet);
                    (codec.write)(&own[at].1, &mut packet);
                }
                packet
            };
            for packet in self.crew.swap(NAMING, questions.iter().map(answer).collect())? {
                let mut packet: &[u8] = &packet;
                while let Some(v) = Slot::read(&mut packet) {
                    keys.push((v, (codec.read)(&mut packet).ok_or_else(unreadable)?));
                }
            }
        }
    }
}
