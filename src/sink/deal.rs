//! Undoes the merging of equal columns: each exponent is dealt out over its copies in every way.

use smallvec::SmallVec;

use super::{Batch, Outbox, Sink};
use crate::Result;
use crate::run::Pace;
use crate::simplify::Copies;

/// Turns monomials in merged variables into monomials in all `variables`.
pub(crate) struct Dealer<'a> {
    pub copies: &'a [Copies],
    pub variables: usize,
    pub sink: &'a dyn Sink,
}

impl Sink for Dealer<'_> {
    fn take(&self, batch: &Batch, pace: &mut Pace) -> Result<()> {
        if batch.variables == self.variables && self.copies.iter().all(|c| c.len() == 1) {
            return self.sink.take(batch, pace);
        }
        let deals = batch.rows().map(|row| deals(row, self.copies));
        let expected = deals.fold(0u64, |sum, deals| sum.saturating_add(deals.unwrap_or(!0)));
        self.sink.expect(expected)?;
        let mut out = Outbox::new(self.variables, self.sink);
        let mut exponents = SmallVec::<[u32; 32]>::from_elem(0, self.variables);
        let mut shared = SmallVec::<[&[usize]; 8]>::new();
        for row in batch.rows() {
            shared.clear();
            for (&exponent, copies) in row.iter().zip(self.copies) {
                if let Some(&first) = copies.first() {
                    exponents[first] = exponent;
                }
                if exponent > 0 && copies.len() > 1 {
                    shared.push(copies);
                }
            }
            // An odometer, whose wheels are the variables with several copies.
            out.push(&exponents, pace)?;
            while shared
                .iter()
                .any(|copies| next_deal(&mut exponents, copies))
            {
                out.push(&exponents, pace)?;
            }
        }
        out.flush(pace)
    }
}

/// Steps to the next way to share a positive total among `copies`. After the last way it goes
/// back to the first, where the first copy has it all, and returns false.
#[inline]
fn next_deal(exponents: &mut [u32], copies: &[usize]) -> bool {
    let holder = copies.iter().position(|&j| exponents[j] > 0).unwrap_or(0);
    let held = std::mem::take(&mut exponents[copies[holder]]);
    let next = copies.get(holder + 1);
    exponents[copies[0]] = held - u32::from(next.is_some());
    next.inspect(|&&j| exponents[j] += 1).is_some()
}

/// The fractions (a + 1)/1, (a + 2)/2, … whose product counts the deals of a monomial. Every
/// product of the first few is a whole number, because it is a product of binomials.
pub(super) fn fractions<'a>(
    row: &'a [u32],
    copies: &'a [Copies],
) -> impl Iterator<Item = (u64, u64)> + 'a {
    row.iter().zip(copies).flat_map(|(&exponent, copies)| {
        let (a, b) = (u64::from(exponent), copies.len().saturating_sub(1) as u64);
        (1..=a.min(b)).map(move |i| (a.max(b) + i, i))
    })
}

/// The number of deals of a monomial, unless it comes near 2^64.
pub(super) fn deals(row: &[u32], copies: &[Copies]) -> Option<u64> {
    fractions(row, copies).try_fold(1u64, |n, (up, down)| Some(n.checked_mul(up)? / down))
}
