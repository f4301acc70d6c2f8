//! The built-in layered layout.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::{Engine, Network, Sketch};
use crate::geometry::{Point, point};

/// dagre's result depends on the order of its input, so this gives several, as many as are quick.
pub(super) fn sketches(network: &Network, engine: Engine) -> Vec<Sketch> {
    let attempts =
        (400 / network.links.len().max(1)).clamp(1, if engine == Engine::Hasty { 1 } else { 10 });
    let search = || {
        let mut random = fastrand::Rng::with_seed(0);
        let mut blocks: Vec<usize> = (0..network.blocks.len()).collect();
        let mut links: Vec<usize> = (0..network.links.len()).collect();
        let attempt = |_| {
            let sketch = sketch(network, &blocks, &links);
            random.shuffle(&mut blocks);
            random.shuffle(&mut links);
            sketch
        };
        (0..attempts).map(attempt).collect()
    };
    // dagre recurses along paths, whose length the limit on a picture's size bounds.
    let stack = (8 << 20) + (network.blocks.len() + network.links.len()) * (8 << 10);
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, search) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => search(),
        }
    })
}

fn sketch(network: &Network, blocks: &[usize], links: &[usize]) -> Sketch {
    let options = GraphOptions { directed: true, multigraph: true, compound: false };
    let mut graph = Graph::<NodeLabel, EdgeLabel>::with_options(options);
    for &block in blocks {
        let Point { x: width, y: height } = network.blocks[block].size;
        graph.set_node(block.to_string(), Some(NodeLabel { width, height, ..Default::default() }));
    }
    let key = |index: usize| {
        let link = network.links[index];
        [link.from.0, link.to.0, index].map(|number| number.to_string())
    };
    for &link in links {
        let [from, to, name] = key(link);
        let label = EdgeLabel { weight: network.links[link].weight, ..Default::default() };
        graph.set_edge(from, to, Some(label), Some(&name));
    }
    let options =
        LayoutOptions { rankdir: RankDir::LR, tie_keep_first: true, ..Default::default() };
    dagre::layout(&mut graph, Some(options));
    let centre = |block: usize| {
        let node = graph.node(&block.to_string())?;
        Some(point(node.x?, node.y?))
    };
    let passes = |link: usize| {
        let [from, to, name] = key(link);
        let points = graph.edge(&from, &to, Some(&name)).map_or(&[][..], |edge| &edge.points);
        points.iter().map(|at| point(at.x, at.y)).collect()
    };
    Sketch {
        centres: (0..blocks.len()).map(|block| centre(block).unwrap_or_default()).collect(),
        passes: (0..links.len()).map(passes).collect(),
    }
}
