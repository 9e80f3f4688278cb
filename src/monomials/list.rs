//! A finished list of monomials.

use std::ops::Range;

use super::rows::{Rows, Storage};
use super::sort::canonical_order;
use crate::Result;

/// A list of monomials, each given by its exponents.
///
/// Except in a stream, the order is canonical: by total degree, then by exponent list, ascending.
#[derive(Clone)]
pub struct Monomials {
    layout: Storage,
    bytes: Vec<u8>,
    /// Where each monomial is stored. Empty if they are stored in order.
    places: Vec<u64>,
}

impl Monomials {
    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.layout.len
    }

    /// Whether there is no monomial.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of exponents in each monomial.
    pub fn variables(&self) -> usize {
        self.layout.variables
    }

    /// The largest exponent of any monomial; 0 if there is none.
    pub fn max_exponent(&self) -> u32 {
        self.layout.max_exponent
    }

    /// What a call that keeps it must charge to its budget.
    pub(crate) fn bytes(&self) -> u64 {
        (self.bytes.capacity() + self.places.capacity() * size_of::<u64>()) as u64
    }

    /// The exponents of monomial `i`.
    pub fn get(&self, i: usize) -> Option<Vec<u32>> {
        (i < self.len()).then(|| {
            let mut exponents = vec![0; self.variables()];
            self.copy_to(i..i + 1, &mut exponents);
            exponents
        })
    }

    /// The exponents of each monomial. [`copy_to`](Self::copy_to) is faster.
    pub fn iter(&self) -> impl Iterator<Item = Vec<u32>> + '_ {
        (0..self.len()).filter_map(|i| self.get(i))
    }

    /// Writes the exponents of the monomials in `rows` to `out`, one monomial after another.
    ///
    /// # Panics
    /// If `rows` is out of range, or `out` does not have exactly their number of exponents.
    pub fn copy_to(&self, rows: Range<usize>, out: &mut [u32]) {
        assert!(rows.start <= rows.end && rows.end <= self.len());
        assert_eq!(out.len(), rows.len() * self.variables());
        match self.places.get(rows.clone()) {
            Some(places) => {
                let places = places.iter().map(|&place| place as usize);
                self.layout.prefetch(&self.bytes, places.clone());
                self.layout.gather(&self.bytes, places, out);
            }
            None => self.layout.gather(&self.bytes, rows, out),
        }
    }
}

impl std::fmt::Debug for Monomials {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl PartialEq for Monomials {
    fn eq(&self, other: &Self) -> bool {
        self.variables() == other.variables() && self.iter().eq(other.iter())
    }
}

impl Eq for Monomials {}

impl Rows<'_> {
    /// The monomials in canonical order.
    pub fn sorted(self) -> Result<Monomials> {
        Ok(Monomials {
            places: canonical_order(&self, self.bytes.control)?.into_vec(),
            layout: self.layout,
            bytes: self.bytes.into_vec(),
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
