//! The text of small random processes.

use ambigraph_random::Rng;
use ambigraph_tests::Generator;
use itertools::Itertools;

use crate::terms::PRIVATE;

/// A family of processes, and of formulas about them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// With private names that shadow free ones and each other.
    Ambients,
    /// Ambients with replication.
    Replicated,
    /// With recursion, restriction and some replication.
    Ccs,
    /// With recursion, extrusion and tests.
    Pi,
    /// Boxes that take no step, many of them alike or replicated.
    Flat,
    /// CCS with one definition for each node of a graph.
    Graphs,
    /// Pi that gets or sends some names on `a`, and then uses them.
    Dialogues,
}

impl Family {
    /// The wider family whose formulas and semantics it shares.
    pub(crate) fn base(self) -> Family {
        match self {
            Family::Flat => Family::Replicated,
            Family::Graphs => Family::Ccs,
            Family::Dialogues => Family::Pi,
            _ => self,
        }
    }
}

pub(crate) fn process(family: Family, rng: &mut Rng) -> String {
    match family {
        Family::Ambients => match rng.usize(..4) {
            0 => Generator::core(rng.u64(..)).process().to_string(),
            1 => {
                let twin = ambient(rng, &["a", "b"], 2, false);
                let twin = if rng.bool() { format!("(new a)({twin})") } else { twin };
                format!("{twin} | {twin} | {}", ambients(rng, 2, false))
            }
            _ => ambients(rng, 3, false),
        },
        Family::Replicated => {
            let engine = ["!open a | !a[]", "!open b.b[] | b[]", "!open a.b[] | !open b.a[] | a[]"];
            let engine = rng.choice(engine.into_iter().chain(["0"; 3]).collect_vec()).unwrap();
            format!("{engine} | {}", ambients(rng, 2, true))
        }
        Family::Ccs | Family::Pi => {
            let mut source = Source { rng, is_pi: family == Family::Pi };
            let names = ["a", "b"];
            let (p, q) = (source.sum(&names, 2), source.sum(&names, 2));
            format!("let P = {p}; let Q = {q}; {}", source.system(&names))
        }
        Family::Flat => {
            let parts = ["a[]", "a[]", "b[]", "b[]", "a[b[]]", "!a[]", "!b[a[]]", "!(a[] | b[])"];
            (0..rng.usize(1..=3)).map(|_| rng.choice(parts).unwrap()).join(" | ")
        }
        Family::Graphs => {
            let nodes = rng.usize(3..=9);
            (0..nodes).map(|at| format!("let S{at} = {}; ", edges(rng, at, nodes))).join("") + "S0"
        }
        Family::Dialogues => dialogue(rng),
    }
}

/// The later nodes may also stop, or split in two.
fn edges(rng: &mut Rng, node: usize, nodes: usize) -> String {
    let edges = (0..rng.usize(1..=3)).map(|_| {
        let prefix = rng.choice(["tau", "tau", "tau", "tau", "a", "'b"]).unwrap();
        match rng.usize(..6) {
            0 if node > 0 => format!("{prefix}.0"),
            1 if node > 0 => format!("{prefix}.(a.0 | b.0)"),
            _ => format!("{prefix}.S{}", rng.usize(..nodes)),
        }
    });
    { edges }.join(" + ")
}

fn dialogue(rng: &mut Rng) -> String {
    let (mut text, mut names) = (String::new(), vec![]);
    for variable in &["u", "v"][..rng.usize(1..=2)] {
        let sends = rng.bool();
        text += &if sends {
            format!("(new {PRIVATE})a<{PRIVATE}>.")
        } else {
            format!("a({variable}).")
        };
        names.push(if sends { PRIVATE } else { variable });
    }
    let (first, last) = (names[0], names[names.len() - 1]);
    let tests = [String::new(), format!("[{first}={last}]"), format!("[{first}!=a]")];
    let uses = [format!("{first}<a>"), format!("{first}<{last}>"), format!("a<{last}>")];
    text + &rng.choice(tests).unwrap() + &rng.choice(uses).unwrap()
}

fn ambients(rng: &mut Rng, depth: usize, replicates: bool) -> String {
    let count = rng.usize(1..=depth.max(1));
    (0..count).map(|_| ambient(rng, &["a", "b", "c"], depth, replicates)).join(" | ")
}

/// One component, or the two of a redex.
fn ambient(rng: &mut Rng, names: &[&str], depth: usize, replicates: bool) -> String {
    if depth == 0 {
        return "0".to_owned();
    }
    let [n, m] = [(); 2].map(|()| *rng.choice(names).unwrap());
    let mut inner = |depth| ambient(rng, names, depth, replicates);
    let (p, q) = (inner(depth - 1), inner(depth.saturating_sub(2)));
    match rng.usize(..if replicates { 16 } else { 12 }) {
        0 | 1 => format!("{n}[]"),
        2 | 3 => format!("{n}[{p} | {q}]"),
        4 => format!("{n}[in {m}.({q})] | {m}[{p}]"),
        5 => format!("{m}[{n}[out {m}] | {p}]"),
        6 => format!("open {n}.({q}) | {n}[{p}]"),
        7 => format!("{n}[in {m}.out {m} | {q}]"),
        8 => format!("{} {n}.({p})", rng.choice(["in", "out", "open"]).unwrap()),
        9 => "0".to_owned(),
        // A restriction that may end up in a replication is not opened.
        10 | 11 if !replicates => format!("(new {n})({n}[{q}] | {p})"),
        10 => {
            let body = ambient(rng, &[PRIVATE, n], depth, false);
            if body.contains("new") { p } else { format!("!(new {PRIVATE})({body})") }
        }
        11 => format!("!({n}[] | {m}[{q}])"),
        12 => format!("!({p})"),
        13 => format!("!open {n}.({q})"),
        _ => format!("!{n}[{q}]"),
    }
}

/// A source of CCS or pi, where `P` and `Q` are defined.
struct Source<'a> {
    rng: &'a mut Rng,
    is_pi: bool,
}

impl Source<'_> {
    fn system(&mut self, names: &[&'static str]) -> String {
        let names = [names, &[PRIVATE; 2][..self.rng.usize(..=2)]].concat();
        let parts = (0..self.rng.usize(1..=2)).map(|_| match self.rng.usize(..12) {
            0..=2 => "P".to_owned(),
            3 | 4 => "Q".to_owned(),
            5 => format!("!{}", self.prefixed(&names, 1)),
            _ => self.sum(&names, 3),
        });
        format!("(new {PRIVATE})({})", { parts }.join(" | "))
    }

    fn sum(&mut self, names: &[&'static str], depth: usize) -> String {
        let summands = (0..self.rng.usize(1..=2)).map(|_| self.prefixed(names, depth));
        format!("({})", { summands }.join(" + "))
    }

    fn prefixed(&mut self, names: &[&'static str], depth: usize) -> String {
        // The names bound last are the likeliest.
        let mut name = || names[self.rng.usize(..names.len()).max(self.rng.usize(..names.len()))];
        let (m, n) = (name(), name());
        let channel = *self.rng.choice(names).unwrap();
        let (prefix, bound): (_, &[_]) = match (self.is_pi, self.rng.usize(..12)) {
            (_, 0 | 1) | (false, 2) => ("tau".to_owned(), &[]),
            (false, 3..=7) => (channel.to_owned(), &[]),
            (false, _) => (format!("'{channel}"), &[]),
            (true, 2..=5) => (format!("{channel}(u)"), &["u"]),
            (true, 6) if depth < 3 => (format!("{channel}(u, v)"), &["u", "v"]),
            (true, 7) => (format!("{channel}<{m}, {n}>"), &[]),
            (true, _) => (format!("{channel}<{m}>"), &[]),
        };
        format!("{prefix}.{}", self.continuation(&[names, bound].concat(), depth - 1))
    }

    fn continuation(&mut self, names: &[&'static str], depth: usize) -> String {
        let (last, other) = (names[names.len() - 1], *self.rng.choice(names).unwrap());
        match self.rng.usize(..if depth == 0 { 4 } else { 12 }) {
            0 | 1 => "P".to_owned(),
            2 => "Q".to_owned(),
            3 => "0".to_owned(),
            4 if self.is_pi => format!("[{last}={other}]{}", self.sum(names, depth)),
            5 if self.is_pi => format!("[{last}!={other}]{}", self.sum(names, depth)),
            6 if self.is_pi => {
                format!("(new {PRIVATE}){}", self.sum(&[names, &[PRIVATE]].concat(), depth))
            }
            7 | 8 => self.sum(names, depth),
            _ => self.prefixed(names, depth),
        }
    }
}
