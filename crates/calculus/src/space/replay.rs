//! A run of packed states, taken again in the user's own names.

use ambigraph_engine::{Body, Machine, Match, Rooted, Step};
use ambigraph_explore::{Expander, Overflow, System};
use ambigraph_graph::{Edge, Graph, Node};

use super::{Named, Rules, Space};
use crate::decode::{Spelling, decode};
use crate::encode::ROOTS;
use crate::grammar::spell;
use crate::symbols::Symbols;
use crate::{Calculus, Offering, State};

/// A step to a packed state.
#[derive(Clone, Debug)]
pub struct Taken {
    /// Its rule or its action. A reduction may leave that open.
    pub by: Option<u32>,
    /// The names that its label could have, if it is visible.
    pub offering: Option<Offering>,
    /// The state after it.
    pub target: Vec<u8>,
}

/// The same, for a person.
pub struct Replayed {
    /// Its rule or its action.
    pub by: u32,
    /// What a reduction matched, without what only goes along: `a[in b] | b[]`.
    pub moved: Option<String>,
    /// The state after it.
    pub target: State,
}

impl Space {
    /// Offers `accept` each distinct successor of `from`, until it takes one: the rule, the state,
    /// and the state packed.
    pub fn find_successor<T>(
        &self,
        from: &Named,
        mut accept: impl FnMut(u32, Named, &[u8]) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        match self.find_reduction(from, None, |step, packed| {
            accept(step.rule as u32, Named(step.target), packed)
        })? {
            None if self.is_labelled() => self.find_visible(from, None, accept),
            found => Ok(found),
        }
    }

    fn find_reduction<T>(
        &self,
        from: &Named,
        rule: Option<u32>,
        mut accept: impl FnMut(Step, &[u8]) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        let (mut machine, mut stepper) =
            (Machine::of(self.rules.engine(), &self.program), self.stepper());
        let mut forest = machine.load(&from.0);
        let found = machine.find_step(&mut forest, rule.map(|it| it as usize), |mut step| {
            if let Rules::Grammar(grammar, start) = &self.rules {
                grammar.number_created(start, &mut step.target);
            }
            let packed = stepper.pack(&step.target);
            accept(step, packed)
        });
        found.map_err(|_| Overflow)
    }

    /// The rules and targets from one of its starts through some packed states, in the start's own
    /// names. It ends early if one of them is no successor of the last.
    pub fn trace(
        &self,
        start: usize,
        path: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> impl Iterator<Item = (u32, State)> {
        let mut current = self.starts[start].0.clone();
        path.into_iter().map_while(move |next| {
            let to = next.as_ref();
            let found = self.find_successor(&current, |rule, state, packed| {
                (packed == to).then_some((rule, state))
            });
            let rule;
            (rule, current) = found
                .ok()
                .flatten()
                .or_else(|| Some((self.rule_between(&current, to)?, self.unpack(to))))?;
            Some((rule, self.read(&current)))
        })
    }

    /// The same from the first start, for steps of which more is known.
    pub fn replay(&self, run: &[Taken]) -> impl Iterator<Item = Replayed> {
        let mut current = self.start();
        run.iter().map_while(move |Taken { by, offering, target: to }| {
            let found = match offering {
                Some(offering) => {
                    self.find_visible(&current, Some(offering), |action, state, packed| {
                        (Some(action) == *by && packed == to).then_some((action, None, state))
                    })
                }
                None => self.find_reduction(&current, *by, |step, packed| {
                    (packed == to).then(|| {
                        (
                            step.rule as u32,
                            Some(self.moved(&current.0, &step)).filter(|it| !it.is_empty()),
                            Named(step.target),
                        )
                    })
                }),
            };
            let unnamed =
                || Some((by.or_else(|| self.rule_between(&current, to))?, None, self.unpack(to)));
            let (by, moved, target) = found.ok().flatten().or_else(unnamed)?;
            current = target;
            Some(Replayed { by, moved, target: self.read(&current) })
        })
    }

    /// That of a step between packed states. Where replicated bodies overlap, the user's order may
    /// absorb other copies, so that no named step leads there.
    fn rule_between(&self, from: &Named, to: &[u8]) -> Option<u32> {
        let (mut rule, mut expander) = (None, self.expander());
        let source = expander.stepper.pack(&from.0).to_vec();
        let look = |by, target: &[u8]| {
            rule = rule.or((target == to).then_some(by));
            rule.is_none()
        };
        expander.successors_while(&source, look).ok()?;
        rule
    }

    /// The image of a step's left side, as text.
    fn moved(&self, source: &Rooted, Step { rule, matched, .. }: &Step) -> String {
        match &self.rules {
            Rules::Calculus(calculus, symbols) => calculus.redex(symbols, source, (*rule, matched)),
            Rules::Grammar(grammar, start) => {
                let (named, images) =
                    (spell(start, source), matched.edges.iter().map(|it| it.1.edge));
                grammar
                    .print_edges(&named, images.filter(|it| it.index() < source.graph.edge_count()))
            }
        }
    }
}

impl Calculus {
    /// The operators that `rule` has matched, nested as in the rule, with their names and messages.
    fn redex(
        &self,
        symbols: &Symbols,
        source: &Rooted,
        (rule, matched): (usize, &Match),
    ) -> String {
        let (layout, left, whole) =
            (&self.vocabulary.layout, &self.rules[rule].production.left, &source.graph);
        let mut graph = Graph::default();
        whole.nodes().for_each(|node| _ = graph.add_node(whole.sort(node)));
        let own = Vec::from_iter(left.nodes().map(|node| graph.add_node(left.sort(node))));
        let split = |edge: Edge| layout.split(whole.edge_type(edge), whole.tentacles(edge));
        let mut messages = Vec::new();
        for &(edge, image) in
            matched.edges.iter().filter(|it| it.1.edge.index() < whole.edge_count())
        {
            let (ty, (_, body, names)) = (left.edge_type(edge), split(image.edge));
            let (tree, shape) = (left.tentacles(edge).len() - names.len(), layout.shape(ty));
            let mut tentacles =
                Vec::from_iter(left.tentacles(edge)[..tree].iter().map(|it| own[it.index()]));
            if let Some(body) =
                body.filter(|_| shape.body == Body::Waits && (shape.path || shape.is_argument()))
            {
                messages.push(body);
                tentacles[tree - 1] = body;
            }
            graph.add_edge(ty, tentacles.iter().chain(names).copied());
        }
        while let Some(place) = messages.pop() {
            for edge in whole.edges().filter(|&edge| split(edge).0 == Some(place)) {
                graph.add_edge(whole.edge_type(edge), whole.tentacles(edge).iter().copied());
                messages.extend(split(edge).1);
            }
        }
        let mut is_bound = vec![false; graph.node_count()];
        for (ty, nodes) in graph.edges().map(|edge| (graph.edge_type(edge), graph.tentacles(edge)))
        {
            let names = layout.split(ty, nodes).2.iter().enumerate();
            names.for_each(|(at, node)| is_bound[node.index()] |= layout.shape(ty).binds(at));
        }
        let spelled = self.read_spelling(source, symbols, |number| symbols.spell(number)).1;
        let spelling = |node: Node| match spelled.get(node.index()).cloned().flatten() {
            name if is_bound[node.index()] => Spelling::Private(name),
            name => Spelling::Free(name.unwrap_or("_".into())),
        };
        let words = (&*self.vocabulary, symbols.definitions.as_ref());
        self.print(&decode(words, &graph, own[ROOTS.1.index()], spelling))
    }
}
