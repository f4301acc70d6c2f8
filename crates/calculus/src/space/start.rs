//! From terms and a pattern to the first states of a space, and its goal.

use std::borrow::Cow;
use std::sync::Arc;

use ambigraph_engine::Rooted;
use ambigraph_syntax::{Diagnostic, Head, Span, Term, share_definitions};

use super::{Goal, Rules, Space};
use crate::Calculus;
use crate::encode::{Mode, encode, encode_with};
use crate::rule::{MAX_SIDE, reach};
use crate::symbols::Symbols;

/// The most nodes of a pattern whose calls are unfolded. The search recurses on them.
const MAX_UNFOLDED: usize = 1024;

impl Calculus {
    /// The state space of `term`, with the states that hold `find`, running, as its goals.
    ///
    /// In the pattern, `?x` is any name, and any other name is the free or private name that the
    /// process spells so. Those private names then keep their identity, so states that differ only
    /// by swapping them count apart.
    pub fn space(self: &Arc<Self>, term: &Term, find: Option<&Term>) -> Result<Space, Diagnostic> {
        let (symbols, starts, goal) = self.starts(&[term], find, false)?;
        Space::new(Rules::Calculus(self.clone(), symbols), &starts, goal, None)
    }

    /// The graphs of `terms`, which share their definitions, and the goal. Unless calls are to
    /// `list` all their free names, they leave out those that nothing replaces.
    pub(crate) fn starts(
        &self,
        terms: &[&Term],
        find: Option<&Term>,
        list: bool,
    ) -> Result<(Symbols, Vec<Rooted>, Option<Goal>), Diagnostic> {
        let (mut terms, mut pattern) =
            (Vec::from_iter(terms.iter().map(|&it| Cow::Borrowed(it))), None);
        if let Some(find) = find {
            check_goal(find)?;
            let mut find = find.clone();
            if find.definitions().is_some() {
                let [shared, shared_find] = share_definitions([&terms[0], &find])?;
                (terms[0], find) = (Cow::Owned(shared), shared_find);
            }
            pattern = Some(self.unfold_pattern(&find)?);
        }
        let all = terms.iter().map(|term| &**term).chain(pattern.iter().map(|(it, _)| it));
        let all = Vec::from_iter(all);
        let mut symbols = Symbols::of(&all);
        if let Some(definitions) = symbols.definitions.as_ref().filter(|_| !list) {
            let encodings = all.iter().map(|term| encode(&self.vocabulary, term, Mode::Process));
            let replaced = encodings.flat_map(|encoding| encoding.replaced);
            symbols.replaced = Some(replaced.chain(definitions.replaced().cloned()).collect());
        }
        let encode = |term, mode, symbols: &Symbols| {
            encode_with(&self.vocabulary, term, mode, symbols.replaced.as_ref())
        };
        symbols.pinned = pattern.iter().flat_map(|(pattern, _)| pattern.free_names()).collect();
        let starts = terms.iter().map(|term| symbols.root(encode(term, Mode::Process, &symbols)));
        let starts = starts.collect();
        let goal = pattern.as_ref().map(|(pattern, reach)| {
            let mut encoding = encode(pattern, Mode::Rule { scoped: false }, &symbols);
            encoding.free.retain(|(name, _)| !name.starts_with('?') || symbols.contains(name));
            Goal::Holds(self.engine.anywhere(&symbols.root(encoding)).reaching(*reach))
        });
        Ok((symbols, starts, goal))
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
