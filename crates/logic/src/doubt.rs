//! Why an answer is unknown.

use std::fmt;

use ambigraph_explore::Stop;

/// What kept a position open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// A limit of the search.
    Stopped(Stop),
    /// A `|` would have to share out the copies of a replication.
    Replication,
    /// One state has too many splits, places and names to try.
    Effort,
    /// A pattern would need a name that a rule has created.
    Anonymous,
}

impl Doubt {
    /// The reason as JSON spells it.
    pub fn name(self) -> &'static str {
        match self {
            Doubt::Stopped(stop) => stop.name(),
            Doubt::Replication => "replication",
            Doubt::Effort => "splits",
            Doubt::Anonymous => "created-name",
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Doubt::Stopped(stop) => return stop.fmt(f),
            Doubt::Replication => "a replication would have to be split in endless ways",
            Doubt::Effort => "one state has too many splits, places and names to try",
            Doubt::Anonymous => "a variable in `has` would have to be a name that a rule creates",
        })
    }
}
