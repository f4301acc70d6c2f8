//! A stored state as places that hold items, for those who look at its shape.
//!
//! `a[b[] | in c] | !d[]` has two items at the root, and two in the place below `a`. Any of its
//! items can be stored as a state of their own.

use crate::forest::{Body, Env, Forest, Id, PINNED, ROOT, Regions, Role, parts};

/// A state that [`Stepper::open`](super::Stepper::open) has opened. An item's number also stands for
/// the place below it.
pub struct Places<'a> {
    pub(super) env: Env<'a>,
    pub(super) forest: Forest,
    pub(super) regions: Regions,
}

/// What an item is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// Its body runs. If it has a name, this is the first: a constant, the constant that it is
    /// pinned to, or [`Places::ANONYMOUS`].
    Box(Option<u32>),
    /// Its body is there any number of times.
    Replication,
    /// It stands for an unknown region, and has this constant.
    Variable(u32),
    /// Anything else.
    Other,
}

impl Places<'_> {
    /// The place that everything hangs from.
    pub const ROOT: u32 = ROOT;

    /// A private name that is not pinned.
    pub const ANONYMOUS: u32 = PINNED - 1;

    /// The items at a place. Of two equal ones that follow each other, the first [repeats](Places::repeats) the second.
    #[inline]
    pub fn items(&self, place: u32) -> impl Iterator<Item = u32> {
        parts(self.env, &self.forest, place)
    }

    /// What an item is.
    #[inline]
    pub fn item(&self, id: u32) -> Item {
        let shape = self.env.shape(&self.forest[id]);
        let name = || {
            let link = self.forest.link(id, (0..shape.links).find(|&at| !shape.binds(at))?);
            Some(match link.as_private().map(|it| self.forest.pin(it)) {
                None => link.as_constant()?,
                Some(0) => Places::ANONYMOUS,
                Some(pin) => pin & !PINNED,
            })
        };
        match shape.role {
            _ if shape.body == Body::Runs => Item::Box(name()),
            Role::Replicate => Item::Replication,
            Role::Variable => name().map_or(Item::Other, Item::Variable),
            _ => Item::Other,
        }
    }

    /// Whether two items are known to be equal, private names included.
    #[inline]
    pub fn repeats(&self, item: u32, other: u32) -> bool {
        self.forest[item].symmetry.twin == other
    }

    /// Whether a copy of a replicated body may have a box among its items.
    #[inline]
    pub fn may_have_box(&self, replication: u32) -> bool {
        let (forest, body) = self.env.body(&self.forest, replication);
        let mut shapes = forest.children(body).map(|id| self.env.shape(&forest[id]));
        shapes.any(|it| it.body == Body::Runs || it.role == Role::Replicate)
    }

    /// A new place, outside the state, with a copy of the body of `replication`.
    pub fn copy(&mut self, replication: Id) -> u32 {
        let place = self.forest.holder();
        self.regions.copy(self.env, &mut self.forest, replication, place);
        place
    }
}
