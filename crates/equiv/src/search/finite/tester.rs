//! From the attacker's strategy on labels to one context.
//!
//! A *tester* is a tree. It offers the partner of each label that the attacker may play next, and
//! shows a new barb at each node, so that an answer must take the same path. Against `a.(b + c)`
//! and `a.b + a.c` it is `- | d + 'a.(d1 + 'c.d2)`. None of this is trusted: the closed systems are
//! explored.

use std::collections::HashSet;

use ambigraph_calculus::Partner;
use ambigraph_explore::SILENT;
use ambigraph_syntax::{Arg, Comparison, Head, Kind, Name, Names, Term, fresh};
use itertools::Itertools;

use super::Finite;
use crate::kernel::finite::bisimulation::{Bisimulation, Node};
use crate::kernel::finite::moves::{Known, Moves, Step};
use crate::kernel::finite::traces::Trace;
use crate::kernel::game::Solution;
use crate::kernel::terms::spellings;
use crate::search::refute::{self, Observer};
use crate::{Counterexample, Limit};

/// The most nodes of a tester.
const MAX_NODES: usize = 5000;

/// For each node its branches. A node comes before those that it leads to.
pub(super) struct Tester(Vec<Vec<Branch>>);

struct Branch {
    step: Step,
    /// The names from which a new one must differ.
    known: Vec<u32>,
    to: usize,
}

impl Tester {
    pub(super) fn of_trace(trace: &Trace) -> Tester {
        let mut tester = Tester(vec![Vec::new()]);
        trace.steps.iter().fold(0, |node, (step, known)| tester.follow(node, *step, known));
        tester
    }

    /// There is none if it would be too large.
    pub(super) fn of_strategy<M: Moves>(
        solution: &Solution<Bisimulation<'_, M>>,
    ) -> Option<Tester> {
        let (mut tester, mut waiting, mut seen) =
            (Tester(vec![Vec::new()]), vec![(0, 0)], HashSet::new());
        while let Some((at, mut node)) = waiting.pop() {
            if let Node::Attack { step, known, .. } = solution.node(at)
                && step.label != SILENT
            {
                node = Some(tester.follow(node, *step, known)).filter(|&it| it < MAX_NODES)?;
            }
            let next = solution.refutations(at).map(|(_, next, _)| (next, node));
            waiting.extend(next.filter(|&it| seen.insert(it)));
        }
        Some(tester)
    }

    fn follow(&mut self, node: usize, step: Step, known: &Known) -> usize {
        if let Some(branch) = self.0[node].iter_mut().find(|it| it.step.label == step.label) {
            branch.known = branch.known.iter().chain(&**known).copied().unique().collect();
            return branch.to;
        }
        let to = self.0.len();
        self.0[node].push(Branch { step, known: known.to_vec(), to });
        self.0.push(Vec::new());
        to
    }

    /// The counterexample, if the tester does separate the closed systems.
    pub(super) fn confirm(&self, finite: &Finite<'_>) -> Result<Option<Counterexample>, Limit> {
        let Finite { theory, ref joint, budget } = *finite;
        // Without a sum, a partner cannot tell that it was met.
        let context = theory.signature().choice.then(|| self.context(finite)).flatten();
        let Some(context) = context else { return Ok(None) };
        let states = if theory.handshake.is_some() { Observer::ALL } else { 4 * MAX_NODES };
        let observer = Observer { theory, budget, may: joint.is_linear_time(), states };
        Ok(observer.observe(&context, joint.pair.each_ref())?.apart())
    }

    /// The tester beside a hole. For a trace, only its end shows a barb.
    pub(super) fn context(&self, finite: &Finite<'_>) -> Option<Term> {
        let Finite { theory, joint, .. } = finite;
        let mut taken = spellings(&joint.pair);
        let moves = refute::Moves { theory, known: &Names::new(), taken: taken.clone() };
        let is_shown = |branches: &Vec<Branch>| branches.is_empty() || !joint.is_linear_time();
        let barbs =
            self.0.iter().map(|it| is_shown(it).then(|| fresh("d", &mut taken))).collect_vec();
        let mut terms = vec![Term::nil(); self.0.len()];
        for (node, branches) in self.0.iter().enumerate().rev() {
            let marker = barbs[node].as_ref().and_then(|barb| moves.marker(barb, &Term::nil()));
            let mut options = Vec::from_iter(marker);
            for Branch { step, known, to } in branches {
                // A barb of the process needs no partner.
                let Some(partner) = joint.space.action(step.action)?.partner() else { continue };
                let known = known.iter().filter_map(|&name| joint.space.spell(name)).collect();
                options.push(partner.then(checked(
                    finite,
                    partner,
                    known,
                    std::mem::take(&mut terms[*to]),
                )));
            }
            terms[node] =
                if options.len() > 1 { sum(&options)? } else { options.into_iter().collect() };
        }
        Some(Term::hole().par(terms.swap_remove(0)))
    }
}

/// `rest`, behind such tests as the calculus has on what `partner` hears.
fn checked(finite: &Finite<'_>, partner: &Partner, mut known: Vec<Name>, rest: Term) -> Term {
    let mut tests = Vec::new();
    for heard in partner.heard() {
        if heard.is_new {
            tests.extend(
                known.iter().map(|it| (Comparison::Different, [heard.name.clone(), it.clone()])),
            );
            known.push(heard.name.clone());
        } else {
            tests.push((Comparison::Equal, [heard.binder.clone(), heard.name.clone()]));
        }
    }
    tests.into_iter().rev().fold(rest, |rest, (comparison, names)| {
        let mut operators = finite.theory.signature().operators.iter();
        match operators.find(|op| op.kind == Kind::Test(comparison)) {
            Some(op) => Term::node(Head::Op(op.name.clone(), names.map(Arg::Name).into()), rest),
            None => rest,
        }
    })
}

/// One sum with the summands of all, if each is a sum.
fn sum(options: &[Term]) -> Option<Term> {
    let summands = options.iter().map(|option| {
        let only = option.parts().exactly_one().ok().filter(|it| *it.head() == Head::Sum);
        Some(only?.body().to_term())
    });
    Some(Term::node(Head::Sum, summands.collect::<Option<_>>()?))
}
