//! The built-in calculi and graph grammars, as text.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! The rule files are a crate of their own so that `cargo package` carries them.

/// Each built-in rule file under the name that `--calculus` takes. Its first line describes it.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("ambients", include_str!("ambients.rules")),
    ("safe-ambients", include_str!("safe-ambients.rules")),
    ("robust-ambients", include_str!("robust-ambients.rules")),
    ("push-pull", include_str!("push-pull.rules")),
    ("boxed-ambients", include_str!("boxed-ambients.rules")),
    ("bioambients", include_str!("bioambients.rules")),
    ("ccs", include_str!("ccs.rules")),
    ("async-pi", include_str!("async-pi.rules")),
    ("pi", include_str!("pi.rules")),
    ("ho-pi", include_str!("ho-pi.rules")),
    ("seal", include_str!("seal.rules")),
    ("located-seal", include_str!("located-seal.rules")),
    ("token-ring", include_str!("token-ring.rules")),
    ("philosophers", include_str!("philosophers.rules")),
    ("growing-graph", include_str!("growing-graph.rules")),
];

/// The text of the one with this name.
pub fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, rules)| rules)
}
