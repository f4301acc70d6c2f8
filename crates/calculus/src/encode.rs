//! From terms to graphs (Bonchi, Gadducci and Monreale, Definition 5.1).
//!
//! A process hangs from an activation node and a process node. Parallel composition shares them,
//! and a restriction keeps a name out of the interface. A restriction has an edge only inside a
//! scope, such as a replicated body, which it may not leave.

use ambigraph_engine::{Body, Role};
use ambigraph_graph::{EdgeType, Graph, Node};
use ambigraph_syntax::{Arg, Head, Name, Part, Process, Term, Value};
use hashbrown::HashMap;

use crate::vocabulary::{ACTIVATION, GO, NAME, PROCESS, Vocabulary};

/// The activation node and process node of the whole graph.
pub(crate) const ROOTS: (Node, Node) = (Node(0), Node(1));

/// A term as a graph.
#[derive(Default)]
pub(crate) struct Encoding {
    pub(crate) graph: Graph,
    /// The free names, and the names of variables, in order.
    pub(crate) free: Vec<(Name, Node)>,
    pub(crate) restricted: Vec<(Name, Node)>,
    /// The names that operators bind.
    pub(crate) bound: Vec<(Name, Node)>,
    /// For each edge, the index of the term's node that it encodes.
    pub(crate) origins: Vec<Option<usize>>,
    /// In a rule, where each variable stands.
    pub(crate) sites: Vec<Site>,
}

/// Where a variable stands in one side of a rule.
pub(crate) struct Site {
    pub(crate) name: Name,
    /// Its index among the term's nodes.
    pub(crate) index: usize,
    pub(crate) place: Place,
    /// The names bound above it.
    pub(crate) under: Vec<(Name, Node)>,
    pub(crate) substitution: Vec<(Name, Replacement)>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Replacement {
    Name(Node),
    Variable(Name),
    Path,
}

/// What a place holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Processes,
    Summands,
    Message,
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) activation: Node,
    pub(crate) process: Node,
    pub(crate) holds: Holds,
    /// Where restrictions made here get their edge, if they need one.
    scope: Option<(Node, Node)>,
}

/// How to read variables and outermost restrictions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// A variable is an opaque edge.
    Process,
    /// A variable is the place where it stands. If `scoped`, the redex may lie inside a scope.
    Rule { scoped: bool },
}

enum Task<'a> {
    /// These parts, whose first node has this index, hang from this place.
    Parts(Process<'a>, usize, Place),
    /// These names, if any, are bound from here on.
    Bind(Vec<(&'a Name, Node)>, bool),
    Unbind(usize),
}

struct Encoder<'a> {
    vocabulary: &'a Vocabulary,
    mode: Mode,
    out: Encoding,
    free: HashMap<&'a Name, Node>,
    /// The binders of each name, innermost last.
    visible: HashMap<&'a Name, Vec<Node>>,
    /// Every binder in force, and whether it is an operator's.
    binders: Vec<(&'a Name, Node, bool)>,
    /// The same for operators alone, as only they bind in a variable.
    inputs: HashMap<&'a Name, Vec<Node>>,
    tasks: Vec<Task<'a>>,
}

pub(crate) fn encode(vocabulary: &Vocabulary, term: &Term, mode: Mode) -> Encoding {
    let mut out = Encoding::default();
    let (activation, process) = (out.graph.add_node(ACTIVATION), out.graph.add_node(PROCESS));
    out.graph.add_edge(GO, [activation]);
    out.origins.push(None);
    let scope = (mode == Mode::Rule { scoped: true }).then_some(ROOTS);
    let root = Place { activation, process, holds: Holds::Processes, scope };
    let (free, visible, binders, inputs) = Default::default();
    let tasks = vec![Task::Parts(term.process(), 0, root)];
    let mut encoder = Encoder { vocabulary, mode, out, free, visible, binders, inputs, tasks };
    while let Some(task) = encoder.tasks.pop() {
        encoder.run(task);
    }
    encoder.out.free = encoder.free.into_iter().map(|(name, node)| (name.clone(), node)).collect();
    encoder.out.free.sort_unstable();
    encoder.out
}

impl<'a> Encoder<'a> {
    fn run(&mut self, task: Task<'a>) {
        match task {
            Task::Parts(process, index, place) => {
                if let Some((part, rest)) = process.split_first() {
                    self.tasks.push(Task::Parts(rest, index + part.process().nodes().len(), place));
                    self.part(part, index, place);
                }
            }
            Task::Bind(names, by_operator) => {
                for (name, node) in names {
                    self.visible.entry(name).or_default().push(node);
                    if by_operator {
                        self.inputs.entry(name).or_default().push(node);
                    }
                    self.binders.push((name, node, by_operator));
                }
            }
            Task::Unbind(keep) => {
                for (name, _, by_operator) in self.binders.drain(keep..) {
                    self.visible.get_mut(name).map(Vec::pop);
                    if by_operator
                        && self
                            .inputs
                            .get_mut(name)
                            .is_some_and(|nodes| nodes.pop().is_some() && nodes.is_empty())
                    {
                        self.inputs.remove(name);
                    }
                }
            }
        }
    }

    fn constant(&mut self, name: &'a Name) -> Node {
        *self.free.entry(name).or_insert_with(|| self.out.graph.add_node(NAME))
    }

    fn name(&mut self, name: &'a Name) -> Node {
        let bound = self.visible.get(name).and_then(|nodes| nodes.last().copied());
        bound.unwrap_or_else(|| self.constant(name))
    }

    /// Adds an edge at `place`, and returns the place below it.
    fn edge(&mut self, ty: EdgeType, index: usize, place: Place, names: &[Node]) -> Place {
        let (shape, graph) = (self.vocabulary.layout.shape(ty), &mut self.out.graph);
        let activation = (shape.body == Body::Waits).then(|| graph.add_node(ACTIVATION));
        let process = (shape.body != Body::None).then(|| graph.add_node(PROCESS));
        let tree = [place.activation, place.process].into_iter().chain(activation).chain(process);
        graph.add_edge(ty, tree.chain(names.iter().copied()));
        self.out.origins.push(Some(index));
        let below = (activation.unwrap_or(place.activation), process.unwrap_or(place.process));
        let holds = match ty {
            _ if shape.path => Holds::Message,
            ty if ty == self.vocabulary.sum => Holds::Summands,
            _ => Holds::Processes,
        };
        let scope = if shape.scope { Some(below) } else { place.scope };
        Place { activation: below.0, process: below.1, holds, scope }
    }

    /// Schedules the body of `part`, with `names` bound in it.
    fn body(&mut self, part: Part<'a>, index: usize, place: Place, names: Vec<(&'a Name, Node)>) {
        let index = index + part.process().nodes().len() - part.body().nodes().len();
        self.tasks.push(Task::Unbind(self.binders.len()));
        self.tasks.push(Task::Parts(part.body(), index, place));
        self.tasks.push(Task::Bind(names, !matches!(part.head(), Head::New(_))));
    }

    fn part(&mut self, part: Part<'a>, index: usize, place: Place) {
        let vocabulary = self.vocabulary;
        let (ty, name) = match part.head() {
            Head::Op(operator, args) => return self.operator(operator, args, part, index, place),
            Head::Var(name, formals) => return self.variable(name, formals, part, index, place),
            Head::New(names) => {
                let names: Vec<_> =
                    names.iter().map(|name| (name, self.out.graph.add_node(NAME))).collect();
                for &(name, node) in &names {
                    self.out.restricted.push((name.clone(), node));
                    if let Some((activation, process)) = place.scope {
                        self.edge(
                            vocabulary.owner,
                            index,
                            Place { activation, process, ..place },
                            &[node],
                        );
                    }
                }
                return self.body(part, index, place, names);
            }
            // Its operator reads it.
            Head::Message => return,
            Head::Bang => (vocabulary.bang, None),
            Head::Sum => (vocabulary.sum, None),
            Head::Hole => (vocabulary.hole, None),
            Head::Exec(name) => (vocabulary.exec, Some(self.name(name))),
        };
        let below = self.edge(ty, index, place, name.as_slice());
        self.body(part, index, below, Vec::new());
    }

    fn operator(
        &mut self,
        operator: &Name,
        args: &[Arg],
        part: Part<'a>,
        index: usize,
        place: Place,
    ) {
        let (layout, mut bound, mut names, mut messages) =
            (&self.vocabulary.layout, Vec::new(), Vec::new(), Vec::new());
        let mut next = index + 1;
        for value in part.values() {
            names.push(match value {
                Value::Name(name) => Some(self.name(name)),
                Value::Bind(name) => {
                    let node = self.out.graph.add_node(NAME);
                    self.out.bound.push((name.clone(), node));
                    bound.push((name, node));
                    Some(node)
                }
                Value::Message(message) => {
                    messages.push((message, next + 1));
                    next += message.nodes().len() + 1;
                    None
                }
            });
        }
        let sent = self
            .vocabulary
            .sends(operator)
            .then(|| names.pop().and_then(|_| messages.pop()))
            .flatten();
        let ty = self.vocabulary.edge_type(operator, names.len());

        let (below, mut arguments) = match names.iter().copied().collect::<Option<Vec<Node>>>() {
            Some(names) => (self.edge(ty, index, place, &names), Vec::new()),
            None => {
                let binders: Vec<Node> = bound.iter().map(|&(_, node)| node).collect();
                let stuck = self.edge(layout.type_of(Role::Stuck(ty)), index, place, &binders);
                let (mut arguments, mut messages) = (Vec::new(), messages.into_iter());
                for (position, name) in
                    names.iter().enumerate().filter(|&(at, _)| !matches!(args[at], Arg::Bind(_)))
                {
                    let argument =
                        self.edge(layout.type_of(Role::Argument(position)), index, stuck, &[]);
                    match name {
                        Some(name) => {
                            _ = self.edge(self.vocabulary.exec, index, argument, &[*name])
                        }
                        None => arguments.extend(
                            messages.next().map(|(message, at)| Task::Parts(message, at, argument)),
                        ),
                    }
                }
                let has_body = layout.shape(ty).body != Body::None;
                (
                    if has_body {
                        self.edge(layout.type_of(Role::Rest), index, stuck, &[])
                    } else {
                        stuck
                    },
                    arguments,
                )
            }
        };
        match sent {
            Some((message, at)) => self.tasks.push(Task::Parts(message, at, below)),
            None => self.body(part, index, below, bound),
        }
        self.tasks.append(&mut arguments);
    }

    fn variable(
        &mut self,
        name: &'a Name,
        formals: &'a [Name],
        part: Part<'a>,
        index: usize,
        place: Place,
    ) {
        if self.mode != Mode::Process {
            let replacement = |(formal, message): (&Name, Process<'a>)| {
                let replacement = match message.nodes() {
                    [only] => match &only.head {
                        Head::Exec(name) => Replacement::Name(self.name(name)),
                        Head::Var(name, _) => Replacement::Variable(name.clone()),
                        _ => Replacement::Path,
                    },
                    _ => Replacement::Path,
                };
                (formal.clone(), replacement)
            };
            let substitution = formals.iter().zip(part.messages()).map(replacement).collect();
            let under = self.binders.iter().map(|&(name, node, _)| (name.clone(), node)).collect();
            return self.out.sites.push(Site {
                name: name.clone(),
                index,
                place,
                under,
                substitution,
            });
        }

        let (vocabulary, symbol) = (self.vocabulary, self.constant(name));
        let variable = self.edge(vocabulary.variable, index, place, &[symbol]);
        let mut next = index + 1;
        for (formal, message) in formals.iter().zip(part.messages()) {
            let formal = self.constant(formal);
            let pending = self.edge(vocabulary.pending, index, variable, &[formal]);
            self.tasks.push(Task::Parts(message, next + 1, pending));
            next += message.nodes().len() + 1;
        }
        // In `(x).X` the variable may use `x`, so it must hear what `x` becomes: it is `X{x/x}`.
        let inputs = self.inputs.iter().filter_map(|(&name, nodes)| Some((name, *nodes.last()?)));
        let mut inputs: Vec<_> = inputs.filter(|(name, _)| !formals.contains(name)).collect();
        inputs.sort_unstable();
        for (formal, node) in inputs {
            let formal = self.constant(formal);
            let pending = self.edge(vocabulary.pending, index, variable, &[formal]);
            self.edge(vocabulary.exec, index, pending, &[node]);
        }
    }
}
