//! Type graphs (Bonchi, Gadducci and Monreale, Definition 3.1).

/// A node of the type graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort(pub u32);

/// An edge of the type graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeType(pub u32);

/// The sorts of nodes, and the types of edges over them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeGraph {
    sorts: Vec<String>,
    edges: Vec<Declared>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Declared {
    name: String,
    tentacles: Vec<Sort>,
    sources: usize,
}

impl TypeGraph {
    /// Adds a sort.
    pub fn add_sort(&mut self, name: &str) -> Sort {
        self.sorts.push(name.to_owned());
        Sort(self.sorts.len() as u32 - 1)
    }

    /// Adds a type of edge.
    pub fn add_edge_type(&mut self, name: &str, sources: &[Sort], targets: &[Sort]) -> EdgeType {
        let tentacles = [sources, targets].concat();
        self.edges.push(Declared { name: name.to_owned(), tentacles, sources: sources.len() });
        EdgeType(self.edges.len() as u32 - 1)
    }

    /// Every sort.
    pub fn sorts(&self) -> impl ExactSizeIterator<Item = Sort> + use<> {
        (0..self.sorts.len() as u32).map(Sort)
    }

    /// Every type of edge.
    pub fn edge_types(&self) -> impl ExactSizeIterator<Item = EdgeType> + use<> {
        (0..self.edges.len() as u32).map(EdgeType)
    }

    /// The name of a sort.
    pub fn sort_name(&self, sort: Sort) -> &str {
        &self.sorts[sort.0 as usize]
    }

    /// The name of a type of edge.
    pub fn edge_name(&self, ty: EdgeType) -> &str {
        &self.edges[ty.0 as usize].name
    }

    /// The sorts of an edge's sources, then of its targets.
    pub fn tentacles(&self, ty: EdgeType) -> &[Sort] {
        &self.edges[ty.0 as usize].tentacles
    }

    /// How many of an edge's tentacles are sources.
    pub fn source_count(&self, ty: EdgeType) -> usize {
        self.edges[ty.0 as usize].sources
    }
}
