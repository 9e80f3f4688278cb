//! Growth in two stages: the torus first, and then a small finite group. In: the action's rows.
//! Out: its generators.
//!
//! Call the generators of the torus alone *factors*. A product of them is *free* if no invariant of
//! the whole group but 1 divides it. A generator is a free product times a factor, so the free
//! products are found by degree, and nothing is paired with anything but a factor.
//!
//! **Each product is made once**, as the first factor that divides it times the rest. Factors are in
//! order of their first variable, so the first is among those that have the product's own.
//!
//! **Each is tested by a few lookups.** A free product is kept with the set of finite weights of the
//! products that divide it. If z = a·b, then a or b has z's first variable, and so has a factor g
//! that has it. So z is free, or a generator, only if every such z/g is free. Then their sets have
//! the weight of one of a and b, for every way to split z. It is a generator if its weight is 0, and
//! otherwise it is free just when its weight is in none of those sets.

mod factors;
mod table;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fearless_simd::Simd;

use crate::exact::{Group, Int};
use crate::grow::walker::{Solve, Walker, undivided};
use crate::problem::{Part, Row};
use crate::run::{Buffer, Control, Outlook, Progress, Shard, Turn, Worker, lock, vectorize};
use crate::sink::{BatchWriter, Collector, Sink};
use crate::{Action, Result};
use factors::{Finder, TorusFactors};
use table::{KeyTable, hash};

/// A set of weights is one word.
const LARGEST_GROUP: usize = 64;
/// Products that a worker claims at a time.
const RUN: usize = 256;

/// None unless the action has finite rows of small orders.
pub(super) fn walker<'a>(
    part: &'a Part<'a>,
    solve: Solve,
    control: &'a Control,
) -> Result<Option<Walker<'a>>> {
    let (rows, n) = (part.rows(control)?, part.variables());
    let dense = |row: &Row| {
        let mut weights = vec![0; n];
        row.terms.iter().for_each(|&(j, w)| weights[j] = w);
        weights
    };
    let finite = rows.iter().filter(|row| row.order > 0);
    let size: f64 = finite.clone().map(|row| row.order as f64).product();
    if part.query.inhomogeneous || !(2.0..=LARGEST_GROUP as f64).contains(&size) {
        return Ok(None);
    }
    let congruences = finite.map(|row| {
        (
            Int::Word(row.order as i64),
            dense(row).into_iter().map(Int::Word).collect(),
        )
    });
    let group = Group::new(congruences.collect(), n).expect("the group is small");
    let tori = Vec::from_iter(rows.iter().filter(|row| row.order == 0).map(dense));
    let lattice = Action::from_rows(&vec![0; tori.len()], &tori)?.lattice(None, control)?;
    let (held, mut found, mut stages) = (control.hold(lattice.bytes())?, None, None::<Stages>);
    Ok(Some(undivided(move |turn, sink| {
        if let Some(rows) = found.take() {
            let factors = TorusFactors::new(rows, &group, control)?;
            stages = Some(Stages::new(factors, part.query.max_degree, control)?);
        }
        if let Some(stages) = &mut stages {
            return stages.advance(turn, sink);
        }
        let rows = Collector::new(n, control);
        let grow = || solve((&lattice, n), part.query, Shard::WHOLE, &rows, control);
        held.control.attempt(turn, grow)?.and_then(|()| {
            let pairs = (found.insert(rows.into_rows()).len() as f64).powi(2) / 2.0;
            Ok(Progress::Paused(Some(Outlook::AtLeast(40.0 * pairs))))
        })
    })))
}

/// Products, each as its key and one more word.
type Products<'c> = Buffer<'c, u64>;

struct Stages<'c> {
    factors: TorusFactors<'c>,
    max_degree: u64,
    /// The products to test, with the factor that they were made by and their weights: those of later degrees, and of this one.
    waiting: Mutex<BTreeMap<u64, Products<'c>>>,
    current: Products<'c>,
    degree: u64,
    claimed: AtomicUsize,
    /// The free products with their sets: those of this degree, and of the few before it.
    fresh: Mutex<Products<'c>>,
    free: BTreeMap<u64, KeyTable<'c>>,
}

impl<'c> Stages<'c> {
    fn new(factors: TorusFactors<'c>, max_degree: u64, control: &'c Control) -> Result<Self> {
        let (mut waiting, mut one) = (BTreeMap::new(), Buffer::filled(factors.words, 0, control)?);
        one.push(1)?;
        for g in 0..factors.degrees.len() {
            let list = waiting
                .entry(factors.degrees[g])
                .or_insert_with(|| Buffer::new(control));
            list.extend(factors.key(g).iter().copied())?;
            list.push((g * LARGEST_GROUP) as u64 + u64::from(factors.weights[g]))?;
        }
        Ok(Self {
            factors,
            max_degree,
            waiting: Mutex::new(waiting),
            current: Buffer::new(control),
            degree: 0,
            claimed: AtomicUsize::new(0),
            fresh: Mutex::new(one),
            free: BTreeMap::new(),
        })
    }

    fn advance(&mut self, turn: Turn, sink: &dyn Sink) -> Result<Progress<()>> {
        let (control, width) = (self.current.control, self.factors.words + 1);
        let prepare = |this: &mut &mut Self, worker: &mut Worker| {
            Ok(control.work() <= turn.pause
                && (this.has_unclaimed() || this.next_degree(worker)?))
        };
        control.stages(&mut *self, prepare, |this, worker| {
            let mut tester = Tester::new(this, sink);
            let claim = || {
                (control.work() <= turn.pause).then(|| this.claimed.fetch_add(RUN * width, Relaxed))
            };
            for start in std::iter::from_fn(claim).take_while(|&start| start < this.current.len()) {
                let run = this.current[start..].chunks_exact(width).take(RUN);
                vectorize!(control.level(), simd => {
                    for product in run {
                        tester.test(simd, product, worker)?;
                    }
                    tester.hand_over()
                })?;
            }
            tester.out.flush(worker)
        })?;
        Ok(
            match self.has_unclaimed() || !lock(&self.waiting).is_empty() {
                true => Progress::again(),
                false => Progress::Done(()),
            },
        )
    }

    fn has_unclaimed(&self) -> bool {
        self.claimed.load(Relaxed) < self.current.len()
    }

    /// Says whether there is one.
    fn next_degree(&mut self, worker: &mut Worker) -> Result<bool> {
        let Some((degree, products)) = lock(&self.waiting).pop_first() else {
            return Ok(false);
        };
        (self.current, self.claimed) = (products, AtomicUsize::new(0));
        let fresh = std::mem::replace(&mut *lock(&self.fresh), Buffer::new(self.current.control));
        self.free = self
            .free
            .split_off(&degree.saturating_sub(self.factors.max_degree));
        self.free.insert(
            self.degree,
            KeyTable::new(&fresh, self.factors.words, worker)?,
        );
        self.degree = degree;
        Ok(true)
    }
}

/// One worker's state, within one degree.
struct Tester<'a, 'c> {
    stages: &'a Stages<'c>,
    /// For each of the factors' degrees, the free products that are so much lower, and the products
    /// so much higher that this worker has made.
    lower: Vec<Option<&'a KeyTable<'c>>>,
    higher: Vec<Vec<u64>>,
    fresh: Vec<u64>,
    finder: Finder<'a, 'c>,
    divisors: Vec<usize>,
    out: BatchWriter<'a>,
}

impl<'a, 'c> Tester<'a, 'c> {
    fn new(stages: &'a Stages<'c>, sink: &'a dyn Sink) -> Self {
        let (factors, n) = (&stages.factors, stages.factors.variables());
        let lower = |step: &u64| stages.free.get(&stages.degree.checked_sub(*step)?);
        Self {
            stages,
            lower: factors.steps.iter().map(lower).collect(),
            higher: vec![Vec::new(); factors.steps.len()],
            fresh: Vec::new(),
            finder: Finder::new(factors),
            divisors: Vec::new(),
            out: BatchWriter::new(n, sink),
        }
    }

    #[inline(always)]
    fn test<S: Simd>(&mut self, simd: S, product: &[u64], worker: &mut Worker) -> Result<()> {
        let (factors, n) = (&self.stages.factors, self.stages.factors.variables());
        let (key, last) = (&product[..factors.words], product[factors.words] as usize);
        let (first, weight) = (last / LARGEST_GROUP, last % LARGEST_GROUP);
        worker.spend(2 * n + std::mem::take(&mut self.finder.work))?;
        factors.unpack(key, &mut self.finder.product);
        self.divisors.clear();
        let earlier = self.finder.divisor(simd, |g| {
            self.divisors.push(g);
            g < first
        });
        let Some(set) = earlier.is_none().then(|| self.union(key)).flatten() else {
            return Ok(());
        };
        if weight == 0 {
            return self
                .out
                .push(&self.finder.product.as_flattened()[..n], worker);
        } else if set >> weight & 1 == 1 {
            return Ok(());
        }
        let set = set | factors.differences(weight, set);
        self.fresh.extend(key.iter().chain([&set]));
        // With a factor that cancels the weight of a proper divisor, it would be neither.
        let allowed = factors.differences(0, !set | 1 << weight);
        for g in self.finder.partners(simd, first) {
            if allowed >> factors.weights[g] & 1 == 1 {
                let next = &mut self.higher[factors.step[g] as usize];
                next.extend(key.iter().zip(factors.key(g)).map(|(a, b)| a + b));
                next.push((g * LARGEST_GROUP) as u64 + factors.sum(weight, g));
            }
        }
        worker.spend(300).map(drop)
    }

    /// The union of the quotients' sets, if all are free. Most products fail, and soonest by the
    /// divisors that are least like the first.
    #[inline(always)]
    fn union(&mut self, key: &[u64]) -> Option<u64> {
        let (factors, own, mut set) = (&self.stages.factors, hash(key), 0);
        for some in self.divisors.rchunks(4) {
            self.finder.work += 120;
            let mut searches = [None; 4];
            for (search, &g) in searches.iter_mut().zip(some) {
                let table = self.lower[factors.step[g] as usize]?;
                *search = Some((table, table.home(own.wrapping_sub(factors.hashes[g])), g));
            }
            // In a loop this tight, the cache misses overlap.
            let touched = searches
                .iter()
                .flatten()
                .map(|search| search.0.touch(search.1));
            std::hint::black_box(touched.fold(0, |all, word| all ^ word));
            for &(table, home, g) in searches.iter().flatten() {
                set |= table.get(
                    || {
                        key.iter()
                            .zip(factors.key(g))
                            .map(|(a, b)| a.wrapping_sub(*b))
                    },
                    home,
                )?;
            }
        }
        Some(set)
    }

    fn hand_over(&mut self) -> Result<()> {
        let Stages {
            factors,
            degree,
            current,
            ..
        } = self.stages;
        lock(&self.stages.fresh).extend(self.fresh.drain(..))?;
        let mut waiting = lock(&self.stages.waiting);
        for (step, products) in factors.steps.iter().zip(&mut self.higher) {
            let products = products.drain(..);
            if products.len() > 0 && degree + step <= self.stages.max_degree {
                waiting
                    .entry(degree + step)
                    .or_insert_with(|| Buffer::new(current.control))
                    .extend(products)?;
            }
        }
        Ok(())
    }
}
