//! Terms over any signature: the extended processes of Bonchi, Gadducci and Monreale,
//! Definition 2.1.
//!
//! A term is a flat list of nodes in prefix order, so cloning, comparing and dropping one never
//! recurses. Parallel composition is concatenation and `0` is the empty list.

use crate::{Definition, Name};

/// An operator's argument. A list is spread into one argument for each name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arg {
    /// A name.
    Name(Name),
    /// A name or a process variable that is bound in the body.
    Bind(Name),
    /// The node's next [`Head::Message`] or [`Head::Quote`] child. It fills a message or process
    /// parameter, or a name parameter with something other than a name, as in `(in a)[P]`.
    Message,
}

/// What a node is. Its children are its messages, then the parallel parts of its body.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// A declared box, prefix, atom or test.
    Op(Name, Vec<Arg>),
    /// A call of a recursive definition, with an argument for each of its
    /// [formals](Definition::formals).
    Call(Definition, Vec<Arg>),
    /// `(new n, m)P`.
    New(Vec<Name>),
    /// `!P`.
    Bang,
    /// `P + Q`. The children are prefixes, variables, and calls, tests and restrictions that come
    /// to prefixes. In a calculus with choice every prefix stands in a sum, even when alone.
    Sum,
    /// `x.P`: a name as a prefix, which a message may replace.
    Exec(Name),
    /// The `X` of `a(X).X`: a process variable that a prefix or a definition binds.
    Bound(Name),
    /// A process variable, and the names `x` of its pending substitution `{M/x}`, which is
    /// simultaneous. It has one message for each.
    Var(Name, Vec<Name>),
    /// The hole `-` of a context.
    Hole,
    /// A message `M`, held as the process `M.0`: `eps` is empty, and a name is one [`Head::Exec`].
    /// In a rule it may be one [`Head::Var`].
    Message,
    /// A process as an argument. It waits, and no restriction leaves it.
    Quote,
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
    /// A process.
    Process(Process<'a>),
}

impl Head {
    /// The names that this node binds in its body.
    pub fn binders(&self) -> impl Iterator<Item = &Name> {
        self.inputs().chain(if let Head::New(names) = self { &names[..] } else { &[] })
    }

    /// Those that it binds as an input does, and so also in a process variable below it.
    pub fn inputs(&self) -> impl Iterator<Item = &Name> {
        self.args().iter().filter_map(|arg| if let Arg::Bind(x) = arg { Some(x) } else { None })
    }

    /// The name of the process variable that this node is, if it is one.
    pub fn variable(&self) -> Option<&Name> {
        if let Head::Var(name, _) = self { Some(name) } else { None }
    }

    /// Whether this node holds an argument of its parent, and is no part of its body.
    pub fn is_argument(&self) -> bool {
        matches!(self, Head::Message | Head::Quote)
    }

    /// The definition that this node calls, if it is a call.
    pub fn callee(&self) -> Option<&Definition> {
        if let Head::Call(definition, _) = self { Some(definition) } else { None }
    }

    fn args(&self) -> &[Arg] {
        if let Head::Op(_, args) | Head::Call(_, args) = self { args } else { &[] }
    }

    /// The names that this node uses, apart from those in its messages.
    pub fn uses(&self) -> impl Iterator<Item = &Name> {
        let used = self
            .args()
            .iter()
            .filter_map(|arg| if let Arg::Name(n) = arg { Some(n) } else { None });
        used.chain(if let Head::Exec(name) | Head::Bound(name) = self { Some(name) } else { None })
    }

    /// This node with other names in place of those that it uses and binds.
    pub fn rename(
        &self,
        used: impl Fn(&Name) -> Name,
        mut bound: impl FnMut(&Name) -> Name,
    ) -> Head {
        let arg = |arg: &Arg| match arg {
            Arg::Name(name) => Arg::Name(used(name)),
            Arg::Bind(name) => Arg::Bind(bound(name)),
            Arg::Message => Arg::Message,
        };
        match self {
            Head::Op(operator, args) => Head::Op(operator.clone(), args.iter().map(arg).collect()),
            Head::Call(callee, args) => Head::Call(callee.clone(), args.iter().map(arg).collect()),
            Head::New(names) => Head::New(names.iter().map(bound).collect()),
            Head::Exec(name) => Head::Exec(used(name)),
            Head::Bound(name) => Head::Bound(used(name)),
            other => other.clone(),
        }
    }
}

impl Term {
    /// `0`.
    pub fn nil() -> Term {
        Term::default()
    }

    /// The context `-`.
    pub fn hole() -> Term {
        Term::node(Head::Hole, Term::nil())
    }

    /// The process variable `name`.
    pub fn variable(name: &str) -> Term {
        Term::node(Head::Var(name.into(), Vec::new()), Term::nil())
    }

    /// The message that is just `name`.
    pub fn name(name: Name) -> Term {
        Term::node(Head::Exec(name), Term::nil())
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

    /// What each of them is.
    pub fn heads(&self) -> impl Iterator<Item = &Head> {
        self.nodes.iter().map(|node| &node.head)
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
    /// The parallel composition that some whole parts make up.
    pub(crate) fn of(nodes: &'a [Node]) -> Process<'a> {
        Process(nodes)
    }

    /// The parallel components.
    pub fn parts(self) -> impl Iterator<Item = Part<'a>> + Clone {
        let mut rest = self;
        std::iter::from_fn(move || {
            let (part, after) = rest.split_first()?;
            rest = after;
            Some(part)
        })
    }

    /// The nodes, in prefix order.
    pub fn nodes(self) -> &'a [Node] {
        self.0
    }

    /// The first component and the others.
    pub fn split_first(self) -> Option<(Part<'a>, Process<'a>)> {
        let (part, rest) = self.0.split_at(self.0.first()?.below + 1);
        Some((Part(part), Process(rest)))
    }

    /// Each node with what lies below it, in prefix order.
    pub fn descendants(self) -> impl Iterator<Item = Part<'a>> {
        (0..self.0.len()).map(move |at| self.descendant(at))
    }

    /// The node with this index, and what lies below it.
    pub fn descendant(self, at: usize) -> Part<'a> {
        Part(&self.0[at..=at + self.0[at].below])
    }

    /// Whether this is `0`.
    pub fn is_nil(self) -> bool {
        self.0.is_empty()
    }

    /// The name that this message is, if it is one.
    pub fn as_name(self) -> Option<&'a Name> {
        match self.0 {
            [Node { head: Head::Exec(name), .. }] => Some(name),
            _ => None,
        }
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

    /// The children that hold its arguments, or those of its pending substitution.
    pub fn arguments(self) -> impl Iterator<Item = Part<'a>> {
        self.children().parts().take_while(|child| child.head().is_argument())
    }

    /// The messages and processes that they hold.
    pub fn messages(self) -> impl Iterator<Item = Process<'a>> {
        self.arguments().map(Part::children)
    }

    /// The arguments of an operator or a call; other parts have none.
    pub fn values(self) -> impl Iterator<Item = Value<'a>> {
        let mut arguments = self.arguments();
        self.head().args().iter().map(move |arg| match arg {
            Arg::Name(name) => Value::Name(name),
            Arg::Bind(name) => Value::Bind(name),
            Arg::Message => arguments.next().map_or(Value::Message(Process(&[])), Part::value),
        })
    }

    /// What one of some node's [`Part::arguments`] holds.
    pub fn value(self) -> Value<'a> {
        match self.head() {
            Head::Quote => Value::Process(self.children()),
            _ => Value::Message(self.children()),
        }
    }

    /// Its messages, then its body.
    pub fn children(self) -> Process<'a> {
        Process(&self.0[1..])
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
    pub(crate) nodes: Vec<Node>,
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
        self.close_to(0);
        Term { nodes: self.nodes }
    }

    /// How many nodes are open.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Closes nodes until `depth` are open.
    pub(crate) fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth {
            self.close();
        }
    }

    /// Whether the innermost open node is a sum.
    pub(crate) fn in_sum(&self) -> bool {
        self.open.last().is_some_and(|&node| self.nodes[node].head == Head::Sum)
    }

    /// Whether some open node is a quote.
    pub(crate) fn in_quote(&self) -> bool {
        self.open.iter().rev().any(|&node| self.nodes[node].head == Head::Quote)
    }

    /// Adds a [`Head::Message`] or a [`Head::Quote`] below the innermost open node.
    pub(crate) fn add_argument(&mut self, head: Head, value: Process<'_>) {
        self.open(head);
        self.extend(value);
        self.close();
    }

    /// Adds `value/name` to the pending substitution of the open variable.
    pub(crate) fn add_pending(&mut self, name: Name, head: Head, value: Process<'_>) {
        if let Some(&node) = self.open.last()
            && let Head::Var(_, names) = &mut self.nodes[node].head
        {
            names.push(name);
            self.add_argument(head, value);
        }
    }

    /// Adds a copy of `process`. A sum joins the sum that it lands in.
    pub(crate) fn extend_flat(&mut self, process: Process<'_>) {
        for part in process.parts() {
            let joins = *part.head() == Head::Sum && self.in_sum();
            self.extend(if joins { part.body() } else { part.process() });
        }
    }

    /// Takes back the nodes from `start` on, which are all closed.
    pub(crate) fn cut(&mut self, start: usize) -> Term {
        Term { nodes: self.nodes.split_off(start) }
    }

    /// Starts a node, unless it is a sum within a sum, whose summands join the outer one.
    pub(crate) fn open_flat(&mut self, head: Head) {
        if !(head == Head::Sum && self.in_sum()) {
            self.open(head);
        }
    }
}
