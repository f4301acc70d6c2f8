//! The built-in calculi and graph grammars, as text.
//!
//! The rule files are a crate of their own so that `cargo package` carries them.

/// Each built-in rule file under the name that `--calculus` takes. Its first line describes it.
pub const BUILT_IN: &[(&str, &str)] = &[("ambients", include_str!("ambients.rules"))];
