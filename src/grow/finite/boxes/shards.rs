//! Divides the box below the pure powers among shards.
//!
//! The region with the most expected generators is halved until none is a large part of a share.
//! Then each region, the largest first, goes to the shard that has the least so far. The regions
//! tile the box whatever the estimates are, so a poor estimate costs only balance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::free::free_monomials;
use super::region::Region;
use crate::Result;
use crate::monomials::degree;
use crate::run::{Control, Shard};

/// Regions in a share. More of them even out the estimates' errors, but repeat more work.
const PER_SHARD: f64 = 8.0;
const MAX_REGIONS: usize = 1 << 14;

/// The regions of one shard, for a lattice of index `size`.
pub(super) fn regions<const N: usize>(
    whole: Region<N>,
    (size, max_degree): (f64, u64),
    shard: Shard,
    control: &Control,
) -> Result<Vec<Region<N>>> {
    if shard.count == 1 {
        return Ok(vec![whole]);
    }
    // The bits of a positive float are in the same order as its value.
    let weighed = |region: Region<N>| {
        let spare = max_degree.saturating_sub(degree(&region.low));
        let sides = region.low.iter().zip(&region.high).filter(|s| *s.1 > 0);
        let sides = sides.map(|(&low, &high)| (low.into(), u64::from(high) + 1));
        let totals = free_monomials(sides, 2.0 * size, spare);
        let expected = 1.0 + totals[totals.len() - 1] / size;
        (expected.to_bits(), region)
    };
    let first = weighed(whole);
    let enough = (f64::from_bits(first.0) / (PER_SHARD * shard.count as f64)).max(4.0);
    let (mut regions, mut next) = (vec![first], 0);
    let mut halved = Vec::new();
    // Breadth first, so that the limit leaves regions of like size.
    while let Some(&(expected, region)) = regions.get(next) {
        control.poll()?;
        next += 1;
        let large = f64::from_bits(expected) > enough && regions.len() < 2 * MAX_REGIONS;
        let Some((j, cut)) = region.cut().filter(|_| large) else {
            halved.push((expected, region));
            continue;
        };
        let (mut lower, mut upper) = (region, region);
        (lower.high[j], upper.low[j]) = (cut, cut + 1);
        regions.extend([lower, upper].map(weighed));
    }
    halved.sort_by_key(|&(expected, _)| Reverse(expected));
    let shards = 0..shard.count.min(halved.len() as u64);
    let mut loads: BinaryHeap<_> = shards.map(|index| Reverse((0, index))).collect();
    let mut own = Vec::new();
    for (expected, region) in halved {
        let Reverse((load, index)) = &mut *loads.peek_mut().expect("there is a shard");
        *load = (f64::from_bits(*load) + f64::from_bits(expected)).to_bits();
        own.extend((*index == shard.index).then_some(region));
    }
    own.reverse();
    Ok(own)
}
