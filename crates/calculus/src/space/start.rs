//! From terms and a pattern to the first states of a space, and its goal.

use std::sync::Arc;

use ambigraph_engine::{Query, Rooted};
use ambigraph_graph::Node;
use ambigraph_syntax::{Diagnostic, Edit, Head, Name, Names, Span, Term, share_among};

use super::{Goal, Rules, Space};
use crate::Calculus;
use crate::encode::{Mode, encode, encode_with, find};
use crate::rule::{MAX_SIDE, reach};
use crate::symbols::Symbols;

/// The most nodes of a pattern whose calls are unfolded. The search recurses on them.
const MAX_UNFOLDED: usize = 1024;

/// What a search will ask of its states.
#[derive(Default)]
pub(crate) struct Interest<'a> {
    /// Each pattern, with those of its names that are given only later, and its place in the text.
    pub(crate) patterns: Vec<(&'a Term, &'a [Name], Span)>,
    /// Further names that keep their identity if they are private, and others that need a number.
    pub(crate) pinned: Names,
    pub(crate) mentioned: Names,
}

pub(crate) struct Starts {
    pub(crate) symbols: Symbols,
    pub(crate) graphs: Vec<Rooted>,
    pub(crate) sought: Vec<Sought>,
}

/// A pattern as a graph.
pub(crate) struct Sought {
    graph: Rooted,
    /// The node of each name that is given later, if it has one.
    open: Vec<Option<Node>>,
    reach: u32,
    pub(crate) has_one_part: bool,
}

impl<'a> Interest<'a> {
    pub(crate) fn in_pattern(pattern: Option<&'a Term>) -> Interest<'a> {
        let patterns = pattern.into_iter().map(|it| (it, &[][..], Span::default())).collect();
        Interest { patterns, ..Interest::default() }
    }
}

impl Sought {
    /// A query with these `names`. Where there is none, any name matches.
    pub(crate) fn query(&self, calculus: &Calculus, names: &[Option<u32>]) -> Query {
        let mut graph = self.graph.clone();
        graph
            .constants
            .extend(names.iter().zip(&self.open).filter_map(|(&name, &node)| name.zip(node)));
        calculus.engine.anywhere(&graph).reaching(self.reach)
    }
}

impl Starts {
    /// Its first pattern, as the goal of a search.
    pub(crate) fn goal(&self, calculus: &Calculus) -> Option<Goal> {
        Some(Goal::Holds(self.sought.first()?.query(calculus, &[])))
    }
}

/// A name variable that no text has, for a name that is given later.
fn placeholder(name: &Name) -> Name {
    format!("?{name} ").into()
}

/// `term`, and the bodies of its definitions.
pub(crate) fn with_bodies(term: &Term) -> impl Iterator<Item = Term> {
    let bodies = term.definitions().into_iter().flat_map(|table| table.iter()).map(|it| it.body());
    bodies.chain([term.clone()])
}

/// The spellings of the private names in those.
pub(crate) fn restricted_names(term: &Term) -> Names {
    let mut names = Names::new();
    for term in with_bodies(term) {
        let restrictions = term.heads().filter(|it| matches!(it, Head::New(_)));
        names.extend(restrictions.flat_map(Head::binders).map(|it| Name::from(it.untagged())));
    }
    names
}

impl Calculus {
    /// The state space of `term`, with the states that hold `find`, running, as its goals.
    ///
    /// In the pattern, `?x` is any name, and any other name is the free or private name that the
    /// process spells so. Those private names then keep their identity, so states that differ only
    /// by swapping them count apart.
    pub fn space(self: &Arc<Self>, term: &Term, find: Option<&Term>) -> Result<Space, Diagnostic> {
        let starts = self.starts(&[term], &Interest::in_pattern(find), false)?;
        let goal = starts.goal(self);
        Space::new(Rules::Calculus(self.clone(), starts.symbols), &starts.graphs, goal, None)
    }

    /// The graphs of `terms` and of the patterns. Unless calls are to `list` all their free names,
    /// they leave out those that nothing replaces.
    pub(crate) fn starts(
        &self,
        terms: &[&Term],
        interest: &Interest<'_>,
        list: bool,
    ) -> Result<Starts, Diagnostic> {
        let all = terms.iter().copied().chain(interest.patterns.iter().map(|it| it.0));
        let shared = share_among(&Vec::from_iter(all))?;
        let shared = Vec::from_iter(shared.iter().map(|it| &**it));
        let (terms, patterns) = shared.split_at(terms.len());
        let prepare = |(pattern, &(_, open, span)): (&Term, &(_, &[Name], Span))| {
            let rename =
                |name: &Name| if open.contains(name) { placeholder(name) } else { name.clone() };
            let pattern = pattern.edit(|_, head| Edit::Keep(head.rename(rename, rename)));
            let unfolded = check_goal(&pattern).and_then(|()| self.unfold_pattern(&pattern));
            let unfolded = unfolded.and_then(|it| self.check_tests(&it.0, open).map(|()| it));
            unfolded.map_err(|error| Diagnostic::new(span, error.message))
        };
        let patterns: Vec<_> = patterns
            .iter()
            .copied()
            .zip(&interest.patterns)
            .map(prepare)
            .collect::<Result<_, _>>()?;
        let all = Vec::from_iter(terms.iter().copied().chain(patterns.iter().map(|(it, _)| it)));
        let mut symbols = Symbols::of(&all);
        if let Some(definitions) = symbols.definitions.as_ref().filter(|_| !list) {
            let encodings = all.iter().map(|term| encode(&self.vocabulary, term, Mode::Process));
            let replaced = encodings.flat_map(|encoding| encoding.replaced);
            symbols.replaced = Some(replaced.chain(definitions.replaced().cloned()).collect());
        }
        let encode = |term, mode, symbols: &Symbols| {
            encode_with(&self.vocabulary, term, mode, symbols.replaced.as_ref())
        };
        symbols.pinned = interest.pinned.clone();
        symbols.pinned.extend(patterns.iter().flat_map(|(pattern, _)| pattern.free_names()));
        let graphs = terms.iter().map(|term| symbols.root(encode(term, Mode::Process, &symbols)));
        let graphs = graphs.collect();
        let sought =
            patterns.iter().zip(&interest.patterns).map(|((pattern, reach), (_, open, _))| {
                let mut encoding = encode(pattern, Mode::Rule { scoped: false }, &symbols);
                let open =
                    open.iter().map(|name| find(&encoding.free, &placeholder(name))).collect();
                encoding.free.retain(|(name, _)| !name.starts_with('?') || symbols.contains(name));
                let mut tops = pattern.parts().map(|it| it.head());
                let has_one_part =
                    matches!([tops.next(), tops.next()], [Some(Head::Op(..) | Head::Sum), None]);
                Sought { graph: symbols.root(encoding), open, reach: *reach, has_one_part }
            });
        let sought = sought.collect();
        interest.pinned.iter().chain(&interest.mentioned).for_each(|name| _ = symbols.number(name));
        Ok(Starts { symbols, graphs, sought })
    }

    /// The tests of a pattern are decided once, before its `open` names are given.
    fn check_tests(&self, pattern: &Term, open: &[Name]) -> Result<(), Diagnostic> {
        let mut tested =
            pattern.heads().filter(|it| self.signature().is_test(it)).flat_map(Head::uses);
        match tested.any(|name| open.iter().any(|it| placeholder(it) == *name)) {
            true => Err(Diagnostic::new(
                Span::default(),
                "a test in a pattern, or in what it calls, cannot have a quantified name",
            )),
            false => Ok(()),
        }
    }

    /// `pattern` with its calls unfolded as deep as its operators go, and that depth.
    fn unfold_pattern(&self, pattern: &Term) -> Result<(Term, u32), Diagnostic> {
        let unfold = |pattern, depth| {
            let small =
                self.unfolded_to(pattern, depth).ok().filter(|it| it.nodes().len() <= MAX_UNFOLDED);
            let reason = format!(
                "a pattern may have at most {MAX_UNFOLDED} parts once its calls are unfolded"
            );
            small.ok_or_else(|| Diagnostic::new(Span::default(), reason))
        };
        let depth = reach(self.signature(), &*unfold(pattern, 0)?, false).max(self.reach);
        Ok((unfold(pattern, depth)?.into_owned(), depth))
    }
}

fn check_goal(pattern: &Term) -> Result<(), Diagnostic> {
    let has = |test: fn(&Head) -> bool| pattern.nodes().iter().any(|node| test(&node.head));
    let reason = if pattern.nodes().len() > MAX_SIDE {
        format!("a pattern may have at most {MAX_SIDE} parts")
    } else if has(|head| matches!(head, Head::New(_))) {
        "a pattern has no restriction: write a private name as the process does, or `?x` for any name".to_owned()
    } else if has(|head| matches!(head, Head::Bang | Head::Hole)) {
        "a pattern has no `!` and no hole: it is matched wherever it runs, in copies too".to_owned()
    } else {
        return Ok(());
    };
    Err(Diagnostic::new(Span::default(), reason))
}
