//! Any calculus, shipped or random: the graph engine, the rules that `derive` prints and the
//! semantics on terms must all say the same.

mod ccs;
mod census;
mod contexts;
mod features;
mod figures;
mod folding;
mod interpreter;
mod lts;
mod pi;
mod processes;
mod random_rules;
mod recursion;
mod shipped;
mod subject;
mod unseen;
