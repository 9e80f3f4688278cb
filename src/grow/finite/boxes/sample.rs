//! Looks at a lattice: how sparse it is near 0, what share of its kernel are generators, and how
//! many monomials are zero-sum-free.
//!
//! Small weights make far more generators than random ones do, and weights that nearly cancel make
//! far fewer. The orders show neither, so the estimates look at the lattice itself. The points come
//! from a fixed sequence and the work is counted, so every machine sees the same.

use std::array::from_fn;

use super::super::kernel::Kernel;
use super::points::Enumerator;
use super::region::{Corner, Region};
use crate::Result;
use crate::exact::Lattice;
use crate::monomials::{degree, divides};
use crate::problem::Query;
use crate::run::{Control, mix};

/// The variables of a lattice that can be sampled. With more, a test costs too much.
const N: usize = 16;
/// If a quarter of these hold no generator, the kernel is too large for the combinations anyway.
const MAX_POINTS: u64 = 512;
/// This many generators give their share well enough.
const ENOUGH: usize = 24;

/// The degrees of the generators among some points, and how many were tried in about `nanoseconds`.
pub(crate) fn sample(
    lattice: &Lattice,
    query: Query,
    mut nanoseconds: f64,
    control: &Control,
) -> Result<(Vec<u64>, u64)> {
    let n = lattice.variables() - usize::from(query.inhomogeneous);
    if n > N {
        return Ok((Vec::new(), 0));
    }
    let mut enumerator = Enumerator::<N>::of_invariants(lattice, n, control);
    let worker = &mut control.worker();
    // Invariants that divided earlier points. With random weights the first few divide the rest.
    let mut divisors = Vec::<Corner<N>>::new();
    let (mut generators, mut tried) = (Vec::new(), 0);
    let most = |found: usize| {
        if found == 0 {
            MAX_POINTS / 4
        } else {
            MAX_POINTS
        }
    };
    while tried < most(generators.len()) && generators.len() < ENOUGH && nanoseconds > 0.0 {
        let point = random_point(lattice, query, tried);
        nanoseconds -= (20 * n + divisors.len()) as f64;
        let is_divisor =
            |other: &Corner<N>| divides(other, &point) && *other != point && degree(other) > 0;
        let too_high = degree(&point) + u64::from(query.inhomogeneous) > query.max_degree;
        let mut minimal = !too_high && query.allows(&point) && !divisors.iter().any(is_divisor);
        // Boxes of doubling sides lead up to the point's own, lest that be too full to list.
        let shrunk = |shift: u32| Region::below(point.map(|e| e >> shift));
        let mut shift = 0;
        while minimal && shrunk(shift).volume() > 16.0 * lattice.group_order() {
            shift += 1;
        }
        while minimal {
            if !enumerator.list(&shrunk(shift), worker)? {
                minimal = false;
                nanoseconds -= 1e5;
                break;
            }
            nanoseconds -= cost(n, &enumerator);
            let found = enumerator.points.iter().filter(is_divisor);
            if let Some(divisor) = found.min_by_key(|other| degree(other)) {
                divisors.push(divisor);
                minimal = false;
            } else if shift == 0 {
                break;
            }
            shift = shift.saturating_sub(1);
        }
        generators.extend(minimal.then(|| degree(&point)));
        tried += 1;
    }
    Ok((generators, tried))
}

/// The volume for each invariant in a small box at 0, unless that cannot be listed. With random
/// weights it is about the order of the group. With small ones no invariant has low degree, and the
/// zero-sum-free monomials reach as far as in a group of this larger order.
pub(crate) fn volume_near_zero(
    lattice: &Lattice,
    query: Query,
    control: &Control,
) -> Result<Option<f64>> {
    let n = lattice.variables() - usize::from(query.inhomogeneous);
    if n > N {
        return Ok(None);
    }
    let mut enumerator = Enumerator::<N>::of_invariants(lattice, n, control);
    let worker = &mut control.worker();
    let tops = || {
        (0..n).map(|j| (query.radix(j, lattice.seeds[j].order) - 1).min(query.max_degree) as u32)
    };
    let mut region = Region::below([0; N]);
    let mut volume = 16.0 * lattice.group_order();
    let mut is_first = true;
    loop {
        while region.volume() < volume {
            let open = region
                .high
                .iter_mut()
                .zip(tops())
                .filter(|(side, top)| **side < *top);
            let Some((side, top)) = open.min_by_key(|(side, _)| **side) else {
                return Ok(None);
            };
            *side = top.min(*side + *side / 4 + 1);
        }
        if !enumerator.list(&region, worker)? {
            return Ok((!is_first).then(|| region.volume() / 16.0));
        }
        let points = enumerator.points.offsets.len;
        is_first = false;
        if points >= 6 {
            // Many points at once are a layer that the box has just reached.
            return Ok(Some(region.volume() / points.min(16) as f64));
        }
        volume = 2.0 * region.volume();
    }
}

/// For each m, about how many monomials in the first m of these `variables` are zero-sum-free; none
/// if `nanoseconds` are too few to tell. This is Knuth's estimate: a random path gives each variable
/// in turn one of the exponents that are open to it, and is weighed by their number.
pub(crate) fn free_by_paths(
    lattice: &Lattice,
    query: Query,
    variables: &[usize],
    mut nanoseconds: f64,
    control: &Control,
) -> Result<Option<Vec<f64>>> {
    let n = lattice.variables() - usize::from(query.inhomogeneous);
    if n > N {
        return Ok(None);
    }
    let mut enumerator = Enumerator::<N>::of_invariants(lattice, n, control);
    let worker = &mut control.worker();
    let (mut totals, mut paths) = (vec![0.0; variables.len() + 1], 0u8);
    while paths < 32 && nanoseconds > 0.0 {
        let (mut point, mut weight) = ([0; N], 1.0);
        totals[0] += weight;
        for (m, &j) in variables.iter().enumerate() {
            // The exponents below `free` are open, and those from `end` on are not.
            let room = query.max_degree - degree(&point);
            let (mut free, mut end) = (1, query.radix(j, lattice.seeds[j].order).min(room));
            while m > 0 && j < n && free + free / 4 < end {
                point[j] = (free * end).isqrt() as u32;
                let listed = enumerator.list(&Region::below(point), worker)?;
                nanoseconds -= cost(n, &enumerator);
                let divisors = enumerator.points.iter().filter(|other| other[j] > 0);
                match divisors.map(|other| u64::from(other[j])).min() {
                    _ if !listed => end = point[j].into(),
                    Some(least) => (free, end) = (least, least),
                    None => free = u64::from(point[j]) + 1,
                }
            }
            if j >= n {
                totals[m + 1] += weight; // The homogenizer's exponent is always 1.
                continue;
            }
            // Small exponents leave the most room, so they are drawn more often and weigh less.
            // Reversed bits spread the paths evenly, and a mask keeps the variables apart.
            let mask = mix(m as u64 * 256 + u64::from(paths / 4)).to_le_bytes()[0];
            let share = (f64::from(paths.reverse_bits() ^ mask) + 0.5) / 256.0;
            totals[m + 1] += weight * end as f64;
            point[j] = (share * share * end as f64) as u32;
            weight *= 2.0 * share * end as f64;
        }
        paths += 1;
    }
    Ok((paths >= 4).then(|| {
        totals
            .iter()
            .map(|total| total / f64::from(paths))
            .collect()
    }))
}

/// Roughly the nanoseconds that the latest box took.
fn cost(n: usize, enumerator: &Enumerator<N>) -> f64 {
    (100 * n * n + enumerator.work) as f64
}

/// A combination of the seeds, with the homogenizer's once if there is one.
fn random_point(lattice: &Lattice, query: Query, number: u64) -> Corner<N> {
    let n = lattice.variables() - usize::from(query.inhomogeneous);
    let mut point = [0; N];
    for (j, seed) in lattice.seeds.iter().enumerate() {
        let random = mix(number * 32 + j as u64);
        let times = if j < n {
            random % (Kernel::order(lattice, query, j) / seed.step)
        } else {
            1
        };
        for (k, entry) in lattice.entries(j).filter(|&(k, _)| k < n) {
            point[k] = (point[k] + times * entry) % lattice.seeds[k].order;
        }
    }
    from_fn(|j| point[j] as u32)
}
