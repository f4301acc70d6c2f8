//! Labels whose variables stay in the target. They are those of [`Calculus::labels`], and each
//! variable gets the first number that the source does not use.

use ambigraph_engine::{Borrowed, Machine, PINNED, Program, Rooted};
use ambigraph_explore::Overflow;
use ambigraph_graph::Node;
use ambigraph_syntax::{Head, Name, Proviso, Term};
use hashbrown::HashMap;

use super::{Context, Draft, Stem, short};
use crate::calculus::Loaded;
use crate::symbols::Symbols;
use crate::{Calculus, Transition};

/// From this many instances of one label on, its other name variables stay as they are.
const MAX_INSTANCES: usize = 256;

impl Calculus {
    /// The visible steps of `state`, and their instances with `wanted` names for name variables.
    pub(super) fn kept_steps(
        &self,
        (symbols, program): (&Symbols, &Program),
        state: &Rooted,
        wanted: &[u32],
    ) -> Result<Vec<(Draft, Rooted)>, Overflow> {
        let used = Vec::from_iter(state.constants.iter().map(|&(number, _)| number));
        let is_symbol = |hint: &&u32| *hint & PINNED == 0 && self.engine.creator(**hint).is_none();
        let last = used.iter().chain(state.hints.iter().filter(is_symbol)).max();
        let written = &symbols.including(last.copied().unwrap_or(0));
        let (mut machine, mut steps) = (Machine::of(&self.engine, program), Vec::new());
        let loaded = Loaded { forest: machine.load(state), machine, symbols: written };
        let transitions = self.labels_of(loaded, |step| steps.push(step))?;
        let mut all = Vec::new();
        for transition in transitions.iter().filter(|it| it.label != Term::hole()) {
            let general = numbers(transition, symbols, used.clone());
            let is_open = |(node, _): &&(usize, Name)| {
                general
                    .get(node)
                    .and_then(|&it| symbols.stem_of(it))
                    .is_some_and(|it| it.0 == Stem::NameVariable as usize)
            };
            let mut instances = vec![general.clone()];
            for (node, _) in transition.borrowed.iter().filter(is_open) {
                if instances.len() * wanted.len() >= MAX_INSTANCES {
                    break;
                }
                let earlier = instances.clone();
                for &name in wanted {
                    instances.extend(earlier.iter().cloned().map(|mut it| {
                        it.insert(*node, name);
                        it
                    }));
                }
            }
            let (step, fresh) = ((transition, &steps[transition.step]), written.fresh());
            all.extend(
                instances.iter().filter_map(|it| self.renumbered(step, it, (symbols, fresh))),
            );
        }
        Ok(all)
    }

    /// The step with `numbers` for the borrowed nodes, which the engine counted from `fresh`, unless
    /// that breaks a condition.
    fn renumbered(
        &self,
        (transition, step): (&Transition, &Borrowed),
        numbers: &HashMap<usize, u32>,
        (symbols, fresh): (&Symbols, u32),
    ) -> Option<(Draft, Rooted)> {
        let renumber = |old: u32| {
            old.checked_sub(fresh).and_then(|it| numbers.get(&(it as usize))).map_or(old, |it| *it)
        };
        let [label, target] = [step.label.clone(), step.target.clone()].map(|mut graph| {
            graph.constants.iter_mut().for_each(|(number, _)| *number = renumber(*number));
            graph.hints.iter_mut().for_each(|hint| *hint = renumber(*hint));
            graph
        });
        let respell = |name: &Name| {
            let node = transition.borrowed.iter().find(|(_, spelled)| spelled == name);
            node.and_then(|(node, _)| symbols.spell(*numbers.get(node)?)).unwrap_or(name.clone())
        };
        let provisos = Vec::from_iter(transition.provisos.iter().map(|it| it.map(respell)));
        if provisos.iter().any(|it| matches!(it, Proviso::Differ(one, other) if one == other)) {
            return None;
        }
        let (label, minimal) = (self.read(&label, symbols), &self.minimal()[transition.minimal]);
        let key = Proviso::attach(self.print(&label), &provisos);
        let value = |node: Node| symbols.spell(renumber(step.names[node.index()]?));
        let text = short::name(self, minimal, value, Vec::new()).unwrap_or(key.clone());
        Some((Draft { rule: minimal.rule, key, text, context: Context::Around(label) }, target))
    }
}

/// For each borrowed node of a label, from left to right, the first number of its kind not `used`.
fn numbers(transition: &Transition, symbols: &Symbols, mut used: Vec<u32>) -> HashMap<usize, u32> {
    let mut numbers = HashMap::new();
    for head in transition.label.heads() {
        let binder = |x: &Name| if x.is_capitalised() { Stem::ProcessBinder } else { Stem::Binder };
        let words = head.inputs().map(|x| (x, binder(x)));
        let words = words.chain(head.uses().map(|name| (name, Stem::NameVariable)));
        for (word, stem) in words.chain(Head::variable(head).map(|x| (x, Stem::Variable))) {
            if let Some((node, _)) = transition.borrowed.iter().find(|(_, it)| it == word) {
                numbers.entry(*node).or_insert_with(|| {
                    let mut all = (0..).map(|nth| symbols.generated(stem as usize, nth));
                    used.push(all.find(|number| !used.contains(number)).unwrap_or_default());
                    used[used.len() - 1]
                });
            }
        }
    }
    numbers
}
