//! Opening the connections. Timely would do it too, but waits for ever and asks nobody who they are.
//!
//! A process calls those before it in the hosts file, and is then called by those after it.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::hello::Hello;
use crate::link::Connection;
use crate::{Cluster, Error};

const POLL: Duration = Duration::from_millis(10);
/// How long one attempt to connect may take.
const ATTEMPT: Duration = Duration::from_secs(2);
/// How long to stay after a mismatch, so that late peers hear the reason too.
const GRACE: Duration = Duration::from_secs(3);
const MAX_HELLO_BYTES: usize = 4096;
/// The most callers that may have said no hello yet.
const MAX_STRANGERS: usize = 512;

/// Connects to every peer, and gives `None` in this process's own position.
pub(crate) fn meet(
    cluster: &Cluster,
    hello: &Hello,
    interrupt: Option<&AtomicBool>,
) -> Result<Vec<Option<Connection>>, Error> {
    let (me, count) = (cluster.process, cluster.hosts.count());
    if me >= count {
        return Err(Error::NoSuchProcess(me, count));
    }
    let address = cluster.hosts.peer(me).address;
    let listener = TcpListener::bind(&address)
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    let listener = listener.map_err(|error| Error::Listen(address, error))?;
    let mut meeting = Meeting {
        cluster,
        hello,
        streams: (0..count).map(|_| [None, None]).collect(),
        greetings: Vec::new(),
        deadline: Instant::now() + cluster.timeout,
        mismatch: None,
    };
    while let Some(missing) = meeting.missing() {
        let peer = cluster.hosts.peer(missing);
        if interrupt.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Error::Interrupted(peer));
        }
        if Instant::now() >= meeting.deadline {
            return Err(meeting.mismatch.unwrap_or(Error::Absent(peer, cluster.timeout.as_secs())));
        }
        if missing < me {
            meeting.call(missing);
        }
        while let Ok((stream, _)) = listener.accept() {
            meeting.await_hello(stream, None);
        }
        std::thread::sleep(POLL);
        meeting.listen();
    }
    let connection = |([data, lifeline], process): ([Option<TcpStream>; 2], usize)| {
        Some(Connection { peer: cluster.hosts.peer(process), data: data?, lifeline: lifeline? })
    };
    meeting
        .mismatch
        .map_or_else(|| Ok(meeting.streams.into_iter().zip(0..).map(connection).collect()), Err)
}

struct Meeting<'a> {
    cluster: &'a Cluster<'a>,
    hello: &'a Hello,
    /// For each process, the connections for data and for signs of life.
    streams: Vec<[Option<TcpStream>; 2]>,
    greetings: Vec<Greeting>,
    deadline: Instant,
    mismatch: Option<Error>,
}

/// A connection whose other end has not yet said who it is.
struct Greeting {
    stream: TcpStream,
    /// The process that we called, or `None` if we were called.
    called: Option<usize>,
    line: Vec<u8>,
}

impl Meeting<'_> {
    fn missing(&self) -> Option<usize> {
        let is_missing = |&process: &usize| self.streams[process].iter().any(Option::is_none);
        (0..self.streams.len()).filter(|&process| process != self.cluster.process).find(is_missing)
    }

    /// Tries to open the next connection to a process, unless one is on its way.
    fn call(&mut self, process: usize) {
        if self.greetings.iter().any(|greeting| greeting.called.is_some()) {
            return;
        }
        let addresses = self.cluster.hosts.peer(process).address.to_socket_addrs();
        let stream = addresses
            .into_iter()
            .flatten()
            .find_map(|address| TcpStream::connect_timeout(&address, ATTEMPT).ok());
        // On one machine, a call to a free port can be answered by the calling socket itself.
        match stream.filter(|stream| stream.local_addr().ok() != stream.peer_addr().ok()) {
            Some(stream) => {
                self.say_hello(&stream, self.streams[process][0].is_some());
                self.await_hello(stream, Some(process));
            }
            None => std::thread::sleep(4 * POLL),
        }
    }

    /// A hello that is not delivered shows as a peer that does not come.
    fn say_hello(&self, mut stream: &TcpStream, lifeline: bool) {
        let mut hello = self.hello.clone();
        hello.lifeline = lifeline;
        let line = serde_json::to_string(&hello).expect("a hello is plain data") + "\n";
        _ = stream.write_all(line.as_bytes());
    }

    fn await_hello(&mut self, stream: TcpStream, called: Option<usize>) {
        let has_room = called.is_some() || self.greetings.len() < MAX_STRANGERS;
        if has_room && stream.set_nonblocking(true).and(stream.set_nodelay(true)).is_ok() {
            self.greetings.push(Greeting { stream, called, line: Vec::new() });
        }
    }

    /// Reads the hellos that have come. Whoever says anything else is no peer, and is hung up on.
    fn listen(&mut self) {
        for mut greeting in std::mem::take(&mut self.greetings) {
            match greeting.read() {
                Err(ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                    self.greetings.push(greeting)
                }
                Err(_) => {}
                Ok(theirs) => self.admit(greeting, &theirs),
            }
        }
    }

    fn admit(&mut self, greeting: Greeting, theirs: &Hello) {
        if greeting.called.is_none() {
            self.say_hello(&greeting.stream, theirs.lifeline);
        }
        let process = greeting.called.unwrap_or(theirs.process);
        let in_turn = greeting
            .called
            .map_or(process > self.cluster.process, |called| called == theirs.process);
        let slot =
            self.streams.get_mut(process).map(|pair| &mut pair[usize::from(theirs.lifeline)]);
        let misplaced = match slot {
            Some(slot @ None) if process != self.cluster.process => {
                *slot = Some(greeting.stream);
                (!in_turn).then(|| {
                    format!(
                        "it says that it is process {}, so the hosts files differ",
                        theirs.process
                    )
                })
            }
            _ => Some("two processes were given this number, or the hosts files differ".into()),
        };
        if let Some(reason) = self.hello.objection(theirs).or(misplaced) {
            self.mismatch.get_or_insert(Error::Mismatch(self.cluster.hosts.peer(process), reason));
            self.deadline = self.deadline.min(Instant::now() + GRACE);
        }
    }
}

impl Greeting {
    /// Reads byte by byte, since what follows the line is timely's.
    fn read(&mut self) -> Result<Hello, ErrorKind> {
        while self.line.last() != Some(&b'\n') && self.line.len() < MAX_HELLO_BYTES {
            let mut byte = [0];
            self.stream.read_exact(&mut byte).map_err(|error| error.kind())?;
            self.line.extend(byte);
        }
        serde_json::from_slice(&self.line).map_err(|_| ErrorKind::InvalidData)
    }
}
