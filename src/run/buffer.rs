//! A vector that is charged to the memory budget, and fails instead of aborting.

use std::ops::{Deref, DerefMut};

use bytemuck::{Zeroable, try_zeroed_vec};

use super::control::Control;
use super::system::{self, Ahead};
use crate::{Error, Result};

/// Holds anything whose size depends on the search, or on more than one dimension of the input.
pub(crate) struct Buffer<'c, T> {
    items: Vec<T>,
    charged: u64,
    pub control: &'c Control,
}

impl<'c, T> Buffer<'c, T> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            items: Vec::new(),
            charged: 0,
            control,
        }
    }

    pub fn filled(len: usize, value: T, control: &'c Control) -> Result<Self>
    where
        T: Clone,
    {
        let mut buffer = Self::new(control);
        buffer.resize(len, value)?;
        Ok(buffer)
    }

    /// Zeros that are not touched yet, so that the threads which fill them share the page faults.
    pub fn zeroed(len: usize, control: &'c Control) -> Result<Self>
    where
        T: Zeroable,
    {
        let mut buffer = Self::new(control);
        let bytes = (len as u64).saturating_mul(size_of::<T>() as u64);
        buffer.allocate(bytes, |items| {
            try_zeroed_vec(len).map(|zeros| *items = zeros).is_ok()
        })?;
        Ok(buffer)
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.items.capacity() - self.items.len() < more {
            self.grow(more)?;
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        // A large buffer grows in small steps, so that it can use nearly all of the budget.
        let old = self.items.capacity();
        let step = if self.charged < 16 << 20 {
            old
        } else {
            old / 8
        };
        let wanted = system::in_huge_pages((old + step) * size_of::<T>()) / size_of::<T>().max(1);
        let capacity = self.items.len().saturating_add(more).max(wanted).max(8);
        let bytes = ((capacity - old) as u64).saturating_mul(size_of::<T>() as u64);
        let more = capacity - self.items.len();
        self.allocate(bytes, |items| items.try_reserve_exact(more).is_ok())
    }

    /// Pays for `bytes` more, which `reserve` then asks of the system.
    fn allocate(&mut self, bytes: u64, reserve: impl FnOnce(&mut Vec<T>) -> bool) -> Result<()> {
        self.charge(bytes)?;
        let crowded = bytes >= 64 << 10 && !system::has_room(bytes);
        if crowded || !reserve(&mut self.items) {
            let size = system::size(self.charged);
            return Err(Error::memory(format!(
                "the system refused {size} of memory"
            )));
        }
        let bytes = self.items.capacity() * size_of::<T>();
        system::prefer_huge_pages(self.items.as_ptr().addr(), bytes);
        Ok(())
    }

    /// Charges for memory that the items own, until the buffer is dropped.
    pub fn charge(&mut self, bytes: u64) -> Result<()> {
        self.control.charge(bytes)?;
        self.charged += bytes;
        Ok(())
    }

    /// Charges or refunds the difference, when what the items own changes size.
    pub fn recharge(&mut self, before: u64, after: u64) -> Result<()> {
        if after < before {
            let freed = self.charged.min(before - after);
            self.control.refund(freed);
            self.charged -= freed;
        } else if after > before {
            self.charge(after - before)?;
        }
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend(items);
        Ok(())
    }

    #[inline]
    pub fn resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        const BETWEEN_POLLS: usize = 1 << 20;
        self.reserve(len.saturating_sub(self.items.len()))?;
        while self.items.len() + BETWEEN_POLLS < len {
            self.control.poll()?;
            let len = self.items.len() + BETWEEN_POLLS;
            self.items.resize(len, value.clone());
        }
        self.items.resize(len, value);
        Ok(())
    }

    /// What to fault in, now that the buffer has grown from `before` items.
    pub fn ahead(&self, before: usize) -> Ahead {
        let address = |i: usize| self.items.as_ptr().wrapping_add(i).addr();
        Ahead::of(
            address(before)..address(self.len()),
            address(self.items.capacity()),
        )
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    /// Hands the items over as part of an answer, and gives back their part of the budget.
    pub fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.items)
    }
}

/// A buffer of nothing, which is [charged](Buffer::charge) for memory that is kept elsewhere.
pub(crate) type Hold<'c> = Buffer<'c, ()>;

impl Control {
    /// Takes `bytes` from the budget, until the result is dropped.
    pub fn hold(&self, bytes: u64) -> Result<Hold<'_>> {
        let mut hold = Buffer::new(self);
        hold.charge(bytes).map(|()| hold)
    }
}

impl<T> Drop for Buffer<'_, T> {
    fn drop(&mut self) {
        if self.charged > 0 {
            self.control.refund(self.charged);
        }
    }
}

impl<T> Deref for Buffer<'_, T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
