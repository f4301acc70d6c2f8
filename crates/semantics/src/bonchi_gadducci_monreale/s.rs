//! The LTS S, Fig. 19: an axiom, a rule for `|` and a rule for `ν` for each label.

use super::{Derivation, parts, prenex};
use crate::ambients::{
    Capability, Label, Name, Process, Refusal, Substitution, Variables, fragment, replacing,
};

/// The transitions of `process` in S, each named after the rule that gives it its label.
pub fn s(process: &Process) -> Result<Vec<Derivation>, Refusal> {
    fragment::core(process)?;
    let variables = Variables::avoiding(process);
    // By the figure's implicit rule for `≡`, no restriction stands inside a redex.
    let (private, body) = prenex(process);
    let steps = derive(&Process::restrict_all(&private, body), &variables).into_iter();
    Ok(steps.map(|(rule, label, target)| (rule, label.to(target, &variables))).collect())
}

type Step = (&'static str, Label, Process);

fn derive(process: &Process, variables: &Variables) -> Vec<Step> {
    let (x, x1, x2) = (&variables.x, || variables.first(), || variables.second());
    let amb = Process::amb;
    if let Some((capability, m, p1)) = process.as_action() {
        let p = p1.clone() | x1();
        return vec![match capability {
            Capability::In => ("In", Label::In(m.clone()), amb(m, amb(x, p) | x2())),
            Capability::Out => ("Out", Label::Out(m.clone()), amb(m, x2()) | amb(x, p)),
            Capability::Open => ("Open", Label::Open(m.clone()), p),
        }];
    }
    if let Some((n, p1)) = process.as_ambient() {
        let close = Substitution::default().name(x, n).process(variables.x1.clone(), Process::NIL);
        let inner = derive(p1, variables).into_iter().filter_map(|(rule, label, p)| match label {
            Label::Tau => Some((rule, Label::Tau, amb(n, p))), // TauAmb
            Label::In(m) => Some(("InAmb", Label::InAmb(m), close.apply(&p))),
            Label::Out(m) => Some(("OutAmb", Label::OutAmb(m), close.apply(&p))),
            _ => None,
        });
        let own = [
            ("CoIn", Label::CoIn(n.clone()), amb(n, amb(x, x1() | x2()) | p1.clone())),
            ("CoOpen", Label::CoOpen(n.clone()), p1.clone() | x1()),
        ];
        return out_tau(n, p1).into_iter().chain(inner).chain(own).collect();
    }
    match process {
        // TauRes, InRes and their like.
        Process::New(a, p) => {
            let steps = derive(p, variables).into_iter().filter(|(_, l, _)| l.name() != Some(a));
            steps.map(|(rule, label, p)| (rule, label, Process::restrict(a, p))).collect()
        }
        Process::Par(parts) => {
            let mut steps = in_and_open_tau(parts);
            for (i, part) in parts.iter().enumerate() {
                let q = replacing(parts, &[(i, &Process::NIL)]);
                steps.extend(derive(part, variables).into_iter().map(|s| par(s, &q, variables)));
            }
            steps
        }
        _ => Vec::new(),
    }
}

/// TauPar, InPar and their like: `Q` goes wherever the hole's siblings go.
fn par((rule, label, p): Step, q: &Process, variables: &Variables) -> Step {
    let sibling = match label {
        Label::In(_) | Label::Out(_) => &variables.x1,
        Label::OutAmb(_) => &variables.x2,
        _ => return (rule, label, p | q.clone()),
    };
    let beside = q.clone() | Process::variable(sibling.clone());
    (rule, label, Substitution::default().process(sibling.clone(), beside).apply(&p))
}

/// Each `n[P | Q]` such that `process` is `n[M m.P | Q]`.
fn exercised(process: &Process, capability: Capability, m: &Name) -> Vec<Process> {
    let Some((n, body)) = process.as_ambient() else { return Vec::new() };
    let each = parts(body).iter().enumerate().filter_map(|(i, part)| {
        let (_, _, p) =
            part.as_action().filter(|&(c, target, _)| (c, target) == (capability, m))?;
        Some(Process::amb(n, replacing(parts(body), &[(i, p)])))
    });
    each.collect()
}

/// The axiom OutTau for `m[body]`.
fn out_tau(m: &Name, body: &Process) -> Vec<Step> {
    let each = parts(body).iter().enumerate().flat_map(|(i, child)| {
        let left = move || Process::amb(m, replacing(parts(body), &[(i, &Process::NIL)]));
        exercised(child, Capability::Out, m).into_iter().map(move |child| child | left())
    });
    each.map(|target| ("OutTau", Label::Tau, target)).collect()
}

/// The axioms InTau and OpenTau on two of `parts`, with TauPar for the others.
fn in_and_open_tau(parts: &[Process]) -> Vec<Step> {
    let mut steps = Vec::new();
    for (j, (m, r)) in parts.iter().enumerate().filter_map(|(j, p)| Some((j, p.as_ambient()?))) {
        for (i, part) in parts.iter().enumerate().filter(|(i, _)| *i != j) {
            let mut react = |rule, result: Process| {
                steps.push((
                    rule,
                    Label::Tau,
                    replacing(parts, &[(i, &Process::NIL), (j, &result)]),
                ));
            };
            for moved in exercised(part, Capability::In, m) {
                react("InTau", Process::amb(m, moved | r.clone()));
            }
            if let Some((Capability::Open, n, p)) = part.as_action()
                && n == m
            {
                react("OpenTau", p.clone() | r.clone());
            }
        }
    }
    steps
}
