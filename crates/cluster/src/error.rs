//! Why a run across machines gave no totals.

use std::{fmt, io};

/// Another process of the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Peer {
    /// Its position in the hosts file.
    pub process: usize,
    /// Its address there.
    pub address: String,
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "process {} ({})", self.process, self.address)
    }
}

/// Why a run across machines gave no totals. Each prints as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The hosts file has no line for this process.
    #[error("there is no process {0}: the hosts file has processes 0 to {last}", last = .1 - 1)]
    NoSuchProcess(usize, usize),
    /// This process's own address is taken, or belongs to another machine.
    #[error("cannot listen on {0}: {1}")]
    Listen(String, io::Error),
    /// A peer was started with something else; the text says what.
    #[error("{0} cannot work with this one: {1}")]
    Mismatch(Peer, String),
    /// A peer did not come within this many seconds.
    #[error("{0} did not come within {1} s")]
    Absent(Peer, u64),
    /// A peer's connection ended before the run did.
    #[error("{0} left before the exploration was over")]
    Left(Peer),
    /// A peer gave no sign of life for this many seconds.
    #[error("{0} has been silent for {1} s")]
    Silent(Peer, u64),
    /// The interrupt came before the peers did.
    #[error("interrupted while waiting for {0}")]
    Interrupted(Peer),
    /// The system refused a thread or a socket.
    #[error("cannot run the workers: {0}")]
    Start(io::Error),
}
