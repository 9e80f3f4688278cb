//! Undoes the merging of equal columns: each exponent is dealt out over its copies in every way.

use std::sync::Mutex;

use smallvec::SmallVec;

use super::{Batch, Outbox, Sink};
use crate::Result;
use crate::monomials::Rows;
use crate::run::{Control, Pace, lock, unlock};
use crate::simplify::Copies;

/// Turns monomials in merged variables into monomials in all `variables`.
pub(crate) struct Dealer<'a> {
    copies: &'a [Copies],
    variables: usize,
    sink: &'a dyn Sink,
    /// Monomials with many deals wait here, with the number of those deals, because the walk that
    /// finds them may be too short to start any thread.
    postponed: Mutex<(Rows<'a>, u64)>,
}

impl Sink for Dealer<'_> {
    fn take(&self, batch: &Batch, pace: &mut Pace) -> Result<()> {
        const MANY_DEALS: u64 = 256;
        const MOST_POSTPONED_EXPONENTS: usize = 1 << 18;
        if batch.variables == self.variables && self.copies.iter().all(|c| c.len() == 1) {
            return self.sink.take(batch, pace);
        }
        let mut out = Outbox::new(self.variables, self.sink);
        for row in batch.rows() {
            let deals = deals(row, self.copies).unwrap_or(u64::MAX);
            if deals >= MANY_DEALS {
                let (rows, expected) = &mut *lock(&self.postponed);
                self.sink.expect(expected.saturating_add(deals))?;
                if rows.len() * row.len() < MOST_POSTPONED_EXPONENTS {
                    *expected = expected.saturating_add(deals);
                    rows.extend(row, 1)?;
                    continue;
                }
            }
            deal(row, self.copies, &mut out, pace)?;
        }
        out.flush(pace)
    }
}

impl<'a> Dealer<'a> {
    /// Runs `walk`, and deals what it finds to `sink`.
    pub fn run(
        copies: &'a [Copies],
        variables: usize,
        sink: &'a dyn Sink,
        control: &'a Control,
        walk: &dyn Fn(&dyn Sink) -> Result<()>,
    ) -> Result<()> {
        let postponed = Mutex::new((Rows::new(copies.len(), control), 0));
        let dealer = Self {
            copies,
            variables,
            sink,
            postponed,
        };
        walk(&dealer)?;
        let (rows, _) = unlock(dealer.postponed);
        control.each(0..rows.len(), |i, pace| {
            let (mut row, mut out) = (vec![0; copies.len()], Outbox::new(variables, sink));
            rows.read(i, &mut row);
            deal(&row, copies, &mut out, pace)?;
            out.flush(pace)
        })
    }
}

fn deal(row: &[u32], copies: &[Copies], out: &mut Outbox, pace: &mut Pace) -> Result<()> {
    let mut exponents = SmallVec::<[u32; 64]>::from_elem(0, out.batch.variables);
    let mut shared = SmallVec::<[&[usize]; 8]>::new();
    for (&exponent, copies) in row.iter().zip(copies) {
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
    Ok(())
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
