//! The texts of many states, put together from the texts of their parts.
//!
//! The states of one space have few different waiting parts and boxes. So `a[in b | c[]]` is printed
//! once, and later states that have `in b`, or a box `a`, repeat its *pieces*.
//!
//! A private name keeps its own spelling unless that would capture another name in its scope, or one
//! that a call implies. Pieces are learned only from states with no such call and no such name, and
//! their keys have all the names in that scope. So a piece reads the same wherever its key recurs.

use ambigraph_engine::{Body, Layout, Rooted};
use ambigraph_graph::{Edge, Node};
use ambigraph_syntax::{Head, Process, Signature, Term, print, print_head};
use hashbrown::HashMap;

use super::{Named, Rules, Space};
use crate::encode::ROOTS;
use crate::symbols::Symbols;
use crate::vocabulary::{GO, NAME};

/// It recurses on a state, so that may have only so many edges.
const MAX_EDGES: usize = 1024;

/// It forgets its pieces once it has so many.
const MAX_PIECES: usize = 1 << 12;

/// What stands for a name in a key: its constant or its hint, and then 0 unless the piece binds it.
type Mention = [u32; 2];

/// One thread's pieces of the texts of one space.
#[derive(Default)]
pub struct Texts {
    /// The text of a waiting part or the head of a box, by its types and names in their order.
    pieces: HashMap<Vec<u32>, String>,
    /// Of the state: each name's mention, each place's first edge, and each edge's next.
    mentions: Vec<Mention>,
    first: Vec<Option<Edge>>,
    next: Vec<Option<Edge>>,
    /// The hints of the names that are private to the whole state.
    restricted: Vec<u32>,
    key: Vec<u32>,
}

/// A state that is being printed, and its text so far.
struct Job<'a> {
    layout: &'a Layout,
    signature: &'a Signature,
    symbols: &'a Symbols,
    state: &'a Rooted,
    text: String,
}

impl Texts {
    /// What [`Space::read`] gives, as text.
    pub fn of(&mut self, space: &Space, named: &Named) -> String {
        let Rules::Calculus(calculus, symbols) = &space.rules else {
            return space.read(named).to_string();
        };
        let (layout, signature, state) =
            (&calculus.vocabulary.layout, calculus.signature(), &named.0);
        let text = String::with_capacity(8 * state.graph.edge_count());
        let mut job = Job { layout, signature, symbols, state, text };
        let is_suited = self.load(&job).is_some();
        if is_suited && self.write_state(&mut job, None).is_some() {
            return job.text;
        }
        let term = calculus.read(state, symbols);
        if is_suited && is_spelled_as_hinted(&job, &term) && self.load(&job).is_some() {
            self.write_state(&mut job, Some(term.process()));
        }
        calculus.print(&term)
    }

    /// Turns to a state, unless its text cannot be put together.
    fn load(&mut self, job: &Job<'_>) -> Option<()> {
        let Rooted { graph, constants, hints } = job.state;
        (2..MAX_EDGES).contains(&graph.edge_count()).then_some(())?;
        if self.pieces.len() > MAX_PIECES {
            self.pieces.clear();
        }
        self.mentions.clear();
        self.mentions.resize(graph.node_count(), [0; 2]);
        constants.iter().for_each(|&(number, node)| self.mentions[node.index()] = [number, 0]);
        self.first.clear();
        self.first.resize(graph.node_count(), None);
        self.next.resize(graph.edge_count(), None);
        for edge in graph.edges().rev().filter(|&edge| graph.edge_type(edge) != GO) {
            let (ty, nodes) = (graph.edge_type(edge), graph.tentacles(edge));
            self.next[edge.index()] = self.first[nodes[1].index()].replace(edge);
            let names = job.layout.split(ty, nodes).2.iter().enumerate();
            let bound = names.filter(|&(at, _)| job.layout.shape(ty).binds(at));
            bound.for_each(|(_, name)| self.mentions[name.index()][1] = 1);
        }
        self.restricted.clear();
        for name in graph.nodes().filter(|&node| graph.sort(node) == NAME) {
            let ([own @ 0, bound], hint) = (&mut self.mentions[name.index()], hints[name.index()])
            else {
                continue;
            };
            job.symbols.name(hint).filter(|_| job.symbols.definitions.is_none())?;
            *own = hint;
            if *bound == 0 {
                let spelling = |number| job.symbols.spell(number);
                let mut others =
                    constants.iter().map(|it| it.0).chain(self.restricted.iter().copied());
                others.all(|other| spelling(other) != spelling(hint)).then_some(())?;
                self.restricted.push(hint);
            }
        }
        Some(())
    }

    fn write_state(&mut self, job: &mut Job<'_>, mut term: Option<Process<'_>>) -> Option<()> {
        if self.restricted.is_empty() {
            return self.write(job, ROOTS.1, term);
        }
        // One part alone may need no parentheses.
        self.next[self.first[ROOTS.1.index()]?.index()]?;
        if let Some(whole) = &mut term {
            *whole = whole.parts().next()?.body();
        }
        for (at, &hint) in self.restricted.iter().enumerate() {
            job.text.extend([if at == 0 { "(new " } else { ", " }, job.symbols.name(hint)?]);
        }
        job.text += ")(";
        self.write(job, ROOTS.1, term)?;
        job.text.push(')');
        Some(())
    }

    /// Appends the text of a running place. It fails at a piece that is not known, unless it has the
    /// place as a `term` to learn that from. Its edges are the term's parts one for one, because
    /// an owner edge hangs only in a scope, and this enters none.
    fn write(&mut self, job: &mut Job<'_>, place: Node, term: Option<Process<'_>>) -> Option<()> {
        let (mut next, mut parts) = (self.first[place.index()], term.map(Process::parts));
        while let Some(edge) = next {
            let (part, ty) =
                (parts.as_mut().and_then(Iterator::next), job.state.graph.edge_type(edge));
            let shape = job.layout.shape(ty);
            let runs = shape.body == Body::Runs;
            if shape.scope && runs || shape.binds != 0 && shape.body != Body::Waits {
                return None;
            }
            self.key.clear();
            let body = self.describe(job, edge, !runs).filter(|_| runs);
            match self.pieces.get(&self.key) {
                Some(piece) => job.text += piece,
                None => {
                    let piece = match runs {
                        true => print_head(job.signature, part?),
                        false => print(job.signature, &part?.process().to_term()),
                    };
                    self.pieces.insert(self.key.clone(), piece);
                }
            }
            if let Some(body) = body {
                job.text.push('[');
                self.write(job, body, part.map(|it| it.body()))?;
                job.text.push(']');
            }
            next = self.next[edge.index()];
            job.text += if next.is_some() { " | " } else { "" };
        }
        Some(())
    }

    /// Appends an edge to the key, and perhaps all that is `below` it. Gives its body.
    fn describe(&mut self, job: &Job<'_>, edge: Edge, below: bool) -> Option<Node> {
        let ty = job.state.graph.edge_type(edge);
        let (_, body, names) = job.layout.split(ty, job.state.graph.tentacles(edge));
        self.key.push(1 + ty.0);
        for name in names {
            // A bound name is told by where the key first has it.
            let mention = &mut self.mentions[name.index()];
            if mention[1] == 1 {
                mention[1] = 1 + self.key.len() as u32;
            }
            self.key.extend(*mention);
        }
        let mut next = self.first[body?.index()].filter(|_| below);
        while let Some(edge) = next {
            self.describe(job, edge, true);
            next = self.next[edge.index()];
        }
        self.key.push(0);
        body
    }
}

/// Whether `term` binds just the names that the hints of its state spell.
fn is_spelled_as_hinted(job: &Job<'_>, term: &Term) -> bool {
    let mut hinted =
        Vec::from_iter(job.state.hints.iter().filter_map(|&hint| job.symbols.name(hint)));
    let mut bound = Vec::from_iter(term.heads().flat_map(Head::binders));
    hinted.sort_unstable();
    bound.sort_unstable();
    hinted == bound
}
