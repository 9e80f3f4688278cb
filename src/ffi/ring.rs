//! The calls that give the Hilbert series of any action, and the description of its ring.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::action::ActionHandle;
use super::arguments::{
    Room, c_string, create, give, give_text, matrix, out_of_range, required, slice,
};
use super::encode::encode;
use super::guard::{Outcome, Status, contain, guard, guard_allocating};
use super::options::{OptionsHandle, or_default};
use crate::{BigUint, Grading, HilbertSeries};

/// A Hilbert series as a numerator over a product of factors 1 - t^e, or its first terms over no
/// factor. Each degree has one entry for each row of the grading: that number is the rank.
/// Coefficients have any size and sign, so they are read as decimal text. Threads may share it.
pub struct FractionHandle(Form);

enum Form {
    Whole(HilbertSeries),
    FirstTerms(Vec<BigUint>),
}

impl FractionHandle {
    /// The rank, and the numbers of terms and of factors.
    fn shape(&self) -> [usize; 3] {
        match &self.0 {
            Form::Whole(series) => [
                series.rank(),
                series.numerator().len(),
                series.denominator().len(),
            ],
            Form::FirstTerms(terms) => [1, terms.len(), 0],
        }
    }

    fn term(&self, index: usize) -> Outcome<(Vec<i64>, String)> {
        let term = match &self.0 {
            Form::Whole(series) => series
                .term(index)
                .map(|(degree, c)| (degree.to_vec(), c.to_string())),
            Form::FirstTerms(terms) => terms
                .get(index)
                .map(|c| (vec![index as i64], c.to_string())),
        };
        term.ok_or_else(|| out_of_range(index, self.shape()[1]))
    }
}

/// The dimension, the class group and the Gorenstein property of an invariant ring. Threads may
/// share it.
pub struct DescriptionHandle(crate::Description);

/// # Safety
/// As for [`slice`], with `rank` times `variables` entries.
unsafe fn grading(degrees: *const i64, rank: usize, variables: usize) -> Outcome<Option<Grading>> {
    if rank == 0 && degrees.is_null() {
        return Ok(None);
    }
    // SAFETY: the caller's promise.
    let rows = unsafe { matrix(degrees, rank, variables, "degrees") }?;
    Ok(Some(Grading::from_rows(&rows)?))
}

/// Finds the Hilbert series of any action as a rational function: that of the invariants, or of the
/// semi-invariants if the options have a character. The numerator has its nonzero terms in
/// lexicographic order, and for a finite group the denominator has a factor for each variable.
///
/// `degrees` is a `rank` x `variables` matrix, whose columns are the degrees of the variables; pass
/// NULL, 0 and 0 for all 1. Entries may be zero or negative. If an invariant other than 1 has degree
/// 0, a graded piece is infinite, and that is SEEDGROW_INVALID. So is a degree bound or a shard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_hilbert_series(
    action: Option<&ActionHandle>,
    degrees: *const i64,
    rank: usize,
    variables: usize,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<FractionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        // SAFETY: the header asks for such a matrix.
        let grading = unsafe { grading(degrees, rank, variables) }?;
        let series = system.hilbert_series(grading.as_ref(), &or_default(options))?;
        Ok(FractionHandle(Form::Whole(series)))
    })
}

/// Finds the terms of seedgrow_hilbert_series in degrees 0 to `terms` - 1, for a rank of at most 1.
/// Each degree has a term, even if its coefficient is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_hilbert_terms(
    action: Option<&ActionHandle>,
    degrees: *const i64,
    rank: usize,
    variables: usize,
    terms: usize,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<FractionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        // SAFETY: the header asks for such a matrix.
        let grading = unsafe { grading(degrees, rank, variables) }?;
        let terms = system.hilbert_terms(grading.as_ref(), terms, &or_default(options))?;
        Ok(FractionHandle(Form::FirstTerms(terms)))
    })
}

/// Finds the coefficient of seedgrow_hilbert_series in one `degree`, which has `rank` entries, or
/// one if `degrees` is NULL. Release `*dimension` with free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_hilbert_function(
    action: Option<&ActionHandle>,
    degrees: *const i64,
    rank: usize,
    variables: usize,
    degree: *const i64,
    options: Option<&OptionsHandle>,
    dimension: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let (ActionHandle(system), dimension) = (
            required(action, "action")?,
            required(dimension, "dimension")?,
        );
        // SAFETY: the header asks for such a matrix, and for a degree of this length.
        let (grading, degree) = unsafe {
            (
                grading(degrees, rank, variables)?,
                slice(degree, rank.max(1), "degree")?,
            )
        };
        let found = system.hilbert_function(grading.as_ref(), degree, &or_default(options))?;
        dimension.write(c_string(&found.to_string())?);
        Ok(())
    })
}

/// Frees a fraction.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_fraction_free(fraction: Option<Box<FractionHandle>>) {
    contain(|| drop(fraction));
}

/// Reads the rank, the number of terms of the numerator and the number of factors of the denominator.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_fraction_shape(
    fraction: Option<&FractionHandle>,
    rank: Option<&mut MaybeUninit<usize>>,
    terms: Option<&mut MaybeUninit<usize>>,
    factors: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let shape = required(fraction, "fraction")?.shape();
        give(rank, shape[0])
            .and(give(terms, shape[1]))
            .and(give(factors, shape[2]))
    })
}

/// Reads the term of the numerator at `index`. The `capacity` of `degree` is at least the rank.
/// Release `*coefficient` with free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_fraction_term(
    fraction: Option<&FractionHandle>,
    index: usize,
    degree: *mut i64,
    capacity: usize,
    coefficient: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let (entries, digits) = required(fraction, "fraction")?.term(index)?;
        let entries = &entries[..if degree.is_null() { 0 } else { entries.len() }];
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(degree, capacity, entries.len(), "degree") }?;
        give_text(coefficient, digits)?;
        room.open().copy_from_slice(entries);
        Ok(())
    })
}

/// Reads the e of each factor 1 - t^e, one after another. The `capacity` of `exponents` is at least
/// the number of factors times the rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_fraction_denominator(
    fraction: Option<&FractionHandle>,
    exponents: *mut i64,
    capacity: usize,
) -> Status {
    guard(|| {
        let fraction = required(fraction, "fraction")?;
        let [rank, _, factors] = fraction.shape();
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(exponents, capacity, factors * rank, "exponents") }?;
        if let Form::Whole(series) = &fraction.0 {
            let places = room.open().chunks_exact_mut(rank).zip(series.denominator());
            places.for_each(|(place, e)| place.copy_from_slice(e));
        }
        Ok(())
    })
}

/// Writes the numerator in pages, as seedgrow_monomials_encode does monomials. A page is one line,
/// of terms "(degree,...,coefficient)" with commas between them.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_fraction_encode(
    fraction: Option<&FractionHandle>,
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let fraction = required(fraction, "fraction")?;
        encode((fraction.shape()[1], 1), next, text, |page, i| {
            let (degree, coefficient) = fraction.term(i).expect("it is in range");
            let entries: Vec<_> = degree.iter().map(i64::to_string).collect();
            page.pair(entries.join(","), coefficient);
        })
    })
}

/// Describes the invariant ring of any action, without finding a generator. A degree bound,
/// character or shard is SEEDGROW_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_describe(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<DescriptionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        Ok(DescriptionHandle(system.describe(&or_default(options))?))
    })
}

/// Frees a description.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_description_free(description: Option<Box<DescriptionHandle>>) {
    contain(|| drop(description));
}

/// Reads the Krull dimension.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_description_dimension(
    description: Option<&DescriptionHandle>,
    dimension: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        required(dimension, "dimension")?
            .write(required(description, "description")?.0.dimension());
        Ok(())
    })
}

/// Reads 1 if the ring is Gorenstein, and 0 if not.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_description_gorenstein(
    description: Option<&DescriptionHandle>,
    gorenstein: Option<&mut MaybeUninit<c_int>>,
) -> Status {
    guard(|| {
        let DescriptionHandle(description) = required(description, "description")?;
        required(gorenstein, "gorenstein")?.write(description.is_gorenstein().into());
        Ok(())
    })
}

/// Reads the number of invariant factors of the class group: 0 if it is trivial.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_description_factors(
    description: Option<&DescriptionHandle>,
    factors: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let DescriptionHandle(description) = required(description, "description")?;
        required(factors, "factors")?.write(description.class_group().len());
        Ok(())
    })
}

/// Reads the invariant factor at `index`, as decimal text. Each divides the next, and the last are
/// a 0 for each Z. Release `*factor` with free().
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_description_factor(
    description: Option<&DescriptionHandle>,
    index: usize,
    factor: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let factors = required(description, "description")?.0.class_group();
        let found = factors
            .get(index)
            .ok_or_else(|| out_of_range(index, factors.len()))?;
        required(factor, "factor")?.write(c_string(&found.to_string())?);
        Ok(())
    })
}
