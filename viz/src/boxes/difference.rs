//! What a step moved, found by comparing the boxes before it with those after it.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::{Boxes, Frame};

impl Boxes {
    /// Marks items as what the last step changed.
    pub fn moved(mut self, items: &[usize]) -> Boxes {
        items.iter().for_each(|&item| self.items[item].moved = true);
        self
    }

    /// The position among the term's nodes at which an item starts.
    pub fn origin(&self, item: usize) -> usize {
        self.items[item].origin
    }

    /// The outermost items that `other` does not have in the same place. A state may have been
    /// stored with its private names permuted, so a comparison that ignores them wins if it
    /// finds less.
    pub fn changes(&self, other: &Boxes) -> Vec<usize> {
        let compare = |blind| unmatched(&Tree::new(self, blind), &Tree::new(other, blind));
        let exact = compare(false);
        if self.private.is_empty() || exact.len() < 2 {
            return exact;
        }
        let blind = compare(true);
        if blind.len() < exact.len() && !blind.is_empty() { blind } else { exact }
    }
}

/// Fingerprints of each item. They only decide what is highlighted, so a collision is harmless.
struct Tree<'a> {
    boxes: &'a Boxes,
    /// Of its frame and label.
    heads: Vec<u64>,
    /// Of those and of everything inside it, in any order.
    wholes: Vec<u64>,
}

impl<'a> Tree<'a> {
    fn new(boxes: &'a Boxes, blind: bool) -> Self {
        let heads = boxes.items.iter().map(|item| {
            if !blind {
                return fingerprint((item.frame, &item.label));
            }
            let words = item.label.split(|c: char| !c.is_alphanumeric() && !"_'-".contains(c));
            let public = words.map(|word| if boxes.private.contains(word) { "" } else { word });
            fingerprint((item.frame, public.collect::<Vec<_>>()))
        });
        let mut tree = Tree { boxes, heads: heads.collect(), wholes: vec![0; boxes.items.len()] };
        for item in (0..boxes.items.len()).rev() {
            let inside = tree.inside(Some(item)).into_iter().map(|child| tree.wholes[child]);
            tree.wholes[item] = fingerprint((tree.heads[item], inside.fold(0, u64::wrapping_add)));
        }
        tree
    }

    /// The items directly inside one. A restriction is no place, so its contents stand for it.
    fn inside(&self, parent: Option<usize>) -> Vec<usize> {
        let mut pending: Vec<usize> = self.boxes.children(parent).collect();
        let mut found = Vec::new();
        while let Some(item) = pending.pop() {
            match self.boxes.items[item].frame {
                Frame::Scope => pending.extend(self.boxes.children(Some(item))),
                _ => found.push(item),
            }
        }
        found.sort_unstable();
        found
    }
}

fn fingerprint(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Pairs off equal siblings, then siblings with equal labels, whose contents are compared in turn.
fn unmatched(ours: &Tree, theirs: &Tree) -> Vec<usize> {
    let mut changed = Vec::new();
    let mut places = vec![(None, None)];
    while let Some((here, there)) = places.pop() {
        let mut spare: HashMap<u64, Vec<usize>> = HashMap::new();
        for item in theirs.inside(there) {
            spare.entry(theirs.wholes[item]).or_default().push(item);
        }
        let mut left = ours.inside(here);
        left.retain(|&item| spare.get_mut(&ours.wholes[item]).and_then(Vec::pop).is_none());
        let mut spare: Vec<usize> = spare.into_values().flatten().collect();
        spare.sort_unstable();
        for item in left {
            let contents: Vec<u64> =
                ours.inside(Some(item)).iter().map(|&i| ours.wholes[i]).collect();
            let likeness = |&at: &usize| {
                let inside = theirs.inside(Some(spare[at]));
                inside.iter().filter(|&&child| contents.contains(&theirs.wholes[child])).count()
            };
            let namesakes =
                (0..spare.len()).filter(|&at| theirs.heads[spare[at]] == ours.heads[item]);
            match namesakes.rev().max_by_key(likeness) {
                Some(at) => places.push((Some(item), Some(spare.remove(at)))),
                None => changed.push(item),
            }
        }
    }
    changed.sort_unstable();
    changed
}
