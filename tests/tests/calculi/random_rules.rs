//! Random rule files: a few operators, and a few small rules that do anything that is allowed.

use std::collections::BTreeMap;

use ambigraph_random::{Rng, show};
use ambigraph_syntax::{
    Head, Kind, Name, Operator, Param, Replication, RuleFile, Term, parse_rule_file, print,
};
use itertools::Itertools;

use crate::processes::{Random, is_test, names};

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
    let text = rule_file_with(&mut Rng::with_seed(seed), &[], false);
    show(|| &text);
    text
}

/// A rule file that may have `more` declarations, and barbs and `conditions` on names.
pub(crate) fn rule_file_with(rng: &mut Rng, more: &[(&str, u32)], conditions: bool) -> String {
    let chosen = DECLARATIONS.iter().chain(more).filter(|(_, percent)| rng.u32(..100) < *percent);
    let chosen = chosen.map(|(declaration, _)| format!("{declaration}\n"));
    let mut text: String = chosen.unique().collect();
    let read = parse_rule_file(&text).unwrap_or_else(|error| panic!("{}", error.render("", &text)));
    let RuleFile::Calculus(file) = read else { panic!("no calculus:\n{text}") };
    for number in 1..=rng.usize(1..=3) {
        let mut rule = Rule {
            random: Random::new(&file.signature, rng.u64(..)),
            variables: Vec::new(),
            messages: Vec::new(),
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
        let mut provisos = || if conditions { rule.provisos(&scope) } else { String::new() };
        text += &format!("rule r{number}: {left} -> {right}{}\n", provisos());
        if let Some(shown) = scope.first().filter(|_| !more.is_empty() || conditions) {
            text += &format!("barb {shown}: {left}{}\n", provisos());
        }
    }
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
    /// The message variables that are under no binder.
    messages: Vec<Name>,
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
        let operator =
            operator.or_else(|| self.random.operator(|op| !is_test(op))).expect("`act` is there");
        let mut inside =
            Place { running: place.running && operator.kind == Kind::Box, ..place.clone() };
        let head = self.random.bare_head(operator, &place.scope, &format!("x{}_", self.size));
        let arguments = self.patterns(operator, place);
        inside.scope.extend(head.binders().cloned());
        let count = match operator.kind {
            _ if self.size >= 4 => 0,
            Kind::Box => self.random.pick(&[0, 0, 1, 1, 1, 2]),
            Kind::Prefix => usize::from(self.random.chance(10)),
            Kind::Atom | Kind::Test(_) => 0,
        };
        // Variables that wait under one prefix cannot be parted, so they all start to run.
        inside.running |= count > 0;
        inside.guarded |= operator.kind == Kind::Prefix;
        let mut body = self.components(count, &inside);
        if operator.kind != Kind::Atom {
            body = body.par(self.variable(&inside, false));
        }
        let part = Term::node(head, arguments.par(body));
        if operator.kind == Kind::Prefix && self.random.signature.choice {
            return Term::node(Head::Sum, part.par(self.variable(place, true)));
        }
        part
    }

    /// What the messages and the quoted processes of `operator` must look like.
    fn patterns(&mut self, operator: &Operator, place: &Place) -> Term {
        let number = self.size;
        let patterns = operator.params.iter().enumerate().map(|(position, param)| match param {
            Param::Message => {
                let name = Name::from(format!("M{number}_{position}"));
                self.messages.extend((place.scope.len() == 3).then(|| name.clone()));
                Term::node(Head::Message, Term::variable(&name))
            }
            Param::Process => {
                let count = usize::from(self.size < 4 && self.random.chance(25));
                let inside = Place { running: false, guarded: true, ..place.clone() };
                let parts = self.components(count, &inside);
                Term::node(Head::Quote, parts.par(self.variable(&inside, false)))
            }
            _ => Term::nil(),
        });
        patterns.collect()
    }

    /// Often some conditions on the names in `scope`.
    fn provisos(&mut self, scope: &[Name]) -> String {
        let differ = scope.iter().tuple_combinations().map(|(n, m)| (format!("{n} != {m}"), 55));
        let all = differ.chain(scope.iter().map(|name| (format!("{name} free"), 25)));
        let chosen = all.filter(|(_, percent)| self.random.chance(*percent)).map(|(it, _)| it);
        let text = { chosen }.join(", ");
        if text.is_empty() { text } else { format!(" if {text}") }
    }

    /// A message for the right side: one that was matched, if there is any.
    fn message(&mut self, scope: &[Name]) -> Term {
        let message = match !self.messages.is_empty() && self.random.chance(80) {
            true => Term::variable(&self.random.pick(&self.messages)),
            false => Term::name(self.random.name(scope)),
        };
        Term::node(Head::Message, message)
    }

    /// What replaces a name or a process variable that the left side binds, if anything can.
    fn value(&mut self, bound: &Name, scope: &[Name]) -> Option<Term> {
        if !bound.is_capitalised() {
            return Some(self.message(scope));
        }
        let sent = self.variables.iter().filter(|it| !it.in_sum && it.place.scope.len() == 3);
        let sent = self.random.rng.choice(sent.collect::<Vec<_>>())?;
        Some(Term::node(Head::Quote, Term::variable(&sent.name)))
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
        'variables: for mut variable in self.variables.clone() {
            for bound in &variable.place.scope[3..] {
                let value =
                    received.entry(bound.clone()).or_insert_with(|| self.value(bound, scope));
                let Some(value) = value else { continue 'variables };
                variable.values = variable.values.par(value.clone());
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
            let waits = operator.kind == Kind::Prefix || is_test(operator) || replicated;
            let admits =
                |v: &mut Variable| operator.kind != Kind::Atom && !(waits && v.place.running);
            let inside = uses.extract_if(.., |v| admits(v) && self.random.chance(60)).collect();
            let head = self.random.bare_head(operator, scope, "y");
            let arguments = operator.params.iter().map(|param| match param {
                Param::Message => self.message(scope),
                Param::Process => {
                    let quoted = uses.extract_if(.., |_| self.random.chance(60)).collect();
                    Term::node(Head::Quote, self.right(quoted, scope, depth - 1))
                }
                _ => Term::nil(),
            });
            let arguments: Term = arguments.collect();
            let scope: Vec<_> = scope.iter().chain(head.binders()).cloned().collect();
            let below = if operator.kind == Kind::Atom { 0 } else { depth - 1 };
            let mut body = self.right(inside, &scope, below);
            for variable in head.binders().filter(|name| name.is_capitalised()) {
                body = body.par(Term::node(Head::Bound(variable.clone()), Term::nil()));
            }
            let mut part = Term::node(head, arguments.par(body));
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
