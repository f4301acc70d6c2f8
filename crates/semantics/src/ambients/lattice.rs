//! Vectors of integers, modulo the sums and differences of some given ones.

use std::collections::BTreeMap;

/// A sparse vector with no zero entries.
pub(super) type Vector<K> = BTreeMap<K, i64>;

/// The same representative for all vectors that differ from `vector` by an integer combination of
/// `rows`, or `None` on overflow. It brings the rows to echelon form, one column at a time.
pub(super) fn reduce<K: Ord + Clone>(
    mut vector: Vector<K>,
    mut rows: Vec<Vector<K>>,
) -> Option<Vector<K>> {
    while let Some(column) = rows.iter().filter_map(|row| row.keys().next()).min().cloned() {
        let mut pivot = Vector::new();
        for row in &mut rows {
            // Euclid's algorithm leaves the greatest common divisor in the pivot, and 0 in the row.
            while row.contains_key(&column) {
                divide(&mut pivot, row, &column)?;
                std::mem::swap(&mut pivot, row);
            }
        }
        divide(&mut vector, &pivot, &column)?;
    }
    Some(vector)
}

/// Subtracts the multiple of `row` that leaves the least non-negative entry in `column`.
fn divide<K: Ord + Clone>(vector: &mut Vector<K>, row: &Vector<K>, column: &K) -> Option<()> {
    let times = vector.get(column).unwrap_or(&0).checked_div_euclid(row[column])?;
    for (key, entry) in row {
        match vector.get(key).unwrap_or(&0).checked_sub(entry.checked_mul(times)?)? {
            0 => vector.remove(key),
            rest => vector.insert(key.clone(), rest),
        };
    }
    Some(())
}
