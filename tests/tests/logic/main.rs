//! The model checker against a naive one, which applies the textbook definitions to terms.

mod case;
mod evidence;
mod examples;
mod formula;
mod labels;
mod naive;
mod processes;
mod properties;
mod random;
mod runs;
mod shapes;
mod terms;
