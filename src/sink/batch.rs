//! Batches of monomials, and what takes them.

use crate::Result;
use crate::monomials::Rows;
use crate::run::{Control, Shard, Worker, mix};

/// About the most exponents in a batch.
const EXPONENTS: usize = 1 << 13;

/// A few monomials, small enough to stay in the cache.
pub(crate) struct Batch {
    pub variables: usize,
    pub len: usize,
    pub exponents: Vec<u32>,
}

impl Batch {
    /// A list from row `first` on, a batch at a time.
    pub fn all<'a>(rows: &'a Rows, first: usize) -> impl Iterator<Item = Self> + 'a {
        let (variables, most) = (rows.variables(), EXPONENTS / rows.variables().max(1) + 1);
        (first..rows.len()).step_by(most).map(move |first| {
            let len = most.min(rows.len() - first);
            let mut exponents = vec![0; len * variables];
            rows.read(first, &mut exponents);
            Self {
                variables,
                len,
                exponents,
            }
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len).map(|i| &self.exponents[i * self.variables..][..self.variables])
    }
}

/// Takes batches of monomials, from any thread.
pub(crate) trait Sink: Sync {
    fn take(&self, batch: &Batch, worker: &mut Worker) -> Result<()>;

    /// Hears that at least `count` more monomials are on their way, and may refuse them early.
    fn expect(&self, _count: u64) -> Result<()> {
        Ok(())
    }

    /// If only degrees matter, a walk may count by degree for this in place of making batches.
    fn degrees(&self) -> Option<&dyn DegreeSink> {
        None
    }
}

pub(crate) trait DegreeSink {
    /// Takes the number of monomials of each degree, from 0.
    fn take_counts(&self, counts: &[u64]) -> Result<()>;
}

impl<F: Fn(&Batch, &mut Worker) -> Result<()> + Sync> Sink for F {
    fn take(&self, batch: &Batch, worker: &mut Worker) -> Result<()> {
        self(batch, worker)
    }
}

/// One worker's batch on its way to a sink. It must be flushed at the end.
pub(crate) struct BatchWriter<'a> {
    batch: Batch,
    sink: &'a dyn Sink,
}

impl<'a> BatchWriter<'a> {
    pub fn new(variables: usize, sink: &'a dyn Sink) -> Self {
        let batch = Batch {
            variables,
            len: 0,
            exponents: Vec::new(),
        };
        Self { batch, sink }
    }

    /// Adds the monomial 1, for the caller to fill in.
    #[inline(always)]
    pub fn add(&mut self, worker: &mut Worker) -> Result<&mut [u32]> {
        // Every walk's hot loop. A batch ends within one row of `EXPONENTS`, so nothing wraps.
        let Batch { variables, len, .. } = self.batch;
        let mut start = len.wrapping_mul(variables);
        if start >= EXPONENTS {
            self.flush(worker)?;
            start = 0;
        }
        self.batch.len = self.batch.len.wrapping_add(1);
        let end = start.wrapping_add(variables);
        if self.batch.exponents.len() < end {
            // Zeroing ahead costs less than a call for each row.
            let ahead = (2 * start).clamp(64, EXPONENTS);
            self.batch.exponents.resize(ahead + variables, 0);
        }
        Ok(&mut self.batch.exponents[start..end])
    }

    #[inline(always)]
    pub fn push(&mut self, exponents: &[u32], worker: &mut Worker) -> Result<()> {
        // Two copies of fixed size, which may overlap, cost less than a call.
        #[inline(always)]
        fn copy_ends<const N: usize>(from: &[u32], to: &mut [u32]) {
            let last = from.len() - N;
            to[..N].copy_from_slice(&from[..N]);
            to[last..last + N].copy_from_slice(&from[last..]);
        }
        let row = self.add(worker)?;
        match exponents.len() {
            4..=8 => copy_ends::<4>(exponents, row),
            9..=16 => copy_ends::<8>(exponents, row),
            _ => row.copy_from_slice(exponents),
        }
        Ok(())
    }

    pub fn flush(&mut self, worker: &mut Worker) -> Result<()> {
        if self.batch.len > 0 {
            let batch = &mut self.batch;
            batch.exponents.truncate(batch.len * batch.variables);
            worker.spend(batch.exponents.len() + 5 * batch.len)?;
            self.sink.take(batch, worker)?;
            batch.len = 0;
            batch.exponents.clear();
        }
        Ok(())
    }
}

/// The sink that passes on only the monomials that are `wanted`.
pub(crate) fn filter(sink: &dyn Sink, wanted: impl Fn(&[u32]) -> bool + Sync) -> impl Sink {
    move |batch: &Batch, worker: &mut Worker| {
        let mut out = BatchWriter::new(batch.variables, sink);
        for row in batch.rows().filter(|row| wanted(row)) {
            out.push(row, worker)?;
        }
        out.flush(worker)
    }
}

/// Runs a walk that finds every shard's generators. A hash of the exponents tells them apart.
pub(crate) fn select<T>(shard: Shard, sink: &dyn Sink, walk: impl FnOnce(&dyn Sink) -> T) -> T {
    let hash = |row: &[u32]| row.iter().fold(0, |hash, &e| mix(hash ^ u64::from(e)));
    match shard {
        Shard::WHOLE => walk(sink),
        _ => walk(&filter(sink, |row| hash(row) % shard.count == shard.index)),
    }
}

/// Sends on a list, from row `first`.
pub(crate) fn forward(rows: &Rows, first: usize, sink: &dyn Sink, control: &Control) -> Result<()> {
    control.each(Batch::all(rows, first), |batch, worker| {
        worker.spend(batch.exponents.len() + 5 * batch.len)?;
        sink.take(&batch, worker)
    })
}
