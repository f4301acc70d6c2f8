//! Finds where two terms differ, so that a proof can set their common context aside.
//!
//! This is guesswork, and nothing rests on it: the checker tests each factoring by congruence.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Name, Names, Term, Tree, fresh};
use itertools::Itertools;

use crate::kernel::terms::spellings;
use crate::search::place::Place;
use crate::search::shape::{Bound, Outline};
use crate::{Limit, Theory};

/// The left term is `context[left]`, and the right term has `right` in about the same place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub context: Term,
    pub left: Term,
    pub right: Term,
}

/// The sites at which two terms differ, innermost and smallest first.
pub(crate) fn sites(
    theory: &Theory,
    left: &Term,
    right: &Term,
) -> Result<impl Iterator<Item = Site> + use<>, Limit> {
    let avoid = &left.fixed_names() | &right.fixed_names();
    let mut one = Tree::new(theory.signature(), left, &avoid).ok_or(Limit::Size)?;
    let mut two = Tree::new(theory.signature(), right, &avoid).ok_or(Limit::Size)?;
    let bound = [Bound::of(&one), Bound::of(&two)];
    unfold(&mut one, &bound[0], &running(&two, &bound[1]));
    unfold(&mut two, &bound[1], &running(&one, &bound[0]));
    let mut walk = Walk { theory, bound, twins: BTreeMap::new(), levels: Vec::new() };
    walk.compare([&one, &two], [Vec::new(), Vec::new()]);
    let levels = std::mem::take(&mut walk.levels);
    two.rename(&walk.spelling(spellings([&one.term(), &two.term()])));

    let private = Bound::of(&one).0;
    let levels = levels.iter().filter(|level| theory.takes_hole(&one.at(&level.paths[0]).head));
    let places = levels.flat_map(|level| level.places([&one, &two], &private)).collect_vec();
    let shared = [&one, &two].map(|tree| shared_names(theory, tree));
    Ok(places.into_iter().map(move |[here, there]| {
        let cut = |tree: &Tree, place: &Place, shared: &Names| {
            let mut names = place.local_names(tree);
            names.retain(|name| !shared.contains(name));
            place.cut(tree, &names)
        };
        let (context, left) = cut(&one, &here, &shared[0]);
        Site { context, left, right: cut(&two, &there, &shared[1]).1 }
    }))
}

/// The private names that stay in the context, so that a lemma treats them as public.
fn shared_names(theory: &Theory, tree: &Tree) -> Names {
    let Some(sharing) = &theory.sharing else { return Names::new() };
    let whole = tree.term();
    tree.private.iter().filter(|name| sharing.compares(whole.process(), name)).cloned().collect()
}

/// The shapes of the parts that no replication holds.
fn running(tree: &Tree, bound: &Bound) -> Vec<u64> {
    let parts = tree.body.iter().filter(|part| part.head != Head::Bang);
    parts.flat_map(|part| running(part, bound).into_iter().chain([bound.shape(part)])).collect()
}

/// Undoes `P | !P ≡ !P` where the other side has a spare `P`, so that the two can cancel.
fn unfold(tree: &mut Tree, bound: &Bound, wanted: &[u64]) {
    let mut spare = wanted.iter().copied().counts();
    for shape in running(tree, bound) {
        spare.entry(shape).and_modify(|count| *count = count.saturating_sub(1));
    }
    for path in tree.paths() {
        let part = tree.at(&path);
        if let (Head::Bang, [body]) = (&part.head, &part.body[..])
            && Bound::of(part).0.is_empty()
            && let Some(count) = spare.remove(&bound.shape(body))
        {
            let copies = vec![body.clone(); count];
            tree.at_mut(&path[..path.len() - 1]).body.extend(copies);
        }
    }
}

/// Some parts of each side.
type Selection = [Vec<usize>; 2];

fn join([a, b]: &Selection, [c, d]: &Selection) -> Selection {
    [[&a[..], c].concat(), [&b[..], d].concat()]
}

/// Two bodies that correspond and differ.
struct Level {
    paths: [Vec<usize>; 2],
    /// Parts that are the same.
    common: Vec<[usize; 2]>,
    /// Parts that have the same head and differ below it.
    paired: Vec<[usize; 2]>,
    /// The other parts.
    single: Selection,
}

impl Level {
    /// The selections worth trying. A law may need some of the common parts: those that share a
    /// private name with it, or that are replicated.
    fn places(&self, trees: [&Tree; 2], private: &Names) -> Vec<[Place; 2]> {
        let bodies = [0, 1].map(|side| &trees[side].at(&self.paths[side]).body);
        let names = |parts: &Selection| -> Names {
            let parts =
                (0..2).flat_map(|side| parts[side].iter().map(move |&at| &bodies[side][at]));
            parts.flat_map(Tree::names).cloned().collect()
        };
        let both = |&[left, right]: &[usize; 2]| [vec![left], vec![right]];

        let mut differing: Vec<Selection> = self.paired.iter().map(both).collect();
        let mut selections = differing.clone();
        differing.extend(self.single[0].iter().map(|&at| [vec![at], Vec::new()]));
        differing.extend(self.single[1].iter().map(|&at| [Vec::new(), vec![at]]));
        let mut groups: Vec<Selection> = Vec::new();
        for parts in &differing {
            let own = names(parts);
            let linked = groups.extract_if(.., |group| !names(group).is_disjoint(&own));
            let group = linked.fold(parts.clone(), |all, group| join(&all, &group));
            groups.push(group);
        }
        let all = groups.iter().fold(Selection::default(), |all, group| join(&all, group));
        selections.push(self.single.clone());
        selections.extend(groups.iter().chain([&all]).cloned());

        let closed = self.common.iter().filter(|[at, _]| !bodies[0][*at].has_variable());
        let closed: Vec<Selection> = closed.map(both).collect();
        for core in groups.iter().chain([&all]) {
            let (mut grown, mut rest) = (core.clone(), closed.clone());
            loop {
                let shared = &names(&grown) & private;
                let is_needed = |parts: &mut Selection| {
                    bodies[0][parts[0][0]].head == Head::Bang || !names(parts).is_disjoint(&shared)
                };
                let Some(more) = rest.extract_if(.., is_needed).reduce(|a, b| join(&a, &b)) else {
                    break;
                };
                grown = join(&grown, &more);
            }
            selections.push(grown);
        }
        selections.push(closed.iter().fold(all.clone(), |all, parts| join(&all, parts)));
        selections.push(self.common.iter().fold(all, |all, parts| join(&all, &both(parts))));

        selections.retain(|parts| *parts != Selection::default());
        selections.iter_mut().flatten().for_each(|parts| parts.sort_unstable());
        let place = |side: usize, parts| Place { path: self.paths[side].clone(), parts };
        selections.into_iter().unique().map(|[l, r]| [place(0, l), place(1, r)]).collect()
    }
}

/// Walks down two trees together, and pairs their bound names on the way.
struct Walk<'a> {
    theory: &'a Theory,
    bound: [Bound; 2],
    /// For a bound name on the right, its twin on the left.
    twins: BTreeMap<Name, Name>,
    levels: Vec<Level>,
}

impl Walk<'_> {
    fn compare(&mut self, owners: [&Tree; 2], paths: [Vec<usize>; 2]) {
        let [left, right] = owners.map(|owner| &owner.body);
        let mut single = [left, right].map(|body| (0..body.len()).collect_vec());
        let hashes = |hash: fn(&Bound, &Tree) -> u64| {
            let of = |side: usize| owners[side].body.iter().map(move |part| (side, part));
            [0, 1].map(|side| of(side).map(|(side, p)| hash(&self.bound[side], p)).collect_vec())
        };
        let (shapes, heads) = (hashes(Bound::shape), hashes(Bound::head));

        // A pending substitution fixes twins beyond doubt, and equal spellings are the next best.
        let mut alike = candidates(&single, &shapes);
        alike.sort_by_cached_key(|&[l, r]| (!left[l].has_variable(), left[l] != right[r]));
        let common = take(&mut single, alike, |[l, r]| self.attempt(&left[l], &right[r], true));

        let signature = self.theory.signature();
        let outline = |side: usize, part| Outline::of(signature, part, &self.bound[side]);
        let mut similar = candidates(&single, &heads);
        similar.sort_by_cached_key(|&[l, r]| {
            let distance = outline(0, &left[l]).difference(&outline(1, &right[r])).size;
            (distance, left[l].head != right[r].head)
        });
        let paired = take(&mut single, similar, |[l, r]| self.attempt(&left[l], &right[r], false));

        for &[l, r] in &paired {
            let below = [[&paths[0][..], &[l]].concat(), [&paths[1][..], &[r]].concat()];
            self.compare([&left[l], &right[r]], below);
        }
        self.levels.push(Level { paths, common, paired, single });
    }

    /// Pairs the names of two parts, or of their heads alone, unless that contradicts a pairing.
    fn attempt(&mut self, left: &Tree, right: &Tree, whole: bool) -> bool {
        let before = self.twins.clone();
        let agree = self.unify(left, right, whole);
        if !agree {
            self.twins = before;
        }
        agree
    }

    fn unify(&mut self, left: &Tree, right: &Tree, whole: bool) -> bool {
        let names = |head| Head::uses(head).chain(head.inputs());
        for (here, there) in names(&left.head).zip(names(&right.head)) {
            match self.twins.get(there) {
                Some(twin) if twin != here => return false,
                None if self.bound[1].0.contains(there) => {
                    if self.twins.values().contains(here) {
                        return false;
                    }
                    self.twins.insert(there.clone(), here.clone());
                }
                _ => {}
            }
        }
        let mut below = left.messages.iter().zip(&right.messages).collect_vec();
        if whole {
            let [left, right] = [(0, left), (1, right)].map(|(side, part)| {
                part.body.iter().sorted_by_cached_key(|part| self.bound[side].shape(part))
            });
            below.extend(left.zip(right));
        }
        below.into_iter().all(|(left, right)| self.unify(left, right, true))
    }

    /// A spelling for each bound name on the right: its twin's, else its own if that is no twin.
    fn spelling(self, mut taken: Names) -> BTreeMap<Name, Name> {
        let mut spelling = self.twins;
        let paired: Names = spelling.values().cloned().collect();
        for name in self.bound[1].0.intersection(&paired) {
            spelling.entry(name.clone()).or_insert_with(|| fresh(name, &mut taken));
        }
        spelling
    }
}

/// The pairs of remaining parts that have the same hash.
fn candidates(single: &Selection, hashes: &[Vec<u64>; 2]) -> Vec<[usize; 2]> {
    let pairs = single[0].iter().cartesian_product(&single[1]).map(|(&l, &r)| [l, r]);
    pairs.filter(|&[l, r]| hashes[0][l] == hashes[1][r]).collect()
}

/// Takes out of `single` each candidate whose parts are still there and that `accept` accepts.
fn take(
    single: &mut Selection,
    mut candidates: Vec<[usize; 2]>,
    mut accept: impl FnMut([usize; 2]) -> bool,
) -> Vec<[usize; 2]> {
    candidates.retain(|&pair| {
        let taken = (0..2).all(|side| single[side].contains(&pair[side])) && accept(pair);
        if taken {
            (0..2).for_each(|side| single[side].retain(|&at| at != pair[side]));
        }
        taken
    });
    candidates
}
