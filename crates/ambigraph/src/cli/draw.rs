//! `draw`: pictures of a process or a graph, of its transitions, and of the rules.

use std::ffi::OsString;
use std::path::PathBuf;

use ambigraph_rewrite::textbook::coalesced_variants;
use ambigraph_viz::{Rule, spans};

use super::model::{Model, ModelArgs};
use super::output::{self, count};
use super::pictures::{Canvas, GRAPH_FORMATS, Move, PICTURE_FORMATS, PictureArgs, Subject, offer};
use super::{Failure, Outcome, Result};

/// How many of a rule's coalesced variants `--rule` knows. They multiply fast with its names.
const MAX_VARIANTS: usize = 200;

/// Draw a process or a graph, one of its transitions, a run, or the rules
///
/// With no other option, it draws the hypergraph. `explore -o` draws a state space.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph draw '(new n)(n[in m] | m[out m])' -o graph.svg
  ambigraph draw '(new n)(n[in m] | m[out m])' --transition CoIn -o diagram.svg
  ambigraph draw --rule in -o span.tex")]
pub(super) struct Args {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    #[arg(required_unless_present_any = ["rule", "rules"], conflicts_with_all = ["rule", "rules"])]
    input: Option<OsString>,

    /// The file: .svg, .tikz (a picture to input), .tex (a document), or .dot for a hypergraph
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The process as nested boxes
    #[arg(long, group = "picture")]
    boxes: bool,

    /// The borrowed-context diagram of a transition: its rule, or its row in `labels`, from 1
    #[arg(long, group = "picture", value_name = "RULE|N")]
    transition: Option<String>,

    /// One run, as a strip
    #[arg(long, group = "picture")]
    trace: bool,

    /// The span of a rule, or of a coalesced variant such as `in-c`
    #[arg(long, group = "picture", value_name = "NAME")]
    rule: Option<String>,

    /// The spans of all the rules
    #[arg(long, group = "picture")]
    rules: bool,

    /// Draw only the first steps of the run, with exit code 3 if it has more [default: 24]
    #[arg(long, value_name = "N", requires = "trace")]
    max_steps: Option<usize>,

    /// Draw the run that `run` makes with this seed [default: 0]
    #[arg(long, value_name = "N", requires = "trace")]
    seed: Option<u64>,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let input = args.input.as_deref();
    match args.model.load()? {
        Model::Calculus(calculus) => {
            if !args.trace && args.transition.is_none() {
                let given = [("--keep-unused-names", args.model.keep_unused_names)];
                output::no_effect(&given, "on a picture without steps");
            }
            let process = input.map(|input| args.model.process(&calculus, input));
            draw(args, &*calculus, process.transpose()?)
        }
        Model::Grammar(grammar) => {
            let graph = input.map(|input| args.model.graph(&grammar, input));
            draw(args, &grammar, graph.transpose()?)
        }
    }
}

fn draw<S: Subject>(args: &Args, subject: &S, state: Option<S::State>) -> Result<Outcome> {
    let is_graph = state.is_some() && !args.boxes && !args.trace && args.transition.is_none();
    let formats = if is_graph { GRAPH_FORMATS } else { PICTURE_FORMATS };
    let canvas = Canvas::open(&args.output, formats, &args.picture)?;
    let options = canvas.options;
    args.picture.warn_unless(canvas.format != "dot");
    // Clap waives `--trace` for these when another picture rules it out.
    let given = [("--seed", args.seed.is_some()), ("--max-steps", args.max_steps.is_some())];
    if !args.trace {
        output::no_effect(&given, "without `--trace`");
    }
    if (args.boxes || args.trace)
        && state.as_ref().is_some_and(|it| subject.view(it).boxes.is_some())
    {
        args.picture.warn_of_layout();
    }
    let Some(state) = state else { return rules(subject, args.rule.as_deref(), canvas) };
    if args.trace {
        return trace(args, subject, &state, canvas);
    }
    let (view, text) = (subject.view(&state), subject.print(&state));
    if let Some(choice) = &args.transition {
        view.figure.admit(&options)?;
        let labels = subject.labels(&state)?;
        canvas.picture(&choose(&labels, choice)?.diagram(subject, &state, &options)?)?;
    } else if args.boxes {
        let boxes =
            view.boxes.ok_or(Failure::input("a plain graph has no boxes: leave `--boxes` out"))?;
        canvas.picture(&boxes.picture(&text, &options)?)?;
    } else if canvas.format == "dot" {
        canvas.write(&view.figure.dot())?;
    } else {
        let picture = view.figure.picture(&text, &options).map_err(Failure::from);
        canvas.picture(&offer(picture, "a .dot file has no limit")?)?;
    }
    Ok(Outcome::Yes)
}

/// The transition with this number, or the only one of this rule.
fn choose<'a, S: Subject>(labels: &'a [Move<S>], choice: &str) -> Result<&'a Move<S>> {
    let rows = || (1_usize..).zip(labels);
    let chosen: Vec<_> =
        rows().filter(|(row, step)| step.rule == choice || choice.parse() == Ok(*row)).collect();
    let list = |rows: Vec<(usize, &Move<S>)>| {
        let listed = rows.iter().take(20).map(|(row, step)| format!("\n  {row}  {}", step.rule));
        listed.collect::<String>() + if rows.len() > 20 { "\n  ..." } else { "" }
    };
    match chosen[..] {
        [(_, only)] => Ok(only),
        [] => Err(Failure::input(format!(
            "there is no transition `{choice}`: `labels` lists {}{}",
            count(labels.len(), "transition"),
            list(rows().collect())
        ))),
        _ => Err(Failure::input(format!(
            "{} are named `{choice}`, so give the number of one in `labels`:{}",
            count(chosen.len(), "transition"),
            list(chosen)
        ))),
    }
}

fn trace<S: Subject>(
    args: &Args,
    subject: &S,
    start: &S::State,
    canvas: Canvas,
) -> Result<Outcome> {
    let mut random = fastrand::Rng::with_seed(args.seed.unwrap_or(0));
    let mut steps: Vec<(String, S::State)> = Vec::new();
    let complete = loop {
        let state = steps.last().map_or(start, |(_, state)| state);
        subject.view(state).still().admit(&canvas.options)?;
        canvas.options.admit(steps.len(), "steps")?;
        match subject.reduct(state, |choices| random.u64(..choices as u64) as usize)? {
            Some(step) if steps.len() < args.max_steps.unwrap_or(24) => steps.push(step),
            next => break next.is_none(),
        }
    };
    let ending = if complete { "The last state is terminal." } else { "The run goes on." };
    canvas.trace(subject, start, &steps, ending)?;
    if complete {
        return Ok(Outcome::Yes);
    }
    output::warning("the picture is incomplete: the run goes on, and `--max-steps N` draws more");
    Ok(Outcome::Unknown)
}

/// Draws the rule or coalesced variant called `name`, or else every rule.
fn rules<S: Subject>(subject: &S, name: Option<&str>, canvas: Canvas) -> Result<Outcome> {
    let mut rules = subject.rules();
    let mut variants = Vec::new();
    for rule in
        rules.iter().filter(|rule| name.is_some_and(|name| name.starts_with(&rule.production.name)))
    {
        let all = coalesced_variants(rule.production, &subject.coalescible(rule));
        variants.extend(all.take(MAX_VARIANTS).map(|variant| (rule.clone(), variant)));
    }
    rules.extend(variants.iter().map(|(rule, variant)| {
        let names =
            rule.names.iter().map(|(node, name)| (variant.quotient.node(*node), name.clone()));
        Rule { production: &variant.production, names: names.collect(), ..rule.clone() }
    }));
    if let Some(name) = name {
        let known: Vec<&str> = rules.iter().map(|rule| rule.production.name.as_str()).collect();
        let unknown = format!("there is no rule `{name}`: the rules are {}", known.join(", "));
        rules = vec![
            rules
                .into_iter()
                .find(|rule| rule.production.name == name)
                .ok_or(Failure::Input(unknown))?,
        ];
    }
    let picture = spans(&rules, &canvas.options)?;
    canvas.picture(&picture)?;
    Ok(Outcome::Yes)
}
