//! Writing out the definitions that lie on no cycle.
//!
//! A use's arguments are expanded first, where it stands, and then its body, with each parameter
//! standing for one of them. A recursive call stays a variable, whose substitution says what its
//! parameters and the names bound around it stand for:
//!
//! ```text
//! let A = a.A; let Hide(P) = (new a)(P | A);     Hide(A)  becomes  (new a₁)(A | A{a₁/a})
//! ```

use std::{ops::Range, rc::Rc};

use hashbrown::HashSet;

use super::{Abbreviation, Abbreviations};
use crate::{
    Builder, Definitions, Diagnostic, Head, Name, Node, Param, Part, Process, Signature, Span,
    Term,
    diagnostic::quote,
    hygiene::Tagger,
    limits::{MAX_BYTES, MAX_NODES, exceeded},
    recursion::Equation,
    shape::not_a_summand,
    substitution::{Entered, Message},
    walk::{Scope, Visit, Walk},
};

/// What a word stands for.
struct Meaning {
    value: Message,
    is_process: bool,
}

/// A node of the text whose expansion is being written.
#[derive(Default)]
struct Frame {
    entered: Entered,
    /// The node at which its expansion starts.
    start: usize,
    /// If it uses a path, what follows that.
    continuation: Range<usize>,
    /// Whether it is part of a path that something follows, and so stays open for that.
    is_link: bool,
}

pub(super) struct Expander<'a> {
    signature: &'a Signature,
    abbreviations: &'a Abbreviations,
    nodes: &'a [Node],
    spans: &'a [Span],
    /// While the recursive definitions are expanded: their names, and all that may be free in one.
    recursive: HashSet<&'a Name>,
    open_names: HashSet<&'a Name>,
    table: Option<&'a Definitions>,
    scope: Scope<Meaning>,
    /// Those of `open_names` that are in `scope`.
    rebound: Scope<()>,
    tagger: Tagger,
    out: Builder,
    out_spans: Vec<Span>,
    /// The nodes that were visited or written so far.
    work: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn new(
        signature: &'a Signature,
        abbreviations: &'a Abbreviations,
        nodes: &'a [Node],
        spans: &'a [Span],
    ) -> Self {
        let (recursive, open_names, table, scope, rebound, tagger, out, out_spans, work) =
            Default::default();
        Expander {
            signature,
            abbreviations,
            nodes,
            spans,
            recursive,
            open_names,
            table,
            scope,
            rebound,
            tagger,
            out,
            out_spans,
            work,
        }
    }

    pub(super) fn keep(&mut self, recursive: HashSet<&'a Name>, open_names: HashSet<&'a Name>) {
        (self.recursive, self.open_names) = (recursive, open_names);
    }

    /// The process in `nodes`, the place of each of its nodes, and the tags on its binders.
    pub(super) fn process(
        &mut self,
        nodes: Range<usize>,
        table: Option<&'a Definitions>,
    ) -> Result<(Term, Vec<Span>, Tagger), Diagnostic> {
        self.table = table;
        let (term, spans) = self.run(nodes)?;
        Ok((term, spans, self.tagger))
    }

    /// One recursive definition, and the place of each node of its body.
    pub(super) fn equation(
        &mut self,
        name: &Name,
        definition: &Abbreviation,
    ) -> Result<(Equation, Vec<Span>), Diagnostic> {
        let params = self.abbreviations.parameters(name).iter();
        let params: Vec<_> =
            params.map(|(name, takes)| (name.clone(), takes.unwrap_or(Param::Name))).collect();
        self.tagger = Tagger::default();
        self.enter(params.iter().map(|(name, takes)| {
            let value = Rc::new(Term::name(name.clone()));
            (name.clone(), Meaning { value, is_process: *takes == Param::Process })
        }));
        let (body, spans) = self.run(definition.body.clone())?;
        self.leave();
        let is_free = |head: &Head| match head {
            Head::Var(variable, _) => !self.recursive.contains(variable),
            head => *head == Head::Hole,
        };
        if let Some((at, head)) = body.heads().enumerate().find(|(_, head)| is_free(head)) {
            let what = head.variable().map_or("a hole".into(), |variable| {
                format!(
                    "{}, which no `let` defines: to leave it open, make it a parameter",
                    quote(variable)
                )
            });
            let message = format!("{} is recursive, and cannot hold {what}", quote(name));
            return Err(Diagnostic::new(spans[at], message));
        }
        Ok((Equation::new(name.clone(), params, body), spans))
    }

    fn enter(&mut self, bindings: impl IntoIterator<Item = (Name, Meaning)>) {
        let before = self.scope.names().len();
        self.scope.enter(bindings);
        let new = self.scope.names()[before..].iter();
        let open =
            new.filter(|name| self.open_names.contains(name) && self.rebound.get(name).is_none());
        self.rebound.enter(open.map(|name| (name.clone(), ())).collect::<Vec<_>>());
    }

    fn leave(&mut self) {
        self.scope.leave();
        self.rebound.leave();
    }

    fn run(&mut self, roots: Range<usize>) -> Result<(Term, Vec<Span>), Diagnostic> {
        let (mut walk, mut frames) =
            (Walk::within(self.nodes, roots.clone()), vec![Frame::default()]);
        // The last node of `roots` that was entered, and how many groups `(P){m/a}` are open.
        let (mut outermost, mut groups) = (roots.start, 0);
        while let Some((visit, frame)) = walk.next().zip(frames.last_mut()) {
            let (Visit::Enter(at) | Visit::Body(at) | Visit::Leave(at)) = visit;
            let (part, before) = (Process::of(self.nodes).descendant(at), self.out.nodes.len());
            let is_group = part.head().variable().is_some_and(|name| name.is_empty());
            frame.entered.flush(&mut self.out);
            match visit {
                Visit::Enter(_) => {
                    outermost = if roots.contains(&at) { at } else { outermost };
                    // A node with very many or very long names costs as much as several.
                    let names = part.head().uses().chain(part.head().binders());
                    let bytes: usize = names.map(|name| name.len() + 1).sum();
                    self.work += 1 + bytes / (MAX_BYTES / MAX_NODES);
                    let in_path = frame.is_link || !frame.continuation.is_empty();
                    let is_link = in_path && !part.head().is_argument();
                    frames.push(Frame { is_link, ..self.open(at, groups > 0)? });
                }
                Visit::Body(_) if is_group || self.is_use(part.head()) => {
                    groups += usize::from(is_group);
                    walk.redirect(self.apply(part, frame));
                }
                Visit::Body(_) => {
                    let binds_process =
                        self.signature.has_processes() && matches!(part.head(), Head::Op(..));
                    self.enter(frame.entered.bindings.drain(..).map(|(name, value)| {
                        let is_process = binds_process && name.is_capitalised();
                        (name, Meaning { value, is_process })
                    }));
                }
                Visit::Leave(_) if !frame.continuation.is_empty() => {
                    self.leave();
                    self.enter([]);
                    walk.resume(at, std::mem::take(&mut frame.continuation));
                }
                Visit::Leave(_) => {
                    self.leave();
                    groups -= usize::from(is_group);
                    if !frame.is_link {
                        self.out.close_to(frame.entered.depth);
                    }
                    frames.pop();
                }
            }
            self.work += self.out.nodes.len().saturating_sub(before + 1);
            self.out_spans.resize(self.out.nodes.len(), self.spans[at]);
            if self.work > MAX_NODES {
                let what = "nodes once abbreviations are expanded";
                return Err(exceeded(self.spans[outermost], MAX_NODES, what));
            }
        }
        Ok((std::mem::take(&mut self.out).finish(), std::mem::take(&mut self.out_spans)))
    }

    fn is_use(&self, head: &Head) -> bool {
        head.variable().is_some_and(|name| self.abbreviations.is_defined(name))
    }

    /// What a use stands for: the nodes of a body, or nothing if it is a recursive call.
    fn body(&self, part: Part<'_>) -> Option<Range<usize>> {
        let name = part.head().variable()?;
        let is_call = self.recursive.contains(name) || self.table.is_some_and(|it| it.has(name));
        match self.abbreviations.definitions.get(name) {
            _ if is_call => None,
            Some(definition) => Some(definition.body.clone()),
            None => Some(self.range(part.body())),
        }
    }

    fn range(&self, process: Process<'_>) -> Range<usize> {
        let first = process.nodes().first().and_then(|node| self.nodes.element_offset(node));
        first.map_or(0..0, |first| first..first + process.nodes().len())
    }

    /// Starts on the node `at`. A use writes nothing until its arguments are expanded.
    fn open(&mut self, at: usize, in_group: bool) -> Result<Frame, Diagnostic> {
        let (part, start) = (Process::of(self.nodes).descendant(at), self.out.nodes.len());
        let (scope, mut head) = (&self.scope, part.head().clone());
        let meaning = |name: &Name, is_process| {
            scope.get(name).filter(|it| it.is_process == is_process).map(|it| &it.value)
        };
        let (mut process, mut is_use) = (None, self.is_use(&head));
        if let Head::Var(name, _) | Head::Bound(name) = part.head() {
            is_use |= name.is_empty();
            process = match is_use {
                true => self.body(part).map(|body| Process::of(&self.nodes[body])),
                false => meaning(name, true).map(|value| value.process()),
            };
            if !is_use && process.is_some() && part.children().is_nil() {
                head = Head::Bound(name.clone());
            } else if !is_use && in_group {
                let message = format!("a substitution for a variable is written `{name}{{m/a}}`");
                return Err(Diagnostic::new(self.spans[at], message));
            }
        }
        if self.out.in_sum() && process.is_some_and(|it| it.parts().nth(1).is_some()) {
            return Err(not_a_summand(self.spans[at]));
        }
        let is_process = matches!(head, Head::Bound(_));
        let entered = match is_use {
            true => Entered::at(&self.out),
            false => {
                Entered::open(&head, |it| meaning(it, is_process), &mut self.tagger, &mut self.out)
            }
        };
        Ok(Frame { entered, start, ..Frame::default() })
    }

    /// Binds the parameters of a use to the arguments just written. Gives the nodes to go on with.
    fn apply(&mut self, part: Part<'_>, frame: &mut Frame) -> Range<usize> {
        let Head::Var(name, formals) = part.head() else { return 0..0 };
        let arguments = self.out.cut(frame.start);
        self.out_spans.truncate(frame.start);
        // They are copied here, and again for each use that this one is an argument of.
        self.work += arguments.nodes().len();
        self.enter(formals.iter().zip(arguments.parts()).map(|(formal, argument)| {
            let (value, head) = (Rc::new(argument.children().to_term()), argument.head());
            (formal.clone(), Meaning { value, is_process: *head == Head::Quote })
        }));
        if let Some(body) = self.body(part) {
            if !name.is_empty() {
                frame.continuation = self.range(part.body());
            }
            return body;
        }

        let params = &formals[..self.abbreviations.parameters(name).len()];
        let mut others: Vec<&Name> = match self.table {
            Some(table) => table.free(name).collect(),
            None => self.rebound.names().iter().filter(|it| !params.contains(it)).collect(),
        };
        self.work += others.len();
        others.retain(|name| self.scope.get(name).is_some_and(|it| !it.is_process));
        others.sort_unstable();
        self.out.open(Head::Var(name.clone(), Vec::new()));
        for formal in params.iter().chain(others) {
            let Some(Meaning { value, is_process }) = self.scope.get(formal) else { continue };
            let head = if *is_process { Head::Quote } else { Head::Message };
            self.out.add_pending(formal.clone(), head, value.process());
        }
        0..0
    }
}
