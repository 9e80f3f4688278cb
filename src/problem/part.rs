//! One block of a question, as the methods see it.

use smallvec::SmallVec;

use super::action::Action;
use super::options::Options;
use crate::Result;
use crate::exact::{Int, Lattice};
use crate::monomials::divides;
use crate::run::{Buffer, Control};

/// The variables that share one weight. The homogenizer has none.
pub(crate) type Copies = SmallVec<[usize; 2]>;

/// Which generators are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    /// Only those with exponent 1 on the last variable, the homogenizer of a character.
    pub inhomogeneous: bool,
    /// Only those up to this degree, with the homogenizer counted.
    pub max_degree: u64,
    /// Only those with at most these exponents. A variable past the end has no bound.
    pub max_exponents: &'a [u32],
}

impl<'a> Query<'a> {
    pub fn all(inhomogeneous: bool) -> Self {
        Self {
            inhomogeneous,
            max_degree: u64::MAX,
            max_exponents: &[],
        }
    }

    pub fn of(options: &Options, max_exponents: &'a [u32]) -> Self {
        let inhomogeneous = options.character.is_some();
        let max_degree = options.max_degree.unwrap_or(u64::MAX);
        Self {
            inhomogeneous,
            max_degree: max_degree.saturating_add(inhomogeneous.into()),
            max_exponents,
        }
    }

    pub fn max_exponent(self, j: usize) -> u32 {
        *self.max_exponents.get(j).unwrap_or(&u32::MAX)
    }

    /// How many of the exponents below `order` variable `j` may have.
    pub fn radix(self, j: usize, order: u64) -> u64 {
        match self.max_exponent(j) {
            u32::MAX => order,
            most => order.min(u64::from(most) + 1),
        }
    }

    pub fn allows(self, exponents: &[u32]) -> bool {
        divides(&exponents[..self.max_exponents.len()], self.max_exponents)
    }

    pub fn is_bounded(self) -> bool {
        self.max_degree < u64::MAX
    }
}

/// What some seeds were made from. The action's own rows are often sparse and of one sign where
/// the seeds are neither, and then they bound the exponents far better.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub action: &'a Action,
    pub character: Option<&'a [i64]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    /// Its weights are distinct, but for the homogenizer's.
    pub lattice: &'a Lattice<Int>,
    pub copies: &'a [Copies],
    pub origin: Option<Origin<'a>>,
    /// The bound on a merged variable is the sum of those on its copies, which are in `bounds`.
    pub query: Query<'a>,
    pub bounds: &'a [u32],
}

/// Σ `terms` = `value`, modulo `order`. On a finite row all are reduced.
#[derive(Clone)]
pub(crate) struct Row {
    pub order: u64,
    pub terms: Vec<(usize, i64)>,
    pub value: i64,
}

impl Part<'_> {
    /// The number of variables, without the homogenizer.
    pub fn variables(&self) -> usize {
        self.lattice.variables() - usize::from(self.query.inhomogeneous)
    }

    /// The degree bound, without the homogenizer.
    pub fn max_degree(&self) -> u64 {
        self.query.max_degree - u64::from(self.query.inhomogeneous)
    }

    /// The rows of the origin on these variables; none if there is no origin.
    pub fn rows<'c>(&self, control: &'c Control) -> Result<Buffer<'c, Row>> {
        let (mut rows, mut worker) = (Buffer::new(control), control.worker());
        let Some(Origin { action, character }) = self.origin else {
            return Ok(rows);
        };
        for (i, &order) in action.orders().iter().enumerate() {
            worker.spend(2 * self.variables())?;
            let weights = self.copies[..self.variables()]
                .iter()
                .map(|c| action.row(i)[c[0]]);
            let terms: Vec<_> = weights.enumerate().filter(|term| term.1 != 0).collect();
            let value = character
                .filter(|_| self.query.inhomogeneous)
                .map_or(0, |c| c[i]);
            let value = value.checked_rem_euclid(order as i64).unwrap_or(value);
            // The block has a point of the character, so a row without terms asks for 0.
            if !terms.is_empty() {
                rows.charge(2 * size_of_val(&terms[..]) as u64)?;
                rows.push(Row {
                    order,
                    terms,
                    value,
                })?;
            }
        }
        Ok(rows)
    }
}
