//! The critical pairs of a calculus: the overlaps of its left sides that are trees, read back as terms.
//!
//! `n[in m.P | Q] | m[R]` and `open k.S | k[T]` can share the box `m`, which makes `k` and `m` one name. With a
//! variable for the rest of each place, that is `n[in m.P | Q] | m[R] | open m.S`.
//!
//! Names are made one only where shared edges force it, and any further ones may be equal too. Two steps that
//! share no edge are tried one inside the other, for a rule that copies or discards what runs in a box.

use std::sync::Arc;

use ambigraph_engine::{Body, Role};
use ambigraph_graph::{Edge, Graph, Morphism, Node, Pushout};
use ambigraph_rewrite::textbook::{Gluing, Interference, TooManyOverlaps, edge_gluings};
use ambigraph_rewrite::{Effect, Production};
use ambigraph_syntax::{Name, Names, Replication, Term, fresh};
use hashbrown::HashSet;

use super::{Conflict, Conflicts};
use crate::decode::{Spelling, decode};
use crate::encode::ROOTS;
use crate::vocabulary::{ACTIVATION, GO, NAME, PROCESS};
use crate::{Calculus, Rule, State, Step};

/// The lengths of lists that are tried, in this order. With none a rule may discard, and with two it may copy.
const LENGTHS: [usize; 3] = [1, 2, 0];

/// Finding so many steps takes about as long as trying an overlap.
const STEPS_PER_OVERLAP: usize = 4;

impl Calculus {
    pub(super) fn conflicts(self: &Arc<Self>) -> Conflicts {
        let rank = |rule: &Rule| LENGTHS.iter().position(|&it| it == rule.length.unwrap_or(1));
        let (mut all, declarations) = (
            Conflicts { unanalysed: self.unanalysed(), ..Conflicts::default() },
            &self.file().rules,
        );
        let instances = |declaration: usize| {
            let is_tried = |&at: &usize| {
                self.rules[at].declaration == declaration && rank(&self.rules[at]).is_some()
            };
            let mut instances = Vec::from_iter((0..self.rules.len()).filter(is_tried));
            instances.sort_by_key(|&at| rank(&self.rules[at]));
            instances
        };
        for (first, second) in (0..declarations.len())
            .flat_map(|it| (it..declarations.len()).map(move |other| (it, other)))
        {
            let (ones, others) = (instances(first), instances(second));
            let names = [first, second].map(|at| declarations[at].name.name.to_string());
            all.add(names.each_ref(), |budget| {
                let (mut pairs, mut listed) = (Vec::new(), HashSet::new());
                for rules in
                    ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other]))
                {
                    for (shape, gluing) in self.gluings(rules, budget)? {
                        let mirror = (first == second).then(|| shape.mirrored());
                        if !listed.contains(&shape)
                            && let Some(pair) = self.conflict(rules, (&shape, &gluing), budget)?
                        {
                            listed.extend(mirror.into_iter().chain([shape]));
                            pairs.push(pair);
                        }
                    }
                }
                Ok::<_, TooManyOverlaps>(pairs)
            });
        }
        all
    }

    fn unanalysed(&self) -> Vec<String> {
        let (file, shapes) = (
            self.file(),
            Vec::from_iter(self.types().edge_types().map(|ty| self.vocabulary.layout.shape(ty))),
        );
        let knows = file.rules.iter().find(|rule| !rule.unless.is_empty());
        let is_multiple = |rule: &Rule| {
            let Production { right, effects, .. } = &rule.production;
            effects.iter().any(|it| matches!(it, Effect::Copy { .. }))
                || right.edges().any(|it| {
                    matches!(self.shape(right, it).role, Role::Replicate | Role::Quote(_))
                })
        };
        let copies = self.rules.iter().any(is_multiple);
        let features = [
            knows.map(|rule| format!("The rule `{}` has `unless … knows`. A step that changes which private names are known is not listed.", rule.name.name)),
            file.signature.operators.iter().find(|it| it.scope).map(|it| format!("The box `{}` is a `scope`. Steps that conflict only over where a private name is bound are not listed.", it.name)),
            shapes.iter().any(|it| it.body == Body::Runs && it.binds != 0).then(|| "A box binds a name. What a substitution does to the steps inside it is not listed.".into()),
            (copies && file.signature.replication != Replication::None).then(|| "A rule copies, replicates or sends a process, and there is replication. Steps that conflict only over a spare copy are not listed.".into()),
        ];
        features.into_iter().flatten().collect()
    }

    /// Each way to glue two left sides in which both run.
    fn gluings(
        &self,
        rules: [usize; 2],
        budget: &mut usize,
    ) -> Result<Vec<(Shape, Gluing)>, TooManyOverlaps> {
        let [one, other] = rules.map(|rule| &self.rules[rule].production.left);
        let mut all = Vec::new();
        for gluing in edge_gluings(one, other, |sort| sort == NAME, budget)? {
            let [(anchor, _), shared @ ..] = &gluing.edges[..] else { continue };
            if one.edge_type(*anchor) == GO && !shared.is_empty() {
                all.push((Shape { shared: shared.to_vec(), host: None }.sorted(), gluing));
            } else if one.edge_type(*anchor) == GO {
                for (side, left) in [one, other].into_iter().enumerate() {
                    let boxes = left.edges().filter(|&it| {
                        self.shape(left, it).body == Body::Runs && left.tentacles(it)[0] == ROOTS.0
                    });
                    for (edge, place) in boxes.map(|edge| (edge, left.tentacles(edge)[2])) {
                        let mut nested = gluing.clone();
                        nested.nodes.push(if side == 0 {
                            (place, ROOTS.1)
                        } else {
                            (ROOTS.1, place)
                        });
                        all.push((Shape { shared: Vec::new(), host: Some((side, edge)) }, nested));
                    }
                }
            }
        }
        Ok(all)
    }

    fn shape(&self, graph: &Graph, edge: Edge) -> &ambigraph_engine::Shape {
        self.vocabulary.layout.shape(graph.edge_type(edge))
    }

    /// The conflict at an overlap, if that is a process with both steps and they are not independent.
    fn conflict(
        self: &Arc<Self>,
        rules: [usize; 2],
        (shape, gluing): (&Shape, &Gluing),
        budget: &mut usize,
    ) -> Result<Option<Conflict>, TooManyOverlaps> {
        let own = rules.map(|rule| &self.rules[rule]);
        let overlap = gluing.overlap(&own[0].production.left, &own[1].production.left);
        let Some(source) = self.term_of(own, &overlap) else { return Ok(None) };
        let steps = self.steps_by_rule(&source).map_err(|_| TooManyOverlaps)?;
        // Where parts are alike, an overlap has very many steps.
        *budget = budget.checked_sub(steps.len() / STEPS_PER_OVERLAP).ok_or(TooManyOverlaps)?;
        let graph = shape.host.map(|_| self.encode(&source).graph);
        let of = |rule: usize| steps.iter().filter(move |step| step.0 == rule).map(|step| &step.1);
        let mut pairs = of(rules[0]).flat_map(|one| of(rules[1]).map(move |other| [one, other]));
        let Some([one, other]) = pairs.find(|&pair| {
            !std::ptr::eq(pair[0], pair[1])
                && shared_edges(pair) == shape.shared
                && shape
                    .host
                    .zip(graph.as_ref())
                    .is_none_or(|(host, graph)| self.hosts(graph, host, pair))
        }) else {
            return Ok(None);
        };
        let is_permuted = rules[0] == rules[1] && shape.shared.len() == one.matched.edges.len();
        if is_permuted && self.key(&one.target) == self.key(&other.target) {
            return Ok(None);
        }

        let is_changed =
            |&(a, b): &(Edge, Edge)| !own[0].production.reads(a) || !own[1].production.reads(b);
        let after = |step: &Step<Term>, rule: usize| {
            let steps = self.steps_by_rule(&step.target).unwrap_or_default().into_iter();
            HashSet::<_>::from_iter(
                steps.filter(|it| it.0 == rule).map(|it| self.key(&it.1.target)),
            )
        };
        let kind = match shape.shared.iter().any(is_changed) {
            true => Interference::Overlap,
            false if !after(one, rules[1]).is_disjoint(&after(other, rules[0])) => return Ok(None),
            false => kind_beyond_edges(own, [&overlap.left, &overlap.right]),
        };
        let state = |term: &Term| State::Term(self.clone(), term.clone());
        let (names, targets) =
            (own.map(|rule| rule.name.clone()), [one, other].map(|step| state(&step.target)));
        let (shared, source) = (vec![shape.shared.clone()], state(&source));
        Ok(Some(Conflict { rules, names, kind, shared, source, targets }))
    }

    /// Whether one of two steps in `graph` is directly inside the box that the other matches with `edge`.
    fn hosts(&self, graph: &Graph, (side, edge): (usize, Edge), steps: [&Step<Term>; 2]) -> bool {
        let split =
            |it: Edge| self.vocabulary.layout.split(graph.edge_type(it), graph.tentacles(it));
        let host = steps[side].matched.edges.iter().find(|it| it.0 == edge);
        let body = host.and_then(|(_, image)| split(image.edge).1);
        steps[1 - side].matched.edges.iter().any(|(_, image)| split(image.edge).0 == body)
    }

    /// The process of an overlap, with a variable in each place that both rules leave open, if it is a tree.
    fn term_of(
        &self,
        rules: [&Rule; 2],
        Pushout { graph: overlap, left, right }: &Pushout,
    ) -> Option<Term> {
        let (layout, legs) = (&self.vocabulary.layout, [left, right]);
        let split = |edge: Edge| layout.split(overlap.edge_type(edge), overlap.tentacles(edge));
        let (mut owners, mut is_bound) =
            (vec![None; overlap.node_count()], vec![false; overlap.node_count()]);
        let mut arguments = HashSet::new();
        for edge in overlap.edges().filter(|&edge| overlap.edge_type(edge) != GO) {
            let (at, body, names) = split(edge);
            (!self.shape(overlap, edge).is_argument()
                || arguments.insert((at, overlap.edge_type(edge))))
            .then_some(())?;
            body.is_none_or(|body| owners[body.index()].replace(edge).is_none()).then_some(())?;
            names.iter().enumerate().for_each(|(at, name)| {
                is_bound[name.index()] |= self.shape(overlap, edge).binds(at)
            });
        }
        let above = |place: &Node| split(owners[place.index()]?).0;
        let root = std::iter::successors(Some(left.node(ROOTS.1)), above)
            .take(overlap.node_count())
            .last()?;
        let is_free = |at: usize| {
            rules[at].free.iter().all(|&(_, node)| !is_bound[legs[at].node(node).index()])
        };
        (owners[root.index()].is_none() && is_free(0) && is_free(1)).then_some(())?;

        // Each node of `L` that became this one, with its rule.
        let origins = |node: Node| {
            let of = move |at: usize| {
                rules[at]
                    .production
                    .left
                    .nodes()
                    .filter(move |&it| legs[at].node(it) == node)
                    .map(move |it| (rules[at], it))
            };
            of(0).chain(of(1))
        };
        let mut taken =
            Names::from_iter(self.signature().operators.iter().map(|it| it.name.clone()));
        let (mut graph, mut spelled) = (overlap.clone(), vec![None; overlap.node_count()]);
        for node in overlap.nodes().filter(|&node| overlap.sort(node) == NAME) {
            let stem = origins(node).next().map(|(rule, it)| {
                rule.node_names[it.index()].replace(|c: char| !c.is_alphabetic(), "")
            });
            spelled[node.index()] =
                Some(fresh(&stem.filter(|it| !it.is_empty()).unwrap_or("x".into()), &mut taken));
        }
        for (place, owner) in
            overlap.nodes().zip(&owners).filter_map(|(place, owner)| Some((place, (*owner)?)))
        {
            let mut bodies = origins(place).filter(|&(_, node)| node != ROOTS.1).peekable();
            let Some(stem) =
                bodies.peek().map(|(rule, node)| rule.node_names[node.index()].clone())
            else {
                continue;
            };
            let is_message = self.shape(overlap, owner).path;
            let is_filled = is_message
                && overlap
                    .edges()
                    .any(|it| overlap.edge_type(it) != GO && split(it).0 == Some(place));
            if bodies
                .all(|(rule, node)| rule.node_names[node.index()].starts_with(char::is_uppercase))
                && !is_filled
            {
                let activation = overlap.tentacles(owner)
                    [if self.shape(overlap, owner).body == Body::Runs { 0 } else { 2 }];
                let own = [ACTIVATION, PROCESS, NAME].map(|sort| graph.add_node(sort));
                let role = if is_message { Role::Splice } else { Role::Variable };
                graph.add_edge(layout.type_of(role), [activation, place].into_iter().chain(own));
                spelled.extend([
                    None,
                    None,
                    Some(fresh(&if is_message { stem.to_lowercase() } else { stem }, &mut taken)),
                ]);
            }
        }
        let spelling = |node: Node| match spelled[node.index()].clone() {
            name if is_bound.get(node.index()) == Some(&true) => Spelling::Private(name),
            name => Spelling::Free(name.unwrap_or(Name::from("x"))),
        };
        Some(decode((&self.vocabulary, None), &graph, root, spelling))
    }
}

/// What tells two overlaps of the same rules apart: the edges that they share, or else the box of one
/// rule that the other's redex is in.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    shared: Vec<(Edge, Edge)>,
    host: Option<(usize, Edge)>,
}

impl Shape {
    fn sorted(mut self) -> Shape {
        self.shared.sort_unstable();
        self
    }

    fn mirrored(&self) -> Shape {
        let shared = self.shared.iter().map(|&(one, other)| (other, one)).collect();
        Shape { shared, host: self.host.map(|(side, edge)| (1 - side, edge)) }.sorted()
    }
}

/// The edges of two left sides that two steps match as one. Each takes its own copies of a replicated body.
pub fn shared_edges<T>([one, other]: [&Step<T>; 2]) -> Vec<(Edge, Edge)> {
    let partner = |&(edge, image): &(Edge, crate::Image)| {
        Some((edge, other.matched.edges.iter().find(|it| it.1 == image && image.copy.is_none())?.0))
    };
    one.matched.edges.iter().filter_map(partner).collect()
}

/// Why two steps that change no shared edge are not independent.
fn kind_beyond_edges(rules: [&Rule; 2], legs: [&Morphism; 2]) -> Interference {
    let needs_empty = |at: usize| {
        let p = &rules[at].production;
        let mut closed = p
            .left
            .nodes()
            .filter(|node| p.left.sort(*node) == PROCESS && !p.l.nodes.contains(node));
        closed.any(|node| legs[1 - at].nodes.contains(&legs[at].node(node)))
    };
    if needs_empty(0) || needs_empty(1) { Interference::Empty } else { Interference::Region }
}
