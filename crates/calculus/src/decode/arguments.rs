//! Operators and variables, with the messages and processes that hang below them.

use ambigraph_engine::{Body, Role};
use ambigraph_graph::{EdgeType, Node};
use ambigraph_syntax::{Arg, Head, Name};
use smallvec::SmallVec;

use super::{Decoder, Task};

impl Decoder<'_> {
    pub(super) fn is_process(&self, name: &Name) -> bool {
        self.vocabulary.has_processes && name.is_capitalised()
    }

    /// The name that the message below `place` consists of, if it is no more than that.
    pub(super) fn single_name(&self, place: Node) -> Option<Node> {
        let [only] = self.hanging[place.index()][..] else { return None };
        let (ty, body, names) = self.split(only);
        (ty == self.vocabulary.exec && self.hanging[body?.index()].is_empty()).then(|| names[0])
    }

    pub(super) fn operator(&mut self, ty: EdgeType, below: Option<Node>, names: &[Node]) {
        let layout = &self.vocabulary.layout;
        let is_bound = |&(at, _): &(usize, &Node)| layout.shape(ty).binds(at);
        let bound: Vec<Node> =
            names.iter().enumerate().filter(is_bound).map(|(_, &node)| node).collect();
        self.spell(&bound, below);

        // Each argument is a name, or in a stuck edge the place of a message.
        let (mut ty, mut body, mut arguments) =
            (ty, below, names.iter().copied().map(Ok).collect());
        if let Role::Stuck(original) = layout.shape(ty).role {
            let parts = below.map_or(&[][..], |place| &self.hanging[place.index()]);
            let part = |role| {
                parts
                    .iter()
                    .map(|&e| self.split(e))
                    .find(|part| layout.shape(part.0).role == role)?
                    .1
            };
            let mut bound = bound.iter();
            let argument = |at| match part(Role::Argument(at)) {
                Some(place) => Some(self.single_name(place).ok_or(place)),
                None => bound.next().copied().map(Ok),
            };
            arguments = (0..layout.shape(original).links).filter_map(argument).collect();
            (ty, body) = (original, part(Role::Rest));
        }
        let (shape, arguments): (_, SmallVec<[Result<Node, Node>; 4]>) =
            (layout.shape(ty), arguments);
        let arg = |(at, argument): (usize, &Result<Node, Node>)| match *argument {
            Ok(node) if shape.binds(at) => Arg::Bind(self.name(node)),
            Ok(node) => Arg::Name(self.name(node)),
            Err(_) => Arg::Message,
        };
        let mut args: Vec<_> = arguments.iter().enumerate().map(arg).collect();
        let mut regions: Vec<_> =
            arguments.iter().filter_map(|it| it.err().map(Task::Message)).collect();
        if let Some(place) = body.take_if(|_| shape.path) {
            args.push(Arg::Message);
            regions.push(Task::Message(place));
        }
        let holder = body.filter(|_| shape.body == Body::Waits);
        for (position, region) in holder.map(|body| self.take_regions(body)).unwrap_or_default() {
            regions
                .insert(args[..position].iter().filter(|it| **it == Arg::Message).count(), region);
            args.insert(position, Arg::Message);
        }

        let operator = self.vocabulary.operator(ty).expect("the other types have their own cases");
        self.out.open(Head::Op(operator.clone(), args));
        self.tasks.push(Task::Close);
        self.tasks.extend((!bound.is_empty()).then(|| Task::Leave(bound.clone())));
        self.tasks.extend(body.map(Task::Place));
        self.tasks.extend((!bound.is_empty()).then_some(Task::Enter(bound)));
        self.tasks.extend(regions.into_iter().rev());
    }

    /// Takes an operator's messages and processes from beside its continuation, with their positions.
    fn take_regions(&mut self, body: Node) -> Vec<(usize, Task)> {
        let (mut parts, mut regions) =
            (std::mem::take(&mut self.hanging[body.index()]), Vec::new());
        parts.retain(|&mut edge| {
            let place = || self.split(edge).1;
            regions.extend(match self.vocabulary.layout.shape(self.graph.edge_type(edge)).role {
                Role::Argument(position) => place().map(|it| (position, Task::Message(it))),
                Role::Quote(position) => place().map(|it| (position, Task::Quote(it))),
                _ => return true,
            });
            false
        });
        self.hanging[body.index()] = parts;
        regions.sort_unstable_by_key(|&(position, _)| position);
        regions
    }

    /// A variable, without the substitutions `{x/x}` that the binders above it imply.
    pub(super) fn variable(&mut self, name: Node, body: Option<Node>) {
        let entries = body
            .into_iter()
            .flat_map(|body| &self.hanging[body.index()])
            .map(|&edge| self.split(edge));
        let mut pending: Vec<(Name, Node)> = entries
            .filter_map(|(_, message, formal)| Some((self.name(formal[0]), message?)))
            .collect();
        pending.retain(|(formal, message)| {
            let implied =
                |node: Node| self.by_operator[node.index()].is_some() && self.name(node) == *formal;
            !self.single_name(*message).is_some_and(implied)
        });
        pending.sort_unstable();
        self.out.open(Head::Var(
            self.name(name),
            pending.iter().map(|(formal, _)| formal.clone()).collect(),
        ));
        self.tasks.push(Task::Close);
        for (formal, place) in pending.into_iter().rev() {
            self.tasks.push(if self.is_process(&formal) {
                Task::Quote(place)
            } else {
                Task::Message(place)
            });
        }
    }
}
