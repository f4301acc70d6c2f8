//! The built-in layout for graphs with no direction, in which a ring looks like a ring.
//!
//! It minimises stress by stochastic gradient descent, after Zheng, Pawar and Goodman.

use std::collections::VecDeque;

use super::Network;
use crate::geometry::{Point, point};

pub(super) fn layout(network: &Network) -> Vec<Point> {
    let mut pairs = distances(network);
    let longest = pairs.iter().map(|pair| pair.2).fold(1.0, f64::max);
    let mut random = fastrand::Rng::with_seed(0);
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..(20_000 / pairs.len().max(1)).clamp(1, 6) {
        let mut at: Vec<Point> =
            network.blocks.iter().map(|_| point(random.f64(), random.f64())).collect();
        let mut rate = longest * longest;
        while rate > 0.004 {
            random.shuffle(&mut pairs);
            for &(a, b, distance) in &pairs {
                let apart = at[a] - at[b];
                let pull = (rate / (distance * distance)).min(1.0) * (apart.length() - distance);
                let step = apart.unit() * (pull / 2.0);
                (at[a], at[b]) = (at[a] - step, at[b] + step);
            }
            rate *= if pairs.len() < 100_000 { 0.93 } else { 0.6 };
        }
        let strain = |&(a, b, distance): &(usize, usize, f64)| {
            ((at[a] - at[b]).length() / distance - 1.0).powi(2)
        };
        let stress: f64 = pairs.iter().map(strain).sum();
        if stress < best.0 {
            best = (stress, at);
        }
    }
    best.1
}

/// Each pair of blocks, and how many links apart they should be.
fn distances(network: &Network) -> Vec<(usize, usize, f64)> {
    let count = network.blocks.len();
    let mut neighbours = vec![Vec::new(); count];
    for link in &network.links {
        neighbours[link.from.0].push(link.to.0);
        neighbours[link.to.0].push(link.from.0);
    }
    let mut pairs = Vec::new();
    for source in 0..count {
        let mut distance = vec![f64::INFINITY; count];
        distance[source] = 0.0;
        let mut queue = VecDeque::from([source]);
        while let Some(block) = queue.pop_front() {
            for &next in &neighbours[block] {
                if distance[next].is_infinite() {
                    distance[next] = distance[block] + 1.0;
                    queue.push_back(next);
                }
            }
        }
        pairs.extend((0..source).map(|target| (source, target, distance[target])));
    }
    // A little tension between blocks that are not neighbours pulls chains straight.
    pairs.iter_mut().filter(|pair| pair.2 > 1.0).for_each(|pair| pair.2 *= 1.15);
    // Separate components stay about as far apart as they are wide.
    let widest = pairs.iter().map(|pair| pair.2).filter(|d| d.is_finite()).fold(0.0, f64::max);
    let apart = (widest * 0.6 + 1.0).max((count as f64).sqrt() * 0.6);
    pairs.iter_mut().filter(|pair| pair.2.is_infinite()).for_each(|pair| pair.2 = apart);
    pairs
}

/// Turns and mirrors a placement so that some blocks lie as they did in another picture.
/// With fewer than two of those, it lays the placement's longest axis level.
pub(crate) fn align(centres: &mut [Point], before: &[(usize, Point)]) {
    let mean = |points: Vec<Point>| {
        points.iter().fold(Point::default(), |sum, &at| sum + at) * (1.0 / points.len() as f64)
    };
    if before.len() < 2 {
        let pairs = centres.iter().flat_map(|&a| centres.iter().map(move |&b| b - a));
        let axis = pairs.reduce(|a, b| if b.length() > a.length() + 1e-6 { b } else { a });
        let axis = axis.unwrap_or_default().unit();
        let backwards = centres.len() > 1 && (centres[1] - centres[0]).dot(axis) < 0.0;
        let turn = point(axis.x, -axis.y) * if backwards { -1.0 } else { 1.0 };
        centres.iter_mut().for_each(|at| *at = at.turned(turn));
        return;
    }
    let here = mean(before.iter().map(|&(block, _)| centres[block]).collect());
    let there = mean(before.iter().map(|&(_, at)| at).collect());
    // The best turn is the direction of this sum, and its length says how good the fit is.
    let fit = |mirror: fn(Point) -> Point| {
        before.iter().fold(Point::default(), |sum, &(block, at)| {
            let (from, to) = (mirror(centres[block] - here), at - there);
            sum + point(from.dot(to), from.cross(to))
        })
    };
    let (plain, mirrored) = (fit(|at| at), fit(Point::transposed));
    let mirror = mirrored.length() > plain.length() * 1.001;
    for at in centres {
        *at =
            if mirror { at.transposed().turned(mirrored.unit()) } else { at.turned(plain.unit()) };
    }
}

/// Scales a placement until the links have room, then moves any blocks that overlap apart.
pub(crate) fn spread(network: &Network, centres: &mut [Point]) {
    /// How much of a link shows between its blocks.
    const SHOWN: f64 = 26.0;
    let mut scales: Vec<f64> = Vec::new();
    for link in &network.links {
        let (from, to) = (link.from.0, link.to.0);
        let inside =
            |a: usize, b: usize| (network.rect(a, centres).exit(centres[b]) - centres[a]).length();
        let length = (centres[to] - centres[from]).length().max(1e-3);
        scales.push((inside(from, to) + inside(to, from) + SHOWN) / length);
    }
    scales.sort_by(f64::total_cmp);
    let scale = scales.get(scales.len() * 9 / 10).copied().unwrap_or(1.0);
    centres.iter_mut().for_each(|at| *at = *at * scale);
    loop {
        let mut moved = false;
        for a in 0..centres.len() {
            for b in 0..a {
                if network.rect(a, centres).grown(14.0).overlaps(network.rect(b, centres)) {
                    let push = (centres[a] - centres[b]).unit() * 2.0;
                    (centres[a], centres[b]) = (centres[a] + push, centres[b] - push);
                    moved = true;
                }
            }
        }
        if !moved {
            return;
        }
        // Growing as well ends the loop however crowded the middle is.
        centres.iter_mut().for_each(|at| *at = *at * 1.01);
    }
}
