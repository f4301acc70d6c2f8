//! Structural congruence, by canonical forms (Bonchi, Gadducci and Monreale, Proposition 5.1).
//!
//! Recursive processes are congruent if unfolding every call, for ever, makes them so. With
//! `let A = a.A`, the calls in `b.A` and `b.a.A` are unfolded to ever greater depths. At depth 1
//! the two are the same, which proves them congruent. If they differed above some depth, where no
//! call is left, that would refute it.

use std::borrow::Cow;

use ambigraph_engine::{Engine, Machine};
use ambigraph_explore::Overflow;
use ambigraph_syntax::{Definition, Head, Name, Term, identify_definitions, share_definitions};

use crate::calculus::Loaded;
use crate::encode::{Mode, encode};
use crate::symbols::Symbols;
use crate::{Calculus, Rule};

/// The greatest depth to which two processes are unfolded, and the size at which that stops.
const MAX_DEPTH: u32 = 1 << 16;
const MAX_EDGES: usize = 100_000;

/// A canonical form. Terms with equal keys are congruent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    free: Vec<Name>,
    bytes: Vec<u8>,
    /// The first of the definitions that it calls, which stands for all.
    definitions: Option<Definition>,
}

impl Calculus {
    /// A congruent term with its running calls unfolded, its tests decided, its restrictions
    /// outermost and its spare copies absorbed.
    pub fn normalise(&self, term: &Term) -> Term {
        self.load(term, |it| self.read(&it.machine.unload(&it.forest), it.symbols))
    }

    /// Whether names may vanish from `term`, or parts appear in it, with no step.
    pub(crate) fn unfolds(&self, term: &Term) -> bool {
        let (signature, has_tests) = (self.signature(), self.signature().has_tests());
        term.heads().any(|head| head.callee().is_some() || has_tests && signature.is_test(head))
    }

    /// `term` as the rules see it: its normal form if it has a call or a test, and else itself.
    pub fn unfolded<'a>(&self, term: &'a Term) -> Result<Cow<'a, Term>, Overflow> {
        self.unfolded_to(term, self.reach)
    }

    pub(crate) fn unfolded_to<'a>(
        &self,
        term: &'a Term,
        reach: u32,
    ) -> Result<Cow<'a, Term>, Overflow> {
        let is_nested = |part: ambigraph_syntax::Part<'_>| {
            *part.head() == Head::Sum
                && part.body().parts().any(|it| matches!(it.head(), Head::New(_)))
        };
        let has_nested_sum =
            || self.signature().choice && term.process().descendants().any(is_nested);
        if !self.unfolds(term) && !has_nested_sum() {
            return Ok(Cow::Borrowed(term));
        }
        self.load_reaching(term, reach, |Loaded { machine, forest, symbols }| {
            match forest.is_overgrown() {
                true => Err(Overflow),
                false => Ok(Cow::Owned(self.read(&machine.unload(&forest), symbols))),
            }
        })
    }

    /// Whether a step can tell a waiting call from its body. A restriction in the body moves out of
    /// the prefix, and the call's cannot, which shows once the process is copied or changes its
    /// scope. A whole quote is safe, as it has its restrictions with it either way.
    pub fn sees_waiting_calls(&self) -> bool {
        let is_variable = |head: &Head| head.variable().is_some();
        let exposes = |rule: &Rule| {
            let loose = rule
                .left
                .occurrences(is_variable)
                .filter(|(_, above)| !above.last().is_some_and(|it| it.is_argument()));
            loose.into_iter().any(|(variable, _)| {
                let mut uses = rule
                    .right
                    .occurrences(is_variable)
                    .filter(|(it, _)| it.head().variable() == variable.head().variable());
                let is_enclosed = |above: Vec<&Head>| {
                    above.iter().any(|it| matches!(it, Head::Bang | Head::Quote))
                };
                uses.next().is_some_and(|(_, above)| is_enclosed(above)) || uses.next().is_some()
            })
        };
        self.signature().operators.iter().any(|op| op.scope) || self.rules.iter().any(exposes)
    }

    /// Whether unfolding a call could put a process variable below an input. No argument is ever
    /// captured, but the text `a(x).P` says that `P` may use `x`.
    pub fn may_capture_a_variable(&self, term: &Term) -> bool {
        let binds = |it: Definition| it.body().heads().any(|head| head.inputs().next().is_some());
        let mut variables = term.occurrences(|head| head.variable().is_some());
        term.definitions().is_some_and(|table| table.iter().any(binds))
            && variables.any(|(_, above)| above.iter().any(|head| head.callee().is_some()))
    }

    /// The canonical form of a term's graph.
    pub fn key(&self, term: &Term) -> Key {
        let term = self.unfolded(term).unwrap_or(Cow::Borrowed(term));
        let (mut symbols, encoding) =
            (Symbols::of(&[&term]), encode(&self.vocabulary, &term, Mode::Process));
        let free = encoding.free.iter().map(|(name, _)| name.clone()).collect();
        let rooted = symbols.root(encoding);
        let program = symbols.program(&self.vocabulary, self.reach);
        let mut machine = Machine::of(&self.engine, &program);
        let forest = machine.load(&rooted);
        let definitions = term.definitions().and_then(|table| table.iter().next());
        Key { free, bytes: machine.key(&forest), definitions }
    }

    /// Structural congruence. Without calls, it is left undecided only if the keys differ, the free
    /// names do not, and at some place two different replicated bodies have a component in common,
    /// even after each body that contains another is replaced by their difference.
    pub fn congruent(&self, left: &Term, right: &Term) -> Option<bool> {
        let shared =
            left.definitions().map(|_| share_definitions([left, right])).transpose().ok()?;
        let [left, right] = shared.as_ref().map_or([left, right], |it| it.each_ref());
        if self.may_capture_a_variable(left) || self.may_capture_a_variable(right) {
            return (left == right).then_some(true);
        }
        let pair = [self.unfolded(left).ok()?, self.unfolded(right).ok()?];
        let [a, b] = pair.each_ref().map(|term| self.key(term));
        if a != b && (a.definitions.is_some() || b.definitions.is_some()) {
            return self.congruent_unfoldings(&identify_definitions([&pair[0], &pair[1]]));
        }
        let overlaps = |term: &Cow<Term>| {
            term.heads().any(|head| *head == Head::Bang)
                && self.load(term, |mut it| it.machine.overlaps(&mut it.forest))
        };
        let is_same = a.free == b.free && a.bytes == b.bytes;
        (is_same || a.free != b.free || !pair.iter().any(overlaps)).then_some(is_same)
    }

    fn congruent_unfoldings(&self, pair: &[Term; 2]) -> Option<bool> {
        let mut symbols = Symbols::of(&pair.each_ref());
        let graphs =
            pair.each_ref().map(|it| symbols.root(encode(&self.vocabulary, it, Mode::Process)));
        // To cut a process short leaves names unused, so they cannot count there.
        let forgetful = Engine::new(self.vocabulary.layout.clone(), []);
        let mut depth = self.reach;
        while depth <= MAX_DEPTH {
            let program = symbols.program(&self.vocabulary, depth);
            let (mut machine, mut cutter) =
                (Machine::of(&self.engine, &program), Machine::of(&forgetful, &program));
            let forests = graphs.each_ref().map(|graph| machine.load(graph));
            if forests.iter().any(|forest| forest.is_overgrown()) {
                break;
            }
            if machine.key(&forests[0]) == machine.key(&forests[1]) {
                return (!self.sees_waiting_calls()).then_some(true);
            }
            let size = forests.iter().map(|it| machine.unload(it).graph.edge_count()).max()?;
            let [mut one, mut two] = forests;
            cutter.truncate(&mut one).and(cutter.truncate(&mut two)).ok()?;
            if cutter.key(&one) != cutter.key(&two)
                && !cutter.overlaps(&mut one)
                && !cutter.overlaps(&mut two)
            {
                return Some(false);
            }
            if size > MAX_EDGES {
                break;
            }
            // Where processes branch, each further level multiplies their size.
            depth += 1 + if size < 16 * depth as usize { depth } else { depth / 16 };
        }
        None
    }
}
