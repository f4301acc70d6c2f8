//! Molecules, and the canonical order of their private names.
//!
//! A private name connects the edges that use it and those on the paths between them. A *molecule*
//! is a component under that relation. Each numbers its own names, so alike agents with private
//! names cost no more than equal ones, and only a molecule's inner symmetry needs the labeller.
//!
//! With `k` and `l` private, `put k | n[put k | put a] | put l` has two: `put k | n[put k]`, and
//! `put l`. Each calls its name 0. The edge `put a` is in neither: it is an item of the box.

use std::ops::Range;

use ambigraph_graph::{EdgeType, Graph, Labeller, Node, Sort};

use super::bytes::mix;
use super::slot::Slot;
use crate::forest::{Forest, NONE};

/// Rounds of colour refinement by hashing. A long chain needs more, and goes to the labeller.
const ROUNDS: usize = 6;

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
    /// Its body's node in the labeller's graph.
    node: u32,
    /// Its hash with the colours of its names and with all below it; then with all above it too.
    up: u64,
    down: u64,
}

/// What is known of one private name.
#[derive(Clone, Copy, Default)]
struct PerName {
    /// A slot that uses it, or 0.
    slot: u32,
    reach: (u32, u32),
    colour: u64,
    /// Its node in the labeller's graph.
    node: u32,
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
    labeller: Labeller,
    graph: Graph,
    kinds: Vec<u64>,
    colours: Vec<u64>,
    /// Whether some molecule needed the labeller.
    pub(super) needed_labeller: bool,
    /// Whether to fill `orbits`.
    pub(crate) want_orbits: bool,
    /// Each slot of a molecule that needed the labeller, with a slot that stands for its orbit.
    pub(crate) orbits: Vec<(u32, u32)>,
}

impl Molecules {
    pub(super) fn clear(&mut self) {
        self.occurrences.clear();
        self.orbits.clear();
        self.needed_labeller = false;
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
        self.number_slots(slots);
        self.connect(slots, name_count);
        self.collect(slots);
    }

    fn number_slots(&mut self, slots: &[Slot]) {
        self.per_slot.clear();
        let blank = PerSlot { size: 1, reach: (NONE, 0), leader: NONE, ..PerSlot::default() };
        self.per_slot.resize(slots.len(), blank);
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

    fn connect(&mut self, slots: &[Slot], name_count: usize) {
        let widen = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
        self.per_name.clear();
        self.per_name.resize(name_count, PerName { reach: (NONE, 0), ..PerName::default() });
        for (at, &(slot, _, name)) in self.occurrences.iter().enumerate() {
            let (facts, info) = (&mut self.per_slot[slot as usize], &mut self.per_name[name]);
            facts.uses =
                if facts.uses.is_empty() { at as u32 } else { facts.uses.start }..at as u32 + 1;
            info.reach = widen(info.reach, (facts.preorder, facts.preorder));
            if info.slot == 0 {
                info.slot = slot;
            }
            unite(&mut self.per_slot, slot, info.slot);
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
        if names.len() > 1 && !self.refine(members.clone(), names.clone(), slots) {
            self.run_labeller(molecule, slots, forest);
        }
        for (rank, &name) in self.names[names].iter().enumerate() {
            self.per_name[name] = PerName { rank, colour: rank as u64, ..self.per_name[name] };
        }
        let hash = self.hash_upwards(members.clone(), slots);
        for &at in &self.members[members] {
            slots[at].hash = self.per_slot[at].up;
        }
        self.molecules[molecule as usize].hash = Some(hash);
        hash
    }

    fn uses(&self, at: usize) -> &[(u32, u32, usize)] {
        let uses = &self.per_slot[at].uses;
        &self.occurrences[uses.start as usize..uses.end as usize]
    }

    /// Hashes each slot with its names' colours and the slots below it.
    fn hash_upwards(&mut self, members: Range<usize>, slots: &[Slot]) -> u64 {
        let mut total = 0u64;
        for &at in &self.members[members.clone()] {
            self.per_slot[at].up = 0;
        }
        for &at in self.members[members].iter().rev() {
            let colours = self.uses(at).iter().map(|&(_, _, name)| self.per_name[name].colour);
            let up = mix(colours.fold(slots[at].hash, mix), self.per_slot[at].up);
            self.per_slot[at].up = up;
            let sum =
                parent_within(slots, at).map_or(&mut total, |parent| &mut self.per_slot[parent].up);
            *sum = sum.wrapping_add(up);
        }
        mix(total, 1)
    }

    /// Colours each name by where it occurs. Returns whether that told them all apart.
    fn refine(&mut self, members: Range<usize>, names: Range<usize>, slots: &[Slot]) -> bool {
        let mut classes = 1;
        for _ in 0..ROUNDS {
            self.hash_upwards(members.clone(), slots);
            for &at in &self.members[members.clone()] {
                let above = parent_within(slots, at).map_or(0, |parent| self.per_slot[parent].down);
                let facts = &mut self.per_slot[at];
                facts.down = mix(facts.up, above);
                let uses = &self.occurrences[facts.uses.start as usize..facts.uses.end as usize];
                for &(_, position, name) in uses {
                    let colour = &mut self.per_name[name].colour;
                    *colour = colour.wrapping_add(mix(facts.down, position.into()));
                }
            }
            let (names, colour) =
                (&mut self.names[names.clone()], |name: usize| self.per_name[name].colour);
            names.sort_unstable_by_key(|&name| colour(name));
            let now = names.chunk_by(|&a, &b| colour(a) == colour(b)).count();
            if now == names.len() || now <= classes {
                return now == names.len();
            }
            classes = now;
        }
        false
    }

    /// Orders the names by a canonical labelling of the molecule as a graph.
    fn run_labeller(&mut self, molecule: u32, slots: &[Slot], forest: &Forest) {
        let Molecule { members, names, .. } = self.molecules[molecule as usize].clone();
        self.needed_labeller = true;
        self.graph.clear();
        self.colours.clear();
        for &name in &self.names[names.clone()] {
            self.per_name[name].node = self.graph.add_node(Sort(0)).0;
            self.colours.push(mix(self.per_name[name].colour, forest.pin(name).into()));
        }
        // Edges of one kind have the same tentacles: a parent, a node of their own, their names.
        let members = &self.members[members];
        let has_node = |at: usize| self.want_orbits || slots[at].first != slots[at].end;
        let kind = |at: usize| mix(slots[at].hash, parent_within(slots, at).is_some().into());
        self.kinds.clear();
        self.kinds.extend(members.iter().map(|&at| kind(at)));
        self.kinds.sort_unstable();
        for &at in members {
            let own = has_node(at).then(|| self.graph.add_node(Sort(1)));
            self.per_slot[at].node = own.map_or(NONE, |node| node.0);
            let parent = parent_within(slots, at).map(|parent| Node(self.per_slot[parent].node));
            let uses = &self.per_slot[at].uses;
            let uses = &self.occurrences[uses.start as usize..uses.end as usize];
            let used = uses.iter().map(|&(_, _, name)| Node(self.per_name[name].node));
            let ty = EdgeType(self.kinds.partition_point(|&other| other < kind(at)) as u32);
            self.graph.add_edge(ty, parent.into_iter().chain(own).chain(used));
        }
        self.colours.resize(self.graph.node_count(), 0);

        let names = &mut self.names[names];
        for (position, node) in self.labeller.label(&self.graph, &self.colours).iter().enumerate() {
            if let Some(&name) = names.get(node.index()) {
                self.per_name[name].rank = position;
            }
        }
        names.sort_unstable_by_key(|&name| self.per_name[name].rank);
        if self.want_orbits {
            let orbits = &self.labeller.orbits()[names.len()..];
            let slot = |node: u32| members[node as usize - names.len()] as u32;
            self.orbits
                .extend(members.iter().zip(orbits).map(|(&at, &node)| (at as u32, slot(node))));
        }
    }
}

fn parent_within(slots: &[Slot], at: usize) -> Option<usize> {
    let parent = slots[at].parent as usize;
    (slots[parent].molecule == slots[at].molecule).then_some(parent)
}

/// Joins the classes of two slots under the earlier of their roots.
fn unite(per_slot: &mut [PerSlot], a: u32, b: u32) {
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
