//! Reading what a person wrote. A few spellings are corrected; any other text keeps its meaning,
//! and gets a warning if that is probably not what was meant.

mod advice;
mod mention;
mod slips;
mod spelling;

use std::cell::LazyCell;

use hashbrown::HashSet;

use crate::{
    Diagnostic, GraphText, Head, Name, Signature, Span, Term,
    cursor::Cursor,
    diagnostic::quote,
    lexer::{Lexeme, Token, lex},
    notation::Notations,
    parser::Draft,
};
use slips::Slips;
pub use spelling::is_letter;
use spelling::{Lookalikes, corrected, is_nil};

/// A term that was read, and what looked like a slip in it.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The term, with its abbreviations expanded.
    pub term: Term,
    /// What is allowed but probably not meant, once for each word.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a process or a context, after any `let` definitions.
pub fn parse(signature: &Signature, source: &str) -> Result<Parsed, Diagnostic> {
    Reader::default().process(signature, source)
}

/// Reads a term that a program stored. No word is corrected, so a channel `τ` stays a channel.
pub fn parse_verbatim(signature: &Signature, source: &str) -> Result<Term, Diagnostic> {
    let (tokens, notations) = (lex(source)?, Notations::new(signature, false));
    let mut draft = Draft::read(&notations, Cursor::new(&tokens), 0)?;
    draft.abbreviations.resolve_paths(signature, &mut draft.nodes, &draft.spans)?;
    draft.expand(signature)
}

/// Reads the inputs of one command, each in the light of those before it.
#[derive(Debug, Default)]
pub struct Reader {
    lookalikes: Lookalikes,
    /// The words that the processes so far have defined, and those that they left as variables.
    defined: HashSet<Name>,
    variables: HashSet<Name>,
    /// The text of the last process's definitions.
    definitions: String,
}

impl Reader {
    /// Reads a process or a context, after any `let` definitions.
    pub fn process(&mut self, signature: &Signature, source: &str) -> Result<Parsed, Diagnostic> {
        self.read(signature, source, None)
    }

    /// Reads a pattern, which may use the definitions of the last process, or replace them.
    pub fn pattern(&mut self, signature: &Signature, source: &str) -> Result<Parsed, Diagnostic> {
        let (text, offset) = (self.definitions.clone() + source, self.definitions.len());
        let own = |mut diagnostic: Diagnostic| {
            let Span { start, end } = diagnostic.span;
            diagnostic.span =
                Span { start: start.saturating_sub(offset), end: end.saturating_sub(offset) };
            diagnostic
        };
        let Parsed { term, warnings } = self.read(signature, &text, Some(offset)).map_err(own)?;
        Ok(Parsed { term, warnings: warnings.into_iter().map(own).collect() })
    }

    /// If `source` is a pattern, `pattern` says where it starts, after the inherited definitions.
    fn read(
        &mut self,
        signature: &Signature,
        source: &str,
        pattern: Option<usize>,
    ) -> Result<Parsed, Diagnostic> {
        let (notations, offset) = (Notations::new(signature, false), pattern.unwrap_or(0));
        let mut tokens = lex(source)?;
        for token in &mut tokens {
            if let Lexeme::Word(word) = &mut token.lexeme {
                correct(word, |word| notations.reserved.contains(word));
            }
        }
        let mut draft = Draft::read(&notations, Cursor::new(&tokens), offset)
            .map_err(|error| advice::add(error, &notations, source, &tokens))?;
        draft.abbreviations.resolve_paths(signature, &mut draft.nodes, &draft.spans)?;

        let own_words = || words(&tokens).filter(|(_, span)| span.start >= offset);
        let reserved = notations.reserved.iter().map(|word| (word, Span::default()));
        self.lookalikes_among(reserved);
        let mut found = self.lookalikes_among(own_words());
        let slips = Slips::new(&notations, source, &draft);
        found.extend(slips.of_names(offset));
        if pattern.is_none() {
            found.extend(slips.of_variables(&mut self.defined, &mut self.variables));
            self.definitions = source[..draft.definitions_end].into();
        }
        let restrictions = slips.of_restrictions();
        drop(slips);
        let term = draft.expand(signature)?;
        let free = LazyCell::new(|| term.free_names());
        found.extend(restrictions.into_iter().filter(|(name, _)| free.contains(name)));
        if pattern.is_some() {
            found.extend(wildcards(signature, &term, own_words()));
        }
        Ok(Parsed { term, warnings: once_each(found) })
    }

    /// Corrects the words of `graph`, except those that its grammar has `declared`, and gives the
    /// warnings.
    pub fn graph(
        &mut self,
        graph: &mut GraphText,
        declared: impl Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let GraphText { interface, nodes, edges, merges } = graph;
        let mut found = Vec::new();
        if let ([], [(word, None)], []) = (&interface[..], &nodes[..], &edges[..])
            && (is_nil(&word.name) || word.name.eq_ignore_ascii_case("empty"))
        {
            let message = format!("{} is a node: the empty graph is `0`", quote(&word.name));
            found.push((word.name.clone(), Diagnostic::new(word.span, message)));
        }
        let mut names = Vec::new();
        for (node, sort) in interface.iter_mut().chain(nodes) {
            sort.iter_mut().for_each(|sort| correct(&mut sort.name, &declared));
            names.push(node);
        }
        for edge in edges {
            correct(&mut edge.name.name, &declared);
            names.extend(&mut edge.nodes);
        }
        names.extend(merges.iter_mut().flat_map(|(a, b)| [a, b]));
        names.iter_mut().for_each(|node| correct(&mut node.name, |_| false));
        found.extend(self.lookalikes_among(names.iter().map(|node| (&node.name, node.span))));
        once_each(found)
    }

    /// ASCII is met first, so that a warning points at the odd word of a pair.
    fn lookalikes_among<'a>(&mut self, words: impl Iterator<Item = (&'a Name, Span)>) -> Vec<Slip> {
        let (mut slips, mut others, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let mut meet = |(word, span): (&Name, Span)| {
            let message = self.lookalikes.meet(word);
            slips.extend(message.map(|message| (word.clone(), Diagnostic::new(span, message))));
        };
        for (word, span) in words {
            if word.is_ascii() {
                meet((word, span));
            } else if seen.insert(word) {
                others.push((word, span));
            }
        }
        others.into_iter().for_each(meet);
        slips
    }
}

/// A warning, and the word that it is about.
type Slip = (Name, Diagnostic);

/// The first warning about each word, in the order of the text.
fn once_each(mut slips: Vec<Slip>) -> Vec<Diagnostic> {
    let mut seen = HashSet::new();
    slips.retain(|(word, _)| seen.insert(word.clone()));
    slips.sort_by(|(a, one), (b, other)| (one.span.start, a).cmp(&(other.span.start, b)));
    slips.into_iter().map(|(_, warning)| warning).collect()
}

fn correct(word: &mut Name, reserved: impl Fn(&str) -> bool) {
    if let Some(meant) = corrected(word, reserved) {
        *word = meant;
    }
}

fn words(tokens: &[Token]) -> impl Iterator<Item = (&Name, Span)> {
    tokens.iter().filter_map(|token| match &token.lexeme {
        Lexeme::Word(word) => Some((word, token.span())),
        _ => None,
    })
}

/// A warning for each variable of a pattern. One that came from a definition is not among `words`.
fn wildcards<'a>(
    signature: &Signature,
    pattern: &Term,
    words: impl Iterator<Item = (&'a Name, Span)>,
) -> Vec<Slip> {
    let mut unplaced: HashSet<&Name> = pattern.heads().filter_map(Head::variable).collect();
    let places: Vec<_> = words.filter(|(word, _)| unplaced.remove(*word)).collect();
    let slip = |(name, span): (&Name, Span)| {
        let advice = match signature.has_plain_box() {
            true => format!("a box is {}", quote(&format!("{name}[]"))),
            false => "define it with `let`, or leave it out".into(),
        };
        let message = format!("{} is a variable, which matches anything: {advice}", quote(name));
        (name.clone(), Diagnostic::new(span, message))
    };
    let mut slips: Vec<_> = places.into_iter().map(slip).collect();
    slips.extend(unplaced.into_iter().map(|name| slip((name, Span::default()))));
    slips
}
