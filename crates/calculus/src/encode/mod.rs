//! From terms to graphs (Bonchi, Gadducci and Monreale, Definition 5.1).

mod encoder;
mod encoding;
mod scope;
mod stuck;
mod variable;

use ambigraph_syntax::{Head, Term};

use self::encoder::Encoder;
pub(crate) use self::encoding::{Encoding, Holds, Mode, ROOTS, Replacement, Site};
use crate::vocabulary::Vocabulary;

/// `⟦P⟧ ⊗ go`, by the cases of Table 4. A process hangs from a place: an activation node and a
/// process node. Where the definition recurses, `hang` leaves the work for a later round.
pub(crate) fn encode(vocabulary: &Vocabulary, term: &Term, mode: Mode) -> Encoding {
    let mut graph = Encoder::new(vocabulary, term, mode);
    while let Some((process, place)) = graph.next_process() {
        // `0` adds nothing.
        let Some((part, others)) = process.split_first() else { continue };
        // `P | Q`: both hang from the same place.
        graph.hang(others, place);
        match part.head() {
            // `X`: the place itself in a rule, and an opaque edge in a process.
            Head::Var(name, formals) => graph.variable(name, formals, part, place),
            // `n[P]` and `M.P`: an edge to the names, with `P` below it.
            Head::Op(operator, _) => {
                let operator = graph.operator(operator, part);
                match operator.names() {
                    Some(names) => {
                        let below = graph.edge(operator.ty, place, &names);
                        graph.hang_under(operator.binders, operator.body, below);
                    }
                    None => graph.stuck(operator, place),
                }
            }
            // `(new n)P`: `P`, with a node for `n` that is not in the interface.
            Head::New(names) => {
                let binders = graph.restrict(names, place);
                graph.hang_under(binders, part.body(), place);
            }
            // Beyond the paper: `!P`, `P + Q`, `x.P` and the hole are encoded as `M.P` is.
            Head::Bang => graph.built_in(vocabulary.bang, part, place),
            Head::Sum => graph.built_in(vocabulary.sum, part, place),
            Head::Exec(_) => graph.built_in(vocabulary.exec, part, place),
            Head::Hole => graph.built_in(vocabulary.hole, part, place),
            // Its operator or variable has read it.
            Head::Message => {}
        }
    }
    graph.finish()
}
