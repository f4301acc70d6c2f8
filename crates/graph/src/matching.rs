//! The morphisms from a small graph into a large one, total or partial.

use hashbrown::{HashMap, HashSet};

use crate::{Edge, EdgeType, Graph, Morphism, Node, PartialMorphism, Sort, TypeGraph};

/// The index of a tentacle, and its node.
type Place = (usize, Node);

/// A graph, indexed for matching.
#[derive(Debug)]
pub struct Host<'a> {
    graph: &'a Graph,
    /// Says which sorts are subsorts of which.
    types: Option<&'a TypeGraph>,
    /// The edges of a type: all of them, and those with a given node at a given tentacle.
    edges: HashMap<(EdgeType, Option<Place>), Vec<Edge>>,
}

/// How a partial match may meet the part of the pattern that it leaves out.
#[derive(Clone, Debug)]
pub struct Borrowing {
    /// For each node of the host, whether an edge that is left out may touch it.
    pub open: Vec<bool>,
    /// Whether a node is also matched when all its edges are left out.
    pub instances: bool,
}

impl<'a> Host<'a> {
    /// Indexes a graph.
    pub fn new(graph: &'a Graph) -> Host<'a> {
        let mut edges: HashMap<_, Vec<_>> = HashMap::new();
        for edge in graph.edges() {
            let places = graph.tentacles(edge).iter().copied().enumerate();
            for place in places.map(Some).chain([None]) {
                edges.entry((graph.edge_type(edge), place)).or_default().push(edge);
            }
        }
        Host { graph, types: None, edges }
    }

    /// The same, where a node of a pattern also matches those of its subsorts.
    pub fn with_subsorts(self, types: &'a TypeGraph) -> Host<'a> {
        Host { types: Some(types), ..self }
    }

    fn fits(&self, node: Node, wanted: Sort) -> bool {
        let sort = self.graph.sort(node);
        self.types.map_or(sort == wanted, |types| types.fits(sort, wanted))
    }

    /// Every injective morphism from `pattern`.
    pub fn matches<'s>(&'s self, pattern: &'s Graph) -> impl Iterator<Item = Morphism> + use<'s> {
        self.extensions(pattern, &Morphism::default())
    }

    /// Every injective morphism from `pattern` that is `start` on its first nodes and edges.
    pub fn extensions<'s>(
        &'s self,
        pattern: &'s Graph,
        start: &Morphism,
    ) -> impl Iterator<Item = Morphism> + use<'s> {
        self.morphisms(pattern, start, true)
    }

    /// The same, if they need be `injective`. If not, every morphism that extends `start`.
    pub fn morphisms<'s>(
        &'s self,
        pattern: &'s Graph,
        start: &Morphism,
        injective: bool,
    ) -> impl Iterator<Item = Morphism> + use<'s> {
        Search { injective, ..Search::new(self, pattern, start, None) }.map(|it| it.on_support())
    }

    /// Every injective morphism from a subgraph of `pattern` that extends `start` and takes the
    /// subgraph's boundary to open nodes.
    pub fn partial_matches<'s>(
        &'s self,
        pattern: &'s Graph,
        start: &Morphism,
        borrowing: Borrowing,
    ) -> impl Iterator<Item = PartialMorphism> + use<'s> {
        Search::new(self, pattern, start, Some(borrowing))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Edge(Edge),
    Node(Node),
}

/// The images that are still to be tried for one item of the pattern. `None` leaves it out.
struct Choice {
    untried: std::vec::IntoIter<Option<Item>>,
    /// The length of the trail before it.
    trail: usize,
}

struct Search<'a> {
    host: &'a Host<'a>,
    pattern: &'a Graph,
    borrowing: Option<Borrowing>,
    injective: bool,
    /// The edges, each next to an earlier one where possible, and then the nodes.
    plan: Vec<Item>,
    choices: Vec<Choice>,
    found: PartialMorphism,
    /// For each node of the pattern, how many tentacles of edges left out reach it.
    exposed: Vec<u32>,
    used: HashSet<Item>,
    /// The items of the pattern that are decided, in order.
    trail: Vec<Item>,
    begun: bool,
}

impl<'a> Search<'a> {
    fn new(
        host: &'a Host<'a>,
        pattern: &'a Graph,
        start: &Morphism,
        borrowing: Option<Borrowing>,
    ) -> Self {
        let found = PartialMorphism {
            nodes: pattern.nodes().map(|node| start.nodes.get(node.index()).copied()).collect(),
            edges: pattern.edges().map(|edge| start.edges.get(edge.index()).copied()).collect(),
        };
        let used = start.nodes.iter().map(|&node| Item::Node(node));
        let used = used.chain(start.edges.iter().map(|&edge| Item::Edge(edge))).collect();

        let mut reached: Vec<_> = found.nodes.iter().map(Option::is_some).collect();
        let mut left: Vec<_> = pattern.edges().skip(start.edges.len()).collect();
        let mut plan = Vec::new();
        while !left.is_empty() {
            let near = |&edge: &Edge| pattern.tentacles(edge).iter().any(|n| reached[n.index()]);
            let edge = left.remove(left.iter().position(near).unwrap_or(0));
            pattern.tentacles(edge).iter().for_each(|node| reached[node.index()] = true);
            plan.push(Item::Edge(edge));
        }
        plan.extend(pattern.nodes().map(Item::Node));

        let exposed = vec![0; pattern.node_count()];
        let (choices, trail) = (Vec::new(), Vec::new());
        Search {
            host,
            pattern,
            borrowing,
            injective: true,
            plan,
            choices,
            found,
            exposed,
            used,
            trail,
            begun: false,
        }
    }

    fn images(&self, item: Item) -> Vec<Option<Item>> {
        let mut images: Vec<_> = match item {
            Item::Edge(edge) => {
                let tentacles = self.pattern.tentacles(edge).iter().enumerate();
                let known = tentacles.filter_map(|(at, &node)| Some((at, self.found.node(node)?)));
                let lists = known.map(Some).chain([None]).map(|place| {
                    let list = self.host.edges.get(&(self.pattern.edge_type(edge), place));
                    list.map_or(&[][..], Vec::as_slice)
                });
                let shortest = lists.min_by_key(|list| list.len()).unwrap_or_default();
                shortest.iter().map(|&image| Some(Item::Edge(image))).collect()
            }
            Item::Node(node) => match (self.found.node(node), &self.borrowing) {
                (Some(image), _) => return vec![Some(Item::Node(image))],
                (_, Some(how)) if !how.instances && self.exposed[node.index()] > 0 => Vec::new(),
                _ => self.host.graph.nodes().map(|image| Some(Item::Node(image))).collect(),
            },
        };
        images.extend(self.borrowing.as_ref().map(|_| None));
        images
    }

    /// Gives an item its image, or leaves it out. On failure the trail has to be undone.
    fn decide(&mut self, item: Item, image: Option<Item>) -> bool {
        match (item, image) {
            (Item::Node(node), Some(Item::Node(image))) => self.bind(node, image),
            (Item::Node(_), _) => true,
            (Item::Edge(edge), Some(Item::Edge(image))) => {
                let (ours, theirs) =
                    (self.pattern.tentacles(edge), self.host.graph.tentacles(image));
                if ours.len() != theirs.len() || !self.take(Item::Edge(image)) {
                    return false;
                }
                self.found.edges[edge.index()] = Some(image);
                self.trail.push(item);
                ours.iter().zip(theirs).all(|(&node, &image)| self.bind(node, image))
            }
            (Item::Edge(edge), _) => {
                let tentacles = self.pattern.tentacles(edge);
                tentacles.iter().for_each(|node| self.exposed[node.index()] += 1);
                self.trail.push(item);
                tentacles.iter().filter_map(|&n| self.found.node(n)).all(|n| self.is_open(n))
            }
        }
    }

    fn bind(&mut self, node: Node, image: Node) -> bool {
        if let Some(earlier) = self.found.node(node) {
            return earlier == image && self.host.fits(image, self.pattern.sort(node));
        }
        let fits = self.host.fits(image, self.pattern.sort(node))
            && (self.exposed[node.index()] == 0 || self.is_open(image))
            && self.take(Item::Node(image));
        if fits {
            self.found.nodes[node.index()] = Some(image);
            self.trail.push(Item::Node(node));
        }
        fits
    }

    fn take(&mut self, image: Item) -> bool {
        !self.injective || self.used.insert(image)
    }

    fn is_open(&self, node: Node) -> bool {
        self.borrowing.as_ref().is_some_and(|how| how.open[node.index()])
    }

    fn undo(&mut self, length: usize) {
        for item in self.trail.drain(length..) {
            let image = match item {
                Item::Node(node) => self.found.nodes[node.index()].take().map(Item::Node),
                Item::Edge(edge) => self.found.edges[edge.index()].take().map(Item::Edge),
            };
            if let Some(image) = image {
                self.used.remove(&image);
            } else if let Item::Edge(edge) = item {
                self.pattern.tentacles(edge).iter().for_each(|n| self.exposed[n.index()] -= 1);
            }
        }
    }
}

impl Iterator for Search<'_> {
    type Item = PartialMorphism;

    fn next(&mut self) -> Option<PartialMorphism> {
        let mut advance = !std::mem::replace(&mut self.begun, true);
        loop {
            if advance {
                let Some(&item) = self.plan.get(self.choices.len()) else {
                    return Some(self.found.clone());
                };
                let untried = self.images(item).into_iter();
                self.choices.push(Choice { untried, trail: self.trail.len() });
            }
            let choice = self.choices.last_mut()?;
            let (image, trail) = (choice.untried.next(), choice.trail);
            self.undo(trail);
            advance =
                image.is_some_and(|image| self.decide(self.plan[self.choices.len() - 1], image));
            if image.is_none() {
                self.choices.pop();
            }
        }
    }
}
