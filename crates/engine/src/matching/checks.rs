//! What a match must satisfy before it is rewritten: the dangling condition and `unless`.

use ambigraph_graph::Node;
use ambigraph_rewrite::{Condition, Production};

use super::index::Index;
use super::names::NameChecks;
use super::pattern::{Pattern, Var};
use super::plan::{Goal, Plan, Probe};
use super::search::Binding;
use crate::forest::{Env, Forest, Id, Layout, Link, Role, Shape, is_owner};

#[derive(Clone, Debug, Default)]
pub(crate) struct Checks {
    /// The places that the rule deletes, which may hold nothing but the match.
    deleted_places: Vec<Var>,
    /// The names that it deletes, which nothing else may use.
    deleted_names: Vec<Var>,
    /// The places whose children [`Checks::admit`] looks at.
    pub(crate) inspected: Vec<Var>,
    forbidden: Vec<Plan>,
    /// Each region that may use no name of a scope, and that scope.
    strangers: Vec<(Var, Var)>,
    pub(crate) names: NameChecks,
}

impl Checks {
    pub(crate) fn new(layout: &Layout, production: &Production, left: &Pattern) -> Checks {
        let graph = &production.left;
        let mut checks = Checks { names: NameChecks::new(&production.unless), ..Checks::default() };
        for node in graph.nodes().filter(|node| !production.l.nodes.contains(node)) {
            if layout.is_name(graph.sort(node)) {
                checks.deleted_names.push(node.index());
            } else if left.edges.iter().any(|edge| edge.body == Some(node.index())) {
                checks.deleted_places.push(node.index());
            }
        }
        for condition in &production.unless {
            match condition {
                Condition::Knows { region, scope } => {
                    checks.strangers.push((region.index(), scope.index()))
                }
                Condition::Same(..) | Condition::Private(_) => {}
                Condition::Extends(larger) => {
                    let mut pattern = Pattern::new(layout, larger, larger.node_count());
                    for node in larger.nodes().skip(graph.node_count()) {
                        if !pattern.uses(node) {
                            pattern.own(layout, larger, node);
                        }
                    }
                    let edges = (graph.edge_count()..pattern.edges.len()).collect();
                    let known = graph.nodes().map(Node::index).collect();
                    let goal = Goal { edges, known, ..Goal::whole(0, &pattern) };
                    checks.forbidden.push(goal.plan(layout));
                }
            }
        }
        let regions = checks.strangers.iter().map(|(region, _)| region);
        checks.inspected = checks.deleted_places.iter().chain(regions).copied().collect();
        checks
    }

    /// Whether a total match may be rewritten. A context can hide an interface node, so a
    /// borrowed step may delete one.
    pub(crate) fn admit(
        &self,
        env: Env<'_>,
        (forest, index): (&Forest, &Index),
        binding: &Binding,
        borrowed: bool,
    ) -> bool {
        let others = |place: Id| forest.children(place).filter(|id| !binding.taken.contains(id));
        let empty = |&place: &Var| others(binding.nodes[place]).all(|id| is_owner(env, forest, id));
        let free = |&name: &Var| {
            let name = Link(binding.nodes[name]);
            let uses = |(ty, shape): (u32, &Shape)| {
                (0..shape.links).filter(|_| shape.role != Role::Alias).any(|at| {
                    let mut users = index.at_root(forest, ty, Some((at, name)));
                    users.any(|id| forest.link(id, at) == name && !binding.taken.contains(&id))
                })
            };
            (borrowed || name.as_private().is_some()) && !(0..).zip(&env.layout.shapes).any(uses)
        };
        let extends = |plan: &Plan| {
            let mut larger = binding.clone();
            larger.make_room(plan);
            extends(forest, index, &plan.probes, &mut larger)
        };
        let knows = |&(region, scope): &(Var, Var)| {
            knows(env, forest, binding, binding.nodes[region], binding.nodes[scope])
        };
        self.names.admit(binding)
            && self.deleted_places.iter().all(empty)
            && self.deleted_names.iter().all(free)
            && !self.forbidden.iter().any(extends)
            && !self.strangers.iter().any(knows)
    }
}

/// Whether `probes` can be matched in a flat forest.
fn extends(forest: &Forest, index: &Index, probes: &[Probe], binding: &mut Binding) -> bool {
    let Some((probe, rest)) = probes.split_first() else { return true };
    let clue = binding.clue(probe);
    index.at_root(forest, probe.ty, clue).any(|id| {
        if clue.is_some_and(|(at, name)| forest.link(id, at) != name)
            || !binding.bind(forest, probe, id)
        {
            return false;
        }
        binding.taken.push(id);
        let found = extends(forest, index, rest, binding);
        binding.taken.pop();
        found
    })
}

/// Whether the unmatched edges below `region` use a name that belongs to `scope`.
fn knows(env: Env<'_>, forest: &Forest, binding: &Binding, region: Id, scope: Id) -> bool {
    let owned =
        |&id: &Id| is_owner(env, forest, id) && forest.scope_of(env, forest[id].parent) == scope;
    let owners = forest.subtrees(forest.children(scope)).into_iter().filter(owned);
    let mut names: Vec<Link> = owners.map(|id| forest.link(id, 0)).collect();
    names.sort_unstable();
    let users = |id: &Id| !binding.taken.contains(id) && !is_owner(env, forest, *id);
    let edges = forest.subtrees(forest.children(region).filter(users));
    edges.into_iter().flat_map(|id| forest.args(id)).any(|link| names.binary_search(link).is_ok())
}
