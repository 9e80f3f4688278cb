//! A block of a finite action, as the methods for its series see it.
//!
//! Every monomial of a weight is, in one way, a product of least invariant powers times a monomial
//! of that weight which none of them divides. The numerator counts the latter by degree: for Z/3
//! with weights (1, 1) they are 1, x²y and xy², so the series is (1 + 2t³) / (1 − t³)².

use super::fraction::{Fraction, Polynomial, degree_error};
use crate::cone::Cone;
use crate::exact::{Int, Lattice};
use crate::run::{Control, Hold};
use crate::{Error, Result, limits};

pub(super) struct Coset<'c> {
    /// With the homogenizer, unless the character is 0.
    pub lattice: Lattice,
    /// The degrees of the variables, in multiples of `unit`. One past `last` may be too low.
    pub degrees: Vec<u64>,
    pub unit: u64,
    /// The last degree that the numerator may have.
    pub last: u64,
    /// The degrees of the least invariant powers, as far as they are wanted.
    pub factors: Vec<u64>,
    _held: Hold<'c>,
}

impl<'c> Coset<'c> {
    /// Of a cone with no equation and one positive grading, up to the degree `last`.
    pub fn new(cone: &Cone, last: u64, control: &'c Control) -> Result<Self> {
        let (n, row, mut lattice) = (cone.dimension(), &cone.degrees[0], cone.lattice.clone());
        let _held = control.hold(2 * lattice.bytes())?;
        lattice.seeds[n].order = Int::Word(2);
        lattice
            .seeds
            .pop_if(|homogenizer| homogenizer.terms.is_empty());
        let lattice = lattice.narrow(control)?;
        let unit = Int::content(row.terms.iter().map(|term| &term.1));
        let degrees = Vec::from_iter((0..n).map(|j| row.coefficient(j) / &unit));
        let word = |x: &Int| x.word().map_or(u64::MAX, i64::cast_unsigned);
        let powers =
            (lattice.seeds.iter().zip(&degrees)).map(|(seed, d)| d * Int::Word(seed.order as i64));
        let top = (powers.clone().sum::<Int>() - degrees.iter().cloned().sum::<Int>()) * &unit;
        if word(&(powers.clone().sum::<Int>() * &unit)).min(last) > i64::MAX as u64 {
            return Err(degree_error());
        }
        let factors = powers
            .map(|e| word(&e))
            .filter(|&e| e <= last / word(&unit));
        let last = last.min(word(&top)) / word(&unit);
        let degree = |j: usize| row.at(cone.lattice.entries(j)) / &unit;
        let spacing = word(&Int::content((0..n).map(degree)));
        let coset = Self {
            factors: factors.collect(),
            degrees: degrees.iter().map(|d| word(d).min(last + 1)).collect(),
            unit: word(&unit),
            last,
            lattice,
            _held,
        };
        match (last / spacing + 1) as f64 {
            terms if terms > limits::TERMS as f64 => Err(Error::limit(format!(
                "the numerator, of up to {terms:.1e} terms, is past the limit for this much of the \
                 series; ask for its first few terms"
            ))),
            _ => Ok(coset),
        }
    }

    pub fn fraction<'f>(&self, numerator: Polynomial<'f>) -> Fraction<'f> {
        let factor = |e: &u64| [(e * self.unit) as i64][..].into();
        Fraction {
            numerator,
            denominator: self.factors.iter().map(factor).collect(),
        }
    }
}
