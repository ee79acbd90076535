//! The startup barrier, at which each process waits until all processes are ready to start timely.
//!
//! A process may need a long time to open its input. Until it is ready it sends heartbeats, so
//! that the other processes do not mistake a slow input for a failure.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use super::outcome::ClusterError;
use super::sockets::{self, Sockets, link_closed_message, timeout_message};
use super::{Cluster, join_thread};

/// The time between two heartbeats. It must be well below any useful timeout.
const HEARTBEAT_INTERVAL: Duration = Duration::from_millis(100);
/// The byte by which a process says that it is alive but not ready yet.
const HEARTBEAT: [u8; 1] = [0];
/// The byte by which a process says that it is ready. All later bytes belong to timely.
const READY: [u8; 1] = [1];

/// A handle to the background thread that takes this process through the barrier.
#[derive(Debug)]
pub(super) struct StartupBarrier {
    /// Tells the thread that this process is ready. Dropping the sender makes the thread give up.
    ready: Sender<()>,
    /// The thread, which returns the sockets once every process is ready.
    thread: JoinHandle<Result<Sockets, ClusterError>>,
}

impl StartupBarrier {
    /// Starts to connect to the other processes and to send them heartbeats, in the background.
    pub(super) fn start(cluster: &Cluster) -> Self {
        // The thread must not share ownership of the barrier, or `ready` could never be dropped.
        let cluster = Cluster { barrier: Default::default(), ..cluster.clone() };
        let (ready, ready_signal) = channel();
        let thread = std::thread::spawn(move || pass_barrier(&cluster, &ready_signal));
        Self { ready, thread }
    }

    /// Declares this process ready, waits until all others are too, and returns the sockets.
    pub(super) fn wait(self) -> Result<Sockets, ClusterError> {
        // Sending fails only if the thread has already failed, and joining then reports why.
        _ = self.ready.send(());
        join_thread(self.thread)
    }
}

/// Connects to all processes, sends heartbeats until `ready_signal` arrives, and then waits until
/// every other process is ready.
fn pass_barrier(cluster: &Cluster, ready_signal: &Receiver<()>) -> Result<Sockets, ClusterError> {
    let sockets: Sockets =
        sockets::connect(cluster, &|host| Ok(host.to_socket_addrs()?.collect()))?;
    loop {
        match ready_signal.recv_timeout(HEARTBEAT_INTERVAL) {
            Ok(()) => break,
            Err(RecvTimeoutError::Timeout) => {
                on_each_socket(cluster, &sockets, |mut socket| socket.write_all(&HEARTBEAT))?;
            }
            // The cluster was dropped without a run. Closing the sockets tells the other processes.
            Err(RecvTimeoutError::Disconnected) => return Ok(Vec::new()),
        }
    }
    on_each_socket(cluster, &sockets, |mut socket| socket.write_all(&READY))?;
    on_each_socket(cluster, &sockets, |socket| read_until_ready(socket, cluster.timeout))?;
    Ok(sockets)
}

/// Skips heartbeats until the process at the other end is ready. Each heartbeat restarts `timeout`.
fn read_until_ready(mut socket: &TcpStream, timeout: Duration) -> io::Result<()> {
    let mut byte: [u8; 1] = HEARTBEAT;
    socket.set_read_timeout(Some(timeout))?;
    while byte != READY {
        socket.read_exact(&mut byte)?;
    }
    socket.set_read_timeout(None)
}

/// Runs `action` on the socket to each other process. The first I/O error is reported as a process
/// that has timed out, or as a link that has closed.
fn on_each_socket(
    cluster: &Cluster,
    sockets: &[Option<TcpStream>],
    action: impl Fn(&TcpStream) -> io::Result<()>,
) -> Result<(), ClusterError> {
    for (process, socket) in sockets.iter().enumerate() {
        let Some(socket) = socket else { continue };
        if let Err(error) = action(socket) {
            let cause: String = match error.kind() {
                // Which of these two kinds a read timeout has depends on the platform.
                ErrorKind::WouldBlock | ErrorKind::TimedOut => timeout_message(cluster),
                _ => link_closed_message(cluster, process),
            };
            return Err(ClusterError::Peer(cause));
        }
    }
    Ok(())
}
