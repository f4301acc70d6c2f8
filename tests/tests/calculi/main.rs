//! Any calculus, shipped or random: the graph engine, the rules that `derive` prints and the
//! semantics on terms must all say the same.

mod ccs;
mod census;
mod conflicts;
mod contexts;
mod features;
mod figures;
mod fixed_names;
mod folding;
mod fragments;
mod interpreter;
mod lts;
mod partial_order;
mod pi;
mod processes;
mod random_rules;
mod recursion;
mod shipped;
mod stored;
mod subject;
mod unseen;
