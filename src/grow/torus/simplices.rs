//! Growth by a triangulation, for few dimensions. In: a cone. Out: its generators, among others.
//!
//! The cone is cut into simplices, each spanned by extreme rays. In the coordinates of its rays a
//! simplex is an orthant with a lattice of finite index, which the finite walks solve however
//! large that index is. A generator lies in some simplex, and is no sum there either, so it is among
//! those that they find.
//!
//! Weights (m, −m, m − 1, 1 − m) have four rays and two simplices of index 1, where a completion
//! takes m steps. And no number here comes from a point outside the cone, so this goes on where
//! lifting overflows.
//!
//! The largest simplices go first. They take the least work for their volume, so the rate of the
//! latest turn errs on the low side, which the estimate allows for.

use super::tuning::Constant;
use crate::cone::{Cone, Simplex, Triangulation};
use crate::exact::{Int, Lattice};
use crate::grow::walker::{Solve, Walker, undivided};
use crate::problem::{Part, Query};
use crate::run::{Control, Outlook, Progress, Shard, Turn, Worker};
use crate::sink::{Batch, BatchWriter, Sink};
use crate::{Result, limits};

/// Rough nanoseconds for the least simplex that is not trivial.
const SMALL_SIMPLEX: usize = 10_000;

pub(super) fn candidates<'a>(
    part: &'a Part<'a>,
    cone: &Cone,
    solve: Solve,
    control: &'a Control,
) -> Result<Walker<'a>> {
    let pivots = cone.equations.iter().map(|equation| equation.pivot);
    let variables = Vec::from_iter(cone.free.iter().copied().chain(pivots));
    let mut search = Triangulation::search(cone, SMALL_SIMPLEX as f64 / 4.0, control)?;
    let mut simplices = None::<Simplices>;
    Ok(undivided(move |turn, sink| match &mut simplices {
        Some(simplices) => simplices.advance(turn, sink),
        None => search(turn, &mut |_, (simplex, _), _| Ok(simplex.volume > 1))?.and_then(
            |mut triangulation| {
                triangulation
                    .volumes
                    .sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                let simplices = simplices.insert(Simplices {
                    part,
                    variables: variables.clone(),
                    triangulation,
                    solve,
                });
                simplices.report_rays(sink, &mut control.worker())?;
                simplices.advance(turn, sink)
            },
        ),
    }))
}

struct Simplices<'a> {
    part: &'a Part<'a>,
    /// The variable of each exponent of a ray.
    variables: Vec<usize>,
    /// With only the simplices that are still to do.
    triangulation: Triangulation<'a>,
    solve: Solve,
}

impl Simplices<'_> {
    fn advance(&mut self, turn: Turn, sink: &dyn Sink) -> Result<Progress<()>> {
        let control = self.triangulation.volumes.control;
        let (start, mut done) = (control.work(), 0.0);
        while let Some(&(volume, members)) = self.triangulation.volumes.last() {
            let progress = match done > 0.0 && control.work() > turn.pause {
                true => Progress::Paused(None),
                false => control.attempt(turn, || self.grow(members, sink, control))?,
            };
            let volumes = &mut self.triangulation.volumes;
            match progress {
                Progress::Done(()) => volumes.truncate(volumes.len() - 1),
                _ if done == 0.0 => return Ok(progress),
                _ => {
                    let left: f64 = volumes.iter().map(|simplex| simplex.0).sum();
                    let work = (control.work() - start) as f64 * left / done;
                    let work = work.max((SMALL_SIMPLEX * volumes.len()) as f64);
                    let work = Constant::SmallerSimplices.value() * work;
                    return Ok(Progress::Paused(Some(Outlook::Likely(work))));
                }
            }
            done += volume;
        }
        Ok(Progress::Done(()))
    }

    /// The rays are generators, so one past the limit is refused before any search.
    fn report_rays(&self, sink: &dyn Sink, worker: &mut Worker) -> Result<()> {
        let mut out = BatchWriter::new(self.part.lattice.variables(), sink);
        for ray in 0..self.triangulation.rays.len() {
            self.report(&self.point(ray as u32, 1.0), &mut out, worker)?;
        }
        out.flush(worker)
    }

    /// A fraction of a ray.
    fn point(&self, ray: u32, denominator: f64) -> Vec<f64> {
        let mut point = vec![0.0; self.part.lattice.variables()];
        let exponents = self.triangulation.rays[ray as usize].exponents();
        (self.variables.iter().zip(exponents))
            .for_each(|(&j, e)| point[j] = e.float() / denominator);
        point
    }

    /// Coordinate i counts the least fraction of ray i that any lattice point has.
    fn grow(&self, members: usize, sink: &dyn Sink, control: &Control) -> Result<()> {
        let (members, worker) = (self.triangulation.members(members), &mut control.worker());
        worker.spend(SMALL_SIMPLEX)?;
        let (mut simplex, mut rays) = (Simplex::unit(members.len()), vec![u32::MAX; members.len()]);
        self.triangulation
            .go_to(members, (&mut simplex, &mut rays), worker)?;
        let (volume, basis) = (simplex.volume.float(), &simplex.points);
        let units =
            Vec::from_iter((0..rays.len()).map(|i| Int::content(basis.iter().map(|row| &row[i]))));
        let vectors = basis.iter().map(|row| {
            row.iter()
                .zip(&units)
                .map(|(x, unit)| x / unit)
                .enumerate()
                .collect()
        });
        let lattice = Lattice::span(vectors, rays.len(), 0, control)?;
        let steps = rays
            .iter()
            .zip(&units)
            .map(|(&ray, unit)| self.point(ray, volume / unit.float()));
        let steps = Vec::from_iter(steps);
        let restore = |batch: &Batch, worker: &mut Worker| {
            let (mut out, mut point) = (BatchWriter::new(steps[0].len(), sink), steps[0].clone());
            for row in batch.rows() {
                worker.spend(30 + point.len() * (1 + rays.len() / 2))?;
                point.fill(0.0);
                for (&times, step) in row.iter().zip(&steps) {
                    crate::exact::floats::subtract(&mut point, -f64::from(times), step);
                }
                self.report(&point, &mut out, worker)?;
            }
            out.flush(worker)
        };
        (self.solve)(
            (&lattice, rays.len()),
            Query::all(false),
            Shard::WHOLE,
            &restore,
            control,
        )
    }

    /// Passes on a lattice point, if it is wanted. Each exponent is a sum of terms that are not
    /// negative, so its relative error is a few ε for each. Up to the limit, rounding makes it exact.
    fn report(&self, point: &[f64], out: &mut BatchWriter, worker: &mut Worker) -> Result<()> {
        let (query, degree) = (self.part.query, point.iter().sum::<f64>());
        let has_weight = !query.inhomogeneous || (point[point.len() - 1] - 1.0).abs() < 0.5;
        if has_weight && degree.round() as u64 <= query.max_degree {
            // The work of sorting and testing it later.
            worker.spend(150 + 3 * point.len())?;
            limits::exponent(point.iter().fold(0.0, |most, &x| x.max(most)).round() as i64)?;
            let exponents = out.add(worker)?.iter_mut().zip(point);
            exponents.for_each(|(exponent, x)| *exponent = (x + 0.5) as u32);
        }
        Ok(())
    }
}
