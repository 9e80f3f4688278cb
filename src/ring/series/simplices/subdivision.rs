//! The numerator of an [`Orthant`] of large volume in one grading, by Barvinok's signed decomposition.
//!
//! Take a short lattice point w = Σ μ_i·(ray i), with some μ_i positive. With w in place of ray i,
//! the orthant has μ_i times the volume. The whole is the sum of those orthants, each with the sign
//! of its μ_i, and that is exact if all leave out their facets by one generic direction (Köppe and
//! Verdoolaege). So its numerator N and theirs have N·(1 − t^deg w) = Σ ±N_i·(1 − t^deg ray i).
//!
//! A reduced basis has a w with each μ_i near a quarter of volume^(−1/rays). For (Z/1009)² on 5
//! variables, three rounds leave 125 parallelepipeds with 200,000 points, in place of 10^9.

use super::orthant::Orthant;
use super::parallelepiped::{list, point_work};
use crate::exact::{Int, lll};
use crate::run::{Buffer, Control, Worker, vectorize};
use crate::{Result, limits};

/// Rough nanoseconds for an orthant, its points aside, if its numerator spans so many degrees.
fn overhead(rays: f64, span: f64) -> f64 {
    1000.0 + 70.0 * rays * rays + 0.8 * span
}

/// Rough nanoseconds for a generic lattice with this many points to each of its translates.
pub(super) fn work(index: f64, translates: f64, rays: f64, span: f64) -> f64 {
    let (own, mu) = (overhead(rays, span), 0.28 * index.powf(-1.0 / rays));
    let listing = index * translates * point_work(rays);
    own + match listing * (1.0 - rays * mu) > rays * own {
        true => rays * work(index * mu, translates, rays, 0.85 * span),
        false => listing,
    }
}

/// The coefficients, if the numerator's degrees are `len` from `least` on. They are found modulo
/// 2^64. None is negative, so all are whole if they add up to the number of points.
pub(super) fn numerator<'c>(
    orthant: &Orthant,
    range: (i64, usize),
    control: &'c Control,
    worker: &mut Worker,
) -> Result<Buffer<'c, u64>> {
    let coefficients = signed(orthant, range, control, worker)?;
    let total = Int::from(coefficients.iter().map(|&c| i128::from(c)).sum::<i128>());
    let points = &orthant.simplex.volume * Int::Word(orthant.translates().len() as i64);
    (total * &orthant.scale == points)
        .then_some(coefficients)
        .ok_or_else(limits::width_error)
}

fn signed<'c>(
    orthant: &Orthant,
    (least, len): (i64, usize),
    control: &'c Control,
    worker: &mut Worker,
) -> Result<Buffer<'c, u64>> {
    let (r, mut orthant) = (orthant.rays.len(), orthant.clone());
    worker.spend(len)?;
    let Some(short) = short_point(&mut orthant, len, worker)? else {
        let mut counts = Buffer::filled(len, 0u64, control)?;
        list(&orthant, control, worker, &mut |degrees, _| {
            let counts = &mut counts[..];
            degrees
                .iter()
                .for_each(|&degree| counts[degree.wrapping_sub(least) as usize] += 1);
            Ok(())
        })?;
        return Ok(counts);
    };
    let word = |degree: &Int| degree.word().ok_or_else(limits::width_error);
    let new = word(&short[r])?;
    let (least, shift) = (least + new.min(0), new.unsigned_abs() as usize);
    let mut sum = Buffer::filled(len + shift, 0u64, control)?;
    for i in (0..r).filter(|&i| short[i] != 0) {
        let (mut part, old) = (orthant.clone(), word(&orthant.rays[i][0])?);
        worker.spend(part.simplex.exchange(i, &short[..r]) + 50 * r)?;
        part.rays[i][0] = short[r].clone();
        let range = (least - old.min(0), sum.len() - old.unsigned_abs() as usize);
        let part = signed(&part, range, control, worker)?;
        // 1 − t^e is −t^e·(1 − t^−e), so a negative degree on either side changes the sign.
        let mut starts = [0, old.unsigned_abs() as usize];
        starts.rotate_left(usize::from(
            short[i].sign() * old.signum() * new.signum() < 0,
        ));
        vectorize!(control.level(), _ => {
            sum[starts[0]..].iter_mut().zip(&*part).for_each(|(x, y)| *x = x.wrapping_add(*y));
            sum[starts[1]..].iter_mut().zip(&*part).for_each(|(x, y)| *x = x.wrapping_sub(*y));
        });
    }
    sum.truncate(len);
    let quotient = &mut sum[..];
    (shift..len).for_each(|i| quotient[i] = quotient[i].wrapping_add(quotient[i - shift]));
    Ok(sum)
}

/// A point at which it pays to subdivide. It has a degree other than 0, and no facet of the new
/// orthants holds the direction.
fn short_point(
    orthant: &mut Orthant,
    span: usize,
    worker: &mut Worker,
) -> Result<Option<Vec<Int>>> {
    let (r, scale) = (orthant.rays.len(), 1.0 / orthant.simplex.volume.float());
    // The sum of the |μ_i| must be below this.
    let most =
        1.0 - r as f64 * overhead(r as f64, span as f64) / (orthant.size() * point_work(r as f64));
    if most < 0.3 || r < 2 {
        return Ok(None);
    }
    lll::reduce(
        &mut orthant.simplex.points[..r],
        &mut [],
        &vec![scale; r],
        worker,
    )?;
    let (basis, y) = (&orthant.simplex.points[..r], orthant.direction());
    let floats = Vec::from_iter(
        basis
            .iter()
            .map(|point| lll::scaled(point, &vec![scale; r])),
    );
    let pairs = (0..r).flat_map(|a| {
        (0..a)
            .flat_map(move |b| [(a, b, 1), (a, b, -1)])
            .chain([(a, a, 0)])
    });
    let length = |(a, b, sign): (usize, usize, i64)| {
        let sum = floats[a]
            .iter()
            .zip(&floats[b])
            .map(|(x, y)| (x + sign as f64 * y).abs());
        (sum.sum::<f64>(), a, b, sign)
    };
    let mut candidates = Vec::from_iter(pairs.map(length).filter(|candidate| candidate.0 < most));
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    worker.spend(3 * r.pow(3))?;
    Ok(candidates.into_iter().find_map(|(_, a, b, sign)| {
        let mut w = basis[a].clone();
        Int::add_multiple(&mut w, &Int::Word(sign), &basis[b]);
        if w[..r].iter().all(|x| *x <= 0) {
            w.iter_mut().for_each(|x| *x = -&*x);
        }
        let is_generic =
            (0..r).all(|i| (0..i).all(|j| w[i] == 0 || &y[i] * &w[j] != &y[j] * &w[i]));
        (w[r] != 0 && is_generic).then_some(w)
    }))
}
