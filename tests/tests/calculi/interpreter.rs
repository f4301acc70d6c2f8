//! Runs the rules that `derive` prints, on terms. It knows nothing of graphs or of any calculus.
//!
//! Sources are matched up to congruence, which covers the rules for replication and for tests.

use std::collections::BTreeMap;

use ambigraph_calculus::derive::{Replacement, Shape, SideCondition, SosRule};
use ambigraph_semantics::generic::{Bindings, Reduction, Tree, variable_of};
use ambigraph_syntax::{Head, Name, Proviso, Term};

use crate::subject::{Subject, still_open};

/// A transition, with its derivation.
#[derive(Clone)]
pub(crate) struct Step {
    /// The rule that last changed the label.
    pub(crate) rule: String,
    /// The SOS rules that derive it.
    pub(crate) proof: Vec<String>,
    pub(crate) target: Tree,
    /// What it asks of the context.
    pub(crate) provisos: Vec<Proviso>,
    action: Option<usize>,
    /// The label as the rule writes it, and the values of its names.
    schema: Term,
    names: BTreeMap<Name, Name>,
}

impl Step {
    pub(crate) fn label(&self) -> Term {
        let names =
            self.names.iter().map(|(name, value)| (name.clone(), Term::name(value.clone())));
        self.schema.instantiate(&BTreeMap::new(), &names.collect())
    }

    fn bindings(&self) -> Bindings {
        let mut bindings = Bindings::default();
        bindings
            .names
            .extend(self.names.clone().into_iter().filter(|(name, _)| !name.starts_with('?')));
        bindings
    }
}

pub(crate) struct Interpreter<'a> {
    pub(crate) subject: &'a Subject,
}

impl Interpreter<'_> {
    /// The step of a rule whose `conditions` on the process hold. It keeps those on the context.
    fn step(
        &self,
        (rule, label): (&str, &Term),
        conditions: &[SideCondition],
        bindings: &Bindings,
        target: Tree,
    ) -> Option<Step> {
        let value = |name: &Name| bindings.name(name).clone();
        let provisos = conditions.iter().filter_map(|condition| match condition {
            SideCondition::Differ(one, other) => Some(Proviso::Differ(value(one), value(other))),
            SideCondition::Free(name) if name.starts_with('?') => Some(Proviso::Free(name.clone())),
            _ => None,
        });
        let mut provisos = still_open(provisos)?;
        provisos.retain(|proviso| !proviso.names().any(is_private));
        Some(Step {
            rule: rule.to_owned(),
            proof: Vec::new(),
            target: self.subject.witness.normalise(target),
            provisos,
            action: None,
            schema: label.clone(),
            names: label.free_names().iter().map(|name| (name.clone(), value(name))).collect(),
        })
    }

    /// The transitions that the rules of the LTS `D` give.
    pub(crate) fn lts(&self, process: &Tree) -> Vec<Step> {
        let (presentation, witness) = (&self.subject.presentation, &self.subject.witness);
        let mut steps = Vec::new();
        for rule in presentation.core.rules.iter().chain(&presentation.extra.rules) {
            let step = |conditions, bindings: &Bindings, target| {
                self.step((&rule.name, &rule.label), conditions, bindings, target)
            };
            if rule.is_silent() {
                let (left, right) = (rule.source.clone(), rule.target.clone());
                let mut reduction = Reduction { left, right, ..Reduction::default() };
                for condition in rule.conditions.iter().cloned() {
                    match condition {
                        SideCondition::ApartFromBox(it, scope) => {
                            reduction.unless.push((it, scope))
                        }
                        SideCondition::Differ(n, m) => {
                            reduction.provisos.push(Proviso::Differ(n, m))
                        }
                        SideCondition::Visible(name) => {
                            reduction.provisos.push(Proviso::Free(name))
                        }
                        other => panic!("{other:?} means nothing in an enabling context"),
                    }
                }
                let targets = witness.apply(&reduction, process).into_iter();
                steps.extend(targets.filter_map(|target| step(&[], &Bindings::default(), target)));
            } else {
                let matches = whole(&rule.source, process).into_iter();
                steps.extend(matches.filter(|b| hold(&rule.conditions, b)).filter_map(|b| {
                    step(&rule.conditions, &b, witness.build(rule.target.process(), &b))
                }));
            }
        }
        steps
    }

    /// The transitions that the SOS rules give.
    pub(crate) fn sos(&self, process: &Tree) -> Vec<Step> {
        let mut steps = Vec::new();
        for axiom in self.rules(Shape::Axiom) {
            if matches!(axiom.source.nodes()[0].head, Head::New(_)) {
                let matches = whole(&axiom.source, process).into_iter();
                steps.extend(matches.filter_map(|bindings| self.conclude(axiom, bindings, None)));
                continue;
            }
            for (bindings, rest) in Bindings::default().take(axiom.source.process(), process) {
                steps.extend(
                    self.conclude(axiom, bindings, None).and_then(|step| self.widen(step, &rest)),
                );
            }
        }
        for (inner, rest) in process.split(&Tree::runs) {
            let alone = Tree::process(Vec::new(), vec![inner.clone()]);
            for premise in self.sos(&Tree::process(inner.private, inner.body)) {
                for rule in self.continuing(Shape::Box, &premise) {
                    for (mut bindings, _) in premise.bindings().take(rule.source.process(), &alone)
                    {
                        bindings.processes.clear();
                        steps.extend(
                            self.conclude(rule, bindings, Some(&premise))
                                .and_then(|step| self.widen(step, &rest)),
                        );
                    }
                }
            }
        }
        steps
    }

    /// From a transition of `P`, that of `(new A)(P | Q)`, where `rest` is `(new A)Q`.
    fn widen(&self, mut step: Step, rest: &Tree) -> Option<Step> {
        if !rest.body.is_empty() {
            let rule = self.continuing(Shape::Parallel, &step).next()?;
            let mut bindings = step.bindings();
            bindings.processes.insert("Q".into(), Tree::process(Vec::new(), rest.body.clone()));
            step = self.conclude(rule, bindings, Some(&step))?;
        }
        for name in &rest.private {
            let rule = self.continuing(Shape::Restriction, &step).next()?;
            let written = rule.source.nodes()[0].head.binders().next()?;
            let mut bindings = step.bindings();
            bindings.names.insert(written.clone(), name.clone());
            bindings.sets.insert(written.clone(), vec![name.clone()]);
            step = self.conclude(rule, bindings, Some(&step))?;
        }
        Some(step)
    }

    fn conclude(
        &self,
        rule: &SosRule,
        mut bindings: Bindings,
        premise: Option<&Step>,
    ) -> Option<Step> {
        let build =
            |term: &Term, bindings: &Bindings| self.subject.witness.build(term.process(), bindings);
        if !hold(&rule.conditions, &bindings) {
            return None;
        }
        if let Some(premise) = premise {
            let mut substitution = Bindings::default();
            for pair in &rule.substitution {
                match pair {
                    Replacement::Name(variable, name) => {
                        substitution.names.insert(variable.clone(), bindings.name(name).clone());
                    }
                    Replacement::Process(variable, process) => {
                        substitution.processes.insert(variable.clone(), build(process, &bindings));
                    }
                }
            }
            bindings.processes.insert("P'".into(), build(&premise.target.to_term(), &substitution));
        }
        let kept = premise.filter(|premise| premise.action == rule.action);
        let name = kept.map_or(&rule.name, |premise| &premise.rule);
        let target = build(&rule.target, &bindings);
        let mut step = self.step((name, &rule.label), &rule.conditions, &bindings, target)?;
        for name in &rule.free {
            step.names.insert(name.clone(), bindings.name(name).clone());
            step.provisos.push(Proviso::Free(bindings.name(name).clone()));
        }
        let inherited = premise.iter().flat_map(|premise| premise.provisos.clone());
        step.provisos = still_open(step.provisos.into_iter().chain(inherited))?;
        step.action = rule.action;
        step.proof = premise
            .iter()
            .flat_map(|premise| &premise.proof)
            .chain([&rule.name])
            .cloned()
            .collect();
        Some(step)
    }

    fn rules(&self, shape: Shape) -> impl Iterator<Item = &SosRule> {
        let presentation = &self.subject.presentation;
        presentation
            .core
            .sos
            .iter()
            .chain(&presentation.extra.sos)
            .filter(move |rule| rule.shape == shape)
    }

    /// The rules of one shape whose premise is `step`.
    fn continuing<'s>(
        &'s self,
        shape: Shape,
        step: &Step,
    ) -> impl Iterator<Item = &'s SosRule> + use<'s> {
        let (action, label) = (step.action, step.schema.clone());
        self.rules(shape).filter(move |rule| {
            rule.premise.as_ref().is_some_and(|p| p.action == action && p.label == label)
        })
    }
}

/// Whether the witness made up `name` for a binder. No context can have it.
fn is_private(name: &Name) -> bool {
    name.starts_with('%')
}

/// Every way in which `process` is congruent to `source`, which has the form `(new A)(…)`.
fn whole(source: &Term, process: &Tree) -> Vec<Bindings> {
    let restriction = source.parts().next().unwrap();
    let set = restriction.head().binders().next().unwrap();
    let variable = variable_of(restriction.body());
    let matches = Bindings::default().take(restriction.body(), process).into_iter();
    let matches = matches.filter(|(_, rest)| variable.is_some() || rest.body.is_empty());
    let complete = |(mut bindings, rest): (Bindings, Tree)| {
        bindings.sets.insert(set.clone(), rest.private);
        bindings
            .processes
            .extend(variable.map(|name| (name.clone(), Tree::process(Vec::new(), rest.body))));
        bindings
    };
    matches.map(complete).collect()
}

fn hold(conditions: &[SideCondition], bindings: &Bindings) -> bool {
    let restricted =
        |name| bindings.sets.get("A").is_some_and(|set| set.contains(bindings.name(name)));
    conditions.iter().all(|condition| match condition {
        SideCondition::Free(name) => !restricted(name),
        SideCondition::Visible(name) => !restricted(name) && !bindings.is_enclosed(name),
        SideCondition::Differ(a, name) => bindings.name(a) != bindings.name(name),
        SideCondition::Apart(variable) => !bindings.knows(variable, &"A".into()),
        SideCondition::ApartFromBox(variable, scope) => !bindings.knows(variable, scope),
        other => panic!("{other:?} is not interpreted"),
    })
}
