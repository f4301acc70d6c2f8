//! Steps under a grammar's options. With none, they are the direct derivations.
//!
//! The rule `mark(a), link(a, b) => b` deletes `a`. In `mark(x), link(x, x), link(x, y)` it has no step,
//! as one `link` would dangle. With `delete_dangling` it gives `y`. With `non_injective` and
//! `delete_shared` too, `a` and `b` may both be `x`, which then goes.
//!
//! A step glues `R` on first, and then deletes the image of `L − I` with all that would dangle. That is
//! a single pushout of partial morphisms (Löwe, 1993), and a double pushout wherever the gluing
//! condition holds.
//!
//! ```text
//! I ───▶ R
//! │  PO  │
//! ▼      ▼
//! G ───▶ U ◀─── H
//! ```

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_graph::{
    Edge, EdgeType, Graph, Host, Interfaced, Morphism, Node, Pushout, TypeGraph, pushout,
};

use crate::{Condition, Production};

/// The type that each variable stands for.
type Assignment = BTreeMap<EdgeType, EdgeType>;

/// A step, and the names of the nodes after it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RelaxedStep {
    /// The position of its production.
    pub rule: usize,
    /// `J → H`.
    pub target: Interfaced,
    /// The name of each node of `H`. They tell states apart only under `node_identity`.
    pub names: Vec<String>,
}

/// Every step from `source`, whose nodes have `names`, by the productions of the highest priority
/// that has one.
pub fn relaxed_steps(
    types: &TypeGraph,
    productions: &[&Production],
    (source, names): (&Interfaced, &[String]),
) -> Vec<RelaxedStep> {
    let host = Host::new(&source.graph).with_subsorts(types);
    let mut steps = Vec::new();
    for (rule, p) in productions.iter().enumerate() {
        let matcher = Matcher { types, host: &host, injective: !p.options.non_injective };
        for (l_g, assignment) in matcher.matches(&p.left, &p.unless, &Default::default()) {
            let step = apply(p, &instance(&p.right, &assignment), (source, names), &l_g);
            steps.extend(step.map(|(target, names)| RelaxedStep { rule, target, names }));
        }
    }
    let highest = steps.iter().map(|step| productions[step.rule].priority).max();
    steps.retain(|step| Some(productions[step.rule].priority) == highest);
    steps
}

struct Matcher<'a> {
    types: &'a TypeGraph,
    host: &'a Host<'a>,
    injective: bool,
}

impl Matcher<'_> {
    /// The ways to extend a match to an instance of `graph` that nothing in `unless` forbids.
    fn matches(
        &self,
        graph: &Graph,
        unless: &[Condition],
        (start, given): &(Morphism, Assignment),
    ) -> Vec<(Morphism, Assignment)> {
        let mut found = Vec::new();
        for assignment in self.assignments(graph, given) {
            let pattern = instance(graph, &assignment);
            let morphisms = self.host.morphisms(&pattern, start, self.injective);
            found.extend(morphisms.map(|morphism| (morphism, assignment.clone())));
        }
        found.retain(|at| !unless.iter().any(|condition| self.forbids(condition, at)));
        found
    }

    fn forbids(&self, condition: &Condition, at: &(Morphism, Assignment)) -> bool {
        match condition {
            Condition::Extends(larger, unless) => !self.matches(larger, unless, at).is_empty(),
            Condition::Same(one, other) => at.0.node(*one) == at.0.node(*other),
            Condition::Knows { .. } | Condition::Private(_) => false,
        }
    }

    /// Every way to give the further variables of `graph` a type.
    fn assignments(&self, graph: &Graph, given: &Assignment) -> Vec<Assignment> {
        let mut all = vec![given.clone()];
        for ty in BTreeSet::from_iter(graph.edges().map(|edge| graph.edge_type(edge))) {
            if let Some(choices) = self.types.choices(ty).filter(|_| !given.contains_key(&ty)) {
                let choose = |so_far: Assignment| {
                    choices
                        .iter()
                        .map(move |&it| so_far.clone().into_iter().chain([(ty, it)]).collect())
                };
                all = all.into_iter().flat_map(choose).collect();
            }
        }
        all
    }
}

fn instance(graph: &Graph, assignment: &Assignment) -> Graph {
    let mut instance = Graph::default();
    graph.nodes().for_each(|node| _ = instance.add_node(graph.sort(node)));
    for edge in graph.edges() {
        let ty = graph.edge_type(edge);
        instance
            .add_edge(*assignment.get(&ty).unwrap_or(&ty), graph.tentacles(edge).iter().copied());
    }
    instance
}

/// The images of the items of `L − I`, and of those of `I`, each as often as it is matched.
fn deleted_and_kept(p: &Production, l_g: &Morphism) -> (Morphism, Morphism) {
    let nodes = p.left.nodes().filter(|node| !p.l.nodes.contains(node)).collect();
    let edges = p.left.edges().filter(|edge| !p.l.edges.contains(edge)).collect();
    (Morphism { nodes, edges }.then(l_g), p.l.then(l_g))
}

/// The identification condition: what is deleted is matched just once.
fn is_unshared<T: PartialEq>(deleted: &[T], kept: &[T]) -> bool {
    deleted.iter().all(|item| deleted.iter().chain(kept).filter(|it| *it == item).count() == 1)
}

fn apply(
    p: &Production,
    right: &Graph,
    (source, names): (&Interfaced, &[String]),
    l_g: &Morphism,
) -> Option<(Interfaced, Vec<String>)> {
    let (g, (deleted, i_g)) = (&source.graph, deleted_and_kept(p, l_g));
    // Each edge at a deleted node must be matched at that node of `L`.
    let dangles = |edge: Edge| {
        p.left.nodes().filter(|node| !p.l.nodes.contains(node)).any(|node| {
            let mut star = p.left.edges().filter(|&it| p.left.tentacles(it).contains(&node));
            g.tentacles(edge).contains(&l_g.node(node)) && star.all(|it| l_g.edge(it) != edge)
        })
    };
    let is_glued = (p.options.delete_dangling || !g.edges().any(dangles))
        && (p.options.delete_shared
            || is_unshared(&deleted.nodes, &i_g.nodes) && is_unshared(&deleted.edges, &i_g.edges));
    let u = pushout(g, &i_g, right, &p.r);
    let merges_alike = g.nodes().all(|node| g.sort(node) == u.graph.sort(u.left.node(node)));
    if !is_glued || !merges_alike {
        return None;
    }

    let gone = deleted.then(&u.left);
    let nodes = Vec::from_iter(u.graph.nodes().filter(|node| !gone.nodes.contains(node)));
    let mut seen = BTreeSet::new();
    let edges = u.graph.edges().filter(|&edge| {
        let (ty, ends) = (u.graph.edge_type(edge), u.graph.tentacles(edge));
        !gone.edges.contains(&edge)
            && ends.iter().all(|node| nodes.contains(node))
            && (!p.options.edge_sets || seen.insert((ty, ends)))
    });
    let edges = edges.collect();
    let (h, h_u) = u.graph.subgraph(nodes, edges);

    // No node of the interface may go.
    let j_h = source.input().1.then(&u.left).factor_through(&h_u)?;
    let interface = source.interface.iter().map(|(name, _)| name.clone()).zip(j_h.nodes).collect();
    let in_u = spell(&u, l_g, (source, names));
    Some((
        Interfaced { graph: h, interface },
        h_u.nodes.iter().map(|it| in_u[it].clone()).collect(),
    ))
}

/// A merged node keeps a name from the interface, or else that of its first part in `L`. A new one is
/// the first of `_1`, `_2` and so on that `G` lacks.
fn spell(
    u: &Pushout,
    l_g: &Morphism,
    (source, names): (&Interfaced, &[String]),
) -> BTreeMap<Node, String> {
    let (mut spelled, public) = (BTreeMap::new(), source.interface.iter().map(|&(_, node)| node));
    for node in public.chain(l_g.nodes.iter().copied()).chain(source.graph.nodes()) {
        spelled.entry(u.left.node(node)).or_insert_with(|| names[node.index()].clone());
    }
    let mut unused = (1..).map(|number| format!("_{number}")).filter(|it| !names.contains(it));
    for &node in &u.right.nodes {
        spelled.entry(node).or_insert_with(|| unused.next().unwrap_or_default());
    }
    spelled
}
