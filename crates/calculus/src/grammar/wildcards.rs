//! Variables for the types of edges.
//!
//! In `?x[a, b](u, v) => ?x(v, u)`, the first `?x` declares a further type that stands for `a` or `b`. It
//! is known until the end of its rule, or of the `unless` that it is first seen in.

use ambigraph_graph::{EdgeType, Sort};
use ambigraph_syntax::{Diagnostic, EdgeAtom, GraphText, Name, count, quote};

use super::check::{Declarations, Sorts};

pub(super) fn is_wildcard(edge: &EdgeAtom) -> bool {
    edge.name.name.starts_with('?')
}

impl Declarations {
    /// Declares the wildcards that a matched graph is the first to have, and gives their names.
    pub(super) fn bind(
        &mut self,
        text: &GraphText,
        sorts: &Sorts,
    ) -> Result<Vec<Name>, Diagnostic> {
        let mut bound = Vec::new();
        for edge in text.edges.iter().filter(|edge| is_wildcard(edge)) {
            if self.edges.contains_key(&edge.name.name) {
                self.bound(edge)?;
                continue;
            }
            let ends = Vec::from_iter(edge.nodes.iter().map(|node| sorts[&node.name]));
            let listed = edge.among.iter().flat_map(|among| &among.types);
            let listed = listed
                .map(|word| self.edge_type(word, ends.len()))
                .collect::<Result<Vec<_>, _>>()?;
            let is_negated = edge.among.as_ref().is_none_or(|among| among.is_negated);
            let is_choice =
                |ty: &EdgeType| listed.contains(ty) != is_negated && self.may_join(*ty, &ends);
            let choices = self.edge_types().filter(is_choice).collect();
            let ty = self.types.add_variable(&edge.name.name, &ends, choices);
            self.lists.extend(edge.among.as_ref().map(|_| (ty, (is_negated, listed))));
            self.edges.insert(edge.name.name.clone(), ty);
            bound.push(edge.name.name.clone());
        }
        Ok(bound)
    }

    pub(super) fn unbind(&mut self, names: Vec<Name>) {
        names.iter().for_each(|name| _ = self.edges.remove(name));
    }

    /// Refuses a wildcard on the `right` that could make an edge between nodes of the wrong sorts.
    pub(super) fn check_created(
        &self,
        [left, right]: [&GraphText; 2],
        sorts: &Sorts,
    ) -> Result<(), Diagnostic> {
        let names = |edge: &EdgeAtom| {
            Vec::from_iter(edge.nodes.iter().chain([&edge.name]).map(|it| it.name.clone()))
        };
        for edge in right.edges.iter().filter(|edge| is_wildcard(edge)) {
            let fits = |ty: &&EdgeType| {
                let mut ends = edge.nodes.iter().zip(self.types.tentacles(**ty));
                ends.all(|(node, &wanted)| self.types.fits(sorts[&node.name], wanted))
            };
            let misfit = self
                .types
                .choices(self.bound(edge)?)
                .unwrap_or_default()
                .iter()
                .find(|ty| !fits(ty));
            if let Some(&ty) =
                misfit.filter(|_| left.edges.iter().all(|it| names(it) != names(edge)))
            {
                let (name, ty) = (&edge.name.name, self.types.edge_name(ty));
                let message =
                    format!("`{name}` may be `{ty}`, which does not take nodes of these sorts");
                return Err(Diagnostic::new(edge.name.span, message));
            }
        }
        Ok(())
    }

    /// The variable that a later use of a wildcard means.
    fn bound(&self, edge: &EdgeAtom) -> Result<EdgeType, Diagnostic> {
        let problem =
            match self.edges.get(&edge.name.name).map(|&ty| (ty, self.types.tentacles(ty).len())) {
                None => "is not on the left side, so it stands for nothing".to_owned(),
                Some(_) if edge.among.is_some() => {
                    "may have a list only where it first stands".to_owned()
                }
                Some((ty, ends)) if ends == edge.nodes.len() => return Ok(ty),
                Some((_, ends)) => format!("has {} where it first stands", count(ends, "node")),
            };
        Err(Diagnostic::new(edge.name.span, format!("{} {problem}", quote(&edge.name.name))))
    }

    /// Whether an edge of type `ty` could join nodes that match these sorts.
    fn may_join(&self, ty: EdgeType, ends: &[Sort]) -> bool {
        let (types, tentacles) = (&self.types, self.types.tentacles(ty));
        let overlap = |(&end, &wanted): (&Sort, &Sort)| {
            types.subsorts(end).iter().chain([&end]).any(|&sort| types.fits(sort, wanted))
        };
        tentacles.len() == ends.len() && ends.iter().zip(tentacles).all(overlap)
    }
}
