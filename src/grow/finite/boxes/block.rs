//! 32 points stored by coordinate, so that one comparison covers many of them.

use fearless_simd::{Simd, SimdIntElement, i16x8, i16x32, i32x8, i32x16, prelude::*};

use super::region::Corner;

pub(super) const LANES: usize = 32;

/// The type of a stored coordinate. It is signed, because AVX2 compares only such in one step.
pub(super) trait Lane: SimdIntElement + Into<i32> {
    /// Stands in an empty place. It must exceed every coordinate of the search.
    const EMPTY: Self;
    /// The widest vector, and one of eight lanes.
    type Wide<S: Simd>: SimdInt<S, Element = Self, Mask: SimdMask<S, Ints = Self::Wide<S>>>;
    type Eight<S: Simd>: SimdInt<S, Element = Self>;

    fn of(value: i32) -> Self;
}

macro_rules! lane {
    ($lane:ty, $wide:ident, $eight:ident) => {
        impl Lane for $lane {
            const EMPTY: Self = Self::MAX;
            type Wide<S: Simd> = $wide<S>;
            type Eight<S: Simd> = $eight<S>;

            #[inline(always)]
            fn of(value: i32) -> Self {
                value as Self
            }
        }
    };
}
lane!(i16, i16x32, i16x8);
lane!(i32, i32x16, i32x8);

/// Each method takes the number `n` of coordinates in use. A point has 0 in the others.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct PointBlock<T, const N: usize>([[T; LANES]; N]);

/// A point to compare with, each coordinate in every lane.
type Spread<S, T, const N: usize> = [<T as Lane>::Wide<S>; N];

impl<T: Lane, const N: usize> PointBlock<T, N> {
    pub const EMPTY: Self = Self([[T::EMPTY; LANES]; N]);

    #[inline(always)]
    pub fn spread<S: Simd>(simd: S, point: &Corner<N>) -> Spread<S, T, N> {
        let mut spread = [T::Wide::splat(simd, T::of(0)); N];
        for j in 0..N {
            spread[j] = T::Wide::splat(simd, T::of(point[j] as i32));
        }
        spread
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, point: &Corner<N>) {
        (0..N).for_each(|j| self.0[j][place % LANES] = T::of(point[j] as i32));
    }

    /// Empties the places from `len` on. Two coordinates are enough for every test.
    #[inline(always)]
    pub fn close<S: Simd>(&mut self, simd: S, len: usize) {
        let width = T::Wide::<S>::LEN;
        for first in (0..LANES).step_by(width) {
            let past =
                T::Wide::from_fn(simd, |i| T::of((first + i) as i32)).simd_ge(T::of(len as i32));
            for j in 0..2 {
                let closed = past.select(T::Wide::splat(simd, T::EMPTY), self.load(simd, j, first));
                closed.store_slice(&mut self.0[j][first..first + width]);
            }
        }
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, j: usize, first: usize) -> T::Wide<S> {
        T::Wide::from_slice(simd, &self.0[j][first..first + T::Wide::<S>::LEN])
    }

    /// For the places from `first` on, minus the number of coordinates that exceed the point's.
    #[inline(always)]
    fn exceeding<S: Simd>(
        &self,
        simd: S,
        n: usize,
        first: usize,
        point: &Spread<S, T, N>,
    ) -> T::Wide<S> {
        let mut count = T::Wide::splat(simd, T::of(0));
        for (j, &own) in point.iter().enumerate() {
            if is_unused::<N>(j, n) {
                break;
            }
            count += self.load(simd, j, first).simd_gt(own).to_vector();
        }
        count
    }

    #[inline(always)]
    fn exceeding_at_most<S: Simd>(
        &self,
        simd: S,
        n: usize,
        point: &Spread<S, T, N>,
        most: i32,
    ) -> u32 {
        let mut set = 0;
        for first in (0..LANES).step_by(T::Wide::<S>::LEN) {
            let few = self
                .exceeding(simd, n, first, point)
                .simd_gt(T::of(-most - 1));
            set |= (few.to_bitmask() as u32) << first;
        }
        set
    }

    /// The set of the places that divide `point`.
    #[inline(always)]
    pub fn divisors<S: Simd>(&self, simd: S, n: usize, point: &Spread<S, T, N>) -> u32 {
        self.exceeding_at_most(simd, n, point, 0)
    }

    /// The set of the places that exceed `point` in at most one coordinate.
    #[inline(always)]
    pub fn nearly_dividing<S: Simd>(&self, simd: S, n: usize, point: &Spread<S, T, N>) -> u32 {
        self.exceeding_at_most(simd, n, point, 1)
    }

    /// The first coordinate in which a place exceeds `point`, and its value there.
    #[inline(always)]
    pub fn excess(&self, n: usize, place: usize, point: &Corner<N>) -> Option<(usize, u32)> {
        let entry = |j: usize| self.0[j % N][place % LANES].into() as u32;
        let set = (0..N).fold(0u32, |set, j| set | u32::from(entry(j) > point[j]) << j);
        let j = set.trailing_zeros() as usize;
        (j < n).then(|| (j % N, entry(j)))
    }

    /// [`divisors`](Self::divisors), as a 0 in each one's place.
    #[inline(always)]
    pub fn divisor_lanes<S: Simd>(&self, simd: S, n: usize, point: &Spread<S, T, N>) -> [T; LANES] {
        let (mut lanes, width) = ([T::EMPTY; LANES], T::Wide::<S>::LEN);
        for first in (0..LANES).step_by(width) {
            (self.exceeding(simd, n, first, point)).store_slice(&mut lanes[first..first + width]);
        }
        lanes
    }

    /// Of the eight places of `other` from `first` on, copies those with a 0 in `lanes`, and returns
    /// their number. It overwrites eight places from `len` on.
    #[inline(always)]
    pub fn take<S: Simd>(
        &mut self,
        simd: S,
        n: usize,
        len: usize,
        (other, first): (&Self, usize),
        lanes: &[T; LANES],
    ) -> usize {
        let wanted = T::Eight::from_slice(simd, &lanes[first..first + 8]).simd_eq(T::of(0));
        for j in 0..N {
            if is_unused::<N>(j, n) {
                break;
            }
            let kept = T::Eight::from_slice(simd, &other.0[j][first..first + 8]).compress(wanted);
            kept.store_slice(&mut self.0[j][len..len + 8]);
        }
        wanted.to_bitmask().count_ones() as usize
    }
}

/// Ends a loop over the N coordinates. Unlike a loop to `n`, that unrolls.
#[inline(always)]
fn is_unused<const N: usize>(j: usize, n: usize) -> bool {
    j > N / 2 && j >= n
}
