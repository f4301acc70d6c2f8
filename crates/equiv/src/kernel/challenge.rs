//! Transitions of the derived LTS as moves in a game, and the instances of their labels.
//!
//! A process variable is never split into cases: proofs keep it in a common context. A name
//! variable stands for any name, and is split where the name matters. A borrowed message is always
//! split, since a step that works for a name may not work for a capability.

use std::collections::BTreeMap;

use ambigraph_calculus::Calculus;
use ambigraph_syntax::{Edit, Head, Name, Names, Proviso, Term, Tree, fresh};
use itertools::{Itertools, iproduct};

use crate::kernel::failure::{Limit, MAX_NODES};
use crate::kernel::terms::{is_name_variable, substitute, variables};

/// What stands for some of a label's name variables. The others still stand for any name.
pub(crate) type Case = BTreeMap<Name, Term>;

/// A transition, with its label's variables spelled the same way whatever the process.
#[derive(Clone, Debug)]
pub(crate) struct Challenge {
    pub rule: String,
    pub label: Term,
    pub target: Term,
    pub variables: Variables,
    /// What a case must satisfy. No proof has any, since such a calculus has no lemmas.
    pub provisos: Vec<Proviso>,
}

/// What a label leaves open, each kind in the order of first occurrence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    pub processes: Vec<Name>,
    pub names: Vec<Name>,
    /// What the label's inputs bind.
    pub binders: Vec<Name>,
}

/// Stands for every message that is not a name. As the path `x.x` it names nothing and never
/// fires, so each step that a term takes with it is a step with any such message in its place.
pub(crate) fn non_name(variable: &Name) -> Term {
    Term::node(Head::Exec(variable.clone()), Term::name(variable.clone()))
}

/// A case as a certificate has it.
pub(crate) fn spell(case: &Case) -> BTreeMap<String, String> {
    case.iter()
        .map(|(x, message)| (x.to_string(), message.heads().flat_map(Head::uses).join(".")))
        .collect()
}

impl Challenge {
    /// The transitions of `process`, with variables outside `taken`.
    pub(crate) fn all(
        calculus: &Calculus,
        process: &Term,
        taken: &Names,
    ) -> Result<Vec<Challenge>, Limit> {
        if process.nodes().len() > MAX_NODES {
            return Err(Limit::Size);
        }
        let own = process.free_names();
        let transitions = calculus.labels(process)?.into_iter().map(|transition| {
            let (rule, label, target) = (transition.rule, transition.label, transition.target);
            let names = label.heads().flat_map(Head::uses);
            let names = names.filter(|name| is_name_variable(name) && !own.contains(*name));
            let variables = Variables {
                processes: variables(&label),
                names: names.unique().cloned().collect(),
                binders: label.heads().flat_map(Head::inputs).unique().cloned().collect(),
            };
            let mut taken = taken | &own;
            taken.insert("X".into());
            let is_process =
                |old: &Name| calculus.signature().has_processes() && old.is_capitalised();
            let mut spell = |stem, old: &[Name]| {
                old.iter()
                    .map(|it| fresh(if is_process(it) { "X" } else { stem }, &mut taken))
                    .collect()
            };
            let standard = Variables {
                processes: spell("X", &variables.processes),
                names: spell("?x", &variables.names),
                binders: spell("x", &variables.binders),
            };
            let provisos = transition.provisos;
            Challenge { rule, label, target, variables, provisos }.respelled(calculus, standard)
        });
        transitions.collect()
    }

    fn respelled(&self, calculus: &Calculus, new: Variables) -> Result<Challenge, Limit> {
        let zip = |old: &[Name], new: &[Name]| -> BTreeMap<Name, Name> {
            old.iter().cloned().zip(new.iter().cloned()).filter(|(old, new)| old != new).collect()
        };
        let processes = zip(&self.variables.processes, &new.processes);
        let binders = zip(&self.variables.binders, &new.binders);
        let names = zip(&self.variables.names, &new.names);
        let name = |old: &Name| names.get(old).unwrap_or(old).clone();
        let provisos = self.provisos.iter().map(|proviso| proviso.map(name)).collect();
        let names: Case = names.into_iter().map(|(old, new)| (old, Term::name(new))).collect();
        let respell = |term: &Term| {
            let mut term = substitute(term, &names);
            if !binders.is_empty() {
                let avoid = binders.values().cloned().collect();
                let mut tree = Tree::new(calculus.signature(), &term, &avoid).ok_or(Limit::Size)?;
                rebind(&mut tree, &binders, &self.variables.processes);
                term = tree.term();
            }
            Ok::<_, Limit>(term.edit(|_, head| {
                Edit::Keep(match head {
                    Head::Var(x, pending) => {
                        Head::Var(processes.get(x).unwrap_or(x).clone(), pending.clone())
                    }
                    head => head.clone(),
                })
            }))
        };
        let (label, target) = (respell(&self.label)?, respell(&self.target)?);
        Ok(Challenge { rule: self.rule.clone(), label, target, variables: new, provisos })
    }

    /// The targets of those `others` that have this label, up to renaming its variables.
    pub(crate) fn matches(
        &self,
        calculus: &Calculus,
        others: &[Challenge],
    ) -> Result<Vec<Term>, Limit> {
        let Variables { processes, names, binders } = &self.variables;
        let outline = |c: &Challenge| {
            let Variables { processes, names, binders } = &c.variables;
            let constants = &c.label.free_names() - &names.iter().cloned().collect();
            (processes.len(), names.len(), binders.len(), constants)
        };
        if processes.len() + names.len() + binders.len() > 8 {
            return Err(Limit::Size);
        }
        let orders = |list: &[Name]| list.iter().cloned().permutations(list.len()).collect_vec();
        let (label, wanted) = (calculus.key(&self.label), outline(self));
        let mut targets = Vec::new();
        for other in others.iter().filter(|other| outline(other) == wanted) {
            for (processes, names, binders) in
                iproduct!(orders(processes), orders(names), orders(binders))
            {
                let other = other.respelled(calculus, Variables { processes, names, binders })?;
                if calculus.key(&other.label) == label {
                    targets.push(other.target);
                }
            }
        }
        Ok(targets)
    }

    /// Whether a name variable is a borrowed message, as in `- | <?x>`.
    pub(crate) fn is_message(&self, variable: &Name) -> bool {
        self.label.heads().any(|head| matches!(head, Head::Exec(name) if name == variable))
    }

    /// The cases that every proof considers: each borrowed message is a name or is not.
    pub(crate) fn cases(&self) -> Vec<Case> {
        let messages = self.variables.names.iter().filter(|name| self.is_message(name));
        let case = |some: Vec<&Name>| some.into_iter().map(|x| (x.clone(), non_name(x))).collect();
        messages.powerset().map(case).collect()
    }

    /// Splits `case` on its first open variable, which is one of the `known` names, a name that an
    /// earlier variable took, or a new name outside `avoid`. There is nothing to split when none is
    /// open.
    pub(crate) fn split(&self, case: &Case, known: &Names, avoid: &Names) -> Option<Vec<Case>> {
        let variable = self.variables.names.iter().find(|name| !case.contains_key(*name))?;
        let chosen = case.values().flat_map(Term::free_names).filter(|n| !is_name_variable(n));
        let known: Names = known.iter().cloned().chain(chosen).collect();
        let mut taken = known.iter().chain(avoid).chain(&self.variables.binders).cloned().collect();
        let new = fresh("c", &mut taken);
        let with = |name: &Name| {
            case.clone().into_iter().chain([(variable.clone(), Term::name(name.clone()))])
        };
        Some([&new].into_iter().chain(&known).map(|name| with(name).collect()).collect())
    }

    /// Whether the names that must differ do so in `case`.
    pub(crate) fn admits(&self, case: &Case) -> bool {
        let value = |name: &Name| substitute(&Term::name(name.clone()), case);
        self.provisos.iter().all(|proviso| {
            proviso.names().all(|name| value(name).process().as_name().is_some())
                && !matches!(proviso.map(value), Proviso::Differ(one, other) if one == other)
        })
    }

    /// The label and the target in one case.
    pub(crate) fn instance(&self, case: &Case) -> (Term, Term) {
        (substitute(&self.label, case), substitute(&self.target, case))
    }
}

/// Respells what the label's inputs bind in its process variables.
fn rebind(tree: &mut Tree, binders: &BTreeMap<Name, Name>, processes: &[Name]) {
    let borrowed = |node: &Tree| matches!(&node.head, Head::Var(x, _) if processes.contains(x));
    if borrowed(tree)
        && let Head::Var(_, pending) = &mut tree.head
    {
        for name in pending {
            *name = binders.get(name).unwrap_or(name).clone();
        }
    }
    tree.messages
        .iter_mut()
        .chain(&mut tree.body)
        .for_each(|part| rebind(part, binders, processes));
    if tree.nodes().any(borrowed) {
        let own: BTreeMap<_, _> = tree
            .head
            .inputs()
            .filter_map(|name| Some((name.clone(), binders.get(name)?.clone())))
            .collect();
        tree.body.iter_mut().for_each(|part| part.rename(&own));
        tree.head = tree.head.rename(Name::clone, |name| own.get(name).unwrap_or(name).clone());
    }
}
