//! Borrowed steps (Bonchi, Gadducci and Monreale, Proposition 7.1).
//!
//! A plan finds the partial match `D`, with its boundary in the interface. Adding what `L` has
//! beyond `D` to the graph gives `G⁺`, which the production's own script rewrites; adding it to
//! nothing gives the label `F`.

use ambigraph_graph::Node;

use super::convert::Rooted;
use super::forest::{Context, Forest, Id, Link, ROOT};
use super::plan::{Demand, Goal, Pattern, Var};
use super::report::Match;
use super::search::{Binding, Plans};
use super::{Engine, Role};
use ambigraph_rewrite::{PartialMatch, Production};

/// Minimal transitions, compiled.
#[derive(Clone, Debug)]
pub struct Partials {
    pub(super) plans: Plans,
    pub(super) loans: Vec<Loan>,
}

/// One step with borrowed context.
///
/// What is borrowed for node `i` of `L` has the number `fresh + i`: a name variable and a process
/// variable as a constant, a bound name as a hint.
#[derive(Debug)]
pub struct Borrowed {
    /// Which of the minimal transitions it is an instance of.
    pub minimal: usize,
    /// The context `F`. It has a hole if the layout is nested.
    pub label: Rooted,
    /// `H`, in normal form.
    pub target: Rooted,
    /// `D → G`.
    pub matched: Match,
}

/// What one minimal transition borrows.
#[derive(Clone, Debug)]
pub(super) struct Loan {
    pub(super) rule: usize,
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

impl Engine {
    /// Compiles minimal transitions, each given with its production and that one's number.
    pub fn partials<'a>(
        &self,
        parts: impl IntoIterator<Item = (usize, &'a Production, &'a PartialMatch)>,
    ) -> Partials {
        let layout = &self.layout;
        let compile = |(rule, production, part): (usize, &Production, &PartialMatch)| {
            let (graph, script) = (&production.left, &self.scripts[rule]);
            let mut pattern = script.left.clone();
            let is_name: Vec<bool> =
                graph.nodes().map(|node| layout.is_name(graph.sort(node))).collect();
            let has = |var: Var| part.nodes.contains(&Node(var as u32));
            let present = |pattern: &Pattern, at: usize| match pattern.edges[at].origin {
                Some(edge) => part.edges.contains(&edge),
                None => has(pattern.edges[at].links[0]),
            };
            let (mut found, edges): (Vec<usize>, Vec<usize>) =
                (0..pattern.edges.len()).partition(|&at| present(&pattern, at));
            let among = |edges: &[usize], var: Var| {
                edges.iter().any(|&at| script.left.edges[at].links.contains(&var))
            };
            for &node in &part.nodes {
                if layout.is_flat()
                    && !among(
                        &found[..found.partition_point(|&at| at < script.left.edges.len())],
                        node.index(),
                    )
                {
                    found.push(pattern.edges.len());
                    pattern.own(layout, graph, node);
                }
            }
            let names: Vec<Var> =
                (0..graph.node_count()).filter(|&var| is_name[var] && !has(var)).collect();
            let owned = |var: Var| {
                edges.iter().any(|&at| {
                    pattern.edges[at].origin.is_none() && pattern.edges[at].links[0] == var
                })
            };
            let unowned = names.iter().filter(|&&var| layout.is_flat() && !owned(var));
            let unowned =
                unowned.map(|&var| (var, Role::Owner(graph.sort(Node(var as u32))))).collect();

            let is_place =
                |node: &&Node| layout.nesting.is_some_and(|n| graph.sort(**node) == n.place);
            let root = part.boundary.iter().find(is_place).map(|node| node.index());
            let root = root.or(layout.is_flat().then_some(pattern.root));
            let demand = |var: Var| {
                if part.boundary.contains(&Node(var as u32)) {
                    Demand::Constant
                } else {
                    Demand::Any
                }
            };
            let inspected = &self.checks[rule].inspected();
            let plan = Goal {
                pattern: &pattern,
                edges: found,
                root,
                known: Vec::new(),
                inspected,
                demand: &demand,
            }
            .plan(layout);
            let bodies = edges.iter().filter_map(|&at| pattern.edges[at].body);
            let mut variables: Vec<Var> =
                bodies.filter(|&place| production.l.nodes.contains(&Node(place as u32))).collect();
            // A variable is written last in its place, and so after those of the places inside.
            let inside = |place: Var, at: usize| {
                pattern
                    .above(pattern.edges[at].body.unwrap_or(pattern.edges[at].at))
                    .any(|edge| edge.body == Some(place))
            };
            variables.sort_by_key(|&place| {
                ((0..pattern.edges.len()).rfind(|&at| inside(place, at)), std::cmp::Reverse(place))
            });
            (
                plan,
                Loan { rule, edges, names, unowned, hole: root.unwrap_or(pattern.root), variables },
            )
        };
        let (plans, loans): (Vec<_>, _) = parts.into_iter().map(compile).unzip();
        Partials { plans: plans.into_iter().collect(), loans }
    }
}

impl Loan {
    /// Adds the borrowed edges around `forest`, and completes `binding` to a total match.
    pub(super) fn add_to(
        &self,
        cx: Context<'_>,
        left: &Pattern,
        forest: &mut Forest,
        binding: &mut Binding,
        fresh: u32,
    ) {
        let layout = cx.layout;
        let encloses = self.hole != left.root;
        let scope = left.above(self.hole).find(|edge| encloses && layout.shape(edge.ty).scope);
        if scope.is_some() {
            own_global_names(cx, forest);
        }
        let (symbol, bound) = (|var: Var| fresh + var as u32, left.binders(layout));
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
            let is_owner = |forest: &Forest, id: Id| cx.shape(&forest[id]).is_owner();
            forest.rehang(hole, |forest, id| Some(if is_owner(forest, id) { scope } else { hole }));
        }

        for &var in &self.variables {
            let (place, name) = (binding.nodes[var], [Link::constant(symbol(var))]);
            if cx.shape(&forest[place]).path {
                forest.add(place, layout.type_of(Role::Splice), name);
                continue;
            }
            // The unknown region may use the names bound above it, so it hears what they become.
            let variable = forest.add(place, layout.type_of(Role::Variable), name);
            for &binder in
                left.above(var).flat_map(|edge| &edge.links).filter(|v| bound.contains(v))
            {
                let pending = forest.add(
                    variable,
                    layout.type_of(Role::Pending),
                    [Link::constant(symbol(binder))],
                );
                forest.add(pending, layout.type_of(Role::Splice), [Link(binding.nodes[binder])]);
            }
        }
    }
}

/// Gives an owner edge to each name that the whole graph owns, as a scope is about to enclose it.
fn own_global_names(cx: Context<'_>, forest: &mut Forest) {
    let mut edges: Vec<Id> = forest.children(ROOT).collect();
    forest.descend(&mut edges);
    let mut global = vec![false; forest.hints.len()];
    let used = edges.iter().flat_map(|&id| forest.args(id)).filter_map(|link| link.as_private());
    used.for_each(|name| global[name] = true);
    edges.iter().flat_map(|&id| forest.bound(cx, id)).for_each(|name| global[name] = false);
    let Some(nesting) = cx.layout.nesting else { return };
    let owner = cx.layout.type_of(Role::Owner(nesting.name));
    for name in (0..global.len()).filter(|&name| global[name]) {
        forest.add(ROOT, owner, [Link::private(name)]);
    }
}
