//! The theorems as property tests, and the command end to end.
