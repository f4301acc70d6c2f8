//! A span with its minimal transitions, spelled out (Bonchi, Gadducci and Monreale, Sections 7.3
//! and 7.4).

use ambigraph_graph::{Edge, Graph, Node, TypeGraph};
use ambigraph_rewrite::{
    Condition, Effect, PartialMatch, Production, Pruned, Roots, general_transitions,
    least_pruned_matches, minimal_transitions,
    textbook::{coalesced_variants, minimal_step},
};

/// The most entries in one list of one span. Their number grows exponentially with the rule.
pub const MAX_LISTED: usize = 5_000;

/// A production, and what it takes to spell it.
#[derive(Clone, Copy)]
pub(super) struct Spanned<'a> {
    pub(super) types: &'a TypeGraph,
    pub(super) roots: &'a Roots,
    pub(super) production: &'a Production,
    /// The names of the nodes of `L`.
    pub(super) node_names: &'a [String],
}

/// A span `L ← I → R`. A graph is written as its edges, then its nodes that are on no edge.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpanListing {
    /// The production's name.
    pub name: String,
    /// The length of the rule's lists, if it has any.
    pub length: Option<usize>,
    /// `L`.
    pub left: String,
    /// `I`.
    pub interface: String,
    /// `R`, followed by the nodes that `I → R` merges, as `a = b`.
    pub right: String,
    /// What happens to whole regions, beyond the span.
    pub effects: Vec<String>,
    /// What forbids a step.
    pub unless: Vec<String>,
    /// The minimal transitions.
    pub minimal: Vec<MinimalTransition>,
    /// The other partial matches, if they were asked for, but for those that only add lone nodes
    /// to one of them.
    pub pruned: Vec<PrunedMatch>,
    /// In a variant, each set of names that it makes one, as `n = m`.
    pub alike: Vec<String>,
    /// The variants in which some names are one.
    pub coalesced: Vec<SpanListing>,
    /// Whether a list was cut short at [`MAX_LISTED`].
    pub truncated: bool,
}

/// The step of `J_D → D` with the label `J_D → F_D ← K_D`. It leads to the span's `R`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MinimalTransition {
    /// Its name. Those with the same edges differ in their primes.
    pub name: String,
    /// The rule on processes that it gives.
    pub rule: String,
    /// `D`.
    pub part: String,
    /// `J_D`.
    pub boundary: Vec<String>,
    /// `F_D`.
    pub borrowed: String,
    /// `K_D`.
    pub outputs: Vec<String>,
}

/// A partial match that gives no transition, or none that matters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrunedMatch {
    /// `D`.
    pub part: String,
    /// Why it is left out.
    pub reason: String,
}

/// The sets of edges that are rules on processes, with the rules' names.
pub(super) type Readings<'a> = [(Vec<Edge>, &'a str)];

impl Spanned<'_> {
    /// The span and its minimal transitions in the order of the `readings`, with the other partial
    /// matches if `pruned`.
    pub(super) fn listing(self, readings: &Readings<'_>, pruned: bool) -> SpanListing {
        let Spanned { types, roots, production, .. } = self;
        let mut listing = self.span();
        let mut parts = general_transitions(types, production, roots);
        // Each node that no root sort rules out may join a part, or not.
        let left = &production.left;
        let optional = |part: &PartialMatch| {
            let outside = left.nodes().filter(|node| !part.nodes.contains(node));
            outside.filter(|&node| !roots.sorts.contains(&left.sort(node))).count() as u32
        };
        let counts = parts.iter().map(|part| 2_usize.saturating_pow(optional(part)));
        listing.truncated = counts.fold(0, usize::saturating_add) > MAX_LISTED;
        if !listing.truncated {
            parts = minimal_transitions(types, production, roots);
        }

        let reading =
            |part: &PartialMatch| readings.iter().position(|(edges, _)| *edges == part.edges);
        let (mut parts, unread): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| reading(part).is_some());
        parts.sort_by_key(reading);
        parts.truncate(MAX_LISTED);
        let stem = &production.name;
        for (number, alike) in (1..).zip(parts.chunk_by(|a, b| a.edges == b.edges)) {
            for (variant, part) in alike.iter().enumerate() {
                let primes = if variant < 2 { "'".repeat(variant) } else { format!("'{variant}") };
                let rule = reading(part).map_or("", |at| readings[at].1).to_owned();
                listing.minimal.push(self.minimal(
                    format!("D_{stem}_{number}{primes}"),
                    rule,
                    part,
                ));
            }
        }

        if pruned {
            let unread =
                unread.into_iter().map(|part| (part, "no context has its hole there".into()));
            let others = least_pruned_matches(types, production, roots)
                .map(|(part, why)| (part, self.reason(why)));
            let all = unread
                .chain(others)
                .map(|(part, reason)| PrunedMatch { part: self.part(&part), reason });
            listing.pruned = all.take(MAX_LISTED + 1).collect();
            listing.truncated |=
                listing.pruned.drain(listing.pruned.len().min(MAX_LISTED)..).len() > 0;
        }
        listing
    }

    /// Adds the variants in which some of `names` are one node, such as `p_in-c`.
    pub(super) fn coalesce(
        self,
        names: &[Node],
        readings: &Readings<'_>,
        listing: &mut SpanListing,
    ) {
        let mut listed = 0;
        for variant in coalesced_variants(self.production, names) {
            if listed > MAX_LISTED {
                listing.truncated = true;
                return;
            }
            let mut node_names = vec![Vec::new(); variant.production.left.node_count()];
            for (name, image) in self.node_names.iter().zip(&variant.quotient.nodes) {
                node_names[image.index()].push(name.as_str());
            }
            let merged = node_names.iter().filter(|alike| alike.len() > 1);
            let alike = merged.map(|alike| alike.join(" = ")).collect();
            let node_names: Vec<_> = node_names.iter().map(|alike| alike.join("=")).collect();
            let moved = readings.iter().map(|(edges, rule)| {
                let mut edges: Vec<_> =
                    edges.iter().map(|&edge| variant.quotient.edge(edge)).collect();
                edges.sort_unstable();
                (edges, *rule)
            });
            let spanned =
                Spanned { production: &variant.production, node_names: &node_names, ..self };
            let variant = spanned.listing(&moved.collect::<Vec<_>>(), false);
            listed += variant.minimal.len().max(1);
            listing.truncated |= variant.truncated;
            listing.coalesced.push(SpanListing { alike, ..variant });
        }
    }

    fn name(self, node: Node) -> String {
        self.node_names[node.index()].clone()
    }

    fn span(self) -> SpanListing {
        let Production { left, interface, right, l, r, .. } = self.production;
        // A node of `R` goes by the names of the nodes that it comes from.
        let sources = |node| {
            interface
                .nodes()
                .filter(move |&kept| r.node(kept) == node)
                .map(|kept| self.name(l.node(kept)))
        };
        let in_right =
            |node: Node| sources(node).next().unwrap_or_else(|| format!("new{}", node.index()));
        let classes = right.nodes().map(|node| sources(node).collect::<Vec<_>>());
        let merges = classes.filter(|class| class.len() > 1).map(|class| class.join(" = "));
        let effects = self.production.effects.iter().map(|effect| match *effect {
            Effect::Discard { region } => format!("discard what is below {}", self.name(region)),
            Effect::Copy { region, into } => {
                format!("copy what is below {} to {}", self.name(region), in_right(into))
            }
            Effect::Move { region, into } => {
                format!("move what is below {} to {}", self.name(region), in_right(into))
            }
            Effect::Substitute { region, name } => {
                let name = self.name(name);
                let what = if name.starts_with(char::is_uppercase) { "process" } else { "message" };
                format!("put the {what} below {} for {name}", self.name(region))
            }
        });
        let unless = self.production.unless.iter().filter_map(|condition| match *condition {
            Condition::Knows { region, scope } => Some(format!(
                "what is below {} uses a name of {}",
                self.name(region),
                self.name(scope)
            )),
            Condition::Same(one, other) => {
                Some(format!("{} and {} are one name", self.name(one), self.name(other)))
            }
            Condition::Private(name) => Some(format!("{} is private", self.name(name))),
            Condition::Extends(..) => None,
        });
        SpanListing {
            name: format!("p_{}", self.production.name),
            left: self.graph(left, |node| self.name(node)),
            interface: self.graph(interface, |node| self.name(l.node(node))),
            right: merges
                .fold(self.graph(right, in_right), |text, merge| format!("{text}, {merge}")),
            effects: effects.collect(),
            unless: unless.collect(),
            ..SpanListing::default()
        }
    }

    fn minimal(self, name: String, rule: String, part: &PartialMatch) -> MinimalTransition {
        let step = minimal_step(self.production, part, |node| self.name(node));
        let in_left = step.l_g_plus.preimages();
        let in_f = |node| self.name(in_left.node(step.f_g_plus.node(node)).expect("`G⁺` is `L`"));
        MinimalTransition {
            name,
            rule,
            part: self.part(part),
            boundary: part.boundary.iter().map(|&node| self.name(node)).collect(),
            borrowed: self.graph(&step.f, in_f),
            outputs: step.k_f.nodes.iter().map(|&node| in_f(node)).collect(),
        }
    }

    fn reason(self, pruned: Pruned) -> String {
        let anchor = self.roots.anchor.map_or("", |anchor| self.types.edge_name(anchor));
        match pruned {
            Pruned::NoEdge => "it has no edge that tells one graph from another".into(),
            Pruned::NoAnchor => {
                format!("it lacks {anchor}, and borrowing a second one changes nothing")
            }
            Pruned::TwoRoots(a, b) => {
                format!(
                    "{} and {} are on its boundary, but only one can be the root",
                    self.name(a),
                    self.name(b)
                )
            }
            Pruned::BelowAnEdge(node) => {
                format!(
                    "{} is on its boundary, but lies below an edge, so it is no root",
                    self.name(node)
                )
            }
            Pruned::OffTheAnchor(node) => {
                format!(
                    "{} is on its boundary, but the root is the node with {anchor}",
                    self.name(node)
                )
            }
            other => format!("{other:?}"),
        }
    }

    fn part(self, part: &PartialMatch) -> String {
        self.items(&self.production.left, &part.nodes, &part.edges, |node| self.name(node))
    }

    fn graph(self, graph: &Graph, name: impl Fn(Node) -> String) -> String {
        self.items(
            graph,
            &graph.nodes().collect::<Vec<_>>(),
            &graph.edges().collect::<Vec<_>>(),
            name,
        )
    }

    /// `amb(a, p; q, n), m`: a semicolon parts an edge's sources from its targets.
    fn items(
        self,
        graph: &Graph,
        nodes: &[Node],
        edges: &[Edge],
        name: impl Fn(Node) -> String,
    ) -> String {
        let list =
            |nodes: &[Node]| nodes.iter().map(|&node| name(node)).collect::<Vec<_>>().join(", ");
        let written = edges.iter().map(|&edge| {
            let ty = graph.edge_type(edge);
            let (sources, targets) = graph.tentacles(edge).split_at(self.types.source_count(ty));
            let between = if sources.is_empty() || targets.is_empty() { "" } else { "; " };
            format!("{}({}{between}{})", self.types.edge_name(ty), list(sources), list(targets))
        });
        let alone = nodes
            .iter()
            .filter(|node| !edges.iter().any(|&edge| graph.tentacles(edge).contains(node)));
        let items: Vec<_> = written.chain(alone.map(|&node| name(node))).collect();
        if items.is_empty() { "0".into() } else { items.join(", ") }
    }
}
