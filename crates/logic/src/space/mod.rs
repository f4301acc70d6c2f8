//! What one state can tell of a formula (Cardelli and Gordon, *Anytime, Anywhere*, Section 3).
//!
//! `a[] | b[open c | c[]]` satisfies `b[EF 0] | true` just if `open c | c[]` satisfies `EF 0`. That
//! is the *residual*. Without a temporal operator, it is `true` or `false`.

mod composition;
pub(crate) mod itemwise;
pub(crate) mod residual;
pub(crate) mod satisfaction;
pub(crate) mod width;
