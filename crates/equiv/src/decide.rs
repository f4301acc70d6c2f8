//! The search for a verdict. Prover and refuter take turns, with more effort in each round.

use std::collections::BTreeMap;

use ambigraph_calculus::grammar::{Grammar, NamedGraph};
use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::{hausmann, merro_zappa_nardelli};
use ambigraph_syntax::{Head, Name, Term};

use crate::budget::Effort;
use crate::certificate::{Equations, Proof};
use crate::mode::Mode;
use crate::plain::{self, Actions, Graphs, Instances, Lts};
use crate::prove::{Prover, peel};
use crate::refute::{Attacker, Finding, Moves, Observer};
use crate::terms::{fill, free_names, heads, hole, spellings, unary, uses, variables};
use crate::tree::Tree;
use crate::{
    Budget, Certificate, Counterexample, Limit, MAX_NODES, Outcome, Refusal, Rejection, Relation,
    Theory, Verdict,
};

/// Decides whether two processes are related, as far as `budget` allows.
///
/// A variable in the pair stands for every process or every name.
pub fn decide(
    theory: &Theory,
    relation: Relation,
    pair: [&Term; 2],
    budget: &Budget,
) -> Result<Outcome, Refusal> {
    admit(theory, relation, pair)?;
    let mut search = Search { mode: Mode { theory, relation }, pair, budget, notes: Vec::new() };
    let evidence = match relation {
        Relation::Action => play(&Actions(theory), pair.map(Term::clone), budget),
        _ => search.run(),
    };
    let texts = pair.map(|term| theory.print(term));
    let mut outcome = conclude(&theory.source, relation, texts, evidence);
    outcome.notes.append(&mut search.notes);
    if matches!(outcome.verdict, Verdict::Unknown(_)) {
        outcome.notes.extend(theory.restriction().map(String::from));
    }
    Ok(outcome)
}

/// Decides strong bisimilarity of two graphs. `rules` is the text that `grammar` was read from.
pub fn decide_graphs(
    (grammar, rules): (&Grammar, &str),
    pair: [&NamedGraph; 2],
    budget: &Budget,
) -> Result<Outcome, Refusal> {
    if !Graphs::have_one_interface(pair) {
        let reason =
            "bisimilarity relates graphs with the same interface: put the same nodes before `|-`";
        return Err(Refusal(reason.into()));
    }
    let evidence = play(&Graphs::new(grammar), pair.map(NamedGraph::clone), budget);
    Ok(conclude(rules, Relation::Strong, pair.map(|graph| grammar.print(graph)), evidence))
}

/// A proof, or a counterexample.
pub(crate) type Evidence = Result<Proof, Counterexample>;

fn play<L: Lts>(lts: &L, pair: [L::State; 2], budget: &Budget) -> Result<Evidence, Limit> {
    Ok(plain::play(lts, pair, budget)?.map(|pairs| Proof::Bisimulation { pairs }))
}

/// A proof counts only once the checker has accepted it.
pub(crate) fn conclude(
    rules: &str,
    relation: Relation,
    pair: [String; 2],
    evidence: Result<Evidence, Limit>,
) -> Outcome {
    let mut notes = Vec::new();
    let verdict = match evidence {
        Err(limit) => Verdict::Unknown(limit),
        Ok(Err(counterexample)) => Verdict::Different(counterexample),
        Ok(Ok(proof)) => {
            let certificate = Certificate::new(rules, relation, pair, proof);
            match certificate.verify() {
                Ok(()) => Verdict::Equivalent(certificate),
                Err(Rejection::Limit(limit)) => Verdict::Unknown(limit),
                Err(fault) => {
                    notes.push(format!("A proof was found, but the checker rejects it: {fault}"));
                    Verdict::Unknown(Limit::Method)
                }
            }
        }
    };
    Outcome { verdict, notes }
}

/// Refuses a question that has no meaning.
pub(crate) fn admit(theory: &Theory, relation: Relation, pair: [&Term; 2]) -> Result<(), Refusal> {
    let has = |test: fn(&Head) -> bool| pair.into_iter().flat_map(heads).any(test);
    if has(|head| *head == Head::Hole) {
        return Err(Refusal(
            "an equivalence relates processes, and `-` makes this a context".into(),
        ));
    }
    let in_fragment =
        |check: fn(&Process) -> Result<(), ambigraph_semantics::ambients::Refusal>| {
            theory.require_ambients(relation)?;
            if has(|head| matches!(head, Head::Var(..))) {
                return Err(Refusal(format!("{relation} relates processes without variables")));
            }
            let check = |term| check(&Process::from_term(term)?);
            pair.into_iter().try_for_each(check).map_err(|refusal| Refusal(refusal.to_string()))
        };
    match relation {
        Relation::Strong => Ok(()),
        Relation::Barbed | Relation::May if theory.calculus.has_barbs() => Ok(()),
        Relation::Barbed | Relation::May => Err(Refusal(format!(
            "this calculus declares no barb, so {relation} would equate everything: add a `barb` \
             line to its rule file, or use `--relation strong`"
        ))),
        Relation::Late => in_fragment(merro_zappa_nardelli::check_system),
        Relation::Action => in_fragment(|process| hausmann::observe(process).map(drop)),
    }
}

/// Whether Merro and Zappa Nardelli's calculus has this context.
fn is_late_context(context: &Term) -> bool {
    let system = unary("amb", &"k".into(), context.plug(&Term::nil()));
    Process::from_term(&system).and_then(|p| merro_zappa_nardelli::check_system(&p)).is_ok()
}

struct Search<'a> {
    mode: Mode<'a>,
    pair: [&'a Term; 2],
    budget: &'a Budget,
    notes: Vec<String>,
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Result<Evidence, Limit> {
        let (budget, pair) = (self.budget, self.pair);
        if self.mode.theory.calculus.congruent(pair[0], pair[1]) == Some(true) {
            return Ok(Ok(Proof::Equations(Equations::default())));
        }
        let mut prover = Prover::new(self.mode, budget);
        budget.deepen(|effort| {
            let steps = effort.steps(4000);
            if let Some(proof) = budget.share(steps, || prover.prove(pair, effort))? {
                return Ok(Some(Ok(Proof::Equations(proof))));
            }
            for instance in self.instances() {
                let pair = pair.map(|term| fill(term, &instance));
                let refute = || self.refute(pair.each_ref(), &mut prover, effort);
                if let Some(mut found) = budget.share(3 * steps, refute)? {
                    let print =
                        |(x, process): (&Name, _)| (x.to_string(), self.mode.theory.print(process));
                    found.instance = instance.iter().map(print).collect();
                    return Ok(Some(Err(found)));
                }
            }
            Ok(None)
        })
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
        let (Mode { theory, relation }, budget) = (self.mode, self.budget);
        if relation == Relation::Strong {
            return Ok(plain::play(&Instances(theory), pair.map(Term::clone), budget)?.err());
        }
        let may = relation == Relation::May;
        let observer = Observer { theory, budget, may, states: effort.times(256) };
        let thorough = Observer { states: effort.times(1024), ..observer };
        // Restricting the names of an endless bystander lets the laws take it away.
        let hidden = match thorough.observe(&hole(), pair)? {
            Finding::Apart(found) => return Ok(Some(*found)),
            Finding::Alike => Vec::new(),
            Finding::Open => bystanders(theory, pair),
        };
        let hiding = if hidden.is_empty() { hole() } else { Term::node(Head::New(hidden), hole()) };
        let is_large = pair.iter().any(|term| term.nodes().len() > MAX_NODES);
        let cores = if is_large {
            peel(theory, pair[0], pair[1]).map(|site| [site.left, site.right]).ok_or(Limit::Size)?
        } else {
            let mut core = |term| prover.simplify(&hiding.plug(term)).map(|core| core.term.clone());
            [core(pair[0])?, core(pair[1])?]
        };
        let admits = if relation == Relation::Late { is_late_context } else { |_: &Term| true };
        let mut attacker = Attacker::new(observer, cores.each_ref(), &spellings(pair), admits);
        let Some(mut outer) = attacker.search()? else { return Ok(None) };
        // A context that is not quite the smallest is still a counterexample.
        let _ = attacker.shrink(&mut outer);

        let confirm = |observer, context: &Term, pair| {
            Observer { budget: &budget.for_confirmation(), ..observer }.observe(context, pair)
        };
        if hiding != hole()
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
        names.extend(uses(&tree.head).chain(tree.messages.iter().flat_map(Tree::names)));
        tree.body.iter().filter(|part| part.head != Head::Bang).for_each(|p| outside(p, names));
    }
    let mut used = Vec::new();
    [&left, &right].into_iter().for_each(|tree| outside(tree, &mut used));
    (&common & &free_names(pair)).into_iter().filter(|name| !used.contains(&name)).collect()
}
