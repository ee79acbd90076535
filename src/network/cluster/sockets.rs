//! The connections that timely runs on. It would wait for ever to make them and panic when one breaks, so
//! we make them under a deadline, and tell it of no fault.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::stream::Stream;

use super::Cluster;
use super::outcome::ClusterError;

const RETRY: Duration = Duration::from_millis(20);
/// How long one attempt may take.
const ATTEMPT: Duration = Duration::from_secs(1);
const GREETING: u64 = u64::from_be_bytes(*b"symbreak");
/// timely ends a link with a header of this many zeros.
const FAREWELL: usize = 48;

/// The first process whose link has closed, and when.
pub(super) type Closed = Arc<OnceLock<(usize, Instant)>>;

pub(super) fn closed(cluster: &Cluster, process: usize) -> String {
    format!("the link to process {process} at {} has closed", cluster.hosts[process])
}

pub(super) fn silent(cluster: &Cluster) -> String {
    format!("another process has not answered for {:?}", cluster.timeout)
}

/// A link to each process but this one. A name that `resolve` does not know may belong to a machine that has yet
/// to start.
pub(super) fn connect(
    cluster: &Cluster,
    resolve: &dyn Fn(&str) -> io::Result<Vec<SocketAddr>>,
) -> Result<Vec<Option<TcpStream>>, ClusterError> {
    let Cluster { hosts, process, threads, timeout, .. } = cluster;
    let own: &String = hosts.get(*process).ok_or_else(|| {
        ClusterError::Setup(format!("there is no process {process} among {} hosts", hosts.len()))
    })?;
    let listen = || {
        TcpListener::bind(own)
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
    };
    let listener = (process + 1 < hosts.len())
        .then(listen)
        .transpose()
        .map_err(|error| ClusterError::Setup(format!("cannot use the address {own}: {error}")))?;
    let mut links: Vec<Option<TcpStream>> = hosts.iter().map(|_| None).collect();
    let (start, hello) =
        (Instant::now(), [GREETING, *process as u64, hosts.len() as u64, *threads as u64]);
    let mut unresolved = String::new();
    while let Some(missing) = (0..hosts.len()).find(|i| i != process && links[*i].is_none()) {
        let Some(left) = timeout.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) else {
            return Err(ClusterError::Peer(format!(
                "process {missing} at {} did not appear within {timeout:?}{unresolved}",
                hosts[missing]
            )));
        };
        // Each process calls those before it, and then answers those after it.
        let link: Option<TcpStream> = match &listener {
            Some(listener) if missing > *process => listener.accept().ok().map(|(link, _)| link),
            _ => {
                let addresses: io::Result<Vec<SocketAddr>> = resolve(&hosts[missing]);
                unresolved =
                    addresses.as_ref().err().map(|error| format!(": {error}")).unwrap_or_default();
                addresses
                    .iter()
                    .flatten()
                    .find_map(|address| TcpStream::connect_timeout(address, ATTEMPT).ok())
            }
        };
        match link.and_then(|link| {
            greet(link, hello, if missing < *process { left } else { ATTEMPT }).ok()
        }) {
            Some((link, [GREETING, other, rest @ ..])) => match links.get_mut(other as usize) {
                Some(place @ None) if rest == hello[2..] && other != hello[1] => {
                    *place = Some(link)
                }
                _ => {
                    return Err(ClusterError::Peer(format!(
                        "process {other} has other hosts or another number of workers, or runs twice"
                    )));
                }
            },
            _ => std::thread::sleep(RETRY),
        }
    }
    Ok(links)
}

fn greet(
    mut link: TcpStream,
    hello: [u64; 4],
    patience: Duration,
) -> io::Result<(TcpStream, [u64; 4])> {
    let mut answer: [[u8; 8]; 4] = [[0; 8]; 4];
    link.set_nonblocking(false)?;
    link.set_nodelay(true)?;
    link.set_read_timeout(Some(patience))?;
    link.write_all(hello.map(u64::to_be_bytes).as_flattened())?;
    link.read_exact(answer.as_flattened_mut())?;
    link.set_read_timeout(None)?;
    Ok((link, answer.map(u64::from_be_bytes)))
}

pub(super) struct Link {
    socket: TcpStream,
    process: usize,
    closed: Closed,
    /// How many of the last bytes read were 0.
    zeros: usize,
}

impl Link {
    pub(super) fn new(socket: TcpStream, process: usize, closed: &Closed) -> Self {
        Self { socket, process, closed: Arc::clone(closed), zeros: 0 }
    }

    fn note_closed(&self) {
        self.closed.get_or_init(|| (self.process, Instant::now()));
    }

    /// Leaves the fault to the workers, and never returns to timely.
    fn fail(&self) -> ! {
        self.note_closed();
        loop {
            std::thread::park();
        }
    }

    fn unless_broken<T>(&self, outcome: io::Result<T>) -> T {
        outcome.unwrap_or_else(|_| self.fail())
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = loop {
            match self.socket.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(0) if self.zeros < FAREWELL => self.fail(),
                outcome => break self.unless_broken(outcome),
            }
        };
        let zeros: usize = buffer[..count].iter().rev().take_while(|&&byte| byte == 0).count();
        self.zeros = if zeros == count { self.zeros + zeros } else { zeros };
        if count == 0 {
            self.note_closed();
        }
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome: io::Result<()> = self.socket.write_all(bytes);
        Ok(self.unless_broken(outcome.map(|()| bytes.len())))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.socket.try_clone()?, self.process, &self.closed))
    }

    fn set_nonblocking(&self, is_nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(is_nonblocking)
    }

    /// The other end may have gone by now, which is no fault.
    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.socket.shutdown(how).or(Ok(()))
    }
}
