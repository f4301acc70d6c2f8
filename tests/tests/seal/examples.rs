//! The paper's examples, and the corners of each rule.

use ambigraph_semantics::seal::Dialect::{self, Located, Shared};

use crate::{Seal, read};

pub(crate) fn fixture(name: &str) -> String {
    let path = format!("{}/../fixtures/seal/{name}.seal", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).expect("the fixture exists")
}

/// Both implementations reduce `source` to exactly these targets.
#[track_caller]
fn reduces(dialect: Dialect, source: &str, targets: &[&str]) {
    let seal = Seal::new(dialect);
    let expected = targets.iter().map(|target| seal.process(target).key()).collect();
    assert_eq!(seal.successors(&seal.process(source)), expected, "on terms: {source}");
    let on_graphs = seal.calculus.reducts(&seal.term(source)).expect("it is small");
    assert_eq!(on_graphs.len(), targets.len(), "on graphs: {source}");
    assert!(on_graphs.iter().all(|step| expected.contains(&read(&step.target).key())), "{source}");
}

#[test]
fn copy_and_destroy() {
    for dialect in [Shared, Located] {
        reduces(dialect, &fixture("copy"), &["n[(new x)x@up!()] | m[(new x)x@up!()]"]);
        reduces(dialect, &fixture("destroy"), &["m[]"]);
    }
}

#[test]
fn a_running_seal_is_copied() {
    for seal in Seal::both() {
        let text = fixture("running-copy");
        assert_eq!(seal.counts(&text), (6, 7, 1));
        assert_eq!(seal.reach(&seal.process(&text), 100).unwrap().counts(), (6, 7, 1));
    }
}

#[test]
fn the_copier_sees_where_a_restriction_stands() {
    let seal = Seal::new(Shared);
    for (name, shows) in [("copier-shared", true), ("copier-private", false)] {
        let reached = seal.reach(&seal.process(&fixture(name)), 100).unwrap();
        assert_eq!(reached.may_show("b"), shows, "{name}");
        assert_eq!(seal.counts(&fixture(name)), reached.counts(), "{name}");
    }
}

#[test]
fn a_seal_cannot_leave_with_a_private_name() {
    let told = "(new k)(y[v[k@up!()] | door@up!{v}] | door@y?{free})";
    reduces(Shared, &fixture("exit-permit"), &[told]);
    reduces(Shared, told, &["(new k)(y[] | free[k@up!()])"]);
    // Its own name, and names private to itself, do not hold it back.
    reduces(Shared, "y[(new v)(x@up!{v} | v[(new k)k!()])] | x@y?{u}", &["y[] | u[(new k)k!()]"]);
    reduces(Shared, "y[(new v)(x@up!{v} | v[!a?().v!()])] | x@y?{}", &[]);
}

#[test]
fn exactly_the_names_sent_up_are_extruded() {
    let source = "y[(new j, k)x@up!(k, a, k).j!(k)] | x@y?(u, v, w).u!(v, w)";
    reduces(Shared, source, &["(new k)(y[(new j)j!(k)] | k!(a, k))"]);
    reduces(Shared, "z[y[(new k)x@up!(k)] | x@y?(u).u[]]", &["z[(new k)(y[] | k[])]"]);
    reduces(Shared, "y[(new k)x@up!(k).k!()] | x@y?(ignored)", &["(new k)y[k!()]"]);
    reduces(Shared, "y[(new x)x@up!()] | x@y?()", &[]);
    reduces(Shared, "y[(new k)x@up?(u).u!(k)] | x@y!(k)", &["y[(new j)k!(j)]"]);
}

#[test]
fn actions_of_different_arity_do_not_meet() {
    for dialect in [Shared, Located] {
        reduces(dialect, "x!(a) | x?() | x?(u, v) | x?{u} | a[]", &[]);
        reduces(dialect, "x!(a, b) | x?(u) | x?(u, v).v[u[]]", &["x?(u) | b[a[]]"]);
    }
    reduces(Shared, "x@y!(a) | x@y?() | y[x@up?(u, v) | x@up!(a)]", &[]);
}

#[test]
fn the_dialects_differ_in_where_channels_lie() {
    let [shared, in_child, in_parent] =
        ["x@y!() | y[x@up?()]", "x@y!() | y[x?()]", "x!() | (new y)y[x@up?()]"];
    reduces(Shared, shared, &["y[]"]);
    reduces(Shared, in_child, &[]);
    reduces(Shared, in_parent, &[]);
    reduces(Located, shared, &[]);
    reduces(Located, in_child, &["y[]"]);
    reduces(Located, in_parent, &["(new y)y[]"]);
}

#[test]
fn a_receive_binds_nothing() {
    reduces(Shared, "x!{v} | v[a!()] | x?{u, u}.u!()", &["u[a!()] | u[a!()] | u!()"]);
    reduces(Shared, "x@v!{v} | v[x@up?{v}]", &[]);
    reduces(Shared, "x@v!{v} | v[k!()] | v[(new k)x@up?{k}]", &["v[(new j)j[k!()]]"]);
}

#[test]
fn a_restriction_crosses_neither_a_seal_nor_a_replication() {
    let [seal, _] = Seal::both();
    for (left, right, expected) in [
        ("(new x)y[x!()]", "y[(new x)x!()]", false),
        ("(new x)!a!().x!()", "!a!().(new x)x!()", false),
        ("(new x)y[]", "y[(new x)0]", true),
        ("(new x)a!().x!()", "a!().(new x)x!()", true),
        ("!a?(u).u!() | a?(v).v!()", "!a?(u).u!()", true),
    ] {
        assert_eq!(seal.process(left).congruent(&seal.process(right)), expected, "{left}");
        let on_graphs = seal.calculus.congruent(&seal.term(left), &seal.term(right));
        assert_eq!(on_graphs, Some(expected), "{left}");
    }
}
