//! Visiting a term with its binders in scope, on a stack of our own.

use std::ops::Range;

use hashbrown::HashMap;

use crate::{Head, Name, Node};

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
}

impl Iterator for Walk<'_> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        let siblings = match self.frames.last_mut() {
            None if self.roots.is_empty() => return None,
            None => &mut self.roots,
            Some(frame) => {
                let next = self.nodes[frame.children.clone()].first();
                if !frame.in_body && next.is_none_or(|node| node.head != Head::Message) {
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

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)?.last()
    }
}
