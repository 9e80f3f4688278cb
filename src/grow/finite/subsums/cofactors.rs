//! A table of the zero-sum-free monomials in the first few variables, by weight.
//!
//! Let u be zero-sum-free in the other variables, and v a *cofactor* from the table with the weight
//! that u lacks. Then u·v is a generator exactly when no proper divisor of v cancels one of u:
//! when two bitsets are disjoint. That test costs far less than a node of the search, so the two
//! halves meet in the middle. With the pivots as its variables, the table holds the seeds' sums.
//!
//! For Z/5 with weights (1, 2) on x and y, the table for x holds x to x⁴. The monomial y³ lacks 4,
//! but x⁴y³ is no generator, because x cancels y². Nothing is missed, since both parts of a
//! generator that has variables of both kinds are zero-sum-free.

use fearless_simd::{Simd, prelude::*, u64x8};

use super::sets;
use super::tree::{FreeTree, Root};
use crate::Result;
use crate::exact::Group;
use crate::monomials::Rows;
use crate::problem::Query;
use crate::run::{Buffer, Control, vectorize};

/// The table's share of memory. It is fixed, because the shards depend on what fits.
const BYTES: usize = 10 << 20;

/// How many cofactors fit, in a group of `size` elements.
pub(crate) fn capacity(size: usize) -> usize {
    BYTES / (8 * sets::words(size) + 40)
}

pub(super) struct Cofactors<'c> {
    /// The variables that the table covers.
    pub variables: usize,
    pub rows: Rows<'c>,
    pub degrees: Buffer<'c, u32>,
    /// For each cofactor, the weights of its divisors but 1 and itself.
    sets: Buffer<'c, u64>,
    /// In order of weight, each cofactor's number and the first word of its set.
    numbers: Buffer<'c, u32>,
    first_words: Buffer<'c, u64>,
    starts: Buffer<'c, u32>,
}

impl<'c> Cofactors<'c> {
    /// Covers as many as fit of the first `wanted` variables.
    pub fn new<const WORDS: usize>(
        group: &Group,
        wanted: usize,
        query: Query,
        control: &'c Control,
    ) -> Result<Self> {
        let (words, capacity) = (sets::words(group.size()), capacity(group.size()));
        // With negated weights, a node lacks its own weight, and its set has its divisors' own.
        let negated = group.weights[..wanted].iter().map(|&g| group.times(g, -1));
        let tree = FreeTree::new(
            group,
            negated.collect(),
            Query {
                max_degree: query.max_degree.saturating_add(1),
                ..query
            },
            control,
        )?;
        let mut cursor = tree.cursor::<WORDS>()?;
        let mut worker = control.worker();
        let (mut rows, mut sets) = (Rows::new(wanted, control), Buffer::new(control));
        let (mut degrees, mut weights) = (Buffer::new(control), Buffer::new(control));
        let (mut variables, mut len) = (0, 0);
        while variables < wanted && weights.len() <= capacity {
            if query.max_exponent(variables) == 0 {
                variables += 1;
                continue;
            }
            cursor.start(Root::new(variables, 0));
            vectorize!(control.level(), simd => {
                while weights.len() <= capacity && cursor.advance(simd)? {
                    worker.spend(20 + words)?;
                    if cursor.degree < query.max_degree {
                        let (start, weight) = (sets.len(), cursor.node().lacking);
                        sets.extend(cursor.set().iter().copied())?;
                        sets[start] &= !1;
                        sets[start + weight / 64] &= !(1 << (weight % 64));
                        weights.push(weight as u32)?;
                        degrees.push(cursor.degree as u32)?;
                        rows.extend(&cursor.exponents, 1)?;
                    }
                }
                Ok(())
            })?;
            if weights.len() <= capacity {
                (variables, len) = (variables + 1, weights.len());
            }
        }

        // A counting sort. Each start is the end of its weight's cofactors until they are placed.
        let mut starts = Buffer::filled(group.size() + 1, 0, control)?;
        weights[..len]
            .iter()
            .for_each(|&weight| starts[weight as usize] += 1);
        (1..starts.len()).for_each(|g| starts[g] += starts[g - 1]);
        let mut numbers = Buffer::filled(len, 0, control)?;
        let mut first_words = Buffer::filled(len + 64, 0, control)?;
        for (number, &weight) in weights[..len].iter().enumerate() {
            starts[weight as usize] -= 1;
            let place = starts[weight as usize] as usize;
            (numbers[place], first_words[place]) = (number as u32, sets[number * words]);
        }
        Ok(Self {
            variables,
            rows,
            degrees,
            sets,
            numbers,
            first_words,
            starts,
        })
    }

    /// Finds the cofactors of weight `lacking` whose sets miss `set`. Returns how many it tested.
    #[inline(always)]
    pub fn matches<S: Simd>(
        &self,
        simd: S,
        lacking: usize,
        set: &[u64],
        mut found: impl FnMut(usize) -> Result<()>,
    ) -> Result<usize> {
        let start = self.starts[lacking] as usize;
        let end = self.starts[lacking + 1] as usize;
        for start in (start..end).step_by(64) {
            let len = (end - start).min(64);
            let vectors = self.first_words[start..start + len.next_multiple_of(8)].chunks_exact(8);
            let mut passed = 0;
            // The hot loop. There are at most 8 vectors, and every place is within the table.
            for (i, words) in vectors.enumerate() {
                let common = u64x8::from_slice(simd, words) & set[0];
                passed |= common
                    .simd_eq(0)
                    .to_bitmask()
                    .wrapping_shl((i as u32).wrapping_mul(8));
            }
            passed &= u64::MAX >> (64 - len);
            while passed != 0 {
                let number =
                    self.numbers[start.wrapping_add(passed.trailing_zeros() as usize)] as usize;
                passed &= passed - 1;
                if set.len() == 1
                    || are_disjoint(
                        simd,
                        &self.sets[number.wrapping_mul(set.len())..][..set.len()],
                        set,
                    )
                {
                    found(number)?;
                }
            }
        }
        Ok(end - start)
    }
}

#[inline(always)]
fn are_disjoint<S: Simd>(simd: S, a: &[u64], b: &[u64]) -> bool {
    if a.len() <= 4 {
        return a.iter().zip(b).fold(0, |common, (a, b)| common | a & b) == 0;
    }
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        if (u64x8::from_slice(simd, a) & u64x8::from_slice(simd, b))
            .simd_eq(0)
            .any_false()
        {
            return false;
        }
    }
    true
}
