//! Random contexts, built from the calculus's own rules. A redex with the hole in one of its
//! variables handles the process without its taking part, and a label reacts with it.

use std::collections::BTreeMap;

use ambigraph_syntax::{Arg, Builder, Head, Name, Param, Process, Term};

use crate::pairs::inserted;
use crate::processes::{Random, names};
use crate::redex::around;
use crate::subject::Subject;

/// Seal's exits, after the process has been told a private name or has told one.
const EXITS: [&str; 4] = [
    "y[(new k)(v[-] | a@v!(k).e@up!{v})] | e@y?{w}",
    "y[v[-] | a@v?(u).e@up!{v}] | e@y?{w}",
    "y[(new k)(v[-] | j[k!()] | a@v!{j}.e@up!{v})] | e@y?{w}",
    "y[- | e@up!{a}] | e@y?{w}",
];

fn hole() -> Term {
    Term::node(Head::Hole, Term::nil())
}

/// What fills a label's variable: noise, part of a redex, or a barb of its own.
fn filling(subject: &Subject, random: &mut Random<'_>, scope: &[Name]) -> Term {
    let file = subject.theory.calculus().file();
    let mut process = random.noise(scope, 2);
    if random.chance(50) {
        let signal = [Name::from(format!("s{}", random.rng.u8(..3)))];
        let barb = random.redex(&file.barbs[0].pattern.term, &signal, 0);
        let mut way = Builder::default();
        if subject.title == "ambients" {
            for _ in 0..random.rng.usize(..3) {
                way.open(Head::Op("out".into(), vec![Arg::Name(random.pick(scope))]));
            }
        }
        process = process.par(inserted(random, &barb, way.finish()));
    }
    if random.chance(20) {
        let left = random.pick(&subject.lefts());
        process = process.par(random.redex(left, scope, 50));
    }
    process
}

/// An instance of a random label of `state`, and its target.
fn label(subject: &Subject, random: &mut Random<'_>, state: &Term) -> Option<(Term, Term)> {
    let transition = random.rng.choice(subject.theory.calculus().labels(state).ok()?)?;
    let mut scope = names(&["a", "b", "d", "e"]);
    scope.extend(state.free_names());
    let mut values = BTreeMap::new();
    for variable in transition.label.free_names().into_iter().filter(|n| n.starts_with('?')) {
        let name = random.pick(&scope);
        let is_sent =
            transition.label.nodes().iter().any(|n| n.head == Head::Exec(variable.clone()));
        let capability = random.operator(|op| op.capability && op.params == [Param::Name]);
        values.insert(
            variable,
            match capability.filter(|_| is_sent && random.chance(50)) {
                Some(op) => Term::node(random.head(op, &mut vec![name], "v").0, Term::nil()),
                None => Term::name(name),
            },
        );
    }
    let mut processes = BTreeMap::new();
    fill(subject, random, transition.label.process(), &scope, &mut processes);
    let [label, target] =
        [transition.label, transition.target].map(|term| term.instantiate(&processes, &values));
    Some((label, target))
}

/// Chooses a process for each variable of `label`, which may use what is bound over it.
fn fill(
    subject: &Subject,
    random: &mut Random<'_>,
    label: Process<'_>,
    scope: &[Name],
    processes: &mut BTreeMap<Name, Term>,
) {
    for part in label.parts() {
        let bound = part.head().binders().flat_map(|name| [name; 4]);
        let scope: Vec<_> = scope.iter().chain(bound).cloned().collect();
        for below in part.body().parts() {
            if let Head::Var(name, _) = below.head() {
                let is_summand = *part.head() == Head::Sum;
                let process =
                    if is_summand { Term::nil() } else { filling(subject, random, &scope) };
                processes.insert(name.clone(), process);
            }
        }
        fill(subject, random, part.body(), &scope, processes);
    }
}

pub(crate) fn context(subject: &Subject, random: &mut Random<'_>, pair: &[Term; 2]) -> Term {
    let both = Term::from_iter(pair.clone());
    if subject.title.ends_with("seal") && random.chance(20) {
        return subject.parse(random.pick(&EXITS));
    }
    let (mut context, mut state) = (hole(), random.pick(pair));
    for round in 0..random.rng.usize(1..=5) {
        let is_handled = random.chance(if round == 0 { 45 } else { 10 });
        let reaction = if is_handled { None } else { label(subject, random, &state) };
        let Some((outer, target)) = reaction.or_else(|| handling(subject, random, &state)) else {
            continue;
        };
        let whole = outer.plug(&context);
        if !captures(subject, &whole, &both) {
            (context, state) = (whole, target);
        }
    }
    context
}

/// A redex that may start, move, copy, replicate or discard `state`, and what it leaves. Later
/// labels are those of the result, so they can bring two copies together.
fn handling(subject: &Subject, random: &mut Random<'_>, state: &Term) -> Option<(Term, Term)> {
    let (left, name) = (random.pick(&subject.lefts()), random.pick(&names(&["a", "d", "d"])));
    let outer = match random.chance(75) {
        true => around(random, left, &name, hole())?,
        false => {
            let redex = random.redex(left, &names(&["a", "b", "d"]), 10);
            inserted(random, &redex, hole())
        }
    };
    let system = outer.plug(state);
    let reduct = random.rng.choice(subject.theory.calculus().reducts(&system).ok()?);
    Some((outer, reduct.map_or(system, |reduct| reduct.target)))
}

/// Whether `context` binds a free name of `process` in a way that the relation rules out.
fn captures(subject: &Subject, context: &Term, process: &Term) -> bool {
    let (nodes, free) = (context.nodes(), process.free_names());
    let hole = nodes.iter().position(|node| node.head == Head::Hole).unwrap();
    let above = nodes[..hole].iter().enumerate().filter(|(at, node)| at + node.below >= hole);
    let mut binding =
        above.map(|(_, node)| &node.head).filter(|head| head.binders().any(|n| free.contains(n)));
    binding.any(|head| !matches!(head, Head::New(_)) || subject.title.ends_with("seal"))
}
