//! Between calls and the variables that stand for them: `Cell(m)` and `Cell{m/i}`.

use std::{sync::Arc, vec};

use super::Definitions;
use crate::walk::{Visit, Walk};
use crate::{Arg, Builder, Edit, Head, Name, Term};

impl Definitions {
    /// `body` without the substitutions for names that are not free in what is called.
    pub(super) fn prune(&self, body: &Term) -> Term {
        edit_calls(body, |callee, formals, _| {
            let at = self.numbers[callee];
            let is_free =
                |name: &Name| self.word(name).is_some_and(|it| self.free[at].contains(it));
            let params = self.equations[at].params.len();
            let kept: Vec<bool> =
                (0..).zip(formals).map(|(n, it)| n < params || is_free(it)).collect();
            let formals = formals.iter().zip(&kept).filter(|(_, kept)| **kept);
            Some((Head::Var(callee.clone(), formals.map(|(it, _)| it.clone()).collect()), kept))
        })
    }

    /// `term` with a call for each variable that has the name of a definition.
    pub(crate) fn link(self: &Arc<Self>, term: &Term) -> Term {
        edit_calls(term, |callee, given, names| {
            let (callee, mut given) = (self.get(callee)?, given.iter().zip(names).peekable());
            let arg = |formal: &Name| match given.next_if(|(name, _)| *name == formal) {
                Some((_, name)) => name.cloned().map_or(Arg::Message, Arg::Name),
                None => Arg::Name(formal.clone()),
            };
            let args = callee.formals().map(arg).collect();
            Some((Head::Call(callee, args), names.iter().map(Option::is_none).collect()))
        })
    }
}

/// Edits each variable. `edit` gets its name, what it replaces, and those values that are names. It
/// gives the new head, and which of the values stay below it.
fn edit_calls(
    term: &Term,
    edit: impl Fn(&Name, &[Name], &[Option<&Name>]) -> Option<(Head, Vec<bool>)>,
) -> Term {
    let mut dropped = vec![false; term.nodes().len()];
    term.edit(|at, head| {
        let Head::Var(callee, formals) = head else {
            return if dropped[at] { Edit::Replace(Term::nil()) } else { Edit::Keep(head.clone()) };
        };
        let arguments = || term.process().descendant(at).arguments();
        // The process `x.0` is held as the name `x` is, but in a quote.
        let names =
            arguments().map(|it| it.children().as_name().filter(|_| *it.head() != Head::Quote));
        let names: Vec<_> = names.collect();
        let Some((new, kept)) = edit(callee, formals, &names) else {
            return Edit::Keep(head.clone());
        };
        let mut next = at + 1;
        for (argument, kept) in arguments().zip(kept) {
            dropped[next] = !kept;
            next += argument.process().nodes().len();
        }
        Edit::Keep(new)
    })
}

impl Term {
    /// This term with `A{m/x, a/a}` for each call `A(m)`: a variable that is given each argument.
    pub fn with_calls_as_variables(&self) -> Term {
        let (mut out, mut open) = (Builder::default(), Vec::<vec::IntoIter<Option<Term>>>::new());
        for visit in Walk::new(self.nodes()) {
            // The names that come before the next argument that is a node already.
            for name in open.last_mut().into_iter().flatten().map_while(|name| name) {
                out.add_argument(Head::Message, name.process());
            }
            match visit {
                Visit::Enter(at) => {
                    let (head, args) = match &self.nodes()[at].head {
                        Head::Call(callee, args) => (
                            Head::Var(callee.name().clone(), callee.formals().cloned().collect()),
                            &args[..],
                        ),
                        head => (head.clone(), &[][..]),
                    };
                    let name = |arg: &Arg| {
                        if let Arg::Name(it) = arg { Some(Term::name(it.clone())) } else { None }
                    };
                    open.push(Vec::from_iter(args.iter().map(name)).into_iter());
                    out.open(head);
                }
                Visit::Body(_) => {}
                Visit::Leave(_) => {
                    open.pop();
                    out.close();
                }
            }
        }
        out.finish()
    }
}
