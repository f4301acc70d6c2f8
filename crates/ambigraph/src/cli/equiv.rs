//! `equiv`: behavioural equivalence.

use std::{
    ffi::OsString,
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use ambigraph_calculus::grammar::Grammar;
use ambigraph_equiv::{
    Budget, Limit, Outcome as Answer, Refusal, Relation, Theory, Verdict, decide, decide_graphs,
};
use ambigraph_syntax::{RuleFile, parse_rule_file};
use serde_json::json;

use super::{Failure, Outcome, Result, file::OutputFile, model::ModelArgs, output};

/// Prove or refute a behavioural equivalence
///
/// "equivalent" comes with a proof and exits with 0. "different" comes with a context and a run,
/// and exits with 1. "unknown" names the limit that was reached, and exits with 3.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph equiv '(new n)n[in k]' 0")]
pub(super) struct Args {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    a: OsString,

    /// The other process, likewise
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    b: OsString,

    /// Which equivalence
    #[arg(long, value_enum, default_value = "barbed")]
    relation: RelationArg,

    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,

    /// Save the proof as JSON, for `ambigraph verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RelationArg {
    /// Weak reduction barbed congruence
    Barbed,
    /// Strong bisimilarity on the derived LTS, for any calculus or grammar
    Strong,
    /// Merro and Zappa Nardelli's late bisimilarity on systems
    Late,
    /// Gordon and Cardelli's contextual equivalence
    May,
    /// Hausmann, Mossakowski and Schröder's action bisimilarity
    Action,
    /// Castagna and Zappa Nardelli's hoe bisimilarity, for `--calculus seal`
    Hoe,
}

impl From<RelationArg> for Relation {
    fn from(relation: RelationArg) -> Relation {
        match relation {
            RelationArg::Barbed => Relation::Barbed,
            RelationArg::Strong => Relation::Strong,
            RelationArg::Late => Relation::Late,
            RelationArg::May => Relation::May,
            RelationArg::Action => Relation::Action,
            RelationArg::Hoe => Relation::Hoe,
        }
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a positive number of seconds")
}

type Question = Box<dyn FnOnce(&Budget) -> std::result::Result<Answer, Refusal> + Send>;

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let relation = Relation::from(args.relation);
    let question = question(args, relation)?;
    if args.model.keep_unused_names {
        output::warning(
            "`--keep-unused-names` has no effect on `equiv`, which always takes `(new n)0` for `0`",
        );
    }
    let file = args.certificate.as_deref().map(OutputFile::open).transpose()?;
    let answer = ask(question, args.timeout)?;

    let (word, outcome, evidence, mut value) = match &answer.verdict {
        Verdict::Equivalent(proof) => {
            ("equivalent", Outcome::Yes, proof.to_string(), json!({ "certificate": proof }))
        }
        Verdict::Different(witness) => {
            ("different", Outcome::No, witness.to_string(), json!(witness))
        }
        Verdict::Unknown(limit) => {
            let text = format!("{limit}\n");
            ("unknown", Outcome::Unknown, text, json!({ "limit": limit.to_string() }))
        }
    };
    match (file, &answer.verdict) {
        (Some(file), Verdict::Equivalent(proof)) => {
            file.write(|out| out.write_all(proof.to_json().as_bytes()))?;
        }
        (Some(_), _) => output::warning("there is no proof, so no certificate was written"),
        (None, _) => {}
    }
    if args.json {
        let mut all = json!({ "verdict": word, "relation": relation, "notes": answer.notes });
        if let (Some(all), Some(more)) = (all.as_object_mut(), value.as_object_mut()) {
            all.append(more);
        }
        output::json(&all)?;
    } else {
        output::print(|out| {
            write!(out, "{} under {relation}\n{evidence}", output::Style::Heading.paint(word))?;
            answer.notes.iter().try_for_each(|note| writeln!(out, "{note}"))
        })?;
    }
    Ok(outcome)
}

/// Reads the rules and the pair.
fn question(args: &Args, relation: Relation) -> Result<Question> {
    let rules = args.model.rules()?;
    if Grammar::is_json(&rules.text)
        || matches!(parse_rule_file(&rules.text), Ok(RuleFile::Grammar(_)))
    {
        let grammar = Grammar::from_rules(&rules.text).map_err(|error| rules.error(error))?;
        if relation != Relation::Strong {
            return Err(Failure::input(format!(
                "a graph grammar has no barbs, and so no {relation}: use `--relation strong`"
            )));
        }
        let read = |input| args.model.graph(&grammar, input);
        let (a, b) = (read(&args.a)?, read(&args.b)?);
        return Ok(Box::new(move |budget| {
            decide_graphs((&grammar, &rules.text), [&a, &b], budget)
        }));
    }
    let theory = Theory::new(&rules.text).map_err(|error| rules.error(error))?;
    let read = |input| args.model.process(theory.calculus(), input);
    let (a, b) = (read(&args.a)?, read(&args.b)?);
    Ok(Box::new(move |budget| decide(&theory, relation, [&a, &b], budget)))
}

/// The search looks at the clock between calls to the engine. In case one call takes long, it runs
/// on a thread that is left behind soon after the time is up.
fn ask(question: Question, timeout: Duration) -> Result<Answer> {
    let (send, receive) = mpsc::channel();
    let search = thread::Builder::new().stack_size(64 << 20);
    let search = search.spawn(move || drop(send.send(question(&Budget::time(timeout)))));
    search.map_err(|error| Failure::Limit(format!("cannot start the search: {error}")))?;
    match receive.recv_timeout(timeout.saturating_add(timeout / 5 + Duration::from_millis(500))) {
        Ok(answer) => answer.map_err(Failure::input),
        Err(RecvTimeoutError::Timeout) => Ok(Verdict::Unknown(Limit::Time(timeout)).into()),
        Err(RecvTimeoutError::Disconnected) => {
            Err(Failure::Limit("the search failed before it had a verdict".into()))
        }
    }
}
