//! Strongly connected components, by Tarjan's algorithm on a stack of its own.

use super::lists::Lists;
use crate::Stop;

const UNSEEN: u32 = u32::MAX - 1;
const DONE: u32 = u32::MAX;

/// Calls `visit` with the states of each component, after all the components that it leads to.
pub(super) fn for_each(
    successors: &Lists,
    mut visit: impl FnMut(&[u32]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    // For each state, the lowest position in `waiting` that it is known to reach.
    let mut low = vec![UNSEEN; successors.len() as usize];
    let mut waiting = Vec::new();
    // The depth-first path: each state, and how many of its steps are dealt with.
    let mut path: Vec<(u32, u32)> = Vec::new();
    for root in 0..successors.len() {
        path.extend((low[root as usize] == UNSEEN).then_some((root, 0)));
        while let Some((state, steps)) = path.pop() {
            let at = state as usize;
            if low[at] == UNSEEN {
                low[at] = waiting.len() as u32;
                waiting.push(state);
            }
            match successors[state].get(steps as usize) {
                Some(&next) if low[next as usize] == UNSEEN => {
                    path.extend([(state, steps), (next, 0)]);
                }
                Some(&next) => {
                    low[at] = low[at].min(low[next as usize]);
                    path.push((state, steps + 1));
                }
                None if waiting[low[at] as usize] == state => {
                    let first = low[at] as usize;
                    visit(&waiting[first..])?;
                    waiting.drain(first..).for_each(|member| low[member as usize] = DONE);
                }
                None => {}
            }
        }
    }
    Ok(())
}
