//! The compiled path: spans become search plans and edit scripts, which run on forests.
//!
//! Most graphs that we rewrite are trees of edges, tied together by shared names. A [`Layout`]
//! says which tentacles form the tree, and a [`Forest`] holds a graph in that form. A plain
//! hypergraph is the flat case: every edge hangs from the root, and every node is a name.
//!
//! | Step | Module |
//! |---|---|
//! | a graph becomes a forest, and back | `convert` |
//! | a left side becomes a search plan, which finds its matches | `plan`, `search`, `index`, `symmetry`, `checks` |
//! | a partial match borrows the rest of the left side | `borrow` |
//! | a span becomes an edit script | `script`, `region` |
//! | the result is put in normal form | `normalise`, `owners`, `absorb`, `bodies`, `spares`, `template` |
//! | and packed into canonical bytes | `pack`, `molecule`, `unpack` |
//! | steps of recurring parts are remembered | `items`, `tops`, `memo` |
//!
//! An [`Engine`] holds the compiled rules. A [`Machine`] runs them on forests that keep the
//! user's order and spellings; a [`Stepper`] runs them on packed states.

mod absorb;
mod bodies;
mod borrow;
mod bytes;
mod checks;
mod convert;
mod engine;
mod forest;
mod index;
mod items;
mod layout;
mod machine;
mod memo;
mod molecule;
mod normalise;
mod owners;
mod pack;
mod plan;
mod region;
mod report;
mod script;
mod search;
mod spares;
mod stepper;
mod symmetry;
mod template;
mod tops;
mod unpack;

pub use borrow::{Borrowed, Partials};
pub use convert::Rooted;
pub use engine::{Engine, Query};
pub use forest::{Forest, PINNED};
pub use layout::{Body, Layout, Nesting, Role, Shape};
pub use machine::{Machine, Step};
pub use region::{MAX_EDGES, MAX_SPLICED, TooLarge};
pub use report::{Image, Match};
pub use stepper::Stepper;
pub use template::Templates;
