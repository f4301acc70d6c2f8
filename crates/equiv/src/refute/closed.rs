//! Weak barbed bisimilarity of two closed systems, which confirms that a context separates.
//!
//! A state space may be infinite or cut off, so a difference counts only if it rests on states
//! whose whole future was explored, or on a name that one side does not have.

use std::collections::{BTreeSet, HashMap};

use ambigraph_calculus::{Barb, Space};
use ambigraph_explore::{Expander, System};
use ambigraph_syntax::Term;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::verdict::{Counterexample, Move, Side};
use crate::{Budget, Limit, MAX_NODES, Theory};

const BYTES_PER_STEP: usize = 128;

type Barbs = BTreeSet<Barb>;

/// Looks for a difference between the two processes in one context.
#[derive(Clone, Copy)]
pub(crate) struct Observer<'a> {
    pub theory: &'a Theory,
    pub budget: &'a Budget,
    /// Whether only the barbs that can ever be shown count, as in may testing.
    pub may: bool,
    /// How many small states of each side are expanded.
    pub states: usize,
}

/// What the observer found.
pub(crate) enum Finding {
    Apart(Box<Counterexample>),
    /// Both spaces are finite, and bisimilar.
    Alike,
    /// A space was cut off, and what was seen shows no difference.
    Open,
}

impl Finding {
    pub(crate) fn apart(self) -> Option<Counterexample> {
        if let Finding::Apart(found) = self { Some(*found) } else { None }
    }
}

/// The part of a state space that was explored, breadth first.
struct Explored<'a> {
    space: Space<'a>,
    states: Vec<Vec<u8>>,
    parents: Vec<usize>,
    barbs: Vec<Vec<Barb>>,
    graph: DiGraph<(), ()>,
    /// The states before this one have all their edges.
    expanded: usize,
}

/// The classes of weak barbed bisimilarity, shared by both sides.
#[derive(Default)]
struct Classes {
    /// What each can ever show, and the other classes that it can reach.
    all: Vec<(Barbs, BTreeSet<usize>)>,
    numbers: HashMap<(Barbs, BTreeSet<usize>), usize>,
}

impl Classes {
    /// The class of a component with these barbs and successors. It is a successor's own class if
    /// that can do all that the component can.
    fn of(&mut self, mut barbs: Barbs, successors: &BTreeSet<usize>) -> usize {
        let mut reach = successors.clone();
        for &next in successors {
            barbs.extend(self.all[next].0.iter().cloned());
            reach.extend(&self.all[next].1);
        }
        let is_same =
            |&next: &usize| self.all[next].0 == barbs && self.all[next].1.len() + 1 == reach.len();
        successors.iter().copied().find(is_same).unwrap_or_else(|| {
            *self.numbers.entry((barbs, reach)).or_insert_with_key(|class| {
                self.all.push(class.clone());
                self.all.len() - 1
            })
        })
    }

    fn reachable(&self, class: usize) -> impl Iterator<Item = usize> + Clone {
        self.all[class].1.iter().copied().chain([class])
    }
}

/// Why no state of the other side matches a state, plainest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Shows(Barb),
    Loses(Barb),
    Settles(Barbs),
    Branches,
}

impl<'a> Observer<'a> {
    pub(crate) fn observe(self, context: &Term, pair: [&Term; 2]) -> Result<Finding, Limit> {
        let systems = pair.map(|process| context.plug(process));
        let spaces = [self.explore(&systems[0])?, self.explore(&systems[1])?];
        let mut classes = Classes::default();
        let class =
            [self.classify(&spaces[0], &mut classes)?, self.classify(&spaces[1], &mut classes)?];

        let mut found = Vec::new();
        for side in Side::BOTH {
            let (own, other) = (side as usize, side.other() as usize);
            let rival = class[other][0];
            let is_lacking = |barb: &&Barb| match rival {
                Some(rival) => !classes.all[rival].0.contains(barb),
                None => !self.theory.may_show(&systems[other], &barb.name),
            };
            let shown = spaces[own].barbs.iter().enumerate();
            let shown =
                shown.flat_map(|(state, barbs)| barbs.iter().map(move |barb| (state, barb)));
            let mut firsts = shown.unique_by(|(_, barb)| *barb).take(MAX_NODES);
            if let Some((state, barb)) = firsts.find(|(_, barb)| is_lacking(barb)) {
                found.push((Reason::Shows(barb.clone()), state, own));
            } else if let Some(rival) = rival.filter(|_| !self.may) {
                let known = class[own].iter().enumerate().filter_map(|(at, c)| Some((at, (*c)?)));
                let unmatched = known.filter(|&(_, c)| !classes.reachable(rival).contains(&c));
                for (state, class) in unmatched.unique_by(|&(_, class)| class).take(MAX_NODES) {
                    found.push((reason(&classes, class, rival), state, own));
                }
            }
        }
        // A state that branches differently is the plainer the later it comes.
        let rank = |(reason, state, _): &(Reason, usize, usize)| match reason {
            Reason::Shows(_) => (0, *state),
            Reason::Loses(_) => (1, *state),
            Reason::Settles(_) => (2, *state),
            Reason::Branches => (3, usize::MAX - state),
        };
        let Some((reason, state, own)) = found.into_iter().min_by_key(rank) else {
            let is_finite = class.iter().all(|class| class[0].is_some());
            return Ok(if is_finite { Finding::Alike } else { Finding::Open });
        };
        let side = Side::BOTH[own];
        let Some(run) = spaces[own].run(state, side) else { return Ok(Finding::Open) };
        let (barb, reason) = explain(reason, side);
        let (context, start) = (self.theory.print(context), self.theory.print(&systems[own]));
        let instance = Default::default();
        Ok(Finding::Apart(Box::new(Counterexample {
            context,
            instance,
            side,
            start,
            run,
            barb,
            reason,
        })))
    }

    fn explore(self, system: &Term) -> Result<Explored<'a>, Limit> {
        let space = self.theory.calculus.space(system, None).map_err(|_| Limit::Size)?;
        let (mut states, mut parents) = (vec![space.initial().to_vec()], vec![0]);
        let mut numbers = HashMap::from([(states[0].clone(), 0)]);
        let (mut edges, mut expanded) = (Vec::new(), 0);
        // One state of a very large process may have more successors than there is time for.
        let most = if system.nodes().len() > 8 * MAX_NODES { 0 } else { self.states };
        let mut expander = space.expander();
        // States that grow cost more and more, so each counts by the bytes of its successors.
        let mut work = 0;
        while expanded < states.len() && work < most {
            let mut targets: Vec<Vec<u8>> = Vec::new();
            if expander.successors(&states[expanded], |_, to| targets.push(to.to_vec())).is_err() {
                break;
            }
            let cost = 1 + targets.iter().map(Vec::len).sum::<usize>() / BYTES_PER_STEP;
            work += cost;
            self.budget.spend(cost)?;
            for target in targets {
                let number = *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    parents.push(expanded);
                    states.len() - 1
                });
                edges.push((NodeIndex::new(expanded), NodeIndex::new(number)));
            }
            expanded += 1;
        }
        drop(expander);
        let mut graph = DiGraph::new();
        let mut barbs = Vec::new();
        for state in &states {
            self.budget.spend(0)?;
            graph.add_node(());
            barbs.push(space.barbs(state));
        }
        graph.extend_with_edges(edges);
        Ok(Explored { space, states, parents, barbs, graph, expanded })
    }

    /// The class of each state whose whole future was explored, from the last component up.
    fn classify(
        self,
        space: &Explored<'_>,
        classes: &mut Classes,
    ) -> Result<Vec<Option<usize>>, Limit> {
        let mut class = vec![None; space.states.len()];
        for component in kosaraju_scc(&space.graph) {
            self.budget.spend(0)?;
            let members: BTreeSet<usize> = component.iter().map(|state| state.index()).collect();
            let next = component.iter().flat_map(|&state| space.graph.neighbors(state));
            let next = next.map(NodeIndex::index).filter(|state| !members.contains(state));
            if let Some(successors) =
                next.map(|state| class[state]).collect::<Option<BTreeSet<_>>>()
                && members.iter().all(|&state| state < space.expanded)
            {
                let barbs = members.iter().flat_map(|&state| &space.barbs[state]).cloned();
                let number = classes.of(barbs.collect(), &successors);
                members.iter().for_each(|&state| class[state] = Some(number));
            }
        }
        Ok(class)
    }
}

impl Explored<'_> {
    /// A shortest run to `state`, in the user's names.
    fn run(&self, state: usize, side: Side) -> Option<Vec<Move>> {
        let back = std::iter::successors(Some(state), |&at| Some(self.parents[at]));
        let back = back.take_while(|&at| at != 0).collect_vec();
        let mut now = self.space.start();
        let step = |&at: &usize| {
            let (rule, next) = self.space.follow(&now, &self.states[at])?;
            now = next;
            let rule = self.space.rule_name(rule).to_owned();
            Some(Move { side, rule, target: self.space.print(&now) })
        };
        back.iter().rev().map(step).collect()
    }
}

fn reason(classes: &Classes, class: usize, rival: usize) -> Reason {
    let barbs = &classes.all[class].0;
    let mut rivals = classes.reachable(rival).map(|class| &classes.all[class].0);
    let is_kept = |barb: &&Barb| rivals.clone().all(|barbs| barbs.contains(barb));
    match classes.all[rival].0.difference(barbs).find(is_kept) {
        Some(barb) => Reason::Loses(barb.clone()),
        None if rivals.contains(barbs) => Reason::Branches,
        None => Reason::Settles(barbs.clone()),
    }
}

/// A barb of the second `barb` declaration is `a#2`, as in `explore --barbs`.
fn spell(Barb { kind, name }: &Barb) -> String {
    if *kind == 0 { name.to_string() } else { format!("{name}#{}", kind + 1) }
}

fn explain(reason: Reason, side: Side) -> (Option<String>, String) {
    let other = side.other();
    let text = match &reason {
        Reason::Shows(barb) => {
            format!("This shows the barb {}, which the {other} never does.", spell(barb))
        }
        Reason::Loses(barb) => {
            format!(
                "This can never show the barb {}, which the {other} always still can.",
                spell(barb)
            )
        }
        Reason::Settles(barbs) if barbs.is_empty() => {
            format!("This can never show a barb, and the {other} always still can.")
        }
        Reason::Settles(barbs) => format!(
            "The barbs that this can still show are {}. No state of the {other} has just those.",
            barbs.iter().map(spell).join(", ")
        ),
        Reason::Branches => format!(
            "No state of the {other} is barbed bisimilar to this: each that can still show the \
             same barbs has other ways to lose them."
        ),
    };
    match reason {
        Reason::Shows(barb) | Reason::Loses(barb) => (Some(barb.name.to_string()), text),
        _ => (None, text),
    }
}
