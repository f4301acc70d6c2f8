//! The signatures that the tests read and print in.
#![allow(dead_code, reason = "each test file uses a part")]

use ambigraph_syntax::{CalculusFile, RuleFile, Signature, parse, parse_rule_file, print};

pub(crate) const AMBIENTS: &str = r#"
    box amb; prefix in(name); prefix out(name); prefix open(name)
    replication; capability in, out, open
    prefix input(bind) = "(_)"; atom output(message) = "<_>""#;

pub(crate) const CCS: &str =
    r#"choice; replication guarded; prefix act(name) = "_"; prefix co(name) = "'_"; prefix tau()"#;

pub(crate) const PI: &str =
    r#"replication; prefix recv(name, bind) = "_(_)"; atom send(name, name) = "_<_>""#;

pub(crate) const SEAL: &str = r#"
    box seal scope
    replication guarded
    prefix out(name, names) = "_!(_)"
    prefix out_up(name, names) = "_@up!(_)"
    prefix out_down(name, name, names) = "_@_!(_)"
    prefix in(name, binds) = "_?(_)"
    prefix in_up(name, binds) = "_@up?(_)"
    prefix in_down(name, name, binds) = "_@_?(_)"
    prefix send(name, name) = "_!{_}"
    prefix send_up(name, name) = "_@up!{_}"
    prefix send_down(name, name, name) = "_@_!{_}"
    prefix recv(name, names) = "_?{_}"
    prefix recv_up(name, names) = "_@up?{_}"
    prefix recv_down(name, name, names) = "_@_?{_}""#;

pub(crate) const DEFAULTS: &str = "
    box amb; box cell; box b(); prefix tick(); prefix swap(name, name); prefix in_(name)
    prefix get(name, binds); atom msg(name); atom say(name, message); capability swap, tick";

pub(crate) fn calculus(rules: &str) -> CalculusFile {
    match parse_rule_file(rules) {
        Ok(RuleFile::Calculus(file)) => file,
        Ok(RuleFile::Grammar(_)) => panic!("a grammar"),
        Err(error) => panic!("{}", error.render("rules", rules)),
    }
}

pub(crate) fn term(signature: &Signature, text: &str) -> ambigraph_syntax::Term {
    parse(signature, text).unwrap_or_else(|error| panic!("{}", error.render("input", text))).term
}

/// Each text is printed as its partner, and both are the same term.
pub(crate) fn assert_reads(rules: &str, pairs: &[(&str, &str)]) {
    let signature = calculus(rules).signature;
    for (text, clean) in pairs {
        assert_eq!(print(&signature, &term(&signature, text)), *clean, "{text}");
        assert_eq!(term(&signature, text), term(&signature, clean), "{text}");
    }
}
