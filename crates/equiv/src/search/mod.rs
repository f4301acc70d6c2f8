//! The search for evidence. Prover, LTS and refuter take turns, with more effort in each round.

pub(crate) mod budget;
mod counterexample;
mod finite;
pub(crate) mod formula;
mod instances;
pub(crate) mod notes;
mod place;
pub(crate) mod play;
mod prove;
mod reach;
mod receivers;
mod refute;
mod shape;

use ambigraph_syntax::{Term, Tree};

use crate::kernel::certificate::Proof;
use crate::kernel::finite::joint::Joint;
use crate::kernel::mode::Mode;
use crate::kernel::question::Question;
use crate::search::budget::Effort;
use crate::search::finite::{Answer, Finite};
use crate::search::prove::Prover;
use crate::{Budget, Counterexample, Limit, Relation};

/// What settles a question.
pub(crate) enum Evidence {
    Proof(Proof),
    Counterexample(Counterexample),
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
            proof.map(|proof| proof.map(|proof| Evidence::Proof(Proof::Equations(proof))))
        };

        let mut finite =
            Joint::new(theory, self.question).map(|joint| Finite { theory, joint, budget });
        let mut is_growing = false;
        match finite.as_ref().map(|it| it.attempt(GLANCE, 0.25)).transpose()? {
            Some(Some(Answer { evidence: Some(evidence), size })) => {
                let plainer = match (&evidence, self.question.relation) {
                    (Evidence::Counterexample(_), Relation::Traces) => Ok(None),
                    _ if size > READABLE => Ok(None),
                    (Evidence::Proof(_), _)
                        if theory.definitions.is_some() && size > READABLE_WITH_CALLS =>
                    {
                        Ok(None)
                    }
                    (Evidence::Proof(_), _) => prove(&mut prover, Effort::FIRST, READABLE_STEPS),
                    (Evidence::Counterexample(_), _) => {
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

    /// A congruent term in which no binder hides a constant, which Seal's proof rules ask for.
    fn spelled_apart(&self, term: &Term) -> Term {
        let Mode { theory, constants, .. } = self.mode;
        let tree = theory.seal.and_then(|_| Tree::new(theory.signature(), term, constants));
        tree.map_or_else(|| term.clone(), |tree| tree.term())
    }
}
