//! Processes as trees in which every binder has a name of its own.

use std::sync::atomic::{AtomicU64, Ordering};

use ambigraph_syntax::{Arg, Builder, Definition, Head, Kind, Name, Term};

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
    /// An operator. One that is not declared has no kind, and nothing below it runs.
    Op {
        name: Name,
        kind: Option<Kind>,
        scope: bool,
    },
    Call(Definition),
    Sum,
    Bang,
    /// `x.P`, whose one argument is `x`.
    Exec,
    /// The `X` of `a(X).X`, whose one argument is `X`.
    Bound,
    /// A variable, with an argument for each name that it is waiting to replace.
    Var(Name, Vec<Name>),
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Argument {
    Name(Name),
    Bind(Name),
    /// A message `M`, as the process `M.0`.
    Message(Vec<Tree>),
    /// A quoted process.
    Process(Tree),
}

/// A name that no user can write and that is new on every call. It [`is_unknown`] if `like` is.
pub(super) fn fresh(like: &str) -> Name {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let mark = if is_unknown(like) { "?" } else { "" };
    format!("{mark}%{}", NEXT.fetch_add(1, Ordering::Relaxed)).into()
}

/// Whether `name` may yet become any name: it is a name variable, or an input binds it.
pub(super) fn is_unknown(name: &str) -> bool {
    name.starts_with('?')
}

/// Whether `name` is one that [`fresh`] made, as every bound name is.
pub(super) fn is_bound(name: &str) -> bool {
    name.trim_start_matches('?').starts_with('%')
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
        matches!(self.tag, Tag::Op { kind: Some(Kind::Box), .. }) && self.has_names_only()
    }

    /// Whether each argument is a name. A box or a test with a path for one is stuck.
    pub(super) fn has_names_only(&self) -> bool {
        self.args.iter().all(|arg| matches!(arg, Argument::Name(_)))
    }

    pub(super) fn is_prefix(&self) -> bool {
        matches!(self.tag, Tag::Op { kind: Some(Kind::Prefix), .. } | Tag::Exec)
    }

    pub(super) fn is_test(&self) -> bool {
        matches!(self.tag, Tag::Op { kind: Some(Kind::Test(_)), .. })
    }

    /// The quoted processes among its arguments, then the components of its body.
    pub(super) fn children_mut(&mut self) -> impl Iterator<Item = &mut Tree> {
        let quoted = self.args.iter_mut().filter_map(|arg| match arg {
            Argument::Process(process) => Some(process),
            _ => None,
        });
        quoted.chain(&mut self.body)
    }

    /// Whether no restriction can leave this node. A box that is stuck is no scope.
    pub(super) fn is_scope(&self) -> bool {
        let is_box = matches!(self.tag, Tag::Op { scope: true, .. }) && self.has_names_only();
        is_box || matches!(self.tag, Tag::Process | Tag::Bang)
    }

    /// Calls `visit` on each use of a name, free or bound.
    pub(super) fn each_use<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        for arg in &self.args {
            match arg {
                Argument::Name(name) => visit(name),
                Argument::Bind(_) => {}
                Argument::Message(path) => path.iter().for_each(|step| step.each_use(visit)),
                Argument::Process(process) => process.each_use(visit),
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
            Argument::Message(_) | Argument::Process(_) => Arg::Message,
        };
        let head = match (&self.tag, self.args.as_slice()) {
            (Tag::Op { name, .. }, args) => {
                Some(Head::Op(name.clone(), args.iter().map(arg).collect()))
            }
            (Tag::Exec, [Argument::Name(name)]) => Some(Head::Exec(name.clone())),
            (Tag::Bound, [Argument::Name(name)]) => Some(Head::Bound(name.clone())),
            (Tag::Call(callee), args) => {
                Some(Head::Call(callee.clone(), args.iter().map(arg).collect()))
            }
            (Tag::Var(name, pending), _) => Some(Head::Var(name.clone(), pending.clone())),
            (Tag::Sum, _) => Some(Head::Sum),
            (Tag::Bang, _) => Some(Head::Bang),
            (Tag::Hole, _) => Some(Head::Hole),
            (Tag::Process | Tag::Exec | Tag::Bound, _) => None,
        };
        let opened = usize::from(head.is_some()) + usize::from(!self.private.is_empty());
        head.into_iter().for_each(|head| term.open(head));
        for arg in &self.args {
            let (head, parts) = match arg {
                Argument::Message(path) => (Head::Message, path.as_slice()),
                Argument::Process(process) => (Head::Quote, std::slice::from_ref(process)),
                Argument::Name(_) | Argument::Bind(_) => continue,
            };
            term.open(head);
            parts.iter().for_each(|part| part.write(term));
            term.close();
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
