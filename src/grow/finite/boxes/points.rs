//! Lists the points of a lattice, or of a coset, in a box.
//!
//! The box is scaled to the cube [−1, 1]^n, of radius r. With a reduced basis, the coefficients are
//! chosen from the last to the second, as by Fincke and Pohst. Each choice fixes the projection y of
//! the point z on one more Gram–Schmidt axis, and is dropped unless it passes two tests that every z
//! in the cube does: |y| ≤ r, and |y|² = z·y ≤ Σ|y_i|. The line of the first basis vector is then
//! clipped to the box. The search is breadth first, so that its loops are long and have no branch.
//!
//! # Rounding
//!
//! Points are exact integers and the clipping is exact, so rounding admits no point. It could lose
//! one, above all at a corner, where both tests can be equalities. So both get a margin.
//!
//! 1. [`BoxBasis::reduce`] leaves a basis that is size-reduced (|μ| ≤ 0.55) and passes Lovász's test
//!    (δ = 0.8). **The margin needs both.** They make each height at least √(0.8 − 0.55²) of the one
//!    before, so up to n = 32 no scaled vector s_i is 2^16 times as long as its own height; the
//!    reduction checks for 2^25. That is far from 1/ε, so after two projections the axes are
//!    orthonormal to within nε, and the heights give s_i to within nε·|s_i|.
//! 2. The search starts from a lattice point at offset o from the centre, and z = o + Σ c_i·s_i.
//!    Back substitution from |z| ≤ r + 1 bounds each |c_i|, and so `length` = r + |o| + Σ|c_i|·|s_i|.
//! 3. Each of the n heights of z is a sum of terms whose sizes total at most `length`. It is off by
//!    at most nε·`length` for each of three causes: the axes, the s_i, and its own additions. Forming
//!    y from the heights at most doubles that. So y is off by less than e = 8n²ε·`length`.
//! 4. Then the computed |y| is at most r + e. The computed |y|² is at most 2re + e² too large, and
//!    Σ|y_i| at most re too small, so a `slack` of 4(r + 1)e covers the second test.
//!
//! A further 10⁻⁶ on e covers the rounding in the tests themselves, which is near εr². A box with
//! e ≥ 1/4, where the r + 1 of step 2 would be in doubt, is refused.

use std::array::from_fn;

use fearless_simd::Level;

use super::basis::{BoxBasis, EXACT, Floats, dot, fold, largest, step, zip};
use super::region::{Corner, too_skew};
use crate::Result;
use crate::exact::Lattice;
use crate::run::{Buffer, Control, Worker, vectorize};

/// The most nodes in one level of the search, and points in a box.
const MAX_WIDTH: usize = 4096;

/// The state of the search when the coefficients above a level are fixed.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Node<const N: usize> {
    /// The point with the lower coefficients at 0, less the centre. It is not scaled.
    offset: Floats<N>,
    /// The scaled offset's part along the axes above the level, and its squared length.
    projection: Floats<N>,
    square: f64,
    /// The scaled offset's height along the level's axis.
    height: f64,
}

/// The children of a level: for each, its parent and its coefficient.
struct Choices {
    parents: Vec<u32>,
    coefficients: Vec<f64>,
    len: usize,
}

impl Choices {
    /// Adds the whole numbers from `least` to `most`, unless there would be too many.
    #[inline(always)]
    fn add(&mut self, parent: usize, least: f64, most: f64) -> bool {
        let mut next = least.ceil();
        let count = most.floor() - next + 1.0;
        if count > MAX_WIDTH as f64 {
            return false;
        }
        let end = self.len + integers([if count > 0.0 { count } else { 0.0 }])[0] as usize;
        if end > MAX_WIDTH {
            return false;
        }
        if end + 4 > self.parents.len() {
            self.parents.resize(2 * end + 32, 0);
            self.coefficients.resize(2 * end + 32, 0.0);
        }
        // Most nodes have at most four children, so that many are written before any test.
        let mut start = self.len;
        loop {
            self.parents[start..start + 4].fill(parent as u32);
            let four = [next, next + 1.0, next + 2.0, next + 3.0];
            self.coefficients[start..start + 4].copy_from_slice(&four);
            (start, next) = (start + 4, next + 4.0);
            if start >= end {
                break;
            }
        }
        self.len = end;
        true
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        let pairs = self.parents[..self.len].iter().zip(&self.coefficients);
        pairs.map(|(&parent, &times)| (parent as usize, times))
    }
}

enum Margin {
    /// A bound on the error of any length or height in the search.
    Error(f64),
    /// The box is surely empty.
    Empty,
    TooLarge,
}

pub(super) struct Enumerator<'c, const N: usize> {
    basis: BoxBasis<N>,
    level: Level,
    parents: Buffer<'c, Node<N>>,
    children: Buffer<'c, Node<N>>,
    choices: Choices,
    points: Buffer<'c, Corner<N>>,
    /// How many nodes the latest search had, its points among them.
    pub nodes: usize,
}

impl<'c, const N: usize> Enumerator<'c, N> {
    const ZERO: Node<N> = Node {
        offset: [0.0; N],
        projection: [0.0; N],
        square: 0.0,
        height: 0.0,
    };

    /// See [`BoxBasis::new`].
    pub fn new(lattice: &Lattice, variables: usize, control: &'c Control) -> Self {
        Self {
            basis: BoxBasis::new(lattice, variables),
            level: control.level(),
            parents: Buffer::new(control),
            children: Buffer::new(control),
            choices: Choices {
                parents: Vec::new(),
                coefficients: Vec::new(),
                len: 0,
            },
            points: Buffer::new(control),
            nodes: 0,
        }
    }

    /// For the lattice in the first `variables`, whether or not a homogenizer follows.
    pub fn of_invariants(lattice: &Lattice, variables: usize, control: &'c Control) -> Self {
        let seeds = lattice.seeds[..variables].to_vec();
        Self::new(&Lattice { seeds }, variables, control)
    }

    /// The points of the latest box that was listed.
    #[inline(always)]
    pub fn points(&mut self) -> &mut [Corner<N>] {
        &mut self.points
    }

    /// Steps 2 and 3 of the derivation above, for the scaled offset `start`.
    #[inline(always)]
    fn margin(&self, start: &Floats<N>, radius: f64) -> Margin {
        let (vectors, axes, heights) = self.basis.parts();
        let (n, distance) = (axes.len(), dot(start, start).sqrt());
        let relative = 8.0 * (n * n) as f64 * f64::EPSILON;
        let room = radius + 1.0 + relative * distance;
        // `size` bounds the entries of every point that the search meets.
        let (mut length, mut size) = (distance + radius, largest(&vectors[n]));
        let (mut reach, mut all_zero) = ([room; N], true);
        for i in (0..n).rev() {
            let height = dot(start, &axes[i]).abs();
            let most = ((height + reach[i]) / heights[i][i] * (1.0 + 1e-6)).floor();
            // The coefficients so far can only be 0, and that leaves the point too far away.
            all_zero &= most == 0.0;
            if all_zero && height > room {
                return Margin::Empty;
            }
            reach = zip(&reach, &heights[i], |reach, h| reach + most * h.abs());
            length += most * dot(&heights[i], &heights[i]).sqrt();
            size += most * largest(&vectors[i]);
        }
        match relative * length < 0.25 && size < EXACT {
            true => Margin::Error(relative * length + 1e-6),
            false => Margin::TooLarge,
        }
    }

    /// Lists the points from `low` to `high`. Gives up, and says so, if the search is too wide or
    /// its margin too large; a smaller box will do better.
    #[inline(never)]
    pub fn list(&mut self, low: &Corner<N>, high: &Corner<N>, worker: &mut Worker) -> Result<bool> {
        vectorize!(self.level, _ => self.search(low, high, worker))
    }

    #[cfg_attr(not(debug_assertions), inline(always))] // A copy for each SIMD level is slow to build.
    fn search(&mut self, low: &Corner<N>, high: &Corner<N>, worker: &mut Worker) -> Result<bool> {
        let float = |corner: &Corner<N>| from_fn(|i| f64::from(corner[i] as i32));
        let (low, high): (Floats<N>, Floats<N>) = (float(low), float(high));
        // A side of length 0 is stretched past the radius, so that it acts as an equation.
        let scale = zip(&low, &high, |low, high| {
            2.0 / if high > low { high - low } else { 0.25 }
        });
        let half_sides = zip(&low, &high, |low, high| f64::from(high > low));
        let centre = zip(&low, &high, |low, high| (low + high) / 2.0);
        let radius = dot(&half_sides, &half_sides).sqrt();
        let steps = self.basis.reduce(&centre, &scale).ok_or_else(too_skew)?;
        let (vectors, axes, heights) = self.basis.parts();
        let n = axes.len();
        worker.spend(2 * steps * n * N)?;
        self.points.truncate(0);
        self.nodes = 0;
        let offset = step(&vectors[n], -1.0, &centre);
        let error = match self.margin(&zip(&offset, &scale, |x, s| x * s), radius) {
            Margin::Error(error) => error,
            Margin::Empty => return Ok(true),
            Margin::TooLarge => return Ok(false),
        };
        let bound = (radius + error) * (radius + error);
        let slack = 4.0 * (radius + 1.0) * error;

        let (mut parents, mut children) = (&mut self.parents, &mut self.children);
        let (choices, mut width) = (&mut self.choices, 1);
        parents.resize(parents.len().max(1), Self::ZERO)?;
        parents[0] = Node {
            offset,
            ..Self::ZERO
        };
        for level in (1..n).rev() {
            let (vector, axis, own) = (vectors[level], axes[level], heights[level][level]);
            let (form, inverse) = (zip(&axis, &scale, |x, s| x * s), 1.0 / own);
            choices.len = 0;
            for (i, node) in parents[..width].iter_mut().enumerate() {
                let (height, room) = (dot(&node.offset, &form), (bound - node.square).sqrt());
                node.height = height;
                if !choices.add(i, (-room - height) * inverse, (room - height) * inverse) {
                    return Ok(false);
                }
            }
            self.nodes += choices.len;
            worker.spend(2 * N * choices.len)?;
            if children.len() < choices.len {
                children.resize(choices.len, Self::ZERO)?;
            }
            let (from, to) = (&parents[..], &mut children[..]);
            width = 0;
            for (parent, times) in choices.iter() {
                let (parent, child) = (&from[parent], &mut to[width]);
                let height = parent.height + times * own;
                let square = parent.square + height * height;
                let projection = step(&parent.projection, height, &axis);
                let sum = dot(&zip(&projection, &projection, |y, _| y.abs()), &half_sides);
                child.offset = step(&parent.offset, times, &vector);
                (child.projection, child.square) = (projection, square);
                width += usize::from((square <= bound) & (square <= sum + slack));
            }
            if width == 0 {
                return Ok(true);
            }
            (parents, children) = (children, parents);
        }

        // The faces lie half a unit outside the box, so no rounding moves a point across one, and
        // a coordinate that the line does not change gives ±∞ and never 0·∞.
        let line = zip(&vectors[0], &vectors[0], |x, _| x + 0.0);
        let slopes = zip(&line, &line, |x, _| 1.0 / x);
        let far = zip(&step(&high, -1.0, &centre), &line, |half, x| {
            (half + 0.5).copysign(x)
        });
        let near = zip(&far, &far, |x, _| -x);
        choices.len = 0;
        for (i, node) in parents[..width].iter().enumerate() {
            let meet = |face| zip(&step(face, -1.0, &node.offset), &slopes, |gap, x| gap * x);
            let enter = fold(meet(&near), |a, b| if a > b { a } else { b });
            let leave = fold(meet(&far), |a, b| if a < b { a } else { b });
            if !choices.add(i, enter, leave) {
                return Ok(false);
            }
        }
        self.nodes += choices.len;
        self.points.resize(choices.len, [0; N])?;
        for (point, (parent, times)) in self.points.iter_mut().zip(choices.iter()) {
            *point = integers(step(
                &step(&parents[parent].offset, times, &line),
                1.0,
                &centre,
            ));
        }
        Ok(true)
    }
}

/// Adding 2^52 leaves a small whole number in the low bits, and vectorises better than a cast.
#[inline(always)]
fn integers<const N: usize>(point: Floats<N>) -> Corner<N> {
    from_fn(|i| (point[i] + (1u64 << 52) as f64).to_bits() as u32)
}

#[cfg(test)]
mod tests {
    use super::super::super::tests::*;
    use super::*;

    /// With `error` set to 0 in [`Enumerator::list`], this loses points.
    #[test]
    fn points_planted_on_corners_are_listed() {
        let (mut random, mut listed) = (random(1), 0);
        for orders in [&[101][..], &[10_007], &[1_000_003], &[467, 467], &[12, 360]].repeat(20) {
            let (n, largest) = (2 + random(6) as usize, [3, 1 << 20][random(2) as usize]);
            let weights: Vec<_> = (0..n * orders.len())
                .map(|_| random(largest) as i64)
                .collect();
            with_lattice(orders, &weights, |lattice, control| {
                let mut enumerator = Enumerator::<8>::new(lattice, n, control);
                let side = (20.0 * lattice.group_order()).powf(1.0 / n as f64) as u64;
                for _ in 0..100 {
                    let mut point = [0; 8];
                    for j in 0..n {
                        let times = random(100) as u32;
                        lattice
                            .entries(j)
                            .for_each(|(k, e)| point[k] += times * e as u32);
                    }
                    let (mut low, mut high) = (point, point);
                    for j in 0..n {
                        match (random(2), random(2 * side) as u32) {
                            (0, side) => low[j] = low[j].saturating_sub(side),
                            (_, side) => high[j] += side,
                        }
                    }
                    if enumerator.list(&low, &high, &mut control.worker()).unwrap() {
                        listed += 1;
                        assert!(
                            enumerator.points().contains(&point),
                            "{orders:?} {weights:?}"
                        );
                        for point in &*enumerator.points() {
                            assert!((0..8).all(|j| (low[j]..=high[j]).contains(&point[j])));
                            assert!(is_invariant(orders, &weights, point));
                        }
                    }
                }
            });
        }
        assert!(listed > 9000, "only {listed} boxes were listed");
    }
}
