//! What `-` ranges over, where names in labels meet names in boxes and patterns.

use crate::{
    case::{Setting, with_states},
    processes::Family,
};

/// The verdict on each formula of a file.
fn verdicts(family: Family, process: &str, formulas: &str) -> Vec<bool> {
    let (_, answers) = Setting::new(family).case(process).ask_text(formulas, &with_states(1000));
    answers.iter().map(|it| it.holds.unwrap()).collect()
}

#[test]
fn any_input_includes_a_name_that_is_spelled_like_a_private_one() {
    let holds = |formula| verdicts(Family::Pi, "a(x).x<> | (new k)k()", formula)[0];
    assert!(holds(r#"<-><"k<>">true"#) && holds("has(k())") && holds(r#"<"a(k)">has(k<>)"#));
    assert!(holds(r#"<-><"k<>">true and has(k())"#));
    assert!(holds(r#"<-><"k<>">true and exists x. has(x())"#));
}

/// As in `lts --find`. Else each secret would leak to a context that gives a name of the same spelling.
#[test]
fn no_context_guesses_the_private_name_that_a_box_or_a_pattern_means() {
    let secret =
        "alone: <->has(k<>) \n other: <\"a(k)\">true \n any: exists x. has(x()) and <->has(x<>)";
    assert_eq!(verdicts(Family::Pi, "a(x).x<> | (new k)k()", secret), [false, true, false]);
    let boxes = "private: <->somewhere b[true] \n free: <->somewhere c[true]";
    assert_eq!(verdicts(Family::Ambients, "a[] | (new b)in b", boxes), [false, true]);
}

#[test]
fn the_labels_of_one_formula_do_not_matter_to_another() {
    let first = |formulas| verdicts(Family::Pi, "(new k)a<k>.k<>", formulas)[0];
    assert_eq!(first("p: <->has(d<>)"), first("p: <->has(d<>)\nq: <\"d<>\">true"));
}
