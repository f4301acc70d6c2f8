//! The plainest layered layout, for networks on which the engines would take minutes.

use super::{Network, Sketch};
use crate::geometry::point;

/// The length of the longest path to each block, unless the network has a cycle.
pub(super) fn ranks(network: &Network) -> Option<Vec<usize>> {
    let count = network.blocks.len();
    let (mut waiting, mut next) = (vec![0; count], vec![Vec::new(); count]);
    for link in &network.links {
        waiting[link.to.0] += 1;
        next[link.from.0].push(link.to.0);
    }
    let mut ranks = vec![0; count];
    let mut ready: Vec<usize> = (0..count).filter(|&block| waiting[block] == 0).collect();
    while let Some(block) = ready.pop() {
        for &after in &next[block] {
            ranks[after] = ranks[after].max(ranks[block] + 1);
            waiting[after] -= 1;
            ready.extend((waiting[after] == 0).then_some(after));
        }
    }
    waiting.iter().all(|&count| count == 0).then_some(ranks)
}

/// How many columns the links advance in all. An engine orders each link in each of its columns.
pub(super) fn length(network: &Network, ranks: &[usize]) -> usize {
    network.links.iter().map(|link| ranks[link.to.0] - ranks[link.from.0]).sum()
}

/// Each block in the column of its rank, in the order given.
pub(super) fn sketch(network: &Network, ranks: &[usize]) -> Sketch {
    let centre = |block: usize| point(ranks[block] as f64, block as f64);
    let passes = network.links.iter().map(|link| vec![centre(link.to.0)]);
    Sketch { centres: (0..ranks.len()).map(centre).collect(), passes: passes.collect() }
}
