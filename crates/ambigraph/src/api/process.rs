//! A process, and what can be asked of it in one step.

use std::fmt;

use ambigraph_syntax::Term;
use ambigraph_viz::{Boxes, Figure, Options, Typing};

use crate::{Calculus, Error};

/// A process or a context of some [`Calculus`]. What it displays parses back.
#[derive(Clone)]
pub struct Process {
    pub(crate) calculus: Calculus,
    pub(crate) term: Term,
}

/// One reduction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduct {
    /// The rule's name in the rule file.
    pub rule: String,
    /// The process after the step.
    pub target: Process,
}

/// A reduction that a process can take part in, with the least context that it needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transition {
    /// The derived rule, such as `InAmb`.
    pub rule: String,
    /// The context. That of a silent step is the hole `-` alone.
    pub label: Process,
    /// What the process and the context become. It may hold the label's variables.
    pub target: Process,
}

/// What a picture of a process shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The hypergraph that encodes it, laid out by Graphviz if that is installed.
    Graph,
    /// Nested boxes.
    Boxes,
}

impl Process {
    /// The calculus that it belongs to.
    pub fn calculus(&self) -> &Calculus {
        &self.calculus
    }

    /// Every minimal-context transition, once.
    pub fn labels(&self) -> Result<Vec<Transition>, Error> {
        let found = self.calculus.engine.labels(&self.term).map_err(Error::limit)?;
        let transitions = found.into_iter().map(|found| Transition {
            rule: found.rule,
            label: self.calculus.process(found.label),
            target: self.calculus.process(found.target),
        });
        Ok(transitions.collect())
    }

    /// Every distinct one-step reduct.
    pub fn reducts(&self) -> Result<Vec<Reduct>, Error> {
        let found = self.calculus.engine.reducts(&self.term).map_err(Error::limit)?;
        let reducts = found
            .into_iter()
            .map(|found| Reduct { rule: found.rule, target: self.calculus.process(found.target) });
        Ok(reducts.collect())
    }

    /// Structural congruence.
    ///
    /// It fails if the two belong to different calculi, or if replication puts the pair outside
    /// what is decided.
    pub fn is_congruent(&self, other: &Process) -> Result<bool, Error> {
        if self.calculus.rules != other.calculus.rules {
            return Err(Error::input("the two processes belong to different calculi"));
        }
        let answer = self.calculus.engine.congruent(&self.term, &other.term);
        answer.ok_or_else(|| Error::limit("replication puts this pair outside what is decided"))
    }

    /// A picture, as an SVG document. It fails if that would be too large to read.
    pub fn draw(&self, view: View) -> Result<String, Error> {
        let (engine, caption, options) =
            (&self.calculus.engine, self.to_string(), Options::default());
        let picture = match view {
            View::Boxes => Boxes::new(engine.signature(), &self.term).picture(&caption, &options),
            View::Graph => {
                let typing = Typing { types: engine.types(), anchor: engine.roots().anchor };
                let encoded = engine.encode_traced(&self.term);
                Figure::new(typing, encoded.graph).named(encoded.names).picture(&caption, &options)
            }
        };
        Ok(picture.map_err(Error::limit)?.svg())
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.calculus.engine.print(&self.term).fmt(f)
    }
}

impl fmt::Debug for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Process").field(&self.to_string()).finish()
    }
}
