//! From the `if` and `unless` of a rule or a barb to reasons for refusing a match.

use ambigraph_graph::Node;
use ambigraph_rewrite::Condition;
use ambigraph_syntax::{Diagnostic, Proviso, Word};

use crate::encode::{Encoding, find};
use crate::vocabulary::Vocabulary;

/// The reasons to refuse a match of `pattern` that `provisos` give.
pub(crate) fn name_conditions(
    pattern: &Encoding,
    provisos: &[Proviso<Word>],
) -> Result<Vec<Condition>, Diagnostic> {
    let node = |word: &Word| {
        let reason = match find(&pattern.bound, &word.name) {
            Some(_) => "is bound there, and a condition speaks of free names",
            None => "is not among the names that are matched",
        };
        find(&pattern.free, &word.name)
            .ok_or_else(|| Diagnostic::new(word.span, format!("`{}` {reason}", word.name)))
    };
    let condition = |proviso: &Proviso<Word>| match proviso {
        Proviso::Differ(one, other) if one.name == other.name => {
            Err(Diagnostic::new(other.span, "a name never differs from itself"))
        }
        Proviso::Differ(one, other) => Ok(Condition::Same(node(one)?, node(other)?)),
        Proviso::Free(name) => Ok(Condition::Private(node(name)?)),
    };
    provisos.iter().map(condition).collect()
}

/// `unless R knows y`.
pub(crate) fn knows(
    vocabulary: &Vocabulary,
    l: &Encoding,
    condition: &ambigraph_syntax::Condition,
) -> Result<Condition, Diagnostic> {
    let (variable, scope) = (&condition.variable, &condition.scope);
    let Some(site) = l.sites.iter().find(|site| site.name == variable.name) else {
        return Err(Diagnostic::new(
            variable.span,
            format!("the left side has no variable `{}`", variable.name),
        ));
    };
    let bodies = l.graph.edges().filter_map(|edge| {
        let ty = l.graph.edge_type(edge);
        let (_, body, names) = vocabulary.layout.split(ty, l.graph.tentacles(edge));
        let named = find(&l.free, &scope.name).is_some_and(|node| names.contains(&node));
        body.filter(|_| vocabulary.layout.shape(ty).scope && named)
    });
    match bodies.collect::<Vec<Node>>()[..] {
        [body] => Ok(Condition::Knows { region: site.place.process, scope: body }),
        _ => Err(Diagnostic::new(
            scope.span,
            format!("the left side must have exactly one `scope` box named `{}`", scope.name),
        )),
    }
}
