//! Guardedness: a definition may not come to call itself before a prefix (Milner, *Communication
//! and Concurrency*, Section 4.5). Unfolding the calls that run then comes to an end.
//!
//! `let A = n[B]; let B = A + b.0` is refused, and so is `let A = Run(A)` if `Run` runs its argument.

use hashbrown::HashMap;
use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use super::Equation;
use crate::{Diagnostic, Head, Name, Signature, Span, diagnostic::quote};

/// How many definitions of a cycle a message names.
const MAX_NAMED: usize = 12;

/// Refuses an unguarded cycle. Gives the equations in an order in which each comes after those that
/// run when it does.
pub(crate) fn check_guards(
    signature: &Signature,
    equations: &[Equation],
    spans: &[Vec<Span>],
) -> Result<Vec<usize>, Diagnostic> {
    let numbers: HashMap<&Name, usize> = equations.iter().map(|it| &it.name).zip(0..).collect();
    // A parameter is taken to run if no prefix is above it, even where it is only passed on.
    let runs =
        |it| unguarded(signature, it, |_, _| true).into_iter().map(|at| &it.body.nodes()[at].head);
    let running: Vec<Vec<&Name>> = (equations.iter())
        .map(|it| {
            runs(it).filter(|head| matches!(head, Head::Bound(_))).flat_map(Head::uses).collect()
        })
        .collect();

    let mut calls = DiGraph::<(), Span>::new();
    let nodes: Vec<_> = equations.iter().map(|_| calls.add_node(())).collect();
    for (caller, equation) in equations.iter().enumerate() {
        for at in
            unguarded(signature, equation, |callee, it| running[numbers[callee]].contains(&it))
        {
            if let Some(callee) = equation.body.nodes()[at].head.variable() {
                calls.add_edge(nodes[caller], nodes[numbers[callee]], spans[caller][at]);
            }
        }
    }
    let order = kosaraju_scc(&calls);
    let is_cycle = |part: &&Vec<_>| part.len() > 1 || calls.contains_edge(part[0], part[0]);
    let Some(part) = order.iter().find(is_cycle) else {
        return Ok(order.into_iter().flatten().map(|node| node.index()).collect());
    };

    // Stay inside the component until a definition comes again.
    let mut seen: HashMap<_, Option<usize>> = part.iter().map(|&node| (node, None)).collect();
    let mut path = Vec::from_iter(part.iter().copied().min());
    while let Some(&last) = path.last().filter(|last| seen[*last].is_none()) {
        seen.insert(last, Some(path.len() - 1));
        path.extend(calls.neighbors(last).filter(|next| seen.contains_key(next)).min());
    }
    let cycle = &path[seen[&path[path.len() - 1]].unwrap_or(0)..];
    let mut names: Vec<_> = cycle.iter().map(|it| quote(&equations[it.index()].name)).collect();
    if names.len() > MAX_NAMED {
        names.splice(MAX_NAMED - 1..names.len() - 1, ["…".to_owned()]);
    }
    let span = calls.find_edge(cycle[0], cycle[1]).map(|edge| calls[edge]).unwrap_or_default();
    let (first, cycle) = (&names[0], names.join(" → "));
    let message = format!(
        "{first} is defined in terms of itself with no prefix between: the cycle {cycle} is unguarded"
    );
    Err(Diagnostic::new(span, message))
}

/// The nodes of a body that no prefix guards. An argument counts if its parameter `runs`.
fn unguarded(
    signature: &Signature,
    Equation { body, .. }: &Equation,
    runs: impl Fn(&Name, &Name) -> bool,
) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![body.process()]);
    while let Some(process) = pending.pop() {
        for part in process.parts() {
            found.extend(body.nodes().element_offset(&part.process().nodes()[0]));
            match part.head() {
                Head::Var(callee, formals) => {
                    let arguments = formals.iter().zip(part.messages());
                    pending.extend(arguments.filter(|(it, _)| runs(callee, it)).map(|(_, it)| it));
                }
                head if signature.guards(head) => {}
                _ => pending.push(part.body()),
            }
        }
    }
    found
}
