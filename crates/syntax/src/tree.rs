//! Terms as trees that can be edited in place, with every restriction as far out as it goes.
//!
//! The tree of `a[(new k)k[]] | (new k)!(new j)in j` is that of `(new k, k1)(a[k[]] | !(new j)in j)`.

use std::collections::BTreeMap;

use crate::walk::{Scope, Visit, Walk};
use crate::{
    Arg, Builder, Head, Kind, Name, Names, Node, Param, Replication, Signature, Term, fresh,
};

/// The most nodes of a tree, which lets functions on it recurse.
const MAX_NODES: usize = 2400;

/// A node and what lies below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// What it is. Only the root is a restriction.
    pub head: Head,
    /// The names restricted in the body. Only the root and a scope have any.
    pub private: Vec<Name>,
    /// Whether no restriction leaves the body: it is a `scope` box's, a replication's, a quote's,
    /// or that of the prefix in a guarded replication.
    pub scope: bool,
    /// Its messages, each a [`Head::Message`] or a [`Head::Quote`].
    pub messages: Vec<Tree>,
    /// The parallel parts of its body.
    pub body: Vec<Tree>,
}

impl Term {
    /// The spellings that cannot change: free names, and what inputs bind in a process variable.
    pub fn fixed_names(&self) -> Names {
        let above = self.occurrences(|head| head.variable().is_some()).flat_map(|(_, above)| above);
        above.flat_map(Head::inputs).cloned().chain(self.free_names()).collect()
    }
}

impl Tree {
    /// Reads a term, unless it is too large. Each bound name that is not
    /// [fixed](Term::fixed_names) gets a spelling of its own, outside `avoid`.
    pub fn new(signature: &Signature, term: &Term, avoid: &Names) -> Option<Tree> {
        let nodes = Some(term.nodes()).filter(|nodes| nodes.len() <= MAX_NODES)?;
        let (mut taken, mut spelling) = (&term.fixed_names() | avoid, Scope::<Name>::default());
        let mut open = vec![Tree::leaf(Head::New(Vec::new()))];
        for visit in Walk::new(nodes) {
            match visit {
                Visit::Enter(at) => {
                    let Node { head, below } = &nodes[at];
                    let holds_variable =
                        || nodes[at..=at + below].iter().any(|node| node.head.variable().is_some());
                    let is_fixed = head.inputs().next().is_some() && holds_variable();
                    let used = |name: &Name| spelling.get(name).unwrap_or(name).clone();
                    let bound =
                        |name: &Name| if is_fixed { name.clone() } else { fresh(name, &mut taken) };
                    let scope = is_scope(signature, head, &open);
                    open.push(Tree { scope, ..Tree::leaf(head.rename(used, bound)) });
                }
                Visit::Body(at) => {
                    let new = open.last()?.head.binders().cloned();
                    spelling.enter(nodes[at].head.binders().cloned().zip(new));
                    if let Head::New(names) = open.last()?.head.clone() {
                        let owner = open.iter().rposition(|node| node.scope).unwrap_or(0);
                        open[owner].private.extend(names);
                    }
                }
                Visit::Leave(_) => {
                    spelling.leave();
                    let node = open.pop()?;
                    open.last_mut()?.adopt(signature, node);
                }
            }
        }
        open.pop()
    }

    /// Adds a child. A message that is a name, and stands for a name, becomes an argument.
    fn adopt(&mut self, signature: &Signature, child: Tree) {
        if let (Head::Op(op, args), Head::Message, [only]) =
            (&mut self.head, &child.head, &child.body[..])
            && let (Head::Exec(name), []) = (&only.head, &only.body[..])
            && let Some(at) =
                (0..args.len()).filter(|&at| args[at] == Arg::Message).nth(self.messages.len())
            && signature.operator(op).and_then(|op| op.params.get(at)) != Some(&Param::Message)
        {
            args[at] = Arg::Name(name.clone());
            return;
        }
        match child.head {
            Head::New(_) => self.body.extend(child.body),
            Head::Message | Head::Quote => self.messages.push(child),
            _ => self.body.push(child),
        }
    }

    /// A node with nothing below it.
    pub fn leaf(head: Head) -> Tree {
        Tree { head, private: Vec::new(), scope: false, messages: Vec::new(), body: Vec::new() }
    }

    /// The term, without the restrictions of unused names.
    pub fn term(&self) -> Term {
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
    pub fn unary(&self) -> Option<(&str, &Name)> {
        let Head::Op(op, args) = &self.head else { return None };
        if let [Arg::Name(name)] = &args[..] { Some((op, name)) } else { None }
    }

    /// Whether the body runs when this node does.
    pub fn runs(&self, signature: &Signature) -> bool {
        matches!(self.head, Head::New(_) | Head::Bang | Head::Sum)
            || signature.kind(&self.head) == Some(Kind::Box)
    }

    /// This node and all below it, messages included.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.messages.iter().chain(&node.body).rev());
            Some(node)
        })
    }

    /// This node and those below it that no prefix guards.
    pub fn active(&self, signature: &Signature) -> Vec<&Tree> {
        let below = if self.runs(signature) { self.body.as_slice() } else { &[] };
        [self].into_iter().chain(below.iter().flat_map(|part| part.active(signature))).collect()
    }

    /// Every use of a name.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.nodes().flat_map(|node| node.head.uses())
    }

    /// How often `name` is used.
    pub fn count(&self, name: &Name) -> usize {
        self.names().filter(|used| *used == name).count()
    }

    /// Whether one of `names` is used.
    pub fn mentions(&self, names: &[Name]) -> bool {
        self.names().any(|name| names.contains(name))
    }

    /// Whether it holds a process variable.
    pub fn has_variable(&self) -> bool {
        self.nodes().any(|node| matches!(node.head, Head::Var(..)))
    }

    /// Changes spellings, at binders and uses alike.
    pub fn rename(&mut self, names: &BTreeMap<Name, Name>) {
        let new = |name: &Name| names.get(name).unwrap_or(name).clone();
        (self.head, self.private) =
            (self.head.rename(new, new), self.private.iter().map(new).collect());
        self.messages.iter_mut().chain(&mut self.body).for_each(|below| below.rename(names));
    }

    /// The node that `path` leads to, by positions in bodies.
    pub fn at(&self, path: &[usize]) -> &Tree {
        path.iter().fold(self, |node, &part| &node.body[part])
    }

    /// The same, for editing.
    pub fn at_mut(&mut self, path: &[usize]) -> &mut Tree {
        path.iter().fold(self, |node, &part| &mut node.body[part])
    }

    /// The path of each node outside messages, in prefix order.
    pub fn paths(&self) -> Vec<Vec<usize>> {
        let (mut paths, mut stack) = (Vec::new(), vec![(self, Vec::new())]);
        while let Some((node, path)) = stack.pop() {
            let parts = node.body.iter().enumerate().rev();
            stack.extend(parts.map(|(at, part)| (part, [&path[..], &[at]].concat())));
            paths.push(path);
        }
        paths
    }
}

/// Whether no restriction leaves the body of `head`, which stands below the nodes `above`.
fn is_scope(signature: &Signature, head: &Head, above: &[Tree]) -> bool {
    let Head::Op(op, _) = head else { return matches!(head, Head::Bang | Head::Quote) };
    let owner = above.iter().rfind(|node| !matches!(node.head, Head::New(_) | Head::Sum));
    signature.operator(op).is_some_and(|op| op.scope)
        || signature.replication == Replication::Guarded
            && owner.is_some_and(|node| node.head == Head::Bang)
}
