//! Type graphs (Bonchi, Gadducci and Monreale, Definition 3.1).

/// A node of the type graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort(pub u32);

/// An edge of the type graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeType(pub u32);

/// The sorts of nodes, and the types of edges over them.
///
/// Beyond the definition, a sort may have subsorts, and a type may be a variable that stands for others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeGraph {
    sorts: Vec<String>,
    /// For each sort those strictly below it, in order.
    below: Vec<Vec<Sort>>,
    edges: Vec<Declared>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Declared {
    name: String,
    tentacles: Vec<Sort>,
    sources: usize,
    choices: Option<Vec<EdgeType>>,
}

impl TypeGraph {
    /// Adds a sort.
    pub fn add_sort(&mut self, name: &str) -> Sort {
        self.sorts.push(name.to_owned());
        self.below.push(Vec::new());
        Sort(self.sorts.len() as u32 - 1)
    }

    /// Adds a type of edge.
    pub fn add_edge_type(&mut self, name: &str, sources: &[Sort], targets: &[Sort]) -> EdgeType {
        let tentacles = [sources, targets].concat();
        self.edges.push(Declared {
            name: name.to_owned(),
            tentacles,
            sources: sources.len(),
            choices: None,
        });
        EdgeType(self.edges.len() as u32 - 1)
    }

    /// Gives `sort` its subsorts: all of them, and not only the nearest.
    pub fn set_subsorts(&mut self, sort: Sort, mut below: Vec<Sort>) {
        below.sort_unstable();
        self.below[sort.0 as usize] = below;
    }

    /// Adds a variable, which only the graphs of a rule may use.
    pub fn add_variable(&mut self, name: &str, sorts: &[Sort], choices: Vec<EdgeType>) -> EdgeType {
        let (source, targets) = sorts.split_at(sorts.len().min(1));
        let ty = self.add_edge_type(name, source, targets);
        self.edges[ty.0 as usize].choices = Some(choices);
        ty
    }

    /// The sorts strictly below `sort`.
    pub fn subsorts(&self, sort: Sort) -> &[Sort] {
        &self.below[sort.0 as usize]
    }

    /// Whether any sort has one below it.
    pub fn has_subsorts(&self) -> bool {
        self.below.iter().any(|below| !below.is_empty())
    }

    /// Whether a node of the sort `sort` may stand where `wanted` is asked for.
    pub fn fits(&self, sort: Sort, wanted: Sort) -> bool {
        sort == wanted || self.subsorts(wanted).binary_search(&sort).is_ok()
    }

    /// The types that `ty` stands for, if it is a variable.
    pub fn choices(&self, ty: EdgeType) -> Option<&[EdgeType]> {
        self.edges.get(ty.0 as usize)?.choices.as_deref()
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
