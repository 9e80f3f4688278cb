//! The generators of the torus alone: their order, their finite weights, and which can multiply which.

use fearless_simd::Simd;
use once_cell::race::OnceBox;

use crate::exact::Group;
use crate::monomials::{BLOCK, Index, Rows, Vector, degree, vector};
use crate::run::{Buffer, Control, Worker};
use crate::{Result, limits};

pub(super) struct Factors<'c> {
    index: Index<'c>,
    /// Each variable with the factors that have it and no earlier one. Rare variables come first,
    /// so that a product has few divisors with its first.
    classes: Vec<(usize, std::ops::Range<usize>)>,
    /// A product's *key* is its exponents as fields of a few `words`. Each variable has a word, a
    /// shift and a mask, and no product that is tested overflows its field.
    fields: Vec<(usize, u32, u64)>,
    pub words: usize,
    keys: Buffer<'c, u64>,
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

impl<'c> Factors<'c> {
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
        }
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

    /// Goes through the factors that divide a product and have its first variable, to one that is `wanted`.
    #[inline(always)]
    pub fn divisor<S: Simd>(
        &self,
        simd: S,
        product: &Vector,
        cost: &mut usize,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (_, class) = self
            .classes
            .iter()
            .find(|class| product.as_flattened()[class.0] > 0)?;
        let mut slots = vector(self.variables());
        self.index.find_slots(simd, product, &mut slots);
        for block in class.start / BLOCK..class.end.div_ceil(BLOCK) {
            if let Some(g) = self
                .index
                .first_divisor(simd, (product, &slots), block, cost, |g| {
                    g >= class.end || wanted(g)
                })
            {
                return (g < class.end).then_some(g);
            }
        }
        None
    }

    /// Whether `g` is the first divisor of its product with another.
    #[inline(always)]
    fn leads<S: Simd>(&self, simd: S, g: usize, other: &Vector, cost: &mut usize) -> bool {
        let mut sum = vector(self.variables());
        self.index.rows.load(simd, g, &mut sum);
        sum.as_flattened_mut()
            .iter_mut()
            .zip(other.as_flattened())
            .for_each(|(a, b)| *a = a.wrapping_add(*b));
        *cost += 20;
        self.divisor(simd, &sum, cost, |_| true) == Some(g)
    }

    /// Hands `each` the factors of an `allowed` weight that are the first divisor of their product
    /// with this one. Such a factor is also the first with each of this one's own. `set` is scratch.
    #[inline(always)]
    pub fn partners<S: Simd>(
        &self,
        simd: S,
        (product, allowed): (&Vector, u64),
        set: &mut Vec<u64>,
        worker: &mut Worker,
        mut each: impl FnMut(usize),
    ) -> Result<()> {
        let (mut rest, mut own, mut cost) = (product.clone(), product.clone(), 0);
        set.clear();
        while let Some(h) = self.divisor(simd, &rest, &mut cost, |_| true) {
            self.index.rows.load(simd, h, &mut own);
            rest.as_flattened_mut()
                .iter_mut()
                .zip(own.as_flattened())
                .for_each(|(a, b)| *a = a.wrapping_sub(*b));
            if self.pairs[h].get().is_none() {
                let mut pairs = vec![0; h / 64 + 1];
                for g in 0..=h {
                    pairs[g / 64] |= u64::from(self.leads(simd, g, &own, &mut cost)) << (g % 64);
                }
                let _either_will_do = self.pairs[h].set(pairs.into());
            }
            let pairs = self.pairs[h].get().expect("it has been set");
            match set.is_empty() {
                true => set.extend_from_slice(pairs),
                false => set.iter_mut().zip(pairs).for_each(|(a, b)| *a &= b),
            }
            cost += 30 + set.len() / 2;
        }
        for (i, &(mut word)) in set.iter().enumerate() {
            while word != 0 {
                let g = 64 * i + word.trailing_zeros() as usize;
                (word, cost) = (word & (word - 1), cost + 3);
                if allowed >> self.weights[g] & 1 == 1 && self.leads(simd, g, product, &mut cost) {
                    each(g);
                }
            }
        }
        worker.spend(cost).map(drop)
    }
}
