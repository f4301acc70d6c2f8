//! Seal: the examples of Castagna and Zappa Nardelli's Section 3.2, and where Theorem 2 fails.

use ambigraph_equiv::Relation::{Barbed, Hoe, Strong};
use ambigraph_equiv::{Budget, Verdict, decide};

use crate::oracle::{Observed, THOROUGH, observe};
use crate::subject::{Subject, fixture};

const COPIED: &str = "(new x)n[y@up!(x) | x@up?()] ~ n[(new x)(y@up!(x) | x@up?())]";

#[test]
fn the_firewall_is_perfect_with_shared_channels_only() {
    let pair = format!("{} ~ 0", fixture("seal/firewall.seal"));
    for relation in [Barbed, Hoe] {
        let proof = Subject::built_in("seal").proves(relation, &pair).to_string();
        assert!(proof.contains("perfect firewall (Castagna and Zappa Nardelli"), "{proof}");
    }
    Subject::built_in("located-seal")
        .decides(Barbed, "/ (new x)x[a@up!()] ~ 0\n = (new x)x[a!(b)] ~ 0");
}

#[test]
fn a_restriction_does_not_cross_a_seal() {
    for (calculus, relation) in [("seal", Barbed), ("seal", Hoe), ("located-seal", Barbed)] {
        let subject = Subject::built_in(calculus);
        let found = subject.refutes(relation, COPIED);
        assert_eq!(subject.replay(Barbed, &subject.pair(COPIED), &found), Observed::Apart);
    }
}

#[test]
fn both_relations_decide_these() {
    for relation in [Barbed, Hoe] {
        Subject::built_in("seal").decides(
            relation,
            "= (new x)x[X] ~ 0
             = x[] ~ x[y@z?()]
             = a!().a!() ~ a!() | a!()
             = a?{u}.b!().b!() ~ a?{u}.(b!() | b!())
             = !a?(u).(new k)u!(k) | !a?(u).(new k)u!(k) ~ !a?(u).(new k)u!(k)
             = (new c)(c!(a) | c?(u).u[]) ~ a[]
             = (new n, c)(n[a@up!()] | c!{n} | c?{m, k}) ~ m[a@up!()] | k[a@up!()]
             = (new n, c)(n[a!() | a?()] | c!{n} | c?{}) ~ 0
             = n[(new x)x[a@up!()] | b@up!()] ~ n[b@up!()]
             / a!() ~ a!(b)
             / (new k)a!(k) ~ a!(b)
             / x[] ~ x[y@up?()]
             / a?{u} ~ a?{u, u}
             / (new c)(c!() | c?().a[] | c?()) ~ a[]",
        );
    }
}

#[test]
fn a_signal_is_relayed_out_of_a_seal() {
    for calculus in ["seal", "located-seal"] {
        Subject::built_in(calculus).decides(Barbed, "/ a@up?().b!() ~ a@up?()");
    }
}

#[test]
fn strong_bisimilarity_is_decided_too() {
    Subject::built_in("seal").decides(
        Strong,
        "= (new x)x[] | a[] ~ a[]
         = a!().a!() ~ a!() | a!()
         / (new c)(c!() | c?()) ~ 0",
    );
}

/// Clause 5 of Definition 7: with `a` for `b`, the left can step and show `d`.
#[test]
fn hoe_bisimilarity_is_closed_under_substitution() {
    let (seal, pair) = (Subject::built_in("seal"), "n[a!() | b?().d@up!()] ~ n[]");
    seal.proves(Barbed, pair);
    assert!(seal.refutes(Hoe, pair).run.iter().any(|step| step.rule == "{a/b}"));
}

/// The last rule of Fig. 2 lets a context that restricts `a` see whether the firewall mentions it.
#[test]
fn theorem_2_needs_the_free_names_to_be_constants() {
    let seal = Subject::built_in("seal");
    let pair = seal.pair("(new x)x[a!()] ~ 0");
    let outcome = decide(&seal.theory, Hoe, pair.each_ref(), &Budget::steps(1_000)).unwrap();
    assert!(matches!(outcome.verdict, Verdict::Equivalent(_)));
    assert!(outcome.notes[0].contains("Only one side mentions a"), "{:?}", outcome.notes);
    let context = "y[(new a)(v[-] | e@up!{v})] | e@y?{w}";
    assert_eq!(
        observe(&seal.witness, Barbed, &seal.parse(context), &pair, THOROUGH),
        Observed::Apart
    );
    // Where that context is part of the pair, the law must not apply.
    let [left, right] = ["(new x)x[a!()]", "0"].map(|side| context.replace('-', side));
    seal.decides(Barbed, &format!("/ {left} ~ {right}"));
    seal.decides(Hoe, &format!("/ {left} ~ {right}"));
    seal.decides(Barbed, &format!("/ a[] | {left} ~ a[] | {right}"));
}

/// Constants do not save the theorem: a name may also be read, extruded, or come in a seal body.
#[test]
fn a_firewall_cannot_hide_a_private_name() {
    let seal = Subject::built_in("seal");
    let exit = |before| format!("y[(new k)(v[-] | j[k!()] | {before}.e@up!{{v}})] | e@y?{{w}}");
    seal.doubts("a@up?(u).(new x)x[u!()] ~ a@up?(u)", &exit("a@v!(k)"));
    seal.doubts("(new u)a@up!(u).(new x)x[u!()] ~ (new u)a@up!(u)", &exit("a@v?(u)"));
    seal.doubts("(new x)a@up?{x} ~ a@up?{}", &exit("a@v!{j}"));
    seal.doubts("(new u)v[(new x)x[u!()]] ~ v[]", "y[- | e@up!{v}] | e@y?{w}");
    // They are bisimilar as Definition 7 is printed, so no context may be taken to refute that.
    let verdict = seal.decide(Hoe, &seal.pair("(new x)a@up?{x} ~ a@up?{}"), 5_000);
    assert!(!matches!(verdict, Verdict::Different(_)));
}
