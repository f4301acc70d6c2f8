//! Variable-length integers, and the hash that orders siblings.

/// Appends `value`, seven bits to a byte.
#[inline]
pub(crate) fn put(out: &mut Vec<u8>, mut value: u32) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Reads what [`put`] wrote at `at`, and moves past it.
#[inline]
pub(crate) fn take(bytes: &[u8], at: &mut usize) -> u32 {
    let (mut value, mut shift) = (0, 0);
    loop {
        let byte = bytes[*at];
        *at += 1;
        value |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return value;
        }
        shift += 7;
    }
}

/// Hashes a pair. The result is the same on every run and machine, as output order depends on it.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let left = a ^ b.rotate_left(29) ^ 0x243f_6a88_85a3_08d3;
    let right = b.wrapping_add(a.rotate_left(32)) ^ 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}
