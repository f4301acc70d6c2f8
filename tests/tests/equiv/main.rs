//! `equiv`: the papers' laws and their near misses, certificates, and soundness on random pairs.

mod action;
mod certificates;
mod contexts;
mod extensions;
mod finite;
mod graphs;
mod kernel;
mod laws;
mod near_misses;
mod notes;
mod oracle;
mod pairs;
#[allow(dead_code, reason = "the tests of calculi use the rest")]
#[path = "../calculi/processes.rs"]
mod processes;
#[allow(dead_code, reason = "the tests of grammars use the rest")]
#[path = "../grammars/random.rs"]
mod random_graphs;
#[path = "../calculi/random_rules.rs"]
mod random_rules;
mod recursion;
mod redex;
mod relations;
mod safe_steps;
mod schemas;
mod seal;
mod sharing;
mod soundness;
mod subject;
mod textbook;
