//! Coalesced variants of a production (Bonchi, Gadducci and Monreale, Section 6).

use ambigraph_graph::{Graph, Morphism, Node, pushout};

use crate::{Condition, Effect, Production};

/// A production with some of another's nodes as one, such as `p_in-c`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coalesced {
    /// The variant. Its name ends in `-c`, and from the second on in `-c2`, `-c3` and so on.
    pub production: Production,
    /// From the left side of the original to that of the variant.
    pub quotient: Morphism,
}

/// A variant for each way of identifying some of the `nodes` of `L`, among those that are kept
/// and have one sort. With them, injective matches do the work of matches that identify nodes.
///
/// Nodes that must differ stay apart. The listing is lazy, because there is one for each partition.
pub fn coalesced_variants<'a>(
    production: &'a Production,
    nodes: &[Node],
) -> impl Iterator<Item = Coalesced> + use<'a> {
    let kept = production.l.preimages();
    let nodes: Vec<Node> = nodes.iter().filter_map(|&node| kept.node(node)).collect();
    let must_differ = |a: Node, b: Node| {
        let pair = [a, b].map(|node| production.l.node(node));
        let forbids = |it: &Condition| matches!(*it, Condition::Same(a, b) if pair == [a, b] || pair == [b, a]);
        production.unless.iter().any(forbids)
    };
    // Each entry takes the first few nodes to the first of their class.
    let mut pending: Vec<Vec<Node>> = vec![Vec::new()];
    let mut count = 0;
    std::iter::from_fn(move || {
        loop {
            let firsts = pending.pop()?;
            if let Some(&next) = nodes.get(firsts.len()) {
                let sort = |node| production.interface.sort(node);
                let classes = firsts.iter().zip(&nodes).filter(|(first, node)| first == node);
                let members =
                    |first| firsts.iter().zip(&nodes).filter(move |(it, _)| **it == first);
                let joinable = classes.map(|(&first, _)| first).filter(|&first| {
                    sort(first) == sort(next)
                        && !members(first).any(|(_, &it)| must_differ(it, next))
                });
                pending.extend(joinable.chain([next]).map(|n| [&firsts[..], &[n]].concat()));
            } else if firsts != nodes {
                count += 1;
                let number = if count == 1 { String::new() } else { count.to_string() };
                let name = format!("{}-c{number}", production.name);
                return Some(coalesce(production, name, &nodes, firsts));
            }
        }
    })
}

/// Pushes the whole span out along the map that takes each of the `nodes` of `I` to its class.
fn coalesce(p: &Production, name: String, nodes: &[Node], firsts: Vec<Node>) -> Coalesced {
    let mut classes = firsts.clone();
    classes.sort_unstable();
    classes.dedup();
    let (classes, inclusion) = p.interface.subgraph(classes, Vec::new());
    let class = Morphism::discrete(firsts).factor_through(&inclusion).expect("each has a class");
    let in_i = Morphism::discrete(nodes.iter().copied());
    let quotient =
        |graph: &Graph, leg: &Morphism| pushout(graph, &in_i.then(leg), &classes, &class);

    let interface = quotient(&p.interface, &Morphism::identity(&p.interface));
    let (left, right) = (quotient(&p.left, &p.l), quotient(&p.right, &p.r));
    let (in_l, in_r) = (|node| left.left.node(node), |node| right.left.node(node));
    let unless = p.unless.iter().map(|condition| match *condition {
        Condition::Extends(ref graph, _) => {
            Condition::Extends(quotient(graph, &p.l).graph, Vec::new())
        }
        Condition::Knows { region, scope } => {
            Condition::Knows { region: in_l(region), scope: in_l(scope) }
        }
        Condition::Same(one, other) => Condition::Same(in_l(one), in_l(other)),
        Condition::Private(name) => Condition::Private(in_l(name)),
    });
    let effects = p.effects.iter().map(|&effect| match effect {
        Effect::Discard { region } => Effect::Discard { region: in_l(region) },
        Effect::Copy { region, into } => Effect::Copy { region: in_l(region), into: in_r(into) },
        Effect::Move { region, into } => Effect::Move { region: in_l(region), into: in_r(into) },
        Effect::Substitute { region, name } => {
            Effect::Substitute { region: in_l(region), name: in_l(name) }
        }
    });
    let production = Production {
        name,
        l: interface.mediate(&p.l.then(&left.left), &left.right),
        r: interface.mediate(&p.r.then(&right.left), &right.right),
        unless: unless.collect(),
        effects: effects.collect(),
        left: left.graph,
        interface: interface.graph,
        right: right.graph,
        options: p.options,
        priority: p.priority,
    };
    Coalesced { production, quotient: left.left }
}
