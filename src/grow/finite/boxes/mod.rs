//! Growth by boxes, the best walk when the group is large and the variables are few. A lattice goes
//! in, and its generators come out, but for the pure powers.
//!
//! The [`splitter`] cuts the box below the pure powers in halves, takes the lower half first, and
//! skips whatever lies above a generator. Once a box should hold only some hundred lattice [`points`],
//! they are listed, and the [`minimal`] ones are kept.
//!
//! For Z/5 with weights (1, 2), say that [0, 4]² is cut between the first exponents 1 and 2. The
//! lower half holds (1, 2). That covers the part of the upper half from the second exponent 2 on,
//! which leaves [2, 4] × [0, 1]. Its one point, (3, 1), is the other generator.
//!
//! Nothing is missed, because only multiples of lattice points are skipped. Nothing reducible is
//! kept, because a point's divisors are in its own box or in an earlier one.
//!
//! # Characters
//!
//! Two monomials of one weight differ by a point of the lattice. So the minimal ones are the minimal
//! points of a coset, and the same walk finds them there, without listing the invariants.
//!
//! # Tasks
//!
//! Threads and [`shards`] take boxes as tasks, and share no generator. A task from `low` to `high`
//! searches from 0 to `high`, since divisors may lie below it. But to divide a point above `low`, a
//! point need only do so in the coordinates where it exceeds `low`. So the others are recorded as
//! 0, which covers far more: all that is left to search outside the task is a thin layer around it.
//! A point that is skipped this way is not missed, for whatever it divides in the task, the point
//! that covers it divides too.

mod basis;
mod columns;
mod list;
mod minimal;
mod points;
mod region;
mod sample;
mod shards;
mod splitter;
mod words;

use fearless_simd::Simd;

use crate::Result;
use crate::exact::Lattice;
use crate::monomials::degree;
use crate::problem::Query;
use crate::run::{Control, Queue, Shard, Worker, vectorize};
use crate::sink::{BatchWriter, Sink};
use minimal::Minimal;
use points::Enumerator;
use region::{Corner, Region, too_skew};
pub(super) use sample::{free_by_paths, sample, volume_near_zero};
use splitter::Splitter;

pub(super) const MAX_VARIABLES: usize = 32;

/// Times the square of the variables, the work that a box should take. From half to twice
/// this figure, the time hardly changes.
const BOX_WORK: f64 = 400.0;

/// A task that has found this many generators hands the rest of its box on as new tasks, which
/// bounds its lists.
const TASK_GENERATORS: usize = 1 << 15;

/// Finds the generators that `query` asks for, but for the pure powers.
pub(super) fn walk(
    lattice: &Lattice,
    query: Query,
    shard: Shard,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    match lattice.variables() - usize::from(query.inhomogeneous) {
        ..=8 => run::<8>(lattice, query, shard, sink, control),
        9..=16 => run::<16>(lattice, query, shard, sink, control),
        _ => run::<MAX_VARIABLES>(lattice, query, shard, sink, control),
    }
}

fn run<const N: usize>(
    lattice: &Lattice,
    query: Query,
    shard: Shard,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let variables = lattice.variables() - usize::from(query.inhomogeneous);
    let max_degree = query.max_degree - u64::from(query.inhomogeneous);
    let mut high = [0; N];
    for (j, seed) in lattice.seeds[..variables].iter().enumerate() {
        high[j] = (query.radix(j, seed.order) - 1).min(max_degree) as u32;
    }
    let (whole, size) = (Region::below(high), lattice.group_order());
    let tasks = shards::regions(whole, (size, max_degree), shard, control)?;
    search(
        lattice,
        (variables, max_degree, TASK_GENERATORS),
        tasks,
        sink,
        control,
    )
}

/// Finds the generators in `tasks`, which must be disjoint.
fn search<const N: usize>(
    lattice: &Lattice,
    (variables, max_degree, task_generators): (usize, u64, usize),
    tasks: Vec<Region<N>>,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let queue = Queue::new(tasks);
    control.on_workers(&|worker| {
        let mut search = BoxSearch::<N> {
            variables,
            max_degree,
            task_generators,
            splitter: Splitter::new(max_degree, control),
            enumerator: Enumerator::new(lattice, variables, control),
            invariants: (variables < lattice.variables())
                .then(|| Enumerator::of_invariants(lattice, variables, control)),
            volume: 100.0 * lattice.group_order(),
            target: BOX_WORK * (variables * variables) as f64,
            minimal: Minimal::new(variables, control),
            out: BatchWriter::new(lattice.variables(), sink),
        };
        queue.drain(control, |task| {
            vectorize!(control.level(), simd => search.run(simd, task, &queue, worker))?;
            search.out.flush(worker)
        })
    })
}

/// One worker's state.
struct BoxSearch<'a, const N: usize> {
    variables: usize,
    max_degree: u64,
    task_generators: usize,
    splitter: Splitter<'a, N>,
    enumerator: Enumerator<'a, N>,
    /// For the lattice itself, if the search is of a coset.
    invariants: Option<Enumerator<'a, N>>,
    /// Boxes of up to this volume are listed. A lattice with short vectors has many points in some
    /// boxes and none in far larger ones, so it follows the work that the latest boxes took.
    volume: f64,
    /// The work that is worth one reduction of the basis, and one pass over a list.
    target: f64,
    minimal: Minimal<'a, N>,
    out: BatchWriter<'a>,
}

impl<const N: usize> BoxSearch<'_, N> {
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        task: Region<N>,
        queue: &Queue<Region<N>>,
        worker: &mut Worker,
    ) -> Result<()> {
        /// A task repeats some work, so one is given away only after this many boxes.
        const BETWEEN_SPLITS: usize = 4;
        let (mut found, mut boxes) = (0, 0);
        self.splitter.start(task);
        while let Some(mut region) = self.splitter.next(simd, worker)? {
            loop {
                let volume = region.volume();
                let tried = volume <= self.volume.max(1.0);
                if tried && self.enumerator.list(&region, worker)? {
                    break;
                } else if tried {
                    self.volume = volume / 4.0;
                    self.cover_by_invariants(&region.high, worker)?;
                }
                if !self.splitter.halve(simd, &mut region, worker)? {
                    return Err(too_skew());
                }
            }
            let generators = self.keep_minimal(simd, &region, worker)?;
            let work = (self.enumerator.work + self.minimal.work) as f64;
            let fitting = region.volume() * (self.target / (work + 1.0)).min(8.0);
            self.volume = match work > self.target {
                true => self
                    .volume
                    .min((self.volume * fitting).sqrt().min(4.0 * fitting)),
                false => self.volume.max((self.volume * fitting).sqrt()),
            };

            (found, boxes) = (found + generators, boxes + 1);
            if found > self.task_generators {
                let rest = std::iter::from_fn(|| self.splitter.give_up_last());
                queue.extend(rest);
            } else if boxes >= BETWEEN_SPLITS && queue.is_wanted() {
                queue.extend(self.splitter.give_up_last());
                boxes = 0;
            }
            if worker.spend(self.minimal.work)? {
                self.out.flush(worker)?;
            }
        }
        Ok(())
    }

    /// A coset can run just outside a large box, in layers too full to search, and no point of it
    /// inside covers the box. The lattice then has short vectors. Those with no negative entry cover
    /// their multiples too, since a minimal point of the coset lies above no invariant.
    fn cover_by_invariants(&mut self, high: &Corner<N>, worker: &mut Worker) -> Result<()> {
        let Some(invariants) = &mut self.invariants else {
            return Ok(());
        };
        let largest = high.iter().fold(1, |largest, &e| e.max(largest));
        for shift in (0..=largest.ilog2()).rev() {
            if !invariants.list(&Region::below(high.map(|e| e >> shift)), worker)? {
                break;
            }
            let nonzero = invariants.points.iter().filter(|point| degree(point) > 0);
            if let Some(least) = nonzero.min_by_key(|point| degree(point)) {
                return self.splitter.cover(least);
            }
        }
        Ok(())
    }

    /// Records the listed points that nothing divides, and reports those in the task. Returns how
    /// many it reported.
    #[inline(always)]
    fn keep_minimal<S: Simd>(
        &mut self,
        simd: S,
        region: &Region<N>,
        worker: &mut Worker,
    ) -> Result<usize> {
        let (n, points, mut reported) = (self.variables, &self.enumerator.points, 0);
        let divisors = match points.offsets.len {
            0 => &[],
            _ => self.splitter.divisors(simd, &region.high)?,
        };
        for point in (self.minimal).find(simd, (region, points), divisors, self.max_degree)? {
            if self.splitter.add(point)? {
                let (row, homogenizer) = self.out.add(worker)?.split_at_mut(n);
                row.copy_from_slice(&point[..n]);
                if let Some(exponent) = homogenizer.first_mut() {
                    *exponent = 1;
                }
                reported += 1;
            }
        }
        Ok(reported)
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::super::tests::*;
    use super::*;
    use crate::monomials::divides;
    use crate::sink::Collector;

    /// Hands the rest on after `most` generators, as a task does after [`TASK_GENERATORS`].
    fn in_task(
        lattice: &Lattice,
        task: Region<8>,
        most: usize,
        control: &Control,
    ) -> Vec<Vec<u32>> {
        let found = Collector::new(lattice.variables(), control);
        let bounds = (lattice.variables(), u64::MAX, most);
        search(lattice, bounds, vec![task], &found, control).unwrap();
        found.into_rows().sorted().unwrap().iter().collect()
    }

    #[test]
    fn a_task_finds_just_the_generators_in_its_box() {
        let (mut random, mut total) = (random(3), 0);
        for orders in [&[1009][..], &[100_003], &[61, 61], &[12, 360]].repeat(6) {
            let (n, largest) = (3 + random(3) as usize, [4, 1 << 20][random(2) as usize]);
            let largest = if orders.len() == 1 { 1 << 20 } else { largest };
            let weights: Vec<_> = (0..n * orders.len())
                .map(|_| random(largest) as i64)
                .collect();
            with_lattice(orders, &weights, |lattice, control| {
                let high =
                    from_fn(|j| lattice.seeds.get(j).map_or(0, |seed| seed.order as u32 - 1));
                let whole = Region { low: [0; 8], high };
                let all = in_task(lattice, whole, usize::MAX, control);
                assert_eq!(in_task(lattice, whole, 50, control), all);
                for point in all.iter().step_by(1 + all.len() / 10) {
                    let mut task = whole;
                    for (j, &exponent) in point.iter().enumerate() {
                        task.low[j] = random(u64::from(exponent) + 1) as u32;
                        task.high[j] = high[j].min(exponent + random(300) as u32);
                    }
                    let mut expected = all.clone();
                    expected.retain(|g| divides(&task.low, g) && divides(g, &task.high));
                    assert_eq!(in_task(lattice, task, usize::MAX, control), expected);
                    assert_eq!(in_task(lattice, task, 50, control), expected);
                    total += expected.len();
                }
            });
        }
        assert!(total > 1000, "only {total} generators were in the tasks");
    }
}
