//! Where each word of a text occurs, and as what.

use hashbrown::HashSet;

use crate::{Head, Kind, Name, Node, Operator, Process, Signature, Span, parser::Draft};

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
    // The node at which the outermost message ends, and the names that are a call's arguments.
    let (mut message_end, mut arguments) = (0, HashSet::new());
    for (owner, params, body) in abbreviations.bodies(nodes.len()) {
        let mut add = |name, role, span, is_last| see(name, Mention { role, span, is_last, owner });
        let place = owner.and_then(|name| abbreviations.place(name)).unwrap_or_default();
        params.iter().for_each(|param| add(param, Role::Received, place, false));
        for at in body {
            let (&Node { ref head, below }, span) = (&nodes[at], spans[at]);
            let is_last = || below == 0 && !source[span.end..].trim_start().starts_with('.');
            match head {
                Head::Message => message_end = message_end.max(at + below + 1),
                Head::Exec(name) if arguments.remove(&at) => add(name, Role::Argument, span, false),
                Head::Exec(name) if at < message_end => add(name, Role::Sent, span, false),
                Head::Exec(name) => add(name, Role::Step, span, is_last()),
                Head::New(names) => names.iter().for_each(|n| add(n, Role::Declared, span, false)),
                Head::Var(name, _) if abbreviations.is_defined(name) || name.is_empty() => {
                    if !name.is_empty() {
                        add(name, Role::Call, span, false);
                    }
                    let names = Process::of(nodes).descendant(at).messages();
                    let names = names.filter(|message| message.as_name().is_some());
                    arguments
                        .extend(names.filter_map(|name| nodes.element_offset(&name.nodes()[0])));
                }
                Head::Var(name, replaced) => {
                    add(name, Role::Variable, span, false);
                    replaced.iter().for_each(|x| add(x, Role::Received, span, false));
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
                Head::Bang
                | Head::Sum
                | Head::Hole
                | Head::Quote
                | Head::Bound(_)
                | Head::Call(..) => {}
            }
        }
    }
}
