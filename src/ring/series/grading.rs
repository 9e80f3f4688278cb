//! Degrees of the variables, and whether they leave every graded piece finite.

use std::ops::Range;

use crate::cone::invariant;
use crate::exact::{Int, Terms};
use crate::run::Control;
use crate::{Action, Error, Result};

/// A degree for each variable: one integer, or one for each row of a multigrading.
///
/// Degrees may be zero or negative, as long as no invariant but 1 has degree 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    pub(super) rows: Vec<Vec<i64>>,
}

impl Grading {
    /// The grading by one integer.
    pub fn new(degrees: &[i64]) -> Self {
        Self {
            rows: vec![degrees.to_vec()],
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
        Ok(Self { rows })
    }

    /// The number of rows, which is the number of entries of a degree.
    pub fn rank(&self) -> usize {
        self.rows.len()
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
            return Err(super::fraction::degree_error());
        }
        if positive_sum(&grading.rows).is_none()
            && let Some(monomial) = invariant(action, &grading.rows, control)?
        {
            return Err(Error::invalid(format!(
                "there is no series in this grading: the invariant {} has degree 0, so a graded \
                 piece is infinite unless it is empty",
                name(&monomial)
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
