//! What a match must satisfy before it is rewritten: the dangling condition and `unless`.

use ambigraph_graph::Node;

use super::forest::{Context, Forest, Id, Link};
use super::index::Index;
use super::plan::{Demand, Goal, Pattern, Plan, Step, Var};
use super::search::Binding;
use super::{Layout, Role, Shape};
use ambigraph_rewrite::{Condition, Production};

#[derive(Clone, Debug, Default)]
pub(super) struct Checks {
    /// The places that the rule deletes, which may hold nothing but the match.
    closed: Vec<Var>,
    /// The names that it deletes, which nothing else may use.
    deleted: Vec<Var>,
    forbidden: Vec<Plan>,
    /// Each region that may use no name of a scope, and that scope.
    strangers: Vec<(Var, Var)>,
}

impl Checks {
    pub(super) fn new(layout: &Layout, production: &Production, left: &Pattern) -> Checks {
        let graph = &production.left;
        let mut checks = Checks::default();
        for node in graph.nodes().filter(|node| !production.l.nodes.contains(node)) {
            if layout.is_name(graph.sort(node)) {
                checks.deleted.push(node.index());
            } else if left.edges.iter().any(|edge| edge.body == Some(node.index())) {
                checks.closed.push(node.index());
            }
        }
        for condition in &production.unless {
            match condition {
                Condition::Knows { region, scope } => {
                    checks.strangers.push((region.index(), scope.index()))
                }
                Condition::Extends(larger) => {
                    let mut pattern = Pattern::new(layout, larger, larger.node_count());
                    for node in larger.nodes().skip(graph.node_count()) {
                        if !pattern.uses(node) {
                            pattern.own(layout, larger, node);
                        }
                    }
                    let edges = (graph.edge_count()..pattern.edges.len()).collect();
                    let (root, known) =
                        (Some(pattern.root), graph.nodes().map(Node::index).collect());
                    let goal = Goal {
                        pattern: &pattern,
                        edges,
                        root,
                        known,
                        inspected: &[],
                        demand: &|_| Demand::Any,
                    };
                    checks.forbidden.push(goal.plan(layout));
                }
            }
        }
        checks
    }

    /// The places whose children [`Checks::admit`] looks at.
    pub(super) fn inspected(&self) -> Vec<Var> {
        self.closed
            .iter()
            .copied()
            .chain(self.strangers.iter().map(|&(region, _)| region))
            .collect()
    }

    /// Whether a total match may be rewritten. A context can hide an interface node, so a
    /// borrowed step may delete one.
    pub(super) fn admit(
        &self,
        cx: Context<'_>,
        (forest, index): (&Forest, &Index),
        binding: &Binding,
        borrowed: bool,
    ) -> bool {
        let others = |place: Id| forest.children(place).filter(|id| !binding.taken.contains(id));
        let empty =
            |&place: &Var| others(binding.nodes[place]).all(|id| cx.shape(&forest[id]).is_owner());
        let free = |&name: &Var| {
            let name = Link(binding.nodes[name]);
            let uses = |(ty, shape): (u32, &Shape)| {
                (0..shape.links).filter(|_| shape.role != Role::Alias).any(|at| {
                    let mut users = index.on_top(forest, ty, Some((at, name)));
                    users.any(|id| forest.link(id, at) == name && !binding.taken.contains(&id))
                })
            };
            (borrowed || name.as_private().is_some()) && !(0..).zip(&cx.layout.shapes).any(uses)
        };
        let extends = |plan: &Plan| {
            let mut larger = binding.clone();
            larger.make_room(plan);
            extends(forest, index, &plan.steps, &mut larger)
        };
        let knows = |&(region, scope): &(Var, Var)| {
            knows(cx, forest, binding, binding.nodes[region], binding.nodes[scope])
        };
        self.closed.iter().all(empty)
            && self.deleted.iter().all(free)
            && !self.forbidden.iter().any(extends)
            && !self.strangers.iter().any(knows)
    }
}

/// Whether `steps` can be matched in a flat forest.
fn extends(forest: &Forest, index: &Index, steps: &[Step], binding: &mut Binding) -> bool {
    let Some((step, rest)) = steps.split_first() else { return true };
    index.on_top(forest, step.ty, binding.key(step)).any(|id| {
        if !binding.bind(forest, step, id) {
            return false;
        }
        binding.taken.push(id);
        let found = extends(forest, index, rest, binding);
        binding.taken.pop();
        found
    })
}

/// Whether the unmatched edges below `region` use a name that belongs to `scope`.
fn knows(cx: Context<'_>, forest: &Forest, binding: &Binding, region: Id, scope: Id) -> bool {
    let mut inside: Vec<Id> = forest.children(scope).collect();
    forest.descend(&mut inside);
    let owned = |&id: &Id| {
        cx.shape(&forest[id]).is_owner() && forest.scope_of(cx, forest[id].parent) == scope
    };
    let mut names: Vec<Link> =
        inside.into_iter().filter(owned).map(|id| forest.link(id, 0)).collect();
    names.sort_unstable();
    let users = |id: &Id| !binding.taken.contains(id) && !cx.shape(&forest[*id]).is_owner();
    let mut edges: Vec<Id> = forest.children(region).filter(users).collect();
    forest.descend(&mut edges);
    edges.into_iter().flat_map(|id| forest.args(id)).any(|link| names.binary_search(link).is_ok())
}
