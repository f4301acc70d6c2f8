//! Finding the edges at which a search would only repeat itself.

use hashbrown::{HashMap, HashSet};

use super::forest::{Context, Forest, Id, NONE, Symmetry};
use super::normalise::Workspace;

impl Workspace {
    /// Notes which edges repeat an earlier sibling, as unpacking does, and also those that an
    /// automorphism of their molecule takes to one.
    pub(super) fn mark_symmetries(&mut self, cx: Context<'_>, forest: &mut Forest) {
        let Workspace { packer, unpacker, piece, bytes, .. } = self;
        packer.molecules.want_orbits = true;
        packer.pack(cx, forest, bytes);
        packer.molecules.want_orbits = false;
        unpacker.unpack(cx, bytes, piece);
        let original =
            |id: Id| if id == NONE { NONE } else { packer.edge(packer.written[id as usize - 1]) };
        for id in 1..piece.edges.len() as Id {
            let Symmetry { twin, molecule, twin_molecule, .. } = piece[id].symmetry;
            let [twin, molecule, twin_molecule] = [twin, molecule, twin_molecule].map(original);
            forest[original(id)].symmetry =
                Symmetry { twin, molecule, twin_molecule, ..Symmetry::UNKNOWN };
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
