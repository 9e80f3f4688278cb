//! A basis of the lattice, kept reduced for the shape of the latest box, and a point near its centre.
//!
//! The vectors are integers. Below 2^50 they are held in `f64`, where their sums and small multiples
//! are exact. A step that would pass that moves them all to `i128`, until they are small again.
//! Rounding only affects *which* unimodular steps are taken, never the lattice.
//!
//! [`BoxBasis::reduce`] leaves a basis that is size-reduced (|μ| ≤ 0.55) and passes Lovász's test
//! (δ = 0.8). **The search for points needs both.** They make each height at least √(0.8 − 0.55²) of
//! the one before, so up to n = 32 no scaled vector s is 2^16 times as long as its own height; the
//! reduction checks for 2^25. That is far from 1/ε for the ε of an `f64`, so after two projections the
//! axes are orthonormal to within nε, and the heights give s to within nε·|s|.

use crate::exact::Lattice;

/// Integers up to this size are exact in an `f64`, with room for a sum and for a half.
const EXACT: f64 = (1u64 << 50) as f64;

/// The δ of Lovász's test.
const LOVASZ: f64 = 0.8;

/// One entry for each variable, then zeros.
pub(super) type Floats<const N: usize> = [f64; N];

/// Folds by halves, which vectorises. N is 8, 16 or 32.
#[inline(always)]
pub(super) fn fold<const N: usize>(mut v: Floats<N>, f: impl Fn(f64, f64) -> f64) -> f64 {
    // The rounds are written out, because a loop over them is not always unrolled.
    macro_rules! rounds {
        ($($half:literal)*) => {$(
            if N > $half {
                for i in 0..$half {
                    v[i] = f(v[i], v[(i + $half) % N]);
                }
            }
        )*};
    }
    rounds!(16 8 4);
    f(f(v[0], v[2]), f(v[1], v[3]))
}

#[inline(always)]
pub(super) fn zip<const N: usize>(
    a: &Floats<N>,
    b: &Floats<N>,
    f: impl Fn(f64, f64) -> f64,
) -> Floats<N> {
    let mut result = *a;
    for i in 0..N {
        result[i] = f(a[i], b[i]);
    }
    result
}

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &Floats<N>, b: &Floats<N>) -> f64 {
    fold(zip(a, b, |a, b| a * b), |a, b| a + b)
}

/// `a + times·b`.
#[inline(always)]
pub(super) fn step<const N: usize>(a: &Floats<N>, times: f64, b: &Floats<N>) -> Floats<N> {
    zip(a, b, |a, b| a + times * b)
}

#[inline(always)]
pub(super) fn largest<const N: usize>(v: &Floats<N>) -> f64 {
    fold(zip(v, v, |x, _| x.abs()), |a, b| if a > b { a } else { b })
}

pub(super) struct BoxBasis<const N: usize> {
    /// The basis, and last a point of the coset. An entry past [`EXACT`] may be rounded.
    vectors: Vec<Floats<N>>,
    /// If not empty, the same vectors, exactly.
    wide: Vec<[i128; N]>,
    /// Gram–Schmidt of the scaled vectors, normalised: vector i is Σ `heights[i][j]`·`axes[j]`,
    /// over j ≤ i.
    axes: Vec<Floats<N>>,
    heights: Vec<Floats<N>>,
}

impl<const N: usize> BoxBasis<N> {
    /// The lattice in its first `n` variables. If it has one more, the homogenizer, then the coset
    /// is where that has exponent 1.
    pub fn new(lattice: &Lattice, n: usize) -> Self {
        let mut wide = vec![[0; N]; n + 1];
        for (j, vector) in wide.iter_mut().enumerate().take(lattice.variables()) {
            let entries = lattice.entries(j).filter(|&(k, _)| k < n);
            entries.for_each(|(k, entry)| vector[k] = entry.into());
        }
        let mut basis = Self {
            vectors: wide
                .iter()
                .map(|v| v.map(|entry| entry as u64 as f64))
                .collect(),
            wide,
            axes: vec![[0.0; N]; n],
            heights: vec![[0.0; N]; n],
        };
        basis.narrow();
        basis
    }

    /// The vectors, the axes and the heights.
    #[inline(always)]
    pub fn parts(&self) -> (&[Floats<N>], &[Floats<N>], &[Floats<N>]) {
        (&self.vectors, &self.axes, &self.heights)
    }

    #[inline(always)]
    fn narrow(&mut self) {
        if !self.wide.is_empty() && self.vectors.iter().all(|v| largest(v) < EXACT) {
            self.wide.clear();
        }
    }

    /// Adds a whole multiple of vector `j` to vector `k`.
    #[inline(always)]
    fn add(&mut self, k: usize, times: f64, j: usize) -> Option<()> {
        // If the sum is below 2^50, the product was below 2^52, so both are exact.
        let sum = step(&self.vectors[k], times, &self.vectors[j]);
        if self.wide.is_empty() && largest(&sum) < EXACT {
            self.vectors[k] = sum;
            return Some(());
        }
        self.add_wide(k, times, j)
    }

    #[cold]
    fn add_wide(&mut self, k: usize, times: f64, j: usize) -> Option<()> {
        if self.wide.is_empty() {
            let exact = self.vectors.iter().map(|v| v.map(|entry| entry as i128));
            self.wide.extend(exact);
        }
        for i in 0..self.axes.len() {
            let product = self.wide[j][i].checked_mul(times as i128)?;
            self.wide[k][i] = self.wide[k][i].checked_add(product)?;
            self.vectors[k][i] = self.wide[k][i] as f64;
        }
        Some(())
    }

    /// Size-reduces vector `k`, less `centre`, against those before it. Returns it scaled, with its
    /// squared length and its heights.
    #[inline(always)]
    fn size_reduce(
        &mut self,
        k: usize,
        centre: &Floats<N>,
        scale: &Floats<N>,
    ) -> Option<(Floats<N>, f64, Floats<N>)> {
        let scaled = |v: &Floats<N>| zip(&step(v, -1.0, centre), scale, |x, s| x * s);
        loop {
            let before = scaled(&self.vectors[k]);
            let (square, mut heights, mut changed) = (dot(&before, &before), [0.0; N], false);
            (0..k).for_each(|j| heights[j] = dot(&before, &self.axes[j]));
            for j in (0..k).rev() {
                if heights[j].abs() > 0.55 * self.heights[j][j] {
                    let times = -(heights[j] / self.heights[j][j]).round_ties_even();
                    self.add(k, times, j)?;
                    (heights, changed) = (step(&heights, times, &self.heights[j]), true);
                }
            }
            if !changed {
                return Some((before, square, heights));
            }
            // The heights have the errors of the longer vector, so a far shorter one starts again.
            let after = scaled(&self.vectors[k]);
            let shorter = dot(&after, &after);
            if shorter * (1 << 20) as f64 >= square {
                return Some((after, shorter, heights));
            }
        }
    }

    /// LLL-reduces the basis, with each coordinate multiplied by its `scale`, and moves the point
    /// near `centre` by Babai's rounding. Returns how many vectors it orthogonalised, or `None` if
    /// the arithmetic fails.
    #[inline(always)]
    pub fn reduce(&mut self, centre: &Floats<N>, scale: &Floats<N>) -> Option<usize> {
        let (n, mut k, mut steps) = (self.axes.len(), 0, 0);
        loop {
            let centre = if k == n { centre } else { &[0.0; N] };
            let (scaled, length, mut heights) = self.size_reduce(k, centre, scale)?;
            if k == n {
                self.narrow();
                return Some(steps);
            }
            // The vector moves down until it passes Lovász's test.
            let mut square = length - dot(&heights, &heights);
            while k > 0 {
                square += heights[k - 1] * heights[k - 1];
                if square >= LOVASZ * self.heights[k - 1][k - 1] * self.heights[k - 1][k - 1] {
                    break;
                }
                self.vectors.swap(k - 1, k);
                if !self.wide.is_empty() {
                    self.wide.swap(k - 1, k);
                }
                k -= 1;
                heights[k] = 0.0;
            }
            // Projecting twice leaves the axes orthogonal to working precision.
            let mut once = scaled;
            (0..k).for_each(|j| once = step(&once, -heights[j], &self.axes[j]));
            let mut rest = once;
            for (height, axis) in heights.iter_mut().zip(&self.axes[..k]) {
                let correction = dot(&once, axis);
                rest = step(&rest, -correction, axis);
                *height += correction;
            }
            let square = dot(&rest, &rest);
            steps += 1;
            if steps > 1000 * n * n || square * EXACT <= length {
                return None;
            }
            let (height, inverse) = (square.sqrt(), 1.0 / square.sqrt());
            (self.axes[k], self.heights[k]) = (zip(&rest, &rest, |x, _| x * inverse), heights);
            self.heights[k][k] = height;
            k += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::tests::*;
    use super::*;

    #[test]
    fn a_reduced_basis_is_what_the_rounding_margin_needs() {
        let mut random = random(2);
        for orders in [&[10_007][..], &[1_000_003], &[467, 467], &[12, 360]].repeat(10) {
            let n = 2 + random(7) as usize;
            let weights: Vec<_> = (0..n * orders.len())
                .map(|_| random(1 << 20) as i64)
                .collect();
            with_lattice(orders, &weights, |lattice, _| {
                let mut basis = BoxBasis::<8>::new(lattice, n);
                let scale: Floats<8> = std::array::from_fn(|_| 1.0 / (1 + random(1000)) as f64);
                basis.reduce(&[0.0; 8], &scale).unwrap();
                let (_, axes, h) = basis.parts();
                for k in 1..n {
                    assert!((0..k).all(|j| h[k][j].abs() <= 0.551 * h[j][j]));
                    assert!(h[k][k].hypot(h[k][k - 1]) >= 0.89 * h[k - 1][k - 1]);
                    assert!(
                        (0..k).all(|j| dot(&axes[k], &axes[j]).abs() <= n as f64 * f64::EPSILON)
                    );
                }
                // The same volume, so the same lattice.
                let volume: f64 = (0..n).map(|k| h[k][k] / scale[k]).product();
                assert!((volume / lattice.group_order() - 1.0).abs() < 1e-9);
            });
        }
    }
}
