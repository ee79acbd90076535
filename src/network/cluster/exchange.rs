//! The one dataflow: in each step every worker gives each other a packet. A step is a timely timestamp, and
//! is over when timely's progress tracking says that no packet of it is left anywhere.

use std::any::Any;
use std::cell::RefCell;
use std::net::{Shutdown, TcpStream};
use std::rc::Rc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, AllocatorBuilder, ProcessBuilder};
use timely::communication::{Hooks, initialize_from};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::operators::{Exchange as _, Input, Inspect, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker;

use super::Cluster;
use super::outcome::{Part, Stop};
use super::parcel::{Feed, Parcel, Reply};
use super::sockets::{self, Closed, Link};
use crate::network::Wire;

/// How often a waiting worker looks for a fault.
const POLL: Duration = Duration::from_millis(50);
/// What was sent before a link closed has this long to take effect.
const GRACE: Duration = Duration::from_secs(1);

/// The receiver, the step, the sender and the bytes.
type Packet = (u64, u64, usize, Vec<u8>);

/// What the workers of one process share.
struct Watch {
    cluster: Cluster,
    closed: Closed,
    stop: OnceLock<Stop>,
    /// A cause that is worth more than the closed links that follow from it.
    found: OnceLock<Stop>,
}

/// After a stop, every call returns at once with only this worker's own data.
pub(super) struct Exchange<'w> {
    pub(super) index: usize,
    pub(super) count: usize,
    pub(super) sent_bytes: u64,
    worker: &'w mut Worker,
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Packet>>>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Packet>>>,
    watch: &'w Watch,
    feed: Feed,
}

impl Watch {
    fn look_for_faults(&self, waiting_since: Instant) {
        let Cluster { hosts, timeout, .. } = &self.cluster;
        if let Some(&(process, _)) = self.closed.get().filter(|(_, since)| since.elapsed() > GRACE)
        {
            self.stop.get_or_init(|| Stop::Peer(sockets::closed(&self.cluster, process)));
        } else if hosts.len() > 1 && waiting_since.elapsed() > *timeout {
            self.stop.get_or_init(|| Stop::Peer(sockets::silent(&self.cluster)));
        }
    }

    fn step_while(&self, worker: &mut Worker, is_busy: impl Fn(&Worker) -> bool) {
        let start = Instant::now();
        while is_busy(worker) && self.stop.get().is_none() {
            worker.step_or_park(Some(POLL));
            if is_busy(worker) {
                self.look_for_faults(start);
            }
        }
    }
}

impl Exchange<'_> {
    pub(super) fn stop(&self, cause: Stop) {
        self.watch.stop.get_or_init(|| cause);
    }

    /// For a cause that all workers have just found. One more step lets the other processes read what it
    /// rests on, before the links close.
    pub(super) fn stop_together(&mut self, cause: Stop) {
        if !self.has_stopped() {
            self.watch.found.get_or_init(|| cause.clone());
            self.gather(None::<u64>);
            self.stop(cause);
        }
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.watch.stop.get().is_some()
    }

    /// Stops all workers if their digests differ. `None` until all have one, and after a stop.
    pub(super) fn agree(&mut self, digest: Option<u64>, otherwise: &str) -> Option<()> {
        let digests: Vec<u64> = self.gather(digest);
        if digests.iter().any(|&theirs| theirs != digests[0]) {
            self.stop_together(Stop::Peer(format!("another process has {otherwise}")));
        }
        (digests.len() == self.count && !self.has_stopped()).then_some(())
    }

    /// The next parcel that is for the workers, once all of them have it. One that waits for its input goes on taking
    /// steps, so the others see that it is alive. `None` after a stop.
    pub(super) fn next_parcel(&mut self) -> Option<Arc<Parcel>> {
        let mut held: Option<Arc<Parcel>> = None;
        while !self.has_stopped() {
            match held.take().map_or_else(|| self.feed.parcels.recv_timeout(POLL), Ok) {
                Ok(parcel) => held = Some(parcel),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => self.stop(Stop::Starved),
            }
            let digest: Option<u64> = held.as_ref().map(|parcel| parcel.digest);
            match self.agree(digest, "another input or other weights").and_then(|()| held.take()) {
                Some(parcel) if parcel.packets.is_empty() => return Some(parcel),
                Some(parcel) => self.relay(&parcel.packets),
                None => {}
            }
        }
        None
    }

    /// The first worker of each process carries its reader's packets.
    fn relay(&mut self, for_processes: &[Vec<u8>]) {
        let (threads, mut packets) = (self.watch.cluster.threads, vec![Vec::new(); self.count]);
        let is_first: bool = self.index.is_multiple_of(threads);
        if is_first {
            packets
                .iter_mut()
                .step_by(threads)
                .zip(for_processes)
                .for_each(|(packet, own)| packet.clone_from(own));
        }
        let answers: Vec<Vec<u8>> = self.swap(packets).into_iter().step_by(threads).collect();
        if is_first && !self.has_stopped() {
            _ = self.feed.replies.send(Reply::Packets(answers));
        }
    }

    /// Gives packet i to worker i, and returns what each has given to this one.
    pub(super) fn swap(&mut self, mut packets: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let step: u64 = *self.input.time();
        for (to, packet) in packets
            .iter_mut()
            .enumerate()
            .filter(|(to, packet)| *to != self.index && !packet.is_empty())
        {
            self.sent_bytes += packet.len() as u64;
            self.input.send((to as u64, step, self.index, std::mem::take(packet)));
        }
        self.input.advance_to(step + 1);
        self.watch.step_while(self.worker, |_| self.probe.less_equal(&step));
        for (.., from, packet) in
            self.arrived.borrow_mut().extract_if(.., |packet| packet.1 == step)
        {
            packets[from] = packet;
        }
        packets
    }

    /// Reads the values in a packet.
    pub(super) fn unpack<T: Wire>(&self, mut packet: &[u8], mut take: impl FnMut(T)) {
        while !packet.is_empty() {
            match T::read(&mut packet) {
                Some(value) => take(value),
                None => {
                    return self
                        .stop(Stop::Peer("another worker has sent something unreadable".into()));
                }
            }
        }
    }

    /// The values of all workers that have one, in their order.
    pub(super) fn gather<T: Wire>(&mut self, own: Option<T>) -> Vec<T> {
        let (mut packet, mut values) = (Vec::new(), Vec::new());
        own.inspect(|own| own.write(&mut packet));
        for packet in self.swap(vec![packet; self.count]) {
            self.unpack(&packet, |value| values.push(value));
        }
        values
    }

    /// Combines each number with those of the other workers.
    pub(super) fn reduce<const N: usize>(
        &mut self,
        own: [u64; N],
        combine: fn(u64, u64) -> u64,
    ) -> [u64; N] {
        let all: Vec<Vec<u64>> = self.gather(Some(own.to_vec()));
        std::array::from_fn(|i| {
            all.iter()
                .filter_map(|numbers| numbers.get(i).copied())
                .reduce(combine)
                .unwrap_or(own[i])
        })
    }

    pub(super) fn sum<const N: usize>(&mut self, own: [u64; N]) -> [u64; N] {
        self.reduce(own, u64::wrapping_add)
    }
}

pub(super) type Work = Box<dyn Fn(&mut Exchange<'_>) -> Option<Part> + Send + Sync>;

/// Runs `work` on a thread for each of the `feeds`.
pub(super) fn with_workers(
    cluster: &Cluster,
    sockets: &[Option<TcpStream>],
    feeds: Vec<Feed>,
    work: Work,
) -> Result<(), Stop> {
    let watch = Arc::new(Watch {
        cluster: cluster.clone(),
        closed: Closed::default(),
        stop: OnceLock::new(),
        found: OnceLock::new(),
    });
    let failed =
        |error: &dyn std::fmt::Display| Stop::Setup(format!("cannot start timely: {error}"));
    let (builders, links) = allocate(&watch, sockets).map_err(|error| failed(&error))?;
    let (feeds, shared) = (Mutex::new(feeds), Arc::clone(&watch));
    // All feeds carry the same parcels, so any will do.
    let take_feed = move || feeds.lock().ok()?.pop();
    let threads = initialize_from(builders, Box::new(()), move |allocator| {
        take_feed().map(|feed| run_worker(allocator, feed, &shared, &work))
    });
    let ends: Vec<Result<Option<()>, String>> = threads.map_err(|error| failed(&error))?.join();
    if let Some(stop) = watch.found.get().or(watch.stop.get()) {
        sockets.iter().flatten().for_each(|socket| _ = socket.shutdown(Shutdown::Both));
        std::mem::forget(links);
        assert!(ends.iter().all(Result::is_ok), "a worker has panicked");
        return Err(stop.clone());
    }
    // Our last bytes must leave, but the result stands even if the other side never says farewell.
    let (done, is_done) = channel::<()>();
    std::thread::spawn(move || drop((links, done)));
    _ = is_done.recv_timeout(cluster.timeout.min(5 * GRACE));
    Ok(())
}

/// Also returns the guard of timely's threads for the links, which waits for them when dropped.
fn allocate(
    watch: &Watch,
    sockets: &[Option<TcpStream>],
) -> std::io::Result<(Vec<AllocatorBuilder>, Box<dyn Any + Send>)> {
    let (Cluster { threads, process, .. }, hooks) = (&watch.cluster, Hooks::default());
    let local: Vec<ProcessBuilder> =
        ProcessBuilder::new_typed_vector(*threads, hooks.refill.clone(), None);
    if sockets.len() == 1 {
        return Ok((local.into_iter().map(AllocatorBuilder::Process).collect(), Box::new(())));
    }
    let link = |(i, socket): (usize, &Option<TcpStream>)| {
        socket
            .as_ref()
            .map(|socket| Ok(Link::new(socket.try_clone()?, i, &watch.closed)))
            .transpose()
    };
    let links: Vec<Option<Link>> =
        sockets.iter().enumerate().map(link).collect::<std::io::Result<_>>()?;
    let (builders, guard) =
        initialize_networking_from_sockets(local, links, *process, *threads, hooks)?;
    Ok((builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(guard)))
}

fn run_worker(allocator: Allocator, feed: Feed, watch: &Watch, work: &Work) {
    /// The other workers must not wait for one whose program has panicked.
    struct Guard<'w>(&'w Watch);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            if std::thread::panicking() {
                self.0.stop.get_or_init(|| Stop::Peer("a worker has panicked".into()));
            }
        }
    }
    let _guard = Guard(watch);
    // Dropped only after a clean end: otherwise it would tell the other processes that all is well.
    let mut worker = std::mem::ManuallyDrop::new(Worker::new(
        Default::default(),
        allocator,
        Some(Instant::now()),
    ));
    let (mut input, probe, arrived) =
        (InputHandle::new(), ProbeHandle::new(), Rc::<RefCell<Vec<Packet>>>::default());
    let sink = Rc::clone(&arrived);
    worker.dataflow(|scope| {
        let packets =
            scope.input_from(&mut input).container::<Vec<Packet>>().exchange(|packet| packet.0);
        packets.inspect(move |packet| sink.borrow_mut().push(packet.clone())).probe_with(&probe);
    });
    let (index, count) = (worker.index(), worker.peers());
    let mut exchange = Exchange {
        index,
        count,
        sent_bytes: 0,
        worker: &mut worker,
        input,
        probe,
        arrived,
        watch,
        feed,
    };
    if let Some(part) = work(&mut exchange) {
        // The readers still have to name the items.
        _ = exchange.feed.replies.send(Reply::Part(Box::new(part)));
        exchange.next_parcel();
    }
    drop(exchange);
    watch.step_while(&mut worker, Worker::has_dataflows);
    if watch.stop.get().is_none() {
        drop(std::mem::ManuallyDrop::into_inner(worker));
    }
}
