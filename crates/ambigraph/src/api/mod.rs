//! The library's types. Each wraps those of the inner crates, and shows none of them.

pub(crate) mod calculus;
pub(crate) mod error;
pub(crate) mod process;
pub(crate) mod space;
