//! A minimal transition read on terms (Bonchi, Gadducci and Monreale, Section 8.2).
//!
//! Pruning leaves only partial matches that are whole components of the redex at one place. So a
//! minimal transition cuts the redex in two: the process holds those components, and the label is
//! the rest, with a hole where they were.

use std::collections::BTreeMap;

use ambigraph_graph::Edge;
use ambigraph_syntax::{
    Condition, Edit, Head, Kind, Name, Operator, Proviso, Signature, Term, Word,
};

use super::{
    Lists,
    terms::{children, components, names_in_order, parents, rename},
};
use crate::{Calculus, Minimal, Rule};

/// A reduction, and the part of its redex that the process holds.
pub(super) struct Cut<'a> {
    /// The name of the derived rule.
    pub(super) name: &'a str,
    /// The length of its lists, if they are written out.
    pub(super) length: Option<usize>,
    /// The edges of the partial match.
    pub(super) edges: &'a [Edge],
    left: &'a Term,
    right: Term,
    pub(super) unless: &'a [Condition],
    provisos: &'a [Proviso<Word>],
    /// The positions in `left` of the components that the process holds.
    pub(super) held: Vec<usize>,
    /// The positions of the boxes round the hole, innermost first.
    pub(super) around: Vec<usize>,
    signature: &'a Signature,
}

/// What a derived rule calls the words of the reduction. The others keep their spelling.
pub(super) type Naming = BTreeMap<Name, Name>;

impl<'a> Cut<'a> {
    pub(super) fn new(
        calculus: &'a Calculus,
        rule: &'a Rule,
        minimal: &'a Minimal,
        lists: Lists,
    ) -> Cut<'a> {
        let declared = &calculus.file().rules[rule.declaration];
        let (left, right, length) = match lists {
            Lists::Schematic => (&declared.left.term, &declared.right.term, None),
            Lists::Spread => (&rule.left, &rule.right, rule.length),
        };
        // A variable beside the redex stands for the context, which every rule implies.
        let context = left.parts().find(|part| matches!(part.head(), Head::Var(..)));
        let right = right.parts().filter(|part| Some(*part) != context);
        let right = right.map(|part| part.process().to_term()).collect();
        let edges = &minimal.part.edges;
        let inside: Vec<_> = edges.iter().filter_map(|edge| rule.origin[edge.index()]).collect();
        let parents = parents(left);
        let place = inside.iter().min().and_then(|&first| parents[first]);
        let held = children(left, place).filter(|at| inside.contains(at)).collect();
        let around = std::iter::successors(place, |&at| parents[at]).collect();
        let (name, unless) = (&minimal.name, &declared.unless);
        Cut {
            name,
            length,
            edges,
            left,
            right,
            unless,
            provisos: &declared.provisos,
            held,
            around,
            signature: calculus.signature(),
        }
    }

    /// The components that the process holds.
    pub(super) fn source(&self) -> Term {
        components(self.left, self.held.iter().copied())
    }

    /// What the context supplies. At each level the part with the hole comes first.
    pub(super) fn label(&self) -> Term {
        let others = |place: Option<usize>, taken: &[usize]| {
            let is_context = |at| place.is_none() && matches!(self.head(at), Head::Var(..));
            let others =
                children(self.left, place).filter(|&at| !taken.contains(&at) && !is_context(at));
            components(self.left, others)
        };
        let mut label = Term::hole().par(others(self.around.first().copied(), &self.held));
        for (level, &at) in self.around.iter().enumerate() {
            let beside = others(self.around.get(level + 1).copied(), &[at]);
            label = Term::node(self.head(at).clone(), label).par(beside);
        }
        label
    }

    /// Whether the process holds the whole redex.
    pub(super) fn is_silent(&self) -> bool {
        self.label() == Term::hole()
    }

    /// `P1`, `P2` for the process's variables, or `M1` for a sum or a message; `X1`, `X2` for the
    /// label's; and `?x`, `?y` for the names and messages that the label alone has.
    pub(super) fn naming(&self) -> Naming {
        let (source, label) = (self.source(), self.label());
        let mut naming = Naming::new();
        let mut counts = BTreeMap::new();
        let mut number = |letter: char| {
            let count = counts.entry(letter).or_insert(0_usize);
            *count += 1;
            *count
        };
        for (name, above) in variables(&source) {
            let letter = if matches!(above, Some(Head::Sum | Head::Message)) { 'M' } else { 'P' };
            naming.insert(name, format!("{letter}{}", number(letter)).into());
        }
        let shared = source.free_names();
        let mut unknown = names_in_order(&label);
        unknown.retain(|name| !shared.contains(name));
        for (name, above) in variables(&label) {
            if above == Some(&Head::Message) {
                unknown.push(name);
            } else {
                naming.insert(name, format!("X{}", number('X')).into());
            }
        }
        for (index, name) in unknown.into_iter().enumerate() {
            let letter =
                ["x", "y", "z"].get(index).map_or(format!("x{}", index + 1), |&l| l.into());
            let list = if name.ends_with('*') { "s*" } else { "" };
            naming.insert(name, format!("?{letter}{list}").into());
        }
        naming
    }

    /// The reduction's conditions on names.
    pub(super) fn provisos(&self, naming: &Naming) -> Vec<Proviso> {
        let name = |word: &Word| naming.get(&word.name).unwrap_or(&word.name).clone();
        self.provisos.iter().map(|proviso| proviso.map(name)).collect()
    }

    /// The names that the process alone has, and that must be free.
    pub(super) fn kept_free(&self) -> Vec<Name> {
        let label = self.label().free_names();
        let free = self.provisos.iter().filter(|proviso| matches!(proviso, Proviso::Free(_)));
        free.flat_map(Proviso::names)
            .map(|it| it.name.clone())
            .filter(|it| !label.contains(it))
            .collect()
    }

    /// The label's name variables that must be free.
    pub(super) fn borrowed_free(&self) -> Vec<Name> {
        let free = self.provisos(&self.naming()).into_iter().filter_map(|proviso| match proviso {
            Proviso::Free(name) if name.starts_with('?') => Some(name),
            _ => None,
        });
        free.collect()
    }

    /// The names that the process shares with the label, and which therefore must be free.
    pub(super) fn shared_names(&self) -> Vec<Name> {
        let held = self.source().free_names();
        names_in_order(&self.label()).into_iter().filter(|name| held.contains(name)).collect()
    }

    /// Whether the process uses `name` only inside `scope` boxes and quotes, which might own it.
    pub(super) fn encloses(&self, name: &Name) -> bool {
        let outside = self.source().edit(|_, head| match head {
            Head::Op(operator, _)
                if self.signature.operator(operator).is_some_and(|op| op.scope) =>
            {
                Edit::Replace(Term::node(head.clone(), Term::nil()))
            }
            Head::Quote => Edit::Replace(Term::node(Head::Quote, Term::nil())),
            _ => Edit::Keep(head.clone()),
        });
        !outside.free_names().contains(name)
    }

    /// The source, the label and the target of the minimal transition itself.
    pub(super) fn transition(&self, naming: &Naming) -> [Term; 3] {
        [&self.source(), &self.label(), &self.right].map(|term| rename(term, naming))
    }

    /// The variable that takes the rest of the body of the box at `position`, if there is one.
    pub(super) fn variable_in(&self, position: usize) -> Option<&'a Name> {
        children(self.left, Some(position)).find_map(|at| match self.head(at) {
            Head::Var(name, _) => Some(name),
            _ => None,
        })
    }

    /// The innermost `scope` box round the hole. The process's private names belong to it.
    pub(super) fn scope(&self) -> Option<usize> {
        self.around.iter().copied().find(|&at| self.box_at(at).is_some_and(|op| op.scope))
    }

    /// The declaration of the box at `position`, if that is a box.
    pub(super) fn box_at(&self, position: usize) -> Option<&'a Operator> {
        let Head::Op(name, _) = self.head(position) else { return None };
        self.signature.operator(name).filter(|operator| operator.kind == Kind::Box)
    }

    pub(super) fn head(&self, position: usize) -> &'a Head {
        &self.left.nodes()[position].head
    }
}

/// The variables of `term` from left to right, each with what stands right above it.
pub(super) fn variables(term: &Term) -> impl Iterator<Item = (Name, Option<&Head>)> {
    term.nodes().iter().zip(parents(term)).filter_map(|(node, parent)| match &node.head {
        Head::Var(name, _) => Some((name.clone(), parent.map(|at| &term.nodes()[at].head))),
        _ => None,
    })
}
