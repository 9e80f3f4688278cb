//! How many monomials are zero-sum-free, if the weights are random. One with V divisors is, with a
//! chance near exp(−V/|G|).

use std::f64::consts::SQRT_2;

/// For each m, about how many monomials in the first m variables, of at most `max_degree`, are
/// zero-sum-free in a group of `size` elements.
pub(super) fn free_monomials(
    radices: impl Iterator<Item = (u64, u64)>,
    size: f64,
    max_degree: u64,
) -> Vec<f64> {
    // Bucket b counts the monomials with about √2^b divisors.
    let divisors = std::iter::successors(Some(1.0), |v| Some(v * SQRT_2));
    let divisors: Vec<f64> = divisors.take_while(|&v| v < 4.0 * size).collect();
    let square = |x: f64| x * x;
    let chances: Vec<_> = divisors
        .iter()
        .map(|v| square(square(1.0 - v / (4.0 * size))))
        .collect();
    let mut buckets = vec![0.0; divisors.len()];
    buckets[0] = 1.0;
    let (mut totals, mut by_degree, mut factors) = (vec![1.0], 1.0, Vec::new());
    for (least, radix) in radices {
        // How many of the factors least + 1..=radix fall in each bucket.
        let up_to = |v: &f64| {
            (v * SQRT_2.sqrt())
                .floor()
                .min(radix as f64)
                .max(least as f64)
        };
        let counts = divisors
            .iter()
            .map(up_to)
            .scan(least as f64, |below, count| {
                (*below < radix as f64).then(|| count - std::mem::replace(below, count))
            });
        factors.clear();
        factors.extend(counts);
        for b in (0..buckets.len()).rev() {
            let terms = buckets[..=b].iter().rev().zip(&factors);
            buckets[b] = terms
                .map(|(count, ways)| count * ways)
                .sum::<f64>()
                .min(1e290);
        }
        by_degree *= 1.0 + max_degree as f64 / totals.len() as f64;
        let free: f64 = buckets
            .iter()
            .zip(&chances)
            .map(|(count, chance)| count * chance)
            .sum();
        totals.push(free.min(by_degree));
    }
    totals
}
