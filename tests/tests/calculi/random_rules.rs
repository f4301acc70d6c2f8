//! Random rule files: a few operators, and a few small rules that do anything that is allowed.

use std::collections::BTreeMap;

use ambigraph_random::{Rng, show};
use ambigraph_syntax::{Head, Kind, Name, Replication, RuleFile, Term, parse_rule_file, print};

use crate::processes::{Random, names};

/// Each declaration, with the chance in a hundred that a rule file has it.
const DECLARATIONS: &[(&str, u32)] = &[
    ("box amb", 85),
    ("box cell", 30),
    ("box bag()", 20),
    ("box wall scope", 20),
    ("prefix act(name)", 100),
    ("prefix link(name, name)", 25),
    ("prefix tick()", 35),
    ("prefix get(name, bind) = \"get _(_)\"", 30),
    ("atom msg(name)", 25),
    ("atom flag()", 10),
    ("replication", 30),
    ("choice", 15),
];

pub(crate) fn rule_file(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let chosen = DECLARATIONS.iter().filter(|(_, percent)| rng.u32(..100) < *percent);
    let mut text: String = chosen.map(|(declaration, _)| format!("{declaration}\n")).collect();
    let Ok(RuleFile::Calculus(file)) = parse_rule_file(&text) else {
        panic!("cannot read\n{text}")
    };
    for number in 1..=rng.usize(1..=3) {
        let mut rule = Rule {
            random: Random::new(&file.signature, rng.u64(..)),
            variables: Vec::new(),
            size: 0,
        };
        let parties = rule.random.pick(&[1, 1, 2, 2, 2, 3]);
        let left = rule.components(
            parties,
            &Place { running: true, guarded: false, scope: names(&["n", "m", "k"]) },
        );
        let scope: Vec<_> = left.free_names().into_iter().collect();
        let uses = rule.uses(&scope);
        let right = rule.right(uses, &scope, 2);
        let [left, right] = [left, right].map(|side| print(&file.signature, &side));
        text += &format!("rule r{number}: {left} -> {right}\n");
    }
    show(|| &text);
    text
}

#[derive(Clone)]
struct Place {
    /// Whether what stands here must not go under a prefix.
    running: bool,
    /// Whether it is under a prefix.
    guarded: bool,
    /// The three free names, then those bound above.
    scope: Vec<Name>,
}

#[derive(Clone)]
struct Variable {
    name: Name,
    place: Place,
    in_sum: bool,
    /// What replaces each name that is bound over it.
    values: Term,
}

struct Rule<'a> {
    random: Random<'a>,
    variables: Vec<Variable>,
    /// The operators on the left so far.
    size: usize,
}

impl Rule<'_> {
    fn components(&mut self, count: usize, place: &Place) -> Term {
        (0..count).map(|_| self.component(place)).collect()
    }

    fn component(&mut self, place: &Place) -> Term {
        self.size += 1;
        let prefers_box = self.random.chance(35);
        let operator = self.random.operator(|op| prefers_box && op.kind == Kind::Box);
        let operator = operator.or_else(|| self.random.operator(|_| true)).expect("`act` is there");
        let mut inside =
            Place { running: place.running && operator.kind == Kind::Box, ..place.clone() };
        let (head, _) = self.random.head(operator, &mut inside.scope, &format!("x{}_", self.size));
        let count = match operator.kind {
            Kind::Test(_) => 0,
            _ if self.size >= 4 => 0,
            Kind::Box => self.random.pick(&[0, 0, 1, 1, 1, 2]),
            Kind::Prefix => usize::from(self.random.chance(10)),
            Kind::Atom => 0,
        };
        // Variables that wait under one prefix cannot be parted, so they all start to run.
        inside.running |= count > 0;
        inside.guarded |= operator.kind == Kind::Prefix;
        let mut body = self.components(count, &inside);
        if operator.kind != Kind::Atom {
            body = body.par(self.variable(&inside, false));
        }
        let part = Term::node(head, body);
        if operator.kind == Kind::Prefix && self.random.signature.choice {
            return Term::node(Head::Sum, part.par(self.variable(place, true)));
        }
        part
    }

    /// A variable for the rest of a place, or now and then none, so that the place must be exact.
    fn variable(&mut self, place: &Place, in_sum: bool) -> Term {
        if self.random.chance(12) {
            return Term::nil();
        }
        let name = Name::from(format!("V{}", self.variables.len()));
        self.variables.push(Variable {
            name: name.clone(),
            place: place.clone(),
            in_sum,
            values: Term::nil(),
        });
        Term::node(Head::Var(name, Vec::new()), Term::nil())
    }

    /// The variables of the right side: most once, some discarded and some copied.
    fn uses(&mut self, scope: &[Name]) -> Vec<Variable> {
        let (mut uses, mut received) = (Vec::new(), BTreeMap::new());
        let scoped = self.random.signature.operators.iter().any(|operator| operator.scope);
        for mut variable in self.variables.clone() {
            for bound in &variable.place.scope[3..] {
                let value =
                    received.entry(bound.clone()).or_insert_with(|| self.random.pick(scope));
                variable.values =
                    variable.values.par(Term::node(Head::Message, Term::name(value.clone())));
            }
            let counts: &[usize] =
                if variable.in_sum { &[0, 1] } else { &[0, 1, 1, 1, 1, 1, 1, 2] };
            for _ in 0..self.random.pick(counts) {
                uses.push(variable.clone());
                // A copy of a running process may wait. With scopes, not if it is written first.
                variable.place.running &= variable.place.guarded || scoped;
            }
        }
        uses
    }

    fn right(&mut self, mut uses: Vec<Variable>, scope: &[Name], depth: usize) -> Term {
        if depth > 0 && (scope.is_empty() || self.random.chance(10)) {
            let name = Name::from(format!("j{}", scope.len()));
            let body = self.right(uses, &[scope, std::slice::from_ref(&name)].concat(), depth);
            return Term::node(Head::New(vec![name]), body);
        }
        let mut parts = Term::nil();
        for _ in 0..if depth == 0 { 0 } else { self.random.rng.usize(..=depth) } {
            let operator = self.random.operator(|_| true).expect("`act` is there");
            let replicated =
                self.random.signature.replication == Replication::Any && self.random.chance(8);
            let waits = operator.kind == Kind::Prefix || replicated;
            let admits =
                |v: &mut Variable| operator.kind != Kind::Atom && !(waits && v.place.running);
            let inside = uses.extract_if(.., |v| admits(v) && self.random.chance(60)).collect();
            let mut scope = scope.to_vec();
            let (head, _) = self.random.head(operator, &mut scope, "y");
            let below = if operator.kind == Kind::Atom { 0 } else { depth - 1 };
            let mut part = Term::node(head, self.right(inside, &scope, below));
            if operator.kind == Kind::Prefix && self.random.signature.choice {
                let summands =
                    uses.extract_if(.., |v| v.in_sum && !replicated).map(Variable::written);
                part = Term::node(Head::Sum, part.par(summands.collect()));
            }
            parts = parts.par(if replicated { Term::node(Head::Bang, part) } else { part });
        }
        parts.par(
            uses.into_iter().filter(|variable| !variable.in_sum).map(Variable::written).collect(),
        )
    }
}

impl Variable {
    fn written(self) -> Term {
        Term::node(Head::Var(self.name, self.place.scope[3..].to_vec()), self.values)
    }
}
