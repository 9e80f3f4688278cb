//! Lenstra, Lenstra and Lovász's reduction of a basis, with each coordinate scaled.
//!
//! The vectors are exact integers, and floating point only chooses the unimodular steps. So
//! rounding can leave a basis less reduced, but it stays a basis. Entries that have no scale are
//! carried along.

use super::floats::{dot, subtract};
use super::int::Int;
use crate::Result;
use crate::run::Worker;

pub(crate) fn scaled(vector: &[Int], scale: &[f64]) -> Vec<f64> {
    vector
        .iter()
        .zip(scale)
        .map(|(x, s)| x.float() * s)
        .collect()
}

/// A vector of the basis, scaled; and its part that is orthogonal to those before it.
struct Axis {
    scaled: Vec<f64>,
    part: Vec<f64>,
    square: f64,
}

/// Reduces `basis`, and then brings `point` near the origin by its vectors.
pub(crate) fn reduce(
    basis: &mut [Vec<Int>],
    point: &mut [Int],
    scale: &[f64],
    worker: &mut Worker,
) -> Result<()> {
    let mut axes = Vec::<Axis>::new();
    // Exact arithmetic would need no limit on the swaps.
    let mut swaps_left = 2000 * basis.len() * basis.len();
    while axes.len() < basis.len() {
        let k = axes.len();
        let (earlier, rest) = basis.split_at_mut(k);
        let scaled = shorten(&mut rest[0], earlier, &axes, scale, worker)?;
        let (mut part, mut along_last) = (scaled.clone(), 0.0);
        for axis in &axes {
            along_last = dot(&part, &axis.part) / axis.square;
            subtract(&mut part, along_last, &axis.part);
        }
        let square = dot(&part, &part).max(f64::MIN_POSITIVE);
        let is_short = |last: &mut Axis| square < (0.98 - along_last * along_last) * last.square;
        if swaps_left > 0 && axes.pop_if(is_short).is_some() {
            basis.swap(k - 1, k);
            swaps_left -= 1;
        } else {
            axes.push(Axis {
                scaled,
                part,
                square,
            });
        }
    }
    shorten(point, basis, &axes, scale, worker).map(drop)
}

/// Babai's rounding, repeated while the multiples are too large to have been exact. Returns the
/// vector, scaled.
fn shorten(
    vector: &mut [Int],
    basis: &[Vec<Int>],
    axes: &[Axis],
    scale: &[f64],
    worker: &mut Worker,
) -> Result<Vec<f64>> {
    let mut near = scaled(vector, scale);
    for _ in 0..64 {
        let mut largest = 0f64;
        for (other, axis) in basis.iter().zip(axes).rev() {
            worker.spend(3 * scale.len())?;
            let times = dot(&near, &axis.part) / axis.square;
            if let Some(whole) = Int::nearest(times).filter(|_| times.abs() > 0.51) {
                Int::add_multiple(vector, &-&whole, other);
                subtract(&mut near, whole.float(), &axis.scaled);
                largest = largest.max(times.abs());
            }
        }
        if largest > 0.0 {
            near = scaled(vector, scale);
        }
        if largest < 1e6 {
            break;
        }
    }
    Ok(near)
}
