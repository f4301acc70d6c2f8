//! The ways to get no answer: a limit, a question with no meaning, and a proof that fails.

use std::time::Duration;

/// The most nodes in a term that a law or a game takes apart. It also bounds their recursion.
pub const MAX_NODES: usize = 600;

/// Why a search ended without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// The steps ran out.
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    /// The caller cancelled the search.
    #[error("the search was cancelled")]
    Cancelled,
    /// A process is too large to play with.
    #[error("the size limit was reached: a game takes processes of up to {MAX_NODES} operators")]
    Size,
    /// An LTS has more states than the memory, or than its certificate, allows.
    #[error("the limit on states was reached: the LTS is too large, or infinite")]
    States,
    /// Every proof rule and every move was tried.
    #[error("the limit of the method was reached: no proof rule applies, and no move separates")]
    Method,
    /// A proof was found that fails its own checks. That is a fault of this program.
    #[error("internal fault: a proof was found and then failed its checks, so there is no verdict")]
    Fault,
}

impl From<ambigraph_explore::Overflow> for Limit {
    fn from(_: ambigraph_explore::Overflow) -> Limit {
        Limit::Size
    }
}

impl From<ambigraph_explore::Stop> for Limit {
    fn from(_: ambigraph_explore::Stop) -> Limit {
        Limit::States
    }
}

/// The relation is not defined for this calculus or these processes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub(crate) String);

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The text is not a certificate that this version reads.
    #[error("{0}")]
    Unreadable(String),
    /// A step of the proof does not hold.
    #[error("{0}")]
    Invalid(String),
    /// A term is too large to check.
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Rejection {
    /// Says where the fault lies.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Rejection {
        match self {
            Rejection::Invalid(fault) => Rejection::Invalid(format!("{place}: {fault}")),
            other => other,
        }
    }
}

/// Fails with `fault` unless `condition` holds.
pub(crate) fn require(condition: bool, fault: impl FnOnce() -> String) -> Result<(), Rejection> {
    if condition { Ok(()) } else { Err(Rejection::Invalid(fault())) }
}
