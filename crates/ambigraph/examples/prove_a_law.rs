//! Proves the perfect firewall equation, checks its certificate, and refutes a near miss.

use ambigraph::{Error, Limits, Model, Relation, Source, Verdict, Verification};

fn main() -> Result<(), Error> {
    let ambients = Model::built_in("ambients")?;
    let nothing = ambients.parse("0")?;
    let ask =
        |text| ambients.parse(text)?.equivalence(&nothing, Relation::Barbed, &Limits::default());

    let Verdict::Equivalent(proof) = ask("(new n)n[in k | a[]]")?.verdict else {
        panic!("no proof")
    };
    print!("{proof}");
    assert!(Verification::of(&Source::new("the proof", proof.to_json()))?.valid);

    let Verdict::Different(attack) = ask("(new n)n[a[out n]]")?.verdict else {
        panic!("no attack")
    };
    print!("{attack}");
    assert_eq!(attack.barb.as_deref(), Some("a"));
    Ok(())
}
