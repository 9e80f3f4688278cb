//! The calls that give monomials, as a list or as a stream.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::action::{ActionHandle, SeedsHandle};
use super::arguments::{Room, create, entries, required};
use super::guard::{Failure, Outcome, Status, contain, guard, guard_allocating};
use super::options::{OptionsHandle, or_default};

/// A list of monomials in canonical order: by total degree, then by exponent list, ascending.
/// Threads may share it.
pub struct MonomialsHandle(pub(super) crate::Monomials);

/// Grows seeds to the minimal generators: the nonzero a >= 0 in their lattice that lie above no
/// other. With a character in the options it gives the semi-invariants; the seeds must then have
/// been found with the same character, or it is SEEDGROW_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_grow(
    seeds: Option<&SeedsHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<MonomialsHandle>>>,
) -> Status {
    create(out, || {
        let SeedsHandle(seeds) = required(seeds, "seeds")?;
        Ok(MonomialsHandle(crate::grow(seeds, &or_default(options))?))
    })
}

/// Finds the minimal generators: seedgrow_action_seeds and seedgrow_grow in one call.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_generators(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<MonomialsHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(action) = required(action, "action")?;
        Ok(MonomialsHandle(crate::generators(
            action,
            &or_default(options),
        )?))
    })
}

/// Finds a Hironaka decomposition for a finite action: the invariant ring is a free module, with
/// the secondary invariants as its basis, over the ring of the primary ones, which are the least
/// invariant pure powers. A degree bound, character or shard is SEEDGROW_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_hironaka(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    primary: Option<&mut MaybeUninit<Box<MonomialsHandle>>>,
    secondary: Option<&mut MaybeUninit<Box<MonomialsHandle>>>,
) -> Status {
    guard_allocating(|| {
        let (primary, secondary) = (
            required(primary, "primary")?,
            required(secondary, "secondary")?,
        );
        let found = crate::hironaka(&required(action, "action")?.0, &or_default(options))?;
        primary.write(Box::new(MonomialsHandle(found.primary)));
        secondary.write(Box::new(MonomialsHandle(found.secondary)));
        Ok(())
    })
}

/// Frees a list of monomials.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monomials_free(monomials: Option<Box<MonomialsHandle>>) {
    contain(|| drop(monomials));
}

/// Reads the number of monomials and the number of variables.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monomials_shape(
    monomials: Option<&MonomialsHandle>,
    count: Option<&mut MaybeUninit<usize>>,
    variables: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let (MonomialsHandle(monomials), count) =
            (required(monomials, "monomials")?, required(count, "count")?);
        required(variables, "variables")?.write(monomials.variables());
        count.write(monomials.len());
        Ok(())
    })
}

/// Copies `count` monomials, one a row and starting at index `first`, to `exponents`, whose
/// `capacity` is at least count * variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_monomials_copy(
    monomials: Option<&MonomialsHandle>,
    first: usize,
    count: usize,
    exponents: *mut u32,
    capacity: usize,
) -> Status {
    guard(|| {
        let MonomialsHandle(monomials) = required(monomials, "monomials")?;
        let held = monomials.len();
        let Some(end) = first.checked_add(count).filter(|&end| end <= held) else {
            return Err(Failure::invalid(format!(
                "asked for {count} monomials from index {first}, in a list of {held}"
            )));
        };
        let len = entries(count, monomials.variables())?;
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(exponents, capacity, len, "exponents") }?;
        monomials.copy_to(first..end, room.open());
        Ok(())
    })
}

/// Takes a batch of `count` generators, one a row, which last until it returns. A batch has at least
/// one, and in this release fewer than 8192 + `variables` exponents in all. It returns 0 to go
/// on, or else it is not called again and the stream ends with SEEDGROW_CANCELLED. It may run on a
/// thread of the library's, but never on two at once. It must not throw or longjmp.
pub type Callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        exponents: *const u32,
        count: usize,
        variables: usize,
    ) -> c_int,
>;

/// Hands what seedgrow_grow would list to `callback`, each generator once, as it is found and in no
/// promised order. `context` is passed on untouched. The batches are the whole answer only if the
/// status is SEEDGROW_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_grow_stream(
    seeds: Option<&SeedsHandle>,
    options: Option<&OptionsHandle>,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    guard_allocating(|| {
        let (SeedsHandle(seeds), options) = (required(seeds, "seeds")?, or_default(options));
        let stream = |each: Each| crate::grow_stream(seeds, &options, each);
        // SAFETY: the header states what the callback must allow.
        unsafe { deliver(stream, callback, context) }
    })
}

/// Streams the minimal generators: seedgrow_action_seeds and seedgrow_grow_stream in one call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_stream(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    guard_allocating(|| {
        let (ActionHandle(action), options) = (required(action, "action")?, or_default(options));
        let stream = |each: Each| crate::stream(action, &options, each);
        // SAFETY: the header states what the callback must allow.
        unsafe { deliver(stream, callback, context) }
    })
}

/// cbindgen:ignore
type Each<'a> = &'a (dyn Fn(&crate::Monomials) -> ControlFlow<()> + Sync);

/// Runs a stream, and passes its batches to a C callback one at a time.
///
/// # Safety
/// Any thread may call `callback` with `context`.
unsafe fn deliver(
    stream: impl FnOnce(Each) -> crate::Result<()>,
    callback: Callback,
    context: *mut c_void,
) -> Outcome {
    let callback = required(callback, "callback")?;
    // As an address, the context can go to the workers.
    let context = context.expose_provenance();
    let pass = |batch: &crate::Monomials, exponents: &mut Vec<u32>| {
        let (count, variables) = (batch.len(), batch.variables());
        exponents.clear();
        exponents.try_reserve(count * variables)?;
        exponents.resize(count * variables, 0);
        batch.copy_to(0..count, exponents);
        let context = std::ptr::with_exposed_provenance_mut(context);
        // SAFETY: the caller's promise; the lock makes it one call at a time.
        match unsafe { callback(context, exponents.as_ptr(), count, variables) } {
            0 => Ok(()),
            _ => Err(Failure::new(Status::Cancelled, "cancelled by the callback")),
        }
    };
    let state = Mutex::<(Vec<u32>, Outcome)>::new((Vec::new(), Ok(())));
    let streamed = stream(&|batch| {
        let (exponents, passed) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        if passed.is_ok() && !batch.is_empty() {
            *passed = pass(batch, exponents);
        }
        match passed {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    });
    crate::run::unlock(state).1?;
    Ok(streamed?)
}
