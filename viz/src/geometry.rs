//! Points and rectangles, in CSS pixels, with `y` growing downwards.

use std::ops::{Add, Mul, Sub};

/// A position, an offset or a size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction at length one. Zero points to the right.
    pub(crate) fn unit(self) -> Point {
        let length = self.length();
        if length < 1e-9 { point(1.0, 0.0) } else { self * (1.0 / length) }
    }

    /// A quarter turn.
    pub(crate) fn normal(self) -> Point {
        point(-self.y, self.x)
    }

    /// Turned by the angle of the unit vector `by`.
    pub(crate) fn turned(self, by: Point) -> Point {
        by * self.x + by.normal() * self.y
    }

    pub(crate) fn transposed(self) -> Point {
        point(self.y, self.x)
    }

    pub(crate) fn max(self, other: Point) -> Point {
        point(self.x.max(other.x), self.y.max(other.y))
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub(crate) fn at(min: Point, size: Point) -> Rect {
        Rect { min, max: min + size }
    }

    pub(crate) fn around(centre: Point, size: Point) -> Rect {
        Rect::at(centre - size * 0.5, size)
    }

    pub(crate) fn size(self) -> Point {
        self.max - self.min
    }

    pub(crate) fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub(crate) fn grown(self, margin: f64) -> Rect {
        Rect { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub(crate) fn union(self, other: Rect) -> Rect {
        let min = point(self.min.x.min(other.min.x), self.min.y.min(other.min.y));
        Rect { min, max: self.max.max(other.max) }
    }

    pub(crate) fn overlaps(self, other: Rect) -> bool {
        let across = self.min.x < other.max.x && other.min.x < self.max.x;
        across && self.min.y < other.max.y && other.min.y < self.max.y
    }

    /// Where the ray from the centre towards `target` leaves the rectangle.
    pub(crate) fn exit(self, target: Point) -> Point {
        let (way, half) = ((target - self.centre()).unit(), self.size() * 0.5);
        self.centre() + way * (half.x / way.x.abs()).min(half.y / way.y.abs())
    }
}

/// Sets boxes side by side in centred rows no wider than `width`, unless one box is.
/// Returns each box's top left corner, and the size of the whole.
pub(crate) fn flow(sizes: &[Point], width: f64, gap: Point) -> (Vec<Point>, Point) {
    let mut rows: Vec<(usize, Point)> = Vec::new();
    for &size in sizes {
        match rows.last_mut() {
            Some((count, row)) if row.x + gap.x + size.x <= width => {
                *count += 1;
                *row = point(row.x + gap.x + size.x, row.y.max(size.y));
            }
            _ => rows.push((1, size)),
        }
    }
    let widest = rows.iter().map(|(_, row)| row.x).fold(0.0, f64::max);
    let (mut corners, mut top) = (Vec::with_capacity(sizes.len()), 0.0);
    for (count, row) in rows {
        let mut left = (widest - row.x) / 2.0;
        for size in &sizes[corners.len()..][..count] {
            corners.push(point(left, top + (row.y - size.y) / 2.0));
            left += size.x + gap.x;
        }
        top += row.y + gap.y;
    }
    (corners, point(widest, (top - gap.y).max(0.0)))
}
