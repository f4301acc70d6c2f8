//! The checker accepts stored certificates, and rejects altered ones.

use ambigraph_equiv::Relation::{Barbed, May};
use ambigraph_equiv::{Certificate, Rejection};
use serde_json::{Value, json};

use crate::subject::{Subject, fixture, rules};

const STORED: [&str; 5] = ["ambients-1", "seal-1", "action-1", "grammar-1", "copying-1"];

fn stored(name: &str) -> Value {
    serde_json::from_str(&fixture(&format!("certificates/{name}.json"))).unwrap()
}

fn verify(certificate: &Value) -> Result<(), Rejection> {
    Certificate::from_json(&certificate.to_string())?.verify()
}

#[track_caller]
fn rejects(certificate: &Value, reason: &str) {
    let fault = verify(certificate).expect_err("the certificate is accepted").to_string();
    assert!(fault.contains(reason), "{fault}");
}

/// The JSON pointer of `value` and of all below it.
fn pointers(value: &Value, at: String) -> Vec<String> {
    let below: Vec<_> = match value {
        Value::Array(items) => items.iter().zip(0..).map(|(v, i)| (i.to_string(), v)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, v)| (key.clone(), v)).collect(),
        _ => Vec::new(),
    };
    let below = below.into_iter().flat_map(|(key, value)| pointers(value, format!("{at}/{key}")));
    below.chain([at.clone()]).collect()
}

/// `certificate` with each item of a list removed in turn, and with `extra` beside each term.
fn alterations(certificate: &Value, extra: &str) -> Vec<(String, Value)> {
    let mut all = Vec::new();
    let mut places = pointers(&certificate["proof"], "/proof".into());
    places.extend(["/left".into(), "/right".into()]);
    for place in places {
        let mut add = |what: String, value| {
            let mut altered = certificate.clone();
            *altered.pointer_mut(&place).unwrap() = value;
            all.push((what, altered));
        };
        match certificate.pointer(&place).unwrap() {
            Value::String(text) => add(format!("{place} altered"), json!(format!("{text}{extra}"))),
            Value::Array(items) => (0..items.len()).for_each(|at| {
                add(
                    format!("{place}/{at} removed"),
                    json!([&items[..at], &items[at + 1..]].concat()),
                );
            }),
            _ => {}
        }
    }
    all
}

#[test]
fn certificates_of_version_1_stay_valid() {
    for name in STORED {
        assert_eq!(stored(name)["version"], 1);
        assert_eq!(verify(&stored(name)), Ok(()), "{name}");
    }
}

#[test]
fn a_stored_step_that_relies_on_a_shared_name_is_named() {
    let law = "on the left: (new k)(k[] | open k.open k.a[]) does not become (new k)open k.a[]";
    rejects(&stored("unsound-law-1"), law);
    rejects(&stored("unsound-law-1"), "the rule `clone` makes share the private name k");
    rejects(&stored("unsound-lemma-1"), "lemma 1: the pair of (new k)(put k.0 +");
    rejects(&stored("unsound-lemma-1"), "the rule `twice` makes share the private name k");
}

#[test]
fn every_removal_and_every_alteration_is_rejected() {
    let stuttering = "(new l)(in n.l[] | !open l.out n.in n.l[]) ~ \
                      (new l)(in n.out n.in n.l[] | !open l.out n.in n.l[])";
    let proof = |pair| json!(Subject::built_in("ambients").proves(Barbed, pair));
    let [ambients, seal, action, grammar, _] = STORED.map(stored);
    let with_barbs = proof("(new n)(n[] | open n.a[] | open n.a[] | open n.(a[] | (x).<x>)) ~ a[]");
    for certificate in [ambients, seal, action, proof(stuttering), with_barbs] {
        for (what, altered) in alterations(&certificate, " | zz[]") {
            assert!(verify(&altered).is_err(), "{what} in {}", certificate["proof"]);
        }
    }
    for (what, altered) in alterations(&grammar, ", eating(y, z)") {
        assert!(verify(&altered).is_err(), "{what}");
    }
}

#[test]
fn a_proof_does_not_carry_over_to_a_finer_relation_or_other_rules() {
    let with = |mut certificate: Value, field: &str, value: &str| {
        certificate[field] = json!(value);
        certificate
    };
    let may = Subject::built_in("ambients").proves(May, "(new o)(o[] | open o.a[] | open o) ~ a[]");
    assert!(verify(&with(json!(may), "relation", "barbed")).is_err());
    assert!(verify(&with(stored("ambients-1"), "relation", "strong")).is_err());
    let seal = Subject::built_in("seal").proves(Barbed, "n[a!() | b?().d@up!()] ~ n[]");
    rejects(&with(json!(seal), "relation", "hoe"), "has no answer");
    let located = with(stored("seal-1"), "rules", rules("located-seal"));
    rejects(&with(located, "relation", "barbed"), "by perfect firewall");
}

/// A certificate whose one step rewrites `from` to `to` in `context`.
fn forged(calculus: &str, law: &str, [context, from, to]: [&str; 3]) -> Value {
    let [left, right] = [from, to].map(|side| context.replace('-', &format!("({side})")));
    let step = json!({ "context": context, "from": from, "to": to, "by": { "law": law } });
    json!({
        "format": "ambigraph-certificate", "version": 1, "relation": "barbed",
        "left": left, "right": right, "rules": rules(calculus),
        "proof": { "method": "equations", "lemmas": [], "left": [step], "right": [] },
    })
}

#[test]
fn side_conditions_are_checked() {
    let hidden = "(new n)n[k[] | open a.b[out n]]";
    for (calculus, law, holds, fails) in [
        ("ambients", "perfect-firewall", ["-", "(new n)n[a[]]"], ["-", "(new n)n[a[out n]]"]),
        ("ambients", "inert", ["(j).-", hidden], ["(k).-", hidden]),
        ("ambients", "nonsense", ["(y).-", "x.a[]"], ["(x).-", "x.a[]"]),
        ("seal", "seal-firewall", ["(new b)-", "(new n)n[a[]]"], ["(new a)-", "(new n)n[a[]]"]),
        ("seal", "seal-firewall", ["a!().-", "(new n)n[X]"], ["a?(u).-", "(new n)n[X]"]),
    ] {
        assert_eq!(verify(&forged(calculus, law, [holds[0], holds[1], "0"])), Ok(()), "{law}");
        rejects(&forged(calculus, law, [fails[0], fails[1], "0"]), "does not become");
    }
    rejects(&forged("seal", "perfect-firewall", ["-", "(new n)n[]", "0"]), "does not become");
}

#[test]
fn other_files_are_not_taken_for_certificates() {
    let mut future = stored("ambients-1");
    future["version"] = json!(2);
    rejects(&future, "has version 2");
    rejects(&json!([]), "not a certificate");
}
