//! The words for a grammar's options, and where borrowed contexts end.

use ambigraph_rewrite::Options;
use ambigraph_syntax::{Diagnostic, Span, Word, quote};

use super::{Grammar, GraphRule};

/// The word that sets an option, the word that unsets it if a rule may have its own, and the option.
type Spelled = (&'static str, Option<&'static str>, fn(&mut Options) -> &mut bool);

const OPTIONS: [Spelled; 5] = [
    ("non-injective", Some("injective"), |it| &mut it.non_injective),
    ("delete-dangling", Some("check-dangling"), |it| &mut it.delete_dangling),
    ("delete-shared", Some("check-shared"), |it| &mut it.delete_shared),
    ("edge-sets", None, |it| &mut it.edge_sets),
    ("node-identity", None, |it| &mut it.node_identity),
];

/// The options that `words` give a grammar, or a rule of one that has `inherited`.
pub(super) fn read(words: &[Word], inherited: Option<Options>) -> Result<Options, Diagnostic> {
    let (mut options, mut seen) = (inherited.unwrap_or_default(), [false; OPTIONS.len()]);
    for Word { name, span } in words {
        let is_it = |(on, off, _): &Spelled| *on == name.as_str() || *off == Some(name);
        let Some(at) = OPTIONS.iter().position(is_it) else {
            let known = OPTIONS.iter().filter(|it| inherited.is_none() || it.1.is_some());
            let known =
                known.flat_map(|&(on, off, _)| [Some(on), off.filter(|_| inherited.is_some())]);
            let known = known.chain([inherited.map(|_| "priority N")]).flatten().map(quote);
            let message = format!(
                "unknown option {}; there are {}",
                quote(name),
                Vec::from_iter(known).join(", ")
            );
            return Err(Diagnostic::new(*span, message));
        };
        let (on, off, option) = OPTIONS[at];
        if off.is_none() && inherited.is_some() {
            let message = format!(
                "`{on}` says what a graph is, so it is for the whole grammar: write `option {on}`"
            );
            return Err(Diagnostic::new(*span, message));
        }
        if std::mem::replace(&mut seen[at], true) {
            return Err(Diagnostic::new(
                *span,
                format!("{} repeats or undoes an earlier option", quote(name)),
            ));
        }
        *option(&mut options) = on == name.as_str();
    }
    Ok(options)
}

/// The words that make `options` of `inherited`.
pub(super) fn words(mut options: Options, mut inherited: Options) -> Vec<&'static str> {
    let word = |&(on, off, option): &Spelled| match (*option(&mut options), *option(&mut inherited))
    {
        (true, false) => Some(on),
        (false, true) => off,
        _ => None,
    };
    OPTIONS.iter().filter_map(word).collect()
}

impl Grammar {
    /// Refuses a grammar that has no labels. Borrowed contexts need injective double-pushout steps
    /// that no context can switch off but through a plain `unless`.
    pub fn require_borrowing(&self) -> Result<(), Diagnostic> {
        let Some(feature) = &self.beyond_dpo else { return Ok(()) };
        let message = format!(
            "this grammar has no labels, as {feature}: borrowed contexts are defined for plain \
             double-pushout rules"
        );
        Err(Diagnostic::new(Span::default(), message))
    }

    /// The first feature that plain double-pushout rules lack, if it has any that takes effect.
    pub(crate) fn feature(&self, counts_priorities: bool) -> Option<String> {
        let types = self.types();
        let of_rule = |GraphRule { name, production: p, unless, .. }: &GraphRule| {
            let graphs = unless.iter().map(|it| &it.graph.graph.graph).chain([&p.left]);
            let mut types_used =
                graphs.flat_map(|graph| graph.edges().map(|it| graph.edge_type(it)));
            let features = [
                (p.options.non_injective, "is `non-injective`"),
                (
                    p.options.delete_dangling && p.l.nodes.len() < p.left.node_count(),
                    "has `delete-dangling`",
                ),
                (
                    counts_priorities
                        && p.priority > self.rules.iter().map(|it| it.production.priority).min()?,
                    "has a priority over another",
                ),
                (unless.iter().any(|it| !it.unless.is_empty()), "has a nested `unless`"),
                (types_used.any(|ty| types.choices(ty).is_some()), "has a wildcard"),
            ];
            features
                .iter()
                .find(|it| it.0)
                .map(|(_, what)| format!("its rule {} {what}", quote(name)))
        };
        let own = [
            (self.options.edge_sets, "it has `edge-sets`"),
            (self.options.node_identity, "it has `node-identity`"),
            (types.has_subsorts(), "it has subsorts"),
        ];
        own.iter()
            .find(|it| it.0)
            .map(|it| it.1.to_owned())
            .or_else(|| self.rules.iter().find_map(of_rule))
    }
}
