//! Finding the fragments of a state, from its leaves up.
//!
//! In `n[in m | a[] | b[]] | m[c[] | d[] | e[]]`, a left side asks for `in m` inside a box. So at the
//! root there is `n[in m | R]`, as well as `n[R]` and `m[R]`. The first and the last are halves that
//! meet, so the two together are a fragment too, and that one has an outcome.

use std::ops::Range;

use super::fragments::{Form, Fragment, Fragments, Halves};
use super::items::Items;
use super::rewriter::Rewriter;
use super::tree::{NO_NODE, NO_PLACE, Place, ROOT, Remainder, Tree};
use crate::forest::NONE;

/// A fragment, where it lies in the state.
#[derive(Clone, Copy)]
pub(super) struct Sighted {
    pub(super) fragment: u32,
    halves: Halves,
    /// Its two nodes, or its one node and `NO_NODE`.
    pub(super) nodes: [u32; 2],
    parts: Parts,
}

/// What a sighted fragment consists of, as positions in the list of those.
#[derive(Clone, Copy)]
enum Parts {
    /// It has no remainder.
    Whole,
    /// A box with this body, and the fragment in it or `NONE`.
    Around(u32, u32),
    Both(u32, u32),
}

/// Where a fragment is sighted.
#[derive(Clone, Copy)]
struct Site {
    place: u32,
    nodes: [u32; 2],
    /// Whether it is a twin, and whether its place lies in one.
    is_twin: bool,
    repeats: bool,
}

#[derive(Default)]
pub(super) struct Sightings {
    pub(super) all: Vec<Sighted>,
    /// Those that have outcomes, each with its place.
    pub(super) redexes: Vec<(u32, u32)>,
    /// Those that a box may take, and for each place its run of them.
    inner: Vec<u32>,
    inner_at: Vec<Range<usize>>,
}

/// What is known of items and fragments, and the means to learn more.
pub(super) struct Known<'a, 'b> {
    pub(super) with: &'a mut Rewriter<'b>,
    pub(super) items: &'a mut Items,
    pub(super) fragments: &'a mut Fragments,
}

impl Known<'_, '_> {
    #[inline(always)]
    pub(super) fn fragment(&mut self, form: Form) -> Option<u32> {
        self.fragments.number(self.with, self.items, form)
    }

    /// The item of a node, with all that is in it.
    pub(super) fn whole(&mut self, tree: &Tree, node: u32) -> Option<u32> {
        let node = &tree.nodes[node as usize];
        if node.body == NO_PLACE {
            return Some(node.part.item);
        }
        self.items.number(self.with, tree.bytes(node.part.run()))
    }
}

impl Sightings {
    pub(super) fn find(&mut self, known: &mut Known<'_, '_>, tree: &Tree) -> Option<()> {
        self.all.clear();
        self.redexes.clear();
        self.inner.clear();
        if self.inner_at.len() < tree.places.len() {
            self.inner_at.resize(tree.places.len(), 0..0);
        }
        for place in (ROOT..tree.places.len() as u32).rev() {
            let (first, first_inner) = (self.all.len(), self.inner.len());
            self.find_singles(known, tree, place)?;
            if tree.places[place as usize].nodes.len() > 1 {
                self.find_pairs(known, tree, place, first)?;
            }
            self.inner_at[place as usize] = first_inner..self.inner.len();
        }
        Some(())
    }

    /// Notes a fragment, if it is of any use. Of equal items only the first is taken, so a twin is
    /// only ever a half.
    #[inline(always)]
    fn sight(
        &mut self,
        known: &mut Known<'_, '_>,
        form: Form,
        site: Site,
        parts: Parts,
    ) -> Option<()> {
        let (fragment, at) = (known.fragment(form)?, self.all.len() as u32);
        let Fragment { halves, is_inner, ref outcomes, .. } = known.fragments[fragment];
        if halves == Halves::default() && !is_inner && outcomes.is_empty() {
            return Some(());
        }
        self.all.push(Sighted { fragment, halves, nodes: site.nodes, parts });
        if is_inner && !site.is_twin {
            self.inner.push(at);
        }
        if !outcomes.is_empty() && !site.is_twin && !site.repeats {
            self.redexes.push((at, site.place));
        }
        Some(())
    }

    /// Sights the fragments of each item at a place.
    #[inline(always)]
    fn find_singles(&mut self, known: &mut Known<'_, '_>, tree: &Tree, place: u32) -> Option<()> {
        let Place { nodes: Range { start, end }, repeats, .. } = tree.places[place as usize];
        for (number, node) in (start..).zip(&tree.nodes[start as usize..end as usize]) {
            let site = Site { place, nodes: [number, NO_NODE], is_twin: node.is_twin, repeats };
            let (mut item, mut parts) = (node.part.item, Parts::Whole);
            if node.body != NO_PLACE && known.with.engine.item_plans.as_ref()?.prunes {
                for at in self.inner_at[node.body as usize].clone() {
                    let inner = self.inner[at];
                    let form = Form::Around(item, self.all[inner as usize].fragment);
                    self.sight(known, form, site, Parts::Around(node.body, inner))?;
                }
                parts = Parts::Around(node.body, NONE);
            } else if node.body != NO_PLACE {
                item = known.whole(tree, number)?;
            }
            self.sight(known, Form::Item(item), site, parts)?;
        }
        Some(())
    }

    /// Sights the pairs that may meet among the fragments from `start` on.
    #[inline(always)]
    fn find_pairs(
        &mut self,
        known: &mut Known<'_, '_>,
        tree: &Tree,
        place: u32,
        start: usize,
    ) -> Option<()> {
        let (mut earlier, repeats) = (Halves::default(), tree.places[place as usize].repeats);
        for second in start..self.all.len() {
            let halves = self.all[second].halves;
            let (mut first, before) = (start, earlier);
            earlier = earlier.union(halves);
            while halves.may_meet(before)
                && let Some(skipped) =
                    self.all[first..second].iter().position(|it| it.halves.may_meet(halves))
            {
                first += skipped + 1;
                let [a, b] = [first - 1, second].map(|at| &self.all[at]);
                let nodes = [a.nodes[0], b.nodes[0]];
                let is_twin = |side: usize| tree.nodes[nodes[side] as usize].is_twin;
                if nodes[0] == nodes[1] || is_twin(0) || is_twin(1) && nodes[0] + 1 != nodes[1] {
                    continue;
                }
                let parts = match (a.parts, b.parts) {
                    (Parts::Whole, Parts::Whole) => Parts::Whole,
                    _ => Parts::Both(first as u32 - 1, second as u32),
                };
                let site = Site { place, nodes, is_twin: false, repeats };
                self.sight(known, Form::Both(a.fragment, b.fragment), site, parts)?;
            }
        }
        Some(())
    }

    /// Appends the remainders of a sighted fragment, in the order of their numbers.
    #[inline(always)]
    pub(super) fn remainders(&self, mut at: u32, out: &mut Vec<Remainder>) {
        while let Some(sighted) = self.all.get(at as usize) {
            at = match sighted.parts {
                Parts::Whole => break,
                Parts::Both(first, second) => {
                    if !matches!(self.all[first as usize].parts, Parts::Whole) {
                        self.remainders_apart(first, out);
                    }
                    second
                }
                Parts::Around(place, inner) => {
                    let taken = self.all.get(inner as usize).map_or([NO_NODE; 2], |it| it.nodes);
                    out.push(Remainder { place, taken });
                    inner
                }
            };
        }
    }

    #[inline(never)]
    fn remainders_apart(&self, at: u32, out: &mut Vec<Remainder>) {
        self.remainders(at, out);
    }
}
