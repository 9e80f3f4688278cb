//! The elements between two lifts, each as its nonzero exponents on all the variables.

use std::sync::Mutex;

use num_traits::ToPrimitive;

use super::completion::Completion;
use crate::exact::Equation;
use crate::monomials::Rows;
use crate::run::{Buffer, Control, Worker, lock};
use crate::sink::Batch;
use crate::{Result, limits};

/// A variable and its exponent, in one word. Of an exponent that is far past the limit, only the sign
/// matters, so it is cut to fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Term(i64);

impl Term {
    const BITS: u32 = 2 + limits::VARIABLES.ilog2();

    fn new(variable: usize, exponent: i128) -> Self {
        let most = i128::from(i64::MAX >> Self::BITS);
        Self((exponent.clamp(-most, most) as i64) << Self::BITS | variable as i64)
    }

    pub fn variable(self) -> usize {
        self.0 as usize % (1 << Self::BITS)
    }

    pub fn exponent(self) -> i64 {
        self.0 >> Self::BITS
    }
}

/// An *element* is the nonzero exponents of a lattice point, by ascending variable.
pub(super) fn exponent(element: &[Term], variable: usize) -> i64 {
    let place = element.binary_search_by_key(&variable, |term| term.variable());
    place.map_or(0, |place| element[place].exponent())
}

/// Works out the pivots of a point from its free variables.
pub(super) struct Solver {
    /// For each free variable, its own unit and its coefficient in each pivot's equation.
    columns: Vec<Vec<(usize, i64)>>,
    /// The pivots whose equations have another coefficient than 1 for them.
    leads: Vec<(usize, i64)>,
}

impl Solver {
    /// None if a number is wider than a word.
    pub fn new(equations: &[Equation], variables: usize) -> Option<Self> {
        let mut columns = Vec::from_iter((0..variables).map(|j| vec![(j, 1)]));
        let mut leads = Vec::new();
        for Equation { pivot, lead, terms } in equations {
            columns[*pivot].clear();
            leads.extend((*lead != 1).then_some((*pivot, lead.word()?)));
            for (j, coefficient) in terms {
                columns[*j].push((*pivot, coefficient.word()?));
            }
        }
        Some(Self { columns, leads })
    }

    /// Hands `each` the whole of every point in `batch`, whose `columns` are these variables.
    pub fn complete(
        &self,
        columns: &[usize],
        batch: &Batch,
        worker: &mut Worker,
        mut each: impl FnMut(&[Term], &mut Worker) -> Result<()>,
    ) -> Result<()> {
        let n = self.columns.len();
        let (mut sums, mut element) = (vec![0i128; n], vec![Term::default(); n + 1]);
        for row in batch.rows() {
            let mut work = 2 * n;
            for (&j, &e) in columns.iter().zip(row).filter(|(_, e)| **e > 0) {
                work += 6 + 2 * self.columns[j].len();
                // Each product is below 2^95, so no sum wraps.
                for &(k, coefficient) in &self.columns[j] {
                    sums[k] = sums[k].wrapping_add(i128::from(coefficient) * i128::from(e));
                }
            }
            for &(k, lead) in &self.leads {
                sums[k] = sums[k]
                    .to_i64()
                    .map_or_else(|| sums[k] / i128::from(lead), |sum| (sum / lead).into());
            }
            let mut len = 0;
            for (k, sum) in sums.iter_mut().enumerate() {
                element[len] = Term::new(k, *sum);
                len += usize::from(std::mem::take(sum) != 0);
            }
            worker.spend(work)?;
            each(&element[..len], worker)?;
        }
        Ok(())
    }
}

/// The Hilbert basis of the cone in which the lifted variables are not negative.
pub(super) struct Basis<'c> {
    /// The elements, one after another. Number i is from `bounds[i]` to `bounds[i + 1]`.
    terms: Buffer<'c, Term>,
    bounds: Buffer<'c, usize>,
    /// The free variables, and the pivots that a completion has lifted. They decide divisibility.
    pub is_lifted: Vec<bool>,
    /// How many elements are positive, and how many negative, at each variable.
    pub signs: Vec<[u64; 2]>,
}

impl<'c> Basis<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Result<Self> {
        Ok(Self {
            terms: Buffer::new(control),
            bounds: Buffer::filled(1, 0, control)?,
            is_lifted: vec![false; variables],
            signs: vec![[0; 2]; variables],
        })
    }

    /// The elements, in runs of `size`.
    pub fn runs(
        &self,
        size: usize,
    ) -> impl DoubleEndedIterator<Item = impl Iterator<Item = &[Term]>> + Send {
        let len = self.bounds.len() - 1;
        let element = |i: usize| &self.terms[self.bounds[i]..self.bounds[i + 1]];
        let run = move |first: usize| (first..len.min(first + size)).map(element);
        (0..len).step_by(size).map(run)
    }

    /// Adds the points whose exponents at these `columns` are `rows`.
    pub fn extend(&mut self, rows: Rows, columns: &[usize], solver: &Solver) -> Result<()> {
        let (control, basis) = (self.terms.control, Mutex::new(self));
        control.each(Batch::all(&rows, 0), |batch, worker| {
            let (mut terms, mut ends) = (Buffer::new(control), Vec::with_capacity(batch.len));
            solver.complete(columns, &batch, worker, |element, _| {
                ends.push(terms.len() + element.len());
                terms.extend(element.iter().copied())
            })?;
            let mut basis = lock(&basis);
            for term in terms.iter() {
                basis.signs[term.variable()][usize::from(term.exponent() < 0)] += 1;
            }
            let start = basis.terms.len();
            basis.terms.extend(terms.iter().copied())?;
            basis.bounds.extend(ends.iter().map(|end| start + end))
        })
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&[Term]) -> Result<bool>) -> Result<()> {
        let (mut kept, mut start) = (0, 0);
        for i in 1..self.bounds.len() {
            let own = std::mem::replace(&mut start, self.bounds[i])..start;
            if keep(&self.terms[own.clone()])? {
                let to = self.bounds[kept];
                kept += 1;
                self.bounds[kept] = to + own.len();
                if to < own.start {
                    self.terms.copy_within(own, to);
                }
                continue;
            }
            for term in &self.terms[own] {
                self.signs[term.variable()][usize::from(term.exponent() < 0)] -= 1;
            }
        }
        self.terms.truncate(self.bounds[kept]);
        self.bounds.truncate(kept + 1);
        Ok(())
    }

    /// For each of up to eight pivots, the lifted variables that the elements with a nonzero exponent
    /// there have, ascending.
    pub fn concerned(&self, pivots: &[usize], worker: &mut Worker) -> Result<Vec<Vec<usize>>> {
        // Each pivot has a bit, and each variable has the bits of the pivots that it has met.
        let (n, all) = (self.is_lifted.len(), u8::MAX >> (8 - pivots.len()));
        let (mut bits, mut met) = (vec![0u8; n], vec![0u8; n]);
        (0..pivots.len()).for_each(|i| bits[pivots[i]] = 1 << i);
        // The latest elements are the longest, and soon show that every variable is met.
        for elements in self.runs(64 + n / 8).rev() {
            for element in elements {
                worker.spend(15 + element.len())?;
                let own = element
                    .iter()
                    .fold(0, |own, term| own | bits[term.variable()]);
                if own != 0 {
                    element.iter().for_each(|term| met[term.variable()] |= own);
                }
            }
            if (0..n).all(|j| met[j] == all || !self.is_lifted[j]) {
                break;
            }
        }
        worker.spend(n * pivots.len())?;
        let list = |i: usize| {
            (0..n)
                .filter(|&j| self.is_lifted[j] && met[j] >> i & 1 == 1)
                .collect()
        };
        Ok((0..pivots.len()).map(list).collect())
    }

    /// Hands the completion that lifts `pivot` the elements that have no lifted variable but
    /// `columns`. Those that are negative there leave the basis.
    pub fn take(
        &mut self,
        (columns, pivot): (&[usize], usize),
        completion: &mut Completion,
        worker: &mut Worker,
    ) -> Result<()> {
        // The variables that are not lifted go to the two spare columns.
        let (width, absent) = (columns.len(), usize::MAX);
        let place = |&is_lifted: &bool| if is_lifted { absent } else { width };
        let mut places = Vec::from_iter(self.is_lifted.iter().map(place));
        (0..width).for_each(|place| places[columns[place]] = place);
        let (mut row, takes_all) = (vec![0; width + 2], !places.contains(&absent));
        self.retain(|element| {
            worker.spend(10 + element.len())?;
            if !takes_all && element.iter().any(|term| places[term.variable()] == absent) {
                return Ok(true);
            }
            worker.spend(100 + 2 * width)?;
            row.fill(0);
            element
                .iter()
                .for_each(|term| row[places[term.variable()]] = term.exponent() as u32);
            let value = exponent(element, pivot);
            completion.add(&mut row, value).map(|()| value >= 0)
        })
    }
}
