//! Private names that are stored as constants are, because the state itself says which is which.
//!
//! In `(new k, l)(get k.get l.0 | k[] | l[])` the names tie all three edges into one molecule. But
//! the template `get _.get _.0` is a *witness*: its first argument is always `k`, and its second
//! `l`. So the names can be *fixed* as 0 and 1, and each edge is then an item of its own.
//!
//! A table, made once for a search, holds *claims*: "in an edge of this colour, the name at this
//! position has that number", perhaps given the number of another of its names. Such a clue
//! identifies the links of a chain of equal cells, one after the other. A name is fixed in a state
//! if the claims about that state's edges give it a number. If they give a name two numbers, or a
//! number to two names, no name is fixed.
//!
//! # Why this is exact
//!
//! The numbering is a function of the state's graph alone: an isomorphism keeps colours and
//! positions, and so carries the fixed names of one state to those of the other. And the bytes still
//! describe the whole graph, as unpacking makes each fixed name private again. So states have equal
//! bytes exactly when they are isomorphic, *whatever* the table holds. A poor table only costs time.

use hashbrown::{HashMap, HashSet};

use super::bytes::mix;
use crate::forest::{Env, Forest, Id, NONE, ROOT, Regions, replicates};

/// A set of fixed names is one word.
pub(crate) const MAX_FIXED: usize = 64;

/// A position of an edge, and the number of the name there.
type Clue = Option<(usize, u32)>;

/// An edge that a search may meet: its colour, and the number of each of its names, or `NONE`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Specimen {
    colour: u64,
    pub(crate) numbers: Vec<u32>,
}

impl Specimen {
    /// The edge `id`, where `numbers` has the number of each private name of the forest that has one.
    pub(crate) fn of(env: Env<'_>, forest: &Forest, id: Id, numbers: &[u32]) -> Specimen {
        let number = |name: usize| numbers.get(name).copied();
        let numbers =
            forest.args(id).iter().map(|it| it.as_private().and_then(number).unwrap_or(NONE));
        Specimen { colour: colour(env, forest, id), numbers: numbers.collect() }
    }
}

#[derive(Default)]
pub(crate) struct Witnesses {
    /// For each number, the pin of its name, or 0.
    pub(crate) pins: Vec<u32>,
    /// The number that is claimed for each position, or `NONE`.
    claims: HashMap<(u64, Clue), Vec<u32>>,
}

/// What the edges of one item say about the fixed names.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    /// The names that it uses, and those that it identifies without a clue.
    pub(crate) uses: u64,
    pub(crate) sure: u64,
    /// Each clue that it has, and the further names that it then identifies.
    pub(crate) given: Vec<(u32, u64)>,
    /// Whether a claim about it, or about a copy that it can unfold, is false.
    pub(crate) misleads: bool,
}

/// A hash of an edge alone, which is blind to private names but for their pins.
fn colour(env: Env<'_>, forest: &Forest, id: Id) -> u64 {
    let kind = match forest[id].template {
        NONE => forest[id].ty.into(),
        number => env.templates.get(number).hash,
    };
    let pin = |name| u64::from(forest.pin(name)) << 1 | 1;
    forest.args(id).iter().map(|it| it.as_private().map_or(it.0.into(), pin)).fold(kind, mix)
}

impl Witnesses {
    /// The claims that are true of all `specimens`.
    pub(crate) fn new<'a>(
        pins: Vec<u32>,
        specimens: impl IntoIterator<Item = &'a Specimen>,
    ) -> Self {
        let mut claims = HashMap::new();
        for Specimen { colour, numbers } in specimens {
            let clues = numbers.iter().copied().enumerate().filter(|&(_, number)| number != NONE);
            for clue in clues.map(Some).chain([None]) {
                let claim = claims.entry((*colour, clue)).or_insert_with(|| numbers.clone());
                let differing = claim.iter_mut().zip(numbers).filter(|(old, new)| old != new);
                differing.for_each(|(old, _)| *old = NONE);
            }
        }
        Witnesses { pins, claims }
    }

    /// Gives each private name of `forest` its number, or `NONE`. `numbers` may be left short.
    pub(crate) fn identify(&self, env: Env<'_>, forest: &Forest, numbers: &mut Vec<u32>) {
        numbers.clear();
        if self.pins.is_empty() {
            return;
        }
        numbers.resize(forest.hints.len(), NONE);
        let edges = forest.subtrees(forest.children(ROOT)).into_iter();
        let named = edges.filter(|&id| forest.args(id).iter().any(|it| it.as_private().is_some()));
        let mut open = Vec::from_iter(named.map(|id| (id, colour(env, forest, id), 0usize)));
        let (mut is_taken, mut grew) = (vec![false; self.pins.len()], true);
        while std::mem::take(&mut grew) {
            for (id, colour, read) in &mut open {
                // An edge is read again only once more of its names have numbers.
                let clues = Vec::from_iter(clues(forest, *id, |name| numbers[name]));
                if std::mem::replace(read, clues.len()) == clues.len() {
                    continue;
                }
                for (name, number) in
                    clues.into_iter().flat_map(|it| self.claim(forest, *id, *colour, it))
                {
                    if numbers[name] == number {
                        continue;
                    }
                    let is_free = !std::mem::replace(&mut is_taken[number as usize], true);
                    if numbers[name] != NONE || !is_free {
                        return numbers.clear();
                    }
                    (numbers[name], grew) = (number, true);
                }
            }
        }
    }

    /// The numbers that `forest` is likely to go on identifying: those with two witnesses, or one
    /// that replicates.
    pub(crate) fn lasting(&self, env: Env<'_>, forest: &Forest) -> Vec<u32> {
        let (mut numbers, mut witnesses) = (Vec::new(), vec![0; self.pins.len()]);
        self.identify(env, forest, &mut numbers);
        for id in forest.subtrees(forest.children(ROOT)).into_iter().filter(|_| !numbers.is_empty())
        {
            let claimed = clues(forest, id, |name| numbers[name]).flat_map(|clue| {
                let claim = self.claim(forest, id, colour(env, forest, id), clue).map(|it| it.1);
                claim.filter(move |&number| clue.is_none_or(|clue| clue.1 != number))
            });
            for number in HashSet::<u32>::from_iter(claimed) {
                witnesses[number as usize] += 1 + usize::from(replicates(env, forest, id));
            }
        }
        (0..).zip(witnesses).filter_map(|(number, count)| (count >= 2).then_some(number)).collect()
    }

    /// The evidence of a freshly unpacked forest, whose first names are the fixed ones. It leaves
    /// copies of the replicated bodies in the forest.
    pub(crate) fn evidence(&self, env: Env<'_>, forest: &mut Forest) -> Evidence {
        let (mut evidence, own) = (Evidence::default(), forest.edges.len() as Id);
        let number = |name: usize| if name < self.pins.len() { name as u32 } else { NONE };
        let mut id = ROOT + 1;
        while !self.pins.is_empty() && (id as usize) < forest.edges.len() {
            let colour = colour(env, forest, id);
            for clue in clues(forest, id, number) {
                let mut names = 0;
                for (name, claimed) in self.claim(forest, id, colour, clue) {
                    evidence.misleads |= number(name) != claimed;
                    names |= 1 << claimed;
                }
                match clue {
                    _ if id >= own => {}
                    None => evidence.sure |= names,
                    Some((_, clue)) => {
                        evidence.uses |= 1 << clue;
                        let further = names & !(1 << clue) & !evidence.sure;
                        evidence.given.extend((further != 0).then_some((clue, further)));
                    }
                }
            }
            // A fixed name could be the own name of a spare copy, which only the whole state shows.
            // Its witness is then in that copy, so the same claim is false of a fresh copy.
            // No template hides such a copy: the normal form leaves its prefix written out.
            if replicates(env, forest, id) {
                Regions::default().copy(env, forest, id, ROOT);
            }
            id += 1;
        }
        evidence
    }

    /// The private names of an edge that get a number from `clue`, each with that number.
    fn claim(
        &self,
        forest: &Forest,
        id: Id,
        colour: u64,
        clue: Clue,
    ) -> impl Iterator<Item = (usize, u32)> {
        let numbers = self.claims.get(&(colour, clue)).into_iter().flatten();
        let named = forest.args(id).iter().zip(numbers);
        let named = named.filter_map(|(link, &number)| Some((link.as_private()?, number)));
        named.filter(|&(name, number)| self.pins.get(number as usize) == Some(&forest.pin(name)))
    }
}

/// No clue, and then each position of an edge whose name has a `number`.
fn clues(forest: &Forest, id: Id, number: impl Fn(usize) -> u32) -> impl Iterator<Item = Clue> {
    let numbers = forest.args(id).iter().map(move |it| it.as_private().map_or(NONE, &number));
    [None].into_iter().chain(numbers.enumerate().filter(|&(_, it)| it != NONE).map(Some))
}
