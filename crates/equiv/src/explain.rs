//! A certificate as a proof for a person to follow.

use std::fmt::{self, Formatter};

use ambigraph_syntax::count;

use crate::Relation;
use crate::kernel::certificate::{
    Answer, BarbAnswer, Certificate, Equations, Pair, Proof, Rewrite, transition,
};
use crate::kernel::conditions::{calculus_file, seal};

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.definitions.iter().try_for_each(|definitions| f.write_str(definitions))?;
        match &self.proof {
            Proof::Equations(proof) => {
                let is_seal = calculus_file(&self.rules).is_some_and(|file| seal(&file).is_some());
                equations(f, self.relation, is_seal, proof)
            }
            Proof::Partition { states } => {
                let states = count(*states as usize, "state");
                writeln!(f, "The two reach {states} in all, by labelled transitions.")?;
                writeln!(f, "Partition refinement shows that they {}.", on_labels(self.relation))
            }
            Proof::Game { positions } => {
                let positions = count(*positions as usize, "position");
                writeln!(f, "The game on their labelled transitions has {positions}.")?;
                writeln!(f, "The defender wins it, so they {}.", on_labels(self.relation))
            }
            Proof::Bisimulation { pairs } if pairs.is_empty() => {
                writeln!(f, "The two sides are congruent, up to parts that can never act.")
            }
            Proof::Bisimulation { pairs } => {
                writeln!(f, "These pairs form a bisimulation up to congruence and context:")?;
                pairs.iter().try_for_each(|[left, right]| writeln!(f, "  {left}  ~  {right}"))
            }
        }
    }
}

fn on_labels(relation: Relation) -> &'static str {
    match relation {
        Relation::Strong => "are strongly bisimilar",
        Relation::Observation => "are weakly bisimilar, and answer a first silent step with one",
        Relation::May | Relation::Traces => "have the same weak traces",
        _ => "are weakly bisimilar",
    }
}

fn equations(
    f: &mut Formatter<'_>,
    relation: Relation,
    is_seal: bool,
    proof: &Equations,
) -> fmt::Result {
    let kind = match relation {
        Relation::Strong => "a bisimulation up to context",
        Relation::May if is_seal => "a hoe simulation up to context and expansion",
        _ if is_seal => "a hoe bisimulation up to context and expansion",
        Relation::May | Relation::Traces => {
            "a weak barbed semi-saturated simulation up to context and expansion"
        }
        _ => "a weak barbed semi-saturated bisimulation up to context and expansion",
    };
    if is_seal && !proof.lemmas.is_empty() {
        writeln!(f, "A result has ?o[?z[S]] for a body S sent, and ?o!(k) for a name k extruded.")?;
    }
    for (pairs, number) in proof.lemmas.iter().zip(1..) {
        writeln!(f, "Lemma {number}. These pairs form {kind}.")?;
        pairs.iter().try_for_each(|one| pair(f, one))?;
    }
    for (side, steps) in [("left", &proof.left), ("right", &proof.right)] {
        if !steps.is_empty() {
            writeln!(f, "On the {side}:")?;
            rewrites(f, 2, steps)?;
        }
    }
    let now = if proof.left.is_empty() && proof.right.is_empty() { "" } else { "now " };
    writeln!(f, "The two sides are {now}congruent.")
}

fn rewrites(f: &mut Formatter<'_>, indent: usize, rewrites: &[Rewrite]) -> fmt::Result {
    for Rewrite { context, from, to, by } in rewrites {
        writeln!(f, "{:indent$}{from}  =  {to}", "")?;
        writeln!(f, "{:indent$}  by {by}{}", "", inside(context))?;
    }
    Ok(())
}

fn inside(context: &str) -> String {
    if context == "-" { String::new() } else { format!(", inside {context}") }
}

fn steps(run: &[String]) -> String {
    if run.is_empty() { "no step".into() } else { format!("-> {}", run.join(" -> ")) }
}

fn pair(f: &mut Formatter<'_>, pair: &Pair) -> fmt::Result {
    writeln!(f, "  {}  is matched by  {}", pair.left, pair.right)?;
    if pair.barbs.is_empty() && pair.answers.is_empty() {
        writeln!(f, "    there is nothing to match")?;
    }
    for BarbAnswer { context, name, run, .. } in &pair.barbs {
        writeln!(f, "    barb {name}{}: shown after {}", inside(context), steps(run))?;
    }
    pair.answers.iter().try_for_each(|one| answer(f, one))
}

fn answer(f: &mut Formatter<'_>, answer: &Answer) -> fmt::Result {
    write!(f, "    {}", transition(&answer.rule, &answer.label))?;
    for (variable, value) in &answer.case {
        match value.contains('.') {
            true => write!(f, ", with {value} for any message but a name,")?,
            false => write!(f, ", with {value} for {variable},")?,
        }
    }
    writeln!(f, " gives {}", answer.target)?;
    rewrites(f, 8, &answer.expansions)?;
    writeln!(f, "      answer: {}", steps(&answer.run))?;
    rewrites(f, 8, &answer.then)?;
    match &answer.rest {
        None => writeln!(f, "      the results are congruent"),
        Some(rest) => {
            let (left, right, context) = (&rest.left, &rest.right, inside(&rest.context));
            writeln!(f, "      the results are the pair of {left} and {right}{context}")
        }
    }
}
