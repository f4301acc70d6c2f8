//! `-o`: a state space as a file.

use std::fmt::Display;
use std::io::{self, Write};

use ambigraph_calculus::Reading;
use ambigraph_explore::{Edge, Stop};
use serde_json::{Value, json};

use super::listing::Listing;
use super::picture;
use crate::cli::Result;
use crate::cli::pictures::{Canvas, Subject};

pub(super) const FORMATS: &[&str] = &["aut", "dot", "json", "svg", "html", "tikz", "tex"];

/// The `"version"` of the JSON format. Fields may be added without changing it.
const JSON_VERSION: u32 = 1;

pub(super) fn write<S: Subject, R: Reading<State = S::State>>(
    subject: &S,
    listing: &Listing<R>,
    canvas: Canvas,
) -> Result<()> {
    let stream = match canvas.format {
        "aut" => aut,
        "dot" => dot,
        "json" => json,
        "html" => return picture::page(subject, listing, canvas),
        _ => return picture::picture(listing, canvas),
    };
    canvas.file.write(|out| stream(listing, &mut listing.watch.guard(out)))
}

fn dot<R: Reading>(listing: &Listing<R>, out: &mut dyn Write) -> io::Result<()> {
    ambigraph_viz::write_dot(out, &listing.summary().to_string(), listing.viz_states())
}

/// The Aldebaran format, which has neither comments nor anything on states. So a barb is a loop,
/// and so is the mark on a state whose steps are missing, which would otherwise pass for a deadlock.
fn aut<R: Reading>(listing: &Listing<R>, out: &mut dyn Write) -> io::Result<()> {
    let summary = listing.summary();
    let loops = || {
        let observed = 0..if listing.barbs.is_some() { summary.states as u32 } else { 0 };
        let barbs = observed.flat_map(|state| {
            listing
                .barbs(state)
                .into_iter()
                .flatten()
                .map(move |barb| (state, format!("barb({barb})")))
        });
        barbs.chain(
            listing.open().map(|state| (state, format!("incomplete({})", summary.stop.name()))),
        )
    };
    writeln!(out, "des (0, {}, {})", summary.transitions + loops().count() as u64, summary.states)?;
    for Edge { source, rule, target } in listing.edges() {
        // Names have no quotes in them, so they need no escapes.
        let label = if listing.barbs.is_some() { "tau" } else { listing.space.rule_name(rule) };
        writeln!(out, "({source}, \"{label}\", {target})")?;
    }
    loops().try_for_each(|(state, label)| writeln!(out, "({state}, \"{label}\", {state})"))
}

fn json<R: Reading>(listing: &Listing<R>, out: &mut dyn Write) -> io::Result<()> {
    let stop = listing.summary().stop;
    let head = json!({
        "format": "ambigraph-space",
        "version": JSON_VERSION,
        "complete": stop == Stop::Complete,
        "stopped": stop.name(),
        "initial": 0,
    });
    write!(out, "{{{}", fields(&head))?;
    let states = listing.texts().zip(0..).map(|(text, id)| {
        let mut state = json!({
            "id": id,
            "process": text,
            "terminal": listing.terminal().binary_search(&id).is_ok(),
            "expanded": !listing.open().contains(&id),
        });
        if let Some(barbs) = listing.barbs(id) {
            state["barbs"] = barbs.into();
        }
        state
    });
    array(out, "states", states)?;
    let edges = listing.edges().map(|Edge { source, rule, target }| {
        let rule = Value::from(listing.space.rule_name(rule));
        format!(r#"{{"source":{source},"rule":{rule},"target":{target}}}"#)
    });
    array(out, "transitions", edges)?;
    writeln!(out, "}}")
}

/// An object without its braces, so that more can be streamed into it.
pub(super) fn fields(object: &Value) -> String {
    let text = object.to_string();
    text[1..text.len() - 1].into()
}

/// Writes a further field of an object, with one item on each line.
fn array(
    out: &mut dyn Write,
    name: &str,
    items: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    write!(out, ",\"{name}\":[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n{item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}
