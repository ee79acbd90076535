//! Starts timely with one thread for each worker of this process, and shuts timely down again.
//!
//! timely has no way to abort a run: dropping its parts either waits for the other processes or
//! tells them that all is well. After a failure we therefore leak those parts and close the
//! sockets ourselves.

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::mem::ManuallyDrop;
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, AllocatorBuilder, ProcessBuilder};
use timely::communication::{Hooks, initialize_from};
use timely::worker::Worker as TimelyWorker;

use super::Cluster;
use super::channels::WorkerEnd;
use super::exchange::Exchange;
use super::faults::{FaultMonitor, StopCause};
use super::link::Link;
use super::outcome::WorkerResult;

/// The longest wait for the links to close in good order after a successful run. A longer wait
/// gives our last bytes more time to leave, and delays the result if another process hangs.
const MAX_SHUTDOWN_WAIT: Duration = Duration::from_secs(5);

/// The function that each worker thread runs. It returns `None` if the workers were stopped.
pub(super) type WorkerMain = Box<dyn Fn(&mut Exchange<'_>) -> Option<WorkerResult> + Send + Sync>;

/// The guard of timely's threads that serve the links. Dropping the guard waits for those threads.
type LinkThreads = Box<dyn Any + Send>;

/// Runs `worker_main` on one thread for each of the `worker_ends`, and waits for all those threads.
/// The workers' results go to the reader through the `worker_ends`.
///
/// # Panics
/// If a worker has panicked.
pub(super) fn run_workers(
    cluster: &Cluster,
    sockets: &[Option<TcpStream>],
    worker_ends: Vec<WorkerEnd>,
    worker_main: WorkerMain,
) -> Result<(), StopCause> {
    let monitor = Arc::new(FaultMonitor::new(cluster));
    let (builders, link_threads) = build_allocators(&monitor, sockets).map_err(cannot_start)?;
    let unclaimed_ends = Mutex::new(worker_ends);
    let shared_monitor = Arc::clone(&monitor);
    let threads = initialize_from(builders, Box::new(()), move |allocator| {
        // All ends carry the same batches, so it does not matter which thread gets which end.
        let end: Option<WorkerEnd> = match unclaimed_ends.lock() {
            Ok(mut ends) => ends.pop(),
            Err(_) => None,
        };
        if let Some(end) = end {
            run_worker(allocator, end, &shared_monitor, &worker_main);
        }
    });
    let exits: Vec<Result<(), String>> = threads.map_err(cannot_start)?.join();

    if let Some(cause) = monitor.cause() {
        // Closing the sockets is how the other processes learn of the failure.
        for socket in sockets.iter().flatten() {
            _ = socket.shutdown(Shutdown::Both);
        }
        // The thread of a broken link is parked for ever, so dropping the guard would hang.
        std::mem::forget(link_threads);
        assert!(exits.iter().all(Result::is_ok), "a worker has panicked");
        return Err(cause.clone());
    }
    // Our last bytes must leave, but the result stands even if another process never closes its
    // end of the link.
    close_links(link_threads, cluster.timeout.min(MAX_SHUTDOWN_WAIT));
    Ok(())
}

/// The cause of a stop for an error that timely reports while it starts.
fn cannot_start(error: impl Display) -> StopCause {
    StopCause::Setup(format!("cannot start timely: {error}"))
}

/// Lets timely close the links in good order, and waits for that no longer than `timeout`.
fn close_links(link_threads: LinkThreads, timeout: Duration) {
    let (done, done_signal) = channel::<()>();
    std::thread::spawn(move || {
        drop(link_threads);
        drop(done);
    });
    _ = done_signal.recv_timeout(timeout);
}

/// Prepares timely's communication for each worker of this process: channels to the workers in
/// this process, and `sockets` to the workers in any other process.
fn build_allocators(
    monitor: &FaultMonitor,
    sockets: &[Option<TcpStream>],
) -> io::Result<(Vec<AllocatorBuilder>, LinkThreads)> {
    let Cluster { threads, process, .. } = monitor.cluster;
    let hooks = Hooks::default();
    let local: Vec<ProcessBuilder> =
        ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
    let is_only_process: bool = sockets.len() == 1;
    if is_only_process {
        return Ok((local.into_iter().map(AllocatorBuilder::Process).collect(), Box::new(())));
    }
    let mut links: Vec<Option<Link>> = Vec::new();
    for (other, socket) in sockets.iter().enumerate() {
        links.push(match socket {
            // timely gets a clone, so that we can still shut the socket down after a failure.
            Some(socket) => Some(Link::new(socket.try_clone()?, other, &monitor.first_closed)),
            None => None,
        });
    }
    let (builders, guard) =
        initialize_networking_from_sockets(local, links, process, threads, hooks)?;
    Ok((builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(guard)))
}

/// The body of one worker thread: runs `worker_main`, submits its result, and lets timely finish.
fn run_worker(
    allocator: Allocator,
    end: WorkerEnd,
    monitor: &FaultMonitor,
    worker_main: &WorkerMain,
) {
    let _guard = StopOnPanic(monitor);
    // The timely worker is dropped only after a clean end, because dropping it tells the other
    // processes that all is well.
    let mut timely =
        ManuallyDrop::new(TimelyWorker::new(Default::default(), allocator, Some(Instant::now())));
    let mut exchange = Exchange::new(&mut timely, monitor, end);
    if let Some(result) = worker_main(&mut exchange) {
        exchange.submit_result(result);
    }
    // The dataflow can finish only once its input, which the exchange holds, is closed.
    drop(exchange);
    monitor.step_while(&mut timely, TimelyWorker::has_dataflows);
    if !monitor.has_stopped() {
        drop(ManuallyDrop::into_inner(timely));
    }
}

/// Stops all workers if it is dropped during a panic, so that they do not wait for a dead thread.
struct StopOnPanic<'w>(&'w FaultMonitor);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop(StopCause::Peer("a worker has panicked".into()));
        }
    }
}
