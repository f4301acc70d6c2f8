//! `equiv`: the papers' laws and their near misses, certificates, and soundness on random pairs.

mod certificates;
mod contexts;
mod laws;
mod oracle;
mod pairs;
#[allow(dead_code, reason = "the tests of calculi use the rest")]
#[path = "../calculi/processes.rs"]
mod processes;
#[path = "../calculi/random_rules.rs"]
mod random_rules;
mod relations;
mod seal;
mod soundness;
mod subject;
