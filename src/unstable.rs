//! Hooks for this repository's own program, tests and benchmarks. They may change in any release.

use std::str::FromStr;

use crate::monomials::Rows;
use crate::run::Control;
use crate::{Error, Monomials, Options, Result};

/// Names the way of splitting into shards. It must change whenever any part would change: with
/// the choice of walk, the tickets of the subsum walk, or the hash of the other walks.
pub const SPLIT: u32 = 1;

/// A way to grow the generators of a finite action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Walk {
    /// Every combination of seeds.
    Combinations,
    /// Zero-sum-free sequences, with their subsums.
    Subsums,
    /// The lattice points of boxes.
    Boxes,
}

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simd {
    /// Only what every CPU of the target has.
    Portable,
    /// Up to AVX2.
    Avx2,
    /// Up to AVX-512.
    Avx512,
}

impl Walk {
    /// Every walk.
    pub const ALL: [Self; 3] = [Self::Combinations, Self::Subsums, Self::Boxes];
}

impl Simd {
    /// Every level.
    pub const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];
}

impl FromStr for Walk {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        by_name(Self::ALL, name)
    }
}

impl FromStr for Simd {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        by_name(Self::ALL, name)
    }
}

fn by_name<T: std::fmt::Debug + Copy>(all: [T; 3], name: &str) -> Result<T> {
    let named = |item: &T| format!("{item:?}").eq_ignore_ascii_case(name);
    let unknown = || Error::invalid(format!("{name:?} is not one of {all:?}").to_lowercase());
    all.into_iter().find(named).ok_or_else(unknown)
}

/// Forces a walk, and caps the SIMD level.
pub fn force(mut options: Options, walk: Option<Walk>, simd: Option<Simd>) -> Options {
    (options.walk, options.simd) = (walk, simd);
    options
}

/// Charges each collected monomial `bytes` more, for the copy that the host will make.
pub fn host_cost(mut options: Options, bytes: u64) -> Options {
    options.host_cost = bytes;
    options
}

/// Puts the rows that `fill` pushes in canonical order.
pub fn sorted(
    variables: usize,
    options: &Options,
    fill: impl FnOnce(&mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()>,
) -> Result<Monomials> {
    Control::run(options, |control| {
        let mut rows = Rows::new(variables, control);
        fill(&mut |row| {
            if row.len() != variables {
                return Err(Error::invalid("a monomial has the wrong length"));
            }
            control.poll()?;
            control.report(1);
            rows.extend(row, 1)
        })?;
        rows.sorted()
    })
}
