//! Exploring and solving in turns, until each property is decided or nothing more can be learned.

use ambigraph_explore::{Options, Steered, Stop, Watch};
use ambigraph_syntax::formula::{Formula, Id};
use hashbrown::HashSet;

use crate::time::demand::{Asking, Demand};
use crate::{Doubt, Question, Run};

/// The stack that is enough to read or check the deepest formula.
pub const STACK: usize = 32 << 20;

/// Where modalities nest, a verdict may be known before its shortest run is. It then waits for so
/// many positions, so that the run is a shortest one in a small space.
const PATIENCE: usize = 4096;

/// What is known of one property.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Its verdict, or why it has none.
    pub holds: Result<bool, Doubt>,
    /// The evidence for that.
    pub run: Run,
}

/// What a check has found.
#[derive(Clone, Debug)]
pub struct Checked {
    /// One for each property.
    pub answers: Vec<Answer>,
    /// How many states it met, parts of states among them.
    pub states: u64,
}

/// Checks all the properties in one search. Unless memory or an interrupt ends that, the result is
/// the same on every run and for any number of threads.
pub fn check(question: &Question, options: &Options) -> Checked {
    let (asking, max_depth) = (&Asking(question), options.max_depth);
    let (mut answers, mut states) = (vec![None; question.formulas.properties.len()], 0);
    let end = Watch::over(options, |watch| {
        Steered::run((asking, options, watch), STACK, |search| {
            let demand = &mut Demand::new(search, asking, max_depth, watch);
            let end = answer(question, demand, watch, &mut answers);
            states = demand.search.states().into();
            end
        })?
    });
    let unknown = || Answer {
        holds: Err(Doubt::Stopped(end.err().unwrap_or(Stop::Interrupted))),
        run: Run::default(),
    };
    Checked { answers: answers.into_iter().map(|it| it.unwrap_or_else(unknown)).collect(), states }
}

/// Each turn explores twice as far as the last, so all the solving costs about twice the last.
fn answer(
    question: &Question,
    demand: &mut Demand<'_, '_>,
    watch: &Watch,
    answers: &mut [Option<Answer>],
) -> Result<(), Stop> {
    let mut open = Vec::from_iter(0..answers.len());
    while !open.is_empty() {
        demand.explore(2 * demand.done + open.len())?;
        let is_last = demand.is_exhausted();
        for property in std::mem::take(&mut open) {
            let root = demand.roots[property];
            let (instances, is_whole) =
                (&mut demand.instances, is_last && demand.doubts[property].is_none());
            for goal in [false, true] {
                if goal && is_whole {
                    instances.complete(property);
                } else if is_whole
                    || instances.truth(root) != Some(!goal) && !instances.is_pending(root, goal)
                {
                    instances.solve(property, goal, watch)?;
                }
            }
            let Some(verdict) = demand.instances.truth(root) else {
                let holds = Err(demand.doubts[property].unwrap_or(Doubt::Stopped(Stop::Overflow)));
                answers[property] = is_last.then(|| Answer { holds, run: Run::default() });
                open.extend((!is_last).then_some(property));
                continue;
            };
            let run = demand.evidence(root, verdict);
            let may_shorten = !run.steps.is_empty()
                && nests(question, question.formulas.properties[property].root);
            open.extend((may_shorten && !is_last && demand.done < PATIENCE).then_some(property));
            answers[property] = Some(Answer { holds: Ok(verdict), run });
        }
        demand.instances.rest();
        demand.retain(|property| open.binary_search(&property).is_ok());
    }
    Ok(())
}

/// Whether a formula has more than one modality that takes a step.
fn nests(question: &Question, root: Id) -> bool {
    let (mut seen, mut waiting, mut count) = (HashSet::new(), vec![root], 0);
    while let Some(id) = waiting.pop() {
        let formula = &question.formulas[id].formula;
        count += usize::from(matches!(formula, Formula::Diamond(_, Some(_))));
        waiting.extend(formula.operands().iter().filter(|&&it| seen.insert(it)));
    }
    count > 1
}
