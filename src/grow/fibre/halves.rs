//! Lists the monomials of one weight up to a small degree D, by meeting in the middle. In: the rows
//! of any action. Out: every such monomial, minimal or not.
//!
//! Write a monomial as its variables in ascending order, and cut it in the middle, with the odd
//! one out in the first half: x1·x3²·x4·x7 is x1·x3² times x4·x7. The second halves, of degree up to
//! D/2, go in a table by weight. Each possible first half then looks up the weight that it lacks,
//! and takes the entries that start no earlier than it ends and are as long or one shorter. Every
//! monomial has just one such cut.

use std::mem::replace;
use std::sync::Arc;

use super::polytope::Polytope;
use crate::Result;
use crate::grow::tree::{Tree, Visit};
use crate::problem::{Part, Row};
use crate::run::{Buffer, Control, Worker, mix};

/// A half is at most this long, so its weight fits an `i128`.
const LONGEST: u64 = 64;
const NONE: u32 = u32::MAX;

/// A second half: the one numbered `rest`, times a variable that comes no later than those.
#[derive(Clone, Copy)]
struct Half {
    rest: u32,
    variable: u32,
    degree: u32,
    /// Of its weight.
    hash: u32,
    /// The next in its chain of the table, which starts with no later variable.
    next: u32,
}

pub(super) struct SecondHalves<'a> {
    part: &'a Part<'a>,
    rows: &'a [Row],
    /// The weights, column by column.
    columns: Buffer<'a, i64>,
    most: usize,
    halves: Buffer<'a, Half>,
    /// The first of a chain, for each value of the hash's low bits.
    heads: Buffer<'a, u32>,
}

impl<'a> SecondHalves<'a> {
    /// The degree bound, or that of a torus row with positive weights. A caller's seeds have no rows.
    fn degree(part: &Part) -> Option<u64> {
        let (origin, firsts) = (part.origin?, &part.copies[..part.variables()]);
        let character = origin.character.filter(|_| part.query.inhomogeneous);
        let bound = |(i, &value): (usize, &i64)| {
            let least = firsts.iter().map(|c| origin.action.row(i)[c[0]]).min()?;
            (origin.action.orders()[i] == 0 && least > 0).then(|| (value.max(0) / least) as u64)
        };
        let bounds = character
            .unwrap_or(&[])
            .iter()
            .enumerate()
            .filter_map(bound);
        Some(bounds.fold(part.max_degree(), u64::min)).filter(|&most| most <= 2 * LONGEST)
    }

    /// The monomials up to this degree.
    fn count(part: &Part, degree: u64) -> f64 {
        let n = part.variables() as f64;
        (1..=degree).fold(1.0, |count, i| count * (n + i as f64) / i as f64)
    }

    /// Rough nanoseconds to make the table.
    pub fn work(part: &Part) -> f64 {
        let rows = part.origin.map_or(0, |origin| origin.action.orders().len());
        let count = Self::degree(part).map_or(0.0, |most| Self::count(part, most / 2));
        count * (50 + 6 * rows) as f64
    }

    pub fn new(polytope: &'a Polytope, control: &'a Control) -> Result<Option<Self>> {
        let (part, rows, n) = (polytope.part, &polytope.rows[..], polytope.part.variables());
        let fits = |most: &u64| Self::count(part, most / 2) < 1e9;
        let Some(most) = Self::degree(part).filter(fits) else {
            return Ok(None);
        };
        let (size, worker) = (Self::count(part, most / 2) as usize, &mut control.worker());
        let mut table = Self {
            part,
            rows,
            columns: Buffer::filled(n * rows.len(), 0, control)?,
            most: most as usize,
            halves: Buffer::new(control),
            heads: Buffer::filled(size.next_power_of_two(), NONE, control)?,
        };
        for (i, row) in rows.iter().enumerate() {
            (row.terms.iter()).for_each(|&(j, w)| table.columns[j * rows.len() + i] = w);
        }
        let (mut weight, mut rest) = (vec![0; rows.len()], 0);
        table.push(NONE, n - 1, 0, &weight)?;
        while let Some(&half) = (table.halves.get(rest)).filter(|h| u64::from(h.degree) < most / 2)
        {
            worker.spend((half.variable + half.degree) as usize * (50 + 6 * rows.len()))?;
            weight.fill(0);
            (table.variables(rest)).for_each(|j| table.add(&mut weight, 1, j));
            for j in 0..=half.variable as usize {
                table.add(&mut weight, 1, j);
                table.push(rest as u32, j, half.degree + 1, &weight)?;
                table.add(&mut weight, -1, j);
            }
            rest += 1;
        }
        table.link(worker)?;
        Ok(Some(table))
    }

    /// Chains the halves by their first variables, and then in that order by their weights.
    fn link(&mut self, worker: &mut Worker) -> Result<()> {
        let (mut firsts, mask) = (vec![NONE; self.part.variables()], self.heads.len() - 1);
        for (number, half) in (0..).zip(self.halves.iter_mut()) {
            worker.spend(2)?;
            half.next = replace(&mut firsts[half.variable as usize], number);
        }
        for mut number in firsts {
            while let Some(half) = self.halves.get_mut(number as usize) {
                worker.spend(15)?;
                let head = replace(&mut self.heads[half.hash as usize & mask], number);
                number = replace(&mut half.next, head);
            }
        }
        Ok(())
    }

    fn push(&mut self, rest: u32, variable: usize, degree: u32, weight: &[i128]) -> Result<()> {
        self.halves.push(Half {
            rest,
            variable: variable as u32,
            degree,
            hash: hash(weight),
            next: NONE,
        })
    }

    fn variables(&self, half: usize) -> impl Iterator<Item = usize> {
        let rest = |half: &&Half| self.halves.get(half.rest as usize);
        let halves = std::iter::successors(self.halves.get(half), rest);
        halves
            .filter(|half| half.degree > 0)
            .map(|half| half.variable as usize)
    }

    /// Adds `sign` times a variable's weight, keeping the finite rows reduced.
    #[inline]
    fn add(&self, sum: &mut [i128], sign: i128, variable: usize) {
        let column = &self.columns[variable * sum.len()..];
        for ((sum, &weight), row) in sum.iter_mut().zip(column).zip(self.rows) {
            let (total, order) = (*sum + sign * i128::from(weight), i128::from(row.order));
            *sum = total + order * (i128::from(total < 0) - i128::from(total >= order));
        }
    }
}

fn hash(weight: &[i128]) -> u32 {
    weight.iter().fold(0, |hash, &w| mix(hash ^ w as u64)) as u32
}

/// The tree of first halves.
pub(super) struct Halves<'a> {
    table: Arc<SecondHalves<'a>>,
    first: Vec<usize>,
    lacking: Vec<i128>,
    scratch: Vec<i128>,
}

impl<'a> Halves<'a> {
    pub fn new(table: Arc<SecondHalves<'a>>) -> Self {
        Self {
            lacking: table.rows.iter().map(|row| row.value.into()).collect(),
            first: Vec::new(),
            scratch: Vec::new(),
            table,
        }
    }
}

impl Tree for Halves<'_> {
    fn variables(&self) -> usize {
        self.table.part.lattice.variables()
    }

    fn duplicate(&self) -> Result<Self> {
        Ok(Self::new(self.table.clone()))
    }

    fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64> {
        let (table, n) = (&*self.table, self.table.part.variables());
        for j in self.first.drain(depth.saturating_sub(1)..) {
            table.add(&mut self.lacking, 1, j);
        }
        let last = self.first.last().unwrap_or(&0) + child as usize;
        if depth > 0 {
            self.first.push(last);
            table.add(&mut self.lacking, -1, last);
        }
        let (key, mut work) = (hash(&self.lacking), 40 + 8 * self.lacking.len());
        let mut next = table.heads[key as usize & (table.heads.len() - 1)] as usize;
        while let Some(half) = table
            .halves
            .get(next)
            .filter(|half| last <= half.variable as usize)
        {
            let (degree, second) = (half.degree as usize, table.variables(next));
            (next, work) = (half.next as usize, work + 8);
            let fits = (degree..=degree + 1).contains(&depth) && depth + degree <= table.most;
            if half.hash == key && fits {
                let second = smallvec::SmallVec::<[usize; 8]>::from_iter(second);
                self.scratch.clone_from(&self.lacking);
                second
                    .iter()
                    .for_each(|&j| table.add(&mut self.scratch, -1, j));
                work += 4 * degree * self.scratch.len();
                if self.scratch.iter().all(|&entry| entry == 0) && visit.wants(1) {
                    let exponents = visit.add()?;
                    exponents[n..].fill(1);
                    (self.first.iter().chain(&second)).for_each(|&j| exponents[j] += 1);
                }
            }
        }
        visit.spend(work)?;
        Ok(if depth < table.most.div_ceil(2) {
            (n - last) as u64
        } else {
            0
        })
    }
}
