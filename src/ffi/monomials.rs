//! The calls that give monomials, as a list or as a stream.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::action::{ActionHandle, SeedsHandle};
use super::arguments::{Calls, Room, create, entries, give, required};
use super::guard::{Failure, Outcome, Status, contain, guard, guard_allocating};
use super::options::{OptionsHandle, or_default};

/// A list of monomials in canonical order: by total degree, then by exponent list, ascending.
/// Threads may share it.
pub struct MonomialsHandle(pub(super) crate::Points);

impl MonomialsHandle {
    pub(super) fn monomials(&self) -> Outcome<&crate::Monomials> {
        let message =
            "these are the solutions of a system: read them with seedgrow_monomials_copy_signed";
        self.0.monomials().ok_or_else(|| Failure::invalid(message))
    }

    /// The `count` rows from index `first`, and their number of entries.
    pub(super) fn rows(&self, first: usize, count: usize) -> Outcome<(Range<usize>, usize)> {
        let held = self.0.len();
        let Some(end) = first.checked_add(count).filter(|&end| end <= held) else {
            return Err(Failure::invalid(format!(
                "asked for {count} monomials from index {first}, in a list of {held}"
            )));
        };
        Ok((first..end, entries(count, self.0.variables())?))
    }
}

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
        Ok(MonomialsHandle(
            crate::grow(seeds, &or_default(options))?.into(),
        ))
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
        let ActionHandle(system) = required(action, "action")?;
        Ok(MonomialsHandle(system.generators(&or_default(options))?))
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
        let found = crate::hironaka(
            required(action, "action")?.0.action()?,
            &or_default(options),
        )?;
        give(primary, Box::new(MonomialsHandle(found.primary.into())))?;
        give(secondary, Box::new(MonomialsHandle(found.secondary.into())))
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
        let MonomialsHandle(monomials) = required(monomials, "monomials")?;
        give(count, monomials.len()).and(give(variables, monomials.variables()))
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
        let list = required(monomials, "monomials")?;
        let (monomials, (rows, len)) = (list.monomials()?, list.rows(first, count)?);
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(exponents, capacity, len, "exponents") }?;
        monomials.copy_to(rows, room.open());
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
        let (ActionHandle(system), options) = (required(action, "action")?, or_default(options));
        system.action()?;
        let stream = |each: Each| system.stream(&options, |batch| each(&batch.exponents));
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
    let calls = Calls::new(context);
    calls.finish(stream(&|batch| {
        let (count, variables) = (batch.len(), batch.variables());
        let mut exponents = vec![0; count * variables];
        batch.copy_to(0..count, &mut exponents);
        // SAFETY: the caller's promise.
        calls.make(|context| unsafe { callback(context, exponents.as_ptr(), count, variables) })
    }))
}
