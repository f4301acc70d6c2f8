//! Merro and Zappa Nardelli, *Behavioural Theory for Mobile Ambients*: the LTS on systems
//! (Section 2), with communication (Section 6).
//!
//! Their `ε.P → P` is a step. Here `ε.P` is `P` already, so (τ Eps) and (π Path) never apply.

mod env_action;
mod pre_action;
mod system;

pub use env_action::{Action, actions, instantiate, placeholder};
pub use pre_action::{Outcome, PreAction, pre_actions};
pub use system::check_system;
