//! The textbook path against the compiled one, on ambients.

mod keys;
mod shortcuts;
mod spans;
mod steps;

use ambigraph_calculus::Calculus;

/// With the congruence of Bonchi, Gadducci and Monreale, which is isomorphism of encodings.
fn ambients() -> Calculus {
    Calculus::built_in("ambients").unwrap().keep_unused_names(true)
}
