//! Rewrites a term by the laws, wherever they apply.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ambigraph_calculus::Key;
use ambigraph_syntax::{Head, Name, Term, Tree};
use itertools::Itertools;

use crate::kernel::certificate::{Reason, Rewrite};
use crate::kernel::class::Class;
use crate::kernel::laws::{Law, is_stuck};
use crate::kernel::mode::Mode;
use crate::kernel::terms::{Received, above_hole};
use crate::search::place::Place;
use crate::{Budget, Limit, MAX_NODES, Theory};

/// The most safe steps in a row, in a term with replication.
const MAX_SAFE_STEPS: usize = 24;

/// What a term expands, and how it gets there.
pub(crate) struct Simplified {
    pub term: Term,
    pub key: Key,
    pub rewrites: Vec<Rewrite>,
}

pub(crate) struct Simplifier<'a> {
    theory: &'a Theory,
    mode: Mode<'a>,
    budget: &'a Budget,
    done: HashMap<Key, Rc<Simplified>>,
    /// Subterms that no law improves.
    stable: HashSet<(Term, Received, &'static [Law])>,
}

impl<'a> Simplifier<'a> {
    pub(crate) fn new(mode: Mode<'a>, budget: &'a Budget) -> Self {
        let theory = mode.theory;
        Simplifier { theory, mode, budget, done: HashMap::new(), stable: HashSet::new() }
    }

    pub(crate) fn simplify(&mut self, term: &Term) -> Result<Rc<Simplified>, Limit> {
        let key = self.theory.key(term);
        if let Some(done) = self.done.get(&key) {
            return Ok(done.clone());
        }
        let term = self.theory.calculus.normalise(term);
        let mut now = Simplified { term, key: key.clone(), rewrites: Vec::new() };
        // A calculus may have isolated steps that go on for ever.
        let mut seen = HashSet::from([key.clone()]);
        // Safe steps may too, by way of replicated servers. Then the smallest term on the way is kept.
        let (mut smallest, mut safe_steps) = (None::<(Term, Key, usize)>, 0);
        while now.rewrites.len() < MAX_NODES && now.term.nodes().len() <= MAX_NODES {
            let mut next = self.rewrite(&now.term)?;
            if next.is_none() {
                next = self.safe_step(&now.term)?;
                if next.is_none() {
                    smallest = None;
                    break;
                } else if now.term.heads().contains(&Head::Bang) {
                    if smallest.as_ref().is_none_or(|it| size(&now.term) < size(&it.0)) {
                        smallest = Some((now.term.clone(), now.key.clone(), now.rewrites.len()));
                    }
                    safe_steps += 1;
                }
            }
            let next = next.map(|(term, rewrite)| (self.theory.key(&term), term, rewrite));
            let Some((key, term, rewrite)) =
                next.filter(|it| safe_steps <= MAX_SAFE_STEPS && seen.insert(it.0.clone()))
            else {
                break;
            };
            (now.term, now.key) = (self.theory.calculus.normalise(&term), key);
            now.rewrites.push(rewrite);
        }
        if let Some((term, key, rewrites)) = smallest {
            (now.term, now.key) = (term, key);
            now.rewrites.truncate(rewrites);
        }
        Ok(self.done.entry(key).or_insert(Rc::new(now)).clone())
    }

    /// Applies one law.
    fn rewrite(&mut self, term: &Term) -> Result<Option<(Term, Rewrite)>, Limit> {
        self.budget.spend(1)?;
        if self.theory.class < Class::Copying && self.theory.seal.is_none() {
            return Ok(None);
        }
        let tree = self.theory.tree(term)?;
        for path in tree.paths() {
            let owner = tree.at(&path);
            let received = received(&tree, &path);
            let stuck = owner
                .body
                .iter()
                .positions(|part| is_stuck(self.theory.signature(), part, &received))
                .collect_vec();
            let replicated = owner.body.iter().positions(|part| part.head == Head::Bang).collect();
            for (laws, parts) in [(&[Law::Nonsense], stuck), (&[Law::Replication], replicated)] {
                let place = Place { path: path.clone(), parts };
                if !place.parts.is_empty()
                    && let Some(found) = self.apply(&tree, &place, &[], laws)?
                {
                    return Ok(Some(found));
                }
            }
            for names in self.groups(&tree, &path) {
                if let Some(place) = self.enclose(&tree, &path, &names)
                    && let Some(found) = self.apply(&tree, &place, &names, &Law::PRIVATE)?
                {
                    return Ok(Some(found));
                }
            }
        }
        self.rewrite_a_part(&tree)
    }

    /// Takes a safe step, at the top or in what waits below a prefix or a `!`.
    fn safe_step(&mut self, term: &Term) -> Result<Option<(Term, Rewrite)>, Limit> {
        if !self.mode.has(Law::SafeStep) || self.theory.class < Class::Linear {
            return Ok(None);
        }
        let tree = self.theory.tree(term)?;
        for path in tree.paths() {
            let owner = tree.at(&path);
            let is_own_place =
                path.is_empty() || !owner.runs(self.theory.signature()) || owner.head == Head::Bang;
            if is_own_place && !owner.body.is_empty() && self.theory.takes_hole(&owner.head) {
                let place = Place { path, parts: (0..owner.body.len()).collect() };
                if let Some(found) =
                    self.apply(&tree, &place, &place.local_names(&tree), &[Law::SafeStep])?
                {
                    return Ok(Some(found));
                }
            }
        }
        // That law doubts every step where, say, a rule can discard what is in a box.
        for path in tree.paths().into_iter().filter(|_| Law::ShieldedStep.holds_in(self.theory)) {
            for names in self.groups(&tree, &path) {
                if let Some(place) = self.enclose(&tree, &path, &names)
                    && let Some(found) = self.apply(&tree, &place, &names, &[Law::ShieldedStep])?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Applies a law that needs no restriction: to one part, or to all the parts of a place.
    fn rewrite_a_part(&mut self, tree: &Tree) -> Result<Option<(Term, Rewrite)>, Limit> {
        for path in tree.paths() {
            let owner = tree.at(&path);
            let (count, takes_hole) = (owner.body.len(), self.theory.takes_hole(&owner.head));
            let all = (count > 1).then(|| (0..count).collect());
            for parts in (0..count).map(|part| vec![part]).chain(all).filter(|_| takes_hole) {
                let place = Place { path: path.clone(), parts };
                if let Some(found) =
                    self.apply(tree, &place, &place.local_names(tree), &Law::ANYWHERE)?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// The sets of private names of one owner that a law might be about: each alone, each with all
    /// that are active beside it, each with one of those, and each with all that it is joined to.
    fn groups(&self, tree: &Tree, path: &[usize]) -> Vec<Vec<Name>> {
        let private = &tree.at(path).private;
        let neighbours = |names: &[Name], guarded: bool| -> Vec<Name> {
            let Some(place) = self.enclose(tree, path, names) else { return Vec::new() };
            let parts = place.parts.iter().map(|&part| &tree.at(&place.path).body[part]);
            let nodes = parts.flat_map(|part| match guarded {
                true => part.nodes().collect(),
                false => part.active(self.theory.signature()),
            });
            let near = nodes.flat_map(|node| node.head.uses()).filter(|n| private.contains(n));
            near.chain(names).cloned().sorted().dedup().collect()
        };
        let alone = private.iter().map(|name| vec![name.clone()]).collect_vec();
        let closures = |guarded| {
            let mut found: Vec<Vec<Name>> = Vec::new();
            for name in &alone {
                let mut group = neighbours(name, guarded);
                while !found.contains(&group) {
                    found.push(group.clone());
                    group = neighbours(&group, guarded);
                }
            }
            found
        };
        let (active, joined, mut pairs) = (closures(false), closures(true), Vec::new());
        for name in private {
            let group = neighbours(std::slice::from_ref(name), false);
            let others = group.iter().filter(|other| *other != name).take(8);
            pairs.extend(others.map(|other| [other, name].into_iter().cloned().sorted().collect()));
        }
        let groups = alone.into_iter().chain(active).chain(pairs).chain(joined);
        groups.filter(|names| !names.is_empty()).unique().collect()
    }

    /// The fewest parts, as deep as possible, that hold every use of `names`.
    fn enclose(&self, tree: &Tree, owner: &[usize], names: &[Name]) -> Option<Place> {
        let (mut path, mut found) = (owner.to_vec(), None);
        let mut node = tree.at(owner);
        loop {
            let parts = node.body.iter().positions(|part| part.mentions(names)).collect_vec();
            if !parts.is_empty() && self.theory.takes_hole(&node.head) {
                found = Some(Place { path: path.clone(), parts: parts.clone() });
            }
            let [only] = parts[..] else { return found };
            node = &node.body[only];
            if node.scope
                || node.head.uses().any(|name| names.contains(name))
                || node.messages.iter().any(|message| message.mentions(names))
            {
                return found;
            }
            path.push(only);
        }
    }

    fn apply(
        &mut self,
        tree: &Tree,
        place: &Place,
        names: &[Name],
        laws: &'static [Law],
    ) -> Result<Option<(Term, Rewrite)>, Limit> {
        self.budget.spend(0)?;
        let (context, from) = place.cut(tree, names);
        let memo = (from, received(tree, &place.path), laws);
        if self.stable.contains(&memo) {
            return Ok(None);
        }
        let (from, received, _) = &memo;
        let (above, mut is_stable) = (above_hole(&context).unwrap_or_default(), true);
        let replicates = from.heads().contains(&Head::Bang);
        for &law in laws.iter().filter(|law| self.mode.has(**law)) {
            self.budget.spend(1)?;
            let Some(to) = law.apply(self.theory, from, received)? else { continue };
            if !self.mode.admits_law(&above, [from, &to])
                || self.mode.replicated_name(&context, [from, &to]).is_some()
            {
                is_stable = false;
                continue;
            }
            // A replication can step for ever: only its steps that shrink the term are taken.
            let is_step = matches!(law, Law::IsolatedStep | Law::ShieldedStep);
            let grows = is_step && replicates && size(&to) >= size(from);
            if !grows && self.theory.key(&to) != self.theory.key(from) {
                let rewrite = Rewrite::new(self.theory, [&context, from, &to], Reason::Law(law));
                return Ok(Some((context.plug(&to), rewrite)));
            }
        }
        if is_stable {
            self.stable.insert(memo);
        }
        Ok(None)
    }
}

/// What the inputs along `path` bind.
fn received(tree: &Tree, path: &[usize]) -> Received {
    let above = path.iter().scan(tree, |node, &part| {
        *node = &node.body[part];
        Some(&node.head)
    });
    Received(above.flat_map(Head::inputs).cloned().collect())
}

fn size(term: &Term) -> usize {
    term.heads().filter(|head| !matches!(head, Head::New(_))).count()
}
