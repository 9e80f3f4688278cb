//! Systems of constraints, which C holds as actions.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use super::action::ActionHandle;
use super::arguments::{Calls, Room, create, give, matrix, required, slice};
use super::guard::{Status, guard_allocating};
use super::monomials::MonomialsHandle;
use super::options::{OptionsHandle, or_default};
use crate::System;

/// Makes a system: the integer points x that solve the rows of `action`, as equations and
/// congruences, and have these signs and inequalities. `signs` has an entry for each variable: 1 for
/// x >= 0, -1 for x <= 0, and 0 for any sign. Row i of `inequalities`, which has a column for each
/// variable, times x is at least `least`[i]. NULL stands for zeros in `signs` and in `least`.
///
/// A system is used as an action is, with the character as the right-hand side of its rows. Its
/// generators are its Hilbert basis or, if it is inhomogeneous, its minimal solutions. Their order
/// and degree are those of their exponents: the sizes of the variables that have a sign, and then
/// what each other inequality has to spare. Read them with seedgrow_monomials_copy_signed. Seeds, a
/// Hironaka decomposition, seedgrow_stream and the two older calls for a series are SEEDGROW_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_with_inequalities(
    action: Option<&ActionHandle>,
    signs: *const i8,
    inequalities: *const i64,
    least: *const i64,
    rows: usize,
    out: Option<&mut MaybeUninit<Box<ActionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(given) = required(action, "action")?;
        let n = given.variables();
        // SAFETY: the header asks for arrays of these lengths, unless they are NULL.
        let (signs, forms, least) = unsafe {
            (
                slice(signs, if signs.is_null() { 0 } else { n }, "signs")?,
                matrix(inequalities, rows, n, "inequalities")?,
                slice(least, if least.is_null() { 0 } else { rows }, "least")?,
            )
        };
        let signs = Vec::from_iter((0..n).map(|j| *signs.get(j).unwrap_or(&0)));
        let grading = given.conditions().and_then(|all| all.grading.as_deref());
        let mut system = System::new(given.action()?.clone(), &signs)?.grading(grading)?;
        for (i, form) in forms.into_iter().enumerate() {
            system = system.inequality(form, *least.get(i).unwrap_or(&0))?;
        }
        Ok(ActionHandle(system))
    })
}

/// Makes the system of those solutions of an action or system that are in the span of `count`
/// vectors, each with an entry for each variable. They take the place of any earlier ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_with_lattice(
    action: Option<&ActionHandle>,
    vectors: *const i64,
    count: usize,
    out: Option<&mut MaybeUninit<Box<ActionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        // SAFETY: the header asks for such a matrix.
        let vectors = unsafe { matrix(vectors, count, system.variables(), "vectors") }?;
        Ok(ActionHandle(system.clone().lattice(&vectors)?))
    })
}

/// Makes a system with a degree for each variable of an action or system. It serves for degree
/// bounds, counts and series, and does not change the order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_with_grading(
    action: Option<&ActionHandle>,
    degrees: *const i64,
    out: Option<&mut MaybeUninit<Box<ActionHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        // SAFETY: the header asks for an entry for each variable.
        let degrees = unsafe { slice(degrees, system.variables(), "degrees") }?;
        Ok(ActionHandle(system.clone().grading(Some(degrees))?))
    })
}

/// Finds a basis of the lattice of the lines in a system's cone. Every other answer but the dimension
/// is modulo it. `rank` gets the number of vectors, which is at most that of the variables. Unless
/// `vectors` is NULL it gets them, one a row, and its `capacity` is at least rank * variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_lineality(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    rank: Option<&mut MaybeUninit<usize>>,
    vectors: *mut i64,
    capacity: usize,
) -> Status {
    guard_allocating(|| {
        let ActionHandle(system) = required(action, "action")?;
        let (lines, n) = (system.lineality(&or_default(options))?, system.variables());
        if !vectors.is_null() {
            // SAFETY: the header asks for `capacity` entries.
            let mut room = unsafe { Room::new(vectors, capacity, lines.len() * n, "vectors") }?;
            (room.open().iter_mut().zip(lines.iter().flatten())).for_each(|(to, &from)| *to = from);
        }
        give(rank, lines.len())
    })
}

/// Is seedgrow_monomials_copy for any list, the solutions of a system included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_monomials_copy_signed(
    monomials: Option<&MonomialsHandle>,
    first: usize,
    count: usize,
    coordinates: *mut i64,
    capacity: usize,
) -> Status {
    guard_allocating(|| {
        let list = required(monomials, "monomials")?;
        let (rows, len) = list.rows(first, count)?;
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(coordinates, capacity, len, "coordinates") }?;
        list.0.copy_to(rows, room.open());
        Ok(())
    })
}

/// Takes a batch of at least one generator, which lasts until it returns and is not to be freed. In
/// all else it is like seedgrow_callback.
pub type MonomialsCallback =
    Option<unsafe extern "C" fn(context: *mut c_void, batch: &MonomialsHandle) -> c_int>;

/// Is seedgrow_stream for any action or system. Each batch is a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_stream_lists(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    callback: MonomialsCallback,
    context: *mut c_void,
) -> Status {
    guard_allocating(|| {
        let (ActionHandle(system), callback) =
            (required(action, "action")?, required(callback, "callback")?);
        let calls = Calls::new(context);
        calls.finish(system.stream(&or_default(options), |batch| {
            // SAFETY: the header states what the callback must allow.
            calls.make(|context| unsafe { callback(context, &MonomialsHandle(batch.clone())) })
        }))
    })
}
