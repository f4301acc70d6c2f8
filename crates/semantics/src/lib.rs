//! The papers' semantics, written directly on terms.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! Nothing here knows of graphs, so agreement with the graph engine is evidence for both.

pub mod ambients;
pub mod bonchi_gadducci_monreale;
pub mod comparison;
pub mod correspondence;
pub mod generic;
pub mod gordon_cardelli;
pub mod hausmann;
pub mod merro_zappa_nardelli;
pub mod rathke_sobocinski;
pub mod seal;
