//! Visiting a term with its binders in scope, on a stack of our own. Whatever follows binders or
//! rebuilds a term goes through [`Walk`].

use std::ops::Range;

use hashbrown::HashMap;

use crate::{Builder, Head, Name, Node, Part, Term};

/// What [`Term::edit`] does with one node.
pub enum Edit {
    /// Give it this head, and go on below it.
    Keep(Head),
    /// Put this in place of it and of all below it. A sum joins the sum that it lands in.
    Replace(Term),
}

impl Term {
    /// This term with each node, given with its index, edited. Binders may capture what is put in.
    pub fn edit(&self, mut edit: impl FnMut(usize, &Head) -> Edit) -> Term {
        let (mut walk, mut out, mut depths) =
            (Walk::new(self.nodes()), Builder::default(), Vec::new());
        while let Some(visit) = walk.next() {
            match visit {
                Visit::Enter(node) => {
                    depths.push(out.depth());
                    match edit(node, &self.nodes()[node].head) {
                        Edit::Keep(head) => out.open(head),
                        Edit::Replace(term) => {
                            out.extend_flat(term.process());
                            walk.redirect(0..0);
                        }
                    }
                }
                Visit::Body(_) => {}
                Visit::Leave(_) => out.close_to(depths.pop().unwrap_or(0)),
            }
        }
        out.finish()
    }

    /// Each node that passes `test`, with the nodes above it, outermost first.
    pub fn occurrences(
        &self,
        test: fn(&Head) -> bool,
    ) -> impl Iterator<Item = (Part<'_>, Vec<&Head>)> {
        let mut above = Vec::new();
        Walk::new(self.nodes()).filter_map(move |visit| match visit {
            Visit::Enter(node) => {
                let part = self.process().descendant(node);
                let found = test(part.head()).then(|| (part, above.clone()));
                above.push(part.head());
                found
            }
            Visit::Body(_) => None,
            Visit::Leave(_) => above.pop().and(None),
        })
    }
}

/// What happens to the node with this index.
#[derive(Clone, Copy)]
pub(crate) enum Visit {
    /// It starts. Its messages come next.
    Enter(usize),
    /// Its messages are over, and its binders come into scope.
    Body(usize),
    /// It ends.
    Leave(usize),
}

struct Frame {
    node: usize,
    children: Range<usize>,
    in_body: bool,
}

/// The visits to some nodes, from left to right.
pub(crate) struct Walk<'a> {
    nodes: &'a [Node],
    roots: Range<usize>,
    frames: Vec<Frame>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(nodes: &'a [Node]) -> Self {
        Walk::within(nodes, 0..nodes.len())
    }

    pub(crate) fn within(nodes: &'a [Node], roots: Range<usize>) -> Self {
        Walk { nodes, roots, frames: Vec::new() }
    }

    /// Visits `children` in place of those of the node just entered.
    pub(crate) fn redirect(&mut self, children: Range<usize>) {
        if let Some(frame) = self.frames.last_mut() {
            frame.children = children;
        }
    }

    /// Visits `children` too as the body of `node`, which was just left, and then leaves it again.
    pub(crate) fn resume(&mut self, node: usize, children: Range<usize>) {
        self.frames.push(Frame { node, children, in_body: true });
    }
}

impl Iterator for Walk<'_> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        let siblings = match self.frames.last_mut() {
            None if self.roots.is_empty() => return None,
            None => &mut self.roots,
            Some(frame) => {
                let next = self.nodes[frame.children.clone()].first();
                if !frame.in_body && next.is_none_or(|node| !node.head.is_argument()) {
                    frame.in_body = true;
                    return Some(Visit::Body(frame.node));
                }
                if next.is_none() {
                    return self.frames.pop().map(|frame| Visit::Leave(frame.node));
                }
                &mut frame.children
            }
        };
        let node = siblings.start;
        siblings.start += 1 + self.nodes[node].below;
        let children = node + 1..siblings.start;
        self.frames.push(Frame { node, children, in_body: false });
        Some(Visit::Enter(node))
    }
}

/// What each name in scope stands for.
pub(crate) struct Scope<T> {
    meanings: HashMap<Name, Vec<T>>,
    trail: Vec<Name>,
    marks: Vec<usize>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { meanings: HashMap::new(), trail: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Scope<T> {
    /// Starts a block in which each name has the given meaning.
    pub(crate) fn enter(&mut self, bindings: impl IntoIterator<Item = (Name, T)>) {
        self.marks.push(self.trail.len());
        for (name, meaning) in bindings {
            self.meanings.entry(name.clone()).or_default().push(meaning);
            self.trail.push(name);
        }
    }

    /// Ends the innermost block.
    pub(crate) fn leave(&mut self) {
        let mark = self.marks.pop().unwrap_or(0);
        for name in self.trail.drain(mark..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// The names in scope, each as often as it is bound.
    pub(crate) fn names(&self) -> &[Name] {
        &self.trail
    }

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)?.last()
    }
}
