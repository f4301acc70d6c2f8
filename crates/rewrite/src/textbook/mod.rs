//! The textbook path: the diagrams of Bonchi, Gadducci and Monreale's Section 4, built from
//! pushouts, complements and pullbacks.
//!
//! A field named after two graphs is the morphism from the first to the second: `l_g` is `L → G`.
//! This path knows plain spans only. It carries out no [`Effect`](crate::Effect), and of the
//! conditions it tests only [`Condition::Extends`](crate::Condition::Extends). Only
//! [`relaxed_steps`] knows [`Options`](crate::Options), priorities, subsorts, variables and nested conditions.

mod borrowed;
mod coalesce;
mod conditions;
mod critical;
mod direct;
mod overlap;
mod relaxed;

pub use borrowed::{BorrowedStep, borrowed_step, borrowed_steps, minimal_step};
pub use coalesce::{Coalesced, coalesced_variants};
pub use conditions::{forbidden_contexts, is_forbidden};
pub use critical::{CriticalPair, Interference, critical_pairs};
pub use direct::{Derivation, derivations, direct_derivation};
pub use overlap::{Gluing, TooManyOverlaps, edge_gluings};
pub use relaxed::{RelaxedStep, relaxed_steps};
