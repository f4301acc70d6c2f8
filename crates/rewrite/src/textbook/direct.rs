//! Double-pushout steps on graphs with interfaces.

use ambigraph_graph::{Graph, Host, Interfaced, Morphism, pushout, pushout_complement};

use super::is_forbidden;
use crate::Production;

/// The diagram of a direct derivation (Bonchi, Gadducci and Monreale, Fig. 3).
///
/// ```text
/// L ◀─── I ───▶ R
/// │  PO  │  PO  │
/// ▼      ▼      ▼
/// G ◀─── C ───▶ H
///  ▲     ▲     ▲
///   ╰─── J ───╯
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation<'a> {
    /// `L ← I → R`.
    pub production: &'a Production,
    /// `J → G`.
    pub source: &'a Interfaced,
    /// `C`, what the step leaves alone.
    pub c: Graph,
    /// `J → H`.
    pub target: Interfaced,
    /// The match `L → G`.
    pub l_g: Morphism,
    /// `I → C`.
    pub i_c: Morphism,
    /// The comatch `R → H`.
    pub r_h: Morphism,
    /// `C → G`.
    pub c_g: Morphism,
    /// `C → H`.
    pub c_h: Morphism,
    /// `J → C`.
    pub j_c: Morphism,
}

/// The direct derivation from `J → G` through the match `L → G` (Bonchi, Gadducci and Monreale,
/// Definition 4.2). There is none if an edge would dangle or a node of `J` be deleted.
pub fn direct_derivation<'a>(
    production: &'a Production,
    source: &'a Interfaced,
    l_g: Morphism,
) -> Option<Derivation<'a>> {
    let (_, j_g) = source.input();
    let c = pushout_complement(&production.l, &l_g, &source.graph).ok()?;
    let h = pushout(&c.graph, &c.first, &production.right, &production.r);
    let j_c = j_g.factor_through(&c.second)?;

    let names = source.interface.iter().map(|(name, _)| name.clone());
    let interface = names.zip(j_c.then(&h.left).nodes).collect();
    Some(Derivation {
        production,
        source,
        c: c.graph,
        target: Interfaced { graph: h.graph, interface },
        l_g,
        i_c: c.first,
        r_h: h.right,
        c_g: c.second,
        c_h: h.left,
        j_c,
    })
}

/// The direct derivations through every injective match that no `unless` graph forbids.
pub fn derivations<'a>(production: &'a Production, source: &'a Interfaced) -> Vec<Derivation<'a>> {
    let host = Host::new(&source.graph);
    let allowed = host.matches(&production.left).filter(|m| !is_forbidden(production, &host, m));
    allowed.filter_map(|l_g| direct_derivation(production, source, l_g)).collect()
}
