//! From `sort van < vehicle` to the order of the sorts.

use ambigraph_graph::{Sort, TypeGraph};
use ambigraph_syntax::{Diagnostic, Word, quote};

/// The most sorts in a grammar that has subsorts.
const MAX_SORTS: usize = 1000;

/// Gives each sort all those below it. A pair is a subsort and a sort, with the word for the latter.
pub(super) fn close(
    types: &mut TypeGraph,
    pairs: &[(Sort, Sort, &Word)],
) -> Result<(), Diagnostic> {
    let Some((.., first)) = pairs.first() else { return Ok(()) };
    if types.sorts().len() > MAX_SORTS {
        return Err(Diagnostic::new(
            first.span,
            format!("a grammar with subsorts has at most {MAX_SORTS} sorts"),
        ));
    }
    let mut nearest = vec![Vec::new(); types.sorts().len()];
    pairs.iter().for_each(|&(below, above, word)| nearest[above.0 as usize].push((below, word)));
    for sort in types.sorts() {
        let (mut below, mut seen, mut waiting) =
            (Vec::new(), vec![false; nearest.len()], vec![sort]);
        while let Some(next) = waiting.pop() {
            for &(lower, word) in &nearest[next.0 as usize] {
                if lower == sort {
                    let message = format!("this puts the sort {} below itself", quote(&word.name));
                    return Err(Diagnostic::new(word.span, message));
                }
                if !std::mem::replace(&mut seen[lower.0 as usize], true) {
                    below.push(lower);
                    waiting.push(lower);
                }
            }
        }
        types.set_subsorts(sort, below);
    }
    Ok(())
}
