//! Cuts a box into small ones, lowest first, and skips what the generators so far cover.
//!
//! Each box has a [`BoxList`] of the generators that may divide one of its points. A lower half thins
//! the list of the whole. An upper half waits, and takes it as it is, with what was found meanwhile.

use std::array::from_fn;

use fearless_simd::Simd;

use super::list::{BoxList, BoxLists};
use super::region::{Corner, Region};
use crate::Result;
use crate::monomials::{degree, divides};
use crate::run::{Control, Worker};

pub(super) struct Splitter<'c, const N: usize> {
    /// The low corner of the task. Only points above it are wanted.
    floor: Corner<N>,
    max_degree: u64,
    generators: BoxLists<'c, N>,
    /// The list of the latest region.
    list: BoxList,
    /// Whether it has only divisors of the region's top corner, and none of them is recent.
    is_thin: bool,
    /// The regions still to do, the lowest last, each with its list.
    pending: Vec<(Region<N>, BoxList)>,
}

impl<'c, const N: usize> Splitter<'c, N> {
    pub fn new(max_degree: u64, control: &'c Control) -> Self {
        Self {
            floor: [0; N],
            max_degree,
            generators: BoxLists::new(control),
            list: BoxList::default(),
            is_thin: false,
            pending: Vec::new(),
        }
    }

    /// Starts on everything below the top of `task`, with no generator known.
    pub fn start(&mut self, Region { low, high }: Region<N>) {
        self.floor = low;
        self.generators.all.truncate(0);
        self.pending.push((Region::below(high), BoxList::default()));
    }

    /// Records a point that no known one divides. Says whether it lies in the task.
    #[inline(always)]
    pub fn add(&mut self, point: &Corner<N>) -> Result<bool> {
        self.is_thin = false;
        let floor = &self.floor;
        let excess: Corner<N> = from_fn(|j| if point[j] > floor[j] { point[j] } else { 0 });
        self.generators.all.push(excess)?;
        Ok(divides(floor, point))
    }

    /// Skips the multiples of a point that is not wanted itself, in the regions to come.
    #[inline(always)]
    pub fn cover(&mut self, point: Corner<N>) -> Result<()> {
        let known = self.generators.parts(self.list);
        if !known.iter().copied().flatten().any(|g| divides(g, &point)) {
            self.add(&point)?;
        }
        Ok(())
    }

    /// Gives up the region that would come last, as a task of its own. No other needs its points.
    pub fn give_up_last(&mut self) -> Option<Region<N>> {
        while !self.pending.is_empty() {
            let Region { low, high } = self.pending.remove(0).0;
            if divides(&self.floor, &high) {
                let low = from_fn(|j| low[j].max(self.floor[j]));
                return Some(Region { low, high });
            }
        }
        None
    }

    /// The generators that divide the top corner of the latest region.
    #[inline(always)]
    pub fn divisors<S: Simd>(&mut self, simd: S, high: &Corner<N>) -> Result<&[Corner<N>]> {
        let list = match self.is_thin {
            true => self.list,
            false => self.generators.thin(simd, self.list, high)?,
        };
        Ok(self.generators.parts(list)[0])
    }

    /// The next region that is not covered.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S, worker: &mut Worker) -> Result<Option<Region<N>>> {
        while let Some((Region { low, mut high }, list)) = self.pending.pop() {
            let least: Corner<N> = from_fn(|j| low[j].max(self.floor[j]));
            let Some(spare) = self.max_degree.checked_sub(degree(&least)) else {
                continue;
            };
            let spare = spare.min(i32::MAX as u64) as u32;
            (0..N).for_each(|j| high[j] = high[j].min(least[j] + spare));
            (self.list, self.is_thin) = (list, false);
            worker.spend(self.generators.cost(list))?;
            let mut region = Region { low, high };
            if self.generators.trim(simd, list, &mut region) {
                return Ok(Some(region));
            }
        }
        Ok(None)
    }

    /// Makes the latest region its lower half, and lets the upper half wait. Says whether there was
    /// more than one point to cut.
    #[inline(always)]
    pub fn halve<S: Simd>(
        &mut self,
        simd: S,
        region: &mut Region<N>,
        worker: &mut Worker,
    ) -> Result<bool> {
        // Below the floor all values of a coordinate act alike, so a cut there is the last resort.
        let low = from_fn(|j| region.low[j].max(self.floor[j]).min(region.high[j]));
        let Some((j, cut)) = Region { low, ..*region }.cut().or_else(|| region.cut()) else {
            return Ok(false);
        };
        let mut upper = *region;
        (upper.low[j], region.high[j]) = (cut + 1, cut);
        self.pending.push((upper, self.list));
        worker.spend(self.generators.cost(self.list))?;
        self.list = self.generators.thin(simd, self.list, &region.high)?;
        self.is_thin = true;
        Ok(true)
    }
}
