//! The connection to another process as timely sees it: a socket whose reads and writes never fail.
//!
//! timely panics when a connection breaks. So a [`Link`] records the failure where the workers
//! look for it, and parks the timely thread that met the failure for ever.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use timely::communication::allocator::zero_copy::stream::Stream;

/// timely ends a connection in good order with a message header of this many zero bytes.
const END_MARKER_LEN: usize = 48;

/// The first process whose link has closed, and the time at which it closed. All links of this
/// process share one such cell.
pub(super) type FirstClosedLink = Arc<OnceLock<(usize, Instant)>>;

/// A socket to another process that hides failures from timely.
pub(super) struct Link {
    /// The connection to the other process.
    socket: TcpStream,
    /// The number of the other process.
    process: usize,
    /// Where this link records that it has closed.
    first_closed: FirstClosedLink,
    /// The length of the run of zeros at the end of all bytes read so far.
    trailing_zeros: usize,
}

impl Link {
    /// Wraps the socket to `process`.
    pub(super) fn new(socket: TcpStream, process: usize, first_closed: &FirstClosedLink) -> Self {
        Self { socket, process, first_closed: Arc::clone(first_closed), trailing_zeros: 0 }
    }

    /// Records that this link has closed, unless another link closed earlier.
    fn record_closed(&self) {
        self.first_closed.get_or_init(|| (self.process, Instant::now()));
    }

    /// Records that this link has broken, and blocks for ever so that timely never sees the error.
    fn park_forever(&self) -> ! {
        self.record_closed();
        loop {
            std::thread::park();
        }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = loop {
            match self.socket.read(buffer) {
                // Without the end marker, the end of the stream means that the process has failed.
                Ok(0) if self.trailing_zeros < END_MARKER_LEN => self.park_forever(),
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => self.park_forever(),
            }
        };
        let zeros: usize = buffer[..count].iter().rev().take_while(|&&byte| byte == 0).count();
        // The end marker may arrive split over several reads.
        self.trailing_zeros = if zeros == count { self.trailing_zeros + zeros } else { zeros };
        if count == 0 {
            self.record_closed();
        }
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.socket.write_all(bytes) {
            Ok(()) => Ok(bytes.len()),
            Err(_) => self.park_forever(),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.socket.try_clone()?, self.process, &self.first_closed))
    }

    fn set_nonblocking(&self, is_nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(is_nonblocking)
    }

    /// Ignores errors, because the other process may already have finished and gone.
    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        _ = self.socket.shutdown(how);
        Ok(())
    }
}
