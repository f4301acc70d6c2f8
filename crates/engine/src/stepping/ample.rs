//! The steps that a partial-order search takes from a stored state.

use std::ops::ControlFlow::Continue;

use super::rewriter::Rewriter;
use crate::forest::{Env, Forest, NONE, ROOT};
use crate::independence::{Context, Groups, Independence};
use crate::matching::Binding;

/// The first so many groups of a state are tried.
const MAX_TRIES: usize = 64;

/// Some of a state's steps, each a rule and a target, after which the others can still be taken.
pub type Ample = Vec<(u32, Vec<u8>)>;

impl Rewriter<'_> {
    /// The first safe group of `state` that leaves something out. If they `must_shrink`, each of its steps makes
    /// the state smaller, so that no run puts the others off for ever.
    pub(super) fn ample(
        &mut self,
        rules: &Independence,
        state: &[u8],
        must_shrink: bool,
    ) -> Option<Ample> {
        self.load(state);
        let Rewriter { engine, env, searcher, source, work, codec, editor, .. } = self;
        let (env, groups) = (*env, Groups::of((engine, rules), *env, searcher, source));
        if groups.all.len() + usize::from(groups.has_others) < 2 {
            return None;
        }
        let (before, unchanged) =
            (if must_shrink { size(env, source) } else { usize::MAX }, source.clone());
        groups.safe((env, &unchanged), Context::None, 0..groups.all.len().min(MAX_TRIES)).find_map(
            |group| {
                let (mut steps, mut shrinks) = (Vec::new(), true);
                let wanted = |rule, forest: &Forest, binding: &Binding| {
                    groups.has(group, env, (rule, forest, binding))
                };
                let end = engine.derivations::<()>(
                    env,
                    (searcher, editor, work),
                    source,
                    wanted,
                    |step, _| {
                        shrinks &= !must_shrink || size(env, step.target) < before;
                        steps.push((step.rule as u32, codec.encode(env, step.target).to_vec()));
                        Continue(())
                    },
                );
                (end.is_ok() && shrinks).then_some(steps)
            },
        )
    }
}

/// The edges of a state, with those in its templates.
fn size(env: Env<'_>, forest: &Forest) -> usize {
    let size = |id| match forest[id].template {
        NONE => usize::from(env.layout.is_flat() || !env.shape(&forest[id]).is_owner()),
        number => env.templates.get(number).measure.size,
    };
    forest.subtrees(forest.children(ROOT)).into_iter().map(size).sum()
}
