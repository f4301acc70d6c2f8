//! A graph grammar works as a calculus does. Finds the deadlock at tables of two to five.

use ambigraph::{Error, Limits, Model};

fn main() -> Result<(), Error> {
    let grammar = Model::built_in("philosophers")?;
    for seats in 2..=5 {
        let seat = |at| format!("free(f{at}), thinking(f{at}, f{})", (at + 1) % seats);
        let table = grammar.parse(&Vec::from_iter((0..seats).map(seat)).join(", "))?;
        let space = table.explore(&Limits::default())?;
        println!("{seats} seats: {}", space.summary());
        space.visit_terminal(|_, deadlock| {
            println!("  {deadlock}");
            Ok::<_, Error>(())
        })?;
        assert_eq!(space.terminal().count(), 1);
    }
    Ok(())
}
