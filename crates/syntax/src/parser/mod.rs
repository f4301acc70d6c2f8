//! Text to terms: recursive descent, with the calls kept on a stack of our own.
//!
//! ```text
//! parallel ::= sum ("|" sum)*
//! sum      ::= unary ("+" unary)*
//! unary    ::= "0" | "-" | "(" parallel ")" | "!" unary | "(new" names ")" unary | variable
//!            | box "[" parallel "]" | prefix "." unary | atom | test unary | call
//! ```

mod definition;
mod message;
mod operator;
mod sums;
mod unary;

use std::ops::Range;

use crate::{
    Builder, Diagnostic, Head, Located, Name, Node, Signature, Span, Term,
    abbreviation::Abbreviations,
    cursor::Cursor,
    diagnostic::one_of,
    lexer::{Lexeme, closer},
    limits::{MAX_NODES, exceeded},
    notation::{Match, Notations},
    shape::Shapes,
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
        let mut abbreviations = Abbreviations::announced(cursor, inherited);
        if abbreviations.has_open_parameters() {
            // Which parameters take processes shows in the bodies, and decides how a use is read.
            abbreviations = Draft::read_with(notations, cursor, abbreviations)?.sort_parameters();
        }
        Draft::read_with(notations, cursor, abbreviations)
    }

    /// The same, given the names and parameters of the definitions.
    pub(crate) fn read_with<'a>(
        notations: &'a Notations<'a>,
        cursor: Cursor<'a>,
        abbreviations: Abbreviations,
    ) -> Result<Draft, Diagnostic> {
        let (mut parser, mut definitions_end) = (Parser::new(notations, cursor), 0);
        parser.abbreviations = abbreviations;
        while parser.cursor.eat_word("let") {
            parser.definition()?;
            definitions_end = parser.cursor.back(1).span().end;
        }
        parser.process(&[])?;
        if parser.cursor.next().is_done() {
            parser.cursor.eat(';');
        }
        parser.expect_end()?;
        let Parser { out, spans, abbreviations, .. } = parser;
        Ok(Draft { nodes: out.nodes, spans, abbreviations, definitions_end })
    }

    fn sort_parameters(self) -> Abbreviations {
        self.abbreviations.sort_parameters(&self.nodes)
    }

    /// The process.
    pub(crate) fn expand(self, signature: &Signature) -> Result<Term, Diagnostic> {
        self.abbreviations.expand(signature, self.nodes, &self.spans)
    }
}

/// Reads all of `cursor` as one term, with no definitions.
pub(crate) fn parse_located<'a>(
    notations: &'a Notations<'a>,
    cursor: Cursor<'a>,
) -> Result<Located, Diagnostic> {
    let mut parser = Parser::new(notations, cursor);
    parser.process(&[])?;
    parser.expect_end()?;
    let span = parser.cursor.span_since(cursor);
    let (term, spans) = (parser.out.finish(), parser.spans);
    Shapes::new(notations.signature, None).check(&term, &spans)?;
    Ok(Located { term, spans, span })
}

/// What remains to be read or done.
enum Task<'a> {
    Parallel,
    MoreParallel,
    /// A `+`, if one follows. The nodes are those at which the sum and its last summand start.
    MoreSummands(Option<usize>, usize),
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
    /// A process as an argument.
    Quote,
    /// The rest of the notation that started at this token, for the operator at this node.
    Notation(Box<Match<'a>>, usize, usize),
    /// The argument with this number, of the call at this node.
    Argument(usize, usize),
    /// What follows that argument.
    MoreArguments(usize, usize),
    /// `{M/x}` for the call at this node, or nothing.
    Substitution(usize),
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
    /// The nodes of each sum that was read, and has no node of its own yet.
    sums: Vec<Range<usize>>,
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
            sums: Vec::new(),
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

    /// Reads a whole process, in which these variables are bound.
    fn process(&mut self, bound: &[Name]) -> Result<(), Diagnostic> {
        let start = self.out.nodes.len();
        self.run(Task::Parallel)?;
        self.add_sums(start);
        self.bind_variables(start, bound)
    }

    fn run(&mut self, task: Task<'a>) -> Result<(), Diagnostic> {
        self.tasks.push(task);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Parallel => self.component(),
                Task::MoreParallel if self.cursor.eat('|') => self.component(),
                Task::MoreSummands(first, last) => self.more_summands(first, last)?,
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
                Task::Quote => self.quote()?,
                Task::Notation(found, start, node) => self.notation(*found, start, node)?,
                Task::Argument(node, number) => self.argument(node, number)?,
                Task::MoreArguments(node, number) => self.more_arguments(node, number)?,
                Task::Substitution(node) => self.substitution(node),
                Task::Seek(token) => self.cursor.at = token,
                Task::CloseTo(depth) => self.out.close_to(depth),
                Task::MoreParallel | Task::Continuation | Task::MorePath => {}
            }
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
}
