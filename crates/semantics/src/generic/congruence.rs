//! Structural congruence, as a normal form and a canonical spelling.

use std::collections::{BTreeMap, HashMap};

use ambigraph_syntax::Name;

use super::tree::{Argument, Tag, Tree};

type Uses = HashMap<Name, usize>;

fn uses(parts: &[Tree]) -> Uses {
    let mut uses = Uses::new();
    for part in parts {
        part.each_use(&mut |name| *uses.entry(name.clone()).or_default() += 1);
    }
    uses
}

impl Tree {
    /// The last laws of a normal form: each restriction stands at the top of its scope, and unused restrictions,
    /// empty sums, `!0` and spare copies of replicated bodies are gone.
    pub(super) fn tidied(mut self) -> Tree {
        loop {
            let all = uses(&self.body);
            self.settle(&all, &mut Vec::new());
            if !self.absorb(&all, &mut Vec::new()) {
                return self;
            }
        }
    }

    /// A text that two normal forms share only if they are congruent. The converse holds too when
    /// every replicated body is a single component.
    pub fn key(&self) -> String {
        Spelling::default().node(self, 0)
    }

    /// Moves each restriction out to the nearest scope that holds every use of its name.
    fn settle(&mut self, all: &Uses, rising: &mut Vec<Name>) {
        let mut names = std::mem::take(&mut self.private);
        self.children_mut().for_each(|part| part.settle(all, &mut names));
        self.body
            .retain(|part| !(matches!(part.tag, Tag::Sum | Tag::Bang) && part.body.is_empty()));
        names.retain(|name| all.contains_key(name));
        if self.is_scope() && !names.is_empty() {
            let inside = uses(&self.body);
            (self.private, names) =
                names.into_iter().partition(|name| inside.get(name) == all.get(name));
        }
        rising.extend(names);
    }

    /// Applies `P | !P = !P` once, innermost first. `private` has the names of the nearest scope.
    fn absorb(&mut self, all: &Uses, private: &mut Vec<Name>) -> bool {
        let mut own = self.private.clone();
        let private = if self.is_scope() { &mut own } else { private };
        if self.children_mut().any(|part| part.absorb(all, private)) {
            return true;
        }
        let copy = replicated(&self.body).into_iter().find_map(|bang| {
            let wanted = Tree::process(bang.private.clone(), bang.body.clone()).key();
            choices(&bang.body, &self.body).into_iter().find(|chosen| {
                let parts: Vec<_> = chosen.iter().map(|&index| self.body[index].clone()).collect();
                let inside = uses(&parts);
                let local = private.iter().filter(|&name| inside.get(name) == all.get(name));
                Tree::process(local.cloned().collect(), parts).key() == wanted
            })
        });
        let Some(mut copy) = copy else { return false };
        copy.sort_unstable();
        for index in copy.into_iter().rev() {
            self.body.remove(index);
        }
        true
    }
}

/// The replications among `parts`, and those that unfolding them would put there.
fn replicated(parts: &[Tree]) -> Vec<&Tree> {
    let bangs = parts.iter().filter(|part| part.tag == Tag::Bang);
    bangs.flat_map(|bang| std::iter::once(bang).chain(replicated(&bang.body))).collect()
}

/// Every way to choose, for each of `wanted`, a different one of `parts` with the same operator.
fn choices(wanted: &[Tree], parts: &[Tree]) -> Vec<Vec<usize>> {
    wanted.iter().fold(vec![Vec::new()], |chosen, next| {
        let alike = || (0..parts.len()).filter(|&index| parts[index].tag == next.tag);
        let extend = |so_far: &Vec<usize>| -> Vec<_> {
            let unused = alike().filter(|index| !so_far.contains(index));
            unused.map(|index| [so_far.as_slice(), &[index]].concat()).collect()
        };
        chosen.iter().flat_map(extend).collect()
    })
}

/// Spells each bound name by the depth of its binder and a number.
#[derive(Default)]
struct Spelling {
    bound: BTreeMap<Name, String>,
}

impl Spelling {
    fn node(&mut self, tree: &Tree, depth: usize) -> String {
        let mut text = String::with_capacity(64);
        match &tree.tag {
            Tag::Op { name, .. } => text.extend([name, ":"]),
            Tag::Call(callee) => text.extend(["call ", callee.name(), ":"]),
            Tag::Sum => text.push('+'),
            other => text += &format!("{other:?}"),
        }
        for (position, arg) in tree.args.iter().enumerate() {
            match arg {
                Argument::Name(name) => text += self.bound.get(name).map_or(name.as_str(), |s| s),
                Argument::Bind(name) => {
                    self.bound.insert(name.clone(), format!("${depth}.{position}"));
                }
                Argument::Message(path) => text += &self.parts(&Vec::from_iter(path), depth),
                Argument::Process(process) => text += &self.node(process, depth + 1),
            }
            text.push(',');
        }
        text + &self.apart(&Vec::from_iter(&tree.body), depth, &tree.private)
    }

    fn parts(&mut self, parts: &[&Tree], depth: usize) -> String {
        let mut texts: Vec<_> = parts.iter().map(|part| self.node(part, depth + 1)).collect();
        texts.sort_unstable();
        let mut text =
            String::with_capacity(texts.iter().map(|it| it.len() + 1).sum::<usize>() + 2);
        text.push('[');
        texts.iter().for_each(|part| text.extend([part, "|"]));
        text + "]"
    }

    /// Parts that share none of the names in `open` are spelled apart, which spares a search.
    fn apart(&mut self, parts: &[&Tree], depth: usize, open: &[Name]) -> String {
        if open.is_empty() {
            return self.parts(parts, depth);
        }
        let mut groups: Vec<(Vec<&Tree>, Vec<Name>)> = Vec::new();
        for &part in parts {
            let used = open.iter().filter(|&name| part.uses_any(std::slice::from_ref(name)));
            let (mut members, mut names) = (vec![part], Vec::from_iter(used.cloned()));
            for (more, theirs) in groups.extract_if(.., |(_, theirs)| part.uses_any(theirs)) {
                members.extend(more);
                names.retain(|name| !theirs.contains(name));
                names.extend(theirs);
            }
            groups.push((members, names));
        }
        let mut texts: Vec<_> =
            groups.iter().map(|(members, names)| self.least(members, depth, names)).collect();
        texts.sort_unstable();
        format!("{{{}}}", texts.concat())
    }

    /// The least spelling of `parts` over the ways to number the names in `open`.
    fn least(&mut self, parts: &[&Tree], depth: usize, open: &[Name]) -> String {
        if open.is_empty() {
            return self.parts(parts, depth);
        }
        if let [name] = open {
            self.bound.insert(name.clone(), format!("#{depth}.1"));
            return self.parts(parts, depth);
        }
        let mut by_role: BTreeMap<String, Vec<&Name>> = BTreeMap::new();
        for name in open {
            let role = self.marked(parts, depth, open, |other| usize::from(other == name));
            by_role.entry(role).or_default().push(name);
        }
        // A name whose role is unique needs no search. Otherwise try each of the first role.
        let unique: Vec<_> =
            by_role.values().filter(|alike| alike.len() == 1).map(|one| one[0]).collect();
        let mut attempts = vec![unique];
        if let Some(alike) = by_role.values().next().filter(|_| attempts[0].is_empty()) {
            let distinct =
                alike[1..].iter().filter(|name| !self.swap(parts, depth, open, alike[0], name));
            attempts = distinct.chain(&alike[..1]).map(|&name| vec![name]).collect();
        }
        let spell = |first: Vec<&Name>| {
            for (place, &name) in first.iter().enumerate() {
                self.bound.insert(name.clone(), format!("#{depth}.{}", open.len() - place));
            }
            let rest: Vec<_> = open.iter().filter(|name| !first.contains(name)).cloned().collect();
            self.apart(parts, depth, &rest)
        };
        attempts.into_iter().map(spell).min().unwrap_or_default()
    }

    /// Whether exchanging `a` and `b` leaves `parts` as they are.
    fn swap(&mut self, parts: &[&Tree], depth: usize, open: &[Name], a: &Name, b: &Name) -> bool {
        let place = |name: &Name| open.iter().position(|other| other == name).unwrap_or_default();
        let swapped = |name: &Name| {
            place(if name == a {
                b
            } else if name == b {
                a
            } else {
                name
            })
        };
        self.marked(parts, depth, open, place) == self.marked(parts, depth, open, swapped)
    }

    /// The spelling of `parts` with a provisional mark for each name in `open`.
    fn marked(
        &mut self,
        parts: &[&Tree],
        depth: usize,
        open: &[Name],
        mark: impl Fn(&Name) -> usize,
    ) -> String {
        self.bound
            .extend(open.iter().map(|name| (name.clone(), format!("~{depth}.{}", mark(name)))));
        self.parts(parts, depth)
    }
}
