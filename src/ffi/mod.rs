//! The C interface: conversions and the panic guard, no mathematics.
//!
//! The doc comments of the exports become `include/seedgrow.h`, so they are written for C. Handles
//! and outputs cross as `Option<&T>` and `Option<Box<T>>`, which have the ABI of a nullable pointer
//! and cannot be used unchecked. Only arrays and the callback need `unsafe`.

// The header lists the functions in the order of these modules, which the blank lines keep.
mod guard;

mod arguments;

mod options;

mod action;

mod monomials;

mod counts;

mod relations;

mod ring;

mod system;

mod encode;

/// cbindgen:ignore
mod signals;
