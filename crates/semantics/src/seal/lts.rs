//! The labelled transition system of Fig. 4.
//!
//! The paper's system is early: it has a transition for every name read and every body received.
//! Here one transition, with variables, stands for them all, and (SYNC) instantiates it.
//!
//! Fig. 4 is for shared channels. Located ones need the change that the paper's footnote 4
//! describes: a child that uses a channel of its parent is heard even if its own name is private.

use super::{
    label::{Activity, Label, Offer, Transition},
    process::{Action, Location, Name, Part, Process, Verb},
    reduction::Dialect,
};

/// Every transition of `process`, once for each derivation. The process must have no hole.
pub fn transitions(dialect: Dialect, process: &Process) -> Vec<Transition> {
    let inner = parallel(dialect, &process.parts);
    inner.into_iter().filter_map(|step| restrict(dialect, &process.private, step)).collect()
}

fn step(label: Label, target: Process) -> Transition {
    Transition { extruded: Vec::new(), label, target }
}

fn parallel(dialect: Dialect, parts: &[Part]) -> Vec<Transition> {
    let (p, q) = match parts {
        [] => return Vec::new(),
        [part] => return single(dialect, part),
        _ => parts.split_at(parts.len() / 2),
    };
    let (of_p, of_q) = (parallel(dialect, p), parallel(dialect, q));
    let mut found = Vec::new();
    for first in &of_p {
        for second in &of_q {
            found.extend(combine(dialect, first, second));
            found.extend(combine(dialect, second, first));
        }
    }
    // (PAR) and its mirror image.
    for mut step in of_p {
        step.target.parts.extend_from_slice(q);
        found.push(step);
    }
    for mut step in of_q {
        step.target.parts.splice(..0, p.iter().cloned());
        found.push(step);
    }
    found
}

fn single(dialect: Dialect, part: &Part) -> Vec<Transition> {
    match part {
        Part::Prefix(action, rest) => vec![prefix(action, rest.clone().into())],
        // (BANG)
        Part::Bang(body) => {
            let mut steps = transitions(dialect, &body.copy());
            steps.iter_mut().for_each(|step| step.target.parts.push(part.clone()));
            steps
        }
        // (FREEZE), (SEAL TAU) and (SEAL LABEL)
        Part::Seal(x, body) => {
            let freeze = step(Label::Freeze(x.clone(), body.clone()), Process::default());
            let inner = transitions(dialect, body).into_iter();
            [freeze].into_iter().chain(inner.filter_map(|step| seal(dialect, x, step))).collect()
        }
        Part::Variable(..) | Part::Hole => Vec::new(),
    }
}

/// (OUT), (IN), (SND) and (RCV).
fn prefix(Action { channel, at, verb, names }: &Action, rest: Process) -> Transition {
    let (offer, target) = match verb {
        Verb::Output => (Offer::Output(names.clone()), rest),
        Verb::Input => (Offer::Input(names.clone()), rest),
        Verb::Send => (Offer::Send(names[0].clone()), rest),
        Verb::Receive => {
            let copies = names.iter().map(|y| Process::from(Part::Hole).sealed(y.clone()));
            (Offer::Receive, copies.fold(rest, Process::par))
        }
    };
    let activity = Activity { within: None, channel: channel.clone(), at: at.clone(), offer };
    step(Label::Activity(activity), target)
}

/// (SEAL TAU) and (SEAL LABEL).
fn seal(dialect: Dialect, x: &Name, mut step: Transition) -> Option<Transition> {
    match &mut step.label {
        Label::Tau => {}
        Label::Activity(activity) if activity.within.is_none() => {
            dialect.partner(x, &activity.at)?;
            match activity.offer {
                Offer::Send(_) | Offer::Lock(_) => return None,
                // fv(S) ⊆ A: a body takes no private name out of a seal.
                Offer::Capsule(_) if !step.extruded.is_empty() => return None,
                _ => activity.within = Some(x.clone()),
            }
        }
        _ => return None,
    }
    Some(Transition { target: step.target.sealed(x.clone()), ..step })
}

/// (RES), (OPEN COM), (OPEN FREEZE) and (OPEN CAPSULE).
fn restrict(dialect: Dialect, private: &[Name], mut step: Transition) -> Option<Transition> {
    let is_private = |name: &Name| private.contains(name);
    let mut opened: Vec<Name> = step.label.body().map(Process::free_names).unwrap_or_default();
    match &step.label {
        Label::Tau => {}
        Label::Freeze(z, _) | Label::Chain(z) if is_private(z) => return None,
        Label::Freeze(..) | Label::Chain(_) => {}
        Label::Activity(Activity { within, channel, at, offer }) => {
            if is_private(channel) || at.child().is_some_and(is_private) {
                return None;
            }
            if let Some(child) = within.as_ref().filter(|child| is_private(child)) {
                dialect.partner(child, at).filter(|partner| *partner == Location::Local)?;
                opened.push(child.clone());
            }
            match offer {
                Offer::Send(y) | Offer::Lock(y) if is_private(y) => return None,
                Offer::Output(names) => opened.extend(names.iter().cloned()),
                Offer::Capsule(body) if within.is_none() && *at == Location::Up => {
                    (!private.iter().any(|name| body.knows(name))).then_some(())?;
                }
                _ => {}
            }
        }
    }
    for name in opened.into_iter().filter(is_private) {
        if !step.extruded.contains(&name) {
            step.extruded.push(name);
        }
    }
    let kept = private.iter().filter(|name| !step.extruded.contains(name));
    step.target.private.splice(..0, kept.cloned());
    Some(step)
}

/// The condition 𝓜 of Definition 3.
fn matched(dialect: Dialect, a: &Activity, b: &Activity) -> bool {
    a.channel == b.channel
        && match (&a.within, &b.within) {
            (None, None) => a.at == Location::Local && b.at == Location::Local,
            (None, Some(child)) => dialect.synch(child, &a.at, &b.at),
            (Some(child), None) => dialect.synch(child, &b.at, &a.at),
            (Some(_), Some(_)) => false,
        }
}

/// (CAPSULE), (LOCK), (CHAIN) and (SYNC), with `p` as the left premise.
fn combine(dialect: Dialect, p: &Transition, q: &Transition) -> Option<Transition> {
    let extruded = || p.extruded.iter().chain(&q.extruded).cloned();
    let closed = |label, q_target| step(label, p.target.clone().par(q_target).restrict(extruded()));
    match (&p.label, &q.label) {
        (Label::Freeze(z, s), Label::Chain(y)) if z == y => {
            Some(closed(Label::Tau, q.target.fill(s)))
        }
        (Label::Freeze(z, s), Label::Activity(b)) => {
            let with = |offer| Label::Activity(Activity { offer, ..b.clone() });
            let reachable = || match &b.within {
                None => b.at == Location::Local,
                Some(child) => dialect.partner(child, &b.at).is_some(),
            };
            match &b.offer {
                Offer::Send(y) if y == z => Some(Transition {
                    extruded: extruded().collect(),
                    label: with(Offer::Capsule(s.clone())),
                    target: p.target.clone().par(q.target.clone()),
                }),
                Offer::Receive if reachable() => {
                    let target = p.target.clone().par(q.target.fill(s));
                    Some(Transition {
                        extruded: q.extruded.clone(),
                        label: with(Offer::Lock(z.clone())),
                        target: target.restrict(p.extruded.iter().cloned()),
                    })
                }
                _ => None,
            }
        }
        (Label::Activity(a), Label::Activity(b)) if matched(dialect, a, b) => {
            match (&a.offer, &b.offer) {
                (Offer::Output(vs), Offer::Input(us)) if vs.len() == us.len() => {
                    Some(closed(Label::Tau, q.target.substitute(vs, us)))
                }
                (Offer::Capsule(s), Offer::Receive) => Some(closed(Label::Tau, q.target.fill(s))),
                (Offer::Send(y), Offer::Lock(z)) if y == z => {
                    Some(closed(Label::Tau, q.target.clone()))
                }
                (Offer::Send(y), Offer::Receive) => {
                    Some(closed(Label::Chain(y.clone()), q.target.clone()))
                }
                _ => None,
            }
        }
        _ => None,
    }
}
