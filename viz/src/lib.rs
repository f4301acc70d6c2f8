//! Pictures of processes, graphs, rules and state spaces.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! Each kind of picture is turned into shapes and text at fixed places, a [`Picture`], which is
//! then written as SVG or TikZ. Graphviz, where it is used, only supplies coordinates, so a
//! picture has the same look with it and without it. Nothing here knows any one calculus.

mod boxes;
mod diagram;
mod fork;
mod geometry;
mod hypergraph;
pub mod latex;
mod layout;
mod mark;
mod output;
mod page;
mod panels;
mod picture;
mod scene;
mod space;
mod span;
mod strip;
mod style;

pub use boxes::Boxes;
pub use diagram::Diagram;
pub use fork::Fork;
pub use hypergraph::{Figure, Typing};
pub use layout::Engine;
pub use page::{Changes, Page, Step};
pub use picture::{DEFAULT_LIMIT, Error, MAX_LIMIT, Options, Picture};
pub use space::{Space, State, write_dot};
pub use span::{Rule, spans};
pub use strip::{Still, Trace};

#[cfg(test)]
mod tests;
