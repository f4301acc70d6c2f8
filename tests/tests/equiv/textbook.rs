//! Finite-control CCS and π-calculus, with the early transitions and the equivalences of the
//! textbooks. It shares no code with the product.
//!
//! A program is a few definitions with two parameters. A state is a bag of calls.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_equiv::Relation;
use ambigraph_random::Rng;
use itertools::Itertools;

/// `a`, `b` and `c` are the first three. Then come new names, and from `PRIVATE` on private ones.
pub(crate) type Name = u8;
const NEW: Name = 3;
const PRIVATE: Name = 100;

/// The most pairs that a decision looks at.
const MAX_PAIRS: usize = 1500;

/// In a definition: its two parameters, and the name that a prefix receives or creates.
type Slot = usize;
const SLOTS: [&str; 3] = ["p", "q", "x"];

#[derive(Clone, Copy, PartialEq)]
enum Prefix {
    Tau,
    Input(Slot),
    /// To send the last slot is to create it.
    Output(Slot, Slot),
}

/// `[p=q]prefix.D(u, v)`.
#[derive(Clone, Copy)]
struct Summand {
    test: Option<bool>,
    prefix: Prefix,
    next: Option<(usize, [Slot; 2])>,
}

#[derive(Clone)]
pub(crate) struct Program {
    passes_names: bool,
    definitions: Vec<Vec<Summand>>,
    pub(crate) start: State,
}

pub(crate) type State = Vec<(usize, [Name; 2])>;

/// `a(b)`, `a<b>` and so on, as `lts` spells them.
pub(crate) type Label = String;

fn spell(name: Name) -> String {
    match name {
        ..NEW => char::from(b'a' + name).to_string(),
        NEW..PRIVATE => format!("n{}", name - NEW + 1),
        PRIVATE.. => format!("k{}", name - PRIVATE),
    }
}

impl Program {
    pub(crate) fn random(rng: &mut Rng, passes_names: bool) -> Program {
        let count = rng.usize(1..=3);
        let mut program =
            Program { passes_names, definitions: vec![Vec::new(); count], start: Vec::new() };
        for at in 0..count {
            let mut summands = (0..rng.usize(1..=2)).map(|_| program.summand(rng)).collect_vec();
            // A definition that is on no cycle would be expanded, and lose its unused parameters.
            summands[0].next = Some(((at + 1) % count, summands[0].next.map_or([1, 0], |it| it.1)));
            program.definitions[at] = summands;
        }
        let names = [0, 1, 0, 1, 2, PRIVATE, PRIVATE];
        for _ in 0..rng.usize(1..=if passes_names { 2 } else { 3 }) {
            program
                .start
                .push((rng.usize(..count), [0, 1].map(|_| names[rng.usize(..names.len())])));
        }
        program
    }

    fn summand(&self, rng: &mut Rng) -> Summand {
        let passed = if self.passes_names { 3 } else { 2 };
        let prefix = match rng.u8(..5) {
            0 => Prefix::Tau,
            1 | 2 => Prefix::Input(rng.usize(..2)),
            _ => Prefix::Output(rng.usize(..2), rng.usize(..passed)),
        };
        let slots =
            if matches!(prefix, Prefix::Input(_) | Prefix::Output(_, 2)) { passed } else { 2 };
        let next = (rng.usize(..self.definitions.len()), [0, 1].map(|_| rng.usize(..slots)));
        let test = (self.passes_names && rng.u8(..4) == 0).then(|| rng.bool());
        Summand { test, prefix, next: (rng.u8(..5) > 0).then_some(next) }
    }

    /// The program with a change that some of the equivalences may ignore.
    pub(crate) fn changed(&self, rng: &mut Rng) -> Program {
        let mut other = self.clone();
        let (at, new) = (rng.usize(..self.definitions.len()), self.definitions.len());
        let (own, pick) = (self.definitions[at].clone(), rng.usize(..self.definitions[at].len()));
        let silent = |to| Summand { test: None, prefix: Prefix::Tau, next: Some((to, [0, 1])) };
        match rng.u8(..7) {
            0 => other.definitions[at].push(self.summand(rng)),
            1 => {
                other.definitions[at][pick].prefix = match own[pick].prefix {
                    Prefix::Output(channel, sent @ ..2) => Prefix::Output(channel, 1 - sent),
                    Prefix::Input(channel) => Prefix::Input(1 - channel),
                    prefix => prefix,
                }
            }
            2 => other.definitions[at].push(silent(at)),
            // A silent step before the whole sum, or before one summand, or beside it.
            kind @ 3..6 => {
                let moved = if kind == 3 { own.clone() } else { vec![own[pick]] };
                other.definitions[at].drain(if kind == 3 {
                    0..own.len()
                } else {
                    pick..pick + usize::from(kind == 4)
                });
                other.definitions[at].push(silent(new));
                other.definitions.push(moved);
            }
            _ => {
                other.definitions.push(own);
                other.definitions[at][pick]
                    .next
                    .iter_mut()
                    .filter(|it| it.0 == at)
                    .for_each(|it| it.0 = new);
                other.start.iter_mut().take(1).filter(|it| it.0 == at).for_each(|it| it.0 = new);
            }
        }
        other
    }

    pub(crate) fn text(&self) -> String {
        let summand = |&Summand { test, prefix, next }: &Summand| {
            let test = test.map_or("", |equal| if equal { "[p=q]" } else { "[p!=q]" });
            let prefix = match (prefix, self.passes_names) {
                (Prefix::Tau, _) => "tau".into(),
                (Prefix::Input(a), false) => SLOTS[a].into(),
                (Prefix::Output(a, _), false) => format!("'{}", SLOTS[a]),
                (Prefix::Input(a), true) => format!("{}(x)", SLOTS[a]),
                (Prefix::Output(a, 2), true) => format!("(new x){}<x>", SLOTS[a]),
                (Prefix::Output(a, b), true) => format!("{}<{}>", SLOTS[a], SLOTS[b]),
            };
            let next = next
                .map_or("0".into(), |(to, [u, v])| format!("D{to}({}, {})", SLOTS[u], SLOTS[v]));
            format!("{test}{prefix}.{next}")
        };
        let lets = self.definitions.iter().enumerate();
        let mut lets = lets
            .map(|(at, all)| format!("let D{at}(p, q) = {};", all.iter().map(summand).join(" + ")));
        let mut calls =
            self.start.iter().map(|&(to, [u, v])| format!("D{to}({}, {})", spell(u), spell(v)));
        format!("{} (new k0)({})", lets.join(" "), calls.join(" | "))
    }

    /// The summands of a call whose tests hold.
    fn enabled(&self, (at, [p, q]): (usize, [Name; 2])) -> impl Iterator<Item = &Summand> {
        self.definitions[at].iter().filter(move |it| it.test.is_none_or(|equal| equal == (p == q)))
    }

    pub(crate) fn free_names(&self, state: &State) -> BTreeSet<Name> {
        let mut names = BTreeSet::new();
        for &call in state {
            for summand in self.enabled(call) {
                let own = match summand.prefix {
                    Prefix::Tau => vec![],
                    Prefix::Input(a) => vec![a],
                    Prefix::Output(a, b) => vec![a, if self.passes_names { b } else { a }],
                };
                let slots = own.into_iter().chain(summand.next.into_iter().flat_map(|it| it.1));
                names.extend(slots.filter_map(|slot| call.1.get(slot)).filter(|&&it| it < PRIVATE));
            }
        }
        names
    }

    /// The early transitions. An input gets each `known` name, or the first new one.
    pub(crate) fn steps(&self, state: &State, known: &BTreeSet<Name>) -> BTreeSet<(Label, State)> {
        let new = (NEW..).find(|it| !known.contains(it)).unwrap();
        let ready =
            (0..state.len()).flat_map(|at| self.enabled(state[at]).map(move |it| (at, *it)));
        let ready = ready.collect_vec();
        let value = |at: usize, slot: Slot, x| state[at].1.get(slot).copied().unwrap_or(x);
        let after = |moved: &[(usize, Summand)], x: Name| -> State {
            let others = (0..state.len()).filter(|at| moved.iter().all(|it| it.0 != *at));
            let next = moved.iter().filter_map(|&(at, it)| {
                it.next.map(|(to, args)| (to, args.map(|it| value(at, it, x))))
            });
            others.map(|at| state[at]).chain(next).collect()
        };
        let mut steps = Vec::new();
        for &(at, own) in &ready {
            match own.prefix {
                Prefix::Tau => steps.push(("tau".into(), after(&[(at, own)], 0))),
                Prefix::Input(a) if value(at, a, 0) >= PRIVATE => {}
                Prefix::Input(a) if !self.passes_names => {
                    steps.push((spell(value(at, a, 0)), after(&[(at, own)], 0)))
                }
                Prefix::Input(a) => steps.extend(known.iter().chain([&new]).map(|&b| {
                    (format!("{}({})", spell(value(at, a, 0)), spell(b)), after(&[(at, own)], b))
                })),
                Prefix::Output(a, b) => {
                    let (a, b) = (value(at, a, 0), value(at, b, Name::MAX));
                    let hears = |&&(other, it): &&(usize, Summand)| {
                        other != at
                            && matches!(it.prefix, Prefix::Input(c) if value(other, c, 0) == a)
                    };
                    steps.extend(
                        ready
                            .iter()
                            .filter(hears)
                            .map(|&it| ("tau".into(), after(&[(at, own), it], b))),
                    );
                    let target = after(&[(at, own)], b);
                    steps.extend((a < PRIVATE).then(|| match (self.passes_names, b < PRIVATE) {
                        (false, _) => (format!("'{}", spell(a)), target),
                        (true, true) => (format!("{}<{}>", spell(a), spell(b)), target),
                        (true, false) => {
                            let label = format!("{}<new {}>", spell(a), spell(new));
                            (label, renamed(&target, |it| if it == b { new } else { it }))
                        }
                    }));
                }
            }
        }
        steps.into_iter().map(|(label, target)| (label, tidy(target))).collect()
    }

    fn closure(&self, states: impl IntoIterator<Item = State>) -> BTreeSet<State> {
        let (mut all, mut waiting) = (BTreeSet::new(), Vec::from_iter(states));
        while let Some(state) = waiting.pop() {
            if all.insert(state.clone()) {
                waiting.extend(self.after([&state], "tau", &BTreeSet::new()));
            }
        }
        all
    }

    fn after<'a>(
        &self,
        from: impl IntoIterator<Item = &'a State>,
        label: &str,
        known: &BTreeSet<Name>,
    ) -> BTreeSet<State> {
        let steps = from.into_iter().flat_map(|state| self.steps(state, known));
        steps.filter(|it| it.0 == label).map(|it| it.1).collect()
    }
}

fn renamed(state: &State, new: impl Fn(Name) -> Name) -> State {
    state.iter().map(|&(to, names)| (to, names.map(&new))).collect()
}

/// The calls in order, with the private names numbered as they come.
fn tidy(mut state: State) -> State {
    state.sort_unstable();
    let private =
        state.iter().flat_map(|it| it.1).filter(|&it| it >= PRIVATE).unique().collect_vec();
    renamed(&state, |name| {
        private.iter().position(|&it| it == name).map_or(name, |at| PRIVATE + at as Name)
    })
}

/// Whether two programs are related, unless that takes too many pairs.
pub(crate) fn decide(relation: Relation, programs: [&Program; 2]) -> Option<bool> {
    let start = programs.map(|it| it.start.clone());
    if matches!(relation, Relation::May | Relation::Traces) {
        return have_the_same_traces(programs);
    }
    // For each pair and each attack from it, the pairs that its answers lead to.
    let (mut game, root) = (BTreeMap::new(), (start, relation == Relation::Observation));
    let mut waiting = vec![root.clone()];
    while let Some(position @ (pair, is_root)) = &waiting.pop() {
        if game.contains_key(position) {
            continue;
        }
        let known = &programs[0].free_names(&pair[0]) | &programs[1].free_names(&pair[1]);
        let mut attacks = Vec::new();
        for (own, other) in [(0, 1), (1, 0)] {
            let (defender, before) =
                (programs[other], programs[other].closure([pair[other].clone()]));
            for (label, target) in programs[own].steps(&pair[own], &known) {
                let answers = match relation {
                    Relation::Strong => defender.after([&pair[other]], &label, &known),
                    _ if label == "tau" && !is_root => before.clone(),
                    _ => defender.closure(defender.after(&before, &label, &known)),
                };
                let next = |it| {
                    (if own == 0 { [target.clone(), it] } else { [it, target.clone()] }, false)
                };
                attacks.push(answers.into_iter().map(next).collect_vec());
            }
        }
        waiting.extend(attacks.concat());
        game.insert(position.clone(), attacks);
        (game.len() < MAX_PAIRS).then_some(())?;
    }
    loop {
        let is_lost = |attacks: &Vec<Vec<_>>| {
            attacks.iter().any(|all| all.iter().all(|it| !game.contains_key(it)))
        };
        let lost =
            game.iter().filter(|(_, it)| is_lost(it)).map(|(it, _)| it.clone()).collect_vec();
        if lost.is_empty() {
            return Some(game.contains_key(&root));
        }
        lost.iter().for_each(|position| drop(game.remove(position)));
    }
}

fn have_the_same_traces(programs: [&Program; 2]) -> Option<bool> {
    let (mut seen, mut waiting) =
        (BTreeSet::new(), vec![programs.map(|it| it.closure([it.start.clone()]))]);
    while let Some(sets) = waiting.pop() {
        if sets[0].is_empty() != sets[1].is_empty() {
            return Some(false);
        } else if !seen.insert(sets.clone()) {
            continue;
        }
        let states =
            || (0..2).flat_map(|side| sets[side].iter().map(move |it| (programs[side], it)));
        (seen.len() < MAX_PAIRS / 10 && states().count() < 60).then_some(())?;
        let known = states().flat_map(|(program, state)| program.free_names(state)).collect();
        let labels =
            states().flat_map(|(program, state)| program.steps(state, &known)).map(|it| it.0);
        for label in labels.filter(|it| it != "tau").unique() {
            let after = |side: usize| {
                programs[side].closure(programs[side].after(&sets[side], &label, &known))
            };
            waiting.insert(0, [0, 1].map(after));
        }
    }
    Some(true)
}
