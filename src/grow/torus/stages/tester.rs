//! Tests the products of one degree, and starts a family for each that is free.

use fearless_simd::Simd;

use super::factors::{Finder, TorusFactors};
use super::state::Stages;
use super::table::{KeyTable, hash};
use super::waiting::{Family, RunWriter};
use crate::Result;
use crate::monomials::{Vector, vector};
use crate::run::{Worker, lock};
use crate::sink::{BatchWriter, Sink};

/// One worker's state. It must be finished.
pub(super) struct Tester<'a, 'c> {
    stages: &'a Stages<'c>,
    factors: &'a TorusFactors<'c>,
    /// For each of the factors' degrees, the free products that are so much lower.
    lower: Vec<Option<&'a KeyTable<'c>>>,
    finder: Finder<'a, 'c>,
    /// The exponents of the family's own product, and the key of the product in question.
    parent: Vector,
    key: Vec<u64>,
    /// The divisors that have its first variable, and where the search for each quotient starts.
    divisors: Vec<usize>,
    searches: Vec<(&'a KeyTable<'c>, usize, usize)>,
    /// The family's factors that are left, and those of a new family.
    left: Vec<u64>,
    inherited: Vec<u64>,
    /// The free products that have not been handed over, each as its key and its set.
    fresh: Vec<u64>,
    later: RunWriter<'a, 'c>,
    out: BatchWriter<'a>,
}

impl<'a, 'c> Tester<'a, 'c> {
    pub fn new(stages: &'a Stages<'c>, sink: &'a dyn Sink) -> Self {
        let (factors, n) = (&stages.factors, stages.factors.variables());
        let lower = |step: &u64| stages.free.get(&stages.degree.checked_sub(*step)?);
        Self {
            stages,
            factors,
            lower: factors.steps.iter().map(lower).collect(),
            finder: Finder::new(factors),
            parent: vector(n),
            key: Vec::new(),
            divisors: Vec::new(),
            searches: Vec::new(),
            left: Vec::new(),
            inherited: Vec::new(),
            fresh: Vec::new(),
            later: RunWriter::new(&stages.waiting, stages.control),
            out: BatchWriter::new(n, sink),
        }
    }

    /// Tests the family's products of this degree. Its later ones wait again.
    #[inline(always)]
    pub fn test<S: Simd>(&mut self, simd: S, family: Family, worker: &mut Worker) -> Result<()> {
        let (factors, n, own) = (self.factors, self.factors.variables(), hash(family.key));
        let (earlier, untested) = family.factors.split_at(family.tested);
        let step = factors.degree(untested[0]);
        let (now, later) =
            untested.split_at(untested.partition_point(|&g| factors.degree(g) == step));
        let (mut left, start) = (std::mem::take(&mut self.left), self.fresh.len());
        factors.unpack(family.key, &mut self.parent);
        left.clear();
        left.extend(earlier);
        for g in now.iter().map(|&g| g as usize) {
            worker.spend(40 + n + std::mem::take(&mut self.finder.work))?;
            self.finder.multiply(simd, &self.parent, g);
            match (
                self.union(simd, (family.key, own), g),
                factors.sum(family.weight, g),
            ) {
                (Some(_), 0) => self
                    .out
                    .push(&self.finder.product.as_flattened()[..n], worker)?,
                (Some(set), weight) if set >> weight & 1 == 0 => {
                    self.fresh.extend(&self.key);
                    self.fresh.push(set | factors.differences(weight, set));
                    left.push(g as u64);
                }
                _ => {}
            }
        }
        let tested = left.len();
        left.extend(later);
        let free = self.fresh[start..].chunks_exact(factors.words + 1);
        for (entry, &h) in free.zip(&left[earlier.len()..]) {
            let (key, set) = (&entry[..factors.words], entry[factors.words]);
            let weight = factors.sum(family.weight, h as usize);
            // A factor that cancels the weight of a proper divisor makes an invariant divisor.
            let allowed = factors.differences(0, !set | 1 << weight);
            let pairs = self.finder.pairs(simd, h as usize);
            self.inherited.clear();
            let is_pair = |g: u64| g <= h && pairs[g as usize / 64] >> (g % 64) & 1 == 1;
            let is_allowed = |g: u64| allowed >> factors.weights[g as usize] & 1 == 1;
            self.inherited
                .extend(left.iter().filter(|&&g| is_pair(g) && is_allowed(g)));
            let new = Family {
                key,
                weight,
                factors: &self.inherited,
                tested: 0,
            };
            self.stages
                .postpone(new, self.stages.degree, &mut self.later)?;
            worker.spend(150 + 2 * left.len() + std::mem::take(&mut self.finder.work))?;
        }
        let rest = Family {
            factors: &left,
            tested,
            ..family
        };
        self.stages
            .postpone(rest, self.stages.degree - step, &mut self.later)?;
        self.left = left;
        worker.spend(40 + n + family.factors.len()).map(drop)
    }

    /// The union of the sets of the product's quotients, if all are free and `first` is its first factor.
    #[inline(always)]
    fn union<S: Simd>(
        &mut self,
        simd: S,
        (parent, hash): (&[u64], u64),
        first: usize,
    ) -> Option<u64> {
        let (factors, hash) = (self.factors, hash.wrapping_add(self.factors.hashes[first]));
        self.divisors.clear();
        let earlier = self.finder.divisor(simd, |g| {
            self.divisors.push(g);
            g < first
        });
        earlier.is_none().then_some(())?;
        // A product that fails does so soonest by the divisors that are least like the first.
        self.searches.clear();
        for &g in self.divisors.iter().rev() {
            let table = self.lower[factors.step[g] as usize]?;
            self.searches
                .push((table, table.home(hash.wrapping_sub(factors.hashes[g]))?, g));
        }
        self.finder.work += 30 * self.searches.len();
        // In a loop this tight, the cache misses overlap.
        let touched = self.searches.iter().map(|search| search.0.touch(search.1));
        std::hint::black_box(touched.fold(0, |all, word| all ^ word));
        self.key.clear();
        self.key
            .extend(parent.iter().zip(factors.key(first)).map(|(a, b)| a + b));
        self.searches.iter().try_fold(0, |set, &(table, home, g)| {
            let quotient = || {
                self.key
                    .iter()
                    .zip(factors.key(g))
                    .map(|(a, b)| a.wrapping_sub(*b))
            };
            Some(set | table.get(quotient, home)?)
        })
    }

    pub fn hand_over(&mut self) -> Result<()> {
        lock(&self.stages.fresh).extend(self.fresh.drain(..))
    }

    pub fn finish(mut self, worker: &mut Worker) -> Result<()> {
        self.later.finish();
        self.out.flush(worker)
    }
}
