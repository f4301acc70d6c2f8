//! Random pairs that are likely to be equivalent, or nearly so.

use ambigraph_syntax::{Arg, Edit, Head, Kind, Term};

use crate::processes::{Random, names};
use crate::redex::{around, bare, signal};
use crate::subject::Subject;

/// Laws without their side conditions: `P`, `Q` and `R` become processes that may use any name.
pub(crate) fn schemas(calculus: &str) -> &'static [&'static str] {
    match calculus {
        "ambients" | "pure ambients" => &[
            "(new n)n[P | Q] ~ 0",
            "(new n)(n[] | open n.P) ~ (new n)P",
            "(new n)(n[P] | open n.Q) ~ (new n)(P | Q)",
            "(new n)n[<in a> | (x).(x.P | Q) | b[R]] ~ (new n)n[in a.P | Q | b[R]]",
            "(new n)n[<b> | (x).x[P] | open a.Q] ~ (new n)n[b[P] | open a.Q]",
            "(new n)((new m)m[in n.P] | n[a[Q] | R]) ~ (new n)n[(new m)m[P] | a[Q] | R]",
            "(new m, n)(m[in n.P] | n[open a.Q]) ~ (new m, n)n[m[P] | open a.Q]",
            "(new n)n[(new m)m[out n.P] | a[Q]] ~ (new n)((new m)m[P] | n[a[Q]])",
            "(new n)n[b[out n.P] | open a.Q] ~ (new n)(b[P] | n[open a.Q])",
            "a[(new m)(open m.P | m[b[Q]]) | R] ~ a[(new m)(P | b[Q]) | R]",
            "(new n)n[(new m)(open m.P | m[Q]) | open a.R] ~ (new n)n[(new m)(P | Q) | open a.R]",
            "in a.in a.P ~ in a | in a.P",
            "open a.open a | P ~ open a | open a | P",
            "(new n)(open n.P | Q) ~ (new n)Q",
            "(new n)(<in n> | P) ~ (new n)(<open n> | P)",
            "(x).(<x> | P) ~ P",
            "<a> | !(x).<a> | !(x).<in b> ~ <in b> | !(x).<a> | !(x).<in b>",
            "!(P | Q) ~ !P | !Q",
            "(new l)(in a.l[] | !open l.out a.in a.l[]) ~ \
             (new l)(in a.out a.in a.l[] | !open l.out a.in a.l[])",
            "(new m, k)(m[open k.(x).x.Q] | (new n)n[open m.P | k[out n.in m.<in n>]]) ~ \
             (new n)n[Q | P]",
        ],
        "seal" | "located-seal" => &[
            "(new n)n[P | Q] ~ 0",
            "(new n)a[P | Q] ~ a[(new n)(P | Q)]",
            "(new n)(n!(a).P | n?(b).(Q | b[])) ~ (new n)(P | Q | a[])",
            "(new n, m)(n[P] | m!{n} | m?{a}) ~ (new n)a[P]",
            "(new n, m)(n[P] | m!{n} | m?{a, b}) ~ (new n)(a[P] | b[P])",
            "(new n, m)(n[P] | m!{n} | m?{}.Q) ~ (new n)Q",
            "a!().a!().P ~ a!() | a!().P",
            "!a?(n).P | !a?(n).P ~ !a?(n).P",
            "a@up?(n).((new m)m[P] | Q) ~ a@up?(n).Q",
            "(new n)a@up!(n).((new m)m[P] | Q) ~ (new n)a@up!(n).Q",
            "(new n)a@up?{n}.P ~ (new n)a@up?{}.P",
            "a[P | b@c?().Q] ~ a[P]",
            "(new n)(a[(new m)m[P]] | Q) ~ (new n)(a[] | Q)",
        ],
        "ccs" => &[
            "tau.P ~ P",
            "a.P + a.P + b.Q ~ a.P + b.Q",
            "a.(b.P + tau.Q) + a.Q ~ a.(b.P + tau.Q)",
            "(new n)(n.P | 'n.Q) ~ (new n)(P | Q)",
            "a.P | b ~ a.(P | b) + b.a.P",
            "a.(tau.P + tau.tau.P) ~ a.P",
            "(new n)(!n.a.'n | 'n | b.P) ~ !a | b.P",
            "a.(b.P + tau.Q) ~ a.b.P + a.Q",
            "tau.a.P | 'a.tau.Q | b.R ~ a.P | 'a.Q | tau.b.tau.R",
        ],
        "pi" => &[
            "a(x).tau.P ~ a(x).P",
            "a(x).b(y).x<y>.tau.P | a(x).b<x> ~ a(x).b(y).x<y>.P | a(x).b<x>",
            "(new n)(n<a>.P | n(x).Q) ~ P | Q{a/x}",
            "a(x).([x=b]tau.P + [x!=b]tau.P) ~ a(x).P",
            "a(x).[x=b]tau.P ~ a(x).[x=b]tau.P{b/x}",
            "a(x).tau.[x=b]b<>.P ~ a(x).0",
            "!a(x).P | a(x).P | !a(x).tau.P ~ !a(x).P",
            "(new n)a<n>.(new m)(m<n> | m(x).P) ~ (new x)a<x>.P",
            "a(x).P | b<a>.Q | tau.b().R ~ tau.a(x).P | b<a>.Q | b().R",
        ],
        "async-pi" => {
            &["a(x).(a<x> | P) ~ P", "(new n)(n<a> | n(x).(x<b> | P)) ~ (new n)(a<b> | P)"]
        }
        "safe-ambients" => &[
            "(new n)(n[open_ n.P] | open n.Q) ~ (new n)(P | Q)",
            "a[P] ~ 0",
            "a[b[P] | n[Q]] ~ 0",
            "a[b[out a.P] | out_ a.Q] ~ b[P] | a[Q]",
        ],
        _ => &[],
    }
}

/// A copy of `term` in which `edit` writes what stands for the node at `place` and all below it.
fn edited(term: &Term, place: usize, edit: impl FnOnce(&Head, Term) -> Term) -> Term {
    let part = term.process().descendants().nth(place).unwrap();
    let replacement = edit(part.head(), part.children().to_term());
    term.edit(|at, head| match at == place {
        true => Edit::Replace(replacement.clone()),
        false => Edit::Keep(head.clone()),
    })
}

/// `term` with `extra` in the body of a random box or prefix, or else beside it.
pub(crate) fn inserted(random: &mut Random<'_>, term: &Term, extra: Term) -> Term {
    let (nodes, signature) = (term.nodes(), random.signature);
    let is_under = |head: Head, at: usize| {
        (0..at).any(|above| nodes[above].head == head && above + nodes[above].below >= at)
    };
    let has_body = |&at: &usize| match &nodes[at].head {
        Head::Op(op, _) if !is_under(Head::Message, at) => {
            match signature.operator(op).unwrap().kind {
                Kind::Atom => false,
                // What a summand's test guards must stay a summand.
                Kind::Test(_) => !is_under(Head::Sum, at),
                _ => true,
            }
        }
        _ => false,
    };
    match random.rng.choice((0..nodes.len()).filter(has_body).collect::<Vec<_>>()) {
        Some(at) => edited(term, at, |head, below| Term::node(head.clone(), below.par(extra))),
        None => term.clone().par(extra),
    }
}

/// One small change that leaves a well-formed term, if such is soon found.
pub(crate) fn mutated(subject: &Subject, random: &mut Random<'_>, term: &Term) -> Term {
    let scope = names(&["a", "b", "n", "m"]);
    for _ in 0..8 {
        let candidate = if term.nodes().is_empty() || random.chance(25) {
            let extra = random.noise(&scope, 2);
            inserted(random, term, extra)
        } else {
            let (place, kind) = (random.rng.usize(..term.nodes().len()), random.rng.u8(..5));
            edited(term, place, |head, below| match (kind, head) {
                (0, _) => Term::nil(),
                (1, _) => Term::from_iter([0, 1].map(|_| Term::node(head.clone(), below.clone()))),
                (2, Head::Op(op, args)) => {
                    let signature = random.signature;
                    let old = signature.operator(op).unwrap();
                    let new =
                        random.operator(|op| (op.kind, &op.params) == (old.kind, &old.params));
                    Term::node(Head::Op(new.unwrap().name.clone(), args.clone()), below)
                }
                (3, Head::Op(op, args)) => {
                    let mut args = args.clone();
                    let at = random.rng.usize(..args.len().max(1));
                    if let Some(Arg::Name(name)) = args.get_mut(at) {
                        *name = random.pick(&scope);
                    }
                    Term::node(Head::Op(op.clone(), args), below)
                }
                _ => below,
            })
        };
        if is_printable(&candidate)
            && let Ok(parsed) = subject.theory.calculus().parse(&subject.show(&candidate))
            && parsed != *term
        {
            return parsed;
        }
    }
    term.clone()
}

/// Whether each message still belongs to an operator that has a place for it.
fn is_printable(term: &Term) -> bool {
    let places = |head: &Head| match head {
        Head::Op(_, args) => args.iter().filter(|arg| **arg == Arg::Message).count(),
        _ => 0,
    };
    let messages = term.nodes().iter().filter(|node| node.head == Head::Message).count();
    term.process().descendants().all(|part| part.messages().count() == places(part.head()))
        && term.nodes().iter().map(|node| places(&node.head)).sum::<usize>() == messages
}

fn instance(subject: &Subject, random: &mut Random<'_>, schema: &str) -> [Term; 2] {
    let mut text = schema.to_owned();
    for variable in ["P", "Q", "R"] {
        let scope = random.pick(&[&["a", "b"][..], &["a", "b", "n"], &["a", "n", "m"]]);
        let depth = random.rng.usize(1..=3);
        let process = subject.show(&random.noise(&names(scope), depth));
        text = text.replace(variable, &format!("({process})"));
    }
    subject.pair(&text)
}

/// A process with most of its names restricted, and one of its reducts or `0`.
fn silent(subject: &Subject, random: &mut Random<'_>) -> [Term; 2] {
    let (left, loss) = (random.pick(&subject.lefts()), random.pick(&[0, 0, 30]));
    let scope = names(&["a", "n", "m"]);
    let body = random.redex(left, &scope, loss).par(random.noise(&scope, 1));
    let process = Term::node(Head::New(names(&["n", "m"])), body);
    let reducts = subject.witness.reducts(&subject.witness.read(&process).unwrap());
    let other = random.rng.choice(reducts.values()).map(|(tree, _)| tree.to_term());
    let other = other.filter(|term| subject.theory.calculus().parse(&subject.show(term)).is_ok());
    [process, other.unwrap_or_default()]
}

/// Parts of a redex on a private name, some of which are needed a second time before a barb shows.
/// One copy of such a process is often `0`, and two that share the name are not.
fn scarce(subject: &Subject, random: &mut Random<'_>) -> [Term; 2] {
    let (left, name) = (random.pick(&subject.lefts()), "n".into());
    let parts: Vec<_> = left.parts().map(|part| part.process().to_term()).collect();
    let mut chain = signal(subject, "a");
    let link = random.pick(&parts);
    for _ in 0..random.pick(&[1, 2, 2]) {
        chain = around(random, &link, &name, chain.clone()).unwrap_or(chain);
    }
    let others = parts.iter().filter(|part| **part != link).map(|part| bare(part, &name));
    let process = Term::node(Head::New(vec![name.clone()]), chain.par(others.collect()));
    let pair = [process, if random.chance(75) { Term::nil() } else { signal(subject, "a") }];
    // Under a public prefix, only a lemma or a law inside it can see that.
    let (guard, seed) = (random.pick(&parts), random.rng.u64(..));
    let guarded = |side: &Term| {
        around(&mut Random::new(random.signature, seed), &guard, &"b".into(), side.clone())
    };
    match pair.each_ref().map(guarded) {
        [Some(left), Some(right)] if random.chance(30) => [left, right],
        _ => pair,
    }
}

pub(crate) fn pair(subject: &Subject, random: &mut Random<'_>) -> [Term; 2] {
    let scope = names(&["a", "b", "n"]);
    let fits = |schema: &&&str| {
        schema.split(" ~ ").all(|side| subject.theory.calculus().parse(side).is_ok())
    };
    let schemas: Vec<_> = schemas(&subject.title).iter().filter(fits).collect();
    if random.chance(if schemas.is_empty() { 40 } else { 10 }) {
        return scarce(subject, random).map(|side| subject.parse(&subject.show(&side)));
    }
    let mut pair = match (random.rng.u8(..10), random.rng.choice(schemas)) {
        (0..6, Some(schema)) => instance(subject, random, schema),
        (0 | 6, _) => [0, 1].map(|_| random.noise(&scope, 2)),
        (1 | 2 | 7, _) => {
            let process = Term::node(Head::New(names(&["n"])), random.noise(&scope, 3));
            [mutated(subject, random, &process), process]
        }
        _ => silent(subject, random),
    };
    if random.chance(40) {
        let side = random.rng.usize(..2);
        pair[side] = mutated(subject, random, &pair[side]);
    }
    if random.chance(30) {
        let around = random.noise(&scope, 2);
        let mut context = inserted(random, &around, Term::node(Head::Hole, Term::nil()));
        // An input may then make two names of the pair equal.
        if let Some(input) = random
            .operator(|op| op.kind == Kind::Prefix)
            .filter(|_| !random.signature.choice && random.chance(50))
        {
            let mut inner = scope.clone();
            let head = random.head(input, &mut inner, "w").0;
            let bound = inner.get(scope.len()).map(|name| ("b".into(), Term::name(name.clone())));
            let rename = bound.into_iter().collect();
            pair = pair.map(|side| side.instantiate(&Default::default(), &rename));
            context = Term::node(head, context);
        }
        pair = pair.map(|side| context.plug(&side));
    }
    pair.map(|side| subject.parse(&subject.show(&side)))
}
