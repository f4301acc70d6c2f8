//! The LTS D, Figs. 17 and 18. Each premise asks for a shape, `P ≡ (νA)...`.

use super::{Derivation, parts, prenex};
use crate::ambients::{
    Capability::{In, Open, Out},
    Name, Process, Refusal, Transition, Variables, fragment, replacing,
};

/// The transitions of `process` in D.
pub fn d(process: &Process) -> Result<Vec<Derivation>, Refusal> {
    fragment::core(process)?;
    let (private, body) = prenex(process);
    let internal = internal(&body).into_iter().map(|(rule, target)| (rule, Process::Hole, target));
    let all = internal.chain(environmental(&body, &Variables::avoiding(process)));
    // Each side condition `m ∉ A` says that the label has no private name.
    let public = all.filter(|(_, label, _)| !private.iter().any(|name| label.mentions(name)));
    let restricted = public.map(|(rule, label, target)| {
        (rule, Transition { label, target: Process::restrict_all(&private, target) })
    });
    Ok(restricted.collect())
}

/// Each `P₁` and `P₂` with `process = P₁ | P₂`, where `P₁` is one part that `shape` recognises.
fn pick<'a, T>(
    process: &'a Process,
    shape: impl Fn(&'a Process) -> Option<T>,
) -> Vec<(T, Process)> {
    let parts = parts(process);
    let each = parts.iter().enumerate();
    each.filter_map(|(i, part)| Some((shape(part)?, replacing(parts, &[(i, &Process::NIL)]))))
        .collect()
}

/// Recognises `name[P]`, and gives `P`.
fn named<'a>(name: &Name) -> impl Fn(&'a Process) -> Option<Process> {
    move |part| part.as_ambient().filter(|(n, _)| *n == name).map(|(_, body)| body.clone())
}

/// Fig. 17. The recursion builds the enabling context.
fn internal(process: &Process) -> Vec<(&'static str, Process)> {
    let amb = Process::amb;
    let mut found = Vec::new();
    for ((n, body), rest) in pick(process, Process::as_ambient) {
        for ((_, m, p1), p2) in pick(body, |p| p.as_action().filter(|a| a.0 == In)) {
            for (p3, rest) in pick(&rest, named(m)) {
                found.push(("InTau", amb(m, amb(n, p1.clone() | p2.clone()) | p3) | rest));
            }
        }
        for ((k, inside), p3) in pick(body, Process::as_ambient) {
            for ((_, _, p1), p2) in
                pick(inside, |p| p.as_action().filter(|a| a.0 == Out && a.1 == n))
            {
                found.push(("OutTau", amb(n, p3.clone()) | amb(k, p1.clone() | p2) | rest.clone()));
            }
        }
        for ((_, _, p2), rest) in pick(&rest, |p| p.as_action().filter(|a| a.0 == Open && a.1 == n))
        {
            found.push(("OpenTau", body.clone() | p2.clone() | rest));
        }
        found.extend(internal(body).into_iter().map(|(rule, q)| (rule, amb(n, q) | rest.clone())));
    }
    found
}

/// Fig. 18, as rule, label and target.
fn environmental(
    process: &Process,
    variables: &Variables,
) -> Vec<(&'static str, Process, Process)> {
    let (amb, action, hole) = (Process::amb, Process::action, || Process::Hole);
    let (x, x1, x2) = (&variables.x, || variables.first(), || variables.second());
    let mut found = Vec::new();
    for ((capability, m, p1), p2) in pick(process, Process::as_action) {
        let p = p1.clone() | p2 | x1();
        found.push(match capability {
            In => ("In", amb(x, hole() | x1()) | amb(m, x2()), amb(m, amb(x, p) | x2())),
            Out => ("Out", amb(m, amb(x, hole() | x1()) | x2()), amb(m, x2()) | amb(x, p)),
            Open => ("Open", hole() | amb(m, x1()), p),
        });
    }
    for ((n, body), p3) in pick(process, Process::as_ambient) {
        for ((capability, m, p1), p2) in pick(body, Process::as_action) {
            let (moved, p3) = (amb(n, p1.clone() | p2), p3.clone());
            found.push(match capability {
                In => ("InAmb", hole() | amb(m, x1()), amb(m, moved | x1()) | p3),
                Out => ("OutAmb", amb(m, hole() | x1()), amb(m, p3 | x1()) | moved),
                Open => continue,
            });
        }
        let entered = amb(n, amb(x, x1() | x2()) | body.clone()) | p3.clone();
        found.push(("CoIn", hole() | amb(x, action(In, n, x1()) | x2()), entered));
        found.push(("CoOpen", hole() | action(Open, n, x1()), body.clone() | x1() | p3));
    }
    found
}
