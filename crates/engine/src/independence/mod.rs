//! Steps whose order does not matter.
//!
//! In `p[in s.out s] | q[in s] | s[]`, the step of `p` changes `p` and its `in`, and only reads `s`. Another
//! step conflicts with it if the two share an edge that one of them changes: they are then an instance of
//! a critical pair. No other step does so now. Nor can one come to, for as long as `p` waits: `q` can only
//! enter `s`, and `out s` stays behind its prefix. So `p`'s step is *safe*. Whatever happens first could as
//! well happen after it.
//!
//! | File | Its job |
//! |---|---|
//! | `footprint` | What each rule reads, changes and makes |
//! | `outlook` | Where each edge can come to be, and what each name can come to mean |
//! | `survey` | The outlook's first facts, from a state and perhaps an unknown context |
//! | `future` | Runs the rules on an outlook, until nothing is new or a step conflicts |
//! | `safe` | The steps of a state, in groups, and which of those are safe |

mod footprint;
mod future;
mod outlook;
mod safe;
mod survey;

pub use footprint::Independence;
pub(crate) use safe::Groups;
pub(crate) use survey::Context;
