//! Finding the edges at which a search would only repeat itself.
//!
//! With `k` and `l` private, swapping them leaves `put k | put l | k[l[]] | l[k[]]` as it is. So
//! `put l` is an *echo* of `put k`, and is skipped until the match holds a moved edge.

use hashbrown::{HashMap, HashSet};

use crate::forest::{Env, Forest, Id, NONE, Symmetry};
use crate::normal::Workspace;

impl Workspace {
    /// Notes which edges repeat an earlier sibling, as unpacking does, and also those that an
    /// automorphism of their molecule takes to one.
    pub(crate) fn find_symmetries(&mut self, env: Env<'_>, forest: &mut Forest) {
        let Workspace { packer, unpacker, piece, bytes, .. } = self;
        packer.molecules.want_orbits = true;
        packer.pack(env, forest, bytes);
        packer.molecules.want_orbits = false;
        unpacker.unpack(env, bytes, piece);
        let original =
            |id: Id| if id == NONE { NONE } else { packer.edge(packer.written[id as usize - 1]) };
        for id in 1..piece.edges.len() as Id {
            let Symmetry { twin, item, twin_molecule, .. } = piece[id].symmetry;
            let [twin, item, twin_molecule] = [twin, item, twin_molecule].map(original);
            forest[original(id)].symmetry =
                Symmetry { twin, item, twin_molecule, ..Symmetry::UNKNOWN };
        }

        let orbits: HashMap<u32, u32> = packer.molecules.orbits.iter().copied().collect();
        for (&slot, &other) in orbits.iter().filter(|(slot, other)| slot != other) {
            forest[packer.edge(slot)].symmetry.moved = true;
            forest[packer.edge(other)].symmetry.moved = true;
        }
        let mut met = HashSet::new();
        for slot in &packer.written {
            if let Some(&orbit) = orbits.get(slot) {
                let id = packer.edge(*slot);
                forest[id].symmetry.echo = !met.insert((orbit, forest[id].parent))
                    && !forest[forest[id].parent].symmetry.moved;
            }
        }
    }
}
