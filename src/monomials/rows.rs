//! A growing list of monomials, whose lanes widen from one byte as larger exponents arrive.

use fearless_simd::{Level, Simd, prelude::*, u32x8};

use super::{Lanes, Monomials, sort};
use crate::Result;
use crate::run::{Buffer, Control, vectorize};

/// Spare bytes after the last monomial, so that a whole vector can be read from any exponent.
const PADDING: usize = size_of::<Lanes>();

/// The shape of a flat list of monomials.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub variables: usize,
    pub len: usize,
    pub max_exponent: u32,
    pub level: Level,
}

impl Layout {
    /// Bytes in an exponent.
    #[inline(always)]
    fn lane(&self) -> usize {
        match self.max_exponent {
            0..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    /// Eight exponents from number `first` on, regardless of where monomials end.
    #[inline(always)]
    fn load(&self, bytes: &[u8], first: usize) -> Lanes {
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
        match self.lane() {
            1 => widen::<1>(bytes, first),
            2 => widen::<2>(bytes, first),
            _ => widen::<4>(bytes, first),
        }
    }

    /// Writes `count` exponents from number `first` on, and perhaps others over the rest of `out`.
    #[inline(always)]
    fn copy(&self, bytes: &[u8], first: usize, count: usize, out: &mut [u32]) {
        for i in (0..count).step_by(8) {
            let lanes = self.load(bytes, first + i);
            match out[i..].first_chunk_mut() {
                Some(whole) => *whole = lanes,
                None => out[i..count].copy_from_slice(&lanes[..count - i]),
            }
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
        let (layout, n) = (*self, self.variables);
        vectorize!(self.level, _ => for (i, place) in places.enumerate() {
            layout.copy(bytes, place * n, n, &mut out[i * n..]);
        });
    }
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
    layout: Layout,
    bytes: Buffer<'c, u8>,
}

impl<'c> Rows<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        let layout = Layout {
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
        self.layout
            .copy(&self.bytes, i * self.variables(), out.len(), out);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, places: impl Iterator<Item = usize>) {
        self.layout.prefetch(&self.bytes, places);
    }

    /// The eight exponents of monomial `i` from variable `first` on, with 0 past the last.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, i: usize, first: usize) -> u32x8<S> {
        let lanes = self.layout.load(&self.bytes, i * self.variables() + first);
        let numbers = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let within = numbers.simd_lt((self.variables() - first) as u32);
        within.select(u32x8::load_array(simd, lanes), u32x8::splat(simd, 0))
    }

    /// Appends `count` monomials.
    pub fn extend(&mut self, exponents: &[u32], count: usize) -> Result<()> {
        debug_assert_eq!(exponents.len(), count * self.variables());
        vectorize!(self.layout.level, _ => {
            let largest = exponents.iter().fold(0, |largest, &e| e.max(largest));
            if largest > self.layout.max_exponent {
                self.make_room_for(largest)?;
            }
            let lane = self.layout.lane();
            let end = self.len() * self.variables() * lane;
            self.bytes.resize(end + exponents.len() * lane + PADDING, 0)?;
            narrow(exponents, lane, &mut self.bytes[end..]);
            self.layout.len += count;
            Ok(())
        })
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
                old.copy(&self.bytes, start, chunk.len(), chunk);
                narrow(chunk, new.lane(), &mut self.bytes[start * new.lane()..]);
            }
        }
        self.layout = new;
        Ok(())
    }

    /// The monomials in canonical order.
    pub fn sorted(self) -> Result<Monomials> {
        let places = sort::canonical_order(&self, self.bytes.control)?;
        Ok(Monomials {
            layout: self.layout,
            bytes: self.bytes.into_vec(),
            places: places.into_vec(),
        })
    }

    /// A copy of the monomials as they are.
    pub fn unsorted(&self) -> Monomials {
        Monomials {
            layout: self.layout,
            bytes: self.bytes.to_vec(),
            places: Vec::new(),
        }
    }
}
