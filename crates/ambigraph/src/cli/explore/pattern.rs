//! `--find`: reading a pattern, and warning of one that was probably not meant.

use std::collections::BTreeSet;
use std::ffi::OsStr;

use ambigraph_calculus::Calculus;
use ambigraph_syntax::{Name, Term};

use crate::cli::{Result, input::Source, model::ModelArgs, output};

pub(super) fn read(model: &ModelArgs, pattern: &OsStr) -> Result<Source> {
    let source = model.read(pattern)?;
    Ok(if source.is_literal { Source { origin: "<pattern>".into(), ..source } } else { source })
}

/// The pattern to look for in the states of `start`, the process that `model` read last.
pub(super) fn parse(
    model: &ModelArgs,
    calculus: &Calculus,
    source: &Source,
    start: &Term,
) -> Result<Term> {
    let parsed = model.reader().pattern(calculus.signature(), &source.text);
    let parsed = parsed.map_err(|error| source.error(error))?;
    source.warn(&parsed.warnings);
    let heads = || start.nodes().iter().map(|node| &node.head);
    let known: BTreeSet<&Name> =
        heads().flat_map(|head| head.uses().chain(head.binders())).collect();
    for name in parsed.term.free_names() {
        if !name.starts_with('?') && !known.contains(&name) {
            output::warning(&format!("the pattern has `{name}`, and the process has no such name"));
        }
    }
    Ok(parsed.term)
}
