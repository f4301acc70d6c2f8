//! Seal's game is played on the LTS of Castagna and Zappa Nardelli's Fig. 4, which has no bound on
//! arities. This module turns its transitions into [`Challenge`]s.
//!
//! What a process gives away joins its target, under the marker `?o`: a seal body `S` as
//! `?o[?z[S]]`, and private names as `?o!(k)`. No pair of a relation has a variable, so a proof
//! must keep the marker in the common context, and relate the body and the residue apart.

use ambigraph_semantics::seal::{
    Action, Dialect, Label, Location, Name, Offer, Part, Process, Transition, Verb, transitions,
};
use ambigraph_syntax::{Names, Term, fresh};
use itertools::Itertools;

use crate::kernel::challenge::{Challenge, Variables};
use crate::kernel::failure::{Limit, MAX_NODES};
use crate::kernel::terms::substitute;
use crate::kernel::theory::Theory;

pub(crate) const SILENT: &str = "tau";

/// A transition, with a label that is equal just when Definition 7 lets it answer another.
pub(crate) struct Labelled {
    pub label: String,
    /// The private names that it sends. The label has `#1`, `#2`, … for them.
    pub sent: Vec<Name>,
    pub step: Transition,
}

pub(crate) fn read(theory: &Theory, term: &Term) -> Result<Process, Limit> {
    let fits = term.nodes().len() <= MAX_NODES && !theory.is_beyond_seal(term);
    fits.then(|| Process::from_term(term).ok()).flatten().ok_or(Limit::Size)
}

/// The name variable for the name at `position` of an input.
fn received(position: usize) -> Name {
    Name::free(format!("?x{}", position + 1))
}

impl Labelled {
    pub(crate) fn all(dialect: Dialect, process: &Process) -> Vec<Labelled> {
        transitions(dialect, process).into_iter().map(|step| Self::new(dialect, step)).collect()
    }

    fn new(dialect: Dialect, step: Transition) -> Labelled {
        let (mut label, mut sent) = (step.label.clone(), Vec::new());
        if let Label::Activity(activity) = &mut label {
            // A parent that listens on its own channel does not learn which child it hears.
            if let Some(child) = &mut activity.within
                && dialect.partner(child, &activity.at) == Some(Location::Local)
            {
                *child = Name::free("#");
            }
            if let Offer::Output(names) = &activity.offer {
                sent.extend(names.iter().filter(|name| name.is_fresh()).unique().cloned());
            }
        }
        let spell = |name: &Name| {
            let position = |list: &[Name]| list.iter().position(|other| other == name);
            match (position(&sent), position(step.label.variables())) {
                (Some(at), _) => format!("#{}", at + 1).into(),
                (_, Some(at)) => received(at).spelling().clone(),
                _ => name.spelling().clone(),
            }
        };
        let bare = Transition { extruded: Vec::new(), label, target: Process::default() };
        let label = bare.write_label(spell, if step.label.body().is_some() { "S" } else { "X" });
        Labelled { label, sent, step }
    }

    /// `body` is the variable for a seal body that the process receives.
    fn challenge(self, body: &Process) -> Challenge {
        let Labelled { label: rule, sent, step: Transition { extruded, label, target } } = self;
        let mut open = (0..label.variables().len()).map(received).collect_vec();
        let mut target = target.fill(body).substitute(&open, label.variables());
        let marker = Name::free("?o");
        if let Some(given) = label.body() {
            open.push(Name::free("?z"));
            target = target.par(given.clone().sealed(Name::free("?z")).sealed(marker));
        } else if !sent.is_empty() {
            let action =
                Action { channel: marker, at: Location::Local, verb: Verb::Output, names: sent };
            target = target.par(Process::default().after(action));
        }
        let names = open.iter().map(|name| name.spelling().clone()).collect();
        let variables = Variables { names, ..Variables::default() };
        Challenge {
            provisos: Vec::new(),
            rule,
            label: Term::hole(),
            target: target.restrict(extruded).to_term(),
            variables,
        }
    }
}

/// The transitions of `process`, each once. The variable for a received body is not in `taken`.
pub(crate) fn challenges(
    theory: &Theory,
    dialect: Dialect,
    process: &Term,
    taken: &Names,
) -> Result<Vec<Challenge>, Limit> {
    let body = Process::from(Part::Variable(fresh("X", &mut taken.clone()), Vec::new()));
    let all =
        Labelled::all(dialect, &read(theory, process)?).into_iter().map(|one| one.challenge(&body));
    Ok(all.unique_by(|one| (one.rule.clone(), theory.key(&one.target))).collect())
}

/// Clause 5 of Definition 7. Up to renaming, a substitution is a sequence of steps that each make
/// two of the `known` names one. The name that remains is among the `constants` if either was.
pub(crate) fn merges(process: &Term, known: &Names, constants: &Names) -> Vec<Challenge> {
    let names = known.iter().sorted_by_key(|name| !constants.contains(*name)).collect_vec();
    let merge = |(&kept, &lost): (&&ambigraph_syntax::Name, &&ambigraph_syntax::Name)| Challenge {
        provisos: Vec::new(),
        rule: format!("{{{kept}/{lost}}}"),
        label: Term::hole(),
        target: substitute(process, &[(lost.clone(), Term::name(kept.clone()))].into()),
        variables: Variables::default(),
    };
    names.iter().tuple_combinations().map(merge).collect()
}

/// Whether a challenge is one of the [`merges`].
pub(crate) fn is_merge(challenge: &Challenge) -> bool {
    challenge.rule.starts_with('{')
}
