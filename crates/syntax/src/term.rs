//! Terms over any signature: the extended processes of Bonchi, Gadducci and Monreale,
//! Definition 2.1.
//!
//! A term is a flat list of nodes in prefix order, so cloning, comparing and dropping one never
//! recurses. Parallel composition is concatenation and `0` is the empty list.

use crate::Name;

/// An operator's argument. A list is spread into one argument for each name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arg {
    /// A name.
    Name(Name),
    /// A name bound in the body.
    Bind(Name),
    /// The node's next [`Head::Message`] child. It fills a message parameter, or a name parameter
    /// with something other than a name, as in `(in a)[P]`.
    Message,
}

/// What a node is. Its children are its messages, then the parallel parts of its body.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// A declared box, prefix or atom.
    Op(Name, Vec<Arg>),
    /// `(new n, m)P`.
    New(Vec<Name>),
    /// `!P`.
    Bang,
    /// `P + Q`. The children are prefixes and variables. In a calculus with choice every prefix
    /// stands in a sum, even when alone.
    Sum,
    /// `x.P`: a name as a prefix, which a message may replace.
    Exec(Name),
    /// A process variable, and the names `x` of its pending substitution `{M/x}`, which is
    /// simultaneous. It has one message for each.
    Var(Name, Vec<Name>),
    /// The hole `-` of a context.
    Hole,
    /// A message `M`, held as the process `M.0`: `eps` is empty, and a name is one [`Head::Exec`].
    /// In a rule it may be one [`Head::Var`].
    Message,
}

/// One node of a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    /// What it is.
    pub head: Head,
    /// How many of the following nodes lie below it.
    pub below: usize,
}

/// A process, a context or one side of a rule.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    nodes: Vec<Node>,
}

/// A borrowed parallel composition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Process<'a>(&'a [Node]);

/// One component of a parallel composition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part<'a>(&'a [Node]);

/// An argument with its message looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// A name.
    Name(&'a Name),
    /// A name bound in the body.
    Bind(&'a Name),
    /// A message `M`, as the process `M.0`.
    Message(Process<'a>),
}

impl Term {
    /// `0`.
    pub fn nil() -> Term {
        Term::default()
    }

    /// One node over `children`. This copies them: build deep terms with a [`Builder`].
    pub fn node(head: Head, children: Term) -> Term {
        let mut nodes = children.nodes;
        nodes.insert(0, Node { head, below: nodes.len() });
        Term { nodes }
    }

    /// `self | other`.
    pub fn par(mut self, other: Term) -> Term {
        self.nodes.extend(other.nodes);
        self
    }

    /// The nodes, in prefix order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The whole term, borrowed.
    pub fn process(&self) -> Process<'_> {
        Process(&self.nodes)
    }

    /// The parallel components.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> + Clone {
        self.process().parts()
    }
}

impl FromIterator<Term> for Term {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Term {
        terms.into_iter().fold(Term::nil(), Term::par)
    }
}

impl<'a> Process<'a> {
    /// The parallel components.
    pub fn parts(self) -> impl Iterator<Item = Part<'a>> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let (part, after) = rest.split_at(rest.first()?.below + 1);
            rest = after;
            Some(Part(part))
        })
    }

    /// The nodes, in prefix order.
    pub fn nodes(self) -> &'a [Node] {
        self.0
    }

    /// Whether this is `0`.
    pub fn is_nil(self) -> bool {
        self.0.is_empty()
    }

    /// An owned copy.
    pub fn to_term(self) -> Term {
        Term { nodes: self.0.to_vec() }
    }
}

impl<'a> Part<'a> {
    /// What this part is.
    pub fn head(self) -> &'a Head {
        &self.0[0].head
    }

    /// The messages among its arguments, or those of its pending substitution.
    pub fn messages(self) -> impl Iterator<Item = Process<'a>> {
        let children = Process(&self.0[1..]).parts();
        children.take_while(|child| *child.head() == Head::Message).map(|m| Process(&m.0[1..]))
    }

    /// An operator's arguments; other parts have none.
    pub fn values(self) -> impl Iterator<Item = Value<'a>> {
        let args = match self.head() {
            Head::Op(_, args) => args.as_slice(),
            _ => &[],
        };
        let mut messages = self.messages();
        args.iter().map(move |arg| match arg {
            Arg::Name(name) => Value::Name(name),
            Arg::Bind(name) => Value::Bind(name),
            Arg::Message => Value::Message(messages.next().unwrap_or(Process(&[]))),
        })
    }

    /// The body, continuation or summands.
    pub fn body(self) -> Process<'a> {
        let skip: usize = self.messages().map(|message| message.0.len() + 1).sum();
        Process(&self.0[1 + skip..])
    }

    /// This part alone, as a process.
    pub fn process(self) -> Process<'a> {
        Process(self.0)
    }
}

/// Builds a term from left to right, in linear time.
#[derive(Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    open: Vec<usize>,
}

impl Builder {
    /// Starts a node. What follows lies below it, until [`Builder::close`].
    pub fn open(&mut self, head: Head) {
        self.open.push(self.nodes.len());
        self.nodes.push(Node { head, below: 0 });
    }

    /// Ends the innermost open node.
    pub fn close(&mut self) {
        if let Some(start) = self.open.pop() {
            self.nodes[start].below = self.nodes.len() - start - 1;
        }
    }

    /// Adds a node with nothing below it.
    pub fn leaf(&mut self, head: Head) {
        self.nodes.push(Node { head, below: 0 });
    }

    /// Adds a copy of `process`.
    pub fn extend(&mut self, process: Process<'_>) {
        self.nodes.extend_from_slice(process.0);
    }

    /// Closes what is still open.
    pub fn finish(mut self) -> Term {
        while !self.open.is_empty() {
            self.close();
        }
        Term { nodes: self.nodes }
    }
}
