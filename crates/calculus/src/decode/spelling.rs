//! How private and bound names are written, and where their restrictions stand.

use ambigraph_graph::Node;
use ambigraph_syntax::{Head, Name};
use hashbrown::HashSet;

use super::{Decoder, Task};

impl Decoder<'_> {
    pub(super) fn name(&self, node: Node) -> Name {
        self.spelled[node.index()].clone().expect("a name is spelled before it is used")
    }

    /// Spells names that are bound together over `place`.
    pub(super) fn spell(&mut self, nodes: &[Node], place: Option<Node>) {
        if nodes.is_empty() {
            return;
        }
        let (start, end) = place.map_or((0, 0), |place| self.extents[place.index()]);
        let mut together = HashSet::new();
        for &node in nodes {
            let default = || Name::from(self.by_operator[node.index()].unwrap_or("n"));
            let wish = self.spelled[node.index()].clone().unwrap_or_else(default);
            let captures =
                self.visible.get(&wish).and_then(|nodes| nodes.last()).is_some_and(|other| {
                    let uses = &self.uses[other.index()];
                    uses.get(uses.partition_point(|&at| at < start)).is_some_and(|&at| at < end)
                });
            let mut name = wish.clone();
            if captures || self.implied.contains(&wish) || together.contains(&wish) {
                self.taken.insert(wish.clone());
                let counter = self.counters.entry(wish.clone()).or_default();
                while self.taken.contains(&name) {
                    *counter += 1;
                    name = format!("{wish}{counter}").into();
                }
                self.taken.insert(name.clone());
            }
            together.insert(name.clone());
            self.spelled[node.index()] = Some(name);
        }
    }

    /// Opens `(new nodes)` over `place`.
    pub(super) fn restrict(&mut self, nodes: Vec<Node>, place: Node) {
        if !nodes.is_empty() {
            self.spell(&nodes, Some(place));
            self.out.open(Head::New(nodes.iter().map(|&node| self.name(node)).collect()));
            self.tasks.extend([Task::Close, Task::Leave(nodes.clone())]);
            self.run(Task::Enter(nodes));
        }
    }

    /// Opens `(new nodes)` over the whole process. If one of them is spelled as a free name is, the
    /// parts that use none of them stay outside, so that it may keep its spelling.
    pub(super) fn restrict_outermost(&mut self, nodes: Vec<Node>, root: Node) {
        let mut wishes = nodes.iter().filter_map(|node| self.spelled[node.index()].as_ref());
        if !wishes.any(|wish| self.visible.contains_key(wish)) {
            return self.restrict(nodes, root);
        }
        let parts = std::mem::take(&mut self.hanging[root.index()]);
        let mut ends: Vec<u32> = Vec::new();
        for &part in &parts {
            let below = self.split(part).1.map(|body| self.extents[body.index()].1);
            ends.push(below.unwrap_or(ends.last().unwrap_or(&0) + 1));
        }
        let part_at = |position: u32| ends.partition_point(|&end| end <= position);
        // An owner edge restricts a name over whatever stays inside.
        let owned = parts.iter().any(|&part| self.graph.edge_type(part) == self.vocabulary.owner);
        let mut inside = vec![owned; parts.len()];
        for &position in nodes.iter().flat_map(|node| &self.uses[node.index()]) {
            inside[part_at(position)] = true;
        }
        let side = |wanted| parts.iter().zip(&inside).filter(move |(_, side)| **side == wanted);
        self.hanging[root.index()].extend(side(true).map(|(&part, _)| part));
        self.tasks.extend(side(false).rev().map(|(&part, _)| Task::Edge(part)));

        let everywhere = self.uses.clone();
        self.uses.iter_mut().for_each(|uses| uses.retain(|&position| inside[part_at(position)]));
        self.restrict(nodes, root);
        self.uses = everywhere;
    }
}
