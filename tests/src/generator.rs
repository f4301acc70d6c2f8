//! Random ambient processes.
//!
//! A uniformly random process is stuck. These are lively: they have few names, which coincide and
//! shadow each other, and redexes are planted in them.

use ambigraph_random::{Rng, show};
use ambigraph_semantics::ambients::{
    Capability::{self, In, Open, Out},
    Message, Name, Process, Step,
};

const NAMES: [&str; 3] = ["a", "b", "c"];

/// A seeded source of processes.
pub struct Generator {
    pub(crate) rng: Rng,
    pub(crate) replication: bool,
    messages: bool,
    /// Keeps to Merro and Zappa Nardelli's syntax.
    guarded: bool,
    /// The variables of the enclosing inputs.
    variables: Vec<Name>,
}

impl Generator {
    /// Without replication or messages.
    pub fn core(seed: u64) -> Generator {
        let rng = Rng::with_seed(seed);
        Generator { rng, replication: false, messages: false, guarded: false, variables: vec![] }
    }

    /// With replication.
    pub fn replicated(seed: u64) -> Generator {
        Generator { replication: true, ..Generator::core(seed) }
    }

    /// With messages.
    pub fn communicating(seed: u64) -> Generator {
        Generator { messages: true, ..Generator::core(seed) }
    }

    /// With replication and messages.
    pub fn full(seed: u64) -> Generator {
        Generator { messages: true, ..Generator::replicated(seed) }
    }

    /// A process of about fifteen operators.
    pub fn process(&mut self) -> Process {
        let body = self.parts(1..=3, 3);
        shown(self.maybe_restricted(body))
    }

    /// A process of about three operators.
    pub fn small(&mut self) -> Process {
        shown(self.parts(0..=2, 1))
    }

    /// A system in Merro and Zappa Nardelli's sense.
    pub fn system(&mut self) -> Process {
        self.guarded = true;
        let ambients = (0..self.rng.usize(1..=3)).map(|_| {
            let ambient = Process::amb(&self.name(), self.parts(0..=2, 2));
            self.maybe_restricted(ambient)
        });
        let body = ambients.collect();
        self.guarded = false;
        shown(self.maybe_restricted(body))
    }

    /// Alike parts over private names that only their wiring tells apart. They may stand under a
    /// prefix, an ambient or a replication, with the restrictions inside it or outside.
    pub fn symmetric(&mut self) -> Process {
        let names: Vec<Name> = (0..self.rng.usize(2..=5)).map(|i| format!("k{i}").into()).collect();
        let mut parts = Vec::new();
        for _ in 0..self.rng.usize(1..=2) {
            let shape = self.parts(1..=1, 2);
            let mut next = names.clone();
            self.rng.shuffle(&mut next);
            for (a, b) in names.iter().zip(&next) {
                let part = shape.substitute(&"a".into(), &a.into());
                parts.push(part.substitute(&"b".into(), &b.into()));
            }
        }
        let (outer, inner) = names.split_at(self.rng.usize(..=names.len()));
        let core = Process::restrict_all(inner, parts.into_iter().collect());
        let (gate, key) = (Name::from("c"), &names[0]);
        let wrapped = match self.rng.usize(..6) {
            0 => Process::action(Open, &gate, core) | Process::amb(&gate, Process::NIL),
            1 => Process::action(In, &gate, core) | Process::amb(key, self.small()),
            2 => Process::amb(&gate, core),
            3 if self.replication => Process::Bang(core.into()),
            _ => core,
        };
        shown(Process::restrict_all(outer, wrapped))
    }

    /// Replications whose bodies overlap or nest, beside spare parts of those bodies.
    pub fn overlapping(&mut self) -> Process {
        let mut pool: Vec<Process> = (0..3).map(|_| self.parts(1..=1, 1)).collect();
        let mut replications = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            let body = self.sample(&pool, 1..=3);
            let replication = Process::Bang(self.maybe_restricted(body).into());
            pool.extend(self.rng.bool().then(|| replication.clone()));
            replications.push(replication);
        }
        let mut place = self.sample(&replications, 1..=3) | self.sample(&pool, 0..=3);
        let (n, x) = (self.name(), Name::from("a"));
        place = match self.rng.usize(..6) {
            0 => Process::action(Open, &n, place) | Process::amb(&n, Process::NIL),
            1 => Process::amb(&n, place),
            2 if self.messages => Process::Input(x, place.into()) | Process::Output((&n).into()),
            _ => place,
        };
        shown(self.maybe_restricted(place))
    }

    /// A process of one of the kinds above.
    pub fn any(&mut self) -> Process {
        match self.rng.usize(..5) {
            0 => self.symmetric(),
            1 if self.replication => self.overlapping(),
            _ => self.process(),
        }
    }

    /// One of the few names that all processes draw on.
    pub fn name(&mut self) -> Name {
        if !self.guarded
            && self.rng.bool()
            && let Some(x) = self.rng.choice(&self.variables)
        {
            return x.clone();
        }
        NAMES[self.rng.usize(..NAMES.len())].into()
    }

    fn sample(&mut self, pool: &[Process], count: std::ops::RangeInclusive<usize>) -> Process {
        (0..self.rng.usize(count)).map(|_| pool[self.rng.usize(..pool.len())].clone()).collect()
    }

    fn maybe_restricted(&mut self, body: Process) -> Process {
        if self.rng.usize(..3) == 0 { Process::restrict(&self.name(), body) } else { body }
    }

    fn parts(&mut self, count: std::ops::RangeInclusive<usize>, depth: usize) -> Process {
        let count = if depth == 0 { 0 } else { self.rng.usize(count) };
        (0..count).map(|_| self.part(depth - 1)).collect()
    }

    fn part(&mut self, depth: usize) -> Process {
        let (amb, action) = (Process::amb, Process::action);
        let (n, m) = (self.name(), self.name());
        let little = |this: &mut Self| this.parts(0..=1, depth);
        match self.rng.usize(..20) {
            0 | 1 => amb(&n, action(In, &m, little(self)) | little(self)) | amb(&m, little(self)),
            2 => amb(&m, amb(&n, action(Out, &m, little(self))) | little(self)),
            3 => action(Open, &n, little(self)) | amb(&n, little(self)),
            4 => amb(&n, action(self.capability(), &m, little(self)) | little(self)),
            5..=7 => Process::restrict(&n, self.parts(1..=2, depth)),
            8 | 9 if self.replication => {
                let body = if self.guarded { self.prefix(depth) } else { self.part(depth) };
                Process::Bang(body.into())
            }
            10 | 11 if self.messages => self.input(depth) | Process::Output(self.message(2)),
            12 if self.messages => Process::Output(self.message(2)),
            13..=16 => self.prefix(depth),
            _ => amb(&n, self.parts(0..=2, depth)),
        }
    }

    fn capability(&mut self) -> Capability {
        Capability::ALL[self.rng.usize(..3)]
    }

    fn prefix(&mut self, depth: usize) -> Process {
        if self.messages && self.rng.usize(..5) == 0 {
            return self.input(depth);
        }
        Process::path(Message(vec![self.step(1)]), self.parts(0..=2, depth))
    }

    fn input(&mut self, depth: usize) -> Process {
        let spellings = if self.guarded { &["x", "y"][..] } else { &["x", "x", "y", "a"] };
        let x = Name::from(spellings[self.rng.usize(..spellings.len())]);
        self.variables.push(x.clone());
        let then = self.parts(0..=2, depth.max(1));
        self.variables.pop();
        Process::Input(x, then.into())
    }

    fn step(&mut self, depth: usize) -> Step {
        if self.rng.usize(..3) == 0
            && let Some(x) = self.rng.choice(&self.variables)
        {
            return Step::Name(x.clone());
        }
        let odd = self.messages && !self.guarded && depth > 0 && self.rng.usize(..12) == 0;
        let target = if odd { self.message(depth - 1) } else { (&self.name()).into() };
        Step::Can(self.capability(), target)
    }

    fn message(&mut self, depth: usize) -> Message {
        if !self.guarded && self.rng.bool() {
            return (&self.name()).into();
        }
        Message((0..self.rng.usize(..=2)).map(|_| self.step(depth)).collect())
    }
}

fn shown(process: Process) -> Process {
    show(|| &process);
    process
}
