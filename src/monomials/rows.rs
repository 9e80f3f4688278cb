//! A growing list of monomials, whose lanes widen from one byte as larger exponents arrive.

use super::{Monomials, sort};
use crate::Result;
use crate::run::{Buffer, Control};

/// Calls `$function::<LANE>` for the lane width of `$layout`.
macro_rules! by_lane {
    ($layout:expr, $function:ident($($argument:expr),*)) => {
        match $layout.lane() {
            1 => $function::<1>($($argument),*),
            2 => $function::<2>($($argument),*),
            _ => $function::<4>($($argument),*),
        }
    };
}

/// The shape of a flat list of monomials.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub variables: usize,
    pub len: usize,
    pub max_exponent: u32,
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

    /// Fills `out` with the exponents from monomial `first` on.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], first: usize, out: &mut [u32]) {
        let bytes = &bytes[first * self.variables * self.lane()..];
        by_lane!(self, widen(bytes, out));
    }

    /// Fills `out` with the monomials at `places`.
    pub fn gather(&self, bytes: &[u8], places: &[u64], out: &mut [u32]) {
        by_lane!(self, gather(self.variables, bytes, places, out));
    }
}

#[inline(always)]
fn widen<const LANE: usize>(bytes: &[u8], out: &mut [u32]) {
    for (exponent, lane) in out.iter_mut().zip(bytes.as_chunks::<LANE>().0) {
        let mut word = [0; 4];
        word[..LANE].copy_from_slice(lane);
        *exponent = u32::from_le_bytes(word);
    }
}

fn narrow<const LANE: usize>(exponents: &[u32], bytes: &mut [u8]) {
    for (lane, exponent) in bytes.as_chunks_mut::<LANE>().0.iter_mut().zip(exponents) {
        lane.copy_from_slice(&exponent.to_le_bytes()[..LANE]);
    }
}

fn gather<const LANE: usize>(variables: usize, bytes: &[u8], places: &[u64], out: &mut [u32]) {
    // Copying whole vectors overruns a row, but the next row then overwrites the excess.
    let padded = variables.next_multiple_of(8);
    for (i, &place) in places.iter().enumerate() {
        let from = &bytes[place as usize * variables * LANE..];
        let to = &mut out[i * variables..];
        if from.len() >= padded * LANE && to.len() >= padded {
            let vectors = to[..padded].as_chunks_mut::<8>().0;
            for (to, from) in vectors.iter_mut().zip(from.chunks_exact(8 * LANE)) {
                widen::<LANE>(from, to);
            }
        } else {
            widen::<LANE>(from, &mut to[..variables]);
        }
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

    /// Fills `out` with the exponents from monomial `first` on.
    #[inline(always)]
    pub fn read(&self, first: usize, out: &mut [u32]) {
        self.layout.read(&self.bytes, first, out);
    }

    /// Appends `count` monomials.
    pub fn extend(&mut self, exponents: &[u32], count: usize) -> Result<()> {
        debug_assert_eq!(exponents.len(), count * self.variables());
        let largest = exponents.iter().fold(0, |largest, &e| e.max(largest));
        self.make_room_for(largest)?;
        let end = self.bytes.len();
        let lanes = exponents.len() * self.layout.lane();
        self.bytes.resize(end + lanes, 0)?;
        by_lane!(self.layout, narrow(exponents, &mut self.bytes[end..]));
        self.layout.len += count;
        Ok(())
    }

    /// Widens the lanes in place, from the back, if `exponent` needs it.
    fn make_room_for(&mut self, exponent: u32) -> Result<()> {
        let (old, mut new) = (self.layout, self.layout);
        new.max_exponent = exponent.max(old.max_exponent);
        if new.lane() > old.lane() {
            let lanes = old.len * old.variables;
            self.bytes.resize(lanes * new.lane(), 0)?;
            let mut chunk = [0; 256];
            for start in (0..lanes).step_by(chunk.len()).rev() {
                self.bytes.control.poll()?;
                let chunk = &mut chunk[..(lanes - start).min(256)];
                by_lane!(old, widen(&self.bytes[start * old.lane()..], chunk));
                by_lane!(new, narrow(chunk, &mut self.bytes[start * new.lane()..]));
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

    /// Lends the monomials as they are.
    pub fn lend<T>(self, borrower: impl FnOnce(&Monomials) -> T) -> T {
        borrower(&Monomials {
            layout: self.layout,
            bytes: self.bytes.to_vec(),
            places: Vec::new(),
        })
    }
}
