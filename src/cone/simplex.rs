//! Lattice points in the coordinates of a simplex's rays.
//!
//! One ray is exchanged at a time, by Bareiss's elimination: every entry is a determinant, so each
//! division is exact. Neighbouring simplices share most of their rays, and cost only a few exchanges.

use crate::exact::{Int, word_inverse};

#[derive(Clone)]
pub(crate) struct Simplex {
    /// The index of the rays' span in the lattice.
    pub volume: Int,
    /// `volume` times the coordinates of some points, the lattice's basis first. Any further
    /// entries of a point, such as its degrees, never change.
    pub points: Vec<Vec<Int>>,
}

impl Simplex {
    /// The one whose rays are the basis.
    pub fn unit(dimension: usize) -> Self {
        let unit = |i| (0..dimension).map(|j| Int::Word((i == j).into())).collect();
        Self {
            volume: Int::ONE,
            points: (0..dimension).map(unit).collect(),
        }
    }

    /// Adds the sum of the cone's rays, as the point after the basis.
    pub fn add_direction<'a>(&mut self, rays: impl Iterator<Item = &'a [Int]>) {
        let mut sum = vec![Int::ZERO; self.points.len()];
        rays.for_each(|ray| Int::add_multiple(&mut sum, &Int::ONE, ray));
        self.points.push(sum);
    }

    /// Whether that direction leads out through the facet opposite ray `k`. Ties are broken by one
    /// vector of the basis after another.
    pub fn is_open(&self, k: usize) -> bool {
        let mut points = self.points.last().into_iter().chain(&self.points);
        (points.find(|point| point[k] != 0)).is_some_and(|point| point[k] < 0)
    }

    /// The point that is this combination of the basis.
    pub fn point(&self, combination: &[Int]) -> Vec<Int> {
        let mut sum = vec![Int::ZERO; self.points[0].len()];
        for (times, point) in combination.iter().zip(&self.points) {
            Int::add_multiple(&mut sum, times, point);
        }
        sum
    }

    /// Makes `ray`, whose coordinate `k` is not 0, ray number `k`. Returns the work that this took.
    pub fn exchange(&mut self, k: usize, ray: &[Int]) -> usize {
        let (volume, mut work) = (ray[k].abs(), 0);
        let is_same = volume == self.volume;
        // An exact division by an odd number is a product with its inverse modulo 2^64.
        let words = volume.word().zip(self.volume.word()).map(|(new, old)| {
            let shift = old.trailing_zeros();
            (new, shift, word_inverse((old >> shift) as u64) as i64)
        });
        for point in self.points.iter_mut().filter(|p| p[k] != 0 || !is_same) {
            let own = &point[k] * Int::Word(ray[k].sign());
            for (x, y) in point.iter_mut().zip(ray) {
                let word = || {
                    let ((volume, shift, inverse), y) = (words?, y.word()?);
                    let sum = (x.word()?.checked_mul(volume)?)
                        .checked_sub(own.word()?.checked_mul(y)?)?;
                    Some((sum >> shift).wrapping_mul(inverse))
                };
                match (word(), &mut *x) {
                    (Some(new), Int::Word(x)) => *x = new,
                    _ => *x = (&*x * &volume - &own * y) / &self.volume,
                }
            }
            work += 2 * own.cost() * ray.len();
            point[k] = own;
        }
        self.volume = volume;
        work
    }
}
