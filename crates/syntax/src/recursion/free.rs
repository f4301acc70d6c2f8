//! The free names of recursive definitions: the least sets that their equations allow.
//!
//! With `let A = a.B; let B = (new a)b.A`, the name `b` is free in both, and `a` in `A` alone.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use super::Equation;
use crate::{
    Diagnostic, Head, Name, Span,
    limits::{MAX_FREE, exceeded},
};

/// A call, with each name that it replaces and the free names of what replaces it.
struct Call<'a> {
    callee: usize,
    replaced: Vec<(&'a Name, Vec<&'a Name>)>,
}

/// The names that may be free, in order, and those that are for each equation.
pub(super) fn free_names(
    equations: &[Equation],
    numbers: &HashMap<Name, usize>,
) -> Result<(Vec<Name>, Vec<FixedBitSet>), Diagnostic> {
    let (used, calls): (Vec<_>, Vec<_>) =
        equations.iter().map(|it| survey(it, equations, numbers)).unzip();
    let given = calls.iter().flatten().flat_map(|call| &call.replaced).flat_map(|(_, by)| by);
    let names = BTreeSet::from_iter(used.iter().flatten().chain(given).copied());
    if names.len().saturating_mul(equations.len()) > MAX_FREE {
        let what = "pairs of a recursive definition and a free name";
        return Err(exceeded(Span::default(), MAX_FREE, what));
    }
    let bit: HashMap<&Name, usize> = names.iter().copied().zip(0..).collect();
    let mut free = vec![FixedBitSet::with_capacity(names.len()); equations.len()];
    free.iter_mut().zip(&used).for_each(|(set, used)| set.extend(used.iter().map(|it| bit[it])));

    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = equations.iter().map(|_| graph.add_node(())).collect();
    for (&caller, calls) in nodes.iter().zip(&calls) {
        calls.iter().for_each(|call| _ = graph.add_edge(caller, nodes[call.callee], ()));
    }
    for mut cycle in kosaraju_scc(&graph) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            // Sweeping back and forth carries a name along a chain in either direction at once.
            cycle.reverse();
            for caller in cycle.iter().map(|node| node.index()) {
                for Call { callee, replaced } in &calls[caller] {
                    let mut set = free[*callee].clone();
                    let bits = replaced.iter().filter_map(|(name, by)| Some((*bit.get(name)?, by)));
                    let bits: Vec<_> = bits.filter(|(name, _)| set.contains(*name)).collect();
                    bits.iter().for_each(|(name, _)| set.remove(*name));
                    set.extend(bits.iter().flat_map(|(_, by)| *by).map(|name| bit[name]));
                    has_grown |= !set.is_subset(&free[caller]);
                    free[caller].union_with(&set);
                }
            }
        }
    }
    Ok((names.into_iter().cloned().collect(), free))
}

/// The free names that a body uses whatever its callees do, and its calls.
fn survey<'a>(
    Equation { params, body, .. }: &'a Equation,
    equations: &[Equation],
    numbers: &HashMap<Name, usize>,
) -> (Vec<&'a Name>, Vec<Call<'a>>) {
    let is_free =
        |name: &&Name| name.untagged() == name.as_str() && params.iter().all(|(it, _)| it != *name);
    let (mut used, mut calls, mut is_given) =
        (Vec::new(), Vec::new(), vec![false; body.nodes().len()]);
    for (at, part) in body.process().descendants().enumerate() {
        used.extend(part.head().uses().filter(|_| !is_given[at]).filter(is_free));
        let Head::Var(callee, formals) = part.head() else { continue };
        let (callee, mut replaced) = (numbers[callee], Vec::new());
        let mut start = at + 1 + body.nodes()[at].below;
        for (name, value) in
            formals.iter().zip(part.messages()).skip(equations[callee].params.len())
        {
            let names = value.nodes().iter().flat_map(|node| node.head.uses());
            replaced.push((name, names.filter(is_free).collect()));
            start -= value.nodes().len() + 1;
        }
        is_given[start..=at + body.nodes()[at].below].fill(true);
        calls.push(Call { callee, replaced });
    }
    (used, calls)
}
