//! From terms over the signature of the two Seal rule files, and back.

use std::collections::BTreeSet;

use ambigraph_syntax::{self as syntax, Arg, Builder, Head, Name as Spelling, Term};

use super::{
    limits::{self, MAX_DEPTH, MAX_SIZE, within},
    process::{Action, Location, Name, Part, Process, Verb},
};
use crate::ambients::Refusal;

const VERBS: [(&str, Verb); 4] = [
    ("output", Verb::Output),
    ("input", Verb::Input),
    ("send", Verb::Send),
    ("receive", Verb::Receive),
];

fn outside(found: &str) -> Refusal {
    Refusal::Outside { fragment: "this semantics is for the Seal calculus", found: found.into() }
}

impl Process {
    /// Reads a term of `seal` or `located-seal` that is within the [`limits`].
    pub fn from_term(term: &Term) -> Result<Process, Refusal> {
        let process = Process::from_target(term)?;
        limits::check(&process)?;
        Ok(process)
    }

    /// The same for a term that is only compared or printed, so that its transitions may be many.
    pub fn from_target(term: &Term) -> Result<Process, Refusal> {
        within(term.nodes().len(), MAX_SIZE, "operators")?;
        Reader::default().process(term.process(), 0)
    }

    /// The term, with the user's spellings wherever they capture nothing.
    pub fn to_term(&self) -> Term {
        self.to_term_avoiding(&[])
    }

    /// The term of a context, none of whose binders is spelled like one of these free `names`.
    pub fn to_term_avoiding(&self, names: &[Name]) -> Term {
        let free = self.free_names();
        let mut writer = Writer::default();
        let (opened, spelled): (Vec<Name>, Vec<Name>) = free.into_iter().partition(Name::is_fresh);
        writer.taken.extend(spelled.iter().chain(names).map(|name| name.spelling().clone()));
        writer.bind(&opened);
        writer.process(&self.private, &self.parts);
        writer.builder.finish()
    }
}

#[derive(Default)]
struct Reader {
    /// The bound names in scope, innermost last, each with whether an input binds it.
    scope: Vec<(Name, bool)>,
}

impl Reader {
    fn name(&self, spelling: &Spelling) -> Name {
        let bound = self.scope.iter().rev().find(|(name, _)| name.spelling() == spelling);
        bound.map_or_else(|| Name::free(spelling.clone()), |(name, _)| name.clone())
    }

    fn bind(&mut self, spelling: &Spelling, by_input: bool) -> Name {
        let name = Name::fresh(spelling.clone());
        self.scope.push((name.clone(), by_input));
        name
    }

    fn process(&mut self, term: syntax::Process<'_>, depth: usize) -> Result<Process, Refusal> {
        within(depth, MAX_DEPTH, "levels of nesting")?;
        term.parts().try_fold(Process::default(), |process, part| {
            let outer = self.scope.len();
            let part = self.part(part, depth + 1)?;
            self.scope.truncate(outer);
            Ok(process.par(part))
        })
    }

    fn part(&mut self, part: syntax::Part<'_>, depth: usize) -> Result<Process, Refusal> {
        match part.head() {
            Head::New(names) => {
                let names: Vec<Name> = names.iter().map(|name| self.bind(name, false)).collect();
                let body = self.process(part.body(), depth)?;
                Ok(Process { private: names, parts: Vec::new() }.par(body))
            }
            Head::Bang => {
                let body = self.process(part.body(), depth)?;
                match body.parts.as_slice() {
                    [Part::Prefix(action, _)]
                        if !action.mentions().any(|n| body.private.contains(n)) =>
                    {
                        Ok(Part::Bang(body).into())
                    }
                    _ => Err(outside("unguarded replication")),
                }
            }
            Head::Op(operator, args) => match (operator.as_str(), args.as_slice()) {
                ("seal", [Arg::Name(name)]) => {
                    let name = self.name(name);
                    Ok(self.process(part.body(), depth)?.sealed(name))
                }
                _ => {
                    let unknown = || outside(&format!("the operator `{operator}`"));
                    let action = self.action(operator, args).ok_or_else(unknown)?;
                    Ok(self.process(part.body(), depth)?.after(action))
                }
            },
            Head::Var(variable, from) => Ok(self.variable(variable, from, part)?.into()),
            Head::Hole => Ok(Part::Hole.into()),
            Head::Sum => Err(outside("choice")),
            Head::Call(..) => Err(outside("recursive calls")),
            Head::Bound(_) | Head::Quote => Err(outside("processes as messages")),
            Head::Exec(_) | Head::Message => Err(outside("capabilities")),
        }
    }

    fn action(&mut self, operator: &str, args: &[Arg]) -> Option<Action> {
        let (verb, place) = operator.split_once('_').unwrap_or((operator, ""));
        let (_, verb) = *VERBS.iter().find(|(word, _)| *word == verb)?;
        let mut args = args.iter();
        let mut next_name = || match args.next()? {
            Arg::Name(name) => Some(self.name(name)),
            _ => None,
        };
        let channel = next_name()?;
        let at = match place {
            "" => Location::Local,
            "up" => Location::Up,
            "down" => Location::Down(next_name()?),
            _ => return None,
        };
        let names = args.map(|arg| match (arg, verb) {
            (Arg::Bind(name), Verb::Input) => Some(self.bind(name, true)),
            (Arg::Name(name), Verb::Output | Verb::Send | Verb::Receive) => Some(self.name(name)),
            _ => None,
        });
        let names: Vec<Name> = names.collect::<Option<_>>()?;
        (verb != Verb::Send || names.len() == 1).then_some(Action { channel, at, verb, names })
    }

    /// An input binds its names in the variables below it, so they join the pending substitution.
    fn variable(
        &self,
        variable: &Spelling,
        from: &[Spelling],
        part: syntax::Part<'_>,
    ) -> Result<Part, Refusal> {
        let mut pending = Vec::new();
        for (from, message) in from.iter().zip(part.messages()) {
            let [syntax::Node { head: Head::Exec(to), .. }] = message.nodes() else {
                return Err(outside("capabilities"));
            };
            pending.push((from.clone(), self.name(to)));
        }
        for (name, _) in self.scope.iter().rev().filter(|(_, by_input)| *by_input) {
            if pending.iter().all(|(from, _)| from != name.spelling()) {
                pending.push((name.spelling().clone(), name.clone()));
            }
        }
        pending.sort();
        Ok(Part::Variable(variable.clone(), pending))
    }
}

#[derive(Default)]
struct Writer {
    builder: Builder,
    /// The spellings of the free names and of the bound names in scope.
    taken: BTreeSet<Spelling>,
    scope: Vec<(Name, Spelling)>,
}

impl Writer {
    fn bind(&mut self, names: &[Name]) -> Vec<Spelling> {
        let spell = |name: &Name| {
            let spelling = unused(name.spelling(), |spelling| self.taken.contains(spelling));
            self.taken.insert(spelling.clone());
            self.scope.push((name.clone(), spelling.clone()));
            spelling
        };
        names.iter().map(spell).collect()
    }

    fn unbind(&mut self, outer: usize) {
        for (_, spelling) in self.scope.drain(outer..) {
            self.taken.remove(&spelling);
        }
    }

    fn spelling(&self, name: &Name) -> Spelling {
        let bound = self.scope.iter().find(|(bound, _)| bound == name);
        bound.map_or(name.spelling(), |(_, spelling)| spelling).clone()
    }

    fn process(&mut self, private: &[Name], parts: &[Part]) {
        if private.is_empty() {
            return parts.iter().for_each(|part| self.part(part));
        }
        let outer = self.scope.len();
        let names = self.bind(private);
        self.builder.open(Head::New(names));
        parts.iter().for_each(|part| self.part(part));
        self.builder.close();
        self.unbind(outer);
    }

    fn part(&mut self, part: &Part) {
        let outer = self.scope.len();
        match part {
            Part::Prefix(action, rest) => {
                let head = self.action(action);
                self.builder.open(head);
                rest.iter().for_each(|part| self.part(part));
            }
            Part::Bang(body) => {
                self.builder.open(Head::Bang);
                // A prefix must follow `!`, so the restrictions go below it.
                if let [Part::Prefix(action, rest)] = &body.parts[..] {
                    let head = self.action(action);
                    self.builder.open(head);
                    self.process(&body.private, rest);
                    self.builder.close();
                }
            }
            Part::Seal(name, body) => {
                self.builder.open(Head::Op("seal".into(), vec![Arg::Name(self.spelling(name))]));
                self.process(&body.private, &body.parts);
            }
            Part::Variable(variable, pending) => {
                let pending = pending.iter().map(|(from, to)| (from.clone(), self.spelling(to)));
                let (from, to): (_, Vec<_>) = pending.filter(|(from, to)| from != to).unzip();
                self.builder.open(Head::Var(variable.clone(), from));
                for name in to {
                    self.builder.open(Head::Message);
                    self.builder.leaf(Head::Exec(name));
                    self.builder.close();
                }
            }
            Part::Hole => self.builder.open(Head::Hole),
        }
        self.builder.close();
        self.unbind(outer);
    }

    fn action(&mut self, action: &Action) -> Head {
        let verb = VERBS.iter().find(|(_, verb)| *verb == action.verb).map_or("", |(word, _)| word);
        let place = match action.at {
            Location::Local => "",
            Location::Up => "_up",
            Location::Down(_) => "_down",
        };
        let subject = [&action.channel].into_iter().chain(action.at.child());
        let mut args: Vec<Arg> = subject.map(|name| Arg::Name(self.spelling(name))).collect();
        if action.verb == Verb::Input {
            args.extend(self.bind(&action.names).into_iter().map(Arg::Bind));
        } else {
            args.extend(action.names.iter().map(|name| Arg::Name(self.spelling(name))));
        }
        Head::Op(format!("{verb}{place}").into(), args)
    }
}

/// `wish`, or else `wish` with the least number after it that is not `taken`.
pub fn unused(wish: &str, taken: impl Fn(&str) -> bool) -> Spelling {
    let (mut spelling, mut number) = (wish.to_string(), 0);
    while taken(&spelling) {
        number += 1;
        spelling = format!("{}{number}", wish.trim_end_matches(|c: char| c.is_ascii_digit()));
    }
    spelling.into()
}
