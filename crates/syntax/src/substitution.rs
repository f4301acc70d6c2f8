//! Free names, filling a context, and instantiating variables (Bonchi, Gadducci and Monreale,
//! section 8.1).

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    rc::Rc,
};

use crate::{
    Arg, Builder, Edit, Head, Name, Part, Process, Term,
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
        self.edit(|_, head| match head {
            Head::Hole => Edit::Replace(process.clone()),
            head => Edit::Keep(head.clone()),
        })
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

/// A node whose copy is being written.
#[derive(Default)]
struct Entered {
    /// How many nodes were open before it.
    depth: usize,
    /// Its binders, each with its tagged name.
    bindings: Vec<(Name, Message)>,
    /// The messages that it has yet to get: one that replaces a name, or `None` for one of its own.
    messages: VecDeque<Option<Message>>,
}

impl Entered {
    /// Adds the messages that come before the next of its own.
    fn flush(&mut self, out: &mut Builder) {
        while let Some(Some(message)) = self.messages.pop_front() {
            out.add_message(message.process());
        }
    }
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
        let (mut walk, mut entered) = (Walk::new(process.nodes()), vec![Entered::default()]);
        while let Some((visit, innermost)) = walk.next().zip(entered.last_mut()) {
            innermost.flush(out);
            match visit {
                Visit::Enter(node) => {
                    let (part, mut new) = (
                        process.descendant(node),
                        Entered { depth: out.depth(), ..Entered::default() },
                    );
                    if let Head::Var(..) = part.head() {
                        self.variable(part, lexical, pending, out);
                        walk.redirect(0..0);
                    } else {
                        self.open(part.head(), lexical, pending.is_some(), out, &mut new);
                    }
                    entered.push(new);
                }
                Visit::Body(node) => {
                    let inputs = process.nodes()[node].head.inputs().zip(&innermost.bindings);
                    self.seen
                        .enter(inputs.map(|(x, (_, to))| (x.clone(), Seen::Input(to.clone()))));
                    lexical.enter(innermost.bindings.drain(..));
                }
                Visit::Leave(_) => {
                    self.seen.leave();
                    lexical.leave();
                    out.close_to(entered.pop().map_or(0, |node| node.depth));
                }
            }
        }
    }

    /// Opens the copy of a node that is no variable.
    fn open(
        &mut self,
        old: &Head,
        lexical: &Scope<Message>,
        in_replacement: bool,
        out: &mut Builder,
        entered: &mut Entered,
    ) {
        let meaning = |name: &Name| match (lexical.get(name), self.seen.get(name)) {
            (Some(message), _) => Some(message),
            (None, Some(Seen::Input(message) | Seen::Pending(message))) if in_replacement => {
                Some(message)
            }
            _ => None,
        };
        if let Head::Exec(name) = old
            && let Some(path) = meaning(name)
        {
            return open_path(path.process(), out);
        }
        let mut head = old.rename(Name::clone, |name| self.tagger.tag(name));
        let tagged = head.binders().map(|name| Rc::new(Term::name(name.clone())));
        entered.bindings = old.binders().cloned().zip(tagged).collect();
        if let Head::Op(_, args) = &mut head {
            for arg in args {
                if let Arg::Name(name) = arg
                    && let Some(message) = meaning(name)
                {
                    *arg = message.process().as_name().cloned().map_or(Arg::Message, Arg::Name);
                    entered.messages.extend((*arg == Arg::Message).then(|| Some(message.clone())));
                } else if *arg == Arg::Message {
                    entered.messages.push_back(None);
                }
            }
        }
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
