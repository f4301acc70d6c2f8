//! Recursive definitions, through the library.

use ambigraph::{ErrorKind, Limits, Model, Process, Reader, Source, Stop};

fn parse(calculus: &str, text: &str) -> Process {
    let model = Model::built_in(calculus).or_else(|_| Model::from_rules(calculus)).unwrap();
    model.parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn counts(calculus: &str, text: &str) -> (u64, u64) {
    let space = parse(calculus, text).explore(&Limits::default()).unwrap();
    assert!(space.is_complete(), "{text}");
    (space.states(), space.transitions())
}

fn reducts(calculus: &str, text: &str) -> Vec<String> {
    parse(calculus, text).reducts().unwrap().iter().map(|it| it.target.to_string()).collect()
}

fn finds(calculus: &str, text: &str, pattern: &str) -> bool {
    let mut reader = Reader::new(&Model::built_in(calculus).unwrap());
    let process = reader.process(&Source::new("process", text)).unwrap();
    let pattern = reader.pattern(&Source::new("pattern", pattern)).unwrap();
    process.find(&pattern, &Limits::default()).unwrap().found().is_some()
}

#[test]
fn unfolding_is_no_step() {
    let cells = "let B(i, o) = i.'o.B(i, o); (new m)(B(i, m) | B(m, o)) | 'i.'i.o.o";
    assert_eq!(counts("ccs", cells), (7, 6));
    assert_eq!(counts("ambients", "let Go = in a.out a.Go; b[Go] | a[]"), (2, 2));
    assert_eq!(counts("seal", "let S = x!().S; let R = x?().R; S | n[R] | R"), (1, 1));
    assert_eq!(counts("ccs", "let A = tau.B; let B = C + tau.A; let C = tau.C; A"), (3, 4));
}

#[test]
fn each_unfolding_has_its_own_names() {
    let source = "let Gen = (new k)a<k>.Gen; Gen | a(x).a(y).([x=y]same<> + [x!=y]other<>)";
    assert!(finds("pi", source, "other<>") && !finds("pi", source, "same<>"));
    // In a seal they stay in the seal, so a copy of it has names of its own.
    let [inside] = &reducts("seal", "let A = (new k)k!().A; n[x?().A | x!()]")[..] else {
        panic!()
    };
    assert_eq!(inside, "n[(new k)k!().A]");
}

#[test]
fn a_binder_around_a_call_binds_the_names_of_its_body() {
    assert_eq!(reducts("ccs", "let A = a.A; (new a)A | 'a"), [""; 0]);
    assert_eq!(reducts("ccs", "let A = a.B; let B = b.A; A{b/a, a/b} | 'b"), ["a.A{b/a, a/b}"]);
    // The name that floats out must not come to bind the `a` of a call beside it.
    let beside = "let A = a.A; (new a)tau.'a | tau.b.A";
    assert_eq!(counts("ccs", beside), (4, 4));
    let last = parse("ccs", beside).explore(&Limits::default()).unwrap().state(3).unwrap();
    assert!(last.is_congruent(&parse("ccs", "let A = a.A; (new a)'a | b.A")).unwrap(), "{last}");
    // An argument is not captured by the definition that takes it.
    let hidden = "let A = a.A; let Hide(P) = (new a)(P | 'a); Hide(A)";
    assert_eq!(reducts("ccs", hidden), [""; 0]);
}

#[test]
fn arguments_may_be_processes_and_paths() {
    let spawner =
        "let S(P) = open go.(P | S(P)); S((new k)(k[] | open k.open k.bad[])) | go[] | go[]";
    assert!(!finds("ambients", spawner, "bad[]"));
    let routed = reducts("ambients", "let R(m) = open k.m.R(m); (x).R(x) | <in a.out a>");
    assert_eq!(routed, ["open k.in a.out a.R(in a.out a)"]);
    let menu = "let Menu(P) = P + tau.Menu(b + P); Menu(a) | 'a";
    assert_eq!(reducts("ccs", menu).len(), 2);
    assert_eq!(
        counts("ambients", "let Round = in a.out a; let Go = Round.Go; b[Go] | a[]"),
        (2, 2)
    );
}

#[test]
fn a_definition_beside_itself_is_a_replication() {
    let server = parse("pi", "let P(a) = a(x).x<x> | P(a); P(b)");
    assert!(server.is_congruent(&parse("pi", "!b(x).x<x>")).unwrap());
}

#[test]
fn bad_definitions_are_refused_at_their_place() {
    for (calculus, marked, reason) in [
        ("ccs", "let A = ‸A + a; A", "`A` → `A`"),
        ("ccs", "let A = a | A | ‸A; 0", "`A` → `A`"),
        ("pi", "let A = [a=b]‸B; let B = (new k)!A; 0", "`A` → `B` → `A`"),
        ("ccs", "let Run(P) = P | a.Run(P); let A = ‸Run(A); 0", "`A` → `A`"),
        ("ccs", "let A = a.A | b; c + ‸A", "choice is guarded"),
        ("ccs", "let M(P) = P + a.M(P); ‸M(a | b)", "choice is guarded"),
        ("ccs", "c + ‸(new k)(k | 'k)", "choice is guarded"),
        ("ho-pi", "a(X).(‸X + tau)", "choice is guarded"),
        ("ccs", "let Cell = a.‸Cel + b.Cell; 0", "no `let` defines"),
        ("seal", "let A = n[x!().A]; ‸!A", "replication is guarded"),
        ("prefix a()", "let P = a | ‸P; P", "no replication"),
    ] {
        let model = Model::built_in(calculus).or_else(|_| Model::from_rules(calculus)).unwrap();
        let error = model.parse(&marked.replace('‸', "")).unwrap_err();
        let column = marked.chars().position(|c| c == '‸').unwrap() + 1;
        assert_eq!(error.position(), Some((1, column)), "{error}");
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn a_rule_or_a_pattern_sees_through_a_call() {
    let rules = "prefix a() \n prefix b() \n rule both: a.b.P -> P";
    assert_eq!(counts(rules, "let A = a.B; let B = b.A; A"), (1, 1));
    let model = "let A = tau.a.B; let B = b.c.A; A";
    assert!(
        finds("ccs", model, "a.b.c") && finds("ccs", model, "a.B") && !finds("ccs", model, "a.c")
    );
    // Each unfolding of the restriction counts, though the second is printed as `k1`.
    assert!(finds("ambients", "let C(n) = (new k)(k[n[]] | in k.C(n)); C(a) | C(b)", "k[b[]]"));
    let private = "let Idle = go.Busy; let Busy = done.Idle; (new go, done)(Idle | 'go)";
    assert!(finds("ccs", private, "Busy") && !finds("ccs", &private.replace("'go", "0"), "Busy"));
}

#[test]
fn congruence_is_that_of_the_unfoldings() {
    let answer = |left, right| parse("ccs", left).is_congruent(&parse("ccs", right)).ok();
    assert_eq!(answer("let A = a.A; b.A", "let A = a.A; b.a.a.A"), Some(true));
    assert_eq!(answer("let A = a.B; let B = b.A; A", "let C = a.D; let D = b.C; C"), Some(true));
    assert_eq!(answer("let A = a.A; c.A", "let A = b.A; c.A"), Some(false));
    assert_eq!(answer("let A = a.A; A", "a.a.a.a"), Some(false));
    // These have one unfolding, so a no would be wrong.
    assert_ne!(answer("let A(x) = a.A(x); A(b)", "let A(x) = a.A(x); A(c)"), Some(false));
    assert_ne!(answer("let A = a.A + b.A; A", "let A = a.(a.A + b.A) + b.A; A"), Some(false));
}

#[test]
fn growth_without_end_stops_at_a_limit() {
    for text in [
        "let A(P) = tau.A(P | P); A(a.0)",
        "let A(P) = tau.A(a.P + b.P); A(0)",
        "let A(P) = P | tau.A(!P); A(a.0)",
    ] {
        let space = parse("ccs", text).explore(&Limits::default()).unwrap();
        assert_eq!(space.stop(), Stop::Overflow, "{text}");
    }
    let endless = parse("ambients", "let A(x) = x.A(x); (y).A(y) | <eps>");
    assert_eq!(endless.reducts().unwrap_err().kind(), ErrorKind::Limit);
    let doubling: String = (0..40).map(|i| format!("let A{i} = A{0} | A{0};", i + 1)).collect();
    let error = Model::built_in("ccs").unwrap().parse(&format!("{doubling} let A40 = a.A0; A0"));
    assert!(error.unwrap_err().to_string().contains("too large"));
}

/// Each of these has every name free in every definition, which would be quadratic if written out.
#[test]
fn ten_thousand_definitions_are_explored() {
    let line = |i| format!("let A{i} = a{i}.A{i} + tau.A{};", (i + 1) % 10_000);
    assert_eq!(
        counts("ccs", &((0..10_000).map(line).collect::<String>() + "A0")),
        (10_000, 10_000)
    );
}

#[test]
fn a_paper_takes_a_waiting_call_for_a_variable() {
    let process = parse(
        "ambients",
        "let Go(n, m) = in n.Go(m, n); (new k)(a[Go(k, b)] | k[] | open c.Go(in a, b))",
    );
    let compared = process.compare(Some(ambigraph::Paper::GordonCardelli)).unwrap();
    assert_ne!(compared.agree, Some(false));
    let mut targets = compared.rows.iter().flat_map(|row| &row.paper).map(|line| &line.target);
    assert!(targets.any(|target| target.contains("Go{k/m, b/n}")), "{:?}", compared.rows);
}
