//! Degrees of the variables, and whether they leave every graded piece finite.

use std::ops::Range;

use super::fraction::{Degree, degree_error, degree_of};
use crate::cone::invariant;
use crate::exact::{Int, Terms};
use crate::run::Control;
use crate::{Action, Error, Result};

/// A degree for each variable: one integer, or one for each row of a multigrading.
///
/// Degrees may be zero or negative, as long as no invariant but 1 has degree 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    pub(crate) rows: Vec<Vec<i64>>,
    /// For the grading of a system, each row's `[unit, shift]`: a degree is (row·a + shift) / unit.
    pub(crate) scales: Vec<[Int; 2]>,
}

impl Grading {
    /// The grading by one integer.
    pub fn new(degrees: &[i64]) -> Self {
        Self {
            rows: vec![degrees.to_vec()],
            scales: Vec::new(),
        }
    }

    /// A multigrading. Each row has a degree for every variable.
    pub fn from_rows(rows: &[impl AsRef<[i64]>]) -> Result<Self> {
        let rows: Vec<_> = rows.iter().map(|row| row.as_ref().to_vec()).collect();
        if rows.is_empty() || rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err(Error::invalid(
                "a grading needs one or more rows of degrees, all of one length",
            ));
        }
        Ok(Self {
            rows,
            scales: Vec::new(),
        })
    }

    /// The number of rows, which is the number of entries of a degree.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The degree of a monomial on which the rows have these values. `level` is 0 for an invariant.
    pub(super) fn unscaled(&self, values: &[i64], level: i64) -> Result<Degree> {
        let entry = |(i, &value): (usize, &i64)| match self.scales.get(i) {
            Some([unit, shift]) => (shift * Int::from(level) + Int::from(value)) / unit,
            None => value.into(),
        };
        degree_of(values.iter().enumerate().map(entry))
    }

    /// The values of the rows on a monomial of this degree.
    pub(super) fn scaled(&self, degree: &[i64]) -> Result<Degree> {
        let value = |(i, &entry): (usize, &i64)| match self.scales.get(i) {
            Some([unit, shift]) => unit * Int::from(entry) - shift,
            None => entry.into(),
        };
        degree_of(degree.iter().enumerate().map(value))
    }

    /// The grading that a caller asked for, if every graded piece is finite. They are unless an
    /// invariant has degree 0, and then all are infinite that are not empty.
    pub(super) fn checked(
        given: Option<&Self>,
        action: &Action,
        control: &Control,
    ) -> Result<Self> {
        let variables = action.variables();
        let grading = given
            .cloned()
            .unwrap_or_else(|| Self::new(&vec![1; variables]));
        if grading.rows[0].len() != variables {
            return Err(Error::invalid(format!(
                "the grading has {} degrees, but needs one for each of the {variables} variables",
                grading.rows[0].len()
            )));
        }
        if grading.rows.iter().any(|row| row.contains(&i64::MIN)) {
            return Err(degree_error());
        }
        if positive_sum(&grading.rows).is_none()
            && let Some(monomial) = invariant(action, &grading.rows, control)?
        {
            let what = match grading.scales.is_empty() {
                true => format!("the invariant {}", name(&monomial)),
                false => "a ray of the cone".into(),
            };
            return Err(Error::invalid(format!(
                "there is no series in this grading: {what} has degree 0, so a graded piece is \
                 infinite unless it is empty"
            )));
        }
        Ok(grading)
    }
}

/// One row, or else all of them, if their sum is positive on every variable; and that sum.
pub(super) fn positive_sum(rows: &[Vec<i64>]) -> Option<(Range<usize>, Vec<i64>)> {
    let singles = (0..rows.len()).map(|i| i..i + 1);
    singles
        .chain(std::iter::once(0..rows.len()))
        .find_map(|chosen| {
            let add = |j: usize| {
                (rows[chosen.clone()].iter()).try_fold(0i64, |sum, row| sum.checked_add(row[j]))
            };
            let sums = (0..rows[0].len()).map(|j| add(j).filter(|&sum| sum > 0));
            Some((chosen.clone(), sums.collect::<Option<_>>()?))
        })
}

/// A monomial for a message, with the variables numbered from 1.
fn name(monomial: &Terms) -> String {
    const SHOWN: usize = 12;
    let power = |(j, exponent): &(usize, Int)| match *exponent == 1 {
        true => format!("x{}", j + 1),
        false => format!("x{}^{}", j + 1, exponent.big()),
    };
    let more = (monomial.len() > SHOWN).then(|| "...".to_owned());
    let powers: Vec<_> = monomial
        .iter()
        .rev()
        .take(SHOWN)
        .map(power)
        .chain(more)
        .collect();
    powers.join("*")
}
