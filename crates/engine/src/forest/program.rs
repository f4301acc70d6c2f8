//! What the calls and the constants of one process mean.
//!
//! A definition's body is a region like a replicated one, kept outside the forest. Its first
//! private names are its formal ones, and a call says what each stands for.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use ambigraph_graph::EdgeType;

use super::arena::{Forest, Id, Link, ROOT};
use super::convert::Rooted;
use super::layout::Layout;

/// Gives the constants that stand for the formal names of a definition, and its body. There the
/// formal names are the first name nodes, and each restriction has an owner edge.
type Source = Box<dyn Fn(u32) -> (Vec<u32>, Rooted) + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// The definitions that a process may call, and which of its constants are still unknown.
#[derive(Default)]
pub struct Program {
    /// By the constant that names it. A body is built when it is first called.
    bodies: Vec<OnceLock<Box<Definition>>>,
    source: Option<Source>,
    pub(crate) reach: u32,
    /// The name variables in order, and the constant from which on all are.
    unknown: Vec<u32>,
    fresh: Option<u32>,
}

pub(crate) struct Definition {
    /// Each formal name's constant, in order, with its number among the private names.
    pub(crate) formals: Vec<(u32, usize)>,
    pub(crate) body: Forest,
}

impl Program {
    /// One whose name variables are `unknown`, and the constants from `fresh` up.
    pub fn new(mut unknown: Vec<u32>, fresh: u32) -> Program {
        unknown.sort_unstable();
        Program { unknown, fresh: Some(fresh), ..Program::default() }
    }

    /// The same, but the constants from `fresh` up are names like any other.
    pub fn knowing_new_names(self) -> Program {
        Program { fresh: None, ..self }
    }

    /// The same, with definitions that are named by constants below `limit`. A call is unfolded if
    /// at most `reach` prefixes guard it, which is as deep as a rule looks.
    pub fn defining(self, limit: u32, reach: u32, source: Source) -> Program {
        let bodies = (0..limit).map(|_| OnceLock::new()).collect();
        Program { bodies, source: Some(source), reach, ..self }
    }

    pub(crate) fn has_definitions(&self) -> bool {
        self.source.is_some()
    }

    /// Whether `constant` may turn out to be any name.
    pub(crate) fn is_unknown(&self, constant: u32) -> bool {
        self.fresh.is_some_and(|fresh| constant >= fresh)
            || self.unknown.binary_search(&constant).is_ok()
    }

    pub(crate) fn definition(&self, layout: &Layout, callee: u32) -> &Definition {
        self.bodies[callee as usize].get_or_init(|| {
            let (formals, body) = self.source.as_ref().expect("a call has a definition")(callee);
            let mut formals: Vec<_> = formals.into_iter().zip(0..).collect();
            formals.sort_unstable();
            Definition { formals, body: Forest::from_graph_keeping(layout, &body, false) }.into()
        })
    }
}

impl Definition {
    /// Hangs a copy of the body from `place`. `actuals` has a name for each formal one's constant,
    /// and the other private names are fresh.
    pub(crate) fn instantiate(
        &self,
        forest: &mut Forest,
        actuals: &[(u32, Link)],
        place: Id,
        names: &mut Vec<Link>,
    ) {
        let body = &self.body;
        names.clear();
        names.resize(self.formals.len(), Link::UNSET);
        for &(formal, actual) in actuals {
            if let Ok(at) = self.formals.binary_search_by_key(&formal, |&(constant, _)| constant) {
                names[self.formals[at].1] = actual;
            }
        }
        names.extend(body.hints[self.formals.len()..].iter().map(|&hint| forest.fresh_name(hint)));

        let shift = forest.edges.len() as Id - 1;
        for id in 1..body.edges.len() as Id {
            let links =
                body.args(id).iter().map(|&link| link.as_private().map_or(link, |it| names[it]));
            forest.create(EdgeType(body[id].ty), links);
        }
        for id in (1..body.edges.len() as Id).rev() {
            forest.attach(
                id + shift,
                if body[id].parent == ROOT { place } else { body[id].parent + shift },
            );
        }
    }
}
