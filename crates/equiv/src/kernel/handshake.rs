//! Calculi like CCS and the π-calculus, in which a context can see every label.
//!
//! ```text
//! tau.P + M                  -> P
//! a(x*).P + M | a<b*>.Q + N  -> P{b*/x*} | Q
//! ```
//!
//! Each rule has one of these two forms, and no operator is in two. A partner can then go on to show
//! that it was met, and test what it heard. So barbed congruence is weak bisimilarity on the LTS,
//! and may testing is trace equivalence.

use std::collections::BTreeMap;

use ambigraph_calculus::{Calculus, Rule};
use ambigraph_syntax::{Arg, BarbDecl, Comparison, Head, Kind, Name, Names, Part, Term, fresh};
use itertools::Itertools;

use crate::kernel::terms::{above_variables, pending, spellings};

/// What such a calculus can say.
#[derive(Clone)]
pub(crate) struct Handshake {
    /// The prefixes that send, each with a number of names that it can send.
    senders: Vec<(Name, usize)>,
}

/// `op args.P + M`.
struct Summand<'a> {
    op: &'a Name,
    args: &'a [Arg],
    continuation: &'a Name,
}

impl Handshake {
    pub(crate) fn of(calculus: &Calculus) -> Option<Handshake> {
        let (file, signature) = (calculus.file(), calculus.signature());
        let has = |kind| signature.operators.iter().any(|op| op.kind == kind);
        let tests = [Comparison::Equal, Comparison::Different].map(Kind::Test);
        let operators = file.rules.iter().flat_map(|rule| rule.left.term.heads());
        let mut operators =
            operators.filter_map(|it| if let Head::Op(op, _) = it { Some(op) } else { None });
        let fits = signature.choice
            && !calculus.keeps_variables()
            && (!calculus.passes_names() || tests.into_iter().all(has))
            && !has(Kind::Box)
            && operators.all_unique()
            && file.rules.iter().all(|rule| rule.provisos.is_empty())
            && !file.barbs.is_empty()
            && file.barbs.iter().all(|barb| is_half_of_a_rule(calculus, barb));
        let senders = calculus.rules().iter().map(sender).collect::<Option<Vec<_>>>()?;
        fits.then(|| Handshake { senders: senders.into_iter().flatten().collect() })
    }

    /// A sum of one prefix, which sends `names` on `channel`.
    pub(crate) fn send(&self, channel: &Name, names: &Names) -> Option<Term> {
        let (op, _) = self.senders.iter().find(|(_, count)| *count == names.len())?;
        let args = [channel].into_iter().chain(names).cloned().map(Arg::Name).collect();
        Some(Term::node(Head::Sum, Term::node(Head::Op(op.clone(), args), Term::nil())))
    }

    /// For each process variable of the pair, a prefix on a new channel. It sends each name that an
    /// input or a substitution can give to that variable. What holds of this instance holds of all.
    pub(crate) fn generic_instance(&self, pair: [&Term; 2]) -> Option<BTreeMap<Name, Term>> {
        let mut given: BTreeMap<&Name, Names> = BTreeMap::new();
        for (variable, above) in pair.into_iter().flat_map(above_variables) {
            let inputs = above.into_iter().flat_map(Head::inputs);
            given.entry(variable).or_default().extend(inputs.cloned());
        }
        for head in pair.into_iter().flat_map(Term::heads) {
            if let Some(variable) = head.variable() {
                given.get_mut(variable)?.extend(pending(head).iter().cloned());
            }
        }
        let mut taken = spellings(pair);
        let value = |(variable, names): (&Name, Names)| {
            Some((variable.clone(), self.send(&fresh("p", &mut taken), &names)?))
        };
        given.into_iter().map(value).collect()
    }
}

impl<'a> Summand<'a> {
    fn of(part: Part<'a>) -> Option<Summand<'a>> {
        let is_prefix = |part: &Part<'_>| part.head().variable().is_none();
        let (prefixes, rest): (Vec<_>, Vec<_>) = part.body().parts().partition(is_prefix);
        let (Head::Sum, [prefix], [_]) = (part.head(), &prefixes[..], &rest[..]) else {
            return None;
        };
        let (Head::Op(op, args), [only]) = (prefix.head(), prefix.body().nodes()) else {
            return None;
        };
        Some(Summand { op, args, continuation: only.head.variable()? })
    }

    /// Its channel, if its other arguments are all bound, or all other and different names.
    fn channel(&self) -> Option<&'a Name> {
        let (Arg::Name(channel), rest) = self.args.split_first()? else { return None };
        let is_uniform = rest.iter().map(std::mem::discriminant).all_equal();
        (is_uniform && self.args.iter().all_unique()).then_some(channel)
    }
}

/// There is nothing if the rule has neither form, and no sender in the first.
fn sender(rule: &Rule) -> Option<Option<(Name, usize)>> {
    let summands = rule.left.parts().map(Summand::of).collect::<Option<Vec<_>>>()?;
    let [one, two] = match &summands[..] {
        [tau] if tau.args.is_empty() => {
            return (rule.right == Term::variable(tau.continuation)).then_some(None);
        }
        [one, two] if one.channel()? == two.channel()? && one.args.len() == two.args.len() => {
            [one, two]
        }
        _ => return None,
    };
    [[one, two], [two, one]].into_iter().find_map(|[sender, receiver]| {
        let pair = |args: (&Arg, &Arg)| match args {
            (Arg::Bind(x), Arg::Name(b)) => {
                Some((x.clone(), Term::node(Head::Message, Term::name(b.clone()))))
            }
            _ => None,
        };
        let pairs = receiver.args.iter().zip(sender.args).skip(1).map(pair);
        let (formals, messages): (Vec<_>, Vec<_>) = pairs.collect::<Option<_>>()?;
        let received = Head::Var(receiver.continuation.clone(), formals);
        let parts = [
            Term::node(received, messages.into_iter().collect()),
            Term::variable(sender.continuation),
        ];
        let right = rule.right.parts().map(|part| part.process().to_term());
        let is_handshake = right.sorted().eq(parts.into_iter().sorted());
        is_handshake.then(|| Some((sender.op.clone(), sender.args.len() - 1)))
    })
}

/// Whether a barb shows just that a prefix is ready to meet another, whatever it sends.
fn is_half_of_a_rule(calculus: &Calculus, barb: &BarbDecl) -> bool {
    let is_list = |arg: &Arg| matches!(arg, Arg::Name(x) | Arg::Bind(x) if x.ends_with('*'));
    let lists = |it: &Summand<'_>| it.args.iter().map(is_list).collect_vec();
    let own = barb.pattern.term.parts().exactly_one().ok().and_then(Summand::of);
    own.filter(|it| it.channel() == Some(&barb.name.name) && barb.provisos.is_empty()).is_some_and(
        |own| {
            let halves = calculus.file().rules.iter().flat_map(|rule| rule.left.term.parts());
            halves
                .filter_map(Summand::of)
                .any(|half| (half.op, lists(&half)) == (own.op, lists(&own)))
        },
    )
}
