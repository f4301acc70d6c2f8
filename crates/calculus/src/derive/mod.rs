//! The labelled semantics of a calculus, derived from its reduction rules alone.
//!
//! This follows Bonchi, Gadducci and Monreale in three steps:
//!
//! 1. each span has a few minimal transitions (Section 7.4): [`SpanListing`];
//! 2. those with the same edges are one rule on processes (Section 8.2): [`LtsRule`];
//! 3. each such rule is an axiom, or follows from another through a box, and it is closed under
//!    parallel composition and restriction (Section 9): [`SosRule`].

mod cut;
mod inference;
mod lts;
mod sos;
mod spans;
mod terms;
mod twins;

use std::collections::HashSet;

use ambigraph_syntax::Name;

pub use inference::{Formula, Inference};
pub use lts::{LtsRule, SideCondition};
pub use sos::{Premise, Replacement, Shape, SosRule};
pub use spans::{MAX_LISTED, MinimalTransition, PrunedMatch, SpanListing};

pub(crate) use twins::name_twins_alike;

use crate::{BORROWED_LIST, Calculus, Minimal, Rule};
use cut::Cut;
use spans::Spanned;

/// How to show the rules that have lists, which stand for one rule for each length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lists {
    /// Once, with `v*` for a list. Their spans are shown for lists of one name.
    #[default]
    Schematic,
    /// Once for each length up to [`BORROWED_LIST`].
    Spread,
}

/// All that is derived from some of a calculus's reductions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derived {
    /// The spans, with their minimal transitions.
    pub spans: Vec<SpanListing>,
    /// The rules of the LTS `D`.
    pub rules: Vec<LtsRule>,
    /// The rules of the LTS `S`.
    pub sos: Vec<SosRule>,
}

/// The labelled semantics of a calculus.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Presentation {
    /// What the ordinary rules give.
    pub core: Derived,
    /// What the `extra` rules and replication add.
    pub extra: Derived,
}

impl Presentation {
    /// Derives the semantics of `calculus`. The pruned partial matches are listed if `pruned`.
    pub fn of(calculus: &Calculus, lists: Lists, pruned: bool) -> Presentation {
        let mut presentation = Presentation::default();
        let mut actions = sos::Actions::default();
        let shown = |rule: &Rule| match (rule.length, lists) {
            (None, _) => true,
            (Some(length), Lists::Schematic) => length == 1,
            (Some(length), Lists::Spread) => length <= BORROWED_LIST,
        };
        for (index, rule) in calculus.rules().iter().enumerate().filter(|(_, rule)| shown(rule)) {
            let mut minimal: Vec<_> =
                calculus.minimal().iter().filter(|m| m.rule == index).collect();
            // The paper's order, in which a part comes before the box that holds it.
            minimal.sort_by_key(|m| (m.part.edges.last(), m.part.edges.len()));
            let listing = span_listing(calculus, rule, &minimal, pruned);
            let mut named = HashSet::new();
            minimal.retain(|m| named.insert(&m.name));
            let cuts: Vec<_> = minimal.iter().map(|m| Cut::new(calculus, rule, m, lists)).collect();

            let derived = if rule.extra { &mut presentation.extra } else { &mut presentation.core };
            derived.rules.extend(cuts.iter().map(|cut| LtsRule::of(cut, &listing)));
            derived.sos.extend(actions.rules(&cuts, calculus.signature(), lists));
            derived.spans.push(listing);
        }
        for derived in [&mut presentation.core, &mut presentation.extra] {
            derived.rules.sort_by_key(|rule| !rule.is_silent());
        }
        presentation.core.sos.extend(sos::silent_closure(calculus.signature(), lists));
        presentation.core.sos.extend(sos::tests(calculus.signature()));
        presentation.extra.sos.extend(sos::replication(calculus.signature()));
        for derived in [&mut presentation.core, &mut presentation.extra] {
            derived.sos.sort_by_key(|rule| rule.action != Some(sos::SILENT));
        }
        presentation
    }
}

fn span_listing(
    calculus: &Calculus,
    rule: &Rule,
    minimal: &[&Minimal],
    pruned: bool,
) -> SpanListing {
    let free = rule.left.free_names();
    let left = &rule.production.left;
    let is_free = |name: &str| free.contains(&Name::from(name));
    let names = left.nodes().filter(|&node| {
        calculus.types().sort_name(left.sort(node)) == "name"
            && is_free(&rule.node_names[node.index()])
    });
    let spanned = Spanned {
        types: calculus.types(),
        roots: &calculus.roots(),
        production: &rule.production,
        node_names: &rule.node_names,
    };
    let readings: Vec<_> =
        minimal.iter().map(|m| (m.part.edges.clone(), m.name.as_str())).collect();
    let mut listing = spanned.listing(&readings, pruned);
    spanned.coalesce(&names.collect::<Vec<_>>(), &readings, &mut listing);
    listing.length = rule.length;
    listing
}
