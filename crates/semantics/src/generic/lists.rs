//! A rule with lists stands for one rule for each length.

use ambigraph_syntax::{Arg, Head, Name, Param, Part, Process, Signature, Term};

fn is_list(name: &Name) -> bool {
    name.ends_with('*')
}

/// Whether `term` has a list among its arguments.
pub(super) fn has_lists(term: &Term) -> bool {
    term.nodes().iter().any(|node| match &node.head {
        Head::Op(_, args) => {
            args.iter().any(|arg| matches!(arg, Arg::Name(n) | Arg::Bind(n) if is_list(n)))
        }
        _ => false,
    })
}

/// Writes out every list with a given number of names.
#[derive(Clone, Copy)]
pub(super) struct Spread<'a> {
    pub(super) signature: &'a Signature,
    pub(super) length: usize,
    /// Inside a part that is repeated for each name of a list: which name.
    pub(super) index: Option<usize>,
}

impl Spread<'_> {
    pub(super) fn process(self, process: Process<'_>) -> Term {
        process.parts().map(|part| self.part(part)).collect()
    }

    fn each(self) -> impl Iterator<Item = Self> {
        (0..self.length).map(move |index| Spread { index: Some(index), ..self })
    }

    /// Once for a plain name, and once for each name of a list.
    fn over(self, name: &Name) -> Vec<Self> {
        if is_list(name) { self.each().collect() } else { vec![self] }
    }

    fn name(self, name: &Name) -> Name {
        match self.index {
            Some(index) if is_list(name) => format!("{name}{index}").into(),
            _ => name.clone(),
        }
    }

    fn part(self, part: Part<'_>) -> Term {
        let argument =
            |at: Self, it: Part<'_>| Term::node(it.head().clone(), at.process(it.children()));
        let mut messages: Term = part.arguments().map(|it| argument(self, it)).collect();
        let head = match part.head() {
            Head::Op(operator, args) => {
                let params = self.signature.operator(operator).map_or(&[][..], |op| &op.params);
                let mut spread = Vec::new();
                for (position, arg) in args.iter().enumerate() {
                    let one = matches!(params.get(position), Some(Param::Name | Param::Bind));
                    let (name, rebuild): (_, fn(Name) -> Arg) = match arg {
                        Arg::Name(name) => (name, Arg::Name),
                        Arg::Bind(name) => (name, Arg::Bind),
                        Arg::Message => {
                            spread.push(Arg::Message);
                            continue;
                        }
                    };
                    if one && is_list(name) && self.index.is_none() {
                        return self.each().map(|at| at.part(part)).collect();
                    }
                    let places = if one { vec![self] } else { self.over(name) };
                    spread.extend(places.into_iter().map(|at| rebuild(at.name(name))));
                }
                Head::Op(operator.clone(), spread)
            }
            Head::Var(variable, pending) => {
                let pairs = pending.iter().zip(part.arguments()).flat_map(|(name, it)| {
                    self.over(name).into_iter().map(move |at| (at.name(name), argument(at, it)))
                });
                let (pending, paths): (Vec<_>, Vec<_>) = pairs.unzip();
                messages = paths.into_iter().collect();
                Head::Var(variable.clone(), pending)
            }
            Head::New(names) => {
                let spread = names
                    .iter()
                    .flat_map(|name| self.over(name).into_iter().map(|at| at.name(name)));
                Head::New(spread.collect())
            }
            Head::Exec(name) => Head::Exec(self.name(name)),
            other => other.clone(),
        };
        Term::node(head, messages.par(self.process(part.body())))
    }
}
