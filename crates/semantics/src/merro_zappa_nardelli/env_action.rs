//! Env-actions, Table VI: a concretion meets an ambient of the environment.

use std::fmt;

use super::{
    Outcome, PreAction, check_system,
    pre_action::{Moves, moves},
};
use crate::ambients::{Name, Process, Refusal, Substitution};

/// `α`: a step from a system to a system.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "each variant explains its `k` and `n`")]
pub enum Action {
    /// `τ`.
    Tau,
    /// `k.enter_n`: the system's `k` enters the environment's `n`.
    Enter { k: Name, n: Name },
    /// `k.exit_n`: the system's `k` leaves the environment's `n`.
    Exit { k: Name, n: Name },
    /// `*.enter_n`: an ambient with a private name enters `n`.
    EnterShh { n: Name },
    /// `*.exit_n`: an ambient with a private name leaves `n`.
    ExitShh { n: Name },
    /// `n.enter_k`, overlined: the environment's `k` enters the system's `n`.
    CoEnter { n: Name, k: Name },
    /// `k.open_n`: the environment's `k` surrounds the system, and opens its `n`.
    Open { k: Name, n: Name },
}

const PLACEHOLDER: &str = "∘";

/// `∘`, which marks where the environment's process will run (Definition 2.1).
pub fn placeholder() -> Process {
    Process::variable(PLACEHOLDER)
}

/// `M • P` (Definition 3.1).
pub fn instantiate(system: &Process, process: &Process) -> Process {
    Substitution::default().process(PLACEHOLDER, process.clone()).apply(system)
}

/// Every `α` and `M'` with `M --α--> M'`. (Co-Enter) and (Open) hold for any name of the
/// environment's ambient; they are listed for `k`.
pub fn actions(system: &Process, k: &Name) -> Result<Vec<(Action, Process)>, Refusal> {
    check_system(system)?;
    let Moves { pre, silent } = moves(&system.refreshed());
    let amb = Process::amb;
    let mut found: Vec<_> = silent.into_iter().map(|target| (Action::Tau, target)).collect();
    for (action, outcome) in pre {
        let Outcome::Concretion(c) = outcome else { continue };
        let mover = c.prime.as_ambient().map(|(k, _)| k.clone()).filter(|k| !c.private.contains(k));
        match action {
            PreAction::Enter(n) => {
                let target = c.close(|p1, p2| amb(&n, p1 | placeholder()) | p2);
                found.push(match mover {
                    Some(k) => (Action::Enter { k, n }, target),
                    None => (Action::EnterShh { n }, target),
                });
            }
            PreAction::Exit(n) => {
                let target = c.close(|p1, p2| p1 | amb(&n, placeholder() | p2));
                found.push(match mover {
                    Some(k) => (Action::Exit { k, n }, target),
                    None => (Action::ExitShh { n }, target),
                });
            }
            PreAction::Amb(n) => {
                let entered = c.close(|p1, p2| amb(&n, p1 | amb(k, placeholder())) | p2);
                found.push((Action::CoEnter { n: n.clone(), k: k.clone() }, entered));
                let opened = amb(k, placeholder() | c.close(|p1, p2| p1 | p2));
                found.push((Action::Open { k: k.clone(), n }, opened));
            }
            _ => {}
        }
    }
    Ok(found)
}

impl Action {
    /// The name of its rule.
    pub fn rule(&self) -> &'static str {
        match self {
            Action::Tau => "τ-action",
            Action::Enter { .. } => "Enter",
            Action::Exit { .. } => "Exit",
            Action::EnterShh { .. } => "Enter Shh",
            Action::ExitShh { .. } => "Exit Shh",
            Action::CoEnter { .. } => "Co-Enter",
            Action::Open { .. } => "Open",
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Tau => f.write_str("τ"),
            Action::Enter { k, n } => write!(f, "{k}.enter_{n}"),
            Action::Exit { k, n } => write!(f, "{k}.exit_{n}"),
            Action::EnterShh { n } => write!(f, "*.enter_{n}"),
            Action::ExitShh { n } => write!(f, "*.exit_{n}"),
            Action::CoEnter { n, k } => write!(f, "{n}.co-enter_{k}"),
            Action::Open { k, n } => write!(f, "{k}.open_{n}"),
        }
    }
}
