//! The rules of the LTS `S` (Bonchi, Gadducci and Monreale, Section 9, Fig. 19).
//!
//! As in the paper, congruent processes have the same transitions.

use ambigraph_syntax::{Arg, Comparison, Head, Kind, Name, Param, Replication, Signature, Term};

use super::{
    Lists, LtsRule, SideCondition,
    cut::{Cut, Naming},
    lts::own_conditions,
    terms::{names_in_order, rename, restrict},
};
use crate::BORROWED_LIST;

/// The action of the silent steps.
pub(super) const SILENT: usize = 0;

/// The operator that a rule is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// None: the rule has no transition among its premises.
    Axiom,
    /// `n[P]`.
    Box,
    /// `P | Q`.
    Parallel,
    /// `(new a)P`.
    Restriction,
    /// `!P`.
    Replication,
    /// `[a=b]P`.
    Test,
}

/// The premise that `source` has a transition with `label` to `P'`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Premise {
    /// The kind of transition, as in [`SosRule::action`].
    pub action: Option<usize>,
    /// The process that moves.
    pub source: Term,
    /// Its label.
    pub label: Term,
}

/// One pair of a substitution for the variables of the premise's label.
#[derive(Clone, Debug)]
pub enum Replacement {
    /// A name variable, and the name that it becomes.
    Name(Name, Name),
    /// A process variable, and the process that it becomes.
    Process(Name, Term),
}

/// Given the premise and the conditions, `source` has a transition with `label` to `target`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SosRule {
    /// Its name.
    pub name: String,
    /// The length of its lists, if they are written out.
    pub length: Option<usize>,
    /// The operator that it is about.
    pub shape: Shape,
    /// The kind of transition that it gives: there is a number for each label of the LTS `D`, and
    /// 0 is for `-`. A rule that keeps any label has none.
    pub action: Option<usize>,
    /// The transition that it starts from.
    pub premise: Option<Premise>,
    /// What must hold besides.
    pub conditions: Vec<SideCondition>,
    /// The process that moves.
    pub source: Term,
    /// Its label.
    pub label: Term,
    /// The names and name variables that must stay free. They are part of its label, and of the premise's.
    pub free: Vec<Name>,
    /// What it becomes, where `P'` is the premise's target after the substitution.
    pub target: Term,
    /// The substitution.
    pub substitution: Vec<Replacement>,
}

impl SosRule {
    /// The rule that lifts a transition of `P` to `source`, with the same label.
    fn lifting(
        name: String,
        shape: Shape,
        action: usize,
        label: &Term,
        [source, target]: [Term; 2],
    ) -> SosRule {
        let action = Some(action);
        let premise = Some(Premise { action, source: Term::variable("P"), label: label.clone() });
        let (conditions, substitution, label) = (Vec::new(), Vec::new(), label.clone());
        SosRule {
            name,
            length: None,
            shape,
            action,
            premise,
            conditions,
            source,
            label,
            free: Vec::new(),
            target,
            substitution,
        }
    }

    /// The rule that lifts a transition through an operator that stays where it is.
    fn through(
        name: String,
        shape: Shape,
        action: usize,
        label: &Term,
        wrap: impl Fn(Term) -> Term,
    ) -> SosRule {
        SosRule::lifting(
            name,
            shape,
            action,
            label,
            ["P", "P'"].map(|name| wrap(Term::variable(name))),
        )
    }
}

/// Numbers the labels.
#[derive(Default)]
pub(super) struct Actions {
    last: usize,
}

impl Actions {
    /// The rules for the cuts of one reduction. A part comes before the box that holds it.
    pub(super) fn rules(
        &mut self,
        cuts: &[Cut<'_>],
        signature: &Signature,
        lists: Lists,
    ) -> Vec<SosRule> {
        let mut rules = Vec::new();
        let mut done: Vec<(&Cut<'_>, usize, Naming)> = Vec::new();
        for cut in cuts {
            let (start, free) = (rules.len(), cut.kept_free());
            if cut.is_silent() && free.is_empty() {
                rules.push(axiom(cut, SILENT, &Naming::new()));
            } else if cut.is_silent() {
                // Not every restriction lets this step pass, so it is an action of its own.
                self.last += 1;
                rules.push(axiom(cut, self.last, &Naming::new()));
                rules.extend(closure(cut.name, self.last, &free, signature, lists));
            } else {
                self.last += 1;
                let (rule, naming) = match done.iter().rfind(|(inner, ..)| holds_just(cut, inner)) {
                    Some((inner, action, naming)) => {
                        through_box(cut, self.last, inner, *action, naming)
                    }
                    None => (axiom(cut, self.last, &cut.naming()), cut.naming()),
                };
                let label = rule.label.clone();
                rules.push(rule);
                if cut.scope().is_none() {
                    rules.extend(parallel(cut, self.last, &label, &naming));
                    let shared = [cut.shared_names(), free.clone()].concat();
                    rules.push(restriction(cut.name, self.last, &label, shared));
                }
                done.push((cut, self.last, naming));
            }
            let free = [free, cut.borrowed_free()].concat();
            for rule in &mut rules[start..] {
                (rule.length, rule.free) = (rule.length.or(cut.length), free.clone());
            }
        }
        rules
    }
}

/// Whether `outer` holds one box, and `inner` all the components that the redex has in that box. A
/// condition on the box's name could not be checked from the label of `inner`.
fn holds_just(outer: &Cut<'_>, inner: &Cut<'_>) -> bool {
    outer.scope().is_none()
        && outer.provisos(&Naming::new()).is_empty()
        && inner.around.first().is_some_and(|&at| outer.held == [at])
        && outer.edges.len() == inner.edges.len() + 1
}

/// The minimal transition itself.
///
/// In a borrowed `scope` box a restriction cannot be added afterwards, because it belongs inside
/// that box. There the axiom takes the whole process, as the rule of the LTS `D` does.
fn axiom(cut: &Cut<'_>, action: usize, naming: &Naming) -> SosRule {
    let ([source, label, target], conditions) = if cut.scope().is_some() {
        let whole = LtsRule::named(cut, naming);
        ([whole.source, whole.label, whole.target], whole.conditions)
    } else {
        let mut conditions = own_conditions(cut, naming, &"Q".into());
        // No name is restricted yet, and the rule for restriction keeps clear of a borrowed one.
        conditions.retain(|condition| !matches!(condition, SideCondition::Free(_)));
        (cut.transition(naming), conditions)
    };
    let rule =
        SosRule::lifting(cut.name.to_owned(), Shape::Axiom, action, &label, [source, target]);
    SosRule { premise: None, conditions, ..rule }
}

/// The process supplies the box round the hole that `inner` borrowed, as in the rule InAmb.
fn through_box(
    cut: &Cut<'_>,
    action: usize,
    inner: &Cut<'_>,
    from: usize,
    inner_naming: &Naming,
) -> (SosRule, Naming) {
    let source = Term::node(cut.head(cut.held[0]).clone(), Term::variable("P"));
    let mut naming = inner_naming.clone();
    let mut substitution = Vec::new();
    for name in names_in_order(&source) {
        substitution.extend(naming.remove(&name).map(|unknown| Replacement::Name(unknown, name)));
    }
    let beside = cut.variable_in(cut.held[0]).map(|name| naming[name].clone());
    substitution.extend(beside.map(|name| Replacement::Process(name, Term::nil())));

    let label = rename(&cut.label(), &naming);
    let premise = Premise {
        action: Some(from),
        source: Term::variable("P"),
        label: rename(&inner.label(), inner_naming),
    };
    let rule = SosRule::lifting(
        cut.name.to_owned(),
        Shape::Box,
        action,
        &label,
        [source, Term::variable("P'")],
    );
    (SosRule { premise: Some(premise), substitution, ..rule }, naming)
}

/// `Q` stays beside the target or, when the hole is in a box, joins the variable beside the hole.
/// There is no rule if that box must hold nothing else.
fn parallel(cut: &Cut<'_>, action: usize, label: &Term, naming: &Naming) -> Option<SosRule> {
    let rule = beside(cut.name, action, label);
    let Some(&innermost) = cut.around.first() else { return Some(rule) };
    let joined = &naming[cut.variable_in(innermost)?];
    let substitution =
        vec![Replacement::Process(joined.clone(), Term::variable("Q").par(Term::variable(joined)))];
    Some(SosRule { target: Term::variable("P'"), substitution, ..rule })
}

fn beside(name: &str, action: usize, label: &Term) -> SosRule {
    SosRule::through(format!("{name}Par"), Shape::Parallel, action, label, |p| {
        p.par(Term::variable("Q"))
    })
}

/// Any name may be restricted but those that the label shares with the process.
fn restriction(name: &str, action: usize, label: &Term, shared: Vec<Name>) -> SosRule {
    let mut letters = ('a'..='z').map(String::from).chain((1..).map(|n| format!("a{n}")));
    let a = letters.find(|a| !shared.iter().any(|name| **name == **a)).unwrap_or_default();
    let rule = SosRule::through(format!("{name}Res"), Shape::Restriction, action, label, |p| {
        restrict(&a, p)
    });
    let differ = |name| SideCondition::Differ(a.as_str().into(), name);
    SosRule { conditions: shared.into_iter().map(differ).collect(), ..rule }
}

/// Silent steps pass through every box, parallel composition and restriction.
pub(super) fn silent_closure(signature: &Signature, lists: Lists) -> Vec<SosRule> {
    closure("Tau", SILENT, &[], signature, lists)
}

/// The same for any action with the label `-`, which stops at a restriction of a `free` name.
fn closure(
    stem: &str,
    action: usize,
    free: &[Name],
    signature: &Signature,
    lists: Lists,
) -> Vec<SosRule> {
    let mut rules = Vec::new();
    for operator in signature.operators.iter().filter(|operator| operator.kind == Kind::Box) {
        let lengths = match lists {
            Lists::Spread if operator.params.contains(&Param::Names) => {
                (0..=BORROWED_LIST).map(Some).collect()
            }
            _ => vec![None],
        };
        let name = with_capital(&operator.name);
        for length in lengths {
            let head =
                Head::Op(operator.name.clone(), any_arguments(&operator.params, length, free));
            let wrap = |body| Term::node(head.clone(), body);
            let rule =
                SosRule::through(format!("{stem}{name}"), Shape::Box, action, &Term::hole(), wrap);
            rules.push(SosRule { length, ..rule });
        }
    }
    rules.push(beside(stem, action, &Term::hole()));
    rules.push(restriction(stem, action, &Term::hole(), free.to_vec()));
    rules
}

fn with_capital(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Distinct names for a box's parameters: `n`, `n2`, and so on, but for those `taken`.
fn any_arguments(params: &[Param], length: Option<usize>, taken: &[Name]) -> Vec<Arg> {
    let has_list = params.contains(&Param::Names);
    let count = params.len() - usize::from(has_list) + length.unwrap_or(0);
    let names = (1..).map(|at| if at == 1 { "n".to_owned() } else { format!("n{at}") });
    let names = names.filter(|name| taken.iter().all(|it| **it != **name)).take(count);
    let list = (has_list && length.is_none()).then(|| "ns*".to_owned());
    names.chain(list).map(|name| Arg::Name(name.into())).collect()
}

/// The rule by which `source` has the transitions of `premise`, whatever their label `L`.
fn same_as(name: String, shape: Shape, source: Term, premise: Term) -> SosRule {
    let label = Term::variable("L");
    let rule = SosRule::lifting(name, shape, SILENT, &label, [source, Term::variable("P'")]);
    SosRule {
        action: None,
        premise: Some(Premise { action: None, source: premise, label }),
        ..rule
    }
}

/// `!P` has the transitions of `P | !P`.
pub(super) fn replication(signature: &Signature) -> Option<SosRule> {
    let bang = Term::node(Head::Bang, Term::variable("P"));
    let unfolded = Term::variable("P").par(bang.clone());
    let rule = same_as("Rep".to_owned(), Shape::Replication, bang, unfolded);
    (signature.replication != Replication::None).then_some(rule)
}

/// A test that holds has the transitions of its body.
pub(super) fn tests(signature: &Signature) -> impl Iterator<Item = SosRule> {
    signature.operators.iter().filter_map(|operator| {
        let Kind::Test(comparison) = operator.kind else { return None };
        let [a, b] = ["a", if comparison == Comparison::Equal { "a" } else { "b" }].map(Name::from);
        let head =
            Head::Op(operator.name.clone(), vec![Arg::Name(a.clone()), Arg::Name(b.clone())]);
        let (name, body) = (with_capital(&operator.name), Term::variable("P"));
        let rule = same_as(name, Shape::Test, Term::node(head, body.clone()), body);
        let conditions = Vec::from_iter((a != b).then_some(SideCondition::Differ(a, b)));
        Some(SosRule { conditions, ..rule })
    })
}
