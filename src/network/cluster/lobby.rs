//! Where a process waits for the others before timely starts. It says again and again that it is alive, until it is
//! ready, so that a slow input is not taken for a fault.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Cluster;
use super::outcome::ClusterError;
use super::sockets::{self, closed, silent};

const HEARTBEAT: Duration = Duration::from_millis(100);
const ALIVE: [u8; 1] = [0];
const READY: [u8; 1] = [1];

/// One to each process but this one.
type Links = Vec<Option<TcpStream>>;

#[derive(Debug)]
pub(super) struct Lobby {
    ready: Sender<()>,
    thread: JoinHandle<Result<Links, ClusterError>>,
}

impl Lobby {
    pub(super) fn enter(cluster: &Cluster) -> Self {
        let (cluster, (ready, is_ready)) =
            (Cluster { lobby: Default::default(), ..cluster.clone() }, channel());
        let thread = std::thread::spawn(move || {
            let links: Links =
                sockets::connect(&cluster, &|host| Ok(host.to_socket_addrs()?.collect()))?;
            loop {
                match is_ready.recv_timeout(HEARTBEAT) {
                    Ok(()) => break,
                    Err(RecvTimeoutError::Timeout) => {
                        with_each(&cluster, &links, |mut link| link.write_all(&ALIVE))?
                    }
                    Err(RecvTimeoutError::Disconnected) => return Ok(Vec::new()),
                }
            }
            with_each(&cluster, &links, |mut link| link.write_all(&READY))?;
            with_each(&cluster, &links, |mut link| {
                let mut word: [u8; 1] = ALIVE;
                link.set_read_timeout(Some(cluster.timeout))?;
                while word != READY {
                    link.read_exact(&mut word)?;
                }
                link.set_read_timeout(None)
            })?;
            Ok(links)
        });
        Self { ready, thread }
    }

    /// Waits until all processes are ready.
    pub(super) fn leave(self) -> Result<Links, ClusterError> {
        _ = self.ready.send(());
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

fn with_each(
    cluster: &Cluster,
    links: &Links,
    talk: impl Fn(&TcpStream) -> std::io::Result<()>,
) -> Result<(), ClusterError> {
    links.iter().enumerate().try_for_each(|(process, link)| {
        link.iter().try_for_each(&talk).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::TimedOut => ClusterError::Peer(silent(cluster)),
            _ => ClusterError::Peer(closed(cluster, process)),
        })
    })
}
