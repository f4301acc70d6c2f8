//! Tests, conditions, messages and processes in rule files, through the library.

use ambigraph::{Limits, Model, Process};

fn parse(rules: &str, text: &str) -> Process {
    let model = Model::built_in(rules).or_else(|_| Model::from_rules(rules));
    model.and_then(|model| model.parse(text)).unwrap_or_else(|error| panic!("{error}"))
}

/// Its reducts are these, up to congruence, and each prints as text that reads back.
#[track_caller]
fn steps(rules: &str, text: &str, targets: &[&str]) {
    let reducts = parse(rules, text).reducts().unwrap();
    assert_eq!(reducts.len(), targets.len(), "{reducts:?}");
    for target in targets.iter().map(|target| parse(rules, target)) {
        let is_it = |it: &Process| parse(rules, &it.to_string()).is_congruent(&target).unwrap();
        assert!(reducts.iter().any(|it| is_it(&it.target)), "{target} is not among {reducts:?}");
    }
}

fn labels(rules: &str, text: &str) -> Vec<String> {
    parse(rules, text).labels().unwrap().iter().map(|it| it.full_label()).collect()
}

#[test]
fn a_test_takes_no_step_and_waits_for_its_variable() {
    steps("pi", "[a=a]tau.b<> + [a=b]tau.c<> + [a≠b]tau.d<>", &["b<>", "d<>"]);
    steps("pi", "(new k)([k=a]tau | a(x).[x=k]b<> | a<k>)", &["b<>"]);
    steps("pi", "[?x=a]tau + [?x!=a]tau", &[]);
    steps("pi", "a(x).b(y).[x!=y]c<> | a<d>", &["b(y).[d!=y]c<>"]);
    let paths = format!(
        "{}test same(name = name) = \"[_=_]\"",
        Model::built_in("ambients").unwrap().rules()
    );
    steps(&paths, "<in b> | (x).[x=x]a[]", &["[(in b)=(in b)]a[]"]);
    steps("pi", "a(x, y).0 | a<b> | a<b, c, d>", &[]);
}

#[test]
fn a_condition_shows_in_labels_and_barbs() {
    let rules = "box amb \n prefix jump(name) \n prefix if(name) \n prefix free()
        rule jump: n[jump m.P | Q] -> m[P | Q] if n != m
        rule if: if n.P -> free.if n.P if n free
        barb n: n[if h.P | Q] if h free";
    steps(rules, "a[jump a] | b[jump c]", &["a[jump a] | c[]"]);
    steps(rules, "(new h)if h | if k", &["(new h)if h | free.if k"]);
    assert_eq!(labels(rules, "jump a"), ["?x[- | X1] if ?x != a"]);
    assert_eq!(labels(rules, "(new a)jump a"), ["?x[- | X1]"]);
    assert_eq!(labels(rules, "if k"), ["- if k free"]);
    let barbs = parse(rules, "a[if k] | (new h)b[if h]").barbs(None, &Limits::default()).unwrap();
    assert_eq!(Vec::from_iter(barbs.strong), ["a"]);
}

#[test]
fn messages_go_on_prefixes_in_pairs_and_in_sums() {
    let rules = "box amb \n prefix in(name) \n capability in \n choice
        prefix one(message) = \"<_>\"
        prefix two(message, message, name) = \"<_, _>@_\"
        prefix get(bind, bind, name) = \"(_, _)@_\"
        rule pass: <M, N>@c.P + S | (x, y)@c.Q + T -> P | Q{M/x, N/y}";
    let source = "<in a.in b, d>@c.<d> + in e | (x, y)@c.(x.y[] + in y.<x.y>)";
    steps(rules, source, &["<d> | in a.in b.d[] + in d.<in a.in b.d>"]);
    let error = Model::from_rules(rules).unwrap().parse("<eps>").unwrap_err();
    assert!(error.to_string().contains("no empty path"));
}

#[test]
fn notations_may_hold_brackets_and_bars() {
    let rules = "box cell() = \"\" \n atom pair(name, name) = \"<_|_>\" \n choice
        prefix take(name, bind) = \"_?[_]\"
        rule take: [<a|b> | R] | a?[x].P + M -> [R] | P{b/x}";
    steps(rules, "[<a|b> | <c|d>] | a?[x].<x|x> + c?[y]", &["[<c|d>] | <b|b>", "[<a|b>]"]);
}

#[test]
fn each_copy_of_a_sent_process_has_its_own_names() {
    let process = parse("ho-pi", "a<(new c)(c<0> | c(Y).c(Z).bad<0>)> | a(X).(X | X)");
    assert_eq!(process.explore(&Limits::default()).unwrap().states(), 4);
    assert!(!process.barbs(None, &Limits::default()).unwrap().weak.contains("bad"));
    // A restriction outside the message is shared.
    let shared = parse("ho-pi", "(new c)a<c<0> | c(Y).c(Z).bad<0>> | a(X).(X | X)");
    assert!(shared.barbs(None, &Limits::default()).unwrap().weak.contains("bad"));
    steps("ho-pi", "a<b<0>> | a(X).c(Y).d<X | Y>", &["c(Y).d<b<0> | Y>"]);
}

#[test]
fn a_running_process_can_be_passivated() {
    let rules = |scope| {
        format!(
            "box loc {scope} \n prefix stop() \n atom send(name, process) = \"_<_>\"
            prefix get(name, bind process) = \"_(_)\"
            rule take: a[P] | a(X).Q -> Q{{P/X}}
            rule stop: a[stop.P | Q] -> a<P | Q>"
        )
    };
    let source = "a[(new k)k<0>] | a(X).(X | X)";
    steps(&rules(""), source, &["(new k)(k<0> | k<0>)"]);
    steps(&rules("scope"), source, &["(new k)k<0> | (new k)k<0>"]);
    steps(&rules("scope"), "a[(new k)(stop.k<0> | k[])]", &["a<(new k)(k<0> | k[])>"]);
    steps(&rules(""), "a[(new k)(stop.k<0> | k[])]", &["(new k)a<k<0> | k[]>"]);
}

#[test]
fn the_examples_do_what_they_say() {
    let example = |calculus, file| {
        let path = format!("{}/../../fixtures/calculi/{file}", env!("CARGO_MANIFEST_DIR"));
        parse(calculus, &std::fs::read_to_string(path).unwrap())
    };
    let phones = example("pi", "pi.pi").explore(&Limits::default()).unwrap();
    assert_eq!((phones.states(), phones.transitions(), phones.terminal().count()), (10, 16, 0));
    for (calculus, file, pattern, is_found) in [
        ("ho-pi", "ho-pi.pi", "opened<0> | opened<0>", true),
        ("ho-pi", "ho-pi.pi", "forced<0>", false),
        ("boxed-ambients", "boxed-ambients.amb", "home[greetings[]]", true),
        ("bioambients", "bioambients.amb", "lung[capsid[]]", true),
        ("bioambients", "bioambients.amb", "skin[capsid[]]", false),
    ] {
        let process = example(calculus, file);
        let found = process.find(&process.model().pattern(pattern).unwrap(), &Limits::default());
        assert_eq!(found.unwrap().found().is_some(), is_found, "{pattern}");
    }
}

#[test]
fn a_name_of_a_replicated_body_stays_in_its_scope() {
    let rules = "box amb \n box wall scope \n prefix act(name) \n replication
        rule split: wall m[act n.(k[P] | Q) | R] -> wall m[P | R] | wall n[Q]";
    steps(rules, "wall a[act b.!(new j)c[j[]]]", &["wall a[(new j)j[]] | wall b[!(new j)c[j[]]]"]);
}

#[test]
fn alike_parts_give_a_label_with_a_condition_once() {
    let rules = "prefix get(name, bind) \n atom msg(name)
        rule both: get n x.P | get n y.Q | msg k -> P{k/x} | Q{k/y} if k != n";
    assert_eq!(labels(rules, "get a z.msg z").len(), 1);
}
