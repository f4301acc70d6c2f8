//! Reduction rules, and the shapes that a rule may not have.

use ambigraph_graph::Node;
use ambigraph_rewrite::Production;
use ambigraph_syntax::{
    Diagnostic, Head, Kind, Located, MAX_LIST, Name, Param, RuleDecl, Signature, Term, Value,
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
    /// The free names of `left`, with their nodes. A bound name may be spelled as one of them.
    pub(crate) free: Vec<(Name, Node)>,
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
    check_pattern(signature, &decl.left)?;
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
    let sent =
        |operator| vocabulary.params(operator).iter().filter(|it| **it == Param::Message).count();
    for (index, part) in side.term.process().descendants().enumerate() {
        let messages = part.values().filter(|value| matches!(value, Value::Message(_))).count();
        let reason = match part.head() {
            Head::Hole => "a rule has no hole: its context is implied",
            Head::Op(operator, _) if messages > sent(operator) => {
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
pub(crate) fn check_pattern(signature: &Signature, side: &Located) -> Result<(), Diagnostic> {
    let mut operators = 0;
    for (index, node) in side.term.nodes().iter().enumerate() {
        let reason = match &node.head {
            Head::New(_) => {
                "a restriction cannot be matched: a name in a rule stands for private names too"
            }
            Head::Bang => "a replication cannot be matched: a rule sees the copies of its body",
            Head::Var(_, formals) if !formals.is_empty() => "a substitution belongs on the right",
            head if signature.is_test(head) => {
                "a test cannot be matched: it is decided without a step"
            }
            Head::Var(..) | Head::Message | Head::Quote => continue,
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

/// Under how many prefixes `pattern` looks: for an operator or, if it is `exact`, for nothing more.
pub(crate) fn reach(signature: &Signature, pattern: &Term, exact: bool) -> u32 {
    let (mut deepest, mut places) = (0, vec![(pattern.process(), 0)]);
    while let Some((place, depth)) = places.pop() {
        let is_operator = |head: &Head| head.variable().is_none() && head.callee().is_none();
        let operators = || place.parts().filter(|part| is_operator(part.head()));
        if operators().next().is_some() || exact && place.is_nil() {
            deepest = deepest.max(depth);
        }
        for part in operators() {
            let depth = depth + u32::from(signature.guards(part.head()));
            let quotes = part.arguments().filter(|argument| *argument.head() == Head::Quote);
            places.extend(quotes.map(|quote| (quote.children(), depth)));
            let has_body = signature.kind(part.head()) != Some(Kind::Atom);
            places.extend(has_body.then_some((part.body(), depth)));
        }
    }
    deepest
}
