//! Rewriting with borrowed contexts.

use ambigraph_graph::{
    Cospan, Graph, Host, Interfaced, Morphism, Node, initial_pushout, pullback, pushout,
    pushout_complement,
};

use super::is_forbidden;
use crate::{PartialMatch, Production};

/// The diagram of a step with a borrowed context (Bonchi, Gadducci and Monreale, Fig. 4).
///
/// ```text
/// D ───▶ L ◀─── I ───▶ R
/// │  PO  │  PO  │  PO  │
/// ▼      ▼      ▼      ▼
/// G ───▶ G⁺◀─── C ───▶ H
/// ▲  PO  ▲  PB  ▲     ▲
/// │      │      │    ╱
/// J ───▶ F ◀─── K ──╯
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BorrowedStep<'a> {
    /// `L ← I → R`.
    pub production: &'a Production,
    /// `J → G`.
    pub source: Interfaced,
    /// `D`, the part of `L` that `G` has.
    pub d: Graph,
    /// `G⁺`, which is `G` with the rest of `L`.
    pub g_plus: Graph,
    /// `C`, what the step leaves alone.
    pub c: Graph,
    /// `H`.
    pub h: Graph,
    /// `J`.
    pub j: Graph,
    /// `F`, the borrowed context. Its first nodes are those of `J`.
    pub f: Graph,
    /// `K`, what is left of `F`.
    pub k: Graph,
    /// `D → L`.
    pub d_l: Morphism,
    /// `D → G`.
    pub d_g: Morphism,
    /// `L → G⁺`.
    pub l_g_plus: Morphism,
    /// `I → C`.
    pub i_c: Morphism,
    /// `R → H`.
    pub r_h: Morphism,
    /// `G → G⁺`.
    pub g_g_plus: Morphism,
    /// `C → G⁺`.
    pub c_g_plus: Morphism,
    /// `C → H`.
    pub c_h: Morphism,
    /// `J → G`.
    pub j_g: Morphism,
    /// `F → G⁺`.
    pub f_g_plus: Morphism,
    /// `K → C`.
    pub k_c: Morphism,
    /// `J → F`.
    pub j_f: Morphism,
    /// `K → F`.
    pub k_f: Morphism,
}

/// The step of `J → G` through the span of monos `G ← D → L` (Bonchi, Gadducci and Monreale,
/// Definition 4.3). There is none if either complement, `C` or `F`, does not exist.
pub fn borrowed_step<'a>(
    production: &'a Production,
    source: &Interfaced,
    (d, d_l): (Graph, Morphism),
    d_g: Morphism,
) -> Option<BorrowedStep<'a>> {
    let (j, j_g) = source.input();

    // Complete the partial match, and rewrite as in Definition 4.2.
    let g_plus = pushout(&source.graph, &d_g, &production.left, &d_l);
    let c = pushout_complement(&production.l, &g_plus.right, &g_plus.graph).ok()?;
    let h = pushout(&c.graph, &c.first, &production.right, &production.r);

    // What was added must be glued on through `J`. What survives of it is the new interface.
    let f = pushout_complement(&j_g, &g_plus.left, &g_plus.graph).ok()?;
    let k = pullback(&f.graph, &f.second, &c.graph, &c.second);

    Some(BorrowedStep {
        production,
        source: source.clone(),
        d,
        g_plus: g_plus.graph,
        c: c.graph,
        h: h.graph,
        j,
        f: f.graph,
        k: k.graph,
        d_l,
        d_g,
        l_g_plus: g_plus.right,
        i_c: c.first,
        r_h: h.right,
        g_g_plus: g_plus.left,
        c_g_plus: c.second,
        c_h: h.left,
        j_g,
        f_g_plus: f.second,
        k_c: k.right,
        j_f: f.first,
        k_f: k.left,
    })
}

/// The steps through every mono from `part` to `G` for which `G⁺` has no `unless` graph.
pub fn borrowed_steps<'a>(
    production: &'a Production,
    source: &Interfaced,
    part: &PartialMatch,
) -> Vec<BorrowedStep<'a>> {
    let d = production.left.subgraph(part.nodes.clone(), part.edges.clone());
    let host = Host::new(&source.graph);
    let steps =
        host.matches(&d.0).filter_map(|d_g| borrowed_step(production, source, d.clone(), d_g));
    steps
        .filter(|step| !is_forbidden(production, &Host::new(&step.g_plus), &step.l_g_plus))
        .collect()
}

/// The minimal transition of a partial match: the step of `J_D → D` itself, whose label is
/// `J_D → F_D ← K_D` and whose result is `R` (Bonchi, Gadducci and Monreale, Fig. 14).
///
/// `name` gives the name of a node of `L`.
pub fn minimal_step<'a>(
    production: &'a Production,
    part: &PartialMatch,
    name: impl Fn(Node) -> String,
) -> BorrowedStep<'a> {
    let (d, d_l) = production.left.subgraph(part.nodes.clone(), part.edges.clone());
    let boundary = initial_pushout(&d, &d_l, &production.left).inclusion.nodes;
    let interface = boundary.into_iter().map(|node| (name(d_l.node(node)), node)).collect();
    let (source, d_g) = (Interfaced { graph: d.clone(), interface }, Morphism::identity(&d));
    borrowed_step(production, &source, (d, d_l), d_g).expect("`G⁺` is `L`, and `J` the boundary")
}

impl BorrowedStep<'_> {
    /// The label `J → F ← K` and the target `K → H`, with only the nodes of `K` as an interface.
    ///
    /// A node of `J` keeps its name. `name` gives that of a borrowed node of `L`.
    pub fn transition(&self, mut name: impl FnMut(Node) -> String) -> (Cospan, Interfaced) {
        let in_l = self.l_g_plus.preimages();
        let inputs = self.source.interface.iter().map(|(name, _)| name.clone());
        let borrowed = self.f_g_plus.nodes[self.j.node_count()..].iter();
        let borrowed = borrowed.map(|&node| name(in_l.node(node).expect("`L` lent it")));
        let names: Vec<String> = inputs.chain(borrowed).collect();

        let k = || self.k_f.nodes.iter().map(|node| names[node.index()].clone());
        let label = Cospan {
            inputs: names.iter().cloned().zip(self.j_f.nodes.iter().copied()).collect(),
            graph: self.f.clone(),
            outputs: k().zip(self.k_f.nodes.iter().copied()).collect(),
        };
        let interface = k().zip(self.k_c.then(&self.c_h).nodes).collect();
        (label, Interfaced { graph: self.h.clone(), interface })
    }
}
