//! Files of CAAL and pifra, `--defs` and `--notation`.

mod support;

use std::{collections::BTreeSet, fs};

use ambigraph::{Model, Notation, Process, Reader, Source};
use ambigraph_random::{Rng, for_seeds};
use support::{Run, command, with_stdin};

const LINE: &str = "* A line of two slots, for the café
agent Slot# = in!.'out-.Slot#;
agent Line = (Slot#[m/out-] | Slot#[m/in!]) \\ Inner;
agent User = 'in!.out-.User;
set Inner = {m};
agent Loop-1 = (Line | User) \\ {in!, out-};
";

const RELAY: &str = "relay(from, tau) = from(x).([x!=stop] tau'<x>.relay(from, tau))
$m.(relay(a, m) | relay(m, b) | a'<_Hi>.0)";

/// Runs a command line in a folder that has these files.
fn run_with(files: &[(&str, &[u8])], args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    command(args).current_dir(&folder).output().unwrap().into()
}

fn with_line(args: &[&str]) -> Run {
    let options = ["--calculus", "ccs", "--defs", "line.ccs"];
    run_with(&[("line.ccs", LINE.as_bytes())], &[args, &options].concat())
}

#[test]
fn every_command_takes_definitions() {
    for args in [
        &["labels", "Line"][..],
        &["step", "Line | User"],
        &["step", r"Line\Inner"],
        &["step", "tau.Loop-1"],
        &["run", "Slot#"],
        &["barbs", "Line"],
        &["explore", "Line | User", "--find", "out-.User"],
        &["congruent", "Line", r"(Slot#[m/in!] | Slot#[m/out-]) \ {m}"],
        &["equiv", "Line", "Line | 0"],
        &["draw", "Loop-1", "-o", "loop.svg"],
    ] {
        assert_eq!(with_line(args).exits(0).stderr, "", "{args:?}");
    }
    let space = with_line(&["explore", "Loop-1", "--json"]).json();
    assert_eq!((&space["states"], &space["transitions"]), (&3.into(), &3.into()));
}

#[test]
fn a_printed_state_can_be_given_back() {
    let labels = with_line(&["labels", "Line", "--json"]).json();
    let target = labels["transitions"][0]["target"].as_str().unwrap();
    let again = with_line(&["step", target, "--json"]).exits(0);
    assert_eq!((again.json()["process"].as_str(), &*again.stderr), (Some(target), ""));
    assert!(target.contains("`Slot#`"), "{target}");
}

#[test]
fn a_certificate_keeps_names_in_backticks() {
    let twice = "Twice = in!.'out-.in!.'out-.Twice; Twice";
    let proof =
        with_line(&["equiv", "Slot#", twice, "--json"]).exits(0).json()["certificate"].to_string();
    assert!(with_stdin(&["verify", "-"], proof).exits(0).stdout.contains("`in!`"));
}

#[test]
fn a_file_of_caal_is_read_in_any_encoding() {
    let legacy: Vec<u8> = LINE.replace('\n', "\r\n").chars().map(|c| c as u8).collect();
    let wide = LINE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let args = ["explore", "--calculus", "ccs", "-", "--json"];
    let expected = with_stdin(&args, LINE).exits(0);
    assert!(expected.stderr.contains("`--defs FILE Loop-1`"), "{expected:?}");
    for bytes in [legacy, wide] {
        assert_eq!(with_stdin(&args, bytes), expected);
    }
    with_stdin(&args, b"* \"\nA = caf\xe9.0;").refuses("--encoding").refuses("<stdin>:2:5");
}

#[test]
fn a_file_of_pifra_runs() {
    let find =
        |pattern| with_stdin(&["explore", "--calculus", "pi", "-", "--find", pattern], RELAY);
    assert_eq!(find("b<_Hi>.relay(?m, b)").exits(0).stderr, "");
    find("b<a>").exits(1);
}

#[test]
fn the_wrong_calculus_gets_the_flag() {
    for calculus in ["ambients", "async-pi", "token-ring"] {
        for (text, flag) in [(LINE, "`--calculus ccs`"), (RELAY, "`--calculus pi`")] {
            with_stdin(&["step", "--calculus", calculus, "-"], text).refuses(flag);
            with_stdin(&["step", "--calculus", calculus, "--defs", "-", "0"], text).refuses(flag);
        }
    }
    with_stdin(&["step", "--notation", "caal", "-"], "0").refuses("`--calculus ccs`");
}

#[test]
fn a_message_names_the_file_that_it_is_about() {
    let run = |text: &str, input| {
        run_with(&[("f.amb", text.as_bytes())], &["congruent", "--defs", "f.amb", input, input])
    };
    let warned = run("let A = a[];\nlet B = b[ina];", "A | B").exits(0).stderr;
    assert!(warned.starts_with("warning: f.amb:2:11") && warned.lines().count() == 3, "{warned}");
    run("let A = a[;", "A").refuses("f.amb:1:11");
    run("let A = 0;\nlet B = A;", "let A(x) = x[]; B").refuses("f.amb:2:9");
    run("let A = 0;", "A |").refuses("<input>:1:4");
    run_with(&[], &["step", "--defs", "f.amb", "0"]).refuses("cannot read `f.amb`");
}

#[test]
fn ten_thousand_definitions_are_read() {
    let cell = |n| format!("A{n} = a{n}.'b{n}.A{n}; B{n} = A{n}[c{n}/a{n}] \\ {{b{n}}};\n");
    let mut reader = Reader::new(&Model::built_in("ccs").unwrap()).notation(Notation::Caal);
    reader.definitions(&Source::new("cells", String::from_iter((0..5000).map(cell)))).unwrap();
    let process = reader.process(&Source::new("<input>", "B4999 | 'c4999.0")).unwrap();
    assert_eq!(process.reducts().unwrap().len(), 1);
}

/// Finite CCS with Milner's relabelling. An action is a name, and whether it is an output.
#[derive(Clone)]
enum Ccs {
    Sum(Vec<(Action, Ccs)>),
    Parallel(Box<[Ccs; 2]>),
    Restricted(Box<Ccs>, usize),
    Relabelled(Box<Ccs>, [usize; 3]),
}

type Action = (usize, bool);

impl Ccs {
    fn random(random: &mut Rng, depth: usize) -> Ccs {
        let Some(depth) = depth.checked_sub(1) else { return Ccs::Sum(Vec::new()) };
        match random.u8(..8) {
            0..2 => Ccs::Parallel([(); 2].map(|()| Ccs::random(random, depth)).into()),
            2 => Ccs::Restricted(Ccs::random(random, depth).into(), random.usize(..3)),
            3..5 => {
                let images = [(); 3].map(|()| random.usize(..3));
                Ccs::Relabelled(Ccs::random(random, depth + 1).into(), images)
            }
            width => {
                let summand = |_| ((random.usize(..3), random.bool()), Ccs::random(random, depth));
                Ccs::Sum((0..1 + width % 2).map(summand).collect())
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Ccs::Sum(summands) => {
                summands.iter().fold("0".into(), |sum, ((name, is_output), next)| {
                    format!(
                        "{sum} + {}a{name}.({})",
                        if *is_output { "'" } else { "" },
                        next.text()
                    )
                })
            }
            Ccs::Parallel(both) => format!("({}) | ({})", both[0].text(), both[1].text()),
            Ccs::Restricted(inner, name) => format!("({}) \\ {{a{name}}}", inner.text()),
            Ccs::Relabelled(inner, [x, y, z]) => {
                format!("({})[a{x}/a0, a{y}/a1, a{z}/a2]", inner.text())
            }
        }
    }

    /// The textbook's transitions. A silent one has no action.
    fn steps(&self) -> Vec<(Option<Action>, Ccs)> {
        match self {
            Ccs::Sum(summands) => {
                summands.iter().map(|(a, next)| (Some(*a), next.clone())).collect()
            }
            Ccs::Parallel(both) => {
                let pair = |p: &Ccs, q: &Ccs| Ccs::Parallel([p.clone(), q.clone()].into());
                let (left, right) = (both[0].steps(), both[1].steps());
                let mut all = Vec::from_iter(right.iter().map(|(b, q)| (*b, pair(&both[0], q))));
                for (a, p) in &left {
                    all.push((*a, pair(p, &both[1])));
                    let co = a.map(|(name, is_output)| (name, !is_output));
                    let partners = right.iter().filter(|(b, _)| b.is_some() && *b == co);
                    all.extend(partners.map(|(_, q)| (None, pair(p, q))));
                }
                all
            }
            Ccs::Restricted(inner, name) => {
                let free =
                    inner.steps().into_iter().filter(|(a, _)| a.is_none_or(|a| a.0 != *name));
                free.map(|(a, next)| (a, Ccs::Restricted(next.into(), *name))).collect()
            }
            Ccs::Relabelled(inner, images) => {
                let image = |(name, is_output): Action| (images[name], is_output);
                let step = |(a, next): (Option<_>, Ccs)| {
                    (a.map(image), Ccs::Relabelled(next.into(), *images))
                };
                inner.steps().into_iter().map(step).collect()
            }
        }
    }
}

/// The silent steps of a process, up to strong bisimilarity.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Behaviour(BTreeSet<Behaviour>);

fn behaviour<P>(process: &P, next: &impl Fn(&P) -> Vec<P>) -> Behaviour {
    Behaviour(next(process).iter().map(|it| behaviour(it, next)).collect())
}

#[test]
fn a_relabelling_is_exact_or_refused() {
    let (model, mut moving, mut refused) = (Model::built_in("ccs").unwrap(), 0, 0);
    let silent =
        |it: &Ccs| it.steps().into_iter().filter(|it| it.0.is_none()).map(|it| it.1).collect();
    let reducts = |it: &Process| it.reducts().unwrap().into_iter().map(|it| it.target).collect();
    for_seeds(2000, |seed| {
        let mut random = Rng::with_seed(seed);
        let process = Ccs::Parallel([(); 2].map(|()| Ccs::random(&mut random, 3)).into());
        let text = format!("A = {}; A", process.text());
        match model.parse(&text) {
            Ok(read) => {
                let expected = behaviour(&process, &silent);
                assert_eq!(behaviour(&read, &reducts), expected, "{text}");
                moving += usize::from(!expected.0.is_empty());
            }
            Err(error) => {
                assert!(error.to_string().contains("not one-to-one"), "{text}: {error}");
                refused += 1;
            }
        }
    });
    assert!(moving > 300 && refused > 100, "{moving} moved, {refused} were refused");
}
