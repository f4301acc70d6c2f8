//! Molecules, and the canonical order of their private names.
//!
//! A private name ties together the edges that use it and those on the paths between them. A
//! *molecule* is a largest set of edges so tied. Each numbers its own names, so alike agents with
//! private names cost no more than equal ones, and only a molecule's inner symmetry needs a search.

use std::ops::Range;

use ambigraph_graph::{EdgeType, Graph, Labeller, Node, Sort};

use super::bytes::mix;
use super::forest::{Forest, NONE};
use super::pack::{Slot, pin};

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
struct Tie {
    /// Its run in `occurrences`.
    uses: Range<u32>,
    /// Its position in depth-first order, and the size of its subtree.
    position: u32,
    size: u32,
    /// The first and last positions where a name of its subtree occurs.
    reach: (u32, u32),
    /// Union-find; later its node in the labeller's graph.
    link: u32,
    up: u64,
    down: u64,
}

#[derive(Clone, Copy, Default)]
struct Name {
    /// A slot that uses it, or 0.
    slot: u32,
    reach: (u32, u32),
    colour: u64,
    rank: usize,
}

#[derive(Default)]
pub(super) struct Molecules {
    /// Slot, position and name, by slot.
    occurrences: Vec<(u32, u32, usize)>,
    ties: Vec<Tie>,
    info: Vec<Name>,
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
    pub(super) searched: bool,
    /// Whether to fill `orbits`.
    pub(super) want_orbits: bool,
    /// Each slot of a molecule that needed the labeller, with a slot that stands for its orbit.
    pub(super) orbits: Vec<(u32, u32)>,
}

impl Molecules {
    pub(super) fn clear(&mut self) {
        self.occurrences.clear();
        self.orbits.clear();
        self.searched = false;
    }

    pub(super) fn occurs(&mut self, slot: usize, position: usize, name: usize) {
        self.occurrences.push((slot as u32, position as u32, name));
    }

    pub(super) fn is_numbered(&self, molecule: u32) -> bool {
        self.molecules[molecule as usize].hash.is_some()
    }

    pub(super) fn hash(&self, molecule: u32) -> u64 {
        self.molecules[molecule as usize].hash.unwrap_or_default()
    }

    pub(super) fn names(&self, molecule: u32) -> &[usize] {
        &self.names[self.molecules[molecule as usize].names.clone()]
    }

    pub(super) fn rank(&self, name: usize) -> usize {
        self.info[name].rank
    }

    /// Gives each slot its molecule.
    pub(super) fn find(&mut self, slots: &mut [Slot], name_count: usize) {
        if self.occurrences.is_empty() {
            return;
        }
        self.position(slots);
        self.tie(slots, name_count);
        self.collect(slots);
    }

    fn position(&mut self, slots: &[Slot]) {
        self.ties.clear();
        self.ties
            .resize(slots.len(), Tie { size: 1, reach: (NONE, 0), link: NONE, ..Tie::default() });
        for at in (1..slots.len()).rev() {
            self.ties[slots[at].parent as usize].size += self.ties[at].size;
        }
        for (at, slot) in slots.iter().enumerate() {
            let mut next = self.ties[at].position + 1;
            for child in &mut self.ties[slot.first as usize..slot.end as usize] {
                child.position = next;
                next += child.size;
            }
        }
    }

    fn tie(&mut self, slots: &[Slot], name_count: usize) {
        let widen = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
        self.info.clear();
        self.info.resize(name_count, Name { reach: (NONE, 0), ..Name::default() });
        for (at, &(slot, _, name)) in self.occurrences.iter().enumerate() {
            let (tie, info) = (&mut self.ties[slot as usize], &mut self.info[name]);
            tie.uses = if tie.uses.is_empty() { at as u32 } else { tie.uses.start }..at as u32 + 1;
            info.reach = widen(info.reach, (tie.position, tie.position));
            if info.slot == 0 {
                info.slot = slot;
            }
            unite(&mut self.ties, slot, info.slot);
        }
        for &(slot, _, name) in &self.occurrences {
            let tie = &mut self.ties[slot as usize];
            tie.reach = widen(tie.reach, self.info[name].reach);
        }
        for at in (1..slots.len()).rev() {
            let (reach, parent) = (self.ties[at].reach, slots[at].parent);
            let above = &mut self.ties[parent as usize];
            if reach.0 <= above.position || reach.1 >= above.position + above.size {
                above.reach = widen(above.reach, reach);
                unite(&mut self.ties, at as u32, parent);
            }
        }
    }

    /// Lists each molecule's slots and names, by counting first.
    fn collect(&mut self, slots: &mut [Slot]) {
        self.molecules.clear();
        for at in 1..slots.len() {
            // A link points to an earlier slot, which has its molecule already.
            match self.ties[at].link {
                NONE => continue,
                link if link as usize == at => {
                    slots[at].molecule = self.molecules.len() as u32;
                    self.molecules.push(Molecule::default());
                }
                link => slots[at].molecule = slots[link as usize].molecule,
            }
            self.molecules[slots[at].molecule as usize].members.end += 1;
        }
        let used = || self.info.iter().enumerate().filter(|(_, info)| info.slot != 0);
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
            self.search(members.clone(), names.clone(), slots, forest);
        }
        for (rank, &name) in self.names[names].iter().enumerate() {
            self.info[name] = Name { rank, colour: rank as u64, ..self.info[name] };
        }
        let hash = self.hash_upwards(members.clone(), slots);
        for &at in &self.members[members] {
            slots[at].hash = self.ties[at].up;
        }
        self.molecules[molecule as usize].hash = Some(hash);
        hash
    }

    fn uses(&self, at: usize) -> &[(u32, u32, usize)] {
        let uses = &self.ties[at].uses;
        &self.occurrences[uses.start as usize..uses.end as usize]
    }

    /// Hashes each slot with its names' colours and the slots below it.
    fn hash_upwards(&mut self, members: Range<usize>, slots: &[Slot]) -> u64 {
        let mut total = 0u64;
        for &at in &self.members[members.clone()] {
            self.ties[at].up = 0;
        }
        for &at in self.members[members].iter().rev() {
            let colours = self.uses(at).iter().map(|&(_, _, name)| self.info[name].colour);
            let up = mix(colours.fold(slots[at].hash, mix), self.ties[at].up);
            self.ties[at].up = up;
            let sum =
                parent_within(slots, at).map_or(&mut total, |parent| &mut self.ties[parent].up);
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
                let above = parent_within(slots, at).map_or(0, |parent| self.ties[parent].down);
                let tie = &mut self.ties[at];
                tie.down = mix(tie.up, above);
                let uses = &self.occurrences[tie.uses.start as usize..tie.uses.end as usize];
                for &(_, position, name) in uses {
                    let colour = &mut self.info[name].colour;
                    *colour = colour.wrapping_add(mix(tie.down, position.into()));
                }
            }
            let (names, colour) =
                (&mut self.names[names.clone()], |name: usize| self.info[name].colour);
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
    fn search(
        &mut self,
        members: Range<usize>,
        names: Range<usize>,
        slots: &[Slot],
        forest: &Forest,
    ) {
        self.searched = true;
        self.graph.clear();
        self.colours.clear();
        for &name in &self.names[names.clone()] {
            self.info[name].rank = self.graph.add_node(Sort(0)).index();
            self.colours.push(mix(self.info[name].colour, pin(forest, name).into()));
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
            self.ties[at].link = own.map_or(NONE, |node| node.0);
            let parent = parent_within(slots, at).map(|parent| Node(self.ties[parent].link));
            let uses = &self.ties[at].uses;
            let uses = &self.occurrences[uses.start as usize..uses.end as usize];
            let used = uses.iter().map(|&(_, _, name)| Node(self.info[name].rank as u32));
            let ty = EdgeType(self.kinds.partition_point(|&other| other < kind(at)) as u32);
            self.graph.add_edge(ty, parent.into_iter().chain(own).chain(used));
        }
        self.colours.resize(self.graph.node_count(), 0);

        let names = &mut self.names[names];
        for (position, node) in self.labeller.label(&self.graph, &self.colours).iter().enumerate() {
            if let Some(&name) = names.get(node.index()) {
                self.info[name].rank = position;
            }
        }
        names.sort_unstable_by_key(|&name| self.info[name].rank);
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
fn unite(ties: &mut [Tie], a: u32, b: u32) {
    let [a, b] = [a, b].map(|mut at| {
        if ties[at as usize].link == NONE {
            ties[at as usize].link = at;
        }
        while ties[at as usize].link != at {
            let above = ties[ties[at as usize].link as usize].link;
            ties[at as usize].link = above;
            at = above;
        }
        at
    });
    ties[a.max(b) as usize].link = a.min(b);
}
