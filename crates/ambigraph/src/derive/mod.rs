//! The labelled semantics of a calculus or a grammar, from its rules alone.

mod calculus;
mod grammar;
mod latex;
mod text;

use std::{fmt, io::Write};

use ambigraph_calculus::derive::{Formula, Inference, MAX_LISTED};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::{Error, Format, Model, format};

/// A stage of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The graph rules.
    Spans,
    /// Their minimal transitions.
    Minimal,
    /// The rules of the LTS.
    Rules,
    /// The rules of its SOS presentation.
    Sos,
}

/// What a derivation shows. The default is every [`Part`], and no more.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Detail {
    /// Just these parts, if there are any. JSON holds every part.
    pub only: Vec<Part>,
    /// Also the partial matches that were pruned, and why.
    pub pruned: bool,
    /// In full, the variants of each span in which two names are one.
    pub coalesced: bool,
}

/// The spans, minimal transitions, LTS rules and SOS rules of a [`Model`].
///
/// It is displayed as text, and with `{:#}` in a terminal's colours.
#[derive(Clone, Debug)]
pub struct Derivation {
    sections: Vec<Section>,
    /// The words that spell operators.
    keywords: Vec<String>,
    json: Value,
    /// Whether a list of partial matches or of variants was cut short.
    truncated: bool,
}

/// An inference rule, with its terms in the notation of its model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DerivedRule {
    /// Its name, such as `InAmb`.
    pub name: String,
    /// Its premises, then its side conditions.
    pub premises: Vec<String>,
    /// The source, the label and the target of its conclusion.
    pub conclusion: [String; 3],
}

#[derive(Clone, Debug)]
struct Section {
    /// The part that it belongs to. One that was asked for by its own flag has none.
    part: Option<Part>,
    title: String,
    /// How to read it. Formulas stand in backquotes.
    notes: Vec<&'static str>,
    items: Vec<Item>,
}

#[derive(Clone, Debug)]
enum Item {
    /// A name, a remark, and some formulas with their captions.
    Entry(String, String, Vec<(&'static str, String)>),
    /// A rule and a remark.
    Rule(Inference, String),
}

fn section(
    part: Option<Part>,
    title: &str,
    note: Option<&'static str>,
    items: Vec<Item>,
) -> Section {
    Section {
        part,
        title: format!("{title} ({})", items.len()),
        notes: Vec::from_iter(note),
        items,
    }
}

impl Model {
    /// Derives the labelled semantics, after Bonchi, Gadducci and Monreale.
    pub fn derive(&self, detail: &Detail) -> Result<Derivation, Error> {
        self.require_borrowing()?;
        let mut derivation = match &self.inner {
            ambigraph_calculus::Model::Calculus(calculus) => calculus::derive(calculus, detail),
            ambigraph_calculus::Model::Grammar(grammar) => grammar::derive(grammar, detail)?,
        };
        let is_wanted = |part| detail.only.is_empty() || detail.only.contains(&part);
        derivation.sections.retain(|section| section.part.is_none_or(is_wanted));
        Ok(derivation)
    }
}

impl Derivation {
    /// The formats of [`Derivation::write`].
    pub const FORMATS: &[Format] = &[Format::Tex, Format::Json];

    /// The inference rules of [`Part::Rules`] or of [`Part::Sos`].
    pub fn rules(&self, part: Part) -> impl Iterator<Item = DerivedRule> {
        let sections = self.sections.iter().filter(move |section| section.part == Some(part));
        sections.flat_map(|section| &section.items).filter_map(|item| {
            let Item::Rule(rule, _) = item else { return None };
            let premises = rule.above().map(Formula::to_string);
            let (name, conclusion) = (rule.name.clone(), rule.conclusion.clone());
            Some(DerivedRule { name, premises: premises.collect(), conclusion })
        })
    }

    /// Says that a list of partial matches or of variants was cut short, if one was.
    pub fn note(&self) -> Option<String> {
        self.truncated.then(|| {
            format!(
                "a rule has more than {MAX_LISTED} partial matches or variants, and not all are \
                 listed; the LTS and SOS rules are complete"
            )
        })
    }

    /// Writes it. In LaTeX each rule is one `\inference`, to be pasted into a paper.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        match format {
            Format::Tex => Ok(latex::write(out, self)?),
            Format::Json => format::json(self, out),
            _ => Err(format.unsuited("a derivation")),
        }
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write(f, self)
    }
}

impl Serialize for Derivation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json.serialize(serializer)
    }
}
