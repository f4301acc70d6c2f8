//! Terms as trees, with every restriction as far out as it goes: the form that laws are read on.
//!
//! Trees are built only from terms within [`MAX_NODES`], so functions on them may recurse.

use std::collections::BTreeMap;

use ambigraph_syntax::{
    Arg, Builder, Head, Kind, Name, Param, Part, Process, Replication, Signature, Term,
};

use crate::kernel::failure::{Limit, MAX_NODES};
use crate::kernel::terms::{Names, binds, fresh, names_mut, uses};

/// A node and what lies below it. The root is a [`Head::New`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tree {
    pub head: Head,
    /// The names restricted in the body. Only the root and a scope have any.
    pub private: Vec<Name>,
    /// Whether no restriction leaves the body: it is a `scope` box's, a replication's, or that of
    /// the prefix in a guarded replication.
    pub scope: bool,
    pub messages: Vec<Tree>,
    pub body: Vec<Tree>,
}

/// Some parallel parts of one body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// The way from the root to the body's owner.
    pub path: Vec<usize>,
    /// Which of its parts.
    pub parts: Vec<usize>,
}

/// The spellings that cannot change: free names, and what inputs bind in a process variable.
pub(crate) fn fixed_names(term: &Term) -> Names {
    let mut fixed = term.free_names();
    for (at, node) in term.nodes().iter().enumerate() {
        let mut bound = binds(&node.head).peekable();
        let below = &term.nodes()[at..=at + node.below];
        if bound.peek().is_some() && below.iter().any(|node| matches!(node.head, Head::Var(..))) {
            fixed.extend(bound.cloned());
        }
    }
    fixed
}

impl Tree {
    /// Reads a term. Each bound name that is not fixed gets a spelling of its own, outside `avoid`.
    pub(crate) fn new(signature: &Signature, term: &Term, avoid: &Names) -> Result<Tree, Limit> {
        if term.nodes().len() > 4 * MAX_NODES {
            return Err(Limit::Size);
        }
        let taken = &fixed_names(term) | avoid;
        let mut reader = Reader { signature, taken, scope: Vec::new() };
        let mut root = Tree::leaf(Head::New(Vec::new()));
        reader.read(term.process(), false, &mut root.private, &mut root.body);
        Ok(root)
    }

    pub(crate) fn leaf(head: Head) -> Tree {
        Tree { head, private: Vec::new(), scope: false, messages: Vec::new(), body: Vec::new() }
    }

    pub(crate) fn term(&self) -> Term {
        let mut builder = Builder::default();
        self.write(&mut builder);
        builder.finish()
    }

    fn write(&self, out: &mut Builder) {
        let is_root = matches!(self.head, Head::New(_));
        if !is_root {
            out.open(self.head.clone());
        }
        if self.head != Head::Hole {
            self.messages.iter().for_each(|message| message.write(out));
        }
        let used: Vec<_> = self.private.iter().filter(|n| self.count(n) > 0).cloned().collect();
        let restricts = !used.is_empty();
        if restricts {
            out.open(Head::New(used));
        }
        self.body.iter().for_each(|part| part.write(out));
        (0..usize::from(restricts) + usize::from(!is_root)).for_each(|_| out.close());
    }

    /// The operator and its name, for a node such as `n[P]` or `in n.P`.
    pub(crate) fn unary(&self) -> Option<(&str, &Name)> {
        match &self.head {
            Head::Op(op, args) => match args.as_slice() {
                [Arg::Name(name)] => Some((op, name)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the body runs when this node does.
    pub(crate) fn runs(&self, signature: &Signature) -> bool {
        match &self.head {
            Head::Op(op, _) => signature.operator(op).is_some_and(|op| op.kind == Kind::Box),
            Head::New(_) | Head::Bang | Head::Sum => true,
            _ => false,
        }
    }

    /// This node and all below it, messages included.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.messages.iter().chain(&node.body).rev());
            Some(node)
        })
    }

    /// This node and those below it that no prefix guards.
    pub(crate) fn active(&self, signature: &Signature) -> Vec<&Tree> {
        let below = if self.runs(signature) { self.body.as_slice() } else { &[] };
        [self].into_iter().chain(below.iter().flat_map(|part| part.active(signature))).collect()
    }

    /// Every use of a name.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.nodes().flat_map(|node| uses(&node.head))
    }

    pub(crate) fn count(&self, name: &Name) -> usize {
        self.names().filter(|used| *used == name).count()
    }

    pub(crate) fn mentions(&self, names: &[Name]) -> bool {
        self.names().any(|name| names.contains(name))
    }

    pub(crate) fn has_variable(&self) -> bool {
        self.nodes().any(|node| matches!(node.head, Head::Var(..)))
    }

    /// Changes spellings, at binders and uses alike.
    pub(crate) fn rename(&mut self, names: &BTreeMap<Name, Name>) {
        for name in names_mut(&mut self.head).into_iter().chain(&mut self.private) {
            if let Some(new) = names.get(name) {
                *name = new.clone();
            }
        }
        self.messages.iter_mut().chain(&mut self.body).for_each(|below| below.rename(names));
    }

    pub(crate) fn at(&self, path: &[usize]) -> &Tree {
        path.iter().fold(self, |node, &part| &node.body[part])
    }

    pub(crate) fn at_mut(&mut self, path: &[usize]) -> &mut Tree {
        path.iter().fold(self, |node, &part| &mut node.body[part])
    }

    /// The path of each node outside messages, in prefix order.
    pub(crate) fn paths(&self) -> Vec<Vec<usize>> {
        let (mut paths, mut stack) = (Vec::new(), vec![(self, Vec::new())]);
        while let Some((node, path)) = stack.pop() {
            let parts = node.body.iter().enumerate().rev();
            stack.extend(parts.map(|(at, part)| (part, [&path[..], &[at]].concat())));
            paths.push(path);
        }
        paths
    }

    /// The private names that only the parts at `place` use, and that can be restricted there.
    pub(crate) fn local_names(&self, place: &Place) -> Vec<Name> {
        let stops = |end: &usize| self.at(&place.path[..*end]).scope;
        let owner = self.at(&place.path[..(0..=place.path.len()).rfind(stops).unwrap_or(0)]);
        let body = &self.at(&place.path).body;
        let inside = |name| place.parts.iter().map(|&part| body[part].count(name)).sum::<usize>();
        let is_local = |name| inside(name) > 0 && inside(name) == owner.count(name);
        owner.private.iter().filter(|name| is_local(name)).cloned().collect()
    }

    /// Splits the term into a context, and the parts at `place` with the local `names` restricted.
    pub(crate) fn cut(&self, place: &Place, names: &[Name]) -> (Term, Term) {
        let mut context = self.clone();
        let owner = context.at_mut(&place.path);
        let mut inner = Tree::leaf(Head::New(Vec::new()));
        for (at, part) in std::mem::take(&mut owner.body).into_iter().enumerate() {
            (if place.parts.contains(&at) { &mut inner.body } else { &mut owner.body }).push(part);
        }
        // The hole remembers the names that the context must go on restricting around it.
        let kept = inner.names().filter(|name| !names.contains(name));
        let kept = kept.map(|name| Tree::leaf(Head::Exec(name.clone()))).collect();
        let first = place.parts.iter().min().map_or(owner.body.len(), |first| *first);
        owner.body.insert(first, Tree { messages: kept, ..Tree::leaf(Head::Hole) });
        inner.private = names.to_vec();
        (context.term(), inner.term())
    }
}

struct Reader<'a> {
    signature: &'a Signature,
    taken: Names,
    /// The binders in scope, innermost last, each with its new spelling.
    scope: Vec<(Name, Name)>,
}

impl Reader<'_> {
    fn bind(&mut self, name: &Name) -> Name {
        let new = fresh(name, &mut self.taken);
        self.scope.push((name.clone(), new.clone()));
        new
    }

    /// `guards` says that the prefixes of `process` are those of a guarded replication.
    fn read(
        &mut self,
        process: Process<'_>,
        guards: bool,
        private: &mut Vec<Name>,
        out: &mut Vec<Tree>,
    ) {
        for part in process.parts() {
            let outer = self.scope.len();
            if let Head::New(names) = part.head() {
                private.extend(names.iter().map(|name| self.bind(name)));
                self.read(part.body(), guards, private, out);
                self.scope.truncate(outer);
                continue;
            }
            let mut node = Tree::leaf(part.head().clone());
            for message in self.messages(part, &mut node.head) {
                let mut path = Tree::leaf(Head::Message);
                self.read(message, false, private, &mut path.body);
                node.messages.push(path);
            }
            let open = || part.body().nodes().iter().any(|n| matches!(n.head, Head::Var(..)));
            node.scope = node.head == Head::Bang;
            let guards_next = match node.head {
                Head::Bang => self.signature.replication == Replication::Guarded,
                Head::Sum => guards,
                _ => false,
            };
            match &mut node.head {
                Head::Exec(name) => *name = self.spelling(name, outer),
                Head::Op(op, args) => {
                    node.scope = guards || self.signature.operator(op).is_some_and(|op| op.scope);
                    for arg in args {
                        match arg {
                            Arg::Name(name) => *name = self.spelling(name, outer),
                            Arg::Bind(x) if open() => self.scope.push((x.clone(), x.clone())),
                            Arg::Bind(name) => *name = self.bind(name),
                            Arg::Message => {}
                        }
                    }
                }
                _ => {}
            }
            let private = if node.scope { &mut node.private } else { &mut *private };
            self.read(part.body(), guards_next, private, &mut node.body);
            self.scope.truncate(outer);
            out.push(node);
        }
    }

    /// The messages of a part. One that is a name, and stands for a name, moves into `head`.
    fn messages<'t>(&self, part: Part<'t>, head: &mut Head) -> Vec<Process<'t>> {
        let Head::Op(op, args) = head else { return part.messages().collect() };
        let params = self.signature.operator(op).map_or(&[][..], |op| &op.params);
        let places = args.iter_mut().enumerate().filter(|(_, arg)| **arg == Arg::Message);
        let kept = places.zip(part.messages()).filter_map(|((at, arg), message)| {
            match message.as_name().filter(|_| params.get(at) != Some(&Param::Message)) {
                Some(name) => *arg = Arg::Name(name.clone()),
                None => return Some(message),
            }
            None
        });
        kept.collect()
    }

    fn spelling(&self, name: &Name, binders: usize) -> Name {
        let binder = self.scope[..binders].iter().rfind(|(old, _)| old == name);
        binder.map_or(name, |(_, new)| new).clone()
    }
}
