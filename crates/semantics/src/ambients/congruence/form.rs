//! The search for the least form.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::{DefaultHasher, Hash, Hasher},
};

use super::part::{Operator, Part, Region, molecules};
use crate::ambients::{Message, Name, lattice};

/// After this many forms, a tie between names is broken without trying each.
const MAX_FORMS: usize = 200_000;

/// How often each molecule stands in one place. Replication can make a count negative.
pub(super) type Place = lattice::Vector<Form>;

/// A molecule. A bound name is the number of binders above its own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Form {
    New(Place),
    Unused,
    Part(Operator, Vec<Message>, Place),
}

#[derive(Default)]
pub(super) struct Search {
    pub(super) inexact: bool,
    /// The numbers of the enclosing binders.
    numbers: BTreeMap<Name, Message>,
    forms: usize,
}

impl Search {
    /// `outer` has the restricted names that have moved into the region's operator.
    pub(super) fn region(
        &mut self,
        region: &Region,
        outer: &BTreeSet<Name>,
        level: usize,
    ) -> Place {
        let parts: Vec<&Part> = region.parts.iter().collect();
        let mut place = self.place(&parts, &(outer | &region.private), level);
        place.extend((region.unused > 0).then_some((Form::Unused, region.unused as i64)));
        place
    }

    /// The form of `(ν private)(parts)`, below `level` binders.
    fn place(&mut self, parts: &[&Part], private: &BTreeSet<Name>, level: usize) -> Place {
        let leaking: Vec<&Part> = parts.iter().copied().filter(|p| p.leaks(private)).collect();
        if !leaking.is_empty() {
            let names = next_names(&leaking, private);
            return Place::from([(self.bind(&names, parts, private, level), 1)]);
        }
        let mut place = Place::new();
        for molecule in molecules(parts, private) {
            let form = match next_names(&molecule, private).as_slice() {
                [] => self.part(molecule[0], private, level),
                names => self.bind(names, &molecule, private, level),
            };
            *place.entry(form).or_default() += 1;
        }
        let bodies = replicated_bodies(&place);
        if bodies.is_empty() {
            return place;
        }
        let reduced = lattice::reduce(place.clone(), bodies);
        self.inexact |= reduced.is_none();
        reduced.unwrap_or(place)
    }

    /// The least form with one of `names` as the outermost binder.
    fn bind(
        &mut self,
        names: &[&Name],
        parts: &[&Part],
        private: &BTreeSet<Name>,
        level: usize,
    ) -> Form {
        let mut places = Vec::new();
        for name in self.rarest_kind(names, parts) {
            if self.forms > MAX_FORMS && !places.is_empty() {
                self.inexact = true;
                break;
            }
            let mut others = private.clone();
            others.remove(name);
            self.numbers.insert(name.clone(), Message::from(&Name::level(level)));
            places.push(self.place(parts, &others, level + 1));
            self.numbers.remove(name);
        }
        Form::New(places.into_iter().min().unwrap_or_default())
    }

    fn part(&mut self, part: &Part, private: &BTreeSet<Name>, level: usize) -> Form {
        self.forms += 1;
        let body = &part.body;
        self.inexact |= body.unused > 0 || body.parts.iter().any(|p| p.leaks(&body.private));
        let messages = part.messages.iter().map(|m| m.substitute(&self.numbers)).collect();
        if let Some(x) = &part.variable {
            self.numbers.insert(x.clone(), Message::from(&Name::level(level)));
        }
        let below = level + usize::from(part.variable.is_some());
        let place = self.region(body, &(private & &part.free), below);
        if let Some(x) = &part.variable {
            self.numbers.remove(x);
        }
        Form::Part(part.operator.clone(), messages, place)
    }

    /// Sorts the names by the paths that lead to them, and keeps the smallest class.
    fn rarest_kind<'a>(&self, names: &[&'a Name], parts: &[&Part]) -> Vec<&'a Name> {
        if names.len() == 1 {
            return names.to_vec();
        }
        let mut classes: BTreeMap<BTreeSet<u64>, Vec<&Name>> = BTreeMap::new();
        for &name in names {
            let mut paths = BTreeSet::new();
            parts.iter().for_each(|p| self.paths(name, p, DefaultHasher::new(), &mut paths));
            classes.entry(paths).or_default().push(name);
        }
        classes.into_values().min_by_key(Vec::len).unwrap_or_default()
    }

    /// A path skips `!`, so that a spare copy adds none.
    fn paths(&self, name: &Name, part: &Part, mut path: DefaultHasher, paths: &mut BTreeSet<u64>) {
        if !part.free.contains(name) {
            return;
        }
        if !part.is_replication() {
            part.operator.hash(&mut path);
            for other in part.messages.iter().flat_map(Message::names) {
                (other == name, self.numbers.get(other), other.constant()).hash(&mut path);
            }
            paths.insert(path.finish());
        }
        part.body.parts.iter().for_each(|below| self.paths(name, below, path.clone(), paths));
    }
}

/// The names that may be bound next around `parts`, out of those that cannot move into one part.
///
/// The names of the most deeply nested replication come first: they cannot belong to a spare copy.
/// Otherwise the most shared come first, so that the rest falls apart.
fn next_names<'a>(parts: &[&'a Part], private: &'a BTreeSet<Name>) -> Vec<&'a Name> {
    let mut users: BTreeMap<&Name, Vec<&Part>> = BTreeMap::new();
    for part in parts {
        part.free.intersection(private).for_each(|name| users.entry(name).or_default().push(part));
    }
    users.retain(|name, users| users.len() > 1 || users[0].pins(name));
    let rank = |users: &Vec<&Part>| {
        let height = users.iter().filter(|p| p.is_replication()).map(|p| p.height).max();
        height.map_or((0, users.len()), |height| (height, 0))
    };
    let first = users.values().map(rank).max();
    users.into_iter().filter(|(_, users)| Some(rank(users)) == first).map(|(n, _)| n).collect()
}

/// The bodies of the replications that stand in a place, or would after unfolding.
fn replicated_bodies(place: &Place) -> Vec<Place> {
    let mut bodies = BTreeSet::new();
    let mut forms: Vec<&Form> = place.keys().collect();
    while let Some(form) = forms.pop() {
        if let Form::Part(Operator::Bang, _, body) = form
            && bodies.insert(body)
        {
            forms.extend(body.keys());
        }
    }
    bodies.into_iter().cloned().collect()
}
