//! Behavioural equivalences, with certificates and counterexamples.
