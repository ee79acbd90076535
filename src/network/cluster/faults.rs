//! Detects that a run has failed, and stops all workers of this process when any of them must stop.
//!
//! Other processes learn of the failure when their links to this process close.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use timely::worker::Worker as TimelyWorker;

use super::Cluster;
use super::link::FirstClosedLink;
use super::sockets::{link_closed_message, timeout_message};
use crate::graph::{Breach, Slot};

/// How long a waiting worker sleeps before it looks for a fault again. A shorter interval notices
/// faults sooner, and wakes idle workers more often.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How long a link may be closed before that counts as a fault. The other process may simply have
/// finished first, and the packets that it sent last need time to take effect.
const CLOSED_LINK_GRACE: Duration = Duration::from_secs(1);

/// Why the workers have stopped before the end of the run.
#[derive(Clone, Debug)]
pub(super) enum StopCause {
    /// The thread that reads the input has ended early. That thread's result says why.
    ReaderGone,
    /// timely could not be started.
    Setup(String),
    /// Another worker or process has failed, or disagrees about the input or the settings.
    Peer(String),
    /// A node program broke a rule of the network model.
    Breach(Breach),
    /// The solution failed a check.
    Unverified {
        /// The rule that is broken.
        rule: String,
        /// The node at which the rule is broken.
        id: Slot,
        /// Whether the check came after the last update. Only then is `id` sure to belong to the
        /// same key in the reader, which runs ahead of the workers.
        is_final_check: bool,
    },
}

/// The state of failure that the workers of one process share.
pub(super) struct FaultMonitor {
    /// The cluster's settings, for the timeout and the names of the hosts.
    pub(super) cluster: Cluster,
    /// Set by the first link to another process that closes.
    pub(super) first_closed: FirstClosedLink,
    /// The first cause for which any worker stopped. Once it is set, no worker waits any more.
    stop: OnceLock<StopCause>,
    /// A cause that the workers of all processes found together. It is reported in preference to
    /// `stop`, which may hold only a consequence, such as a link that the other process closed.
    root_cause: OnceLock<StopCause>,
}

impl FaultMonitor {
    /// A monitor that has seen no fault yet.
    pub(super) fn new(cluster: &Cluster) -> Self {
        Self {
            cluster: cluster.clone(),
            first_closed: FirstClosedLink::default(),
            stop: OnceLock::new(),
            root_cause: OnceLock::new(),
        }
    }

    /// Stops all workers of this process. Only the first cause is kept.
    pub(super) fn stop(&self, cause: StopCause) {
        self.stop.get_or_init(|| cause);
    }

    /// Whether the workers have been stopped.
    pub(super) fn has_stopped(&self) -> bool {
        self.stop.get().is_some()
    }

    /// Makes `cause` the cause to report, without stopping the workers yet.
    pub(super) fn record_root_cause(&self, cause: &StopCause) {
        self.root_cause.get_or_init(|| cause.clone());
    }

    /// The cause to report to the caller, or `None` if nothing has failed.
    pub(super) fn cause(&self) -> Option<&StopCause> {
        self.root_cause.get().or(self.stop.get())
    }

    /// Lets timely work for as long as `is_busy` holds, or until the workers are stopped. A closed
    /// link or a timeout during the wait stops the workers.
    pub(super) fn step_while(
        &self,
        worker: &mut TimelyWorker,
        is_busy: impl Fn(&TimelyWorker) -> bool,
    ) {
        let start = Instant::now();
        while is_busy(worker) && !self.has_stopped() {
            worker.step_or_park(Some(POLL_INTERVAL));
            if is_busy(worker) {
                self.check_for_faults(start);
            }
        }
    }

    /// Stops the workers if a link has been closed for longer than the grace period, or if the
    /// wait that began at `waiting_since` has timed out.
    fn check_for_faults(&self, waiting_since: Instant) {
        let Cluster { hosts, timeout, .. } = &self.cluster;
        if let Some(&(process, closed_at)) = self.first_closed.get()
            && closed_at.elapsed() > CLOSED_LINK_GRACE
        {
            self.stop(StopCause::Peer(link_closed_message(&self.cluster, process)));
        } else if hosts.len() > 1 && waiting_since.elapsed() > *timeout {
            // The timeout is for other processes only. A lone process waits for its own threads.
            self.stop(StopCause::Peer(timeout_message(&self.cluster)));
        }
    }
}
