//! The two dataflows of a worker: the loop that explores, and one that tells everybody the results.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use ambigraph_explore::{Expander, System, Watch};
use timely::ExchangeData;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::vec::{Broadcast, Input};
use timely::dataflow::operators::{Capability, ConnectLoop, Feedback, Inspect, Operator, Probe};
use timely::scheduling::Activator;
use timely::worker::Worker;

use crate::Totals;
use crate::link::Traffic;
use crate::parcel::Parcel;
use crate::share::{Limits, Share, Time};

/// All that one worker does. One worker of each process is given its `traffic` to report.
pub(crate) fn run<S: System>(
    worker: &mut Worker,
    system: &S,
    limits: Limits,
    watch: &Arc<Watch>,
    traffic: Option<&Traffic>,
) -> Totals {
    let place = (worker.index(), worker.peers());
    let mut share = Share::new(system.expander(), system.initial(), place, limits, watch.clone());
    search(worker, &mut share);

    let reports = gatherer(worker)(worker, share.report(traffic.map_or(0, Traffic::bytes)));
    let mut totals = Totals::of(&reports, limits.max_states);
    if let Some((mut address, depth)) =
        reports.iter().find_map(|report| Some((report.goal?, report.depth)))
    {
        let (mut gather, mut expander) = (gatherer(worker), system.expander());
        for _ in 0..depth {
            let answers = gather(worker, share.recall(address));
            let (wire, parent) =
                answers.into_iter().flatten().next().expect("every state has an owner");
            let mut state = Vec::new();
            expander.import(&wire, &mut state);
            totals.trace.push(state);
            address = parent;
        }
        totals.trace.reverse();
    }
    totals
}

/// Runs the rounds of a share. A round starts when timely says that all its parcels have come.
///
/// A worker with states left holds a capability for its next round, or for the next level if they
/// all lie there. So no level starts before the last is done, and the loop ends when nobody holds any.
///
/// An operator must own all that it uses, and a share borrows its model. So the operator only says
/// which round is due, and the round is run between two of timely's steps.
fn search(worker: &mut Worker, share: &mut Share<impl Expander>) {
    let due = Rc::new(Cell::new(None::<(Time, Vec<Parcel>, Activator)>));
    let done = Rc::new(Cell::new(None::<(Vec<Parcel>, Option<Time>)>));
    worker.dataflow::<Time, _, _>(|scope| {
        let (handle, parcels) = scope.feedback::<Vec<Parcel>>(1);
        let to_addressee = Exchange::new(|parcel: &Parcel| parcel.to as u64);
        let (due, done) = (due.clone(), done.clone());
        let sent = parcels.unary_frontier(to_addressee, "Explore", |first, operator| {
            let activator = scope.activator_for(operator.address);
            let mut rounds = BTreeMap::from([(*first.time(), (first, Vec::new()))]);
            let mut running = None::<Capability<Time>>;
            move |(input, frontier), output| {
                input.for_each(|stamp, parcels| {
                    if let Some(capability) = stamp.retain_least(output.output_index()) {
                        let round = rounds.entry(*capability.time());
                        round.or_insert((capability, Vec::new())).1.append(parcels);
                    }
                });
                if let Some((outbox, next)) = done.take()
                    && let Some(capability) = running.take()
                {
                    output.session(&capability).give_iterator(outbox.into_iter());
                    if let Some(next) = next {
                        rounds.entry(next).or_insert((capability.delayed(&next), Vec::new()));
                    }
                }
                // While one round's capability is held, the frontier lets no later one start.
                if let Some(round) = rounds.first_entry()
                    && !frontier.less_equal(round.key())
                {
                    let (time, (capability, inbox)) = round.remove_entry();
                    running = Some(capability);
                    due.set(Some((time, inbox, activator.clone())));
                }
            }
        });
        sent.connect_loop(handle);
    });
    while worker.has_dataflows() {
        worker.step_or_park(None);
        if let Some((time, inbox, activator)) = due.take() {
            done.set(Some(share.round(time, inbox)));
            activator.activate();
        }
    }
}

/// A function that every worker calls with a value, and that returns all their values in order.
fn gatherer<T: ExchangeData + Clone>(
    worker: &mut Worker,
) -> impl FnMut(&mut Worker, T) -> Vec<T> + use<T> {
    let received = Rc::new(RefCell::new(BTreeMap::<(u64, usize), T>::new()));
    let sink = Rc::clone(&received);
    let (mut input, probe) = worker.dataflow::<u64, _, _>(|scope| {
        let (input, values) = scope.new_input::<((u64, usize), T)>();
        let (probe, _) = values
            .broadcast()
            .inspect(move |(key, value)| _ = sink.borrow_mut().insert(*key, value.clone()))
            .probe();
        (input, probe)
    });
    move |worker, value| {
        let turn = *input.time();
        input.send(((turn, worker.index()), value));
        input.advance_to(turn + 1);
        worker.step_or_park_while(None, || probe.less_equal(&turn));
        (0..worker.peers())
            .filter_map(|index| received.borrow_mut().remove(&(turn, index)))
            .collect()
    }
}
