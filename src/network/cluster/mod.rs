//! Runs the same node programs on several threads or processes, over timely dataflow.
//!
//! Worker i holds the nodes whose id is i modulo the number of workers, with their links. Every process
//! reads the whole stream, or [its part](Job::into_part), and need keep only [its share](Job::with_keys_spread) of the keys.
//! The solution and all counts are those of a [`Network`] on one thread.
//!
//! Links between processes are neither encrypted nor authenticated. Use them on a trusted network only.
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

mod checks;
mod directory;
mod exchange;
mod feed;
mod ids;
mod job;
mod lobby;
mod near;
mod outcome;
mod parcel;
mod placement;
mod share;
mod sockets;
#[cfg(test)]
mod tests;
mod verify;
mod worker;

use std::fmt::Display;
use std::hash::Hash;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use feed::Feeder;
use ids::Ids;
pub use job::Job;
use lobby::Lobby;
pub use near::{LocalCheck, Near};
use outcome::Stop;
pub use outcome::{ClusterError, Figures, Outcome};
use parcel::Crew;
use worker::Worker;

use super::{Network, Program, Wire};

/// When the workers check the solution. Each checks its own nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Checks {
    /// Once the network is quiet.
    #[default]
    AtEnd,
    /// Also after every update or epoch, where the protocol promises anything then.
    Always,
    /// Not at all.
    Never,
}

/// The workers that a network is spread over.
#[derive(Clone, Debug)]
pub struct Cluster {
    threads: usize,
    hosts: Vec<String>,
    process: usize,
    timeout: Duration,
    checks: Checks,
    /// For the next run.
    lobby: Arc<Mutex<Option<Lobby>>>,
}

impl Cluster {
    /// The most threads in one process.
    pub const MAX_THREADS: usize = 256;

    /// This many threads in this process, from 1 to [`MAX_THREADS`](Self::MAX_THREADS). Nothing listens.
    pub fn threads(threads: usize) -> Self {
        Self {
            threads,
            hosts: Vec::new(),
            process: 0,
            timeout: Duration::from_secs(20),
            checks: Checks::default(),
            lobby: Arc::default(),
        }
    }

    /// Joins other processes. `hosts` has the `host:port` of each, and this one is at position `process`.
    /// All need the same hosts, threads, network and stream.
    pub fn with_hosts(self, hosts: Vec<String>, process: usize) -> Self {
        Self { hosts, process, lobby: Arc::default(), ..self }
    }

    /// Sets how long to wait for another process, to appear or to end a round. The default is 20 seconds.
    /// Its waits for its input do not count. A link that closes is noticed within two.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets when to check the solution.
    pub fn with_checks(self, checks: Checks) -> Self {
        Self { checks, ..self }
    }

    /// Starts to join the other processes now, in the background. They then wait for the next [`run`](Self::run)
    /// for as long as this process lives, so it may take its time to open its input. Call this last.
    pub fn joining(self) -> Self {
        let lobby: Option<Lobby> = (!self.hosts.is_empty()).then(|| Lobby::enter(&self));
        Self { lobby: Arc::new(Mutex::new(lobby)), ..self }
    }

    /// Runs a job under the settings of `network`, whose own nodes play no part, until all is quiet.
    ///
    /// After a failure, timely's threads for the links and the thread that reads the job may stay
    /// behind, asleep: the former cannot be stopped without a panic.
    pub fn run<P, K>(&self, network: &Network<P>, job: Job<K>) -> Result<Outcome<K>, ClusterError>
    where
        P: Program<Message: Wire> + LocalCheck,
        K: Hash + Eq + Display + Send + 'static,
    {
        self.run_plan(self.plan(network), job)
    }

    pub(crate) fn plan<P: Program<Message: Wire> + LocalCheck>(
        &self,
        network: &Network<P>,
    ) -> Plan {
        let (copy, checks) = (network.without_nodes(), self.checks);
        Plan {
            seed: network.seed,
            max_nodes: network.max_nodes,
            is_synchronous: network.nodes.mail.delays.is_none(),
            work: Box::new(move |exchange| Worker::new(&copy, checks, exchange).run()),
        }
    }

    pub(crate) fn run_plan<K: Hash + Eq + Display + Send + 'static>(
        &self,
        Plan { seed, max_nodes, is_synchronous, work }: Plan,
        job: Job<K>,
    ) -> Result<Outcome<K>, ClusterError> {
        if !is_synchronous || !(1..=Self::MAX_THREADS).contains(&self.threads) {
            let cause = "a cluster needs synchronous rounds, and from 1 to 256 threads";
            return Err(ClusterError::Setup(cause.into()));
        }
        let (crew, feeds) = Crew::new(self.process, self.hosts.len().max(1), self.threads);
        let links = self.lobby.lock().ok().and_then(|mut lobby| lobby.take());
        let links = links.or_else(|| (!self.hosts.is_empty()).then(|| Lobby::enter(self)));
        let links = links.map_or(Ok(vec![None]), Lobby::leave)?;
        let feeder = std::thread::spawn(move || {
            let mut feeder = Feeder::new(job, Ids::new(seed, max_nodes), crew);
            (feeder.run(), feeder.directory)
        });
        // After any other stop, the reader may be waiting for its input.
        let finish_reading =
            || feeder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        match exchange::with_workers(self, &links, feeds, work) {
            Ok(()) | Err(Stop::Starved) => finish_reading().0,
            Err(Stop::Setup(cause)) => Err(ClusterError::Setup(cause)),
            Err(Stop::Peer(cause)) => Err(ClusterError::Peer(cause)),
            Err(Stop::Breach(breach)) => Err(ClusterError::Breach(breach)),
            Err(Stop::Unverified { rule, id, has_ended }) => {
                let keys = has_ended
                    .then(finish_reading)
                    .into_iter()
                    .flat_map(|(_, mut all)| all.take_keys());
                let name =
                    keys.filter(|entry| entry.0 == id).map(|(_, key)| key.to_string()).last();
                let place: String =
                    name.unwrap_or_else(|| format!("the node with id {}", id.number()));
                Err(ClusterError::Unverified(format!("{rule}: {place}")))
            }
        }
    }
}

/// What a run needs of a network, without the type of its protocol.
pub(crate) struct Plan {
    seed: u64,
    max_nodes: usize,
    is_synchronous: bool,
    work: exchange::Work,
}
