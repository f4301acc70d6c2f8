//! Text to terms: recursive descent, with the calls kept on a stack of our own.
//!
//! ```text
//! parallel ::= sum ("|" sum)*
//! sum      ::= unary ("+" unary)*
//! unary    ::= "0" | "-" | "(" parallel ")" | "!" unary | "(new" names ")" unary | variable
//!            | box "[" parallel "]" | prefix "." unary | atom
//! ```

mod message;
mod unary;

use hashbrown::HashMap;

use crate::{
    Builder, Diagnostic, Head, Kind, Located, Name, Node, Replication, Signature, Span, Term,
    abbreviation::{Abbreviations, Definition},
    cursor::Cursor,
    diagnostic::one_of,
    lexer::{Lexeme, closer},
    limits::{MAX_NODES, MAX_REPLICATION_DEPTH, MAX_WAITING, exceeded},
    notation::{Notations, Piece},
    walk::{Visit, Walk},
};

/// A text as it was read, before its abbreviations are expanded.
pub(crate) struct Draft {
    /// The bodies of the definitions, and then the process.
    pub(crate) nodes: Vec<Node>,
    pub(crate) spans: Vec<Span>,
    pub(crate) abbreviations: Abbreviations,
    /// The byte past the last definition.
    pub(crate) definitions_end: usize,
}

impl Draft {
    /// Reads any `let` definitions, and a process. Those before byte `inherited` may be replaced.
    pub(crate) fn read<'a>(
        notations: &'a Notations<'a>,
        cursor: Cursor<'a>,
        inherited: usize,
    ) -> Result<Draft, Diagnostic> {
        if cursor.is_done() {
            return Err(cursor.error("the input is empty: the process that does nothing is `0`"));
        }
        let (mut parser, mut definitions_end) = (Parser::new(notations, cursor), 0);
        parser.abbreviations = Abbreviations::announced(cursor, inherited);
        while parser.cursor.eat_word("let") {
            parser.definition()?;
            definitions_end = parser.cursor.back(1).span().end;
        }
        parser.run(Task::Parallel)?;
        if parser.cursor.next().is_done() {
            parser.cursor.eat(';');
        }
        parser.expect_end()?;
        let Parser { out, spans, abbreviations, .. } = parser;
        Ok(Draft { nodes: out.nodes, spans, abbreviations, definitions_end })
    }

    /// The process.
    pub(crate) fn expand(self, signature: &Signature) -> Result<Term, Diagnostic> {
        let mut read = Builder::default();
        read.nodes = self.nodes;
        let check = |term: &Term, spans: &[Span]| check_shape(signature, term, spans);
        self.abbreviations.expand(read.finish(), &self.spans, check)
    }
}

/// Reads all of `cursor` as one term, with no definitions.
pub(crate) fn parse_located<'a>(
    notations: &'a Notations<'a>,
    cursor: Cursor<'a>,
) -> Result<Located, Diagnostic> {
    let mut parser = Parser::new(notations, cursor);
    parser.run(Task::Parallel)?;
    parser.expect_end()?;
    let span = parser.cursor.span_since(cursor);
    let (term, spans) = (parser.out.finish(), parser.spans);
    check_shape(notations.signature, &term, &spans)?;
    Ok(Located { term, spans, span })
}

/// What remains to be read or done.
enum Task<'a> {
    Parallel,
    MoreParallel,
    /// The summands of the open sum.
    Summands,
    MoreSummands,
    Unary,
    /// `.P`, or nothing.
    Continuation,
    /// `[P]`.
    Body,
    /// A message. If it turns out to be a name, it becomes this argument of this node.
    Message(Option<(usize, usize)>),
    EndMessage {
        node: usize,
        slot: Option<(usize, usize)>,
    },
    Path,
    MorePath,
    /// The `/x` of the pending substitution of the variable at this node, and what follows it.
    Substituted(usize),
    /// The bracket that closes the one at this token.
    Closer(usize, char),
    /// The rest of a notation.
    Literals(&'a [Piece]),
    /// Go on from this token.
    Seek(usize),
    /// Close nodes until this many are open.
    CloseTo(usize),
}

struct Parser<'a> {
    notations: &'a Notations<'a>,
    cursor: Cursor<'a>,
    tasks: Vec<Task<'a>>,
    out: Builder,
    spans: Vec<Span>,
    abbreviations: Abbreviations,
}

impl<'a> Parser<'a> {
    fn new(notations: &'a Notations<'a>, cursor: Cursor<'a>) -> Self {
        Parser {
            notations,
            cursor,
            tasks: Vec::new(),
            out: Builder::default(),
            spans: Vec::new(),
            abbreviations: Abbreviations::default(),
        }
    }

    /// Schedules `tasks`, in this order, before all others.
    fn then<const N: usize>(&mut self, tasks: [Task<'a>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    /// Opens a node for the text read since `start`.
    fn open(&mut self, head: Head, start: Cursor<'a>) -> Result<usize, Diagnostic> {
        let span = self.cursor.span_since(start);
        if self.spans.len() >= MAX_NODES {
            return Err(exceeded(span, MAX_NODES, "nodes in a term"));
        }
        self.out.open(head);
        self.spans.push(span);
        Ok(self.spans.len() - 1)
    }

    fn run(&mut self, task: Task<'a>) -> Result<(), Diagnostic> {
        self.tasks.push(task);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Parallel => self.component()?,
                Task::MoreParallel if self.cursor.eat('|') => self.component()?,
                Task::Summands => self.then([Task::Unary, Task::MoreSummands]),
                Task::MoreSummands if self.cursor.eat('+') => self.then([Task::Summands]),
                Task::MoreSummands if self.cursor.is('|') && self.in_group() => {
                    return Err(not_a_summand(self.cursor.span()));
                }
                Task::Unary => self.unary()?,
                Task::Continuation if self.cursor.eat('.') => self.unary()?,
                Task::Body => self.group('[', Task::Parallel),
                Task::Message(slot) => self.message(slot)?,
                Task::EndMessage { node, slot } => self.end_message(node, slot),
                Task::Path => self.path()?,
                Task::MorePath if self.notations.has_messages && self.cursor.eat('.') => {
                    self.path()?
                }
                Task::Substituted(node) => self.substituted(node)?,
                Task::Closer(open, bracket) => self.close_bracket(open, bracket)?,
                Task::Literals(pieces) => self.literals(pieces)?,
                Task::Seek(token) => self.cursor.at = token,
                Task::CloseTo(depth) => self.out.close_to(depth),
                Task::MoreParallel | Task::MoreSummands | Task::Continuation | Task::MorePath => {}
            }
        }
        Ok(())
    }

    /// Whether a closing bracket must come next.
    fn in_group(&self) -> bool {
        matches!(self.tasks.last(), Some(Task::Closer(..)))
    }

    /// One component of a parallel composition.
    fn component(&mut self) -> Result<(), Diagnostic> {
        // Looking ahead skips brackets, so each token is passed once. Unclosed ones must stop it.
        let stops = |at: Cursor| at.is_any("+|)];") || at.is_any("([") && at.past_group().is_none();
        if self.notations.signature.choice && self.cursor.find(stops).is('+') {
            self.then([Task::Summands, Task::CloseTo(self.out.depth()), Task::MoreParallel]);
            self.open(Head::Sum, self.cursor)?;
        } else {
            self.then([Task::Unary, Task::MoreParallel]);
        }
        Ok(())
    }

    /// Reads `inside` between the bracket here and its partner. They may be empty.
    fn group(&mut self, open: char, inside: Task<'a>) {
        let bracket = closer(open).unwrap_or(open);
        self.then([Task::Closer(self.cursor.at, bracket)]);
        self.cursor.at += 1;
        if !self.cursor.is(bracket) {
            self.then([inside]);
        }
    }

    fn close_bracket(&mut self, open: usize, bracket: char) -> Result<(), Diagnostic> {
        if self.cursor.is_done() {
            self.cursor.at = open;
            return Err(self.cursor.error(format!("expected a `{bracket}` to close this bracket")));
        }
        if self.cursor.eat(bracket) { Ok(()) } else { Err(self.unexpected(format!("`{bracket}`"))) }
    }

    fn literals(&mut self, pieces: &[Piece]) -> Result<(), Diagnostic> {
        for piece in pieces {
            match piece {
                Piece::Literal(lexeme) if self.cursor.peek() != lexeme => {
                    return Err(self.cursor.expected(&lexeme.describe()));
                }
                _ => self.cursor.at += 1,
            }
        }
        Ok(())
    }

    fn expect_end(&self) -> Result<(), Diagnostic> {
        if self.cursor.is_done() { Ok(()) } else { Err(self.unexpected("the end".into())) }
    }

    /// The error when a process is followed neither by another nor by `end`.
    fn unexpected(&self, end: String) -> Diagnostic {
        let mut wanted = vec!["`|`".to_string(), end];
        if self.notations.signature.choice {
            wanted.insert(1, "`+`".into());
        }
        let mut error = self.cursor.expected(&one_of(&wanted));
        match self.cursor.peek() {
            Lexeme::Symbol('+') if !self.notations.signature.choice => {
                error.message += ": this calculus has no choice";
            }
            Lexeme::Symbol('.') => error.message += ": only a prefix has a continuation",
            _ => {}
        }
        error
    }

    /// `Name(a, b) = P;`, after its `let`.
    fn definition(&mut self) -> Result<(), Diagnostic> {
        let span = self.cursor.span();
        let name = self.notations.expect_name(&mut self.cursor)?;
        let params = self.cursor.arguments(|cursor| self.notations.expect_name(cursor))?;
        self.cursor.expect('=')?;
        let (start, first) = (self.out.nodes.len(), self.cursor);
        self.run(Task::Parallel)?;
        let has_zero =
            (first.at..self.cursor.at).any(|at| self.cursor.back(self.cursor.at - at).is_zero());
        if !self.cursor.eat(';') {
            return Err(self.unexpected("`;`".into()));
        }
        let (params, body) = (params.unwrap_or_default(), start..self.out.nodes.len());
        self.abbreviations.define(name, Definition { span, params, body, has_zero })
    }
}

pub(crate) fn not_a_summand(span: Span) -> Diagnostic {
    Diagnostic::new(span, "choice is guarded: only prefixed processes can stand beside `+`")
}

/// Checks what shows only once abbreviations are expanded: what is summed and what is replicated.
fn check_shape(signature: &Signature, term: &Term, spans: &[Span]) -> Result<(), Diagnostic> {
    let nodes = term.nodes();
    let is_guarded = |head: &Head| {
        matches!(head, Head::Exec(_) | Head::Sum) || signature.kind(head) == Some(Kind::Prefix)
    };
    let mut replications = 0;
    for visit in Walk::new(nodes) {
        match visit {
            Visit::Enter(node) if nodes[node].head == Head::Sum => {
                let mut summand = node + 1;
                while summand <= node + nodes[node].below {
                    let head = &nodes[summand].head;
                    if !is_guarded(head) && !matches!(head, Head::Var(..) | Head::Hole) {
                        return Err(not_a_summand(spans[summand]));
                    }
                    summand += nodes[summand].below + 1;
                }
            }
            Visit::Enter(node) if nodes[node].head == Head::Bang => {
                replications += 1;
                if replications > MAX_REPLICATION_DEPTH {
                    return Err(exceeded(
                        spans[node],
                        MAX_REPLICATION_DEPTH,
                        "nested replications",
                    ));
                }
                let body = &nodes[node + 1..][..nodes[node].below];
                let guarded = body
                    .first()
                    .is_some_and(|first| is_guarded(&first.head) && first.below + 1 == body.len());
                if signature.replication == Replication::Guarded && !guarded {
                    let message =
                        "replication is guarded in this calculus: a prefix must follow `!`";
                    return Err(Diagnostic::new(spans[node], message));
                }
            }
            Visit::Leave(node) if nodes[node].head == Head::Bang => replications -= 1,
            _ => {}
        }
    }
    check_variables(term, spans)
}

/// A variable waits for each name that an input above it binds, which can square a term's size.
fn check_variables(term: &Term, spans: &[Span]) -> Result<(), Diagnostic> {
    let nodes = term.nodes();
    if !nodes.iter().any(|node| matches!(node.head, Head::Var(..))) {
        return Ok(());
    }
    let inputs = |node: usize| nodes[node].head.inputs();
    let (mut bound, mut waiting) = (HashMap::<&Name, usize>::new(), 0);
    for visit in Walk::new(nodes) {
        match visit {
            Visit::Enter(node) if matches!(nodes[node].head, Head::Var(..)) => {
                waiting += bound.len();
                if waiting > MAX_WAITING {
                    let what = "pairs of a process variable and an input above it";
                    return Err(exceeded(spans[node], MAX_WAITING, what));
                }
            }
            Visit::Enter(_) => {}
            Visit::Body(node) => inputs(node).for_each(|name| *bound.entry(name).or_default() += 1),
            Visit::Leave(node) => {
                for name in inputs(node) {
                    bound.entry(name).and_replace_entry_with(|_, n| (n > 1).then(|| n - 1));
                }
            }
        }
    }
    Ok(())
}
