//! Sparse Laurent polynomials in any number of variables, over products of factors 1 − t^e.

use std::ops::Deref;

use num_bigint::BigInt;
use smallvec::SmallVec;

use crate::cone::Cone;
use crate::exact::Int;
use crate::run::{Buffer, Control, Progress, Turn};
use crate::sink::Tally;
use crate::{Error, Result, limits};

/// A block that would take more nanoseconds than this, a minute or so, is refused.
pub(super) const PATIENCE: f64 = 6e10;
const ADVICE: &str = "past the limit for this much of the series; ask for its first few terms";

/// A method for the series of a block, under way.
pub(super) type Summing<'a, 'c> = Box<dyn FnMut(Turn) -> Result<Progress<Fraction<'c>>> + 'a>;

pub(super) fn too_large(cone: &Cone) -> Error {
    Error::limit(match (cone.dimension(), cone.equations.len()) {
        (n, 0) => {
            format!("a group on {n} variables, with a large order and a large kernel, is {ADVICE}")
        }
        (n, more) => format!(
            "a cone of dimension {n} with {} facets, whose simplices or degrees are too many, is {ADVICE}",
            n + more
        ),
    })
}

pub(super) fn too_long() -> Error {
    Error::limit(format!(
        "a numerator of over {} terms is {ADVICE}",
        limits::TERMS
    ))
}

/// An entry for each row of the grading. Degrees are compared lexicographically.
pub(super) type Degree = SmallVec<[i64; 2]>;

pub(super) fn degree_error() -> Error {
    Error::limit("the series needs a degree past the limit of 2^63-1")
}

pub(super) fn degree_of(entries: impl Iterator<Item = Int>) -> Result<Degree> {
    let mut degree = Degree::new();
    for entry in entries {
        degree.push(entry.word().ok_or_else(degree_error)?);
    }
    Ok(degree)
}

#[inline(always)]
fn plus(a: &[i64], b: &[i64]) -> Result<Degree> {
    if let ([a], [b]) = (a, b) {
        return Ok(Degree::from_buf_and_len(
            [a.checked_add(*b).ok_or_else(degree_error)?, 0],
            1,
        ));
    }
    let mut sum = Degree::from_slice(a);
    for (a, b) in sum.iter_mut().zip(b) {
        *a = a.checked_add(*b).ok_or_else(degree_error)?;
    }
    Ok(sum)
}

/// The nonzero terms of a polynomial, ascending.
pub(crate) struct Polynomial<'c>(Buffer<'c, (Degree, Int)>);

impl Deref for Polynomial<'_> {
    type Target = [(Degree, Int)];
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'c> Polynomial<'c> {
    pub fn new(control: &'c Control) -> Self {
        Self(Buffer::new(control))
    }

    /// From terms that ascend.
    pub fn of(
        terms: impl IntoIterator<Item = (Degree, Int)>,
        control: &'c Control,
    ) -> Result<Self> {
        let (mut polynomial, mut worker) = (Self::new(control), control.worker());
        for (degree, coefficient) in terms {
            worker.spend(50)?;
            polynomial.push(degree, coefficient)?;
        }
        Ok(polynomial)
    }

    /// Adds a last term, unless it is 0.
    #[inline(always)]
    pub fn push(&mut self, degree: Degree, coefficient: Int) -> Result<()> {
        if coefficient == 0 {
            return Ok(());
        } else if degree.spilled() || coefficient.word().is_none() {
            self.0
                .charge(16 + 8 * degree.len() as u64 + coefficient.heap_bytes())?;
        }
        // A sum on the way may be longer than the answer.
        if self.len() == 2 * limits::TERMS {
            return Err(too_long());
        }
        self.0.push((degree, coefficient))
    }

    pub fn into_vec(self) -> Vec<(Degree, Int)> {
        self.0.into_vec()
    }

    /// The terms as an answer has them.
    pub fn into_big(mut self) -> Result<Vec<(Degree, BigInt)>> {
        let (mut terms, mut worker) = (Buffer::new(self.0.control), self.0.control.worker());
        terms.charge(32 * self.len() as u64)?;
        terms.reserve(self.len())?;
        for (degree, coefficient) in self.0.iter_mut() {
            worker.spend(30)?;
            terms.push((std::mem::take(degree), coefficient.big().into_owned()))?;
        }
        Ok(terms.into_vec())
    }

    /// Adds `other` times t^shift, or subtracts it.
    pub fn plus(&self, other: &Self, shift: &[i64], subtract: bool) -> Result<Self> {
        let (mut sum, mut worker) = (Self::new(self.0.control), self.0.control.worker());
        let mut own = self.iter().peekable();
        for (degree, coefficient) in other.iter() {
            worker.spend(30)?;
            let degree = plus(degree, shift)?;
            while let Some(term) = own.next_if(|term| term.0 < degree) {
                worker.spend(15)?;
                sum.push(plus(&term.0, &[0])?, term.1.clone())?;
            }
            let same = own
                .next_if(|term| term.0 == degree)
                .map_or(&Int::ZERO, |term| &term.1);
            sum.push(
                degree,
                if subtract {
                    same - coefficient
                } else {
                    same + coefficient
                },
            )?;
        }
        for term in own {
            worker.spend(30)?;
            sum.push(plus(&term.0, &[0])?, term.1.clone())?;
        }
        Ok(sum)
    }

    /// The quotient by 1 − t^e, for a positive e, as a series up to the degree `last`, which is no
    /// lower than its own; and whether that is all of it.
    fn quotient(&self, e: &[i64], last: &[i64]) -> Result<(Self, bool)> {
        let (mut quotient, mut worker) = (Self::new(self.0.control), self.0.control.worker());
        // The quotient is the polynomial plus t^e times the quotient.
        let (mut own, mut carried) = (self.iter().peekable(), 0);
        loop {
            worker.spend(50)?;
            let end = own.peek().map_or(last, |term| &term.0);
            let shifted = quotient.get(carried).and_then(|term| plus(&term.0, e).ok());
            let (degree, mut sum) = match (shifted.filter(|degree| degree[..] <= *end), own.peek())
            {
                (Some(degree), _) => {
                    carried += 1;
                    (degree, quotient[carried - 1].1.clone())
                }
                (None, Some(next)) => (next.0.clone(), Int::ZERO),
                (None, None) => break,
            };
            if let Some(term) = own.next_if(|term| term.0 == degree) {
                sum += term.1.clone();
            }
            quotient.push(degree, sum)?;
        }
        let is_whole = carried == quotient.len();
        Ok((quotient, is_whole))
    }

    /// The product, which may lack the terms whose first degree exceeds `last`.
    pub fn times(self, other: Self, last: u64) -> Result<Self> {
        let last = last.min(i64::MAX as u64) as i64;
        let control = self.0.control;
        let is_one = |terms: &Self| matches!(&terms[..], [(degree, c)] if *c == 1 && degree.iter().all(|&d| d == 0));
        if is_one(&self) {
            return Ok(other);
        } else if is_one(&other) {
            return Ok(self);
        }
        let partners = |degree: &Degree| {
            other.partition_point(|term| term.0[0].saturating_add(degree[0]) <= last)
        };
        let pairs: f64 = self.iter().map(|term| partners(&term.0) as f64).sum();
        if 100.0 * pairs > PATIENCE {
            return Err(Error::limit(format!(
                "a product of numerators with {} and {} terms is {ADVICE}",
                self.len(),
                other.len()
            )));
        }
        let rank = self.first().map_or(0, |term| term.0.len());
        let (product, mut worker) = (Tally::new(rank, control), control.worker());
        for (i, x) in self.iter() {
            for (j, y) in &other[..partners(i)] {
                let term = x * y;
                worker.spend(100 + term.cost())?;
                product.add([(plus(i, j)?, term)])?;
            }
        }
        Self::of(product.into_sums(), control)
    }
}

pub(super) struct Fraction<'c> {
    pub numerator: Polynomial<'c>,
    /// An e for each factor 1 − t^e.
    pub denominator: Vec<Degree>,
}

/// What is left of `all` when each of `some` has taken away one that equals it.
pub(super) fn without(all: &[Degree], some: &[Degree]) -> Vec<Degree> {
    let mut rest = all.to_vec();
    for e in some {
        if let Some(i) = rest.iter().position(|other| other == e) {
            rest.remove(i);
        }
    }
    rest
}

impl<'c> Fraction<'c> {
    /// The same function over another denominator, if its numerator is then a polynomial.
    pub fn over(&self, denominator: Vec<Degree>) -> Result<Option<Self>> {
        let mut numerator =
            Polynomial::new(self.numerator.0.control).plus(&self.numerator, &[], false)?;
        for e in without(&denominator, &self.denominator) {
            numerator = numerator.plus(&numerator, &e, true)?;
        }
        for e in without(&self.denominator, &denominator).iter().rev() {
            match numerator.quotient(e, numerator.last().map_or(&[], |term| &term.0))? {
                (quotient, true) => numerator = quotient,
                _ => return Ok(None),
            }
        }
        Ok(Some(Self {
            numerator,
            denominator,
        }))
    }

    /// The sum, over the least product of factors that has both denominators' among its own.
    fn plus(self, other: Self) -> Result<Self> {
        let denominator = [
            without(&other.denominator, &self.denominator),
            self.denominator.clone(),
        ]
        .concat();
        let [a, b] = [self, other].map(|part| part.over(denominator.clone()));
        let [a, b] = [a?, b?].map(|part| part.expect("no factor is taken away").numerator);
        Ok(Self {
            numerator: a.plus(&b, &[], false)?,
            denominator,
        })
    }

    /// The sum of one or more, by halves.
    pub fn sum(mut parts: Vec<Self>) -> Result<Self> {
        match parts.len() {
            1 => Ok(parts.remove(0)),
            len => Self::sum(parts.split_off(len / 2))?.plus(Self::sum(parts)?),
        }
    }

    /// Changes each degree. `change` is told 1 for those of the numerator, and 0 for the others.
    pub fn regrade(mut self, change: impl Fn(&[i64], i64) -> Result<Degree>) -> Result<Self> {
        if self.numerator.len() > limits::TERMS {
            return Err(too_long());
        }
        let control = self.numerator.0.control;
        let mut worker = control.worker();
        let terms = self.numerator.0.iter_mut().map(|term| (&mut term.0, 1));
        for (degree, level) in terms.chain(self.denominator.iter_mut().map(|e| (e, 0))) {
            worker.spend(50)?;
            *degree = change(degree, level)?;
        }
        if !self.numerator.is_sorted_by(|a, b| a.0 < b.0) {
            let sorted = Tally::new(self.numerator[0].0.len(), control);
            for (degree, coefficient) in self.numerator.into_vec() {
                worker.spend(200)?;
                sorted.add([(degree, coefficient)])?;
            }
            self.numerator = Polynomial::of(sorted.into_sums(), control)?;
        }
        Ok(self)
    }

    /// The terms of a series in one variable, up to the degree `last`.
    pub fn expand(self, last: i64) -> Result<Polynomial<'c>> {
        let mut terms = self.numerator;
        terms
            .0
            .truncate(terms.partition_point(|term| term.0[0] <= last));
        for e in &self.denominator {
            terms = terms.quotient(e, &[last])?.0;
        }
        Ok(terms)
    }
}

impl<'c> From<Polynomial<'c>> for Fraction<'c> {
    fn from(numerator: Polynomial<'c>) -> Self {
        Self {
            numerator,
            denominator: Vec::new(),
        }
    }
}
