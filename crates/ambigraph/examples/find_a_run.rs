//! Can the agent reach the vault? Finds a shortest run, and minimises the whole space.

use ambigraph::{Bisimilarity, Drawing, Error, Format, Limits, Model};

fn main() -> Result<(), Error> {
    let ambients = Model::built_in("ambients")?;
    let system = ambients.parse("agent[in gate.in vault] | gate[vault[]] | guard[in gate]")?;
    let limits = Limits::default().max_states(100_000);

    let search = system.find(&ambients.pattern("vault[agent[]]")?, &limits)?;
    let run = search.found().and_then(|goal| search.trace(goal)).expect("the agent gets in");
    for step in &run {
        println!("--{}--> {}", step.rule, step.target);
    }
    assert_eq!(run.len(), 2);

    let space = system.explore(&limits)?;
    let small = space.reduce(Bisimilarity::Weak)?;
    println!("{} states, of which an observer tells {} apart:", space.states(), small.states());
    assert_eq!((space.states(), small.states()), (6, 4));
    small.with_barbs().write(Format::Aut, Drawing::default(), &mut std::io::stdout())
}
