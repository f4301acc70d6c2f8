//! Graphs with discrete input and output interfaces, and their two compositions (Bonchi,
//! Gadducci and Monreale, Definitions 3.2 and 3.3).

use hashbrown::HashMap;

use crate::{Graph, Interfaced, Morphism, Node, Sort, pushout};

type Interface = Vec<(String, Node)>;

/// `J → G ← K`. Within each interface the names are distinct; the images need not be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cospan {
    /// Each node of `J` and its image.
    pub inputs: Vec<(String, Node)>,
    /// `G`.
    pub graph: Graph,
    /// Each node of `K` and its image.
    pub outputs: Vec<(String, Node)>,
}

/// Why two cospans do not compose.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incompatible {
    /// The outputs of the first are not the inputs of the second.
    #[error("`{0}` is in only one of the two interfaces")]
    Unmatched(String),
    /// A shared name has two sorts.
    #[error("`{0}` has a different sort in each interface")]
    Sort(String),
}

impl Cospan {
    /// The identity on an interface.
    pub fn identity(interface: impl IntoIterator<Item = (String, Sort)>) -> Cospan {
        let mut graph = Graph::default();
        let inputs: Interface =
            interface.into_iter().map(|(name, sort)| (name, graph.add_node(sort))).collect();
        Cospan { outputs: inputs.clone(), inputs, graph }
    }

    /// Sequential composition `self ∘ next`: glues the outputs of `self` to the inputs of `next`.
    pub fn then(&self, next: &Cospan) -> Result<Cospan, Incompatible> {
        let (outputs, inputs) = (&self.outputs, &next.inputs);
        if let Some((name, _)) = unshared(outputs, inputs).chain(unshared(inputs, outputs)).next() {
            return Err(Incompatible::Unmatched(name.clone()));
        }
        let glued = self.glue(next, shared(outputs, inputs))?;
        Ok(Cospan {
            inputs: moved(&self.inputs, &glued.left).collect(),
            outputs: moved(&next.outputs, &glued.right).collect(),
            graph: glued.graph,
        })
    }

    /// Parallel composition `self ⊗ other`: glues the inputs that share a name, and the outputs.
    pub fn beside(&self, other: &Cospan) -> Result<Cospan, Incompatible> {
        let common =
            shared(&self.inputs, &other.inputs).chain(shared(&self.outputs, &other.outputs));
        let glued = self.glue(other, common)?;
        let union = |ours: &Interface, theirs: &Interface| {
            moved(ours, &glued.left).chain(moved(unshared(theirs, ours), &glued.right)).collect()
        };
        let (inputs, outputs) =
            (union(&self.inputs, &other.inputs), union(&self.outputs, &other.outputs));
        Ok(Cospan { inputs, graph: glued.graph, outputs })
    }

    /// The same graph with both interfaces as one, so that its canonical form is the cospan's.
    /// An input's name gets `<` before it, and an output's `>`.
    pub fn bend(&self) -> Interfaced {
        let marked = |mark, (name, node): &(String, Node)| (format!("{mark}{name}"), *node);
        let inputs = self.inputs.iter().map(|input| marked('<', input));
        let outputs = self.outputs.iter().map(|output| marked('>', output));
        Interfaced { graph: self.graph.clone(), interface: inputs.chain(outputs).collect() }
    }

    fn glue<'a>(
        &self,
        other: &Cospan,
        pairs: impl Iterator<Item = (&'a String, Node, Node)>,
    ) -> Result<crate::Pushout, Incompatible> {
        let (mut f, mut g) = (Morphism::default(), Morphism::default());
        for (name, ours, theirs) in pairs {
            if self.graph.sort(ours) != other.graph.sort(theirs) {
                return Err(Incompatible::Sort(name.clone()));
            }
            f.nodes.push(ours);
            g.nodes.push(theirs);
        }
        Ok(pushout(&self.graph, &f, &other.graph, &g))
    }
}

impl From<Interfaced> for Cospan {
    /// `J → G ← ∅`.
    fn from(Interfaced { graph, interface }: Interfaced) -> Cospan {
        Cospan { inputs: interface, graph, outputs: Vec::new() }
    }
}

fn by_name(interface: &Interface) -> HashMap<&String, Node> {
    interface.iter().map(|(name, node)| (name, *node)).collect()
}

fn shared<'a>(
    a: &'a Interface,
    b: &'a Interface,
) -> impl Iterator<Item = (&'a String, Node, Node)> {
    let b = by_name(b);
    a.iter().filter_map(move |(name, node)| Some((name, *node, *b.get(name)?)))
}

/// The entries of `a` whose names `b` lacks.
fn unshared<'a>(a: &'a Interface, b: &'a Interface) -> impl Iterator<Item = &'a (String, Node)> {
    let b = by_name(b);
    a.iter().filter(move |(name, _)| !b.contains_key(name))
}

fn moved<'a>(
    interface: impl IntoIterator<Item = &'a (String, Node)>,
    along: &Morphism,
) -> impl Iterator<Item = (String, Node)> {
    interface.into_iter().map(|(name, node)| (name.clone(), along.node(*node)))
}
