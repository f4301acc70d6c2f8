//! `compare`, `labels --lts` and `barbs`.

mod support;

use serde_json::{Value, json};
use support::{ambigraph, json, root};

const RUNNING: &str = "(new n)(n[in m] | m[out m])";

fn column(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|row| row[field].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_running_example_agrees_with_every_paper() {
    assert_eq!(json(&["compare", RUNNING])["with"], "rathke-sobocinski");
    for (lts, label) in [
        ("d", "- | m[X1]"),
        ("s", "- | m[X2]"),
        ("rathke-sobocinski", "[in m] ↓ X2"),
        ("gordon-cardelli", ">"),
        ("merro-zappa-nardelli", "*.enter_m"),
        ("hausmann", "enter m"),
    ] {
        let comparison = json(&["compare", "--with", lts, RUNNING]);
        assert_eq!(comparison["agree"], true);
        let rows = comparison["rows"].as_array().unwrap();
        assert_eq!(rows.iter().filter(|row| row["status"] == "matched").count(), 5, "{lts}");
        let row = rows.iter().find(|row| row["derived"]["rule"] == "InAmb").unwrap();
        assert_eq!(row["paper"]["label"], label);
        let listed = json(&["labels", "--lts", lts, RUNNING]);
        assert!(column(&listed["transitions"], "label").contains(&label.into()), "{listed}");
    }
}

#[test]
fn what_has_no_counterpart_is_listed() {
    let run = ambigraph(&["compare", "--with", "gordon-cardelli", "(new n)n[]"]).exits(0);
    assert!(run.stdout.contains("no counterpart  paper  Harden Amb  >      (νn)⟨n[]⟩0"), "{run:?}");
}

#[test]
fn wrong_rules_are_a_mismatch() {
    let rules = std::fs::read_to_string(root().join("rules/ambients.rules")).unwrap();
    let wrong = rules.replace("-> m[n[P | Q] | R]", "-> m[n[P] | Q | R]");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, wrong).unwrap();
    let calculus = file.path().to_str().unwrap();
    let run =
        ambigraph(&["compare", "--json", "--calculus", calculus, "(new m)(a[in m | b[]] | m[])"]);
    let comparison = run.exits(1).json();
    assert_eq!(comparison["agree"], false);
    // InTau and CoIn have the wrong target, so each is missing from both sides.
    let statuses = column(&comparison["rows"], "status");
    assert_eq!(statuses.iter().filter(|status| status.starts_with("only")).count(), 4);
}

#[test]
fn what_a_paper_does_not_cover_is_refused() {
    ambigraph(&["compare", "!a[]"]).refuses("without replication or messages");
    ambigraph(&["compare", "--with", "hausmann", "<a>"]).refuses("without messages");
    ambigraph(&["labels", "--lts", "merro-zappa-nardelli", "in a"]).refuses("covers systems");
    ambigraph(&["compare", "--calculus", "ccs", "a"]).refuses("for Mobile Ambients");
    let deep = ambigraph(&["compare", &format!("{}0", "in a.".repeat(1000))]).exits(3);
    assert!(deep.stderr.contains("at most 250 levels"), "{deep:?}");
}

#[test]
fn seal_is_compared_in_the_dialect_of_its_rules() {
    // With shared channels the first two meet, and with located ones the last two.
    let process = "x@y!(a) | y[x@up?(u).u[]] | x!(b)";
    for (calculus, target) in [("seal", "y[a[]] | x!(b)"), ("located-seal", "x@y!(a) | y[b[]]")] {
        let comparison = json(&["compare", "--calculus", calculus, process]);
        assert_eq!(comparison["with"], "castagna-zappa-nardelli");
        assert_eq!(comparison["agree"], true);
        let rows = comparison["rows"].as_array().unwrap();
        let matched: Vec<_> = rows.iter().filter(|row| row["status"] == "matched").collect();
        assert_eq!(matched.len(), 1, "{comparison}");
        let found = matched[0]["paper"]["target"].as_str().unwrap();
        ambigraph(&["congruent", "--calculus", calculus, found, target]).exits(0);
    }
}

#[test]
fn seals_labels_have_variables_for_what_a_context_supplies() {
    let lts = ["labels", "--calculus", "seal", "--lts", "castagna-zappa-nardelli"];
    let listed = |process| {
        let found = &json(&[&lts[..], &[process]].concat())["transitions"];
        [column(found, "label"), column(found, "target")].map(|cells| cells.join("; "))
    };
    assert_eq!(listed("x?{u, v}"), ["*[x?{[X1]}]", "u[X1] | v[X1]"]);
    assert_eq!(listed("x?(u).u[]"), ["*[x?(?u)]", "?u[]"]);
    assert_eq!(listed("(new k)x!(k).k[]"), ["(new k)*[x!(k)]", "k[]"]);
    ambigraph(&["labels", "--lts", "castagna-zappa-nardelli", "a[]"]).refuses("--calculus seal");
    ambigraph(&["compare", "--calculus", "seal", "--with", "d", "a[]"]).refuses("Mobile Ambients");
}

#[test]
fn a_seal_that_may_leave_with_a_private_name_is_a_mismatch() {
    let rules = std::fs::read_to_string(root().join("rules/seal.rules")).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, rules.replace("unless R knows y", "")).unwrap();
    let calculus = file.path().to_str().unwrap();
    let run = ambigraph(&["compare", "--calculus", calculus, "fixtures/seal/exit-permit.seal"]);
    assert!(run.exits(1).stdout.contains("only derived"));
}

#[test]
fn weak_barbs_come_with_a_run() {
    let barbs = json(&["barbs", "(new k)a[k[out a.c[out k]] | d[]]"]);
    assert_eq!((&barbs["strong"], &barbs["weak"]), (&json!(["a"]), &json!(["a", "c"])));
    assert_eq!(barbs["complete"], true);
    let trace = &barbs["barbs"][1]["trace"];
    assert_eq!(column(trace, "rule"), ["out", "out"]);
    ambigraph(&["congruent", &column(trace, "target")[1], "(new k)k[] | c[] | a[d[]]"]).exits(0);
}

#[test]
fn convergence_is_yes_no_or_unknown() {
    ambigraph(&["barbs", "--name", "p", "m[p[]] | open m"]).exits(0);
    ambigraph(&["barbs", "--name", "p", "m[p[]] | open n"]).exits(1);
    ambigraph(&["barbs", "--name", "p", "!a[in a]"]).exits(1);
    ambigraph(&["barbs", "--name", "p", "--max-states", "50", "!a[in a] | open n.p[]"]).exits(3);
}

#[test]
fn an_infinite_space_is_incomplete_unless_every_name_was_seen() {
    assert_eq!(json(&["barbs", "!a[in a] | open a.b[]"])["weak"], json!(["a", "b"]));
    let run = ambigraph(&["barbs", "--json", "--max-states", "50", "!a[in a] | in b"]).exits(3);
    assert_eq!((&run.json()["weak"], &run.json()["complete"]), (&json!(["a"]), &json!(false)));
}

#[test]
fn barbs_are_what_the_calculus_declares() {
    let barbs = json(&["barbs", "--calculus", "ccs", "(new c)(c.'b | 'c) | a"]);
    assert_eq!((&barbs["strong"], &barbs["weak"]), (&json!(["a"]), &json!(["a", "b"])));
}

#[test]
fn the_default_comparison_says_that_rules_were_completed_by_analogy() {
    let says = |args: &[&str]| {
        ambigraph(&[&["compare", "a[]"], args].concat()).exits(0).stdout.contains("by analogy")
    };
    assert!(says(&[]) && says(&["--json"]) && !says(&["--with", "d"]));
}
