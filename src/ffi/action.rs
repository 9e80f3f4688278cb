//! Actions and their seeds.

use std::mem::MaybeUninit;

use super::arguments::{Room, create, entries, give, required, slice};
use super::guard::{Status, contain, guard};
use super::options::{OptionsHandle, or_default};

/// A diagonal action: a matrix W of weights, with a column for each variable and an order for each
/// row. The monomial x^a is invariant when each row of W a is 0 modulo its order. Order 0 marks a
/// torus row, which must give 0 exactly. Threads may share an action.
pub struct ActionHandle(pub(super) crate::System);

/// A lattice of exponents: the span of some vectors, the seeds, plus modulus * Z^n. Threads may
/// share it.
pub struct SeedsHandle(pub(super) crate::Seeds);

/// Makes an action from `rows` orders and a `rows` by `variables` matrix. Weights may be negative
/// or unreduced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_new(
    orders: *const u64,
    weights: *const i64,
    rows: usize,
    variables: usize,
    out: Option<&mut MaybeUninit<Box<ActionHandle>>>,
) -> Status {
    create(out, || {
        let len = entries(rows, variables)?;
        // SAFETY: the header asks for arrays of these lengths.
        let (orders, weights) = unsafe {
            (
                slice(orders, rows, "orders")?,
                slice(weights, len, "weights")?,
            )
        };
        Ok(ActionHandle(
            crate::Action::new(orders, variables, weights)?.into(),
        ))
    })
}

/// Makes the action with a variable for each nonzero element of the finite group that has these
/// `rows` orders. The columns ascend lexicographically, the last row changing fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_action_all_weights(
    orders: *const u64,
    rows: usize,
    out: Option<&mut MaybeUninit<Box<ActionHandle>>>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for `rows` entries.
        let orders = unsafe { slice(orders, rows, "orders") }?;
        Ok(ActionHandle(crate::Action::all_weights(orders)?.into()))
    })
}

/// Frees an action.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_action_free(action: Option<Box<ActionHandle>>) {
    contain(|| drop(action));
}

/// Finds the seeds of an action, whose lattice holds the invariant exponents. For (Z/p)^k they are
/// a basis of the kernel of W mod p, and the modulus is p. For other groups they are a triangular
/// basis of the lattice, and the modulus is 0; with a torus, entries may be negative.
///
/// Seeds found with a character in the options also grow to its semi-invariants. An entry past
/// 64 bits is SEEDGROW_LIMIT, unless the options allow wide seeds.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_action_seeds(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<SeedsHandle>>>,
) -> Status {
    create(out, || {
        let find = match options.is_some_and(|options| options.wide_seeds) {
            true => crate::seeds::seeds_of_any_width,
            false => crate::seeds,
        };
        Ok(SeedsHandle(find(
            required(action, "action")?.0.action()?,
            &or_default(options),
        )?))
    })
}

/// Makes seeds of your own from the rows of a `count` by `variables` matrix. They need not be
/// independent, and the modulus may be composite, or 0 for the span alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_seeds_new(
    modulus: u64,
    vectors: *const i64,
    count: usize,
    variables: usize,
    out: Option<&mut MaybeUninit<Box<SeedsHandle>>>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for an array of this length.
        let vectors = unsafe { slice(vectors, entries(count, variables)?, "vectors") }?;
        Ok(SeedsHandle(crate::Seeds::new(modulus, variables, vectors)?))
    })
}

/// Frees seeds.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_seeds_free(seeds: Option<Box<SeedsHandle>>) {
    contain(|| drop(seeds));
}

/// Reads the modulus, the number of seeds and the length of each.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_seeds_shape(
    seeds: Option<&SeedsHandle>,
    modulus: Option<&mut MaybeUninit<u64>>,
    count: Option<&mut MaybeUninit<usize>>,
    variables: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let SeedsHandle(seeds) = required(seeds, "seeds")?;
        give(modulus, seeds.modulus())?;
        give(count, seeds.len()).and(give(variables, seeds.variables()))
    })
}

/// Copies the seeds, one a row, to `vectors`, whose `capacity` is at least count * variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_seeds_copy(
    seeds: Option<&SeedsHandle>,
    vectors: *mut i64,
    capacity: usize,
) -> Status {
    guard(|| {
        let SeedsHandle(seeds) = required(seeds, "seeds")?;
        seeds.check_width()?;
        let len = entries(seeds.len(), seeds.variables())?;
        // SAFETY: the header asks for `capacity` entries.
        let mut room = unsafe { Room::new(vectors, capacity, len, "vectors") }?;
        for (i, row) in room.open().chunks_mut(seeds.variables().max(1)).enumerate() {
            seeds.entries(i).for_each(|(j, entry)| row[j] = entry);
        }
        Ok(())
    })
}
