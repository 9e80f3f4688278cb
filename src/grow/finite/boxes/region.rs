//! A box of exponents.

use std::array::from_fn;

use fearless_simd::{Simd, prelude::*, u32x8};

use super::basis;
use crate::Error;

/// One exponent for each variable, then zeros.
pub(super) type Corner<const N: usize> = [u32; N];

/// The set of the coordinates in which `a` exceeds `b`.
#[inline(always)]
pub(super) fn exceeding<S: Simd, const N: usize>(simd: S, a: &Corner<N>, b: &Corner<N>) -> u32 {
    let mut set = 0;
    for j in (0..N).step_by(8) {
        // Exponents are below 2^31, and AVX2 compares only signed numbers in one step.
        let load = |corner: &Corner<N>| u32x8::from_slice(simd, &corner[j..j + 8]).cast_signed();
        set |= (load(a).simd_gt(load(b)).to_bitmask() as u32) << j;
    }
    set
}

/// The points from `low` to `high`.
#[derive(Clone, Copy)]
pub(super) struct Region<const N: usize> {
    pub low: Corner<N>,
    pub high: Corner<N>,
}

impl<const N: usize> Region<N> {
    /// The divisors of `high`.
    pub fn below(high: Corner<N>) -> Self {
        Self { low: [0; N], high }
    }

    #[inline(always)]
    pub fn volume(&self) -> f64 {
        let sides = from_fn::<_, N, _>(|j| f64::from((self.high[j] - self.low[j]) as i32) + 1.0);
        basis::fold(sides, |a, b| a * b)
    }

    /// The longest side, by ratio, and the geometric mean of its ends; unless this is one point.
    #[inline(always)]
    pub fn cut(&self) -> Option<(usize, u32)> {
        let Self { low, high } = self;
        let shifted = |exponent: u32| f64::from(exponent as i32) + 0.5;
        let ratios = from_fn::<_, N, _>(|j| shifted(high[j]) / shifted(low[j]));
        let largest = basis::largest(&ratios);
        let ties = (0..N).fold(0u32, |ties, j| ties | u32::from(ratios[j] == largest) << j);
        let j = ties.trailing_zeros() as usize;
        let mean = (shifted(low[j]) * shifted(high[j])).sqrt() as u32;
        (low[j] < high[j]).then(|| (j, mean.max(low[j]).min(high[j] - 1)))
    }
}

pub(super) fn too_skew() -> Error {
    Error::limit("the lattice is too skew for 53-bit arithmetic")
}
