//! Free names, filling a context, and instantiating variables (Bonchi, Gadducci and Monreale,
//! section 8.1).

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use crate::{
    Arg, Builder, Head, Name, Part, Process, Term, Value,
    hygiene::Tagger,
    walk::{Scope, Visit, Walk},
};

impl Term {
    /// The names that occur outside the scope of a binder, name variables included.
    pub fn free_names(&self) -> BTreeSet<Name> {
        let nodes = self.nodes();
        let mut bound = Scope::default();
        let mut free = BTreeSet::new();
        for visit in Walk::new(nodes) {
            match visit {
                Visit::Enter(node) => {
                    let used = nodes[node].head.uses();
                    free.extend(used.filter(|name| bound.get(name).is_none()).cloned());
                }
                Visit::Body(node) => {
                    bound.enter(nodes[node].head.binders().map(|name| (name.clone(), ())));
                }
                Visit::Leave(_) => bound.leave(),
            }
        }
        free
    }

    /// `C[P]`: this context with `process` in its hole. Binders around the hole capture.
    pub fn plug(&self, process: &Term) -> Term {
        let mut out = Builder::default();
        let mut depths = Vec::new();
        for visit in Walk::new(self.nodes()) {
            match visit {
                Visit::Enter(node) => {
                    depths.push(out.depth());
                    match &self.nodes()[node].head {
                        Head::Hole => process.parts().for_each(|part| match part.head() {
                            Head::Sum if out.in_sum() => out.extend(part.body()),
                            _ => out.extend(part.process()),
                        }),
                        head => out.open(head.clone()),
                    }
                }
                Visit::Body(_) => {}
                Visit::Leave(_) => out.close_to(depths.pop().unwrap_or(0)),
            }
        }
        out.finish()
    }

    /// Puts `processes` in place of variables and the messages `names` in place of free names, all
    /// at once, and carries out the substitutions that were pending on those variables.
    ///
    /// A restriction never captures what is put in. An input `(x).X` does bind `x` in the process
    /// that replaces `X`. A variable that is not replaced is opaque to `names`. A rule's message
    /// variable, the `M` of `<M>`, belongs among the `processes`.
    ///
    /// Terms do not know their signature, so a path that shrinks to a name, as in `(x.y)[P]` with
    /// `eps` for `y`, stays an [`Arg::Message`]. [`Process::as_name`] recognises it.
    pub fn instantiate(
        &self,
        processes: &BTreeMap<Name, Term>,
        names: &BTreeMap<Name, Term>,
    ) -> Term {
        let mut lexical = Scope::default();
        lexical.enter(names.iter().map(|(name, message)| (name.clone(), Rc::new(message.clone()))));
        let mut state =
            Instantiation { processes, seen: Scope::default(), tagger: Tagger::default() };
        let mut out = Builder::default();
        state.copy(self.process(), &mut lexical, None, &mut out);
        state.tagger.untag(out.finish())
    }
}

/// What a name stands for.
type Message = Rc<Term>;

/// How a name reaches into a process variable.
enum Seen {
    Input(Message),
    Pending(Message),
}

struct Instantiation<'a> {
    processes: &'a BTreeMap<Name, Term>,
    /// The inputs and pending substitutions around the current place.
    seen: Scope<Seen>,
    tagger: Tagger,
}

enum Task<'a> {
    Parts(Process<'a>),
    /// Copy a message of the source.
    Message(Process<'a>),
    /// Add a message that is already instantiated.
    Ready(Message),
    /// Bring the binders of a node into scope, under their tagged names.
    Bind(&'a Head, Vec<Name>),
    Unbind,
    CloseTo(usize),
}

impl Instantiation<'_> {
    /// Copies the term itself or, given the `pending` names of a variable, what replaces it. It
    /// calls itself for replacements and messages, neither of which is instantiated further.
    fn copy(
        &mut self,
        process: Process<'_>,
        lexical: &mut Scope<Message>,
        pending: Option<&[Name]>,
        out: &mut Builder,
    ) {
        let mut tasks = vec![Task::Parts(process)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Parts(process) => {
                    let Some((part, rest)) = process.split_first() else { continue };
                    tasks.extend([Task::Parts(rest), Task::CloseTo(out.depth())]);
                    match part.head() {
                        Head::Var(..) => self.variable(part, lexical, pending, out),
                        _ => self.node(part, lexical, pending.is_some(), out, &mut tasks),
                    }
                }
                Task::Message(message) => {
                    tasks.extend([Task::CloseTo(out.depth()), Task::Parts(message)]);
                    out.open(Head::Message);
                }
                Task::Ready(message) => out.add_message(message.process()),
                Task::Bind(head, tagged) => {
                    let tagged = tagged.into_iter().map(|name| Rc::new(Term::name(name)));
                    let bindings: Vec<_> = head.binders().cloned().zip(tagged).collect();
                    let inputs = bindings.iter().filter(|_| matches!(head, Head::Op(..)));
                    self.seen.enter(inputs.map(|(x, to)| (x.clone(), Seen::Input(to.clone()))));
                    lexical.enter(bindings);
                }
                Task::Unbind => {
                    self.seen.leave();
                    lexical.leave();
                }
                Task::CloseTo(depth) => out.close_to(depth),
            }
        }
    }

    /// Opens the copy of a node that is no variable, and schedules what lies below it.
    fn node<'a>(
        &mut self,
        part: Part<'a>,
        lexical: &Scope<Message>,
        in_replacement: bool,
        out: &mut Builder,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let meaning = |name: &Name| match (lexical.get(name), self.seen.get(name)) {
            (Some(message), _) => Some(message),
            (None, Some(Seen::Input(message) | Seen::Pending(message))) if in_replacement => {
                Some(message)
            }
            _ => None,
        };
        if let Head::Exec(name) = part.head()
            && let Some(path) = meaning(name)
        {
            open_path(path.process(), out);
            return tasks.push(Task::Parts(part.body()));
        }

        let mut head = part.head().rename(Name::clone, |name| self.tagger.tag(name));
        let tagged: Vec<Name> = head.binders().cloned().collect();
        if tagged.is_empty() {
            tasks.push(Task::Parts(part.body()));
        } else {
            tasks.extend([Task::Unbind, Task::Parts(part.body()), Task::Bind(part.head(), tagged)]);
        }
        let first_message = tasks.len();
        if let Head::Op(_, args) = &mut head {
            for (arg, value) in args.iter_mut().zip(part.values()) {
                match value {
                    Value::Message(message) => tasks.push(Task::Message(message)),
                    Value::Name(name) => {
                        let Some(message) = meaning(name) else { continue };
                        *arg = message.process().as_name().cloned().map_or(Arg::Message, Arg::Name);
                        if *arg == Arg::Message {
                            tasks.push(Task::Ready(message.clone()));
                        }
                    }
                    Value::Bind(_) => {}
                }
            }
        }
        tasks[first_message..].reverse();
        out.open_flat(head);
    }

    fn variable(
        &mut self,
        part: Part<'_>,
        lexical: &mut Scope<Message>,
        pending: Option<&[Name]>,
        out: &mut Builder,
    ) {
        let Head::Var(variable, own) = part.head() else { return };
        let mut substitution = Vec::new();
        for (name, message) in own.iter().zip(part.messages()) {
            let mut instance = Builder::default();
            self.copy(message, lexical, pending, &mut instance);
            substitution.push((name.clone(), Rc::new(instance.finish())));
        }

        let replacement = self.processes.get(variable);
        if let (Some(replacement), None) = (replacement, pending) {
            self.seen.enter(substitution.into_iter().map(|(x, to)| (x, Seen::Pending(to))));
            self.copy(replacement.process(), &mut Scope::default(), Some(own), out);
            return self.seen.leave();
        }
        for name in pending.unwrap_or(&[]).iter().filter(|name| !own.contains(name)) {
            if let Some(Seen::Pending(message)) = self.seen.get(name) {
                substitution.push((name.clone(), message.clone()));
            }
        }
        out.open(Head::Var(variable.clone(), Vec::new()));
        for (name, message) in substitution {
            out.add_pending(name, message.process());
        }
    }
}

/// Opens the prefixes of `path`, so that what comes next is its continuation.
fn open_path(mut path: Process<'_>, out: &mut Builder) {
    while let Some((prefix, _)) = path.split_first() {
        out.open(prefix.head().clone());
        prefix.messages().for_each(|message| out.add_message(message));
        path = prefix.body();
    }
}
