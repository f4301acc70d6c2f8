//! Process variables, with their pending substitutions `X{M/x}`.

use ambigraph_syntax::{Head, Name, Part, Process};

use super::encoder::Encoder;
use super::encoding::{Mode, Place, Replacement, Site};

impl<'a> Encoder<'a> {
    pub(super) fn variable(&mut self, x: &'a Name, formals: &'a [Name], part: Part<'a>, at: Place) {
        let pending = formals.iter().zip(part.messages());
        if self.mode != Mode::Process {
            let substitution = pending.map(|(x, m)| (x.clone(), self.replacement(m))).collect();
            let under = self.scope.binders.iter().map(|it| (it.name.clone(), it.node)).collect();
            let (name, index) = (x.clone(), self.index);
            return self.out.sites.push(Site { name, index, place: at, under, substitution });
        }

        let (vocabulary, symbol) = (self.vocabulary, self.constant(x));
        let variable = self.edge(vocabulary.variable, at, &[symbol]);
        for (formal, message) in pending {
            let formal = self.constant(formal);
            let place = self.edge(vocabulary.pending, variable, &[formal]);
            self.hang(message, place);
        }
        // In `(x).X` the variable may use `x`, so it must hear what `x` becomes: it is `X{x/x}`.
        let inputs = self.scope.inputs.iter().filter(|(name, _)| !formals.contains(name));
        let inputs: Vec<_> = inputs.filter_map(|(&x, nodes)| Some((x, *nodes.last()?))).collect();
        for (formal, node) in inputs {
            let formal = self.constant(formal);
            let place = self.edge(vocabulary.pending, variable, &[formal]);
            self.edge(vocabulary.exec, place, &[node]);
        }
    }

    fn replacement(&mut self, message: Process<'a>) -> Replacement {
        let [only] = message.nodes() else { return Replacement::Path };
        match &only.head {
            Head::Exec(name) | Head::Bound(name) => Replacement::Name(self.name(name)),
            Head::Var(name, _) => Replacement::Variable(name.clone()),
            _ => Replacement::Path,
        }
    }
}
