//! Copying a region: what hangs below a place, with the names bound there.

use super::arena::{Edge, Forest, Id, Link, NONE, ROOT, Symmetry};
use super::env::Env;

/// Scratch space for the region operations.
#[derive(Default)]
pub(crate) struct Regions {
    /// The edges to copy, breadth first, and how many of them are top edges.
    edges: Vec<Id>,
    top_count: usize,
    /// The new name of each private name, or `UNSET`. Only those in `renamed` are set.
    renaming: Vec<Link>,
    renamed: Vec<usize>,
}

impl Regions {
    fn reset(&mut self, forest: &Forest, tops: impl Iterator<Item = Id>) {
        self.edges.clear();
        self.edges.extend(tops);
        self.top_count = self.edges.len();
        forest.descend(&mut self.edges);
        for name in self.renamed.drain(..) {
            self.renaming[name] = Link::UNSET;
        }
        if self.renaming.len() < forest.hints.len() {
            self.renaming.resize(forest.hints.len(), Link::UNSET);
        }
    }

    /// Hangs from `place` a copy of the region below `from`, with fresh bound names.
    pub(crate) fn copy(&mut self, env: Env<'_>, forest: &mut Forest, from: Id, place: Id) {
        if forest[from].is_interned() {
            forest.instantiate(env.templates, from, place);
            return;
        }
        self.reset(forest, forest.children(from));
        self.renamed.extend(self.edges.iter().flat_map(|&id| forest.bound(env, id)));
        for &name in &self.renamed {
            self.renaming[name] = forest.fresh_name(forest.hints[name]);
        }

        for &id in &self.edges {
            let (edge, links) = (forest[id], forest.links.len());
            forest.links.extend_from_within(edge.links as usize..edge.end as usize);
            for link in &mut forest.links[links..] {
                let renamed = link.as_private().map(|name| self.renaming[name]);
                *link = renamed.filter(|&fresh| fresh != Link::UNSET).unwrap_or(*link);
            }
            forest.edges.push(relocated(edge, links));
        }
        self.hang(forest, None, place);
    }

    /// Copies the subtrees `tops` into `out`, alone. A private name becomes what `fixed` gives, or
    /// a private name of `out`; returns the names that those came from.
    pub(crate) fn extract(
        &mut self,
        forest: &Forest,
        tops: &[Id],
        out: &mut Forest,
        fixed: impl Fn(usize) -> Option<Link>,
    ) -> &[usize] {
        self.reset(forest, tops.iter().copied());
        out.clear();
        for &id in &self.edges {
            let (edge, links) = (forest[id], out.links.len());
            for &link in &forest.links[edge.links as usize..edge.end as usize] {
                let mut rename = |name: usize| {
                    if self.renaming[name] == Link::UNSET {
                        self.renaming[name] = out.fresh_name(forest.hints[name]);
                        self.renamed.push(name);
                    }
                    self.renaming[name]
                };
                let private = link.as_private().map(|n| fixed(n).unwrap_or_else(|| rename(n)));
                out.links.push(private.unwrap_or(link));
            }
            out.edges.push(relocated(edge, links));
        }
        self.hang(out, Some(forest), ROOT);
        &self.renamed
    }

    /// Joins the copies of `self.edges`, with which `forest` ends, as the originals are joined.
    fn hang(&self, forest: &mut Forest, source: Option<&Forest>, place: Id) {
        let start = (forest.edges.len() - self.edges.len()) as Id;
        let mut next = start + self.top_count as Id;
        for (copy, &id) in (start..).zip(&self.edges) {
            let count = source.unwrap_or(forest).children(id).count() as Id;
            (next..next + count).rev().for_each(|child| forest.attach(child, copy));
            next += count;
        }
        (start..start + self.top_count as Id).rev().for_each(|top| forest.attach(top, place));
    }
}

/// An edge as it is after its links were copied to `links`, hanging nowhere.
fn relocated(edge: Edge, links: usize) -> Edge {
    let moved = |at: u32| at - edge.links + links as u32;
    let (links, args, end) = (moved(edge.links), moved(edge.args), moved(edge.end));
    Edge { links, args, end, first: NONE, symmetry: Symmetry::UNKNOWN, ..edge }
}
