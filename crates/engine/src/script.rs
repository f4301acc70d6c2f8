//! Edit scripts: what a span does to the edges that its left side matched.

use ambigraph_graph::Node;

use super::forest::{Context, Forest, Id, Link, NONE, ROOT};
use super::normalise::Workspace;
use super::plan::{Pattern, PatternEdge, Var};
use super::region::{MAX_EDGES, TooLarge, rename};
use super::search::Binding;
use super::{Layout, Role};
use ambigraph_rewrite::{Effect, Production};

#[derive(Clone, Debug)]
pub(super) struct Script {
    pub(super) left: Pattern,
    right: Pattern,
    /// The edge of the left side that each edge of the right reuses, if one differs from it only
    /// in where it hangs.
    reused: Vec<Option<usize>>,
    /// The edges of the left side that go.
    removed: Vec<usize>,
    /// Each bound name of the left side, with its edge and position.
    binders: Vec<(Var, usize, usize)>,
    /// Each name of the right side, and those of the left that become it, a free one first.
    names: Vec<(Var, Vec<Var>)>,
    /// Each name that is sent out of a scope, that scope, and the place around it.
    extruded: Vec<(Var, Var, Var)>,
    /// Each place whose region moves, and where to.
    moves: Vec<(Var, Var)>,
    /// The places that go although the rule keeps part of what hung there.
    emptied: Vec<Var>,
    effects: Vec<Effect>,
    /// A name that it creates has this hint, plus its node's number in `R`.
    pub(super) hints: u32,
}

impl Script {
    pub(super) fn new(layout: &Layout, production: &Production, hints: u32) -> Script {
        let Production { left: l, right: r, effects, .. } = production;
        let mut left = Pattern::new(layout, l, l.node_count());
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
                && (sources.len() > 1 || sources.iter().any(|&v| !left.uses(Node(v as u32))));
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
            effects
                .iter()
                .any(|e| matches!(e, Effect::Copy { region, .. } if region.index() == place))
        };
        let mut removed: Vec<usize> = (0..left.edges.len()).collect();
        let reuse = |new: &PatternEdge| {
            let same = |old: &PatternEdge| {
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
        let tentacles = left.edges.iter().enumerate().flat_map(|(at, edge)| {
            edge.links.iter().enumerate().map(move |(position, &var)| (var, at, position))
        });
        let binders = tentacles
            .filter(|&(_, at, position)| layout.shape(left.edges[at].ty).binds(position))
            .collect();
        Script {
            extruded: extrusions(layout, &left, &names),
            left,
            right,
            reused,
            removed,
            binders,
            names,
            moves,
            emptied,
            effects: effects.clone(),
            hints,
        }
    }

    /// Rewrites a total match. The result is not yet in normal form.
    pub(super) fn run(
        &self,
        cx: Context<'_>,
        forest: &mut Forest,
        binding: &mut Binding,
        work: &mut Workspace,
    ) -> Result<(), TooLarge> {
        if self.effects.iter().any(|effect| matches!(effect, Effect::Copy { .. })) {
            // A copy has fresh names only where a scope keeps them in.
            work.owners.settle(cx, forest);
        }
        let matched = &binding.edges[..self.left.edges.len()];
        for &id in matched {
            forest.open(cx.templates, id);
            forest.detach(id);
        }
        for &(var, edge, position) in &self.binders {
            binding.nodes[var] = forest.link(matched[edge], position).0;
        }
        self.removed.iter().for_each(|&edge| forest[matched[edge]].ty = NONE);
        let (left, root) = (&binding.nodes, binding.nodes[self.left.root]);

        for &(name, scope, around) in &self.extruded {
            let owns = |&id: &Id| {
                cx.shape(&forest[id]).is_owner() && forest.link(id, 0) == Link(left[name])
            };
            let owner = forest.children(left[scope]).find(owns);
            if let Some(owner) = owner {
                forest.detach(owner);
                forest.attach(owner, left[around]);
            }
        }

        let right = &mut work.nodes;
        right.resize(right.len().max(self.right.vars), NONE);
        right[self.right.root] = root;
        for (name, sources) in &self.names {
            right[*name] = match sources[..] {
                [] => forest.fresh_name(self.hints + *name as u32).0,
                [only] => left[only],
                _ => merge(cx, forest, sources.iter().map(|&var| Link(left[var]))).0,
            };
        }
        for effect in &self.effects {
            if let Effect::Substitute { region, name } = *effect {
                work.regions.substitute(
                    cx,
                    forest,
                    Link(left[name.index()]),
                    left[region.index()],
                )?;
            }
        }
        work.edges.clear();
        for (edge, reused) in self.right.edges.iter().zip(&self.reused) {
            let create = || forest.create(edge.ty, edge.links.iter().map(|&var| Link(right[var])));
            let id = reused.map_or_else(create, |at| matched[at]);
            edge.body.into_iter().for_each(|body| right[body] = id);
            work.edges.push(id);
        }
        for effect in &self.effects {
            if let Effect::Copy { region, into } = *effect {
                work.regions.copy(cx, forest, left[region.index()], right[into.index()]);
                if forest.edges.len() > MAX_EDGES {
                    return Err(TooLarge);
                }
            }
        }
        for &(from, to) in &self.moves {
            forest.move_children(left[from], right[to]);
        }
        for &place in &self.emptied {
            let owner =
                |forest: &Forest, id: Id| forest[id].ty != NONE && cx.shape(&forest[id]).is_owner();
            forest.rehang(left[place], |forest, id| owner(forest, id).then_some(root));
        }
        for (edge, &id) in self.right.edges.iter().zip(&work.edges) {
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

/// Makes one name of several. In a flat graph the least interface node survives, and the others
/// stay in the interface as its aliases.
fn merge(cx: Context<'_>, forest: &mut Forest, names: impl Iterator<Item = Link> + Clone) -> Link {
    let least =
        names.clone().filter(|name| cx.layout.is_flat() && name.as_constant().is_some()).min();
    let survivor = least.or(names.clone().next()).unwrap_or(Link::UNSET);
    for name in names.filter(|&name| name != survivor) {
        rename(cx, forest, name, survivor);
        if name.as_constant().is_some() {
            forest.add(ROOT, cx.layout.type_of(Role::Alias), [name, survivor]);
        }
    }
    survivor
}
