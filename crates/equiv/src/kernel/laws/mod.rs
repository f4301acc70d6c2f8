//! Laws: theorems `P ≳ Q` whose side conditions can be read off `P`.
//!
//! Each is an expansion (Merro and Zappa Nardelli, Definition 4.1) for every instance of the
//! variables in `P`, so a proof may apply it in any context and on either side of a game. The
//! prover and the checker share these functions; `docs/equivalences.md` says why each is sound.

mod ambient;
mod isolated;
mod mute;
mod replication;
mod seal;

use std::fmt;

use ambigraph_syntax::{Head, Term};
use serde::{Deserialize, Serialize};

use crate::kernel::class::Class;
use crate::kernel::failure::Limit;
use crate::kernel::terms::Received;
use crate::kernel::theory::Theory;

pub(crate) use ambient::is_stuck;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Law {
    /// An ambient or an action that has something other than a name where it needs one.
    Nonsense,
    /// Capabilities on a private name that no ambient can have.
    DeadCapability,
    /// Private ambients that nothing can leave.
    PerfectFirewall,
    /// A process with no free name, made of ambients and capabilities alone.
    Secret,
    /// `!(P | Q)` is `!P | !Q`, and `!!P` and `!P | !P` are `!P`.
    Replication,
    /// A process with no transition and no barb.
    Inert,
    /// A process with no barb, whose only transition is silent.
    IsolatedStep,
    /// An isolated step, beside ambients that cannot reach it. The prover tries it only where
    /// [`Law::SafeStep`] is in doubt.
    ShieldedStep,
    /// Seals with private names, where channels are shared.
    SealFirewall,
    /// Boxes that hold only boxes, where no rule matches such a box.
    MuteBox,
    /// A silent step that no context can disturb, and that removes no barb.
    SafeStep,
}

impl Law {
    /// The laws that start from a restriction, cheapest first.
    pub(crate) const PRIVATE: [Law; 6] = [
        Law::SealFirewall,
        Law::PerfectFirewall,
        Law::DeadCapability,
        Law::Secret,
        Law::Inert,
        Law::IsolatedStep,
    ];

    /// Those that are tried on each part.
    pub(crate) const ANYWHERE: [Law; 3] = [Law::MuteBox, Law::Inert, Law::IsolatedStep];

    /// Whether the two sides have the same transitions, silent ones included.
    pub(crate) fn is_strong(self) -> bool {
        matches!(self, Law::Nonsense | Law::DeadCapability | Law::Replication | Law::Inert)
    }

    /// What each law needs of the rules, outside Seal.
    pub(crate) fn holds_in(self, theory: &Theory) -> bool {
        match self {
            Law::Nonsense | Law::Replication | Law::Inert | Law::IsolatedStep => {
                theory.class >= Class::Copying
            }
            Law::MuteBox => theory.class >= Class::Copying && mute::holds_in(&theory.calculus),
            Law::DeadCapability => theory.ambients.capabilities,
            Law::PerfectFirewall | Law::Secret | Law::ShieldedStep => theory.ambients.boundaries,
            // Copies of the process would share the private names that keep the step safe.
            Law::SafeStep => theory.class == Class::Linear && theory.sharing.is_none(),
            Law::SealFirewall => false,
        }
    }

    /// Whether the law turns `process` into something that `is_wanted`. It may have several safe steps.
    pub(crate) fn allows(
        self,
        theory: &Theory,
        (process, received): (&Term, &Received),
        is_wanted: impl Fn(&Term) -> bool,
    ) -> Result<bool, Limit> {
        Ok(match self {
            Law::SafeStep => {
                safe_steps(theory, process, received)?.iter().any(|it| is_wanted(&it.0))
            }
            _ => self.apply(theory, process, received)?.is_some_and(|it| is_wanted(&it)),
        })
    }

    /// What `process` is equivalent to, if the law holds in the calculus and its side conditions
    /// hold of `process`.
    pub(crate) fn apply(
        self,
        theory: &Theory,
        process: &Term,
        received: &Received,
    ) -> Result<Option<Term>, Limit> {
        // A side condition is read off the term, and a call hides what its body has.
        if process.definitions().is_some() {
            return Ok(None);
        }
        if let Some(dialect) = theory.seal {
            let tree = theory.tree(process)?;
            return Ok(match self {
                Law::SealFirewall => seal::is_firewall(dialect, &tree).then(Term::nil),
                Law::Inert => seal::targets(theory, &tree, process)?
                    .filter(Vec::is_empty)
                    .map(|_| Term::nil()),
                Law::IsolatedStep => seal::step(theory, &tree, process)?,
                _ => None,
            });
        }
        if !self.holds_in(theory) {
            return Ok(None);
        }
        let tree = theory.tree(process)?;
        Ok(match self {
            Law::Nonsense => {
                tree.body.iter().all(|p| is_stuck(theory.signature(), p, received)).then(Term::nil)
            }
            Law::DeadCapability => ambient::without_dead_capabilities(tree),
            Law::PerfectFirewall => ambient::is_firewall(&tree).then(Term::nil),
            Law::Secret => ambient::is_secret(process).then(Term::nil),
            Law::Replication => replication::distribute(theory, tree),
            Law::Inert => isolated::is_inert(theory, &tree, received)?.then(Term::nil),
            Law::IsolatedStep => isolated::step(theory, &tree, received, &[])?,
            Law::ShieldedStep => isolated::shielded_step(theory, tree, received)?,
            Law::MuteBox => mute::is_mute(theory.signature(), &tree).then(Term::nil),
            Law::SafeStep => {
                let steps = safe_steps(theory, process, received)?.into_iter();
                let ending = steps.filter(|(_, is_endless)| !is_endless).map(|(target, _)| target);
                ending.min_by_key(|target| target.nodes().len())
            }
            Law::SealFirewall => None,
        })
    }
}

/// The results of the safe steps, each with whether it can be taken for ever.
fn safe_steps(
    theory: &Theory,
    process: &Term,
    received: &Received,
) -> Result<Vec<(Term, bool)>, Limit> {
    // A test, even one that the step makes, would take an unknown name for a constant and be decided.
    let has_test = |process| {
        let terms = theory.file().rules.iter().map(|rule| &rule.right.term).chain([process]);
        terms.flat_map(Term::heads).any(|head| theory.signature().is_test(head))
    };
    let is_open = || process.free_names().iter().any(|name| received.is_unknown(name));
    if !Law::SafeStep.holds_in(theory)
        || process.definitions().is_some()
        || process.heads().any(|it| *it == Head::Hole)
        || has_test(process) && is_open()
    {
        return Ok(Vec::new());
    }
    let mut steps = theory.calculus.safe_steps(process, |name| received.is_unknown(name))?;
    steps.retain(|(target, _)| !theory.puts_under_input() || !isolated::captures(process, target));
    Ok(steps)
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Law::Nonsense => "nonsense never acts (Gordon and Cardelli, Section 2)",
            Law::DeadCapability => "dead capability (Merro and Zappa Nardelli, Theorem 7.2 (3, 4))",
            Law::PerfectFirewall => "perfect firewall (Merro and Zappa Nardelli, Theorem 7.1 (3))",
            Law::Secret => "secret process (it has no free name, and no input or output)",
            Law::Replication => "replication (it distributes over `|`, and is idempotent)",
            Law::Inert => "inert process (it has no transition and no barb)",
            Law::IsolatedStep => "isolated step (it has no barb, and this is its only transition)",
            Law::ShieldedStep => "shielded step (Merro and Zappa Nardelli, Theorem 7.1)",
            Law::SealFirewall => "perfect firewall (Castagna and Zappa Nardelli, Section 3.2)",
            Law::SafeStep => "safe step (no context can disturb it, and it removes no barb)",
            Law::MuteBox => {
                "mute box (it will only ever hold boxes, and no rule matches such a box)"
            }
        })
    }
}
