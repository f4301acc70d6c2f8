//! The file formats. Each has one function through which all of a user's text passes.

pub(crate) mod dot;
pub(crate) mod svg;
mod tikz;

use std::fmt;

/// A length, printed to a tenth of a pixel.
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The nudge keeps an exact half from rounding differently with the last bit; and no `-0`.
        write!(f, "{}", (self.0 * 10.0 + 1e-4).round() / 10.0 + 0.0)
    }
}
