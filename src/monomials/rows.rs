//! A growing list of monomials, whose lanes widen from one byte as larger exponents arrive.

use std::sync::Mutex;

use fearless_simd::{Level, Simd, prelude::*, u32x8};

use super::vector::Lanes;
use crate::Result;
use crate::run::{Buffer, Control, lock, vectorize};

/// Spare bytes after the last monomial, so that a whole vector can be read from any exponent.
const PADDING: usize = size_of::<Lanes>();

/// The shape of a flat list of monomials.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub variables: usize,
    pub len: usize,
    pub max_exponent: u32,
    pub level: Level,
}

impl Storage {
    /// Bytes in an exponent.
    #[inline(always)]
    fn lane(&self) -> usize {
        match self.max_exponent {
            0..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    #[inline(always)]
    fn view<'a>(&self, bytes: &'a [u8]) -> View<'a> {
        View {
            bytes,
            variables: self.variables,
            lane: self.lane(),
        }
    }

    /// Brings scattered monomials into the cache. In a loop this tight, the misses overlap.
    #[inline(always)]
    pub fn prefetch(&self, bytes: &[u8], places: impl Iterator<Item = usize>) {
        const IN_CACHE: usize = 1 << 19;
        let size = self.variables * self.lane();
        if bytes.len() > IN_CACHE {
            let ends = places.map(|place| bytes[place * size] ^ bytes[place * size + size]);
            std::hint::black_box(ends.fold(0, |all, ends| all ^ ends));
        }
    }

    /// Fills `out` with the monomials at `places`.
    pub fn gather(&self, bytes: &[u8], places: impl Iterator<Item = usize>, out: &mut [u32]) {
        let n = self.variables;
        vectorize!(self.level, _ => self.view(bytes).by_lane(
            #[inline(always)]
            |view| for (i, place) in places.enumerate() {
                view.copy(place * n, n, &mut out[i * n..]);
            },
        ));
    }
}

/// Reads the exponents of a flat list.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    bytes: &'a [u8],
    variables: usize,
    lane: usize,
}

impl View<'_> {
    /// Compiles `work` once for each size of lane, so that its loops need not ask.
    #[inline(always)]
    pub fn by_lane(self, work: impl FnOnce(Self)) {
        match self.lane {
            1 => work(Self { lane: 1, ..self }),
            2 => work(Self { lane: 2, ..self }),
            _ => work(Self { lane: 4, ..self }),
        }
    }

    /// Eight exponents of monomial `i` from variable `first` on, running on into the next monomial.
    #[inline(always)]
    pub fn load(self, i: usize, first: usize) -> Lanes {
        #[inline(always)]
        fn widen<const LANE: usize>(bytes: &[u8], first: usize) -> Lanes {
            let (bytes, mut lanes) = (&bytes[first * LANE..][..8 * LANE], [0; 8]);
            for i in 0..8 {
                lanes[i] = match bytes[i * LANE..][..LANE] {
                    [a] => a.into(),
                    [a, b] => u16::from_le_bytes([a, b]).into(),
                    [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
                    _ => unreachable!(),
                };
            }
            lanes
        }
        let first = i * self.variables + first;
        match self.lane {
            1 => widen::<1>(self.bytes, first),
            2 => widen::<2>(self.bytes, first),
            _ => widen::<4>(self.bytes, first),
        }
    }

    /// Writes `count` exponents from number `first` on, and perhaps others over the rest of `out`.
    #[inline(always)]
    fn copy(self, first: usize, count: usize, out: &mut [u32]) {
        let mut i = 0;
        while i < count {
            let lanes = self.load(0, first + i);
            match out[i..].first_chunk_mut() {
                Some(whole) => *whole = lanes,
                None => copy_first(lanes, &mut out[i..count]),
            }
            i += 8;
        }
    }
}

/// Inlined, this is merged with the copy of a whole vector, into one call of `memcpy` for both.
#[inline(never)]
fn copy_first(lanes: Lanes, out: &mut [u32]) {
    out.copy_from_slice(&lanes[..out.len()]);
}

#[inline(always)]
fn largest(exponents: &[u32]) -> u32 {
    exponents.iter().fold(0, |largest, &e| e.max(largest))
}

/// Stores each exponent in `lane` bytes.
#[inline(always)]
fn narrow(exponents: &[u32], lane: usize, bytes: &mut [u8]) {
    let exponents = exponents.iter();
    match lane {
        1 => bytes
            .iter_mut()
            .zip(exponents)
            .for_each(|(to, &e)| *to = e as u8),
        2 => (bytes.as_chunks_mut().0.iter_mut().zip(exponents))
            .for_each(|(to, &e)| *to = (e as u16).to_le_bytes()),
        _ => (bytes.as_chunks_mut().0.iter_mut().zip(exponents))
            .for_each(|(to, &e)| *to = e.to_le_bytes()),
    }
}

/// Monomials in the order of their arrival.
pub(crate) struct Rows<'c> {
    pub(super) layout: Storage,
    pub(super) bytes: Buffer<'c, u8>,
}

impl<'c> Rows<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        let layout = Storage {
            variables,
            len: 0,
            max_exponent: 0,
            level: control.level(),
        };
        let bytes = Buffer::new(control);
        Self { layout, bytes }
    }

    pub fn len(&self) -> usize {
        self.layout.len
    }

    pub fn variables(&self) -> usize {
        self.layout.variables
    }

    pub fn max_exponent(&self) -> u32 {
        self.layout.max_exponent
    }

    /// Fills `out` with the first exponents of monomial `i`.
    #[inline(always)]
    pub fn read(&self, i: usize, out: &mut [u32]) {
        self.view().copy(i * self.variables(), out.len(), out);
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        self.layout.view(&self.bytes)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, places: impl Iterator<Item = usize>) {
        self.layout.prefetch(&self.bytes, places);
    }

    /// The eight exponents of monomial `i` from variable `first` on, with 0 past the last.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, i: usize, first: usize) -> u32x8<S> {
        let lanes = self.view().load(i, first);
        let numbers = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let within = numbers.simd_lt((self.variables() - first) as u32);
        within.select(u32x8::load_array(simd, lanes), u32x8::splat(simd, 0))
    }

    /// [`vector`](Self::vector), for the whole of monomial `i`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, i: usize, out: &mut [Lanes]) {
        let last = out.len() - 1;
        self.view().by_lane(
            #[inline(always)]
            |view| {
                for (chunk, lanes) in out[..last].iter_mut().enumerate() {
                    *lanes = view.load(i, 8 * chunk);
                }
            },
        );
        out[last] = self.vector(simd, i, 8 * last).to_array();
    }

    /// Appends `count` monomials.
    pub fn extend(&mut self, exponents: &[u32], count: usize) -> Result<()> {
        vectorize!(self.layout.level, _ => self.append(exponents, count, largest(exponents)))
    }

    /// [`extend`](Self::extend), with as little as possible done under the lock.
    pub fn extend_shared(
        rows: &Mutex<Self>,
        exponents: &[u32],
        count: usize,
        level: Level,
    ) -> Result<()> {
        vectorize!(level, _ => {
            let largest = largest(exponents);
            let mut rows = lock(rows);
            let before = rows.bytes.len();
            rows.append(exponents, count, largest)?;
            let ahead = rows.bytes.ahead(before);
            drop(rows);
            ahead.fault();
            Ok(())
        })
    }

    #[inline(always)]
    fn append(&mut self, exponents: &[u32], count: usize, largest: u32) -> Result<()> {
        debug_assert_eq!(exponents.len(), count * self.variables());
        if largest > self.layout.max_exponent {
            self.make_room_for(largest)?;
        }
        let lane = self.layout.lane();
        let end = self.len() * self.variables() * lane;
        self.bytes
            .resize(end + exponents.len() * lane + PADDING, 0)?;
        narrow(exponents, lane, &mut self.bytes[end..]);
        self.layout.len += count;
        Ok(())
    }

    /// Widens the lanes in place, from the back, if `exponent` needs it.
    fn make_room_for(&mut self, exponent: u32) -> Result<()> {
        let (old, mut new) = (self.layout, self.layout);
        new.max_exponent = exponent;
        if new.lane() > old.lane() {
            let lanes = old.len * old.variables;
            self.bytes.resize(lanes * new.lane() + PADDING, 0)?;
            let mut chunk = [0; 256];
            for start in (0..lanes).step_by(chunk.len()).rev() {
                self.bytes.control.poll()?;
                let chunk = &mut chunk[..(lanes - start).min(256)];
                old.view(&self.bytes).copy(start, chunk.len(), chunk);
                narrow(chunk, new.lane(), &mut self.bytes[start * new.lane()..]);
            }
        }
        self.layout = new;
        Ok(())
    }
}
