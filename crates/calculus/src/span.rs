//! From a rule's two terms to its span (Bonchi, Gadducci and Monreale, Section 6).
//!
//! Both sides are encoded with each variable as a bare place. `I` keeps the roots, the names and
//! those places, and the right leg takes each to where the right side has it. So firing a prefix
//! merges its continuation's nodes with the roots, and receiving a name merges two names.

use ambigraph_graph::{Edge, Graph, Morphism, Node};
use ambigraph_rewrite::{Effect, Production};
use ambigraph_syntax::{Diagnostic, Located, Name, RuleDecl};

use crate::conditions::{knows, name_conditions};
use crate::encode::{Encoding, Holds, Mode, ROOTS, Replacement, Site, encode, find};
use crate::rule::{Rule, fault};
use crate::vocabulary::{ACTIVATION, GO, NAME, Vocabulary};

struct Sides<'a> {
    left: &'a Located,
    right: &'a Located,
    l: &'a Encoding,
    r: &'a Encoding,
    /// `R`, with the nodes that only `I` gives it.
    graph: Graph,
    /// Where each kept node of `L` goes. One that is kept but unused gets its node at the end.
    image: Vec<Option<Node>>,
    effects: Vec<Effect>,
}

pub(crate) fn span(
    vocabulary: &Vocabulary,
    decl: &RuleDecl,
    left: Located,
    right: Located,
    scoped: bool,
) -> Result<Rule, Diagnostic> {
    let [l, r] = [&left, &right].map(|side| encode(vocabulary, &side.term, Mode::Rule { scoped }));
    let mut image = vec![None; l.graph.node_count()];
    image[..2].copy_from_slice(&[Some(ROOTS.0), Some(ROOTS.1)]);
    let mut sides = Sides {
        left: &left,
        right: &right,
        l: &l,
        r: &r,
        graph: r.graph.clone(),
        image,
        effects: Vec::new(),
    };
    sides.check_variables()?;
    sides.free_names()?;
    for (name, node) in &l.bound {
        sides.bound_name(vocabulary, name, *node)?;
    }
    for site in &l.sites {
        sides.variable(site, is_shared_scope(vocabulary, &l.graph, site.place.process))?;
    }
    let mut unless = name_conditions(&l, &decl.provisos)?;
    for condition in &decl.unless {
        unless.push(knows(vocabulary, &l, condition)?);
    }

    let Sides { mut graph, image, effects, .. } = sides;
    let (mut interface, mut to_left, mut to_right) =
        (Graph::default(), Morphism::default(), Morphism::default());
    let holds_variable = |node| {
        l.sites.iter().any(|site| [site.place.activation, site.place.process].contains(&node))
    };
    for node in l.graph.nodes() {
        let sort = l.graph.sort(node);
        if image[node.index()].is_some() || sort == NAME || holds_variable(node) {
            interface.add_node(sort);
            to_left.nodes.push(node);
            to_right.nodes.push(image[node.index()].unwrap_or_else(|| graph.add_node(sort)));
        }
    }
    interface.add_edge(GO, [ROOTS.0]);
    to_left.edges.push(Edge(0));
    to_right.edges.push(Edge(0));

    let mut created = vec![None; graph.node_count()];
    for (name, node) in r.restricted.iter().chain(&r.bound) {
        created[node.index()] = Some(name.clone());
    }
    let free = l.free.clone();
    let (name, node_names) = (decl.name.name.to_string(), node_names(&l));
    let production = Production {
        name: name.clone(),
        left: l.graph,
        interface,
        right: graph,
        l: to_left,
        r: to_right,
        unless,
        effects,
        ..Production::default()
    };
    let (left, right) = (left.term, right.term);
    Ok(Rule {
        name,
        declaration: 0,
        extra: decl.extra,
        left,
        right,
        production,
        node_names,
        free,
        origin: l.origins,
        length: None,
        created,
    })
}

/// Whether `place` is the body of a `scope` box, and has an operator in it.
fn is_shared_scope(vocabulary: &Vocabulary, left: &Graph, place: Node) -> bool {
    let opens = |edge| {
        let (layout, ty) = (&vocabulary.layout, left.edge_type(edge));
        layout.shape(ty).scope && layout.split(ty, left.tentacles(edge)).1 == Some(place)
    };
    left.edges().any(opens) && left.edges().any(|edge| left.tentacles(edge).get(1) == Some(&place))
}

fn describe(holds: Holds) -> &'static str {
    match holds {
        Holds::Processes => "a process",
        Holds::Summands => "the rest of a sum",
        Holds::Message => "a message",
    }
}

impl<'a> Sides<'a> {
    fn on_left(&self, name: &Name) -> Option<&'a Site> {
        self.l.sites.iter().find(|site| site.name == *name)
    }

    fn check_variables(&self) -> Result<(), Diagnostic> {
        for (at, site) in self.l.sites.iter().enumerate() {
            let name = &site.name;
            for earlier in &self.l.sites[..at] {
                let reason = if earlier.name == *name {
                    format!(
                        "`{name}` stands twice on the left: a rule cannot test that two processes are equal"
                    )
                } else if earlier.place.process == site.place.process {
                    format!(
                        "`{}` and `{name}` stand side by side: a rule cannot split a process in two",
                        earlier.name
                    )
                } else {
                    continue;
                };
                return Err(fault(self.left, site.index, reason));
            }
        }
        for site in &self.r.sites {
            let (name, here) = (&site.name, |reason| Err(fault(self.right, site.index, reason)));
            let Some(source) = self.on_left(name) else {
                return here(format!("the variable `{name}` is on the right alone"));
            };
            if source.place.holds != site.place.holds {
                let [was, is] = [source, site].map(|site| describe(site.place.holds));
                return here(format!("`{name}` is {was} on the left, but stands for {is} here"));
            }
            if let Some((formal, _)) =
                site.substitution.iter().find(|(formal, _)| find(&source.under, formal).is_none())
            {
                return here(format!(
                    "`{formal}` cannot be replaced: the left side does not bind it in `{name}`"
                ));
            }
        }
        Ok(())
    }

    fn free_names(&mut self) -> Result<(), Diagnostic> {
        for (name, node) in &self.r.free {
            let Some(source) = find(&self.l.free, name) else {
                let graph = &self.r.graph;
                let user = graph.edges().find(|&edge| graph.tentacles(edge).contains(node));
                let index =
                    user.and_then(|edge| self.r.origins[edge.index()]).unwrap_or(usize::MAX);
                let reason = match find(&self.l.bound, name) {
                    Some(_) => format!("`{name}` is bound on the left, and would escape here"),
                    None => format!(
                        "the name `{name}` is on the right alone: write `(new {name})` to create it"
                    ),
                };
                return Err(fault(self.right, index, reason));
            };
            self.image[source.index()] = Some(*node);
        }
        Ok(())
    }

    /// Every variable below a binder must say what becomes of its name, and all the same: it is
    /// replaced, or bound again.
    fn bound_name(
        &mut self,
        vocabulary: &Vocabulary,
        name: &Name,
        node: Node,
    ) -> Result<(), Diagnostic> {
        let innermost = |site: &Site| {
            site.under.iter().rev().find(|(other, _)| other == name).map(|&(_, node)| node)
        };
        let below = |site: &&Site| {
            self.on_left(&site.name)
                .is_some_and(|source| source.under.iter().any(|&(_, n)| n == node))
        };
        let mut fate: Option<(Replacement, usize)> = None;
        for site in self.r.sites.iter().filter(below) {
            let here = |reason| fault(self.right, site.index, reason);
            if self.on_left(&site.name).and_then(innermost) != Some(node) {
                return Err(here(format!(
                    "the left side binds `{name}` twice above `{}`: rename one",
                    site.name
                )));
            }
            let replaced = site
                .substitution
                .iter()
                .find(|(formal, _)| formal == name)
                .map(|(_, by)| by.clone());
            let Some(this) = replaced.or(innermost(site).map(Replacement::Name)) else {
                let (variable, by) = (&site.name, if name.is_capitalised() { "R" } else { "m" });
                return Err(here(format!(
                    "`{name}` would escape from its binder in `{variable}`: replace it, as in `{variable}{{{by}/{name}}}`"
                )));
            };
            if fate.get_or_insert((this.clone(), site.index)).0 != this {
                return Err(here(format!("`{name}` must become the same thing wherever it goes")));
            }
        }
        let (holds, what) = match name.is_capitalised() {
            true => (Holds::Processes, "process"),
            false => (Holds::Message, "message"),
        };
        match fate {
            None => {}
            Some((Replacement::Name(other), _)) => self.image[node.index()] = Some(other),
            Some((Replacement::Variable(variable), index)) => {
                let here = |reason| Err(fault(self.right, index, reason));
                let Some(source) = self
                    .on_left(&variable)
                    .filter(|site| site.place.holds == holds && site.under.is_empty())
                else {
                    return here(format!(
                        "the left side has no {what} `{variable}` outside its binders"
                    ));
                };
                let region = source.place.process;
                if region == ROOTS.1 {
                    return here(format!(
                        "`{variable}` stands for the whole context, and cannot be substituted"
                    ));
                }
                if is_shared_scope(vocabulary, &self.l.graph, region) {
                    return here(format!(
                        "`{variable}` may share private names with the operator beside it, so it cannot be substituted"
                    ));
                }
                self.effects.push(Effect::Substitute { region, name: node });
            }
            Some((Replacement::Path, index)) => {
                let reason = match holds {
                    Holds::Message => {
                        "a rule can substitute a name or a message variable, not a path"
                    }
                    _ => "a rule can substitute a process variable, not a larger process",
                };
                return Err(fault(self.right, index, reason));
            }
        }
        Ok(())
    }

    /// The span moves a variable to one of its places on the right; the others get copies.
    fn variable(&mut self, source: &Site, is_shared_scope: bool) -> Result<(), Diagnostic> {
        let (name, region) = (&source.name, source.place.process);
        let sites: Vec<&Site> = self.r.sites.iter().filter(|site| site.name == *name).collect();
        if region == ROOTS.1 && !matches!(sites[..], [only] if only.place.process == ROOTS.1) {
            let reason = format!(
                "`{name}` stands beside the redex, for the whole context: it must stay there, once"
            );
            return Err(fault(self.left, source.index, reason));
        }
        let Some(first) = sites.first() else {
            self.effects.push(Effect::Discard { region });
            return Ok(());
        };
        let activation = &mut self.image[source.place.activation.index()];
        let fits = |site: &Site| activation.is_none_or(|node| node == site.place.activation);
        let Some(moved) = sites.iter().find(|site| site.place.is_quoted || fits(site)) else {
            let reason = if source.place.activation == ROOTS.0 {
                format!(
                    "`{name}` is running on the left, and the encoding cannot make it wait under a prefix or a test: put it in a `process` parameter"
                )
            } else {
                format!(
                    "`{name}` waits under one prefix with another variable, and the encoding cannot part them"
                )
            };
            return Err(fault(self.right, first.index, reason));
        };
        // The span would take along all else that has the same activation node.
        let beside =
            self.l.sites.iter().filter(|it| it.place.activation == source.place.activation);
        if moved.place.is_quoted && (!fits(moved) || beside.count() > 1) {
            self.effects.push(Effect::Move { region, into: moved.place.process });
        } else {
            *activation = Some(moved.place.activation);
            self.image[region.index()] = Some(moved.place.process);
        }
        // The box's other parts may share its private names, which only one copy can keep.
        if is_shared_scope && moved.index != first.index {
            let reason = format!(
                "the first `{name}` takes the private names of its `scope` box along, so it cannot be a copy that waits: write that later"
            );
            return Err(fault(self.right, first.index, reason));
        }
        let copies = sites.iter().filter(|site| site.index != moved.index);
        self.effects.extend(copies.map(|site| Effect::Copy { region, into: site.place.process }));
        Ok(())
    }
}

fn node_names(l: &Encoding) -> Vec<String> {
    let mut counts = [0, 0];
    let name = |node: Node| {
        let spelled =
            l.free.iter().chain(&l.bound).find(|(_, other)| *other == node).map(|(name, _)| name);
        let site = l.sites.iter().find(|site| site.place.process == node && node != ROOTS.1);
        if let Some(name) = spelled.or(site.map(|site| &site.name)) {
            return name.to_string();
        }
        let (letter, count) = if l.graph.sort(node) == ACTIVATION {
            ("a", &mut counts[0])
        } else {
            ("p", &mut counts[1])
        };
        let numbered = std::iter::repeat_with(|| {
            *count += 1;
            if *count == 1 { letter.to_owned() } else { format!("{letter}{}", *count - 1) }
        });
        // The rule's own names may be `a` or `p1` too.
        let unused = |name: &String| l.free.iter().chain(&l.bound).all(|(own, _)| **own != **name);
        numbered.into_iter().find(unused).unwrap_or_default()
    };
    l.graph.nodes().map(name).collect()
}
