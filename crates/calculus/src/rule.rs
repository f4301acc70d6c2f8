//! Reduction rules, and the shapes that a rule may not have.

use ambigraph_rewrite::Production;
use ambigraph_syntax::{
    Diagnostic, Head, Located, MAX_LIST, Name, RuleDecl, Signature, Term, Value,
};

use crate::lists::{expand, takes_list};
use crate::span::span;
use crate::vocabulary::Vocabulary;

/// The most operators on a rule's left side, whose subsets are all candidates for a partial match.
const MAX_LEFT: usize = 16;

/// The most nodes of either side, or of a pattern.
pub(crate) const MAX_SIDE: usize = 256;

/// One reduction rule, as terms and as a span. A rule with lists gives one for each length.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in the rule file.
    pub name: String,
    /// Its position among the file's rules.
    pub declaration: usize,
    /// Whether it was declared `extra`.
    pub extra: bool,
    /// The redex.
    pub left: Term,
    /// The reactum.
    pub right: Term,
    /// The span. `I` holds the `go` edge, the roots, the names and the places of the variables.
    pub production: Production,
    /// For each node of `L`: its name, or its variable, or `a`, `p`, `a1`, `p1` and so on.
    pub node_names: Vec<String>,
    /// For each edge of `L`, the index of the node of `left` that it encodes; `go` has none.
    pub origin: Vec<Option<usize>>,
    /// The length of its lists, if it has any.
    pub length: Option<usize>,
    /// For each node of `R`, its spelling if the rule binds it.
    pub(crate) created: Vec<Option<Name>>,
}

/// An error about the node at `index` of one side.
pub(crate) fn fault(side: &Located, index: usize, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(side.spans.get(index).copied().unwrap_or(side.span), message)
}

/// The rules that one declaration stands for.
pub(crate) fn instances(
    signature: &Signature,
    vocabulary: &Vocabulary,
    declaration: usize,
    decl: &RuleDecl,
) -> Result<Vec<Rule>, Diagnostic> {
    for side in [&decl.left, &decl.right] {
        check_side(vocabulary, side)?;
    }
    check_pattern(&decl.left)?;
    let listed = decl.left.term.nodes().iter().any(|node| takes_list(&node.head));
    if let Some(index) =
        decl.right.term.nodes().iter().position(|node| !listed && takes_list(&node.head))
    {
        return Err(fault(
            &decl.right,
            index,
            "this list is on the right alone: the left side has none",
        ));
    }
    let lengths: Vec<_> = if listed { (0..=MAX_LIST).map(Some).collect() } else { vec![None] };
    let scoped = signature.operators.iter().any(|operator| operator.scope);
    let mut rules = Vec::new();
    for length in lengths {
        let [left, right] =
            [&decl.left, &decl.right].map(|side| expand(signature, side, length.unwrap_or(0)));
        let known =
            |side: &Located| side.term.nodes().iter().all(|node| vocabulary.has_type(&node.head));
        // Beside other names, the longest lists do not fit.
        if !known(&left) || !known(&right) {
            break;
        }
        if left.term.nodes().len() != decl.left.term.nodes().len() {
            return Err(Diagnostic::new(
                left.span,
                "on the left, a list must be an operator's list argument",
            ));
        }
        rules.push(Rule { declaration, length, ..span(vocabulary, decl, left, right, scoped)? });
    }
    Ok(rules)
}

fn check_side(vocabulary: &Vocabulary, side: &Located) -> Result<(), Diagnostic> {
    let nodes = side.term.nodes();
    if nodes.len() > MAX_SIDE {
        return Err(Diagnostic::new(
            side.span,
            format!("a side of a rule may have at most {MAX_SIDE} parts"),
        ));
    }
    for (index, part) in side.term.process().descendants().enumerate() {
        let messages = part.values().filter(|value| matches!(value, Value::Message(_))).count();
        let reason = match part.head() {
            Head::Hole => "a rule has no hole: its context is implied",
            Head::Op(operator, _) if messages > usize::from(vocabulary.sends(operator)) => {
                "in a rule, only a name may stand where a name belongs"
            }
            Head::Sum
                if part.body().parts().all(|summand| matches!(summand.head(), Head::Var(..))) =>
            {
                "a sum in a rule needs at least one prefix"
            }
            Head::Message
                if part.children().nodes().len() > 1
                    && part
                        .children()
                        .nodes()
                        .iter()
                        .any(|node| matches!(node.head, Head::Var(..))) =>
            {
                "a message variable must be the whole message"
            }
            _ => continue,
        };
        return Err(fault(side, index, reason));
    }
    Ok(())
}

/// Checks what is to be matched: a left side, or a barb.
pub(crate) fn check_pattern(side: &Located) -> Result<(), Diagnostic> {
    let mut operators = 0;
    for (index, node) in side.term.nodes().iter().enumerate() {
        let reason = match &node.head {
            Head::New(_) => {
                "a restriction cannot be matched: a name in a rule stands for private names too"
            }
            Head::Bang => "a replication cannot be matched: a rule sees the copies of its body",
            Head::Var(_, formals) if !formals.is_empty() => "a substitution belongs on the right",
            Head::Var(..) | Head::Message => continue,
            _ => {
                operators += 1;
                continue;
            }
        };
        return Err(fault(side, index, reason));
    }
    match operators {
        0 => Err(Diagnostic::new(side.span, "there is no operator here to match")),
        1..=MAX_LEFT => Ok(()),
        _ => Err(Diagnostic::new(
            side.span,
            format!("at most {MAX_LEFT} operators can be matched at once"),
        )),
    }
}
