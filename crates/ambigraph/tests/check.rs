//! `check`, as a user runs it. The property tests against a naive checker are in `tests/tests/logic`.

mod support;

use ambigraph::{Limits, Model};
use ambigraph_bench::Family::Mutex;
use serde_json::{Value, json};
use support::{Run, ambigraph, replay, root, with_stdin};

fn check(calculus: &str, process: &str, formula: &str) -> Run {
    ambigraph(&["check", "--json", "--calculus", calculus, process, formula])
}

/// Each line is `+`, `-` or `?` for the verdict, then a process, `|=` and a formula.
#[track_caller]
fn decides(model: &Model, lines: &str) {
    for line in lines.lines().map(str::trim) {
        let (process, formula) = line[1..].split_once("|=").unwrap();
        let (process, formulas) = (model.parse(process).unwrap(), model.formulas(formula).unwrap());
        let found =
            process.check(&formulas, &Limits::default().threads(1).max_states(5000)).unwrap();
        assert_eq!(
            found.holds(),
            (!line.starts_with('?')).then_some(line.starts_with('+')),
            "{line}"
        );
        assert_eq!(found.foremost().steps().count(), found.foremost().length(), "{line}");
    }
}

fn built_in(name: &str) -> Model {
    Model::built_in(name).unwrap()
}

fn moves(answer: &Value) -> Vec<&str> {
    let steps = answer["trace"].as_array().unwrap().iter();
    steps.map(|it| it["moved"].as_str().or(it["label"].as_str()).unwrap()).collect()
}

#[test]
fn the_cases_have_their_verdicts() {
    let cases = std::fs::read_to_string(root().join("fixtures/cases/formulas.jsonl")).unwrap();
    let line = |case: Value| {
        let sign = if case["holds"] == true { '+' } else { '-' };
        format!(
            "{sign} {} |= {}\n",
            case["process"].as_str().unwrap(),
            case["formula"].as_str().unwrap()
        )
    };
    let lines: String = cases.lines().map(|it| line(it.parse().unwrap())).collect();
    assert_eq!(lines.lines().count(), 100);
    decides(&built_in("ambients"), &lines);
}

#[test]
fn operators_bind_as_the_manual_says() {
    decides(
        &built_in("ambients"),
        r#"+ a[] | b[] |= not a[] | a[]
           + a[] |= false and false or true
           + a[] |= false implies false implies false
           - a[] |= a[] | 0 and 0
           + a[] |= exists x. false or x[]
           + a[] |= AG [rule open]false
           + a[b[]] |= a[b[[[rule open]]false]]
           + AG[] | E[] |= "AG"[] | E[]
           + a[] |= νY. μX. ¬¬(X ∨ Y) ∧ ∃x. x[tt] ∧ ∀y. ff ⇒ y[]
           + open a | a[] |= sometime 0 and always sometime terminal
           + 0 |= AX false and not EX true and EG 0 and not AF false
           + a[b[]] |= _[_[]]"#,
    );
}

#[test]
fn a_name_is_what_the_process_spells_so() {
    decides(
        &built_in("ambients"),
        "+ (new k)(k[] | k[]) |= k[] | k[]
         + (new k, l)(k[] | l[]) |= not exists x. x[] | x[]
         + (new k, l)(k[in l] | l[]) |= AF l[k[]]
         - (new k, l)(k[in l] | l[in k]) |= AF l[true]
         + (new k)(k[] | open k) |= (EF 0) | 0
         + !(new k)k[] |= exists x. x[] | true
         + open a.(new k)k[] | a[] |= exists x. EX x[]
         + let Make = open go.(new k)(k[] | Make); Make | go[] |= EF has(k[])
         - (new k)(k[s[]] | a[]) |= forall x. not has(x[s[]])",
    );
    decides(&built_in("seal"), "+ s[(new k)k[]] |= s[k[]] and s[AG exists x. x[]]");
    let creating =
        Model::from_rules("box amb \n prefix make() \n rule make: make.P -> (new k)k[P]").unwrap();
    decides(
        &creating,
        "+ make |= EX exists x. x[] \n ? make |= EX exists x. has(x[]) \n + make |= EX has(?x[])",
    );
}

#[test]
fn a_replication_is_split_as_far_as_is_known() {
    decides(
        &built_in("ambients"),
        "+ !a[] |= a[] | a[] | a[] | true
         - !a[] |= b[] | true
         - !a[] |= a[] | a[]
         + !(a[] | b[]) |= a[] | (b[] | true)
         + !(a[] | !b[c[]]) |= somewhere c[]
         + !a[] |= not 0 | not 0
         - !a[] |= has(b[]) | not 0
         ? !a[] |= (EF b[]) | true
         + !a[] |= true or ((EF b[]) | true)",
    );
}

#[test]
fn a_wide_place_is_not_split_in_every_way() {
    let wide = Vec::from_iter((0..300).map(|at| format!("n{at}[]"))).join(" | ");
    let (twelve, eleven) = (
        "a[true] | ".repeat(12),
        Vec::from_iter((0..11).map(|at| format!("a[n{at}[]]"))).join(" | "),
    );
    // Trying every split would end at the limit on effort, with no verdict.
    let lines = format!(
        "- {wide} | a[] |= a[true] | b[true] | true
         + {wide} | a[] | b[] |= true | a[true] | b[true]
         - {wide} |= (a[] | true) | (b[] | true)
         + {wide} |= not ((not 0 and not (not 0 | not 0) and not _[]) | true)
         - {eleven} | b[] |= {twelve} true
         ? {wide} |= (somewhere a[]) | (somewhere b[])"
    );
    decides(&built_in("ambients"), &lines);
}

#[test]
fn labels_may_have_any_name() {
    decides(
        &built_in("pi"),
        r#"+ a(x).x<> |= <"a(b)"><"b<>">true
           - a(x).x<> |= <"a(b)"><"c<>">true
           + a(x).[x=key]bad<> |= <->has(bad<>)
           + a(x).x<> |= forall y. ["a(y)"]<"y<>">true
           + a(x).x<> |= [-]exists y. has(y<>)
           + (new k)a<k>.k<> |= <"a<new b>"><"b<>">true and <"a<new k>">has(k<>)
           - (new k)a<k>.k<> |= <"a<k>">true or <"a<new a>">true
           + (new k)a<k>.k<> |= [-]has(k<>) and <-><->0
           + (new k)a<k>.k<> |= [-](has(k<>) and ["c()"]false) and <-><"n1<>">true
           + !(new k)a<k> |= max X. <"a<new k>">X and has(a<k>)
           + (new k, l)a<k, l, k> |= <"a< new b,new c, b >">true and not <"a<new b, new b, b>">true"#,
    );
    decides(
        &built_in("ambients"),
        r#"+ n[in m] |= <"- | m[X1]">has(m[n[]])
           + m[] |= <"-|k[in m.X1 | X2]">has(m[k[]])
           + open a | a[] |= <rule open>0 and [rule in]false and <<rule open>>0"#,
    );
}

#[test]
fn a_grammar_is_checked_by_patterns_rules_and_labels() {
    let twins =
        Model::from_rules("edge p() \n edge q() \n rule one: p() => q() \n rule two: p() => q()")
            .unwrap();
    decides(&twins, "+ p() |= <rule one>has(q()) and <rule two>has(q()) \n - p() |= EG has(p())");
    decides(&built_in("token-ring"), "+ a |- token(a) |= terminal and <->not has(token(a))");
    let table = ["check", "--calculus", "philosophers", "fixtures/grammars/table.graph"];
    let answer = ambigraph(&[&table[..], &["AG not terminal", "--json"]].concat()).exits(1).json();
    assert!(
        moves(&answer).len() == 5 && moves(&answer).contains(&"thinking(a, b), free(a)"),
        "{answer}"
    );
    ambigraph(&[&table[..], &["AG a[true]"]].concat()).refuses("1:4: a graph has no boxes");
}

#[test]
fn fixed_points_alternate() {
    decides(
        &built_in("ccs"),
        "+ let A = a.A + b.A; A |= max X. min Y. <a>X or <->Y
         - let A = a.A + b.A; A |= max X. min Y. [a]X and [b]Y
         + let A = a.b.A; A |= max X. min Y. [a]X and [b]Y
         + let A = a.A + b.B; let B = c.B; A |= min X. max Y. [b]X and [a, c]Y
         - let A = a.A + b.A; A |= min X. max Y. [b]X and [a]Y",
    );
}

#[test]
fn evidence_is_a_shortest_run_or_a_cycle() {
    let far = "a[in b.in c.in d] | b[c[d[]]] | open z.d[a[]] | open y.z[] | y[]";
    let answer = check("ambients", far, "AG not has(d[a[]])").exits(1).json();
    assert_eq!(moves(&answer), ["open y | y[]", "open z | z[]"]);
    assert!(replay(far, &answer["trace"], &[]).contains("d[a[]]") && answer.get("loop").is_none());

    let ping = "let Go = in b.out b.Go; open c.a[Go] | c[] | b[]";
    let answer = check("ambients", ping, "AF terminal").exits(1).json();
    assert_eq!(
        (moves(&answer), &answer["loop"]),
        (vec!["open c | c[]", "a[in b] | b[]", "b[a[out b]]"], &json!(1))
    );
    let answer =
        check("ccs", "let A = tau.A + a.b.A; A", "max X. min Y. <b>X or <->Y").exits(0).json();
    assert_eq!((moves(&answer), &answer["loop"]), (vec!["a", "b"], &json!(0)));

    let namesakes = check("ambients", "(new k)k[in a] | (new k)k[in a.b[]] | a[]", "EF has(b[])");
    assert_eq!(moves(&namesakes.exits(0).json()), ["k1[in a] | a[]"]);

    let secret = "(new k)(s[in k] | k[])";
    assert_eq!(
        moves(&check("ambients", secret, "forall x. AG not has(x[s[]])").exits(1).json()),
        ["s[in k] | k[]"]
    );
    assert_eq!(
        check("ambients", secret, "EF terminal and true").exits(0).json()["trace"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    for needs_all_runs in ["AF terminal", "AG EF terminal", "EF terminal and AX terminal"] {
        assert_eq!(check("ambients", secret, needs_all_runs).exits(0).json()["trace"], json!([]));
    }
}

#[test]
fn an_infinite_space_is_left_once_the_answer_is_known() {
    let endless = "!open a | !a[b[]] | open c.d[] | c[]";
    for (formula, code) in [
        ("EF has(d[])", 0),
        ("AG not (b[] | b[] | b[] | true)", 1),
        ("[rule open]AX true", 0),
        ("AG has(c[]) or AX false", 1),
    ] {
        assert!(
            check("ambients", endless, formula).exits(code).json()["states"].as_u64() < Some(5000),
            "{formula}"
        );
    }
    check("ccs", "let A = a.A + b.!c.(d | d); A", "max X. [a]X and <b>true").exits(0);
    for (limit, stopped) in [("--max-states=50", "max-states"), ("--max-depth=5", "max-depth")] {
        let answer = ambigraph(&["check", endless, "AG has(a[])", limit, "--json"]).exits(3).json();
        assert_eq!((&answer["holds"], &answer["stopped"]), (&Value::Null, &json!(stopped)));
    }
}

#[test]
fn named_formulas_share_a_search_on_any_number_of_threads() {
    let file = "let Two = has(room[?x[] | ?y[]])\nsafe: AG not Two\nfair: AG AF has(room[c0[]])  // no\nlive = AG EF not Two;";
    let [one, two] = ["1", "2"].map(|it| {
        with_stdin(&["check", &Mutex.process(4), "-", "--json", "--threads", it], file).exits(1)
    });
    assert_eq!(one, two);
    let answer = one.json();
    let verdicts =
        answer["formulas"].as_array().unwrap().iter().map(|it| json!([it["name"], it["holds"]]));
    assert_eq!(
        Value::from_iter(verdicts),
        json!([["safe", true], ["fair", false], ["live", true]])
    );
    assert_eq!(
        (&answer["holds"], &answer["name"], answer["loop"].is_u64()),
        (&json!(false), &json!("fair"), true)
    );
    assert_eq!(answer["states"], support::json(&["explore", &Mutex.process(4)])["states"]);

    ambigraph(&["check", "!a[]", "yes: true; maybe: (EF b[]) | true"]).exits(3);
    ambigraph(&["check", "!a[]", "maybe: (EF b[]) | true; no: false"]).exits(1);
}

#[test]
fn a_wrong_formula_gets_its_place_and_what_was_expected() {
    let doubling: String =
        (0..40).map(|at| format!("let F{} = F{at} and F{at};", at + 1)).collect();
    for (formula, error) in [
        ("one: true\ntwo: AG (a[] or)", "2:16: expected a formula, found `)`"),
        ("AG (a[]", "1:8: expected `and`, `or`, `implies`, `|` or `)`, found the end"),
        ("E(a[] until b[])", "1:7: expected `U`"),
        ("AG a", "1:4: expected a formula, found `a`: a box is `a[true]`"),
        ("EF X", "no `min` or `max` binds it"),
        ("min X. not X", "1:12: `X` stands under an odd number of negations"),
        ("max X. true and (X implies 0)", "1:18: `X` stands under an odd number"),
        ("min X. not max Y. X and Y", "1:19: `X` stands under an odd number"),
        ("<a<b>>true", "1:3: expected `,` or `>`, found `<`: a label with brackets"),
        ("<<a>true", "expected `,` or `>>`"),
        ("true and has(a[in])", "1:18: expected a name"),
        ("true and has(!a[])", "1:14: a pattern has no `!`"),
        ("a: true; a: false", "1:10: `a` is defined twice"),
        ("missing.mu", "cannot read `missing.mu`: no such file"),
        (&"not ".repeat(1002), "the limit is 1000 operators and parentheses"),
        (&"(".repeat(50_000), "the limit is 1000 operators and parentheses"),
        (&format!("let F0 = 0; {doubling}"), "the limit is 100000 operators"),
    ] {
        ambigraph(&["check", "a[]", formula]).refuses(error);
    }
    check("pi", "let A(c) = d().[c=b]a<>; A(b)", "exists x. has(A(x))")
        .refuses("1:15: a test in a pattern");
    with_stdin(&["check", "a[]", "-"], "true and ".repeat(50_001))
        .refuses("the limit is 100000 words");
    for deepest in ["[[-]]", "everywhere ", "AG "] {
        ambigraph(&["check", "--calculus=ccs", "let A = a.A; A", &(deepest.repeat(1000) + "true")])
            .exits(0);
    }
}

#[test]
fn what_the_model_lacks_gets_a_warning() {
    for (calculus, process, formula, warning) in [
        ("ambients", "room[]", "AG not has(romo[])", "1:12: the process has no name `romo`"),
        ("ambients", "room[]", "AG not romo[true]", "1:8: the process has no name `romo`"),
        ("ambients", "room[]", "[rule opn]false", "there is no rule `opn`"),
        ("ambients", "room[]", "[open]false", "a reduction by that rule is `rule open`"),
        ("ambients", "room[]", r#"["- | open romo.X1"]false"#, "no name `romo`"),
        ("ccs", "a.b", "[c]false", "no name `c`"),
        ("ccs", "a.b", "['a]false", "no transition can have the label `'a`"),
        ("ccs", "a.b", "not a[true]", "this calculus has no boxes"),
        ("pi", "a(x)", "[a]false", "no transition can have the label `a`"),
        ("token-ring", "b |- token(a)", "has(token(a))", "`a` is not in the interface"),
        ("token-ring", "token(a)", "[token]false", "no transition can have the label"),
        ("ambients", "(new k)k[]", "exists x. has(x[]) and k[] and has(?y[])", ""),
        ("ccs", "let C(i, o) = i.'o.C(i, o); C(a, b)", "[a]['b]<a>true", ""),
        ("pi", "a(x).x<>", r#"<-><"a<>">true"#, ""),
        ("pi", "a(x).x<>", r#"["a(b)"](<"b<>">true and has(b<>))"#, ""),
    ] {
        let run = check(calculus, process, formula).exits(0);
        assert!(
            run.stderr.contains(warning) && run.stderr.is_empty() == warning.is_empty(),
            "{formula}: {}",
            run.stderr
        );
    }
}

#[test]
fn the_run_is_drawn_and_its_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("run.svg").display().to_string();
    ambigraph(&[
        "check",
        "--calculus=ccs",
        "let A = a.b.A; A",
        "min X. [-]X and <a, b>true",
        "-o",
        &file,
    ])
    .exits(1);
    let svg = std::fs::read_to_string(&file).unwrap();
    assert!(svg.contains("&lt;a, b&gt;true") && svg.contains("State 2 is state 0"), "{svg}");
    ambigraph(&["check", "!a[]", "(EF a[0 | b[]]) | true", "-o", &file]).exits(3);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), svg);
}

#[test]
fn equiv_gives_a_formula_that_check_confirms() {
    for (calculus, relation, left, right, expected) in [
        ("ccs", "strong", "a.(b + c)", "a.b + a.c", "[a]<b>true"),
        ("ccs", "strong", "a", "tau.a", "<a>true"),
        ("ccs", "barbed", "a + b", "a + tau.b", "[[tau]]<<a>>true"),
        ("pi", "barbed", "(new k)a<k>.k<>", "(new k)a<k>", r#"<<"a<new n1>">><<"n1<>">>true"#),
        ("token-ring", "strong", "token(a), link(a, b)", "token(a)", "<tau>true"),
        ("ambients", "barbed", "0", "open a", r#"[["- | a[X1]"]]false"#),
    ] {
        let answer = ambigraph(&[
            "equiv",
            "--json",
            "--calculus",
            calculus,
            "--relation",
            relation,
            left,
            right,
        ])
        .exits(1)
        .json();
        let formula = answer["formula"].as_str().unwrap();
        assert_eq!(formula.len(), expected.len(), "{formula}");
        check(calculus, left, formula).exits(0);
        check(calculus, right, formula).exits(1);
    }
}

#[test]
fn each_common_property_of_the_manual_holds_of_one_model_and_not_of_another() {
    let models = [
        ("ambients", "!open a | !a[]", "a[]"),
        ("ambients", "a[in b] | b[]", "!open a | !a[]"),
        ("ambients", "parcel[in house | in van] | house[] | van[]", "parcel[] | house[]"),
        ("ambients", "parcel[in house] | house[]", "parcel[in house | in van] | house[] | van[]"),
        ("ambients", "parcel[in house] | house[]", "parcel[in house | in van] | house[] | van[]"),
        (
            "ambients",
            "shop[parcel[out shop]] | paid[]",
            "shop[parcel[out shop]] | open a.paid[] | a[]",
        ),
        ("ambients", "room[] | a[in room]", "room[] | a[in room] | b[in room]"),
        ("ambients", "a[room[ann[b[]]]]", "room[ann[] | bob[]]"),
        ("ambients", "a[a[] | b[]]", "a[b[] | b[c[]]]"),
        (
            "ambients",
            "request[] | open request.answer[]",
            "request[] | open request.answer[] | open request",
        ),
        ("ccs", "(new bad)a.bad", "a.bad"),
        ("ccs", "let A = a.A; A", "a"),
        ("ccs", "let A = a.tau.A; A", "let A = tau.A; a.A"),
        ("ccs", "let A = a.b.A + c; A", "let B = b.B; a.B"),
        ("ccs", "let A = ask.tau.grant.A; A", "let A = ask.(tau.A + grant.A); A"),
    ];
    let page = std::fs::read_to_string(root().join("docs/logic.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|it| *it != "| To say | Write |")
        .skip(2)
        .take_while(|it| !it.is_empty());
    let formulas = Vec::from_iter(
        table.flat_map(|row| row.rsplit_once(" | `").unwrap().1.split('`').step_by(2)),
    );
    let formulas = formulas.iter().filter(|it| !it.is_empty());
    assert_eq!(formulas.clone().count(), models.len());
    for (formula, (calculus, good, bad)) in formulas.map(|it| it.replace("\\|", "|")).zip(models) {
        decides(&built_in(calculus), &format!("+ {good} |= {formula}\n- {bad} |= {formula}"));
    }
}
