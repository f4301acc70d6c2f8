//! What is derived for Mobile Ambients is what Bonchi, Gadducci and Monreale found by hand.

use ambigraph_calculus::{
    Calculus,
    derive::{Inference, Lists, Presentation},
};

/// Figs. 17 and 18, with components in the order of the reductions in `rules/ambients.rules`.
const D: [&str; 10] = [
    "InTau: P ≡ (new A)C[n[in m.P1 | P2] | m[P3]] ⊢ P, -, (new A)C[m[n[P1 | P2] | P3]]",
    "OutTau: P ≡ (new A)C[m[n[out m.P1 | P2] | P3]] ⊢ P, -, (new A)C[n[P1 | P2] | m[P3]]",
    "OpenTau: P ≡ (new A)C[open n.P1 | n[P2]] ⊢ P, -, (new A)C[P1 | P2]",
    "In: P ≡ (new A)(in m.P1 | P2); m ∉ A ⊢ P, ?x[- | X1] | m[X2], (new A)m[?x[P1 | P2 | X1] | X2]",
    "InAmb: P ≡ (new A)(n[in m.P1 | P2] | P3); m ∉ A ⊢ P, - | m[X1], (new A)(m[n[P1 | P2] | X1] | P3)",
    "CoIn: P ≡ (new A)(m[P1] | P2); m ∉ A ⊢ P, - | ?x[in m.X1 | X2], (new A)(m[?x[X1 | X2] | P1] | P2)",
    "Out: P ≡ (new A)(out m.P1 | P2); m ∉ A ⊢ P, m[?x[- | X1] | X2], (new A)(?x[P1 | P2 | X1] | m[X2])",
    "OutAmb: P ≡ (new A)(n[out m.P1 | P2] | P3); m ∉ A ⊢ P, m[- | X1], (new A)(n[P1 | P2] | m[P3 | X1])",
    "Open: P ≡ (new A)(open n.P1 | P2); n ∉ A ⊢ P, - | n[X1], (new A)(P1 | X1 | P2)",
    "CoOpen: P ≡ (new A)(n[P1] | P2); n ∉ A ⊢ P, - | open n.X1, (new A)(X1 | P1 | P2)",
];

/// Fig. 19.
const S: [&str; 27] = [
    "InTau:  ⊢ n[in m.P | Q] | m[R], -, m[n[P | Q] | R]",
    "OutTau:  ⊢ m[n[out m.P | Q] | R], -, n[P | Q] | m[R]",
    "OpenTau:  ⊢ open n.P | n[Q], -, P | Q",
    "TauAmb: P, -, P' ⊢ n[P], -, n[P']",
    "TauPar: P, -, P' ⊢ P | Q, -, P' | Q",
    "TauRes: P, -, P' ⊢ (new a)P, -, (new a)P'",
    "In:  ⊢ in m.P1, ?x[- | X1] | m[X2], m[?x[P1 | X1] | X2]",
    "InPar: P, ?x[- | X1] | m[X2], P' ⊢ P | Q, ?x[- | X1] | m[X2], P'{Q | X1/X1}",
    "InRes: P, ?x[- | X1] | m[X2], P'; a ≠ m ⊢ (new a)P, ?x[- | X1] | m[X2], (new a)P'",
    "InAmb: P, ?x[- | X1] | m[X2], P' ⊢ n[P], - | m[X2], P'{n/?x, 0/X1}",
    "InAmbPar: P, - | m[X2], P' ⊢ P | Q, - | m[X2], P' | Q",
    "InAmbRes: P, - | m[X2], P'; a ≠ m ⊢ (new a)P, - | m[X2], (new a)P'",
    "CoIn:  ⊢ m[P1], - | ?x[in m.X1 | X2], m[?x[X1 | X2] | P1]",
    "CoInPar: P, - | ?x[in m.X1 | X2], P' ⊢ P | Q, - | ?x[in m.X1 | X2], P' | Q",
    "CoInRes: P, - | ?x[in m.X1 | X2], P'; a ≠ m ⊢ (new a)P, - | ?x[in m.X1 | X2], (new a)P'",
    "Out:  ⊢ out m.P1, m[?x[- | X1] | X2], ?x[P1 | X1] | m[X2]",
    "OutPar: P, m[?x[- | X1] | X2], P' ⊢ P | Q, m[?x[- | X1] | X2], P'{Q | X1/X1}",
    "OutRes: P, m[?x[- | X1] | X2], P'; a ≠ m ⊢ (new a)P, m[?x[- | X1] | X2], (new a)P'",
    "OutAmb: P, m[?x[- | X1] | X2], P' ⊢ n[P], m[- | X2], P'{n/?x, 0/X1}",
    "OutAmbPar: P, m[- | X2], P' ⊢ P | Q, m[- | X2], P'{Q | X2/X2}",
    "OutAmbRes: P, m[- | X2], P'; a ≠ m ⊢ (new a)P, m[- | X2], (new a)P'",
    "Open:  ⊢ open n.P1, - | n[X1], P1 | X1",
    "OpenPar: P, - | n[X1], P' ⊢ P | Q, - | n[X1], P' | Q",
    "OpenRes: P, - | n[X1], P'; a ≠ n ⊢ (new a)P, - | n[X1], (new a)P'",
    "CoOpen:  ⊢ n[P1], - | open n.X1, X1 | P1",
    "CoOpenPar: P, - | open n.X1, P' ⊢ P | Q, - | open n.X1, P' | Q",
    "CoOpenRes: P, - | open n.X1, P'; a ≠ n ⊢ (new a)P, - | open n.X1, (new a)P'",
];

fn line(rule: Inference) -> String {
    let above: Vec<_> =
        rule.premises.iter().chain(&rule.conditions).map(ToString::to_string).collect();
    let above = above.join("; ").replace("  --( ", ", ").replace(" )-->  ", ", ");
    format!("{}: {above} ⊢ {}", rule.name, rule.conclusion.join(", "))
}

fn ambients() -> (Calculus, Presentation) {
    let calculus = Calculus::built_in("ambients").unwrap();
    let presentation = Presentation::of(&calculus, Lists::Schematic, true);
    (calculus, presentation)
}

#[test]
fn thirteen_minimal_transitions_merge_as_in_section_8_2() {
    let (_, presentation) = ambients();
    assert_eq!(
        presentation.core.spans.iter().map(|span| span.minimal.len()).collect::<Vec<_>>(),
        [6, 4, 3]
    );
    let merged = presentation.core.rules.iter().filter(|rule| rule.minimal.len() > 1);
    let merged: Vec<_> =
        merged.map(|rule| format!("{}: {}", rule.name, rule.minimal.join(" "))).collect();
    assert_eq!(merged, ["In: D_in_1 D_in_1'", "CoIn: D_in_3 D_in_3'", "Out: D_out_1 D_out_1'"]);
}

#[test]
fn the_coalesced_variants_are_those_of_section_7_4() {
    let (_, presentation) = ambients();
    let variants = presentation.core.spans.iter().flat_map(|span| &span.coalesced);
    let variants: Vec<_> = variants.map(|span| (span.name.as_str(), span.minimal.len())).collect();
    assert_eq!(variants, [("p_in-c", 4), ("p_out-c", 3)]);
}

#[test]
fn the_lts_rules_are_figs_17_and_18() {
    let (calculus, presentation) = ambients();
    let rules =
        presentation.core.rules.iter().map(|rule| line(rule.inference(calculus.signature())));
    assert_eq!(rules.collect::<Vec<_>>(), D);
}

#[test]
fn the_sos_rules_are_fig_19() {
    let (calculus, presentation) = ambients();
    let rules = presentation.core.sos.iter().map(|rule| line(rule.inference(calculus.signature())));
    assert_eq!(rules.collect::<Vec<_>>(), S);
}

#[test]
fn communication_and_replication_are_listed_apart() {
    let (calculus, presentation) = ambients();
    let rules = presentation
        .extra
        .sos
        .iter()
        .filter(|rule| !rule.name.ends_with("Par") && !rule.name.ends_with("Res"));
    let expected = [
        "CommTau:  ⊢ (x).P | <M>, -, P{M/x}",
        "Input:  ⊢ (x).P1, - | <?x>, P1{?x/x}",
        "Output:  ⊢ <M1>, - | (x).X1, X1{M1/x}",
        "Rep: P | !P, L, P' ⊢ !P, L, P'",
    ];
    assert_eq!(
        rules.map(|rule| line(rule.inference(calculus.signature()))).collect::<Vec<_>>(),
        expected
    );
}
