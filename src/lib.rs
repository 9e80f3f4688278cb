//! Minimal monomial generators of the invariant ring of a diagonal group action.
