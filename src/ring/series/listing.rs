//! The numerator of a finite action's series, by listing the paper's combinations of seeds. This
//! suits a small kernel.

use std::sync::atomic::AtomicU64;

use super::coset::Coset;
use super::fraction::{Polynomial, Summing};
use crate::Result;
use crate::exact::Int;
use crate::grow::Kernel;
use crate::run::{Buffer, Control, Offer, Shard, vectorize};
use crate::sink::Tally;

/// This many degrees are tallied in an array, and any later ones in a far slower tree.
const DENSE: u64 = 1 << 20;

pub(super) fn prepare<'a, 'c: 'a>(
    coset: &'a Coset,
    control: &'c Control,
) -> Result<Option<Offer<Summing<'a, 'c>>>> {
    let each = if coset.last / coset.spacing <= DENSE {
        20.0
    } else {
        500.0
    };
    let points = coset.points() * if coset.is_homogeneous() { 1.0 } else { 1.5 };
    let work = points * (each + coset.degrees.len() as f64 / 2.0);
    Ok(coset.offer(work, || numerator(coset, control)))
}

fn numerator<'c>(coset: &Coset, control: &'c Control) -> Result<Polynomial<'c>> {
    let (degrees, last, level) = (
        &coset.degrees,
        coset.last,
        u64::from(!coset.is_homogeneous()),
    );
    let kernel = Kernel::new(&coset.lattice, level == 1, control)?;
    let (tally, claimed) = (Tally::new(1, control), AtomicU64::new(0));
    tally.add((level == 0).then_some((0, Int::ONE)))?;
    control.on_workers(&|worker| {
        let mut low = Buffer::new(control);
        vectorize!(control.level(), simd => kernel.visit(simd, 1..=last + level, (Shard::WHOLE, &claimed), worker, |point, _, _| {
            let terms = point.as_flattened().iter().zip(degrees);
            let degree = terms.fold(0u64, |sum, (&e, d)| sum.saturating_add(d.saturating_mul(e.into())));
            if degree > last || level == 1 && point.as_flattened()[degrees.len()] == 0 {
                return Ok(());
            } else if degree / coset.spacing > DENSE {
                return tally.add([(degree, Int::ONE)]);
            }
            let place = (degree / coset.spacing) as usize;
            low.resize(low.len().max(place + 1), 0i64)?;
            low[place] += 1;
            Ok(())
        }))?;
        let counts = (0..).zip(low.iter()).filter(|&(_, &count)| count > 0);
        tally.add(counts.map(|(place, &count)| (coset.least + place * coset.spacing, count.into())))
    })?;
    let terms = tally.into_sums();
    Polynomial::of(
        terms.map(|(degree, count)| ([(degree * coset.unit) as i64][..].into(), count)),
        control,
    )
}
