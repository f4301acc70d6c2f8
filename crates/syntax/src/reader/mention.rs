//! Where each word of a text occurs, and as what.

use crate::{
    Head, Kind, Name, Operator, Signature, Span,
    parser::Draft,
    walk::{Visit, Walk},
};

/// What a word is at one place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role<'a> {
    /// The `x` of `x.P`, which does nothing until a message replaces it.
    Step,
    /// The `x` of `<x>` or `<x.in a>`.
    Sent,
    /// The name that the notation of a prefix or an atom starts with, as in `a.P` and `a<b>`.
    Channel(&'a Operator),
    /// Any other name that a prefix or an atom takes.
    Argument,
    /// The name of a box, or one that is restricted.
    Declared,
    /// What an input binds, or the parameter of a definition.
    Received,
    /// A process variable.
    Variable,
    /// The use of a definition.
    Call,
}

/// One occurrence of a word.
pub(super) struct Mention<'a> {
    pub(super) role: Role<'a>,
    /// The place of the whole operator.
    pub(super) span: Span,
    /// Whether it is a prefix that is written with no continuation, as no printed name is.
    pub(super) is_last: bool,
    /// The definition that it lies in.
    pub(super) owner: Option<&'a Name>,
}

impl Mention<'_> {
    /// Whether a process starts with it, so that an operator or a definition could stand there.
    pub(super) fn leads(&self) -> bool {
        matches!(self.role, Role::Step | Role::Channel(_))
    }

    /// Whether it is the `n` of `new n.P`.
    pub(super) fn is_dotted(&self, source: &str) -> bool {
        self.role == Role::Declared && source[..self.span.end].ends_with('.')
    }

    /// Whether it is a whole process by itself.
    pub(super) fn is_alone(&self) -> bool {
        match self.role {
            Role::Channel(operator) => self.is_last && operator.is_action(),
            role => self.is_last || role == Role::Variable,
        }
    }
}

/// Shows `see` each mention of a word in `draft`, in the order of `source`.
pub(super) fn mentions<'a>(
    signature: &'a Signature,
    source: &str,
    draft: &'a Draft,
    mut see: impl FnMut(&'a Name, Mention<'a>),
) {
    let Draft { nodes, spans, abbreviations, .. } = draft;
    let mut messages = 0;
    for (owner, params, body) in abbreviations.bodies(nodes.len()) {
        let mut add = |name, role, span, is_last| see(name, Mention { role, span, is_last, owner });
        let place = owner.and_then(|name| abbreviations.place(name)).unwrap_or_default();
        params.iter().for_each(|param| add(param, Role::Received, place, false));
        for visit in Walk::within(nodes, body) {
            let (head, span, below) = match visit {
                Visit::Enter(at) => (&nodes[at].head, spans[at], nodes[at].below),
                Visit::Leave(at) if nodes[at].head == Head::Message => {
                    messages -= 1;
                    continue;
                }
                _ => continue,
            };
            let is_last = || below == 0 && !source[span.end..].trim_start().starts_with('.');
            match head {
                Head::Message => messages += 1,
                Head::Exec(name) if messages > 0 => add(name, Role::Sent, span, false),
                Head::Exec(name) => add(name, Role::Step, span, is_last()),
                Head::New(names) => names.iter().for_each(|n| add(n, Role::Declared, span, false)),
                Head::Var(name, args) => {
                    let is_call = abbreviations.is_defined(name);
                    add(name, if is_call { Role::Call } else { Role::Variable }, span, false);
                    let role = if is_call { Role::Argument } else { Role::Received };
                    args.iter().for_each(|arg| add(arg, role, span, false));
                }
                Head::Op(operator, _) => {
                    let Some(operator) = signature.operator(operator) else { continue };
                    for (index, name) in head.uses().enumerate() {
                        if operator.kind == Kind::Box {
                            add(name, Role::Declared, span, false);
                        } else if index == 0 && operator.literals().next() == Some("") {
                            let is_last = operator.kind == Kind::Prefix && is_last();
                            add(name, Role::Channel(operator), span, is_last);
                        } else {
                            add(name, Role::Argument, span, false);
                        }
                    }
                    head.binders().for_each(|name| add(name, Role::Received, span, false));
                }
                Head::Bang | Head::Sum | Head::Hole => {}
            }
        }
    }
}
