//! What a caller sees of a call under way.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::walk::Walk;

/// Watches and cancels calls from another thread, or from a signal handler.
#[derive(Debug, Default)]
pub struct Monitor {
    cancelled: AtomicBool,
    pub(super) found: AtomicU64,
    pub(super) pivot: AtomicU64,
    pub(super) methods: AtomicU64,
}

impl Monitor {
    /// A monitor that has not cancelled.
    pub const fn new() -> Self {
        Self {
            cancelled: AtomicBool::new(false),
            found: AtomicU64::new(0),
            pivot: AtomicU64::new(0),
            methods: AtomicU64::new(0),
        }
    }

    /// Stops every call that uses this monitor, now or later. It is async-signal-safe.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// How many generators the latest call has found so far, up to `u64::MAX`. A call for
    /// relations counts the generators, and then the relations from 0.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    /// While a [completion](Walk::Completion) runs: which pivot it is lifting, from 1, and of how
    /// many. The later ones tend to take the longest, and the generators come with the last.
    pub fn pivot(&self) -> Option<(usize, usize)> {
        let both = self.pivot.load(Relaxed);
        (both > 0).then_some(((both >> 32) as usize, both as u32 as usize))
    }

    /// The methods that have answered a part of any call that used this monitor. A part that is
    /// trivial needs none.
    pub fn methods(&self) -> impl Iterator<Item = Walk> + use<> {
        let (all, set) = (Walk::ALL.iter().copied(), self.methods.load(Relaxed));
        all.filter(move |walk| set & walk.bit() != 0)
    }
}
