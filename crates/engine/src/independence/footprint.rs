//! What each rule reads, changes and makes, as its span says.

use ambigraph_graph::{Edge, EdgeType, Node};
use ambigraph_rewrite::{Condition, Effect, Options, Production};

use crate::drive::Engine;
use crate::editing::Script;
use crate::forest::{Body, Layout, Role};
use crate::matching::{Demand, Pattern, PatternEdge, Query, Var};

/// What a step does to a running edge that it matches, with all that waits below that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Read,
    /// It goes on running, somewhere else.
    Move,
    Change,
}

/// One edge of a pattern, in the order in which a search finds them.
pub(super) struct Hop {
    pub(super) slot: usize,
    /// Whether it is above a known place, and not in one.
    pub(super) is_above: bool,
    /// For each of its names, whether an earlier one has bound that.
    pub(super) known: Vec<bool>,
}

/// A rule, or a pattern that is *watched*: no safe step may spoil a match of it.
pub(super) struct Footprint {
    pub(super) left: Pattern,
    /// Each running edge of that, and its use.
    pub(super) uses: Vec<(usize, Use)>,
    /// For each edge, a search that starts there.
    pub(super) routes: Vec<Vec<Hop>>,
    pub(super) demands: Vec<Demand>,
    pub(super) is_at_root: bool,
    /// The running places that it copies, discards or needs to be empty.
    pub(super) regions: Vec<Var>,
    /// Whether it copies a process or makes a replication. The copies share private names.
    pub(super) multiplies: bool,
    /// The types of the edges that it makes, and of those in its `unless` graphs.
    pub(super) makes: Vec<u32>,
    pub(super) fears: Vec<u32>,
}

/// The rules of an engine, prepared for finding safe steps.
pub struct Independence {
    /// Those of the rules come first.
    pub(super) footprints: Vec<Footprint>,
    /// For each type, the footprints and the slots that have it.
    pub(super) seeds: Vec<Vec<(usize, usize)>>,
    /// Whether some rule multiplies, makes a replication, or can leave a waiting edge that it matches.
    pub(super) multiplies: bool,
    pub(super) replicates: bool,
    pub(super) keeps_waiting: bool,
}

fn runs(layout: &Layout, pattern: &Pattern, place: Var) -> bool {
    pattern.above(place).all(|edge| layout.shape(edge.ty).body == Body::Runs)
}

impl Independence {
    /// `productions` are those of `engine`. The error names what is not analysed.
    pub fn new<'a>(
        engine: &Engine,
        productions: impl IntoIterator<Item = &'a Production>,
        watched: &[&Query],
    ) -> Result<Independence, &'static str> {
        let layout = &engine.layout;
        check_layout(engine)?;
        let (mut footprints, mut replicates, mut keeps_waiting) = (Vec::new(), false, false);
        for (rule, production) in productions.into_iter().enumerate() {
            let script = &engine.scripts[rule];
            check_rule(layout, script, production)?;
            let mut kept = script.reused.iter().flatten();
            keeps_waiting |=
                kept.any(|&at| layout.shape(script.left.edges[at].ty).body != Body::Runs);
            let mut made = script.right.edges.iter().map(|edge| layout.shape(edge.ty).role);
            let has_bang = made.any(|role| role == Role::Replicate);
            let multiplies = has_bang || !script.copies.is_empty();
            replicates |= has_bang;
            footprints
                .push(Footprint { multiplies, ..Footprint::of_rule(engine, rule, production) });
        }
        for query in watched {
            let is_plain = |edge: &PatternEdge| is_matched_as_written(layout.shape(edge.ty).role);
            if !query.pattern.edges.iter().all(is_plain) {
                return Err("a pattern with a call, a test or a process in it");
            }
            let footprint = Footprint::reading(layout, &query.pattern);
            footprints.push(Footprint {
                demands: query.demands.clone(),
                is_at_root: query.observed.is_some(),
                ..footprint
            });
        }
        let mut seeds = vec![Vec::new(); layout.shapes.len()];
        for (at, footprint) in footprints.iter().enumerate() {
            footprint
                .left
                .edges
                .iter()
                .enumerate()
                .for_each(|(slot, edge)| seeds[edge.ty.0 as usize].push((at, slot)));
        }
        let multiplies = footprints.iter().any(|it| it.multiplies);
        Ok(Independence { footprints, seeds, multiplies, replicates, keeps_waiting })
    }

    /// Whether it may matter to a step of `rule` when a spare copy of a replicated body is absorbed: the step's
    /// copies would share the private names of that one.
    pub(super) fn sees_spare_copies(&self, rule: usize, has_replication: bool) -> bool {
        self.footprints[rule].multiplies && (has_replication || self.replicates)
    }
}

fn is_matched_as_written(role: Role) -> bool {
    matches!(role, Role::Plain | Role::Sum | Role::Splice | Role::Argument(_) | Role::Owner(_))
}

fn check_layout(engine: &Engine) -> Result<(), &'static str> {
    let (layout, types) = (&engine.layout, engine.layout.types());
    let boxes = || layout.shapes.iter().filter(|shape| shape.body == Body::Runs);
    let features = [
        (boxes().any(|shape| shape.scope), "`scope` boxes"),
        (boxes().any(|shape| shape.binds != 0), "boxes that bind names"),
        (
            layout.shapes.iter().any(|shape| matches!(shape.role, Role::Quote(_))),
            "processes as arguments",
        ),
        (layout.has_subsorts, "subsorts"),
        (types.edge_types().any(|ty| types.choices(ty).is_some()), "wildcards"),
        (engine.priorities.windows(2).any(|pair| pair[0] != pair[1]), "priorities"),
    ];
    features.iter().find(|it| it.0).map_or(Ok(()), |it| Err(it.1))
}

fn check_rule(
    layout: &Layout,
    script: &Script,
    production: &Production,
) -> Result<(), &'static str> {
    let Script { left, right, names, .. } = script;
    let bound = left.binders(layout);
    let rebinds = |(name, sources): &(Var, Vec<Var>)| {
        sources.first().is_some_and(|first| bound.contains(first))
            && (sources.len() > 1 || right.uses(Node(*name as u32)))
    };
    let is_name = |place: Var| {
        let mut parts = right.edges.iter().filter(|edge| edge.at == place);
        let filled = script.moves.iter().chain(&script.copies).filter(|it| it.1 == place).count();
        match (parts.next(), parts.next(), filled) {
            (Some(only), None, 0) => {
                layout.shape(only.ty).role == Role::Splice
                    && right.edges.iter().all(|it| Some(it.at) != only.body)
            }
            (None, _, 1) => true,
            _ => false,
        }
    };
    let mut made =
        right.edges.iter().zip(&script.reused).filter(|it| it.1.is_none()).map(|it| it.0);
    let is_made_as_written = |edge: &PatternEdge| {
        let shape = layout.shape(edge.ty);
        (is_matched_as_written(shape.role) || matches!(shape.role, Role::Replicate | Role::Test(_)))
            && (!shape.path || edge.body.is_some_and(is_name))
    };
    let nests = |it: &Condition| matches!(it, Condition::Extends(_, inner) if !inner.is_empty());
    let features = [
        (production.options != Options::default(), "the options of a grammar"),
        (production.unless.iter().any(nests), "nested `unless`"),
        (
            layout.is_flat() && names.iter().any(|(_, sources)| sources.len() > 1),
            "rules that merge nodes",
        ),
        (left.edges.is_empty(), "rules with an empty left side"),
        (names.iter().any(rebinds), "rules that bind a name again"),
        (!made.all(is_made_as_written), "rules that make a path"),
    ];
    features.iter().find(|it| it.0).map_or(Ok(()), |it| Err(it.1))
}

impl Footprint {
    fn reading(layout: &Layout, left: &Pattern) -> Footprint {
        let running = (0..left.edges.len()).filter(|&slot| runs(layout, left, left.edges[slot].at));
        Footprint {
            left: left.clone(),
            uses: running.map(|slot| (slot, Use::Read)).collect(),
            routes: (0..left.edges.len()).map(|seed| route(left, seed)).collect(),
            demands: vec![Demand::Any; left.vars],
            is_at_root: false,
            regions: Vec::new(),
            multiplies: false,
            makes: Vec::new(),
            fears: Vec::new(),
        }
    }

    fn of_rule(engine: &Engine, rule: usize, production: &Production) -> Footprint {
        let (layout, script, checks) =
            (&engine.layout, &engine.scripts[rule], &engine.checks[rule]);
        let mut footprint = Footprint::reading(layout, &script.left);
        for (slot, usage) in &mut footprint.uses {
            let (edge, again) =
                (&script.left.edges[*slot], script.reused.iter().position(|&it| it == Some(*slot)));
            *usage = match again.filter(|_| layout.shape(edge.ty).body != Body::Waits) {
                Some(_) if edge.origin.is_none_or(|edge: Edge| production.reads(edge)) => Use::Read,
                Some(at)
                    if !layout.is_flat()
                        && runs(layout, &script.right, script.right.edges[at].at) =>
                {
                    Use::Move
                }
                _ => Use::Change,
            };
        }
        let regions = production.effects.iter().filter_map(|effect| match *effect {
            Effect::Discard { region }
            | Effect::Copy { region, .. }
            | Effect::Move { region, .. } => Some(region.index()),
            Effect::Substitute { .. } => None,
        });
        footprint.regions.extend(
            regions
                .chain(checks.inspected.iter().copied())
                .filter(|&it| runs(layout, &script.left, it)),
        );
        let made = script.right.edges.iter().zip(&script.reused).filter(|it| it.1.is_none());
        footprint.makes.extend(made.map(|(edge, _)| edge.ty.0));
        let feared = checks.unless.iter().flat_map(|it| &it.pattern.edges[it.first..]);
        footprint.fears.extend(feared.map(|edge: &PatternEdge| edge.ty).map(|EdgeType(ty)| ty));
        footprint
    }

    /// Whether one of the two may make an edge that the other's `unless` looks for.
    pub(super) fn may_forbid(&self, other: &Footprint) -> bool {
        self.makes.iter().any(|ty| other.fears.contains(ty))
            || other.makes.iter().any(|ty| self.fears.contains(ty))
    }
}

/// Looks inside what is found, then above it, and last beside it at the root.
fn route(pattern: &Pattern, seed: usize) -> Vec<Hop> {
    let (mut hops, mut known) = (Vec::<Hop>::new(), Vec::new());
    let mut next = Some((seed, false));
    while let Some((slot, is_above)) = next {
        let edge = &pattern.edges[slot];
        let names =
            edge.links.iter().map(|var| (known.contains(var), known.push(*var)).0).collect();
        hops.push(Hop { slot, is_above, known: names });
        known.extend(edge.body.into_iter().chain([edge.at]));
        let left = pattern
            .edges
            .iter()
            .enumerate()
            .filter(|(slot, _)| hops.iter().all(|hop| hop.slot != *slot));
        let ready = left.filter(|(_, edge)| {
            known.contains(&edge.at) || edge.body.is_some_and(|it| known.contains(&it))
        });
        let rank = |(_, edge): &(usize, &PatternEdge)| match known.contains(&edge.at) {
            true if edge.at != pattern.root => (0, false),
            true => (2, !edge.links.iter().any(|var| known.contains(var))),
            false => (1, false),
        };
        next = ready.min_by_key(rank).map(|(slot, edge)| (slot, !known.contains(&edge.at)));
    }
    hops
}
