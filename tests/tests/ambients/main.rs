//! The theorems of the four ambient papers, the recorded cases and the examples.

mod papers;
mod support;
mod terms;
