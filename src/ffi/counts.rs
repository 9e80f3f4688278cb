//! The calls that give big integers by degree: counts and the Hilbert series.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::action::{ActionHandle, SeedsHandle};
use super::arguments::{Room, c_string, create, give, give_text, out_of_range, required, slice};
use super::guard::{Outcome, Status, contain, guard, guard_allocating};
use super::options::{OptionsHandle, or_default};
use crate::{BigUint, Series};

/// A list of entries (degree, count), ascending by degree. Counts have any size, so they are read
/// as decimal text. Threads may share it.
pub struct CountsHandle(CountTable);

/// Each answer stays in the form that was charged to the budget, and becomes text only on request.
enum CountTable {
    Generators(Vec<(u64, BigUint)>),
    Numerator(Series),
    Terms(Vec<BigUint>),
}

impl CountsHandle {
    pub(super) fn by_degree(counts: crate::Counts) -> Outcome<Self> {
        let mut entries = Vec::new();
        entries.try_reserve_exact(counts.0.len())?;
        entries.extend(counts.0);
        Ok(Self(CountTable::Generators(entries)))
    }

    pub(super) fn len(&self) -> usize {
        match &self.0 {
            CountTable::Generators(entries) => entries.len(),
            CountTable::Numerator(series) => series.numerator().len(),
            CountTable::Terms(terms) => terms.len(),
        }
    }

    pub(super) fn entry(&self, index: usize) -> (u64, &BigUint) {
        let (degree, count) = match &self.0 {
            CountTable::Generators(entries) => &entries[index],
            CountTable::Numerator(series) => &series.numerator()[index],
            CountTable::Terms(terms) => return (index as u64, &terms[index]),
        };
        (*degree, count)
    }
}

/// # Safety
/// As for [`slice`].
unsafe fn grading<'a>(degrees: *const u32, variables: usize) -> Outcome<Option<&'a [u32]>> {
    // SAFETY: the caller's promise.
    let given = unsafe { slice(degrees, variables, "degrees") }?;
    Ok((!degrees.is_null()).then_some(given))
}

/// Counts by degree what seedgrow_grow would list, storing no list where the search needs none.
/// Only degrees that occur have an entry, so the last is the Noether number.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_grow_count(
    seeds: Option<&SeedsHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<CountsHandle>>>,
) -> Status {
    create(out, || {
        let SeedsHandle(seeds) = required(seeds, "seeds")?;
        CountsHandle::by_degree(crate::grow_count(seeds, &or_default(options))?)
    })
}

/// Counts the minimal generators: seedgrow_action_seeds and seedgrow_grow_count in one call.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_count(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<CountsHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        CountsHandle::by_degree(system.count(&or_default(options))?)
    })
}

/// Deprecated, though it keeps working: seedgrow_hilbert_series takes any action.
///
/// Finds the Hilbert series of a finite action's invariant ring, as a rational function in t.
/// `numerator` gets the nonzero terms count * t^degree. `denominator`, whose `capacity` is at least
/// the number of variables, gets an e for each, and stands for the product of the (1 - t^e).
///
/// `degrees` holds a positive degree for each of the `variables`; pass NULL and 0 for all 1.
/// A degree bound, character or shard is SEEDGROW_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_series(
    action: Option<&ActionHandle>,
    degrees: *const u32,
    variables: usize,
    options: Option<&OptionsHandle>,
    numerator: Option<&mut MaybeUninit<Box<CountsHandle>>>,
    denominator: *mut u64,
    capacity: usize,
) -> Status {
    guard_allocating(|| {
        let action = required(action, "action")?.0.action()?;
        let numerator = required(numerator, "numerator")?;
        // SAFETY: the header asks for `variables` entries.
        let degrees = unsafe { grading(degrees, variables) }?;
        // SAFETY: the header asks for `capacity` entries.
        let mut room =
            unsafe { Room::new(denominator, capacity, action.variables(), "denominator") }?;
        let series = crate::series(action, degrees, &or_default(options))?;
        room.open().copy_from_slice(series.denominator());
        numerator.write(Box::new(CountsHandle(CountTable::Numerator(series))));
        Ok(())
    })
}

/// Deprecated, though it keeps working: seedgrow_hilbert_terms takes any grading.
///
/// Finds the dimensions of any action's invariant ring in degrees 0 to `terms` - 1. Each degree has
/// an entry, even if its count is 0. `degrees` and the options are as for seedgrow_series.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_series_terms(
    action: Option<&ActionHandle>,
    degrees: *const u32,
    variables: usize,
    terms: usize,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<CountsHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        // SAFETY: the header asks for `variables` entries.
        let degrees = unsafe { grading(degrees, variables) }?;
        let terms = crate::series_terms(system.action()?, degrees, terms, &or_default(options))?;
        Ok(CountsHandle(CountTable::Terms(terms)))
    })
}

/// Frees counts.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_counts_free(counts: Option<Box<CountsHandle>>) {
    contain(|| drop(counts));
}

/// Reads the number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_counts_length(
    counts: Option<&CountsHandle>,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        required(length, "length")?.write(required(counts, "counts")?.len());
        Ok(())
    })
}

/// Reads the entry at `index`. Release `*count` with free().
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_counts_get(
    counts: Option<&CountsHandle>,
    index: usize,
    degree: Option<&mut MaybeUninit<u64>>,
    count: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let counts = required(counts, "counts")?;
        if index >= counts.len() {
            return Err(out_of_range(index, counts.len()));
        }
        let entry = counts.entry(index);
        give_text(count, entry.1)?;
        give(degree, entry.0)
    })
}

/// Reads the sum of the counts. Release `*total` with free().
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_counts_total(
    counts: Option<&CountsHandle>,
    total: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let counts = required(counts, "counts")?;
        let sum: BigUint = (0..counts.len()).map(|index| counts.entry(index).1).sum();
        required(total, "total")?.write(c_string(&sum.to_string())?);
        Ok(())
    })
}
