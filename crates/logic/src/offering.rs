//! The names that the visible steps of a modality are tried with.
//!
//! `a(x).x<>` can be given any name. But `<->has(b<>)` tells only `b` from the others, so the state's
//! own names, `b` and one new name stand for all.

use ambigraph_calculus::Offering;
use ambigraph_syntax::formula::{Formula, Id, Piece};
use hashbrown::HashSet;

use crate::Question;
use crate::question::{Env, labels, names};

impl Question {
    pub(crate) fn offering(&self, modality: Id, env: &Env) -> Offering {
        let (listed, subject) = (labels(&self.formulas[modality].formula), &self.subject);
        let has_instances = !listed.is_empty() && subject.start().graph().is_some();
        let mut offering = Offering { has_instances, ..Offering::default() };
        if !subject.takes_names() {
            return offering;
        }
        let Offering { given, sent, watched, .. } = &mut offering;
        let is_foreign = |name| self.spelling(name).is_some_and(|it| !subject.spells(&it));
        // No new name may be the value of a variable.
        given.extend(env.iter().map(|it| it.1).filter(|&it| is_foreign(it)));
        for (piece, is_new) in listed.iter().flat_map(|label| names(subject.start(), label)) {
            let value = self.value(piece, env).filter(|&it| self.spelling(it).is_some());
            given.extend(value);
            sent.extend(value.filter(|_| is_new));
        }
        for (name, is_in_label) in
            listed.is_empty().then(|| self.mentioned(modality, env)).into_iter().flatten()
        {
            // In a box or a pattern, such a spelling means the private name, which no context can guess.
            given.extend(
                self.spelling(name)
                    .is_some_and(|it| is_in_label || !subject.is_private(&it))
                    .then_some(name),
            );
            sent.extend(is_foreign(name).then_some(name));
            watched.extend((!is_in_label).then_some(name));
        }
        for names in [given, sent, watched] {
            names.sort_unstable();
            names.dedup();
        }
        offering
    }

    /// The names that a subformula can come to test, each with whether that is in a label.
    fn mentioned(&self, formula: Id, env: &Env) -> Vec<(u32, bool)> {
        let (mut seen, mut waiting, mut found) = (HashSet::new(), vec![formula], Vec::new());
        while let Some(id) = waiting.pop() {
            let (formula, mut next) = (&self.formulas[id].formula, None);
            let in_labels =
                labels(formula).iter().flat_map(|label| names(self.subject.start(), label));
            found.extend(in_labels.filter_map(|(piece, _)| Some((self.value(piece, env)?, true))));
            let mut in_states = Vec::new();
            match *formula {
                Formula::Location(Some(ref name), _) => in_states.push(self.value(name, env)),
                Formula::Has(at) => {
                    let bound = self.formulas.patterns[at].bound.iter();
                    in_states.extend(bound.map(|it| self.value(&Piece::Bound(it.1), env)));
                    in_states.extend(self.sought[at].iter().map(|it| self.subject.number(it)));
                }
                Formula::Again(x) => next = Some(self.formulas.fixed_points[x as usize]),
                _ => {}
            }
            found.extend(in_states.into_iter().flatten().map(|name| (name, false)));
            waiting.extend(
                formula.operands().iter().copied().chain(next).filter(|&it| seen.insert(it)),
            );
        }
        found
    }
}
