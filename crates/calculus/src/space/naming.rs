//! Stored successors in the names and the order of their source, which they have forgotten.
//!
//! Each step of the named source is taken, and matched with the stored target that it gives. Storing
//! a result costs several times as much as the step, so results are first compared by outline.

use ambigraph_engine::{Machine, Rooted, Stepper};
use hashbrown::HashMap;

use super::{Named, Rules, Space};

/// One thread's scratch space for naming.
pub struct Namer<'a> {
    space: &'a Space,
    machine: Machine<'a>,
    stepper: Stepper<'a>,
}

/// The targets with one outline.
#[derive(Default)]
struct Alike {
    missing: usize,
    /// How many results have that outline, and the first, until a second comes.
    results: usize,
    held: Option<Rooted>,
}

impl Space {
    /// Scratch space for [`Namer::successors`].
    pub fn namer(&self) -> Namer<'_> {
        Namer {
            space: self,
            machine: Machine::of(self.rules.engine(), &self.program),
            stepper: self.stepper(),
        }
    }
}

impl Namer<'_> {
    /// Calls `found` with the position of each of `targets` that a step of `from` reaches, and that
    /// target as the step names it. They must be distinct successors. It ends once `halted` says so.
    pub fn successors(
        &mut self,
        from: &Named,
        targets: &[&[u8]],
        halted: impl Fn() -> bool,
        mut found: impl FnMut(usize, Named),
    ) {
        let Namer { space, machine, stepper } = self;
        let mut missing: HashMap<&[u8], usize> = targets.iter().copied().zip(0..).collect();
        let mut alike: HashMap<u64, Alike> = HashMap::new();
        let outlines = Vec::from_iter(targets.iter().map(|target| stepper.outline(target)));
        outlines.iter().for_each(|&outline| alike.entry(outline).or_default().missing += 1);

        let mut is_listed = !space.is_labelled();
        let flow = machine.each_result(&from.0, &mut |result| {
            is_listed &= result.is_settled;
            if let Some(alike) = alike.get_mut(&result.outline).filter(|it| it.missing > 0) {
                let mut graph = result.graph();
                if let Rules::Grammar(grammar, start) = &space.rules {
                    grammar.number_created(start, &mut graph);
                }
                alike.results += 1;
                if alike.results == 1 && alike.missing == 1 {
                    alike.held = Some(graph);
                    return true;
                }
                for graph in alike.held.take().into_iter().chain([graph]) {
                    if let Some(at) = missing.remove(stepper.pack(&graph)) {
                        alike.missing -= 1;
                        found(at, Named(graph));
                    }
                }
            }
            !missing.is_empty() && !halted()
        });
        if flow.is_err() || halted() {
            return;
        }
        // If each target is among the results, and only one has its outline, then that is it.
        for (at, outline) in outlines.iter().enumerate() {
            let Some(alike) = alike.get_mut(outline) else { continue };
            if let Some(graph) =
                alike.held.take_if(|it| is_listed || stepper.pack(it) == targets[at])
            {
                missing.remove(targets[at]);
                found(at, Named(graph));
            }
        }
        if space.is_labelled() && !missing.is_empty() {
            _ = space.find_visible(from, None, |_, named, packed| {
                missing
                    .remove(packed)
                    .into_iter()
                    .zip([named])
                    .for_each(|(at, named)| found(at, named));
                (missing.is_empty() || halted()).then_some(())
            });
        }
    }
}
