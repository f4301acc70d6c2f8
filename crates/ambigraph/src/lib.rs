//! Labelled transition systems, state spaces and equivalences from reduction rules.
