//! Opens a TCP connection between every two processes, for timely to run on.
//!
//! timely could open the connections itself, but it would wait for ever for a process that never
//! appears. We open them under a deadline, and check in a handshake that both ends agree on the
//! number of processes and threads.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use super::Cluster;
use super::outcome::ClusterError;

/// The pause after a failed attempt to connect. A shorter pause starts the run sooner once the
/// other process is up, and costs more attempts before that.
const RETRY_PAUSE: Duration = Duration::from_millis(20);
/// How long to wait for one address to accept, or for one caller to send its greeting. The limit
/// keeps a dead address or a stray caller from using up the whole deadline.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(1);
/// The first word of a greeting, which tells our processes from other programs.
const MAGIC: u64 = u64::from_be_bytes(*b"symbreak");

/// The socket to each process, by process number. The entry of this process is `None`.
pub(super) type Sockets = Vec<Option<TcpStream>>;

/// What each end sends in the handshake: [`MAGIC`], its process number, the number of processes,
/// and the number of threads per process.
type Greeting = [u64; 4];

/// The error message for a connection to `process` that has closed too early.
pub(super) fn link_closed_message(cluster: &Cluster, process: usize) -> String {
    format!("the link to process {process} at {} has closed", cluster.hosts[process])
}

/// The error message for a process that has sent nothing within the cluster's timeout.
pub(super) fn timeout_message(cluster: &Cluster) -> String {
    format!("another process has not answered for {:?}", cluster.timeout)
}

/// Connects to every other process within the cluster's timeout. Each process first calls the
/// processes with lower numbers, and then accepts calls from those with higher numbers.
///
/// `resolve` looks up the addresses of a `host:port`. A failed look-up is tried again, because the
/// name may belong to a machine that has yet to start.
pub(super) fn connect(
    cluster: &Cluster,
    resolve: &dyn Fn(&str) -> io::Result<Vec<SocketAddr>>,
) -> Result<Sockets, ClusterError> {
    let Cluster { hosts, process, threads, timeout, .. } = cluster;
    let listener: Option<TcpListener> = listen(cluster)?;
    let greeting: Greeting = [MAGIC, *process as u64, hosts.len() as u64, *threads as u64];
    let mut sockets: Sockets = hosts.iter().map(|_| None).collect();
    // If the latest look-up failed, its error is appended to the message about the deadline.
    let mut lookup_error = String::new();
    let start = Instant::now();
    while let Some(missing) = (0..hosts.len()).find(|i| i != process && sockets[*i].is_none()) {
        let time_left: Duration = timeout.saturating_sub(start.elapsed());
        if time_left.is_zero() {
            return Err(ClusterError::Peer(format!(
                "process {missing} at {} did not appear within {timeout:?}{lookup_error}",
                hosts[missing]
            )));
        }
        let socket: Option<TcpStream> = match &listener {
            Some(listener) if missing > *process => {
                listener.accept().ok().map(|(socket, _)| socket)
            }
            _ => match resolve(&hosts[missing]) {
                Ok(addresses) => {
                    lookup_error.clear();
                    connect_to_any(&addresses)
                }
                Err(error) => {
                    lookup_error = format!(": {error}");
                    None
                }
            },
        };
        // A process that we call answers only after it has made all its own calls, which may take
        // long. A process that calls us greets at once.
        let read_timeout: Duration = if missing < *process { time_left } else { ATTEMPT_TIMEOUT };
        match socket.map(|socket| handshake(socket, greeting, read_timeout)) {
            Some(Ok((socket, reply @ [MAGIC, ..]))) => {
                add_socket(&mut sockets, socket, greeting, reply)?;
            }
            _ => std::thread::sleep(RETRY_PAUSE),
        }
    }
    Ok(sockets)
}

/// Listens on the address of this process, without blocking. Returns `None` for the last process,
/// which no other process calls.
fn listen(cluster: &Cluster) -> Result<Option<TcpListener>, ClusterError> {
    let Cluster { hosts, process, .. } = cluster;
    let Some(address) = hosts.get(*process) else {
        let cause = format!("there is no process {process} among {} hosts", hosts.len());
        return Err(ClusterError::Setup(cause));
    };
    if process + 1 == hosts.len() {
        return Ok(None);
    }
    let setup_error = |error: io::Error| {
        ClusterError::Setup(format!("cannot use the address {address}: {error}"))
    };
    let listener = TcpListener::bind(address).map_err(setup_error)?;
    listener.set_nonblocking(true).map_err(setup_error)?;
    Ok(Some(listener))
}

/// Tries the addresses in order, and returns the first connection that is accepted.
fn connect_to_any(addresses: &[SocketAddr]) -> Option<TcpStream> {
    addresses.iter().find_map(|address| TcpStream::connect_timeout(address, ATTEMPT_TIMEOUT).ok())
}

/// Sends `greeting` over a new connection, and returns the socket with the other end's greeting.
fn handshake(
    mut socket: TcpStream,
    greeting: Greeting,
    read_timeout: Duration,
) -> io::Result<(TcpStream, Greeting)> {
    // On some platforms an accepted socket inherits the listener's non-blocking mode.
    socket.set_nonblocking(false)?;
    // Every round waits for small packets, which TCP must not hold back to merge them.
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(read_timeout))?;
    socket.write_all(greeting.map(u64::to_be_bytes).as_flattened())?;
    let mut reply: [[u8; 8]; 4] = [[0; 8]; 4];
    socket.read_exact(reply.as_flattened_mut())?;
    socket.set_read_timeout(None)?;
    Ok((socket, reply.map(u64::from_be_bytes)))
}

/// Stores `socket` under the process number in `reply`. Fails if that number is taken or out of
/// range, or if `reply` and our own `greeting` differ in the number of processes or threads.
fn add_socket(
    sockets: &mut [Option<TcpStream>],
    socket: TcpStream,
    greeting: Greeting,
    reply: Greeting,
) -> Result<(), ClusterError> {
    let [_, process, own_sizes @ ..] = greeting;
    let [_, other, other_sizes @ ..] = reply;
    match sockets.get_mut(other as usize) {
        Some(entry @ None) if other_sizes == own_sizes && other != process => {
            *entry = Some(socket);
            Ok(())
        }
        _ => Err(ClusterError::Peer(format!(
            "process {other} has other hosts or another number of workers, or runs twice"
        ))),
    }
}
