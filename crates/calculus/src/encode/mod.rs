//! From terms to graphs (Bonchi, Gadducci and Monreale, Definition 5.1).

mod call;
mod encoder;
mod encoding;
mod scope;
mod stuck;
mod variable;

use ambigraph_syntax::{Definition, Head, Name, Term};

use self::encoder::Encoder;
pub(crate) use self::encoding::{Encoding, Holds, Mode, ROOTS, Replacement, Site};
use crate::vocabulary::Vocabulary;

/// Says which free names of definitions are the same constant at every call, and need no edge there.
pub(crate) type Constant<'a> = &'a dyn Fn(&Name) -> bool;

/// `⟦P⟧ ⊗ go`.
pub(crate) fn encode(vocabulary: &Vocabulary, term: &Term, mode: Mode) -> Encoding {
    encode_with(vocabulary, term, mode, &|_| false)
}

pub(crate) fn encode_with(
    vocabulary: &Vocabulary,
    term: &Term,
    mode: Mode,
    is_constant: Constant<'_>,
) -> Encoding {
    cases(Encoder::new(vocabulary, term, mode), is_constant)
}

/// The formal names that a call of `definition` has edges for, and its body. They are its first names.
pub(crate) fn encode_body(
    vocabulary: &Vocabulary,
    definition: &Definition,
    is_constant: Constant<'_>,
) -> (Vec<Name>, Encoding) {
    let (body, params) = (definition.body(), definition.params().len());
    let formals =
        definition.formals().enumerate().filter(|&(at, it)| at < params || !is_constant(it));
    let formals: Vec<Name> = formals.map(|(_, name)| name.clone()).collect();
    let mut encoder = Encoder::new(vocabulary, &body, Mode::Process);
    encoder.abstract_over(&formals);
    let encoding = cases(encoder, is_constant);
    (formals, encoding)
}

/// The cases of Table 4. A process hangs from a place: an activation node and a process node. Where
/// the definition recurses, `hang` leaves the work for a later round.
fn cases(mut graph: Encoder<'_>, is_constant: Constant<'_>) -> Encoding {
    let vocabulary = graph.vocabulary;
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
            Head::Call(callee, _) => graph.call(callee, part, place, is_constant),
            // The node above has read it.
            Head::Message | Head::Quote => {}
        }
    }
    graph.finish()
}
