//! `run`: one sequence of reductions, chosen at random.

use std::io::{self, Write};

use ambigraph_explore::Overflow;
use serde_json::json;

use super::{
    Outcome, Result,
    input::InputArg,
    model::{Model, ModelArgs},
    output::{self, Style, count},
};

/// Reduce a process until nothing more can happen, choosing each step at random
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph run 'a[in b.out b] | b[] | open a' --seed 7")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Stop after this many steps, with exit code 3
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_steps: usize,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut random = fastrand::Rng::with_seed(args.seed);
    let mut pick = |choices: usize| random.u64(..choices as u64) as usize;
    match args.model.load()? {
        Model::Calculus(calculus) => {
            let start = args.model.process(&calculus, &args.input.input)?;
            let next = |from: &_| Ok(calculus.reduct(from, &mut pick)?.map(|r| (r.rule, r.target)));
            follow(args, start, next, |process| calculus.print(process))
        }
        Model::Grammar(grammar) => {
            let start = args.model.graph(&grammar, &args.input.input)?;
            let next = |from: &_| Ok(grammar.reduct(from, &mut pick)?.map(|r| (r.rule, r.target)));
            follow(args, start, next, |graph| grammar.print(graph))
        }
    }
}

/// A rule's name and the state that it leads to, unless no rule applies.
type Next<S> = std::result::Result<Option<(String, S)>, Overflow>;

/// Prints the run as it goes, so that a long one needs no memory.
fn follow<S>(
    args: &Args,
    mut state: S,
    mut next: impl FnMut(&S) -> Next<S>,
    print: impl Fn(&S) -> String,
) -> Result<Outcome> {
    let mut limit = None;
    let write = |out: &mut dyn Write| -> io::Result<()> {
        let mut text = print(&state);
        if args.json {
            write!(out, r#"{{"steps":["#)?
        } else {
            writeln!(out, "{text}")?
        }
        let mut steps = 0;
        limit = loop {
            let rule = match next(&state) {
                Ok(None) => break None,
                Err(overflow) => break Some(overflow.to_string()),
                Ok(Some(_)) if steps == args.max_steps => {
                    break Some("`--max-steps` allows more".into());
                }
                Ok(Some((rule, target))) => {
                    state = target;
                    rule
                }
            };
            text = print(&state);
            if args.json {
                let comma = if steps == 0 { "" } else { "," };
                write!(out, "{comma}{}", json!({ "rule": rule, "target": text }))?;
            } else {
                writeln!(out, "  --{}--> {text}", Style::Key.paint(&rule))?;
            }
            steps += 1;
        };
        match &limit {
            _ if args.json => {
                writeln!(out, r#"],"final":{},"complete":{}}}"#, json!(text), limit.is_none())
            }
            None => writeln!(out, "ended after {}", count(steps, "step")),
            Some(reason) => {
                writeln!(out, "incomplete: stopped after {}; {reason}", count(steps, "step"))
            }
        }
    };
    output::print(write)?;
    Ok(if limit.is_none() { Outcome::Yes } else { Outcome::Unknown })
}
