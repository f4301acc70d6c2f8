//! The sockets that timely is given, which turn a lost peer into an error.
//!
//! Timely panics when a socket fails, and waits for ever on one that falls silent. So it is never
//! shown a failure: its thread is left blocked, and the failure is reported to the main thread. A
//! second connection, the lifeline, carries a sign of life however busy the workers are.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use crate::{Error, Peer, Totals};

const BEAT_EVERY: Duration = Duration::from_millis(250);
const ALIVE: u8 = b'.';
/// The data connection is about to end, as it should.
const GOODBYE: u8 = b'!';

/// What the main thread waits for.
pub(crate) enum Event {
    Finished(Totals),
    Lost(Error),
    /// Timely's threads have ended.
    Closed,
}

/// The bytes that this process has sent to others.
#[derive(Default)]
pub(crate) struct Traffic(AtomicU64);

impl Traffic {
    pub(crate) fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

/// The two sockets to a peer that has said hello.
pub(crate) struct Connection {
    pub(crate) peer: Peer,
    pub(crate) data: TcpStream,
    pub(crate) lifeline: TcpStream,
}

#[derive(Clone)]
pub(crate) struct Link(Arc<Shared>);

struct Shared {
    connection: Connection,
    goodbye: OnceLock<()>,
    /// A peer that is quiet for this long is taken for dead.
    timeout: Duration,
    traffic: Arc<Traffic>,
    report: Sender<Event>,
}

impl Connection {
    /// Starts to give and to expect signs of life.
    pub(crate) fn into_link(
        self,
        timeout: Duration,
        traffic: &Arc<Traffic>,
        report: &Sender<Event>,
    ) -> Link {
        let (traffic, report) = (Arc::clone(traffic), report.clone());
        let shared = Arc::new(Shared {
            connection: self,
            goodbye: OnceLock::new(),
            timeout,
            traffic,
            report,
        });
        let (listener, speaker) = (Arc::clone(&shared), Arc::downgrade(&shared));
        std::thread::spawn(move || listener.report.send(Event::Lost(listener.listen())).is_ok());
        std::thread::spawn(move || {
            while speaker
                .upgrade()
                .is_some_and(|shared| (&shared.connection.lifeline).write_all(&[ALIVE]).is_ok())
            {
                std::thread::sleep(BEAT_EVERY);
            }
        });
        Link(shared)
    }
}

impl Shared {
    /// Follows the lifeline until it fails.
    fn listen(&self) -> Error {
        let Connection { peer, lifeline, .. } = &self.connection;
        let mut outcome =
            lifeline.set_nonblocking(false).and(lifeline.set_read_timeout(Some(self.timeout)));
        while outcome.is_ok() {
            let mut sign = [ALIVE];
            outcome = (&*lifeline).read_exact(&mut sign);
            if sign == [GOODBYE] {
                self.goodbye.get_or_init(|| ());
            }
        }
        match outcome.map_err(|error| error.kind()) {
            Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Error::Silent(peer.clone(), self.timeout.as_secs())
            }
            _ => Error::Left(peer.clone()),
        }
    }

    /// Does something with the data connection, and returns only if it works.
    fn attempt<T>(&self, mut action: impl FnMut(&TcpStream) -> io::Result<T>) -> T {
        loop {
            match action(&self.connection.data) {
                Ok(value) => return value,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => break,
            }
        }
        _ = self.report.send(Event::Lost(Error::Left(self.connection.peer.clone())));
        loop {
            std::thread::park();
        }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.attempt(|mut data| data.read(buffer));
        if count == 0 {
            // A peer that died says no goodbye, and its lifeline reports that.
            self.0.goodbye.wait();
        }
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.0.attempt(|mut data| data.write(bytes));
        self.0.traffic.0.fetch_add(count as u64, Relaxed);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(self.clone())
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.0.connection.data.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        // By now the totals are known, so a peer that has gone costs nothing.
        _ = (&self.0.connection.lifeline).write_all(&[GOODBYE]);
        _ = self.0.connection.data.shutdown(how);
        Ok(())
    }
}
