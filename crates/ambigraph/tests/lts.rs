//! `lts`, and `equiv` on finite systems, as a user runs them.

mod support;

use std::fs;

use ambigraph_bench::System;
use serde_json::{Value, json};
use support::{ambigraph, json};
use tempfile::TempDir;

/// What `lts` prints as JSON, and the file that it writes.
fn written(args: &[&str], extension: &str) -> (Value, String) {
    let directory = TempDir::new().unwrap();
    let path = directory.path().join("out").with_extension(extension);
    let run = ambigraph(&[&["lts", "--json", "-o", path.to_str().unwrap()], args].concat());
    (run.json(), fs::read_to_string(path).unwrap())
}

fn labels(args: &[&str]) -> Vec<String> {
    let file: Value = serde_json::from_str(&written(args, "json").1).unwrap();
    let all = file["transitions"].as_array().unwrap().iter();
    let mut labels: Vec<_> = all.map(|it| it["label"].as_str().unwrap().to_owned()).collect();
    labels.sort();
    labels
}

#[test]
fn the_systems_have_their_counts_and_meet_their_specifications() {
    for (system, size, counts) in
        [(System::Scheduler, 6, [577, 2017, 6]), (System::Buffer, 5, [32, 64, 6])]
    {
        let [implementation, specification] =
            ["Impl", "Spec"].map(|it| system.definitions(size) + it);
        let reduced = json(&["lts", "--calculus", "ccs", &implementation, "--reduce", "weak"]);
        let whole = &reduced["unreduced"];
        assert_eq!(
            json!([whole["states"], whole["transitions"], reduced["states"]]),
            json!(counts)
        );
        let proved = json(&[
            "equiv",
            "--calculus",
            "ccs",
            &implementation,
            &specification,
            "--timeout",
            "600",
        ]);
        assert_eq!(proved["certificate"]["proof"]["method"], "partition");
    }
}

#[test]
fn transitions_are_distinct_triples() {
    assert_eq!(labels(&["--calculus", "ccs", "a + a + 'a + tau + b"]), ["'a", "a", "b", "tau"]);
    // Two rules make the same silent step.
    assert_eq!(labels(&["--calculus", "ccs", "(new k)(!k | !'k | !tau)"]), ["tau"]);
}

#[test]
fn new_names_are_reused_and_never_the_user_s() {
    let pi = |process| labels(&["--calculus", "pi", process]);
    assert_eq!(pi("let G = (new k)a<k>.G; G"), ["a<new n1>"]);
    assert_eq!(
        pi("n1(x, y)"),
        ["n1(n1, n1)", "n1(n1, n_1)", "n1(n_1, n1)", "n1(n_1, n_1)", "n1(n_1, n_2)"]
    );
    assert_eq!(pi("(new k)a<k, k, b>"), ["a<new n1, n1, b>"]);
    // A name that only a later definition uses is known too.
    assert!(pi("let A = a(x).B; let B = tau.b<>.A; A").contains(&"a(b)".into()));
    let wide = format!("a({})", Vec::from_iter((0..30).map(|at| format!("x{at}"))).join(", "));
    assert_eq!(
        ambigraph(&["lts", "--calculus", "pi", &wide, "--json"]).exits(3).json()["stopped"],
        "overflow"
    );
}

#[test]
fn a_search_gives_an_attacker_that_works() {
    for (calculus, process, pattern, context) in [
        ("ccs", "a.'b.tau.done", "done", "- | 'a.b.0"),
        ("pi", "a(x).[x=key]bad<>", "bad<>", "- | a<key>.0"),
        ("pi", "a(x).x<x>", "secret<secret>", "- | a<secret>.0"),
        ("pi", "(new k)(a<k> | k(x).bad<k>)", "bad<k>", "- | a(k1).k1<n1>.0"),
        // The process has forgotten the name when it is sent back.
        ("pi", "(new k)a<k>.a(x).x<>", "k<>", "- | a(k1).a<k1>.0"),
        ("pi", "let G = (new k)a<k>.G; G | b(x).b(y).[x!=y]bad<y>", "bad<k>", ""),
        ("ambients", "(x).x[]", "b[]", "- | <b>"),
        ("ambients", "in a.s[]", "b[s[]]", "b[-] | a[]"),
        ("async-pi", "(new k)(a<k> | k(x).bad<x>)", "bad<?x>", "- | a(n1).n1<n2>"),
        ("ambients", "(new k)f[open key.k[out f]]", "k[] | f[]", ""),
        ("seal", "x?().done[]", "done[]", ""),
    ] {
        let found = json(&["lts", "--calculus", calculus, process, "--find", pattern]);
        assert_eq!(found["confirmed"], true, "{found}");
        assert!(context.is_empty() || found["context"] == context, "{found}");
        assert!(found["trace"][0]["label"].is_string() && found["trace"][0]["target"].is_string());
        let (lets, process) = process.split_at(process.rfind(';').map_or(0, |at| at + 1));
        let closed = lets.to_owned()
            + &found["context"].as_str().unwrap().replace('-', &format!("({process})"));
        ambigraph(&["explore", "--calculus", calculus, &closed, "--find", pattern]).exits(0);
    }
    // The context cannot guess a private name, however the pattern spells it.
    let safe =
        ["lts", "--calculus", "pi", "(new k)(a(x).bad<x> | k<>)", "--find", "bad<k>", "--json"];
    assert_eq!(ambigraph(&safe).exits(1).json()["context"], Value::Null);

    let ring =
        json(&["lts", "--calculus", "token-ring", "a, b |- link(a, b)", "--find", "token(b)"]);
    assert_eq!(
        (&ring["context"], &ring["confirmed"]),
        (&json!("a, b |- token(a) -| a, b"), &json!(true))
    );
}

#[test]
fn a_search_that_leaves_a_doubt_says_neither_yes_nor_no() {
    ambigraph(&["lts", "open a.open b", "--find", "s[]"]).exits(1);
    // `<open a> | a[]` would get there, but no label asks for that message.
    let idle = ambigraph(&["lts", "(x).x.s[]", "--find", "s[]", "--json"]).exits(3).json();
    assert_eq!((&idle["complete"], &idle["conclusive"]), (&json!(true), &json!(false)));

    let directory = TempDir::new().unwrap();
    let rules = directory.path().join("blocked.rules");
    let text = "sort s \n edge p(s), q(s), block(s), win(s)
        rule one: p(a) => q(a) unless block(a) \n rule two: q(a), block(a) => win(a)";
    fs::write(&rules, text).unwrap();
    let args = ["lts", "--calculus", rules.to_str().unwrap(), "a |- p(a)", "--find", "win(a)"];
    assert!(ambigraph(&args).exits(3).stdout.contains("not confirmed"));
    let instance =
        json(&["lts", "--calculus", "token-ring", "a, b |- token(a)", "--find", "token(b)"]);
    assert_eq!(instance["context"], "a, b |- link(a, b) -| a, b");
}

#[test]
fn states_that_keep_variables_stop_early_and_say_so() {
    let stopped = ambigraph(&["lts", "m[]", "--json"]).exits(3).json();
    assert_eq!(stopped["stopped"], "max-depth");
    assert!(stopped["notes"][0].as_str().unwrap().contains("depth 3"));
    let deeper = ambigraph(&["lts", "m[]", "--max-depth", "4", "--json"]).json();
    assert!(deeper["states"].as_u64() > stopped["states"].as_u64());
    assert_eq!(json(&["lts", "(new a, b)(a[in b.out b.in b.out b.in b] | b[])"])["states"], 6);
}

#[test]
fn a_quotient_says_what_it_preserves_where_names_are_passed() {
    let notes = |calculus, process| {
        json(&["lts", "--calculus", calculus, process, "--reduce", "weak"])["notes"].clone()
    };
    assert_eq!(notes("ccs", "a.tau.b"), json!([]));
    assert!(notes("pi", "a(x).tau.x<>")[0].as_str().unwrap().contains("as they are spelled"));
}

#[test]
fn files_have_the_labels_on_any_number_of_threads() {
    let pi = [
        "--calculus",
        "pi",
        "let C(i, o) = i(x).o<x>.C(i, o); (new m, l)(C(a, m) | C(m, l) | C(l, b))",
    ];
    let ambients = ["a[in b] | (x).x[] | b[]"];
    let graph = ["--calculus", "token-ring", "a, b |- token(a)", "--max-depth", "6"];
    for args in [&pi[..], &ambients, &graph, &[&pi[..], &["--max-states", "150"]].concat()] {
        let [one, two] = ["1", "2"].map(|it| written(&[args, &["--threads", it]].concat(), "json"));
        assert!(one.0["states"].as_u64() > Some(50) && one == two, "{args:?}: {}", one.0);
    }
    for extension in ["aut", "dot", "svg", "tikz", "tex", "html"] {
        let file = written(&["--calculus", "ccs", "coin.'coffee"], extension).1;
        assert!(file.matches("coffee").count() >= if extension == "aut" { 1 } else { 3 }, "{file}");
    }
}

#[test]
fn a_rule_file_may_give_short_names() {
    let directory = TempDir::new().unwrap();
    let path = directory.path().join("own.rules");
    let with = |names: &str| {
        let rules =
            "box amb \n prefix in(name) \n rule in: n[in m.P | Q] | m[R] -> m[n[P | Q] | R]";
        fs::write(&path, format!("{rules}\n{names}")).unwrap();
        ["--calculus", path.to_str().unwrap(), "(new k)k[in a]"]
    };
    let first = |names| labels(&[&with(names)[..], &["--max-depth", "1"]].concat());
    assert_eq!(first(""), ["- | a[X1]"]);
    assert_eq!(first("name Enter = \"n enters m\" of in: n[in m.P | Q]"), ["_ enters a"]);
    for (names, reason) in [
        ("name Enter = enter of in: m[R]", "a short name in double quotes"),
        ("name Enter = \"tau\" of in: m[R]", "cannot be empty, or `tau`"),
        ("name Enter = \"into m\" of in: m[R]", "lacks `n`"),
        ("name A = \"n m\" of in: m[R] \n name B = \"n m\" of in: in m.P", "has this short name"),
        ("name Enter = \"e\" of in", "a whole redex is silent"),
    ] {
        ambigraph(&[&["lts"], &with(names)[..]].concat()).refuses(reason);
    }
}

#[test]
fn a_relation_is_refused_where_it_has_no_meaning() {
    ambigraph(&["equiv", "a[]", "0", "--relation", "traces"]).refuses("use `--relation may`");
    let asynchronous =
        ["equiv", "a<b>", "0", "--calculus", "async-pi", "--relation", "observation"];
    ambigraph(&asynchronous).refuses("use `--relation barbed`");
}
