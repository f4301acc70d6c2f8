//! Structural congruence (Definition 2), as a canonical text.
//!
//! To the paper's axioms we add `(new x)α.P ≡ α.(new x)P`, as in the other calculi. No
//! restriction crosses `!` or the boundary of a seal.

use std::{collections::BTreeMap, fmt::Write};

use super::process::{Location, Name, Part, Process, Verb};

/// Two processes have the same key exactly when they are congruent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(String);

impl Process {
    /// The key of this process's congruence class.
    pub fn key(&self) -> Key {
        Key(Encoder::default().scope(&self.clone().tidy()))
    }

    /// Whether `self ≡ other`.
    pub fn congruent(&self, other: &Process) -> bool {
        self.key() == other.key()
    }

    /// Applies `P | !P ≡ !P` and `(new x)0 ≡ 0` from left to right, everywhere.
    pub fn tidy(self) -> Process {
        let mut uses: BTreeMap<Name, usize> =
            self.private.iter().map(|name| (name.clone(), 0)).collect();
        let mut parts = self.parts;
        count_uses(&parts, &mut uses, 1);
        absorb(&mut parts, &mut uses);
        let private = self.private.into_iter().filter(|name| uses[name] > 0).collect();
        Process { private, parts }
    }

    /// The finest split into parallel processes that share no private name.
    pub fn components(&self) -> Vec<Process> {
        let parts: Vec<&Part> = self.parts.iter().collect();
        let groups = connect(&parts, |name| self.private.contains(name));
        let component = |group: Vec<&Part>| {
            let body = Process::from(group.into_iter().cloned().collect::<Vec<_>>());
            let private = self.private.iter().filter(|name| body.knows(name)).cloned().collect();
            Process { private, ..body }
        };
        groups.into_iter().map(component).collect()
    }
}

/// Adds `sign` to the count of each name in `uses`, for each of its occurrences in `parts`.
fn count_uses(parts: &[Part], uses: &mut BTreeMap<Name, usize>, sign: isize) {
    if uses.is_empty() {
        return;
    }
    for name in parts.iter().flat_map(Part::descendants).flat_map(Part::mentions) {
        if let Some(count) = uses.get_mut(name) {
            *count = count.wrapping_add_signed(sign);
        }
    }
}

/// Removes spare copies, innermost first. `uses` counts the names private to the enclosing scope.
fn absorb(parts: &mut Vec<Part>, uses: &mut BTreeMap<Name, usize>) {
    for part in parts.iter_mut() {
        match part {
            Part::Prefix(_, rest) => absorb(rest, uses),
            Part::Bang(body) | Part::Seal(_, body) => {
                count_uses(&body.parts, uses, -1);
                *body = std::mem::take(body).tidy();
                count_uses(&body.parts, uses, 1);
            }
            Part::Variable(..) | Part::Hole => {}
        }
    }
    let bodies = parts.iter().filter_map(|part| match part {
        Part::Bang(body) => Some(Encoder::default().scope(body)),
        _ => None,
    });
    let replicated: Vec<String> = bodies.collect();
    if replicated.is_empty() {
        return;
    }
    parts.retain(|part| {
        if !matches!(part, Part::Prefix(..)) {
            return true;
        }
        let mut elsewhere = uses.clone();
        count_uses(std::slice::from_ref(part), &mut elsewhere, -1);
        let own = elsewhere.iter().filter(|(_, count)| **count == 0).map(|(name, _)| name.clone());
        let copy = Process::from(part.clone()).restrict(own);
        let spare = replicated.contains(&Encoder::default().scope(&copy));
        if spare {
            *uses = elsewhere;
        }
        !spare
    });
}

/// Groups the parts that are linked, directly or not, by a name that `links`.
fn connect<'a>(parts: &[&'a Part], links: impl Fn(&Name) -> bool) -> Vec<Vec<&'a Part>> {
    let mut leader: Vec<usize> = (0..parts.len()).collect();
    let find = |leader: &[usize], mut index: usize| {
        while leader[index] != index {
            index = leader[index];
        }
        index
    };
    let mut first_user = BTreeMap::new();
    for (index, part) in parts.iter().enumerate() {
        for name in part.descendants().flat_map(Part::mentions).filter(|name| links(name)) {
            let other = *first_user.entry(name).or_insert(index);
            let (a, b) = (find(&leader, index), find(&leader, other));
            leader[a.max(b)] = a.min(b);
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Part>> = BTreeMap::new();
    for (index, part) in parts.iter().enumerate() {
        groups.entry(find(&leader, index)).or_default().push(part);
    }
    groups.into_values().collect()
}

/// Writes a tidy process so that neither the order of parts nor the choice of bound names shows.
///
/// A private name gets its number at the smallest group of parts that holds all its uses, along
/// with the depth of the scope that owns it. Only where parts share names is there a choice, and
/// then the least text wins.
#[derive(Default)]
struct Encoder {
    /// The depth of the owner of each private name met so far.
    owners: BTreeMap<Name, usize>,
    /// The bound names that have a number, which is their position.
    numbered: Vec<Name>,
    depth: usize,
}

impl Encoder {
    fn scope(&mut self, process: &Process) -> String {
        self.depth += 1;
        self.owners.extend(process.private.iter().map(|name| (name.clone(), self.depth)));
        let text = self.parallel(&process.parts.iter().collect::<Vec<_>>());
        for name in &process.private {
            self.owners.remove(name);
        }
        self.depth -= 1;
        text
    }

    fn awaits_number(&self, name: &Name) -> bool {
        name.is_fresh() && self.owners.contains_key(name) && !self.numbered.contains(name)
    }

    fn parallel(&mut self, parts: &[&Part]) -> String {
        if let [part] = parts {
            return self.part(part);
        }
        let groups = connect(parts, |name| self.awaits_number(name));
        let mut texts: Vec<String> = groups.iter().map(|group| self.group(group)).collect();
        texts.sort();
        texts.join("|")
    }

    fn group(&mut self, parts: &[&Part]) -> String {
        if let [part] = parts {
            return self.part(part);
        }
        let texts = self.candidates(parts).into_iter().map(|name| {
            let owner = self.owners[&name];
            self.numbered.push(name);
            let text = format!("<{owner}:{}>", self.parallel(parts));
            self.numbered.pop();
            text
        });
        texts.min().unwrap_or_default()
    }

    /// The shared names that may be numbered next: those of the most parts, and of these the
    /// ones whose uses look least.
    fn candidates(&self, parts: &[&Part]) -> Vec<Name> {
        let mut users: BTreeMap<&Name, Vec<usize>> = BTreeMap::new();
        let mut uses: BTreeMap<&Name, Vec<String>> = BTreeMap::new();
        for (index, part) in parts.iter().enumerate() {
            for inner in part.descendants() {
                let mentions = inner.mentions();
                for (position, name) in mentions.iter().enumerate() {
                    if self.awaits_number(name) {
                        users.entry(name).or_default().push(index);
                        let look = format!("{position}{}", self.look(inner));
                        uses.entry(name).or_default().push(look);
                    }
                }
            }
        }
        let ranked = users.into_iter().zip(uses).map(|((name, mut users), (_, mut uses))| {
            users.dedup();
            uses.sort();
            ((std::cmp::Reverse(users.len()), self.owners[name], uses), name)
        });
        let ranked: Vec<_> = ranked.collect();
        let best = ranked.iter().map(|(rank, _)| rank).min();
        let ties = ranked.iter().filter(|(rank, _)| Some(rank) == best);
        ties.map(|(_, name)| (*name).clone()).collect()
    }

    /// A part without its children, and with every bound name that has no number left blank.
    fn look(&self, part: &Part) -> String {
        let mut text = shape(part);
        for name in part.mentions() {
            if name.is_fresh() && !self.numbered.contains(name) {
                text.push_str(" _");
            } else {
                self.write_name(name, &mut text);
            }
        }
        text
    }

    fn write_name(&self, name: &Name, text: &mut String) {
        // Writing to a string cannot fail.
        let _ = match self.numbered.iter().rposition(|numbered| numbered == name) {
            Some(number) => write!(text, " #{number}"),
            None if name.is_fresh() => write!(text, " %{}", name.serial()),
            None => write!(text, " {}", name.spelling()),
        };
    }

    fn part(&mut self, part: &Part) -> String {
        let before = self.numbered.len();
        let mut text = shape(part);
        if let Part::Prefix(action, _) = part
            && action.verb == Verb::Input
        {
            self.numbered.extend(action.names.iter().cloned());
        }
        for name in part.mentions() {
            if self.awaits_number(name) {
                text.push_str(&format!(" <{}>", self.owners[name]));
                self.numbered.push(name.clone());
            }
            self.write_name(name, &mut text);
        }
        let below = match part {
            Part::Bang(body) | Part::Seal(_, body) => self.scope(body),
            _ => self.parallel(&part.children().iter().collect::<Vec<_>>()),
        };
        self.numbered.truncate(before);
        text + "(" + &below + ")"
    }
}

/// What kind of part this is, without its names.
fn shape(part: &Part) -> String {
    match part {
        Part::Prefix(action, _) => {
            let verb = match action.verb {
                Verb::Output => 'o',
                Verb::Input => 'i',
                Verb::Send => 's',
                Verb::Receive => 'r',
            };
            let at = match action.at {
                Location::Local => '*',
                Location::Up => '^',
                Location::Down(_) => '@',
            };
            [verb, at].iter().collect()
        }
        Part::Bang(_) => "!".into(),
        Part::Seal(..) => "[]".into(),
        Part::Variable(variable, pending) => {
            pending.iter().fold(format!("={variable}"), |text, (from, _)| text + "/" + from)
        }
        Part::Hole => "-".into(),
    }
}
