//! State spaces: exploration, search and minimisation.

mod system;

pub use system::{Expander, Overflow, System};
