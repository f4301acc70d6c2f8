//! Properties of the readers on seeded random input.

mod support;

use ambigraph_random::{Rng, for_seeds, show};
use ambigraph_syntax::{
    Arg, Head, Kind, Name, Operator, Param, Replication, Signature, Term, parse, parse_graph,
    parse_rule_file, print,
};
use support::{AMBIENTS, CCS, DEFAULTS, PI, SEAL, calculus};

const CALCULI: [&str; 5] = [AMBIENTS, CCS, PI, SEAL, DEFAULTS];

/// The names that a printer is most likely to get wrong, or a reader to take for a slip.
const NAMES: [&str; 11] = ["a", "n'", "A", "X1", "?x", "open_", "a-b", "é", "nil", "inbox", "α"];

/// Builds terms node by node, with no help from the parser.
struct Generator<'a> {
    signature: &'a Signature,
    random: Rng,
}

impl Generator<'_> {
    fn name(&mut self) -> Name {
        NAMES[self.random.usize(..NAMES.len())].into()
    }

    fn operator(
        &mut self,
        wanted: impl Fn(&Operator) -> bool,
        depth: usize,
        body: impl Fn(&mut Self) -> Term,
    ) -> Term {
        let operators: Vec<_> = self.signature.operators.iter().filter(|op| wanted(op)).collect();
        let Some(operator) = self.random.choice(operators) else { return Term::nil() };
        let (mut args, mut children) = (Vec::new(), Term::nil());
        for param in &operator.params {
            let count = if matches!(param, Param::Names | Param::Binds) {
                self.random.usize(..3)
            } else {
                1
            };
            for _ in 0..count {
                let message = self.message(depth);
                let arg = match (param, message.process().as_name()) {
                    (Param::Bind | Param::Binds, _) => Arg::Bind(self.name()),
                    (Param::Name | Param::Names, Some(name)) => Arg::Name(name.clone()),
                    _ => {
                        children = children.par(Term::node(Head::Message, message));
                        Arg::Message
                    }
                };
                if !matches!(arg, Arg::Bind(_)) || !args.contains(&arg) {
                    args.push(arg);
                }
            }
        }
        let body = if operator.kind == Kind::Atom { Term::nil() } else { body(self) };
        Term::node(Head::Op(operator.name.clone(), args), children.par(body))
    }

    fn message(&mut self, depth: usize) -> Term {
        match self.random.u8(..6) {
            _ if depth == 0 || !self.signature.has_messages() => Term::name(self.name()),
            0 => Term::nil(),
            1 => self.operator(|op| op.capability, depth - 1, |this| this.message(depth - 1)),
            2 => Term::node(Head::Exec(self.name()), self.message(depth - 1)),
            _ => Term::name(self.name()),
        }
    }

    fn guarded(&mut self, depth: usize) -> Term {
        let count = if self.signature.choice { self.random.usize(1..4) } else { 1 };
        let prefix =
            |_| self.operator(|op| op.kind == Kind::Prefix, depth, |this| this.process(depth));
        let summands = (0..count).map(prefix).collect();
        if self.signature.choice { Term::node(Head::Sum, summands) } else { summands }
    }

    fn process(&mut self, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else { return Term::nil() };
        (0..self.random.usize(..3)).map(|_| self.part(depth)).collect()
    }

    fn part(&mut self, depth: usize) -> Term {
        match (self.random.u8(..10), self.signature.replication) {
            (0, _) => Term::node(Head::New(vec![self.name(), self.name()]), self.process(depth)),
            (1, Replication::Any) => Term::node(Head::Bang, self.process(depth)),
            (1, Replication::Guarded) => Term::node(Head::Bang, self.guarded(depth)),
            (2, _) => Term::node(Head::Hole, Term::nil()),
            (3, _) => Term::node(Head::Var("X1".into(), Vec::new()), Term::nil()),
            (4, _) => Term::node(
                Head::Var("A".into(), vec![self.name()]),
                Term::node(Head::Message, self.message(depth)),
            ),
            (5, _) if self.signature.has_messages() => {
                Term::node(Head::Exec(self.name()), self.process(depth))
            }
            (6 | 7, _) => self.guarded(depth),
            _ => self.operator(|op| op.kind != Kind::Prefix, depth, |this| this.process(depth)),
        }
    }
}

#[test]
fn printing_parses_back_with_no_warning() {
    for rules in CALCULI {
        let signature = calculus(rules).signature;
        for_seeds(3000, |seed| {
            let term = Generator { signature: &signature, random: Rng::with_seed(seed) }.process(4);
            let text = print(&signature, &term);
            assert_eq!(
                parse(&signature, &text).map(|parsed| (parsed.term, parsed.warnings)),
                Ok((term, vec![])),
                "seed {seed}: {text}"
            );
        });
    }
}

/// Deletes, repeats or inserts a few pieces.
fn mutate(text: &str, random: &mut Rng) -> String {
    const PIECES: [&str; 34] = [
        "(", ")", "[", "]", "{", "}", "<", ">", "|", "+", ".", ",", ";", "!", "?", "-", "_", "*",
        "/", "\"", "\n", " ", "0", "ν", "ε", "→", "\u{301}", "let A = ", "A", " unless ", "A.",
        "\\", "ﬁ", "\u{304}",
    ];
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=chars.len());
        let end = chars.len().min(start + random.usize(..6));
        let new: Vec<char> = match random.u8(..3) {
            0 => Vec::new(),
            1 => chars[start..end].repeat(2),
            _ => PIECES[random.usize(..PIECES.len())]
                .chars()
                .chain(chars[start..end].to_vec())
                .collect(),
        };
        chars.splice(start..end, new);
    }
    show(|| String::from_iter(&chars));
    chars.into_iter().collect()
}

#[test]
fn a_damaged_process_is_refused_or_prints_back() {
    let (mut accepted, mut refused) = (0, 0);
    for rules in CALCULI {
        let signature = calculus(rules).signature;
        for_seeds(6000, |seed| {
            let mut generator = Generator { signature: &signature, random: Rng::with_seed(seed) };
            let mut text = print(&signature, &generator.process(3));
            if seed % 3 == 0 {
                text = format!("let B(a) = {text}; let A = B(é); (new a)B(n') | A");
            }
            let text = mutate(&text, &mut generator.random);
            match parse(&signature, &text) {
                Ok(parsed) => {
                    let printed = print(&signature, &parsed.term);
                    let again = match parsed.term.definitions() {
                        Some(definitions) => definitions.read(&signature, &printed),
                        None => parse(&signature, &printed).map(|again| again.term),
                    };
                    let again = again.map(|again| print(&signature, &again));
                    assert_eq!(again, Ok(printed), "seed {seed}: {text}");
                    accepted += 1;
                }
                Err(error) => {
                    assert!(error.render("input", &text).ends_with('^'), "seed {seed}: {text}");
                    refused += 1;
                }
            }
        });
    }
    assert!(accepted > 2000 && refused > 2000, "{accepted} accepted, {refused} refused");
}

#[test]
fn a_damaged_rule_file_or_graph_never_panics() {
    let ambients = format!(
        "{AMBIENTS}\nextra rule c: (x).P | <M> -> P{{M/x}} unless P knows x\nbarb n: n[P]\nname C of c: <M>"
    );
    let grammar = "format 1\nsort s\nedge e(s, s)\nrule r: e(a, b), c: s => a = b unless e(b, a)";
    for_seeds(10_000, |seed| {
        let mut random = Rng::with_seed(seed);
        let text = mutate(
            [&ambients, CCS, DEFAULTS, grammar, "a: s |- e(a, b), c"][seed as usize % 5],
            &mut random,
        );
        for error in [parse_rule_file(&text).err(), parse_graph(&text).err()].into_iter().flatten()
        {
            assert!(error.render("input", &text).ends_with('^'), "seed {seed}: {text}");
        }
    });
}
