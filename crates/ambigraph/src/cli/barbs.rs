//! `barbs`: what a process shows to an observer, now or after some reductions.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, Write},
};

use ambigraph_calculus::{Barb, Calculus, Space};
use ambigraph_explore::{Options, StateSpace, Stop, explore};
use ambigraph_syntax::{Head, Name, Term};
use serde_json::{Value, json};
use unicode_normalization::UnicodeNormalization;

use super::{Failure, Outcome, Result, input::InputArg, model::ModelArgs, output, table};

/// List the names that a process shows now (strong barbs) or can come to show (weak barbs)
///
/// For ambients, a barb is a top-level ambient with a free name. Each barb that is only weak comes
/// with a shortest run that shows it. Exits with 3 if the search ends at a limit, since there may
/// then be more.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph barbs 'a[b[out a.c[out b]]]'
  ambigraph barbs --name c 'a[b[out a.c[out b]]]'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Ask whether the process converges to this name; exit with 1 if it does not
    #[arg(long, value_name = "NAME")]
    name: Option<String>,

    /// Give up after this many states
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_states: u64,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

const STEP: [&str; 2] = ["rule", "target"];

/// A barb, as text.
struct Shown {
    name: Name,
    /// The pattern that declares it, with the name filled in.
    shape: String,
    /// A shortest run that shows it. That of a strong barb is empty.
    trace: Vec<[String; 2]>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let calculus = args.model.calculus()?;
    if !calculus.has_barbs() {
        let name = args.model.calculus.display();
        return Err(Failure::input(format!("`{name}` has no `barb` declaration")));
    }
    let process = args.model.process(&calculus, &args.input.input)?;
    let mut names = process.free_names();
    if let Some(wanted) = &args.name {
        let wanted: String = wanted.nfc().collect();
        names.retain(|name| **name == *wanted);
    }
    let system = calculus.space(&process, None).map_err(|error| Failure::input(error.message))?;
    let possible = names.len() * calculus.file().barbs.len();
    let (space, first) = search(&system, &names, possible, args.max_states);
    let complete = space.is_complete() || first.len() == possible;

    let mut barbs: Vec<Shown> = Vec::new();
    for (barb, state) in first {
        let (shape, trace) = (shape(&calculus, &barb), trace(&system, &space, state)?);
        barbs.push(Shown { name: barb.name, shape, trace });
    }
    barbs.sort_by(|a, b| (a.trace.len(), &a.name).cmp(&(b.trace.len(), &b.name)));
    let process = calculus.print(&process);
    if args.json {
        output::json(&to_json(&process, &barbs, complete))?;
    } else {
        let limit = (!complete).then_some(&space);
        output::print(|out| write(out, &process, args.name.as_deref(), &barbs, limit))?;
    }
    Ok(match (&args.name, barbs.is_empty()) {
        (Some(_), false) => Outcome::Yes,
        _ if !complete => Outcome::Unknown,
        (asked, _) => Outcome::from(asked.is_none()),
    })
}

/// The first state to show each barb on one of `names`. The search widens step by step, and ends
/// once it has all that are `possible`: that settles many infinite spaces.
fn search(
    system: &Space,
    names: &BTreeSet<Name>,
    possible: usize,
    limit: u64,
) -> (StateSpace, BTreeMap<Barb, u32>) {
    let (mut first, mut inspected, mut max_states) = (BTreeMap::new(), 0, 1);
    loop {
        let space = explore(system, &Options { max_states, ..Options::default() });
        // A wider search numbers the earlier states as before.
        for state in inspected..space.states() {
            for barb in system.barbs(space.state(state)) {
                if names.contains(&barb.name) {
                    first.entry(barb).or_insert(state);
                }
            }
        }
        if first.len() == possible || space.stop() != Stop::MaxStates || max_states == limit {
            return (space, first);
        }
        (inspected, max_states) = (space.states(), limit.min(max_states.saturating_mul(16)));
    }
}

fn shape(calculus: &Calculus, barb: &Barb) -> String {
    let declared = &calculus.file().barbs[barb.kind];
    let name = Term::node(Head::Exec(barb.name.clone()), Term::nil());
    let names = BTreeMap::from([(declared.name.name.clone(), name)]);
    calculus.print(&declared.pattern.term.instantiate(&BTreeMap::new(), &names))
}

/// A shortest run to `state`, in the user's own names.
fn trace(system: &Space, space: &StateSpace, state: u32) -> Result<Vec<[String; 2]>> {
    let (mut current, mut steps) = (system.start(), Vec::new());
    for &next in &space.path(state)[1..] {
        let (rule, named) =
            system.follow(&current, space.state(next)).ok_or(ambigraph_explore::Overflow)?;
        steps.push([system.rule_name(rule).to_owned(), system.print(&named)]);
        current = named;
    }
    Ok(steps)
}

fn to_json(process: &str, barbs: &[Shown], complete: bool) -> Value {
    let names = |all: bool| -> BTreeSet<&str> {
        barbs.iter().filter(|b| all || b.trace.is_empty()).map(|b| b.name.as_str()).collect()
    };
    let barb = |b: &Shown| json!({ "name": b.name.as_str(), "shape": b.shape, "trace": table::json(STEP, &b.trace) });
    json!({
        "process": process,
        "strong": names(false),
        "weak": names(true),
        "barbs": barbs.iter().map(barb).collect::<Value>(),
        "complete": complete,
    })
}

/// `limit` is the search, if it was cut short.
fn write(
    out: &mut dyn Write,
    process: &str,
    asked: Option<&str>,
    barbs: &[Shown],
    limit: Option<&StateSpace>,
) -> io::Result<()> {
    let count = output::count(barbs.len(), "barb");
    let on = asked.map(|name| format!(" on {name}")).unwrap_or_default();
    let so_far = if limit.is_some() { " so far" } else { "" };
    writeln!(out, "{process} has {count}{on}{so_far}")?;
    if !barbs.is_empty() {
        let row = |barb: &Shown| {
            let when = match barb.trace.len() {
                0 => "now (strong)".into(),
                steps => format!("after {} (weak)", output::count(steps, "step")),
            };
            [barb.name.to_string(), barb.shape.clone(), when]
        };
        writeln!(out)?;
        table::write(out, ["name", "shape", "shown"], &Vec::from_iter(barbs.iter().map(row)))?;
    }
    for barb in barbs.iter().filter(|barb| !barb.trace.is_empty()) {
        writeln!(out, "\nA shortest run to {}:", barb.shape)?;
        table::write(out, STEP, &barb.trace)?;
    }
    let Some(space) = limit else { return Ok(()) };
    let states = output::count(space.states() as usize, "state");
    writeln!(out, "\nIncomplete: the search stopped after {states} ({}).", space.stop().name())
}
