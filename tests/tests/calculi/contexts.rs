//! The labels against a search over contexts, on terms.
//!
//! Sound: a label's context, filled in, reduces to the target. Complete: whatever `C[P]` reduces
//! to, either `C` does on its own, or a label of `P` that is part of `C` foretells.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_semantics::generic::Reduction;
use ambigraph_syntax::{Head, Kind, Name, Process, Term};

use crate::{
    processes::{Random, names},
    subject::{Subject, inert, markers, still_open, unknowns},
};

impl Subject {
    /// Each label of `process` is sound, with a new name or any of the process's own for its name
    /// variables. Gives the number of labels.
    pub(crate) fn check_sound(&self, process: &Term) -> usize {
        let labels = self.labels(process);
        let own = process.free_names().into_iter().map(Some);
        for value in own.chain([None]) {
            for transition in &labels {
                let unknown = unknowns(&transition.label).into_iter();
                let values: BTreeMap<_, _> =
                    unknown.filter_map(|name| Some((name, Term::name(value.clone()?)))).collect();
                let given = |name: &Name| value.clone().filter(|_| values.contains_key(name));
                let provisos = (transition.provisos.iter())
                    .map(|proviso| proviso.map(|name| given(name).unwrap_or(name.clone())));
                if values.is_empty() && value.is_some() || still_open(provisos).is_none() {
                    continue;
                }
                let filled = |term: &Term| term.instantiate(&markers(&transition.label), &values);
                let whole = filled(&transition.label).plug(process);
                let mut promised = self.keyed([self.read(&filled(&transition.target))]);
                let reducts = self.keyed(self.reducts_on_terms(&whole));
                promised.extend(reducts.clone());
                self.assert_same(
                    &format!("the target of the label {}", self.show(&transition.label)),
                    process,
                    &promised,
                    &reducts,
                );
            }
        }
        labels.len()
    }

    /// The labels of `process` foretell just what happens in each context. Gives the number of
    /// contexts in which a label other than `-` played a part.
    pub(crate) fn check_complete(&self, process: &Term, contexts: &[Term]) -> usize {
        // A context can notice that its hole is empty, but Section 7.3 prunes that as no transition.
        if self.read(process).body.is_empty() {
            return 0;
        }
        let as_rule = |transition: ambigraph_calculus::Transition| {
            let mut constants = transition.label.free_names();
            constants.retain(|name| !name.starts_with('?'));
            Reduction {
                left: transition.label,
                right: transition.target,
                provisos: transition.provisos,
                constants,
                ..Reduction::default()
            }
        };
        let rules: Vec<_> = self.labels(process).into_iter().map(as_rule).collect();
        let frozen = inert(FROZEN, Vec::new(), self.read(process).to_term());
        let mut borrowed = 0;
        for context in contexts {
            let alone = self.reducts_on_terms(&context.plug(&frozen));
            let mut foretold: Vec<_> =
                alone.iter().map(|tree| self.read(&thawed(tree.to_term().process()))).collect();
            let (open, mut lent) = (self.read(context), false);
            for rule in &rules {
                let targets = self.witness.apply(rule, &open);
                lent |= !targets.is_empty() && rule.left.nodes().len() > 1;
                foretold.extend(targets);
            }
            borrowed += usize::from(lent);
            let actual = self.keyed(self.reducts_on_terms(&context.plug(process)));
            self.assert_same(
                &format!("in {}, the steps", self.show(context)),
                process,
                &self.keyed(foretold),
                &actual,
            );
        }
        borrowed
    }

    /// Cuts a redex at random into a context and a process, and checks the one against the other.
    pub(crate) fn check_random_cut(&self, seed: u64) -> usize {
        let mut random = self.random(seed);
        let scope = names(&["a", "b", "c"]);
        random.rich = false;
        let left = random.pick(&self.lefts());
        let redex = random.redex(left, &scope, 0);
        let (context, held) = random.cut(&redex);
        random.rich = true;
        let beside = if random.chance(40) { random.noise(&scope, 2) } else { Term::nil() };
        let process = random.restricted(held.par(beside), &scope, 35);
        self.check_complete(&self.parse(&self.typed(&mut random, &process)), &[context])
    }

    /// Every context with at most `size` operators, over one name of the processes and a new one.
    pub(crate) fn small_contexts(&self, size: usize) -> Vec<Term> {
        let signature = self.calculus.signature();
        // Enough draws to meet every choice of arguments.
        let mut random = Random::new(signature, 0);
        random.rich = false;
        let mut heads = BTreeSet::new();
        for operator in &signature.operators {
            let draws = (0..64).map(|_| random.head(operator, &mut names(&["a", "z"]), "w"));
            heads.extend(draws.map(|(head, messages)| {
                (head, messages, operator.kind == Kind::Prefix, operator.kind == Kind::Box)
            }));
        }

        // Each round puts one more operator round the hole, beside it, or in the last one added.
        let (hole, spare) = (Term::node(Head::Hole, Term::nil()), Name::from("Spare"));
        let gap = Term::node(Head::Var(spare.clone(), Vec::new()), Term::nil());
        let fill = |context: &Term, with: Term| {
            context.instantiate(&BTreeMap::from([(spare.clone(), with)]), &BTreeMap::new())
        };
        let mut contexts = vec![hole];
        for _ in 0..size {
            let mut larger = contexts.clone();
            for (head, messages, is_prefix, is_box) in &heads {
                let body = if *is_prefix || *is_box { gap.clone() } else { Term::nil() };
                let mut part = Term::node(head.clone(), messages.clone().par(body));
                if *is_prefix && signature.choice {
                    part = Term::node(Head::Sum, part);
                }
                for context in &contexts {
                    let closed = fill(context, Term::nil());
                    larger.extend([closed.clone().par(part.clone()), fill(context, part.clone())]);
                    larger.extend(is_box.then(|| Term::node(head.clone(), closed)));
                }
            }
            contexts = larger;
        }
        let closed = contexts.iter().map(|context| fill(context, Term::nil()));
        let distinct: BTreeMap<_, _> =
            closed.map(|context| (self.read(&context).key(), context)).collect();
        distinct.into_values().collect()
    }
}

/// The operator under which a process takes no part in what its context does.
const FROZEN: &str = "%frozen";

fn thawed(process: Process<'_>) -> Term {
    let parts = process.parts().map(|part| match part.head() {
        Head::Op(name, _) if **name == *FROZEN => thawed(part.body()),
        head => Term::node(head.clone(), thawed(part.children())),
    });
    parts.collect()
}
