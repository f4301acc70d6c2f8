//! Weak barbed bisimilarity of two closed systems, which confirms that a context separates.
//!
//! A state space may be infinite or cut off, so a difference counts only if it rests on states
//! whose whole future was explored, or on a name that one side does not have.

use std::collections::BTreeSet;

use ambigraph_calculus::{Barb, Space};
use ambigraph_explore::{Bisimilarity, Edge, Options, Search, StateSpace, System, Watch, reduce};
use ambigraph_syntax::Term;
use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder, Walker};

use crate::{Budget, Counterexample, Limit, MAX_NODES, Move, Side, Theory};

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

/// The part of a state space that was explored.
struct Explored {
    system: Space,
    space: StateSpace,
    barbs: Vec<Vec<Barb>>,
    /// The successors of the states that were expanded, which come first.
    successors: Vec<Vec<u32>>,
}

/// The classes of weak barbed bisimilarity, shared by both sides.
struct Classes {
    /// For each side, the class of each state whose whole future was explored.
    of: [Vec<Option<usize>>; 2],
    steps: DiGraph<(), ()>,
    /// What each class can ever show.
    barbs: Vec<Barbs>,
}

impl Classes {
    fn new(sides: &[Explored; 2]) -> Classes {
        // A state that was not expanded shows `None`, and so taints all that reach it.
        let shown = sides.iter().flat_map(|side| {
            side.barbs.iter().enumerate().map(|(state, barbs)| {
                barbs.iter().map(Some).chain((state >= side.successors.len()).then_some(None))
            })
        });
        let edges = sides.iter().zip([0, sides[0].space.states()]).flat_map(|(side, first)| {
            side.successors.iter().zip(first..).flat_map(move |(targets, source)| {
                targets.iter().map(move |target| Edge { source, rule: 0, target: first + target })
            })
        });
        let quotient = reduce(shown, edges, Bisimilarity::Weak, &Watch::default())
            .expect("nothing halts this watch");

        let (mut steps, mut ahead) = (DiGraph::new(), Vec::new());
        for class in 0..quotient.representatives.len() as u32 {
            steps.add_node(());
            ahead.push(quotient.barbs(class));
        }
        steps.extend_with_edges(quotient.edges.iter().map(|edge| (edge.source, edge.target)));
        // The classes have no cycle, so each comes after all that it leads to.
        let (left, right) = quotient.class_of.split_at(sides[0].barbs.len());
        let mut order = DfsPostOrder::new(&steps, left[0].into());
        order.stack.insert(0, right[0].into());
        for class in order.iter(&steps) {
            let later = steps.neighbors(class).flat_map(|next| &ahead[next.index()]);
            let later = later.copied().collect_vec();
            ahead[class.index()].extend(later);
        }
        let known = |&class: &u32| Some(class as usize).filter(|&at| !ahead[at].contains(&None));
        let of = [left, right].map(|classes| classes.iter().map(known).collect());
        let barbs = ahead.into_iter().map(|barbs| barbs.into_iter().flatten().cloned().collect());
        Classes { of, steps, barbs: barbs.collect() }
    }

    fn reachable(&self, class: usize) -> BTreeSet<usize> {
        Dfs::new(&self.steps, NodeIndex::new(class))
            .iter(&self.steps)
            .map(NodeIndex::index)
            .collect()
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

impl Observer<'_> {
    /// As `states`: all that the budget allows, however large the system is.
    pub(crate) const ALL: usize = usize::MAX;

    pub(crate) fn observe(self, context: &Term, pair: [&Term; 2]) -> Result<Finding, Limit> {
        let systems = pair.map(|process| context.plug(process));
        let spaces = [self.explore(&systems[0])?, self.explore(&systems[1])?];
        let classes = Classes::new(&spaces);
        let class = &classes.of;

        let mut found = Vec::new();
        for side in Side::BOTH {
            let (own, other) = (side as usize, side.other() as usize);
            let rival = class[other][0];
            let is_lacking = |barb: &&Barb| match rival {
                Some(rival) => !classes.barbs[rival].contains(barb),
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
                let answers = classes.reachable(rival);
                let unmatched = known.filter(|(_, class)| !answers.contains(class));
                for (state, class) in unmatched.unique_by(|&(_, class)| class).take(MAX_NODES) {
                    found.push((reason(&classes, class, rival, &answers), state, own));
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

    fn explore(self, term: &Term) -> Result<Explored, Limit> {
        let system = self.theory.calculus.space(term, None).map_err(|_| Limit::Size)?;
        let (options, watch) = (Options { threads: 1, ..Options::default() }, Watch::default());
        let mut search = Search::new(&system, &options, &watch);
        // One state of a very large process may have more successors than there is time for.
        let is_large = term.nodes().len() > 8 * MAX_NODES && self.states != Self::ALL;
        let most = if is_large { 0 } else { self.states };
        // States that grow cost more and more, so each counts by the bytes of its successors.
        let (mut work, mut successors) = (0, Vec::new());
        while work < most
            && let Some(targets) = search.step()
        {
            let cost = 1 + targets.iter().map(Vec::len).sum::<usize>() / BYTES_PER_STEP;
            work += cost;
            self.budget.spend(cost)?;
            successors.push(targets);
        }
        let space = search.finish();
        // The steps of a state that a limit cut are not all there.
        successors.truncate(space.open().start as usize);
        let numbers =
            |targets: &Vec<Vec<u8>>| targets.iter().filter_map(|to| space.number(to)).collect();
        let successors = successors.iter().map(numbers).collect();
        let mut expander = system.expander();
        let barbs = |state| self.budget.spend(0).map(|()| expander.barbs(space.state(state)));
        let barbs = (0..space.states()).map(barbs).try_collect()?;
        Ok(Explored { system, space, barbs, successors })
    }
}

impl Explored {
    /// A shortest run to `state`, in the user's names.
    fn run(&self, state: usize, side: Side) -> Option<Vec<Move>> {
        let path = &self.space.path(state as u32)[1..];
        let steps = self.system.trace(0, path.iter().map(|&at| self.space.state(at)));
        let rule = |rule| self.system.rule_name(rule).to_owned();
        let run = steps.map(|(by, to)| Move { side, rule: rule(by), target: to.to_string() });
        Some(run.collect_vec()).filter(|run| run.len() == path.len())
    }
}

fn reason(classes: &Classes, class: usize, rival: usize, answers: &BTreeSet<usize>) -> Reason {
    let barbs = &classes.barbs[class];
    let mut rivals = answers.iter().map(|&class| &classes.barbs[class]);
    let is_kept = |barb: &&Barb| rivals.clone().all(|barbs| barbs.contains(barb));
    match classes.barbs[rival].difference(barbs).find(is_kept) {
        Some(barb) => Reason::Loses(barb.clone()),
        None if rivals.contains(barbs) => Reason::Branches,
        None => Reason::Settles(barbs.clone()),
    }
}

fn explain(reason: Reason, side: Side) -> (Option<String>, String) {
    let other = side.other();
    let text = match &reason {
        Reason::Shows(barb) => {
            format!("This shows the barb {barb}, which the {other} never does.")
        }
        Reason::Loses(barb) => {
            format!("This can never show the barb {barb}, which the {other} always still can.")
        }
        Reason::Settles(barbs) if barbs.is_empty() => {
            format!("This can never show a barb, and the {other} always still can.")
        }
        Reason::Settles(barbs) => format!(
            "The barbs that this can still show are {}. No state of the {other} has just those.",
            barbs.iter().join(", ")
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
