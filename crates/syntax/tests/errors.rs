//! What is refused, why, and where the caret points.

mod support;

use ambigraph_syntax::{Diagnostic, RuleFile, Span, parse, parse_graph, parse_rule_file};
use support::{AMBIENTS, CCS, PI, SEAL, calculus};

/// Each text has a `‸` where the error must point, and comes with a part of the reason.
#[track_caller]
fn assert_refused(read: impl Fn(&str) -> Option<Diagnostic>, cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (marked, reason) in cases {
        let text = marked.replace('‸', "");
        match read(&text) {
            None => wrong.push(format!("{marked} was accepted")),
            Some(error)
                if Some(error.span.start) != marked.find('‸')
                    || !error.message.contains(reason) =>
            {
                wrong.push(format!("{marked} should say {reason}\n{}", error.render("", &text)));
            }
            Some(_) => {}
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[track_caller]
fn assert_processes_refused(rules: &str, cases: &[(&str, &str)]) {
    let signature = calculus(rules).signature;
    assert_refused(|text| parse(&signature, text).err(), cases);
}

#[test]
fn bad_ambients() {
    assert_processes_refused(
        AMBIENTS,
        &[
            ("‸", "empty"),
            ("‸// nothing", "empty"),
            ("a[] |‸", "expected a process, found the end"),
            ("a‸[b[]", "expected a `]`"),
            ("a[b[]‸)", "expected `|` or `]`, found `)`"),
            ("a[] ‸b[]", "expected `|` or the end, found `b`"),
            ("a[]‸.b[]", "only a prefix"),
            ("a[] ‸+ b[]", "no choice"),
            ("in‸", "expected a name, found the end: `in` is written `in n.P`"),
            ("in‸[]", "expected a name"),
            ("in a ‸b[]", "expected `.` or `|`"),
            ("in ‸out.0", "expected a name, found `out`"),
            ("(new ‸in)0", "`in` is reserved"),
            ("(new ‸)0", "expected a name"),
            ("(new n)‸", "expected a process"),
            ("new n‸", "expected `.`"),
            ("(x)‸a[]", "expected `|`"),
            ("(x‸, y).0", "found `,`"),
            ("<a‸, b>", "expected `>`"),
            ("<a.‸0>", "expected a name, a capability or `eps`"),
            ("X{a‸}", "expected `/`"),
            ("X{a/x, b/‸x}", "twice"),
            ("‸1a[]", "found `1a`"),
            ("ε‸x[]", "found `x`"),
            ("a[] ‸/* b", "no `*/`"),
            ("a[‸\u{7}]", "U+0007"),
            ("a[‸in_ b]", "no operator `in_`"),
            ("a[‸open_ | b[]]", "no operator `open_`"),
            ("<‸in_ b>", "no operator `in_`"),
        ],
    );
}

#[test]
fn bad_abbreviations() {
    assert_processes_refused(
        AMBIENTS,
        &[
            ("let A = a[‸A]; 0", "in terms of itself"),
            ("let A = ‸B; let B = a[A]; 0", "in terms of itself"),
            ("let A = 0; let ‸A = 0; A", "defined twice"),
            ("let ‸A(x, x) = 0; 0", "comes twice"),
            ("let A(x) = 0; ‸A", "takes 1 argument, not 0"),
            ("let A(x) = 0; A(a‸[])", "takes a name"),
            ("let A = 0; ‸B(a)", "no `let` defines `B`"),
            ("let A = in a ‸let B = 0; A", "`;`"),
            ("let A = 0;‸", "expected a process"),
        ],
    );
}

#[test]
fn bad_processes_of_other_calculi() {
    assert_processes_refused(
        CCS,
        &[
            ("a + ‸!b", "guarded"),
            ("a + (b | ‸c)", "guarded"),
            ("let A = a | b; c + ‸A", "guarded"),
            ("‸!(a | b)", "guarded"),
            ("a‸[]", "found `[`"),
            ("‸in a.0", "no operator `in`"),
            ("'‸tau", "expected a name"),
        ],
    );
    assert_processes_refused(
        PI,
        &[
            ("a<b‸, c>", "`send` is written `n<m>`"),
            ("‸a.0", "no operator `a`"),
            ("‸a[]", "no box"),
        ],
    );
    assert_processes_refused(
        SEAL,
        &[
            ("x!‸.0", "expected `(` or `{`"),
            ("x@up‸.0", "expected `!` or `?`"),
            ("x!{y‸, z}", "expected `}`"),
            ("x!(a,‸)", "expected a name"),
            ("‸x?(u, u).0", "bound twice"),
            ("‸up[]", "`up` is reserved"),
            ("‸x.0", "after a name comes `[`, `!`, `@` or `?`"),
            ("X{a‸.b/x}", "expected `/`"),
        ],
    );
    assert_processes_refused(
        "box amb",
        &[("‸!a[]", "no replication"), ("‸<a>", "expected a process")],
    );
}

#[test]
fn bad_rule_files() {
    assert_refused(
        |text| parse_rule_file(text).err(),
        &[
            ("‸", "neither"),
            ("format ‸2\nwidget w", "reads format 1"),
            ("box amb\n‸format 1", "before all other"),
            ("box amb\n‸rlue r: 0 -> 0", "expected a declaration"),
            ("box amb\n‸sort s", "one or the other"),
            ("box amb\nprefix ‸amb(name)", "declared twice"),
            ("choice\n‸choice", "declared twice"),
            ("box amb\nrule r: n[] -> 0\nrule ‸r: n[] -> 0", "declared twice"),
            ("box amb\nrule r: ‸push n.P -> P", "no operator `push`"),
            ("box amb; atom o(message)\nrule r: ‸tick.P -> P", "no operator `tick`"),
            ("prefix p(name)\nrule r: p a ‸b.P -> P", "is written `p n.P`"),
            ("prefix p(name)\nrule r: p‸.P -> P", "is written `p n.P`"),
            ("prefix p()\nrule r: p ‸a.P -> P", "is written `p.P`"),
            ("box amb\nrule r: ‸N[P] -> P", "capitals are variables"),
            ("box amb\nrule r: n[P] ‸=> P", "expected `->`"),
            ("box amb\nrule r: n[P]‸\nbox c", "expected `->`"),
            ("box amb\nrule r: n‸[P -> P", "`]`"),
            ("box amb\nrule r: n[P] ->‸\nrule s: 0 -> 0", "expected a process"),
            ("box amb\nrule r: n[P] -> P unless P ‸has n", "`knows`"),
            ("box amb\nname A of ‸r", "not declared"),
            ("prefix p(‸nam)", "expected `name`"),
            ("prefix p(‸names, name)", "last"),
            ("box p(‸message)", "only a prefix or an atom"),
            ("atom p(‸bind)", "only a prefix"),
            ("prefix ‸new(name)", "meaning of its own"),
            ("box b\ncapability ‸b", "must be a prefix"),
            ("box b\ncapability ‸c", "not declared"),
            ("test t‸(name < name)", "`(name = name)` or"),
            ("prefix p(process) = ‸\"run _\"", "where a process ends"),
            ("atom p(name, name) = ‸\"_|_\"", "ambiguous"),
            ("atom p(name) = ‸\"_[\"", "brackets"),
            ("box amb\nrule r: n[P] | m[Q] -> P if n ‸= m", "one name for both"),
            ("box amb\nbarb n: n[P] if n ‸private", "`!=` or `free`"),
            ("prefix p(name) = ‸\"_ _\"", "1 here, not 2"),
            ("prefix p(name) = ‸\"_.\"", "meaning of its own"),
            ("prefix p(name) = ‸\"_(\"", "brackets"),
            ("prefix p(names) = ‸\"_\"", "start with a list"),
            ("prefix p() = ‸\"\"", "empty"),
            ("prefix p(name) = ‸\"_!", "never closed"),
            ("atom o(message)\nprefix p(name) = ‸\"?_\"", "ambiguous"),
            ("prefix p(name) = \"_!\"\nprefix q(name) = ‸\"_ !\"", "ambiguous"),
            ("prefix p(name) = \"p(_)\"\nprefix q(names) = ‸\"p(_)\"", "ambiguous"),
            ("replication\nprefix p(name) = ‸\"!_\"", "ambiguous"),
            ("sort s\nrule r: a ‸-> a", "expected `=>`"),
            ("sort s\nrule r: a => a unless‸", "a graph"),
        ],
    );
}

#[test]
fn bad_graphs() {
    assert_refused(
        |text| parse_graph(text).err(),
        &[
            ("‸", "empty"),
            ("link(a ‸b)", "`,` or `)`"),
            ("link(a, b) ‸token(a)", "`,` or the end"),
            ("a ‸b |- a", "`,` or `|-`"),
            ("a,‸", "an edge or a node"),
            ("a:‸", "a sort"),
        ],
    );
}

#[test]
fn an_unknown_operator_names_the_calculi_that_have_it() {
    let files = [
        ("one", "prefix in_(name)"),
        ("two", "prefix in(name)"),
        ("three", "prefix in_()"),
        ("graphs", "sort in_"),
    ];
    assert!(matches!(parse_rule_file(files[3].1), Ok(RuleFile::Grammar(_))));
    let error = parse(&calculus(AMBIENTS).signature, "in_ a").unwrap_err().suggest_calculi(&files);
    assert!(error.message.ends_with("`--calculus one` or `--calculus three` has it"), "{error}");
}

#[test]
fn the_caret_stands_below_the_place() {
    let render = |source: &str, word: &str| {
        let start = source.find(word).unwrap();
        Diagnostic::new(Span { start, end: start + word.len() }, "why").render("f", source)
    };
    assert_eq!(
        render("a\r\nb\r\t中 bad c\nd", "bad"),
        "f:3:4: why\n  3 |  中 bad c\n    |     ^^^"
    );
    assert_eq!(render("\x1b[2J!", "!"), "f:1:5: why\n  1 | \u{fffd}[2J!\n    |     ^");

    let long = render(&format!("{}X{}", "a".repeat(100_000), "b".repeat(100_000)), "X");
    let [head, line, caret] = long.lines().collect::<Vec<_>>()[..] else { panic!("{long}") };
    assert_eq!(head, "f:1:100001: why");
    assert!(line.len() < 150 && line.starts_with("  1 | ...a") && line.ends_with("b..."));
    assert_eq!(line.find('X'), caret.find('^'));
}
