//! The canonical order of one molecule's private names.
//!
//! Each name gets a *colour*, a hash of where it occurs, which is refined by the colours of the names
//! that it occurs with. In `k[put l] | l[]` that tells the two apart. In `put k | put l | m[]`, with
//! more edges to tie them together, it does not, but `k` and `l` are *twins*: swapping them changes
//! nothing, so either order will do. Only what is tied in another way needs the labeller.

use std::ops::Range;

use ambigraph_graph::{EdgeType, Graph, Labeller, Node, Sort};

use super::bytes::mix;

/// Rounds of colour refinement. A long chain needs more, and goes to the labeller.
const ROUNDS: usize = 6;

/// Each swap that is tried hashes the whole molecule.
const MAX_SWAPS: usize = 8;

/// The row that stands for the place where the molecule hangs.
pub(super) const OUTSIDE: u32 = 0;

/// An edge of the molecule. Rows come after their parents.
#[derive(Clone, Default)]
struct Row {
    /// Its hash, without its private names and the rows below it.
    hash: u64,
    /// The same with their colours and hashes; then with all above it too.
    up: u64,
    down: u64,
    parent: u32,
    uses: Range<u32>,
    /// Its body's node in the labeller's graph.
    node: Option<Node>,
}

/// Where a name occurs. Names are counted from 0.
#[derive(Clone, Copy)]
struct Use {
    row: u32,
    position: u32,
    name: u32,
}

#[derive(Default)]
pub(super) struct Colouring {
    rows: Vec<Row>,
    uses: Vec<Use>,
    colours: Vec<u64>,
    /// The names, by their colours; at last in canonical order.
    pub(super) order: Vec<u32>,
    /// The colours while swaps are tried, and those of the labeller's nodes.
    spare: Vec<u64>,
    labeller: Labeller,
    graph: Graph,
    /// What that graph has: a node for some names, and some rows with their kinds.
    nodes: Vec<Option<Node>>,
    tied: Vec<u32>,
    edges: Vec<(u64, usize)>,
    kinds: Vec<u64>,
}

impl Colouring {
    pub(super) fn reset(&mut self, names: usize) {
        self.rows.clear();
        self.rows.push(Row::default());
        self.uses.clear();
        self.colours.clear();
        self.colours.resize(names, 0);
        self.order.clear();
        self.order.extend(0..names as u32);
    }

    /// Adds an edge with its names and their positions, and gives its row.
    #[inline]
    pub(super) fn add(
        &mut self,
        hash: u64,
        parent: u32,
        uses: impl Iterator<Item = (u32, u32)>,
    ) -> u32 {
        let (start, row) = (self.uses.len() as u32, self.rows.len() as u32);
        uses.for_each(|(name, position)| self.uses.push(Use { row, position, name }));
        self.rows.push(Row { hash, parent, uses: start..self.uses.len() as u32, ..Row::default() });
        row
    }

    /// Gives the hash of the molecule with its names in `order`, and then that of each row.
    pub(super) fn finish(&mut self) -> (u64, impl Iterator<Item = u64>) {
        (0..).zip(&self.order).for_each(|(rank, &name)| self.colours[name as usize] = rank);
        (mix(self.hash_upwards(), 1), self.rows[1..].iter().map(|row| row.up))
    }

    /// Hashes each row with its names' colours and the rows below it. Gives the sum at the top.
    fn hash_upwards(&mut self) -> u64 {
        let Colouring { rows, uses, colours, .. } = self;
        rows.iter_mut().for_each(|row| row.up = 0);
        for at in (1..rows.len()).rev() {
            let row = &mut rows[at];
            let colour = |it: &Use| colours[it.name as usize];
            // Not a loop of unknown length, as most edges have one name or two.
            let own = match &uses[row.uses.start as usize..row.uses.end as usize] {
                [a] => mix(row.hash, colour(a)),
                [a, b] => mix(mix(row.hash, colour(a)), colour(b)),
                others => others.iter().map(colour).fold(row.hash, mix),
            };
            row.up = mix(own, row.up);
            let (up, parent) = (row.up, row.parent as usize);
            rows[parent].up = rows[parent].up.wrapping_add(up);
        }
        rows[OUTSIDE as usize].up
    }

    /// Colours each name by where it occurs. Returns whether that told them all apart.
    pub(super) fn refine(&mut self) -> bool {
        let mut classes = 1;
        for _ in 0..ROUNDS {
            self.hash_upwards();
            let Colouring { rows, uses, colours, order, .. } = self;
            for at in 1..rows.len() {
                rows[at].down = mix(rows[at].up, rows[rows[at].parent as usize].down);
            }
            for &Use { row, position, name } in &*uses {
                let colour = &mut colours[name as usize];
                *colour = colour.wrapping_add(mix(rows[row as usize].down, position.into()));
            }
            order.sort_unstable_by_key(|&name| colours[name as usize]);
            let now = order.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]).count();
            if now == order.len() || now <= classes {
                return now == order.len();
            }
            classes = now;
        }
        false
    }

    fn is_tied_with_next(&self, at: usize) -> bool {
        let colour = |at: usize| self.order.get(at).map(|&name| self.colours[name as usize]);
        colour(at).is_some() && colour(at) == colour(at + 1)
    }

    /// Whether names that have one colour are few, and all twins.
    pub(super) fn has_only_twins(&mut self) -> bool {
        self.tied.clear();
        for at in 0..self.order.len() {
            if self.is_tied_with_next(at) {
                self.tied.push(at as u32);
            }
        }
        if self.tied.len() > MAX_SWAPS {
            return false;
        }
        self.spare.clear();
        self.spare.extend(0..self.order.len() as u64);
        std::mem::swap(&mut self.colours, &mut self.spare);
        let before = self.hash_upwards();
        // Each swap is an automorphism or the last, so none need be undone.
        let are_twins = (0..self.tied.len()).all(|nth| {
            let at = self.tied[nth] as usize;
            self.colours.swap(self.order[at] as usize, self.order[at + 1] as usize);
            self.hash_upwards() == before
        });
        std::mem::swap(&mut self.colours, &mut self.spare);
        are_twins
    }

    /// Breaks the ties by a canonical labelling of the molecule as a graph.
    ///
    /// Unless it is to be `whole`, that graph has only the tied names, and the edges at and above
    /// them. The rest is as good as constant, and the hashes of those edges have it.
    pub(super) fn label(&mut self, whole: bool, pin: impl Fn(u32) -> u32) {
        self.hash_upwards();
        self.graph.clear();
        self.spare.clear();
        self.tied.clear();
        self.nodes.clear();
        self.nodes.resize(self.order.len(), None);
        for (at, &name) in self.order.iter().enumerate() {
            if whole || self.is_tied_with_next(at) || at > 0 && self.is_tied_with_next(at - 1) {
                self.nodes[name as usize] = Some(self.graph.add_node(Sort(0)));
                self.spare.push(mix(self.colours[name as usize], pin(name).into()));
                self.tied.push(name);
            }
        }

        let Colouring { rows, uses, nodes, graph, edges, kinds, .. } = self;
        let tied = |row: &Row| {
            let uses = &uses[row.uses.start as usize..row.uses.end as usize];
            uses.iter().filter_map(|it| nodes[it.name as usize])
        };
        edges.clear();
        rows[1..].iter_mut().for_each(|row| row.node = whole.then(|| graph.add_node(Sort(1))));
        for at in (1..rows.len()).rev() {
            let Row { hash, up, parent, node, .. } = rows[at];
            if node.is_some() || tied(&rows[at]).next().is_some() {
                // Edges of one kind have the same tentacles: a parent, a node of their own, their names.
                edges.push((mix(if whole { hash } else { up }, (parent != OUTSIDE).into()), at));
                if parent != OUTSIDE {
                    rows[parent as usize].node.get_or_insert_with(|| graph.add_node(Sort(1)));
                }
            }
        }
        kinds.clear();
        kinds.extend(edges.iter().map(|&(kind, _)| kind));
        kinds.sort_unstable();
        for &(kind, at) in edges.iter().rev() {
            let places = rows[rows[at].parent as usize].node.into_iter().chain(rows[at].node);
            let ty = EdgeType(kinds.partition_point(|&other| other < kind) as u32);
            graph.add_edge(ty, places.chain(tied(&rows[at])));
        }
        self.spare.resize(graph.node_count(), 0);

        // The tied names keep their positions among the others, and take them in their new order.
        let labelled = self.labeller.label(&self.graph, &self.spare);
        let positions = self.order.iter_mut().filter(|name| self.nodes[**name as usize].is_some());
        positions.zip(labelled).for_each(|(name, node)| *name = self.tied[node.index()]);
    }

    /// For each edge of a molecule that was labelled whole, the least one in its orbit.
    pub(super) fn orbits(&self) -> impl Iterator<Item = usize> {
        self.labeller.orbits()[self.order.len()..]
            .iter()
            .map(|&node| node as usize - self.order.len())
    }
}
