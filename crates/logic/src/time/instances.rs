//! Formulas in positive normal form, as a graph with a cycle for each fixed point.
//!
//! An *instance* is a subformula or its negation, with names for its variables.

use std::ops::{Index, IndexMut};

use ambigraph_calculus::Space;
use ambigraph_syntax::formula::{Formula, Id, Steps, join, pieces};
use hashbrown::HashMap;

use super::relation::Relation;
use crate::Question;
use crate::question::Env;
use crate::space::residual::Residual;

/// An instance, and a state.
pub(super) type Position = (u32, u32);

/// What is known of a position, one bit each.
pub(super) const QUEUED: u8 = 1;
pub(super) const DEMANDED: u8 = 2;
const TRUE: u8 = 4;
const FALSE: u8 = 8;

/// The bit that says that a position is known to be `truth`.
pub(super) fn known(truth: bool) -> u8 {
    if truth { TRUE } else { FALSE }
}

pub(super) enum Kind {
    Truth(bool),
    /// It has no temporal operator, so one state decides it.
    Atom,
    /// A spatial operator or a quantifier with a temporal one inside. Each state has its residual.
    Spatial(HashMap<u32, Residual<Position>>),
    /// A conjunction if the flag is set, and else a disjunction.
    Junction(bool),
    Modality(Modality),
    /// A greatest fixed point if the flag is set, and else a least.
    Fixed(bool),
}

pub(super) struct Modality {
    pub(super) is_box: bool,
    pub(super) relation: usize,
    /// Which actions it is about, as far as they have been met, unless it is about all.
    admitted: Option<Vec<bool>>,
    /// Its labels, from which those of further actions are told.
    labels: Vec<String>,
}

pub(crate) struct Instance {
    pub(super) kind: Kind,
    pub(super) operands: Vec<u32>,
    pub(super) key: Key,
    marks: Vec<u8>,
}

/// Properties share no instance, so that one that is decided can be dropped.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) property: usize,
    pub(super) formula: Id,
    pub(super) is_positive: bool,
    pub(super) env: Env,
}

pub(crate) struct Instances<'a> {
    pub(super) question: &'a Question,
    pub(super) all: Vec<Instance>,
    /// The first is that of the reductions.
    pub(super) relations: Vec<Relation>,
    numbers: HashMap<Key, u32>,
}

impl Index<u32> for Instances<'_> {
    type Output = Instance;

    fn index(&self, instance: u32) -> &Instance {
        &self.all[instance as usize]
    }
}

impl IndexMut<u32> for Instances<'_> {
    fn index_mut(&mut self, instance: u32) -> &mut Instance {
        &mut self.all[instance as usize]
    }
}

impl Instance {
    /// Whether its position at `state` has a bit.
    #[inline]
    pub(super) fn has(&self, state: u32, bit: u8) -> bool {
        match self.kind {
            Kind::Truth(truth) => (QUEUED | DEMANDED | known(truth)) & bit != 0,
            _ => self.marks.get(state as usize).is_some_and(|marks| marks & bit != 0),
        }
    }

    pub(super) fn has_anywhere(&self, bit: u8) -> bool {
        self.has(0, bit) || self.marks.iter().fold(0, |all, marks| all | marks) & bit != 0
    }

    /// Sets or clears a bit, and says whether that changed it.
    #[inline]
    pub(super) fn set(&mut self, state: u32, bit: u8, value: bool) -> bool {
        if self.has(state, bit) == value {
            return false;
        }
        if self.marks.len() <= state as usize {
            self.marks.resize(state as usize + 1, 0);
        }
        self.marks[state as usize] ^= bit;
        true
    }

    /// Sets or clears a bit wherever it is demanded.
    pub(super) fn set_all(&mut self, bit: u8, value: bool) {
        let set =
            |marks: u8| if value && marks & DEMANDED != 0 { marks | bit } else { marks & !bit };
        self.marks.iter_mut().for_each(|marks| *marks = set(*marks));
    }

    /// If it is a fixed point: its subformula, which is higher for an outer one, and whether it is a greatest.
    pub(super) fn rank(&self) -> Option<(Id, bool)> {
        if let Kind::Fixed(is_greatest) = self.kind {
            Some((self.key.formula, is_greatest))
        } else {
            None
        }
    }

    /// It is demanded at no state from this one on.
    pub(super) fn extent(&self) -> u32 {
        self.marks.len() as u32
    }
}

impl Modality {
    #[inline]
    pub(super) fn admits(&self, action: u32) -> bool {
        self.admitted.as_ref().is_none_or(|all| all.get(action as usize) == Some(&true))
    }

    /// Compares its labels with those of all actions up to the last of these.
    #[inline]
    pub(super) fn meet(&mut self, space: &Space, actions: impl Iterator<Item = u32>) {
        if let Some(admitted) = self.admitted.as_mut().filter(|_| !self.labels.is_empty())
            && let Some(action) = actions.max()
        {
            let is_listed = |at| {
                space.action(at).is_some_and(|it| self.labels.contains(&join(pieces(&it.text))))
            };
            admitted.extend((admitted.len() as u32..=action).map(is_listed));
        }
    }

    /// Whether it tells one action from another.
    pub(super) fn chooses(&self) -> bool {
        self.admitted.is_some()
    }
}

impl<'a> Instances<'a> {
    pub(super) fn new(question: &'a Question) -> Instances<'a> {
        let names_rules = question
            .formulas
            .nodes
            .iter()
            .any(|it| matches!(it.formula, Formula::Diamond(Steps::Rules(_), _)));
        Instances {
            question,
            all: Vec::new(),
            relations: vec![Relation::new(None, names_rules)],
            numbers: HashMap::new(),
        }
    }

    /// The number of an instance. Those below it are made too, as far as any spatial operator.
    pub(super) fn number(&mut self, mut key: Key) -> u32 {
        let formulas = &self.question.formulas;
        let node = &formulas[key.formula];
        match node.formula {
            Formula::Not(formula) => {
                return self.number(Key { formula, is_positive: !key.is_positive, ..key });
            }
            Formula::Again(x) => {
                return self.number(Key { formula: formulas.fixed_points[x as usize], ..key });
            }
            _ => key.env.retain(|(variable, _)| node.names.contains(variable)),
        }
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let kind = match &node.formula {
            Formula::Truth(truth) => Kind::Truth(*truth == key.is_positive),
            _ if !node.is_temporal => Kind::Atom,
            Formula::And(_) => Kind::Junction(key.is_positive),
            Formula::Or(_) => Kind::Junction(!key.is_positive),
            Formula::Least(_) => Kind::Fixed(!key.is_positive),
            Formula::Diamond(steps, _) => Kind::Modality(self.modality(steps, &key)),
            _ => Kind::Spatial(HashMap::new()),
        };
        let is_leaf = matches!(kind, Kind::Atom | Kind::Spatial(_));
        let number = self.push(kind, &key);
        self.numbers.insert(key.clone(), number);
        let mut operands = Vec::new();
        for &formula in node.formula.operands().iter().filter(|_| !is_leaf) {
            operands.push(self.number(Key { formula, ..key.clone() }));
        }
        if let Formula::Diamond(_, None) = node.formula {
            operands.push(self.push(Kind::Truth(key.is_positive), &key));
        }
        self[number].operands = operands;
        number
    }

    fn push(&mut self, kind: Kind, key: &Key) -> u32 {
        self.all.push(Instance { kind, operands: Vec::new(), key: key.clone(), marks: Vec::new() });
        self.all.len() as u32 - 1
    }

    fn modality(&mut self, steps: &Steps, Key { formula, is_positive, env, .. }: &Key) -> Modality {
        let (question, mut labels) = (self.question, Vec::new());
        let admitted = match steps {
            Steps::Silent | Steps::Visible => None,
            Steps::Rules(names) => {
                let rules =
                    Vec::from_iter(names.iter().flat_map(|it| question.subject.rules(&it.name)));
                Some(
                    (0..=rules.iter().copied().max().unwrap_or(0))
                        .map(|it| rules.contains(&it))
                        .collect(),
                )
            }
            Steps::Labels(all) => {
                labels.extend(all.iter().filter_map(|it| question.text(it, env)));
                Some(Vec::new())
            }
        };
        let offering = matches!(steps, Steps::Visible | Steps::Labels(_))
            .then(|| question.offering(*formula, env));
        let relation =
            self.relations.iter().position(|it| it.offering == offering).unwrap_or_else(|| {
                self.relations.push(Relation::new(offering, true));
                self.relations.len() - 1
            });
        Modality { is_box: !is_positive, relation, admitted, labels }
    }

    /// Whether a position is known to be `truth`.
    #[inline]
    pub(super) fn is(&self, (instance, state): Position, truth: bool) -> bool {
        self[instance].has(state, known(truth))
    }

    /// The known steps from `state` that a modality is about: their actions and targets.
    #[inline]
    pub(super) fn steps(
        &self,
        modality: &Modality,
        state: u32,
    ) -> impl Iterator<Item = (u32, u32)> {
        self.relations[modality.relation]
            .steps(state)
            .filter(|&(action, _)| modality.admits(action))
    }
}
