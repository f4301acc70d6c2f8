//! All that [`Certificate::verify`](certificate::Certificate::verify) trusts in this crate.
//!
//! Start at `check.rs`. Nothing here imports the search, and these modules import each other in one
//! direction only. `docs/equivalences.md` says what they rely on outside this crate.

pub(crate) mod actions;
pub(crate) mod certificate;
pub(crate) mod challenge;
mod check;
pub(crate) mod class;
pub(crate) mod conditions;
pub(crate) mod failure;
pub(crate) mod finite;
pub(crate) mod game;
pub(crate) mod graphs;
pub(crate) mod handshake;
pub(crate) mod hoe;
pub(crate) mod laws;
pub(crate) mod lts;
pub(crate) mod mode;
pub(crate) mod question;
pub(crate) mod relation;
pub(crate) mod sharing;
pub(crate) mod terms;
pub(crate) mod theory;
