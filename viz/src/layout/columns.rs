//! Finishing a layered layout. An engine's sketch gives the columns and their first order; here
//! they are reordered with the ports in mind, straightened, and threaded with wires.

use std::collections::{BTreeSet, HashMap};

use super::{Block, Layout, Network, Sketch, port_offset};
use crate::geometry::{Point, point};
use crate::scene::Curve;

/// The space between neighbours in a column.
const CLEARANCE: f64 = 11.0;

/// A block, or the place where a wire passes through a column.
#[derive(Default)]
struct Slot {
    column: usize,
    y: f64,
    size: Point,
    headroom: f64,
    /// The wires to the column before, and to the column after.
    pulls: [Vec<Pull>; 2],
}

#[derive(Clone, Copy, PartialEq)]
struct Pull {
    other: usize,
    /// How far below the middle of this slot the wire ends, and below that of the other.
    offsets: [f64; 2],
    weight: f64,
}

pub(super) struct Columns<'a> {
    network: &'a Network,
    /// The blocks come first.
    slots: Vec<Slot>,
    /// Each column's slots, from the top.
    columns: Vec<Vec<usize>>,
    /// Each link's slots, and its offset in each.
    paths: Vec<Vec<(usize, f64)>>,
}

impl<'a> Columns<'a> {
    /// With `comb`, each column starts in the order of the ports that lead to it.
    pub(super) fn new(network: &'a Network, sketch: &Sketch, comb: bool) -> Self {
        let xs: BTreeSet<i64> = sketch.centres.iter().map(|at| at.x.round() as i64).collect();
        let xs: Vec<i64> = xs.into_iter().collect();
        let slot = |column, y| Slot { column, y, ..Slot::default() };
        let column = |at: &Point| xs.partition_point(|&x| x < at.x.round() as i64);
        let blocks = sketch.centres.iter().zip(&network.blocks);
        let mut slots: Vec<Slot> = blocks
            .map(|(at, &Block { size, headroom, .. })| Slot {
                size,
                headroom,
                ..slot(column(at), at.y)
            })
            .collect();

        // Links that share a port share a trunk too.
        let mut fans: HashMap<(usize, usize), usize> = HashMap::new();
        network.links.iter().for_each(|link| *fans.entry(link.from).or_default() += 1);
        let mut trunks = HashMap::new();
        let mut paths = Vec::new();
        for (index, (link, passes)) in network.links.iter().zip(&sketch.passes).enumerate() {
            let (from, to) = (network.blocks[link.from.0], network.blocks[link.to.0]);
            let trunk = match (from.outputs > 0 && fans[&link.from] > 1, to.inputs > 0) {
                (true, _) => (0, link.from),
                (_, true) => (1, link.to),
                _ => (2, (index, 0)),
            };
            let mut path = vec![(link.from.0, port_offset(from.size.y, link.from.1, from.outputs))];
            let (first, last) = (slots[link.from.0].column, slots[link.to.0].column);
            for (column, &x) in xs.iter().enumerate().take(last).skip(first + 1) {
                let junction = trunks.entry((trunk, column)).or_insert_with(|| {
                    let near = passes.iter().find(|at| at.x >= x as f64 - 1.0);
                    slots.push(slot(column, near.map_or(0.0, |at| at.y)));
                    slots.len() - 1
                });
                path.push((*junction, 0.0));
            }
            path.push((link.to.0, port_offset(to.size.y, link.to.1, to.inputs)));
            for pair in path.windows(2) {
                for (side, here, there) in [(1, pair[0], pair[1]), (0, pair[1], pair[0])] {
                    let weight = f64::from(link.weight);
                    let pull = Pull { other: there.0, offsets: [here.1, there.1], weight };
                    if !slots[here.0].pulls[side].contains(&pull) {
                        slots[here.0].pulls[side].push(pull);
                    }
                }
            }
            paths.push(path);
        }
        let mut columns = vec![Vec::new(); xs.len()];
        slots.iter().enumerate().for_each(|(index, slot)| columns[slot.column].push(index));
        for column in &mut columns {
            column.sort_by(|&a, &b| slots[a].y.total_cmp(&slots[b].y));
        }
        let mut this = Columns { network, slots, columns, paths };
        for column in 0..this.columns.len() {
            if comb && column > 0 {
                this.comb(column);
            }
            this.pack(column);
        }
        this.untangle();
        this.straighten();
        this
    }

    /// Sorts a column by where its heaviest wires come from, so that a tree has no crossing.
    fn comb(&mut self, column: usize) {
        let source = |slot: &Slot| {
            let heaviest = slot.pulls[0].iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
            heaviest.map_or(slot.y, |pull| self.slots[pull.other].y + pull.offsets[1])
        };
        self.columns[column]
            .sort_by(|&a, &b| source(&self.slots[a]).total_cmp(&source(&self.slots[b])));
    }

    /// The weight of the crossings between two slots' wires if `upper` is above `lower`.
    fn crossings(&self, upper: usize, lower: usize) -> f64 {
        let far = |pull: &Pull| self.slots[pull.other].y + pull.offsets[1];
        let sides = self.slots[upper].pulls.iter().zip(&self.slots[lower].pulls);
        let pairs =
            sides.flat_map(|(a, b)| a.iter().flat_map(move |a| b.iter().map(move |b| (a, b))));
        // Two wires of one block that cross obscure the order of its ports.
        let twist = |a: &Pull, b: &Pull| if a.other == b.other { 3.0 } else { 1.0 };
        pairs.filter(|(a, b)| far(a) > far(b)).map(|(a, b)| a.weight * b.weight * twist(a, b)).sum()
    }

    /// Moves each slot to the place in its column where its wires cross least, until none moves.
    fn untangle(&mut self) {
        let work: usize = self.columns.iter().map(|column| column.len().pow(2)).sum();
        for _ in 0..(2_000_000 / work).min(8) {
            let mut moved = false;
            for column in 0..self.columns.len() {
                let mut order = self.columns[column].clone();
                for &slot in &self.columns[column] {
                    let old = order.iter().position(|&other| other == slot).unwrap_or(0);
                    order.remove(old);
                    let mut costs = vec![0.0];
                    for (place, &other) in order.iter().enumerate() {
                        costs.push(
                            costs[place] + self.crossings(other, slot)
                                - self.crossings(slot, other),
                        );
                    }
                    let best =
                        (0..costs.len()).fold(old, |a, b| if costs[b] < costs[a] { b } else { a });
                    order.insert(best, slot);
                    moved |= best != old;
                }
                self.columns[column] = order;
                self.pack(column);
            }
            if !moved {
                break;
            }
        }
    }

    /// Stacks a column as closely as it will go, around the middle line.
    fn pack(&mut self, column: usize) {
        let (middles, height) = self.stacked(column);
        for (&slot, middle) in self.columns[column].iter().zip(middles) {
            self.slots[slot].y = middle - height / 2.0;
        }
    }

    /// The height of each slot in a tight stack, and of the stack.
    fn stacked(&self, column: usize) -> (Vec<f64>, f64) {
        let mut bottom = 0.0;
        let middles = self.columns[column].iter().map(|&slot| {
            let Slot { size, headroom, .. } = self.slots[slot];
            bottom += CLEARANCE + headroom + size.y;
            bottom - size.y / 2.0
        });
        (middles.collect(), bottom)
    }

    /// Lets the wires pull the slots into line. A wire that is nearly level pulls ever harder,
    /// so that it ends exactly so.
    fn straighten(&mut self) {
        let mut slack = 200.0;
        while slack > 0.02 {
            let count = self.columns.len();
            (0..count).chain((0..count).rev()).for_each(|column| self.settle(column, slack));
            slack *= 0.9;
        }
    }

    /// The best heights for a column that keep its order: neighbours that collide move as one.
    fn settle(&mut self, column: usize, slack: f64) {
        let mut pools: Vec<(f64, f64, usize)> = Vec::new();
        let packed = self.stacked(column).0;
        let is_junction = |slot: usize| slot >= self.network.blocks.len();
        for (&index, &middle) in self.columns[column].iter().zip(&packed) {
            let slot = &self.slots[index];
            // A faint pull to the middle line keeps separate components together.
            let (mut sum, mut weight, mut count) = (-middle * 1e-4, 1e-4, 1);
            for pull in slot.pulls.iter().flatten() {
                let level = self.slots[pull.other].y + pull.offsets[1] - pull.offsets[0];
                // A long wire should bend at its ends, and not in steps.
                let stiffness =
                    if is_junction(index) && is_junction(pull.other) { 8.0 } else { 1.0 };
                let force = stiffness * pull.weight / ((level - slot.y).abs() + slack);
                (sum, weight) = (sum + force * (level - middle), weight + force);
            }
            while let Some(above) = pools.pop_if(|above| above.0 / above.1 > sum / weight) {
                (sum, weight, count) = (sum + above.0, weight + above.1, count + above.2);
            }
            pools.push((sum, weight, count));
        }
        let shifts = pools.iter().flat_map(|&(sum, weight, count)| vec![sum / weight; count]);
        for ((&slot, middle), shift) in self.columns[column].iter().zip(packed).zip(shifts) {
            self.slots[slot].y = middle + shift;
        }
    }

    /// The weight of all crossings, and a little for every climb.
    pub(super) fn untidiness(&self) -> f64 {
        let mut score = 0.0;
        for column in &self.columns {
            for (place, &lower) in column.iter().enumerate() {
                score +=
                    column[..place].iter().map(|&upper| self.crossings(upper, lower)).sum::<f64>();
                score +=
                    self.climbs(lower).map(|(climb, weight)| climb * weight / 25.0).sum::<f64>();
            }
        }
        score
    }

    /// How far each wire rises or falls on its way to the next column, and its weight.
    fn climbs(&self, slot: usize) -> impl Iterator<Item = (f64, f64)> {
        let Slot { y, pulls, .. } = &self.slots[slot];
        pulls[1].iter().map(move |pull| {
            let far = self.slots[pull.other].y + pull.offsets[1];
            ((far - y - pull.offsets[0]).abs(), pull.weight)
        })
    }

    /// Runs each wire level through the columns and swerving between them, so it meets no block.
    /// Columns are `gap` apart, and further where wires would be steep.
    pub(super) fn layout(mut self, gap: f64) -> Layout {
        self.fan_out();
        let (mut middles, mut left) = (Vec::new(), 0.0);
        for column in &self.columns {
            let half = column.iter().map(|&slot| self.slots[slot].size.x / 2.0).fold(0.0, f64::max);
            let climbs = column.iter().flat_map(|&slot| self.climbs(slot));
            middles.push((left + half, half));
            left += 2.0 * half + gap + 0.14 * climbs.map(|(climb, _)| climb).fold(0.0, f64::max);
        }
        // A point of a slot, some way across its block and some way across its column.
        let at = |(slot, offset): (usize, f64), block: f64, column: f64| {
            let (slot, (x, half)) = (&self.slots[slot], middles[self.slots[slot].column]);
            point(x + block * slot.size.x / 2.0 + column * half, slot.y + offset)
        };
        let routes = self.paths.iter().map(|path| {
            let mut curve = Curve(vec![at(path[0], 1.0, 0.0)]);
            for pair in path.windows(2) {
                let (leave, meet) = (at(pair[0], 0.0, 1.0), at(pair[1], 0.0, -1.0));
                if (leave.y - meet.y).abs() > 0.3 {
                    curve.line_to(leave);
                    curve.swerve_to(meet - point(gap * 0.15, 0.0));
                }
            }
            curve.line_to(at(path[path.len() - 1], -1.0, 0.0));
            curve
        });
        let centres = (0..self.network.blocks.len()).map(|block| at((block, 0.0), 0.0, 0.0));
        Layout { centres: centres.collect(), routes: routes.collect() }
    }

    /// Spreads the links on a side with no ports along it, as near as may be to where they go.
    fn fan_out(&mut self) {
        // For each side of each block: a link, its place in that link's path, and its next height.
        let mut sides = vec![[Vec::new(), Vec::new()]; self.network.blocks.len()];
        for (index, (link, path)) in self.network.links.iter().zip(&self.paths).enumerate() {
            let last = path.len() - 1;
            if self.network.blocks[link.from.0].outputs == 0 {
                sides[link.from.0][0].push((index, 0, self.slots[path[1].0].y));
            }
            if self.network.blocks[link.to.0].inputs == 0 {
                sides[link.to.0][1].push((index, last, self.slots[path[last - 1].0].y));
            }
        }
        for (slot, sides) in self.slots.iter().zip(sides) {
            for mut side in sides {
                side.sort_by(|a, b| a.2.total_cmp(&b.2));
                let reach = (slot.size.y / 2.0 - 8.0).max(0.0);
                let step = (2.0 * reach / side.len() as f64).min(14.0);
                let mut least = -reach;
                for (port, &(link, place, y)) in side.iter().enumerate() {
                    let most = reach - step * (side.len() - 1 - port) as f64;
                    let offset = (y - slot.y).min(most).max(least);
                    self.paths[link][place].1 = offset;
                    least = offset + step;
                }
            }
        }
    }
}
