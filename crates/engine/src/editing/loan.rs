//! Borrowed steps (Bonchi, Gadducci and Monreale, Proposition 7.1).
//!
//! A plan finds the partial match `D`, with its boundary in the interface. Adding what `L` has
//! beyond `D` to the graph gives `G⁺`, which the production's own script rewrites; adding it to
//! nothing gives the label `F`.
//!
//! If `L` is `get c.P | put c` and the graph has only `put a`, the *loan* is `get a.X`.

use ambigraph_graph::Node;
use ambigraph_rewrite::{PartialMatch, Production};

use crate::forest::{Env, Forest, Layout, Link, ROOT, Role, is_owner};
use crate::matching::{Binding, Demand, Goal, Pattern, PatternEdge, Plan, Var};

/// What one minimal transition borrows.
#[derive(Clone, Debug)]
pub(crate) struct Loan {
    /// The edges of the pattern that are not in `D`.
    edges: Vec<usize>,
    /// The names that are not in `D`, and the nodes of a flat graph that need an owner edge.
    names: Vec<Var>,
    unowned: Vec<(Var, Role)>,
    /// The place where the graph stands in the context.
    hole: Var,
    /// The borrowed places that survive, which are the process nodes of `K`.
    variables: Vec<Var>,
}

impl Loan {
    /// Splits the `whole` left side of `production` into a plan for `part`, and the rest.
    pub(crate) fn new(
        layout: &Layout,
        whole: Goal<'_>,
        production: &Production,
        part: &PartialMatch,
    ) -> (Plan, Loan) {
        let (graph, left) = (&production.left, whole.pattern);
        let node = |var: Var| Node(var as u32);
        let (mut found, edges): (Vec<usize>, Vec<usize>) =
            (0..left.edges.len()).partition(|&at| match left.edges[at].origin {
                Some(edge) => part.edges.contains(&edge),
                None => part.nodes.contains(&node(left.edges[at].links[0])),
            });
        // In a flat graph, a node of `D` that no edge of `D` uses is found by its owner edge.
        let mut pattern = left.clone();
        for &node in part.nodes.iter().filter(|_| layout.is_flat()) {
            if !found.iter().any(|&at| pattern.edges[at].links.contains(&node.index())) {
                found.push(pattern.edges.len());
                pattern.own(layout, graph, node);
            }
        }
        let is_place = |node: &&Node| layout.nesting.is_some_and(|n| graph.sort(**node) == n.place);
        let root = part.boundary.iter().find(is_place).map(|node| node.index());
        let root = root.or(layout.is_flat().then_some(left.root));
        let demand = &|var: Var| match part.boundary.contains(&node(var)) {
            true => Demand::Constant,
            false => Demand::Any,
        };
        let plan = Goal { pattern: &pattern, edges: found, root, demand, ..whole }.plan(layout);

        let borrowed = || edges.iter().map(|&at| &left.edges[at]);
        let absent = graph.nodes().filter(|node| !part.nodes.contains(node));
        let names: Vec<_> =
            absent.filter(|&n| layout.is_name(graph.sort(n))).map(Node::index).collect();
        let owned = |var: Var| borrowed().any(|edge| edge.origin.is_none() && edge.links[0] == var);
        let unowned = names.iter().filter(|&&var| layout.is_flat() && !owned(var));
        let unowned = unowned.map(|&var| (var, Role::Owner(graph.sort(node(var))))).collect();

        let mut variables: Vec<Var> = borrowed().filter_map(|edge| edge.body).collect();
        variables.retain(|&place| production.l.nodes.contains(&node(place)));
        // A variable is written last in its place, and so after those of the places inside.
        let inside = |place: Var, edge: &PatternEdge| {
            left.above(edge.body.unwrap_or(edge.at)).any(|above| above.body == Some(place))
        };
        let last = |place: Var| left.edges.iter().rposition(|edge| inside(place, edge));
        variables.sort_by_key(|&place| (last(place), std::cmp::Reverse(place)));
        (plan, Loan { edges, names, unowned, hole: root.unwrap_or(left.root), variables })
    }

    /// The borrowed names that no edge binds.
    pub(crate) fn name_variables(&self, layout: &Layout, left: &Pattern) -> Vec<Var> {
        let bound = left.binders(layout);
        self.names.iter().copied().filter(|name| !bound.contains(name)).collect()
    }

    /// Adds the borrowed edges around `forest`, and completes `binding` to a total match. A borrowed
    /// name gets `symbol` as its constant, or as its hint if it is bound.
    pub(crate) fn add_edges(
        &self,
        env: Env<'_>,
        left: &Pattern,
        forest: &mut Forest,
        binding: &mut Binding,
        symbol: impl Fn(Var) -> u32,
    ) {
        let layout = env.layout;
        let encloses = self.hole != left.root;
        let scope = left.above(self.hole).find(|edge| encloses && layout.shape(edge.ty).scope);
        if scope.is_some() {
            own_global_names(env, forest);
        }
        let bound = left.binders(layout);
        for &var in &self.names {
            let private = bound.contains(&var).then(|| forest.fresh_name(symbol(var)));
            binding.nodes[var] = private.unwrap_or(Link::constant(symbol(var))).0;
        }
        for &(var, owner) in &self.unowned {
            forest.add(ROOT, layout.type_of(owner), [Link(binding.nodes[var])]);
        }
        for &at in &self.edges {
            let edge = &left.edges[at];
            let id = forest.create(edge.ty, edge.links.iter().map(|&var| Link(binding.nodes[var])));
            edge.body.into_iter().for_each(|body| binding.nodes[body] = id);
            binding.edges[at] = id;
            binding.taken.push(id);
        }
        if encloses {
            forest.move_children(ROOT, binding.nodes[self.hole]);
            binding.nodes[left.root] = ROOT;
        }
        for &at in &self.edges {
            forest.attach(binding.edges[at], binding.nodes[left.edges[at].at]);
        }
        // The graph's names belong to that scope, even if a plain box lies between.
        if let Some(scope) = scope.and_then(|edge| edge.body).filter(|&body| body != self.hole) {
            let (hole, scope) = (binding.nodes[self.hole], binding.nodes[scope]);
            let home = |forest: &_, id| Some(if is_owner(env, forest, id) { scope } else { hole });
            forest.rehang(hole, home);
        }
    }

    /// The same, with variables: what is borrowed for node `i` has the number `fresh + i`.
    pub(crate) fn add_to(
        &self,
        env: Env<'_>,
        left: &Pattern,
        forest: &mut Forest,
        binding: &mut Binding,
        fresh: u32,
    ) {
        let (layout, symbol) = (env.layout, |var: Var| fresh + var as u32);
        self.add_edges(env, left, forest, binding, symbol);
        let bound = left.binders(layout);
        for &var in &self.variables {
            let (place, name) = (binding.nodes[var], [Link::constant(symbol(var))]);
            if env.shape(&forest[place]).path {
                forest.add(place, layout.type_of(Role::Splice), name);
                continue;
            }
            // The unknown region may use the names bound above it, so it hears what they become.
            let variable = forest.add(place, layout.type_of(Role::Variable), name);
            let mut in_argument = false;
            let binding_here = left.above(var).filter(|edge| {
                !std::mem::replace(&mut in_argument, layout.shape(edge.ty).is_argument())
            });
            let names = binding_here.flat_map(|edge| &edge.links);
            for &binder in names.filter(|name| bound.contains(name)) {
                let formal = [Link::constant(symbol(binder))];
                let pending = forest.add(variable, layout.type_of(Role::Pending), formal);
                forest.add(pending, layout.type_of(Role::Splice), [Link(binding.nodes[binder])]);
            }
        }
    }
}

/// Gives an owner edge to each name that the whole graph owns, as a scope is about to enclose it.
fn own_global_names(env: Env<'_>, forest: &mut Forest) {
    let edges = forest.subtrees(forest.children(ROOT));
    let mut global = vec![false; forest.hints.len()];
    let used = edges.iter().flat_map(|&id| forest.args(id)).filter_map(|link| link.as_private());
    used.for_each(|name| global[name] = true);
    edges.iter().flat_map(|&id| forest.bound(env, id)).for_each(|name| global[name] = false);
    let Some(nesting) = env.layout.nesting else { return };
    let owner = env.layout.type_of(Role::Owner(nesting.name));
    for name in (0..global.len()).filter(|&name| global[name]) {
        forest.add(ROOT, owner, [Link::private(name)]);
    }
}
