//! Counts the relations by degree, from the action in which equal weights are merged.
//!
//! A monomial B of the merged action has N(B) *expansions*: the ways to divide each exponent among
//! its variable's copies. The generators are the expansions of the merged generators. Take an
//! expansion b of B. Each pair of generators with product b is a component by itself. The components
//! with longer products match those of B one to one: the expansions of one product with three
//! factors or more are joined by swapping copies between two factors, which leaves a third alone.
//!
//! Summing "components less one" over all b, the number of relations is the number of all pairs of
//! generators within a block, less N(B) for each standard pair of the merged action, plus N(B) for
//! each of its longer leads. With no equal weights, every N(B) is 1.
//!
//! For example, Z/2 on three variables merges to the one generator x^2, with 6 expansions and so 21
//! pairs. The standard pair x^4 has 15 expansions, which leaves 6 relations.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};

use super::longer::Longer;
use super::pairs::{self, Pairs};
use super::table::{Factor, Probe, Table};
use crate::run::{Buffer, Control, Worker, lock, unlock};
use crate::{Action, Counts, Result};

/// The action on the distinct weights, and the number of variables that have each.
pub(super) fn merge_equal_columns(
    action: &Action,
    control: &Control,
) -> Result<(Action, Vec<u64>)> {
    // For each variable, the first that has the same weights in the rows so far.
    let (n, mut firsts) = (action.variables(), vec![0; action.variables()]);
    for i in 0..action.orders().len() {
        control.poll()?;
        let mut known = HashMap::new();
        for (j, (first, weight)) in firsts.iter_mut().zip(action.row(i)).enumerate() {
            *first = *known.entry((*first, weight)).or_insert(j);
        }
    }
    let (kept, mut copies) = (
        Vec::from_iter((0..n).filter(|&j| firsts[j] == j)),
        vec![0; n],
    );
    firsts.iter().for_each(|&first| copies[first] += 1);
    copies.retain(|&count| count > 0);
    Ok((action.on(&kept)?, copies))
}

/// Signed counts by degree.
struct Sums<'c> {
    by_degree: BTreeMap<u64, BigInt>,
    /// Holds their charge.
    memory: Buffer<'c, ()>,
}

impl<'c> Sums<'c> {
    fn new(control: &'c Control) -> Self {
        Self {
            by_degree: BTreeMap::new(),
            memory: Buffer::new(control),
        }
    }

    fn add(&mut self, degree: u64, count: BigInt) -> Result<()> {
        const BYTES_PER_DEGREE: u64 = 96;
        match self.by_degree.get_mut(&degree) {
            Some(sum) => *sum += count,
            None => {
                self.memory.charge(BYTES_PER_DEGREE + count.bits() / 8)?;
                self.by_degree.insert(degree, count);
            }
        }
        Ok(())
    }
}

/// Counts the expansions of products in one block.
struct Expansions<'a> {
    table: &'a Table<'a>,
    /// Each variable of the block that has several copies, and how many it has beyond the first.
    repeated: Vec<(usize, u64)>,
    probe: Probe,
}

impl<'a> Expansions<'a> {
    fn new(table: &'a Table, copies: &[u64]) -> Self {
        let more = table.variables.iter().map(|&x| copies[x] - 1);
        let repeated = more.enumerate().filter(|&(_, more)| more > 0).collect();
        let probe = Probe::default();
        Self {
            table,
            repeated,
            probe,
        }
    }

    /// The degree of a product, and its number of expansions, which is a product of binomials.
    fn of(&mut self, factors: &[Factor], worker: &mut Worker) -> Result<(u64, BigInt)> {
        worker.spend(50 + 2 * self.table.variables.len())?;
        self.table.multiply(&mut self.probe, factors);
        let mut count = BigUint::one();
        for &(x, more) in &self.repeated {
            let exponent = self.probe.exponents[x];
            for step in 1..=exponent.min(more) {
                count = count * (exponent.max(more) + step) / step;
                worker.spend(20 + count.bits() as usize / 8)?;
            }
        }
        Ok((self.probe.degree, count.into()))
    }
}

pub(super) fn count(tables: &[Table], copies: &[u64], control: &Control) -> Result<Counts> {
    let (next_task, reported) = (pairs::tasks(tables), AtomicU64::new(0));
    let total = Mutex::new(Sums::new(control));
    control.on_workers(&|worker| {
        let (mut pairs, mut longer) = (Pairs::new(control), Longer::new(control));
        let mut sums = Sums::new(control);
        while let Some((table, i)) = next_task() {
            let mut expansions = Expansions::new(table, copies);
            pairs.find(table, i, worker)?;
            if i == 0 {
                add_all_pairs(&mut expansions, &mut sums, worker)?;
            }
            let mut standard = pairs.standard.iter().peekable();
            while let Some(k) = standard.next() {
                let (degree, mut count) = expansions.of(&pairs::product(i, k), worker)?;
                if expansions.repeated.is_empty() {
                    let same = || standard.next_if(|&l| table.degrees[l] == table.degrees[k]);
                    count += std::iter::from_fn(same).count();
                }
                sums.add(degree, -count)?;
            }
            let mut found = pairs.leads.len() as u64;
            longer.find(table, i, &pairs, worker, &mut |lead, worker| {
                found += 1;
                let (degree, count) = expansions.of(lead, worker)?;
                sums.add(degree, count)
            })?;
            control.report(found);
            reported.fetch_add(found, Relaxed);
        }
        let total = &mut *lock(&total);
        for (degree, sum) in std::mem::take(&mut sums.by_degree) {
            worker.spend(100)?;
            total.add(degree, sum)?;
        }
        Ok(())
    })?;
    let sums = std::mem::take(&mut unlock(total).by_degree).into_iter();
    let counts = sums.filter(|(_, sum)| !sum.is_zero()).map(|(degree, sum)| {
        let count = BigUint::try_from(sum).expect("every standard pair is among all the pairs");
        (degree, count)
    });
    let counts = Counts(counts.collect());
    control.report(counts.total().to_u64().unwrap_or(u64::MAX) - reported.into_inner());
    Ok(counts)
}

/// Adds the pairs of a block's expanded generators, from their numbers by degree.
fn add_all_pairs(expansions: &mut Expansions, sums: &mut Sums, worker: &mut Worker) -> Result<()> {
    let (table, mut generators) = (expansions.table, Sums::new(sums.memory.control));
    for k in 0..table.len() {
        let (degree, count) = expansions.of(&[(k as u32, 1)], worker)?;
        generators.add(degree, count)?;
    }
    for (&low, first) in &generators.by_degree {
        let wanted = |&(&high, _): &(&u64, _)| low + high <= table.max_degree;
        for (&high, second) in generators.by_degree.range(low..).take_while(wanted) {
            worker.spend(100 + (first.bits() / 64 * second.bits() / 64) as usize)?;
            let pairs = match low == high {
                true => first * (first + 1) / 2,
                false => first * second,
            };
            sums.add(low + high, pairs)?;
        }
    }
    Ok(())
}
