//! How a type graph's edges nest, and which of them the region operations use.

use ambigraph_graph::{EdgeType, Sort, TypeGraph};

/// What hangs below an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Body {
    /// Nothing.
    #[default]
    None,
    /// A place that shares the edge's activation node, so rules reach it.
    Runs,
    /// A place with an activation node of its own.
    Waits,
}

/// What an edge means to the region operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Nothing: only rules give it a meaning.
    #[default]
    Plain,
    /// Its one name, of this sort, is private to the scope where it hangs.
    Owner(Sort),
    /// Its first name is an interface node that was merged into its second.
    Alias,
    /// Its body is there as often as a match needs it.
    Replicate,
    /// Its body holds summands. One inside another joins it, and an empty one is nothing.
    Sum,
    /// Its body takes its place if its two names are equal or not, as this says. Else nothing does.
    Test(bool),
    /// The body of the definition that its constant names takes its place, once it runs. Below it
    /// hangs a pending substitution for each formal name.
    Call,
    /// A path or a process that is substituted for its one name takes its place.
    Splice,
    /// It stands for an edge of this type that got a path where a name belongs. It keeps the
    /// bound names; below it hang an argument for each other name, and the rest.
    Stuck(EdgeType),
    /// Below it hangs the path in this position of a stuck edge, or that of an edge that takes paths.
    Argument(usize),
    /// The same for a process.
    Quote(usize),
    /// Below it hangs the body of a stuck edge.
    Rest,
    /// An unknown region, with a constant for its name. Below it hang its pending substitutions.
    Variable,
    /// Below it hangs what its variable or call will get for the constant that it names.
    Pending,
    /// The same, where a call takes a process.
    PendingProcess,
    /// Where a context takes the graph that it surrounds.
    Hole,
    /// It stands for the items of a box that a step does not look at. Its constant numbers it.
    Remainder,
}

/// How the edges of one type sit in a forest.
///
/// Their tentacles are the activation node and place that they hang from, then the body's
/// activation node if it waits, the body's place if there is one, and the names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    /// What hangs below.
    pub body: Body,
    /// The number of names.
    pub links: usize,
    /// Which of the names it binds, one bit each.
    pub binds: u64,
    /// Whether private names of the body stay in the body.
    pub scope: bool,
    /// Whether the body is a path, not any region.
    pub path: bool,
    /// Its meaning to the region operations.
    pub role: Role,
}

impl Shape {
    /// Whether the name at `position` is bound by the edge.
    pub fn binds(&self, position: usize) -> bool {
        position < 64 && self.binds >> position & 1 == 1
    }

    pub(crate) fn is_owner(&self) -> bool {
        matches!(self.role, Role::Owner(_))
    }

    /// Whether what hangs below waits for a step, or for a variable to be given.
    pub(crate) fn guards(&self) -> bool {
        use Role::{Call, Plain, Splice, Stuck, Variable};
        self.body == Body::Waits && matches!(self.role, Plain | Splice | Stuck(_) | Variable | Call)
    }

    /// Whether it holds an argument of the edge above it, whose binders do not reach there.
    pub fn is_argument(&self) -> bool {
        matches!(self.role, Role::Argument(_) | Role::Quote(_))
    }
}

/// The sorts that the tree is made of.
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    /// The sort of activation nodes.
    pub activation: Sort,
    /// The sort of places.
    pub place: Sort,
    /// The sort of names.
    pub name: Sort,
    /// The edge that marks the one activation node where rules apply.
    pub anchor: EdgeType,
}

/// The shape of every type of edge.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) types: TypeGraph,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) nesting: Option<Nesting>,
    /// Whether a private node that no edge uses is still part of the graph.
    pub(crate) keep_isolated: bool,
    /// Whether a forest without calls may have something to unfold: a sum, a test or a quote.
    pub(crate) unfolds: bool,
    /// Whether only a node's owner edge tells its sort.
    pub(crate) has_subsorts: bool,
}

impl Layout {
    /// Trees, with one shape for each type. Distinct names of a rule may match one name, so one
    /// plan covers a production and its coalesced variants.
    pub fn nested(types: TypeGraph, nesting: Nesting, mut shapes: Vec<Shape>) -> Layout {
        shapes.push(Shape { links: 1, role: Role::Remainder, ..Shape::default() });
        let unfolds = |it: &Shape| matches!(it.role, Role::Sum | Role::Test(_) | Role::Quote(_));
        let unfolds = shapes.iter().any(unfolds);
        Layout {
            types,
            shapes,
            nesting: Some(nesting),
            keep_isolated: false,
            unfolds,
            has_subsorts: false,
        }
    }

    /// Plain hypergraphs. Each node has an owner edge to stand for it.
    pub fn flat(types: TypeGraph) -> Layout {
        let shape = |links, role| Shape { links, role, ..Shape::default() };
        let edges = types.edge_types().map(|ty| shape(types.tentacles(ty).len(), Role::Plain));
        let owners = types.sorts().map(|sort| shape(1, Role::Owner(sort)));
        let shapes = edges.chain(owners).chain([shape(2, Role::Alias)]).collect();
        let has_subsorts = types.has_subsorts();
        Layout { types, shapes, nesting: None, keep_isolated: true, unfolds: false, has_subsorts }
    }

    /// Keeps private names that nothing uses, as a flat layout always does.
    pub fn keep_isolated(mut self, keep: bool) -> Layout {
        self.keep_isolated = keep || self.nesting.is_none();
        self
    }

    /// The type graph.
    pub fn types(&self) -> &TypeGraph {
        &self.types
    }

    /// The shape of one type of edge.
    pub fn shape(&self, ty: EdgeType) -> &Shape {
        &self.shapes[ty.0 as usize]
    }

    /// The type that has `role`.
    ///
    /// # Panics
    /// If there is none. A layout with paths, variables or owners must have the types for them.
    pub fn type_of(&self, role: Role) -> EdgeType {
        let found = self.shapes.iter().position(|shape| shape.role == role);
        EdgeType(found.unwrap_or_else(|| panic!("the layout has no type for {role:?}")) as u32)
    }

    /// The other types that an edge of a pattern matches: those that a variable stands for, and the
    /// owners of subsorts.
    pub(crate) fn alternatives(&self, ty: EdgeType) -> Vec<u32> {
        let owner = |&sort: &Sort| self.type_of(Role::Owner(sort)).0;
        match self.shape(ty).role {
            Role::Owner(sort) => self.types.subsorts(sort).iter().map(owner).collect(),
            _ => self.types.choices(ty).unwrap_or_default().iter().map(|it| it.0).collect(),
        }
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.nesting.is_none()
    }

    /// Whether a box of this shape is *transparent*: its body steps as it would at the root. That is
    /// not so in a scope, nor where every name has an owner edge at the root.
    pub(crate) fn is_transparent(&self, shape: &Shape) -> bool {
        shape.body == Body::Runs && !shape.scope && shape.binds == 0 && !self.keep_isolated
    }

    pub(crate) fn is_name(&self, sort: Sort) -> bool {
        self.nesting.is_none_or(|nesting| sort == nesting.name)
    }

    pub(crate) fn is_anchor(&self, ty: EdgeType) -> bool {
        self.nesting.is_some_and(|nesting| ty == nesting.anchor)
    }

    /// Splits an edge's tentacles into the place that it hangs from, its body and its names.
    pub fn split<'a, N: Copy>(
        &self,
        ty: EdgeType,
        tentacles: &'a [N],
    ) -> (Option<N>, Option<N>, &'a [N]) {
        let shape = self.shape(ty);
        let (tree, names) = tentacles.split_at(tentacles.len() - shape.links);
        (tree.get(1).copied(), tree.last().copied().filter(|_| shape.body != Body::None), names)
    }
}
