//! Productions compiled to search plans and edit scripts, which run on trees of edges.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! # One step
//!
//! Take the rule `get c.P | put c -> P`. `crates/calculus/tests/front_page.rs` checks each value.
//!
//! **Term.** `(new k)get a.(put b | put k) | !put a | !put b`. The caller encodes it as a graph.
//!
//! **Forest.** Each edge hangs from the *place* below another, or from the root. A [`Layout`] says
//! which tentacles form that tree; the others are *links* to names. A name of the interface is a
//! *constant*, here `a` and `b`. Any other is *private*, with a *hint* to spell it by. Edge 0 is
//! the *anchor*, which marks where rules apply. A plain hypergraph is the *flat* case: every edge
//! hangs from the root, and every node is a name.
//!
//! ```text
//! root: 1 get a, 4 !, 6 !
//! 1: 2 put b, 3 put k
//! 4: 5 put a
//! 6: 7 put b
//! ```
//!
//! **Match.** The rule's plan finds a `get`, and then a `put` of the same name beside it. For that
//! it *unfolds* a copy of a replicated body. The [`Match`] is edge 1, and edge 5 in a copy of the
//! body of edge 4.
//!
//! **Edit.** The rule's script removes both, and moves the *region* below edge 1, which is all that
//! hangs there, to the root. That leaves `(new k)(put b | put k | !put a | !put b)`.
//!
//! **Normal form.** `put b` is a spare copy, and is absorbed: `(new k)(put k | !put a | !put b)`.
//! A [`Machine`] stops here, and keeps the user's order and spellings. A [`Stepper`] goes on, and
//! stores each waiting edge once, with its region, as a *template*.
//!
//! **Bytes.** Edges that private names connect form a *molecule*. An *item* of a place is a
//! molecule or a child outside any, and its *top edges* are those that hang there. Items come in
//! the order of their hashes, so states have equal bytes exactly when they are isomorphic:
//!
//! ```text
//! 3       three items
//! 0 2 1   a molecule, with one name (2 is twice that) and one top edge:
//! 3 1     `put` (3 is one more than its type) of the molecule's first name (odd ones are private)
//! 15 14   the two replications: templates 1 and 0, which come after the thirteen types
//! ```
//!
//! **Words.** A search stores each small item as its number in a dictionary, so the state is the
//! three bytes `5 2 3`. The dictionary and the templates are among its [`Tables`].
//!
//! # Stages
//!
//! | Folder | Its job | May use |
//! |---|---|---|
//! | `forest` | Graphs as trees; templates; copying regions | |
//! | `matching` | Plans, the search, and the conditions on a match | `forest` |
//! | `editing` | Scripts, substitution, and what a step borrows | `forest`, `matching` |
//! | `storage` | Canonical bytes, fixed names and words | `forest` |
//! | `normal` | The normal form: it unfolds calls, and compares regions by their bytes | `forest`, `editing`, `storage` |
//! | `drive` | [`Engine`], and [`Machine`] for single graphs | all above |
//! | `independence` | [`Independence`]: which steps are safe to take first | `forest`, `matching`, `editing`, `drive` |
//! | `stepping` | [`Stepper`] for stored states, and its memo | all above |
//! | `in_place` | [`Machine::finish`]: one long run, on one graph | `forest`, `matching`, `editing`, `drive` |

mod drive;
mod editing;
mod forest;
mod in_place;
mod independence;
mod matching;
mod normal;
mod stepping;
mod storage;

pub use drive::{Borrowed, Engine, Machine, Offer, Offers, Outlined, Partials, Step, Supply};
pub use editing::TooLarge;
pub use forest::{Body, Forest, Layout, NUMBERED, Nesting, PINNED, Program, Role, Rooted, Shape};
pub use in_place::{End, Finished, MAX_IN_PLACE};
pub use independence::Independence;
pub use matching::{Image, Match, Open, Query};
pub use stepping::{Ample, Item, Places, Stepper, Tables};
