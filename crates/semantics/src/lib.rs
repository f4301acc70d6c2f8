//! The papers' semantics, written directly on terms.
