//! Runs a network's node programs on several threads or processes, over timely dataflow.
//!
//! A *node* is a vertex that runs a program, and a *worker* is a thread that simulates some of the
//! nodes. Worker i holds the nodes whose id is i modulo the number of workers, with their links.
//! The solution and all counts are the same as for a [`Network`] on one thread.
//!
//! Each process also has a *reader*, a thread that reads the updates and translates their *keys*,
//! your names for the vertices, into ids. The reader reads the whole stream, or only
//! [its part](Job::into_part), and needs to keep only [its share](Job::with_keys_spread) of the
//! keys.
//!
//! Links between processes are neither encrypted nor authenticated. Use them on a trusted
//! network only.
//!
//! # Example
//! ```
//! use symbreak::Update;
//! use symbreak::network::cluster::{Cluster, Job};
//! use symbreak::network::{Network, protocols::MisTemplate};
//!
//! let ring = (0..100u32).map(|v| Update::InsertEdge(v, (v + 1) % 100));
//! let network = Network::<MisTemplate>::new(100).with_changes_per_round(50)?;
//! let outcome = Cluster::threads(2).run(&network, Job::new(ring))?;
//! assert_eq!((outcome.figures().edges, outcome.items().count()), (100, outcome.figures().size));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A run passes through these files:
//
// 1. `sockets` connects the processes, and `startup_barrier` holds them until all are ready.
// 2. `reader` turns the `job` into `rows`, and then, with `directory` and `ids`, into changes by
//    id. Each `message_batch` of changes goes through `channels` to every worker of the process.
// 3. `runtime` starts the workers. Each `worker` applies the changes to its `partition` of the
//    nodes, and talks to the other workers through `exchange`. `faults` ends a run that has failed.
// 4. `verify` runs the `checks` on each node's neighbourhood (`near`), and `summary` measures the
//    solution for the `outcome`.
mod channels;
mod checks;
mod directory;
mod exchange;
mod faults;
mod ids;
mod job;
mod link;
mod message_batch;
mod near;
mod outcome;
mod partition;
mod placement;
mod reader;
mod rows;
mod runtime;
mod sockets;
mod startup_barrier;
mod summary;
#[cfg(test)]
mod tests;
mod verify;
mod worker;

use std::fmt::Display;
use std::hash::Hash;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use channels::ReaderEnd;
use directory::KeyDirectory;
use faults::StopCause;
use ids::IdAllocator;
pub use job::Job;
pub use near::{LocalCheck, Near};
pub use outcome::{ClusterError, Figures, Outcome};
use reader::InputReader;
use sockets::Sockets;
use startup_barrier::StartupBarrier;
use worker::Worker;

use super::{Network, Program, Wire};
use crate::graph::Slot;

/// How long a process waits for another by default. A longer timeout tolerates slower starts and
/// rounds, and a shorter timeout reports a hung process sooner.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);

/// When the workers check the solution. Each worker checks its own nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Checks {
    /// Check once, when the stream has ended and the network is quiet.
    #[default]
    AtEnd,
    /// Check at the end, and also after every update or epoch after which the protocol promises a
    /// valid solution.
    Always,
    /// Do not check the solution.
    Never,
}

/// The threads and processes that a network is spread over.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// The number of workers in each process.
    threads: usize,
    /// The `host:port` of every process. The list is empty if this process runs alone.
    hosts: Vec<String>,
    /// The position of this process in `hosts`.
    process: usize,
    /// How long to wait for another process before the run fails.
    timeout: Duration,
    /// When the workers check the solution.
    checks: Checks,
    /// The barrier that [`joining`](Self::joining) has started, until the next run takes it.
    barrier: Arc<Mutex<Option<StartupBarrier>>>,
}

impl Cluster {
    /// The largest number of worker threads in one process.
    pub const MAX_THREADS: usize = 256;

    /// A cluster of `threads` workers in this process, from 1 to
    /// [`MAX_THREADS`](Self::MAX_THREADS). Such a cluster opens no socket.
    pub fn threads(threads: usize) -> Self {
        Self {
            threads,
            hosts: Vec::new(),
            process: 0,
            timeout: DEFAULT_TIMEOUT,
            checks: Checks::default(),
            barrier: Arc::default(),
        }
    }

    /// Spreads the cluster over several processes. `hosts` has the `host:port` of each process,
    /// and this process is at position `process`. All processes need the same hosts, number of
    /// threads, network and stream.
    pub fn with_hosts(self, hosts: Vec<String>, process: usize) -> Self {
        Self { hosts, process, barrier: Arc::default(), ..self }
    }

    /// Sets how long to wait for another process to appear or to end a round. The default is 20
    /// seconds. The time that a process spends waiting for its input does not count. A link that
    /// closes is noticed within two seconds, whatever the timeout.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets when to check the solution.
    pub fn with_checks(self, checks: Checks) -> Self {
        Self { checks, ..self }
    }

    /// Starts to connect to the other processes now, in the background. They then wait for the
    /// next [`run`](Self::run) for as long as this process lives, so this process may take its
    /// time to open its input. Call this method after all other settings.
    pub fn joining(self) -> Self {
        let barrier: Option<StartupBarrier> =
            if self.hosts.is_empty() { None } else { Some(StartupBarrier::start(&self)) };
        Self { barrier: Arc::new(Mutex::new(barrier)), ..self }
    }

    /// Applies all updates of `job`, and runs until the network is quiet. `network` supplies only
    /// the protocol and its settings: any nodes that `network` already has are ignored.
    ///
    /// After a failure, timely's threads for the links and the thread that reads the job may stay
    /// behind, asleep. timely's threads cannot be stopped without a panic.
    pub fn run<P, K>(&self, network: &Network<P>, job: Job<K>) -> Result<Outcome<K>, ClusterError>
    where
        P: Program<Message: Wire> + LocalCheck,
        K: Hash + Eq + Display + Send + 'static,
    {
        self.run_plan(self.plan(network), job)
    }

    /// Captures the protocol and the settings of `network` for [`run_plan`](Self::run_plan).
    pub(crate) fn plan<P: Program<Message: Wire> + LocalCheck>(
        &self,
        network: &Network<P>,
    ) -> Plan {
        let template: Network<P> = network.without_nodes();
        let checks: Checks = self.checks;
        Plan {
            seed: network.seed,
            max_nodes: network.max_nodes,
            is_synchronous: network.nodes.mail.delays.is_none(),
            worker_main: Box::new(move |exchange| Worker::new(&template, checks, exchange).run()),
        }
    }

    /// Does the work of [`run`](Self::run): connects the processes, starts the reader and the
    /// workers, and waits for the result.
    pub(crate) fn run_plan<K: Hash + Eq + Display + Send + 'static>(
        &self,
        Plan { seed, max_nodes, is_synchronous, worker_main }: Plan,
        job: Job<K>,
    ) -> Result<Outcome<K>, ClusterError> {
        if !is_synchronous || !(1..=Self::MAX_THREADS).contains(&self.threads) {
            let cause = "a cluster needs synchronous rounds, and from 1 to 256 threads";
            return Err(ClusterError::Setup(cause.into()));
        }
        let process_count: usize = self.hosts.len().max(1);
        let (reader_end, worker_ends) = ReaderEnd::new(self.process, process_count, self.threads);
        let sockets: Sockets = self.wait_for_processes()?;
        let reader: ReaderThread<K> = std::thread::spawn(move || {
            let mut reader = InputReader::new(job, IdAllocator::new(seed, max_nodes), reader_end);
            let result = reader.run();
            (result, reader.directory)
        });
        // The reader is joined only when it is known to have stopped reading. Otherwise it may be
        // blocked on its input for ever.
        match runtime::run_workers(self, &sockets, worker_ends, worker_main) {
            Ok(()) | Err(StopCause::ReaderGone) => join_thread(reader).0,
            Err(StopCause::Setup(cause)) => Err(ClusterError::Setup(cause)),
            Err(StopCause::Peer(cause)) => Err(ClusterError::Peer(cause)),
            Err(StopCause::Breach(breach)) => Err(ClusterError::Breach(breach)),
            Err(StopCause::Unverified { rule, id, is_final_check }) => {
                let key: Option<String> =
                    if is_final_check { key_as_text(reader, id) } else { None };
                let node: String =
                    key.unwrap_or_else(|| format!("the node with id {}", id.number()));
                Err(ClusterError::Unverified(format!("{rule}: {node}")))
            }
        }
    }

    /// Waits until all processes are connected and ready, and returns the sockets to them.
    fn wait_for_processes(&self) -> Result<Sockets, ClusterError> {
        let started: Option<StartupBarrier> = match self.barrier.lock() {
            Ok(mut barrier) => barrier.take(),
            Err(_) => None,
        };
        match started {
            Some(barrier) => barrier.wait(),
            None if self.hosts.is_empty() => Ok(vec![None]),
            None => StartupBarrier::start(self).wait(),
        }
    }
}

/// What a run needs to know of a network. The protocol's type is erased, so that the catalog can
/// choose the protocol at run time.
pub(crate) struct Plan {
    /// The seed of the nodes' random numbers.
    seed: u64,
    /// The largest number of nodes that may exist at one time.
    max_nodes: usize,
    /// Whether every message takes exactly one round. A cluster cannot simulate delays.
    is_synchronous: bool,
    /// The function that each worker thread runs.
    worker_main: runtime::WorkerMain,
}

/// The reader's thread. Besides the result of the run it returns its key directory, with which a
/// vertex that fails verification can be named.
type ReaderThread<K> = JoinHandle<(Result<Outcome<K>, ClusterError>, KeyDirectory<K>)>;

/// Waits for the reader to end, and returns the key of node `id` if this process stores that key.
fn key_as_text<K: Hash + Eq + Display>(reader: ReaderThread<K>, id: Slot) -> Option<String> {
    let (_, mut directory) = join_thread(reader);
    let (_, key) = directory.take_keys().into_iter().rfind(|(v, _)| *v == id)?;
    Some(key.to_string())
}

/// Waits for `thread` and returns its result. A panic of that thread continues in the caller.
fn join_thread<T>(thread: JoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
