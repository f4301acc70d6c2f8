//! `equiv`: behavioural equivalence.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::{ffi::OsString, path::PathBuf, thread, time::Duration};

use ambigraph::{Equivalence, ErrorKind, Limit, Limits, Process, Verdict};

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
    relation: Relation,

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

choices!(Relation for ambigraph::Relation {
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
    /// Milner's observation congruence, for calculi like `ccs` and `pi`
    Observation,
    /// Weak trace equivalence, on the labels of `lts`
    Traces,
});

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a positive number of seconds")
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let model = args.model.load(&[&args.a, &args.b])?;
    let pair = args.model.pair(&model, [&args.a, &args.b])?;
    if !model.is_grammar() {
        args.model.keeps_in_vain("on `equiv`, which always takes `(new n)0` for `0`");
    }
    let file = args.certificate.as_deref().map(OutputFile::open).transpose()?;
    let answer = ask(pair, args.relation.into(), args.timeout)?;
    match (file, &answer.verdict) {
        (Some(file), Verdict::Equivalent(proof)) => {
            file.write(|out| out.write_all(proof.to_json().as_bytes()))?;
        }
        (Some(_), _) => output::warning("there is no proof, so no certificate was written"),
        (None, _) => {}
    }
    let (outcome, evidence) = match &answer.verdict {
        Verdict::Equivalent(proof) => (Outcome::Yes, proof.to_string()),
        Verdict::Different(counterexample) => (Outcome::No, counterexample.to_string()),
        Verdict::Unknown(limit) => (Outcome::Unknown, format!("{limit}\n")),
    };
    if args.json {
        output::json(&answer)?;
    } else {
        output::print(|out| {
            let word = output::Style::Heading.paint(answer.word());
            write!(out, "{word} under {}\n{evidence}", answer.relation)?;
            if let Some(formula) = &answer.formula {
                writeln!(out, "true of the left only: {formula}")?;
            }
            Ok(answer.notes.iter().try_for_each(|note| writeln!(out, "{note}"))?)
        })?;
    }
    Ok(outcome)
}

/// The search looks at the clock between calls to the engine. In case one call takes long, it runs
/// on a thread that is left behind soon after the time is up.
fn ask([a, b]: [Process; 2], relation: ambigraph::Relation, time: Duration) -> Result<Equivalence> {
    let (send, receive) = mpsc::channel();
    let search =
        move || drop(send.send(a.equivalence(&b, relation, &Limits::default().timeout(time))));
    thread::Builder::new().spawn(search)?;
    match receive.recv_timeout(time.saturating_add(time / 5 + Duration::from_millis(500))) {
        Ok(answer) => Ok(answer?),
        Err(RecvTimeoutError::Timeout) => Ok(Equivalence::unknown(relation, Limit::Time(time))),
        Err(RecvTimeoutError::Disconnected) => {
            let message = "the search failed before it had a verdict".into();
            Err(Failure { kind: ErrorKind::Limit, message })
        }
    }
}
