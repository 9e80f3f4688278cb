//! The generators of the torus alone: their order, their finite weights, and which can multiply which.

use fearless_simd::Simd;
use once_cell::race::OnceBox;

use super::table::hash;
use crate::exact::Group;
use crate::exact::members;
use crate::monomials::{BLOCK, Index, Rows, Vector, degree, vector};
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
    pub degrees: Vec<u64>,
    pub max_degree: u64,
    pub weights: Vec<u8>,
    /// The group's table of subtraction.
    minus: Vec<Vec<u8>>,
    /// For each factor h, the set of the factors g that are the first divisor of g·h.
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
            degrees,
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
    pub fn sum(&self, weight: usize, g: usize) -> u64 {
        self.minus[weight][usize::from(self.minus[0][usize::from(self.weights[g])])].into()
    }

    /// The set of `weight` less each of a set.
    #[inline(always)]
    pub fn differences(&self, weight: usize, set: u64) -> u64 {
        (0..).zip(&self.minus[weight]).fold(0, |all, (b, &less)| {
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
    set: Vec<u64>,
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
            set: Vec::new(),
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

    /// Multiplies the product by a factor to the power 1 or −1.
    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, g: usize, power: i32) {
        self.factors.index.rows.load(simd, g, &mut self.factor);
        for (lanes, own) in self.product.iter_mut().zip(self.factor.iter()) {
            *lanes = std::array::from_fn(|i| {
                lanes[i].wrapping_add_signed(own[i].cast_signed().wrapping_mul(power))
            });
        }
        self.work += 15;
    }

    /// The factors that may be the first divisor of their product with this one, whose own first is
    /// `h`. Such a factor is also the first with each of this one's own. Takes the product apart.
    #[inline(always)]
    pub fn partners<S: Simd>(&mut self, simd: S, mut h: usize) -> impl Iterator<Item = usize> {
        self.set.clear();
        self.set.resize(h / 64 + 1, u64::MAX);
        loop {
            let pairs = self.factors.pairs[h].get_or_init(|| Box::new(self.pairs(simd, h)));
            self.set.iter_mut().zip(pairs).for_each(|(a, b)| *a &= b);
            self.work += 20 + self.set.len() / 2;
            self.multiply(simd, h, -1);
            match self.divisor(simd, |_| true) {
                Some(next) => h = next,
                None => return members(&self.set),
            }
        }
    }

    fn pairs<S: Simd>(&mut self, simd: S, h: usize) -> Vec<u64> {
        let (mut pairs, mut own) = (vec![0; h / 64 + 1], Self::new(self.factors));
        simd.vectorize(
            #[inline(always)]
            || {
                own.multiply(simd, h, 1);
                for g in 0..=h {
                    own.multiply(simd, g, 1);
                    pairs[g / 64] |= u64::from(own.divisor(simd, |_| true) == Some(g)) << (g % 64);
                    own.multiply(simd, g, -1);
                }
            },
        );
        self.work += own.work;
        pairs
    }
}
