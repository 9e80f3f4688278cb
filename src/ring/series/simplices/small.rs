//! The degrees of a small simplex's points with the homogenizer at 1. A cone of many dimensions has
//! thousands of such simplices, and to make their [orthants](super::orthant) would cost far more.
//!
//! The points of the parallelepiped are a group, which the basis generates modulo the rays. It is
//! listed a coset at a time. A point of level 1 is one of those, or one of level 0 plus a ray of level 1.

use smallvec::SmallVec;

use crate::Result;
use crate::cone::Simplex;
use crate::exact::Int;
use crate::ring::series::fraction::{Degree, degree_of};
use crate::run::Worker;

/// The largest volume that is taken. Twice a coordinate then fits a byte.
pub(super) const LARGEST: i64 = 64;

/// The coordinates of the parallelepiped's points, one point after another.
fn group(simplex: &Simplex, d: usize, volume: u8) -> Vec<u8> {
    let (mut points, size) = (vec![0; d], usize::from(volume) * d);
    let plus = |x: u8, y: u8| (x + y).min((x + y).wrapping_sub(volume));
    for vector in &simplex.points[..d] {
        if points.len() == size {
            break;
        }
        let residue = |x: &Int| (x % &simplex.volume).word().expect("it is small") as u8;
        let step = SmallVec::<[u8; 32]>::from_iter(vector[..d].iter().map(residue));
        let (mut multiple, known) = (step.clone(), points.len());
        while !points[..known].chunks(d).any(|point| *point == *multiple) {
            for i in (0..known).step_by(d) {
                points.extend_from_within(i..i + d);
                let new = points.iter_mut().rev().zip(multiple.iter().rev());
                new.for_each(|(x, &y)| *x = plus(*x, y));
            }
            (multiple.iter_mut().zip(&step)).for_each(|(x, &y)| *x = plus(*x, y));
        }
    }
    points
}

/// For each ray there are its level and degrees, and whether its facet is open.
pub(super) fn degrees(
    simplex: &Simplex,
    rays: &[(&Int, &[Int], bool)],
    worker: &mut Worker,
) -> Result<Vec<Degree>> {
    let (d, rank) = (rays.len(), rays[0].1.len());
    let volume = simplex.volume.word().expect("it is small") as u8;
    worker.spend(200 + usize::from(volume) * (60 + d * (6 + 2 * rank)))?;
    let (mut points, mut degrees) = (group(simplex, d, volume), Vec::new());
    for point in points.chunks_mut(d) {
        for (x, _) in (point.iter_mut().zip(rays)).filter(|(x, ray)| ray.2 && **x == 0) {
            *x = volume;
        }
        let terms = || point.iter().zip(rays).filter(|term| *term.0 > 0);
        let level = terms().map(|(&x, ray)| ray.0 * Int::Word(x.into()));
        let degree = |row: usize| {
            let terms = terms().map(|(&x, ray)| &ray.1[row] * Int::Word(x.into()));
            terms.sum::<Int>() / &simplex.volume
        };
        let level = level.sum::<Int>();
        if level == simplex.volume {
            degrees.push(degree_of((0..rank).map(degree))?);
        }
        for ray in rays.iter().filter(|ray| level == 0 && *ray.0 == 1) {
            degrees.push(degree_of((0..rank).map(|row| degree(row) + &ray.1[row]))?);
        }
    }
    Ok(degrees)
}
