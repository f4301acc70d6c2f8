//! One exploration across several machines, on timely dataflow.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! Every process calls [`explore`] with the same model. Each worker thread owns the states whose
//! exported bytes hash to it, and keeps them in the store that one machine uses. Timely carries the
//! states to their owners, and its progress tracking says when a round, a level and the search are over.

mod dataflow;
mod error;
mod hello;
mod hosts;
mod link;
mod meeting;
mod parcel;
mod share;
mod totals;

use std::sync::{Arc, mpsc};
use std::time::Duration;

use ambigraph_explore::{Options, System, Watch};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks};

pub use error::{Error, Peer};
pub use hosts::{Hosts, HostsError};
pub use totals::Totals;

use link::{Event, Traffic};
use share::Limits;

/// The place of one process in a run.
pub struct Cluster<'a> {
    /// The address of every process.
    pub hosts: &'a Hosts,
    /// The position of this process in `hosts`.
    pub process: usize,
    /// How long to wait for a peer to come, and later for a sign of life from it.
    pub timeout: Duration,
    /// What all processes must have been given alike, each with a name for the error: the model, its rules.
    pub agreement: &'a [(&'a str, &'a str)],
}

/// Explores this process's share of a system, and returns the totals of all processes.
///
/// Timely's threads cannot be called back when a peer fails. They are then left blocked, with their
/// share of `system`.
pub fn explore<S: System + Send + 'static>(
    system: &Arc<S>,
    options: &Options,
    cluster: &Cluster,
) -> Result<Totals, Error> {
    let threads = options.thread_count();
    let connections =
        meeting::meet(cluster, &hello::Hello::new(&**system, options, cluster), options.interrupt)?;

    let (report, events) = mpsc::channel();
    let traffic = Arc::new(Traffic::default());
    let links = connections
        .into_iter()
        .map(|connection| Some(connection?.into_link(cluster.timeout, &traffic, &report)));
    let hooks = Hooks::default();
    let local =
        ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), hooks.spill.clone());
    let (builders, network) =
        initialize_networking_from_sockets(local, links.collect(), cluster.process, threads, hooks)
            .map_err(Error::Start)?;
    let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();

    Watch::over(options, |watch| {
        let (limits, watch, finished) = (Limits::from(options), Arc::clone(watch), report.clone());
        let system = Arc::clone(system);
        let workers = timely::execute::execute_from(
            builders,
            Box::new(network),
            Default::default(),
            move |worker| {
                let _alarm = PanicAlarm(&finished);
                let speaker = worker.index() % threads == 0;
                let totals =
                    dataflow::run(worker, &*system, limits, &watch, speaker.then_some(&traffic));
                if speaker {
                    _ = finished.send(Event::Finished(totals));
                }
            },
        );
        let workers = workers.map_err(|message| Error::Start(std::io::Error::other(message)))?;
        std::thread::spawn(move || {
            drop(workers);
            _ = report.send(Event::Closed);
        });
        outcome(&events, cluster.timeout)
    })
}

/// Ends the run if a worker panics. The lifelines would otherwise keep every peer waiting for it.
struct PanicAlarm<'a>(&'a mpsc::Sender<Event>);

impl Drop for PanicAlarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            _ = self.0.send(Event::Closed);
        }
    }
}

/// The totals, unless a peer is lost before they are known.
fn outcome(events: &mpsc::Receiver<Event>, timeout: Duration) -> Result<Totals, Error> {
    match events.recv() {
        Ok(Event::Finished(totals)) => {
            // The peers may still need our last messages. From here on, their leaving is no failure.
            while let Ok(Event::Lost(_)) = events.recv_timeout(timeout) {}
            Ok(totals)
        }
        Ok(Event::Lost(error)) => Err(error),
        Ok(Event::Closed) | Err(_) => {
            Err(Error::Start(std::io::Error::other("the workers ended without totals")))
        }
    }
}
