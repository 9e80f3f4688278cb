//! The generators of the torus alone: their order, their finite weights, and which can multiply which.

use fearless_simd::{Simd, prelude::*, u32x8, u64x8};
use once_cell::race::OnceBox;

use super::table::hash;
use crate::exact::Group;
use crate::monomials::{BLOCK, Index, Lanes, Rows, Vector, degree, vector};
use crate::run::{Buffer, Control};
use crate::{Result, limits};

pub(super) struct TorusFactors<'c> {
    index: Index<'c>,
    /// Each variable with the factors that have it and no earlier one. Rare variables come first,
    /// so that a product has few divisors with its first.
    classes: Vec<(usize, std::ops::Range<usize>)>,
    /// A product's *key* is its exponents as fields of a few `words`. Each variable has a word, a
    /// shift and a mask, and no product that is tested overflows its field.
    fields: Vec<(usize, u32, u64)>,
    pub words: usize,
    keys: Buffer<'c, u64>,
    pub hashes: Vec<u64>,
    /// The distinct degrees, and each factor's place among them.
    pub steps: Vec<u64>,
    pub step: Vec<u32>,
    pub max_degree: u64,
    pub weights: Vec<u8>,
    /// The group's table of subtraction.
    minus: Vec<Vec<u8>>,
    /// Each factor's [`pairs`](Finder::pairs), once they are asked for.
    pairs: Vec<OnceBox<Vec<u64>>>,
}

impl<'c> TorusFactors<'c> {
    pub fn new(rows: Rows, group: &Group, control: &'c Control) -> Result<Self> {
        let (n, m, worker) = (rows.variables(), rows.len(), &mut control.worker());
        let mut all = Buffer::filled(m * n, 0, control)?;
        rows.read(0, &mut all);
        worker.spend(20 * all.len())?;
        let column = |j: usize| all.iter().skip(j).step_by(n).copied();
        let mut order = Vec::from_iter(0..n);
        order.sort_by_cached_key(|&j| column(j).filter(|&e| e > 0).count());
        let first = |row: &[u32]| order.iter().position(|&j| row[j] > 0);
        let mut rows = Vec::from_iter(all.chunks_exact(n));
        rows.sort_by_cached_key(|row| (first(row), degree(row), *row));
        // No free product has as many factors as Davenport's constant, and this is the bound on it of
        // van Emde Boas and Kruyswijk.
        let (size, exponent) = (group.size(), group.exponent() as f64);
        let most = (exponent * (1.001 + (size as f64 / exponent).ln())) as i64;
        let largest = Vec::from_iter((0..n).map(|j| column(j).max().unwrap_or(0)));
        let (mut fields, mut words, mut used) = (Vec::new(), 1, 0);
        for &largest in &largest {
            let bits = u32::BITS - limits::exponent(i64::from(largest) * most)?.leading_zeros();
            // The top bit of each word stays clear, for the lists of waiting products.
            if used + bits > 63 {
                (words, used) = (words + 1, 0);
            }
            fields.push((words - 1, used, (1 << bits) - 1));
            used += bits;
        }
        let degrees = Vec::from_iter(rows.iter().map(|row| degree(row)));
        let steps = Vec::from_iter(std::collections::BTreeSet::from_iter(
            degrees.iter().copied(),
        ));
        let end = |class: usize| rows.partition_point(|row| first(row) < Some(class));
        let weight = |row: &&[u32]| {
            let terms = row.iter().zip(&group.weights).filter(|term| *term.0 > 0);
            terms.fold(0, |sum, (&e, &w)| group.add(sum, group.times(w, e.into()))) as u8
        };
        let less = |a| {
            (0..size)
                .map(|b| group.add(a, group.times(b, -1)) as u8)
                .collect()
        };
        let mut this = Self {
            index: Index::fine(&largest, control),
            classes: (0..n)
                .map(|class| (order[class], end(class)..end(class + 1)))
                .collect(),
            keys: Buffer::filled(m * words, 0, control)?,
            step: degrees
                .iter()
                .map(|d| steps.partition_point(|step| step < d) as u32)
                .collect(),
            max_degree: steps.last().copied().unwrap_or(0),
            weights: rows.iter().map(weight).collect(),
            minus: (0..size).map(less).collect(),
            pairs: (0..m).map(|_| OnceBox::new()).collect(),
            hashes: Vec::new(),
            fields,
            words,
            steps,
        };
        this.keys.charge(m as u64 * (m as u64 / 16 + 96))?;
        for (row, key) in rows.iter().zip(this.keys.chunks_exact_mut(words)) {
            worker.spend(200 + 10 * n)?;
            this.index.push(row, 0)?;
            row.iter()
                .zip(&this.fields)
                .for_each(|(&e, &(word, shift, _))| key[word] |= u64::from(e) << shift);
            this.hashes.push(hash(key));
        }
        this.index.close();
        Ok(this)
    }

    pub fn variables(&self) -> usize {
        self.fields.len()
    }

    #[inline(always)]
    pub fn degree(&self, g: u64) -> u64 {
        self.steps[self.step[g as usize] as usize]
    }

    #[inline(always)]
    pub fn key(&self, g: usize) -> &[u64] {
        &self.keys[g * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn unpack(&self, key: &[u64], exponents: &mut Vector) {
        for (e, &(word, shift, mask)) in exponents.as_flattened_mut().iter_mut().zip(&self.fields) {
            *e = (key[word].wrapping_shr(shift) & mask) as u32;
        }
    }

    /// A weight plus that of a factor.
    pub fn sum(&self, weight: u8, g: usize) -> u8 {
        self.minus[usize::from(weight)][usize::from(self.minus[0][usize::from(self.weights[g])])]
    }

    /// The set of `weight` less each of a set.
    #[inline(always)]
    pub fn differences(&self, weight: u8, set: u64) -> u64 {
        (0..)
            .zip(&self.minus[usize::from(weight)])
            .fold(0, |all, (b, &less)| {
                all | (set.wrapping_shr(b) & 1).wrapping_shl(less.into())
            })
    }
}

/// One worker's questions about the factors.
pub(super) struct Finder<'a, 'c> {
    factors: &'a TorusFactors<'c>,
    /// The product in question.
    pub product: Vector,
    slots: Vector,
    factor: Vector,
    pub work: usize,
}

impl<'a, 'c> Finder<'a, 'c> {
    pub fn new(factors: &'a TorusFactors<'c>) -> Self {
        let [product, slots, factor] = [(); 3].map(|()| vector(factors.variables()));
        Self {
            factors,
            product,
            slots,
            factor,
            work: 0,
        }
    }

    /// Goes through the factors that divide the product and have its first variable, to one that is `wanted`.
    #[inline(always)]
    pub fn divisor<S: Simd>(
        &mut self,
        simd: S,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (TorusFactors { classes, index, .. }, product) = (self.factors, &self.product[..]);
        let (_, class) = classes
            .iter()
            .find(|class| product.as_flattened()[class.0] > 0)?;
        index.find_slots(simd, product, &mut self.slots);
        for block in class.start / BLOCK..class.end.div_ceil(BLOCK) {
            let ends = |g| g >= class.end || wanted(g);
            if let Some(g) =
                index.first_divisor(simd, (product, &self.slots), block, &mut self.work, ends)
            {
                return (g < class.end).then_some(g);
            }
        }
        None
    }

    /// Makes the product that of `rest` and a factor.
    #[inline(always)]
    pub fn multiply<S: Simd>(&mut self, simd: S, rest: &[Lanes], g: usize) {
        self.factors.index.rows.load(simd, g, &mut self.product);
        for (lanes, &rest) in self.product.iter_mut().zip(rest) {
            *lanes = (u32x8::load_array(simd, *lanes) + u32x8::load_array(simd, rest)).to_array();
        }
    }

    /// A set with every factor g that is the first divisor of g·h, and some others. It ends at `h`.
    #[inline(always)]
    pub fn pairs<S: Simd>(&mut self, simd: S, h: usize) -> &'a [u64] {
        self.factors.pairs[h].get_or_init(|| Box::new(self.find_pairs(simd, h)))
    }

    /// Each factor strikes off later ones that have what `h` lacks of it. One that is struck off
    /// itself would add little, and is skipped.
    fn find_pairs<S: Simd>(&mut self, simd: S, h: usize) -> Vec<u64> {
        let TorusFactors { classes, index, .. } = self.factors;
        let (mut pairs, mut own) = (vec![[u64::MAX; 8]; h / BLOCK + 1], self.factor.clone());
        let (n, mut needed) = (self.factors.variables(), vec![0; 8 * own.len() + 8]);
        simd.vectorize(
            #[inline(always)]
            || {
                index.rows.load(simd, h, &mut own);
                for (_, class) in classes {
                    let end = class.end.min(h + 1);
                    for g in class.start..end.saturating_sub(1) {
                        if pairs.as_flattened()[g / 64] >> (g % 64) & 1 == 0 {
                            continue;
                        }
                        index.rows.load(simd, g, &mut self.factor);
                        let monomials = (&own[..], &self.factor[..]);
                        let len = index.making_up(simd, monomials, n, &mut needed);
                        let blocks = g / BLOCK..end.div_ceil(BLOCK);
                        for (number, left) in blocks.clone().zip(&mut pairs[blocks]) {
                            let mut struck = from(simd, (g + 1).saturating_sub(number * BLOCK));
                            for &slot in &needed[..len] {
                                struck &=
                                    u64x8::load_array(simd, index.block(number)[slot as usize].0);
                            }
                            *left = (u64x8::load_array(simd, *left) & !struck).to_array();
                            self.work += 5 + len;
                        }
                        self.work += 4 * own.len();
                    }
                }
            },
        );
        pairs.as_flattened()[..=h / 64].to_vec()
    }
}

/// The members of a block from number `first` on.
#[inline(always)]
fn from<S: Simd>(simd: S, first: usize) -> u64x8<S> {
    let words = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let word = first as u64 / 64;
    let later = words.simd_gt(word).to_vector().cast_unsigned();
    words
        .simd_eq(word)
        .select(u64x8::splat(simd, u64::MAX << (first % 64)), later)
}
