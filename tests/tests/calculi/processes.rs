//! Random processes over any signature. Most are built round a redex, so that they move.

use std::collections::BTreeMap;

use ambigraph_random::Rng;
use ambigraph_syntax::{
    Arg, Head, Kind, Name, Operator, Param, Part, Process, Replication, Signature, Term,
};

/// The longest list in a random process.
pub(crate) const LONGEST: usize = ambigraph_calculus::BORROWED_LIST;

pub(crate) fn names(spellings: &[&str]) -> Vec<Name> {
    spellings.iter().map(|&name| name.into()).collect()
}

pub(crate) fn is_test(operator: &Operator) -> bool {
    matches!(operator.kind, Kind::Test(_))
}

fn innermost(scope: &[Name]) -> &Name {
    scope.iter().rfind(|name| !name.is_capitalised()).expect("there is a name")
}

pub(crate) struct Random<'a> {
    pub(crate) rng: Rng,
    pub(crate) signature: &'a Signature,
    /// Whether to use restriction and replication.
    pub(crate) rich: bool,
    /// Whether to send longer paths, and to use what is received as a prefix.
    pub(crate) paths: bool,
}

impl<'a> Random<'a> {
    pub(crate) fn new(signature: &'a Signature, seed: u64) -> Random<'a> {
        Random { rng: Rng::with_seed(seed), signature, rich: true, paths: false }
    }

    pub(crate) fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub(crate) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// One of the names in `scope`. Its capitalised words are process variables.
    pub(crate) fn name(&mut self, scope: &[Name]) -> Name {
        let names: Vec<_> = scope.iter().filter(|name| !name.is_capitalised()).collect();
        self.pick(&names).clone()
    }

    pub(crate) fn operator(&mut self, wanted: impl Fn(&Operator) -> bool) -> Option<&'a Operator> {
        let operators: Vec<_> = self.signature.operators.iter().filter(|op| wanted(op)).collect();
        self.rng.choice(operators)
    }

    /// `operator` with names from `scope` and with its messages. What it binds joins `scope`.
    pub(crate) fn head(
        &mut self,
        operator: &Operator,
        scope: &mut Vec<Name>,
        stem: &str,
    ) -> (Head, Term) {
        let head = self.bare_head(operator, scope, stem);
        let arguments = operator.params.iter().map(|param| match param {
            Param::Message => Term::node(Head::Message, self.message(scope)),
            Param::Process => Term::node(Head::Quote, self.noise(scope, 1)),
            _ => Term::nil(),
        });
        let arguments = arguments.collect();
        scope.extend(head.binders().cloned());
        (head, arguments)
    }

    /// `operator` with names from `scope`, and with its messages and processes yet to come.
    pub(crate) fn bare_head(&mut self, operator: &Operator, scope: &[Name], stem: &str) -> Head {
        let (mut args, mut numbers) = (Vec::new(), scope.len()..);
        let mut bind = |stem: &str| Arg::Bind(format!("{stem}{}", numbers.next().unwrap()).into());
        for param in &operator.params {
            for _ in 0..if param.is_list() { self.rng.usize(..=LONGEST) } else { 1 } {
                args.push(match param {
                    // A test on the name that was bound last is likely to wait for it.
                    Param::Name if is_test(operator) && args.is_empty() && self.chance(60) => {
                        Arg::Name(innermost(scope).clone())
                    }
                    Param::Name | Param::Names => Arg::Name(self.name(scope)),
                    Param::Bind | Param::Binds => bind(stem),
                    Param::BindProcess => bind(&format!("Z{stem}")),
                    Param::Message | Param::Process => Arg::Message,
                });
            }
        }
        Head::Op(operator.name.clone(), args)
    }

    pub(crate) fn message(&mut self, scope: &[Name]) -> Term {
        let percent = if self.paths { 55 } else { 30 };
        match self.operator(|op| op.capability).filter(|_| self.rich && self.chance(percent)) {
            Some(capability) => {
                let goes_on = self.paths && self.chance(40);
                let rest = if goes_on { self.message(scope) } else { Term::nil() };
                Term::node(self.bare_head(capability, scope, "v"), rest)
            }
            None => Term::name(self.name(scope)),
        }
    }

    /// One operator over a random body. A prefix comes bare, without the sum that `choice` asks for.
    fn applied(&mut self, operator: &Operator, scope: &[Name], depth: usize) -> Term {
        let mut scope = scope.to_vec();
        let (head, messages) = self.head(operator, &mut scope, "v");
        let body =
            if operator.kind == Kind::Atom { Term::nil() } else { self.noise(&scope, depth) };
        Term::node(head, messages.par(body))
    }

    fn summands(&mut self, count: usize, scope: &[Name], depth: usize) -> Term {
        let prefixes: Vec<_> =
            (0..count).filter_map(|_| self.operator(|op| op.kind == Kind::Prefix)).collect();
        prefixes.into_iter().map(|prefix| self.summand(prefix, scope, depth)).collect()
    }

    fn summand(&mut self, prefix: &Operator, scope: &[Name], depth: usize) -> Term {
        let summand = self.applied(prefix, scope, depth);
        if !self.signature.has_tests() || self.chance(60) {
            return summand;
        }
        let test = self.operator(is_test).expect("there is a test");
        Term::node(self.bare_head(test, scope, "v"), Term::node(Head::Sum, summand))
    }

    /// Some uses of what was received: process variables, and a name as a prefix.
    fn received(&mut self, scope: &[Name], depth: usize) -> Term {
        let mut parts = Term::nil();
        for variable in scope.iter().filter(|name| name.is_capitalised()) {
            for _ in 0..self.pick(&[0, 0, 1, 1, 2]) {
                parts = parts.par(Term::node(Head::Bound(variable.clone()), Term::nil()));
            }
        }
        let is_received = self.paths && innermost(scope).starts_with('v');
        if is_received && depth > 0 && self.signature.has_messages() && self.chance(50) {
            let part =
                Term::node(Head::Exec(innermost(scope).clone()), self.noise(scope, depth - 1));
            parts =
                parts.par(if self.signature.choice { Term::node(Head::Sum, part) } else { part });
        }
        parts
    }

    /// A few components with no plan behind them, nested at most `depth` deep.
    pub(crate) fn noise(&mut self, scope: &[Name], depth: usize) -> Term {
        let mut parts = self.received(scope, depth);
        let Some(below) = depth.checked_sub(1) else { return parts };
        for _ in 0..self.pick(&[0, 0, 1, 1, 1, 2]) {
            let Some(operator) = self.operator(|_| true) else { break };
            let mut part = self.applied(operator, scope, below);
            if self.signature.choice && operator.kind == Kind::Prefix {
                let more = self.rng.usize(..2);
                part = Term::node(Head::Sum, part.par(self.summands(more, scope, below)));
            }
            parts = parts.par(self.replicated(part, scope));
        }
        self.restricted(parts, scope, 10)
    }

    /// Sometimes `!part`. The body is one component, for which both sides decide congruence.
    fn replicated(&mut self, part: Term, scope: &[Name]) -> Term {
        let is_prefix = match &part.nodes()[0].head {
            Head::Op(name, _) => {
                self.signature.operator(name).is_some_and(|op| op.kind == Kind::Prefix)
            }
            _ => part.parts().all(|sum| sum.body().parts().count() == 1),
        };
        if !self.rich || !self.chance(10) {
            return part;
        }
        match self.signature.replication {
            Replication::Any => Term::node(Head::Bang, self.restricted(part, scope, 30)),
            Replication::Guarded if is_prefix => Term::node(Head::Bang, part),
            _ => part,
        }
    }

    pub(crate) fn restricted(&mut self, mut term: Term, scope: &[Name], percent: u32) -> Term {
        while self.rich && !term.nodes().is_empty() && self.chance(percent) {
            term = Term::node(Head::New(vec![self.name(scope)]), term);
        }
        term
    }

    /// An instance of `left`, from which each component is missing with the chance `loss`.
    pub(crate) fn redex(&mut self, left: &Term, scope: &[Name], loss: u32) -> Term {
        let values = left.free_names().into_iter().map(|name| (name, self.name(scope))).collect();
        self.instance(left.process(), &values, scope, loss)
    }

    fn instance(
        &mut self,
        pattern: Process<'_>,
        values: &BTreeMap<Name, Name>,
        scope: &[Name],
        loss: u32,
    ) -> Term {
        let mut parts = Term::nil();
        for part in pattern.parts() {
            if matches!(part.head(), Head::Var(..)) {
                parts = parts.par(self.noise(scope, 2));
            } else if !self.chance(loss) {
                let part = self.component(part, values, scope, loss);
                parts = parts.par(self.replicated(part, scope));
            }
        }
        self.restricted(parts, scope, 10)
    }

    fn component(
        &mut self,
        part: Part<'_>,
        values: &BTreeMap<Name, Name>,
        scope: &[Name],
        loss: u32,
    ) -> Term {
        let Head::Op(operator, args) = part.head() else {
            let summands = part.body().parts().map(|summand| match summand.head() {
                Head::Var(..) => {
                    let count = self.rng.usize(..2);
                    self.summands(count, scope, 1)
                }
                _ => self.component(summand, values, scope, loss),
            });
            return Term::node(Head::Sum, summands.collect());
        };
        // A label has a name variable for a message, and that cannot match a name that it binds.
        let sent = scope.iter().filter(|name| self.rich || !name.starts_with('v'));
        let sent: Vec<_> = sent.cloned().collect();
        let arguments = part.arguments().map(|argument| {
            let value = match argument.head() {
                Head::Quote => self.instance(argument.children(), values, scope, loss),
                _ => self.message(&sent),
            };
            Term::node(argument.head().clone(), value)
        });
        let messages: Term = arguments.collect();
        let (mut values, mut scope) = (values.clone(), scope.to_vec());
        let args = args.iter().map(|arg| match arg {
            Arg::Name(name) => Arg::Name(values[name].clone()),
            Arg::Bind(name) => {
                let stem = if name.is_capitalised() { "Zv" } else { "v" };
                let bound = Name::from(format!("{stem}{}", scope.len()));
                values.insert(name.clone(), bound.clone());
                scope.push(bound.clone());
                Arg::Bind(bound)
            }
            Arg::Message => Arg::Message,
        });
        let head = Head::Op(operator.clone(), args.collect());
        Term::node(head, messages.par(self.instance(part.body(), &values, &scope, loss)))
    }

    /// Whole and partial instances of `lefts`, side by side, in boxes and under restrictions.
    pub(crate) fn lively(&mut self, lefts: &[&Term]) -> Term {
        let scope = names(&["a", "b", "c"][..self.rng.usize(2..=3)]);
        let mut process = self.noise(&scope, 1);
        for _ in 0..self.rng.usize(1..=2) {
            let (left, loss) = (self.pick(lefts), self.pick(&[0, 0, 25]));
            let mut redex = self.redex(left, &scope, loss);
            if self.chance(30) {
                redex = self.cut(&redex).1;
            }
            process = process.par(redex);
            if let Some(operator) =
                self.operator(|op| op.kind == Kind::Box).filter(|_| self.chance(15))
            {
                process = Term::node(self.head(operator, &mut scope.clone(), "v").0, process);
            }
        }
        self.restricted(process, &scope, 35)
    }

    /// A context and a process that make up `term`. The hole is under boxes alone.
    pub(crate) fn cut(&mut self, term: &Term) -> (Term, Term) {
        let mut parts: Vec<_> = term.parts().collect();
        self.rng.shuffle(&mut parts);
        let whole = |parts: &[Part<'_>]| {
            parts.iter().map(|part| part.process().to_term()).collect::<Term>()
        };
        let is_box =
            |name: &Name| self.signature.operator(name).is_some_and(|op| op.kind == Kind::Box);
        if let Some((first, others)) = parts.split_first()
            && matches!(first.head(), Head::Op(name, _) if is_box(name))
            && !first.body().is_nil()
            && self.chance(55)
        {
            let (context, process) = self.cut(&first.body().to_term());
            return (Term::node(first.head().clone(), context).par(whole(others)), process);
        }
        let (held, others) =
            parts.split_at(self.rng.usize(1..=parts.len().max(1)).min(parts.len()));
        (Term::node(Head::Hole, Term::nil()).par(whole(others)), whole(held))
    }
}
