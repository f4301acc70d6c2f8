//! What shows only once abbreviations are expanded: what is summed and what is replicated.

use hashbrown::HashMap;

use crate::{
    Definitions, Diagnostic, Head, Name, Part, Process, Replication, Signature, Span, Term,
    limits::{MAX_REPLICATION_DEPTH, MAX_WAITING, exceeded},
    recursion::Equation,
    walk::{Visit, Walk},
};

/// What a call of a recursive definition comes to once it runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    lead: Lead,
    /// Whether it is a sum of prefixes with nothing around them, as guarded replication asks.
    is_plain: bool,
    /// The parameters that stand as summands in its body.
    summed: Vec<Name>,
}

/// What a process is, below its restrictions and tests.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Lead {
    /// `0`, a sum or a variable.
    Summand,
    /// Whatever this bound variable stands for.
    Bound(Name),
    #[default]
    Other,
}

pub(crate) fn not_a_summand(span: Span) -> Diagnostic {
    let reason = "choice is guarded: only prefixed processes can stand beside `+`, \
                  and no box or parallel composition";
    Diagnostic::new(span, reason)
}

/// Checks terms whose calls are still variables.
pub(crate) struct Shapes<'a> {
    signature: &'a Signature,
    equations: &'a [Equation],
    numbers: Option<&'a HashMap<Name, usize>>,
}

/// Finds the shape of each definition, and checks its body. In `order`, each comes after those that
/// run when it does.
pub(crate) fn learn_shapes(
    signature: &Signature,
    equations: &mut [Equation],
    spans: &[Vec<Span>],
    order: &[usize],
) -> Result<(), Diagnostic> {
    let numbers = &equations.iter().map(|it| it.name.clone()).zip(0..).collect();
    for &at in order {
        let (shapes, body) =
            (Shapes { signature, equations, numbers: Some(numbers) }, equations[at].body.process());
        let (lead, is_plain) = (shapes.lead(body), shapes.is_plain(body));
        equations[at].shape = Shape { lead, is_plain, summed: Vec::new() };
    }
    // A parameter that is a summand makes one of each argument, which may be a parameter again.
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &at in order {
            let (shapes, Equation { body, params, .. }) =
                (Shapes { signature, equations, numbers: Some(numbers) }, &equations[at]);
            let is_parameter = |name: &Name| params.iter().any(|(param, _)| param == name);
            let summed = shapes.check_body(body, &spans[at], is_parameter)?;
            has_grown |= summed.len() > equations[at].shape.summed.len();
            equations[at].shape.summed = summed;
        }
    }
    Ok(())
}

impl<'a> Shapes<'a> {
    pub(crate) fn new(signature: &'a Signature, table: Option<&'a Definitions>) -> Self {
        let equations = table.map_or(&[][..], Definitions::equations);
        Shapes { signature, equations, numbers: table.map(Definitions::numbers) }
    }

    fn shape(&self, head: &Head) -> Option<&'a Shape> {
        Some(&self.equations[*self.numbers?.get(head.variable()?)?].shape)
    }

    fn lead(&self, mut process: Process<'_>) -> Lead {
        while let Some((part, rest)) = process.split_first() {
            process = match (part.head(), self.shape(part.head()).map(|shape| &shape.lead)) {
                _ if !rest.is_nil() => return Lead::Other,
                (_, Some(Lead::Bound(param))) => argument(part, param),
                (_, Some(lead)) => return lead.clone(),
                (Head::Bound(name), _) => return Lead::Bound(name.clone()),
                (Head::Sum | Head::Var(..) | Head::Hole, _) => break,
                (head, _) if self.signature.is_prefix(head) => break,
                (head, _) if matches!(head, Head::New(_)) || self.signature.is_test(head) => {
                    part.body()
                }
                _ => return Lead::Other,
            };
        }
        Lead::Summand
    }

    fn is_plain(&self, process: Process<'_>) -> bool {
        let is_plain = |part: Part<'_>, in_sum: bool| match self.shape(part.head()) {
            Some(shape) => shape.is_plain,
            None if matches!(part.head(), Head::Var(..) | Head::Hole) => in_sum,
            None => self.signature.is_prefix(part.head()),
        };
        match process.split_first().filter(|(_, rest)| rest.is_nil()) {
            Some((sum, _)) if *sum.head() == Head::Sum => {
                sum.body().parts().all(|it| is_plain(it, true))
            }
            only => only.is_some_and(|(part, _)| is_plain(part, false)),
        }
    }

    pub(crate) fn check(&self, term: &Term, spans: &[Span]) -> Result<(), Diagnostic> {
        self.check_body(term, spans, |_| false)?;
        self.check_variables(term, spans)
    }

    /// Also gives the parameters that stand as summands.
    fn check_body(
        &self,
        term: &Term,
        spans: &[Span],
        is_parameter: impl Fn(&Name) -> bool,
    ) -> Result<Vec<Name>, Diagnostic> {
        let (nodes, mut summed, mut replications) = (term.nodes(), Vec::new(), Vec::new());
        let mut summand = |process: Process<'_>| match self.lead(process) {
            Lead::Summand => Ok(()),
            Lead::Bound(name) if is_parameter(&name) => {
                summed.extend(Some(name.clone()).filter(|_| !summed.contains(&name)));
                Ok(())
            }
            _ => Err(not_a_summand(spans[nodes.element_offset(&process.nodes()[0]).unwrap_or(0)])),
        };
        for (at, part) in term.process().descendants().enumerate() {
            match (part.head(), self.shape(part.head())) {
                (Head::Sum, _) => part.body().parts().try_for_each(|it| summand(it.process()))?,
                (_, Some(shape)) => {
                    shape.summed.iter().try_for_each(|param| summand(argument(part, param)))?;
                }
                (Head::Bang, _) => {
                    while replications.pop_if(|end| *end < at).is_some() {}
                    replications.push(at + nodes[at].below);
                    if replications.len() > MAX_REPLICATION_DEPTH {
                        return Err(exceeded(
                            spans[at],
                            MAX_REPLICATION_DEPTH,
                            "nested replications",
                        ));
                    }
                    if self.signature.replication == Replication::Guarded
                        && !self.is_plain(part.body())
                    {
                        let message =
                            "replication is guarded in this calculus: a prefix must follow `!`";
                        return Err(Diagnostic::new(spans[at], message));
                    }
                }
                _ => {}
            }
        }
        Ok(summed)
    }

    /// A variable waits for each name that an input above it binds, which can square a term's size.
    fn check_variables(&self, term: &Term, spans: &[Span]) -> Result<(), Diagnostic> {
        let is_variable = |head: &Head| head.variable().is_some() && self.shape(head).is_none();
        if !term.heads().any(is_variable) {
            return Ok(());
        }
        let nodes = term.nodes();
        let inputs = |node: usize| nodes[node].head.inputs();
        let (mut bound, mut waiting) = (HashMap::<&Name, usize>::new(), 0);
        for visit in Walk::new(nodes) {
            match visit {
                Visit::Enter(node) if is_variable(&nodes[node].head) => {
                    waiting += bound.len();
                    if waiting > MAX_WAITING {
                        let what = "pairs of a process variable and an input above it";
                        return Err(exceeded(spans[node], MAX_WAITING, what));
                    }
                }
                Visit::Enter(_) => {}
                Visit::Body(node) => inputs(node).for_each(|x| *bound.entry(x).or_default() += 1),
                Visit::Leave(node) => {
                    for name in inputs(node) {
                        bound.entry(name).and_replace_entry_with(|_, n| (n > 1).then(|| n - 1));
                    }
                }
            }
        }
        Ok(())
    }
}

/// What a call gives for `param`.
fn argument<'a>(call: Part<'a>, param: &Name) -> Process<'a> {
    let formals = if let Head::Var(_, formals) = call.head() { &formals[..] } else { &[] };
    let found = formals.iter().zip(call.messages()).find(|(formal, _)| *formal == param);
    found.map_or(Process::of(&[]), |(_, argument)| argument)
}
