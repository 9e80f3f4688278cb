//! The leads with two factors.
//!
//! A product y_i·y_k shares a generator with no other factorization, since either factor leaves just
//! the other. So it is a whole component, and its lead. With i ≤ k, it gives a relation unless it is
//! standard: that is, exactly when some generator j < i divides it.
//!
//! That happens when g_k is a multiple of the *quotient* q = max(g_j − g_i, 0). Only the minimal
//! quotients matter, and they are few: they generate the ideal (g_0, …, g_(i−1)) : g_i. A generator j
//! with no variable of g_i is left out, since it would divide the cofactor of y_i by itself.
//!
//! For example, among y^2, xy and x^2, the generator xy has the one quotient y. Its multiple xy
//! gives the lead (xy)^2, while xy·x^2 is standard.

use std::sync::Mutex;

use smallvec::{SmallVec, smallvec};

use super::set::{self, Set};
use super::table::{Divisor, Factor, Probe, Table};
use crate::Result;
use crate::run::{Buffer, Control, Worker, lock};

/// Hands out the least factors that are to be searched, to any thread: each generator of each block.
pub(super) fn tasks<'t, 'c>(
    tables: &'t [Table<'c>],
) -> impl Fn() -> Option<(&'t Table<'c>, usize)> + Sync {
    let all = (tables.iter()).flat_map(|table| (0..table.len()).map(move |i| (table, i)));
    let fits =
        |&(table, i): &(&Table, usize)| table.degrees[i] + table.lowest(i) <= table.max_degree;
    let left = Mutex::new(all.filter(fits));
    move || lock(&left).next()
}

/// The factors of y_i·y_k.
#[inline(always)]
pub(super) fn product(i: usize, k: usize) -> SmallVec<[Factor; 2]> {
    match i == k {
        true => smallvec![(i as u32, 2)],
        false => SmallVec::from_buf([(i as u32, 1), (k as u32, 1)]),
    }
}

/// The exponents of generator `j` less those of generator `i`.
#[inline(always)]
pub(super) fn difference<'t>(
    table: &'t Table,
    j: usize,
    i: usize,
) -> impl Iterator<Item = i64> + Clone + 't {
    let pairs = table.row(j).iter().zip(table.row(i));
    pairs.map(|(&a, &b)| i64::from(a) - i64::from(b))
}

/// The products of one generator i with those from i on, up to the degree that is wanted.
pub(super) struct Pairs<'c> {
    /// The k for which y_i·y_k gives a relation, and those for which it is standard.
    pub leads: Set<'c>,
    pub standard: Set<'c>,
    /// A generator j for each minimal quotient.
    pub quotients: Buffer<'c, usize>,
    earlier: Set<'c>,
    support: Vec<usize>,
    probe: Probe,
    divisor: Divisor,
}

impl<'c> Pairs<'c> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            leads: Set::new(control),
            standard: Set::new(control),
            quotients: Buffer::new(control),
            earlier: Set::new(control),
            support: Vec::new(),
            probe: Probe::default(),
            divisor: Divisor::default(),
        }
    }

    pub fn find(&mut self, table: &Table, i: usize, worker: &mut Worker) -> Result<()> {
        let (own, n) = (table.row(i), table.variables.len());
        let cofactors = table.up_to(i, table.max_degree - table.degrees[i]);
        self.support.clear();
        self.support.extend((0..n).filter(|&x| own[x] > 0));
        worker.spend(100 + n + table.len() / 64 * self.support.len())?;
        self.earlier.fill(0..i, |number, bits| {
            bits & (self.support.iter()).fold(0, |any, &x| any | table.having(x)(number))
        })?;
        self.standard.fill(cofactors.clone(), |_, bits| bits)?;
        self.quotients.truncate(0);
        while let Some(last) = self.earlier.last() {
            let j = self.least_quotient(table, i, last, worker)?;
            self.quotients.push(j)?;
            table.bound(&mut self.divisor, difference(table, j, i));
            worker.spend(4 * self.standard.words().len())?;
            (self.standard)
                .retain(|number, bits| bits & !table.multiples(&self.divisor, number, bits));
            // Another's quotient is a multiple of j's if it reaches g_j wherever g_j exceeds g_i.
            let exceeding = table.row(j).iter().zip(own);
            let exceeding = exceeding.map(|(&e, &own)| if e > own { e.into() } else { 0 });
            table.bound(&mut self.divisor, exceeding);
            (self.earlier)
                .retain(|number, bits| bits & !table.multiples(&self.divisor, number, bits));
        }
        self.leads.fill(cofactors, |_, bits| bits)?;
        self.leads.remove(&self.standard);
        Ok(())
    }

    /// Of the generators left whose quotients divide that of `j`, one with the least degree there.
    /// Its quotient is minimal, because those taken out are multiples of quotients that do not.
    fn least_quotient(
        &mut self,
        table: &Table,
        i: usize,
        j: usize,
        worker: &mut Worker,
    ) -> Result<usize> {
        let lcm = |j| {
            table
                .row(j)
                .iter()
                .zip(table.row(i))
                .map(|(a, b)| *a.max(b))
        };
        let n = table.variables.len();
        table.aim(&mut self.probe, lcm(j).map(i64::from));
        let mut least = (self.probe.degree, j);
        for &(number, bits) in self.earlier.words() {
            worker.spend(10 + n)?;
            for other in set::members(number, table.divisors(&self.probe, number, bits)) {
                worker.spend(5 + n)?;
                least = least.min((lcm(other).map(u64::from).sum(), other));
            }
        }
        Ok(least.1)
    }
}
