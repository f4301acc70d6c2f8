//! The notations of other tools, and files of definitions.

mod support;

use ambigraph_random::{Rng, for_seeds};
use ambigraph_syntax::{Diagnostic, Notation, Parsed, Reader, first_non_ascii, parse, print};
use support::{AMBIENTS, CCS, calculus, term};

const PI: &str = r#"
    choice; replication; prefix tau()
    prefix recv(name, binds) = "_(_)"; prefix send(name, names) = "_<_>""#;

/// Reads `text` after the file `definitions`, unless that is empty.
fn read(rules: &str, definitions: &str, text: &str) -> Result<Parsed, Diagnostic> {
    let (signature, mut reader) = (calculus(rules).signature, Reader::default());
    if !definitions.is_empty() {
        reader.definitions(&signature, definitions)?;
    }
    reader.process(&signature, text)
}

/// Each text is read as its partner, which is in our notation, and prints as text that reads back.
#[track_caller]
fn assert_means(rules: &str, definitions: &str, pairs: &[(&str, &str)]) {
    let signature = calculus(rules).signature;
    for (text, ours) in pairs {
        let parsed = read(rules, definitions, text);
        let Parsed { term: found, warnings } = parsed.unwrap_or_else(|it| panic!("{text}: {it}"));
        let printed = print(&signature, &found);
        assert_eq!(printed, print(&signature, &term(&signature, ours)), "{text}");
        assert_eq!(warnings, [], "{text}");
        let again = read(rules, definitions, &printed).unwrap();
        assert_eq!(print(&signature, &again.term), printed);
    }
}

/// Each text has a `‸` where its one error or warning must point, and comes with a part of that.
#[track_caller]
fn assert_points(rules: &str, definitions: &str, is_error: bool, cases: &[(&str, &str)]) {
    for (marked, reason) in cases {
        let found = match read(rules, definitions, &marked.replace('‸', "")) {
            Err(error) if is_error => error,
            Ok(Parsed { mut warnings, .. }) if !is_error && warnings.len() == 1 => {
                warnings.remove(0)
            }
            other => panic!("{marked}: {other:?}"),
        };
        assert!(found.message.contains(reason), "{marked}: {found}");
        assert_eq!((Some(found.span.start), found.inherited), (marked.find('‸'), None), "{marked}");
    }
}

#[test]
fn caal_is_read() {
    assert_means(
        CCS,
        "",
        &[
            ("A = a.B + 'b.0; B = tau.0; A | B", "a.tau + 'b | tau"),
            ("* \"a /* b # é\r\nagent A = a.0; * c\n A", "a"),
            (r"A = a.0 \ L; set L = {a, c}; A", "a.(new a, c)0"),
            (r"A = a.0; A \ {a, a} | A \ {} | A\b", "(new a)a | a | (new b)a"),
            (r"A = a.b.0 \ {a}; A", "a.b.(new a)0"),
            (r"A = (a.0 | b.0) \ {a} \ {b}; A", "(new b)(new a)(a | b)"),
            ("A = set.agent.0; A", "set.agent"),
            ("Pre-A' = a_1'.0; Pre-A'", "a_1'.0"),
            ("A = ’a.τ.0; A", "'a.tau"),
        ],
    );
}

#[test]
fn a_name_that_we_cannot_spell_is_in_backticks() {
    let ours = "`a!`.'`b?`.`c-`.`new`.`let`.`x#^`.`νa`.0";
    assert_means(CCS, "", &[("agent S# = a!.'b?.c-.new.let.x#^.νa.0; S#", ours)]);
    assert_means(CCS, "S# = a!.0;", &[("`S#` | `a!`_1", "`a!` | `a!`_1")]);
    assert_means(PI, "", &[("$tau.1'<tau>.new(2x).0", "(new `tau`)`1`<`tau`>.`new`(`2x`).0")]);
    assert_points(CCS, "", true, &[("‸`a`.0", "needs no backticks"), ("‸`a b`", "found ```")]);

    // A calculus that has its own use for backticks keeps it.
    let signature = calculus(r#"atom shout(name) = "`_!`""#).signature;
    assert_eq!(term(&signature, "`a!`").free_names(), ["a".into()].into());
}

#[test]
fn bad_caal() {
    assert_points(
        CCS,
        "",
        true,
        &[
            ("A = a.‸B;", "the process `B` is not defined"),
            (r"A = a.0 \ ‸L;", "the set `L` is not defined"),
            ("A = 0; ‸A = a.0;", "defined twice"),
            ("set L = {}; set ‸L = {a};", "defined twice"),
            ("A = a.0 ‸B = b.0;", "`;`"),
            ("A = a.b‸;", "ends in `0`"),
            ("A = (a.0‸;", "`)`"),
            ("agent ‸a = 0;", "capital"),
            ("agent A‸(x) = 0;", "parameters"),
            ("A = a.0 + ‸2.tau.0;", "timed"),
            ("A = '‸tau.0;", "no co-action"),
            ("A = a.0; B = A[‸tau/a];", "relabelling"),
            ("A = a.0; B = A[b/a, c/‸a];", "twice"),
            ("‸* nothing\n", "empty"),
        ],
    );
    let summand = read(CCS, "", "A = a.0 + b.0 | c.0; A").unwrap_err();
    assert!((10..19).contains(&summand.span.start), "{summand:?}");
}

#[test]
fn a_relabelling_that_lets_no_actions_meet_is_a_substitution() {
    assert_means(
        CCS,
        "A = a.0 | 'b.0; Chain = a.'b.0; Inputs = a.0 | b.0;",
        &[
            ("A[b/a, a/b, d/c]", "b | 'a"),
            ("A[c/a][a/b]", "c | 'a"),
            (r"(A \ {b})[b/a]", "(new b_1)(b | 'b_1)"),
            ("Chain[a/b] + c.0", "a.'a + c"),
            ("Inputs[b/a]", "b | b"),
        ],
    );
}

#[test]
fn a_relabelling_that_could_make_actions_meet_is_refused() {
    assert_points(
        CCS,
        "",
        true,
        &[
            ("A = (a.0 | 'b.0)‸[b/a];", "let `a` meet `'b`"),
            ("A = (a.0 | 'b.0)‸[c/a, c/b];", "let `a` meet `'b`"),
            ("A = B‸[a/b]; B = c.C; C = a.B | D; D = 'b.C;", "let `a` meet `'b`"),
            ("A = (a.0 | 'c.0)[b/c]‸[b/a];", "let `a` meet `'b`"),
            ("A = a.0 | 'c.A‸[b/a, a/c];", "not one-to-one"),
        ],
    );
    let ours = "let A = a.0;";
    assert_points(CCS, ours, true, &[("B = A‸[b/a]; B", "in our notation")]);
}

#[test]
fn a_file_of_caal_runs_its_last_definition() {
    assert_points(CCS, "", false, &[("A = a.0; ‸B = b.A", "`--defs FILE B`")]);
    let found = read(CCS, "", "A = a.0; B = b.A;").unwrap().term;
    assert_eq!(found, term(&calculus(CCS).signature, "b.a"));
}

#[test]
fn pifra_is_read() {
    assert_means(
        PI,
        "",
        &[
            ("$x.a'<x>.0 | b(y).0 + c<d>.0", "(new x)a<x> | b(y).0 + c<d>"),
            ("P(a, b) = a'<b>.Q Q = _c(x).0 P(d, e)", "d<e>._c(x).0"),
            ("P | P P = a(x).0", "a(x).0 | a(x).0"),
            ("P = a(x).Q Q = 0 (P | P)", "a(x).0 | a(x).0"),
            ("p(x) = x<x>.0 p(y).p(y) | p(p)", "p(y).y<y> | p<p>"),
            ("Q = a<a>.0 P(Q) = Q P(b)", "a<a>"),
        ],
    );
}

#[test]
fn the_free_names_of_a_definition_of_pifra_are_global() {
    assert_means(
        PI,
        "",
        &[
            ("P = a(x).0 $a.(a<b>.0 | P) | a<a>.0", "(new a_1)(a_1<b> | a(x).0) | a<a>"),
            ("P = a(x).0 Q(a) = a<a>.P Q(b)", "b<b>.a(x).0"),
            ("P = a(x).0 c(a).a<a>.0 | P", "c(a).a<a> | a(x).0"),
        ],
    );
    assert_points(PI, "", false, &[("P = a(x).0 $‸a.P", "restricts nothing")]);
}

#[test]
fn bad_pifra() {
    assert_points(
        PI,
        "",
        true,
        &[
            ("P = a(x).‸Q P", "the process `Q` is not defined"),
            ("P(a) = 0 ‸P", "takes 1 argument"),
            ("P = a(x).0‸", "expected a process after the definitions"),
            ("P = 0 P ‸P", "one process"),
            ("P = a(x).0‸; P", "pifra's notation"),
            ("$a.a(x‸, y).0", "expected `)`"),
            ("$‸a_b.0", "letters and digits"),
            ("$a.(a<a>.0‸", "`)`"),
        ],
    );
}

#[test]
fn text_for_another_calculus_gets_the_flag() {
    let caal =
        [("* A shop\n‸A = a.0;", "`--calculus ccs`"), ("‸A = a.0; B = 1.A;", "`--calculus ccs`")];
    let pifra = [("‸P = a(x).P P", "`--calculus pi`"), ("‸$a.a'<a>.0", "`--calculus pi`")];
    for (rules, cases) in [(AMBIENTS, caal), (PI, caal), (AMBIENTS, pifra), (CCS, pifra)] {
        assert_points(rules, "", true, &cases);
    }
}

#[test]
fn text_with_two_readings_is_ours_with_a_warning() {
    let definitions = "A = a.0; B = b.0; A# = c.0;";
    let caal = [("A + B ‸| A", "`P + (Q | R)`"), ("A‸#", "part of the name")];
    assert_points(CCS, definitions, false, &caal);
    assert_points(PI, "", false, &[("‸a'<b>.0 | a(x).0", "`--notation pifra`")]);
    for text in ["(A + B) | A", "A + B | X1"] {
        assert_eq!(read(CCS, definitions, text).unwrap().warnings, []);
    }
    assert_means(CCS, "C#2 = c.0;", &[("a.C#2 | C#2", "a.c | c")]);
    assert_eq!(read(CCS, "let A = a.0;", "A + A | A").unwrap().warnings, []);

    let signature = calculus(PI).signature;
    for (notation, meant) in [(Notation::Pifra, "a<b>"), (Notation::Ambigraph, "a'<b>")] {
        let mut reader = Reader::default();
        reader.notation = Some(notation);
        let Parsed { term: found, warnings } = reader.process(&signature, "a'<b>.0").unwrap();
        assert_eq!((found, warnings), (term(&signature, meant), vec![]));
        assert_eq!(reader.process(&signature, "$a.0").is_ok(), notation == Notation::Pifra);
        assert!(reader.pattern(&signature, "a<?x>").is_ok());
    }
}

#[test]
fn definitions_serve_later_texts_and_give_way_to_theirs() {
    for file in ["let A = a.B; let B = b.0;", "let A = a.B; let B = b.0; c", "A = a.B; B = b.0"] {
        assert_means(
            CCS,
            file,
            &[("A | X1", "a.b | X1"), ("let B = c.0; A", "a.c"), ("B = c.0; A", "a.c")],
        );
    }
    assert_means(CCS, "// nothing", &[("a", "a")]);
    let file = "A = a.0; Unused = 0; set L = {a}; B = unused.nil.0;";
    assert_means(CCS, file, &[(r"(A | 'a.0) \ L", "(new a)(a | 'a)")]);
    assert_eq!(read(CCS, file, "unused.nil.0").unwrap().warnings, []);
    assert_points(
        CCS,
        file,
        true,
        &[(r"A \ {a‸", "`}`"), ("(new a)(A |‸", "a process"), ("‸", "empty")],
    );
}

#[test]
fn what_lies_in_a_file_of_definitions_points_there_once() {
    let (signature, mut reader) = (calculus(CCS).signature, Reader::default());
    let warnings = reader.definitions(&signature, "let A = a.nil; let B = Missing;").unwrap();
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.span.start)), [10, 23]);
    assert_eq!(reader.process(&signature, "A | B").unwrap().warnings, []);

    reader.definitions(&signature, "let C = c.A;").unwrap();
    let error = reader.process(&signature, "let A(x) = x; C").unwrap_err();
    assert_eq!((error.inherited, error.span.start), (Some(1), 10), "{error}");
}

#[test]
fn only_a_comment_of_caal_may_be_in_any_code_page() {
    assert_eq!(first_non_ascii("* café \"\nA = a.0; * é"), None);
    assert_eq!(first_non_ascii("* \"\nA = é.0;").map(|span| span.start), Some(8));
}

#[test]
fn depth_and_length_overflow_no_stack() {
    let nested = |open: &str, close: &str| [open.repeat(100_000), close.repeat(100_000)].join("0");
    for (rules, body) in [
        (CCS, nested("(", ")")),
        (CCS, nested("a.", "")),
        (CCS, nested("(a.", ")\\{a}")),
        (CCS, nested("", "[b/a]")),
        (PI, nested("(", ")")),
        (PI, nested("$a.a(x).", "")),
    ] {
        let text = format!("A = {body}{} A", if rules == CCS { ";" } else { "" });
        assert!(read(rules, "", &text).is_ok(), "{:.20}", text);
    }
    assert!(read(CCS, "", &format!("A = {}", "(".repeat(100_000))).is_err());
}

#[test]
fn a_damaged_file_is_refused_or_read() {
    let samples = [
        (CCS, "* c\nagent A = a!.B + 'b.(A | 0) \\ L; set L = {a, b}; B = tau.A[c/b, b/c] \\ {c};"),
        (PI, "P(a, b) = $c.a'<c>.(b(x).[x!=c]P(x, b) + Q) Q = _q<1>.0 $a.(P(a, b) | Q)"),
    ];
    for_seeds(4000, |seed| {
        let (mut random, (rules, sample)) = (Rng::with_seed(seed), samples[seed as usize % 2]);
        let mut chars: Vec<char> = sample.chars().collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..chars.len()), chars[random.usize(..chars.len())]);
            match random.u8(..4) {
                0 => chars.insert(at, other),
                1 => chars[at] = other,
                2 => chars.insert(at, ['é', '’', '`', '\u{301}', '²'][random.usize(..5)]),
                _ => _ = chars.remove(at),
            }
        }
        let text = String::from_iter(chars);
        let found = parse(&calculus(rules).signature, &text);
        for it in found.map_or_else(|error| vec![error], |parsed| parsed.warnings) {
            assert!(text.get(it.span.start..it.span.end).is_some(), "{text}: {it:?}");
        }
    });
}
