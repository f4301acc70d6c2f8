//! Plain graph grammars: the compiled path against the textbook one, and labels against contexts.

mod labels;
mod notation;
mod random;
mod steps;
