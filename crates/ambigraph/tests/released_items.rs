//! A program that uses every item of the first release, with the types that it had there. It must
//! keep compiling and passing unchanged.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ambigraph::{
    Calculus, Error, ErrorKind, Limits, Process, Reduct, StateSpace, Stop, Transition, View,
};

fn shared<T: Debug + Send + Sync + Unpin>() {}
fn value<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn tag<T: Copy + Debug + Eq + Hash>() {}
fn shown<T: Display>() {}
fn error<T: std::error::Error + Eq>() {}

#[test]
fn the_types_keep_their_traits() {
    shared::<StateSpace<'_>>();
    value::<(Calculus, Process, Reduct, Transition, Limits, Error)>();
    tag::<(ErrorKind, Stop, View)>();
    shown::<Process>();
    error::<Error>();
    let stops = [Stop::Complete, Stop::MaxStates, Stop::MaxDepth, Stop::MaxMemory, Stop::Overflow];
    assert_eq!(stops.map(|stop| stop as u8), [0, 1, 2, 3, 4]);
    assert_eq!([ErrorKind::Input as u8, ErrorKind::Limit as u8], [0, 1]);
}

fn explore<'a>(process: &'a Process, limits: &Limits) -> Result<StateSpace<'a>, Error> {
    Process::explore(process, limits)
}

#[test]
fn the_functions_keep_their_types_and_their_answers() -> Result<(), Error> {
    let ambients: Calculus = Calculus::built_in("ambients")?;
    let rules: &str = Calculus::rules(&ambients);
    let process: Process = Calculus::parse(&Calculus::from_rules(rules)?, "open a | a[b[]]")?;
    let calculus: &Calculus = process.calculus();

    let labels: Vec<Transition> = process.labels()?;
    let Transition { rule, label, target, .. } = labels[0].clone();
    let (rule, label, target): (String, Process, Process) = (rule, label, target);
    assert_eq!(format!("{rule} {label} {target}"), "OpenTau - b[]");
    let reducts: Vec<Reduct> = process.reducts()?;
    let Reduct { rule, target, .. } = reducts[0].clone();
    assert!(rule == "open" && target.is_congruent(&calculus.parse("b[]")?)?);
    for view in [View::Graph, View::Boxes] {
        let svg: String = process.draw(view)?;
        assert!(svg.contains("<svg"));
    }

    let limits = Limits::default().threads(1_usize).max_states(9_u64).max_depth(9_u64);
    let space = explore(&process, &limits.max_memory(u64::MAX))?;
    let counts: (u64, u64, bool, Stop) =
        (space.states(), space.transitions(), space.is_complete(), space.stop());
    assert_eq!(counts, (2, 1, true, Stop::Complete));
    assert_eq!(space.terminal().collect::<Vec<u64>>(), [1]);
    assert_eq!(space.edges().collect::<Vec<(u64, &str, u64)>>(), [(0, "open", 1)]);
    let (state, trace): (Option<Process>, Option<Vec<Reduct>>) = (space.state(1), space.trace(1));
    assert_eq!((state.unwrap().to_string(), trace.unwrap().len()), ("b[]".into(), 1));

    let error: Error = calculus.parse("a[in]").unwrap_err();
    let place: (ErrorKind, Option<(usize, usize)>) = (error.kind(), error.position());
    assert_eq!(place, (ErrorKind::Input, Some((1, 5))));
    assert!(Calculus::built_in("token-ring").is_err());
    Ok(())
}
