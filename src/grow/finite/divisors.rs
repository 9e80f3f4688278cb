//! The generators of low degree, arranged so that the search for a divisor looks at few of them.
//!
//! With random weights the lowest do nearly all the dividing, so those are kept by degree. With small
//! weights there can be a million more, each of use only nearby. Those are cut, as by a k-d tree, into
//! *clusters* of neighbours. A cluster can hold a divisor only if its *corner*, the greatest common
//! divisor of its members, is one. An [`Index`] of the corners finds those clusters.

use fearless_simd::{Simd, prelude::*, u32x8};

use crate::monomials::{BLOCK, Index, Lanes, Vector, degree, vector};
use crate::run::{Buffer, Control, Worker};
use crate::{Monomials, Result};

/// Clusters pay only beyond this many monomials, enough to be cut in most of the variables.
pub(super) fn without_clusters(variables: usize) -> usize {
    BLOCK << (2 * variables / 3).min(20)
}

/// At most one block of monomials, each less the corner, and the least of their whole degrees.
struct Cluster<'c> {
    corner: Vector,
    members: Index<'c>,
    degree: u64,
}

pub(super) struct Divisors<'c> {
    /// Those that are in no cluster.
    lowest: Index<'c>,
    /// By degree.
    clusters: Buffer<'c, Cluster<'c>>,
    corners: Index<'c>,
}

impl<'c> Divisors<'c> {
    /// For exponents up to `largest`.
    pub fn new(largest: &[u32], control: &'c Control) -> Self {
        Self {
            lowest: Index::fine(largest, control),
            clusters: Buffer::new(control),
            corners: Index::fine(largest, control),
        }
    }

    /// Adds a sorted list, of higher degrees than any so far.
    pub fn extend(&mut self, list: &Monomials) -> Result<()> {
        let (n, control) = (list.variables(), self.clusters.control);
        let (had, worker) = (self.lowest.rows.len(), &mut control.worker());
        // A list that is cut into clusters first fills the last block of the lowest.
        let low = match self.clusters.is_empty() && had + list.len() <= without_clusters(n) {
            true => list.len(),
            false => list.len().min(had.max(1).next_multiple_of(BLOCK) - had),
        };
        let (mut row, mut rest) = (vec![0; n], Buffer::new(control));
        rest.reserve((list.len() - low) * n)?;
        for i in 0..list.len() {
            worker.spend(30 + 3 * n)?;
            list.copy_to(i..i + 1, &mut row);
            match i < low {
                true => self.lowest.push(&row, degree(&row))?,
                false => rest.extend(row.iter().copied())?,
            }
        }
        let (mut numbers, row) = (Buffer::new(control), |i: usize| &rest[i * n..][..n]);
        numbers.extend(0..list.len() - low)?;
        for members in cut(&mut numbers, row, worker)? {
            worker.spend(members.len() * (30 + 3 * n))?;
            let cluster = Cluster::new(&Vec::from_iter(members.iter().map(|&i| row(i))), control)?;
            self.corners
                .push(&cluster.corner.as_flattened()[..n], cluster.degree)?;
            self.clusters.push(cluster)?;
        }
        self.lowest.close();
        self.corners.close();
        Ok(())
    }
}

/// Cuts ascending numbers of distinct rows into clusters, each ascending, in order of their first.
/// A cut is at the mean of the exponent, or the degree, that varies most in a sample.
fn cut<'n, 'r>(
    numbers: &'n mut Buffer<usize>,
    row: impl Fn(usize) -> &'r [u32],
    worker: &mut Worker,
) -> Result<Vec<&'n [usize]>> {
    const SAMPLE: usize = 32;
    let mut high = Buffer::zeroed(numbers.len(), numbers.control)?;
    let (mut open, mut clusters) = (vec![&mut numbers[..]], Vec::new());
    while let Some(numbers) = open.pop() {
        if numbers.len() <= BLOCK {
            clusters.extend((!numbers.is_empty()).then_some(&*numbers));
            continue;
        }
        let value =
            |i: usize, j: usize| row(i).get(j).map_or_else(|| degree(row(i)), |&e| e.into());
        let spread = |j: usize| {
            let sample: [u64; SAMPLE] =
                std::array::from_fn(|k| value(numbers[numbers.len() / SAMPLE * k], j));
            let mean = sample.iter().sum::<u64>() / SAMPLE as u64;
            (
                sample.iter().map(|e| e.saturating_sub(mean)).sum::<u64>(),
                j,
                mean,
            )
        };
        let n = row(numbers[0]).len();
        let (_, j, mean) = (0..n).map(spread).fold(spread(n), Ord::max);
        let mut lens = [0; 2];
        for k in 0..numbers.len() {
            (numbers[lens[0]], high[lens[1]]) = (numbers[k], numbers[k]);
            let is_high = value(high[lens[1]], j) > mean;
            lens = [
                lens[0] + usize::from(!is_high),
                lens[1] + usize::from(is_high),
            ];
        }
        worker.spend(4 * numbers.len() + 2 * SAMPLE * n)?;
        let (lower, upper) = numbers.split_at_mut(lens[0]);
        upper.copy_from_slice(&high[..lens[1]]);
        open.extend([lower, upper]);
    }
    clusters.sort_unstable_by_key(|members| members[0]);
    Ok(clusters)
}

/// One worker's search. Neighbouring points tend to have their divisors in one cluster.
pub(super) struct DivisorSearch<'a, 'c> {
    divisors: &'a Divisors<'c>,
    latest: Option<&'a Cluster<'c>>,
    block: usize,
    slots: Vector,
    scratch: [Vector; 2],
}

impl<'a, 'c> DivisorSearch<'a, 'c> {
    pub fn new(divisors: &'a Divisors<'c>) -> Self {
        let n = divisors.lowest.rows.variables();
        Self {
            divisors,
            latest: None,
            block: 0,
            slots: vector(n),
            scratch: [vector(n), vector(n)],
        }
    }

    /// Puts a divisor of `x` in `found`, if one has at most this degree. It may find a higher one too.
    #[inline(always)]
    pub fn find<S: Simd>(
        &mut self,
        simd: S,
        (x, degree): (&[Lanes], u64),
        found: &mut [Lanes],
        cost: &mut usize,
    ) -> bool {
        let Divisors {
            lowest,
            clusters,
            corners,
        } = self.divisors;
        let slots = &mut self.slots[..x.len()];
        if let Some(cluster) = self.latest
            && cluster.find(simd, (x, degree), &mut self.scratch, found, cost)
        {
            return true;
        }
        self.latest = None;
        lowest.find_slots(simd, x, slots);
        // From the latest block down, and then up.
        for step in 0.. {
            let block = self.block.checked_sub(step).unwrap_or(step);
            if !lowest.has_block_up_to(block, degree) {
                if step > self.block {
                    break;
                }
            } else if let Some(i) = lowest.divisor_in(simd, (x, slots), block, cost) {
                lowest.rows.load(simd, i, found);
                self.block = block;
                return true;
            }
        }
        let mut block = 0;
        while corners.has_block_up_to(block, degree) {
            if block == 0 {
                corners.find_slots(simd, x, slots);
            }
            let holder = corners.first_divisor(
                simd,
                (x, slots),
                block,
                &mut 0,
                #[inline(always)]
                |i| clusters[i].find(simd, (x, degree), &mut self.scratch, found, cost),
            );
            if let Some(i) = holder {
                self.latest = Some(&clusters[i]);
                return true;
            }
            (block, *cost) = (block + 1, *cost + 10 * x.len());
        }
        false
    }
}

impl<'c> Cluster<'c> {
    /// From rows in order of degree.
    fn new(rows: &[&[u32]], control: &'c Control) -> Result<Self> {
        let (mut corner, mut sides) = (vector(rows[0].len()), Vec::new());
        for (j, least) in corner.as_flattened_mut()[..rows[0].len()]
            .iter_mut()
            .enumerate()
        {
            let column = || rows.iter().map(|row| row[j]);
            *least = column().fold(u32::MAX, u32::min);
            sides.push(column().fold(0, u32::max) - *least);
        }
        let (mut members, mut rest) = (Index::fine(&sides, control), Vec::new());
        members.add_levels(&sides)?;
        for row in rows {
            rest.clear();
            rest.extend(
                row.iter()
                    .zip(corner.as_flattened())
                    .map(|(e, least)| e - least),
            );
            members.push(&rest, 0)?;
        }
        members.close();
        Ok(Self {
            corner,
            members,
            degree: degree(rows[0]),
        })
    }

    #[inline(always)]
    fn find<S: Simd>(
        &self,
        simd: S,
        (x, degree): (&[Lanes], u64),
        [rest, slots]: &mut [Vector; 2],
        found: &mut [Lanes],
        cost: &mut usize,
    ) -> bool {
        let (rest, slots, corner) = (
            &mut rest[..x.len()],
            &mut slots[..x.len()],
            &self.corner[..x.len()],
        );
        let (load, mut exceeds) = (
            |lanes: Lanes| u32x8::load_array(simd, lanes),
            self.degree > degree,
        );
        for chunk in 0..x.len() {
            exceeds |= load(corner[chunk]).simd_gt(load(x[chunk])).any_true();
            rest[chunk] = (load(x[chunk]) - load(corner[chunk])).to_array();
        }
        if exceeds {
            return false;
        }
        self.members.find_slots(simd, rest, slots);
        let Some(i) = self.members.divisor_in(simd, (rest, slots), 0, cost) else {
            return false;
        };
        self.members.rows.load(simd, i, found);
        for chunk in 0..x.len() {
            found[chunk] = (load(found[chunk]) + load(corner[chunk])).to_array();
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fearless_simd::dispatch;

    use super::super::tests::random;
    use super::*;
    use crate::monomials::{Rows, divides};
    use crate::run::Resources;

    /// The monomials lie near a plane on which none divides another, so a point has few divisors.
    #[test]
    fn a_divisor_is_found_whenever_one_is_low_enough() {
        let (mut random, control) = (random(7), &Control::beside(&Resources::default()));
        for (n, side) in [(2, 1 << 24), (3, 400), (4, 40)] {
            let mut draw = || {
                let mut row = [0; 8];
                row[1..n].fill_with(|| random(side) as u32);
                let (rest, jitter) = (degree(&row), random(side / 1000 + 3));
                row[0] = (2 * (n as u64 * side - rest) + jitter) as u32;
                row
            };
            let all = BTreeSet::from_iter((0..9000).map(|_| draw()).map(|g| (degree(&g), g)));
            let (all, mut divisors) = (Vec::from_iter(all), Divisors::new(&vec![9; n], control));
            for part in [&all[..100], &all[100..5000], &all[5000..5010], &all[5010..]] {
                let mut rows = Rows::new(n, control);
                part.iter().for_each(|g| rows.extend(&g.1[..n], 1).unwrap());
                divisors.extend(&rows.sorted().unwrap()).unwrap();
            }
            assert!(divisors.clusters.len() > 15);
            let (mut search, mut found, mut hits) = (DivisorSearch::new(&divisors), [[0; 8]], 0);
            for i in 0..600 {
                let x = if i % 3 == 0 { all[i * 7].1 } else { draw() };
                let most = degree(&x) - i as u64 % 2;
                let asked = (&[x][..], most);
                if dispatch!(control.level(), simd => search.find(simd, asked, &mut found, &mut 0))
                {
                    assert!(divides(&found[0], &x) && all.iter().any(|g| g.1 == found[0]));
                    hits += 1;
                } else {
                    assert!(
                        !all.iter().any(|g| g.0 <= most && divides(&g.1, &x)),
                        "{x:?}"
                    );
                }
            }
            assert!((100..550).contains(&hits), "{hits}");
        }
    }
}
