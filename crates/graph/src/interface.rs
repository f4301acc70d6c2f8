//! Graphs with interfaces (Bonchi, Gadducci and Monreale, Definition 3.2).

use crate::{Graph, Node};

/// A graph `J → G` with a discrete input interface, whose nodes have names, and no outputs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interfaced {
    /// `G`.
    pub graph: Graph,
    /// Each node of `J` and its image. The names are distinct; the images need not be.
    pub interface: Vec<(String, Node)>,
}
