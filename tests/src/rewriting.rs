//! Random changes to a process: some that keep its congruence class, and some that may not.

use ambigraph_semantics::ambients::{Congruence, Message, Name, Process, Step};

use crate::Generator;

impl Generator {
    /// A congruent process: the result of applying the axioms at random places.
    pub fn rewrite(&mut self, process: &Process) -> Process {
        self.rewrite_by(process, Congruence::default())
    }

    /// [`Generator::rewrite`] with the axioms of `congruence`.
    pub fn rewrite_by(&mut self, process: &Process, congruence: Congruence) -> Process {
        // With distinct bound names, moving a restriction outwards never captures.
        (0..2).fold(process.refreshed(), |p, _| self.everywhere(&p, congruence)).readable()
    }

    fn everywhere(&mut self, process: &Process, congruence: Congruence) -> Process {
        let children = process.children().iter().map(|p| self.everywhere(p, congruence)).collect();
        let process = with_children(process, children);
        match self.rng.usize(..40) {
            0 if !congruence.keep_unused_names => Process::restrict(&self.name().fresh(), process),
            1 if self.replication => process | Process::Bang(Process::NIL.into()),
            2..=24 => self.axiom(process),
            _ => process,
        }
    }

    fn axiom(&mut self, process: Process) -> Process {
        let mut children = process.children().to_vec();
        self.rng.shuffle(&mut children);
        match &process {
            // Nested replications would otherwise grow exponentially.
            Process::Bang(body) if self.rng.usize(..40) > body.subterms().count() + 10 => {
                body.refreshed() | process.clone()
            }
            Process::Bang(_) => process,
            Process::New(n, body) if self.rng.bool() => {
                let m = self.name().fresh();
                Process::restrict(&m, body.substitute(n, &(&m).into()))
            }
            Process::New(n, body) => inwards(n, body).unwrap_or(process),
            _ => {
                let Some(Process::New(n, inner)) = children.first().cloned() else {
                    return with_children(&process, children);
                };
                children[0] = (*inner).clone();
                Process::restrict(&n, with_children(&process, children))
            }
        }
    }

    /// A process that differs in one detail, and so is seldom congruent.
    pub fn mutate(&mut self, process: &Process) -> Process {
        let process = process.readable();
        let names = process.subterms().flat_map(Process::messages).flat_map(Message::names);
        let names: Vec<&Name> = names.collect();
        let name = self.rng.choice(names).cloned().unwrap_or_else(|| self.name());
        let mut countdown = self.rng.usize(..process.subterms().count());
        self.mutate_at(&process, &mut countdown, &name)
    }

    fn mutate_at(&mut self, process: &Process, countdown: &mut usize, name: &Name) -> Process {
        *countdown = countdown.wrapping_sub(1);
        if *countdown != usize::MAX {
            let children = process.children().iter().map(|p| self.mutate_at(p, countdown, name));
            return with_children(process, children.collect());
        }
        match (self.rng.usize(..6), process, process.as_action()) {
            (0, ..) => process.clone() | process.clone(),
            (1, ..) => Process::NIL,
            (_, Process::Amb(_, body), _) => Process::Amb(name.into(), body.clone()),
            (_, _, Some((capability, _, then))) => Process::action(capability, name, then.clone()),
            (_, Process::Output(_), _) => Process::Output(Message(vec![Step::Name(name.clone())])),
            (_, Process::New(_, body) | Process::Bang(body), _) => (**body).clone(),
            _ => Process::restrict(name, process.clone()),
        }
    }
}

/// `(νn)body` with the restriction one step further in, if it can go.
fn inwards(n: &Name, body: &Process) -> Option<Process> {
    let restrict = |p| Process::restrict(n, p);
    match body {
        Process::Par(parts) => {
            let (users, others): (Vec<_>, Vec<_>) =
                parts.iter().cloned().partition(|p| p.mentions(n));
            Some(Process::from_iter(others) | restrict(Process::from_iter(users)))
        }
        Process::Bang(_) => None,
        _ if body.messages().iter().any(|message| message.names().contains(&n)) => None,
        _ => Some(with_children(body, vec![restrict(body.children().first()?.clone())])),
    }
}

fn with_children(process: &Process, children: Vec<Process>) -> Process {
    let body = Process::from_iter(children);
    match process.clone() {
        Process::Par(_) => body,
        Process::New(n, _) => Process::New(n, body.into()),
        Process::Amb(n, _) => Process::Amb(n, body.into()),
        Process::Action(m, _) => Process::Action(m, body.into()),
        Process::Bang(_) => Process::Bang(body.into()),
        Process::Input(x, _) => Process::Input(x, body.into()),
        leaf => leaf,
    }
}
