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
    /// variable, the `M` of `<M>`, belongs among the `processes`, and the value of a
    /// [`Head::Bound`] among the `names`.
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
pub(crate) type Message = Rc<Term>;

/// How a name reaches into a process variable.
enum Seen {
    Input(Message),
    /// With the head of the node that holds it.
    Pending(Head, Message),
}

struct Instantiation<'a> {
    processes: &'a BTreeMap<Name, Term>,
    /// The inputs and pending substitutions around the current place.
    seen: Scope<Seen>,
    tagger: Tagger,
}

/// A node whose copy is being written.
#[derive(Default)]
pub(crate) struct Entered {
    /// How many nodes were open before it.
    pub(crate) depth: usize,
    /// Its binders, each with its tagged name.
    pub(crate) bindings: Vec<(Name, Message)>,
    /// The messages that it has yet to get: one that replaces a name, or `None` for one of its own.
    messages: VecDeque<Option<Message>>,
}

impl Entered {
    /// A node that is not copied as it is.
    pub(crate) fn at(out: &Builder) -> Entered {
        Entered { depth: out.depth(), ..Entered::default() }
    }

    /// Opens the copy of a node that is no variable, with what its names stand for put in.
    pub(crate) fn open<'a>(
        old: &Head,
        meaning: impl Fn(&Name) -> Option<&'a Message>,
        tagger: &mut Tagger,
        out: &mut Builder,
    ) -> Entered {
        let mut entered = Entered::at(out);
        if let Head::Exec(name) | Head::Bound(name) = old
            && let Some(value) = meaning(name).map(|value| value.process())
        {
            // The process `x.0` is held as the name `x` is, and is no new name for a variable.
            let renames = |it: &&Name| it.is_capitalised() || it.untagged() == name.untagged();
            match (old, value.as_name().filter(renames)) {
                (Head::Exec(_), _) => open_path(value, out),
                (_, Some(other)) => out.open(Head::Bound(other.clone())),
                (_, None) => out.extend_flat(value),
            }
            return entered;
        }
        let mut head = old.rename(Name::clone, |name| tagger.tag(name));
        let tagged = head.binders().map(|name| Rc::new(Term::name(name.clone())));
        entered.bindings = old.binders().cloned().zip(tagged).collect();
        if let Head::Op(_, args) | Head::Call(_, args) = &mut head {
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
        entered
    }

    /// Adds the messages that come before the next of its own.
    pub(crate) fn flush(&mut self, out: &mut Builder) {
        while let Some(Some(message)) = self.messages.pop_front() {
            out.add_argument(Head::Message, message.process());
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
                    let part = process.descendant(node);
                    if let Head::Var(..) = part.head() {
                        entered.push(Entered::at(out));
                        self.variable(part, lexical, pending, out);
                        walk.redirect(0..0);
                        continue;
                    }
                    let meaning = |name: &Name| match (lexical.get(name), self.seen.get(name)) {
                        (None, Some(Seen::Input(it) | Seen::Pending(_, it))) => pending.map(|_| it),
                        (found, _) => found,
                    };
                    entered.push(Entered::open(part.head(), meaning, &mut self.tagger, out));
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

    fn variable(
        &mut self,
        part: Part<'_>,
        lexical: &mut Scope<Message>,
        pending: Option<&[Name]>,
        out: &mut Builder,
    ) {
        let Head::Var(variable, own) = part.head() else { return };
        let mut substitution = Vec::new();
        for (name, argument) in own.iter().zip(part.arguments()) {
            let mut instance = Builder::default();
            self.copy(argument.children(), lexical, pending, &mut instance);
            substitution.push((name.clone(), argument.head().clone(), Rc::new(instance.finish())));
        }

        let replacement = self.processes.get(variable);
        if let (Some(replacement), None) = (replacement, pending) {
            let pairs = substitution.into_iter();
            self.seen.enter(pairs.map(|(x, head, to)| (x, Seen::Pending(head, to))));
            self.copy(replacement.process(), &mut Scope::default(), Some(own), out);
            return self.seen.leave();
        }
        for name in pending.unwrap_or(&[]).iter().filter(|name| !own.contains(name)) {
            if let Some(Seen::Pending(head, message)) = self.seen.get(name) {
                substitution.push((name.clone(), head.clone(), message.clone()));
            }
        }
        out.open(Head::Var(variable.clone(), Vec::new()));
        for (name, head, message) in substitution {
            out.add_pending(name, head, message.process());
        }
    }
}

/// Opens the prefixes of `path`, so that what comes next is its continuation. If the first stands
/// in a sum, each does.
fn open_path(mut path: Process<'_>, out: &mut Builder) {
    let mut summed = out.in_sum();
    while let Some((prefix, _)) = path.split_first() {
        summed |= *prefix.head() == Head::Sum;
        if summed {
            out.open_flat(Head::Sum);
        }
        out.open_flat(prefix.head().clone());
        prefix.arguments().for_each(|argument| out.extend(argument.process()));
        path = prefix.body();
    }
}
