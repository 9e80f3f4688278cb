//! The series in any number of variables, from a triangulation of the cone.
//!
//! In goes a [`Cone`], and out comes its rational function. The work follows the number of
//! simplices and their volumes, so this suits a cone with few extreme rays, however large they are.
//!
//! Every lattice point of a simplex is, in one way, a point of the parallelepiped of its rays plus
//! a combination of those rays. So the simplex has the degrees of the former over a factor for each
//! of the latter. Neighbouring simplices share faces. A shared point is given to the one that it
//! enters when moved a little in a fixed generic direction (Köppe and Verdoolaege); in the others
//! a coordinate 0 of the parallelepiped becomes 1.
//!
//! The monomials wanted are those with the homogenizer at 1. They are the points of the
//! parallelepiped at that level, and its points at level 0 plus one ray at level 1; in either case
//! plus any rays at level 0.
//!
//! For weights (1, 1, −1, −1) the rays are ac, ad, bc and bd, and there are two simplices of volume
//! one. The second lacks the face that they share: (1 + t²) / (1 − t²)³.

use std::collections::{BTreeMap, BTreeSet};

use super::fraction::{Degree, Fraction, PATIENCE, Polynomial, Summing};
use super::fraction::{degree_error, degree_of, plus, too_large, without};
use crate::cone::{Cone, Triangulation};
use crate::exact::Int;
use crate::run::{Control, Offer, Outlook, Progress, Worker};
use crate::sink::Tally;
use crate::{Result, limits};

pub(super) fn prepare<'a, 'c: 'a>(
    cone: &'a Cone,
    control: &'c Control,
) -> Result<Option<Offer<Summing<'a, 'c>>>> {
    let mut search = Triangulation::search(cone, (1, 1e3), control)?;
    let (mut planned, mut effort) = (None::<Parallelepipeds>, 0);
    let method: Summing = Box::new(move |turn| {
        if let Some(planned) = &planned {
            return planned.fraction().map(Progress::Done);
        }
        // Until the rays are known there is no estimate, so only a part of the patience goes to them.
        let (start, most) = (control.work(), (PATIENCE / 16.0) as u64);
        let progress = search(turn.within(start + most))?.and_then(|triangulation| {
            let planned = planned.insert(Parallelepipeds::new(cone, triangulation)?);
            let work = planned.estimate(&mut control.worker())?;
            Ok(Progress::Paused(Some(Outlook::Sure(work))))
        })?;
        effort += control.work() - start;
        match progress {
            Progress::Paused(Some(Outlook::AtLeast(_))) if effort >= most => Err(too_large(cone)),
            Progress::Paused(Some(Outlook::Likely(work) | Outlook::Sure(work)))
                if work > PATIENCE =>
            {
                Err(too_large(cone))
            }
            _ if effort as f64 > PATIENCE => Err(too_large(cone)),
            progress => Ok(progress),
        }
    });
    Ok(Offer::unknown(method, 4.0, 0.0))
}

/// Degrees are the cone's, before they are divided by their leads.
struct Parallelepipeds<'c> {
    triangulation: Triangulation<'c>,
    /// For each ray: the homogenizer's exponent, and its degree.
    levels: Vec<i64>,
    degrees: Vec<Degree>,
    dimension: usize,
}

impl<'c> Parallelepipeds<'c> {
    fn new(cone: &Cone, triangulation: Triangulation<'c>) -> Result<Self> {
        let (rays, dimension) = (&triangulation.rays, cone.free.len());
        let rays = rays.iter().map(|ray| &ray.exponents()[..dimension]);
        let degree = |ray: &[Int]| {
            degree_of(
                cone.degrees
                    .iter()
                    .map(|e| e.at(ray.iter().cloned().enumerate())),
            )
        };
        Ok(Self {
            levels: degree_of(rays.clone().map(|ray| ray[dimension - 1].clone()))?.to_vec(),
            degrees: rays.map(degree).collect::<Result<_>>()?,
            triangulation,
            dimension,
        })
    }

    fn simplices(&self) -> impl Iterator<Item = (f64, &[u32])> {
        let volumes = self.triangulation.volumes.iter();
        volumes.map(|&(volume, start)| (volume, self.triangulation.members(start)))
    }

    fn denominator(&self, rays: &[u32]) -> Vec<Degree> {
        let invariant = rays.iter().filter(|&&ray| self.levels[ray as usize] == 0);
        let mut factors: Vec<_> = invariant
            .map(|&ray| self.degrees[ray as usize].clone())
            .collect();
        factors.sort_unstable();
        factors
    }

    fn estimate(&self, worker: &mut Worker) -> Result<f64> {
        let (mut points, mut kinds, mut common) = (0.0, BTreeSet::new(), Vec::new());
        let mut claim = self.triangulation.volumes.control.hold(0)?;
        for (volume, rays) in self.simplices() {
            worker.spend(50 * rays.len())?;
            points += volume;
            if points > PATIENCE {
                return Ok(f64::INFINITY);
            }
            let factors = self.denominator(rays);
            if !kinds.contains(&factors) {
                claim.charge(64 + size_of_val(&factors[..]) as u64)?;
                common.extend(without(&factors, &common));
                kinds.insert(factors);
            }
        }
        // The numerator has no more terms than fit its range of degrees, nor than the products give.
        let range = |row: usize| {
            let entries = self.degrees.iter().map(|degree| degree[row].unsigned_abs());
            let unit = entries.fold(0, num_integer::gcd);
            // Points of a parallelepiped can lie closer together than the rays do.
            let unit = if points * 16.0 < unit as f64 {
                unit as f64
            } else {
                1.0
            };
            1.0 + common
                .iter()
                .map(|e| e[row].unsigned_abs() as f64)
                .sum::<f64>()
                / unit
        };
        let extra = (common.len() + 1).saturating_sub(self.dimension) as f64;
        let choices = |equal: &[Degree]| 1.0 + equal.len() as f64;
        let mut sorted = common.clone();
        sorted.sort_unstable();
        let products: f64 = sorted.chunk_by(|a, b| a == b).map(choices).product();
        let rank = self.degrees[0].len();
        let terms = (0..rank)
            .map(range)
            .product::<f64>()
            .min(points * extra.exp2().min(products));
        if terms > 16.0 * limits::TERMS as f64 {
            return Ok(f64::INFINITY);
        }
        let (simplices, d) = (
            self.triangulation.volumes.len() as f64,
            self.dimension as f64,
        );
        let sums = 50.0 * terms * (1.0 + extra) * (kinds.len() as f64).sqrt();
        Ok(simplices * (500.0 + 4.0 * d.powi(3)) + points * (80.0 + 3.0 * d * rank as f64) + sums)
    }

    fn fraction(&self) -> Result<Fraction<'c>> {
        let control = self.triangulation.volumes.control;
        let (mut worker, mut kinds) = (control.worker(), BTreeMap::new());
        let sum = |i: usize| {
            self.triangulation
                .rays
                .iter()
                .map(move |ray| ray.coordinates()[i].word())
        };
        let direction = (0..self.dimension).map(|i| sum(i).map(|x| Some(i128::from(x?))).sum());
        let direction =
            Option::<Vec<i128>>::from_iter(direction).ok_or_else(limits::width_error)?;
        for (_, rays) in self.simplices() {
            let tally = kinds
                .entry(self.denominator(rays))
                .or_insert_with(|| Tally::new(self.degrees[0].len(), control));
            self.list(rays, &direction, tally, &mut worker)?;
        }
        // Neighbours in this order share most factors, so they are added first.
        let fraction = |(denominator, tally): (_, Tally<'c, _>)| {
            Ok(Fraction {
                numerator: Polynomial::of(tally.into_sums(), control)?,
                denominator,
            })
        };
        let mut sums = kinds
            .into_iter()
            .map(fraction)
            .collect::<Result<Vec<_>>>()?;
        while sums.len() > 1 {
            let mut rest = std::mem::take(&mut sums).into_iter();
            while let Some(first) = rest.next() {
                sums.push(match rest.next() {
                    Some(second) => first.plus(second)?,
                    None => first,
                });
            }
        }
        Ok(sums.pop().expect("a cone has a simplex"))
    }

    /// Adds the numerator of one simplex to `tally`.
    fn list(
        &self,
        rays: &[u32],
        direction: &[i128],
        tally: &Tally<Degree>,
        worker: &mut Worker,
    ) -> Result<()> {
        let simplex = self.triangulation.simplex(rays, worker)?;
        let (volume, d) = (simplex.volume, self.dimension);
        let inverse = simplex.inverse().ok_or_else(limits::width_error)?;
        // The generic direction is `direction`, with ties broken by one basis vector after another.
        let is_open = |k: usize| {
            let mut terms = inverse
                .iter()
                .zip(direction)
                .map(|((_, row), x)| row[k].checked_mul(*x));
            let sum = terms.try_fold(0i128, |sum, term| sum.checked_add(term?))?;
            let mut signs = [sum]
                .into_iter()
                .chain(inverse.iter().map(|(_, row)| row[k]));
            Some(signs.find(|&x| x != 0)? < 0)
        };
        // Coordinates are held as multiples of 1/volume, from 0 or, on an open side, up to 1.
        let open = (0..d)
            .map(|k| is_open(k).map(i64::from))
            .collect::<Option<Vec<_>>>();
        let (open, volume) = (open.ok_or_else(limits::width_error)?, volume as i64);
        let reduced = |row: &[i128]| {
            row.iter()
                .map(|x| x.rem_euclid(volume.into()) as i64)
                .collect::<Vec<_>>()
        };
        let digits = inverse.iter().filter(|(radix, _)| *radix > 1);
        let digits: Vec<_> = digits
            .map(|(radix, row)| (*radix as i64, reduced(row)))
            .collect();
        let start: Vec<_> = open.iter().map(|open| open * volume).collect();
        // For each digit, its value, and the point with the lower digits at 0.
        let mut counters = vec![(0, start.clone()); digits.len()];
        let steps: Vec<_> = rays
            .iter()
            .filter(|&&ray| self.levels[ray as usize] == 1)
            .map(|&ray| &self.degrees[ray as usize])
            .collect();
        loop {
            worker.spend(80 + 3 * d)?;
            let point = counters.first().map_or(&start, |counter| &counter.1);
            let value = |of: &dyn Fn(u32) -> i64| {
                let terms = point
                    .iter()
                    .zip(rays)
                    .map(|(&x, &ray)| i128::from(x) * i128::from(of(ray)));
                i64::try_from(terms.sum::<i128>() / i128::from(volume)).map_err(|_| degree_error())
            };
            let level = value(&|ray| self.levels[ray as usize])?;
            if level <= 1 {
                let entries = (0..self.degrees[0].len())
                    .map(|row| value(&|ray| self.degrees[ray as usize][row]));
                let degree = entries.collect::<Result<Degree>>()?;
                match level {
                    0 => steps
                        .iter()
                        .try_for_each(|step| tally.add([(plus(&degree, step)?, Int::ONE)]))?,
                    _ => tally.add([(degree, Int::ONE)])?,
                }
            }
            let Some(i) = (0..digits.len()).find(|&i| counters[i].0 + 1 < digits[i].0) else {
                return Ok(());
            };
            let (lower, rest) = counters.split_at_mut(i);
            let (digit, point) = &mut rest[0];
            *digit += 1;
            for ((x, step), open) in point.iter_mut().zip(&digits[i].1).zip(&open) {
                *x += step
                    - if *x + step >= volume + open {
                        volume
                    } else {
                        0
                    };
            }
            for counter in lower {
                counter.0 = 0;
                counter.1.copy_from_slice(point);
            }
        }
    }
}
