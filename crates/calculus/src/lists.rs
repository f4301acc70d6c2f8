//! A rule with lists stands for one rule for each length.

use ambigraph_syntax::{Arg, Builder, Head, Located, Name, Param, Part, Process, Signature, Span};

fn is_list(name: &Name) -> bool {
    name.ends_with('*')
}

/// Whether `head` has a list among its arguments.
pub(crate) fn takes_list(head: &Head) -> bool {
    let listed = |arg: &Arg| matches!(arg, Arg::Name(name) | Arg::Bind(name) if is_list(name));
    matches!(head, Head::Op(_, args) if args.iter().any(listed))
}

/// One side of a rule, with `length` names for each list.
pub(crate) fn expand(signature: &Signature, side: &Located, length: usize) -> Located {
    let mut expansion =
        Expansion { signature, side, length, out: Builder::default(), spans: Vec::new() };
    expansion.process(side.term.process(), 0, None);
    Located { term: expansion.out.finish(), spans: expansion.spans, span: side.span }
}

struct Expansion<'a> {
    signature: &'a Signature,
    side: &'a Located,
    length: usize,
    out: Builder,
    spans: Vec<Span>,
}

/// The name at `position` of a list; any other name is itself.
fn item(name: &Name, position: Option<usize>) -> Name {
    match (name.strip_suffix('*'), position) {
        (Some(stem), Some(position)) => format!("{stem}_{}", position + 1).into(),
        _ => name.clone(),
    }
}

// The recursion is bounded by the limit on a rule's size.
impl Expansion<'_> {
    /// `each` is the position that an enclosing `us*[P]` has reached.
    fn process(&mut self, process: Process<'_>, mut index: usize, each: Option<usize>) {
        for part in process.parts() {
            if each.is_none() && self.repeats(part.head()) {
                (0..self.length).for_each(|position| self.part(part, index, Some(position)));
            } else {
                self.part(part, index, each);
            }
            index += part.process().nodes().len();
        }
    }

    /// How many of an operator's arguments come before its list parameter.
    fn singles(&self, operator: &Name) -> usize {
        let params = self.signature.operator(operator).map_or(&[][..], |operator| &operator.params);
        params
            .iter()
            .position(|param| matches!(param, Param::Names | Param::Binds))
            .unwrap_or(usize::MAX)
    }

    /// Whether a list stands where one name belongs, which asks for one part for each name.
    fn repeats(&self, head: &Head) -> bool {
        let Head::Op(operator, args) = head else { return false };
        args.iter()
            .take(self.singles(operator))
            .any(|arg| matches!(arg, Arg::Name(name) if is_list(name)))
    }

    /// The positions that `name` spreads to.
    fn spread(&self, name: &Name) -> Vec<Option<usize>> {
        if is_list(name) { (0..self.length).map(Some).collect() } else { vec![None] }
    }

    fn all(&self, name: &Name) -> impl Iterator<Item = Name> {
        self.spread(name).into_iter().map(|position| item(name, position))
    }

    fn part(&mut self, part: Part<'_>, index: usize, each: Option<usize>) {
        let head = match part.head() {
            Head::Op(operator, args) => {
                let mut spread = Vec::new();
                for (at, arg) in args.iter().enumerate() {
                    match arg {
                        Arg::Name(name) if at < self.singles(operator) => {
                            spread.push(Arg::Name(item(name, each)))
                        }
                        Arg::Name(name) => spread.extend(self.all(name).map(Arg::Name)),
                        Arg::Bind(name) => spread.extend(self.all(name).map(Arg::Bind)),
                        Arg::Message => spread.push(Arg::Message),
                    }
                }
                Head::Op(operator.clone(), spread)
            }
            Head::New(names) => Head::New(names.iter().flat_map(|name| self.all(name)).collect()),
            Head::Exec(name) => Head::Exec(item(name, each)),
            Head::Var(name, formals) => {
                Head::Var(name.clone(), formals.iter().flat_map(|name| self.all(name)).collect())
            }
            other => other.clone(),
        };
        self.out.open(head);
        self.spans.push(self.side.spans.get(index).copied().unwrap_or(self.side.span));
        match part.head() {
            Head::Var(_, formals) => {
                for (formal, message) in formals.iter().zip(part.children().parts()) {
                    for position in self.spread(formal) {
                        self.part(message, index, position.or(each));
                    }
                }
            }
            _ => self.process(part.children(), index + 1, each),
        }
        self.out.close();
    }
}
