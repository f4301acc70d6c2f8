//! Any calculus, shipped or random: the graph engine, the rules that `derive` prints and the
//! semantics on terms must all say the same.

mod ccs;
mod contexts;
mod figures;
mod interpreter;
mod processes;
mod random_rules;
mod shipped;
mod subject;
mod unseen;
