//! From and to the generic terms that the parser reads and the printer writes.

use std::{fmt, sync::LazyLock};

use ambigraph_syntax::{self as syntax, Arg, Head, RuleFile, Signature, Term, Value};

use super::{Capability, Message, Name, Process, Refusal, Step, limits};

/// The operators of the full calculus, for the parser and the printer.
pub fn signature() -> &'static Signature {
    static SIGNATURE: LazyLock<Signature> = LazyLock::new(|| {
        match ambigraph_rules::built_in("ambients").map(syntax::parse_rule_file) {
            Some(Ok(RuleFile::Calculus(file))) => file.signature,
            _ => unreachable!("`ambients` is a built-in calculus"),
        }
    });
    &SIGNATURE
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&syntax::print(signature(), &self.to_term()))
    }
}

impl Process {
    /// Reads a term over the operators `amb`, `in`, `out`, `open`, `input` and `output`.
    ///
    /// An input binds its variable in whatever replaces a process variable below it, so the `X` of
    /// `(x).X` is held as `X{x/x}`.
    pub fn from_term(term: &Term) -> Result<Process, Refusal> {
        let process = Process::from_target(term)?;
        limits::check(&process)?;
        Ok(process)
    }

    /// The same for a term that is only compared or printed, so that its transitions may be many.
    pub fn from_target(term: &Term) -> Result<Process, Refusal> {
        limits::within(term.nodes().len(), limits::MAX_SIZE, limits::SIZE)?;
        Reader::default().process(term.process())
    }

    /// The generic term, with bound names spelled so that none captures.
    pub fn to_term(&self) -> Term {
        write(&self.readable())
    }
}

#[derive(Default)]
struct Reader {
    depth: usize,
    /// The enclosing binders, each with whether it is an input.
    scope: Vec<(Name, bool)>,
}

impl Reader {
    fn process(&mut self, process: syntax::Process<'_>) -> Result<Process, Refusal> {
        let (depth, scope) = (self.depth, self.scope.len());
        let parts = process.parts().map(|part| {
            self.depth += if let Head::New(names) = part.head() { names.len() } else { 1 };
            limits::within(self.depth, limits::MAX_DEPTH, limits::DEPTH)?;
            let part = self.part(part);
            self.depth = depth;
            self.scope.truncate(scope);
            part
        });
        parts.collect()
    }

    fn part(&mut self, part: syntax::Part<'_>) -> Result<Process, Refusal> {
        Ok(match part.head() {
            Head::Op(operator, _) => self.operator(operator, part)?,
            Head::New(names) => {
                let names: Vec<Name> = names.iter().map(|name| self.bind(name, false)).collect();
                Process::restrict_all(&names, self.process(part.body())?)
            }
            Head::Bang => Process::Bang(self.process(part.body())?.into()),
            Head::Exec(x) => Process::path((&self.name(x)).into(), self.process(part.body())?),
            Head::Var(variable, names) => {
                let mut pending = Vec::new();
                for (x, message) in names.iter().zip(part.messages()) {
                    pending.push((x.clone(), self.message(message)?));
                }
                for (x, _) in self.scope.iter().rev().filter(|(_, input)| *input) {
                    if pending.iter().all(|(other, _)| other != x.spelling()) {
                        pending.push((x.spelling().clone(), x.into()));
                    }
                }
                pending.sort();
                Process::Variable(variable.clone(), pending)
            }
            Head::Hole => Process::Hole,
            Head::Call(..) => return Err(foreign("a recursive call")),
            Head::Bound(_) | Head::Quote => return Err(foreign("a process as a message")),
            Head::Sum => return Err(foreign("a choice")),
            Head::Message => return Err(foreign("a message in place of a process")),
        })
    }

    fn operator(&mut self, operator: &str, part: syntax::Part<'_>) -> Result<Process, Refusal> {
        let unknown = || foreign(format!("the operator `{operator}`"));
        let argument = match (operator, part.values().collect::<Vec<_>>().as_slice()) {
            ("input", [Value::Bind(x)]) => {
                return Ok(Process::Input(self.bind(x, true), self.process(part.body())?.into()));
            }
            (_, [Value::Name(name)]) => Message::from(&self.name(name)),
            (_, [Value::Message(message)]) => self.message(*message)?,
            _ => return Err(unknown()),
        };
        let body = self.process(part.body())?;
        let capability = Capability::ALL.into_iter().find(|c| c.keyword() == operator);
        match (operator, capability) {
            (_, Some(can)) => Ok(Process::path(Message(vec![Step::Can(can, argument)]), body)),
            ("amb", _) => Ok(Process::Amb(argument, body.into())),
            ("output", _) if body == Process::NIL => Ok(Process::Output(argument)),
            _ => Err(unknown()),
        }
    }

    /// A term holds the message `M` as the process `M.0`.
    fn message(&mut self, message: syntax::Process<'_>) -> Result<Message, Refusal> {
        let path = self.process(message)?;
        let (mut rest, mut steps) = (&path, Vec::new());
        while let Process::Action(step, then) = rest {
            steps.extend_from_slice(&step.0);
            rest = then;
        }
        if *rest == Process::NIL {
            Ok(Message(steps))
        } else {
            Err(foreign("a process as a message"))
        }
    }

    fn bind(&mut self, spelling: &syntax::Name, input: bool) -> Name {
        let name = Name::from(spelling.clone()).fresh();
        self.scope.push((name.clone(), input));
        name
    }

    fn name(&self, spelling: &syntax::Name) -> Name {
        let binder = self.scope.iter().rev().find(|(name, _)| name.spelling() == spelling);
        binder.map_or_else(|| Name::from(spelling.clone()), |(name, _)| name.clone())
    }
}

fn foreign(found: impl Into<String>) -> Refusal {
    Refusal::Outside { fragment: "the paper is about Mobile Ambients", found: found.into() }
}

fn write(process: &Process) -> Term {
    match process {
        Process::Par(parts) => parts.iter().map(write).collect(),
        Process::New(..) => {
            let (mut body, mut names) = (process, Vec::new());
            while let Process::New(name, inner) = body
                && !names.contains(name.spelling())
            {
                names.push(name.spelling().clone());
                body = inner;
            }
            Term::node(Head::New(names), write(body))
        }
        Process::Amb(name, body) => write_operator("amb", name, write(body)),
        Process::Action(step, then) => write_path(step, write(then)),
        Process::Bang(body) => Term::node(Head::Bang, write(body)),
        Process::Input(x, then) => {
            Term::node(Head::Op("input".into(), vec![Arg::Bind(x.spelling().clone())]), write(then))
        }
        Process::Output(message) => {
            Term::node(Head::Op("output".into(), vec![Arg::Message]), write_message(message))
        }
        Process::Variable(variable, pending) => {
            let changes =
                pending.iter().filter(|(x, m)| m.as_name().map(Name::spelling) != Some(x));
            let names = changes.clone().map(|(x, _)| x.clone()).collect();
            let messages = changes.map(|(_, message)| write_message(message)).collect();
            Term::node(Head::Var(variable.clone(), names), messages)
        }
        Process::Hole => Term::node(Head::Hole, Term::nil()),
    }
}

fn write_operator(operator: &str, argument: &Message, body: Term) -> Term {
    let (argument, children) = match argument.as_name() {
        Some(name) => (Arg::Name(name.spelling().clone()), body),
        None => (Arg::Message, write_message(argument).par(body)),
    };
    Term::node(Head::Op(operator.into(), vec![argument]), children)
}

fn write_path(path: &Message, then: Term) -> Term {
    path.0.iter().rfold(then, |then, step| match step {
        Step::Name(name) => Term::node(Head::Exec(name.spelling().clone()), then),
        Step::Can(capability, target) => write_operator(capability.keyword(), target, then),
    })
}

fn write_message(message: &Message) -> Term {
    Term::node(Head::Message, write_path(message, Term::nil()))
}
