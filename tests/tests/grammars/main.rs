//! Plain graph grammars: the compiled path against the textbook one, and labels against contexts.

mod conflicts;
mod in_place;
mod labels;
mod notation;
mod options;
mod random;
mod relaxed;
mod steps;
