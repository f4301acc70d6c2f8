//! The grammars of GROOVE, translated into our notation.
//!
//! A grammar is a folder: `system.properties`, rules (`.gpr`), graphs (`.gst`) and type graphs (`.gty`).
//! In a rule, the nodes `a` and `b` with the edges `del:link` and `not:mark` are
//! `link(a, b) => a, b unless mark(a, b)`. What has no exact translation is refused, by name.

mod conditions;
mod gxl;
mod host;
mod label;
mod roles;
mod rule;
mod settings;
mod types;
mod vocabulary;

use host::Host;
use settings::{Semantics, Settings};
use types::Types;
use vocabulary::{Namer, Usage, Vocabulary};

use crate::{Diagnostic, GraphText, Span, quote};

/// The extensions of the files that matter.
pub const EXTENSIONS: [&str; 5] = ["gpr", "gst", "gty", "gcp", "properties"];

/// A file of a grammar.
pub struct File<'a> {
    /// Its path within the folder, with `/` between the parts.
    pub path: &'a str,
    /// Its content.
    pub text: &'a str,
}

/// The position of a file, and what is wrong there.
pub type Refusal = (usize, Diagnostic);

/// A grammar in our notation.
pub struct Translation {
    /// The rule file.
    pub rules: String,
    /// Where each rule starts in that, and the position of its own file.
    origins: Vec<(usize, usize)>,
    vocabulary: Vocabulary,
}

/// Whether `text` is meant as one of GROOVE's graphs. Nothing of ours starts with a tag.
pub fn is_graph(text: &str) -> bool {
    text.trim_start_matches(crate::lexer::is_blank).starts_with('<')
}

fn unsupported(span: Span, feature: &str) -> Diagnostic {
    Diagnostic::new(span, format!("not supported: {feature}"))
}

/// Translates the `files` of the folder `name`. Its edges are those of its rules and graphs, and of
/// some further `graphs`.
pub fn translate(name: &str, files: &[File<'_>], graphs: &[&str]) -> Result<Translation, Refusal> {
    let with_extension = |extension: &'static str| {
        let all = files.iter().enumerate();
        all.filter_map(move |(at, file)| Some((at, file.path.strip_suffix(extension)?, file.text)))
    };
    let properties = ["system", name]
        .iter()
        .find_map(|name| with_extension(".properties").find(|it| it.1 == *name));
    let (properties, text) = properties.map_or((0, ""), |(at, _, text)| (at, text));
    let settings = settings::read(text).map_err(|error| (properties, error))?;
    if let Some((at, ..)) = with_extension(".gcp").find(|_| settings.implies_control) {
        return Err((
            at,
            unsupported(
                Span::default(),
                "control programs; add `enableControl=false` if this one is not used",
            ),
        ));
    }

    let mut types = Types::default();
    for (name, span) in &settings.type_graphs {
        let missing = || {
            (
                properties,
                Diagnostic::new(
                    *span,
                    format!("there is no type graph {}", quote(&format!("{name}.gty"))),
                ),
            )
        };
        let (at, _, text) = with_extension(".gty")
            .find(|it| it.1.replace('/', ".") == *name)
            .ok_or_else(missing)?;
        gxl::read(text)
            .and_then(|graph| types.add(&graph, settings.ignores_multiplicities))
            .map_err(|error| (at, error))?;
    }

    let (mut usage, mut rules) = (Usage::default(), Vec::new());
    for (at, path, text) in with_extension(".gpr") {
        let rule = read_rule(path, text, &settings, &types).map_err(|error| (at, error))?;
        rule.iter().for_each(|rule| rule.note(&mut usage, &types));
        rules.extend(rule.map(|rule| (at, path, rule)));
    }
    // A graph that cannot be read is refused when it is an input.
    for text in with_extension(".gst").map(|it| it.2).chain(graphs.iter().copied()) {
        Host::read(text, &types).iter().for_each(|host| host.note(&mut usage));
    }

    let vocabulary = Vocabulary::new(types, usage);
    let mut text = format!("format 1\n{}\n{}", options(&settings), vocabulary.declarations());
    let (mut origins, mut namer) = (Vec::new(), Namer::default());
    for (at, path, rule) in rules {
        origins.push((text.len(), at));
        text.push('\n');
        text += &rule::write(&namer.applied(path), &rule, &settings, &vocabulary)
            .map_err(|error| (at, error))?;
    }
    Ok(Translation { rules: text, origins, vocabulary })
}

/// A rule, if it is in use.
fn read_rule(
    path: &str,
    text: &str,
    settings: &Settings,
    types: &Types,
) -> Result<Option<roles::Rule>, Diagnostic> {
    let chosen = settings.enabling.iter().find(|it| it.0 == path.replace('/', ".")).map(|it| it.1);
    let graph = if chosen == Some(false) { return Ok(None) } else { gxl::read(text)? };
    if chosen.is_none() && !roles::is_enabled(&graph)? {
        return Ok(None);
    } else if path.contains('.') {
        return Err(unsupported(
            Span::default(),
            "a `.` in the name of a rule, which older versions read as a priority",
        ));
    }
    roles::Rule::read(&graph, settings, types).map(Some)
}

fn options(settings: &Settings) -> String {
    let options = [
        (!settings.injective, "non-injective"),
        (!settings.checks_dangling, "delete-dangling"),
        (!settings.injective && settings.semantics != Semantics::Dpo, "delete-shared"),
        (settings.semantics == Semantics::Simple, "edge-sets"),
        (settings.keeps_identity, "node-identity"),
    ];
    let words = Vec::from_iter(options.iter().filter(|it| it.0).map(|it| it.1));
    if words.is_empty() { String::new() } else { format!("option {}\n", words.join(", ")) }
}

impl Translation {
    /// Reads a `.gst` file.
    pub fn graph(&self, text: &str) -> Result<GraphText, Diagnostic> {
        Host::read(text, &self.vocabulary.types)?.to_graph(&self.vocabulary)
    }

    /// The position of the file that a place in [`Translation::rules`] comes from, if it is in a rule.
    pub fn origin(&self, span: Span) -> Option<usize> {
        self.origins.iter().rfind(|(start, _)| *start <= span.start).map(|(_, file)| *file)
    }
}
