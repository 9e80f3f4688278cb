//! The poles of a series in one variable, and a denominator that has them.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::fraction::Fraction;
use crate::exact::Field;
use crate::run::{Buffer, Control};
use crate::{Result, limits};

/// For each m, the order of the pole at the primitive m-th roots of unity.
#[derive(Default)]
pub(super) struct Poles(BTreeMap<u64, usize>);

impl Poles {
    /// Makes the order at least `order` at every m-th root of unity, primitive or not.
    pub fn raise(&mut self, m: u64, order: usize) {
        if self.0.get(&m).is_none_or(|&known| known < order) {
            for divisor in divisors(m) {
                let known = self.0.entry(divisor).or_default();
                *known = order.max(*known);
            }
        }
    }

    /// Exponents e, ascending, for which the product of the 1 − t^e has all these zeros. Each time
    /// it takes the largest m still lacking, so such a product's own poles give it back.
    pub fn cover(&self) -> Vec<u64> {
        let (mut lacking, mut exponents) = (self.0.clone(), Vec::new());
        while let Some((m, order)) = lacking.pop_last() {
            if order > 0 {
                exponents.resize(exponents.len() + order, m);
                for divisor in divisors(m) {
                    lacking
                        .entry(divisor)
                        .and_modify(|left| *left = left.saturating_sub(order));
                }
            }
        }
        exponents.reverse();
        exponents
    }
}

fn divisors(m: u64) -> impl Iterator<Item = u64> {
    let small = (1..=m.isqrt()).filter(move |d| m.is_multiple_of(*d));
    small.flat_map(move |d| [d].into_iter().chain((d * d < m).then_some(m / d)))
}

/// The same function over the [cover](Poles::cover) of the poles that it really has, which does not
/// depend on how it was found. One whose degrees are too far apart to try is left as it is.
///
/// Zeros of the numerator are looked for modulo a prime, and then divided out exactly.
pub(super) fn reduce<'c>(fraction: Fraction<'c>, control: &'c Control) -> Result<Fraction<'c>> {
    let (numerator, denominator) = (&fraction.numerator, &fraction.denominator);
    let [(first, _), _, ..] = &numerator[..] else {
        return Ok(fraction);
    };
    let (least, mut worker) = (first[0], control.worker());
    let gaps = numerator.iter().map(|term| term.0[0].abs_diff(least));
    let exponents = denominator.iter().map(|e| e[0] as u64);
    let common = |unit: u64, x: u64| if unit == 1 { 1 } else { unit.gcd(&x) };
    let unit = exponents.clone().chain(gaps.clone()).fold(0, common);
    let mut old: Vec<_> = exponents.map(|e| e / unit).collect();
    old.sort_unstable();
    if old.iter().map(|&e| u128::from(e)).sum::<u128>() > limits::TERMS as u128 {
        return Ok(fraction);
    }
    let mut poles = Poles::default();
    old.iter()
        .flat_map(|&e| divisors(e))
        .for_each(|m| *poles.0.entry(m).or_default() += 1);
    let field = Field::all().next().expect("there are primes");
    let mut terms = Buffer::new(control);
    terms.extend(
        gaps.zip(numerator.iter())
            .map(|(gap, term)| (gap / unit, field.of_big(&term.1))),
    )?;
    // The m at which the numerator and its derivatives so far vanish.
    let mut open: Vec<_> = poles.0.keys().copied().collect();
    while !open.is_empty() {
        let mut vanishing = Vec::new();
        while let Some(&largest) = open.last() {
            worker.spend(3 * terms.len() + 10 * largest as usize)?;
            let (mut folded, mut base) = (Buffer::filled(largest as usize, 0, control)?, 0);
            for &(degree, residue) in terms.iter() {
                if degree - base >= largest {
                    base = degree - degree % largest;
                }
                let sum = &mut folded[(degree - base) as usize];
                *sum = field.add(*sum, residue);
            }
            for m in open.extract_if(.., |m| largest.is_multiple_of(*m)) {
                worker.spend(2 * largest as usize)?;
                if vanishes(&folded, m as usize, &field, control)? {
                    let order = poles.0.entry(m).or_default();
                    *order -= 1;
                    vanishing.extend((*order > 0).then_some(m));
                }
            }
        }
        vanishing.sort_unstable();
        open = vanishing;
        for (degree, residue) in terms.iter_mut() {
            *residue = field.mul(*residue, field.of((*degree % field.prime) as i64));
        }
    }
    drop(terms);
    let new = poles.cover();
    if new == old {
        return Ok(fraction);
    }
    let new: Vec<_> = new.iter().map(|e| [(e * unit) as i64][..].into()).collect();
    Ok(fraction.over(new)?.unwrap_or(fraction))
}

/// Whether a polynomial is zero at the primitive m-th roots of unity: whether its product with
/// 1 − t^(m/p), for each prime p that divides m, is a multiple of 1 − t^m.
fn vanishes(polynomial: &[u64], m: usize, field: &Field, control: &Control) -> Result<bool> {
    let mut folded = Buffer::filled(m, 0, control)?;
    for part in polynomial.chunks(m) {
        folded
            .iter_mut()
            .zip(part)
            .for_each(|(sum, &x)| *sum = field.add(*sum, x));
    }
    let (mut rest, mut p) = (m, 2);
    while rest > 1 {
        p = (p..=rest.isqrt())
            .find(|&p| rest.is_multiple_of(p))
            .unwrap_or(rest);
        while rest.is_multiple_of(p) {
            rest /= p;
        }
        let shift = m / p;
        for start in 0..shift {
            let mut earlier = folded[start + m - shift];
            for entry in folded[start..].iter_mut().step_by(shift) {
                (*entry, earlier) = (field.sub(*entry, earlier), *entry);
            }
        }
    }
    Ok(folded.iter().all(|&x| x == 0))
}
