//! Processes as trees in which every binder has a name of its own.

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicU64, Ordering},
};

use ambigraph_syntax::{Arg, Builder, Head, Name, Term};

/// A whole process `(new private)(body)`, or one component of a process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub(super) tag: Tag,
    pub(super) args: Vec<Argument>,
    /// The names restricted at the top of the body.
    pub private: Vec<Name>,
    /// The parallel components of the body or continuation, or the summands.
    pub body: Vec<Tree>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Tag {
    #[default]
    Process,
    Op {
        name: Name,
        is_box: bool,
        scope: bool,
    },
    Sum,
    Bang,
    /// `x.P`, whose one argument is `x`.
    Exec,
    /// A variable, with a message argument for each name that it is waiting to replace.
    Var(Name, Vec<Name>),
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Argument {
    Name(Name),
    Bind(Name),
    /// A message `M`, as the process `M.0`.
    Message(Vec<Tree>),
}

/// A simultaneous substitution of messages for names.
pub(super) type Substitution = BTreeMap<Name, Vec<Tree>>;

/// A name that no user can write and that is new on every call.
pub(super) fn fresh() -> Name {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    format!("%{}", NEXT.fetch_add(1, Ordering::Relaxed)).into()
}

/// The message that is just `name`.
pub(super) fn message(name: &Name) -> Vec<Tree> {
    vec![Tree { tag: Tag::Exec, args: vec![Argument::Name(name.clone())], ..Tree::default() }]
}

/// The name that a message is, if it is one.
pub(super) fn as_name(message: &[Tree]) -> Option<&Name> {
    match message {
        [Tree { tag: Tag::Exec, args, body, .. }] if body.is_empty() => match args.as_slice() {
            [Argument::Name(name)] => Some(name),
            _ => None,
        },
        _ => None,
    }
}

/// `M.P`, given `M.0` and `P`.
pub(super) fn concatenate(mut path: Vec<Tree>, continuation: Vec<Tree>) -> Vec<Tree> {
    let Some(first) = path.first_mut() else { return continuation };
    first.body = concatenate(std::mem::take(&mut first.body), continuation);
    path
}

impl Tree {
    /// The process `(new private)(body)`.
    pub fn process(private: Vec<Name>, body: Vec<Tree>) -> Tree {
        Tree { private, body, ..Tree::default() }
    }

    /// Whether this is a box whose body runs: one that is named by names, not by capabilities.
    pub fn runs(&self) -> bool {
        matches!(self.tag, Tag::Op { is_box: true, .. })
            && self.args.iter().all(|arg| !matches!(arg, Argument::Message(_)))
    }

    /// Whether no restriction can leave this node.
    pub(super) fn is_scope(&self) -> bool {
        matches!(self.tag, Tag::Process | Tag::Bang | Tag::Op { scope: true, .. })
    }

    /// Calls `visit` on each use of a name, free or bound.
    pub(super) fn each_use<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        for arg in &self.args {
            match arg {
                Argument::Name(name) => visit(name),
                Argument::Bind(_) => {}
                Argument::Message(path) => path.iter().for_each(|step| step.each_use(visit)),
            }
        }
        self.body.iter().for_each(|part| part.each_use(visit));
    }

    /// Whether one of `names` is used here.
    pub fn uses_any(&self, names: &[Name]) -> bool {
        let mut found = false;
        self.each_use(&mut |name| found |= names.contains(name));
        found
    }

    /// A copy with new names for all that it binds.
    pub(super) fn refreshed(&self) -> Tree {
        fn rebind(tree: &mut Tree, renaming: &mut Substitution) {
            let inputs = tree.args.iter_mut().filter_map(|arg| match arg {
                Argument::Bind(name) => Some(name),
                _ => None,
            });
            for name in inputs.chain(&mut tree.private) {
                let new = fresh();
                renaming.insert(name.clone(), message(&new));
                *name = new;
            }
            tree.body.iter_mut().for_each(|part| rebind(part, renaming));
        }
        let (mut copy, mut renaming) = (self.clone(), Substitution::new());
        rebind(&mut copy, &mut renaming);
        copy.substitute(&renaming);
        copy
    }

    /// Applies `substitution`. Nothing is captured, since no two binders share a name.
    pub(super) fn substitute(&mut self, substitution: &Substitution) {
        for arg in &mut self.args {
            match arg {
                Argument::Name(name) => {
                    if let Some(path) = substitution.get(name) {
                        *arg = Argument::of(path.clone());
                    }
                }
                Argument::Bind(_) => {}
                Argument::Message(path) => substitute_all(path, substitution),
            }
        }
        substitute_all(&mut self.body, substitution);
    }

    /// The process as a term.
    pub fn to_term(&self) -> Term {
        let mut term = Builder::default();
        self.write(&mut term);
        term.finish()
    }

    fn write(&self, term: &mut Builder) {
        let arg = |arg: &Argument| match arg {
            Argument::Name(name) => Arg::Name(name.clone()),
            Argument::Bind(name) => Arg::Bind(name.clone()),
            Argument::Message(_) => Arg::Message,
        };
        let head = match (&self.tag, self.args.as_slice()) {
            (Tag::Op { name, .. }, args) => {
                Some(Head::Op(name.clone(), args.iter().map(arg).collect()))
            }
            (Tag::Exec, [Argument::Name(name)]) => Some(Head::Exec(name.clone())),
            (Tag::Var(name, pending), _) => Some(Head::Var(name.clone(), pending.clone())),
            (Tag::Sum, _) => Some(Head::Sum),
            (Tag::Bang, _) => Some(Head::Bang),
            (Tag::Hole, _) => Some(Head::Hole),
            (Tag::Process | Tag::Exec, _) => None,
        };
        let opened = usize::from(head.is_some()) + usize::from(!self.private.is_empty());
        head.into_iter().for_each(|head| term.open(head));
        for arg in &self.args {
            if let Argument::Message(path) = arg {
                term.open(Head::Message);
                path.iter().for_each(|step| step.write(term));
                term.close();
            }
        }
        if !self.private.is_empty() {
            term.open(Head::New(self.private.clone()));
        }
        self.body.iter().for_each(|part| part.write(term));
        (0..opened).for_each(|_| term.close());
    }
}

impl Argument {
    /// What stands where a name belongs once `path` is put there.
    pub(super) fn of(path: Vec<Tree>) -> Argument {
        match as_name(&path) {
            Some(name) => Argument::Name(name.clone()),
            None => Argument::Message(path),
        }
    }
}

fn substitute_all(parts: &mut Vec<Tree>, substitution: &Substitution) {
    for mut part in std::mem::take(parts) {
        part.substitute(substitution);
        match (&part.tag, part.args.as_mut_slice()) {
            (Tag::Exec, [Argument::Message(path)]) => {
                parts.extend(concatenate(std::mem::take(path), part.body));
            }
            _ => parts.push(part),
        }
    }
}
