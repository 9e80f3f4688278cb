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

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::longer::Longer;
use super::pairs::{self, Pairs};
use super::table::{Factor, Probe, Table};
use crate::exact::Int;
use crate::run::{Control, Worker};
use crate::sink::{Tally, binomial, product};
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
    let kept = Vec::from_iter((0..n).filter(|&j| firsts[j] == j));
    let mut copies = vec![0; n];
    firsts.iter().for_each(|&first| copies[first] += 1);
    copies.retain(|&count| count > 0);
    Ok((action.on(&kept)?, copies))
}

/// Counts the expansions of products in one block.
struct Expansions<'a> {
    table: &'a Table<'a>,
    /// Each variable of the block that has several copies, and how many.
    repeated: Vec<(usize, usize)>,
    probe: Probe,
}

impl<'a> Expansions<'a> {
    fn new(table: &'a Table, copies: &[u64]) -> Self {
        let copies = table.variables.iter().map(|&x| copies[x] as usize);
        let repeated = copies.enumerate().filter(|own| own.1 > 1).collect();
        let probe = Probe::default();
        Self {
            table,
            repeated,
            probe,
        }
    }

    /// The degree of a product, and its number of expansions, which is a product of binomials.
    fn of(&mut self, factors: &[Factor], worker: &mut Worker) -> Result<(u64, Int)> {
        worker.spend(50 + 2 * self.table.variables.len())?;
        self.table.multiply(&mut self.probe, factors);
        let ways = |&(x, copies): &(usize, usize)| binomial(self.probe.exponents[x], copies);
        let count = product(self.repeated.iter().flat_map(ways), worker)?;
        Ok((self.probe.degree, count))
    }
}

pub(super) fn count(tables: &[Table], copies: &[u64], control: &Control) -> Result<Counts> {
    let (next_task, reported) = (pairs::tasks(tables), AtomicU64::new(0));
    let total = Tally::new(1, control);
    control.on_workers(&|worker| {
        let (mut pairs, mut longer) = (Pairs::new(control), Longer::new(control));
        let sums = Tally::new(1, control);
        while let Some((table, i)) = next_task() {
            let mut expansions = Expansions::new(table, copies);
            pairs.find(table, i, worker)?;
            if i == 0 {
                add_all_pairs(&mut expansions, &sums, worker)?;
            }
            let mut standard = pairs.standard.iter().peekable();
            while let Some(k) = standard.next() {
                let (degree, mut count) = expansions.of(&pairs::product(i, k), worker)?;
                if expansions.repeated.is_empty() {
                    let same = || standard.next_if(|&l| table.degrees[l] == table.degrees[k]);
                    count += Int::Word(std::iter::from_fn(same).count() as i64);
                }
                sums.add([(degree, -count)])?;
            }
            let mut found = pairs.leads.len() as u64;
            longer.find(table, i, &pairs, worker, &mut |lead, worker| {
                found += 1;
                sums.add([expansions.of(lead, worker)?])
            })?;
            control.report(found);
            reported.fetch_add(found, Relaxed);
        }
        for sum in sums.into_sums() {
            worker.spend(100)?;
            total.add([sum])?;
        }
        Ok(())
    })?;
    let counts = Counts::of(total);
    control.report(u64::try_from(counts.total()).unwrap_or(u64::MAX) - reported.into_inner());
    Ok(counts)
}

/// Adds the pairs of a block's expanded generators, from their numbers by degree.
fn add_all_pairs(
    expansions: &mut Expansions,
    sums: &Tally<u64>,
    worker: &mut Worker,
) -> Result<()> {
    let (table, tally) = (expansions.table, Tally::new(1, sums.control()));
    for k in 0..table.len() {
        tally.add([expansions.of(&[(k as u32, 1)], worker)?])?;
    }
    // What is left of the iterator keeps the counts charged.
    let mut by_degree = tally.into_sums();
    let generators = Vec::from_iter(by_degree.by_ref());
    for (i, (low, first)) in generators.iter().enumerate() {
        let wanted = |(high, _): &&(u64, Int)| low + high <= table.max_degree;
        for (high, second) in generators[i..].iter().take_while(wanted) {
            worker.spend(100 + (first.heap_bytes() * second.heap_bytes() / 256) as usize)?;
            let pairs = match low == high {
                true => first * (first + Int::ONE) / Int::Word(2),
                false => first * second,
            };
            sums.add([(low + high, pairs)])?;
        }
    }
    Ok(())
}
