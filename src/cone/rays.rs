//! The extreme rays of a [`Cone`], by the double description method.
//!
//! The coordinates alone give a simplex. Then one more inequality after another is imposed. Rays
//! that break it go, and each is replaced by its combinations with the adjacent rays that keep it.
//! Every ray of the smaller cone is an old one, or lies on an old edge, so none is missed.

use super::facets::Cone;
use crate::Result;
use crate::exact::BitSet;
use crate::exact::Int;
use crate::run::{Buffer, Control, Progress, Turn, Worker};

/// The least lattice point of a ray.
pub(crate) struct Ray {
    /// Its coordinates in the seeds, and then its *exponents*: the cone's own coordinates, and the
    /// values of its equations.
    entries: Vec<Int>,
    dimension: usize,
    /// The exponents that are 0.
    zeros: BitSet,
}

impl Ray {
    fn new(entries: Vec<Int>, dimension: usize) -> Self {
        Self {
            zeros: BitSet::of(entries[dimension..].iter().map(|e| *e == 0)),
            entries,
            dimension,
        }
    }

    pub fn coordinates(&self) -> &[Int] {
        &self.entries[..self.dimension]
    }

    pub fn exponents(&self) -> &[Int] {
        &self.entries[self.dimension..]
    }

    fn bytes(&self) -> u64 {
        self.entries.iter().map(|x| 20 + x.heap_bytes()).sum()
    }
}

/// For each exponent, the rays on which it is 0.
pub(super) fn zeros(rays: &[Ray]) -> Vec<BitSet> {
    let mut zeros = vec![BitSet::of(rays.iter().map(|_| false)); rays[0].exponents().len()];
    for (i, ray) in rays.iter().enumerate() {
        ray.zeros.members().for_each(|j| zeros[j].insert(i));
    }
    zeros
}

pub(super) struct DoubleDescription<'c> {
    rays: Buffer<'c, Ray>,
    /// The exponents whose inequality has been imposed, and on how many rays each is negative.
    imposed: BitSet,
    negatives: Vec<usize>,
}

impl<'c> DoubleDescription<'c> {
    /// The seeds are triangular in the coordinates, so each of the first rays needs only those before it.
    pub fn new(cone: &Cone, control: &'c Control) -> Result<Self> {
        let (dimension, worker) = (cone.free.len(), &mut control.worker());
        let width = dimension + cone.equations.len();
        let mut this = Self {
            rays: Buffer::new(control),
            imposed: BitSet::of((0..width).map(|j| j < dimension)),
            negatives: vec![0; width],
        };
        for i in 0..dimension {
            let (mut entries, seed) = (vec![Int::ZERO; 2 * dimension], || cone.lattice.entries(i));
            seed().for_each(|(j, entry)| entries[dimension + j] = entry);
            entries.extend(cone.equations.iter().map(|e| e.at(seed()) / &e.lead));
            entries[i] = Int::ONE;
            worker.spend(10 * width * seed().count())?;
            let mut ray = Ray::new(entries, dimension);
            for (j, earlier) in this.rays.iter().enumerate() {
                if ray.exponents()[j] != 0 {
                    ray = cancel(earlier, &ray, j, worker)?;
                }
            }
            this.push(ray)?;
        }
        Ok(this)
    }

    fn push(&mut self, ray: Ray) -> Result<()> {
        for (count, exponent) in self.negatives.iter_mut().zip(ray.exponents()) {
            *count += usize::from(*exponent < 0);
        }
        self.rays.charge(ray.bytes())?;
        self.rays.push(ray)
    }

    /// Imposes the inequality that cuts off the most rays, again and again.
    pub fn advance(&mut self, turn: Turn) -> Result<Progress<Buffer<'c, Ray>>> {
        let control = self.rays.control;
        while let Some((j, 1..)) = self.negatives.iter().enumerate().max_by_key(|pair| pair.1) {
            match control.attempt(turn, || self.impose(j, &mut control.worker()))? {
                Progress::Paused(outlook) => return Ok(Progress::Paused(outlook)),
                _ if control.work() > turn.pause => return Ok(Progress::again()),
                _ => {}
            }
        }
        // Short rays as the first apexes keep the simplices small.
        (self.rays).sort_by_cached_key(|ray| ray.exponents().iter().cloned().sum::<Int>());
        Ok(Progress::Done(std::mem::replace(
            &mut self.rays,
            Buffer::new(control),
        )))
    }

    /// If the turn ends first, nothing changes.
    fn impose(&mut self, j: usize, worker: &mut Worker) -> Result<()> {
        let (rays, d) = (&self.rays, self.rays[0].dimension);
        worker.spend(rays.len() * (40 + 4 * d + self.negatives.len() / 4))?;
        let with = |sign| {
            rays.iter()
                .filter(move |ray| ray.exponents()[j].sign() == sign)
        };
        let (zeros, all) = (zeros(rays), BitSet::of(rays.iter().map(|_| true)));
        let (positive, mut fresh) = (Vec::from_iter(with(1)), Buffer::new(rays.control));
        for b in with(-1) {
            worker.spend(positive.len() * (3 + 2 * self.imposed.words()))?;
            let facets = b.zeros.clone().meet(&self.imposed);
            for a in positive.iter().filter(|a| a.zeros.common(&facets) + 2 >= d) {
                // Two rays are adjacent when no third is on every facet that both are on.
                worker.spend(30 + d * (3 + all.words() / 2))?;
                let shared = facets.clone().meet(&a.zeros);
                let face = shared
                    .members()
                    .fold(all.clone(), |face, k| face.meet(&zeros[k]));
                if face.common(&all) == 2 {
                    let ray = cancel(a, b, j, worker)?;
                    fresh.charge(ray.bytes())?;
                    fresh.push(ray)?;
                }
            }
        }
        let freed = with(-1).map(Ray::bytes).sum();
        for (k, exponent) in with(-1).flat_map(|ray| ray.exponents().iter().enumerate()) {
            self.negatives[k] -= usize::from(*exponent < 0);
        }
        self.rays.retain(|ray| ray.exponents()[j] >= 0);
        self.rays.recharge(freed, 0)?;
        self.imposed.insert(j);
        fresh
            .into_vec()
            .into_iter()
            .try_for_each(|ray| self.push(ray))
    }
}

/// The least combination of `a` and a positive multiple of `b` that is zero at `j`, where `a` is positive.
fn cancel(a: &Ray, b: &Ray, j: usize, worker: &mut Worker) -> Result<Ray> {
    let (x, y) = (&a.exponents()[j], &b.exponents()[j]);
    worker.spend(200 + 3 * x.cost() * a.entries.len())?;
    let (x, y) = (x / x.gcd(y), y / x.gcd(y));
    let mut sum = vec![Int::ZERO; a.entries.len()];
    for ((sum, a), b) in sum.iter_mut().zip(&a.entries).zip(&b.entries) {
        let words =
            || (x.word()?.checked_mul(b.word()?)?).checked_sub(y.word()?.checked_mul(a.word()?)?);
        *sum = words().map_or_else(|| &x * b - &y * a, Int::Word);
    }
    let common = Int::content(&sum[..a.dimension]);
    if common != 1 {
        sum.iter_mut().for_each(|entry| *entry = &*entry / &common);
    }
    Ok(Ray::new(sum, a.dimension))
}
