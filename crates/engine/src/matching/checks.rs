//! What a match must satisfy before it is rewritten: the gluing condition and `unless`.

use ambigraph_rewrite::{Condition, Production};

use super::gluing::Gluing;
use super::lookup::Lookup;
use super::names::NameChecks;
use super::pattern::{Pattern, Var};
use super::search::Binding;
use super::unless::Unless;
use crate::forest::{Env, Forest, Id, Layout, Link, is_owner};

#[derive(Clone, Debug, Default)]
pub(crate) struct Checks {
    /// The places that the rule deletes, which may hold nothing but the match.
    deleted_places: Vec<Var>,
    pub(crate) gluing: Gluing,
    /// The places whose children [`Checks::admit`] looks at.
    pub(crate) inspected: Vec<Var>,
    pub(crate) unless: Vec<Unless>,
    /// Each region that may use no name of a scope, and that scope.
    strangers: Vec<(Var, Var)>,
    pub(crate) names: NameChecks,
}

impl Checks {
    pub(crate) fn new(layout: &Layout, production: &Production, left: &Pattern) -> Checks {
        let Production { left: graph, l, unless, .. } = production;
        let deleted = graph.nodes().filter(|node| !l.nodes.contains(node)).map(|node| node.index());
        let is_place = |&var: &Var| left.edges.iter().any(|edge| edge.body == Some(var));
        let deleted_places = Vec::from_iter(deleted.filter(is_place));
        let strangers = Vec::from_iter(unless.iter().filter_map(|condition| match condition {
            Condition::Knows { region, scope } => Some((region.index(), scope.index())),
            _ => None,
        }));
        let regions = strangers.iter().map(|(region, _)| region);
        Checks {
            inspected: deleted_places.iter().chain(regions).copied().collect(),
            deleted_places,
            gluing: Gluing::new(layout, production, left),
            unless: Unless::all(layout, graph, unless, left.may_share),
            strangers,
            names: NameChecks::new(unless),
        }
    }

    /// Whether a total match may be rewritten, in a step that is `borrowed` or not.
    pub(crate) fn admit(
        &self,
        env: Env<'_>,
        graph @ (forest, _): (&Forest, &impl Lookup),
        binding: &Binding,
        borrowed: bool,
    ) -> bool {
        let others = |place: Id| forest.children(place).filter(|id| !binding.taken.contains(id));
        let empty = |&place: &Var| others(binding.nodes[place]).all(|id| is_owner(env, forest, id));
        let is_forbidden = || {
            let larger = &mut binding.clone();
            self.unless.iter().any(|it| it.forbids(graph, larger))
        };
        let knows = |&(region, scope): &(Var, Var)| {
            knows(env, forest, binding, binding.nodes[region], binding.nodes[scope])
        };
        self.names.admit(binding)
            && self.deleted_places.iter().all(empty)
            && self.gluing.holds(env.layout, graph, binding, borrowed)
            && (self.unless.is_empty() || !is_forbidden())
            && !self.strangers.iter().any(knows)
    }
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
