//! Models whose state spaces grow with a number k, each hard in its own way.

use crate::process::Capability::{In, Open, Out};
use crate::process::{self, Part, ambient, path};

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
}

impl Family {
    /// The family's name, in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The model of size `k`.
    pub fn process(self, k: usize) -> String {
        let private: &[&str] = match self {
            Family::Secrets => &["p"],
            Family::Firewalls => &["w", "k", "a", "b"],
            Family::Ring => &["f"],
            Family::Hidden => return format!("(new s0, s1)({})", process::ours(&self.parts(k))),
            _ => return process::ours(&self.parts(k)),
        };
        let names: Vec<_> =
            (0..k).flat_map(|i| private.iter().map(move |stem| format!("{stem}{i}"))).collect();
        format!("(new {})({})", names.join(", "), process::ours(&self.parts(k)))
    }

    /// A Maude script that visits every state of the model, unless it has replication. Private
    /// names become constants there, so Maude has more states where they can be swapped.
    pub fn maude(self, k: usize) -> Option<String> {
        let term = process::maude(&self.parts(k))?;
        Some(format!(
            "{}\nsearch whole({term}) =>* unreachable .\nquit\n",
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
