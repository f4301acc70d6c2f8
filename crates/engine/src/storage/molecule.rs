//! Molecules: the edges that private names tie together.
//!
//! A private name connects the edges that use it and those on the paths between them. A *molecule*
//! is a component under that relation. Each numbers its own names, so alike agents with private
//! names cost no more than equal ones, and only a molecule's inner symmetry needs the labeller.
//!
//! With `k` and `l` private, `put k | n[put k | put a] | put l` has two: `put k | n[put k]`, and
//! `put l`. Each calls its name 0. The edge `put a` is in neither: it is an item of the box.

use std::ops::Range;

use super::colouring::{Colouring, OUTSIDE};
use super::slot::Slot;
use crate::forest::{Forest, NONE};

#[derive(Clone, Default)]
struct Molecule {
    members: Range<usize>,
    names: Range<usize>,
    hash: Option<u64>,
}

/// What is known of one slot.
#[derive(Clone, Default)]
struct PerSlot {
    /// Its run in `occurrences`.
    uses: Range<u32>,
    /// Its position in depth-first order, and the size of its subtree.
    preorder: u32,
    size: u32,
    /// The first and last positions where a name of its subtree occurs.
    reach: (u32, u32),
    /// Its parent in the union-find of slots, or `NONE` if it is in no molecule.
    leader: u32,
    /// Its row in the colouring of its molecule.
    row: u32,
}

/// What is known of one private name.
#[derive(Clone, Copy, Default)]
struct PerName {
    /// A slot that uses it, or 0.
    slot: u32,
    reach: (u32, u32),
    /// Its number in the canonical order.
    rank: usize,
}

#[derive(Default)]
pub(crate) struct Molecules {
    /// Slot, position and name, by slot.
    occurrences: Vec<(u32, u32, usize)>,
    per_slot: Vec<PerSlot>,
    per_name: Vec<PerName>,
    molecules: Vec<Molecule>,
    /// Each molecule's slots, parents first.
    members: Vec<usize>,
    /// Each molecule's names; in canonical order once it is numbered.
    names: Vec<usize>,
    colouring: Colouring,
    unordered: Vec<usize>,
    /// Whether colours left the names of some molecule tied.
    pub(super) has_ties: bool,
    /// Whether to fill `orbits`.
    pub(crate) want_orbits: bool,
    /// Each slot of a molecule with ties, with a slot that stands for its orbit.
    pub(crate) orbits: Vec<(u32, u32)>,
}

impl Molecules {
    pub(super) fn clear(&mut self) {
        self.occurrences.clear();
        self.orbits.clear();
        self.has_ties = false;
    }

    pub(super) fn occurs(&mut self, slot: usize, position: usize, name: usize) {
        self.occurrences.push((slot as u32, position as u32, name));
    }

    /// Its hash, once its names are numbered.
    pub(super) fn hash(&self, molecule: u32) -> Option<u64> {
        self.molecules[molecule as usize].hash
    }

    pub(super) fn names(&self, molecule: u32) -> &[usize] {
        &self.names[self.molecules[molecule as usize].names.clone()]
    }

    pub(super) fn rank(&self, name: usize) -> usize {
        self.per_name[name].rank
    }

    /// Gives each slot its molecule.
    pub(super) fn find(&mut self, slots: &mut [Slot], name_count: usize) {
        if self.occurrences.is_empty() {
            return;
        }
        self.join_users(slots.len(), name_count);
        // There are no paths in a forest of depth one.
        if slots[0].end as usize != slots.len() {
            self.number_slots(slots);
            self.join_paths(slots);
        }
        self.collect(slots);
    }

    /// Joins the slots that use one name.
    fn join_users(&mut self, slot_count: usize, name_count: usize) {
        self.per_slot.clear();
        let blank = PerSlot { size: 1, reach: (NONE, 0), leader: NONE, ..PerSlot::default() };
        self.per_slot.resize(slot_count, blank);
        self.per_name.clear();
        self.per_name.resize(name_count, PerName { reach: (NONE, 0), ..PerName::default() });
        for (at, &(slot, _, name)) in (0..).zip(&self.occurrences) {
            let (facts, info) = (&mut self.per_slot[slot as usize], &mut self.per_name[name]);
            facts.uses = if facts.uses.is_empty() { at } else { facts.uses.start }..at + 1;
            if info.slot == 0 {
                info.slot = slot;
            }
            unite(&mut self.per_slot, slot, info.slot);
        }
    }

    fn number_slots(&mut self, slots: &[Slot]) {
        for at in (1..slots.len()).rev() {
            self.per_slot[slots[at].parent as usize].size += self.per_slot[at].size;
        }
        for (at, slot) in slots.iter().enumerate() {
            let mut next = self.per_slot[at].preorder + 1;
            for child in &mut self.per_slot[slot.first as usize..slot.end as usize] {
                child.preorder = next;
                next += child.size;
            }
        }
    }

    /// Joins the slots on the paths between those.
    fn join_paths(&mut self, slots: &[Slot]) {
        let widen = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
        for &(slot, _, name) in &self.occurrences {
            let (at, info) = (self.per_slot[slot as usize].preorder, &mut self.per_name[name]);
            info.reach = widen(info.reach, (at, at));
        }
        for &(slot, _, name) in &self.occurrences {
            let facts = &mut self.per_slot[slot as usize];
            facts.reach = widen(facts.reach, self.per_name[name].reach);
        }
        for at in (1..slots.len()).rev() {
            let (reach, parent) = (self.per_slot[at].reach, slots[at].parent);
            let above = &mut self.per_slot[parent as usize];
            if reach.0 <= above.preorder || reach.1 >= above.preorder + above.size {
                above.reach = widen(above.reach, reach);
                unite(&mut self.per_slot, at as u32, parent);
            }
        }
    }

    /// Lists each molecule's slots and names, by counting first.
    fn collect(&mut self, slots: &mut [Slot]) {
        self.molecules.clear();
        for at in 1..slots.len() {
            // A leader is an earlier slot, which has its molecule already.
            match self.per_slot[at].leader {
                NONE => continue,
                leader if leader as usize == at => {
                    slots[at].molecule = self.molecules.len() as u32;
                    self.molecules.push(Molecule::default());
                }
                leader => slots[at].molecule = slots[leader as usize].molecule,
            }
            self.molecules[slots[at].molecule as usize].members.end += 1;
        }
        let used = || self.per_name.iter().enumerate().filter(|(_, info)| info.slot != 0);
        for (_, info) in used() {
            self.molecules[slots[info.slot as usize].molecule as usize].names.end += 1;
        }
        let (mut members, mut names) = (0, 0);
        for molecule in &mut self.molecules {
            members += std::mem::replace(&mut molecule.members, members..members).end;
            names += std::mem::replace(&mut molecule.names, names..names).end;
        }
        self.members.resize(members, 0);
        self.names.resize(names, 0);
        for (at, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.molecule != NONE) {
            let range = &mut self.molecules[slot.molecule as usize].members;
            self.members[range.end] = at;
            range.end += 1;
        }
        for (name, info) in used() {
            let range = &mut self.molecules[slots[info.slot as usize].molecule as usize].names;
            self.names[range.end] = name;
            range.end += 1;
        }
    }

    /// Orders a molecule's names, completes the hashes of its slots and returns its own hash.
    pub(super) fn number(&mut self, molecule: u32, slots: &mut [Slot], forest: &Forest) -> u64 {
        let Molecule { members, names, .. } = self.molecules[molecule as usize].clone();
        let (members, names) = (&self.members[members], &mut self.names[names]);
        let Molecules { per_slot, per_name, colouring, unordered, .. } = self;
        colouring.reset(names.len());
        unordered.clear();
        unordered.extend_from_slice(names);
        (0..).zip(&*names).for_each(|(rank, &name)| per_name[name].rank = rank);
        for &at in members {
            let (Slot { hash, parent, .. }, uses) = (slots[at], per_slot[at].uses.clone());
            let is_within = slots[parent as usize].molecule == molecule;
            let parent = if is_within { per_slot[parent as usize].row } else { OUTSIDE };
            let uses = self.occurrences[uses.start as usize..uses.end as usize].iter();
            let uses = uses.map(|&(_, position, name)| (per_name[name].rank as u32, position));
            per_slot[at].row = colouring.add(hash, parent, uses);
        }

        if names.len() > 1 && !colouring.refine() {
            self.has_ties = true;
            if self.want_orbits || !colouring.has_only_twins() {
                colouring.label(self.want_orbits, |name| forest.pin(unordered[name as usize]));
            }
            if self.want_orbits {
                let orbits = members.iter().zip(colouring.orbits());
                self.orbits.extend(orbits.map(|(&at, least)| (at as u32, members[least] as u32)));
            }
        }
        for (rank, &name) in colouring.order.iter().enumerate() {
            names[rank] = unordered[name as usize];
            per_name[names[rank]].rank = rank;
        }
        let (hash, rows) = colouring.finish();
        members.iter().zip(rows).for_each(|(&at, hash)| slots[at].hash = hash);
        self.molecules[molecule as usize].hash = Some(hash);
        hash
    }
}

/// Joins the classes of two slots under the earlier of their roots.
fn unite(per_slot: &mut [PerSlot], a: u32, b: u32) {
    // Mostly `a` is new, and so joins an earlier class.
    if per_slot[a as usize].leader == NONE && b < a && per_slot[b as usize].leader != NONE {
        per_slot[a as usize].leader = per_slot[b as usize].leader;
        return;
    }
    let [a, b] = [a, b].map(|mut at| {
        if per_slot[at as usize].leader == NONE {
            per_slot[at as usize].leader = at;
        }
        while per_slot[at as usize].leader != at {
            let above = per_slot[per_slot[at as usize].leader as usize].leader;
            per_slot[at as usize].leader = above;
            at = above;
        }
        at
    });
    per_slot[a.max(b) as usize].leader = a.min(b);
}
