//! Bisimulation on the borrowed-context LTS of a plain graph grammar (Bonchi, Gadducci and
//! Monreale, Definition 4.3).

use std::collections::BTreeMap;

use ambigraph_calculus::grammar::{Grammar, GraphTransition, Listing, NamedGraph};
use ambigraph_graph::{Edge, EdgeType, Graph, Interfaced, Node};
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::kernel::failure::{Limit, MAX_NODES, Rejection};
use crate::kernel::lts::{Attack, Lts};

pub(crate) struct Graphs<'a> {
    grammar: &'a Grammar,
    /// Whether no rule has a condition or merges nodes. Bisimilarity of graphs with injective
    /// interfaces is then a congruence, by Ehrig and König's theorem.
    is_plain: bool,
    /// Whether each left side, and each graph that forbids a match, is one component.
    is_connected: bool,
}

impl<'a> Graphs<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Result<Self, String> {
        grammar.require_borrowing().map_err(|refusal| refusal.message)?;
        let mut rules = grammar.rules().iter();
        let is_plain =
            rules.all(|r| r.unless.is_empty() && r.production.r.nodes.iter().all_unique());
        let mut patterns = grammar
            .rules()
            .iter()
            .flat_map(|r| r.unless.iter().map(|it| &it.graph).chain([&r.left]));
        let is_connected = patterns.all(|pattern| components(&pattern.graph.graph).len() == 1);
        Ok(Graphs { grammar, is_plain, is_connected })
    }

    /// Whether the pair may be compared up to context.
    fn composes(&self, pair: [&NamedGraph; 2]) -> bool {
        let is_injective = |g: &NamedGraph| g.graph.interface.iter().map(|(_, n)| n).all_unique();
        self.is_plain && pair.into_iter().all(is_injective) && Self::have_one_interface(pair)
    }

    pub(crate) fn have_one_interface(pair: [&NamedGraph; 2]) -> bool {
        let interfaces =
            pair.map(|NamedGraph { graph: Interfaced { graph, interface }, .. }| {
                interface
                    .iter()
                    .map(|(name, node)| (name, graph.sort(*node)))
                    .sorted()
                    .collect_vec()
            });
        interfaces[0] == interfaces[1]
    }

    /// Removes the edges between interface nodes that both have, and then the interface nodes that
    /// neither uses.
    fn without_context(&self, pair: [&NamedGraph; 2]) -> Option<[NamedGraph; 2]> {
        if !self.composes(pair) {
            return None;
        }
        let [mut left, mut right] = pair.map(|state| state.graph.graph.edges().collect_vec());
        left.retain(|&edge| {
            let Some(own) = public(pair[0], edge) else { return true };
            let twin = right.iter().position(|&edge| public(pair[1], edge).as_ref() == Some(&own));
            twin.map(|twin| right.remove(twin)).is_none()
        });
        let sides = [(&pair[0].graph, left), (&pair[1].graph, right)];
        let is_used = |name: &String| {
            sides.iter().any(|(Interfaced { graph, interface }, edges)| {
                let mut nodes = edges.iter().flat_map(|&edge| graph.tentacles(edge));
                nodes.any(|node| interface.contains(&(name.clone(), *node)))
            })
        };
        let smaller = sides.each_ref().map(|(whole, edges)| {
            let Interfaced { graph, interface } = whole;
            let unused = interface.iter().filter(|(name, _)| !is_used(name)).collect_vec();
            let nodes = graph.nodes().filter(|node| unused.iter().all(|(_, n)| n != node));
            part(whole, nodes.collect(), edges.clone())
        });
        (smaller[0].graph != pair[0].graph).then_some(smaller)
    }

    /// Removes each component that has no interface node and no step. A connected rule that
    /// touched it would lie wholly inside it.
    fn without_garbage(&self, state: &NamedGraph) -> NamedGraph {
        let whole = &state.graph;
        let is_live = |(nodes, edges): &Component| {
            !self.is_connected
                || whole.interface.iter().any(|(_, node)| nodes.contains(node))
                || !(self
                    .grammar
                    .transitions(&part(whole, nodes.clone(), edges.clone()), Listing::General))
                .is_ok_and(|steps| steps.is_empty())
        };
        let (nodes, edges): (Vec<_>, Vec<_>) =
            components(&whole.graph).into_iter().filter(is_live).unzip();
        let (nodes, edges) = (nodes.concat(), edges.concat());
        part(whole, nodes.into_iter().sorted().collect(), edges.into_iter().sorted().collect())
    }

    fn transitions(&self, state: &NamedGraph) -> Result<Vec<GraphTransition>, Limit> {
        if state.graph.graph.node_count() + state.graph.graph.edge_count() > MAX_NODES {
            return Err(Limit::Size);
        }
        Ok(self.grammar.transitions(state, Listing::All)?)
    }
}

type Component = (Vec<Node>, Vec<Edge>);

fn components(graph: &Graph) -> Vec<Component> {
    let mut joined = UnionFind::new(graph.node_count() + graph.edge_count());
    let place = |edge: Edge| graph.node_count() + edge.index();
    for edge in graph.edges() {
        graph.tentacles(edge).iter().for_each(|node| _ = joined.union(node.index(), place(edge)));
    }
    let mut all: BTreeMap<usize, Component> = BTreeMap::new();
    graph.nodes().for_each(|node| all.entry(joined.find(node.index())).or_default().0.push(node));
    graph.edges().for_each(|edge| all.entry(joined.find(place(edge))).or_default().1.push(edge));
    all.into_values().collect()
}

/// The subgraph on `nodes`, which are in order, with its share of the interface.
fn part(whole: &Interfaced, nodes: Vec<Node>, edges: Vec<Edge>) -> NamedGraph {
    let renumber = |(name, node): &(String, Node)| {
        Some((name.clone(), Node(nodes.binary_search(node).ok()? as u32)))
    };
    let interface = whole.interface.iter().filter_map(renumber).collect();
    NamedGraph::from(Interfaced { graph: whole.graph.subgraph(nodes, edges).0, interface })
}

/// An edge whose nodes are all in the interface, by their names there.
type Public<'a> = (EdgeType, Vec<&'a str>);

fn public(state: &NamedGraph, edge: Edge) -> Option<Public<'_>> {
    let Interfaced { graph, interface } = &state.graph;
    let name = |node: &Node| interface.iter().find(|(_, n)| n == node).map(|(name, _)| &name[..]);
    Some((graph.edge_type(edge), graph.tentacles(edge).iter().map(name).collect::<Option<_>>()?))
}

impl Lts for Graphs<'_> {
    type State = NamedGraph;
    type Key = Interfaced;

    fn key(&self, state: &NamedGraph) -> Interfaced {
        state.graph.canonical()
    }

    fn print(&self, state: &NamedGraph) -> String {
        self.grammar.print(state)
    }

    fn read(&self, text: &str) -> Result<NamedGraph, Rejection> {
        self.grammar
            .parse_verbatim(text)
            .map_err(|error| Rejection::Invalid(error.render("a graph", text)))
    }

    fn attacks(&self, pair: [&NamedGraph; 2]) -> Result<Vec<Attack<NamedGraph>>, Limit> {
        let answers = self.transitions(pair[1])?.into_iter().map(|t| (t.label, vec![t.target]));
        let answers = answers.into_group_map();
        // An independent transition leads to the same pair in a larger context.
        let own = self.transitions(pair[0])?.into_iter();
        let attacks = own.filter(|t| !(t.independent && self.composes(pair))).map(|t| Attack {
            label: self.grammar.print_label(&t.label),
            answers: answers.get(&t.label).cloned().unwrap_or_default(),
            targets: vec![t.target],
        });
        Ok(attacks.collect())
    }

    fn cancel(&self, pair: [&NamedGraph; 2]) -> Option<[NamedGraph; 2]> {
        let live = pair.map(|state| self.without_garbage(state));
        let is_smaller = live.iter().zip(pair).any(|(live, whole)| live.graph != whole.graph);
        self.without_context(live.each_ref()).or(is_smaller.then_some(live))
    }
}
