//! The elements between two lifts, each as its nonzero exponents on all the variables.

use super::sides::OLD;
use crate::exact::{Equation, Int, Terms};
use crate::monomials::Rows;
use crate::run::{Buffer, Control, Worker};
use crate::sink::Batch;
use crate::{Result, limits};

/// The nonzero exponents of a lattice point, as (variable, exponent), by ascending variable.
type Element = Box<[(u32, i64)]>;

pub(super) fn exponent(element: &[(u32, i64)], variable: usize) -> i64 {
    let place = element.binary_search_by_key(&(variable as u32), |term| term.0);
    place.map_or(0, |place| element[place].1)
}

/// Works out the pivots of a point from its free variables.
pub(super) struct Solver {
    /// For each free variable, its own unit and its coefficient in each pivot's equation.
    columns: Vec<Terms>,
    leads: Vec<Int>,
}

impl Solver {
    pub fn new(equations: &[Equation], variables: usize) -> Self {
        let unit = |j| Terms::from_iter([(j, Int::ONE)]);
        let mut columns: Vec<_> = (0..variables).map(unit).collect();
        let mut leads = vec![Int::ONE; variables];
        for Equation { pivot, lead, terms } in equations {
            (columns[*pivot], leads[*pivot]) = (Terms::new(), lead.clone());
            terms
                .iter()
                .for_each(|(j, c)| columns[*j].push((*pivot, c.clone())));
        }
        Self { columns, leads }
    }

    /// Hands `each` the whole of every point in `batch`, whose `columns` are these variables.
    pub fn complete(
        &self,
        columns: &[usize],
        batch: &Batch,
        worker: &mut Worker,
        mut each: impl FnMut(&[(u32, i64)], &mut Worker) -> Result<()>,
    ) -> Result<()> {
        let n = self.leads.len();
        let (mut sums, mut touched) = (vec![Int::ZERO; n], vec![0u64; n.div_ceil(64)]);
        let mut element = Vec::new();
        for row in batch.rows() {
            for (&j, &e) in columns.iter().zip(row).filter(|(_, e)| **e > 0) {
                worker.spend(3 * self.columns[j].len())?;
                for (k, coefficient) in &self.columns[j] {
                    sums[*k] += coefficient * Int::Word(e.into());
                    touched[k / 64] |= 1 << (k % 64);
                }
            }
            element.clear();
            for (i, word) in touched.iter_mut().enumerate() {
                while *word != 0 {
                    let k = 64 * i + word.trailing_zeros() as usize;
                    *word &= *word - 1;
                    let (sum, lead) = (std::mem::replace(&mut sums[k], Int::ZERO), &self.leads[k]);
                    let exponent = if *lead == 1 { sum } else { &sum / lead };
                    let exponent = exponent.word().ok_or_else(limits::exponent_error)?;
                    element.extend((exponent != 0).then_some((k as u32, exponent)));
                }
            }
            each(&element, worker)?;
        }
        Ok(())
    }
}

/// The Hilbert basis of the cone in which the lifted variables are not negative.
pub(super) struct Basis<'c> {
    pub elements: Buffer<'c, Element>,
    /// The free variables, and the pivots that a completion has lifted. They decide divisibility.
    pub is_lifted: Vec<bool>,
    /// How many elements are positive, and how many negative, at each variable.
    pub signs: Vec<[u64; 2]>,
}

impl<'c> Basis<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            elements: Buffer::new(control),
            is_lifted: vec![false; variables],
            signs: vec![[0; 2]; variables],
        }
    }

    pub fn extend(
        &mut self,
        rows: Rows,
        columns: &[usize],
        solver: &Solver,
        worker: &mut Worker,
    ) -> Result<()> {
        for batch in Batch::all(&rows, 0) {
            let mut bytes = 0;
            solver.complete(columns, &batch, worker, |element, _| {
                for &(j, exponent) in element {
                    self.signs[j as usize][usize::from(exponent < 0)] += 1;
                }
                bytes += 16 + size_of_val(element) as u64;
                self.elements.push(element.into())
            })?;
            self.elements.charge(bytes)?;
        }
        Ok(())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Element) -> Result<bool>) -> Result<()> {
        let (mut kept, mut freed) = (0, 0);
        for i in 0..self.elements.len() {
            if keep(&self.elements[i])? {
                self.elements.swap(kept, i);
                kept += 1;
                continue;
            }
            for &(j, exponent) in &self.elements[i] {
                self.signs[j as usize][usize::from(exponent < 0)] -= 1;
            }
            freed += 16 + size_of_val(&*self.elements[i]) as u64;
        }
        self.elements.truncate(kept);
        self.elements.recharge(freed, 0)
    }

    /// The lifted variables that the elements with a nonzero exponent at `pivot` have, ascending.
    pub fn concerned(&self, pivot: usize, worker: &mut Worker) -> Result<Vec<usize>> {
        let mut is_met = vec![false; self.is_lifted.len()];
        worker.spend(10 * self.elements.len() + is_met.len())?;
        for element in self.elements.iter().filter(|e| exponent(e, pivot) != 0) {
            element.iter().for_each(|&(j, _)| is_met[j as usize] = true);
        }
        Ok((0..is_met.len())
            .filter(|&j| is_met[j] && self.is_lifted[j])
            .collect())
    }

    /// The elements that have no lifted variable but `columns`, as rows for the completion that
    /// lifts `pivot`. Those that are negative there leave the basis.
    pub fn take(
        &mut self,
        columns: &[usize],
        pivot: usize,
        worker: &mut Worker,
    ) -> Result<Rows<'c>> {
        const ABSENT: usize = usize::MAX;
        let mut places = vec![ABSENT; self.is_lifted.len()];
        columns
            .iter()
            .enumerate()
            .for_each(|(place, &j)| places[j] = place);
        let is_lifted = std::mem::take(&mut self.is_lifted);
        let width = columns.len();
        let (mut rows, mut row) = (
            Rows::new(width + 2, self.elements.control),
            vec![0; width + 2],
        );
        self.retain(|element| {
            let lifted = || element.iter().filter(|term| is_lifted[term.0 as usize]);
            if lifted().any(|term| places[term.0 as usize] == ABSENT) {
                return Ok(true);
            }
            worker.spend(30 + width)?;
            row.fill(0);
            lifted().for_each(|&(j, e)| row[places[j as usize]] = e as u32);
            let value = exponent(element, pivot);
            (row[width], row[width + 1]) = (
                limits::exponent(value.saturating_abs())?,
                OLD | u32::from(value < 0),
            );
            rows.extend(&row, 1).map(|()| value >= 0)
        })?;
        self.is_lifted = is_lifted;
        Ok(rows)
    }
}
