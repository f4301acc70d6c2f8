//! Edit scripts: what a span does to the edges that its left side matched.
//!
//! The script of `get c.P | put c -> P` removes both edges, and moves what hung below `get` to the
//! place where they were. An edge that both sides have is reused, so its body is never touched.

use ambigraph_graph::Node;
use ambigraph_rewrite::{Effect, Options, Production};

use super::limits::{MAX_EDGES, TooLarge};
use super::substitute::{Value, open_users, rename, substitute};
use crate::forest::{Env, Forest, Id, Layout, Link, NONE, ROOT, Regions, is_owner};
use crate::matching::{Binding, Pattern, PatternEdge, Var};

#[derive(Clone, Debug)]
pub(crate) struct Script {
    pub(crate) left: Pattern,
    pub(crate) right: Pattern,
    /// The edge of the left side that each edge of the right reuses, if one differs from it only
    /// in where it hangs.
    pub(crate) reused: Vec<Option<usize>>,
    /// The edges of the left side that go.
    pub(super) removed: Vec<usize>,
    /// Each bound name of the left side, with its edge and position.
    binders: Vec<(Var, usize, usize)>,
    /// Each name of the right side, and those of the left that become it, a free one first.
    pub(crate) names: Vec<(Var, Vec<Var>)>,
    /// Each name that is sent out of a scope, that scope, and the place around it.
    extruded: Vec<(Var, Var, Var)>,
    /// Each place whose region moves, and where to.
    pub(crate) moves: Vec<(Var, Var)>,
    /// The places that go although the rule keeps part of what hung there.
    emptied: Vec<Var>,
    /// Each bound name that a region replaces, that region, and whether it is a path.
    pub(crate) substitutions: Vec<(Var, Var, bool)>,
    /// Each region that is copied, and where to.
    pub(crate) copies: Vec<(Var, Var)>,
    /// The bound names that become private ones, on which a test can be decided.
    released: Vec<Var>,
    /// Whether it copies a region, or moves one into a scope. Owner edges must be settled first.
    pub(crate) needs_owners: bool,
    /// A name that it creates has this hint, plus its node's number in `R`.
    pub(crate) first_hint: u32,
    pub(crate) options: Options,
}

/// The forest that scripts edit, and their scratch space.
#[derive(Default)]
pub(crate) struct Editor {
    pub(crate) target: Forest,
    regions: Regions,
    /// The comatch: what the nodes and edges of the right side are in `target`.
    nodes: Vec<u32>,
    edges: Vec<Id>,
    pub(crate) flat: FlatEditor,
}

/// The scratch space for a flat graph.
#[derive(Default)]
pub(crate) struct FlatEditor {
    /// The types of the matched edges; the names of each side, and those of one edge.
    pub(super) types: Vec<u32>,
    pub(super) left: Vec<u32>,
    pub(super) right: Vec<Link>,
    pub(super) links: Vec<Link>,
}

impl Script {
    pub(crate) fn new(layout: &Layout, production: &Production, first_hint: u32) -> Script {
        let Production { left: l, right: r, effects, options, .. } = production;
        let may_share = options.non_injective;
        let mut left = Pattern { may_share, ..Pattern::new(layout, l, l.node_count()) };
        let mut right = Pattern::new(layout, r, r.node_count());
        let mut image = vec![None; left.vars];
        for (from, to) in production.l.nodes.iter().zip(&production.r.nodes) {
            image[from.index()] = Some(to.index());
        }
        let bound = left.binders(layout);
        let sources = |node: Node| {
            let mut sources: Vec<Var> =
                (0..l.node_count()).filter(|&v| image[v] == Some(node.index())).collect();
            sources.sort_by_key(|var| bound.contains(var));
            (node.index(), sources)
        };
        let names: Vec<_> =
            r.nodes().filter(|&node| layout.is_name(r.sort(node))).map(sources).collect();

        // A node takes part through its owner edge where no other edge would do.
        let bound_right = right.binders(layout);
        for (name, sources) in &names {
            let apart = layout.is_flat()
                && (sources.len() > 1
                    || sources.iter().any(|&v| !left.finds(layout, l, Node(v as u32))));
            if apart {
                sources.iter().for_each(|&var| left.own(layout, l, Node(var as u32)));
            }
            if apart || sources.is_empty() && !bound_right.contains(name) {
                right.own(layout, r, Node(*name as u32));
            }
        }
        for node in l.nodes().filter(|node| layout.is_flat() && image[node.index()].is_none()) {
            left.own(layout, l, node);
        }

        let copied = |place: Var| {
            let node = Node(place as u32);
            effects.iter().any(|e| matches!(*e, Effect::Copy { region, .. } if region == node))
        };
        let mut removed: Vec<usize> = (0..left.edges.len()).collect();
        let reuse = |new: &PatternEdge| {
            let same = |old: &PatternEdge| {
                // Where two edges may match one, it matters which of them the span keeps.
                if let (true, Some(old), Some(new)) = (may_share, old.origin, new.origin) {
                    return production
                        .l
                        .edges
                        .iter()
                        .zip(&production.r.edges)
                        .any(|it| it == (&old, &new));
                }
                old.ty == new.ty
                    && old.body.map(|body| image[body].filter(|_| !copied(body)))
                        == new.body.map(Some)
                    && old.links.iter().zip(&new.links).all(|(&old, &new)| image[old] == Some(new))
            };
            let at = removed.iter().position(|&at| same(&left.edges[at]))?;
            Some(removed.remove(at))
        };
        let reused = right.edges.iter().map(reuse).collect();

        let exists = |place: &Var| {
            *place == right.root || right.edges.iter().any(|e| e.body == Some(*place))
        };
        let (mut moves, mut emptied) = (Vec::new(), Vec::new());
        for place in removed.iter().filter_map(|&at| left.edges[at].body) {
            match image[place].filter(exists) {
                Some(to) => moves.push((place, to)),
                None if left.edges.iter().any(|edge| edge.at == place) => emptied.push(place),
                None => {}
            }
        }
        let (mut substitutions, mut copies, mut needs_owners) = (Vec::new(), Vec::new(), false);
        for effect in effects {
            needs_owners |= match *effect {
                Effect::Discard { .. } => false,
                Effect::Copy { region, into } => {
                    copies.push((region.index(), into.index()));
                    true
                }
                Effect::Move { region, into } => {
                    moves.push((region.index(), into.index()));
                    true
                }
                Effect::Substitute { region, name } => {
                    let above = left.above(region.index()).next();
                    let is_path = above.is_some_and(|edge| layout.shape(edge.ty).path);
                    substitutions.push((name.index(), region.index(), is_path));
                    !is_path
                }
            };
        }
        let is_owned = |name: Var| {
            right.edges.iter().any(|it| layout.shape(it.ty).is_owner() && it.links == [name])
        };
        let is_private = |name: Var| is_owned(name) || !bound_right.contains(&name);
        let released = names.iter().filter(|(name, _)| layout.unfolds && is_private(*name));
        let released = released.filter_map(|(_, sources)| sources.first().copied());
        let released = released.filter(|var| bound.contains(var)).collect();
        let mut binders = Vec::new();
        for (at, edge) in left.edges.iter().enumerate() {
            let bound = (0..edge.links.len()).filter(|&link| layout.shape(edge.ty).binds(link));
            binders.extend(bound.map(|link| (edge.links[link], at, link)));
        }
        Script {
            extruded: extrusions(layout, &left, &names),
            left,
            binders,
            right,
            reused,
            removed,
            names,
            moves,
            emptied,
            substitutions,
            copies,
            released,
            needs_owners,
            first_hint,
            options: *options,
        }
    }

    /// Rewrites a total match in a nested layout. The result is not yet in normal form.
    pub(crate) fn run(
        &self,
        env: Env<'_>,
        editor: &mut Editor,
        binding: &mut Binding,
    ) -> Result<(), TooLarge> {
        let Editor { target: forest, regions, nodes: right, edges, .. } = editor;
        let matched = &binding.edges[..self.left.edges.len()];
        for &id in matched {
            forest.open(env.templates, id);
            forest.detach(id);
        }
        for &(var, edge, position) in &self.binders {
            binding.nodes[var] = forest.link(matched[edge], position).0;
        }
        // A substitution must pass over the edges that go, but still see which places are sums.
        let named = self.removed.iter().filter(|&&edge| !self.left.edges[edge].links.is_empty());
        named.for_each(|&edge| forest[matched[edge]].ty = NONE);
        let (left, root) = (&binding.nodes, binding.nodes[self.left.root]);

        for &(name, scope, around) in &self.extruded {
            let owns = |&id: &Id| is_owner(env, forest, id) && forest.link(id, 0).0 == left[name];
            let owner = forest.children(left[scope]).find(owns);
            if let Some(owner) = owner {
                forest.detach(owner);
                forest.attach(owner, left[around]);
            }
        }

        right.resize(right.len().max(self.right.vars), NONE);
        right[self.right.root] = root;
        for (name, sources) in &self.names {
            right[*name] = match sources[..] {
                [] => forest.fresh_name(self.first_hint + *name as u32).0,
                [only] => left[only],
                _ => merge(env, forest, sources.iter().map(|&var| Link(left[var]))).0,
            };
        }
        self.released.iter().for_each(|&name| open_users(env, forest, Link(left[name]), ROOT));
        for &(name, region, is_path) in &self.substitutions {
            let value = Value { region: left[region], is_path };
            substitute(regions, env, forest, (Link(left[name]), ROOT), value)?;
        }
        self.removed.iter().for_each(|&edge| forest[matched[edge]].ty = NONE);
        edges.clear();
        for (edge, reused) in self.right.edges.iter().zip(&self.reused) {
            let create = || forest.create(edge.ty, edge.links.iter().map(|&var| Link(right[var])));
            let id = reused.map_or_else(create, |at| matched[at]);
            edge.body.into_iter().for_each(|body| right[body] = id);
            edges.push(id);
        }
        for &(region, into) in &self.copies {
            regions.copy(env, forest, left[region], right[into]);
            if forest.edges.len() > MAX_EDGES {
                return Err(TooLarge);
            }
        }
        for &(from, to) in &self.moves {
            forest.move_children(left[from], right[to]);
        }
        for &place in &self.emptied {
            forest.rehang(left[place], |forest, id| is_owner(env, forest, id).then_some(root));
        }
        for (edge, &id) in self.right.edges.iter().zip(&*edges) {
            forest.attach(id, right[edge.at]);
        }
        Ok(())
    }
}

/// The scopes that a name leaves, innermost first, to replace a name bound outside them. It leaves
/// them even if the receiver makes no use of it.
fn extrusions(layout: &Layout, left: &Pattern, names: &[(Var, Vec<Var>)]) -> Vec<(Var, Var, Var)> {
    let bound = left.binders(layout);
    let users = |var: Var| left.edges.iter().filter(move |edge| edge.links.contains(&var));
    let mut extruded = Vec::new();
    for (sent, replaced) in names.iter().filter_map(|(_, sources)| sources.split_first()) {
        for receiver in replaced.iter().filter(|var| bound.contains(var)).flat_map(|&v| users(v)) {
            let around = users(*sent).flat_map(|sender| left.above(sender.at));
            let crossed = around.filter(|edge| {
                layout.shape(edge.ty).scope
                    && left.above(receiver.at).all(|other| other.body != edge.body)
            });
            extruded.extend(crossed.filter_map(|edge| Some((*sent, edge.body?, edge.at))));
        }
    }
    extruded
}

/// Makes one name of several.
fn merge(env: Env<'_>, forest: &mut Forest, mut names: impl Iterator<Item = Link>) -> Link {
    let survivor = names.next().unwrap_or(Link::UNSET);
    names.filter(|&name| name != survivor).for_each(|name| rename(env, forest, name, survivor));
    survivor
}
