//! What each ambient paper's transitions stand for in the derived LTS.

use std::collections::BTreeSet;

use ambigraph_syntax::{Term, print};

use crate::{
    ambients::{
        Congruence, Key, Label, Process, Refusal, Transition, Variables, fragment, signature,
    },
    bonchi_gadducci_monreale::{self as bgm, Derivation},
    comparison::{Comparison, Line},
    gordon_cardelli as gc,
    hausmann::{self, HAct},
    merro_zappa_nardelli::{self as mzn, Action},
    rathke_sobocinski::{self as rs, Argument},
};

/// An LTS for Mobile Ambients from the literature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lts {
    /// Bonchi, Gadducci and Monreale's D.
    D,
    /// Bonchi, Gadducci and Monreale's S.
    S,
    /// Rathke and Sobociński's CA.
    RathkeSobocinski,
    /// Gordon and Cardelli's LTS, with hardening.
    GordonCardelli,
    /// Merro and Zappa Nardelli's actions, with pre-actions.
    MerroZappaNardelli,
    /// Hausmann, Mossakowski and Schröder's LTS, with labelled hardening.
    Hausmann,
}

/// A paper's transition, and the derived ones that it stands for.
type Entry = (Line, Vec<Transition>);

impl Lts {
    /// The transitions of `process` in the paper's notation, each once.
    pub fn lines(self, process: &Process, congruence: Congruence) -> Result<Vec<Line>, Refusal> {
        Ok(self.keyed(process, congruence)?.into_iter().map(|(line, _)| line).collect())
    }

    /// Matches the `derived` transitions of `process`, as rule, label and target, with the paper's.
    pub fn compare<'a>(
        self,
        process: &Process,
        derived: impl IntoIterator<Item = (&'a str, &'a Term, &'a Term)>,
        congruence: Congruence,
    ) -> Result<Comparison, Refusal> {
        let paper = self.keyed(process, congruence)?;
        let mut ours = Vec::new();
        for (rule, label, target) in derived {
            let transition = Transition {
                label: Process::from_target(label)?,
                target: Process::from_target(target)?,
            };
            let line = Line::new(rule, print(signature(), label), print(signature(), target));
            ours.push((line, transition.key(process, congruence)));
        }
        // An input binds its variable by spelling in `(x).X`, so renaming it apart is not exact.
        let bound = |p: &Process| matches!(p, Process::Variable(_, inputs) if !inputs.is_empty());
        let renames_freely = !process.subterms().any(bound);
        Ok(Comparison::new(&ours, &paper, |key| renames_freely && key.is_exact()))
    }

    fn keyed(self, process: &Process, by: Congruence) -> Result<Vec<(Line, Vec<Key>)>, Refusal> {
        let mut seen = BTreeSet::new();
        let mut keyed = Vec::new();
        for (line, transitions) in self.entries(process)? {
            let keys: Vec<Key> = transitions.iter().map(|t| t.key(process, by)).collect();
            let target = if keys.is_empty() { line.target.clone() } else { String::new() };
            if seen.insert((line.label.clone(), target, BTreeSet::from_iter(keys.clone()))) {
                keyed.push((line, keys));
            }
        }
        Ok(keyed)
    }

    fn entries(self, process: &Process) -> Result<Vec<Entry>, Refusal> {
        let hole = |term: &Process| *term == Process::Hole;
        fragment::refuse("an LTS is for processes, not contexts", process.subterms(), hole)?;
        let variables = Variables::avoiding(process);
        let itself = |(rule, t): Derivation| (Line::new(rule, &t.label, &t.target), vec![t]);
        match self {
            Lts::D => Ok(bgm::d(process)?.into_iter().map(itself).collect()),
            Lts::S => Ok(bgm::s(process)?.into_iter().map(itself).collect()),
            Lts::RathkeSobocinski => rathke_sobocinski(process, &variables),
            Lts::GordonCardelli => Ok(gordon_cardelli(process, &variables)),
            Lts::MerroZappaNardelli => merro_zappa_nardelli(process, &variables),
            Lts::Hausmann => hausmann(process, &variables),
        }
    }
}

/// Bonchi, Gadducci and Monreale's Table 5: `α ↓ M̃` stands for the context `χ_α`, filled with `M̃`.
fn rathke_sobocinski(process: &Process, variables: &Variables) -> Result<Vec<Entry>, Refusal> {
    let entries = rs::process_view(process)?.into_iter().filter_map(|offer| {
        let tuple = offer.generic_tuple(variables);
        let target = offer.combined(&tuple)?;
        let arguments = tuple.iter().map(|argument| match argument {
            Argument::Process(p) => p.to_string(),
            Argument::Name(n) => n.to_string(),
        });
        let label = match arguments.collect::<Vec<_>>().join(", ").as_str() {
            "" => offer.alpha(),
            tuple => format!("{} ↓ {tuple}", offer.alpha()),
        };
        Some((Line::new(offer.rule, label, &target), vec![offer.label.to(target, variables)]))
    });
    Ok(entries.collect())
}

/// Their Theorem 3 says in which harnesses a transition or a hardening gives a reduction.
fn gordon_cardelli(process: &Process, variables: &Variables) -> Vec<Entry> {
    let transitions = gc::transitions(process).into_iter().map(|(rule, act, target)| {
        (Line::new(rule, &act, &target), vec![gc::of_transition(&act, target, variables)])
    });
    let hardenings = gc::hardenings(process).into_iter().map(|c| {
        let rule = match c.prime {
            Process::Action(..) => "Harden Action",
            Process::Input(..) => "Harden Input",
            Process::Output(_) => "Harden Output",
            _ => "Harden Amb",
        };
        (Line::new(rule, ">", &c), gc::of_concretion(&c, variables))
    });
    transitions.chain(hardenings).collect()
}

/// Bonchi, Gadducci and Monreale's Section 11. A pre-action is no step of a system.
fn merro_zappa_nardelli(system: &Process, variables: &Variables) -> Result<Vec<Entry>, Refusal> {
    let (x1, x2) = (|| variables.first(), || variables.second());
    let actions = mzn::actions(system, &variables.x)?.into_iter().map(|(action, target)| {
        let line = Line::new(action.rule(), &action, &target);
        let (label, target, environment) = match action {
            Action::Tau => (Label::Tau, &target, Process::NIL),
            Action::Enter { n, .. } | Action::EnterShh { n } => (Label::InAmb(n), &target, x2()),
            Action::Exit { n, .. } | Action::ExitShh { n } => (Label::OutAmb(n), &target, x2()),
            Action::CoEnter { n, .. } => (Label::CoIn(n), &target, x1() | x2()),
            // To stay a system, their context is CoOpen's inside a further ambient `k`.
            Action::Open { n, .. } => (Label::CoOpen(n), &target.children()[0], x1()),
        };
        (line, vec![label.to(mzn::instantiate(target, &environment), variables)])
    });
    let pre_actions = mzn::pre_actions(system)?.into_iter();
    let pre_actions = pre_actions.map(|(pi, o)| (Line::new("pre-action", pi, o), Vec::new()));
    Ok(actions.chain(pre_actions).collect())
}

/// Their transitions are Gordon and Cardelli's (Theorem 14). A hardening stands for the context
/// that supplies the other premise of (enter₁), (exit) or (open₁).
fn hausmann(process: &Process, variables: &Variables) -> Result<Vec<Entry>, Refusal> {
    let (amb, x1, x2) = (Process::amb, || variables.first(), || variables.second());
    let observation = hausmann::observe(process)?;
    let mut entries = Vec::new();
    for (act, targets) in observation.next {
        for p in targets {
            entries
                .push((Line::new("next", &act, &p), vec![gc::of_transition(&act, p, variables)]));
        }
    }
    for (beta, concretions) in observation.harden {
        for c in concretions {
            let n = beta.name();
            let (label, target) = match beta.clone() {
                HAct::Enter(m) => (Label::InAmb(m), c.close(|p1, p2| amb(n, x2() | p1) | p2)),
                HAct::Exit(m) => (Label::OutAmb(m), c.close(|p1, p2| amb(n, p2 | x2()) | p1)),
                HAct::CoOpen(m) => (Label::CoOpen(m), c.close(|p1, p2| x1() | p1 | p2)),
                HAct::CoEnter(m) => {
                    let visitor = amb(&variables.x, x1() | x2());
                    (Label::CoIn(m), c.close(|p1, p2| amb(n, p1 | visitor) | p2))
                }
            };
            entries.push((Line::new("harden", &beta, &c), vec![label.to(target, variables)]));
        }
    }
    Ok(entries)
}
