//! A box of exponents.

use std::array::from_fn;

use super::basis;
use crate::Error;

/// One exponent for each variable, then zeros.
pub(super) type Corner<const N: usize> = [u32; N];

/// The points from `low` to `high`.
#[derive(Clone, Copy)]
pub(super) struct Region<const N: usize> {
    pub low: Corner<N>,
    pub high: Corner<N>,
}

impl<const N: usize> Region<N> {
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
