//! The paper's growth (its Algorithm 2), and the best walk when the kernel is small. A lattice goes
//! in, and its generators come out, but for the pure powers.
//!
//! The plain method lists every combination of seeds, reduced below the pure powers, and keeps
//! those that no other divides. For Z/5 with weights (1, 2), the seed is (3, 1) and its multiples
//! are (3, 1), (1, 2), (4, 3) and (2, 4). The last two lie above (1, 2), so the first two stay.
//!
//! Nothing is missed: a generator that is no pure power lies above none, so it is a combination.
//!
//! For speed, a point is tested against few others. A reducible point of degree d is a sum of
//! generators, one of which has degree at most d/2. So the generators of low degree are found first,
//! in rounds that double the degree. Every shard finds all these [`Divisors`]. Then each point is
//! tested against them alone, which stores no candidate and divides among shards and threads.
//!
//! How high the generators go is not known in advance. A point that passes the test, but has more
//! than twice the degree that is known, calls for more rounds and a second pass.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fearless_simd::{prelude::*, u32x8};
use smallvec::SmallVec;

use super::divisors::{DivisorSearch, Divisors};
use super::kernel::Kernel;
use crate::exact::Lattice;
use crate::monomials::vector;
use crate::problem::Query;
use crate::run::{Control, Shard, vectorize};
use crate::sink::{BatchWriter, Collector, Sink};
use crate::{Result, limits};

/// Finds the generators that `query` asks for, but for the pure powers.
pub(super) fn walk(
    lattice: &Lattice,
    query: Query,
    shard: Shard,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let largest = |order: u64| {
        (order - 1)
            .min(query.max_degree / 2)
            .min(limits::EXPONENT.into()) as u32
    };
    let largest: SmallVec<[u32; 32]> = lattice
        .seeds
        .iter()
        .map(|seed| largest(seed.order))
        .collect();
    let mut search = Rounds {
        kernel: Kernel::new(lattice, query, control)?,
        variables: lattice.variables(),
        divisors: Divisors::new(&largest, control),
        // A generator of degree 1 is a pure power.
        known: 1,
        control,
    };
    // The first guess is a degree that few points are below, and half of that of most.
    let (mean, deviation) = degrees(lattice, query);
    let guess = (mean / 2.0).min(mean - 2.0 * deviation) as u64;
    search.find_divisors(guess.min(query.max_degree / 2))?;
    let decided = 2 * search.known + 1;
    let highest = search.pass(2..=query.max_degree, (query.inhomogeneous, shard), sink)?;
    if highest > decided {
        search.find_divisors(highest / 2)?;
        // The tasks are numbered within the degree bound, so a shard must keep the first pass's.
        let most = if shard == Shard::WHOLE {
            highest
        } else {
            query.max_degree
        };
        search.pass(decided + 1..=most, (query.inhomogeneous, shard), sink)?;
    }
    Ok(())
}

/// The mean and the standard deviation of the degrees of the kernel's points.
pub(super) fn degrees(lattice: &Lattice, query: Query) -> (f64, f64) {
    let seeds = &lattice.seeds[..lattice.variables() - usize::from(query.inhomogeneous)];
    let orders = || (0..seeds.len()).map(|j| Kernel::order(lattice, query, j) as f64);
    let variance: f64 = orders().map(|order| (order * order - 1.0) / 12.0).sum();
    (
        orders().map(|order| (order - 1.0) / 2.0).sum(),
        variance.sqrt(),
    )
}

struct Rounds<'c> {
    kernel: Kernel<'c>,
    variables: usize,
    /// The generators up to the degree `known`, with the homogenizer's exponent at most 1.
    divisors: Divisors<'c>,
    known: u64,
    control: &'c Control,
}

impl Rounds<'_> {
    fn find_divisors(&mut self, max_degree: u64) -> Result<()> {
        if max_degree <= self.known {
            return Ok(());
        }
        self.find_divisors(max_degree / 2)?;
        let found = Collector::new(self.variables, self.control);
        self.pass(self.known + 1..=max_degree, (false, Shard::WHOLE), &found)?;
        self.known = max_degree;
        let found = found.into_rows();
        if found.len() > 0 {
            let found = found.sorted()?;
            let _held = self.control.hold(found.bytes())?;
            self.divisors.extend(&found)?;
        }
        Ok(())
    }

    /// Reports the generators of these degrees, as far as the known divisors decide them. Returns
    /// a degree above which there is none.
    fn pass(
        &self,
        degrees: RangeInclusive<u64>,
        (inhomogeneous, shard): (bool, Shard),
        sink: &dyn Sink,
    ) -> Result<u64> {
        let (variables, decided) = (self.variables, 2 * self.known + 1);
        let (claimed, highest) = (AtomicU64::new(0), AtomicU64::new(decided));
        self.control.on_workers(&|worker| {
            let mut out = BatchWriter::new(variables, sink);
            let mut search = DivisorSearch::new(&self.divisors);
            // Neighbouring points tend to have a divisor in common, so the latest is tried first.
            // With it goes a bound on its degree, since a known generator divides itself.
            let (latest, mut latest_degree) = (&mut vector(variables)[..], u64::MAX);
            vectorize!(self.control.level(), simd => self.kernel.visit(simd, degrees.clone(), (shard, &claimed), worker,
                #[inline(always)]
                |point, degree, worker| {
                    let row = &point.as_flattened()[..variables];
                    let latest = &mut latest[..point.len()];
                    let mut exceeds = latest_degree >= degree;
                    for (&latest, &own) in latest.iter().zip(point) {
                        exceeds |= u32x8::load_array(simd, latest).simd_gt(u32x8::load_array(simd, own)).any_true();
                    }
                    let postponed = degree > decided && degree <= highest.load(Relaxed);
                    if !exceeds || postponed || inhomogeneous && row[variables - 1] == 0 {
                        return Ok(());
                    }
                    let mut cost = 10;
                    let is_divided = search.find(simd, (point, degree / 2), latest, &mut cost);
                    if is_divided {
                        latest_degree = self.known;
                    }
                    if !is_divided && degree > decided {
                        highest.fetch_max(degree, Relaxed);
                    } else if !is_divided || degree <= self.known && latest == point {
                        out.push(row, worker)?;
                    }
                    if worker.spend(cost)? {
                        out.flush(worker)?;
                    }
                    Ok(())
                },
            ))?;
            out.flush(worker)
        })?;
        Ok(highest.into_inner())
    }
}
