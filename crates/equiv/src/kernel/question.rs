//! `observation` and `traces`, restated for the proof rules of the other relations.

use ambigraph_syntax::{Head, Names, Term, fresh};

use crate::kernel::failure::Limit;
use crate::kernel::relation::Relation;
use crate::kernel::terms::spellings;
use crate::kernel::theory::Theory;

/// A question with the same answer as the one that was asked.
pub(crate) struct Question {
    pub relation: Relation,
    pub pair: [Term; 2],
    /// The context that has been put around both, in a sum.
    pub sum: Option<Term>,
}

impl Question {
    /// Two sums are observation congruent just when they are weakly bisimilar with a new summand
    /// (Milner). Any other question stays as it is.
    pub(crate) fn new(
        theory: &Theory,
        relation: Relation,
        pair: [&Term; 2],
    ) -> Result<Self, Limit> {
        let same = || Question { relation, pair: pair.map(Term::clone), sum: None };
        let handshake = theory.handshake.as_ref().filter(|_| relation == Relation::Observation);
        let Some(handshake) = handshake else { return Ok(same()) };
        let sides = [theory.calculus.unfolded(pair[0])?, theory.calculus.unfolded(pair[1])?];
        let is_sum = |term: &Term| {
            term.parts().count() < 2 && term.parts().all(|it| *it.head() == Head::Sum)
        };
        let new = handshake.send(&fresh("c", &mut spellings(pair)), &Names::new());
        let Some(new) = new.filter(|_| sides.iter().all(|side| is_sum(side))) else {
            return Ok(same());
        };
        let summands = |sum: &Term| sum.parts().map(|it| it.body().to_term()).collect::<Term>();
        let with_new = |own: Term| Term::node(Head::Sum, own.par(summands(&new)));
        let pair = sides.each_ref().map(|side| with_new(summands(side)));
        Ok(Question { relation: Relation::Barbed, pair, sum: Some(with_new(Term::hole())) })
    }

    /// The relation whose laws and lemmas prove it, if there is one.
    pub(crate) fn by_equations(&self, theory: &Theory) -> Result<Option<Relation>, Limit> {
        let is_stable = |side: &Term| {
            Ok::<_, Limit>(
                theory.guards_variables(side) && theory.calculus.reducts(side)?.is_empty(),
            )
        };
        Ok(Some(match self.relation {
            // With no first silent step, there is no more to ask than weak bisimilarity.
            Relation::Observation if is_stable(&self.pair[0])? && is_stable(&self.pair[1])? => {
                Relation::Barbed
            }
            Relation::Observation => Relation::Strong,
            Relation::Traces if theory.handshake.is_some() => Relation::May,
            Relation::Traces => return Ok(None),
            relation => relation,
        }))
    }
}
