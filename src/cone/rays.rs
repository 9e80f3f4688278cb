//! The extreme rays of a [`Cone`], by the double description method.
//!
//! The coordinates alone give a simplex. Then one more inequality after another is imposed. Rays
//! that break it go, and each is replaced by its combinations with the adjacent rays that keep it.
//! Every ray of the smaller cone is an old one, or lies on an old edge, so none is missed.

use super::facets::Cone;
use super::set::BitSet;
use crate::exact::Int;
use crate::run::{Buffer, Control, Progress, Turn, Worker};
use crate::{Result, limits};

/// The least lattice point of each ray: its coordinates in the seeds, and then its *exponents*,
/// which are the cone's coordinates and the values of its equations.
pub(crate) struct Rays<'c> {
    rays: Buffer<'c, Vec<Int>>,
    pub dimension: usize,
}

impl Rays<'_> {
    pub fn len(&self) -> usize {
        self.rays.len()
    }

    pub fn exponents(&self, ray: usize) -> &[Int] {
        &self.rays[ray][self.dimension..]
    }

    /// The coordinates of each ray in the seeds.
    pub fn coordinates(&self) -> Result<Vec<Vec<i64>>> {
        let small = |ray: &Vec<Int>| ray[..self.dimension].iter().map(Int::word).collect();
        let all: Option<_> = self.rays.iter().map(small).collect();
        all.ok_or_else(limits::width_error)
    }

    /// The rays on which an exponent is 0.
    pub(super) fn zeros(&self, j: usize) -> BitSet {
        BitSet::of((0..self.len()).map(|ray| self.exponents(ray)[j] == 0))
    }

    fn push(&mut self, ray: Vec<Int>) -> Result<()> {
        self.rays.charge(bytes(&ray))?;
        self.rays.push(ray)
    }
}

/// With room for its bits and its coordinates in words.
fn bytes(ray: &[Int]) -> u64 {
    64 + ray.iter().map(|x| 24 + x.heap_bytes()).sum::<u64>()
}

pub(crate) struct DoubleDescription<'c> {
    rays: Rays<'c>,
    /// The exponents whose inequality has been imposed, and those that wait.
    imposed: Vec<usize>,
    waiting: Vec<usize>,
}

impl<'c> DoubleDescription<'c> {
    /// The seeds are triangular in the coordinates, so each of the first rays needs only those before it.
    pub fn new(cone: &Cone, control: &'c Control) -> Result<Self> {
        let (dimension, mut worker) = (cone.free.len(), control.worker());
        let mut rays = Rays {
            rays: Buffer::new(control),
            dimension,
        };
        for i in 0..dimension {
            let (mut ray, seed) = (vec![Int::ZERO; 2 * dimension], || cone.lattice.entries(i));
            seed().for_each(|(j, entry)| ray[dimension + j] = entry);
            ray.extend(cone.equations.iter().map(|e| e.at(seed()) / &e.lead));
            ray[i] = Int::ONE;
            worker.spend(10 * ray.len() * seed().count())?;
            for (j, earlier) in (dimension..).zip(rays.rays.iter()) {
                if ray[j] != 0 {
                    ray = cancel(earlier, &ray, (j, dimension), &mut worker)?;
                }
            }
            rays.push(ray)?;
        }
        Ok(Self {
            rays,
            imposed: (0..dimension).collect(),
            waiting: (dimension..dimension + cone.equations.len()).collect(),
        })
    }

    pub fn advance(&mut self, turn: Turn) -> Result<Progress<Rays<'c>>> {
        let control = self.rays.rays.control;
        while !self.waiting.is_empty() {
            match control.attempt(turn, || self.impose(&mut control.worker()))? {
                Progress::Paused(outlook) => return Ok(Progress::Paused(outlook)),
                _ if control.work() > turn.pause => return Ok(Progress::again()),
                _ => {}
            }
        }
        let (dimension, mut rays) = (self.rays.dimension, Buffer::new(control));
        std::mem::swap(&mut rays, &mut self.rays.rays);
        // Short rays as the first apexes keep the simplices small.
        rays.sort_by_cached_key(|ray| ray[dimension..].iter().cloned().sum::<Int>());
        Ok(Progress::Done(Rays { rays, dimension }))
    }

    /// Imposes the inequality that cuts off the most rays. If the turn ends first, nothing changes.
    fn impose(&mut self, worker: &mut Worker) -> Result<()> {
        let (rays, imposed) = (&self.rays, &self.imposed);
        worker.spend(3 * rays.len() * (self.waiting.len() + 2 * imposed.len()))?;
        let with =
            |j: usize, sign| (0..rays.len()).filter(move |&i| rays.exponents(i)[j].sign() == sign);
        let places = 0..self.waiting.len();
        let place = places.max_by_key(|&place| with(self.waiting[place], -1).count());
        let (place, d) = (place.expect("an inequality waits"), rays.dimension);
        let j = self.waiting[place];
        // The facets of each ray, and the rays of each facet.
        let facets = |i| BitSet::of(imposed.iter().map(|&k| rays.exponents(i)[k] == 0));
        let facets: Vec<_> = (0..rays.len()).map(facets).collect();
        let zeros: Vec<_> = imposed.iter().map(|&k| rays.zeros(k)).collect();
        let (all, positive) = (
            BitSet::of(facets.iter().map(|_| true)),
            Vec::from_iter(with(j, 1)),
        );
        let mut fresh = Buffer::new(rays.rays.control);
        for b in with(j, -1) {
            worker.spend(4 * positive.len())?;
            for &a in positive
                .iter()
                .filter(|&&a| facets[a].common(&facets[b]) + 2 >= d)
            {
                // Two rays are adjacent when no third is on every facet that both are on.
                worker.spend(30 + d * (3 + all.words() / 2))?;
                let shared = facets[a].clone().meet(&facets[b]);
                let face = shared
                    .members()
                    .fold(all.clone(), |face, k| face.meet(&zeros[k]));
                if face.common(&all) == 2 {
                    let ray = cancel(&rays.rays[a], &rays.rays[b], (d + j, d), worker)?;
                    fresh.charge(bytes(&ray))?;
                    fresh.push(ray)?;
                }
            }
        }
        let freed = with(j, -1).map(|i| bytes(&rays.rays[i])).sum();
        self.rays.rays.retain(|ray| ray[d + j] >= 0);
        self.rays.rays.recharge(freed, 0)?;
        self.imposed.push(self.waiting.swap_remove(place));
        (fresh.into_vec().into_iter()).try_for_each(|ray| self.rays.push(ray))
    }
}

/// The least combination of `a` and a positive multiple of `b` that is zero at `j`, where `a` is positive.
fn cancel(
    a: &[Int],
    b: &[Int],
    (j, dimension): (usize, usize),
    worker: &mut Worker,
) -> Result<Vec<Int>> {
    worker.spend(200 + 2 * a[j].cost() * a.len())?;
    let mut sum: Vec<_> = a
        .iter()
        .zip(b)
        .map(|(x, y)| &a[j] * y - &b[j] * x)
        .collect();
    let common = (sum[..dimension].iter()).fold(Int::ZERO, |all, x| all.gcd(x));
    if common != 1 {
        sum.iter_mut().for_each(|entry| *entry = &*entry / &common);
    }
    Ok(sum)
}
