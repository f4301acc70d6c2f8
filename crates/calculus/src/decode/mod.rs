//! From graphs to terms. Restrictions come first in their scope, and each private name keeps its
//! spelling unless that would capture another.

mod arguments;
mod call;
mod spelling;

use std::sync::Arc;

use ambigraph_engine::Role;
use ambigraph_graph::{Edge, EdgeType, Graph, Node};
use ambigraph_syntax::{Builder, Definitions, Head, Name, Term};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::vocabulary::{GO, NAME, Vocabulary};

/// How a name node is, or would like to be, written.
#[derive(Clone)]
pub(crate) enum Spelling {
    Free(Name),
    Private(Option<Name>),
}

/// Most places hold one edge or two.
type Edges = SmallVec<[Edge; 4]>;

enum Task {
    /// What hangs from this node.
    Place(Node),
    /// The same, as a message or as a quote.
    Message(Node),
    Quote(Node),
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
    hanging: Vec<Edges>,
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
    words: (&Vocabulary, Option<&Arc<Definitions>>),
    graph: &Graph,
    root: Node,
    spelling: impl Fn(Node) -> Spelling,
) -> Term {
    decode_spelled(words, graph, root, spelling).0
}

/// The same, with how that term writes each name node.
pub(crate) fn decode_spelled(
    (vocabulary, definitions): (&Vocabulary, Option<&Arc<Definitions>>),
    graph: &Graph,
    root: Node,
    spelling: impl Fn(Node) -> Spelling,
) -> (Term, Vec<Option<Name>>) {
    let count = graph.node_count();
    let mut decoder = Decoder {
        vocabulary,
        definitions,
        graph,
        hanging: vec![Edges::new(); count],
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
    // Without private names nothing can be captured, and nobody asks where a name is used.
    let names = graph.nodes().filter(|&node| graph.sort(node) == NAME);
    let spellings = Vec::from_iter(names.map(|node| (node, spelling(node))));
    let has_private = spellings.iter().any(|(_, it)| matches!(it, Spelling::Private(_)));
    let has_binder = decoder.survey(root, has_private);
    let mut global = Vec::new();
    for (node, spelling) in spellings {
        decoder.spelled[node.index()] = match spelling {
            Spelling::Free(name) if !has_private => Some(name),
            Spelling::Free(name) => {
                decoder.visible.insert(name.clone(), vec![node]);
                Some(name)
            }
            Spelling::Private(hint) => {
                global.extend((!has_binder[node.index()]).then_some(node));
                hint
            }
        };
        if has_private {
            decoder.taken.extend(decoder.spelled[node.index()].clone());
        }
    }
    decoder.survey_calls();
    decoder.restrict_outermost(global, root);
    decoder.tasks.push(Task::Place(root));
    while let Some(task) = decoder.tasks.pop() {
        decoder.run(task);
    }
    (decoder.out.finish(), decoder.spelled)
}

impl<'a> Decoder<'a> {
    fn split(&self, edge: Edge) -> (EdgeType, Option<Node>, &'a [Node]) {
        let ty = self.graph.edge_type(edge);
        let (_, body, names) = self.vocabulary.layout.split(ty, self.graph.tentacles(edge));
        (ty, body, names)
    }

    /// Finds the tree and where each name is used in it. Returns which names an edge binds.
    fn survey(&mut self, root: Node, notes_uses: bool) -> Vec<bool> {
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
                    _ if !notes_uses => {}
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

    fn run(&mut self, task: Task) {
        match task {
            Task::Place(place) => {
                let (graph, owner) = (self.graph, self.vocabulary.owner);
                let is_owner = |edge: &Edge| graph.edge_type(*edge) == owner;
                let parts = std::mem::take(&mut self.hanging[place.index()]);
                let owned =
                    parts.iter().filter(|it| is_owner(it)).map(|&edge| self.split(edge).2[0]);
                self.restrict(owned.collect(), place);
                self.tasks.extend(
                    parts.iter().rev().filter(|it| !is_owner(it)).map(|&it| Task::Edge(it)),
                );
            }
            Task::Message(place) | Task::Quote(place) => {
                self.out.open(if let Task::Quote(_) = task { Head::Quote } else { Head::Message });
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
        let (owners, parts): (Edges, Edges) = self.hanging[place.index()]
            .iter()
            .copied()
            .partition(|edge| ty(edge) == self.vocabulary.owner);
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
}
