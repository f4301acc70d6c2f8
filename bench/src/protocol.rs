//! Models whose agents interact, as those in papers do. Each grows with a number k.

use itertools::Itertools;

use crate::process::Capability::{In, Out};
use crate::process::{Part, ambient, path};

/// The sites of the taxi's town, and the routers on the packets' way.
const STOPS: usize = 3;

fn beside(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().join(" | ")
}

/// Each client rides to the next site. Either cab may answer a call, and carry any caller.
pub(crate) fn taxi(k: usize) -> String {
    let client = |i: usize| {
        let (from, to) = (i % STOPS, (i + 1) % STOPS);
        format!(
            "c{i}[call[out c{i}.out s{from}.in cab.in s{from}.board[out cab.in c{i}]] \
             | open board.in cab.trip[out c{i}.out s{from}.in s{to}.alight[in c{i}]] \
             | open alight.out cab.bye[out c{i}.in cab.out s{to}]]"
        )
    };
    let shift = vec!["open call.open trip.open bye"; k].join(".");
    let site = |at| format!("s{at}[{}]", beside((at..k).step_by(STOPS).map(client)));
    format!("cab[{shift}] | cab[{shift}] | {}", beside((0..STOPS).map(site)))
}

/// A packet tells each router's table its name, and is sent a hop. That uses up the link's one
/// credit, which comes back once the next router has been asked.
pub(crate) fn routers(k: usize) -> String {
    let router = |at: usize| match at + 1 {
        STOPS => format!("r{at}[table[!open ask]]"),
        next => format!(
            "r{at}[table[credit{at}[] | !open ask | !(x).open credit{at}.\
             hop[out table.in x.out r{at}.in r{next}.ask[out x.in table.\
             (<x> | credit{at}[out table.out r{next}.in r{at}.in table])]]]]"
        ),
    };
    let packet = |i| format!("p{i}[!open hop | in r0.ask[out p{i}.in table.<p{i}>]]");
    beside((0..STOPS).map(router).chain((0..k).map(packet)))
}

/// For ever, each client fetches the manager's lock, visits the room, and sends the lock back.
pub(crate) fn mutex(k: usize) -> String {
    let client = |i| {
        format!(
            "c{i}[go[] | !open go.(req[out c{i}.in mgr.open lock.grant[out mgr.in c{i}]] \
             | open grant.in room.out room.(lock[out c{i}.in mgr] | go[]))]"
        )
    };
    format!("room[] | mgr[lock[] | !open req] | {}", beside((0..k).map(client)))
}

/// Workers give clients a private channel each, in Cardelli and Gordon's encoding of the π-calculus.
pub(crate) fn sessions(k: usize) -> String {
    let new = |c: &str, scope: String| format!("(new {c})({c}[!open io] | {scope})");
    let output = |c: &str, value: &str| format!("io[in {c}.<{value}>]");
    let input = |c: &str, x: &str, then: String| {
        format!("(new p)(io[in {c}.({x}).p[out {c}.{then}]] | open p)")
    };
    let serve = new("c", beside([output("r", "c"), input("c", "m", "m[]".into())]));
    let client =
        |i| new("r", beside([output("s", "r"), input("r", "c", output("c", &format!("m{i}")))]));
    new("s", beside(vec![input("s", "r", serve); k].into_iter().chain((0..k).map(client))))
}

/// An infected cell buds two virions, and each of two antibodies opens one.
pub(crate) fn virus(k: usize) -> String {
    let virion = |escape| format!("v[{escape}in cell.rna[in nucleus]]");
    let buds = beside(["out nucleus.out cell."; 2].map(virion));
    let cells = vec![format!("cell[open v | nucleus[open rna.({buds})]]"); k];
    format!("{} | open v | open v | {}", virion(""), beside(cells))
}

/// After Phillips and Vigliotti. A node has a probe for each chain of the others, and has won when
/// one has walked down that chain inside it, and out again.
pub(crate) fn election(k: usize) -> Vec<Part> {
    let names = Vec::from_iter((0..k).map(|i| format!("n{i}")));
    let node = |(i, own): (usize, &String)| {
        let others = || names.iter().filter(|name| *name != own).map(String::as_str);
        let probe = |chain: Vec<&str>| {
            let up = chain.iter().rev().copied().chain([own.as_str()]).map(|name| (Out, name));
            let walk = chain.iter().map(|&name| (In, name)).chain(up).collect_vec();
            ambient(&format!("win{i}"), path(&walk, []))
        };
        let moves = others().flat_map(|name| path(&[(In, name)], []));
        ambient(own, moves.chain(others().permutations(k - 1).map(probe)))
    };
    names.iter().enumerate().map(node).collect()
}
