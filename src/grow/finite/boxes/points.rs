//! Lists the points of a lattice, or of a coset, in a box.
//!
//! The box is scaled to the cube [−1, 1]^n, of radius r. With a reduced basis, the coefficients are
//! chosen from the last to the first, as by Fincke and Pohst. Those so far fix the projection y of the
//! point z on some Gram–Schmidt axes, and the next fixes its height h along one more axis a. Every z in
//! the cube has |y|² + h² ≤ r², and |y|² + t·h = z·(y + t·a) ≤ Σ|y_i + t·a_i| for any *tilt* t. One tilt
//! of each sign gives a range for h. For the last coefficient, the line is clipped to the cube.
//!
//! The search is breadth first, with eight nodes in each vector of `f32`.
//!
//! # Rounding
//!
//! The points are carried along and compared with the box in integers, so rounding admits none. It
//! could lose one, above all at a corner, where every test can be an equality. So each gets a margin.
//!
//! 1. The search starts from a lattice point at offset o from the centre, and z = o + Σ c_i·s_i.
//!    [`BoxBasis`] gives the axes, and the heights of o and the s_i, far more exactly than the ε of
//!    an `f32`. Let `length` be √n(r + 1) + |o| + Σ|c_i|·|s_i|, with the largest c_i of each level so far.
//! 2. A height of z is a sum of at most n + 1 rounded products. So the heights are together off by at
//!    most (n + 2)(ε/2)·`length`. Forming y and |y|² from them, or a range of coefficients, at most
//!    doubles that. The margin e is twice as much again.
//! 3. So y and h are off by at most e/2, and the radius and the faces move out by e. In the test with a
//!    tilt, which is at most (r + e + 1)/2, |y|² is off by re + e²/4, the sum by re, and t·h by te/2.
//!    Together that is below the slack of 3(r + e + 1)e.
//!
//! With e < 1/4, a candidate is less than a fifth of a side from the box, as the [`WordLayout`] needs, and
//! no vector with a coefficient is too long for an `f64`. With a larger margin, a box is refused
//! unless the search finds it empty.

use std::array::from_fn;

use fearless_simd::{Simd, f32x8, i32x8, prelude::*, u32x8};

use super::basis::{BoxBasis, Floats, dot, step, zip};
use super::columns::{BoxPoints, Columns, LANES, lanes_below};
use super::region::{Corner, Region, too_skew};
use super::words::WordLayout;
use crate::Result;
use crate::exact::Lattice;
use crate::run::{Control, Worker, vectorize};

/// The most nodes in one level of the search, and points in a box.
const MAX_WIDTH: usize = 4096;
/// An `f32` counts exactly well beyond this.
const MAX_COEFFICIENT: f32 = (1 << 22) as f32;

/// One level of the search: the box, and the scaled basis vector whose coefficient is to be chosen.
///
/// A node has these columns: its point with the lower coefficients at 0, packed in `words`; the `n`
/// coordinates of y; |y|²; and its heights along the axes up to the level's.
struct Level<const N: usize> {
    n: usize,
    words: usize,
    /// 1, or 0 for a side of length 0.
    half_sides: [f32; N],
    radius: f32,
    /// The margin e.
    error: f32,
    number: usize,
    axis: [f32; N],
    heights: [f32; N],
    packed: Corner<N>,
}

pub(super) struct Enumerator<'c, const N: usize> {
    basis: BoxBasis<N>,
    simd: fearless_simd::Level,
    parents: Columns<'c>,
    children: Columns<'c>,
    /// Those of the latest box that was listed.
    pub points: BoxPoints<'c, N>,
    /// Roughly the nanoseconds that the latest search took, after the reduction.
    pub work: usize,
}

impl<'c, const N: usize> Enumerator<'c, N> {
    /// See [`BoxBasis::new`].
    pub fn new(lattice: &Lattice, variables: usize, control: &'c Control) -> Self {
        Self {
            basis: BoxBasis::new(lattice, variables),
            simd: control.level(),
            parents: Columns::new(3 * variables + 2, control),
            children: Columns::new(3 * variables + 2, control),
            points: BoxPoints {
                low: [0; N],
                offsets: Columns::new(variables, control),
            },
            work: 0,
        }
    }

    /// For the lattice in the first `variables`, whether or not a homogenizer follows.
    pub fn of_invariants(lattice: &Lattice, variables: usize, control: &'c Control) -> Self {
        let seeds = lattice.seeds[..variables].to_vec();
        Self::new(&Lattice { seeds }, variables, control)
    }

    /// Lists the points of a box. Gives up, and says so, if the search is too wide or its margin
    /// too large; a smaller box will do better.
    #[inline(never)]
    pub fn list(&mut self, region: &Region<N>, worker: &mut Worker) -> Result<bool> {
        (self.points.low, self.points.offsets.len, self.work) = (region.low, 0, 0);
        let listed = vectorize!(self.simd, simd => self.search(simd, region, worker))?;
        worker.spend(self.work).map(|_| listed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))] // A copy for each SIMD level is slow to build.
    fn search<S: Simd>(
        &mut self,
        simd: S,
        region: &Region<N>,
        worker: &mut Worker,
    ) -> Result<bool> {
        let float = |corner: [u32; N]| from_fn(|i| f64::from(corner[i] as i32));
        let short = |v: &Floats<N>| from_fn::<_, N, _>(|i| v[i] as f32);
        let (low, high): (Floats<N>, Floats<N>) = (float(region.low), float(region.high));
        // A side of length 0 is stretched past the radius, so that it acts as an equation.
        let scale = zip(&low, &high, |low, high| {
            2.0 / if high > low { high - low } else { 0.25 }
        });
        let half_sides = zip(&low, &high, |low, high| f64::from(high > low));
        let centre = zip(&low, &high, |low, high| (low + high) / 2.0);
        let steps = self.basis.reduce(&centre, &scale).ok_or_else(too_skew)?;
        let (vectors, axes, heights) = self.basis.parts();
        let n = axes.len();
        worker.spend(2 * steps * n * N)?;

        let offset = zip(&step(&vectors[n], -1.0, &centre), &scale, |x, s| x * s);
        let layout = WordLayout::new(region, n);
        self.parents.len = 0;
        let mut root = self.parents.append(lanes_below(simd, 1))?;
        for &word in &layout.add(layout.zero, &vectors[n])[..layout.words] {
            root.put(u32x8::splat(simd, word));
        }
        for _ in 0..=n {
            root.put(u32x8::splat(simd, 0));
        }
        for axis in axes {
            root.put(u32x8::splat(simd, (dot(&offset, axis) as f32).to_bits()));
        }
        let radius = dot(&half_sides, &half_sides).sqrt();
        let mut length = (n as f64).sqrt() * (radius + 1.0) + dot(&offset, &offset).sqrt();
        for number in (0..n).rev() {
            let level = Level {
                n,
                words: layout.words,
                half_sides: short(&half_sides),
                radius: radius as f32,
                error: (2 * n + 4) as f32 * f32::EPSILON * length as f32,
                number,
                axis: short(&axes[number]),
                heights: short(&heights[number]),
                packed: layout.add([0; N], &vectors[number]),
            };
            let largest = level.branch(simd, &self.parents, &mut self.children, &mut self.work)?;
            match largest {
                Some(_) if self.children.len == 0 => return Ok(true),
                Some(largest) if number > 0 || level.error < 0.25 => {
                    length += f64::from(largest) * dot(&heights[number], &heights[number]).sqrt();
                }
                _ => return Ok(false),
            }
            std::mem::swap(&mut self.parents, &mut self.children);
        }
        self.work += self.parents.len * n;
        layout.unpack(simd, &self.parents, &mut self.points.offsets)?;
        Ok(true)
    }
}

impl<const N: usize> Level<N> {
    /// The least and the greatest height along the axis that a point above each projection can have.
    #[inline(always)]
    fn range<S: Simd>(&self, y: &[f32x8<S>], square: f32x8<S>) -> [f32x8<S>; 2] {
        let (zero, reach) = (f32x8::splat(square.simd, 0.0), self.radius + self.error);
        let mut most = (zero + reach * reach - square).max(zero).sqrt();
        let mut least = -most;
        let coordinates = y.iter().zip(self.axis).zip(self.half_sides);
        if self.number == 0 {
            for ((&y, axis), half) in coordinates {
                // A coordinate that the line hardly changes gives a wide range or none, and never 0·∞.
                let slope = -1.0 / (axis + 1e-12f32.copysign(axis));
                let (middle, half) = (y * slope, (half + self.error) * slope.abs());
                (least, most) = (least.max(middle - half), most.min(middle + half));
            }
            return [least, most];
        }
        let tilt = (most + 1.0) * 0.5;
        let slack = zero + 3.0 * (reach + 1.0) * self.error - square;
        let (mut up, mut down) = (slack, slack);
        for ((&y, axis), half) in coordinates {
            up += (y + tilt * axis).abs() * half;
            down += (y - tilt * axis).abs() * half;
        }
        let inverse = (zero + 1.0) / tilt;
        [least.max(-down * inverse), most.min(up * inverse)]
    }

    /// Gives each parent every coefficient in its range. Returns the largest of them in size, or
    /// none if they are too many.
    #[inline(always)]
    fn branch<S: Simd>(
        &self,
        simd: S,
        parents: &Columns,
        children: &mut Columns,
        work: &mut usize,
    ) -> Result<Option<f32>> {
        let (n, words, zero) = (self.n, self.words, f32x8::splat(simd, 0.0));
        let (own, mut largest) = (self.heights[self.number], zero);
        let (mut packed, mut y, mut heights) = ([zero.to_bits(); N], [zero; N], [zero; N]);
        let (packed, y, heights) = (
            &mut packed[..words],
            &mut y[..n],
            &mut heights[..=self.number],
        );
        children.len = 0;
        for first in (0..parents.len).step_by(LANES) {
            let mut parent = parents.read(simd, first);
            for word in &mut *packed {
                *word = parent.take();
            }
            for y in &mut *y {
                *y = f32x8::from_bits(parent.take());
            }
            let square = f32x8::from_bits(parent.take());
            for height in &mut *heights {
                *height = f32x8::from_bits(parent.take());
            }
            let ([least, most], height) = (self.range(y, square), heights[self.number]);
            let mut times = ((least - height) * (1.0 / own)).ceil();
            let last = ((most - height) * (1.0 / own)).floor();
            let open = parent.present & times.simd_le(last);
            let last = open.select(last, zero - f32::INFINITY);
            largest = largest.max(open.select(last.max(-times), zero));
            let rounds = (last - times).reduce_max() + 1.0;
            if rounds > MAX_WIDTH as f32 {
                return Ok(None);
            }
            *work += 4 * n * (2 + rounds as usize);
            for _ in 0..rounds as usize {
                let mut child = children.append(times.simd_le(last))?;
                let whole: i32x8<S> = times.to_int();
                for (&word, &step) in packed.iter().zip(&self.packed) {
                    child.put(word + whole.cast_unsigned() * step);
                }
                if self.number > 0 {
                    let height = height + times * own;
                    for (&y, &axis) in y.iter().zip(&self.axis) {
                        child.put((y + height * axis).to_bits());
                    }
                    child.put((square + height * height).to_bits());
                    for (&lower, &step) in heights[..self.number].iter().zip(&self.heights) {
                        child.put((lower + times * step).to_bits());
                    }
                }
                if children.len > MAX_WIDTH {
                    return Ok(None);
                }
                times += 1.0;
            }
        }
        Ok(Some(largest.reduce_max()).filter(|&largest| largest < MAX_COEFFICIENT))
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::tests::*;
    use super::*;

    /// A box with sides below `side`, of which `point` is a corner.
    fn with_corner<const N: usize>(
        point: Corner<N>,
        n: usize,
        side: u64,
        random: &mut impl FnMut(u64) -> u64,
    ) -> Region<N> {
        let (mut low, mut high) = (point, point);
        for j in 0..n {
            match (random(2), random(side) as u32) {
                (0, side) => low[j] = low[j].saturating_sub(side),
                (_, side) => high[j] = (high[j] + side).min(crate::limits::EXPONENT - 1),
            }
        }
        Region { low, high }
    }

    /// With a margin of 0, this loses points.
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
                    let region = with_corner(point, n, 2 * side, &mut random);
                    let Region { low, high } = region;
                    if enumerator.list(&region, &mut control.worker()).unwrap() {
                        listed += 1;
                        assert!(
                            enumerator.points.iter().any(|other| other == point),
                            "{orders:?} {weights:?}"
                        );
                        for point in enumerator.points.iter() {
                            assert!((0..8).all(|j| (low[j]..=high[j]).contains(&point[j])));
                            assert!(is_invariant(orders, &weights, &point));
                        }
                    }
                }
            });
        }
        assert!(listed > 9000, "only {listed} boxes were listed");
    }

    /// The points of a coset, in wide boxes on many variables and in long ones on few.
    #[test]
    fn the_margin_holds_at_the_largest_sizes() {
        const ORDER: u64 = 2_147_483_647;
        let (mut random, mut listed) = (random(6), 0);
        for (n, rank) in [(2, 1), (2, 2), (3, 2), (3, 3), (20, 2), (32, 3)].repeat(8) {
            let point: Corner<32> = from_fn(|j| if j < n { random(ORDER) as u32 } else { 0 });
            let mut weights = Vec::new();
            for _ in 0..rank {
                let row = Vec::from_iter((0..n).map(|_| random(ORDER)));
                let weight = row.iter().zip(point).map(|(w, e)| w * u64::from(e) % ORDER);
                let character = weight.sum::<u64>() as i64;
                weights.extend(row.iter().map(|&w| w as i64).chain([-character]));
            }
            with_lattice(&vec![ORDER; rank], &weights, |lattice, control| {
                let mut enumerator = Enumerator::<32>::new(lattice, n, control);
                let side = lattice.group_order().powf(1.0 / n as f64) as u64;
                for _ in 0..10 {
                    let region = with_corner(point, n, side, &mut random);
                    if enumerator.list(&region, &mut control.worker()).unwrap() {
                        listed += 1;
                        assert!(
                            enumerator.points.iter().any(|other| other == point),
                            "{weights:?}"
                        );
                    }
                }
            });
        }
        assert!(listed > 440, "only {listed} boxes were listed");
    }

    /// One enumerator lists them all, so each search runs over what the earlier ones left.
    #[test]
    fn a_box_has_the_points_that_trying_them_all_finds() {
        let (mut random, mut total) = (random(5), 0);
        for orders in [&[7][..], &[101], &[12, 18], &[2_147_483_647]].repeat(6) {
            let (n, largest) = (1 + random(12) as usize, [4, 1 << 31][random(2) as usize]);
            let weights: Vec<_> = (0..n * orders.len())
                .map(|_| random(largest) as i64 - 1)
                .collect();
            with_lattice(orders, &weights, |lattice, control| {
                let mut enumerator = Enumerator::<16>::new(lattice, n, control);
                for _ in 0..12 {
                    let (mut region, far) =
                        (Region::below([0; 16]), [3, 1 << 30][random(2) as usize]);
                    region.low[..n].fill_with(|| random(far) as u32);
                    region.high = region.low;
                    while region.volume() < 2000.0 {
                        region.high[random(n as u64) as usize] += 1;
                    }
                    let mut expected = all_points(&region.low[..n], &region.high[..n]);
                    expected.retain(|point| is_invariant(orders, &weights, point));
                    if enumerator.list(&region, &mut control.worker()).unwrap() {
                        let mut found =
                            Vec::from_iter(enumerator.points.iter().map(|p| p[..n].to_vec()));
                        found.sort();
                        assert_eq!(found, expected, "{orders:?} {weights:?}");
                        total += found.len();
                    }
                }
            });
        }
        assert!(total > 10_000, "only {total} points were listed");
    }
}
