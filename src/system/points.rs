//! Solutions in the coordinates of their system. They are kept as exponents, and mapped when read.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::conditions::check_length;
use crate::exact::{Equation, Int};
use crate::run::Control;
use crate::{Error, Monomials, Result};

/// The way back from exponents.
pub(super) struct Coordinates {
    /// Each variable, in terms of the exponents and then of the homogenizer.
    pub forms: Vec<Equation>,
    pub lineality: Vec<Vec<i64>>,
}

impl Coordinates {
    /// A grading of the variables, in the same terms.
    pub fn form(&self, degrees: &[i64]) -> Result<Equation> {
        check_length("the grading", degrees.len(), self.forms.len())?;
        let product = |(&a, &b): (&i64, &i64)| Int::Word(a) * Int::Word(b);
        if (self.lineality.iter())
            .any(|line| line.iter().zip(degrees).map(product).sum::<Int>() != 0)
        {
            return Err(Error::invalid(
                "the cone holds a line, and a grading or a bounded variable is not constant along it",
            ));
        }
        let used = self.forms.iter().zip(degrees).filter(|pair| *pair.1 != 0);
        let lead = (used.clone()).fold(Int::ONE, |all, (form, _)| all.lcm(&form.lead));
        let mut sums = BTreeMap::new();
        for (form, &degree) in used {
            let times = &lead / &form.lead * Int::Word(degree);
            for (j, c) in &form.terms {
                *sums.entry(*j).or_insert(Int::ZERO) += c * &times;
            }
        }
        let terms = sums.into_iter().rev().filter(|term| term.1 != 0).collect();
        let mut form = Equation {
            pivot: 0,
            lead,
            terms,
        };
        form.cancel_common_factor();
        Ok(form)
    }
}

pub(super) fn coordinate_error() -> Error {
    Error::limit("a solution has a coordinate past the limit of 2^63-1")
}

/// A list of solutions of a [`System`](crate::System).
///
/// Except in a stream, the order is the canonical order of their exponents.
#[derive(Clone)]
pub struct Points {
    pub(crate) exponents: Monomials,
    coordinates: Option<Arc<Coordinates>>,
}

impl Points {
    /// Fails if a coordinate does not fit a word.
    pub(super) fn new(
        exponents: Monomials,
        coordinates: Option<Arc<Coordinates>>,
        control: &Control,
    ) -> Result<Self> {
        let largest = Int::Word(exponents.max_exponent().max(1).into());
        let reach = |form: &Equation| {
            form.terms.iter().map(|term| term.1.abs()).sum::<Int>() * &largest / &form.lead
        };
        let forms = coordinates.iter().flat_map(|all| &all.forms);
        for form in forms.filter(|form| reach(form).word().is_none()) {
            for row in exponents.iter() {
                control.poll()?;
                form.value(&row).word().ok_or_else(coordinate_error)?;
            }
        }
        Ok(Self {
            exponents,
            coordinates,
        })
    }

    /// The number of solutions.
    pub fn len(&self) -> usize {
        self.exponents.len()
    }

    /// Whether there is no solution.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates of each solution.
    pub fn variables(&self) -> usize {
        let forms = self.coordinates.as_ref().map(|all| all.forms.len());
        forms.unwrap_or(self.exponents.variables())
    }

    /// A basis of the lattice of the lines in the cone. The solutions are given modulo it.
    pub fn lineality(&self) -> &[Vec<i64>] {
        self.coordinates.as_ref().map_or(&[], |all| &all.lineality)
    }

    /// The list, if its coordinates are its exponents.
    pub(crate) fn monomials(&self) -> Option<&Monomials> {
        self.coordinates.is_none().then_some(&self.exponents)
    }

    /// The coordinates of each solution. [`copy_to`](Self::copy_to) is faster.
    pub fn iter(&self) -> impl Iterator<Item = Vec<i64>> + '_ {
        (0..self.len()).map(|i| {
            let mut point = vec![0; self.variables()];
            self.copy_to(i..i + 1, &mut point);
            point
        })
    }

    /// Writes the coordinates of the solutions in `rows` to `out`, one solution after another.
    ///
    /// # Panics
    /// If `rows` is out of range, or `out` does not have exactly their number of coordinates.
    pub fn copy_to(&self, rows: Range<usize>, out: &mut [i64]) {
        let (n, width) = (self.variables(), self.exponents.variables());
        assert!(rows.end <= self.len() && out.len() == rows.len() * n);
        let (most, mut block) = (2048 / width.max(1) + 1, Vec::new());
        for (first, out) in rows.step_by(most).zip(out.chunks_mut(most * n.max(1))) {
            block.resize(out.len() / n * width, 0);
            self.exponents
                .copy_to(first..first + out.len() / n, &mut block);
            let Some(coordinates) = &self.coordinates else {
                (out.iter_mut().zip(&block)).for_each(|(x, &e)| *x = e.into());
                continue;
            };
            for (i, point) in out.chunks_mut(n).enumerate() {
                for (x, form) in point.iter_mut().zip(&coordinates.forms) {
                    *x = (form.value(&block[i * width..][..width]).word())
                        .expect("it has been checked");
                }
            }
        }
    }
}

impl From<Monomials> for Points {
    fn from(exponents: Monomials) -> Self {
        Self {
            exponents,
            coordinates: None,
        }
    }
}

impl std::fmt::Debug for Points {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
