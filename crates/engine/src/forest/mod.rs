//! A graph as a tree of edges that share names. Every other stage works on this.

mod arena;
mod convert;
mod env;
mod interner;
mod layout;
mod program;
mod region;
mod template;

pub(crate) use arena::{CREATED, Edge, Id, Link, NONE, ROOT, Symmetry};
pub use arena::{Forest, NUMBERED, PINNED};
pub use convert::Rooted;
pub(crate) use convert::loaded_edge;
pub(crate) use env::{Env, is_owner, parts, replicates};
pub(crate) use interner::Interner;
pub use layout::{Body, Layout, Nesting, Role, Shape};
pub(crate) use program::Definition;
pub use program::Program;
pub(crate) use region::Regions;
pub(crate) use template::{Measure, TOP, Template, Templates};
