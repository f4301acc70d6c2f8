//! The rules of the LTS `D` (Bonchi, Gadducci and Monreale, Section 8, Figs. 17 and 18).

use ambigraph_syntax::{Arg, Edit, Head, Name, Proviso, Term};

use super::{
    SpanListing,
    cut::{Cut, Naming, variables},
    terms::{children, components, parents, restrict},
};

/// What a rule calls the set of names that the process restricts.
pub(super) const PRIVATE: &str = "A";

/// A premise that is not a transition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SideCondition {
    /// `m ∉ A`: the name is not one of those that the process restricts.
    Free(Name),
    /// `m ∈ fn(P)`: the name is not private to a `scope` box of the process either, nor to a quote.
    Visible(Name),
    /// `a ≠ m`.
    Differ(Name, Name),
    /// `fn(P) ∩ A = ∅`: the variable's value uses none of the names that the process restricts.
    Apart(Name),
    /// The variable's value uses no name that is private to the `scope` box of the given name.
    ApartFromBox(Name, Name),
}

/// If `P ≡ source` and the conditions hold, then `P` has a transition with `label` to `target`.
///
/// The source and the target of a silent rule are the redex and the reactum, which may stand under
/// any restrictions and in any enabling context.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LtsRule {
    /// Its name, as `labels` gives it.
    pub name: String,
    /// The length of its lists, if they are written out.
    pub length: Option<usize>,
    /// The minimal transitions that it merges.
    pub minimal: Vec<String>,
    /// The shape of the process.
    pub source: Term,
    /// The context that it needs.
    pub label: Term,
    /// What the two become.
    pub target: Term,
    /// What must hold besides.
    pub conditions: Vec<SideCondition>,
}

impl LtsRule {
    /// Whether the label is `-`.
    pub fn is_silent(&self) -> bool {
        self.label == Term::hole()
    }

    pub(super) fn of(cut: &Cut<'_>, span: &SpanListing) -> LtsRule {
        let merged = span.minimal.iter().filter(|minimal| minimal.rule == cut.name);
        let minimal = merged.map(|minimal| minimal.name.clone()).collect();
        LtsRule { minimal, ..LtsRule::named(cut, &cut.naming()) }
    }

    pub(super) fn named(cut: &Cut<'_>, naming: &Naming) -> LtsRule {
        let [mut source, label, mut target] = cut.transition(naming);
        let mut conditions: Vec<_> =
            cut.shared_names().into_iter().map(SideCondition::Free).collect();
        let taken = variables(&source).filter(|(name, _)| name.starts_with('P')).count();
        let rest = Name::from(format!("P{}", taken + 1));
        conditions.extend(own_conditions(cut, naming, &rest));

        if !cut.is_silent() {
            // The rest of the process goes wherever the variable beside the hole goes. With no such
            // variable, the box must hold the matched components and nothing else.
            let beside =
                cut.around.first().map(|&at| cut.variable_in(at).map(|name| &naming[name]));
            if beside != Some(None) {
                source = source.par(Term::variable(&rest));
            }
            let owner = cut.scope().and_then(|at| cut.variable_in(at)).map(|name| &naming[name]);
            target = match beside {
                None => target.par(Term::variable(&rest)),
                Some(None) => target,
                Some(Some(name)) => replace(&target, name, |old| Term::variable(&rest).par(old)),
            };
            source = restrict(PRIVATE, source);
            target = restrict_beside(&target, owner, (beside == Some(owner)).then_some(&rest));
        }
        let (name, length) = (cut.name.to_owned(), cut.length);
        LtsRule { name, length, minimal: Vec::new(), source, label, target, conditions }
    }
}

/// The reduction's `if`, and the conditions that `scope` boxes bring: the names shared with the label
/// are not theirs, and what is left of its `unless`. A borrowed variable knows no private name.
pub(super) fn own_conditions(cut: &Cut<'_>, naming: &Naming, rest: &Name) -> Vec<SideCondition> {
    let source = cut.source();
    let is_named = |head: &Head, name: &Name| matches!(head, Head::Op(_, args) if args.first() == Some(&Arg::Name(name.clone())));
    let enclosed = cut.shared_names().into_iter().filter(|name| cut.encloses(name));
    let mut conditions: Vec<_> = enclosed.map(SideCondition::Visible).collect();
    conditions.extend(cut.provisos(naming).into_iter().map(|proviso| match proviso {
        Proviso::Differ(one, other) => SideCondition::Differ(one, other),
        Proviso::Free(name) if name.starts_with('?') => SideCondition::Free(name),
        Proviso::Free(name) => SideCondition::Visible(name),
    }));
    for condition in cut.unless {
        let (known, scope) = (&condition.variable.name, &condition.scope.name);
        let held = variables(&source).any(|(name, _)| name == *known);
        let value = naming.get(known).unwrap_or(known).clone();
        if cut.scope().is_some_and(|at| is_named(cut.head(at), scope)) {
            if held {
                conditions.push(SideCondition::Apart(value));
            } else if cut.variable_in(cut.around[0]) == Some(known) {
                conditions.push(SideCondition::Apart(rest.clone()));
            }
        } else if held && source.nodes().iter().any(|node| is_named(&node.head, scope)) {
            conditions.push(SideCondition::ApartFromBox(value, scope.clone()));
        }
    }
    conditions
}

/// `term` with `with` applied to each use of the variable `name`.
fn replace(term: &Term, name: &Name, with: impl Fn(Term) -> Term) -> Term {
    term.edit(|at, head| match head {
        Head::Var(other, _) if other == name => Edit::Replace(with(components(term, [at]))),
        _ => Edit::Keep(head.clone()),
    })
}

/// Puts `(new A)` round `target`, or, when the process stood in a `scope` box, round the place to
/// which that box's variable `owner` went. Each further copy of `rest` has private names of its own.
fn restrict_beside(target: &Term, owner: Option<&Name>, rest: Option<&Name>) -> Term {
    let is = |head: &Head, name: Option<&Name>| matches!(head, Head::Var(v, _) if Some(v) == name);
    let Some(first) = target.nodes().iter().position(|node| is(&node.head, owner)) else {
        return restrict(PRIVATE, target.clone());
    };
    let copied = target.edit(|at, head| match at > first && is(head, rest) {
        true => Edit::Replace(restrict(PRIVATE, components(target, [at]))),
        false => Edit::Keep(head.clone()),
    });
    let Some(place) = parents(&copied)[first] else { return restrict(PRIVATE, copied) };
    copied.edit(|at, head| {
        if at != place {
            return Edit::Keep(head.clone());
        }
        let body = restrict(PRIVATE, components(&copied, children(&copied, Some(place))));
        Edit::Replace(Term::node(head.clone(), body))
    })
}
