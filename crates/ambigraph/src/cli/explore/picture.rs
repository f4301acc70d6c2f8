//! `-o`: a state space as a picture, or as a page to explore it in.

use ambigraph_calculus::{Named, Reading};
use ambigraph_explore::Edge;
use ambigraph_viz::Space;

use super::{listing::Listing, names};
use crate::cli::Result;
use crate::cli::pictures::{Canvas, Move, Subject, offer, page};

const FEWER: &str = "`--max-states N` keeps the first N states";

/// The most states that the file can show, if it has a limit. Exploring further would be in vain.
pub(super) fn capacity(canvas: &Canvas) -> Option<u64> {
    match canvas.format {
        "html" => Some(page::MAX_STATES as u64),
        "svg" | "tikz" | "tex" => Some(canvas.options.limit as u64),
        _ => None,
    }
}

pub(super) fn picture<R: Reading>(listing: &Listing<R>, canvas: Canvas) -> Result<()> {
    let summary = listing.summary();
    let items = usize::try_from(summary.states + summary.transitions).unwrap_or(usize::MAX);
    let admitted = canvas.options.admit(items, "states and transitions").map_err(Into::into);
    offer(admitted, &format!("{FEWER}, and .html and .dot files hold far more"))?;
    let (space, options) = (Space { states: listing.viz_states().collect() }, canvas.options);
    listing.watch.check()?;
    let picture = listing.watch.race(move || space.picture(&options))??;
    canvas.picture(&picture)
}

pub(super) fn page<S: Subject, R: Reading<State = S::State>>(
    subject: &S,
    listing: &Listing<R>,
    canvas: Canvas,
) -> Result<()> {
    let Listing { space, explored, watch, .. } = *listing;
    offer(page::admit(explored.states() as usize, 0), FEWER)?;
    let (mut page, mut states) = (page::Filler::new(subject, &canvas.options), Vec::new());
    for named in listing.named(Named::clone) {
        let state = space.read(&named);
        offer(page.admit(&state), FEWER)?;
        states.push((named, state));
    }
    let (mut edges, mut lacks_steps) = (listing.edges().peekable(), listing.lacks_steps());
    for ((named, state), number) in states.iter().zip(0..) {
        watch.check()?;
        let steps: Vec<_> =
            std::iter::from_fn(|| edges.next_if(|edge| edge.source == number)).collect();
        let targets: Vec<_> = steps.iter().map(|edge| explored.state(edge.target)).collect();
        let shown = |index: usize| &states[steps[index].target as usize];
        // A target may be shown in the names of another path, so each step also has its own.
        let step = |index: usize, own: Named| {
            let Edge { rule, target, .. } = steps[index];
            let step = Move::reduction(space.rule_name(rule).into(), space.read(&own));
            (step, target as usize, &shown(index).1)
        };
        let otherwise = |index| shown(index).0.clone();
        let steps = names::successors(space, named, &targets, watch, otherwise, step);
        let steps = steps.into_iter().take_while(|_| watch.halted().is_none());
        page.add(state, steps, !lacks_steps(number))?;
    }
    canvas.file.write(|out| page.write(&mut watch.guard(out)))
}
