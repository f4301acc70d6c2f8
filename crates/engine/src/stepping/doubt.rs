//! Whether a step leaves each fixed name identified, and no other.
//!
//! The memo writes a successor with the numbers of its source. Those are the successor's own if no
//! new item misleads, and each name that it uses still has a witness. Mostly the step's own items
//! show that: `get k.get l.A` has become `get l.A`, and `A` has both names. Or another item of the
//! source is sure of the name. Only otherwise are the successor's items read.

use super::items::{Item, Items, Kind};

/// What a step may do to the evidence.
#[derive(Clone, Copy, Default)]
pub(super) struct Doubt {
    /// The names that its old items identified, and its new ones do not in the same way.
    lost: u64,
    /// At most so many of its old leaves and heads were sure of any of those.
    witnesses: usize,
    pub(super) misleads: bool,
}

impl Doubt {
    pub(super) fn new(items: &Items, old: &[u32], new: &[u32]) -> Doubt {
        let taken = old.iter().map(|&item| &items[item]);
        let [old, new] = [old, new].map(|list| list.iter().map(|&item| &items[item].evidence));
        let mut lost = old.clone().fold(0, |names, it| names | it.sure);
        for &(clue, names) in old.clone().flat_map(|it| &it.given) {
            let alike = new.clone().flat_map(|it| &it.given).filter(|it| it.0 == clue);
            lost |= alike.fold(names, |names, kept| names & !kept.1);
        }
        lost = new.clone().fold(lost, |names, it| names & !it.sure);
        // The state counts each leaf and head of a whole box apart.
        let count = |item: &Item| if item.kind == Kind::Tree { item.part.size as usize } else { 1 };
        let witnesses = taken.filter(|it| it.evidence.sure & lost != 0).map(count).sum();
        Doubt { lost, witnesses, misleads: new.clone().any(|it| it.misleads) }
    }
}

/// The names of which more than 0, 1, 2 and 3 items of a state are sure.
#[derive(Default)]
pub(super) struct Certainty([u64; 4]);

impl Certainty {
    /// There is none if an item misleads.
    pub(super) fn of(items: &Items, state: impl Iterator<Item = u32>) -> Option<Certainty> {
        let (mut levels, mut misleads) = ([0; 4], false);
        for evidence in state.map(|item| &items[item].evidence) {
            let [a, b, c, d] = levels;
            let sure = evidence.sure;
            levels = [a | sure, b | a & sure, c | b & sure, d | c & sure];
            misleads |= evidence.misleads;
        }
        (!misleads).then_some(Certainty(levels))
    }

    /// Whether items that the step leaves alone make up for what it loses.
    #[inline]
    pub(super) fn dispels(&self, doubt: Doubt) -> bool {
        let elsewhere = self.0.get(doubt.witnesses).copied().unwrap_or(0);
        doubt.lost & !elsewhere == 0 && !doubt.misleads
    }
}

/// Whether the items of a state identify each fixed name that they use, and do not mislead.
pub(super) fn is_identified(items: &Items, state: &[u32]) -> bool {
    let all = state.iter().map(|&item| &items[item].evidence);
    let (used, mut known) =
        all.clone().fold((0, 0), |(used, known), it| (used | it.uses, known | it.sure));
    while used & !known != 0 {
        let before = known;
        for &(clue, names) in all.clone().flat_map(|it| &it.given) {
            known |= names * (known >> clue & 1);
        }
        if known == before {
            return false;
        }
    }
    !all.clone().any(|it| it.misleads)
}
