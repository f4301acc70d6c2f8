//! The diagram behind a transition.
//!
//! [`Calculus::labels`] runs on the compiled path, which keeps no diagram. So this looks for the
//! match on the textbook path that gives the same transition.

mod copies;
mod freeze;

use std::collections::{BTreeSet, HashMap};

use ambigraph_graph::{Edge, Graph, Host, Interfaced, Morphism, Node};
use ambigraph_rewrite::Production;
use ambigraph_rewrite::textbook::{BorrowedStep, borrowed_step, coalesced_variants};
use ambigraph_syntax::Term;

use self::copies::Unfolding;
use self::freeze::{freeze, thaw};
use crate::encode::ROOTS;
use crate::vocabulary::NAME;
use crate::{Calculus, Encoded, Key, Transition};

/// A transition as a step of Bonchi, Gadducci and Monreale's Definition 4.3.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The process, with the copies of replicated bodies that the step uses written out.
    pub process: Term,
    /// `J → G`.
    pub source: Encoded,
    /// The rule's span, or its coalesced variant if the match gives two of its names one node.
    pub production: Production,
    /// What the label calls the nodes of `L` that are borrowed.
    pub borrowed: Vec<(Node, String)>,
    /// `D` and `D → L`.
    d: (Graph, Morphism),
    d_g: Morphism,
}

impl Explanation {
    /// The whole diagram. If the rule has effects beyond its span, `H` is without them.
    pub fn step(&self) -> BorrowedStep<'_> {
        self.try_step().expect("only a match that has a step is kept")
    }

    fn try_step(&self) -> Option<BorrowedStep<'_>> {
        borrowed_step(&self.production, &self.source.graph, self.d.clone(), self.d_g.clone())
    }

    /// `K → H`.
    fn target(&self) -> Interfaced {
        let step = self.step();
        let name = |node: Node| {
            let known = self.borrowed.iter().find(|(other, _)| *other == node);
            known.map_or(format!("({})", node.0), |(_, name)| name.clone())
        };
        let mut target = step.transition(name).1;
        // A context that goes around the process brings a new root.
        if !step.d_l.nodes.contains(&ROOTS.1) {
            target.interface.insert(0, (String::new(), step.r_h.node(ROOTS.1)));
        }
        target
    }

    /// The nodes of the term that the match covers.
    fn redex(&self) -> BTreeSet<usize> {
        self.d_g.edges.iter().filter_map(|edge| self.source.origins[edge.index()]).collect()
    }
}

impl Calculus {
    /// The step behind one of the [`Calculus::labels`] of `term`. It tries matches one by one,
    /// so it is meant for terms small enough to draw.
    pub fn explain(&self, term: &Term, transition: &Transition) -> Option<Explanation> {
        self.find(term, transition).or_else(|| {
            let rule = &self.rules[self.minimal()[transition.minimal].rule];
            (1..rule.production.left.edge_count()).find_map(|copies| {
                let unfolding = Unfolding::new(self.signature(), term, copies);
                let used = self.find(&unfolding.term, transition)?.redex();
                self.find(&unfolding.keep(&used), transition)
            })
        })
    }

    fn find(&self, term: &Term, wanted: &Transition) -> Option<Explanation> {
        let minimal = &self.minimal()[wanted.minimal];
        let left = &self.rules[minimal.rule].production.left;
        let (source, context) = (self.encode_traced(term), self.encode_traced(&wanted.label));
        let (pattern, host) = (skeleton(left, &minimal.part.edges), whole_skeleton(&source));
        let host = Host::new(&host);
        let outcome = self.outline(&self.encode(&wanted.target));
        let mut doubtful = None;
        for found in host.matches(&pattern) {
            let Some(candidate) = self.candidate(term, &source, &context, wanted, &found.edges)
            else {
                continue;
            };
            if !self.yields(&freeze(self.signature(), term, &candidate.redex()), wanted) {
                continue;
            }
            // A redex may match in several ways, with its parts in each other's roles.
            if self.outline(&candidate.target()) == outcome {
                return Some(candidate);
            }
            doubtful.get_or_insert(candidate);
        }
        doubtful
    }

    /// The step that takes the edges of `D` to `images`, if it has one and borrows `context`.
    fn candidate(
        &self,
        term: &Term,
        source: &Encoded,
        context: &Encoded,
        wanted: &Transition,
        images: &[Edge],
    ) -> Option<Explanation> {
        let minimal = &self.minimal()[wanted.minimal];
        let (mut production, part) = (self.rules[minimal.rule].production.clone(), &minimal.part);
        let in_g = on_nodes(&production.left, &part.edges, &source.graph.graph, images)?;
        let mut borrowed = self.spellings(&production.left, &part.edges, &in_g, source, context)?;

        // Make one node of each two names that the match does not tell apart.
        let (name, mut quotient) = (production.name.clone(), Morphism::identity(&production.left));
        let mut firsts = HashMap::new();
        for &node in &part.nodes {
            let first = *firsts.entry(in_g.get(&node)?).or_insert(node);
            if first != node {
                let pair = [first, node].map(|node| quotient.node(node));
                let variant = coalesced_variants(&production, &pair).next()?;
                quotient = quotient.then(&variant.quotient);
                production = Production { name: format!("{name}-c"), ..variant.production };
            }
        }
        borrowed.iter_mut().for_each(|(node, _)| *node = quotient.node(*node));
        let nodes = part.nodes.iter().filter(|node| firsts[&in_g[node]] == **node);
        let (in_l, nodes) = nodes.map(|node| (quotient.node(*node), in_g[node])).unzip();
        let edges = part.edges.iter().map(|&edge| quotient.edge(edge)).collect();
        let (d, d_g) =
            (production.left.subgraph(in_l, edges), Morphism { nodes, edges: images.to_vec() });
        let (process, source) = (term.clone(), source.clone());
        let candidate = Explanation { process, source, production, borrowed, d, d_g };
        candidate.try_step().is_some().then_some(candidate)
    }

    /// Finds the rest of `L` in the label, and reads the names of its variables off that.
    fn spellings(
        &self,
        left: &Graph,
        present: &[Edge],
        in_g: &HashMap<Node, Node>,
        source: &Encoded,
        context: &Encoded,
    ) -> Option<Vec<(Node, String)>> {
        let absent: Vec<Edge> = left.edges().filter(|edge| !present.contains(edge)).collect();
        let (pattern, host) = (skeleton(left, &absent), whole_skeleton(context));
        let label = &context.graph.graph;
        let agrees = |in_label: &HashMap<Node, Node>| {
            let mut names = in_label.iter().filter(|(node, _)| left.sort(**node) == NAME);
            names.all(|(node, &image)| {
                in_g.get(node)
                    .is_none_or(|&ours| spelling(source, ours) == spelling(context, image))
            })
        };
        let host = Host::new(&host);
        let in_label = host
            .matches(&pattern)
            .filter_map(|found| on_nodes(left, &absent, label, &found.edges))
            .find(agrees)?;
        let variable = |place: Node| {
            let edges =
                label.edges().filter(|&edge| label.edge_type(edge) == self.vocabulary.variable);
            edges.map(|edge| label.tentacles(edge)).find(|nodes| nodes[1] == place)?.last().copied()
        };
        let borrowed = in_label.iter().filter(|(node, _)| !in_g.contains_key(node));
        let named = borrowed.filter_map(|(&node, &image)| {
            let name = if left.sort(node) == NAME { image } else { variable(image)? };
            Some((node, spelling(context, name)?.to_owned()))
        });
        Some(named.collect())
    }

    /// Whether a term in which only one redex can react has the transition.
    fn yields(&self, frozen: &Term, wanted: &Transition) -> bool {
        let keys = |it: &Transition| [&it.label, &it.target].map(|term| self.key(&thaw(term)));
        let transitions = self.labels(frozen).unwrap_or_default();
        transitions
            .iter()
            .any(|found| found.minimal == wanted.minimal && keys(found) == keys(wanted))
    }

    /// What `H` has in common with the target: `H` has no variables, and a span moves no name out
    /// of its scope.
    fn outline(&self, graph: &Interfaced) -> Key {
        let ignored = [self.vocabulary.variable, self.vocabulary.owner];
        let edges =
            graph.graph.edges().filter(|&edge| !ignored.contains(&graph.graph.edge_type(edge)));
        let (rest, _) = graph.graph.subgraph(graph.graph.nodes().collect(), edges.collect());
        self.key(&self.decode(&Interfaced { graph: rest, interface: graph.interface.clone() }))
    }
}

fn spelling(encoded: &Encoded, node: Node) -> Option<&str> {
    let free = encoded.graph.interface.iter().map(|(name, node)| (*node, name.as_str()));
    let mut all = free.chain(encoded.names.iter().map(|(node, name)| (*node, name.as_str())));
    all.find(|&(other, _)| other == node).map(|(_, name)| name)
}

/// Some edges of a graph, in order, without their names. Matching these lets names coincide.
fn skeleton(graph: &Graph, edges: &[Edge]) -> Graph {
    let (mut skeleton, mut nodes) = (Graph::default(), HashMap::new());
    for &edge in edges {
        let places = graph.tentacles(edge).iter().filter(|&&node| graph.sort(node) != NAME);
        let mut copy =
            |&node| *nodes.entry(node).or_insert_with(|| skeleton.add_node(graph.sort(node)));
        let places: Vec<Node> = places.map(&mut copy).collect();
        skeleton.add_edge(graph.edge_type(edge), places);
    }
    skeleton
}

fn whole_skeleton(encoded: &Encoded) -> Graph {
    skeleton(&encoded.graph.graph, &encoded.graph.graph.edges().collect::<Vec<_>>())
}

/// The map on nodes that takes `edges` to `images`, if there is one.
fn on_nodes(
    from: &Graph,
    edges: &[Edge],
    to: &Graph,
    images: &[Edge],
) -> Option<HashMap<Node, Node>> {
    let mut map = HashMap::new();
    let pairs = edges.iter().zip(images);
    let mut pairs =
        pairs.flat_map(|(&edge, &image)| from.tentacles(edge).iter().zip(to.tentacles(image)));
    pairs.all(|(&node, &image)| *map.entry(node).or_insert(image) == image).then_some(map)
}
