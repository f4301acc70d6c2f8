//! What people type and paste: it is read as meant, or warned of, or refused with advice.

mod support;

use ambigraph_syntax::{Reader, parse, parse_graph, parse_verbatim, print};
use support::{AMBIENTS, CCS, DEFAULTS, PI, SEAL, assert_reads, calculus, term};

/// Each text gets one warning, which holds its partner, and means what it says letter for letter.
#[track_caller]
fn assert_warned(rules: &str, cases: &[(&str, &str)]) {
    let signature = calculus(rules).signature;
    for (text, advice) in cases {
        let parsed = parse(&signature, text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let [warning] = &parsed.warnings[..] else { panic!("{text}: {:?}", parsed.warnings) };
        assert!(warning.message.contains(advice), "{text}: {warning}");
        assert_eq!(Ok(parsed.term), parse_verbatim(&signature, text), "{text}");
    }
}

#[track_caller]
fn assert_silent(rules: &str, texts: &[&str]) {
    let signature = calculus(rules).signature;
    for text in texts {
        assert_eq!(parse(&signature, text).map(|parsed| parsed.warnings), Ok(vec![]), "{text}");
    }
}

#[track_caller]
fn assert_advised(rules: &str, cases: &[(&str, &str)]) {
    let signature = calculus(rules).signature;
    for (text, advice) in cases {
        let error = parse(&signature, text).expect_err(text);
        assert!(error.message.contains(advice), "{text}: {error}");
    }
}

#[test]
fn tau_and_ligatures_are_read_as_meant() {
    assert_reads(
        CCS,
        &[("τ.a + 𝜏", "tau.a.0 + tau.0"), ("coﬀee | 'coffee", "coffee.0 | 'coffee.0")],
    );
    assert_reads(AMBIENTS, &[("ﬁ[ﬂ[oﬃce[ﬄ[ﬆ[ĳ[]]]]]]", "fi[fl[office[ffl[st[ij[]]]]]]")]);
    assert_reads(AMBIENTS, &[("τ[œ[]];", "τ[œ[]]"), ("let Oﬀ = a[]; Off", "a[]")]);
    assert_reads("prefix fire(name)", &[("ﬁre a", "fire a")]);
}

#[test]
fn rule_files_and_stored_terms_keep_their_words() {
    assert_reads("prefix ﬁre(name); prefix τ(); prefix tau()", &[("ﬁre a.τ.tau", "ﬁre a.τ.tau")]);
    let file = calculus(&format!("{CCS}\nrule r: τ.P | ﬁ.Q -> P"));
    assert_eq!(print(&file.signature, &file.rules[0].left.term), "τ.P | ﬁ.Q");
    let stored = parse_verbatim(&file.signature, "τ.ﬁ.0").unwrap();
    assert_eq!(print(&file.signature, &stored), "τ.ﬁ.0");
}

#[test]
fn a_defined_path_is_a_prefix() {
    assert_reads(
        AMBIENTS,
        &[
            ("let M = in a.out a; b[M.c[]] | a[]", "b[in a.out a.c[]] | a[]"),
            ("let N = M.open b.M; let M = in a; N.N", "in a.open b.in a.in a.open b.in a"),
            ("let m = in a; (m.m).(b[] | m.0)", "in a.in a.(b[] | in a)"),
            ("let E = eps; E.a[]", "a[]"),
            ("let Go(x) = in x; let Via(y) = Go(y).Go(x); Via(a).y[]", "in a.in x.y[]"),
            ("let M = in a; (new a)M.a[]", "(new a)in a.a[]"),
            ("let M = in a; M.b[] | (M).M.c[]", "in a.b[] | (M).M.c[]"),
            ("let M = in a; let A(M) = M.b[]; A(x)", "x.b[]"),
        ],
    );
    assert_reads("box amb; prefix in(name)", &[("let M = in a; M.b[]", "in a.b[]")]);
    assert_reads(
        CCS,
        &[
            ("let M = a.'b; M.(c + d) + e", "a.'b.(c.0 + d.0) + e.0"),
            ("let lock = 'lock.free; lock.a | lock", "lock.a.0 | 'lock.free.0"),
            ("let a = b.c; let b = a.d; a", "b.c.0"),
        ],
    );
    assert_advised("box amb", &[("let A = a[]; A.b[]", "not as a path")]);
    assert_advised(AMBIENTS, &[("let A(x) = x[]; A(a).b[]", "not as a path")]);
}

#[test]
fn long_chains_of_paths_are_followed_or_refused() {
    let signature = calculus(AMBIENTS).signature;
    let chain: String = (0..50_000).map(|i| format!("let M{i} = M{}.in a;", i + 1)).collect();
    let read = term(&signature, &format!("{chain} let M50000 = eps; M0.b[]"));
    assert!(read == term(&signature, &("in a.".repeat(50_000) + "b[]")));
    let doubling: String = (0..100).map(|i| format!("let M{} = M{i}.M{i};", i + 1)).collect();
    assert_advised(AMBIENTS, &[(&format!("let M0 = eps; {doubling} M100.a[]"), "too large")]);
}

#[test]
fn slips_in_ambients() {
    assert_warned(
        AMBIENTS,
        &[
            ("a[inb] | b[]", "`in b`"),
            ("a[outb.0]", "`out b`"),
            ("openlock.a[] | lock[]", "`open lock`"),
            ("a[in_b.c[]]", "`in b`"),
            ("<inb.out b>", "`in b`"),
            ("a[𝑖𝑛b]", "`in b`"),
            ("newn.n[]", "`new n`"),
            ("(vn).n[]", "`new n`"),
            ("(νaνb)a[b[]]", "`a, b`"),
            ("new n.n[] | open n", "ends at the next `|`"),
            ("a[b]", "a box is `b[]`"),
            ("(new n)(n | open n)", "a box is `n[]`"),
            ("(x) | <a>", "`(x).0`"),
            ("a[nil]", "is `0`"),
            ("in a.Nil", "is `0`"),
            ("tau.a[]", "no silent prefix"),
            ("epsilon.a[]", "`eps`"),
            ("let Shop = a[in b]; shop | b[]", "write `Shop`"),
            ("let shop = a[]; Shop", "write `shop`"),
            ("let Route = in a; route.b[]", "write `Route`"),
            ("let Route = in a; Rout.b[]", "no `let` defines"),
            ("let Agent = a[]; Agnet | Agnet | Agent", "`Agnet`"),
            ("let A = a[]; A.b[]", "not as a path"),
            ("let M = in a.0; M.b[]", "no final `.0`"),
            ("let M = in a; <M>", "not its definition"),
            ("let A = a[]; A | open A", "not its definition"),
            ("\u{430}[] | open a", "U+0430"),
            ("d\u{3bf}or[] | open door", "write `door`"),
            ("𝑎[] | open a", "write `a`"),
            ("ａ[] | open a", "write `a`"),
            ("n₁[] | open n1", "write `n1`"),
            ("k\u{2bc}[] | open k'", "write `k'`"),
            ("a\u{200d}b[]", "invisible U+200D"),
            ("a\u{fe0f}[] | open a", "invisible U+FE0F"),
            ("ā[] | open a", "write `a`"),
        ],
    );
    assert_silent(
        AMBIENTS,
        &[
            "inbox[box[]] | <input> | (x).x | outer.a[] | nil[] | nil.0",
            "α[a[]] | rn[m[l1[I1[]]]] | x₁[] | café[cafe[]] | rīga[] | домик[] | A[] | P",
            "let Shop = shop[]; let Bank = Bank[]; Shop | Bank | open shop | open Bank",
            "let Body = x; let Go(way) = way; (x).Body | Go(a)",
        ],
    );
}

#[test]
fn slips_in_other_calculi() {
    for nil in ["nil", "Nil", "NIL", "stop", "STOP", "𝐧𝐢𝐥", "O", "Ø"] {
        assert_warned(CCS, &[(&format!("a.{nil} + b.{nil}"), "is `0`")]);
    }
    for bar in ["ā", "a\u{304}", "a\u{305}", "aˉ", "ˉa", "a'", "a′", "ʼa", "_a"] {
        assert_warned(CCS, &[(&format!("{bar}.b | a"), "write `'a`")]);
    }
    assert_warned(
        CCS,
        &[
            ("c\u{305}o\u{305}.0", "write `'co`"),
            ("let P = a; p | P", "write `P`"),
            ("Tau.a", "write `tau`"),
            ("t\u{430}u.a", "write `tau`"),
            ("τa.0", "`tau.a`"),
            ("nua.(a | 'a)", "`new a`"),
            ("let Clock = tick; clock | Clock", "write `Clock`"),
            ("let A = a.0; A.b", "not as a path"),
        ],
    );
    assert_silent(
        CCS,
        &[
            "start.stop | 'stop | a.nil.0",
            "a' | 'a' | a | māja | newjob.job",
            "let A = a.B; let B = b.a; A | a | 'b",
            "let A = c.b; let B = d; A | B",
            "a.a'.'b",
            "new a.(a | 'a) | (new b)b | b",
        ],
    );
    assert_warned(
        PI,
        &[
            ("x̄<y>", "write `x`"),
            ("a'<b> | a(x).0", "write `a`"),
            ("a(x).NIL", "is `0`"),
            ("let Server(c) = c<c>; server(a)", "write `Server`"),
            ("let Server(c) = c<c>; Server<a>", "a channel here"),
            ("let P(c) = c<c>; p(a) | P(b)", "write `P`"),
            ("Server(a)", "no `let` defines"),
        ],
    );
    assert_silent(PI, &["a'<b> | a'(x).0 | a(x).0", "(new a')(a'<b> | a(x).0)", "a'<b>"]);
    assert_warned(SEAL, &[("x@Up!()", "write `up`"), ("x̄!(y)", "write `x`")]);
    assert_warned(DEFAULTS, &[("msga | a[]", "`msg a`"), ("ticka.0 | a[]", "`tick.a`")]);
}

#[test]
fn foreign_notation_is_refused_with_ours() {
    assert_advised(
        AMBIENTS,
        &[
            ("a[] || b[]", "a single `|`"),
            ("a[] ∥ b[]", "write `|`"),
            (r"a[] \mid b[]", "write `|`"),
            (r"(\nu n) open n.P", "write `new`"),
            (r"\mathbf{0}", "without LaTeX"),
            ("in n; P", "write `.` after a prefix"),
            ("let A = 0; in n; A", "write `.` after a prefix"),
            ("in n·P", "write `.`"),
            ("(x)P", "`(x).P`"),
            ("(vn)n[]", "`(new n)P`"),
            ("(v n)n[]", "write `new`"),
            ("k″[]", "write `''`"),
            ("k\"[]", "`''`"),
            ("1[]", "`n1`"),
            ("0[]", "`n0`"),
            ("<0>", "`n0`"),
            ("In a", "write `in`"),
            ("A = a[]", "`let A = P;`"),
            ("fire\u{200b}wall[]", "U+200B"),
            ("fire\u{ad}wall[]", "invisible"),
            ("a［］", "write `[`"),
        ],
    );
    assert_advised(
        CCS,
        &[
            (r"\tau.a", "write `tau`"),
            (r"\overline{a}.0", "`'a`"),
            ("~a.0", "`'a`"),
            (r"(a | 'a) \ {a}", "`(new a, b)P`"),
        ],
    );
    assert_advised(
        PI,
        &[
            ("'a<b>", "`n<m>`"),
            ("a(x).nil", "is `0`"),
            ("(x)x<y>", "`(new x)P`"),
            ("a(x)x<y>", "write `.`"),
            ("a<1>", "`n1`"),
        ],
    );
    assert_advised("box amb; prefix push(name)", &[("a[pushb]", "write `push b`")]);
}

#[test]
fn a_pattern_uses_the_definitions_of_the_process() {
    let (signature, mut reader) = (calculus(AMBIENTS).signature, Reader::default());
    reader.process(&signature, "let Loot = gold[]; let Any = a[X]; let M = in a; bag[]").unwrap();
    let mut read = |text| {
        let parsed = reader.pattern(&signature, text)?;
        let starts: Vec<_> = parsed.warnings.iter().map(|warning| warning.span.start).collect();
        Ok::<_, ambigraph_syntax::Diagnostic>((print(&signature, &parsed.term), starts))
    };
    assert_eq!(read("bag[Loot | M.b[]]"), Ok(("bag[gold[] | in a.b[]]".into(), vec![])));
    assert_eq!(read("let Loot = tin[]; Loot"), Ok(("tin[]".into(), vec![])));
    assert_eq!(read("bag[Agent | loot]"), Ok(("bag[Agent | loot.0]".into(), vec![4, 12])));
    assert_eq!(read("Any"), Ok(("a[X]".into(), vec![0])));
    assert_eq!(read("b\u{430}g[]"), Ok(("b\u{430}g[]".into(), vec![0])));
    assert_eq!(read("a[|]").unwrap_err().span.start, 2);
}

#[test]
fn two_inputs_are_read_in_the_light_of_each_other() {
    let signature = calculus(AMBIENTS).signature;
    for (one, other, advice) in
        [("let A = a[]; A", "A", "repeat its `let`"), ("a[]", "𝑎[]", "write `a`")]
    {
        for [first, second] in [[one, other], [other, one]] {
            let mut reader = Reader::default();
            assert_eq!(reader.process(&signature, first).unwrap().warnings, []);
            let warnings = reader.process(&signature, second).unwrap().warnings;
            assert!(warnings[0].message.contains(advice), "{first}, {second}: {warnings:?}");
        }
    }
}

#[test]
fn graphs_are_corrected_and_warned_of() {
    let mut graph = parse_graph("ﬂow(ﬁrst, \u{430}), ﬁx(a);").unwrap();
    let warnings = Reader::default().graph(&mut graph, |word| word == "ﬁx");
    let [flow, fix] = &graph.edges[..] else { panic!("{graph:?}") };
    assert_eq!([&*flow.name.name, &flow.nodes[0].name, &fix.name.name], ["flow", "first", "ﬁx"]);
    assert!(matches!(&warnings[..], [only] if only.message.contains("write `a`")));
    let warnings = Reader::default().graph(&mut parse_graph("nil").unwrap(), |_| false);
    assert!(warnings[0].message.contains("the empty graph is `0`"));
}
