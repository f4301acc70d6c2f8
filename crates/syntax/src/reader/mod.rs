//! Reading what a person wrote. A few spellings are corrected; any other text keeps its meaning,
//! and gets a warning if that is probably not what was meant.

mod advice;
mod joined;
mod mention;
mod slips;
mod spelling;

use std::cell::LazyCell;

use hashbrown::HashSet;

use crate::{
    Diagnostic, GraphText, Head, Name, Notation, Signature, Span, Term,
    cursor::Cursor,
    diagnostic::quote,
    lexer::{Lexeme, Lexer, Token},
    notation::Notations,
    parser::Draft,
};
use joined::{Joined, Kept, Reading};
use slips::Slips;
pub use spelling::is_letter;
use spelling::{Lookalikes, is_nil};
pub(crate) use spelling::{TAU, corrected};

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
    let notations = Notations::new(signature, false);
    let tokens = Lexer::for_process(signature, &notations.reserved).read(source, 0)?;
    let mut draft = Draft::read(&notations, Cursor::new(&tokens), 0)?;
    draft.abbreviations.resolve_paths(signature, &mut draft.nodes, &draft.spans)?;
    draft.expand(signature)
}

/// Reads the inputs of one command, each in the light of those before it.
#[derive(Debug, Default)]
pub struct Reader {
    /// The notation of the processes. Without one, each text is recognised by its content.
    pub notation: Option<Notation>,
    lookalikes: Lookalikes,
    /// The words that the processes so far have defined, and those that they left as variables.
    defined: HashSet<Name>,
    variables: HashSet<Name>,
    /// The files of definitions, and then the definitions of the last process.
    kept: Vec<Kept>,
    /// How many of those are files.
    files: usize,
}

/// What a text is read for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Definitions,
    Process,
    Pattern,
}

impl Reader {
    /// Reads definitions that all later texts may use, or replace, and gives the warnings.
    pub fn definitions(
        &mut self,
        signature: &Signature,
        source: &str,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        Ok(self.read(signature, source, Purpose::Definitions)?.warnings)
    }

    /// Reads a process or a context, after any `let` definitions.
    pub fn process(&mut self, signature: &Signature, source: &str) -> Result<Parsed, Diagnostic> {
        self.read(signature, source, Purpose::Process)
    }

    /// Reads a pattern, which may use the definitions of the last process, or replace them.
    pub fn pattern(&mut self, signature: &Signature, source: &str) -> Result<Parsed, Diagnostic> {
        self.read(signature, source, Purpose::Pattern)
    }

    /// Whether a pattern could call `word`.
    pub fn defines(&self, word: &str) -> bool {
        self.kept.iter().any(|kept| kept.defined.contains(word))
    }

    fn read(
        &mut self,
        signature: &Signature,
        source: &str,
        purpose: Purpose,
    ) -> Result<Parsed, Diagnostic> {
        let inherited = if purpose == Purpose::Pattern { self.kept.len() } else { self.files };
        let text = Joined::new(&self.kept[..inherited], source)?;
        let notations = Notations::new(signature, false);
        let read = text.read(&notations, self.notation, purpose);
        let parsed = read.and_then(|reading| self.finish(&notations, &text, reading, purpose));
        let Parsed { term, warnings } = parsed.map_err(|error| text.locate(error))?;
        Ok(Parsed { term, warnings: warnings.into_iter().map(|it| text.locate(it)).collect() })
    }

    /// Looks for slips in the last part of `text`, expands it, and keeps its definitions.
    fn finish(
        &mut self,
        notations: &Notations<'_>,
        text: &Joined<'_>,
        reading: Reading,
        purpose: Purpose,
    ) -> Result<Parsed, Diagnostic> {
        let Reading { notation, tokens, mut draft, defined, foreign_words, warnings } = reading;
        let (signature, source, offset) = (notations.signature, text.source(), text.offset());
        draft.abbreviations.resolve_paths(signature, &mut draft.nodes, &draft.spans)?;

        let own_words = || words(&tokens).filter(|(_, span)| span.start >= offset);
        self.lookalikes_among(notations.reserved.iter().map(|word| (word, Span::default())));
        let mut found = warnings;
        found.extend(self.lookalikes_among(own_words()));
        let (mut doubts, mut restrictions, mut end) = (Vec::new(), Vec::new(), source.len());
        if notation == Notation::Ambigraph {
            let slips = Slips::new(notations, source, &draft);
            doubts.extend(slips.of_names(offset));
            doubts.extend(match purpose {
                Purpose::Definitions => {
                    slips.of_variables(&mut HashSet::new(), &mut HashSet::new())
                }
                Purpose::Process => slips.of_variables(&mut self.defined, &mut self.variables),
                Purpose::Pattern => Vec::new(),
            });
            (restrictions, end) = (slips.of_restrictions(), draft.definitions_end.max(offset));
        } else if purpose == Purpose::Process {
            self.defined.extend(defined.iter().cloned());
        }
        let term = draft.expand(signature)?;
        let free = LazyCell::new(|| term.free_names());
        doubts.extend(restrictions.into_iter().filter(|(name, _)| free.contains(name)));
        // Another tool's file shows which words are names, and a printed target has variables.
        let is_meant = |word: &Name| {
            foreign_words.contains(word)
                || is_printed_variable(word) && !self.defined.contains(word)
        };
        let checked = offset..if purpose == Purpose::Definitions { end } else { source.len() };
        doubts.retain(|(word, slip)| checked.contains(&slip.span.start) && !is_meant(word));
        found.extend(doubts);

        if purpose == Purpose::Pattern {
            found.extend(wildcards(signature, &term, own_words(), offset));
        } else {
            self.kept.truncate(self.files);
            self.kept.push(Kept { source: source[offset..end].into(), notation, defined });
            self.files += usize::from(purpose == Purpose::Definitions);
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
        let GraphText { interface, nodes, edges, merges, .. } = graph;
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
pub(crate) type Slip = (Name, Diagnostic);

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

/// `X1`, `X2` and so on, which labels and their targets hold.
fn is_printed_variable(word: &str) -> bool {
    word.strip_prefix('X').is_some_and(|index| index.parse::<usize>().is_ok())
}

fn words(tokens: &[Token]) -> impl Iterator<Item = (&Name, Span)> {
    tokens.iter().filter_map(|token| match &token.lexeme {
        Lexeme::Word(word) => Some((word, token.span())),
        _ => None,
    })
}

/// A warning for each variable of a pattern. One that came from a definition is not among `words`,
/// and is placed at the pattern's `start`.
fn wildcards<'a>(
    signature: &Signature,
    pattern: &Term,
    words: impl Iterator<Item = (&'a Name, Span)>,
    start: usize,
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
    slips.extend(unplaced.into_iter().map(|name| slip((name, Span { start, end: start }))));
    slips
}
