//! Process calculi and graph grammars on the rewriting engine.
