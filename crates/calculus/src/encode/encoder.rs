//! The graph so far, and the processes that have yet to hang in it.

use ambigraph_engine::{Body, Role};
use ambigraph_graph::{EdgeType, Node};
use ambigraph_syntax::{Definition, Name, Names, Part, Process, Term, Value};
use hashbrown::HashMap;

use super::encoding::{Encoding, Holds, Mode, Place, ROOTS};
use super::scope::{Binder, Scope};
use crate::vocabulary::{ACTIVATION, GO, NAME, PROCESS, Vocabulary};

enum Task<'a> {
    /// The process hangs from the place, with these names bound in it.
    Hang(Vec<Binder<'a>>, Process<'a>, Place),
    Unbind(usize),
}

/// An operator with its arguments looked up.
pub(super) struct Operator<'a> {
    pub(super) ty: EdgeType,
    /// The node of each name, or the path that stands in its place.
    pub(super) arguments: Vec<Result<Node, Process<'a>>>,
    pub(super) binders: Vec<Binder<'a>>,
    /// What hangs below its edge: its body, or the message that it sends.
    pub(super) body: Process<'a>,
    /// Its other messages and its processes, each with the role of the edge that holds it.
    pub(super) regions: Vec<(Role, Part<'a>)>,
}

impl Operator<'_> {
    /// Its names, unless it is stuck.
    pub(super) fn names(&self) -> Option<Vec<Node>> {
        self.arguments.iter().map(|argument| argument.ok()).collect()
    }
}

pub(super) struct Encoder<'a> {
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) mode: Mode,
    pub(super) out: Encoding,
    pub(super) scope: Scope<'a>,
    /// The index in `term` of the node that is being encoded.
    pub(super) index: usize,
    /// The free names of definitions that calls have edges for, if not all.
    pub(super) replaced: Option<&'a Names>,
    /// What the variables of a definition's body call.
    pub(super) callees: Option<&'a HashMap<Name, Definition>>,
    term: &'a Term,
    free: HashMap<&'a Name, Node>,
    tasks: Vec<Task<'a>>,
}

impl<'a> Encoder<'a> {
    /// Starts with the roots and `go`.
    pub(super) fn new(
        vocabulary: &'a Vocabulary,
        term: &'a Term,
        mode: Mode,
        replaced: Option<&'a Names>,
    ) -> Encoder<'a> {
        let mut out = Encoding::default();
        let (activation, process) = (out.graph.add_node(ACTIVATION), out.graph.add_node(PROCESS));
        out.graph.add_edge(GO, [activation]);
        out.origins.push(None);
        let scope = (mode == Mode::Rule { scoped: true }).then_some(ROOTS);
        let root = Place { activation, process, holds: Holds::Processes, is_quoted: false, scope };
        let tasks = vec![Task::Hang(Vec::new(), term.process(), root)];
        let (scope, free) = Default::default();
        Encoder {
            vocabulary,
            mode,
            out,
            scope,
            index: 0,
            replaced,
            callees: None,
            term,
            free,
            tasks,
        }
    }

    /// Makes the term a definition's body: its first names are `formals`, and it may come to lie
    /// in a scope.
    pub(super) fn abstract_over(
        &mut self,
        formals: &[&'a Name],
        callees: &'a HashMap<Name, Definition>,
    ) {
        self.callees = Some(callees);
        for &name in formals {
            self.scope.bind(Binder { name, node: self.out.graph.add_node(NAME), is_input: false });
        }
        if let Some(Task::Hang(_, _, root)) = self.tasks.first_mut() {
            root.scope = Some(ROOTS);
        }
    }

    pub(super) fn finish(mut self) -> Encoding {
        self.out.free.extend(self.free.into_iter().map(|(name, node)| (name.clone(), node)));
        self.out.free.sort_unstable();
        self.out
    }

    pub(super) fn hang(&mut self, process: Process<'a>, place: Place) {
        self.hang_under(Vec::new(), process, place);
    }

    pub(super) fn hang_under(&mut self, binders: Vec<Binder<'a>>, body: Process<'a>, at: Place) {
        self.tasks.push(Task::Hang(binders, body, at));
    }

    /// The process that was hung last, with its binders now in scope.
    pub(super) fn next_process(&mut self) -> Option<(Process<'a>, Place)> {
        loop {
            match self.tasks.pop()? {
                Task::Unbind(keep) => self.scope.unbind(keep),
                Task::Hang(binders, process, place) => {
                    if !binders.is_empty() {
                        self.tasks.push(Task::Unbind(self.scope.binders.len()));
                    }
                    binders.into_iter().for_each(|binder| self.scope.bind(binder));
                    let first = process.nodes().first();
                    self.index =
                        first.and_then(|n| self.term.nodes().element_offset(n)).unwrap_or(0);
                    return Some((process, place));
                }
            }
        }
    }

    /// The interface node of this name.
    pub(super) fn constant(&mut self, name: &'a Name) -> Node {
        *self.free.entry(name).or_insert_with(|| self.out.graph.add_node(NAME))
    }

    /// The node that spells a definition or a formal name. In a pattern, the node of a name that
    /// is spelled the same may match a private one, so this is another.
    pub(super) fn word(&mut self, word: &'a Name) -> Node {
        if self.mode == Mode::Process {
            return self.constant(word);
        }
        let node = self.out.graph.add_node(NAME);
        self.out.free.push((word.clone(), node));
        node
    }

    pub(super) fn name(&mut self, name: &'a Name) -> Node {
        self.scope.get(name).unwrap_or_else(|| self.constant(name))
    }

    /// Adds an edge at `place`, and returns the place below it.
    pub(super) fn edge(&mut self, ty: EdgeType, place: Place, names: &[Node]) -> Place {
        let (shape, graph) = (self.vocabulary.layout.shape(ty), &mut self.out.graph);
        let activation = (shape.body == Body::Waits).then(|| graph.add_node(ACTIVATION));
        let process = (shape.body != Body::None).then(|| graph.add_node(PROCESS));
        let tree = [place.activation, place.process].into_iter().chain(activation).chain(process);
        graph.add_edge(ty, tree.chain(names.iter().copied()));
        self.out.origins.push(Some(self.index));
        let below = (activation.unwrap_or(place.activation), process.unwrap_or(place.process));
        let holds = match ty {
            _ if shape.path => Holds::Message,
            ty if ty == self.vocabulary.sum => Holds::Summands,
            _ => Holds::Processes,
        };
        let scope = if shape.scope { Some(below) } else { place.scope };
        let is_quoted = place.is_quoted || matches!(shape.role, Role::Quote(_));
        Place { activation: below.0, process: below.1, holds, is_quoted, scope }
    }

    /// Hangs the body of `operator` from the place `below` its edge, and an edge for each region.
    pub(super) fn hang_below(&mut self, operator: Operator<'a>, below: Place) {
        self.hang_under(operator.binders, operator.body, below);
        let mut places = Vec::new();
        for (role, argument) in operator.regions {
            self.index =
                self.term.nodes().element_offset(&argument.process().nodes()[0]).unwrap_or(0);
            places.push((argument, self.edge(self.vocabulary.layout.type_of(role), below, &[])));
        }
        places
            .into_iter()
            .rev()
            .for_each(|(argument, place)| self.hang(argument.children(), place));
    }

    pub(super) fn built_in(&mut self, ty: EdgeType, part: Part<'a>, place: Place) {
        let name = part.head().uses().next().map(|name| self.name(name));
        let below = self.edge(ty, place, name.as_slice());
        self.hang(part.body(), below);
    }

    /// A node for each name. It has an owner edge only inside a scope, which it may not leave.
    pub(super) fn restrict(&mut self, names: &'a [Name], place: Place) -> Vec<Binder<'a>> {
        let binder = |name: &'a Name| {
            let node = self.out.graph.add_node(NAME);
            self.out.restricted.push((name.clone(), node));
            if let Some((activation, process)) = place.scope {
                self.edge(self.vocabulary.owner, Place { activation, process, ..place }, &[node]);
            }
            Binder { name, node, is_input: false }
        };
        names.iter().map(binder).collect()
    }

    pub(super) fn operator(&mut self, operator: &Name, part: Part<'a>) -> Operator<'a> {
        let (mut arguments, mut binders, mut regions) = (Vec::new(), Vec::new(), Vec::new());
        let mut below = part.arguments();
        for (position, value) in part.values().enumerate() {
            arguments.push(match value {
                Value::Name(name) => Ok(self.name(name)),
                Value::Bind(name) => {
                    let node = self.out.graph.add_node(NAME);
                    self.out.bound.push((name.clone(), node));
                    binders.push(Binder { name, node, is_input: true });
                    Ok(node)
                }
                Value::Message(path) | Value::Process(path) => {
                    match below.next().zip(self.vocabulary.region(operator, position)) {
                        Some((argument, role)) => {
                            regions.push((role, argument));
                            continue;
                        }
                        None => Err(path),
                    }
                }
            });
        }
        let sent = regions.pop_if(|_| self.vocabulary.sends(operator));
        let body = sent.map_or(part.body(), |(_, message)| message.children());
        let ty = self.vocabulary.edge_type(operator, arguments.len());
        Operator { ty, arguments, binders, body, regions }
    }
}
