//! The search for evidence. Prover, LTS and refuter take turns, with more effort in each round.

pub(crate) mod budget;
mod finite;
mod instances;
pub(crate) mod notes;
mod place;
pub(crate) mod play;
mod prove;
mod reach;
mod receivers;
mod refute;
mod shape;

use std::collections::BTreeMap;

use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::merro_zappa_nardelli;
use ambigraph_syntax::{Head, Name, Term, Tree, fresh};

use crate::kernel::actions::Actions;
use crate::kernel::certificate::Proof;
use crate::kernel::challenge::{Case, spell};
use crate::kernel::finite::joint::Joint;
use crate::kernel::mode::Mode;
use crate::kernel::question::Question;
use crate::kernel::terms::{free_names, is_name_variable, spellings, unary, variables};
use crate::search::budget::Effort;
use crate::search::finite::{Answer, Finite};
use crate::search::prove::{Prover, peel};
use crate::search::receivers::Receivers;
use crate::search::refute::{Attacker, Finding, Moves, Observer};
use crate::{Budget, Counterexample, Limit, MAX_NODES, Relation, Theory};

/// A proof, or a counterexample.
pub(crate) type Evidence = Result<Proof, Counterexample>;

/// Whether Merro and Zappa Nardelli's calculus has this context.
fn is_late_context(context: &Term) -> bool {
    let system = unary("amb", &"k".into(), context.plug(&Term::nil()));
    Process::from_term(&system).and_then(|p| merro_zappa_nardelli::check_system(&p)).is_ok()
}

/// The states of a first, quick look at the LTS.
const GLANCE: u64 = 400;

/// Up to this many states, a lemma or a small context says more than the LTS does, so one is sought
/// for so many steps.
const READABLE: u64 = 24;
const READABLE_STEPS: u64 = 1500;

/// A lemma spells out each running call, so it is soon too long to read.
const READABLE_WITH_CALLS: u64 = 4;

pub(crate) struct Search<'a> {
    /// Its relation is the one that a context or a play must refute.
    pub mode: Mode<'a>,
    pub question: &'a Question,
    pub pair: [&'a Term; 2],
    pub budget: &'a Budget,
    pub notes: Vec<String>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(mode: Mode<'a>, question: &'a Question, budget: &'a Budget) -> Self {
        let relation = match question.relation {
            Relation::Observation => Relation::Barbed,
            Relation::Traces if mode.theory.handshake.is_some() => Relation::May,
            relation => relation,
        };
        let (mode, pair) = (Mode { relation, ..mode }, question.pair.each_ref());
        Search { mode, question, pair, budget, notes: Vec::new() }
    }

    /// A glance at the LTS comes first. If that does not end, the prover has one round before the
    /// LTS gets most of the time, unless its states seem to grow for ever.
    pub(crate) fn run(&mut self) -> Result<Evidence, Limit> {
        let (budget, theory) = (self.budget, self.mode.theory);
        let unfolded =
            [theory.calculus.unfolded(self.pair[0])?, theory.calculus.unfolded(self.pair[1])?];
        let pair = unfolded.each_ref().map(|term| &**term);
        let apart = pair.map(|term| self.spelled_apart(term));
        let proved = self.question.by_equations(theory)?.filter(|_| theory.distrust().is_none());
        let mode = Mode { relation: proved.unwrap_or(self.mode.relation), ..self.mode };
        let mut prover = Prover::new(mode, budget);
        let prove = |prover: &mut Prover<'_>, effort, steps| {
            let proof = budget.share(steps, || {
                proved.map_or(Ok(None), |_| prover.prove(apart.each_ref(), effort))
            });
            proof.map(|proof| proof.map(|proof| Ok(Proof::Equations(proof))))
        };

        let mut finite =
            Joint::new(theory, self.question).map(|joint| Finite { theory, joint, budget });
        let mut is_growing = false;
        match finite.as_ref().map(|it| it.attempt(GLANCE, 0.25)).transpose()? {
            Some(Some(Answer { evidence: Some(evidence), size })) => {
                let plainer = match (&evidence, self.question.relation) {
                    (Err(_), Relation::Traces) => Ok(None),
                    _ if size > READABLE => Ok(None),
                    (Ok(_), _) if theory.definitions.is_some() && size > READABLE_WITH_CALLS => {
                        Ok(None)
                    }
                    (Ok(_), _) => prove(&mut prover, Effort::FIRST, READABLE_STEPS),
                    (Err(_), _) => {
                        self.refute_some(pair, &mut prover, Effort::FIRST, READABLE_STEPS)
                    }
                };
                return Ok(plainer.ok().flatten().unwrap_or(evidence));
            }
            Some(Some(_)) => finite = None,
            Some(None) => is_growing = finite.as_ref().is_some_and(Finite::is_growing),
            None => {}
        }
        let found = budget.deepen(|effort| {
            let steps = effort.steps(4000);
            if let Some(proof) = prove(&mut prover, effort, steps)? {
                return Ok(Some(proof));
            }
            if let Some(lts) = &finite {
                let (size, share) =
                    if is_growing { (effort.steps(GLANCE), 0.1) } else { (u64::MAX, 0.9) };
                match lts.attempt(size, share)? {
                    Some(Answer { evidence: Some(evidence), .. }) => return Ok(Some(evidence)),
                    None if is_growing => {}
                    _ => finite = None,
                }
            }
            self.refute_some(pair, &mut prover, effort, 3 * steps)
        });
        match (found, finite) {
            (Err(limit @ (Limit::Method | Limit::Size)), Some(lts)) => {
                lts.attempt(u64::MAX, 1.0)?.ok_or(Limit::States)?.evidence.ok_or(limit)
            }
            (found, _) => found,
        }
    }

    /// Refutes some instance of the pair, in so many steps for each.
    fn refute_some(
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
                return Ok(Some(Err(found)));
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

    /// A congruent term in which no binder hides a constant, which Seal's proof rules ask for.
    fn spelled_apart(&self, term: &Term) -> Term {
        let Mode { theory, constants, .. } = self.mode;
        let tree = theory.seal.and_then(|_| Tree::new(theory.signature(), term, constants));
        tree.map_or_else(|| term.clone(), |tree| tree.term())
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
