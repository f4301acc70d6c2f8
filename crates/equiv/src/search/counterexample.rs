//! The refuter's turn: it chooses an instance of the pair, and the attack that suits the relation.

use std::collections::BTreeMap;

use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::merro_zappa_nardelli;
use ambigraph_syntax::{Head, Name, Term, Tree, fresh};

use super::budget::Effort;
use super::prove::{Prover, peel};
use super::receivers::Receivers;
use super::refute::{Attacker, Finding, Moves, Observer};
use super::{Evidence, Search, instances, play};
use crate::kernel::actions::Actions;
use crate::kernel::challenge::{Case, spell};
use crate::kernel::mode::Mode;
use crate::kernel::terms::{free_names, is_name_variable, spellings, unary, variables};
use crate::{Budget, Counterexample, Limit, MAX_NODES, Relation, Theory};

impl Search<'_> {
    /// Refutes some instance of the pair, in so many steps for each.
    pub(super) fn refute_some(
        &mut self,
        pair: [&Term; 2],
        prover: &mut Prover<'_>,
        effort: Effort,
        steps: u64,
    ) -> Result<Option<Evidence>, Limit> {
        let (budget, names) = (self.budget, self.names());
        for instance in self.instances() {
            let pair = pair.map(|term| term.instantiate(&instance, &names));
            if let Some(mut found) =
                budget.share(steps, || self.refute(pair.each_ref(), prover, effort))?
            {
                if self.mode.relation == Relation::Hoe {
                    self.add_context(&mut found, pair.each_ref(), prover);
                }
                let print =
                    |(x, process): (&Name, _)| (x.to_string(), self.mode.theory.print(process));
                found.instance = instance.iter().map(print).collect();
                found.instance.extend(spell(&names));
                return Ok(Some(Evidence::Counterexample(found)));
            }
        }
        Ok(None)
    }

    /// Tries to refute a pair that has been proved. It uses no law, since one of those may be wrong.
    pub(crate) fn doubt(&self, budget: &Budget) -> Result<Option<Counterexample>, Limit> {
        let Mode { theory, relation, .. } = self.mode;
        let instance = self.instances().pop().unwrap_or_default();
        let pair = self.pair.map(|term| term.instantiate(&instance, &self.names()));
        match relation {
            Relation::Strong => instances::attack(theory, pair, budget),
            Relation::Action => play::attack(&Actions(theory), pair, budget),
            Relation::Hoe => play::attack(&Receivers(theory), pair, budget),
            Relation::Traces => Ok(None),
            Relation::Barbed | Relation::Observation | Relation::Late | Relation::May => {
                let observer =
                    Observer { theory, budget, may: relation == Relation::May, states: 64 };
                let found =
                    Attacker::new(observer, pair.each_ref(), &spellings(self.pair), |_| true)
                        .search()?;
                let Some(context) = found else { return Ok(None) };
                let observer = Observer { budget: &budget.for_confirmation(), ..observer };
                Ok(observer.observe(&context, pair.each_ref())?.apart())
            }
        }
    }

    /// A new name for each of the pair's name variables, where a test would wait for it.
    fn names(&self) -> Case {
        let (mut taken, has_tests) =
            (spellings(self.pair), self.mode.theory.signature().has_tests());
        let open =
            free_names(self.pair).into_iter().filter(|name| has_tests && is_name_variable(name));
        open.map(|name| (name, Term::name(fresh("c", &mut taken)))).collect()
    }

    /// What the refuter puts for the pair's process variables: `0`, then a different barb for each.
    fn instances(&self) -> Vec<BTreeMap<Name, Term>> {
        let open: Vec<Name> = self.pair.into_iter().flat_map(variables).collect();
        let empty = open.iter().map(|x| (x.clone(), Term::nil())).collect();
        if open.is_empty() || open.len() > MAX_NODES {
            return vec![empty];
        }
        let (theory, known) = (self.mode.theory, &free_names(self.pair));
        let mut moves = Moves { theory, known, taken: spellings(self.pair) };
        let mut witness = || moves.witness(None).into_iter().next().unwrap_or_default();
        vec![empty, open.into_iter().map(|x| (x, witness())).collect()]
    }

    fn refute(
        &mut self,
        pair: [&Term; 2],
        prover: &mut Prover<'_>,
        effort: Effort,
    ) -> Result<Option<Counterexample>, Limit> {
        match self.mode.relation {
            Relation::Strong => {
                instances::attack(self.mode.theory, pair.map(Term::clone), self.budget)
            }
            Relation::Hoe => self.refute_hoe(pair, prover),
            // No context tells all the traces of such a calculus.
            Relation::Traces => Ok(None),
            _ => self.separate(pair, prover, effort),
        }
    }

    /// Only a lost game refutes hoe bisimilarity, since some contexts separate bisimilar processes.
    fn refute_hoe(
        &mut self,
        pair: [&Term; 2],
        prover: &mut Prover<'_>,
    ) -> Result<Option<Counterexample>, Limit> {
        let theory = self.mode.theory;
        let mut core = |term| prover.simplify(term).map(|core| core.term.clone());
        let cores = [core(pair[0])?, core(pair[1])?];
        let play = play::attack(&Receivers(theory), cores.clone(), self.budget)?;
        let Some(found) = play else { return Ok(None) };
        if cores.iter().zip(pair).any(|(core, term)| theory.key(core) != theory.key(term)) {
            let [left, right] = cores.each_ref().map(|core| theory.print(core));
            self.notes.push(format!("The laws make the two bisimilar to {left} and {right}."));
        }
        Ok(Some(found))
    }

    /// Gives a lost hoe game a context that separates the pair as well, if one is soon found.
    fn add_context(
        &mut self,
        found: &mut Counterexample,
        pair: [&Term; 2],
        prover: &mut Prover<'_>,
    ) {
        let (budget, effort) = (self.budget, Effort::FIRST);
        let search = budget.share(effort.steps(40_000), || self.separate(pair, prover, effort));
        self.notes.push(match search {
            Ok(Some(Counterexample { context, .. })) => {
                found.context = context;
                "The play needs no context. The one shown refutes barbed congruence too.".into()
            }
            _ => "The play needs no context, and none was found that separates the two.".into(),
        });
    }

    /// A context in which the two closed systems differ.
    fn separate(
        &mut self,
        pair: [&Term; 2],
        prover: &mut Prover<'_>,
        effort: Effort,
    ) -> Result<Option<Counterexample>, Limit> {
        let (Mode { theory, relation, .. }, budget) = (self.mode, self.budget);
        let may = relation == Relation::May;
        let observer = Observer { theory, budget, may, states: effort.times(256) };
        let thorough = Observer { states: effort.times(1024), ..observer };
        // Restricting the names of an endless bystander lets the laws take it away.
        let hidden = match thorough.observe(&Term::hole(), pair)? {
            Finding::Apart(found) => return Ok(Some(*found)),
            Finding::Open if !theory.sees_mentions() => bystanders(theory, pair),
            _ => Vec::new(),
        };
        let hiding = if hidden.is_empty() {
            Term::hole()
        } else {
            Term::node(Head::New(hidden), Term::hole())
        };
        let is_large = pair.iter().any(|term| term.nodes().len() > MAX_NODES);
        let cores = if is_large {
            peel(theory, pair[0], pair[1]).map(|site| [site.left, site.right]).ok_or(Limit::Size)?
        } else {
            let mut core = |term| prover.simplify(&hiding.plug(term)).map(|core| core.term.clone());
            [core(pair[0])?, core(pair[1])?]
        };
        let admits = if relation == Relation::Late { is_late_context } else { |_: &Term| true };
        // Endless spaces use up the steps, and most contexts that separate have small ones.
        let attacker =
            |observer| Attacker::new(observer, cores.each_ref(), &spellings(pair), admits);
        let (hasty, mut attacker) =
            (&mut attacker(Observer { states: 64, ..observer }), attacker(observer));
        let early = budget.share(budget.left() / 3, || hasty.search())?;
        let Some(mut outer) = early.map_or_else(|| attacker.search(), |it| Ok(Some(it)))? else {
            return Ok(None);
        };
        // A context that is not quite the smallest is still a counterexample.
        let _ = attacker.shrink(&mut outer);

        let confirm = |observer, context: &Term, pair| {
            Observer { budget: &budget.for_confirmation(), ..observer }.observe(context, pair)
        };
        if hiding != Term::hole()
            && let Ok(Finding::Apart(found)) = confirm(observer, &outer, pair)
        {
            return Ok(Some(*found));
        }
        let context = outer.plug(&hiding);
        match confirm(thorough, &context, pair) {
            Ok(Finding::Apart(found)) => Ok(Some(*found)),
            _ if is_large => Err(Limit::Size),
            Ok(Finding::Alike) => Ok(None),
            Ok(Finding::Open) | Err(_) => {
                let Some(found) = confirm(observer, &outer, cores.each_ref())?.apart() else {
                    return Ok(None);
                };
                let [left, right] = cores.each_ref().map(|core| theory.print(core));
                self.notes.push(format!(
                    "In this context the two have too many states to explore. The laws make them \
                     equivalent to {left} and {right}, and the run is of those."
                ));
                Ok(Some(Counterexample { context: theory.print(&context), ..found }))
            }
        }
    }
}

/// The free names that only replications use, and only those that both sides have.
fn bystanders(theory: &Theory, pair: [&Term; 2]) -> Vec<Name> {
    let (Ok(left), Ok(right)) = (theory.tree(pair[0]), theory.tree(pair[1])) else {
        return Vec::new();
    };
    let replications = |tree: &Tree| -> Vec<Term> {
        tree.nodes().filter(|node| node.head == Head::Bang).map(Tree::term).collect()
    };
    let others: Vec<_> = replications(&right).iter().map(|term| theory.key(term)).collect();
    let common = replications(&left).into_iter().filter(|term| others.contains(&theory.key(term)));
    let common = common.collect::<Term>().free_names();
    fn outside<'t>(tree: &'t Tree, names: &mut Vec<&'t Name>) {
        names.extend(tree.head.uses().chain(tree.messages.iter().flat_map(Tree::names)));
        tree.body.iter().filter(|part| part.head != Head::Bang).for_each(|p| outside(p, names));
    }
    let mut used = Vec::new();
    [&left, &right].into_iter().for_each(|tree| outside(tree, &mut used));
    (&common & &free_names(pair)).into_iter().filter(|name| !used.contains(&name)).collect()
}

/// Whether Merro and Zappa Nardelli's calculus has this context.
fn is_late_context(context: &Term) -> bool {
    let system = unary("amb", &"k".into(), context.plug(&Term::nil()));
    Process::from_term(&system).and_then(|p| merro_zappa_nardelli::check_system(&p)).is_ok()
}
