//! The numerator of a finite action's series, by a recurrence. This suits a small group.
//!
//! Let f(j, d, g) count the monomials of degree d and weight g in the variables up to j. Then
//! f(j, d, g) = f(j − 1, d, g) + f(j, d − degree of j, g − weight of j), and f(n, d, character)
//! is the series. The arithmetic is modulo 2^(64·limbs), which holds every coefficient of the numerator.

use num_bigint::{BigInt, BigUint};

use super::coset::Coset;
use super::fraction::{PATIENCE, Polynomial, Summing};
use crate::Result;
use crate::run::{Buffer, Control, Offer, Outlook, Progress, vectorize};

pub(super) fn prepare<'a, 'c: 'a>(
    coset: &'a Coset,
    control: &'c Control,
) -> Result<Option<Offer<Summing<'a, 'c>>>> {
    // No coefficient exceeds the size of the kernel, nor the number of monomials up to `last`.
    let (n, last) = (coset.degrees.len() as u64, coset.last);
    let bits = |x: u64| u64::from(u64::BITS - (x - 1).leading_zeros());
    let kernel_bits = coset.lattice.seeds.iter().map(|r| bits(r.order / r.step));
    let monomial_bits = (1..=n.min(last)).map(|i| bits(1 + n.max(last).div_ceil(i)));
    let limbs = kernel_bits.sum::<u64>().min(monomial_bits.sum()) as usize / 64 + 1;
    let additions = (coset.lattice.group_order() + 16.0) * (last as f64 + 1.0) * n as f64;
    let work = additions * if limbs == 1 { 0.3 } else { limbs as f64 };
    let method: Summing = Box::new(move |_| {
        Ok(Progress::Done(
            coset.fraction(numerator(coset, limbs, control)?),
        ))
    });
    Ok(Offer::estimated(method, Outlook::Sure(work)).filter(|_| work <= PATIENCE))
}

fn numerator<'c>(coset: &Coset, limbs: usize, control: &'c Control) -> Result<Polynomial<'c>> {
    let degrees = &coset.degrees;
    let last = coset.last as usize;
    let group = coset.lattice.group(control)?;
    let opposite = group.weights.get(degrees.len());
    let target = opposite.map_or(0, |&opposite| group.times(opposite, -1));
    let first = *group.orders.first().unwrap_or(&1);
    let (size, run) = (group.size() * limbs, first * limbs);
    let mut worker = control.worker();
    let mut counts = Buffer::filled(size, 0u64, control)?;
    // For each variable, f in its latest degrees; and where its weight takes each run of the
    // first cyclic factor, within which it only rotates.
    let mut variables = Vec::new();
    for (&degree, &weight) in degrees.iter().zip(&group.weights) {
        if degree <= last as u64 {
            let history = Buffer::filled(size.saturating_mul(degree as usize), 0u64, control)?;
            let mut targets = Buffer::new(control);
            for start in (0..group.size()).step_by(first) {
                worker.spend(10 * group.orders.len())?;
                let target = group.add(start, weight);
                let turn = target % first;
                targets.push(((target - turn) * limbs, turn * limbs))?;
            }
            variables.push((degree as usize, history, targets));
        }
    }
    let mut series = Buffer::new(control);
    for degree in 0..=last {
        counts.fill(0);
        counts[0] = u64::from(degree == 0);
        for (own_degree, history, targets) in &mut variables {
            worker.spend(size)?;
            let earlier = &mut history[degree % *own_degree * size..][..size];
            vectorize!(control.level(), _ => {
                for (from, &(start, turn)) in earlier.chunks_exact(run).zip(targets.iter()) {
                    let (wrapped, shifted) = counts[start..start + run].split_at_mut(turn);
                    add(shifted, from, limbs);
                    add(wrapped, &from[run - turn..], limbs);
                }
            });
            earlier.copy_from_slice(&counts);
        }
        series.extend(counts[target * limbs..][..limbs].iter().copied())?;
    }
    // Multiply by the denominator. With every bit flipped, subtraction is addition.
    for shift in coset.factors.iter().map(|&e| e as usize) {
        for degree in (shift..=last).rev() {
            worker.spend(5 * limbs)?;
            let (earlier, later) = series[..(degree + 1) * limbs].split_at_mut(degree * limbs);
            later.iter_mut().for_each(|limb| *limb = !*limb);
            add(later, &earlier[(degree - shift) * limbs..], limbs);
            later.iter_mut().for_each(|limb| *limb = !*limb);
        }
    }
    let number = |limbs: &[u64]| {
        let halves = limbs
            .iter()
            .flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
        BigInt::from(BigUint::new(halves.collect()))
    };
    let mut terms = Polynomial::new(control);
    for (degree, limbs) in (0..).zip(series.chunks_exact(limbs)) {
        worker.spend(50)?;
        terms.push(
            [(degree * coset.unit) as i64][..].into(),
            number(limbs).into(),
        )?;
    }
    Ok(terms)
}

/// Adds to each number in `to` the matching one in `from`, modulo 2^(64·limbs).
#[inline(always)]
fn add(to: &mut [u64], from: &[u64], limbs: usize) {
    if limbs == 1 {
        return to
            .iter_mut()
            .zip(from)
            .for_each(|(a, b)| *a = a.wrapping_add(*b));
    }
    for (to, from) in to.chunks_exact_mut(limbs).zip(from.chunks_exact(limbs)) {
        let mut sum = 0u128;
        for (a, &b) in to.iter_mut().zip(from) {
            sum = (sum >> 64) + u128::from(*a) + u128::from(b);
            *a = sum as u64;
        }
    }
}
