//! Labels, read back from borrowed contexts (Bonchi, Gadducci and Monreale, Section 8.2).
//!
//! In `J → F ← K`, a borrowed name node is a name variable, and a process node of `K` that is not
//! a root is a process variable.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_engine::{Borrowed, Match, Open};
use ambigraph_explore::Overflow;
use ambigraph_syntax::{Arg, Edit, Head, Name, Node, Proviso, Term};
use hashbrown::{HashMap, HashSet};

use crate::Calculus;
use crate::calculus::Loaded;
use crate::symbols::Symbols;

/// `P --label--> target`: the label is a least context in which `P` reacts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The name of its rule in the derived LTS.
    pub rule: String,
    /// The context. That of a silent step is the hole alone.
    pub label: Term,
    /// What the process and the context become.
    pub target: Term,
    /// What the rule still asks of the label's name variables, and which names must stay free.
    pub provisos: Vec<Proviso>,
    /// Which of [`Calculus::minimal`] it is an instance of.
    pub minimal: usize,
    /// The part of the redex that the process has, in the edges that [`Calculus::encode`] gives it.
    /// That means something only if the process is [unfolded](Calculus::unfolded).
    pub matched: Match,
    /// What the label calls the borrowed nodes of `L`, by their numbers.
    pub(crate) borrowed: Vec<(usize, Name)>,
    /// Which of the engine's steps it was read from.
    pub(crate) step: usize,
}

impl Calculus {
    /// Every minimal-context transition of `term`, once.
    pub fn labels(&self, term: &Term) -> Result<Vec<Transition>, Overflow> {
        self.load(term, |loaded| self.labels_of(loaded, drop))
    }

    /// The same for a loaded term. `keep` gets each of the engine's steps.
    pub(crate) fn labels_of(
        &self,
        Loaded { mut machine, mut forest, symbols }: Loaded<'_>,
        mut keep: impl FnMut(Borrowed),
    ) -> Result<Vec<Transition>, Overflow> {
        let mut transitions = Vec::new();
        let mut read = |step| {
            transitions.push(self.read_back((transitions.len(), &step), symbols));
            keep(step);
        };
        let partials = &self.derived().1;
        machine
            .borrowed(&mut forest, partials, symbols.fresh(), &mut read)
            .map_err(|_| Overflow)?;
        transitions.sort_by_key(|transition| transition.minimal);
        self.drop_instances(&mut transitions, symbols);
        self.drop_repeats(&mut transitions);
        Ok(transitions)
    }

    fn read_back(&self, (at, step): (usize, &Borrowed), symbols: &Symbols) -> Transition {
        let minimal = &self.minimal()[step.minimal];
        let spelled = &self.rules[minimal.rule].node_names;
        let node = |number: u32| {
            number.checked_sub(symbols.fresh()).map(|n| n as usize).filter(|&n| n < spelled.len())
        };
        // Variables are numbered from left to right, so the label is first read with markers.
        let marker = |node: usize| Name::from(format!(" {node}"));
        let (draft, _) = self.read_spelling(&step.label, symbols, |number| {
            node(number).map(marker).or_else(|| symbols.name(number).cloned())
        });

        let mut chosen: HashMap<Name, Name> = HashMap::new();
        let mut choose = |marker: &Name, mut candidates: &mut dyn Iterator<Item = String>| {
            if marker.starts_with(' ') && !chosen.contains_key(marker) {
                let free = |name: &String| {
                    !symbols.contains(name) && chosen.values().all(|other| **other != **name)
                };
                let name = Iterator::find(&mut candidates, free).unwrap_or_default();
                chosen.insert(marker.clone(), name.into());
            }
        };
        let name_variables = || {
            ["?x", "?y", "?z"].map(String::from).into_iter().chain((1..).map(|n| format!("?x{n}")))
        };
        for Node { head, .. } in draft.nodes() {
            match head {
                Head::Var(name, _) => choose(name, &mut (1..).map(|n| format!("X{n}"))),
                Head::Exec(name) => choose(name, &mut name_variables()),
                Head::Op(_, args) => args.iter().for_each(|arg| match arg {
                    Arg::Name(name) => choose(name, &mut name_variables()),
                    Arg::Bind(name) => {
                        let stem = name.trim().parse().map_or("x", |node: usize| &spelled[node]);
                        // `X1` is for the label's own variables.
                        let next = if stem == "X" { "Y" } else { stem };
                        let numbered = (1..).map(|n| format!("{next}{n}"));
                        let numbered = [next.to_owned()].into_iter().chain(numbered);
                        choose(name, &mut [stem.to_owned()].into_iter().chain(numbered));
                    }
                    Arg::Message => {}
                }),
                _ => {}
            }
        }
        let named = |node: usize| chosen.get(&marker(node));
        let spell = |number| node(number).and_then(named).or(symbols.name(number)).cloned();
        let [label, target] =
            [&step.label, &step.target].map(|graph| self.read_spelling(graph, symbols, spell).0);
        let borrowed = (0..spelled.len()).filter_map(|n| Some((n, named(n)?.clone()))).collect();
        let rule = minimal.name.clone();
        let proviso = |open: &Open| match *open {
            Open::Differ(one, other) => {
                let mut names = [spell(one)?, spell(other)?];
                names.sort_unstable();
                let [one, other] = names;
                Some(Proviso::Differ(one, other))
            }
            Open::Free(name) => spell(name).map(Proviso::Free),
        };
        let provisos =
            BTreeSet::from_iter(step.open.iter().filter_map(proviso)).into_iter().collect();
        Transition {
            rule,
            label,
            target,
            provisos,
            minimal: step.minimal,
            matched: step.matched.clone(),
            borrowed,
            step: at,
        }
    }

    /// Drops each transition with conditions that says no more than another.
    fn drop_repeats(&self, transitions: &mut Vec<Transition>) {
        if transitions.iter().all(|it| it.provisos.is_empty()) {
            return;
        }
        let keys: Vec<_> =
            transitions.iter().map(|it| numbered(it).map(|it| self.key(&it))).collect();
        let mut weakest = HashMap::<_, Vec<usize>>::new();
        let mut order = Vec::from_iter(0..transitions.len());
        order.sort_by_key(|&at| transitions[at].provisos.len());
        let mut is_kept = vec![false; transitions.len()];
        for at in order {
            let (own, earlier) = (&transitions[at].provisos, weakest.entry(&keys[at]).or_default());
            let is_weaker =
                |&other: &usize| transitions[other].provisos.iter().all(|it| own.contains(it));
            is_kept[at] = own.is_empty() || !earlier.iter().any(is_weaker);
            earlier.push(at);
        }
        let mut is_kept = is_kept.into_iter();
        transitions.retain(|_| is_kept.next() == Some(true));
    }

    /// Drops each transition that only puts particular names in place of another's name variables.
    /// Within one minimal transition that cannot happen, but two rules may overlap so.
    fn drop_instances(&self, transitions: &mut Vec<Transition>, symbols: &Symbols) {
        let is_variable = |name: &Name| name.starts_with('?') && !symbols.contains(name);
        let mut by_shape: HashMap<Vec<(Option<Name>, usize)>, Vec<usize>> = HashMap::new();
        for (at, transition) in transitions.iter().enumerate() {
            let shape = transition.label.nodes().iter().map(|node| match &node.head {
                Head::Op(name, _) => (Some(name.clone()), node.below),
                _ => (None, node.below),
            });
            by_shape.entry(shape.collect()).or_default().push(at);
        }
        let mut instances = HashSet::new();
        for group in by_shape.values().filter(|group| {
            transitions[group[0]].minimal != transitions[group[group.len() - 1]].minimal
        }) {
            let open = |&&at: &&usize| names(&transitions[at].label).any(is_variable);
            for general in group.iter().filter(open).map(|&at| &transitions[at]) {
                for &at in group.iter().filter(|&&at| transitions[at].minimal != general.minimal) {
                    let special = &transitions[at];
                    let pairs = names(&general.label)
                        .zip(names(&special.label))
                        .filter(|(from, _)| is_variable(from));
                    let names =
                        pairs.map(|(from, to)| (from.clone(), Term::name(to.clone()))).collect();
                    let fill = |term: &Term| term.instantiate(&BTreeMap::new(), &names);
                    let name = |it: &Name| {
                        fill(&Term::name(it.clone())).process().as_name().unwrap_or(it).clone()
                    };
                    let holds = |proviso: &Proviso| match proviso.map(name) {
                        Proviso::Differ(a, b) if !is_variable(&a) && !is_variable(&b) => a != b,
                        instance => special.provisos.contains(&instance),
                    };
                    if general.label != special.label
                        && general.provisos.iter().all(holds)
                        && fill(&general.label) == special.label
                        && self.key(&fill(&general.target)) == self.key(&special.target)
                    {
                        instances.insert(at);
                    }
                }
            }
        }
        let mut at = 0..;
        transitions.retain(|_| at.next().is_some_and(|at| !instances.contains(&at)));
    }
}

/// The label and the target, with what the label binds in its variables spelled by position.
fn numbered(Transition { label, target, .. }: &Transition) -> [Term; 2] {
    let bound: Vec<_> = label.heads().flat_map(Head::inputs).collect();
    let new = |name: &Name| {
        bound.iter().position(|it| *it == name).map_or(name.clone(), |at| format!(" {at}").into())
    };
    [label, target].map(|term| {
        term.edit(|_, head| {
            Edit::Keep(match head {
                Head::Var(name, formals) => {
                    Head::Var(name.clone(), formals.iter().map(new).collect())
                }
                head => head.rename(new, new),
            })
        })
    })
}

/// The names that a label uses, from left to right.
fn names(label: &Term) -> impl Iterator<Item = &Name> {
    label.nodes().iter().flat_map(|node| node.head.uses())
}
