//! The theorems that relate a paper's LTS to reduction, or to another paper's. All are on terms.

use std::collections::BTreeSet;

use ambigraph_semantics::{
    ambients::{self, Capability, Concretion, Name, Process},
    bonchi_gadducci_monreale as bgm,
    correspondence::Lts,
    gordon_cardelli::{self as gc, Act, Convergence, Harness},
    hausmann::{self, HAct},
    merro_zappa_nardelli::{self as mzn, Action},
};
use ambigraph_tests::{Generator, for_seeds};

use crate::support::*;

fn gc_targets(p: &Process, wanted: &Act) -> Vec<Process> {
    gc::transitions(p).into_iter().filter(|(_, act, _)| act == wanted).map(|(.., q)| q).collect()
}

fn lines(lts: Lts, text: &str) -> Vec<String> {
    let lines = lts.lines(&process(text), STANDARD).unwrap().into_iter();
    lines.map(|line| format!("{}  {}", line.label, line.target)).collect()
}

#[test]
fn gordon_cardelli_theorem_1_silent_transitions_are_reductions() {
    for_seeds(200, |seed| {
        let p = Generator::full(seed).any();
        assert_same_processes(&p, &gc_targets(&p, &Act::Tau), &targets(&p));
    });
}

#[test]
fn gordon_cardelli_lemma_2_a_concretion_puts_the_process_back_together() {
    for_seeds(200, |seed| {
        let p = Generator::full(seed).process();
        for c in gc::hardenings(&p) {
            let whole = c.close(|prime, residue| prime | residue);
            assert_ne!(STANDARD.congruent(&p, &whole), Some(false), "{p} > {c}");
        }
    });
}

#[test]
fn gordon_cardelli_example_of_hardening() {
    let expected = [">  (ν)⟨n[(new p)p[]]⟩(new q)q[]", ">  (νq)⟨q[]⟩(new p)n[p[]]"];
    assert_eq!(lines(Lts::GordonCardelli, "(new p, q)(n[p[]] | q[])"), expected);
}

#[test]
fn hardening_finds_the_barbs() {
    // Gordon and Cardelli's Proposition 4, and Hausmann, Mossakowski and Schröder's Lemma 24.
    for_seeds(200, |seed| {
        let mut generator = Generator::replicated(seed);
        let (p, n) = (generator.process(), generator.name());
        let barb = ambients::barbs(&p).contains(&n);
        assert_eq!(gc::exhibits(&p, &n), barb, "{p}, {n}");
        let harden = hausmann::observe(&p).unwrap().harden;
        for label in [HAct::CoEnter(n.clone()), HAct::CoOpen(n.clone())] {
            assert_eq!(harden.contains_key(&label), barb, "{p}, {label}");
        }
    });
}

#[test]
fn gordon_cardelli_examples_1_and_2_converge_differently() {
    let converges = |harness: &str, p: &str, n: &str| {
        let filled = Harness::new(process(harness)).unwrap().fill(&process(p));
        match gc::converges(&filled, &n.into(), 20) {
            Convergence::Yes(run) => Some(Some(run.len())),
            Convergence::No => Some(None),
            Convergence::Unknown => None,
        }
    };
    assert_eq!(converges("-", "m[]", "m"), Some(Some(0)));
    assert_eq!(converges("-", "n[]", "m"), Some(None));
    assert_eq!(converges("m[p[]] | -", "open m", "p"), Some(Some(1)));
    assert_eq!(converges("m[p[]] | -", "open n", "p"), Some(None));
    assert_eq!(converges("p[m[-]]", "out p", "m"), Some(Some(1)));
    assert_eq!(converges("(new n)(- | open n)", "n[p[]]", "p"), Some(None));
    assert_eq!(converges("-", "!a[in a]", "p"), None);
    for context in ["in a.-", "!-", "(in a)[-]", "a[]"] {
        assert!(Harness::new(process(context)).is_none(), "{context}");
    }
}

#[test]
fn merro_zappa_nardelli_theorem_2_5_silent_actions_are_reductions() {
    let mut rules = BTreeSet::new();
    for_seeds(200, |seed| {
        let system = Generator::full(seed).system();
        let actions = mzn::actions(&system, &"k".into()).unwrap();
        rules.extend(actions.iter().map(|(action, _)| action.rule()));
        let silent = actions.into_iter().filter(|(action, _)| *action == Action::Tau);
        let silent: Vec<Process> = silent.map(|(_, target)| target).collect();
        assert_same_processes(&system, &silent, &targets(&system));
    });
    assert_eq!(rules.len(), 7, "{rules:?}");
}

#[test]
fn merro_zappa_nardelli_hide_a_private_mover() {
    let expected = ["*.enter_k  (new n)k[n[] | ∘]", "enter_k  (νn)⟨n[]⟩0"];
    assert_eq!(lines(Lts::MerroZappaNardelli, "(new n)n[in k]"), expected);
    let public = lines(Lts::MerroZappaNardelli, "m[out n]");
    for line in
        ["m.exit_n  m[] | n[∘]", "?x.open_m  ?x[∘ | out n]", "m.co-enter_?x  m[out n | ?x[∘]]"]
    {
        assert!(public.contains(&line.to_string()), "{public:?}");
    }
}

#[test]
fn each_paper_refuses_what_it_does_not_cover() {
    for (lts, text, found) in [
        (Lts::D, "a[!in b]", "`!in b`"),
        (Lts::S, "in a.<b>", "`<b>`"),
        (Lts::RathkeSobocinski, "(in a)[]", "`(in a)[]`"),
        (Lts::GordonCardelli, "a[-]", "`-`"),
        (Lts::Hausmann, "!(x).0", "`(x).0`"),
        (Lts::MerroZappaNardelli, "a[] | open a", "`open a`"),
        (Lts::MerroZappaNardelli, "a[!b[]]", "`!b[]`"),
        (Lts::MerroZappaNardelli, "a[<b>]", "`<b>`"),
        (Lts::MerroZappaNardelli, "a[(x).x[]]", "`x[]`"),
        (Lts::MerroZappaNardelli, "a[(x).in x]", "`in x`"),
    ] {
        let refusal = lts.lines(&process(text), STANDARD).unwrap_err().to_string();
        assert!(refusal.ends_with(found), "{refusal}");
    }
}

#[test]
fn hausmann_theorem_14_the_lts_is_gordon_and_cardellis() {
    let check = |p: Process| {
        let mut next = hausmann::observe(&p).unwrap().next;
        let visible = p
            .free_names()
            .into_iter()
            .flat_map(|n: Name| Capability::ALL.map(|capability| Act::Can(capability, n.clone())));
        for act in visible.chain([Act::Tau]) {
            assert_same_processes(
                &p,
                &next.remove(&act).unwrap_or_default(),
                &gc_targets(&p, &act),
            );
        }
        assert!(next.is_empty(), "{p} acts on a private name");
    };
    // These need the two mended rules: the copies of one body enter and open each other.
    check(process("!n[in n]"));
    check(process("!(new k)(open n.k[] | n[in k])"));
    for_seeds(150, |seed| check(Generator::replicated(seed).any()));
}

#[test]
fn hausmann_theorem_26_congruent_processes_are_observed_alike() {
    for_seeds(100, |seed| {
        let mut generator = Generator::replicated(seed);
        let p = generator.process();
        let q = generator.rewrite(&p);
        let [left, right] = [&p, &q].map(|p| {
            let observed = hausmann::observe(p).unwrap();
            assert_eq!(observed.names, p.free_names());
            let next = observed.next.into_iter().map(|(act, targets)| (act, classes(targets)));
            let harden = observed.harden.into_iter();
            let harden =
                harden.map(|(label, cs)| (label, classes(cs.iter().map(Concretion::packed))));
            (next.collect::<Vec<_>>(), harden.collect::<Vec<_>>())
        });
        assert!(left == right, "{p}\n{q}");
    });
}

#[test]
fn theorem_9_1_d_is_s() {
    for_seeds(200, |seed| {
        let p = Generator::core(seed).any();
        let [d, s] = [bgm::d, bgm::s].map(|lts| lts(&p).unwrap().into_iter().map(|(_, t)| t));
        assert_same_transitions(&p, [&d.collect::<Vec<_>>(), &s.collect::<Vec<_>>()], KEEPING);
    });
}
