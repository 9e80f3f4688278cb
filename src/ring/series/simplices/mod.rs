//! The series in any number of variables, from a triangulation of the cone.
//!
//! In goes a [`Cone`], and out comes its rational function. The work follows the number of
//! simplices, so this suits a cone with few extreme rays, however large they and the group are.
//!
//! Every lattice point of a simplex is, in one way, a point of the [`parallelepiped`] of its rays plus
//! a combination of those rays. So the simplex has the degrees of the former over a factor for each
//! of the latter. Neighbouring simplices share faces. A shared point is given to the one that it
//! enters when moved a little in a fixed generic direction (Köppe and Verdoolaege); in the others
//! a coordinate 0 of the parallelepiped becomes 1. Only the points with the homogenizer at 1 are
//! wanted, which are [`orthant`]s. A large one has a [`subdivision`], and a [`small`] one needs none of this.
//!
//! For weights (1, 1, −1, −1) the rays are ac, ad, bc and bd, and there are two simplices of volume
//! one. The second lacks the face that they share: (1 + t²) / (1 − t²)³.

mod orthant;
mod parallelepiped;
mod small;
mod subdivision;

use std::collections::{BTreeMap, BTreeSet};

use super::fraction::{Degree, Fraction, PATIENCE, Polynomial, Summing};
use super::fraction::{degree_error, degree_of, too_large, too_long, without};
use crate::cone::{Cone, Ray, Simplex, Triangulation};
use crate::exact::Int;
use crate::run::{Control, Hold, Offer, Outlook, Progress, Worker};
use crate::sink::Tally;
use crate::{Result, limits};
use orthant::{Orthant, orthants};

pub(super) fn prepare<'a, 'c: 'a>(
    cone: &'a Cone,
    control: &'c Control,
) -> Result<Option<Offer<Summing<'a, 'c>>>> {
    let mut search = Triangulation::search(cone, 1e3, control)?;
    let (mut sum, mut planned, mut effort) = (None::<Sum>, None, 0);
    let method: Summing = Box::new(move |turn| {
        // Until the rays are known there is no estimate, so only a part of the patience goes to them.
        let most = (PATIENCE / if planned.is_some() { 0.5 } else { 16.0 }) as u64;
        let (start, turn) = (control.work(), turn.within(control.work() + most));
        let progress = match planned.as_ref().zip(sum.as_ref()) {
            Some((large, sum)) => control.attempt(turn, || sum.fraction(large))?,
            None => search(turn, &mut |rays, simplex, worker| match &mut sum {
                Some(sum) => sum.is_left(simplex, worker),
                None => sum
                    .insert(Sum::new(cone, rays, control)?)
                    .is_left(simplex, worker),
            })?
            .and_then(|large| {
                let sum = sum.as_ref().expect("a cone has a simplex");
                let work = sum.estimate(planned.insert(large), &mut control.worker())?;
                Ok(Progress::Paused(Some(Outlook::Likely(work))))
            })?,
        };
        effort += control.work() - start;
        match progress {
            Progress::Done(_) => Ok(progress),
            Progress::Paused(Some(Outlook::AtLeast(_))) if effort >= most => Err(too_large(cone)),
            Progress::Paused(Some(Outlook::Likely(work))) if work > PATIENCE => {
                Err(too_large(cone))
            }
            _ if effort as f64 > 2.0 * PATIENCE => Err(too_large(cone)),
            progress => Ok(progress),
        }
    });
    Ok(Offer::unknown(method, 1.0, 0.0))
}

/// For each denominator, the sum of the numerators over it.
type Kinds<'c> = BTreeMap<Vec<Degree>, Tally<'c, Degree>>;

struct Sum<'c> {
    rows: Vec<PackedRow>,
    /// The seeds with their degrees, and a direction inside the cone.
    unit: Simplex,
    /// Each ray's degrees, and how many entries those have.
    degrees: Vec<Vec<Int>>,
    rank: usize,
    levels: Vec<Int>,
    /// The small simplices are summed as they are found.
    small: Kinds<'c>,
    terms: usize,
    held: Hold<'c>,
}

/// How a row of the grading is held while summing. It counts `spacing`s above the homogenizer's
/// seed, whose own degree is `offset`. No degree on the way is further from 0 than all the rays'
/// together, its `reach`. So several rows can be the digits of one word, the first the highest.
struct PackedRow {
    spacing: Int,
    offset: Int,
    reach: Int,
    /// Its word, counted back from the end, and its place there.
    word: usize,
    unit: Int,
}

impl<'c> Sum<'c> {
    fn new(cone: &Cone, rays: &[Ray], control: &'c Control) -> Result<Self> {
        let (n, mut unit) = (cone.dimension(), Simplex::unit(cone.free.len()));
        let rays = || rays.iter().map(Ray::coordinates);
        let (mut rows, mut rank, mut place) = (Vec::new(), 0, Int::ONE);
        for row in cone.degrees.iter().rev() {
            let mut degrees = Vec::from_iter((0..=n).map(|j| row.at(cone.lattice.entries(j))));
            let offset = std::mem::replace(&mut degrees[n], Int::ZERO);
            let spacing = Int::content(&degrees).max(Int::ONE);
            let size = |ray: &[Int]| {
                ray.iter()
                    .zip(&degrees)
                    .map(|(x, d)| x * d)
                    .sum::<Int>()
                    .abs()
            };
            let reach = rays().map(size).sum::<Int>() / &spacing;
            let radix = &reach + &reach + Int::ONE;
            if rank == 0 || &place * &radix > 1 << 61 {
                (rank, place) = (rank + 1, Int::ONE);
                unit.points
                    .iter_mut()
                    .for_each(|seed| seed.insert(n + 1, Int::ZERO));
            }
            for (seed, degree) in unit.points.iter_mut().zip(degrees) {
                seed[n + 1] += degree / &spacing * &place;
            }
            rows.push(PackedRow {
                spacing,
                offset,
                reach,
                word: rank,
                unit: place.clone(),
            });
            place = place * radix;
        }
        let degrees = rays().map(|ray| unit.point(ray).split_off(n + 1)).collect();
        unit.add_direction(rays());
        Ok(Self {
            rows,
            unit,
            degrees,
            rank,
            levels: rays().map(|ray| ray[n].clone()).collect(),
            small: Kinds::new(),
            terms: 0,
            held: control.hold(0)?,
        })
    }

    fn level(&self, ray: u32) -> &Int {
        &self.levels[ray as usize]
    }

    /// For each ray of a simplex, its level and degrees, and whether its facet is open.
    fn rays(&self, (simplex, rays): (&Simplex, &[u32])) -> Vec<(&Int, &[Int], bool)> {
        let ray = |(k, &ray): (usize, &u32)| {
            (
                self.level(ray),
                &self.degrees[ray as usize][..],
                simplex.is_open(k),
            )
        };
        rays.iter().enumerate().map(ray).collect()
    }

    /// Sums a small simplex, and says whether this is not one.
    fn is_left(&mut self, simplex: (&Simplex, &[u32]), worker: &mut Worker) -> Result<bool> {
        if simplex.0.volume > small::LARGEST {
            return Ok(true);
        }
        let degrees = small::degrees(simplex.0, &self.rays(simplex), worker)?;
        let (factors, known) = (self.denominator(simplex.1)?, self.small.len());
        let (bytes, new) = (192 + size_of_val(&factors[..]), || {
            Tally::new(self.rank, self.held.control)
        });
        let tally = self.small.entry(factors).or_insert_with(new);
        self.terms -= tally.len();
        tally.add(degrees.into_iter().map(|degree| (degree, Int::ONE)))?;
        self.terms += tally.len();
        if self.terms > 4 * limits::TERMS {
            return Err(too_long());
        }
        self.held
            .recharge(0, (bytes * (self.small.len() - known)) as u64)?;
        worker.spend(60 * simplex.1.len()).map(|_| false)
    }

    fn denominator(&self, rays: &[u32]) -> Result<Vec<Degree>> {
        let invariant = rays.iter().filter(|&&ray| *self.level(ray) == 0);
        let factor = |&ray: &u32| degree_of(self.degrees[ray as usize].iter().cloned());
        let mut factors = Vec::with_capacity(rays.len());
        for factor in invariant.map(factor) {
            factors.push(factor?);
        }
        factors.sort_unstable();
        Ok(factors)
    }

    fn estimate(&self, large: &Triangulation, worker: &mut Worker) -> Result<f64> {
        let (mut work, mut points) = (0.0, self.terms as f64);
        let (mut kinds, mut common) = (BTreeSet::new(), Vec::new());
        let (mut held, rank) = (self.held.control.hold(0)?, self.rank);
        for factors in self.small.keys() {
            worker.spend(50 * common.len())?;
            common.extend(without(factors, &common));
        }
        let span = |factors: &[Degree], row: usize| {
            1.0 + factors
                .iter()
                .map(|e| e[row].unsigned_abs() as f64)
                .sum::<f64>()
        };
        for &(volume, start) in large.volumes.iter() {
            let rays = large.members(start);
            worker.spend(50 * rays.len())?;
            let (factors, d) = (self.denominator(rays)?, rays.len() as f64);
            let (r, span) = (factors.len() as f64, span(&factors, 0));
            // The points at level 1 are a simplex on the rays that are not invariant.
            let levels = rays
                .iter()
                .map(|&ray| self.level(ray).float())
                .filter(|&level| level > 0.0);
            let own = 1f64.max(
                (0..)
                    .zip(levels)
                    .fold(volume, |own, (i, level)| own / level / f64::from(i.max(1))),
            );
            let translates = own.powf((d - r - 1.0) / (d - 1.0));
            work += 1000.0
                + 20.0 * d * d
                + translates * 150.0 * d
                + match rank == 1 && is_dense(span, own) {
                    true => {
                        subdivision::work(own / translates, translates, r, span)
                            + 50.0 * span.min(own)
                    }
                    false => own * (60.0 + 15.0 * rank as f64),
                };
            points += own;
            if !kinds.contains(&factors) && !self.small.contains_key(&factors) {
                held.charge(64 + size_of_val(&factors[..]) as u64)?;
                common.extend(without(&factors, &common));
                kinds.insert(factors);
            }
        }
        // The numerator has at least about as many terms as there are points, if their degrees allow.
        let terms = points.min((0..rank).map(|row| span(&common, row)).product());
        let extra = (common.len() + 2).saturating_sub(self.unit.points.len()) as f64;
        Ok(match terms > 4.0 * limits::TERMS as f64 {
            true => f64::INFINITY,
            false => {
                work + 20.0
                    * terms
                    * (1.0 + extra)
                    * ((kinds.len() + self.small.len()) as f64).sqrt()
            }
        })
    }

    fn fraction(&self, large: &Triangulation) -> Result<Fraction<'c>> {
        let (control, d) = (self.held.control, self.unit.points.len() - 1);
        let (worker, mut kinds) = (&mut control.worker(), Kinds::new());
        for (factors, tally) in &self.small {
            kinds.insert(factors.clone(), tally.duplicate(worker)?);
        }
        let (mut simplex, mut rays) = (self.unit.clone(), vec![u32::MAX; d]);
        for &(_, start) in large.volumes.iter() {
            let members = large.members(start);
            large.go_to(members, (&mut simplex, &mut rays), worker)?;
            let tally = kinds
                .entry(self.denominator(members)?)
                .or_insert_with(|| Tally::new(self.rank, control));
            let rays = self.rays((&simplex, &rays));
            orthants(&simplex, &rays, worker, &mut |orthant, worker| {
                add(orthant, tally, control, worker)
            })?;
        }
        let fraction = |(denominator, tally): (_, Tally<'c, _>)| {
            let numerator = Polynomial::of(tally.into_sums(), control)?;
            Ok(Fraction {
                numerator,
                denominator,
            })
        };
        // Neighbours in this order share most factors, so they are added first.
        let sum = Fraction::sum(kinds.into_iter().map(fraction).collect::<Result<_>>()?)?;
        sum.regrade(|words, level| {
            degree_of(self.rows.iter().rev().map(|row| {
                let (unit, reach) = (&row.unit, &row.reach);
                let digit = (Int::Word(words[words.len() - row.word]) + unit / Int::Word(2)) / unit;
                ((digit + reach) % (reach + reach + Int::ONE) - reach) * &row.spacing
                    + &row.offset * Int::Word(level)
            }))
        })
    }
}

/// Whether so many points are better counted in an array of their degrees.
fn is_dense(span: f64, points: f64) -> bool {
    span <= f64::min(32.0 * points, 4.0 * limits::TERMS as f64) && points > 4.0
}

/// Adds the numerator of an orthant to `tally`.
fn add(
    orthant: &Orthant,
    tally: &Tally<Degree>,
    control: &Control,
    worker: &mut Worker,
) -> Result<()> {
    let (r, volume) = (orthant.rays.len(), &orthant.simplex.volume);
    // The least and the greatest degree in one row, as far as the apexes and rays bound them.
    let range = |row: usize| {
        let degrees = || orthant.rays.iter().map(|ray| &ray[row]);
        let apex = |point: &Vec<Int>| {
            &point[r + row] - point.iter().zip(degrees()).map(|(x, d)| x * d).sum::<Int>() / volume
        };
        let apexes = Vec::from_iter(orthant.translates().iter().map(apex));
        let least =
            apexes.iter().min()? - Int::ONE + degrees().filter(|d| **d < 0).cloned().sum::<Int>();
        let most = apexes.iter().max()? + degrees().filter(|d| **d > 0).cloned().sum::<Int>();
        Some((least.word()?, most.word()?))
    };
    let rank = orthant.translates()[0].len() - r;
    let ranges = Option::<Vec<_>>::from_iter((0..rank).map(range)).ok_or_else(degree_error)?;
    if let [(least, most)] = ranges[..]
        && is_dense(most.abs_diff(least) as f64, orthant.size())
        && least.unsigned_abs() < 1 << 62
    {
        let coefficients = subdivision::numerator(
            orthant,
            (least, (most - least + 1) as usize),
            control,
            worker,
        )?;
        for (degree, &c) in (least..)
            .zip(coefficients.iter())
            .filter(|term| *term.1 > 0)
        {
            worker.spend(50)?;
            tally.add([([degree][..].into(), i128::from(c).into())])?;
        }
        return Ok(());
    }
    parallelepiped::list(orthant, control, worker, &mut |degrees, worker| {
        let len = degrees.len() / rank;
        worker.spend(len * (60 + 15 * rank))?;
        tally.add((0..len).map(|i| {
            (
                degrees[i..].iter().step_by(len).copied().collect(),
                Int::ONE,
            )
        }))
    })
}
