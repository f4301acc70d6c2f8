//! From terms to graphs (Bonchi, Gadducci and Monreale, Definition 5.1).

mod call;
mod encoder;
mod encoding;
mod scope;
mod stuck;
mod variable;

use ambigraph_syntax::{Definition, Head, Name, Names, Part, Term};

use self::encoder::Encoder;
pub(crate) use self::encoding::{Encoding, Holds, Mode, ROOTS, Replacement, Site, find};
use crate::vocabulary::Vocabulary;

/// `⟦P⟧ ⊗ go`.
pub(crate) fn encode(vocabulary: &Vocabulary, term: &Term, mode: Mode) -> Encoding {
    encode_with(vocabulary, term, mode, None)
}

/// The same, given the free names of definitions that are `replaced` anywhere, if that is known.
/// Any other is the same constant at every call, and needs no edge there.
pub(crate) fn encode_with(
    vocabulary: &Vocabulary,
    term: &Term,
    mode: Mode,
    replaced: Option<&Names>,
) -> Encoding {
    cases(Encoder::new(vocabulary, term, mode, replaced))
}

/// The formal names that a call of `definition` has edges for, and its body. They are its first names.
pub(crate) fn encode_body(
    vocabulary: &Vocabulary,
    definition: &Definition,
    replaced: Option<&Names>,
) -> (Vec<Name>, Encoding) {
    let body = definition.unlinked_body();
    let callees = body.heads().filter_map(|head| definition.table().get(head.variable()?));
    let callees = callees.map(|callee| (callee.name().clone(), callee)).collect();
    let mut encoder = Encoder::new(vocabulary, body, Mode::Process, replaced);
    let formals = encoder.formals(definition);
    encoder.abstract_over(&formals, &callees);
    (formals.into_iter().cloned().collect(), cases(encoder))
}

/// The cases of Table 4. A process hangs from a place: an activation node and a process node. Where
/// the definition recurses, `hang` leaves the work for a later round.
fn cases(mut graph: Encoder<'_>) -> Encoding {
    let vocabulary = graph.vocabulary;
    while let Some((process, place)) = graph.next_process() {
        // `0` adds nothing.
        let Some((part, others)) = process.split_first() else { continue };
        // `P | Q`: both hang from the same place.
        graph.hang(others, place);
        match part.head() {
            // In a definition's body, a call is held as a variable.
            Head::Var(name, formals)
                if let Some(callee) = graph.callees.and_then(|it| it.get(name)) =>
            {
                graph.call(callee, formals.iter().zip(part.arguments().map(Part::value)), place)
            }
            // `X`: the place itself in a rule, and an opaque edge in a process.
            Head::Var(name, formals) => graph.variable(name, formals, part, place),
            // `n[P]` and `M.P`: an edge to the names, with `P` below it.
            Head::Op(operator, _) => {
                let operator = graph.operator(operator, part);
                match operator.names() {
                    Some(names) => {
                        let below = graph.edge(operator.ty, place, &names);
                        graph.hang_below(operator, below);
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
            Head::Exec(_) | Head::Bound(_) => graph.built_in(vocabulary.exec, part, place),
            Head::Hole => graph.built_in(vocabulary.hole, part, place),
            // `A(a, b)`: an opaque edge, until the engine unfolds it.
            Head::Call(callee, _) => graph.call(callee, callee.formals().zip(part.values()), place),
            // The node above has read it.
            Head::Message | Head::Quote => {}
        }
    }
    graph.finish()
}
