//! Recursive definitions, and calls of them (Milner, *Communicating and Mobile Systems*, 3.4).
//!
//! A call has an argument for each parameter and for each free name of the body, so that binders
//! and substitutions treat it as they treat any operator. With `let Cell(i) = i.'o.Cell(i)`:
//!
//! ```text
//! written        its arguments for i and o
//! Cell(a)        a, o
//! Cell(a){m/o}   a, m
//! ```
//!
//! A ring of 10,000 definitions may have 10,000 free names in each. So a body is stored with its
//! calls as variables that list only what is replaced, and is *linked* when it is asked for.

mod free;
mod guard;
mod share;

use std::{
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    sync::{Arc, atomic},
};

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

pub(crate) use guard::check_guards;
pub use share::{identify_definitions, share_definitions};

use crate::{
    Arg, Diagnostic, Edit, Head, Name, Names, Param, Signature, Span, Term,
    abbreviation::Abbreviations, cursor::Cursor, diagnostic::quote, hygiene::untag, lexer::lex,
    notation::Notations, parser::Draft, print, shape::Shape,
};

/// `Name(params) = body`, with tags on the body's binders and variables for its calls.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Equation {
    pub(crate) name: Name,
    pub(crate) params: Vec<(Name, Param)>,
    pub(crate) body: Term,
    pub(crate) shape: Shape,
}

impl Equation {
    pub(crate) fn new(name: Name, params: Vec<(Name, Param)>, body: Term) -> Equation {
        Equation { name, params, body, shape: Shape::default() }
    }
}

/// The recursive definitions of one input. All calls in a term are of one such table.
pub struct Definitions {
    /// Tells tables apart.
    serial: u64,
    equations: Vec<Equation>,
    numbers: HashMap<Name, usize>,
    /// Every spelling in it. The free names come first, in order.
    words: Vec<Name>,
    word_numbers: HashMap<Name, usize>,
    /// For each definition, the words that are free in it.
    free: Vec<FixedBitSet>,
    /// The free names that are replaced at some call in a body.
    replaced: HashSet<Name>,
}

/// One recursive definition. Cloning one is cheap.
#[derive(Clone)]
pub struct Definition {
    table: Arc<Definitions>,
    number: u32,
}

impl Definitions {
    pub(crate) fn new(equations: Vec<Equation>) -> Result<Arc<Definitions>, Diagnostic> {
        static TABLES: atomic::AtomicU64 = atomic::AtomicU64::new(0);
        let numbers = equations.iter().map(|it| it.name.clone()).zip(0..).collect();
        let (words, free) = free::free_names(&equations, &numbers)?;
        let (serial, replaced) = (TABLES.fetch_add(1, atomic::Ordering::Relaxed), HashSet::new());
        let word_numbers = words.iter().cloned().zip(0..).collect();
        let mut table =
            Definitions { serial, equations, numbers, words, word_numbers, free, replaced };
        for at in 0..table.equations.len() {
            let Equation { name, params, body, .. } = &table.equations[at];
            let body = table.prune(body);
            let binders = body.heads().flat_map(Head::binders).map(|it| Name::from(it.untagged()));
            let own = [name.clone()].into_iter().chain(params.iter().map(|(it, _)| it.clone()));
            for word in own.chain(binders).collect::<Vec<_>>() {
                table.word_numbers.entry(word.clone()).or_insert_with(|| {
                    table.words.push(word);
                    table.words.len() - 1
                });
            }
            for head in body.heads() {
                if let Head::Var(callee, formals) = head {
                    let params = table.equations[table.numbers[callee]].params.len();
                    table.replaced.extend(formals[params..].iter().cloned());
                }
            }
            table.equations[at].body = body;
        }
        Ok(Arc::new(table))
    }

    /// Reads what [`Definitions::print`] wrote.
    pub fn parse(signature: &Signature, text: &str) -> Result<Arc<Definitions>, Diagnostic> {
        let (tokens, notations) = (lex(&format!("{text}\n0"))?, Notations::new(signature, false));
        let Draft { nodes, spans, abbreviations, .. } =
            Draft::read(&notations, Cursor::new(&tokens), 0)?;
        let table = abbreviations.recursion(signature, &nodes, &spans)?;
        let mut names = abbreviations.bodies(0).into_iter().filter_map(|(name, ..)| name);
        let other = names.find(|name| table.as_ref().is_none_or(|table| !table.has(name)));
        let what = other.map_or("the text".into(), |name| quote(name));
        let span = other.and_then(|name| abbreviations.place(name)).unwrap_or(Span::default());
        table
            .filter(|_| other.is_none())
            .ok_or_else(|| Diagnostic::new(span, format!("{what} is no recursive definition")))
    }

    /// As [`parse_verbatim`](crate::parse_verbatim), for a term that calls these and defines none.
    pub fn read(self: &Arc<Self>, signature: &Signature, text: &str) -> Result<Term, Diagnostic> {
        let (tokens, notations) = (lex(text)?, Notations::new(signature, false));
        let cursor = Cursor::new(&tokens);
        if cursor.is_word("let") {
            return Err(cursor.expected("a process"));
        }
        Draft::read_with(&notations, cursor, Abbreviations::of(self))?.expand(signature)
    }

    /// One `let` on each line.
    pub fn print(self: &Arc<Self>, signature: &Signature) -> String {
        let line = |definition: Definition| {
            let params: Vec<&str> = definition.params().iter().map(|(it, _)| it.as_str()).collect();
            let params =
                if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) };
            format!(
                "let {}{params} = {};\n",
                definition.name(),
                print(signature, &definition.body())
            )
        };
        self.iter().map(line).collect()
    }

    /// Each definition, in the order of the text.
    pub fn iter(self: &Arc<Self>) -> impl ExactSizeIterator<Item = Definition> {
        (0..self.equations.len() as u32).map(|number| Definition { table: self.clone(), number })
    }

    /// The definition of this name.
    pub fn get(self: &Arc<Self>, name: &str) -> Option<Definition> {
        Some(Definition { table: self.clone(), number: *self.numbers.get(name)? as u32 })
    }

    /// Every spelling in them, once.
    pub fn words(&self) -> &[Name] {
        &self.words
    }

    /// The position of `name` among the [`Definitions::words`].
    pub fn word(&self, name: &str) -> Option<usize> {
        self.word_numbers.get(name).copied()
    }

    /// The free names that some body replaces in a call.
    pub fn replaced(&self) -> impl Iterator<Item = &Name> {
        self.replaced.iter()
    }

    /// The nodes of all bodies. A call is a variable here, and a bound name is not as it is spelled.
    pub fn heads(&self) -> impl Iterator<Item = &Head> {
        self.equations.iter().flat_map(|equation| equation.body.heads())
    }

    pub(crate) fn equations(&self) -> &[Equation] {
        &self.equations
    }

    pub(crate) fn numbers(&self) -> &HashMap<Name, usize> {
        &self.numbers
    }

    pub(crate) fn has(&self, name: &Name) -> bool {
        self.numbers.contains_key(name)
    }

    /// The free names of a definition, in order.
    pub(crate) fn free(&self, name: &Name) -> impl Iterator<Item = &Name> + use<'_> {
        self.free[self.numbers[name]].ones().map(|word| &self.words[word])
    }

    /// `body` without the substitutions for names that are not free in what is called.
    fn prune(&self, body: &Term) -> Term {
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
        let names: Vec<_> = arguments().map(|it| it.children().as_name()).collect();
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

impl Definition {
    fn equation(&self) -> &Equation {
        &self.table.equations[self.number as usize]
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.equation().name
    }

    /// Its parameters, each of which takes a [`Param::Name`] or a [`Param::Process`].
    pub fn params(&self) -> &[(Name, Param)] {
        &self.equation().params
    }

    /// What a call has arguments for: its parameters, and then its other free names in order.
    pub fn formals(&self) -> impl Iterator<Item = &Name> {
        self.params().iter().map(|(name, _)| name).chain(self.table.free(self.name()))
    }

    /// What it stands for. The free names of that are among the [`Definition::formals`].
    pub fn body(&self) -> Term {
        untag(&self.table.link(&self.equation().body))
    }

    /// The same as it is stored: a call is a variable, which lists its parameters and then the
    /// names that it replaces, and a bound name has a [tag](Name::untagged).
    pub fn unlinked_body(&self) -> &Term {
        &self.equation().body
    }

    /// Its parameters, and then those of its free names that are among `names`, in order.
    pub fn formals_among<'a>(&'a self, names: &'a Names) -> Vec<&'a Name> {
        let (free, params) =
            (&self.table.free[self.number()], self.params().iter().map(|(it, _)| it));
        if free.count_ones(..) < names.len() {
            return params
                .chain(self.table.free(self.name()).filter(|it| names.contains(*it)))
                .collect();
        }
        params
            .chain(
                names
                    .iter()
                    .filter(|it| self.table.word(it).is_some_and(|word| free.contains(word))),
            )
            .collect()
    }

    /// The definitions that were read with it.
    pub fn table(&self) -> &Arc<Definitions> {
        &self.table
    }

    /// Its position among those.
    pub fn number(&self) -> usize {
        self.number as usize
    }

    fn identity(&self) -> (u64, u32) {
        (self.table.serial, self.number)
    }
}

impl Term {
    /// The definitions that its calls are of, if it has a call.
    pub fn definitions(&self) -> Option<&Arc<Definitions>> {
        self.heads().find_map(Head::callee).map(Definition::table)
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Definition {}

impl PartialOrd for Definition {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Definition {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name(), f)
    }
}
