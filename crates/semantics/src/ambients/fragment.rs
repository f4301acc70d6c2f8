//! The parts of the full calculus that the papers cover.

use super::{Process, Refusal};

/// Refuses the outermost of `terms` that is `outside` the fragment.
pub(crate) fn refuse<'a>(
    fragment: &'static str,
    mut terms: impl Iterator<Item = &'a Process>,
    outside: impl Fn(&Process) -> bool,
) -> Result<(), Refusal> {
    const SHOWN: usize = 60;
    let Some(term) = terms.find(|term| outside(term)) else { return Ok(()) };
    let text = term.to_string();
    let found = match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    };
    Err(Refusal::Outside { fragment, found })
}

/// Whether the outermost operator sends or receives, or could only have come from a message.
pub(crate) fn communicates(term: &Process) -> bool {
    match term {
        Process::Input(..) | Process::Output(_) => true,
        Process::Amb(..) => term.as_ambient().is_none(),
        Process::Action(..) => term.as_action().is_none(),
        _ => false,
    }
}

/// Refuses replication and communication.
pub(crate) fn core(process: &Process) -> Result<(), Refusal> {
    let outside = |term: &Process| communicates(term) || matches!(term, Process::Bang(_));
    refuse("this LTS covers processes without replication or messages", process.subterms(), outside)
}
