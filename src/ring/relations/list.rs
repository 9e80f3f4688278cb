//! Lists of relations, stored sparsely.
//!
//! A product is a run of words. Each factor is its generator's number, with a flag if an exponent
//! other than 1 follows, and a flag if it is the last. The relations of one b share their standard
//! factorization, so most take 16 bytes.

use std::ops::Range;
use std::sync::Arc;

use super::table::{Factor, Probe, Table};
use crate::run::{Buffer, Control, Worker};
use crate::{Monomials, Result, limits};

/// The flags take two bits of a word.
pub(super) const MOST_GENERATORS: usize = 1 << 30;
const POWER: u32 = 1 << 30;
const LAST: u32 = 1 << 31;
/// The bytes of a relation with two factors in its lead, if its b has other relations.
pub(super) const LEAST_BYTES: u64 = 16;

/// Binomial relations, with the generators in which they are written.
///
/// Except in a stream, the order is canonical: by the invariant monomial that both terms stand for,
/// in the canonical order of [`Monomials`], and then by the first generator of the first term; in a
/// Gröbner basis, by its last generator, descending.
#[derive(Clone)]
pub struct Relations {
    pub(crate) generators: Arc<Monomials>,
    parts: Vec<Packed>,
    /// The number of relations up to the end of each part.
    ends: Vec<usize>,
    groebner: bool,
}

/// Consecutive relations.
#[derive(Clone, Default)]
pub(super) struct Packed {
    /// Where each relation's lead starts, and where its degree and standard factorization do.
    starts: Vec<[u32; 2]>,
    words: Vec<u32>,
}

/// The binomial [`first`](Self::first) − [`second`](Self::second), whose terms are products of
/// generators. They stand for the same invariant monomial, and share no generator.
#[derive(Clone, Copy)]
pub struct Relation<'a> {
    words: &'a [u32],
    starts: [u32; 2],
}

/// The factors of a product, in ascending order: each generator's number, from 0, and its exponent.
#[derive(Clone)]
pub struct Factors<'a>(&'a [u32]);

impl Relations {
    pub(super) fn new(generators: Arc<Monomials>, parts: Vec<Packed>, groebner: bool) -> Self {
        let mut end = 0;
        let ends = parts.iter().map(|part| {
            end += part.starts.len();
            end
        });
        Self {
            generators,
            ends: ends.collect(),
            parts,
            groebner,
        }
    }

    /// Gives each relation the degree that `degree` finds from its first term; or drops it, if none.
    pub(crate) fn regrade(
        &mut self,
        mut degree: impl FnMut(Factors) -> Result<Option<u64>>,
    ) -> Result<()> {
        let mut end = 0;
        for (Packed { starts, words }, own_end) in self.parts.iter_mut().zip(&mut self.ends) {
            let mut kept = 0;
            for i in 0..starts.len() {
                let [first, shared] = starts[i].map(|start| start as usize);
                if let Some(degree) = degree(Factors(&words[first..]))? {
                    words[shared..][..2].copy_from_slice(&[degree as u32, (degree >> 32) as u32]);
                    (starts[kept], kept) = (starts[i], kept + 1);
                }
            }
            starts.truncate(kept);
            end += kept;
            *own_end = end;
        }
        Ok(())
    }

    /// The generators, in canonical order. With a degree bound, those of at most that degree.
    pub fn generators(&self) -> &Monomials {
        &self.generators
    }

    /// Whether these are a Gröbner basis, and so need not be minimal.
    pub fn is_groebner_basis(&self) -> bool {
        self.groebner
    }

    /// The number of relations.
    pub fn len(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Whether there is no relation.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Relation `i`.
    pub fn get(&self, i: usize) -> Option<Relation<'_>> {
        (i < self.len()).then(|| self.range(i..i + 1).next())?
    }

    /// Each relation.
    pub fn iter(&self) -> impl Iterator<Item = Relation<'_>> {
        self.range(0..self.len())
    }

    /// The relations in `rows`.
    ///
    /// # Panics
    /// If `rows` is out of range.
    pub fn range(&self, rows: Range<usize>) -> impl Iterator<Item = Relation<'_>> {
        assert!(rows.start <= rows.end && rows.end <= self.len());
        let first = self.ends.partition_point(|&end| end <= rows.start);
        let parts = self.parts[first..].iter().zip(&self.ends[first..]);
        let relations = parts.flat_map(move |(Packed { starts, words }, end)| {
            let skipped = rows.start.saturating_sub(end - starts.len());
            (starts[skipped..].iter()).map(move |&starts| Relation { words, starts })
        });
        relations.take(rows.end - rows.start)
    }
}

impl<'a> Relation<'a> {
    /// The total degree of the monomial that each term stands for.
    #[inline]
    pub fn degree(&self) -> u64 {
        let halves = &self.words[self.starts[1] as usize..];
        u64::from(halves[0]) | u64::from(halves[1]) << 32
    }

    /// The term with a plus sign. No other relation has it.
    #[inline]
    pub fn first(&self) -> Factors<'a> {
        Factors(&self.words[self.starts[0] as usize..])
    }

    /// The term with a minus sign: the product that comes from taking the least generator that
    /// divides out of the monomial, again and again. In a Gröbner basis, it takes the greatest.
    #[inline]
    pub fn second(&self) -> Factors<'a> {
        Factors(&self.words[self.starts[1] as usize + 2..])
    }
}

impl Iterator for Factors<'_> {
    type Item = (usize, u32);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (&word, mut rest) = self.0.split_first()?;
        let mut exponent = 1;
        if word & POWER != 0 {
            (exponent, rest) = (rest[0], &rest[1..]);
        }
        self.0 = if word & LAST == 0 { rest } else { &[] };
        Some(((word % POWER) as usize, exponent))
    }
}

impl std::fmt::Debug for Factors<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl std::fmt::Debug for Relation<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} - {:?}", self.first(), self.second())
    }
}

impl std::fmt::Debug for Relations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl PartialEq for Relation<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.first().eq(other.first()) && self.second().eq(other.second())
    }
}

impl PartialEq for Relations {
    fn eq(&self, other: &Self) -> bool {
        self.generators == other.generators && self.iter().eq(other.iter())
    }
}

impl Eq for Relation<'_> {}
impl Eq for Relations {}

impl Packed {
    /// What the part was charged.
    pub fn bytes(&self) -> u64 {
        (size_of::<[u32; 2]>() * self.starts.capacity() + 4 * self.words.capacity()) as u64
    }
}

/// Makes parts.
pub(super) struct Writer<'c> {
    starts: Buffer<'c, [u32; 2]>,
    words: Buffer<'c, u32>,
    /// Where the latest b starts.
    shared: u32,
    standard: Vec<Factor>,
}

impl<'c> Writer<'c> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            starts: Buffer::new(control),
            words: Buffer::new(control),
            shared: 0,
            standard: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Goes on to the relations of the b that `lead` stands for.
    #[inline]
    pub fn start_degree(
        &mut self,
        table: &Table,
        lead: &[Factor],
        probe: &mut Probe,
        worker: &mut Worker,
    ) -> Result<()> {
        table.multiply(probe, lead);
        self.shared = self.words.len() as u32;
        let halves = [probe.degree as u32, (probe.degree >> 32) as u32];
        self.words.extend(halves.into_iter())?;
        table.factor(probe, &mut self.standard, worker)?;
        write(&mut self.words, table, &self.standard)
    }

    /// Adds the relation of `lead`.
    #[inline(always)]
    pub fn push(&mut self, table: &Table, lead: &[Factor]) -> Result<()> {
        self.starts.push([self.words.len() as u32, self.shared])?;
        write(&mut self.words, table, lead)
    }

    /// The relations since the last part.
    pub fn take(&mut self) -> Result<Packed> {
        limits::check("the length of a batch", self.words.len(), u32::MAX as usize)?;
        let control = self.words.control;
        let (mut starts, mut words) = (Buffer::new(control), Buffer::new(control));
        starts.extend(self.starts.iter().copied())?;
        words.extend(self.words.iter().copied())?;
        self.starts.truncate(0);
        self.words.truncate(0);
        let (starts, words) = (starts.into_vec(), words.into_vec());
        Ok(Packed { starts, words })
    }
}

#[inline(always)]
fn write(words: &mut Buffer<u32>, table: &Table, factors: &[Factor]) -> Result<()> {
    for (place, after) in (0..factors.len()).zip((0..factors.len()).rev()) {
        let (k, times) = factors[if table.groebner { after } else { place }];
        let last = if after == 0 { LAST } else { 0 };
        let word = table.numbers[k as usize] | last;
        match times {
            1 => words.push(word)?,
            _ => words.extend([word | POWER, times].into_iter())?,
        }
    }
    Ok(())
}
