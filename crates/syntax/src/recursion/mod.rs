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

mod definition;
mod free;
mod guard;
mod link;
mod share;

use std::sync::{Arc, atomic};

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

pub use definition::Definition;
pub(crate) use guard::check_guards;
pub use share::{identify_definitions, rename_definitions, share_among, share_definitions};

use crate::{
    Diagnostic, Head, Name, Param, Signature, Term, abbreviation::Abbreviations, cursor::Cursor,
    diagnostic::quote, lexer::Lexer, notation::Notations, parser::Draft, print, shape::Shape,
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
        let (text, notations) = (format!("{text}\n0"), Notations::new(signature, false));
        let tokens = Lexer::for_process(signature, &notations.reserved).read(&text, 0)?;
        let Draft { nodes, spans, abbreviations, .. } =
            Draft::read(&notations, Cursor::new(&tokens), 0)?;
        let table = abbreviations.recursion(signature, &nodes, &spans)?;
        let mut names = abbreviations.bodies(0).into_iter().filter_map(|(name, ..)| name);
        let other = names.find(|name| table.as_ref().is_none_or(|table| !table.has(name)));
        let what = other.map_or("the text".into(), |name| quote(name));
        let span = other.and_then(|name| abbreviations.place(name)).unwrap_or_default();
        table
            .filter(|_| other.is_none())
            .ok_or_else(|| Diagnostic::new(span, format!("{what} is no recursive definition")))
    }

    /// As [`parse_verbatim`](crate::parse_verbatim), for a term that calls these and defines none.
    pub fn read(self: &Arc<Self>, signature: &Signature, text: &str) -> Result<Term, Diagnostic> {
        let notations = Notations::new(signature, false);
        let tokens = Lexer::for_process(signature, &notations.reserved).read(text, 0)?;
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
}
