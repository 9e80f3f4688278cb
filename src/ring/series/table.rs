//! Counts the monomials of a polytope by degree, without listing them.
//!
//! A table holds how many monomials in the variables so far have each degree and lack each weight.
//! A further variable is either not used, or used once more: f(j, w) = f(j − 1, w) + f(j, w + w_j).
//! An entry is dropped once the remaining variables cannot supply what it lacks. For degree 60 and a
//! weight mod 13 the table has 61·13 entries, where the list has 635,376 monomials.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::fraction::{Polynomial, degree_of};
use crate::Result;
use crate::exact::Int;
use crate::grow::Polytope;
use crate::run::{Buffer, Control, Hold, Progress, Turn};
use crate::sink::Tally;

/// Exponents up to this size keep every sum within an `i128`.
const HIGHEST: i64 = 1 << 40;

/// What puts the entries in order, then what is lacking in each row, and then the degree.
type Key = SmallVec<[i128; 4]>;

/// The least and the greatest that some variables can supply to a row: in all, and for each unit
/// that they supply to the positive row.
#[derive(Clone, Copy)]
struct Supply([i128; 2], [i128; 2]);

pub(super) struct WeightTable<'a> {
    polytope: &'a Polytope<'a>,
    degrees: &'a [Vec<i64>],
    /// Variable by variable, each row's weight, and what that variable and the later ones supply.
    columns: Buffer<'a, (i128, Supply)>,
    positive: Option<usize>,
    /// The copies still to do, the first last: the variable of each, and the first variable after it.
    copies: Vec<(usize, usize)>,
    /// The entries that wait for the latest copy, and those that are done with it.
    waiting: BTreeMap<Key, Int>,
    done: Vec<(Key, Int)>,
    held: Hold<'a>,
    charged: u64,
}

impl<'a> WeightTable<'a> {
    /// Variables that have no degree are slack. None if an exponent may be too high.
    pub fn new(
        polytope: &'a Polytope,
        degrees: &'a [Vec<i64>],
        control: &'a Control,
    ) -> Result<Option<Self>> {
        let (part, rows, n) = (polytope.part, &polytope.rows, polytope.part.variables());
        let high = |j: usize| {
            polytope.high[j]
                .as_ref()?
                .word()
                .filter(|&high| high <= HIGHEST)
        };
        let Some(highs) = (0..n)
            .map(high)
            .collect::<Option<Vec<_>>>()
            .filter(|_| !polytope.is_empty)
        else {
            return Ok(None);
        };
        let nothing = Supply([0; 2], [i64::MAX.into(), i64::MIN.into()]);
        let mut columns = Buffer::filled((n + 1) * rows.len(), (0, nothing), control)?;
        for (i, row) in rows.iter().enumerate() {
            (row.terms.iter()).for_each(|&(j, w)| columns[j * rows.len() + i].0 = i128::from(w));
        }
        let weight = |columns: &[(i128, _)], j: usize, i: usize| columns[j * rows.len() + i].0;
        let positive = (0..rows.len())
            .find(|&i| rows[i].order == 0 && (0..n).all(|j| weight(&columns, j, i) > 0));
        for (j, i) in (0..n)
            .rev()
            .flat_map(|j| (0..rows.len()).map(move |i| (j, i)))
        {
            let (own, Supply(mut all, [least, most])) =
                (weight(&columns, j, i), columns[(j + 1) * rows.len() + i].1);
            let unit = positive.map_or(1, |p| weight(&columns, j, p));
            all[usize::from(own > 0)] += own * i128::from(highs[j]);
            columns[j * rows.len() + i].1 = Supply(
                all,
                [
                    least.min(own.div_euclid(unit)),
                    most.max(-(-own).div_euclid(unit)),
                ],
            );
        }
        let real = (0..n)
            .rev()
            .filter(|&j| part.copies[j][0] < degrees[0].len());
        let copies =
            real.flat_map(|j| (0..part.copies[j].len()).map(move |i| (j, j + usize::from(i == 0))));
        let start = rows
            .iter()
            .map(|row| row.value.into())
            .chain(degrees.iter().map(|_| 0));
        Ok(Some(Self {
            polytope,
            degrees,
            columns,
            positive,
            // The first step is of no variable.
            copies: copies.chain([(0, 0)]).collect(),
            waiting: BTreeMap::new(),
            done: vec![([0].into_iter().chain(start).collect(), Int::ONE)],
            held: Buffer::new(control),
            charged: 0,
        }))
    }

    /// Whether the variables from `first` on may supply what is lacking.
    fn is_possible(&self, key: &Key, first: usize) -> bool {
        let (rows, units) = (&self.polytope.rows, self.positive.map(|p| key[1 + p]));
        let supplies = rows
            .iter()
            .zip(&self.columns[first * rows.len()..])
            .zip(&key[1..]);
        supplies.filter(|((row, _), _)| row.order == 0).all(
            |((_, (_, Supply(all, each))), lacking)| {
                (all[0]..=all[1]).contains(lacking)
                    && units
                        .is_none_or(|units| (units * each[0]..=units * each[1]).contains(lacking))
            },
        )
    }

    pub fn advance<'c>(
        &mut self,
        turn: Turn,
        control: &'c Control,
    ) -> Result<Progress<Polynomial<'c>>> {
        let (rows, mut worker) = (&self.polytope.rows, control.worker());
        while let Some(&(j, later)) = self.copies.last() {
            let Some((key, count)) = self.waiting.pop_first() else {
                self.copies.pop();
                self.start_copy();
                continue;
            };
            let (mut next, own) = (key.clone(), self.polytope.part.copies[j][0]);
            for ((lacking, row), (weight, _)) in next[1..]
                .iter_mut()
                .zip(rows.iter())
                .zip(&self.columns[j * rows.len()..])
            {
                *lacking -= weight;
                *lacking += i128::from(*lacking < 0) * i128::from(row.order);
            }
            (next[1 + rows.len()..].iter_mut().zip(self.degrees))
                .for_each(|(sum, row)| *sum += i128::from(row[own]));
            next[0] = self.rank(&next, j);
            if self.is_possible(&next, j) {
                *self.waiting.entry(next).or_insert(Int::ZERO) += count.clone();
            }
            let each = 200 + 32 * key.len() as u64 + count.heap_bytes();
            let needed = self
                .charged
                .max(each * (2 + self.waiting.len() + self.done.len()) as u64);
            self.held
                .recharge(std::mem::replace(&mut self.charged, needed), needed)?;
            let work = 150 + 25 * key.len() + count.cost();
            if self.is_possible(&key, later) {
                self.done.push((key, count));
            }
            if worker.spend(work)? && control.work() > turn.pause {
                return Ok(Progress::again());
            }
        }
        let tally = Tally::new(self.degrees.len(), control);
        for (key, count) in self.done.drain(..) {
            worker.spend(200)?;
            let (lacking, degree) = key[1..].split_at(rows.len());
            if rows
                .iter()
                .zip(lacking)
                .all(|(row, &lacking)| row.order == 0 || lacking == 0)
            {
                tally.add([(degree_of(degree.iter().map(|&d| d.into()))?, count)])?;
            }
        }
        Polynomial::of(tally.into_sums(), control).map(Progress::Done)
    }

    /// A number that rises with each use of variable `j`, so that an entry is whole before it is
    /// passed on. No power of it is invariant, so it has a weight on some torus row.
    fn rank(&self, key: &Key, j: usize) -> i128 {
        let rows = self
            .polytope
            .rows
            .iter()
            .zip(&self.columns[j * self.polytope.rows.len()..]);
        let own = rows
            .zip(&key[1..])
            .find(|((row, column), _)| row.order == 0 && column.0 != 0);
        own.map_or(0, |((_, column), lacking)| -column.0.signum() * lacking)
    }

    fn start_copy(&mut self) {
        if let Some(&(j, _)) = self.copies.last() {
            let mut done = std::mem::take(&mut self.done);
            done.iter_mut()
                .for_each(|(key, _)| key[0] = self.rank(key, j));
            self.waiting = done.into_iter().collect();
        }
    }
}
