//! From graphs to terms. Restrictions come first in their scope, and each private name keeps its
//! spelling unless that would capture another.

use std::sync::Arc;

use ambigraph_engine::Role;
use ambigraph_graph::{Edge, EdgeType, Graph, Node};
use ambigraph_syntax::{Arg, Builder, Definition, Definitions, Head, Name, Term};
use hashbrown::{HashMap, HashSet};

use crate::vocabulary::{GO, NAME, Vocabulary};

/// How a name node is, or would like to be, written.
#[derive(Clone)]
pub(crate) enum Spelling {
    Free(Name),
    Private(Option<Name>),
}

enum Task {
    /// What hangs from this node.
    Place(Node),
    /// The same, as a message or a quote.
    Argument(Head, Node),
    Edge(Edge),
    /// Brings these bound names into scope.
    Enter(Vec<Node>),
    Leave(Vec<Node>),
    Close,
}

struct Decoder<'a> {
    vocabulary: &'a Vocabulary,
    definitions: Option<&'a Arc<Definitions>>,
    graph: &'a Graph,
    /// The edges that hang from each node.
    hanging: Vec<Vec<Edge>>,
    /// The depth-first positions below each place.
    extents: Vec<(u32, u32)>,
    /// The positions where each name is used.
    uses: Vec<Vec<u32>>,
    spelled: Vec<Option<Name>>,
    /// For each name that an operator binds, what it is called if it has no spelling.
    by_operator: Vec<Option<&'static str>>,
    /// The calls, and the free names that they use with no edge to say so.
    calls: Vec<Edge>,
    implied: HashSet<Name>,
    /// The nodes in scope under each spelling, innermost last.
    visible: HashMap<Name, Vec<Node>>,
    /// Every spelling that some name has or wants.
    taken: HashSet<Name>,
    counters: HashMap<Name, usize>,
    tasks: Vec<Task>,
    out: Builder,
}

/// The term of what hangs from `root`. Anything else, such as a discarded region, is ignored.
pub(crate) fn decode(
    (vocabulary, definitions): (&Vocabulary, Option<&Arc<Definitions>>),
    graph: &Graph,
    root: Node,
    spelling: impl Fn(Node) -> Spelling,
) -> Term {
    let count = graph.node_count();
    let mut decoder = Decoder {
        vocabulary,
        definitions,
        graph,
        hanging: vec![Vec::new(); count],
        extents: vec![(0, 0); count],
        uses: vec![Vec::new(); count],
        spelled: vec![None; count],
        by_operator: vec![None; count],
        calls: Vec::new(),
        implied: HashSet::new(),
        visible: HashMap::new(),
        taken: HashSet::new(),
        counters: HashMap::new(),
        tasks: Vec::new(),
        out: Builder::default(),
    };
    let has_binder = decoder.survey(root);
    let mut global = Vec::new();
    for node in graph.nodes().filter(|&node| graph.sort(node) == NAME) {
        decoder.spelled[node.index()] = match spelling(node) {
            Spelling::Free(name) => {
                decoder.visible.insert(name.clone(), vec![node]);
                Some(name)
            }
            Spelling::Private(hint) => {
                global.extend((!has_binder[node.index()]).then_some(node));
                hint
            }
        };
        decoder.taken.extend(decoder.spelled[node.index()].clone());
    }
    decoder.survey_calls();
    decoder.restrict_outermost(global, root);
    decoder.tasks.push(Task::Place(root));
    while let Some(task) = decoder.tasks.pop() {
        decoder.run(task);
    }
    decoder.out.finish()
}

impl<'a> Decoder<'a> {
    fn split(&self, edge: Edge) -> (EdgeType, Option<Node>, &'a [Node]) {
        let ty = self.graph.edge_type(edge);
        let (_, body, names) = self.vocabulary.layout.split(ty, self.graph.tentacles(edge));
        (ty, body, names)
    }

    /// Finds the tree and where each name is used in it. Returns which names an edge binds.
    fn survey(&mut self, root: Node) -> Vec<bool> {
        let (graph, vocabulary) = (self.graph, self.vocabulary);
        let mut has_binder = vec![false; graph.node_count()];
        for edge in graph.edges().filter(|&edge| graph.edge_type(edge) != GO) {
            self.hanging[graph.tentacles(edge)[1].index()].push(edge);
        }
        let (mut position, mut stack) = (0, vec![(root, 0)]);
        while let Some((place, next)) = stack.pop() {
            let Some(&edge) = self.hanging[place.index()].get(next) else {
                self.extents[place.index()].1 = position;
                continue;
            };
            stack.push((place, next + 1));
            let (ty, body, names) = self.split(edge);
            for (at, name) in names.iter().enumerate() {
                if vocabulary.layout.shape(ty).binds(at) {
                    has_binder[name.index()] = true;
                    let default = if vocabulary.binds_process(ty, at) { "X" } else { "x" };
                    self.by_operator[name.index()] = (ty != vocabulary.owner).then_some(default);
                    continue;
                }
                match vocabulary.layout.shape(ty).role {
                    Role::Pending | Role::PendingProcess => {}
                    // Only a bound process variable could hide these.
                    Role::Variable | Role::Call if !vocabulary.has_processes => {}
                    _ => self.uses[name.index()].push(position),
                }
            }
            self.calls.extend((ty == vocabulary.call).then_some(edge));
            position += 1;
            if let Some(body) = body {
                self.extents[body.index()].0 = position;
                stack.push((body, 0));
            }
        }
        has_binder
    }

    /// The definition that a call names, and the type and place of what it gives each formal name.
    fn given(&self, call: Edge) -> Option<(Definition, HashMap<Name, (EdgeType, Node)>)> {
        let (_, below, names) = self.split(call);
        let pending = self.hanging[below?.index()].iter().map(|&edge| self.split(edge));
        let given =
            pending.filter_map(|(ty, place, formal)| Some((self.name(formal[0]), (ty, place?))));
        Some((self.definitions?.get(&self.name(names[0]))?, given.collect()))
    }

    /// Notes the names that calls imply. A formal name that nothing uses is not a free name.
    fn survey_calls(&mut self) {
        for call in std::mem::take(&mut self.calls) {
            let Some((callee, given)) = self.given(call) else { continue };
            self.implied.extend(callee.formals().filter(|it| !given.contains_key(*it)).cloned());
            for formal in given.keys() {
                let is_idle = |nodes: &Vec<Node>| self.uses[nodes[0].index()].is_empty();
                if self.visible.get(formal).is_some_and(is_idle) {
                    self.visible.remove(formal);
                }
            }
        }
        self.taken.extend(self.implied.iter().cloned());
    }

    fn name(&self, node: Node) -> Name {
        self.spelled[node.index()].clone().expect("a name is spelled before it is used")
    }

    /// Spells names that are bound together over `place`.
    fn spell(&mut self, nodes: &[Node], place: Option<Node>) {
        let (start, end) = place.map_or((0, 0), |place| self.extents[place.index()]);
        let mut together = HashSet::new();
        for &node in nodes {
            let default = || Name::from(self.by_operator[node.index()].unwrap_or("n"));
            let wish = self.spelled[node.index()].clone().unwrap_or_else(default);
            let captures =
                self.visible.get(&wish).and_then(|nodes| nodes.last()).is_some_and(|other| {
                    let uses = &self.uses[other.index()];
                    uses.get(uses.partition_point(|&at| at < start)).is_some_and(|&at| at < end)
                });
            let mut name = wish.clone();
            if captures || self.implied.contains(&wish) || together.contains(&wish) {
                self.taken.insert(wish.clone());
                let counter = self.counters.entry(wish.clone()).or_default();
                while self.taken.contains(&name) {
                    *counter += 1;
                    name = format!("{wish}{counter}").into();
                }
                self.taken.insert(name.clone());
            }
            together.insert(name.clone());
            self.spelled[node.index()] = Some(name);
        }
    }

    /// Opens `(new nodes)` over `place`.
    fn restrict(&mut self, nodes: Vec<Node>, place: Node) {
        if !nodes.is_empty() {
            self.spell(&nodes, Some(place));
            self.out.open(Head::New(nodes.iter().map(|&node| self.name(node)).collect()));
            self.tasks.extend([Task::Close, Task::Leave(nodes.clone())]);
            self.run(Task::Enter(nodes));
        }
    }

    /// Opens `(new nodes)` over the whole process. If one of them is spelled as a free name is, the
    /// parts that use none of them stay outside, so that it may keep its spelling.
    fn restrict_outermost(&mut self, nodes: Vec<Node>, root: Node) {
        let mut wishes = nodes.iter().filter_map(|node| self.spelled[node.index()].as_ref());
        if !wishes.any(|wish| self.visible.contains_key(wish)) {
            return self.restrict(nodes, root);
        }
        let parts = std::mem::take(&mut self.hanging[root.index()]);
        let mut ends: Vec<u32> = Vec::new();
        for &part in &parts {
            let below = self.split(part).1.map(|body| self.extents[body.index()].1);
            ends.push(below.unwrap_or(ends.last().unwrap_or(&0) + 1));
        }
        let part_at = |position: u32| ends.partition_point(|&end| end <= position);
        // An owner edge restricts a name over whatever stays inside.
        let owned = parts.iter().any(|&part| self.graph.edge_type(part) == self.vocabulary.owner);
        let mut inside = vec![owned; parts.len()];
        for &position in nodes.iter().flat_map(|node| &self.uses[node.index()]) {
            inside[part_at(position)] = true;
        }
        let side = |wanted| parts.iter().zip(&inside).filter(move |(_, side)| **side == wanted);
        self.hanging[root.index()].extend(side(true).map(|(part, _)| part));
        self.tasks.extend(side(false).rev().map(|(&part, _)| Task::Edge(part)));

        let everywhere = self.uses.clone();
        self.uses.iter_mut().for_each(|uses| uses.retain(|&position| inside[part_at(position)]));
        self.restrict(nodes, root);
        self.uses = everywhere;
    }

    fn run(&mut self, task: Task) {
        match task {
            Task::Place(place) => {
                let is_owner = |edge: &Edge| self.graph.edge_type(*edge) == self.vocabulary.owner;
                let (owners, parts): (Vec<Edge>, Vec<Edge>) =
                    self.hanging[place.index()].iter().partition(|e| is_owner(e));
                self.restrict(
                    owners.into_iter().map(|edge| self.split(edge).2[0]).collect(),
                    place,
                );
                self.tasks.extend(parts.into_iter().rev().map(Task::Edge));
            }
            Task::Argument(head, place) => {
                self.out.open(head);
                self.tasks.extend([Task::Close, Task::Place(place)]);
            }
            Task::Edge(edge) => self.edge(edge),
            Task::Enter(nodes) => {
                for node in nodes {
                    self.visible.entry(self.name(node)).or_default().push(node);
                }
            }
            Task::Leave(nodes) => {
                for node in nodes {
                    self.visible.get_mut(&self.name(node)).map(Vec::pop);
                }
            }
            Task::Close => self.out.close(),
        }
    }

    fn edge(&mut self, edge: Edge) {
        let (vocabulary, (ty, body, names)) = (self.vocabulary, self.split(edge));
        let head = match vocabulary.layout.shape(ty).role {
            Role::Replicate => {
                body.filter(|_| vocabulary.guarded).into_iter().for_each(|body| self.guard(body));
                Head::Bang
            }
            Role::Splice if self.is_process(&self.name(names[0])) => {
                Head::Bound(self.name(names[0]))
            }
            Role::Splice => Head::Exec(self.name(names[0])),
            Role::Call => match self.given(edge) {
                Some((callee, given)) => return self.call(callee, &given),
                None => return self.variable(names[0], body),
            },
            Role::Hole => Head::Hole,
            Role::Variable => return self.variable(names[0], body),
            _ if ty == vocabulary.sum => Head::Sum,
            _ => return self.operator(ty, body, names),
        };
        self.out.open(head);
        self.tasks.push(Task::Close);
        self.tasks.extend(body.map(Task::Place));
    }

    /// Moves each restriction of a replicated body below the prefix whose continuation uses it,
    /// because a prefix must follow `!`.
    fn guard(&mut self, place: Node) {
        let ty = |edge: &Edge| self.graph.edge_type(*edge);
        let (owners, parts): (Vec<Edge>, Vec<Edge>) =
            self.hanging[place.index()].iter().partition(|edge| ty(edge) == self.vocabulary.owner);
        let prefixes = match parts[..] {
            [sum] if ty(&sum) == self.vocabulary.sum => {
                self.split(sum).1.map_or(&[][..], |summands| &self.hanging[summands.index()])
            }
            _ => &parts,
        };
        let rests: Vec<Node> = prefixes.iter().filter_map(|&edge| self.split(edge).1).collect();
        self.hanging[place.index()] = parts;
        for owner in owners {
            let first = self.uses[self.split(owner).2[0].index()].first();
            let uses = |rest: &&Node| first.is_none_or(|&at| at < self.extents[rest.index()].1);
            self.hanging[rests.iter().find(uses).unwrap_or(&place).index()].push(owner);
        }
    }

    fn is_process(&self, name: &Name) -> bool {
        self.vocabulary.has_processes && name.is_capitalised()
    }

    /// The name that the message below `place` consists of, if it is no more than that.
    fn single_name(&self, place: Node) -> Option<Node> {
        let [only] = self.hanging[place.index()][..] else { return None };
        let (ty, body, names) = self.split(only);
        (ty == self.vocabulary.exec && self.hanging[body?.index()].is_empty()).then(|| names[0])
    }

    fn operator(&mut self, ty: EdgeType, below: Option<Node>, names: &[Node]) {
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
        let (shape, arguments): (_, Vec<Result<Node, Node>>) = (layout.shape(ty), arguments);
        let argument = |(at, argument)| match argument {
            Ok(node) if shape.binds(at) => (Arg::Bind(self.name(node)), None),
            Ok(node) => (Arg::Name(self.name(node)), None),
            Err(place) => (Arg::Message, Some(Task::Argument(Head::Message, place))),
        };
        let mut arguments: Vec<_> = arguments.into_iter().enumerate().map(argument).collect();
        if let Some(place) = body.take_if(|_| shape.path) {
            arguments.push((Arg::Message, Some(Task::Argument(Head::Message, place))));
        }
        for (position, head, place) in body.map(|body| self.take_regions(body)).unwrap_or_default()
        {
            arguments.insert(position, (Arg::Message, Some(Task::Argument(head, place))));
        }

        let (args, regions): (Vec<_>, Vec<_>) = arguments.into_iter().unzip();
        let operator = self.vocabulary.operator(ty).expect("the other types have their own cases");
        self.out.open(Head::Op(operator.clone(), args));
        self.tasks.extend([Task::Close, Task::Leave(bound.clone())]);
        self.tasks.extend(body.map(Task::Place));
        self.tasks.push(Task::Enter(bound));
        self.tasks.extend(regions.into_iter().rev().flatten());
    }

    /// Takes an operator's messages and processes from beside its continuation, in order.
    fn take_regions(&mut self, body: Node) -> Vec<(usize, Head, Node)> {
        let (mut parts, mut regions) =
            (std::mem::take(&mut self.hanging[body.index()]), Vec::new());
        parts.retain(|&edge| {
            let (ty, place, _) = self.split(edge);
            let (position, head) = match self.vocabulary.layout.shape(ty).role {
                Role::Argument(position) => (position, Head::Message),
                Role::Quote(position) => (position, Head::Quote),
                _ => return true,
            };
            regions.extend(place.map(|place| (position, head, place)));
            false
        });
        self.hanging[body.index()] = parts;
        regions.sort_unstable();
        regions
    }

    fn call(&mut self, callee: Definition, given: &HashMap<Name, (EdgeType, Node)>) {
        let argument = |formal: &Name| match given.get(formal) {
            None => (Arg::Name(formal.clone()), None),
            Some(&(ty, place)) if ty == self.vocabulary.pending_process => {
                (Arg::Message, Some(Task::Argument(Head::Quote, place)))
            }
            Some(&(_, place)) => match self.single_name(place) {
                Some(name) => (Arg::Name(self.name(name)), None),
                None => (Arg::Message, Some(Task::Argument(Head::Message, place))),
            },
        };
        let (args, regions): (Vec<_>, Vec<_>) = callee.formals().map(argument).unzip();
        self.out.open(Head::Call(callee, args));
        self.tasks.push(Task::Close);
        self.tasks.extend(regions.into_iter().rev().flatten());
    }

    /// A variable, without the substitutions `{x/x}` that the binders above it imply.
    fn variable(&mut self, name: Node, body: Option<Node>) {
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
            let head = if self.is_process(&formal) { Head::Quote } else { Head::Message };
            self.tasks.push(Task::Argument(head, place));
        }
    }
}
