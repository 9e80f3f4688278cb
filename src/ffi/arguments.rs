//! Checks on the pointers and lengths that come from C.

use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::guard::{Failure, Outcome, Status, guard_allocating};
use crate::limits;
use crate::run::lock;

pub fn required<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| Failure::invalid(format!("`{name}` is NULL")))
}

/// Writes an output, if the caller wants it.
pub fn give<T>(out: Option<&mut MaybeUninit<T>>, value: T) -> Outcome {
    if let Some(out) = out {
        out.write(value);
    }
    Ok(())
}

/// The same for text, which C releases with `free`.
pub fn give_text(out: Option<&mut MaybeUninit<*mut c_char>>, text: impl ToString) -> Outcome {
    out.map_or(Ok(()), |out| give(Some(out), c_string(&text.to_string())?))
}

/// The calls of a stream's callback: one at a time, and none once it has asked to stop.
pub struct Calls {
    /// As an address, the context can go to the workers.
    context: usize,
    stopped: Mutex<bool>,
}

impl Calls {
    pub fn new(context: *mut c_void) -> Self {
        Self {
            context: context.expose_provenance(),
            stopped: Mutex::new(false),
        }
    }

    pub fn make(&self, call: impl FnOnce(*mut c_void) -> c_int) -> ControlFlow<()> {
        let mut stopped = lock(&self.stopped);
        *stopped = *stopped || call(std::ptr::with_exposed_provenance_mut(self.context)) != 0;
        if *stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub fn finish(&self, streamed: crate::Result<()>) -> Outcome {
        match *lock(&self.stopped) {
            true => Err(Failure::new(Status::Cancelled, "cancelled by the callback")),
            false => Ok(streamed?),
        }
    }
}

/// Guards an export whose result is one new handle.
pub fn create<T>(
    out: Option<&mut MaybeUninit<Box<T>>>,
    make: impl FnOnce() -> Outcome<T>,
) -> Status {
    guard_allocating(|| {
        required(out, "out")?.write(Box::new(make()?));
        Ok(())
    })
}

/// A copy of `text` that C releases with `free`.
pub fn c_string(text: &str) -> Outcome<*mut c_char> {
    // SAFETY: `strndup` reads no more than the length that it is given.
    let copy = unsafe { libc::strndup(text.as_ptr().cast(), text.len()) };
    (!copy.is_null())
        .then_some(copy)
        .ok_or_else(Failure::out_of_memory)
}

/// The number of entries of a matrix.
pub fn entries(rows: usize, columns: usize) -> Outcome<usize> {
    rows.checked_mul(columns)
        .ok_or_else(|| Failure::invalid(format!("the size {rows} x {columns} overflows size_t")))
}

fn check_array<T>(pointer: *const T, len: usize, name: &str) -> Outcome {
    let fault = if pointer.is_null() {
        "is NULL"
    } else if !pointer.is_aligned() {
        "is misaligned"
    } else if len > isize::MAX as usize / size_of::<T>() {
        "overflows the address space"
    } else {
        return Ok(());
    };
    Err(Failure::invalid(format!(
        "`{name}`, of length {len}, {fault}"
    )))
}

/// An input array. None is longer than the largest weight matrix.
///
/// # Safety
/// An aligned `pointer` that is not null has `len` entries, which do not change during `'a`.
pub unsafe fn slice<'a, T>(pointer: *const T, len: usize, name: &str) -> Outcome<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check_array(pointer, len, name)?;
    if len > limits::ENTRIES {
        let message = format!(
            "`{name}` has {len} entries; the limit is {}",
            limits::ENTRIES
        );
        return Err(Failure::new(Status::Limit, message));
    }
    // SAFETY: checked above as far as can be; the rest is the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// An output array of integers that has passed its checks, and is untouched until it is opened.
pub struct Room<T> {
    pointer: *mut T,
    len: usize,
}

impl<T: Copy + Default> Room<T> {
    /// Room for `len` entries.
    ///
    /// # Safety
    /// An aligned `pointer` that is not null has `capacity` entries, ours alone while this lives.
    pub unsafe fn new(pointer: *mut T, capacity: usize, len: usize, name: &str) -> Outcome<Self> {
        if capacity < len {
            return Err(Failure::invalid(format!(
                "`{name}` has room for {capacity} entries, and needs {len}"
            )));
        }
        if len > 0 {
            check_array(pointer, capacity, name)?;
        }
        Ok(Self { pointer, len })
    }

    /// The entries, set to 0.
    pub fn open(&mut self) -> &mut [T] {
        if self.len == 0 {
            return &mut [];
        }
        // SAFETY: `new` has the promise of `len` entries. C may have left them uninitialised, so
        // they are written before a slice is made of them.
        unsafe {
            (0..self.len).for_each(|i| self.pointer.add(i).write(T::default()));
            std::slice::from_raw_parts_mut(self.pointer, self.len)
        }
    }
}

/// # Safety
/// As for [`slice`], with `rows` times `n` entries.
pub unsafe fn matrix<'a>(
    pointer: *const i64,
    rows: usize,
    n: usize,
    name: &str,
) -> Outcome<Vec<&'a [i64]>> {
    crate::limits::check_shape(rows, n)?;
    // SAFETY: the caller's promise.
    let all = unsafe { slice(pointer, entries(rows, n)?, name) }?;
    Ok((0..rows).map(|i| &all[i * n..][..n]).collect())
}

pub fn out_of_range(index: usize, len: usize) -> Failure {
    Failure::invalid(format!("asked for index {index}, in a list of {len}"))
}
