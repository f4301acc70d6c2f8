//! Ordered partitions and their refinement, in Hopcroft's manner.

use std::{cmp::Ordering, ops::Range};

use super::incidence::{Arc, Incidence};

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    position: u32,
    cell: u32,
    /// Its arcs to the present splitter: one count for each port, side by side.
    counts: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    end: u32,
    /// How many of its vertices have an arc to the present splitter. They stand last.
    touched: u32,
    waiting: bool,
}

/// A sequence of cells of vertices. A cell goes by the position at which it starts.
///
/// It is *equitable* when any two vertices of a cell have, port by port, as many arcs to each
/// cell. Nothing that decides the order of the cells depends on how the vertices are numbered.
#[derive(Debug, Default)]
pub(super) struct Partition {
    order: Vec<u32>,
    vertices: Vec<Vertex>,
    cells: Vec<Cell>,
    /// The cells that were cut from others, oldest first.
    cuts: Vec<u32>,
    /// The cells by which others have still to be split.
    splitters: Vec<u32>,
    touched: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Partition {
    /// Takes the vertices in order, with one cell for each run of equal keys.
    pub(super) fn load<K: PartialEq>(&mut self, keyed: impl ExactSizeIterator<Item = (u32, K)>) {
        self.order.clear();
        self.cuts.clear();
        self.vertices.resize(keyed.len(), Vertex::default());
        self.cells.resize(keyed.len(), Cell::default());
        let (mut cell, mut previous) = (0, None);
        for (position, (vertex, key)) in (0..).zip(keyed) {
            if previous.as_ref() != Some(&key) {
                (cell, previous) = (position, Some(key));
            }
            self.order.push(vertex);
            self.vertices[vertex as usize] = Vertex { position, cell, counts: 0 };
            self.cells[cell as usize].end = position + 1;
        }
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(super) fn position(&self, vertex: u32) -> u32 {
        self.vertices[vertex as usize].position
    }

    pub(super) fn cell(&self, vertex: u32) -> u32 {
        self.vertices[vertex as usize].cell
    }

    /// The positions of a cell's vertices.
    pub(super) fn range(&self, cell: u32) -> Range<usize> {
        cell as usize..self.cells[cell as usize].end as usize
    }

    /// Whether the vertex shares its cell.
    pub(super) fn is_tied(&self, vertex: u32) -> bool {
        let cell = self.cell(vertex);
        self.cells[cell as usize].end > cell + 1
    }

    /// A moment to which [`Partition::undo`] can return.
    pub(super) fn moment(&self) -> usize {
        self.cuts.len()
    }

    pub(super) fn undo(&mut self, moment: usize) {
        while self.cuts.len() > moment {
            let cut = self.cuts.pop().expect("there are cuts after the moment");
            let whole = self.cell(self.order[cut as usize - 1]);
            for position in self.range(cut) {
                self.vertices[self.order[position] as usize].cell = whole;
            }
            self.cells[whole as usize].end = self.cells[cut as usize].end;
        }
    }

    /// Gives the vertex a cell of its own, after the rest of the one that it was in.
    pub(super) fn single_out(&mut self, vertex: u32) {
        if self.is_tied(vertex) {
            let cell = self.cell(vertex);
            let last = self.cells[cell as usize].end - 1;
            self.move_to(vertex, last);
            self.cut(cell, last);
        }
    }

    pub(super) fn make_equitable(&mut self, graph: &Incidence) {
        let mut cell = 0;
        while (cell as usize) < self.order.len() {
            self.wait(cell);
            cell = self.cells[cell as usize].end;
        }
        while let Some(splitter) = self.next_splitter() {
            self.split_by(graph, splitter);
        }
    }

    /// Singles out a vertex of an equitable partition and refines until it is equitable again.
    ///
    /// Appends to `trace` a digest of each step, then a zero, and compares that with `record`.
    /// It gives up as soon as the trace is the greater.
    pub(super) fn individualise(
        &mut self,
        graph: &Incidence,
        vertex: u32,
        trace: &mut Vec<u32>,
        record: &[u32],
    ) -> Ordering {
        self.single_out(vertex);
        self.wait(self.cell(vertex));
        let mut record = record.iter();
        let mut outcome = Ordering::Equal;
        loop {
            let digest = self.next_splitter().map_or(0, |cell| self.split_by(graph, cell) | 1);
            trace.push(digest);
            outcome = outcome.then(record.next().map_or(Ordering::Less, |best| digest.cmp(best)));
            if digest == 0 || outcome.is_gt() {
                while self.next_splitter().is_some() {}
                return outcome;
            }
        }
    }

    fn wait(&mut self, cell: u32) {
        if !std::mem::replace(&mut self.cells[cell as usize].waiting, true) {
            self.splitters.push(cell);
        }
    }

    fn next_splitter(&mut self) -> Option<u32> {
        let cell = self.splitters.pop()?;
        self.cells[cell as usize].waiting = false;
        Some(cell)
    }

    /// Splits every cell by its vertices' arcs to `splitter`, and returns a digest of the splits.
    fn split_by(&mut self, graph: &Incidence, splitter: u32) -> u32 {
        // A word holds the exact counts of several ports. Longer edges take several rounds.
        let bits = (graph.max_degree.max(1).ilog2() + 1).next_power_of_two();
        let round_of = |arc: &Arc| arc.port >> (u64::BITS.ilog2() - bits.trailing_zeros());
        let one = |arc: &Arc| 1u64.wrapping_shl(arc.port.wrapping_mul(bits));

        if graph.max_arity.saturating_mul(bits) <= u64::BITS {
            for position in self.range(splitter) {
                let arcs = graph.arcs(self.order[position]);
                arcs.iter().for_each(|arc| self.count(arc.to, one(arc)));
            }
            return self.split_touched(0);
        }
        let mut arcs = std::mem::take(&mut self.arcs);
        arcs.clear();
        arcs.extend(self.order[self.range(splitter)].iter().flat_map(|&v| graph.arcs(v)));
        arcs.sort_unstable_by_key(round_of);
        let mut digest = 0;
        for round in arcs.chunk_by(|a, b| round_of(a) == round_of(b)) {
            round.iter().for_each(|arc| self.count(arc.to, one(arc)));
            digest = self.split_touched(digest);
        }
        self.arcs = arcs;
        digest
    }

    #[inline]
    fn count(&mut self, vertex: u32, one: u64) {
        let Vertex { cell: start, counts, .. } = self.vertices[vertex as usize];
        let cell = &mut self.cells[start as usize];
        if cell.end == start + 1 {
            return;
        }
        self.vertices[vertex as usize].counts += one;
        if counts == 0 {
            if cell.touched == 0 {
                self.touched.push(start);
            }
            cell.touched += 1;
            let position = cell.end - cell.touched;
            self.move_to(vertex, position);
        }
    }

    fn split_touched(&mut self, mut digest: u32) -> u32 {
        self.touched.sort_unstable();
        while let Some(cell) = self.touched.pop() {
            digest = self.split(cell, digest);
        }
        digest
    }

    /// Splits a cell by its vertices' counts, in time that depends on the touched ones alone.
    fn split(&mut self, cell: u32, mut digest: u32) -> u32 {
        let Cell { end, touched, waiting } = self.cells[cell as usize];
        self.cells[cell as usize].touched = 0;
        let first = end - touched;
        let tail = &mut self.order[first as usize..end as usize];
        if !tail.is_sorted_by_key(|&v| self.vertices[v as usize].counts) {
            tail.sort_unstable_by_key(|&v| self.vertices[v as usize].counts);
            (first..).zip(tail).for_each(|(at, v)| self.vertices[*v as usize].position = at);
        }

        let moment = self.moment();
        for position in (first..end).rev() {
            let vertex = self.order[position as usize] as usize;
            let counts = std::mem::take(&mut self.vertices[vertex].counts);
            if position > cell
                && self.vertices[self.order[position as usize - 1] as usize].counts != counts
            {
                self.cut(cell, position);
                digest = mix(digest, counts ^ u64::from(position).rotate_right(20));
            }
        }

        // Counts to the largest piece follow from those to the others and to the whole cell.
        let mut spared = cell;
        for index in moment..self.moment() {
            let mut piece = self.cuts[index];
            if !waiting && self.range(piece).len() > self.range(spared).len() {
                std::mem::swap(&mut piece, &mut spared);
            }
            self.wait(piece);
        }
        digest
    }

    #[inline]
    fn move_to(&mut self, vertex: u32, position: u32) {
        let from = self.position(vertex);
        let displaced = std::mem::replace(&mut self.order[position as usize], vertex);
        self.order[from as usize] = displaced;
        self.vertices[displaced as usize].position = from;
        self.vertices[vertex as usize].position = position;
    }

    /// Makes a new cell of the part of `cell` from position `at` on.
    #[inline]
    fn cut(&mut self, cell: u32, at: u32) {
        self.cells[at as usize].end = std::mem::replace(&mut self.cells[cell as usize].end, at);
        for position in self.range(at) {
            self.vertices[self.order[position] as usize].cell = at;
        }
        self.cuts.push(at);
    }
}

/// A digest only ranks branches of the search. A collision costs time, and changes no answer.
fn mix(digest: u32, word: u64) -> u32 {
    ((word ^ u64::from(digest)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}
