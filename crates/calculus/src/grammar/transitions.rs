//! The labelled transitions of a graph, on the textbook path: a condition on a label needs all
//! of `G⁺`.

use ambigraph_explore::Overflow;
use ambigraph_graph::{
    Borrowing, Graph, Host, Interfaced, Labeller, Morphism, Node, PartialMorphism,
};
use ambigraph_rewrite::textbook::{BorrowedStep, borrowed_step, is_forbidden};
use hashbrown::{HashMap, HashSet};

use super::label::labels;
use super::named::Spelling;
use super::print::isolated;
use super::{Grammar, GraphLabel, GraphRule, NamedGraph};

/// Which transitions to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// Those in which the graph gives an edge, a private node or the whole match, once up to the
    /// names of variables. None only puts a node of the interface in place of another's variable.
    General,
    /// Also the instances, in which a node of the interface stands for a borrowed one: the direct
    /// derivations, and every transition that is not independent.
    Instances,
    /// The whole transition system of Definition 4.3, as a bisimulation needs it.
    All,
}

/// A step with a borrowed context (Bonchi, Gadducci and Monreale, Definition 4.3).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphTransition {
    /// The name of the first rule that gives it.
    pub rule: String,
    /// `J → F ← K`.
    pub label: GraphLabel,
    /// `K → H`.
    pub target: NamedGraph,
    /// Whether the graph gave only nodes of its interface, which a rule with no `unless` keeps.
    /// Every graph with the same names, merged alike, then has such a transition.
    pub independent: bool,
    /// The position of the rule, and the partial match `L ⇀ G` that gives the step.
    pub witness: (usize, PartialMorphism),
    /// Each borrowed node of `L`, and its name variable.
    pub borrowed: Vec<(Node, String)>,
}

/// How many more nodes and edges one listing may build.
pub(super) struct Budget(usize);

impl Budget {
    const LIMIT: usize = 50_000_000;
    /// What a graph costs however small it is.
    const OVERHEAD: usize = 50;
    /// What a name in the interface costs, as each label and each target repeats it.
    const NAME: usize = 20;

    pub(super) fn spend(&mut self, graph: &Graph, copies: usize) -> Result<(), Overflow> {
        self.take(
            (Budget::OVERHEAD + graph.node_count() + graph.edge_count()).saturating_mul(copies),
        )
    }

    fn take(&mut self, items: usize) -> Result<(), Overflow> {
        self.0 = self.0.checked_sub(items).ok_or(Overflow)?;
        Ok(())
    }
}

impl Grammar {
    /// The transitions of a graph, each once. Within a rule, those that borrow less come first.
    ///
    /// It gives up when the graphs that it builds come to 50 million nodes and edges, with each
    /// name in an interface counting as twenty.
    pub fn transitions(
        &self,
        graph: &NamedGraph,
        listing: Listing,
    ) -> Result<Vec<GraphTransition>, Overflow> {
        // Callers say why first. This only makes sure that no wrong label is ever given.
        self.require_borrowing().map_err(|_| Overflow)?;
        let mut source = graph.graph.clone();
        source.interface.sort_unstable();
        let matcher = Matcher::new(&source, listing);
        let (mut all, mut seen, mut budget) = (Vec::new(), HashSet::new(), Budget(Budget::LIMIT));
        for (index, rule) in self.rules.iter().enumerate() {
            let production = &rule.production;
            // Paying for all the steps first makes a refusal quick.
            let matches = matcher.partial_matches(rule, &mut budget)?;
            budget.spend(&source.graph, matches.len())?;
            budget.take(Budget::NAME * source.interface.len() * matches.len())?;
            for found in matches {
                let d = found.support(&production.left);
                let Some(step) = borrowed_step(production, &source, d, found.on_support()) else {
                    continue;
                };
                if is_forbidden(production, &Host::new(&step.g_plus), &step.l_g_plus) {
                    continue;
                }
                let independent = matcher.is_independent(rule, &found);
                for namings in labels(&step, &mut budget)? {
                    let first = all.len();
                    for (label, naming) in namings {
                        let target = target(graph, rule, &step, &label, &naming);
                        if seen.insert((label.clone(), target.graph.canonical())) {
                            all.push(GraphTransition {
                                rule: rule.name.clone(),
                                borrowed: borrowed(&step, &label, &naming),
                                label,
                                target,
                                independent,
                                witness: (index, found.clone()),
                            });
                        }
                    }
                    if listing == Listing::General {
                        all.truncate(first + 1);
                    }
                }
            }
        }
        Ok(weakest(all))
    }
}

/// Drops each transition that another repeats with only some of its conditions.
fn weakest(mut all: Vec<GraphTransition>) -> Vec<GraphTransition> {
    if all.iter().all(|step| step.label.unless.is_empty()) {
        return all;
    }
    let mut alike: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, step) in all.iter().enumerate() {
        alike.entry((&step.label.context, step.target.graph.canonical())).or_default().push(index);
    }
    let mut needless = vec![false; all.len()];
    for group in alike.into_values() {
        for &index in &group {
            let implied = |other: usize| {
                all[other].label.unless.iter().all(|c| all[index].label.unless.contains(c))
            };
            needless[index] = group.iter().any(|&other| other != index && implied(other));
        }
    }
    let mut needless = needless.into_iter();
    all.retain(|_| needless.next() == Some(false));
    all
}

fn borrowed(step: &BorrowedStep<'_>, label: &GraphLabel, naming: &Morphism) -> Vec<(Node, String)> {
    let in_l = step.l_g_plus.preimages();
    let variables = naming.nodes.iter().zip(&label.names).skip(step.j.node_count());
    variables
        .filter_map(|(&node, name)| Some((in_l.node(step.f_g_plus.node(node))?, name.clone())))
        .collect()
}

/// `K → H`, with the names of the label's outputs.
fn target(
    source: &NamedGraph,
    rule: &GraphRule,
    step: &BorrowedStep<'_>,
    label: &GraphLabel,
    naming: &Morphism,
) -> NamedGraph {
    let (in_k, k_h) = (step.k_f.preimages(), step.k_c.then(&step.c_h));
    let output = |(name, node): &(String, Node)| {
        Some((name.clone(), k_h.node(in_k.node(naming.node(*node))?)))
    };
    let interface = label.context.outputs.iter().filter_map(output).collect();
    let (in_c, in_r) = (step.c_h.preimages(), step.r_h.preimages());
    // `G⁺` begins with `G`, and its other nodes are in `K` if they are in `H`.
    let spelling = |node| match (in_c.node(node), in_r.node(node)) {
        (Some(old), _) => Spelling::Own(source.name(step.c_g_plus.node(old))),
        (None, new) => Spelling::Like(rule.right.name(new.expect("`H` is `C` and `R`"))),
    };
    NamedGraph::new(Interfaced { graph: step.h.clone(), interface }, spelling)
}

/// Finds the spans `G ← D → L` that a listing needs.
struct Matcher<'a> {
    listing: Listing,
    host: Host<'a>,
    /// For each node, whether it is in the interface.
    open: Vec<bool>,
    /// For each node that an automorphism moves, whether it is the first of its orbit.
    leads: Vec<Option<bool>>,
}

impl<'a> Matcher<'a> {
    fn new(source: &'a Interfaced, listing: Listing) -> Self {
        let mut colours = vec![0; source.graph.node_count()];
        (1..).zip(&source.interface).for_each(|(rank, (_, node))| colours[node.index()] = rank);
        let mut labeller = Labeller::default();
        labeller.label(&source.graph, &colours);
        let mut leads = vec![None; colours.len()];
        for (node, &first) in (0..).zip(labeller.orbits()).filter(|&(node, &first)| node != first) {
            (leads[first as usize], leads[node as usize]) = (Some(true), Some(false));
        }
        let open = colours.iter().map(|&colour| colour > 0).collect();
        Matcher { listing, host: Host::new(&source.graph), open, leads }
    }

    fn partial_matches(
        &self,
        rule: &GraphRule,
        budget: &mut Budget,
    ) -> Result<Vec<PartialMorphism>, Overflow> {
        let left = &rule.production.left;
        let alone = isolated(left);
        let borrowing =
            Borrowing { open: self.open.clone(), instances: self.listing != Listing::General };
        let (mut matches, mut seen) = (Vec::new(), HashSet::new());
        for found in self.host.partial_matches(left, &Morphism::default(), borrowing) {
            budget.take(1)?;
            // Symmetric matches give equal transitions, and so do those through parallel edges.
            let leads = found.nodes.iter().flatten().find_map(|node| self.leads[node.index()]);
            let edges = || Vec::from_iter(found.edges.iter().map(Option::is_some));
            if leads != Some(false)
                && self.is_listed(rule, &alone, &found)
                && seen.insert((found.nodes.clone(), edges()))
            {
                budget.spend(left, 1)?;
                matches.push(found);
            }
        }
        matches.sort_by_key(borrowed_items);
        Ok(matches)
    }

    /// `alone` says which nodes of `L` are on no edge.
    fn is_listed(&self, rule: &GraphRule, alone: &[bool], found: &PartialMorphism) -> bool {
        let mut lone =
            found.nodes.iter().zip(alone).filter_map(|(&image, &alone)| image.filter(|_| alone));
        let gives =
            found.nodes.iter().any(Option::is_some) || found.edges.iter().any(Option::is_some);
        borrowed_items(found) == 0
            || match self.listing {
                Listing::General => gives && lone.all(|node| !self.open[node.index()]),
                Listing::Instances => !self.is_independent(rule, found),
                Listing::All => true,
            }
    }

    fn is_independent(&self, rule: &GraphRule, found: &PartialMorphism) -> bool {
        let shared = |node: Node| {
            let kept = || rule.production.l.nodes.contains(&node);
            found.node(node).is_none_or(|image| self.open[image.index()] && kept())
        };
        rule.unless.is_empty()
            && found.edges.iter().all(Option::is_none)
            && rule.production.left.nodes().all(shared)
    }
}

fn borrowed_items(found: &PartialMorphism) -> usize {
    found.nodes.iter().filter(|image| image.is_none()).count()
        + found.edges.iter().filter(|image| image.is_none()).count()
}
