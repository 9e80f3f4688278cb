//! Finds all the leads, and writes their relations in canonical order.
//!
//! A *key* packs a monomial's degree and exponents into a few words, which compare as the canonical
//! order does. The fields are wide enough for every lead, so a product's key is the sum of its
//! factors'. Hence the leads y_i·y_k of one i are in order already, as a *run*; the longer leads of
//! i are sorted into another.
//!
//! Samples of the runs cut the order into *slices* that fit in the cache. A worker gathers a slice
//! from each run by binary search, sorts it, and factors each of its b once.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::list::{LEAST_BYTES, Packed, Writer};
use super::longer::Longer;
use super::pairs::{self, Pairs};
use super::table::{Factor, Probe, Table};
use crate::run::{Buffer, Control, Worker, lock, unlock};
use crate::{Error, Result};

/// The least number of leads in a slice, and the least for each run: gathering searches every run.
const SLICE: usize = 1 << 14;
const SLICE_PER_RUN: usize = 16;
/// Samples in a slice.
const SAMPLES: usize = 16;

/// Leads with one least factor.
struct LeadRun<'t, 'c> {
    block: usize,
    table: &'t Table<'c>,
    i: usize,
    /// The other factor of each pair; or the number of each longer lead.
    items: Buffer<'c, u32>,
    /// For longer leads: all their factors, where each ends among those, and their keys.
    factors: Buffer<'c, Factor>,
    ends: Buffer<'c, usize>,
    keys: Buffer<'c, u64>,
}

/// The keys of the generators of each block.
struct Keys<'c> {
    words: usize,
    blocks: Vec<Buffer<'c, u64>>,
}

/// A key, as the sum of two.
#[derive(Clone, Copy)]
struct KeySum<'k>(&'k [u64], &'k [u64]);

/// The relations of these blocks, in canonical order.
pub(super) fn sorted<'c>(tables: &[Table<'c>], control: &'c Control) -> Result<Vec<Packed>> {
    refuse_early(tables, control)?;
    let mut runs = find_runs(tables, control)?;
    let keys = Keys::new(tables, &runs, control)?;
    let longer = runs.iter_mut().filter(|run| !run.ends.is_empty());
    control.each(longer, |run, worker| run.sort(&keys, worker))?;
    let (runs, zero) = (&runs[..], &vec![0; keys.words][..]);
    let key = |run: usize, item: u32| runs[run].key(item, &keys, zero);

    let spacing = SLICE.max(SLICE_PER_RUN * runs.len()) / SAMPLES;
    let (mut samples, mut skipped) = (Buffer::new(control), spacing);
    for (number, run) in runs.iter().enumerate() {
        control.poll()?;
        while let Some(&item) = run.items.get(skipped) {
            samples.push(key(number, item))?;
            skipped += spacing;
        }
        skipped -= run.items.len();
    }
    sort(&mut samples, &|a, b| a.compare(*b), &mut control.worker())?;
    let bound = |slice: usize| samples.get((slice * SAMPLES).wrapping_sub(1)).copied();

    let mut parts = Vec::new();
    parts.resize_with(samples.len() / SAMPLES + 1, Packed::default);
    let (slices, parts, next) = (parts.len(), Mutex::new(parts), AtomicUsize::new(0));
    let held = Mutex::new(control.hold(0)?);
    control.on_workers(&|worker| {
        let (mut writer, mut probe) = (Writer::new(control), Probe::default());
        // Each lead's first word of key, run and item. The runs of a block ascend by least factor.
        let mut leads = Buffer::<(u64, u32, u32)>::new(control);
        let whole = |lead: &(u64, u32, u32)| key(lead.1 as usize, lead.2);
        loop {
            let slice = next.fetch_add(1, Relaxed);
            if slice >= slices {
                return Ok(());
            }
            leads.truncate(0);
            for (number, run) in runs.iter().enumerate() {
                let before = |items: &[u32], bound: KeySum| {
                    items.partition_point(|&item| key(number, item).compare(bound).is_lt())
                };
                let items = &run.items[bound(slice).map_or(0, |b| before(&run.items, b))..];
                let items = &items[..bound(slice + 1).map_or(items.len(), |b| before(items, b))];
                worker.spend(100 + 30 * items.len())?;
                let lead = |&item: &u32| (key(number, item).word(0), number as u32, item);
                leads.extend(items.iter().map(lead))?;
            }
            let order = |lead: &(u64, u32, u32)| u128::from(lead.0) << 64 | u128::from(lead.1);
            sort(&mut leads, &|a, b| order(a).cmp(&order(b)), worker)?;
            for tied in leads.chunk_by_mut(|a, b| a.0 == b.0) {
                worker.spend(10 * tied.len() * keys.words)?;
                if keys.words > 1 {
                    sort(
                        tied,
                        &|a, b| whole(a).compare(whole(b)).then(a.1.cmp(&b.1)),
                        worker,
                    )?;
                }
                for (place, lead) in tied.iter().enumerate() {
                    let run = &runs[lead.1 as usize];
                    let pair = pairs::product(run.i, lead.2 as usize);
                    let factors = run.longer(lead.2).unwrap_or(&pair);
                    let differs = |last| keys.words > 1 && whole(last).compare(whole(lead)).is_ne();
                    if tied[..place].last().is_none_or(differs) {
                        writer.start_degree(run.table, factors, &mut probe, worker)?;
                    }
                    writer.push(run.table, factors)?;
                }
            }
            let part = writer.take()?;
            lock(&held).charge(part.bytes())?;
            lock(&parts)[slice] = part;
        }
    })?;
    Ok(unlock(parts))
}

/// Sorts by halves, so that at most one pass over the items goes by without a poll.
fn sort<T>(
    items: &mut [T],
    order: &impl Fn(&T, &T) -> Ordering,
    worker: &mut Worker,
) -> Result<()> {
    worker.spend(10 * items.len())?;
    if items.len() <= 16 * SLICE {
        items.sort_unstable_by(order);
        return Ok(());
    }
    let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, order);
    sort(low, order, worker)?;
    sort(high, order, worker)
}

/// What the caller's copy of a relation will take.
fn copy_cost(control: &Control) -> u64 {
    control.resources.monomial_cost.saturating_mul(2)
}

/// If the pairs alone might overrun the budget, counts them first, which takes no memory.
fn refuse_early(tables: &[Table], control: &Control) -> Result<()> {
    let each = (LEAST_BYTES + 4).saturating_add(copy_cost(control));
    let bytes = |leads: usize| each.saturating_mul(leads as u64);
    let most = bytes(tables.iter().map(|table| table.len().pow(2) / 2).sum());
    if control.hold(most).is_ok() {
        return Ok(());
    }
    let (next_task, total) = (pairs::tasks(tables), AtomicUsize::new(0));
    control.on_workers(&|worker| {
        let mut pairs = Pairs::new(control);
        while let Some((table, i)) = next_task() {
            pairs.find(table, i, worker)?;
            let more = pairs.leads.len();
            let leads = total.fetch_add(more, Relaxed) + more;
            control.hold(bytes(leads)).map(drop).map_err(|error| {
                Error::memory(format!("{error} for the {leads} or more that are to come"))
            })?;
        }
        Ok(())
    })
}

/// The runs of all the leads, by block and by least factor.
fn find_runs<'t, 'c>(
    tables: &'t [Table<'c>],
    control: &'c Control,
) -> Result<Buffer<'c, LeadRun<'t, 'c>>> {
    let (next_task, runs) = (pairs::tasks(tables), Mutex::new(Buffer::new(control)));
    control.on_workers(&|worker| {
        let (mut pairs, mut longer) = (Pairs::new(control), Longer::new(control));
        while let Some((table, i)) = next_task() {
            let [mut short, mut long] = [(); 2].map(|()| LeadRun {
                block: tables.partition_point(|other| other.variables[0] < table.variables[0]),
                table,
                i,
                items: Buffer::new(control),
                factors: Buffer::new(control),
                ends: Buffer::new(control),
                keys: Buffer::new(control),
            });
            pairs.find(table, i, worker)?;
            short.items.resize(pairs.leads.len(), 0)?;
            worker.spend(2 * short.items.len())?;
            let mut items = short.items.iter_mut();
            (pairs.leads.iter()).for_each(|k| items.next().map_or((), |item| *item = k as u32));
            if table.groebner {
                short.items.reverse();
            }
            longer.find(table, i, &pairs, worker, &mut |lead, _| {
                crate::limits::check("the length of a run", long.ends.len(), u32::MAX as usize)?;
                long.items.push(long.ends.len() as u32)?;
                long.factors.extend(lead.iter().copied())?;
                long.ends.push(long.factors.len())
            })?;
            for mut run in [short, long]
                .into_iter()
                .filter(|run| !run.items.is_empty())
            {
                control.report(run.items.len() as u64);
                run.items
                    .charge(copy_cost(control).saturating_mul(run.items.len() as u64))?;
                lock(&runs).push(run)?;
            }
        }
        Ok(())
    })?;
    let mut runs = unlock(runs);
    let order = |run: &LeadRun| (run.block, run.i, run.ends.len());
    sort(
        &mut runs,
        &|a, b| order(a).cmp(&order(b)),
        &mut control.worker(),
    )?;
    Ok(runs)
}

impl LeadRun<'_, '_> {
    /// The factors of a lead, if this is a run of longer ones.
    #[inline(always)]
    fn longer(&self, item: u32) -> Option<&[Factor]> {
        let end = *self.ends.get(item as usize)?;
        let start = self.ends[..item as usize].last().map_or(0, |&start| start);
        Some(&self.factors[start..end])
    }

    #[inline(always)]
    fn key<'k>(&'k self, item: u32, keys: &'k Keys, zero: &'k [u64]) -> KeySum<'k> {
        let generators = &keys.blocks[self.block];
        match self.ends.is_empty() {
            true => KeySum(
                &generators[keys.of(self.i)],
                &generators[keys.of(item as usize)],
            ),
            false => KeySum(zero, &self.keys[keys.of(item as usize)]),
        }
    }

    /// Gives the longer leads their keys, and puts them in order.
    fn sort(&mut self, keys: &Keys, worker: &mut Worker) -> Result<()> {
        let mut sums = Buffer::filled(self.items.len() * keys.words, 0, self.keys.control)?;
        for (item, sum) in sums.chunks_mut(keys.words).enumerate() {
            for &(k, times) in self.longer(item as u32).unwrap_or_default() {
                worker.spend(30 + keys.words)?;
                for (sum, word) in sum
                    .iter_mut()
                    .zip(&keys.blocks[self.block][keys.of(k as usize)])
                {
                    *sum += u64::from(times) * word;
                }
            }
        }
        let key = |&item: &u32| &sums[keys.of(item as usize)];
        sort(&mut self.items, &|a, b| key(a).cmp(key(b)), worker)?;
        self.keys = sums;
        Ok(())
    }
}

impl<'c> Keys<'c> {
    fn new(tables: &[Table], runs: &[LeadRun], control: &'c Control) -> Result<Self> {
        // Field 0 is the degree, and field x + 1 is variable x. First, the largest value of each.
        let variables = tables.iter().flat_map(|table| &table.variables).max();
        let mut largest = vec![0; variables.map_or(1, |x| x + 2)];
        let (mut probe, mut worker) = (Probe::default(), control.worker());
        let mut admit = |table: &Table, factors: &[Factor]| {
            table.multiply(&mut probe, factors);
            largest[0] = probe.degree.max(largest[0]);
            for (&x, &e) in table.variables.iter().zip(&probe.exponents) {
                largest[x + 1] = e.max(largest[x + 1]);
            }
            worker.spend(10 + factors.len() * table.variables.len())
        };
        for table in tables {
            for k in 0..table.len() {
                admit(table, &[(k as u32, 2)])?;
            }
        }
        for run in runs {
            for lead in (0..).map_while(|item| run.longer(item)) {
                admit(run.table, lead)?;
            }
        }
        // The degree settles the last exponent.
        let fields = (largest.len() - 1).max(1);
        let (mut words, mut free) = (1, 64);
        let places = largest[..fields].iter().map(|&value| {
            let width = (value | 1).ilog2() + 1;
            if width > free {
                (words, free) = (words + 1, 64);
            }
            free -= width;
            (words - 1, free)
        });
        let places: Vec<(usize, u32)> = places.collect();
        let blocks = tables.iter().map(|table| {
            let mut keys = Buffer::filled(table.len() * words, 0, control)?;
            for (k, key) in keys.chunks_mut(words).enumerate() {
                control.poll()?;
                key[0] = table.degrees[k] << places[0].1;
                for (&x, &e) in table.variables.iter().zip(table.row(k)) {
                    if let Some(&(word, shift)) = places.get(x + 1) {
                        key[word] |= u64::from(e) << shift;
                    }
                }
            }
            Ok(keys)
        });
        let blocks = blocks.collect::<Result<_>>()?;
        Ok(Self { words, blocks })
    }

    /// Where key `number` is in a list of keys.
    #[inline(always)]
    fn of(&self, number: usize) -> Range<usize> {
        number * self.words..(number + 1) * self.words
    }
}

impl KeySum<'_> {
    #[inline(always)]
    fn word(self, w: usize) -> u64 {
        self.0[w] + self.1[w]
    }

    #[inline(always)]
    fn compare(self, other: Self) -> Ordering {
        let mut w = 0;
        while w + 1 < self.0.len() && self.word(w) == other.word(w) {
            w += 1;
        }
        self.word(w).cmp(&other.word(w))
    }
}
