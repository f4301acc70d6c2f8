//! Borrowed contexts as labels, in a canonical form.

use ambigraph_explore::Overflow;
use ambigraph_graph::{Cospan, Graph, Host, Interfaced, Labeller, Morphism, Node};
use ambigraph_rewrite::textbook::{BorrowedStep, forbidden_contexts};
use hashbrown::{HashMap, HashSet};

use super::NamedGraph;
use super::named::Spelling;
use super::transitions::Budget;

/// A context `J → F ← K`, and what a larger one must not add to it.
///
/// Labels of graphs with the same interface are equal exactly when they are isomorphic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GraphLabel {
    /// `J → F ← K`. `K` lacks the nodes that the rule deletes.
    pub context: Cospan,
    /// The name of each node of `F`. A borrowed one is a name variable.
    pub names: Vec<String>,
    /// The least graphs, with `K` as their interface, that would complete an `unless` graph.
    pub unless: Vec<NamedGraph>,
}

impl GraphLabel {
    /// Whether the context borrows and hides nothing, so that the step is a direct derivation.
    pub fn is_identity(&self) -> bool {
        let Cospan { inputs, graph, outputs } = &self.context;
        graph.edge_count() == 0 && graph.node_count() == inputs.len() && inputs == outputs
    }
}

/// Each label of a step, with the step's node of `F` for each of its own.
pub(super) type Labels = Vec<(GraphLabel, Morphism)>;

/// The labels of a step, one list for each pushout complement `F`. Within a list they differ by
/// an automorphism of `F`, which permutes the name variables.
pub(super) fn labels(
    step: &BorrowedStep<'_>,
    budget: &mut Budget,
) -> Result<Vec<Labels>, Overflow> {
    let conditions = conditions(step, budget)?;
    let (in_k, inputs) = (step.k_f.preimages(), &step.source.interface);
    let taken: HashSet<&str> = inputs.iter().map(|(name, _)| name.as_str()).collect();
    let unused = variables().filter(|name| !taken.contains(name.as_str()));
    let mut names = inputs.iter().map(|(name, _)| name.clone()).chain(unused);
    let own: Vec<_> = names.by_ref().take(step.f.node_count()).collect();
    let further = names.next().unwrap_or_default();

    let mut complements = Vec::new();
    for f in attachments(&step.f, &step.f_g_plus, budget)? {
        let graph = canonical_context(&f, step);
        let (mut labels, host) = (Vec::new(), Host::new(&f));
        let survives = |node: &Node| in_k.node(*node).is_some();
        for naming in host.extensions(&graph, &step.j_f) {
            budget.spend(&step.h, 1 + conditions.len())?;
            if !naming.nodes[inputs.len()..].is_sorted_by_key(|node| !survives(node)) {
                continue;
            }
            let named = |node: Node| (own[node.index()].clone(), node);
            let outputs = graph.nodes().filter(|&node| survives(&naming.node(node)));
            let outputs: Vec<_> = outputs.map(named).collect();
            let k = outputs.iter().filter_map(|&(_, node)| in_k.node(naming.node(node)));
            let interface = outputs.iter().map(|(name, _)| name.clone()).zip(k);
            let unless = spell_conditions(&conditions, interface.collect(), &further);
            let inputs = step.j.nodes().map(named).collect();
            let context = Cospan { inputs, graph: graph.clone(), outputs };
            labels.push((GraphLabel { context, names: own.clone(), unless }, naming));
        }
        complements.push(labels);
    }
    Ok(complements)
}

/// `?x`, `?y`, `?z`, `?x1`, `?y1` and so on.
pub(super) fn variables() -> impl Iterator<Item = String> {
    let suffixes = [String::new()].into_iter().chain((1..).map(|number: u64| number.to_string()));
    suffixes.flat_map(|suffix| ["x", "y", "z"].map(|letter| format!("?{letter}{suffix}")))
}

/// `F` with the nodes of `J` first, then the other nodes of `K`, and all else in canonical order.
fn canonical_context(f: &Graph, step: &BorrowedStep<'_>) -> Graph {
    let (in_k, inputs) = (step.k_f.preimages(), step.j.node_count());
    let colours: Vec<u64> = (f.nodes())
        .map(|node| match node.index() < inputs {
            true => node.0.into(),
            false => u64::MAX - u64::from(in_k.node(node).is_some()),
        })
        .collect();
    let mut nodes = Labeller::default().label(f, &colours).to_vec();
    nodes.sort_by_key(|node| colours[node.index()]);
    let (renumbered, _) = f.subgraph(nodes, f.edges().collect());
    let mut edges: Vec<_> = f.edges().collect();
    edges.sort_by_key(|&edge| (renumbered.edge_type(edge), renumbered.tentacles(edge)));
    renumbered.subgraph(f.nodes().collect(), edges).0
}

/// The forbidden contexts that hold no other.
fn conditions(step: &BorrowedStep<'_>, budget: &mut Budget) -> Result<Vec<Graph>, Overflow> {
    let (k_g_plus, fixed) = (step.k_f.then(&step.f_g_plus), Morphism::identity(&step.k));
    let mut all = Vec::new();
    let host = Host::new(&step.g_plus);
    for context in forbidden_contexts(step, &host) {
        budget.spend(&step.g_plus, 1)?;
        all.extend(attachments(&context, &k_g_plus, budget)?);
    }
    let size = |graph: &Graph| graph.node_count() + graph.edge_count();
    all.sort_by_key(size);
    let mut least: Vec<Graph> = Vec::new();
    for graph in all {
        let smaller = &least[..least.partition_point(|other| size(other) < size(&graph))];
        budget.spend(&graph, smaller.len())?;
        let host = Host::new(&graph);
        if !smaller.iter().any(|other| host.extensions(other, &fixed).next().is_some()) {
            least.push(graph);
        }
    }
    Ok(least)
}

/// The conditions over `interface`, each once and in canonical order.
fn spell_conditions(
    conditions: &[Graph],
    interface: Vec<(String, Node)>,
    further: &str,
) -> Vec<NamedGraph> {
    let form = |graph: &Graph| {
        Interfaced { graph: graph.clone(), interface: interface.clone() }.canonical()
    };
    let mut forms: Vec<_> = conditions.iter().map(form).collect();
    forms.sort_unstable();
    forms.dedup();
    forms.into_iter().map(|form| NamedGraph::new(form, |_| Spelling::Like(further))).collect()
}

/// Where a merge has given one node of `G⁺` several names, a context may attach to any of them.
/// These are the ways; `image` takes the graph's first nodes to `G⁺`.
fn attachments(
    graph: &Graph,
    image: &Morphism,
    budget: &mut Budget,
) -> Result<Vec<Graph>, Overflow> {
    let mut aliases: HashMap<Node, Vec<Node>> = HashMap::new();
    graph
        .nodes()
        .zip(&image.nodes)
        .for_each(|(node, &to)| aliases.entry(to).or_default().push(node));
    let mut ways = vec![Vec::new()];
    for node in graph.edges().flat_map(|edge| graph.tentacles(edge)) {
        let names =
            image.nodes.get(node.index()).map_or(std::slice::from_ref(node), |to| &aliases[to]);
        budget.spend(graph, ways.len() * (names.len() - 1))?;
        let longer =
            ways.iter().flat_map(|way| names.iter().map(move |&n| [&way[..], &[n]].concat()));
        ways = longer.collect();
    }
    let attach = |way: Vec<Node>| {
        let (mut attached, _) = graph.subgraph(graph.nodes().collect(), Vec::new());
        let mut nodes = way.into_iter();
        for edge in graph.edges() {
            attached
                .add_edge(graph.edge_type(edge), nodes.by_ref().take(graph.tentacles(edge).len()));
        }
        attached
    };
    Ok(ways.into_iter().map(attach).collect())
}
