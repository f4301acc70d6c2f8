//! Pictures of processes, graphs, rules and state spaces.
