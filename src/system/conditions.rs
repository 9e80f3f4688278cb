//! What a system asks beyond its equations and congruences.

use crate::{Error, Result, limits};

/// The nonzero entries of a vector, as (variable, entry).
pub(crate) type Sparse = Vec<(usize, i64)>;

/// A JSON result stores these under their names here.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "text", derive(serde::Deserialize, serde::Serialize))]
pub(crate) struct Conditions {
    /// For each variable, 1 if it is at least 0, −1 if it is at most 0, and otherwise 0.
    pub signs: Vec<i8>,
    /// The others: a linear form, and its least value.
    pub inequalities: Vec<(Sparse, i64)>,
    /// Vectors whose span holds every solution.
    pub lattice: Option<Vec<Sparse>>,
    pub grading: Option<Vec<i64>>,
}

impl Conditions {
    pub fn of_signs(signs: Vec<i8>) -> Self {
        Self {
            signs,
            ..Self::default()
        }
    }

    /// Adds an inequality, as a sign if it is one.
    pub fn push(&mut self, form: Sparse, least: i64) {
        match (&form[..], least) {
            ([], 0) => {}
            (&[(j, c)], 0) if self.signs[j] != -c.signum() as i8 => {
                self.signs[j] = c.signum() as i8
            }
            _ => self.inequalities.push((form, least)),
        }
    }

    /// Whether these say only what holds in any action.
    pub fn is_orthant(&self) -> bool {
        self.signs.iter().all(|&sign| sign == 1)
            && self.inequalities.is_empty()
            && self.lattice.is_none()
    }

    pub fn is_homogeneous(&self) -> bool {
        self.inequalities.iter().all(|inequality| inequality.1 == 0)
    }

    pub fn check(&self, variables: usize) -> Result<()> {
        check_length("the list of signs", self.signs.len(), variables)?;
        (self.grading.iter())
            .try_for_each(|row| check_length("the grading", row.len(), variables))?;
        let forms = self.inequalities.iter().map(|inequality| &inequality.0);
        let vectors = forms.chain(self.lattice.iter().flatten());
        limits::check_shape(vectors.clone().count(), variables)?;
        let is_sparse = |vector: &Sparse| {
            vector.is_sorted_by(|a, b| a.0 < b.0) && vector.iter().all(|term| term.0 < variables)
        };
        match self.signs.iter().all(|sign| (-1..=1).contains(sign))
            && vectors.clone().all(is_sparse)
        {
            true => Ok(()),
            false => Err(Error::invalid(
                "a sign is 1, 0 or -1, and the terms of a constraint are on ascending variables",
            )),
        }
    }

    /// The number of exponents.
    #[cfg(feature = "text")]
    pub fn width(&self) -> usize {
        self.signs.iter().filter(|&&sign| sign != 0).count() + self.inequalities.len()
    }

    /// The *exponents* of a solution: the size of each variable that has a sign, and then what each
    /// inequality has to spare. None if one of them is negative or past the limit.
    #[cfg(feature = "text")]
    pub fn exponents(&self, point: &[i64]) -> Option<Vec<u32>> {
        let signed = self.signs.iter().zip(point).filter(|pair| *pair.0 != 0);
        let sizes = signed.map(|(&sign, &x)| x.checked_mul(sign.into()));
        let spares = self.inequalities.iter().map(|(form, least)| {
            use crate::exact::Int;
            let terms = form
                .iter()
                .map(|&(j, c)| Int::Word(c) * Int::Word(point[j]));
            (terms.sum::<Int>() - Int::Word(*least)).word()
        });
        let all = sizes.chain(spares);
        all.map(|value| limits::exponent(value?).ok()).collect()
    }
}

pub(super) fn check_length(what: &str, length: usize, variables: usize) -> Result<()> {
    match length == variables {
        true => Ok(()),
        false => Err(Error::invalid(format!(
            "{what} has {length} entries, but there are {variables} variables"
        ))),
    }
}
