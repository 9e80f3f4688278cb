//! Searches a polytope over a reduced basis of the lattice, after Aardal, Hurkens and Lenstra.
//! In: the lattice, a point of the wanted weight, and a range for each exponent. Out: every point
//! of that coset within the ranges.
//!
//! The points are p + Σ λ_i·b_i, so equations and congruences hold by themselves, and only the
//! ranges are left. In a reduced basis the last vectors are the longest, so few of their multiples
//! meet the polytope. The coefficients are fixed from the last down, each within the bounds that
//! the [`simplex`](super::simplex) method proves. What is left is a line, which is clipped exactly.
//!
//! For 12223·x + 12224·y + 36674·z = c, the basis is (−1, −2, 1) and a vector some 5,000 long. So
//! a few lines are tried, in place of thousands of values of z.

use std::sync::Arc;

use super::polytope::Polytope;
use super::simplex::Dictionary;
use crate::exact::{Int, lll};
use crate::grow::tree::{Tree, Visit};
use crate::run::{Buffer, Control};
use crate::{Result, limits};

pub(super) struct ReducedBasis<'c> {
    /// The variables without the slack, and with the homogenizer.
    real: usize,
    width: usize,
    vectors: Vec<Vec<Int>>,
    point: Vec<Int>,
    ranges: Vec<[Int; 2]>,
    /// What makes each range about a unit long; and the ends of the ranges, in floating point.
    scale: Vec<f64>,
    ends: Vec<[f64; 2]>,
    /// The scaled vectors, each divided by its length in the maximum norm.
    units: Vec<Vec<f64>>,
    lengths: Vec<f64>,
    /// For each vector but the first, what bounds its coefficient from below and from above.
    dictionaries: Buffer<'c, [Dictionary; 2]>,
}

impl<'c> ReducedBasis<'c> {
    /// None if floating point cannot hold the lattice well enough to prove any bound.
    pub fn new(polytope: &Polytope, control: &'c Control) -> Result<Option<Self>> {
        let (lattice, real) = (polytope.part.lattice, polytope.part.variables());
        let high = |high: &Option<Int>| high.clone().expect("the polytope is bounded");
        let ranges = polytope.low.iter().zip(&polytope.high);
        let ranges: Vec<_> = ranges.map(|(low, top)| [low.clone(), high(top)]).collect();
        let n = ranges.len();
        let mut dictionaries = Buffer::new(control);
        // The slack falls as the degree rises.
        let dense = |j: usize| {
            let mut vector = vec![Int::ZERO; n];
            for (k, entry) in lattice.entries(j).filter(|&(k, _)| k < real) {
                vector[real..]
                    .iter_mut()
                    .for_each(|slack| *slack = &*slack - &entry);
                vector[k] = entry;
            }
            vector
        };
        let ends = (0..real).filter(|&j| lattice.seeds[j].step > 0);
        dictionaries.charge(48 * n as u64 * (ends.clone().count() as u64 + 4))?;
        let mut vectors = Vec::from_iter(ends.map(dense));
        let inhomogeneous = polytope.part.query.inhomogeneous;
        let mut point = if inhomogeneous {
            dense(real)
        } else {
            vec![Int::ZERO; n]
        };
        let bound = Int::from(i128::from(polytope.part.max_degree()));
        point[real..]
            .iter_mut()
            .for_each(|slack| *slack = &*slack + &bound);

        let scale: Vec<_> = ranges
            .iter()
            .map(|[low, high]| 1.0 / ((high - low).float() + 0.5))
            .collect();
        let worker = &mut control.worker();
        Int::add_multiple(&mut point, &Int::Word(-1), &polytope.low);
        lll::reduce(&mut vectors, &mut point, &scale, worker)?;
        Int::add_multiple(&mut point, &Int::ONE, &polytope.low);

        let mut units: Vec<_> = vectors
            .iter()
            .map(|vector| lll::scaled(vector, &scale))
            .collect();
        let mut lengths = Vec::new();
        for unit in &mut units {
            let length = unit.iter().fold(0.0, |length, x| x.abs().max(length));
            unit.iter_mut().for_each(|x| *x /= length);
            lengths.push(length);
        }
        for k in 2..=units.len() {
            worker.spend(k * k * (n + k))?;
            let Some(pair) = Dictionary::pair(&units[..k]) else {
                return Ok(None);
            };
            dictionaries.charge(2 * pair[0].bytes())?;
            dictionaries.push(pair)?;
        }
        Ok(Some(Self {
            real,
            width: lattice.variables(),
            ends: ranges
                .iter()
                .map(|range| range.each_ref().map(Int::float))
                .collect(),
            vectors,
            point,
            ranges,
            scale,
            units,
            lengths,
            dictionaries,
        }))
    }
}

pub(super) struct Reduced<'a> {
    basis: Arc<ReducedBasis<'a>>,
    /// Each depth has its own, which start from where they were at its last node.
    dictionaries: Buffer<'a, [Dictionary; 2]>,
    /// For each depth, its point and the least coefficient of its children.
    points: Buffer<'a, Int>,
    firsts: Vec<i64>,
    offsets: Vec<[f64; 2]>,
    values: Vec<f64>,
}

impl<'a> Reduced<'a> {
    pub fn new(basis: Arc<ReducedBasis<'a>>) -> Result<Self> {
        let n = basis.ranges.len();
        let depths = basis.vectors.len().max(1);
        let control = basis.dictionaries.control;
        let mut dictionaries = Buffer::new(control);
        dictionaries.charge(
            basis
                .dictionaries
                .iter()
                .map(|pair| 2 * pair[0].bytes())
                .sum(),
        )?;
        dictionaries.extend(basis.dictionaries.iter().cloned())?;
        let mut points = Buffer::filled(depths * n, Int::ZERO, control)?;
        points[..n].clone_from_slice(&basis.point);
        Ok(Self {
            basis,
            dictionaries,
            points,
            firsts: vec![0; depths],
            offsets: vec![[0.0; 2]; n],
            values: vec![0.0; n],
        })
    }

    /// The coefficients of vector `k` that may lead from the point at `depth` into the ranges.
    fn bounds(&mut self, depth: usize, k: usize, cost: &mut usize) -> Result<[i64; 2]> {
        let (basis, n) = (&*self.basis, self.values.len());
        let mut reach = 0f64;
        for (j, x) in self.points[depth * n..][..n].iter().enumerate() {
            let (x, [low, high]) = (x.float(), basis.ends[j]);
            self.offsets[j] = [low, high].map(|end| (end - x) * basis.scale[j]);
            // This also covers the rounding of the two numbers whose difference is taken.
            reach = reach.max((high + x.abs()) * basis.scale[j]);
        }
        let mut bounds = [0; 2];
        for (side, dictionary) in self.dictionaries[k - 1].iter_mut().enumerate() {
            let fresh = &basis.dictionaries[k - 1][side];
            if dictionary.has_drifted(fresh) {
                dictionary.clone_from(fresh);
            }
            let least = dictionary.least(
                &basis.units[..=k],
                (&self.offsets, reach),
                &mut self.values,
                cost,
            );
            if least == f64::INFINITY {
                return Ok([1, 0]);
            }
            let least = least / basis.lengths[k];
            let least = (least - least.abs() * 4.0 * f64::EPSILON).ceil();
            if least.is_nan() || least.abs() > 1e18 {
                return Err(limits::exponent_error());
            }
            bounds[side] = [1, -1][side] * least as i64;
        }
        Ok(bounds)
    }

    /// Reports the points in the ranges, on the line through the point at `depth`.
    fn line(&self, depth: usize, visit: &mut Visit) -> Result<()> {
        let ReducedBasis { real, ranges, .. } = &*self.basis;
        let point = &self.points[depth * ranges.len()..];
        let along = self.basis.vectors.first();
        let step = |j: usize| along.map_or(&Int::ZERO, |vector| &vector[j]);
        let mut span: Option<[Int; 2]> = None;
        for (j, [low, high]) in ranges.iter().enumerate() {
            let (below, above) = (&point[j] - low, high - &point[j]);
            if *step(j) == 0 {
                if below < 0 || above < 0 {
                    return Ok(());
                }
                continue;
            }
            // How many steps may be taken backwards, and forwards.
            let room = if *step(j) > 0 {
                [below, above]
            } else {
                [above, below]
            };
            let size = step(j).abs();
            let room = if size == 1 {
                room
            } else {
                room.map(|room| &room / &size)
            };
            let span = span.get_or_insert_with(|| room.clone());
            for (least, room) in span
                .iter_mut()
                .zip(room)
                .filter(|(least, room)| room < *least)
            {
                *least = room;
            }
        }
        let [back, forward] = span.unwrap_or([Int::ZERO; 2]);
        let steps = &back + &forward;
        if steps < 0 || !visit.wants(steps.word().map_or(u64::MAX, |steps| steps as u64 + 1)) {
            return Ok(());
        }
        // Both ends are within the limit, so all between them are, and wrapping steps are exact.
        let mut first = smallvec::SmallVec::<[[u32; 2]; 32]>::new();
        for (j, x) in point[..*real].iter().enumerate() {
            let end = |x: Int| limits::exponent(x.word().unwrap_or(i64::MAX));
            end(x + &forward * step(j))?;
            first.push([
                end(x - &back * step(j))?,
                step(j).word().unwrap_or(0) as u32,
            ]);
        }
        for taken in 0..=steps.word().unwrap_or(0) as u32 {
            let (exponents, homogenizer) = visit.add()?.split_at_mut(*real);
            homogenizer.fill(1);
            for (exponent, [start, step]) in exponents.iter_mut().zip(&first) {
                *exponent = start.wrapping_add(step.wrapping_mul(taken));
            }
        }
        Ok(())
    }
}

impl Tree for Reduced<'_> {
    fn variables(&self) -> usize {
        self.basis.width
    }

    fn duplicate(&self) -> Result<Self> {
        Self::new(self.basis.clone())
    }

    fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64> {
        let (n, open) = (self.values.len(), self.basis.vectors.len() - depth);
        if depth > 0 {
            let times = Int::Word(self.firsts[depth - 1] + child as i64);
            let (parent, point) = self.points[(depth - 1) * n..].split_at_mut(n);
            for ((x, from), step) in point
                .iter_mut()
                .zip(&*parent)
                .zip(&self.basis.vectors[open])
            {
                *x = from + &times * step;
            }
        }
        let (mut cost, mut children) = (10 + 8 * n, 0);
        if open <= 1 {
            self.line(depth, visit)?;
        } else {
            let [first, last] = self.bounds(depth, open - 1, &mut cost)?;
            (self.firsts[depth], children) = (first, (last - first + 1).max(0) as u64);
        }
        visit.spend(cost).map(|()| children)
    }
}
