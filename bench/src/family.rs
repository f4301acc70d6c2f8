//! Models whose state spaces grow with a number k, each hard in its own way.

use crate::process::Capability::{In, Open, Out};
use crate::process::{self, Part, ambient, path};
use crate::protocol;

/// A family of models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Family {
    /// k packets, each with its own name, visit two sites: 5^k states, all shallow
    Couriers,
    /// k packets with one name visit four sites: most matches give the same successor
    Clones,
    /// The clones with a private name each: the same space, if renamings are recognised
    Secrets,
    /// k agents are each let through a firewall of their own, by private keys: 7^k states
    Firewalls,
    /// k ambients each visit the next two, in either order: the trees get deep and uneven
    Tangle,
    /// k philosophers eat twice, and take a fork by opening it: 5^k states, some of them deadlocks
    Diners,
    /// The diners with private forks, so that turning the table gives the same state
    Ring,
    /// k clients each ask a replicated server for two tickets, by message: 5^k states
    Tickets,
    /// k requests enter a replicated server's ambient, which has 4^k states of its own: 5^k states
    Kiosk,
    /// The couriers and their sites inside one ambient
    Enclosed,
    /// The couriers with private sites, which tie them all into one molecule
    Hidden,
    /// k clients at three sites call two cabs
    Taxi,
    /// The taxi, with its protocol's names private
    HiddenTaxi,
    /// k packets cross three replicated routers, with one credit for each link
    Routers,
    /// The routers, with their protocol's names private
    HiddenRouters,
    /// k clients take turns with a lock, for ever
    Mutex,
    /// The mutex, with its protocol's names private
    HiddenMutex,
    /// k clients open private sessions with k workers, by encoded π-calculus channels
    Sessions,
    /// Virions spread among k equal cells
    Virus,
    /// k nodes elect a leader by entering each other; it is explored to depth 10
    Election,
}

impl Family {
    /// The family's name, in lower case.
    pub fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map_or(String::new(), |it| it.get_name().into())
    }

    /// The size at which it has some hundred thousand states.
    pub fn size(self) -> usize {
        use Family::*;
        match self {
            Sessions => 3,
            Taxi | HiddenTaxi | Routers | HiddenRouters | Election => 4,
            Tangle => 5,
            Firewalls | Mutex | HiddenMutex => 6,
            Diners => 7,
            Couriers | Ring | Tickets | Kiosk | Enclosed | Hidden => 8,
            Virus => 10,
            Clones | Secrets => 13,
        }
    }

    /// The depth at which the benchmark stops, if the whole space is too large.
    pub fn depth(self) -> Option<usize> {
        (self == Family::Election).then_some(10)
    }

    /// The model of size `k`.
    pub fn process(self, k: usize) -> String {
        let numbered = |stems: &[&str]| {
            let names = (0..k).flat_map(|i| stems.iter().map(move |stem| format!("{stem}{i}")));
            Vec::from_iter(names).join(", ")
        };
        let private = match self {
            Family::Secrets => numbered(&["p"]),
            Family::Firewalls => numbered(&["w", "k", "a", "b"]),
            Family::Ring => numbered(&["f"]),
            Family::Hidden => "s0, s1".into(),
            Family::HiddenTaxi => "call, trip, bye, board, alight".into(),
            Family::HiddenRouters => "ask, hop, table".into(),
            Family::HiddenMutex => "lock, req, grant, go, mgr".into(),
            _ => return process::ours(&self.parts(k)),
        };
        format!("(new {private})({})", process::ours(&self.parts(k)))
    }

    /// A Maude script that visits every state of the model, if it has one. Private
    /// names become constants there, so Maude has more states where they can be swapped.
    pub fn maude(self, k: usize) -> Option<String> {
        let term = process::maude(&self.parts(k))?;
        let bound = self.depth().map_or(String::new(), |depth| format!("[, {depth}] "));
        Some(format!(
            "{}\nsearch {bound}whole({term}) =>* unreachable .\nquit\n",
            include_str!("../ambients.maude")
        ))
    }

    fn parts(self, k: usize) -> Vec<Part> {
        match self {
            Family::Couriers | Family::Hidden => packets(2, (0..k).map(|i| format!("p{i}"))),
            Family::Enclosed => vec![ambient("world", Family::Couriers.parts(k))],
            Family::Kiosk => {
                let requests = (0..k).map(|i| format!("r[in s.<c{i}>]"));
                let server = "s[!open r | !(x).x[out s]]".into();
                [server].into_iter().chain(requests).map(Part::Verbatim).collect()
            }
            Family::Clones => packets(4, (0..k).map(|_| "p".into())),
            Family::Secrets => packets(4, (0..k).map(|i| format!("p{i}"))),
            Family::Firewalls => (0..k).flat_map(firewall).collect(),
            Family::Tangle => (0..k).map(|i| visitor(i, k)).collect(),
            Family::Diners | Family::Ring => (0..k).flat_map(|i| seat(i, k)).collect(),
            Family::Taxi | Family::HiddenTaxi => vec![Part::Verbatim(protocol::taxi(k))],
            Family::Routers | Family::HiddenRouters => vec![Part::Verbatim(protocol::routers(k))],
            Family::Mutex | Family::HiddenMutex => vec![Part::Verbatim(protocol::mutex(k))],
            Family::Sessions => vec![Part::Verbatim(protocol::sessions(k))],
            Family::Virus => vec![Part::Verbatim(protocol::virus(k))],
            Family::Election => protocol::election(k),
            Family::Tickets => {
                let clients = (0..k).map(|i| format!("<c{i}> | open c{i}.(<d{i}> | open d{i})"));
                ["!(x).x[]".into()].into_iter().chain(clients).map(Part::Verbatim).collect()
            }
        }
    }
}

fn packets(sites: usize, names: impl Iterator<Item = String>) -> Vec<Part> {
    let sites: Vec<_> = (0..sites).map(|i| format!("s{i}")).collect();
    let tour: Vec<_> = sites.iter().flat_map(|site| [(In, &site[..]), (Out, site)]).collect();
    sites
        .iter()
        .map(|site| ambient(site, []))
        .chain(names.map(|name| ambient(&name, path(&tour, []))))
        .collect()
}

/// Cardelli and Gordon's protocol: the wall sends out a pilot, which fetches the agent.
fn firewall(i: usize) -> [Part; 2] {
    let [wall, pilot, agent, cover, host, guest] =
        &["w", "k", "a", "b", "p", "q"].map(|stem| format!("{stem}{i}"));
    let mut inside = vec![ambient(pilot, path(&[(Out, wall), (In, agent), (In, wall)], []))];
    inside.extend(path(&[(Open, agent), (Open, cover)], [ambient(host, [])]));
    [
        ambient(wall, inside),
        ambient(agent, path(&[(Open, pilot)], [ambient(cover, [ambient(guest, [])])])),
    ]
}

fn visitor(i: usize, k: usize) -> Part {
    let [own, neighbours @ ..] = [0, 1, 2].map(|offset| format!("a{}", (i + offset) % k));
    ambient(&own, neighbours.iter().flat_map(|name| path(&[(In, name), (Out, name)], [])))
}

/// A fork, and the philosopher to its right.
fn seat(i: usize, k: usize) -> Vec<Part> {
    let [left, right] = &[i, (i + 1) % k].map(|fork| format!("f{fork}"));
    let meal = |then| {
        path(
            &[(Open, left), (Open, right)],
            [vec![ambient(left, []), ambient(right, [])], then].concat(),
        )
    };
    [vec![ambient(left, [])], meal(meal(Vec::new()))].concat()
}
