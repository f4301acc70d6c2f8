//! Derives the labelled rules of a new calculus from its one reduction, and draws a transition.

use ambigraph::{Detail, Drawing, Error, Layout, Model, Part};

fn main() -> Result<(), Error> {
    let cells = Model::from_rules(
        "box cell
         prefix fuse(name)
         rule fuse: n[fuse m.P | Q] | m[R] -> n[P | Q | R]",
    )?;
    let derivation = cells.derive(&Detail::default())?;
    for rule in derivation.rules(Part::Rules) {
        let [source, label, target] = &rule.conclusion;
        println!(
            "{}: {source} --( {label} )--> {target}  if {}",
            rule.name,
            rule.premises.join(", ")
        );
    }
    assert_eq!(derivation.rules(Part::Rules).count(), 4);

    for transition in cells.parse("a[fuse b]")?.labels()? {
        let svg = transition.picture(Drawing::default().layout(Layout::BuiltIn))?.svg();
        println!("{} has a diagram of {} bytes", transition.label, svg.len());
        assert!(svg.contains(&transition.rule));
    }
    Ok(())
}
